"""The bootstrap: many refits, side by side where the curve's slopes are known."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishlab._errors import warn
from fishlab._progress import counted
from fishlab._types import FloatArray, Mask
from fishlab.fitting.problem import Problem, Solution

_CELLS = 15_000  # of one batch: its arrays then stay in the processor's cache
_STEPS, _TOLERANCE = 12, 1e-8


def refit_imitations(
    problem: Problem, values: FloatArray, samples: int, random: np.random.Generator
) -> Iterator[Solution]:
    """Fits to new data from the curve with these `values`, each starting there."""
    if problem.slopes is None:
        yield from (problem.resampled(values, random).solve(values) for _ in range(samples))
        return
    rows = max(_CELLS // len(problem.y), 1)
    for first in range(0, samples, rows):
        ys = problem.imitations(values, random, min(rows, samples - first))
        for y, found, rss, settled in zip(ys, *_gauss_newton(problem, values, ys), strict=True):
            yield Solution(found, rss, True) if settled else replace(problem, y=y).solve(values)


def _gauss_newton(
    problem: Problem, start: FloatArray, ys: FloatArray
) -> tuple[FloatArray, FloatArray, Mask]:
    """Undamped steps, which serve most samples. One that ever goes uphill is not settled."""
    assert problem.slopes
    free, samples = problem.free, replace(problem, y=ys)
    values, last = np.tile(start, (len(ys), 1)), np.full(len(ys), np.inf)
    steady, done = np.ones(len(ys), dtype=bool), np.zeros(len(ys), dtype=bool)
    with np.errstate(all="ignore"):
        for step in range(_STEPS):
            # At first all samples are at the same place, and one row of slopes serves them all.
            fitted, *slopes = problem.slopes(problem.x, values[: None if step else 1].T[..., None])
            errors, scale = samples.misses(fitted), problem.error_scale(fitted)
            slopes = [slopes[i] / scale if np.ndim(scale) else slopes[i] for i in free]
            normal = np.array([[np.vecdot(a, b) for a in slopes] for b in slopes]).T
            pull, rss = (
                np.array([np.vecdot(a, errors) for a in slopes]).T,
                np.vecdot(errors, errors),
            )
            try:
                move = np.linalg.solve(normal, pull[..., None])[..., 0]
            except np.linalg.LinAlgError:
                break
            values[:, free] += move
            gain = np.vecdot(move, pull)
            steady &= rss <= last * (1 + _TOLERANCE)
            last, done = rss, gain <= _TOLERANCE * rss
            if (done | ~steady).all():
                break
    for i in free:
        parameter = problem.parameters[i]
        near, far = map(parameter.from_search, parameter.horizon(start[i]))
        steady &= (near < values[:, i]) & (values[:, i] < far)
    return values, last, steady & done


def bootstrap_estimates(
    problem: Problem, solution: Solution, samples: int, seed: int | None
) -> FloatArray:
    """Estimates from resampled data, one row for each sample that could be fitted."""
    random = np.random.default_rng(seed)
    refits = list(counted(refit_imitations(problem, solution.values, samples, random), samples))
    if unsettled := sum(not refit.converged for refit in refits):
        # Dropping them would hide exactly the samples that widen the interval.
        lost = sum(not np.isfinite(refit.rss) for refit in refits)
        if unsettled > 0.01 * samples or lost:
            warn(
                f"{unsettled} of {samples} bootstrap fits did not converge ({lost} had no value "
                "and were left out), so the limits are rough. Prefer method='profile'."
            )
    return np.array([refit.values for refit in refits if np.isfinite(refit.rss)])


def percentile_limits(
    problem: Problem, solution: Solution, estimates: FloatArray, level: float, widening: FloatArray
) -> FloatArray:
    """Equal-tailed limits of bootstrap estimates; a limit that ran away is infinite."""
    limits = np.quantile(estimates, [(1 - level) / 2, (1 + level) / 2], axis=0).T
    for i in problem.free:
        parameter = problem.parameters[i]
        if widening[i] != 1:
            best, *ends = map(parameter.to_search, [solution.values[i], *limits[i]])
            wider = np.clip(
                best + (np.array(ends) - best) * np.sqrt(widening[i]), *parameter.search_limits
            )
            limits[i] = list(map(parameter.from_search, wider))
        near, far = map(parameter.from_search, parameter.horizon(solution.values[i]))
        limits[i] = np.where(
            [limits[i, 0] <= near, limits[i, 1] >= far], parameter.limits, limits[i]
        )
    return limits
