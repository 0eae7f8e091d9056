"""Least squares: the Fit result, Marquardt's and Awaya's methods, intervals and tests."""

from fishlab.fitting.comparison import Comparison, compare_fits
from fishlab.fitting.curves import fit_curve
from fishlab.fitting.fit import Fit
from fishlab.fitting.groups import Groups
from fishlab.fitting.implicit import fit_implicit
from fishlab.fitting.search import Search, marquardt

__all__ = [
    "Comparison",
    "Fit",
    "Groups",
    "Search",
    "compare_fits",
    "fit_curve",
    "fit_implicit",
    "marquardt",
]
