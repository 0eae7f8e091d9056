"""The ogive: how the share of fish that are mature, or that a gear keeps, rises with size."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import optimize, special

from fishlab._errors import InputError
from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.fitting.axes import axes_or_new, literal
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.curves import axis_label
from fishlab.fitting.fit import Fit
from fishlab.fitting.intervals import GoodnessOfFit
from fishlab.fitting.parameters import Parameter
from fishlab.fitting.problem import Problem, Solution
from fishlab.fitting.results import Summary
from fishlab.tables import screening
from fishlab.tables.checks import as_column, check_paired, refuse
from fishlab.tables.shapes.outcomes import read_outcomes

_LOGIT_95 = np.log(19)


class Ogive(Fit):
    """Made by `fit_ogive`. `rss` is the binomial deviance, and `predict` gives the share."""

    _problem: "_Binomial"

    def goodness_of_fit(self) -> GoodnessOfFit:
        """Pearson's test, with neighbouring sizes joined until both outcomes expect five fish."""
        if (test := self._pooled_test()) is None:
            raise InputError("Too few fish lie on the rising part of the curve to test its shape.")
        return test

    def plot(
        self, ax: Axes | None = None, *, xlabel: str | None = None, ylabel: str | None = None
    ) -> Axes:
        """Draw the share in each size class, and the curve."""
        ax, problem = axes_or_new(ax), self._problem
        grid = np.linspace(problem.x.min(), problem.x.max(), 400)
        ax.plot(grid, self.predict(grid), label="fitted curve")
        ax.plot(*self._points(), "ko", label="share in a size class")
        ax.plot(self.params["l50"], 0.5, "D", color="C1", label="L50")
        ax.set(xlabel=xlabel or literal(problem.x_label), ylabel=ylabel or problem.y_label)
        ax.legend()
        return ax

    def _points(self) -> tuple[FloatArray, FloatArray]:
        x, y, total = self._problem.x, self._problem.y, self._problem.total
        classes = np.unique(np.round((x - x.min()) / np.ptp(x) * 24), return_inverse=True)[1]
        fish = np.bincount(classes, total)
        return np.bincount(classes, total * x) / fish, np.bincount(classes, total * y) / fish

    def _pooled_test(self) -> GoodnessOfFit | None:
        problem = self._problem
        counts = problem.total * np.array(
            [problem.y, self.predict(problem.x), np.ones_like(problem.y)]
        )
        groups = [np.zeros(3)]
        for row in pd.DataFrame(counts.T).groupby(problem.x).sum().to_numpy():
            groups[-1] += row
            if min(groups[-1][1], groups[-1][2] - groups[-1][1]) >= 5:
                groups.append(np.zeros(3))
        if len(groups) < 4:
            return None
        seen, due, fish = np.array([*groups[:-2], groups[-2] + groups[-1]]).T
        statistic, freedom = float(np.sum((seen - due) ** 2 / (due - due**2 / fish))), len(due) - 2
        return GoodnessOfFit(statistic, freedom, float(special.chdtrc(freedom, statistic)))

    def _summary(self) -> Summary:
        note = f"{self._problem.total.sum():,.0f} fish; AIC {self.aic:.1f}"
        return replace(super()._summary(), notes=[note])


@takes_columns("size", "outcome", "total")
def fit_ogive(
    size: ArrayLike, outcome: ArrayLike, *, total: ArrayLike | None = None, immature: Any = None
) -> Ogive:
    """Fit `l50` and `l95`, the sizes or ages at which 50% and 95% are mature, or kept by a gear.

    For single fish, `outcome` is 1 or 0, True or False, or yes or no. If it holds stages, list the
    `immature` ones. For classes, `outcome` is a count out of `total`: in a covered codend, the fish
    in the codend, out of those in codend and cover together. The curve is logistic, and the
    likelihood binomial. Checked against R's `glm`.

    >>> fit_ogive([10, 20, 30], [1, 10, 19], total=[20, 20, 20]).params.round(3).to_dict()
    {'l50': 20.0, 'l95': 30.0}
    """
    sizes, notes = as_column(size, "size", "not negative"), list[str]()
    check_paired(size=size, outcome=outcome, total=total)
    if total is None:
        if np.ndim(outcome) == 0:
            as_column(outcome, "outcome")
        (found, notes), fish = read_outcomes(outcome, "outcome", immature), np.ones(len(sizes))
    else:
        found = as_column(outcome, "outcome", "not negative")
        fish = as_column(
            np.full(len(sizes), total) if np.ndim(total) == 0 else total, "total", "not negative"
        )
        remedy = "total must count all the fish of the class, with those in outcome."
        refuse(found > fish, outcome, "outcome", "({value}) is more than total", remedy)
        remedy = "Give numbers of fish, not shares or raised numbers."
        refuse(found % 1 != 0, outcome, "outcome", "is not a whole number ({value})", remedy)
    if unknown := int(np.isnan(found).sum()):
        notes.append(f"Left out {unknown} fish whose outcome is unknown.")
    used = (fish > 0) & ~np.isnan(found)
    x, shares, fish = sizes[used], found[used] / fish[used], fish[used]
    if not (shares.any() and (shares < 1).any()):
        raise InputError("An ogive needs fish of both outcomes. Sample smaller or larger fish too.")
    if not np.ptp(x):
        raise InputError("An ogive needs fish of two sizes or more.")
    if np.average(x, weights=fish * shares) <= np.average(x, weights=fish):
        raise InputError(
            "The share does not rise with size. outcome must mark the mature fish, or those kept."
        )
    problem = _Binomial(
        title="Logistic ogive",
        parameters=tuple(Parameter(name, np.ptp(x), centre=x.mean()) for name in ("l50", "l95")),
        curve=_logistic,
        x=x,
        y=shares,
        total=fish,
        x_label=axis_label(size, "Size"),
        y_label="Proportion",
    )
    fit = Ogive(problem, problem.solve(x[:2]))._noted(notes, unknown)
    ages = "age" in problem.x_label.lower() or (x.min() < 3 and not (x % 1).any())
    return fit._warned([*(() if ages else screening.odd_lengths(x)), *_doubts(fit)])


def _logistic(size: FloatArray, values: FloatArray) -> FloatArray:
    return special.expit(_LOGIT_95 * (size - values[0]) / (values[1] - values[0]))


@dataclass(frozen=True, eq=False, kw_only=True)
class _Binomial(Problem):
    """`y` is the share of `total` fish. The squared residuals add up to the deviance."""

    total: FloatArray

    @property
    def weighted(self) -> bool:
        return True

    @property
    def known_variance(self) -> bool:
        return True

    def misses(self, fitted: FloatArray) -> FloatArray:
        share = np.clip(fitted, 1e-300, 1 - 1e-16)
        gap = special.rel_entr(self.y, share) + special.rel_entr(1 - self.y, 1 - share)
        return np.sign(self.y - share) * np.sqrt(2 * self.total * np.maximum(gap, 0))

    def solve(self, start: FloatArray) -> Solution:
        """The logit is a line through `centre`, whose height and slope have one best value."""
        centre, height = self.x.mean(), None
        for name, value in self.fixed.items():
            centre, height = value, 0 if name == "l50" else _LOGIT_95
        along = (self.x - centre) / np.ptp(self.x)

        def cost(line: FloatArray) -> tuple[float, FloatArray]:
            logit = line[0] + line[1] * along
            excess = self.total * (special.expit(logit) - self.y)
            deviance = self.total @ (np.logaddexp(0, logit) - self.y * logit)
            return deviance, np.array([excess.sum(), excess @ along])

        bounds, options = [(height, height), (1e-6, 1e4)], {"ftol": 1e-15, "gtol": 1e-9}
        line = optimize.minimize(cost, [height or 0, 4], jac=True, bounds=bounds, options=options).x
        values = centre + (np.array([0, _LOGIT_95]) - line[0]) / line[1] * np.ptp(self.x)
        return Solution(values, float(np.sum(self.residuals(values) ** 2)), True)

    def jacobian(self, values: FloatArray) -> FloatArray:
        """Slopes of the expected counts, in standard deviations: Fisher's information."""
        share, (l50, l95) = _logistic(self.x, values), values
        reach = np.sqrt(self.total * share * (1 - share)) * _LOGIT_95 / (l95 - l50) ** 2
        return np.column_stack([reach * (l95 - self.x), reach * (self.x - l50)])[:, self.free]

    def aic(self, solution: Solution) -> float:
        found, rest = self.total * self.y, self.total * (1 - self.y)
        ways = -np.log1p(self.total) - special.betaln(found + 1, rest + 1)
        perfect = ways + special.xlogy(found, self.y) + special.xlogy(rest, 1 - self.y)
        return solution.rss - 2 * float(perfect.sum()) + 2 * self.dimensions

    def resampled(self, values: FloatArray, random: np.random.Generator) -> Self:
        drawn = random.binomial(self.total.astype(int), _logistic(self.x, values))
        return replace(self, y=drawn / self.total)


def _doubts(fit: Ogive) -> Iterator[str]:
    x, shares, l50 = fit._problem.x, fit._problem.y, fit.params["l50"]
    if (last := x[shares < 1].max()) <= (first := x[shares > 0].min()):
        yield (
            f"The two outcomes do not overlap in size: the change comes between {last:g} and "
            f"{first:g}. So l95 and the standard errors mean nothing. Sample more fish near there."
        )
    elif not x.min() <= l50 <= x.max():
        yield (
            f"l50 ({l50:.3g}) lies outside the sizes sampled, {x.min():g} to {x.max():g}, so it "
            "comes from the formula and not from the fish."
        )
    elif (test := fit._pooled_test()) and test.pvalue < 0.01:
        yield (
            f"The shares lie further from the curve than chance explains (P = {test.pvalue:.2g}), "
            "so the limits are too narrow. Sexes, seasons or hauls may differ, or resting adults "
            "may have been staged as immature. Look at .plot()."
        )
