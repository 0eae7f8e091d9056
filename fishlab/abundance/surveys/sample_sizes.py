"""How large a random sample must be."""

import numpy as np
from numpy.typing import NDArray

from fishlab._errors import InputError
from fishlab._types import ArrayLike, FloatArray
from fishlab.tables.checks import as_array, refuse


def sample_size(
    target_cv: ArrayLike,
    *,
    share: ArrayLike | None = None,
    unit_cv: ArrayLike | None = None,
    population: ArrayLike = np.inf,
) -> int | NDArray[np.int64]:
    """The smallest simple random sample whose estimate has a CV of `target_cv` or less.

    A CV is a standard deviation over a mean: 0.1 for 10%. To estimate a share, give a guess at
    that `share`. For a mean or a total, give a guess at `unit_cv`, the CV among single units.
    `population` is the number of units to choose from. Arrays broadcast, to make a table.

    Doi (1981), appendix 1, section 3-2-4. His Tables 1 and 2 round to the nearest; this rounds up.

    >>> sample_size(0.1, share=0.2, population=1000), sample_size(0.1, unit_cv=1.5)
    (286, 225)
    """
    target = as_array(target_cv, "target_cv", "positive")
    refuse(target >= 1, target_cv, "target_cv", "is 1 or more ({value})", "Write 10% as 0.1.")
    spread, units = _relative_variance(share, unit_cv), _units(population)
    try:
        target, spread, units = np.broadcast_arrays(target, spread, units)
    except ValueError:
        raise InputError(
            "target_cv, population and share or unit_cv must be single numbers, or of one length."
        ) from None
    refuse(target < 1e-6, target, "target_cv", "is too small ({value})", "Write 1% as 0.01.")
    unlimited = spread / target**2
    with np.errstate(invalid="ignore"):  # 0 / 0 for one unit that does not vary
        needed = unlimited / (1 + (unlimited - 1) / units)
    # Without the allowance, rounding error turns an exact 900 into 901.
    sizes = np.fmax(np.ceil(needed * (1 - 1e-12)), 1)
    if sizes.max() > 2**53:
        raise InputError("No sample is that large. Check share or unit_cv, and target_cv.")
    return sizes.astype(np.int64) if sizes.ndim else int(sizes)


def _relative_variance(share: ArrayLike | None, unit_cv: ArrayLike | None) -> FloatArray:
    if (share is None) == (unit_cv is None):
        raise InputError("Give either share (to estimate a share) or unit_cv (a mean or a total).")
    if share is None:
        return as_array(unit_cv, "unit_cv", "not negative") ** 2
    shares = as_array(share, "share", "positive")
    refuse(shares > 1, share, "share", "is above 1 ({value})", "Give a share, not per cent.")
    return (1 - shares) / shares


def _units(population: ArrayLike) -> FloatArray:
    cells = np.asarray(population, dtype=object)
    endless = np.asarray(cells == np.inf)
    units = as_array(np.where(endless, 1, cells), "population", "positive")
    refuse(units % 1 != 0, population, "population", "is not whole ({value})", "Count the units.")
    return np.where(endless, np.inf, units)
