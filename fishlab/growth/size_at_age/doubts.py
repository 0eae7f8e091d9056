"""What can be wrong with a growth fit although the arithmetic went well."""

from collections.abc import Iterator

import numpy as np

from fishlab._types import FloatArray
from fishlab.fitting.doubts import beats
from fishlab.fitting.fit import Fit
from fishlab.fitting.problem import Problem, Solution
from fishlab.growth.size_at_age.models import SeasonalProblem, age_span

_QUICKENING = np.array([[0.5], [1], [2], [3], [5]])
_SHIFTS = np.array([[0.1], [0.5]])
_REMEDY = "Add older animals, or hold it at a known value with fixed={'asymptote': ...}."


def missing_asymptote(fit: Fit) -> str | None:
    """Why the data cannot give the asymptote, if they cannot."""
    problem, solution = fit._problem, fit._solution
    time = problem.x
    if isinstance(problem, SeasonalProblem):
        time = problem.curve.clock(time, solution.values)
    flat_rss, rival_rss = _never_slowing(problem, time)
    # If held values spoil the fit, a rival can still show that the animals grow.
    slows = beats(problem, solution, rival_rss)
    grows = (
        slows or beats(problem, solution, flat_rss) or (problem.fixed and rival_rss < flat_rss / 2)
    )
    if not grows and np.ptp(time):
        return (
            "These data show no growth with age, so they give no asymptote and no k. "
            "Check the columns, or add younger animals."
        )
    if "asymptote" in problem.fixed or "k" in problem.fixed:
        return None
    if problem.fixed.keys().isdisjoint({"t0", "c"}) and not slows:
        return (
            "These data show no asymptote: a curve that never slows fits them as well. "
            f"The estimate comes from the formula, not from the animals. {_REMEDY}"
        )
    asymptote = solution.values[0]
    if asymptote > 2 * problem.y.max() or fit._covariance[0, 0] > asymptote**2 / 4:
        return (
            "These data show no clear asymptote: the animals are still far from it, "
            f"so its estimate is an extrapolation. {_REMEDY}"
        )
    return None


def missing_seasons(problem: Problem, solution: Solution, smooth_rss: float) -> Iterator[str]:
    count = 1 if "t1" in problem.fixed else 2
    if "amplitude" not in problem.fixed and not beats(problem, solution, smooth_rss, count):
        yield (
            "These data show no seasons: a curve without them fits nearly as well. amplitude may "
            "be zero, even if a bootstrap says not, and t1 means little. If the ages are not in "
            "years, give year_length."
        )


def different_ages(groups: list[FloatArray]) -> Iterator[str]:
    shared = min(map(np.max, groups)) - max(map(np.min, groups))
    if shared < np.ptp(np.concatenate(groups)) / 3:
        yield (
            "The groups share less than a third of the range of ages, so a curve of the wrong "
            "shape could pass for a difference between them. Compare them over the same ages."
        )


def two_units(age: FloatArray, size: FloatArray) -> Iterator[str]:
    """After their first year, the sizes of one age have no gap of fivefold."""
    if size.max() < 5 * size.min():
        return
    order = np.lexsort((size, np.floor(age)))
    years, sizes = np.floor(age[order]), size[order]
    jumps = (sizes[1:] > 5 * sizes[:-1]) & (sizes[:-1] > 0) & (years[1:] == years[:-1])
    if len(found := np.flatnonzero(jumps & (years[1:] > 1))) > 1:
        yield (
            f"At age {years[found[0]]:g} the sizes jump from {sizes[found[0]]:g} to "
            f"{sizes[found[0] + 1]:g}, as if some were in mm and others in cm, or g and kg. "
            "If so, write them all in one unit."
        )


def cautions(problem: Problem, solution: Solution) -> Iterator[str]:
    """Where the fitted curve does something that animals do not."""
    values = dict(zip(problem.names, solution.values, strict=True))
    if (amplitude := values.get("amplitude", 0)) > 1 + 1e-9:
        yield (
            "amplitude is above 1, so the curve shrinks for "
            f"{np.arccos(1 / amplitude) / np.pi:.0%} of each year. Weight can do that; a shell or "
            "a skeleton cannot. To forbid it, use max_amplitude=1."
        )
    with np.errstate(all="ignore"):
        fitted = problem.curve(problem.x, solution.values)
    if ((fitted <= 0) & (problem.y > 0)).any():
        yield (
            "The curve gives the youngest animals no size, or a negative one. "
            "Do not use it at those ages, or try model='gompertz'."
        )


def _never_slowing(problem: Problem, time: FloatArray) -> tuple[float, float]:
    """The rss of a flat line, and the least among rising lines, powers and exponentials."""
    position, weight = (time - time.min()) / age_span(time), problem.weights
    weight = weight / weight.sum()
    mean = weight @ problem.y
    shifted = position + _SHIFTS
    squares = shifted * shifted
    bends = np.concatenate([[position], squares, squares * shifted, np.exp(_QUICKENING * position)])
    bends -= (bends @ weight)[:, None]
    with np.errstate(all="ignore"):
        rises = bends @ (weight * (problem.y - mean)) / (bends * bends @ weight)
        flat = problem.misses(np.exp(np.log(problem.y).mean()) if problem.log_errors else mean)
        rising = problem.misses(mean + (rises[:, None] * bends)[rises > 0])
        least = np.fmin.reduce(np.vecdot(rising, rising), initial=flat @ flat)
    return float(flat @ flat), float(least)
