"""Bayesian posteriors for a number of animals, with the priors of Akamine (2009), section 4."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import optimize, special

from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.abundance import distributions
from fishlab.abundance.distributions import first_true, rejected
from fishlab.abundance.population_size import recapture_counts, searched_fraction, whole_counts
from fishlab.fitting.axes import axes_or_new
from fishlab.fitting.results import Result, Summary
from fishlab.tables.checks import as_count, as_level


class NumberPosterior(Result):
    """The probability of each number of animals from `seen` on.

    It has one peak, at `mode`. If two neighbours tie, that is the larger.
    """

    seen: int
    mode: int
    _title: str
    _log_probability: Callable[[ArrayLike], FloatArray]
    _tail: Callable[[int], float]
    _columns = ("mode", "median")

    @property
    def median(self) -> int:
        return first_true(lambda n: self._tail(n + 1) <= 0.5 + 1e-12, self.seen, self.mode)

    def probability(self, number: ArrayLike) -> FloatArray:
        """The probability that there are exactly so many animals."""
        sizes = whole_counts(number, "number")
        return np.exp(self._log_probability(np.maximum(sizes, self.seen))) * (sizes >= self.seen)

    def at_least(self, number: int) -> float:
        """The probability that there are so many animals or more."""
        size = as_count(number, "number")
        return self._tail(size) if size > self.seen else 1.0

    def equal_tails(self, level: float = 0.95) -> tuple[int, int]:
        """The limits that leave out at most half of 1 - `level` on each side."""
        level = as_level(level)
        return (
            first_true(lambda n: not rejected(1 - self._tail(n + 1), level), self.seen, self.mode),
            first_true(lambda n: rejected(self._tail(n + 1), level), self.seen, self.mode),
        )

    def highest_density(self, level: float = 0.95) -> tuple[int, int]:
        """The fewest numbers that hold at least `level`, taken from the most probable down."""
        level = as_level(level)
        far = first_true(lambda n: self._tail(n) < 1e-14, self.mode)

        def enough(first: int, last: int) -> bool:
            return self._tail(first) - self._tail(last + 1) >= level - 1e-13

        def partner(first: int) -> int:
            """The last number that is as probable as `first`."""
            height, mirror = self._log_probability(first), 2 * self.mode - first
            return first_true(
                lambda n: n >= far or bool(self._log_probability(n + 1) < height), self.mode, mirror
            )

        guess = self.equal_tails(level)[0]
        first = first_true(lambda n: n > self.mode or not enough(n, partner(n)), self.seen, guess)
        # The next number to come in is on the left, unless those before it on the right suffice.
        if first > self.seen and not enough(first, partner(first - 1)):
            return first - 1, partner(first - 1)
        return first, first_true(lambda n: n >= far or enough(first, n), self.mode)

    def plot(self, ax: Axes | None = None, *, level: float = 0.95) -> Axes:
        """The probabilities, with the highest-density region shaded."""
        ax, (low, high) = axes_or_new(ax), self.highest_density(level)
        first, last = max(self.seen, low - (high - low) // 2), high + (high - low) // 2 + 3
        sizes = np.unique(np.append(np.linspace(first, last, 400).round(), [low, high]))
        heights, inside = self.probability(sizes), (low <= sizes) & (sizes <= high)
        ax.plot(sizes, heights, label="posterior")
        label = f"{100 * level:g}% region: {low:,} to {high:,}"
        ax.fill_between(sizes[inside], heights[inside], alpha=0.25, label=label)
        ax.set(xlabel="Number of animals", ylabel="Probability of each number")
        ax.set_ylim(0, 1.25 * heights.max())  # room for the legend
        ax.legend()
        return ax

    def _summary(self) -> Summary:
        rows = [
            ["", "number"],
            ["most probable", f"{self.mode:,}"],
            ["median", f"{self.median:,}"],
            ["95%, highest density", "{:,} to {:,}".format(*self.highest_density())],
            ["95%, equal tails", "{:,} to {:,}".format(*self.equal_tails())],
        ]
        return Summary(self._title, rows)


def petersen_posterior(marked: int, caught: int, recaptured: int) -> NumberPosterior:
    """The posterior for the number of fish, from one marking and one later sample.

    All three are numbers of fish, as in `petersen`. The prior, (M + 1) / ((N + 2)(N + 1)), is the
    whole-number form of a flat prior for the marked share. Akamine (2009), eq. 4.23. Its tails
    come from eq. 4.24, with no long sum.

    >>> petersen_posterior(60, 141, 11).highest_density()
    (441, 1215)
    """
    m, n, r = recapture_counts(marked, caught, recaptured)
    doubt = "With no recaptures, only the prior keeps the upper limits finite."
    return recapture_posterior(m, n, r)._warned([] if r else [doubt])


def recapture_posterior(m: int, n: int, r: int) -> NumberPosterior:
    seen = m + n - r
    # P(N + 1) / P(N) = (N + 1 - M)(N + 1 - n) / ((N + 3)(N + 1 - seen)), which passes 1 once.
    mode = first_true(lambda k: (k + 1 - m) * (k + 1 - n) < (k + 3) * (k + 1 - seen), seen)
    return NumberPosterior(
        seen,
        mode,
        f"Posterior: {m:,} marked, {n:,} caught, {r:,} recaptured",
        partial(_log_petersen, m, n, r),
        partial(_petersen_tail, m, n, r),
    )


def quadrat_posterior(count: int, fraction: float) -> NumberPosterior:
    """The posterior for the whole number, when `count` were found in a `fraction` of the area.

    The prior is flat, and the animals lie at random. Akamine (2009), eqs. 4.28 and 4.30.

    >>> quadrat_posterior(5, 0.1).highest_density()
    (19, 105)
    """
    r, p = as_count(count, "count"), searched_fraction(fraction)
    return NumberPosterior(
        r,
        math.floor(r / p * (1 + 1e-15)),
        f"Posterior: {r:,} counted in {100 * p:.4g}% of the area",
        partial(_log_quadrat, r, p),
        partial(distributions.count_at_most, r, p),
    )


def share_region(caught: int, recaptured: int, level: float) -> tuple[float, float]:
    """The highest-density region of the marked share under a flat prior (eq. 4.17)."""
    a, b = recaptured + 1, caught - recaptured + 1

    def ends(below: float) -> FloatArray:
        return special.betaincinv(a, b, [below, min(below + level, 1)])

    def tilt(below: float) -> float:
        shares = ends(below)
        low, high = special.xlogy(a - 1, shares) + special.xlog1py(b - 1, -shares)
        return math.tanh(low - high)  # finite at both ends, where a density is zero

    below = 0 if a == 1 else 1 - level if b == 1 else optimize.brentq(tilt, 0, 1 - level)
    low, high = ends(below)
    return float(low), float(high)


def _log_petersen(m: int, n: int, r: int, population: ArrayLike) -> FloatArray:
    size = np.asarray(population, dtype=float)
    weight = (n + 1.0) * (m + 1.0) / ((size + 2) * (size + 1))
    return np.log(weight) + distributions.log_recapture_chance(m, n, r, size)


def _petersen_tail(m: int, n: int, r: int, population: int) -> float:
    return distributions.recaptures_at_least(r + 1, m + 1, n + 1, population + 1)


def _log_quadrat(r: int, p: float, population: ArrayLike) -> FloatArray:
    return math.log(p) + distributions.log_count_chance(r, p, population)
