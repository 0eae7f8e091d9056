"""Yearly survival from the ages in a catch, for a stock that is steady."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import optimize, special

from fishlab._errors import InputError
from fishlab._types import ArrayLike, FloatArray
from fishlab.fitting.results import Result, Summary, limit_headings, significant
from fishlab.tables.checks import (
    as_array,
    as_column,
    as_count,
    as_level,
    check_paired,
    one_of,
    refuse,
)
from fishlab.tables.shapes.ages import read_ages

_TITLES = {
    "average_age": "Average-age method",
    "catch_curve": "Catch curve",
    "weighted_catch_curve": "Weighted catch curve",
    "chapman_robson": "Chapman-Robson",
}


class Survival(Result):
    """Yearly `survival`, with its limits; and `total_mortality`, per year, with its `se`.

    The limits and `se` are NaN where the data cannot give them, as when the number of fish aged
    is not known. `ages` are the first and last that were used.
    """

    method: str
    survival: float
    lower: float
    upper: float
    total_mortality: float
    se: float
    ages: tuple[int, int]
    level: float
    _columns = ("survival", "lower", "upper", "total_mortality", "se")

    def _summary(self) -> Summary:
        with np.errstate(divide="ignore"):
            mortality = (self.total_mortality, -np.log(self.upper), -np.log(self.lower))
        rows = [
            ["", "estimate", *limit_headings(self.level)],
            ["survival", *(significant(x, 3) for x in (self.survival, self.lower, self.upper))],
            ["total mortality", *(significant(x, 3) for x in mortality)],
        ]
        title = f"{_TITLES[self.method]}, ages {self.ages[0]} to {self.ages[1]}"
        if np.isnan(self.lower):
            need = "three ages" if "curve" in self.method else "the number of fish, in fish_aged"
            return Summary(title, [r[:2] for r in rows], [f"An interval needs {need}."])
        return Summary(title, rows)


def mean_years_past(survival: ArrayLike, span: float) -> FloatArray:
    """Mean age minus youngest age, among ages that cover `span` more years (which may be inf).

    This is K(S, Δ) of Doi (1981), eq. 9 and Table 3.

    >>> mean_years_past([0.3, 0.7], span=2).round(3)
    array([0.345, 0.767])
    """
    shares = as_array(survival, "survival", "not negative")
    refuse(shares > 1, survival, "survival", "is above 1 ({value})", "Give a share, not per cent.")
    if span == np.inf:
        with np.errstate(divide="ignore"):
            return shares / (1 - shares)
    years = np.arange(as_count(span, "span", minimum=1) + 1)
    numbers = shares[..., None] ** years
    return numbers @ years / numbers.sum(axis=-1)


def estimate_survival(
    age: ArrayLike,
    catch: ArrayLike,
    method: str = "average_age",
    *,
    first_age: int | None = None,
    last_age: int | None = None,
    fish_aged: int | None = None,
    level: float = 0.95,
) -> Survival:
    """Survival from how fast `catch`, in numbers or in proportion to them, falls with `age`.

    It uses `first_age` (by default, the one after the largest catch) to `last_age`. `fish_aged`
    is the number of fish behind all the rows given. A last age written as `9+` is left out.

    - "average_age": Doi (1981), eq. 9, solved exactly. It is the likelihood estimate when older
      fish went uncounted, and its limits, which need `fish_aged`, are the likelihood's.
    - "catch_curve": a regression of ln catch on age. "weighted_catch_curve" weights each age by
      the height of that line.
    - "chapman_robson": for counts that include the oldest fish. `total_mortality` is corrected
      for bias, and `se` is widened if the counts scatter more than chance explains.

    Checked against Doi's red sea bream, and against FSA.

    >>> round(estimate_survival([1, 2, 3, 4], [6.332, 3.855, 0.878, 0.361]).survival, 4)
    0.2737
    """
    one_of(method, _TITLES, "method")
    catches, level = as_column(catch, "catch", "not negative"), as_level(level)
    labelled = np.ndim(age) == 1 and any(
        isinstance(label, str) for label in np.asarray(age, object)
    )
    numbers, plus_group = read_ages(pd.Series(age)) if labelled else (age, False)
    ages = whole_ages(numbers)
    check_paired(age=age, catch=catch)
    counted = fish_aged is not None or not (catches % 1).any()
    if fish_aged is not None and catches.any():
        catches = catches * as_count(fish_aged, "fish_aged", minimum=2) / catches.sum()
    if method in ("chapman_robson", "weighted_catch_curve") and not counted:
        raise InputError(
            f"The method {method!r} needs counts of fish, but catch has fractions, as rates do. "
            "Give the counts, or the number of fish behind them in fish_aged."
        )
    order = np.argsort(ages)[: -1 if plus_group and len(ages) > 1 else None]  # it holds many ages
    ages, catches = ages[order], catches[order]
    used = descending_limb(ages, catches, first_age, last_age)
    counts = catches[used]

    if method == "average_age":
        survival, limits, mortality, se = _average_age(counts, level, fish_aged is not None)
    elif method == "chapman_robson":
        survival, limits, mortality, se = _chapman_robson(counts, level)
    else:
        if not counts.all():
            raise InputError(
                f"The catch at age {ages[used][counts.argmin()]} is zero, which has no logarithm. "
                "Stop before it with last_age, or use method='average_age'."
            )
        survival, limits, mortality, se = _catch_curve(catches[used], level, "weighted" in method)
    doubts = tuple(limb_doubts(ages[used], counts, counted))
    if method == "chapman_robson" and counts[-1] * survival / (1 - survival) > 0.05 * counts.sum():
        doubts += (
            "Chapman-Robson assumes that there were no older fish, but the last age still has "
            "many. Its survival is too low: use method='average_age'.",
        )
    first, last = ages[used][[0, -1]].tolist()
    lower, upper = np.minimum(limits, 1).tolist()
    return Survival(method, survival, lower, upper, mortality, se, (first, last), level)._warned(
        doubts
    )


def whole_ages(age: ArrayLike) -> np.ndarray:
    """Whole ages, each once and none skipped, in the order given."""
    ages = as_column(age, "age", "not negative")
    refuse(
        ages % 1 != 0, age, "age", "is not a whole number ({value})", "Use age groups 0, 1, 2, ..."
    )
    repeated = np.ones(len(ages), dtype=bool)
    repeated[np.unique(ages, return_index=True)[1]] = False
    refuse(repeated, age, "age", "is given twice ({value})", "Keep one row for each age.")
    ordered = np.sort(ages)
    if (gaps := np.diff(ordered) > 1).any():
        raise InputError(
            f"There is a gap in the ages: {ordered[gaps.argmax()] + 1:g} has no row. Add one."
        )
    return ages.astype(int)


def descending_limb(
    ages: np.ndarray, catches: FloatArray, first: int | None, last: int | None
) -> np.ndarray:
    """Which of these sorted ages to use: two or more, over which the catches fall."""
    last = ages[-1] if last is None else as_count(last, "last_age")
    if not ages[0] <= last <= ages[-1]:
        raise InputError(f"last_age is {last}, but the catches cover ages {ages[0]} to {ages[-1]}.")
    if not catches.any():
        raise InputError("Every catch is zero. Check that it is the right column.")
    if first is None:
        peak = ages[catches[ages <= last].argmax()]
        first = max(min(peak + 1, last - 1), ages[0])  # the peak itself is often not fully caught
    elif not ages[0] <= as_count(first, "The first fully recruited age") <= ages[-1]:
        raise InputError(
            f"The first fully recruited age is {first}, "
            f"but the catches cover ages {ages[0]} to {ages[-1]}."
        )
    used = (ages >= first) & (ages <= last)
    if used.sum() < 2:
        raise InputError(f"Survival needs catches at two ages or more, from age {first} on.")
    counts, years = catches[used], np.arange(used.sum())
    if not counts[1:].any():
        raise InputError(
            f"No fish older than {first} were caught, so survival cannot be measured. "
            "Age more fish, or start from a younger age."
        )
    if counts @ years >= counts.sum() * years.mean() * (1 - 1e-9):
        raise InputError(
            f"The catches do not fall with age from {first} to {last}, so they give no survival. "
            "The young ages may not be fully recruited, or the catches may be weights, not numbers."
        )
    return used


def limb_doubts(ages: np.ndarray, catches: FloatArray, counted: bool) -> Iterator[str]:
    """Among `counted` fish, a zero where hardly any were to be expected is no surprise."""
    shares = survival_of_mean_age(catches) ** np.arange(len(ages))
    expected = catches.sum() * shares / shares.sum() if counted else np.full(len(ages), np.inf)
    inside = np.arange(len(ages)) < len(np.trim_zeros(catches, "b"))
    if (odd := (catches == 0) & (expected > np.where(inside, 2, 3))).any():
        yield (
            f"The catch at age {ages[odd.argmax()]} is zero, and was counted as a true zero. "
            "If those fish were not aged, stop at the age before."
        )
    elif np.count_nonzero(catches) == 2:
        yield "Survival rests on only two ages, so one strong or weak year class would spoil it."
    if catches[1:].max() > 1.5 * catches[0]:
        yield (
            f"The catch at age {ages[catches.argmax()]} is well above that at age {ages[0]}. "
            f"Either age {ages[0]} is not fully recruited or the year classes differ, "
            "and survival is too high."
        )


def survival_of_mean_age(counts: FloatArray) -> float:
    """The S whose mean age is that of the counts; 0 or 1 where none between will do."""
    years = np.arange(len(counts))
    mean = counts @ years / counts.sum()
    if not 0 < mean < years.mean():
        return float(mean > 0)
    return optimize.brentq(lambda s: s**years @ (years - mean), 0, 1, xtol=1e-15)


Estimate = tuple[float, FloatArray, float, float]  # survival, its limits, Z, the se of Z


def _average_age(counts: FloatArray, level: float, counted: bool) -> Estimate:
    survival, years = survival_of_mean_age(counts), np.arange(len(counts))
    mortality = -float(np.log(survival))
    if not counted:
        return survival, np.full(2, np.nan), mortality, np.nan

    def deviance(z: float) -> float:
        return 2 * (z * counts @ years + counts.sum() * special.logsumexp(-z * years))

    def excess(z: float) -> float:
        return deviance(z) - deviance(mortality) - special.chdtri(1, 1 - level)

    high = optimize.brentq(excess, mortality, 700) if excess(700) > 0 else np.inf
    low = optimize.brentq(excess, 0, mortality) if excess(0) > 0 else 0
    shares = survival**years / np.sum(survival**years)
    variance = shares @ (years - shares @ years) ** 2
    return survival, np.exp([-high, -low]), mortality, float((counts.sum() * variance) ** -0.5)


def _catch_curve(catches: FloatArray, level: float, weighted: bool) -> Estimate:
    years, logs, weights = np.arange(len(catches)), np.log(catches), np.ones(len(catches))
    if weighted:
        weights = np.maximum(np.polyval(np.polyfit(years, logs, 1), years), 0)
        if np.count_nonzero(weights) < 2:
            raise InputError("Too few fish for a weighted catch curve. Use method='average_age'.")
    x, y = (values - np.average(values, weights=weights) for values in (years, logs))
    mortality, freedom = -float(weights @ (x * y) / (weights @ x**2)), np.count_nonzero(weights) - 2
    if mortality <= 0:
        raise InputError(
            "The catches do not fall with age along this line, so they give no survival."
        )
    scatter = weights @ (y + mortality * x) ** 2 / freedom if freedom else np.nan
    se = float(np.sqrt(scatter / (weights @ x**2)))
    reach = special.stdtrit(freedom, (1 + level) / 2) * se
    return (
        float(np.exp(-mortality)),
        np.exp([-mortality - reach, -mortality + reach]),
        mortality,
        se,
    )


def _chapman_robson(counts: FloatArray, level: float) -> Estimate:
    years = np.arange(len(counts))
    n, total = counts.sum(), counts @ years
    if n <= 2:
        raise InputError("Chapman-Robson needs more than two fish of the fully recruited ages.")
    survival = float(total / (n + total - 1))
    mortality = float(-np.log(survival) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1)))
    expected = counts[0] * survival**years if counts[0] else n * (1 - survival) * survival**years
    inflation = max(np.sum((counts - expected) ** 2 / expected) / (len(counts) - 1), 1)
    se = float(np.sqrt(inflation * np.expm1(-mortality) ** 2 / (n * np.exp(-mortality))))
    reach = special.ndtri((1 + level) / 2) * se
    return survival, np.exp([-mortality - reach, -mortality + reach]), mortality, se
