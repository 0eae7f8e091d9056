"""A least-squares problem: data, a curve and its parameters. Every Fit is made from one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from fishlab._errors import InputError
from fishlab._types import FloatArray
from fishlab.fitting.parameters import Parameter, StandIn
from fishlab.fitting.search import Search, differences, marquardt
from fishlab.tables.checks import Sign

Curve = Callable[[FloatArray, FloatArray], FloatArray]
# The curve, and then its derivative by each parameter. Values of shape (n, 1) give n of each.
CurveSlopes = Callable[[FloatArray, FloatArray], Sequence[FloatArray]]


@dataclass(frozen=True, eq=False)
class Solution:
    """The best values of all parameters, and the search that found the free ones."""

    values: FloatArray
    rss: float
    converged: bool
    path: Callable[[], list[tuple[float, ...]]] | None = None  # rows of rss, damping, values


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """Fit `curve(x, values)` to `y`: with weights if `sd` is known, in logarithms on request."""

    title: str
    parameters: tuple[Parameter, ...]
    curve: Curve
    slopes: CurveSlopes | None = None  # optional, for speed; not with a stand-in
    x: FloatArray
    y: FloatArray
    sd: FloatArray | None = None
    log_errors: bool = False
    fixed: Mapping[str, float] = field(default_factory=dict)
    starts: tuple[FloatArray, ...] = ()  # the model's own, for when a profile loses its way
    stand_in: StandIn | None = None
    x_label: str = "x"
    y_label: str = "y"
    x_sign: Sign = "any"
    hard_limits: bool = False  # no interval, not even Wald's, may leave a parameter's range
    scatter_remedy: str | None = None  # for a model whose function takes no `sd`

    @cached_property
    def names(self) -> list[str]:
        return [parameter.name for parameter in self.parameters]

    @cached_property
    def free(self) -> list[int]:
        return [i for i, name in enumerate(self.names) if name not in self.fixed]

    @property
    def dimensions(self) -> int:
        """How many parameters can move independently."""
        return len(self.free)

    @property
    def degrees_of_freedom(self) -> int:
        return len(self.y) - self.dimensions

    @property
    def weighted(self) -> bool:
        """Whether each residual is divided by a standard deviation."""
        return self.sd is not None

    @property
    def known_variance(self) -> bool:
        """If so, limits and tests use χ²; otherwise the scatter is estimated, and they use F."""
        return self.sd is not None

    @property
    def error_bars(self) -> FloatArray | None:
        return self.sd

    @property
    def weights(self) -> FloatArray:
        """Weights on the scale of `y` that match the errors; for lognormal ones, roughly."""
        spread = self.y if self.log_errors else self.sd
        return np.ones(len(self.y)) if spread is None else spread**-2.0

    def residuals(self, values: FloatArray) -> FloatArray:
        """Observed less fitted, on the scale on which they are squared and summed."""
        return self.misses(self.curve(self.x, values))

    def misses(self, fitted: FloatArray) -> FloatArray:
        errors = np.log(self.y / fitted) if self.log_errors else self.y - fitted
        return errors if self.sd is None else errors / self.sd

    def error_scale(self, fitted: FloatArray) -> FloatArray | float:
        """How far the curve must move to change a residual by 1."""
        return (fitted if self.log_errors else 1.0) * (1.0 if self.sd is None else self.sd)

    def is_exact(self, rss: float) -> bool:
        """Whether `rss` is no more than rounding error."""
        size = np.ones(len(self.y)) if self.log_errors else self.y
        size = size if self.sd is None else size / self.sd
        return rss <= 1e-20 * float(np.vdot(size, size))

    def aic(self, solution: Solution) -> float:
        rows, rss = len(self.y), solution.rss
        if self.sd is not None:
            return rss + float(np.log(2 * np.pi * self.sd**2).sum()) + 2 * self.dimensions
        if rss == 0:
            return -np.inf
        return rows * (float(np.log(2 * np.pi * rss / rows)) + 1) + 2 * (self.dimensions + 1)

    def settings(self) -> dict[str, Any]:
        """The arguments that make this a plain Problem, from which to build another kind."""
        return {field.name: getattr(self, field.name) for field in fields(Problem)}

    def holding(self, **fixed: float) -> Self:
        return replace(self, fixed={**self.fixed, **fixed})

    def solve(self, start: FloatArray) -> Solution:
        """The nearest minimum. A start outside the model's domain gives an infinite `rss`."""
        held = np.array([self.fixed.get(n, v) for n, v in zip(self.names, start, strict=True)])
        with np.errstate(all="ignore"):
            z, expand = self._search_space(held, start)
            lower, upper = np.reshape([p.search_limits for _, p in expand.free], (-1, 2)).T
            z = z.clip(lower, upper)
            rss = float((self.residuals(expand(z)) ** 2).sum())
        if not (np.isfinite(rss) and np.isfinite(z).all()):
            return Solution(held, np.inf, False)
        if not self.free:
            return Solution(held, rss, True)

        def jacobian(z: FloatArray) -> FloatArray:
            rates = [p.rate(point) for (_, p), point in zip(expand.free, z, strict=True)]
            return self.jacobian(expand(z)) * rates

        search = marquardt(
            lambda z: self.residuals(expand(z)),
            z,
            jacobian=jacobian if self.slopes else None,
            lower=lower,
            upper=upper,
        )
        with np.errstate(all="ignore"):
            values = expand(search.x)
            if self.stand_in and self.stand_in.parameter.ran_away(self.stand_in.measure(values)):
                return replace(self, stand_in=None).solve(values)  # it can lead no further
        return Solution(values, search.rss, search.converged, partial(search_path, search, expand))

    def solve_from(self, starts: Iterable[FloatArray]) -> Solution:
        """The best minimum from several starts; the earliest wins a tie."""
        solutions = [self.solve(start) for start in starts]
        least = min(solution.rss for solution in solutions)
        if not np.isfinite(least):
            raise InputError(
                "The model has no finite value for these data at the start. "
                f"Give other values in start{', or in fixed' if self.fixed else ''}."
            )
        best = [solution for solution in solutions if solution.rss <= least * (1 + 1e-9)]
        return max(best, key=lambda solution: solution.converged)

    def same_data(self, other: "Problem") -> bool:
        names = ("x", "y", "sd", "log_errors")
        return all(np.array_equal(getattr(self, name), getattr(other, name)) for name in names)

    def jacobian(self, values: FloatArray) -> FloatArray:
        """Derivatives of the residuals by the free parameters."""
        with np.errstate(all="ignore"):
            if self.slopes:
                fitted, *by_parameter = self.slopes(self.x, values)
                return (np.array(by_parameter)[self.free] / -self.error_scale(fitted)).T
            z, expand = self._search_space(values)
            slopes = differences(lambda z: self.residuals(expand(z)), z, self.residuals(values))
            stretch = differences(expand, z, values)[self.free, range(len(z))]
        return slopes / stretch

    def resampled(self, values: FloatArray, random: np.random.Generator) -> Self:
        """The same problem with new data, as the fitted model might have given them."""
        return replace(self, y=self.imitations(values, random, 1)[0])

    def imitations(self, values: FloatArray, random: np.random.Generator, count: int) -> FloatArray:
        """Rows of new `y` around the fitted curve: from `sd` if known, else from the residuals."""
        shape = count, len(self.y)
        if self.sd is not None:
            errors = random.normal(0, self.sd, shape)
        else:
            pool = self.residuals(values)
            # Residuals are smaller than errors, because the curve was drawn through them.
            pool = (pool - pool.mean()) * np.sqrt(len(pool) / self.degrees_of_freedom)
            errors = random.choice(pool, shape)
        fitted = self.curve(self.x, values)
        return fitted * np.exp(errors) if self.log_errors else fitted + errors

    def _search_space(
        self, values: FloatArray, guide: FloatArray | None = None
    ) -> tuple[FloatArray, "_Expander"]:
        """The search's coordinates for `values`; with a `guide`, keeping that curve's stand-in."""
        free, searched = {i: self.parameters[i] for i in self.free}, values.copy()
        index = self.stand_in.replaces(self.fixed) if self.stand_in else None
        expander = _Expander(values, list(free.items()))
        if self.stand_in and index is not None and guide is not None:
            searched[index] = self.stand_in.measure(guide)
            if np.isfinite(self.stand_in.restore(searched, index)):
                free[index] = self.stand_in.parameter
                expander = _Expander(values, list(free.items()), (self.stand_in, index))
            else:
                searched = values
        return np.array([p.to_search(searched[i]) for i, p in free.items()]), expander


@dataclass(frozen=True, eq=False)
class _Expander:
    """Turns a point of the search into values of all parameters."""

    template: FloatArray
    free: Sequence[tuple[int, Parameter]]
    standing_in: tuple[StandIn, int] | None = None

    def __call__(self, z: FloatArray) -> FloatArray:
        values = self.template.copy()
        for (i, parameter), coordinate in zip(self.free, z, strict=True):
            values[i] = parameter.from_search(coordinate)
        if self.standing_in:
            stand_in, index = self.standing_in
            values[index] = stand_in.restore(values, index)
        return values


def search_path(
    search: Search, expand: Callable[[FloatArray], FloatArray]
) -> list[tuple[float, ...]]:
    """The steps of a search, as values of all parameters."""
    with np.errstate(all="ignore"):
        return [(*step[:2], *expand(np.array(step[2:]))) for step in search.steps]
