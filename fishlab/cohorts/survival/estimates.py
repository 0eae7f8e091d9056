"""The average-age method, the catch curve, and Chapman and Robson's estimate."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, special

from fishlab._errors import InputError
from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.cohorts.survival.limb import Limb, descending_limb
from fishlab.fitting.axes import axes_or_new
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.results import Result, Summary, limit_headings, significant
from fishlab.tables.checks import (
    as_array,
    as_column,
    as_count,
    as_level,
    as_switch,
    check_paired,
    one_of,
    refuse,
    rows_of,
    with_blanks,
)
from fishlab.tables.meaning import time_unit
from fishlab.tables.shapes.ages import read_ages, whole_ages
from fishlab.tables.shapes.sources import left_out_note

_BOTH_SIDES = np.array([-1, 1])
_TITLES = {
    "average_age": "Average-age method",
    "catch_curve": "Catch curve",
    "weighted_catch_curve": "Weighted catch curve",
    "chapman_robson": "Chapman-Robson",
}


class Survival(Result):
    """`survival` with its limits, and `total_mortality` with its `se`, per `time_unit` of age.

    The limits and `se` are NaN where the data cannot give them, as when the number of fish aged
    is not known. `ages` are the first and last that were used.
    """

    method: str
    survival: float
    lower: float
    upper: float
    total_mortality: float
    se: float
    ages: tuple[int, int]
    level: float
    time_unit: str
    _catches: pd.Series
    _columns = ("survival", "lower", "upper", "total_mortality", "se")

    def plot(self, ax: Axes | None = None) -> Axes:
        """The catch curve: catches on a logarithmic scale, and the line of this survival."""
        ax, catches = axes_or_new(ax), self._catches.dropna()
        used = catches.loc[self.ages[0] : self.ages[1]]
        line = self.survival ** (used.index - self.ages[0]).to_numpy()
        ax.plot(catches[catches > 0], "ko", fillstyle="none", label="not used")
        ax.plot(used[used > 0], "ko", label="used")
        ax.plot(used.index, line * used.sum() / line.sum(), label=f"Z = {self.total_mortality:.2g}")
        ax.set(xlabel=f"Age ({self.time_unit}s)", ylabel="Catch (log scale)", yscale="log")
        ax.locator_params(axis="x", integer=True)
        ax.legend()
        return ax

    def _summary(self) -> Summary:
        with np.errstate(divide="ignore"):
            mortality = (self.total_mortality, -np.log(self.upper), -np.log(self.lower))
        rows = [
            ["", "estimate", *limit_headings(self.level)],
            ["survival", *(significant(x, 3) for x in (self.survival, self.lower, self.upper))],
            ["total mortality", *(significant(x, 3) for x in mortality)],
        ]
        title = f"{_TITLES[self.method]}, ages {self.ages[0]} to {self.ages[1]}"
        title += f" {self.time_unit}s; rates are per {self.time_unit}" * (self.time_unit != "year")
        if np.isnan(self.lower):
            need = "three ages" if "curve" in self.method else "the number of fish, in fish_aged"
            return Summary(title, [r[:2] for r in rows], [f"An interval needs {need}."])
        return Summary(title, rows)


def mean_years_past(survival: ArrayLike, span: float) -> FloatArray:
    """Mean age minus youngest age, among ages that cover `span` more years (which may be inf).

    This is K(S, Δ) of Doi (1981), eq. 9 and Table 3.

    >>> mean_years_past([0.3, 0.7], span=2).round(3)
    array([0.345, 0.767])
    """
    shares = as_array(survival, "survival", "not negative")
    refuse(shares > 1, survival, "survival", "is above 1 ({value})", "Give a share, not per cent.")
    if span == np.inf:
        with np.errstate(divide="ignore"):
            return shares / (1 - shares)
    years = np.arange(as_count(span, "span", minimum=1) + 1)
    numbers = shares[..., None] ** years
    return numbers @ years / numbers.sum(axis=-1)


@takes_columns("age", "catch", row="part")
def estimate_survival(
    age: ArrayLike,
    catch: ArrayLike | None = None,
    method: str = "average_age",
    *,
    first_age: int | None = None,
    last_age: int | None = None,
    fish_aged: int | None = None,
    level: float = 0.95,
    scatter: bool = True,
) -> Survival:
    """Survival from how fast `catch`, in numbers or in proportion to them, falls with `age`.

    Without `catch`, each row is one fish, aged at random. An absent age had no fish; a blank catch
    is unknown, and is passed over. It uses `first_age` (by default, the one after the largest
    catch) to `last_age`. `fish_aged` is the number of fish behind all the rows given. A last age
    written as `9+` only serves to test the fit.

    - "average_age": Doi (1981), eq. 9, solved exactly. It is the likelihood estimate when older
      fish went uncounted. Its limits need `fish_aged`.
    - "catch_curve": a regression of ln catch on age, without the zeros. "weighted_catch_curve"
      weights each age by the height of that line.
    - "chapman_robson": for counts that include the oldest fish. `total_mortality` is corrected
      for bias, and `se` is widened if the counts scatter more than chance explains.

    The limits of the first and last allow for strong and weak year classes, unless `scatter` is
    False. Checked against Doi's red sea bream, and against FSA.

    >>> round(estimate_survival([1, 2, 3, 4], [6.332, 3.855, 0.878, 0.361]).survival, 4)
    0.2737
    """
    one_of(method, _TITLES, "method")
    level, scatter = as_level(level), as_switch(scatter, "scatter")
    by_age, plus_group, notes, left_out = _catch_by_age(age, catch)
    if catch is None and fish_aged is None:
        fish_aged = int(by_age.sum())
    counted = fish_aged is not None or not (by_age.dropna() % 1).any()
    if fish_aged is not None and by_age.any():
        by_age *= as_count(fish_aged, "fish_aged", minimum=2) / by_age.sum()
    if method in ("chapman_robson", "weighted_catch_curve") and not counted:
        raise InputError(
            f"The method {method!r} needs counts of fish, but catch has fractions, as rates do. "
            "Give the counts, or the number of fish behind them in fish_aged."
        )
    singles = by_age.iloc[:-1] if plus_group else by_age
    used = singles[
        descending_limb(singles.index.to_numpy(), singles.to_numpy(), first_age, last_age)
    ]
    first, last = used.index[[0, -1]].tolist()
    limb = Limb(first, used.to_numpy(), counted)
    tested = plus_group and last_age is None
    doubts = list(limb.doubts(by_age.iloc[-1] if tested else np.nan, by_age.index[-1]))
    if method == "average_age":
        mortality, se, limits = _average_age(limb, level, fish_aged is not None, scatter)
        survival = limb.survival
    elif method == "chapman_robson":
        survival, mortality, se, limits = _chapman_robson(limb, level, scatter)
        if limb.counts[-1] * survival / (1 - survival) > 0.05 * limb.counts.sum():
            doubts.append(
                "Chapman-Robson assumes that there were no older fish, but the last age still has "
                "many. Its survival is too low: use method='average_age'."
            )
    else:
        mortality, se, limits = _catch_curve(limb, level, "weighted" in method)
        survival, empty = float(np.exp(-mortality)), used.index[used == 0].tolist()
        notes += [f"The line passes over ages without fish: {str(empty)[1:-1]}."] * bool(empty)
        if np.count_nonzero(np.trim_zeros(limb.counts, "b") == 0) > len(limb.counts) / 5:
            doubts.append(
                "Many old ages have no fish, and a line through the others is too flat. Use "
                "method='average_age', which counts the zeros."
            )
    upper, lower = np.exp(-np.maximum(limits, 0)).tolist()
    estimates = survival, lower, upper, mortality, se
    result = Survival(method, *estimates, (first, last), level, time_unit(age, catch), by_age)
    return result._noted(notes, left_out)._warned(doubts)


def _catch_by_age(age: Any, catch: Any) -> tuple[pd.Series, bool, list[str], int]:
    """Every age from the first to the last; whether that is a plus group; notes; rows not used."""
    if np.ndim(age) == 0 or not len(age):
        as_column(age, "age")
    check_paired(age=age, catch=catch)
    aged = np.asarray(pd.notna(np.asarray(age, dtype=object))).reshape(len(age), -1)[:, 0]
    if not aged.any():
        raise InputError("No row has an age. Check that it is the right column.")
    labels = rows_of(age, aged).squeeze(axis=1) if np.ndim(age) == 2 else rows_of(age, aged)
    ages, plus_group = read_ages(labels) if labels.dtype.kind == "O" else (labels, False)
    if catch is None:
        by_age, blank = pd.Series(read_ages(labels)[0]).value_counts().astype(float), 0
    else:
        if np.ndim(catch) == 0:
            as_column(catch, "catch")
        by_age = pd.Series(with_blanks(rows_of(catch, aged), "catch"), whole_ages(ages))
        blank = int(by_age.isna().sum())
        recorded = getattr(catch, "attrs", {}).get("plus_age") == by_age.index.max()
        plus_group = plus_group or recorded
    left_out = blank + int(np.sum(~aged))
    notes = [left_out_note(left_out, len(aged), ["age", "catch"][: 1 + bool(blank)])] * bool(
        left_out
    )
    every = pd.RangeIndex(by_age.index.min(), by_age.index.max() + 1, name="age")
    if len(every) > 10 * len(by_age) + 50:
        raise InputError(f"The ages run from {every[0]} to {every[-1]}. Look for a mistyped one.")
    if catch is not None and (absent := every.difference(by_age.index).tolist()):
        notes.append(f"These ages have no row, and count as having no fish: {str(absent)[1:-1]}.")
    return by_age.reindex(every, fill_value=0.0), plus_group and len(every) > 1, notes, left_out


def _average_age(
    limb: Limb, level: float, counted: bool, scatter: bool
) -> tuple[float, float, FloatArray]:
    """Z, its standard error, and its limits: the likelihood's, widened for the `scatter`."""
    mortality, years, counts = -float(np.log(limb.survival)), limb.years, limb.counts
    if not counted:
        return mortality, np.nan, np.full(2, np.nan)

    def deviance(z: float) -> float:
        return 2 * (z * counts @ years + counts.sum() * special.logsumexp(-z * years))

    def excess(z: float) -> float:
        return deviance(z) - deviance(mortality) - special.chdtri(1, 1 - level)

    high = optimize.brentq(excess, mortality, 700) if excess(700) > 0 else np.inf
    low = optimize.brentq(excess, 0, mortality) if excess(0) > 0 else 0
    information = limb.expected @ (years - np.average(years, weights=limb.expected)) ** 2
    widening = limb.widening(level) if scatter else 1
    limits = mortality + widening * (np.array([low, high]) - mortality)
    return mortality, float(widening / np.sqrt(information)), limits


def _catch_curve(limb: Limb, level: float, weighted: bool) -> tuple[float, float, FloatArray]:
    years, logs = limb.years[limb.counts > 0], np.log(limb.counts[limb.counts > 0])
    weights = np.ones(len(years))
    if weighted and len(years) > 1:
        weights = np.maximum(np.polyval(np.polyfit(years, logs, 1), years), 0)
    if np.count_nonzero(weights) < 2:
        raise InputError("Too few fish for this catch curve. Use method='average_age'.")
    x, y = (values - np.average(values, weights=weights) for values in (years, logs))
    mortality, freedom = -float(weights @ (x * y) / (weights @ x**2)), np.count_nonzero(weights) - 2
    if mortality <= 0:
        raise InputError(
            "The catches do not fall with age along this line, so they give no survival."
        )
    scatter = weights @ (y + mortality * x) ** 2 / freedom if freedom else np.nan
    se = float(np.sqrt(scatter / (weights @ x**2)))
    return mortality, se, mortality + special.stdtrit(freedom, (1 + level) / 2) * se * _BOTH_SIDES


def _chapman_robson(
    limb: Limb, level: float, scatter: bool
) -> tuple[float, float, float, FloatArray]:
    years, counts = limb.years, limb.counts
    if len(years) < len(limb.catches):
        raise InputError("Chapman-Robson cannot pass over a blank catch. Use method='average_age'.")
    n, total = counts.sum(), counts @ years
    if n <= 2:
        raise InputError("Chapman-Robson needs more than two fish of the fully recruited ages.")
    survival = float(total / (n + total - 1))
    mortality = float(-np.log(survival) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1)))
    expected = counts[0] * survival**years if counts[0] else n * (1 - survival) * survival**years
    inflation = max(np.sum((counts - expected) ** 2 / expected) / (len(counts) - 1), 1)
    sampling = float(np.sqrt(np.expm1(-mortality) ** 2 / (n * np.exp(-mortality))))
    se = sampling * float(np.sqrt(inflation))
    reach = special.ndtri((1 + level) / 2) * max(se, sampling * limb.widening(level) * scatter)
    return survival, mortality, se, mortality + reach * _BOTH_SIDES
