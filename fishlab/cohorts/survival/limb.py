"""The descending limb of a catch: the ages that are fully caught, and how well one rate fits them.

Year classes differ, so the catches scatter about their line by more than sampling explains. A few
ages say little about how much more. So every size of that scatter is tried, each with its chance.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize, special

from fishlab._errors import InputError
from fishlab._types import FloatArray, Mask
from fishlab.fitting.intervals import widening_for
from fishlab.tables.checks import as_count

# The SD of the log of a year class, and its chance before the catches are seen.
SCATTERS = np.linspace(0, 1, 21)
_PRIOR = np.r_[0.3, np.full(20, 0.7 / 20)]
_RARE = 0.005  # the P value at which a misfit is reported


def descending_limb(
    ages: np.ndarray, catches: FloatArray, first: int | None, last: int | None
) -> Mask:
    """Which of these successive ages to use: two or more, over which the catches fall."""
    known = ages[~np.isnan(catches)]
    if not np.nansum(catches):
        raise InputError("Every catch is zero or blank. Check that it is the right column.")
    cover = f"but the catches cover ages {known[0]} to {known[-1]}."
    last = known[-1] if last is None else as_count(last, "last_age")
    if not known[0] <= last <= ages[-1]:
        raise InputError(f"last_age is {last}, {cover}")
    if first is None:
        peak = ages[np.nanargmax(catches[ages <= last])]
        first = max(min(peak + 1, last - 1), known[0])  # the peak itself is often not fully caught
    elif not known[0] <= as_count(first, "The first fully recruited age") <= known[-1]:
        raise InputError(f"The first fully recruited age is {first}, {cover}")
    inside = known[(known >= first) & (known <= last)]
    if len(inside) < 2:
        raise InputError(f"Survival needs catches at two ages or more, from age {first} on.")
    used = (ages >= inside[0]) & (ages <= inside[-1])
    if not np.nansum(catches[used][1:]):
        raise InputError(
            f"No fish older than {first} were caught, so survival cannot be measured. "
            "Age more fish, or start from a younger age."
        )
    if survival_of_mean_age(catches[used]) > 1 - 1e-9:
        raise InputError(
            f"The catches do not fall with age from {first} to {last}, so they give no survival. "
            "The young ages may not be fully recruited, or the catches may be weights, not numbers."
        )
    return used


def survival_of_mean_age(counts: FloatArray) -> float:
    """The S whose mean age is that of the counts; 0 or 1 where none between will do."""
    years = np.flatnonzero(~np.isnan(counts))
    mean = counts[years] @ years / counts[years].sum()
    if not 0 < mean < years.mean():
        return float(mean > 0)
    return optimize.brentq(lambda s: s**years @ (years - mean), 0, 1, xtol=1e-15)


@dataclass(frozen=True, eq=False)
class Limb:
    """The `catches` from `first_age` on, NaN where unknown. If `counted`, they are single fish."""

    first_age: int
    catches: FloatArray
    counted: bool

    @cached_property
    def years(self) -> np.ndarray:
        return np.flatnonzero(~np.isnan(self.catches))

    @cached_property
    def counts(self) -> FloatArray:
        return self.catches[self.years]

    @cached_property
    def survival(self) -> float:
        return survival_of_mean_age(self.catches)

    @cached_property
    def expected(self) -> FloatArray:
        shares = self.survival**self.years
        return self.counts.sum() * shares / shares.sum()

    @cached_property
    def chances(self) -> FloatArray:
        """Of each of the `SCATTERS`, given these catches."""
        return self._fitted(1)[0]

    @cached_property
    def inflations(self) -> FloatArray:
        """For each of the `SCATTERS`, the variance of Z over that from sampling alone."""
        spread = (self.years - np.average(self.years, weights=self.expected)) ** 2 * self.expected
        return 1 + SCATTERS**2 * (spread @ self.expected) / spread.sum()

    def widening(self, level: float) -> float:
        """By how much the limits of Z must be further apart than sampling alone would put them."""
        return float(np.sqrt(widening_for(self.chances, self.inflations, level)))

    def doubts(self, plus_catch: float = np.nan, plus_age: int = 0) -> Iterator[str]:
        """Why one survival may not describe these ages, or the plus group that follows them."""
        ages, counts = self.first_age + self.years, self.counts
        expected = self.expected if self.counted else np.full(len(ages), np.inf)
        # Each age that expects a few fish is one more chance for an innocent zero.
        enough = 3 + 2 * np.log(np.count_nonzero((expected > 3) & (expected < 6)) or 1)
        if (odd := (counts == 0) & (expected > enough)).any():
            yield (
                f"The catch at age {ages[odd.argmax()]} is zero, where several fish were to be "
                "expected. If that age was not counted, make its cell blank."
            )
        elif np.count_nonzero(counts) == 2:
            yield (
                "Survival rests on only two ages, so one strong or weak year class would spoil it."
            )
        if misfit := self._odd_plus_group(plus_catch, plus_age) or self._piled_up() or self._bent():
            yield misfit
        elif counts[1:].max() > 1.5 * counts[0] + 2 * np.sqrt(counts[0]) * self.counted:
            yield (
                f"The catch at age {ages[counts.argmax()]} is well above that at age {ages[0]}. "
                f"Either age {ages[0]} is not fully recruited or the year classes differ, "
                "and survival is too high."
            )

    def _odd_plus_group(self, catch: float, age: int) -> str | None:
        due = self._surprising(catch, age - self.first_age, pooled=True)
        if due is None:
            return None
        total = self.counts.sum()
        seen, model = (f"{x / (x + total):.1%}" for x in (catch, due))
        causes = (
            "Old fish may survive better than younger ones, or be fished less. Survival is then "
            "too low for them."
            if catch > due
            else "Old fish may escape the gear or leave, or fishing was heavier in the past."
        )
        return (
            f"The plus group {age}+ holds {seen} of the fish from age {self.first_age} on, where "
            f"this survival leads us to expect {model}. {causes}"
        )

    def _piled_up(self) -> str | None:
        if np.count_nonzero(self.counts) < 4:
            return None
        rest, last = Limb(self.first_age, self.catches[:-1], self.counted), self.years[-1]
        if not (due := rest._surprising(self.counts[-1], last)) or due > self.counts[-1]:
            return None
        return (
            f"The last age has far more fish than those before it lead us to expect. If it holds "
            f"all older fish too, write it as {self.first_age + last}+, or survival is too high."
        )

    def _surprising(self, catch: float, year: int, pooled: bool = False) -> float | None:
        """What the line expects so many years on, if `catch` is clearly far from that."""
        if np.isnan(catch) or not 0 < self.survival < 1 or not (catch or self.counted):
            return None
        later = self.survival / (1 - self.survival) if pooled else 0
        due = self.expected[0] * self.survival**year * (1 + later)
        (miss,), (variance,) = self._misses(np.array([catch]), np.array([due]))
        chances, line, covariance = self._fitted(1)
        at = np.array([1, year + later])
        variance = variance + at @ covariance @ at + SCATTERS**2 / (1 + 2 * later)
        p = chances @ special.chdtrc(1, (miss - line @ at) ** 2 / variance)
        return due if p < _RARE and abs(miss) > np.log(1.5) else None

    def _bent(self) -> str | None:
        if len(years := self.years[self._informative]) < 5:
            return None
        chances, curve, covariance = self._fitted(2)
        p = chances @ special.chdtrc(1, curve[:, 2] ** 2 / covariance[:, 2, 2])
        steepening = -2 * (chances @ curve[:, 2]) * np.ptp(years) / -np.log(self.survival)
        if p >= _RARE or abs(steepening) < 0.5:
            return None
        if steepening > 0:
            return (
                f"The catches fall faster and faster with age. Age {self.first_age} may not be "
                "fully recruited, old fish may escape the gear, or fishing may have eased."
            )
        return (
            "The catches fall fast at first and then slowly. Old fish may be fished less than "
            "young ones, or fishing may have grown. One survival does not describe them."
        )

    @cached_property
    def _informative(self) -> Mask:
        enough = self.expected >= 1 if self.counted else self.counts > 0
        return enough | (np.arange(len(enough)) < 2)

    def _misses(self, seen: FloatArray, due: FloatArray) -> tuple[FloatArray, FloatArray]:
        """In logarithms, and their variances from sampling, which suit even a count of zero."""
        if not self.counted:
            return np.log(np.maximum(seen, due / 100) / due), np.full(len(due), 1e-4)
        misses, deviances = np.log((seen + 0.5) / (due + 0.5)), 2 * special.kl_div(seen, due)
        return misses, np.divide(misses**2, deviances, out=1 / (due + 1), where=deviances > 1e-6)

    def _fitted(self, degree: int) -> tuple[FloatArray, FloatArray, FloatArray]:
        """For each scatter: its chance, a polynomial through the misses, and its covariance."""
        used = self._informative
        misses, variances = self._misses(self.counts[used], self.expected[used])
        terms = np.vander(self.years[used], degree + 1, increasing=True).astype(float)
        weights = 1 / (variances + SCATTERS[:, None] ** 2)
        covariance = np.linalg.inv(terms.T * weights[:, None] @ terms)
        fitted = np.einsum("sij,sj->si", covariance, weights * misses @ terms)
        left = np.vecdot(weights, (misses - fitted @ terms.T) ** 2)
        evidence = np.log(weights).sum(axis=1) + np.linalg.slogdet(covariance)[1] - left
        return special.softmax(evidence / 2 + np.log(_PRIOR)), fitted, covariance
