"""Mortality and growth estimated from size compositions, and what follows from them."""

from collections.abc import Callable
from dataclasses import field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from fishlab._errors import InputError, warn
from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.composition.size_rates import model
from fishlab.composition.size_rates.model import Conditions
from fishlab.fitting.axes import axes_or_new
from fishlab.fitting.results import Result, Summary, p_value, significant, with_error
from fishlab.fitting.search import differences
from fishlab.tables.checks import as_array, as_count, as_level, as_number, one_of


class SizeRates(Result):
    """`params` are the rates, per `unit` of time, by kind and group.

    `adjusted` are the counts nearest to the `observed` ones that obey those rates. `rss` is the
    distance between them, Fukuda's S, with `df` degrees of freedom and its `pvalue`.
    """

    params: pd.Series
    rss: float
    df: int
    pvalue: float
    observed: pd.DataFrame
    adjusted: pd.DataFrame
    unit: str
    converged: bool
    _conditions: Conditions = field(repr=False)
    _joint_covariance: FloatArray = field(repr=False)

    @property
    def mortality(self) -> pd.Series:
        """The instantaneous rate of death, for each group."""
        return self.params["mortality"].rename("mortality")

    @property
    def growth(self) -> pd.Series:
        """The rate of passing to the next class, for each group. 1 / growth is the time taken."""
        return self.params["growth"].rename("growth")

    @property
    def covariance(self) -> pd.DataFrame:
        count, names = len(self.params), self.params.index
        return pd.DataFrame(self._joint_covariance[:count, :count], names, names, copy=True)

    @property
    def se(self) -> pd.Series:
        return pd.Series(np.sqrt(np.diag(self.covariance)), self.params.index, name="se")

    @property
    def residuals(self) -> pd.DataFrame:
        """Eq. 1 at the observed counts: animals too many in each class, at each period's end."""
        misses = self._conditions.matrix(self.params.to_numpy()) @ self._conditions.counts.ravel()
        table = self.observed.iloc[1:, 1:]
        return pd.DataFrame(misses.reshape(table.shape), table.index, table.columns)

    def confint(self, *, level: float = 0.95) -> pd.DataFrame:
        """Wald's limits for the rates; with Student's t if the scatter had to be estimated."""
        tail = (1 + as_level(level)) / 2
        known = self.df == 0 or not np.isnan(self.pvalue)
        reach = self.se * (special.ndtri(tail) if known else special.stdtrit(self.df, tail))
        return pd.DataFrame({"lower": self.params - reach, "upper": self.params + reach})

    def rss_at(self, mortality: ArrayLike, growth: ArrayLike) -> float:
        """S at other rates: one number for all groups, or one for each."""
        return float(np.sum(self._conditions.adjust(self._rates(mortality, growth)).misfits ** 2))

    def cycles(self, mortality: ArrayLike, growth: ArrayLike, count: int = 4) -> pd.DataFrame:
        """The paper's own iteration from guessed rates, as in its Table 2.

        Every cycle takes its slopes at the observed counts, so it does not end at the least S.
        """
        rates, rows = self._rates(mortality, growth), []
        for _ in range(as_count(count, "count", minimum=1)):
            rates, se, rss = self._conditions.cycle(rates)
            rows.append([*rates, *se, rss])
        columns = [*self._names, *(f"se {name}" for name in self._names), "rss"]
        return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="cycle"), columns)

    def forecast(
        self, time: float, *, recruitment: float = 0, method: str = "exact"
    ) -> pd.DataFrame:
        """The `number` in each class, and its `se`, at `time` after the last survey.

        The last period's rates go on, and `recruitment` animals enter the first class in each
        unit of time. `method="fukuda"` takes one trapezoid step, and empties the first class.
        """
        time = as_number(time, "time", "not negative")
        inflow = as_number(recruitment, "recruitment", "not negative")
        exact = one_of(method, ["exact", "fukuda"], "method") == "exact"
        if inflow and not exact:
            raise InputError("Fukuda's forecast empties the first class. Leave out recruitment.")
        if exact:
            return self._carried(-1, partial(model.forward, time=time, inflow=inflow))
        return self._carried(-1, partial(model.trapezoid_step, time=time))

    def backcast(self, time: float) -> pd.DataFrame:
        """The `number` in each class, and its `se`, at `time` before the first survey.

        It is rough: the first period's rates are taken to have held, and all animals to grow alike.
        """
        time = as_number(time, "time", "not negative")
        self._first_rates()
        return self._carried(0, partial(model.backward, time=time))

    def past_recruitment(self) -> pd.DataFrame:
        """When each class of the first survey entered the smallest class, and in what `number`.

        That was between `earliest` and `latest`, in units of time before the survey. It is as
        rough as `backcast`, and takes a pooled class to be as long to cross as its neighbour.
        """
        ages = model.crossings(*self._first_rates())[0]
        table = self._carried(0, model.at_entry).assign(earliest=ages[1:], latest=ages[:-1])
        return table[["earliest", "latest", "number", "se"]]

    def recruitment(self) -> pd.DataFrame:
        """The `number` that entered the first class in the period before each survey, and its `se`.

        It is what eq. 1 leaves unexplained in that class, so it may come out negative.
        """
        conditions = self._conditions

        def entered(rates: FloatArray, counts: FloatArray) -> FloatArray:
            leaving = rates[conditions.mortality_of[:, 0]] + rates[conditions.growth_of[:, 0]]
            first = counts[:, 0]
            return np.diff(first) + leaving * conditions.half_steps * (first[:-1] + first[1:])

        table = self._with_errors(entered, self.observed.index[1:])
        if (table["number"] < -2 * table["se"]).any():
            warn(
                "Recruitment is clearly negative: the first class emptied faster than its rates "
                "allow. Its animals die or grow out sooner than those that share its group."
            )
        return table

    def to_frame(self) -> pd.DataFrame:
        """A row for each rate."""
        return pd.DataFrame({"estimate": self.params, "se": self.se})

    def plot(self, ax: Axes | None = None) -> Axes:
        """Observed counts with two standard errors, and the adjusted counts as lines."""
        ax = axes_or_new(ax)
        places = np.arange(self.observed.shape[1])
        sds = np.sqrt(np.diagonal(self._conditions.dispersions, axis1=1, axis2=2))
        for i, date in enumerate(self.observed.index.astype(str)):
            (line,) = ax.plot(places, self.adjusted.iloc[i], label=date)
            bars = None if self.notes else 2 * sds[i]  # fallback weights are not errors
            ax.errorbar(places, self.observed.iloc[i], bars, fmt="o", color=line.get_color(), lw=1)
        ax.set_xticks(places, self.observed.columns.astype(str))
        ax.set(xlabel="Size class", ylabel="Number", title="Observed (dots) and adjusted (lines)")
        ax.legend()
        return ax

    @property
    def _names(self) -> list[str]:
        return [
            kind if len(self.params[kind]) == 1 else f"{kind} {group}"
            for kind, group in self.params.index
        ]

    def _rates(self, mortality: ArrayLike, growth: ArrayLike) -> FloatArray:
        parts = []
        for name, given in {"mortality": mortality, "growth": growth}.items():
            values = as_array(given, name).ravel()
            groups = sum(kind == name for kind, _ in self.params.index)
            if len(values) not in (1, groups):
                raise InputError(f"{name} has {len(values)} values, but there are {groups} groups.")
            parts.append(np.broadcast_to(values, groups))
        return np.concatenate(parts)

    def _first_rates(self) -> tuple[FloatArray, FloatArray]:
        mortality, growth = self._conditions.class_rates(self.params.to_numpy(), 0)
        if (growth[self._conditions.growth_of[0] >= 0] <= 0).any():
            raise InputError("A growth rate is not above zero, so the past cannot be traced.")
        return mortality, growth

    def _carried(self, date: int, move: Callable[..., Any]) -> pd.DataFrame:
        def moved(rates: FloatArray, counts: FloatArray) -> FloatArray:
            return move(counts[date], *self._conditions.class_rates(rates, date))

        table = self._with_errors(moved, self.observed.columns)
        if (table["number"] < -1e-9 * table["number"].abs().max()).any():
            warn("Some numbers are negative. Check the rates, or take a shorter step.")
        return table

    def _with_errors(self, function: Callable[..., FloatArray], index: pd.Index) -> pd.DataFrame:
        """A function of the rates and the adjusted counts, with its errors by the delta method."""
        count, counts = len(self.params), self.adjusted.to_numpy()
        best = np.r_[self.params, counts.ravel()]
        scale = np.repeat(
            [1 / self._conditions.half_steps.mean(), counts.max()], [count, counts.size]
        )

        def of_all(x: FloatArray) -> FloatArray:
            values = x * scale
            return function(values[:count], values[count:].reshape(counts.shape))

        numbers = function(best[:count], counts)
        slopes = differences(of_all, best / scale, numbers) / scale
        variances = np.sum(slopes @ self._joint_covariance * slopes, axis=1)
        return pd.DataFrame({"number": numbers, "se": np.sqrt(np.maximum(variances, 0))}, index)

    def _summary(self) -> Summary:
        rows = [["", "estimate", "standard error"]]
        for name, rate, se in zip(self._names, self.params, self.se, strict=True):
            rows.append([name, with_error(rate, se), significant(se, 3)])
        fit = f"S = {significant(self.rss)} with {self.df} degree{'s' * (self.df != 1)} of freedom"
        if not np.isnan(self.pvalue):
            fit += f", {p_value(self.pvalue)}"
        return Summary(f"Rates per {self.unit}", rows, [fit])
