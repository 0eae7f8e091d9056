"""The dynamic surplus-production model, fitted to yearly catch and effort."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import product
from typing import Any, cast

import numpy as np
import pandas as pd

from fishlab._errors import InputError
from fishlab._progress import working
from fishlab._types import ArrayLike, FloatArray
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.curves import with_fixed, with_given_start
from fishlab.fitting.doubts import beats, fit_doubts
from fishlab.fitting.fit import Fit
from fishlab.fitting.intervals import widening_for
from fishlab.fitting.parameters import Parameter
from fishlab.fitting.problem import Solution
from fishlab.fitting.results import Summary, significant
from fishlab.production.catch_series import as_years, catch_and_effort
from fishlab.production.surplus.dynamics import (
    INITIAL,
    MSY,
    Biomass,
    BiomassProblem,
    MeanRate,
    Q,
    steepness,
)
from fishlab.production.surplus.process_error import inflations
from fishlab.tables.checks import as_array, as_switch, check_paired, one_of, refuse, with_blanks

_FASTEST = 1.5  # a faster stock overshoots from year to year, and would fit the noise
_FULLEST = 1.5


class SurplusFit(Fit):
    """Made by `fit_surplus_production`: a Fit of catch per effort, with the stock behind it."""

    _process_error: bool = True

    @property
    def unfished(self) -> float:
        """The stock without fishing, often called K, in the unit of the catch."""
        return self._stock.unfished(self._solution.values)

    @property
    def stock_msy(self) -> float:
        """The stock that gives MSY."""
        return self.unfished * self._stock.best_share

    @property
    def effort_msy(self) -> float:
        """The effort that takes MSY from that stock."""
        return float(self._solution.values[MSY] / self.stock_msy / self._solution.values[Q])

    @property
    def stock(self) -> pd.Series:
        """The stock at the start of each year, and of the year after the last."""
        years = pd.Index(self._stock.years.astype(int), name="year")
        return pd.Series(self._stock.path(self._solution.values), years, name="stock")

    def predict(self, x: ArrayLike) -> FloatArray:
        """The fitted catch per effort in the years `x`, up to the one after the last catch."""
        years, (first, last) = as_array(x, "x"), self._stock.years[[0, -1]]
        remedy = f"The catches give the stock from {first:g} to {last:g} only."
        refuse((years < first) | (years > last), x, "x", "is {value}", remedy)
        return super().predict(x)

    @working("Confidence limits")
    def confint(self, method: str = "profile", **options: Any) -> pd.DataFrame:
        """As for any Fit. The profile of `msy` also spans a second valley at zero or infinity."""
        limits, problem = super().confint(method, **options), cast(BiomassProblem, self._problem)
        if method == "profile" and "msy" in limits.index and "msy" not in problem.fixed:
            level = options.get("level", 0.95)
            rise = self.rss_limit(level, joint=options.get("joint", False)) - self.rss
            highest = self.rss + rise * self._widening(level)[MSY]
            allowed = np.less_equal(_extreme_rss(problem, self._solution), highest)
            limits.loc["msy"] = np.where(allowed, [0, np.inf], limits.loc["msy"])
        return limits

    def _widening(self, level: float) -> FloatArray:
        problem, factors = cast(BiomassProblem, self._problem), super()._widening(level)
        if self._process_error and not problem.is_exact(self.rss):
            chances, variances = inflations(problem, self._solution.values)
            factors[problem.free] = [widening_for(chances, each, level) for each in variances.T]
        return factors

    @property
    def _stock(self) -> Biomass:
        return cast(Biomass, self._problem.curve)

    def _summary(self) -> Summary:
        summary = super()._summary()
        note = (
            f"Unfished stock {significant(self.unfished, 3)}; "
            f"{self.stock.iloc[-1] / self.unfished:.0%} of it is left after the last year."
        )
        return replace(summary, notes=[*summary.notes, note])


@takes_columns("catch", "effort", "index", "year", row="period")
@working("Fitting surplus production")
def fit_surplus_production(
    catch: ArrayLike,
    effort: ArrayLike | None = None,
    model: str = "schaefer",
    *,
    index: ArrayLike | None = None,
    process_error: bool = True,
    year: ArrayLike | None = None,
    start: Mapping[str, float] | None = None,
    fixed: Mapping[str, float] | None = None,
) -> SurplusFit:
    """Fit a stock that gains its surplus and loses the catch, one row for each year in order.

    The surplus of a stock B is r B (1 - B/K) for "schaefer" (Doi 1981, appendix 6-2), and
    r B ln(K/B) for "fox". Catch per effort is q B at the start of the year, with lognormal errors.
    The parameters are `msy` (in the unit of `catch`), `r` (per year), `initial_share` (the first
    B/K) and `q`, so `confint()` gives an interval on MSY. If fishing began with the data, use
    `fixed={"initial_share": 1}`. Give `effort`, or an `index` from a survey or of standardised
    CPUE; either may be blank in some years. The limits of `confint()` allow for good and bad years
    of production too, unless `process_error` is False. Checked against MQMF.

    >>> catch = [100, 200, 250, 200, 100, 50, 50, 100]
    >>> effort = [100, 222, 336, 339, 196, 93, 82, 147]
    >>> round(float(fit_surplus_production(catch, effort).params["msy"]))
    125
    """
    fox = one_of(model, ("schaefer", "fox"), "model") == "fox"
    catches, rates = _catch_and_rate(catch, effort, index)
    stock = Biomass(tuple(catches.tolist()), _first_year(year, catch), fox)
    rows = np.flatnonzero(rates > 0)
    if not rows.size:
        name = "effort" if index is None else "index"
        raise InputError(
            f"{name} is blank or zero in every row. Check that it is the right column."
        )
    unseen, rates = len(rates) - len(rows), rates[rows]
    usual_rate = float(np.exp(np.log(rates).mean()))
    problem = BiomassProblem(
        title=f"{model.title()} surplus production, lognormal errors",
        parameters=(
            Parameter("msy", scale=catches.mean(), positive=True),
            Parameter("r", scale=0.3, positive=True, upper=_FASTEST),
            Parameter("initial_share", positive=True, upper=_FULLEST),
            Parameter("q", scale=usual_rate / (10 * catches.mean()), positive=True),
        ),
        curve=stock,
        x=stock.years[rows],
        y=rates,
        log_errors=True,
        stand_in=MeanRate(Parameter("mean", scale=usual_rate, positive=True), stock, rows),
        x_label="Year",
        y_label="Catch per effort" if index is None else "Index",
    )
    problem = with_fixed(
        problem, fixed, "years with effort" if index is None else "years with an index"
    )
    starts = _starts(problem)
    problem = replace(problem, starts=tuple(starts))
    solution = problem.solve_from(with_given_start(problem, starts, start))
    note = (
        f"{unseen} years with no {problem.y_label.lower()} are left out of the fit; their catches "
        "count."
    )
    fit = SurplusFit(problem, solution, as_switch(process_error, "process_error"))._noted(
        [note] * bool(unseen)
    )
    return fit._warned(
        fit_doubts(fit, _undetermined(problem, solution), _cautions(problem, solution, stock))
    )


def _catch_and_rate(catch: Any, effort: Any, index: Any) -> tuple[FloatArray, FloatArray]:
    """The catches, and what is in proportion to the stock: NaN in a year that has none."""
    if (effort is None) == (index is None):
        raise InputError("Give either effort, or an index of abundance as index=.")
    check_paired(catch=catch, effort=effort, index=index)
    catches = with_blanks(catch, "catch")
    # An index is of the stock before its year's catch, so the last catch cannot matter.
    known = catches[:-1] if index is not None and np.isnan(catches[-1]) else catches
    remedy = "The stock loses every year's catch, so do not drop the row: put in your best guess."
    refuse(
        np.isnan(catches) & (np.arange(len(catches)) < len(known)),
        catch,
        "catch",
        "is missing",
        remedy,
    )
    if index is None:
        return catches, np.divide(*catch_and_effort(catch, effort))
    rates = with_blanks(index, "index")
    remedy = "If there was no survey that year, make the cell blank."
    refuse(rates == 0, index, "index", "is zero, which has no logarithm", remedy)
    return known, rates


def _first_year(year: ArrayLike | None, catch: ArrayLike) -> int:
    if year is None:
        return 1
    remedy = "Give every year once, in order. Each needs a catch, but its effort may be blank."
    years = as_years(year, remedy)
    check_paired(year=year, catch=catch)
    return int(years[0])


def _starts(problem: BiomassProblem) -> list[FloatArray]:
    """Slow and fast stocks, full or depleted at first, each of the size that fits best."""
    kinds = dict.fromkeys(
        (problem.fixed.get("r", rate), problem.fixed.get("initial_share", share))
        for rate, share in [*product([0.05, 0.3, 0.8], [1.0, 0.3]), (0.2, 0.01)]
    )
    q = problem.parameters[Q].scale
    return [
        problem.best_sized(np.array([rate / share, rate, share, q]), MSY) for rate, share in kinds
    ]


def _extreme_rss(problem: BiomassProblem, solution: Solution) -> list[float]:
    """The least rss with MSY at a thousandth of the mean catch, and at a thousand times it."""
    tiny, vast = problem.parameters[MSY].scale * np.array([1e-3, 1e3])
    starts, remnants = [solution.values, *problem.starts], []
    if INITIAL in problem.free:  # today's stock may be what is left of a vast one
        remnants = [
            problem.best_sized(np.array([vast, r, r / vast, solution.values[Q]]), INITIAL)
            for r in (0.01, 0.1, 0.5)
        ]
    return [
        min(problem.holding(msy=msy).solve(start).rss for start in tried)
        for msy, tried in [(tiny, starts), (vast, starts + remnants)]
    ]


def _undetermined(problem: BiomassProblem, solution: Solution) -> str | None:
    if "msy" in problem.fixed:
        return None
    tiny, vast = (not beats(problem, solution, rss) for rss in _extreme_rss(problem, solution))
    doubts = []
    if tiny:
        doubts.append(
            "These data cannot rule out an MSY near zero: a large stock that is simply being used "
            "up fits nearly as well. They need years in which the stock recovers."
        )
    if vast:
        doubts.append(
            "These data put no upper limit on MSY: they do not show how large the stock can be."
        )
        if INITIAL in problem.free:
            doubts.append("If fishing began with the data, give fixed={'initial_share': 1}.")
    return " ".join([*doubts, "Use confint(), not the standard errors."]) if doubts else None


def _cautions(problem: BiomassProblem, solution: Solution, stock: Biomass) -> Iterable[str]:
    if stock.path(solution.values)[-1] <= 0:
        yield "The fitted stock is too small to give the last catches. Check those years."
    if steepness(problem, solution.values, MSY) > 1e4:
        yield (
            "The fitted stock balances on a knife edge: with 0.01% less MSY it would have died "
            "out. Such a fit can follow the noise, and its intervals may be too narrow. "
            "Compare fits with r fixed at values that suit the species."
        )
