"""Fit all the year classes of a table at once, and lay the estimates out by year and age."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from fishlab._errors import InputError
from fishlab._progress import working
from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.cohorts import catch_tables
from fishlab.cohorts.assessment import Assessment
from fishlab.cohorts.separable import inputs
from fishlab.cohorts.separable.inputs import MORTALITY
from fishlab.cohorts.separable.model import Stock
from fishlab.cohorts.separable.search import SeparableProblem, adapted, backward_start, tilted
from fishlab.fitting.axes import axes_or_new
from fishlab.fitting.doubts import beats
from fishlab.fitting.fit import Fit
from fishlab.fitting.intervals import critical_rise, error_variance, uneven_scatter
from fishlab.fitting.problem import Solution
from fishlab.fitting.results import Summary, significant
from fishlab.tables.checks import as_column, one_of, refuse


class SeparableFit(Fit, Assessment):
    """Made by `fit_separable`. Its parameters are named as in `recruits_1998`, `first_year_3`,
    `effort_1998`, `selectivity_3` and `natural_mortality`.
    """

    _problem: SeparableProblem
    _: KW_ONLY
    _years: pd.Index
    _ages: pd.Index

    @property
    def natural_mortality(self) -> float:
        """Per year; the mean over the table, if it was given by age or year."""
        return float(self._solution.values[-1])

    @property
    def numbers(self) -> pd.DataFrame:
        """Fish at the start of each year, in the unit of the catch. NaN if never observed."""
        return self._table(self._stock.numbers)

    @property
    def fishing_mortality(self) -> pd.DataFrame:
        """Effort times selectivity, per year."""
        return self._table(self._stock.fishing)

    @property
    def effort(self) -> pd.Series:
        """By year. While the selectivities add up to 1, it is the sum of F over the ages."""
        return pd.Series(self._stock.effort, self._years.copy(), name="effort", copy=True)

    @property
    def selectivity(self) -> pd.Series:
        """By age. They add up to 1, unless a fixed effort or selectivity set their scale."""
        return pd.Series(self._stock.selectivity, self._ages.copy(), name="selectivity", copy=True)

    @property
    def residuals(self) -> Any:
        """Observed less fitted, years by ages; in logarithms for lognormal errors."""
        cells = np.full(self._stock.catches.shape, np.nan)
        cells.flat[self._problem.x.astype(int)] = super().residuals
        return self._table(cells)

    def predict(self, x: ArrayLike | None = None) -> Any:
        """The fitted catches of the years `x` (by default, all), blank cells included."""
        table = self._table(np.where(self._stock.fishing == 0, 0, self._stock.catches))
        if x is None:
            return table
        years = as_column(np.atleast_1d(x), "x")
        remedy = f"Choose from {self._years[0]} to {self._years[-1]}."
        refuse(~np.isin(years, self._years), years, "x", "is not a year of the table", remedy)
        return table.loc[years.astype(int)]

    def rss_limit(self, level: float = 0.95, *, joint: bool = False) -> float:
        """The highest `rss` inside the confidence region; if `joint`, Akamine (1987), eq. 4.1."""
        self._need_spare_cells()
        return super().rss_limit(level, joint=joint)

    def bootstrap(self, samples: int = 1000, seed: int | None = 0) -> pd.DataFrame:
        """Estimates from `samples` imitation tables, made by redrawing the residuals."""
        self._need_spare_cells()
        return super().bootstrap(samples, seed)

    def plot(
        self, ax: Axes | None = None, *, xlabel: str | None = None, ylabel: str | None = None
    ) -> Axes:
        """Draw each residual as a bubble, at its year and age. Patches mean that F is not f × s."""
        ax = axes_or_new(ax)
        misses = self.residuals.to_numpy()
        ages, years = np.meshgrid(self._ages, self._years)
        largest = np.nanmax(np.abs(misses))
        area = min(500, 1e5 / len(years) ** 1.7) * np.abs(misses) / (largest or 1)
        for side, label, face in ((misses > 0, "above", "C0"), (misses < 0, "below", "none")):
            edge = "C0" if label == "above" else "C1"
            look: dict[str, Any] = {"facecolors": face, "edgecolors": edge, "linestyle": "-"}
            ax.scatter(years[side], ages[side], area[side], label=f"{label} the model", **look)
        kind = "Log residuals" if self._problem.log_errors else "Residuals"
        ax.set(xlabel=xlabel or "Year", ylabel=ylabel or "Age (years)")
        ax.set_title(f"{kind}; the largest is {significant(largest, 2)}")
        ax.set_ylim(ages.min() - 0.6, ages.max() + 0.5 + 0.2 * ages.shape[1])
        ax.set_yticks(self._ages[:: len(self._ages) // 16 + 1])
        ax.locator_params(axis="x", integer=True)
        for handle in ax.legend(
            loc="upper left", ncols=2, columnspacing=0.5, handletextpad=0
        ).legend_handles:
            handle.set_sizes([60])  # type: ignore[union-attr]
        return ax

    @cached_property
    def _covariance(self) -> FloatArray:
        return self._problem.covariance(self._solution)

    @cached_property
    def _stock(self) -> Stock:
        return self._problem.curve.stock(self._solution.values)

    def _tables(self) -> tuple[catch_tables.Layout, FloatArray, FloatArray, FloatArray]:
        stock, layout = self._stock, catch_tables.Layout(self._years, self._ages, False, False)
        return layout, stock.numbers, stock.fishing, stock.total - stock.fishing

    def _table(self, cells: FloatArray) -> pd.DataFrame:
        return pd.DataFrame(cells, self._years.copy(), self._ages.copy(), copy=True)

    def _need_spare_cells(self) -> None:
        if not self._problem.degrees_of_freedom:
            raise InputError(
                "There are as many parameters as catches, so nothing is left to measure the "
                "errors. Give natural_mortality, or fix other parameters."
            )

    def _summary(self) -> Summary:
        whole, first, last = super()._summary(), self._years[0], self._years[-1]
        shown = {f"{group}_{year}" for group in ("recruits", "effort") for year in (first, last)}
        heading, *rows = whole.rows
        kept = [row for row in rows[:-1] if row[0] in shown]
        note = (
            f"{len(self._years)} years by {len(self._ages)} ages; {self._problem.dimensions} free "
            "parameters. See .numbers, .effort and .selectivity."
        )
        return Summary(whole.title, [heading, *kept, rows[-1]], [*whole.notes, note])


_USUAL_MORTALITY = 0.2
_LOOSE = 0.5  # a standard error of effort, as a share of the effort itself


@working("Fitting the separable model")
def fit_separable(
    catch: Any,
    *,
    natural_mortality: Any = None,
    errors: str = "normal",
    fixed: Mapping[str, Any] | None = None,
    start: Mapping[str, Any] | None = None,
) -> SeparableFit:
    """The multi-cohort model of Akamine (1987), for `catch` in numbers, years by ages.

    Blank cells are skipped. `natural_mortality` (per year) is one number, one for each age, a
    Series by year, or a table; without it, it is estimated, which few data allow.
    `errors="lognormal"` fits the logarithms, and suits real catches better than the paper's least
    squares. A plus group is left out if it is marked, as in `7+`. Lowestoft files have no such
    mark, so drop that age yourself.

    `fixed` and `start` take single parameters, `{"effort_1998": 0.9}`, or whole groups:
    "recruits", "first_year", "effort", "selectivity". The selectivities add up to 1, unless an
    effort or a selectivity is fixed: the first of those only sets their scale.

    The model has several minima. Of those that the data cannot tell apart, you get the one that
    is reached from `start`, or else from steady fishing, and a warning if another was found.

    >>> from fishlab import load
    >>> fit = fit_separable(load("multicohort_data1"))
    >>> round(fit.rss, 6), round(fit.natural_mortality, 5)
    (1.871995, 0.22627)
    """
    log_errors = one_of(errors, ("normal", "lognormal"), "errors") == "lognormal"
    whole = inputs.catch_table(catch)
    if not (fixed or start) and isinstance(catch, str | os.PathLike | pd.DataFrame):
        whole = catch_tables.without_blank_ends(whole)
    table = inputs.without_plus_group(whole)
    names = inputs.parameter_names(table)
    held, guess = (
        inputs.named_values(fixed, "fixed", names),
        inputs.named_values(start, "start", names),
    )
    if natural_mortality is not None and MORTALITY in held:
        raise InputError(f"{MORTALITY} is given twice. Leave it out of fixed.")
    given = held.get(MORTALITY, natural_mortality)
    usual = guess.get(MORTALITY, _USUAL_MORTALITY) if given is None else given
    natural = inputs.mortality_table(usual, whole)[:, : table.shape[1]]
    even = np.ptp(natural) == 0
    if given is not None:
        held[MORTALITY] = float(natural[0, 0] if even else natural.mean())
    pattern = np.ones(table.shape) if even else natural / natural.mean()
    problem = inputs.separable_problem(table, held, pattern, log_errors)
    _check_identifiable(problem)
    for name, value in guess.items():
        if value == 0 and name not in (*problem.fixed, MORTALITY):
            raise InputError(f"start[{name!r}] must be above zero. To hold it at 0, use fixed.")

    def result(solution: Solution) -> SeparableFit:
        return SeparableFit(problem, solution, _years=table.index, _ages=table.columns)

    own = backward_start(table.to_numpy(float), natural)
    fit = result(problem.solve_from([adapted(problem, own, guess)]))
    others = [own] if guess else []
    if not fit.converged or _looseness(fit) > _LOOSE:
        others += [tilted(own, problem.layout, rise) for rise in (7, -7)]
    minima = [fit._solution]
    minima += [problem.solve(adapted(problem, other, {}), rough=True) for other in others]
    best = min(minima, key=lambda found: found.rss)
    if not guess and beats(problem, best, fit.rss):
        fit = result(problem.solve(best.values))

    return fit._warned(_doubts(fit, minima))


def _check_identifiable(problem: SeparableProblem) -> None:
    if not problem.dimensions:
        raise InputError("Every parameter is fixed, so there is nothing to fit.")
    if problem.degrees_of_freedom < 0:
        raise InputError(
            f"The table is too small: {len(problem.y)} catches cannot determine "
            f"{problem.dimensions} parameters. With all of them free, a full table needs "
            "(years - 2) × (ages - 2) to be 3 or more. Add years or ages, or fix some parameters."
        )


def _looseness(fit: SeparableFit) -> float:
    """How unsure the level of fishing is, in the first or last year that was fished."""
    layout, se = fit._problem.layout, np.sqrt(np.diag(fit._covariance))
    values = fit._solution.values
    spread = []
    for part in (layout.effort, layout.selectivity):
        shares = se[part][values[part] > 0] / values[part][values[part] > 0]
        spread.append(shares[[0, -1]].max() if part == layout.effort else shares.min())
    return float(max(spread))


def _doubts(fit: SeparableFit, minima: Sequence[Solution]) -> Iterator[str]:
    problem, solution = fit._problem, fit._solution
    values, se = fit.params, fit.se
    if not fit.converged:
        yield "The search did not converge, so these are not estimates. Fix more parameters."
    if not problem.degrees_of_freedom:
        yield (
            "There are as many parameters as catches, so every error in the data passes into the "
            "estimates, and there are no standard errors. Give more data, or fix some parameters."
        )
    reach = se[MORTALITY] * np.sqrt(critical_rise(problem, 0.95, 1))
    if MORTALITY not in problem.fixed and reach >= values[MORTALITY]:
        yield (
            "M is not determined by these catches: its 95% interval reaches zero, and the numbers "
            "rise and fall with it. Give natural_mortality, from other evidence."
        )
    if _looseness(fit) > _LOOSE:
        yield (
            "The size of the stock is not determined: more fish with less fishing, or the reverse, "
            "fit almost as well. Fix the effort or the numbers of some years, from other evidence."
        )
    elif lost := se.index[np.isinf(se)].tolist():
        more = f" and {len(lost) - 4} more" if len(lost) > 4 else ""
        yield (
            f"The data do not determine {', '.join(lost[:4])}{more}, because of blank or zero "
            "catches, or a table that is too small. Ignore those estimates, or fix them."
        )
    if rival := _rival(fit, minima):
        last = problem.layout.years - 1
        yield (
            f"There is another minimum, with rss {significant(rival.rss, 3)} against "
            f"{significant(fit.rss, 3)}. Its last recruits are "
            f"{'more' if rival.values[last] > solution.values[last] else 'fewer'} than these. "
            "Check the trend of .effort against what you know of the fleet."
        )
    if doubt := uneven_scatter(problem, solution) or _large_catches_rule(fit):
        yield doubt
    elif not rival and _drift_pvalue(fit) < 0.01:
        yield (
            "The selectivity seems to change over the years, which this model cannot follow. The "
            "latest numbers may be wrong by half or more. Look at .plot(), and fit only the years "
            "in which the gear and the grounds were the same."
        )


def _large_catches_rule(fit: SeparableFit) -> str | None:
    """A few large misses can hide from `uneven_scatter` that all misses grow with the catch."""
    problem = fit._problem
    if problem.log_errors or problem.degrees_of_freedom < 10 or problem.is_exact(fit.rss):
        return None
    misses = problem.residuals(fit._solution.values)
    if np.sqrt(np.mean((misses / np.maximum(problem.y, problem.y - misses)) ** 2)) < 0.05:
        return None
    trend = pd.Series(np.abs(misses)).rank().corr(pd.Series(problem.y - misses).rank())
    if not trend * np.sqrt(len(misses)) > special.ndtri(0.99):
        return None
    return (
        "The misses grow with the catch, so a few large catches decide this fit. "
        "Use errors='lognormal', which suits most real catches."
    )


def _drift_pvalue(fit: SeparableFit) -> float:
    """A score test: would the fit gain if the young ages, or any age, came to be fished more?"""
    problem, values, stock = fit._problem, fit._solution.values, fit._stock
    ages = problem.layout.ages
    if problem.degrees_of_freedom < ages + 5 or problem.is_exact(fit.rss):
        return 1.0
    time, cells = np.linspace(-1e-5, 1e-5, problem.layout.years)[:, None], problem.x.astype(int)
    misses = problem.residuals(values)
    changed = (Stock(problem.layout, values, stock.pattern, 1 + time * one) for one in np.eye(ages))
    by_age = np.column_stack([problem.misses(c.catches.ravel()[cells]) - misses for c in changed])
    slopes = problem.slopes_at(values)
    by_age -= slopes @ np.linalg.lstsq(slopes, by_age)[0]
    young = (1 - stock.selectivity / stock.selectivity.max()) * (
        np.arange(ages) < stock.selectivity.argmax()
    )
    pvalues = []
    for terms in (by_age, by_age @ young[:, None]):
        steps, _, rank, _ = np.linalg.lstsq(terms, misses, rcond=1e-4)
        gain, freedom = np.sum((terms @ steps) ** 2), problem.degrees_of_freedom - rank
        statistic = gain / max(rank, 1) / (max(fit.rss - gain, 1e-300) / freedom)
        pvalues.append(special.fdtrc(max(rank, 1), freedom, statistic))
    return float(min(pvalues))


def _rival(fit: SeparableFit, minima: Sequence[Solution]) -> Solution | None:
    """The lowest minimum, other than the fit's own, that is not clearly worse."""
    problem, solution = fit._problem, fit._solution
    same = 0.01 * error_variance(problem, solution)
    rivals = [
        found
        for found in minima
        if (found.converged or found.rss < fit.rss)
        and abs(found.rss - fit.rss) > same
        and not (beats(problem, solution, found.rss) or problem.is_exact(found.rss))
    ]
    return min(rivals, key=lambda found: found.rss, default=None)
