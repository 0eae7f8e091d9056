"""Removal by passes of equal effort, as in electrofishing: Zippin's and Carle and Strub's."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from fishlab._types import ArrayLike, FloatArray
from fishlab.abundance.depletion.fits import (
    NO_CLEAR_DEPLETION,
    UNBOUNDED,
    no_depletion,
    removed_catches,
)
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.results import Result, Summary, limit_headings, significant
from fishlab.tables.checks import as_level, one_of, refuse

_TITLES = {
    "carle_strub": "Carle and Strub's removal estimate",
    "zippin": "Zippin's removal estimate",
}
_ENOUGH_FISH = 30  # with 10 fish and three passes of 30%, the 95% limits cover only 85%


class Removal(Result):
    """The `estimate` of the fish at the start, and the `capture_probability` in one pass.

    `lower` and `upper` are the likelihood's limits, rounded outwards to whole fish. The standard
    errors are Zippin's, for large samples, and NaN where his formula has no value.
    """

    method: str
    estimate: int
    lower: int
    upper: float
    se: float
    capture_probability: float
    capture_probability_se: float
    level: float
    _columns = ("estimate", "se", "lower", "upper", "capture_probability")

    def _summary(self) -> Summary:
        rows = [
            ("", "estimate", *limit_headings(self.level)),
            ("fish", *(f"{x:.0f}" for x in (self.estimate, self.lower, self.upper))),
        ]
        note = f"Each pass takes a share of {significant(self.capture_probability, 3)}."
        return Summary(_TITLES[self.method], rows, [note])


@takes_columns("catch", row="period")
def removal(catch: ArrayLike, method: str = "carle_strub", *, level: float = 0.95) -> Removal:
    """The number of fish at the start, from the counts of two or more passes of equal effort.

    "zippin" is the likelihood estimate of Zippin (1956), rounded as FSA rounds it. "carle_strub"
    (1978) averages the likelihood over all capture probabilities alike, which steadies it when
    the fish are few. Catches that do not fall raise InputError. For unequal effort, use
    `fit_depletion`. It warns if fewer than 30 fish were caught, as the limits then miss too
    often. Checked against FSA.

    >>> trout = removal([38, 26, 12])
    >>> trout.estimate, trout.lower, trout.upper
    (91, 79, 136)
    """
    one_of(method, _TITLES, "method")
    catches, level = removed_catches(catch), as_level(level)
    remedy = "Give counts of fish; for weights, use fit_depletion with method='leslie'."
    refuse(catches % 1 != 0, catch, "catch", "is not a whole number ({value})", remedy)
    passes = _Passes.of(catches)
    total, farthest = passes.total, UNBOUNDED * passes.total
    if 2 * passes.absences <= total * (passes.count - 1):  # the mean pass is not an early one
        raise no_depletion()
    past_peak = passes.past_zippin if method == "zippin" else passes.past_carle_strub
    estimate = total + bisect_left(range(total, farthest), True, key=past_peak)
    if estimate == farthest:
        raise no_depletion()

    near = total + bisect_left(range(total, farthest), True, key=passes.past_zippin)
    peak = max(range(max(near - 2, total), near + 2), key=passes.log_likelihood)
    floor = passes.log_likelihood(peak) - special.chdtri(1, 1 - level) / 2
    # Rounded inwards, the limits of a small population hold it in only 91 to 94 trials of 100.
    lower = total + max(bisect_left(range(total, peak), floor, key=passes.log_likelihood) - 1, 0)
    beyond = peak + bisect_right(
        range(peak, farthest), -floor, key=lambda n: -passes.log_likelihood(n)
    )
    upper = math.inf if beyond == farthest else max(beyond, estimate)

    share = passes.share(estimate)
    se, share_se = _zippin_errors(estimate, share, passes.count)
    result = Removal(method, estimate, min(lower, estimate), upper, se, share, share_se, level)
    return result._warned(_doubts(catches, peak, passes.share(peak), upper))


@dataclass(frozen=True)
class _Passes:
    """All that the likelihood needs. Whole numbers keep the comparisons exact at any size."""

    count: int
    total: int
    absences: int  # over all fish caught, the passes that came after their capture

    @classmethod
    def of(cls, catches: FloatArray) -> "_Passes":
        counts = [int(catch) for catch in reversed(catches)]
        return cls(len(counts), sum(counts), sum(i * catch for i, catch in enumerate(counts)))

    def trials(self, n: int) -> int:
        """How often a fish met the gear, if there were `n` at the start."""
        return self.count * n - self.absences

    def share(self, n: int) -> float:
        return self.total / self.trials(n)

    def log_likelihood(self, n: int) -> float:
        """At the best capture probability for `n`, and without the terms that are constant."""
        orders = -special.betaln(float(n - self.total + 1), float(self.total))
        escapes = special.xlog1py(float(self.trials(n) - self.total), -self.share(n))
        return float(orders + self.total * math.log(self.share(n)) + escapes)

    def past_zippin(self, n: int) -> bool:
        trials, left = self.trials(n), n - self.total
        escapes = trials - self.total
        return (2 * n + 1) * escapes**self.count < (2 * left + 1) * trials**self.count

    def past_carle_strub(self, n: int) -> bool:
        trials, left = self.trials(n), n - self.total
        gain = (n + 1) * math.perm(trials - self.total + self.count, self.count)
        return gain < (left + 1) * math.perm(trials + 1 + self.count, self.count)


def _zippin_errors(n: int, share: float, passes: int) -> tuple[float, float]:
    spared = 1 - share
    never = spared**passes
    room = (1 - never) ** 2 - (share * passes) ** 2 * spared ** (passes - 1)
    if room <= 0:
        return math.nan, math.nan
    size_variance = n * (1 - never) * never / room
    return math.sqrt(size_variance), math.sqrt(share**2 * spared * (1 - never) / (n * room))


def _doubts(catches: FloatArray, n: int, share: float, upper: float) -> Iterator[str]:
    if upper == math.inf:
        yield NO_CLEAR_DEPLETION
    elif catches.sum() < _ENOUGH_FISH:
        yield (
            f"Fewer than {_ENOUGH_FISH} fish were caught, so a steep fall may be luck. The "
            "estimate and its upper limit may be too low. Make more passes, or fish a larger area."
        )
    expected = n * share * (1 - share) ** np.arange(len(catches))
    full = max(int(np.sum(expected >= 2)), 1)  # thinner passes join the last full one
    seen, due = (np.add.reduceat(x, np.arange(full)) for x in (catches, expected))
    if full > 2 and (p := special.chdtrc(full - 2, np.sum((seen - due) ** 2 / due))) < 0.05:
        yield (
            f"The catches fail the test of fit (P = {p:.2g}): the passes did not all take the same "
            "share. If the easy fish went first, the estimate and both limits are too low."
        )
