"""The bend that the Richards growth curve and the generalized reproduction model share."""

import numpy as np

from fishlab._types import FloatArray


def richards_factor(log_u: FloatArray, r: float) -> FloatArray:
    """(1 + r u)^(-1/r): exp(-u) at r = 0, and 0 once the base is no longer positive.

    The plain power loses all its digits as r nears 0; log1p and logaddexp keep them.
    """
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        if abs(r) < 1e-100:
            return np.exp(-np.exp(log_u))
        if r > 0:
            return np.exp(-np.logaddexp(0, np.log(r) + log_u) / r)
        return np.exp(-np.log1p(np.maximum(r * np.exp(log_u), -1)) / r)
