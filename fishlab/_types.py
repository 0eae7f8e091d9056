"""Names for annotations. matplotlib is not loaded for them."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike as ArrayLike
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
else:
    Axes = Any

FloatArray = NDArray[np.float64]
Mask = NDArray[np.bool_]
