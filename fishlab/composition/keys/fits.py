"""Age compositions from length samples: the forward key and the inverse key."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg, special

from fishlab._errors import InputError
from fishlab._types import Axes, FloatArray
from fishlab.composition.keys import likelihood, uncertainty
from fishlab.composition.keys.inputs import (
    Key,
    are_counts,
    named,
    read_key,
    read_lengths,
    sample_size,
)
from fishlab.fitting.axes import axes_or_new
from fishlab.fitting.results import Result, Summary, p_value
from fishlab.tables.checks import as_level, one_of
from fishlab.tables.meaning import marked, time_unit

_TITLES = {
    "forward": "Forward key",
    "kimura_chikuni": "Inverse key (Kimura-Chikuni)",
    "hoenig_heisey": "Inverse key (Hoenig-Heisey)",
}


class AgeComposition(Result):
    """The `proportions` of the ages, which add up to 1, and their `covariance`.

    `table` divides the fish of each length class among the ages. `fitted` are the numbers that the
    key expects in those classes, and `pvalue` tests them against the numbers seen. A forward key
    always fits, so its `pvalue` is NaN.
    """

    method: str
    proportions: pd.Series
    covariance: pd.DataFrame
    table: pd.DataFrame
    fitted: pd.Series
    pvalue: float
    converged: bool
    plus_group: bool

    @property
    def se(self) -> pd.Series:
        """Standard errors of the proportions, from both the fish measured and the fish aged."""
        variances = np.maximum(np.diag(self.covariance), 0)
        return pd.Series(np.sqrt(variances), self.proportions.index, name="se")

    @property
    def numbers(self) -> pd.Series:
        """Fish of each age, in the unit of the length sample."""
        return (self.proportions * self.table.to_numpy().sum()).rename("number")

    def confint(self, *, level: float = 0.95) -> pd.DataFrame:
        """Wald's limits for the proportions, cut off at 0 and 1. They are rough for a rare age."""
        reach = special.ndtri((1 + as_level(level)) / 2) * self.se
        limits = {"lower": self.proportions - reach, "upper": self.proportions + reach}
        return pd.DataFrame(limits).clip(0, 1)

    def to_frame(self) -> pd.DataFrame:
        """A row for each age. A plus group is labelled as in `8+`, so that a file keeps it."""
        table, unit = (
            pd.concat([self.proportions, self.se, self.numbers], axis=1),
            time_unit(None, self.proportions),
        )
        table = table.set_axis(self._ages) if self.plus_group else table
        return table.rename_axis("age" if unit == "year" else f"age ({unit}s)")

    def plot(self, ax: Axes | None = None, *, xlabel: str = "Length class") -> Axes:
        """The length sample divided among the ages and, for an inverse key, the fitted numbers."""
        from matplotlib import colormaps

        ax = axes_or_new(ax)
        classes = self.table.index
        numeric = classes.dtype.kind in "iuf"
        places = classes.to_numpy(dtype=float) if numeric else np.arange(len(classes))
        width = np.diff(np.sort(places)).min() if len(places) > 1 else 1
        colours = colormaps["viridis"](np.linspace(0.95, 0.1, self.table.shape[1]))
        counts = self.table.to_numpy()
        for i, age in enumerate(self._ages):
            look = {"color": colours[i], "edgecolor": "white", "linewidth": 0.5, "label": age}
            # Empty bars only cost time, but the legend needs one for its colour.
            rows = np.flatnonzero(counts[:, i]) if counts[:, i].any() else np.arange(1)
            ax.bar(places[rows], counts[rows, i], width, counts[rows, :i].sum(axis=1), **look)
        if self.method != "forward":
            ax.plot(places, self.fitted, "ko", markerfacecolor="white", label="fitted")
        if not numeric:
            ax.set_xticks(places, classes.astype(str))
        ax.set(xlabel=xlabel, ylabel="Number of fish", title=_TITLES[self.method])
        ax.legend(title="Age", ncols=1 + len(colours) // 8)
        return ax

    @property
    def _ages(self) -> list[str]:
        *younger, oldest = map(str, self.proportions.index)
        return [*younger, oldest + "+" * self.plus_group]

    def _summary(self) -> Summary:
        rows = [["age", "proportion", "standard error"]]
        for age, share, se in zip(self._ages, self.proportions, self.se, strict=True):
            rows.append([age, f"{share:.4f}", "unknown" if np.isnan(se) else f"{se:.4f}"])
        notes = []
        if not np.isnan(self.pvalue):
            notes.append(f"Fit of the key to the lengths: {p_value(self.pvalue)}")
        return Summary(_TITLES[self.method], rows, notes)


def forward_key(
    aged: Any, lengths: Any, *, fill: str | None = None, fish_measured: int | None = None
) -> AgeComposition:
    """Divide each length class among the ages, as the aged fish of that class were divided.

    `aged` holds counts, length classes by ages, as from `age_length_key`. They must come from the
    same catch as `lengths`: a key of another year or area drags the answer towards its own ages.

    `lengths` is a `length_frequency`, a Series labelled like the rows of `aged`, or one count for
    each row. If it holds shares or raised numbers, give the true sample size in `fish_measured`.
    A class with fish but none aged is an error, unless `fill="nearest"` joins it to the nearest
    class that has some (half to each, if two are equally near).

    Standard errors are the two-stage ones of Quinn & Deriso (1999). Checked against FSA and
    fishmethods.

    >>> forward_key([[8, 2], [1, 9]], [300, 100]).proportions.tolist()
    [0.625, 0.375]
    """
    key = read_key(aged)
    counts, doubts = read_lengths(key, lengths, "lengths", fill)
    _refuse_other_direction(key.counts, "column", "inverse_key")
    fish, totals, seen = (
        sample_size(lengths, fish_measured),
        key.counts.sum(1),
        counts / sum(counts),
    )
    if are_counts(key.counts) and (lone := seen[totals == 1].sum()) > 0.1:
        doubts.append(
            f"{lone:.0%} of the fish are in length classes with only one aged fish, so the "
            "standard errors are too small. Use wider classes."
        )
    table = key.counts * (counts / totals)[:, None]
    covariance = uncertainty.forward_covariance(key.counts, seen, fish)
    return _result("forward", key, table.sum(0) / table.sum(), covariance, table, fish, doubts)


def inverse_key(
    aged: Any,
    lengths: Any,
    *,
    key_lengths: Any = None,
    method: str = "kimura_chikuni",
    fill: str | None = None,
    fish_measured: int | None = None,
) -> AgeComposition:
    """The mix of ages whose lengths, as `aged` shows them, are most likely to give `lengths`.

    The aged fish may be of another year, if growth and the gear were the same. If they were
    chosen by length (ten from each class, say), give the length sample that they were taken from
    as `key_lengths`. The other arguments are those of `forward_key`.

    - "kimura_chikuni" holds the key fixed. Its answer is the limit of Hasselblad's iteration
      (Akamine & Matsumiya 1992, eq. 17), reached here by Newton's method.
    - "hoenig_heisey" lets `lengths` adjust the key too.

    Standard errors count both samples. A key of fractions, such as columns that add up to 1, is
    taken as exact. Checked against ALKr.

    >>> inverse_key([[80, 20], [20, 80]], [380, 620]).proportions.round(6).tolist()
    [0.3, 0.7]
    """
    joint = one_of(method, ["kimura_chikuni", "hoenig_heisey"], "method") == "hoenig_heisey"
    key = read_key(aged)
    counts, doubts = read_lengths(key, lengths, "lengths", fill)
    fish, seen, known = (
        sample_size(lengths, fish_measured),
        counts / sum(counts),
        key.counts.sum(0) > 0,
    )
    sample = _key_sample(key, key_lengths, fill, doubts)
    curves = sample.raised / sample.raised.sum(axis=0)
    _refuse_low_rank(curves, key.ages[known])

    shares, converged = likelihood.best_shares(curves, counts)
    pvalue = uncertainty.lack_of_fit(sample, shares, seen, fish)
    if joint:
        if np.isnan(fish + sample.fish_measured) or not are_counts(key.counts):
            raise InputError(
                "The method 'hoenig_heisey' weighs the samples by their sizes, so aged, lengths "
                "and key_lengths must be counts of fish. Give the counts, or leave out method."
            )
        curves, shares, converged = likelihood.best_key_and_shares(
            sample.raised, seen * fish, shares
        )

    spread = np.eye(len(known))[known]  # puts back the ages of which no fish was aged
    covariance = uncertainty.inverse_covariance(sample, curves, shares, fish, joint)
    doubts += _inverse_doubts(key, curves, shares, seen, covariance, pvalue)
    if not converged:
        doubts.append("The search did not converge. Pool the ages that overlap most.")
    covariance = np.where(np.outer(known, known), spread.T @ covariance @ spread, np.nan)
    table = likelihood.allocate(curves, shares, counts) @ spread
    fit = (curves @ shares * counts.sum(), pvalue, converged)
    return _result(method, key, shares @ spread, covariance, table, fish, doubts, fit)


def _key_sample(
    key: Key, key_lengths: Any, fill: str | None, doubts: list[str]
) -> uncertainty.KeySample:
    aged, totals = key.counts[:, key.counts.any(axis=0)], key.counts.sum(axis=1)
    if key_lengths is None:
        _refuse_other_direction(aged, "row", "forward_key, or give key_lengths")
        at_quota = np.count_nonzero(totals == totals.max())
        if are_counts(aged) and totals.max() >= 3 and at_quota >= max(4, len(totals) / 3):
            doubts.append(
                f"Exactly {totals.max():g} fish were aged in each of {at_quota} classes. If they "
                "were chosen by length, the answer is biased: give their length sample as "
                "key_lengths."
            )
        return uncertainty.KeySample(aged, None, totals.sum())
    measured, remarks = read_lengths(key, key_lengths, "key_lengths", fill)
    if not measured.all():
        raise InputError(
            f"key_lengths has no fish in the class {named(key.classes[measured == 0])}, though "
            "some were aged there. It must count all the fish measured, with those that were aged."
        )
    doubts += remarks
    return uncertainty.KeySample(aged, measured, sample_size(key_lengths, None))


def _refuse_other_direction(aged: FloatArray, line: str, remedy: str) -> None:
    """Shares within ages and shares within length classes cannot stand in for each other."""
    whole = 1 if aged.max() <= 1.02 else 100  # shares, or per cent
    adds_up = {
        name: np.allclose(sums[sums > 0] / whole, 1, atol=0.02)
        for name, sums in {"column": aged.sum(axis=0), "row": aged.sum(axis=1)}.items()
    }
    if adds_up[line] and not all(adds_up.values()) and not are_counts(aged):
        raise InputError(
            f"Each {line} of aged adds up to {whole}, so it is a key for the other direction. "
            f"Give the counts of aged fish, or use {remedy}."
        )


def _confounded(curves: FloatArray) -> np.ndarray:
    """The ages whose lengths can be made up from those of others."""
    return np.abs(linalg.null_space(curves, rcond=1e-9)).max(axis=1, initial=0) > 1e-6


def _refuse_low_rank(curves: FloatArray, ages: pd.Index) -> None:
    if (alike := _confounded(curves)).any():
        raise InputError(
            f"The key in aged has rank {np.linalg.matrix_rank(curves, rtol=1e-9)}, too low for its "
            f"{len(ages)} ages: different mixes of the ages {named(ages[alike])} give the very "
            "same lengths. Add some of those columns together, or use narrower length classes."
        )


def _inverse_doubts(
    key: Key,
    curves: FloatArray,
    shares: FloatArray,
    seen: FloatArray,
    covariance: FloatArray,
    pvalue: float,
) -> Iterator[str]:
    known = key.counts.any(axis=0)
    ages, occupied = key.ages[known], curves[seen > 0]
    if not known.all():
        yield (
            f"No fish of age {named(key.ages[~known])} was aged, so the key cannot find that age. "
            "Any such fish are counted with other ages."
        )
    wanted = (seen[seen > 0] / (occupied @ shares)) @ occupied > 1 - 1e-7
    if wanted.any() and (alike := _confounded(occupied[:, wanted])).any():
        yield (
            "In the length classes that have fish, the key has too low a rank to separate the ages "
            f"{named(ages[wanted][alike])}. Other shares of them may fit just as well."
        )
    if not shares.all():
        yield (
            f"The share of age {named(ages[shares == 0])} is on the boundary, at zero. Such fish "
            "may be present, and counted with their neighbours. The standard errors are rough."
        )
    if (vague := np.diag(covariance) > 0.15**2).any():
        yield (
            f"The lengths say little about age {named(ages[vague])}: the standard error is above "
            "0.15. Pool the ages that overlap, or age more fish."
        )
    if pvalue < 0.001:
        yield (
            "No mix of these ages fits the lengths (P < 0.001). Growth, season or gear may differ "
            "from the key's, or the fish were not sampled at random. Look at .plot()."
        )


def _result(
    method: str,
    key: Key,
    shares: FloatArray,
    covariance: FloatArray,
    table: FloatArray,
    fish: float,
    doubts: list[str],
    fit: tuple[FloatArray, float, bool] | None = None,
) -> AgeComposition:
    fitted, pvalue, converged = fit or (table.sum(axis=1), np.nan, True)
    notes = []
    if np.isnan(fish):
        notes.append("lengths has fractions. For standard errors, give fish_measured.")
    elif not are_counts(key.counts):
        notes.append("aged has fractions, so the standard errors take the key as exact.")
    return (
        AgeComposition(
            method,
            marked(pd.Series(shares, key.ages, name="proportion"), key.plus_group, key.time_unit),
            pd.DataFrame(covariance, key.ages, key.ages),
            marked(pd.DataFrame(table, key.classes, key.ages), key.plus_group, key.time_unit),
            pd.Series(fitted, key.classes, name="fitted"),
            pvalue,
            converged,
            key.plus_group,
        )
        ._noted(notes)
        ._warned(doubts)
    )
