"""The hypergeometric and binomial chances of a count, in a population of any size."""

import math
from bisect import bisect_left
from collections.abc import Callable

import numpy as np
from scipy import special

from fishlab._progress import working
from fishlab._types import ArrayLike, FloatArray

Outcomes = tuple[FloatArray, FloatArray]  # counts, and the chance of each


def plausible_counts(mean: float, variance: float, least: int, most: int) -> FloatArray:
    """All counts but those whose chances together are lost in rounding."""
    reach = 9 * math.sqrt(variance) + 30
    first, last = max(least, math.floor(mean - reach)), min(most, math.ceil(mean + reach))
    return np.arange(first, last + 1, dtype=float)


def recapture_chances(marked: int, caught: int, population: int) -> Outcomes:
    """The plausible numbers of recaptures, and the hypergeometric chance of each (eq. 4.4).

    Each chance is found from its neighbour's. SciPy's tails lose digits as the population grows:
    half of them at a billion, and more in the far tail of a posterior.
    """
    share, spare = marked / population, population - marked - caught
    variance = caught * share * (1 - share) * (population - caught) / max(population - 1, 1)
    counts = plausible_counts(caught * share, variance, max(-spare, 0), min(marked, caught))
    r = counts[:-1]
    steps = np.log((marked - r) * (caught - r) / ((r + 1) * (float(spare) + r + 1)))
    logs = np.concatenate([[0], np.cumsum(steps)])
    weights = np.exp(logs - logs.max())
    return counts, weights / weights.sum()


def recaptures_at_least(recaptured: int, marked: int, caught: int, population: int) -> float:
    counts, chances = recapture_chances(marked, caught, population)
    return float(chances[counts >= recaptured].sum())


def recaptures_at_most(recaptured: int, marked: int, caught: int, population: int) -> float:
    counts, chances = recapture_chances(marked, caught, population)
    return float(chances[counts <= recaptured].sum())


def count_at_least(count: int, fraction: float, population: int) -> float:
    """The binomial upper tail, for a population of at least `count`."""
    return float(special.betainc(count, float(population - count + 1), fraction)) if count else 1.0


def count_at_most(count: int, fraction: float, population: int) -> float:
    if population <= count:
        return 1.0
    return float(special.betaincc(count + 1, float(population - count), fraction))


def log_recapture_chance(
    marked: int, caught: int, recaptured: int, population: ArrayLike
) -> FloatArray:
    """ln HG(r, n, M, N), for populations no smaller than the number of fish seen."""
    size = np.asarray(population, dtype=float)
    ways = _log_choose(marked, recaptured) + _log_choose(size - marked, caught - recaptured)
    return ways - _log_choose(size, caught)


def log_count_chance(count: int | FloatArray, fraction: float, population: ArrayLike) -> FloatArray:
    """ln Bi(r, n, p), for populations no smaller than the count."""
    size = np.asarray(population, dtype=float)
    missed = special.xlog1py(size - count, -fraction)
    return _log_choose(size, count) + count * math.log(fraction) + missed


def _log_choose(total: float | FloatArray, chosen: int | FloatArray) -> FloatArray:
    """By Stirling's formula and its error. SciPy's `betaln` keeps three digits at 10¹¹ fish."""
    few = np.minimum(chosen, total - chosen)
    rest, whole = total - few + 1.0, total + 1.0
    falling = (rest - 0.5) * np.log1p(few / rest) + few * (np.log(whole) - 1)
    return falling + _stirling_error(whole) - _stirling_error(rest) - special.gammaln(few + 1.0)


def _stirling_error(x: float | FloatArray) -> FloatArray:
    direct = special.gammaln(x) - (x - 0.5) * np.log(x) + x - math.log(2 * math.pi) / 2
    return np.where(x < 200, direct, (1 - 1 / (30 * x * x)) / (12 * x))


def first_true(test: Callable[[int], bool], least: int, guess: float = 0) -> int:
    """The first number from `least` on that passes a test which all later ones pass too."""
    most = max(int(guess), least)
    while not test(most):
        least, most = most + 1, 2 * most + 1
    return least + bisect_left(range(least, most), True, key=test)


def rejected(tail: float, level: float) -> bool:
    """Whether one tail is too small to keep. Rounding must not decide a tie, such as 1/40."""
    return tail <= (1 - level) / 2 * (1 + 1e-12)


def binomial_chances(trials: int, share: float) -> Outcomes:
    counts = plausible_counts(trials * share, trials * share * (1 - share), 0, trials)
    return counts, np.exp(log_count_chance(counts, share, trials))


@working("Summing the coverage")
def coverage(
    sizes: FloatArray,
    outcomes: Callable[[int], Outcomes],
    limits: Callable[[int], tuple[float, float]],
) -> FloatArray:
    """How often the `limits` hold each of the `sizes`: a sum over every outcome."""

    def covered(size: int) -> float:
        counts, weights = outcomes(size)
        matter = weights > 1e-14
        lower, upper = np.transpose([limits(int(count)) for count in counts[matter]])
        return float(weights[matter] @ ((lower <= size) & (size <= upper)) / weights.sum())

    return np.reshape([covered(int(size)) for size in sizes.flat], sizes.shape)[()]
