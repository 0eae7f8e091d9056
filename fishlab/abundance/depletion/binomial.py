"""Removal as a chain of binomial draws: Akamine's two objectives, and their exact minimum."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np
from scipy import optimize, special

from fishlab._types import FloatArray
from fishlab.fitting.parameters import Parameter
from fishlab.fitting.problem import Problem, Solution

_ALMOST_ALL = 1 - 1e-12  # a period that surely takes every fish would have no variance


def removal_parameters(
    catch: FloatArray, effort: FloatArray, highest_q: float = np.inf
) -> tuple[Parameter, Parameter]:
    """There were at least as many fish as were caught."""
    total = float(catch.sum())
    return (
        Parameter("n0", total, positive=True, lower=total),
        Parameter("q", 1 / float(effort.sum()), positive=True, upper=highest_q),
    )


def before(amounts: FloatArray) -> FloatArray:
    """The running total at the start of each period."""
    return np.concatenate([[0], np.cumsum(amounts[:-1])])


def _ratio(top: FloatArray, bottom: FloatArray) -> FloatArray:
    """Once no fish are left, a period holds no information: 0/0 counts as 0."""
    return np.divide(top, bottom, out=np.zeros(np.shape(top)), where=top != 0)


@dataclass(frozen=True, eq=False, kw_only=True)
class BinomialRemoval(Problem):
    """Akamine (2009), eq. 4.31. `x` is the catch so far, and `y` the catch per unit of effort."""

    catch: FloatArray
    effort: FloatArray
    overdispersed: bool = False

    @property
    def weighted(self) -> bool:
        return True

    @property
    def known_variance(self) -> bool:
        return not self.overdispersed

    def residuals(self, values: FloatArray) -> FloatArray:
        left, share = self._left(values[0]), self._share(values[1])
        return _ratio(self.catch - left * share, np.sqrt(left * share * (1 - share)))

    def slope_by_n0(self, n0: float, q: float) -> float:
        taken, share = _ratio(self.catch, self._left(n0)), self._share(q)
        return float((share - taken) @ ((share + taken) / (share * (1 - share))))

    def slope_by_q(self, n0: float, q: float) -> float:
        left, share = self._left(n0), self._share(q)
        taken = _ratio(self.catch, left)
        return float(self.effort * left @ (((1 - taken) / (1 - share)) ** 2 - (taken / share) ** 2))

    def solve(self, start: FloatArray) -> Solution:
        """The lowest minimum. Either objective is convex in each parameter, so roots find it."""
        if not self.catch.any():
            return Solution(start, np.inf, False)
        with np.errstate(all="ignore"):
            sizes = [self.fixed["n0"]] if "n0" in self.fixed else self._candidates(start[0])
            points = [np.array([n0, self._best_q(n0)]) for n0 in sizes]
            scores = np.array([np.sum(self.residuals(point) ** 2) for point in points])
        scores[np.isnan(scores)] = np.inf
        best = int(scores.argmin())
        return Solution(points[best], float(scores[best]), bool(np.isfinite(scores[best])))

    def jacobian(self, values: FloatArray) -> FloatArray:
        """Slopes of the expected catches, in standard deviations: Fisher's information."""
        left, share = self._left(values[0]), self._share(values[1])
        sd = np.sqrt(np.maximum(left, 1) * share * (1 - share))
        return -np.column_stack([share / sd, left * self.effort / sd])[:, self.free]

    def aic(self, solution: Solution) -> float:
        left, share = self._left(solution.values[0]), self._share(solution.values[1])
        spared = left - self.catch
        ways = -np.log1p(left) - special.betaln(self.catch + 1, spared + 1)
        chances = special.xlogy(self.catch, share) + special.xlog1py(spared, -share)
        return -2 * float(np.sum(ways + chances)) + 2 * self.dimensions

    def same_data(self, other: Problem) -> bool:
        alike = type(other) is type(self) and other.known_variance == self.known_variance
        return alike and super().same_data(other)

    def resampled(self, values: FloatArray, random: np.random.Generator) -> Self:
        """The whole experiment again, with as much extra scatter as was seen, if allowed for."""
        spread = 1.0
        if self.overdispersed:
            spread = np.sqrt(np.sum(self.residuals(values) ** 2) / self.degrees_of_freedom)
        left, catch = int(values[0] if "n0" in self.fixed else round(values[0])), []
        for share in self._share(values[1]):
            miss = random.binomial(left, share) - left * share
            catch.append(min(max(round(left * share + spread * miss), 0), left))
            left -= catch[-1]
        new = np.array(catch, dtype=float)
        parameters = removal_parameters(new, self.effort, self.parameters[1].upper)
        return replace(self, catch=new, x=before(new), y=new / self.effort, parameters=parameters)

    @cached_property
    def _total(self) -> float:
        return float(self.catch.sum())

    @cached_property
    def _yet_to_catch(self) -> FloatArray:
        return np.cumsum(self.catch[::-1])[::-1]

    def _left(self, n0: float) -> FloatArray:
        return max(n0 - self._total, 0) + self._yet_to_catch  # rounding cannot make it negative

    def _share(self, q: float) -> FloatArray:
        return np.minimum(q * self.effort, _ALMOST_ALL)

    def _best_q(self, n0: float) -> float:
        if "q" in self.fixed:
            return self.fixed["q"]
        # Well above the highest rate seen, and well below the mean rate, the slope's sign is sure.
        highest = min(np.max(_ratio(self.y, self._left(n0))) * 2, self.parameters[1].upper)
        lowest = self._total / n0 / self.effort.sum() / 4
        return _zero_of(lambda q: self.slope_by_q(n0, q), lowest, highest)

    def _candidates(self, guess: float) -> list[float]:
        """Both ends of the range of n0, and every minimum of its profile between them."""
        size = self.parameters[0]
        farthest = size.from_search(size.search_limits[1])
        if "q" in self.fixed:
            farthest = max(farthest, 10 * self.y.max() / self.fixed["q"])
            return [
                _zero_of(lambda n0: self.slope_by_n0(n0, self.fixed["q"]), size.lower, farthest)
            ]

        def slope(n0: float) -> float:
            return self.slope_by_n0(n0, self._best_q(n0))

        grid = self._total * np.array([1, 1.01, 1.1, 1.5, 3, 10, 100, 1e4])
        grid = np.unique([*grid, np.clip(guess, grid[0], grid[-1])])
        slopes = {n0: slope(n0) for n0 in grid}
        valleys = [(a, b) for a, b in pairwise(grid) if slopes[a] < 0 <= slopes[b]]
        return [self._total, *(_zero_of(slope, a, b) for a, b in valleys), farthest]


@dataclass(frozen=True, eq=False, kw_only=True)
class MultinomialRemoval(BinomialRemoval):
    """Akamine (2009), eq. 4.32. The last residual is that of the fish never caught."""

    def residuals(self, values: FloatArray) -> FloatArray:
        seen, expected = self._fates(*values)
        return _ratio(seen - expected, np.sqrt(expected))

    def slope_by_n0(self, n0: float, q: float) -> float:
        seen, expected = self._fates(n0, q)
        excess = _ratio(seen - expected, expected)
        return float(2 * excess[-1] - excess @ (seen + expected) / n0)

    def slope_by_q(self, n0: float, q: float) -> float:
        seen, expected = self._fates(n0, q)
        escape = np.cumsum(self.effort / (1 - self._share(q)))
        log_slopes = np.concatenate([[1 / q], 1 / q - escape[:-1], -escape[-1:]])
        return float((expected - _ratio(seen**2, expected)) @ log_slopes)

    def _fates(self, n0: float, q: float) -> tuple[FloatArray, FloatArray]:
        """Fish by the period of their capture, and those left: as seen, and as expected."""
        share = self._share(q)
        alive = np.cumprod(np.concatenate([[n0], 1 - share]))
        expected = np.maximum(alive * np.append(share, 1), 1e-200)
        return np.append(self.catch, max(n0 - self._total, 0)), expected


def _zero_of(slope: Callable[[float], float], lowest: float, highest: float) -> float:
    """Where a rising `slope` passes zero, or else the end of the range that is nearer to that."""
    if slope(highest) <= 0:
        return highest
    if slope(lowest) >= 0:
        return lowest
    return optimize.brentq(slope, lowest, highest, xtol=lowest * 1e-13, maxiter=500)
