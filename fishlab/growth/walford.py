"""The Ford-Walford line: von Bertalanffy's curve by two sums that a calculator can do."""

import numpy as np

from fishlab._errors import InputError
from fishlab._types import ArrayLike
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.results import Result
from fishlab.tables.checks import as_column, check_paired


class Walford(Result, eq=True):
    """The line of next length on this length, and the curve that follows from it."""

    intercept: float
    slope: float
    asymptote: float
    k: float
    t0: float
    _columns = ("asymptote", "k", "t0", "intercept", "slope")


@takes_columns("age", "length")
def ford_walford(age: ArrayLike, length: ArrayLike) -> Walford:
    """From mean lengths at evenly spaced ages, as in Doi (1981), eqs 2 and 3.

    It gives no intervals, and errors in length bias it; `fit_growth` has neither fault.

    >>> round(ford_walford([0, 1, 2, 3], [0, 16, 28, 37]).asymptote, 6)
    64.0
    """
    ages, lengths = (
        as_column(age, "age", "not negative"),
        as_column(length, "length", "not negative"),
    )
    check_paired(age=age, length=length)
    order = np.argsort(ages)
    ages, lengths, steps = ages[order], lengths[order], np.diff(ages[order])
    if len(ages) < 3 or not (steps[0] > 0 and np.allclose(steps, steps[0])):
        raise InputError(
            "The Walford line needs one length at each of three or more evenly spaced ages."
        )
    slope, intercept = np.polyfit(lengths[:-1], lengths[1:], 1) if np.ptp(lengths[:-1]) else (0, 0)
    if not 0 < slope < 1 - 1e-9:
        raise InputError(
            f"The Walford line has slope {slope:.3g}, so these lengths show no asymptote."
        )
    asymptote, k = intercept / (1 - slope), -np.log(slope) / steps[0]
    first_gap = np.mean((asymptote - lengths) * np.exp(k * (ages - ages[0])))
    if not (first_gap > 0 and asymptote > 0):
        raise InputError("Lengths above the Walford asymptote leave no t0. Use fit_growth.")
    t0 = ages[0] + np.log(first_gap / asymptote) / k
    return Walford(*map(float, (intercept, slope, asymptote, k, t0)))
