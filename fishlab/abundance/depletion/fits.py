"""The size of a closed population, from how its catch rate falls as fish are removed."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError
from fishlab._types import ArrayLike, FloatArray
from fishlab.abundance.depletion.binomial import (
    BinomialRemoval,
    MultinomialRemoval,
    before,
    removal_parameters,
)
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.curves import with_fixed, with_given_start
from fishlab.fitting.doubts import beats, report
from fishlab.fitting.fit import Fit
from fishlab.fitting.intervals import goodness_of_fit
from fishlab.fitting.problem import Problem, Solution
from fishlab.tables.checks import (
    as_array,
    as_column,
    as_spread,
    check_paired,
    one_of,
    refuse,
    refuse_blanks,
    rows_of,
)

_TITLES = {
    "akamine": "Removal, binomial model",
    "multinomial": "Removal, multinomial model",
    "leslie": "Leslie's regression",
    "delury": "DeLury's regression",
}
UNBOUNDED = 8000  # times the total catch: as far as any interval is followed
NO_CLEAR_DEPLETION = (
    "There is no clear depletion: a constant catch rate fits almost as well, so the population "
    "has no upper limit. Trust only the lower limit, or remove more fish."
)


@takes_columns("catch", "effort", row="period")
def fit_depletion(
    catch: ArrayLike,
    effort: ArrayLike = 1,
    method: str = "akamine",
    *,
    midpoint: bool = False,
    overdispersed: bool = False,
    start: Mapping[str, float] | None = None,
    fixed: Mapping[str, float] | None = None,
) -> Fit:
    """Fit `n0`, the fish at the start, and `q`, the share of them that one unit of effort takes.

    `catch` and `effort` have one row for each period, in order; one number will do for equal
    effort. `predict` gives the catch per unit of effort after so much catch ("delury": effort).

    - "akamine" and "multinomial": Akamine (2009), eqs 4.31 and 4.32, for counts of fish. They
      have a `goodness_of_fit()`. If that fails, `overdispersed` widens the limits to suit.
    - "leslie": catch per unit of effort against the catch so far. "delury": its logarithm against
      the effort so far. They take weights too. `midpoint` adds half of the period's own catch or
      effort, as Ricker advised.

    Catch rates that do not fall raise InputError. Neither `n0` nor its limits lie below the total
    catch. Checked against Akamine's Example 6, and against FSA.

    >>> fit_depletion([100, 60, 36]).params.round(2).to_dict()
    {'n0': 250.0, 'q': 0.4}
    """
    one_of(method, _TITLES, "method")
    check_paired(catch=catch, effort=effort)
    given = np.size(catch)
    catch, effort = _periods_fished(catch, effort)
    catches = removed_catches(catch)
    efforts = _read_effort(effort, len(catches))
    problem = _problem(catches, efforts, method, midpoint, overdispersed)
    problem = with_fixed(problem, fixed, "periods", range(len(catches)))

    line = _regression(problem, falling=not problem.fixed and not problem.weighted)
    problem = replace(problem, starts=() if problem.weighted else (line,))
    solution = problem.solve_from(with_given_start(problem, [line], start)[::-1])
    if not problem.fixed and solution.values[0] > UNBOUNDED * catches.sum():
        raise no_depletion()
    cautions = _cautions(problem, solution, lag=0 if midpoint else efforts.mean())
    fit, unused = (
        report(problem, solution, _undetermined(problem, solution), cautions),
        given - len(catches),
    )
    return fit._noted(
        [f"Left out {unused} of {given} periods, which have no catch."] * bool(unused), unused
    )


def _periods_fished(catch: Any, effort: Any) -> tuple[Any, Any]:
    """Without periods of rest, and without blank catches at the end: neither can matter."""
    if np.ndim(catch) != 1 or np.ndim(effort) != 1:
        return catch, effort
    catches, efforts = (pd.Series(column).to_numpy(object) for column in (catch, effort))
    blank = pd.isna(catches)
    idle = (np.where(blank, 0, catches) == 0) & (np.where(pd.isna(efforts), 1, efforts) == 0)
    used = ~idle & np.logical_or.accumulate(~blank[::-1])[::-1]
    return (catch, effort) if used.all() else (rows_of(catch, used), rows_of(effort, used))


def removed_catches(catch: ArrayLike) -> FloatArray:
    """The catches of two periods or more, not all of them zero."""
    remedy = (
        "If that period was not fished, delete its row. If it was, fill in the catch, or your best "
        "figure for it, as those fish were removed."
    )
    refuse_blanks(catch, "catch", remedy)
    catches = as_column(catch, "catch", "not negative")
    if len(catches) < 2:
        raise InputError("catch has one row, but a fall can be seen only in two periods or more.")
    if not catches.any():
        raise InputError(
            "Every catch is zero, so there is no depletion to measure. "
            "Either there are no fish, or the gear does not catch them."
        )
    return catches


def no_depletion() -> InputError:
    return InputError(
        "The catches show no depletion: the catch per unit of effort does not fall, so they set "
        "no limit to the population. Check that the rows are in order of time. Otherwise too few "
        "fish were removed, or others came in, or they became easier to catch."
    )


def _read_effort(effort: ArrayLike, periods: int) -> FloatArray:
    remedy = (
        "Leave the row out only if nothing was caught in it. Otherwise give your best figure for "
        "its effort, as those fish were removed all the same."
    )
    refuse_blanks(effort, "effort", remedy)
    if np.ndim(efforts := as_array(effort, "effort")):
        refuse(efforts == 0, effort, "effort", "is zero", remedy)
    return as_spread(effort, "effort", periods)


def _leslie_line(removed: FloatArray, values: FloatArray) -> FloatArray:
    n0, q = values
    return q * np.maximum(n0 - removed, 0)


def _delury_curve(spent: FloatArray, values: FloatArray) -> FloatArray:
    n0, q = values
    return q * n0 * np.exp(-q * spent)


def _problem(
    catch: FloatArray, effort: FloatArray, method: str, midpoint: bool, overdispersed: bool
) -> Problem:
    delury, counted = method == "delury", method in ("akamine", "multinomial")
    if midpoint and counted:
        raise InputError("midpoint belongs to the regressions. Use method='leslie' or 'delury'.")
    if delury and not catch.all():
        raise InputError(
            f"catch in row {catch.argmin() + 1} is zero, which has no logarithm. "
            "Use method='akamine' or 'leslie', which take zeros."
        )
    along = effort if delury else catch
    line = Problem(
        title=_TITLES[method],
        parameters=removal_parameters(catch, effort, 1 / effort.max() if counted else np.inf),
        curve=_delury_curve if delury else _leslie_line,
        x=before(along) + (along / 2 if midpoint else 0),
        y=catch / effort,
        log_errors=delury,
        x_label="Effort so far" if delury else "Catch so far",
        y_label="Catch per unit of effort",
        x_sign="not negative",
        hard_limits=True,
        scatter_remedy="method='akamine', with overdispersed=True",
    )
    if not counted:
        return line
    model = BinomialRemoval if method == "akamine" else MultinomialRemoval
    return model(**line.settings(), catch=catch, effort=effort, overdispersed=overdispersed)


def _regression(problem: Problem, falling: bool) -> FloatArray:
    """n0 and q from the straight line. Unless it must be `falling`, any start will do."""
    height = np.log(problem.y) if problem.log_errors else problem.y
    centred = problem.x - problem.x.mean()
    q = -(centred @ (height - height[0])) / (centred @ centred) if centred.any() else 0
    total = problem.parameters[0].lower
    if q <= 0:
        if falling:
            raise no_depletion()
        return np.array([2 * total, problem.y.mean() / (2 * total)])
    intercept = height.mean() + q * problem.x.mean()
    return np.array([max((np.exp(intercept) if problem.log_errors else intercept) / q, total), q])


def _undetermined(problem: Problem, solution: Solution) -> str | None:
    size = problem.parameters[0]
    if not problem.fixed:
        vast = np.array([size.lower * 1e5, problem.y.mean() / (size.lower * 1e5)])
        if not beats(problem, solution, problem.holding(n0=vast[0]).solve(vast).rss):
            return NO_CLEAR_DEPLETION
    if "n0" not in problem.fixed and size.limit_reached(solution.values[0]) == size.lower:
        return (
            f"n0 stopped at the total catch ({size.lower:g}), as if no fish were left, so standard "
            "errors mislead. Use the profile intervals of confint()."
        )
    return None


def _cautions(problem: Problem, solution: Solution, lag: float) -> Iterator[str]:
    if problem.log_errors and solution.values[1] * lag > 0.2:
        yield (
            "Each period takes a large share of the fish, which makes DeLury's n0 too low by a "
            "tenth or more. Use midpoint=True, or method='akamine'."
        )
    if not (isinstance(problem, BinomialRemoval) and problem.known_variance):
        return
    if (problem.catch % 1).any():
        yield (
            "catch has fractions, so it is not a count of single fish, and the binomial limits and "
            "test of fit do not hold. Give counts, or use overdispersed=True or method='leslie'."
        )
    elif problem.degrees_of_freedom and (p := goodness_of_fit(problem, solution).pvalue) < 0.05:
        yield (
            f"The catches fail the test of fit (P = {p:.2g}), so the limits are too narrow. If the "
            "residuals of .plot() only scatter, use overdispersed=True. If they bend, the "
            "population is not closed or q changed, and n0 is biased."
        )
