"""The number of fish from one marking and one later sample: Petersen's method."""

import math
from functools import lru_cache, partial

from scipy import special

from fishlab._types import ArrayLike, FloatArray
from fishlab.abundance import distributions
from fishlab.abundance.distributions import first_true, rejected
from fishlab.abundance.population_size import (
    PopulationSize,
    draw_likelihood,
    recapture_counts,
    whole_counts,
)
from fishlab.abundance.posteriors import recapture_posterior, share_region
from fishlab.fitting.columns import takes_columns
from fishlab.tables.checks import as_count, as_level, one_of, refuse

# What each interval adds to the count for the upper limit of the share, and takes for the lower.
HALF_STEPS = {"wilson": 0.0, "wilson_corrected": 0.5, "akamine": -0.5}
_NORMAL = (*HALF_STEPS, "wald", "wald_share")
INTERVALS = ("exact", *_NORMAL, "poisson", "posterior", "binomial_posterior")
METHODS = ("petersen", "chapman")

NO_RECAPTURES = (
    "No marked fish was recaptured, so the data set no upper limit. "
    "Report the lower limit alone, or mark and catch more fish."
)


@takes_columns("marked", "caught", "recaptured")
def petersen(
    marked: int,
    caught: int,
    recaptured: int,
    *,
    interval: str = "exact",
    level: float = 0.95,
    method: str = "petersen",
) -> PopulationSize:
    """The number of fish, when a sample of `caught` held `recaptured` of the `marked` ones.

    All three are numbers of fish, and `caught` includes the recaptures. The population must be
    closed, no marks lost, and marked fish as easy to catch as the others. `method="chapman"`
    gives the less biased (M + 1)(n + 1)/(r + 1) - 1. It moves no interval but "wald".

    `interval`, with the equations of Akamine (2009):

    - "exact": every whole number that leaves both hypergeometric tails above (1 - level) / 2.
      It covers the truth at least as often as `level` says.
    - "wilson" (4.10), and "wilson_corrected", with the standard continuity correction.
    - "akamine" (4.9): its correction points inwards, so that it covers too seldom.
    - "wald" (4.3) and "wald_share" (4.11): symmetric in the number, and in the marked share.
    - "poisson": exact limits for a Poisson count of recaptures.
    - "posterior" (4.23) and "binomial_posterior" (4.17): highest-density regions.

    Checked against Akamine's Example 4, and against FSA.

    >>> lake = petersen(marked=60, caught=141, recaptured=11)
    >>> round(lake.estimate), lake.lower, lake.upper
    (769, 475.0, 1457.0)
    """
    m, n, r = recapture_counts(marked, caught, recaptured)
    one_of(interval, INTERVALS, "interval")
    one_of(method, METHODS, "method")
    level = as_level(level)
    doubts: tuple[str, ...] = ()
    if r == 0:
        doubts = (NO_RECAPTURES,)
    elif interval in _NORMAL and min(r, n - r, m - r) < 5:
        doubts = (
            f"The interval {interval!r} needs at least 5 recaptures, 5 unmarked fish in the catch "
            "and 5 marks that were not found. Use interval='exact'.",
        )
    estimate, se = _estimate(m, n, r, method)
    lower, upper = petersen_limits(m, n, r, interval, level, method)
    title = f"{method.title()}'s estimate: {m:,} marked, {n:,} caught, {r:,} recaptured"
    draw = partial(draw_likelihood, partial(distributions.log_recapture_chance, m, n, r))
    return PopulationSize(
        estimate, lower, upper, se, m + n - r, interval, level, title, draw
    )._warned(doubts)


def petersen_coverage(
    marked: int,
    caught: int,
    population: ArrayLike,
    *,
    interval: str = "exact",
    level: float = 0.95,
    replace: bool = False,
) -> FloatArray:
    """The chance that the interval of `petersen` holds the true `population` (one, or many).

    The recaptures are hypergeometric. With `replace`, each fish is put back before the next is
    caught, and they are binomial, as the approximations of Akamine (2009), section 4-1, assume.
    More recaptures than marks then count as a miss.

    >>> petersen_coverage(60, 141, [600, 1200], interval="akamine", replace=True).round(3)
    array([0.934, 0.923])
    """
    m, n, level = as_count(marked, "marked", 1), as_count(caught, "caught", 1), as_level(level)
    one_of(interval, INTERVALS, "interval")
    sizes = whole_counts(population, "population")
    remedy = "It must be at least as large as marked, and as caught."
    refuse(sizes < max(m, n), population, "population", "is too small ({value})", remedy)

    def outcomes(size: int) -> distributions.Outcomes:
        return (
            distributions.binomial_chances(n, m / size)
            if replace
            else distributions.recapture_chances(m, n, size)
        )

    def limits(r: int) -> tuple[float, float]:
        return petersen_limits(m, n, r, interval, level, "petersen") if r <= m else (0, 0)

    return distributions.coverage(sizes, outcomes, limits)


@lru_cache(maxsize=4096)  # coverage asks for the same limits again and again
def petersen_limits(
    m: int, n: int, r: int, interval: str, level: float, method: str
) -> tuple[float, float]:
    z, seen = float(special.ndtri((1 + level) / 2)), m + n - r
    lower: float
    upper: float
    if interval == "exact":
        lower, upper = _exact_limits(m, n, r, level, z)
    elif interval == "posterior":
        lower, upper = recapture_posterior(m, n, r).highest_density(level)
    elif interval == "poisson":
        lower, upper = poisson_limits(m * n, r, level)
    elif interval == "wald":
        estimate, se = _estimate(m, n, r, method)
        lower, upper = (estimate - z * se, estimate + z * se) if r else (seen, math.inf)
    else:
        low, high = _share_limits(n, r, interval, level, z)
        lower, upper = m / high if high > 0 else seen, m / low if low > 0 else math.inf
    return float(max(lower, seen)), float(max(upper, seen)) if r else math.inf


def poisson_limits(pairs: float, recaptured: float, level: float) -> tuple[float, float]:
    """Limits of N, if the recaptures are a Poisson count whose mean is `pairs` / N."""
    most = float(special.gammaincinv(recaptured + 1, (1 + level) / 2))
    if recaptured == 0:
        return pairs / most, math.inf
    return pairs / most, pairs / float(special.gammaincinv(recaptured, (1 - level) / 2))


def _estimate(m: int, n: int, r: int, method: str) -> tuple[float, float]:
    """The estimate and its standard error."""
    if method == "chapman":
        variance = (m + 1) * (n + 1) * (m - r) * (n - r) / ((r + 1) ** 2 * (r + 2))
        return (m + 1) * (n + 1) / (r + 1) - 1, math.sqrt(variance) if r else math.inf
    if r == 0:
        return math.inf, math.inf
    return m * n / r, math.sqrt(m * n * (m - r) * (n - r) / r**3)


def _exact_limits(m: int, n: int, r: int, level: float, z: float) -> tuple[float, float]:
    def large_enough(size: int) -> bool:
        return not rejected(distributions.recaptures_at_most(r, m, n, size), level)

    def next_is_too_large(size: int) -> bool:
        return rejected(distributions.recaptures_at_least(r, m, n, size + 1), level)

    guess, se = _estimate(m, n, r, "chapman")
    factor = math.exp(z * se / guess) if r else 1
    lower = first_true(large_enough, m + n - r, guess / factor)
    return lower, first_true(next_is_too_large, lower, guess * factor) if r else math.inf


def _share_limits(n: int, r: int, interval: str, level: float, z: float) -> tuple[float, float]:
    if interval == "binomial_posterior":
        return share_region(n, r, level)
    if interval == "wald_share":
        reach = z * math.sqrt(r * (1 - r / n)) / n
        return r / n - reach, r / n + reach

    def root(count: float, sign: int) -> float:
        spread = math.sqrt(max(count * (1 - count / n) + z**2 / 4, 0))
        return (count + z**2 / 2 + sign * z * spread) / (n + z**2)

    half = HALF_STEPS[interval]
    # At a low level an inward correction would carry the limits past each other.
    return min(root(r - half, -1), r / n), max(root(r + half, 1), r / n) if r < n else 1
