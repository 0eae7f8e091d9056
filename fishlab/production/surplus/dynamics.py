"""A stock as one number, which grows by its surplus and shrinks by the catch, year by year."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np
from scipy.optimize import brentq

from fishlab._errors import InputError
from fishlab._types import FloatArray
from fishlab.fitting.parameters import Parameter
from fishlab.fitting.problem import Problem, Solution
from fishlab.fitting.search import marquardt

MSY, RATE, INITIAL, Q = range(4)  # the order of the parameters
_STEEP = 50  # from here on, an ordinary search is slow


@dataclass(frozen=True, eq=False)
class Biomass:
    """Schaefer's or Fox's stock under known catches. Called, it gives the catch per effort."""

    catches: tuple[float, ...]
    first_year: int
    fox: bool

    @cached_property
    def years(self) -> FloatArray:
        """Each year with a catch, and the one after the last."""
        return self.first_year + np.arange(len(self.catches) + 1.0)

    @property
    def best_share(self) -> float:
        """The share of the unfished stock that produces most."""
        return 1 / math.e if self.fox else 0.5

    def unfished(self, values: FloatArray) -> float:
        return float(values[MSY] / values[RATE] * (math.e if self.fox else 4))

    def path(self, values: FloatArray) -> FloatArray:
        """The stock at the start of each of `years`; zero once the catches have used it up."""
        unfished, rate = self.unfished(values), float(values[RATE])
        stock, stocks = float(values[INITIAL]) * unfished, [0.0] * (len(self.catches) + 1)
        for i, catch in enumerate((*self.catches, 0.0)):
            if not 0 < stock < math.inf:
                break
            stocks[i], share = stock, stock / unfished
            stock += rate * stock * (-math.log(share) if self.fox else 1 - share) - catch
        return np.array(stocks)

    def __call__(self, year: FloatArray, values: FloatArray) -> FloatArray:
        return values[Q] * np.interp(year, self.years, self.path(values), np.nan, np.nan)


@dataclass(frozen=True, eq=False)
class MeanRate:
    """The mean fitted catch per effort: the data fix it closely, whatever q and the stock are."""

    parameter: Parameter
    stock: Biomass
    rows: np.ndarray

    def replaces(self, fixed: Mapping[str, float]) -> int | None:
        return None if "q" in fixed else Q

    def measure(self, values: FloatArray) -> float:
        return values[Q] * self._mean_stock(values)

    def restore(self, values: FloatArray, index: int) -> float:
        return values[Q] / self._mean_stock(values)

    def _mean_stock(self, values: FloatArray) -> float:
        return np.exp(np.log(self.stock.path(values)[self.rows]).sum() / len(self.rows))


@dataclass(frozen=True, eq=False, kw_only=True)
class BiomassProblem(Problem):
    """The valley of good fits runs beside a cliff, where the catches wipe the stock out."""

    def solve(self, start: FloatArray) -> Solution:
        with np.errstate(all="ignore"):
            values, index = self._prepared(start), self._size
            if index is None:
                return super().solve(values)
            steep = steepness(self, values, index) > _STEEP
            found = along_cliff(self, values, index) if steep else None
            if found and found.converged:
                return found
            found = super().solve(found.values if found else values)
            if steepness(self, found.values, index) > _STEEP:
                further = along_cliff(self, found.values, index)
                if further and further.rss < found.rss * (1 + 1e-9):
                    return further
            return found

    def last_stock(self, values: FloatArray) -> float:
        """The stock in the last year that has an effort."""
        stock = cast(Biomass, self.curve)
        return float(stock.path(values)[int(self.x[-1]) - stock.first_year])

    def with_best_q(self, values: FloatArray) -> FloatArray:
        if Q not in self.free:
            return values
        return np.r_[values[:Q], values[Q] * np.exp(self.residuals(values).mean())]

    def best_sized(self, values: FloatArray, index: int) -> FloatArray:
        """`values`, with the one at `index` scaled to the first stock that fits best.

        The sizes that are tried crowd towards the cliff, where the fit changes fastest.
        """
        stock = cast(Biomass, self.curve)

        def sized(first_stock: float) -> FloatArray:
            scaled = values.copy()
            scaled[index] *= first_stock / (values[INITIAL] * stock.unfished(values))
            return scaled

        low, high = sum(stock.catches) * np.array([1e-4, 10])
        for _ in range(30):
            middle = math.sqrt(low * high)
            low, high = (low, middle) if stock.path(sized(middle))[-1] > 0 else (middle, high)
        tried = [sized(high * (1 + gap)) for gap in np.geomspace(100, 1e-7, 40)]
        with np.errstate(all="ignore"):
            return tried[_least([self.residuals(each).var() for each in tried])]

    @property
    def _size(self) -> int | None:
        """The free parameter by which the stock is made larger or smaller."""
        return next((i for i in self.free if i != Q), None)

    def _prepared(self, start: FloatArray) -> FloatArray:
        values = np.array([self.fixed.get(n, v) for n, v in zip(self.names, start, strict=True)])
        starts = [values]
        # A profile that moves MSY should also try the same first stock in tonnes.
        for index, power in (RATE, 1), (INITIAL, -1):
            if index in self.free and values[MSY] != start[MSY]:
                starts.append(values.copy())
                starts[-1][index] *= (values[MSY] / start[MSY]) ** power
        starts = [self.with_best_q(self._surviving(each)) for each in starts]
        return starts[_least([np.sum(self.residuals(each) ** 2) for each in starts])]

    def _surviving(self, values: FloatArray) -> FloatArray:
        """The stock, enlarged until it can give the catches."""
        larger, upper = np.ones(4), np.array([parameter.upper for parameter in self.parameters])
        if self._size is not None:
            larger[self._size] = 0.98 if self._size == RATE else 1.02
        for step in range(40):
            values = np.minimum(values * larger**step, upper)
            if self.last_stock(values) > 0:
                break
        return values


def _least(misfits: list[float]) -> int:
    return int(np.where(np.isnan(misfits), np.inf, misfits).argmin())


def steepness(problem: BiomassProblem, values: FloatArray, index: int) -> float:
    """How many times faster the last stock changes than the parameter at `index`."""
    moved = values.copy()
    moved[index] *= 1 + 1e-9
    last = problem.last_stock(values)
    return abs(problem.last_stock(moved) / last - 1) * 1e9 if last > 0 else 0.0


def along_cliff(problem: BiomassProblem, start: FloatArray, index: int) -> Solution | None:
    """The nearest minimum, with the last stock searched for in place of the parameter at `index`.

    After long overfishing, the last stock depends on the sixth digit of the parameters, and an
    ordinary search crawls.
    """
    others = [i for i in problem.free if i != index and problem.names[i] != "q"]
    parameters, solved = [problem.parameters[i] for i in others], problem.parameters[index]

    def expand(z: FloatArray) -> FloatArray:
        values, wanted = start.copy(), np.exp(z[0])
        values[others] = [p.from_search(w) for p, w in zip(parameters, z[1:], strict=True)]

        def excess(value: float) -> float:
            values[index] = value
            return problem.last_stock(values) - wanted

        for factor in 1.02, 1.5, 20:
            low, high = start[index] / factor, min(start[index] * factor, solved.upper)
            if excess(low) * excess(high) < 0:
                values[index] = brentq(excess, low, high, xtol=1e-300, disp=False)
                return problem.with_best_q(values)
        return values * np.nan

    z = [np.log(problem.last_stock(start))]
    z += [p.to_search(value) for p, value in zip(parameters, start[others], strict=True)]
    lower, upper = np.array([(-np.inf, np.inf), *(p.search_limits for p in parameters)]).T
    try:
        search = marquardt(
            lambda z: problem.residuals(expand(z)),
            z,
            lower=lower,
            upper=upper,
            max_steps=40,
            tolerance=1e-10,
        )
    except InputError:  # no other value of that parameter gives this last stock
        return None
    return Solution(expand(search.x), search.rss, search.converged)
