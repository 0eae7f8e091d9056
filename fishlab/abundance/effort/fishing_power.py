"""The fishing power of gears, and their effort in the units of one of them."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import optimize, sparse, special

from fishlab._errors import InputError
from fishlab._types import ArrayLike, FloatArray, Mask
from fishlab.abundance.effort.index import read_catch_and_effort
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.results import Result, Summary, significant
from fishlab.tables.checks import as_labels, as_level, check_paired, label_key

Codes = NDArray[np.intp]


class StandardEffort(Result):
    """Each gear's `power` (the `standard` gear has 1), its limits, and its standard `effort`.

    `lower` and `upper` are NaN where there are too few rows to show the scatter. `strata` has the
    `catch`, the standard `effort` and their ratio, `cpue`, for each stratum.
    """

    standard: Hashable
    power: pd.Series
    lower: pd.Series
    upper: pd.Series
    effort: pd.Series
    strata: pd.DataFrame
    level: float
    _columns = ("power", "lower", "upper", "effort")

    @property
    def total(self) -> float:
        """The effort of all gears, in the unit of the standard one."""
        return float(self.effort.sum())

    def _summary(self) -> Summary:
        level, others = f"{100 * self.level:g}%", self.power.index != self.standard
        columns = {"power": self.power.map(lambda x: significant(x, 3))}
        if self.lower[others].notna().any():
            for name, limits in {"lower": self.lower, "upper": self.upper}.items():
                shown = limits.map(lambda x: significant(x, 3))
                columns[f"{name} {level}"] = shown.where(others & limits.notna(), "")
        columns["standard effort"] = self.effort.map(significant)
        table = pd.DataFrame(columns)
        rows = [["", *table.columns], *([str(g), *cells] for g, *cells in table.itertuples())]
        notes = [f"Total standard effort: {significant(self.total)}."]
        if self.lower.isna().any():
            notes.append("An interval needs several rows for each gear.")
        return Summary(f"Fishing power relative to {self.standard}", rows, notes)


@takes_columns("catch", "effort", "gear", "stratum")
def standard_effort(
    catch: ArrayLike,
    effort: ArrayLike,
    gear: ArrayLike,
    *,
    standard: Hashable,
    stratum: ArrayLike | None = None,
    level: float = 0.95,
) -> StandardEffort:
    """Turn the effort of several gears into that of the `standard` gear.

    Rows are trips, or sums of trips. Catches share one unit; each gear may have its own unit of
    effort. A gear's power is its catch per effort over that of the standard gear: Doi (1981),
    appendix 2, eqs. 1 to 3. That is fair only if they met the same fish. Otherwise give each row's
    `stratum` (its ground and period), and gears are compared within strata: the expected catch,
    power × density × effort, is made to match the total of every gear and of every stratum.
    To make one label from two columns, use `ground + " " + month.astype(str)`.

    >>> fleet = standard_effort([4000, 3000], [100, 300], ["trawl", "net"], standard="trawl")
    >>> round(float(fleet.power["net"]), 3), round(fleet.total, 1)
    (0.25, 175.0)
    """
    catches, efforts = read_catch_and_effort(catch, effort)
    level, used = as_level(level), efforts > 0
    gear_labels = as_labels(gear, "gear")
    places = np.full(len(catches), "all") if stratum is None else as_labels(stratum, "stratum")
    check_paired(catch=catch, effort=effort, gear=gear, stratum=stratum)
    gears, names = pd.factorize(gear_labels[used])
    strata, stratum_names = pd.factorize(places[used])
    standard = next(
        (name for name in names if np.all(label_key(name) == label_key(standard))), standard
    )
    if not isinstance(standard, Hashable) or standard not in list(names):
        raise InputError(f"standard cannot be {standard!r}. The gears that fished: {list(names)}.")
    base = list(names).index(standard)
    rows = _Rows(catches[used], efforts[used], gears, strata)
    if (idle := np.bincount(gears, rows.catch) == 0).any():
        raise InputError(
            f"gear {names[idle.argmax()]!r} caught nothing, so it cannot be compared with the "
            "others. Leave that gear out, or add more of its trips."
        )
    if (apart := ~rows.linked_to(base)).any():
        raise InputError(
            f"gear {names[apart.argmax()]!r} cannot be compared with {standard!r}: no stratum in "
            "which both made catches links them, even through a third gear. "
            "Use larger strata. Without that gear, the total effort would be too low."
        )

    power = rows.power(base)
    reach = rows.log_reach(power, base, level)
    converted = power[gears] * rows.effort
    totals = pd.DataFrame(
        {"catch": np.bincount(strata, rows.catch), "effort": np.bincount(strata, converted)},
        index=list(stratum_names),
    )
    doubts = tuple(
        f"The power of {name!r} is uncertain by more than a factor of 2. "
        f"It needs more fishing side by side with {standard!r}."
        for name in names[reach > np.log(2)]
    )
    with np.errstate(over="ignore"):
        limits = power * np.exp(-reach), power * np.exp(reach)
    powers, lower, upper, by_gear = (
        pd.Series(column, list(names)) for column in (power, *limits, np.bincount(gears, converted))
    )
    if pd.api.types.is_numeric_dtype(totals.index):  # years and months, ready to plot
        totals = totals.sort_index()
    totals["cpue"] = totals["catch"] / totals["effort"]
    return StandardEffort(standard, powers, lower, upper, by_gear, totals, level)._warned(doubts)


@dataclass(frozen=True)
class _Rows:
    """A log-linear (quasi-Poisson) model of the catch, with the strata's densities solved out."""

    catch: FloatArray
    effort: FloatArray
    gears: Codes
    strata: Codes

    def table(self, values: FloatArray) -> FloatArray:
        """Sums by stratum (rows) and gear (columns)."""
        return sparse.coo_array((values, (self.strata, self.gears))).toarray()

    def linked_to(self, base: int) -> Mask:
        """A power is finite and above zero only if catches lead to the standard gear, and back."""
        caught_beside = np.sign(self.table(self.catch)).T @ np.sign(self.table(self.effort))
        groups = sparse.csgraph.connected_components(caught_beside, connection="strong")[1]
        return groups == groups[base]

    def power(self, base: int) -> FloatArray:
        catch, effort = self.table(self.catch / self.catch.sum()), self.table(self.effort)
        by_gear, by_stratum = catch.sum(axis=0), catch.sum(axis=1)
        free = np.arange(len(by_gear)) != base

        def excess(logs: FloatArray) -> FloatArray:
            """Each gear's expected catch over its own; the standard gear's then follows."""
            expected = by_stratum @ _row_shares(effort * np.exp(logs))
            return np.where(free, np.log(expected / by_gear), logs)

        pooled = np.log(by_gear / effort.sum(axis=0))
        found = optimize.root(excess, pooled - pooled[base], method="lm", tol=1e-13)
        if not np.abs(found.fun).max() < 1e-8:
            raise InputError("The gears overlap too little to be compared. Use larger strata.")
        return np.exp(found.x - found.x[base])

    def log_reach(self, power: FloatArray, base: int, level: float) -> FloatArray:
        """Half the interval of each log power, by a sandwich variance corrected for leverage.

        It takes the scatter from the rows, as catches vary far more than Poisson counts.
        """
        converted = power[self.gears] * self.effort
        by_stratum = self.table(self.catch).sum(axis=1)
        shares, free = _row_shares(self.table(converted)), np.arange(len(power)) != base
        within = converted / np.bincount(self.strata, converted)[self.strata]
        expected = within * by_stratum[self.strata]
        contrast = (np.eye(len(power))[self.gears] - shares[self.strata])[:, free]
        influence = contrast @ np.linalg.inv(contrast.T * expected @ contrast)
        slack = 1 - within - expected * np.sum(influence * contrast, axis=1)
        matters = np.abs(influence) * expected[:, None] > 1e-9
        checked = slack > 1e-9  # else the row is fitted exactly, and its error cannot be seen
        squares = (self.catch - expected) ** 2 / np.where(checked, slack, np.inf)
        se = np.where(matters[~checked].any(axis=0), np.nan, np.sqrt(squares @ influence**2))
        # As in Welch's test, the less well observed of the two gears limits the freedom.
        counts = np.bincount(self.gears, matters.any(axis=1))
        freedom = np.maximum(np.minimum(counts[free], counts[base]) - 1, 1)
        reach = np.zeros(len(power))
        reach[free] = special.stdtrit(freedom, (1 + level) / 2) * se
        return reach


def _row_shares(table: FloatArray) -> FloatArray:
    return table / table.sum(axis=1, keepdims=True)
