"""Yearly records, checked once for the dynamic fit, the shortcut and the forecasts."""

import numpy as np

from fishlab._types import ArrayLike, FloatArray
from fishlab.tables.checks import as_column, check_paired, refuse, with_blanks


def catch_and_effort(catch: ArrayLike, effort: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Both columns. Effort is NaN in years that give no catch per effort: blank, or closed."""
    catches, efforts = as_column(catch, "catch", "not negative"), with_blanks(effort, "effort")
    check_paired(catch=catch, effort=effort)
    remedy = "If the effort of that year is not known, make it blank."
    refuse(
        (efforts == 0) & (catches > 0), effort, "effort", "is zero, but there is a catch", remedy
    )
    remedy = "Correct it; or, if it is right, make the effort of that year blank."
    refuse((catches == 0) & (efforts > 0), catch, "catch", "is zero, but there is effort", remedy)
    return catches, np.where(efforts > 0, efforts, np.nan)


def as_years(year: ArrayLike, remedy: str) -> np.ndarray:
    """Whole years that follow one another. `remedy` says what to do about a gap."""
    years = as_column(year, "year")
    refuse(years % 1 != 0, year, "year", "is not a whole number ({value})", "Give whole years.")
    gaps = np.r_[False, np.diff(years) != 1]
    refuse(gaps, year, "year", "does not follow the year before it ({value})", remedy)
    return years.astype(int)
