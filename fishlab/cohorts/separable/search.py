"""Least squares for the multi-cohort model: where to start, the search, and the covariance."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy.special import exprel

from fishlab._types import FloatArray
from fishlab.cohorts.separable.model import Layout, Stock
from fishlab.fitting import intervals
from fishlab.fitting.problem import Problem, Solution, search_path
from fishlab.fitting.search import marquardt


@dataclass(frozen=True, eq=False)
class Catches:
    """The model as a curve over the cells of the table, which are numbered year by year."""

    layout: Layout
    pattern: FloatArray  # natural mortality in each cell, over its mean

    def stock(self, values: FloatArray) -> Stock:
        return Stock(self.layout, values, self.pattern)

    def __call__(self, cells: FloatArray, values: FloatArray) -> FloatArray:
        return self.stock(values).catches.ravel()[cells.astype(int)]


@dataclass(frozen=True, eq=False, kw_only=True)
class SeparableProblem(Problem):
    """`x` lists the cells that hold information, and `y` their catches."""

    curve: Catches
    normalised: bool  # the selectivities add up to 1 (eq. 2.4)

    @property
    def layout(self) -> Layout:
        return self.curve.layout

    @cached_property
    def tied(self) -> np.ndarray:
        """The free selectivities, if they must keep their sum."""
        every = np.arange(self.layout.size)[self.layout.selectivity]
        return np.intersect1d(every, self.free if self.normalised else []).astype(int)

    @property
    def dimensions(self) -> int:
        return len(self.free) - min(len(self.tied), 1)

    def solve(self, start: FloatArray, rough: bool = False) -> Solution:
        """The nearest minimum. A `rough` search only shows which valley it lies in."""
        with np.errstate(all="ignore"):
            space = _Space(self, start)
            rss = float(np.sum(self.residuals(space(space.origin)) ** 2))
            if not (np.isfinite(rss) and np.isfinite(space.origin).all()):
                return Solution(start, np.inf, False)
            if not self.dimensions:
                return Solution(space(space.origin), rss, True)
            search = marquardt(
                lambda z: self.residuals(space(z)),
                space.origin,
                jacobian=lambda z: space.slopes(space(z)),
                lower=space.limits[0],
                upper=space.limits[1],
                damping=1e-4,
                max_steps=60 if rough else 300,
                tolerance=1e-7 if rough else 1e-11,
                normal_equations=True,
            )
            return Solution(
                space(search.x), search.rss, search.converged, partial(search_path, search, space)
            )

    def slopes_at(self, values: FloatArray) -> FloatArray:
        """Of the residuals, in each direction in which the search can move."""
        with np.errstate(all="ignore"):
            return np.nan_to_num(_Space(self, values).slopes(values))

    def covariance(self, solution: Solution) -> FloatArray:
        """As eqs 4.5 to 4.8: found without one selectivity, which is then put back."""
        with np.errstate(all="ignore"):
            space = _Space(self, solution.values)
            triangle = np.linalg.qr(space.slopes(solution.values), mode="r")  # it has the same A'A
            block, lost = intervals.inverse_normal_matrix(np.asarray(triangle))
        carry = space.carry(solution.values)[self.free]
        block = carry @ block @ carry.T * intervals.error_variance(self, solution)
        full = intervals.in_all_parameters(self, block, np.flatnonzero(carry[:, lost].any(axis=1)))
        unseen = np.flatnonzero(np.isnan(solution.values))
        full[unseen, unseen] = np.inf
        return full


class _Space:
    """The search's coordinates: logarithms, which straighten the valley, and M as it is.

    Tied selectivities are searched as ratios to the largest, and then scaled to their sum.
    """

    def __init__(self, problem: SeparableProblem, start: FloatArray) -> None:
        self.problem, self.tied, layout = problem, problem.tied, problem.layout
        pairs = zip(problem.names, start, strict=True)
        self.template = np.array([problem.fixed.get(name, value) for name, value in pairs])
        self.scale = np.array([parameter.scale for parameter in problem.parameters])
        self.moving = np.array(problem.free, dtype=int)
        self.room = 1 - self.template[layout.selectivity].sum() + self.template[self.tied].sum()
        if len(self.tied):
            anchor = self.tied[self.template[self.tied].argmax()]
            self.moving = self.moving[self.moving != anchor]
            self.scale[self.tied] = self.template[anchor]
        self.linear = self.moving == layout.size - 1
        self.limits = np.reshape(
            [problem.parameters[i].search_limits for i in self.moving], (-1, 2)
        ).T.copy()
        self.limits[:, np.isin(self.moving, self.tied)] = [[-14], [14]]
        self.limits[:, self.linear] = np.reshape(problem.parameters[-1].limits, (2, 1))
        given = self.template[self.moving]
        self.origin = np.clip(
            np.where(self.linear, given, np.log(given / self.scale[self.moving])), *self.limits
        )

    def __call__(self, z: FloatArray) -> FloatArray:
        values = self.template.copy()
        values[self.moving] = np.where(self.linear, z, self.scale[self.moving] * np.exp(z))
        if len(self.tied):
            values[self.tied] *= self.room / values[self.tied].sum() if self.room > 0 else np.nan
        return values

    def carry(self, values: FloatArray) -> FloatArray:
        """The slopes of all parameters by the coordinates."""
        matrix = np.zeros((len(values), len(self.moving)))
        matrix[self.moving, range(len(self.moving))] = np.where(self.linear, 1, values[self.moving])
        matrix[self.tied] -= np.outer(values[self.tied] / self.room, matrix[self.tied].sum(axis=0))
        return matrix

    def slopes(self, values: FloatArray) -> FloatArray:
        """The slopes of the residuals by the coordinates."""
        stock, cells = self.problem.curve.stock(values), self.problem.x.astype(int)
        by_values = stock.jacobian().reshape(-1, len(values))[cells]
        slopes = by_values.take(self.moving, axis=1)
        if len(self.tied):
            mean = by_values[:, self.tied] @ (values[self.tied] / self.room)
            slopes[:, np.isin(self.moving, self.tied)] -= mean[:, None]
        slopes *= -np.where(self.linear, 1, values[self.moving])
        if self.problem.log_errors:
            slopes /= stock.catches.ravel()[cells, None]
        return slopes


def backward_start(catch: FloatArray, natural: FloatArray) -> FloatArray:
    """All parameters, from Pope's cohort analysis, repeated until it agrees with its own f and s.

    The last year's effort is taken as that of the years before it, and the last
    age's selectivity as that of the age before.
    """
    layout, catch = Layout(*catch.shape), _filled(catch)
    effort, selectivity = np.full(layout.years, 0.5), np.ones(layout.ages)
    numbers, half = np.empty_like(catch), np.exp(natural / 2)
    for _ in range(8):
        fishing = np.outer(effort, selectivity)
        numbers[:] = catch / (fishing * exprel(-fishing - natural))
        for age in reversed(range(layout.ages - 1)):
            step = half[:-1, age]
            numbers[:-1, age] = (numbers[1:, age + 1] * step + catch[:-1, age]) * step
        if min(catch.shape) == 1:
            break
        logs = np.log(np.log(numbers[:-1, :-1] / numbers[1:, 1:]) - natural[:-1, :-1] + 1e-9)
        effort[:-1], selectivity[:-1] = np.exp(logs.mean(axis=1)), np.exp(logs.mean(axis=0))
        effort, selectivity = effort * selectivity[:-1].max(), selectivity / selectivity[:-1].max()
        effort[:-1] /= np.exp(logs.mean())
        effort[-1], selectivity[-1] = np.median(effort[:-1][-5:]), selectivity[-2]
        effort = np.clip(effort, 0.02, 3)
    total = selectivity.sum()
    parts = numbers[:, 0], numbers[0, 1:], effort * total, selectivity / total, [natural.mean()]
    return np.concatenate(parts)


def tilted(values: FloatArray, layout: Layout, rise: float) -> FloatArray:
    """The same stock, but with effort rising e^`rise`-fold over the years, and selectivity falling.

    Stronger or weaker year classes can hide such a tilt almost entirely, which is why the model
    has other minima in that direction.
    """
    new, rate = values.copy(), rise / max(layout.years, layout.ages)
    effort = values[layout.effort] * np.exp(rate * np.arange(layout.years))
    shares = values[layout.selectivity] * np.exp(-rate * np.arange(layout.ages))
    new[layout.effort], new[layout.selectivity] = effort / effort.max(), shares / shares.sum()
    return new


def adapted(problem: SeparableProblem, start: FloatArray, given: Mapping[str, float]) -> FloatArray:
    """`start` with the `given` and the fixed values put in, and the others scaled to suit them."""
    layout, named = problem.layout, {**given, **problem.fixed}
    known = np.array([named.get(name, np.nan) for name in problem.names])
    values = start.copy()
    for part, sign in ((layout.selectivity, 1), (layout.effort, -1)):
        if (set_ := known[part] > 0).any():
            factor = np.exp(sign * np.log(known[part][set_] / values[part][set_]).mean())
            values[layout.selectivity] *= factor
            values[layout.effort] /= factor
            break
    values[layout.cohorts] = 1
    values = np.where(
        np.isnan(known) | (np.arange(layout.size) < layout.effort.start), values, known
    )
    cohort = layout.cohort_of.ravel()[problem.x.astype(int)]
    caught, per_fish = (
        np.bincount(cohort, x, layout.size) for x in (problem.y, problem.curve(problem.x, values))
    )
    with np.errstate(all="ignore"):
        values[layout.cohorts] = (caught / per_fish)[layout.cohorts]
    values = np.where(np.isnan(known), values, known)
    if problem.normalised:
        total = values[layout.selectivity].sum()
        values[layout.effort] *= total
        values[layout.selectivity] /= total
    return values


def _filled(catch: FloatArray) -> FloatArray:
    """Blanks and zeros become what is usual for their age and year."""
    seen = catch > 0
    logs = np.log(np.where(seen, catch, 1))
    overall = logs[seen].mean()
    by_age = overall + ((logs - overall) * seen).sum(axis=0) / np.maximum(seen.sum(axis=0), 1)
    by_year = ((logs - by_age) * seen).sum(axis=1) / np.maximum(seen.sum(axis=1), 1)
    usual = np.exp(by_year[:, None] + by_age)
    return np.where(seen, catch, np.where(catch == 0, usual / 10, usual))
