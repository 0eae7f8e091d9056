"""Totals, means and ratios from a simple, stratified or cluster sample."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import special

from fishlab._errors import InputError
from fishlab._types import ArrayLike, FloatArray
from fishlab.abundance.surveys.designs import Design, Population, read_design
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.results import Result, Summary, limit_headings, significant
from fishlab.tables.checks import as_column, as_level, as_number, check_paired, ones_and_zeros

_STEADY_CV = 0.2  # of a ratio's denominator; the ratio's bias is at most this share of its se


class SurveyEstimate(Result):
    """An `estimate`, its standard error `se`, and t limits with `freedom` degrees of freedom.

    `strata` has a row for each stratum: the units in its `population`, those `sampled`, and its
    `variance_share`, which shows where more samples would help most.
    """

    quantity: str
    design: str
    estimate: float
    se: float
    lower: float
    upper: float
    level: float
    freedom: float
    strata: pd.DataFrame
    _columns = ("estimate", "se", "lower", "upper", "cv")

    @property
    def cv(self) -> float:
        """The standard error as a share of the estimate; NaN if the estimate is zero."""
        return self.se / abs(self.estimate) if self.estimate else np.nan

    def _summary(self) -> Summary:
        sampled, size = self.strata[["sampled", "population"]].sum()
        numbers = [significant(x, 3) for x in (self.estimate, self.se, self.lower, self.upper)]
        if 0 < self.cv < 0.01:  # three digits would hide the interval
            digits = min(2 - int(np.log10(self.cv)), 8)
            numbers[0], *numbers[2:] = (
                significant(x, digits) for x in (self.estimate, self.lower, self.upper)
            )
        rows = [
            ["", "estimate", "standard error", *limit_headings(self.level), "CV"],
            [self.quantity, *numbers, "" if np.isnan(self.cv) else f"{self.cv:.1%}"],
        ]
        among = f" of {size:.0f}" if np.isfinite(size) else ""
        units = "clusters" if "cluster" in self.design else "units"
        title = f"{self.design.capitalize()} sample: {sampled:.0f}{among} {units}"
        census = "All were measured, so there is no error. If not, population must count the rest."
        return Summary(title, rows, [census] * bool(sampled == size))


@takes_columns("values", "stratum", "cluster", single=["population"], whole="cluster")
def estimate_total(
    values: ArrayLike,
    population: Population,
    *,
    stratum: ArrayLike | None = None,
    cluster: ArrayLike | None = None,
    level: float = 0.95,
) -> SurveyEstimate:
    """The total over a population, in the unit of `values`, from a sample without replacement.

    `population` is the number of units, such as trips, that could have been chosen. With each
    row's `stratum`, give it by name: `{"canoe": 360, "trawler": 60}`. With each row's `cluster`,
    such as its day, `population` counts clusters, and each chosen cluster must be complete: one
    in which nothing was landed needs a row with a zero.

    Doi (1981), appendix 1, sections 3-2 to 3-4, with the sample's variance in place of the true.

    >>> landed = estimate_total([20, 30, 40, 70], population=20)
    >>> landed.estimate, round(landed.se, 1)
    (800.0, 193.2)
    """
    column = as_column(ones_and_zeros(values), "values")
    check_paired(values=values, stratum=stratum, cluster=cluster)
    design = read_design(len(column), population, stratum, cluster)
    if np.isinf(design.population).any():
        raise InputError(
            "A total needs a finite population. Count its units, or use estimate_mean."
        )
    totals, variances = design.raised(column)
    possible = (0 if column.min() >= 0 else -np.inf, np.inf)
    return _result("total", design, totals.sum(), variances, level, possible)


@takes_columns("values", "stratum", "cluster", single=["population"])
def estimate_mean(
    values: ArrayLike,
    population: Population = np.inf,
    *,
    stratum: ArrayLike | None = None,
    cluster: ArrayLike | None = None,
    level: float = 0.95,
) -> SurveyEstimate:
    """The mean for a row, in the unit of `values`; or a share, if they are True and False.

    The arguments are those of `estimate_total`. Without `population` there is no finite
    correction. With `cluster` this is a ratio estimate, as the number of rows is estimated too.
    Doi (1981), appendix 1, sections 3-2 to 3-5.

    >>> lengths, box = [20, 21, 22, 30, 31, 32, 25, 26, 27], [1, 1, 1, 2, 2, 2, 3, 3, 3]
    >>> round(estimate_mean(lengths).se, 2), round(estimate_mean(lengths, cluster=box).se, 2)
    (1.47, 2.89)
    """
    column = as_column(ones_and_zeros(values), "values")
    check_paired(values=values, stratum=stratum, cluster=cluster)
    design = read_design(len(column), population, stratum, cluster)
    mean, variances, doubts = _ratio(design, column, np.ones(len(column)), "The clusters' size")
    is_share = np.isin(column, (0, 1)).all()
    possible = (0 if column.min() >= 0 else -np.inf, 1 if is_share else np.inf)
    return _result("mean", design, mean, variances, level, possible, doubts)


@takes_columns(
    "numerator", "denominator", "stratum", "cluster", single=["population", "denominator_total"]
)
def estimate_ratio(
    numerator: ArrayLike,
    denominator: ArrayLike,
    population: Population = np.inf,
    *,
    denominator_total: float | None = None,
    stratum: ArrayLike | None = None,
    cluster: ArrayLike | None = None,
    level: float = 0.95,
) -> SurveyEstimate:
    """One total over another, such as kilograms for each hour fished, or females for each male.

    If the `denominator_total` of the whole population is known, the result is the ratio times
    that: the total of the numerator. The other arguments are those of `estimate_total`. Strata
    share one combined ratio. The variance is a large-sample one: Doi (1981), appendix 1, 3-5.

    >>> estimate_ratio([20, 30, 40, 70], [5, 5, 6, 9], 20, denominator_total=150).estimate
    960.0
    """
    above, below = (
        as_column(ones_and_zeros(numerator), "numerator"),
        as_column(ones_and_zeros(denominator), "denominator"),
    )
    check_paired(numerator=numerator, denominator=denominator, stratum=stratum, cluster=cluster)
    as_column(below, "denominator", "not negative")
    if not below.any():
        raise InputError("Every denominator is zero, so there is no ratio. Take a larger sample.")
    design = read_design(len(above), population, stratum, cluster)
    ratio, variances, doubts = _ratio(design, above, below, "The denominator")
    possible = (0 if above.min() >= 0 else -np.inf, np.inf)
    if denominator_total is None:
        return _result("ratio", design, ratio, variances, level, possible, doubts)
    known = as_number(denominator_total, "denominator_total", "positive")
    if known < below.sum() * (1 - 1e-9):
        raise InputError(
            f"denominator_total is {known:g}, but the sample alone has {below.sum():g}. "
            "Give the total of the whole population, in the same unit."
        )
    doubts += _mismatched(design, below, known)
    return _result("total", design, ratio * known, variances * known**2, level, possible, doubts)


def _mismatched(design: Design, below: FloatArray, known: float) -> tuple[str, ...]:
    """The sample estimates the denominator's total too, and so can check the one given."""
    bases, variances = design.raised(below)
    base, se = bases.sum(), np.sqrt(variances.sum())
    if np.isinf(design.population).any() or 0.5 < base / known < 2 or abs(base - known) < 4 * se:
        return ()
    return (
        f"denominator_total is {known:g}, but the sample points to about {significant(base, 3)}. "
        "Check its unit, the order of the two columns, and that the sample is random.",
    )


def _ratio(
    design: Design, above: FloatArray, below: FloatArray, subject: str
) -> tuple[float, FloatArray, tuple[str, ...]]:
    bases, base_variances = design.raised(below)
    base = bases.sum()
    ratio = design.raised(above)[0].sum() / base
    variances = design.raised(above - ratio * below)[1] / base**2
    cv = np.sqrt(base_variances.sum()) / base
    doubt = (
        f"{subject} varies too much for so small a sample (its total has a CV of {cv:.0%}). "
        "The estimate may be biased, and its interval too narrow. Sample more units."
    )
    return ratio, variances, (doubt,) * bool(cv > _STEADY_CV)


def _result(
    quantity: str,
    design: Design,
    estimate: float,
    variances: FloatArray,
    level: float,
    possible: tuple[float, float],
    doubts: tuple[str, ...] = (),
) -> SurveyEstimate:
    level, estimate = as_level(level), float(estimate)
    variances = np.where(variances > (1e-13 * estimate) ** 2, variances, 0)  # rounding noise
    se, freedom = float(np.sqrt(variances.sum())), design.freedom(variances)
    reach = float(special.stdtrit(freedom, (1 + level) / 2)) * se
    lower, upper = estimate - reach, estimate + reach
    doubts += tuple(_interval_doubts(design, lower, upper, possible))
    strata = design.population.to_frame("population").assign(
        sampled=design.sampled, variance_share=variances / (variances.sum() or 1)
    )
    return SurveyEstimate(
        quantity, design.name, estimate, se, lower, upper, level, freedom, strata
    )._warned(doubts)


def _interval_doubts(
    design: Design, lower: float, upper: float, possible: tuple[float, float]
) -> Iterator[str]:
    if lower == upper and not design.is_census:
        yield (
            "The sample shows no scatter, so its standard error is zero. That does not make the "
            "estimate exact: the units that differ may have been missed."
        )
    elif lower < upper and (lower < possible[0] or upper > possible[1]):
        yield (
            f"The interval goes {'below zero' if lower < possible[0] else 'above 1'}. "
            "The sample is too small or too skewed for these limits to be trusted. "
            "Sample more units, or put the unusual ones in a stratum of their own."
        )
