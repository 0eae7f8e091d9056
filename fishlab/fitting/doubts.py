"""What can be wrong with any least-squares fit, and with its data."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from scipy import special

from fishlab._errors import InputError
from fishlab.fitting import intervals
from fishlab.fitting.fit import Fit
from fishlab.fitting.problem import Problem, Solution


def fit_doubts(
    fit: Fit, undetermined: str | None = None, cautions: Iterable[str] = ()
) -> Iterator[str]:
    """`undetermined` is a model's own account of why the data cannot fix it.

    It replaces the symptoms of that: a search that wanders, or ends at a limit.
    """
    yield from [undetermined] if undetermined else _search_doubts(fit)
    yield from cautions
    freedom = fit._problem.degrees_of_freedom
    if fit._problem.sd is not None and freedom and special.chdtrc(freedom, fit.rss) < 0.001:
        yield (
            "The points lie further from the curve than sd allows, so the intervals are too "
            "narrow. Either the model is wrong or sd is too small."
        )


def report(
    problem: Problem,
    solution: Solution,
    undetermined: str | None = None,
    cautions: Iterable[str] = (),
) -> Fit:
    """The Fit, with its warnings."""
    fit = Fit(problem, solution)
    return fit._warned(fit_doubts(fit, undetermined, cautions))


def _search_doubts(fit: Fit) -> Iterable[str]:
    problem, solution = fit._problem, fit._solution
    if not solution.converged:
        yield "The search did not converge. Try a simpler model, or give other values in start."
        return
    stuck = False
    for i in problem.free:
        parameter = problem.parameters[i]
        if (limit := parameter.limit_reached(solution.values[i])) is not None:
            stuck = True
            end = f"stopped at the limit of its range ({limit:g})"
            yield (
                f"{parameter.name} {'ran off without limit' if np.isinf(limit) else end}, so "
                "standard errors mislead. Use the profile intervals of confint()."
            )
    variances = np.diag(fit._covariance)
    lost = [name for name, v in zip(problem.names, variances, strict=True) if np.isinf(v)]
    if lost and not stuck:
        yield f"The data do not determine {', '.join(lost)}. Try a simpler model."


def stray_point(problem: Problem, solution: Solution) -> list[str]:
    """A caution if one row makes most of the misfit, and far more than chance would give."""
    squares, freedom = problem.residuals(solution.values) ** 2, problem.degrees_of_freedom - 1
    row = int(squares.argmax())
    rest = max(solution.rss - squares[row], 1e-300)
    if freedom < 5 or squares[row] < rest or problem.is_exact(solution.rss):
        return []
    statistic = min(squares[row], 1e30 * rest) / rest * freedom
    if len(squares) * special.fdtrc(1, freedom, statistic) > 1e-4:
        return []
    return [
        f"The point ({problem.x[row]:g}, {problem.y[row]:g}) lies further from the curve than all "
        "the others together, and pulls the fit. Check it for a typing mistake."
    ]


def beats(problem: Problem, solution: Solution, rival_rss: float, fewer: int = 1) -> bool:
    """Whether the fit is better, at the 5% level, than a rival with `fewer` parameters less."""
    variance = intervals.error_variance(problem, solution)
    rise = intervals.critical_rise(problem, 0.95, fewer) * variance
    return rival_rss > solution.rss + rise and not problem.is_exact(rival_rss)


def check_enough_rows(problem: Problem, distinct: Any, noun: str) -> None:
    """Refuse data too few to fix the parameters and, unless `sd` gives it, the scatter."""
    count, different = len(problem.free), len(set(np.ravel(distinct).tolist()))
    if count == 0:
        raise InputError("Every parameter is in fixed, so there is nothing to fit.")
    if different < count:
        raise InputError(
            f"Too few {noun}: {count} parameters need at least {count} different {noun}, "
            f"and there are {different}. Add data, or use a model with fewer parameters."
        )
    if not problem.known_variance and problem.degrees_of_freedom < 1:
        raise InputError(
            f"Too few {noun}: a curve with {count} parameters passes exactly through {count} "
            f"points, and nothing is left to measure its error. Give at least {count + 1} rows."
        )
