"""The number of animals in an area, from those counted in a known part of it."""

import math
from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np
from scipy import special

from fishlab._errors import InputError
from fishlab._types import ArrayLike, FloatArray
from fishlab.abundance import distributions
from fishlab.abundance.distributions import first_true, rejected
from fishlab.abundance.mark_recapture.petersen import HALF_STEPS
from fishlab.abundance.population_size import (
    PopulationSize,
    draw_likelihood,
    searched_fraction,
    whole_counts,
)
from fishlab.abundance.posteriors import quadrat_posterior
from fishlab.fitting.columns import takes_columns
from fishlab.tables.checks import as_column, as_level, one_of, refuse_blanks

_NORMAL = (*HALF_STEPS, "wald")
INTERVALS = ("exact", *_NORMAL, "posterior")


@takes_columns("count", row="part", single=["fraction"])
def quadrat(
    count: ArrayLike, fraction: float, *, interval: str = "exact", level: float = 0.95
) -> PopulationSize:
    """The number of animals in the whole area, when `count` were found in a `fraction` of it.

    `count` is one total, or a column with the count of each of several equal quadrats, zeros
    included. `fraction` is the share of the area that all of them cover together. Every animal
    inside must be found. Given a column, it warns if the animals are clumped.

    `interval`, with the equations of Akamine (2009). All but the last need animals that lie at
    random, each independently of the others.

    - "exact": every whole number that leaves both binomial tails above (1 - level) / 2.
    - "wilson": the roots of eq. 4.8; "wilson_corrected" adds the standard continuity correction.
    - "akamine" (4.27): its correction points inwards, so that it covers too seldom.
    - "wald" (4.26): symmetric about the estimate.
    - "posterior" (4.28): the highest-density region under a flat prior.
    - "clumped": for a column of quadrats placed at random. It is "wilson_corrected" with
      Student's t, and the variance multiplied by the counts' variance-to-mean ratio, if above 1.

    Checked against Akamine's Example 5.

    >>> bed = quadrat(count=5, fraction=0.1)
    >>> bed.estimate, bed.lower, bed.upper
    (50.0, 18.0, 113.0)
    """
    remedy = (
        "Write 0 only if the quadrat was searched and empty. If it was not searched, delete its "
        "row, and take its area out of fraction."
    )
    refuse_blanks(count, "count", remedy)
    counts = as_column(np.atleast_1d(whole_counts(count, "count")), "count")
    p, level, r = searched_fraction(fraction), as_level(level), int(counts.sum())
    one_of(interval, (*INTERVALS, "clumped"), "interval")
    dispersion = float(counts.var(ddof=1) / counts.mean()) if len(counts) > 1 and r else 1.0
    if interval != "clumped":
        inflation, (lower, upper) = 1.0, quadrat_limits(r, p, interval, level)
    elif len(counts) > 1:
        inflation, t = max(dispersion, 1), special.stdtrit(len(counts) - 1, (1 + level) / 2)
        lower, upper = _score_limits(r, p, float(t) * math.sqrt(inflation), 0.5)
    else:
        raise InputError("interval='clumped' needs a count for each quadrat, not their total.")
    doubts = tuple(_doubts(counts, dispersion, interval)) if p < 1 else ()
    se = math.sqrt(inflation * r * (1 - p)) / p
    title = f"Quadrat estimate: {r:,} counted in {100 * p:.4g}% of the area"
    draw = partial(draw_likelihood, partial(_log_likelihood, r, p, inflation))
    return PopulationSize(r / p, lower, upper, se, r, interval, level, title, draw)._warned(doubts)


def quadrat_coverage(
    fraction: float, population: ArrayLike, *, interval: str = "exact", level: float = 0.95
) -> FloatArray:
    """The chance that the interval of `quadrat` holds the true `population` (one, or many).

    The animals lie at random, so that the count is binomial. Akamine (2009), eq. 4.25.

    >>> bool(quadrat_coverage(0.1, range(200)).min() >= 0.95)
    True
    """
    p, level = searched_fraction(fraction), as_level(level)
    one_of(interval, INTERVALS, "interval")
    return distributions.coverage(
        whole_counts(population, "population"),
        lambda size: distributions.binomial_chances(size, p),
        lambda r: quadrat_limits(r, p, interval, level),
    )


@lru_cache(maxsize=4096)  # coverage asks for the same limits again and again
def quadrat_limits(r: int, p: float, interval: str, level: float) -> tuple[float, float]:
    z = float(special.ndtri((1 + level) / 2))
    if interval in HALF_STEPS:
        return _score_limits(r, p, z, HALF_STEPS[interval])
    if interval == "wald":
        reach = z * math.sqrt(r * (1 - p))
        return max((r - reach) / p, float(r)), (r + reach) / p
    if interval == "posterior":
        lower, upper = quadrat_posterior(r, p).highest_density(level)
    else:
        low, high = _score_limits(r, p, z, 0.5)
        lower = first_true(
            lambda n: not rejected(distributions.count_at_least(r, p, n), level), r, low
        )
        upper = first_true(
            lambda n: rejected(distributions.count_at_most(r, p, n + 1), level), r, high
        )
    return float(lower), float(upper)


def _score_limits(r: int, p: float, z: float, half: float) -> tuple[float, float]:
    def root(count: float, sign: int) -> float:
        spread = math.sqrt(max(count * (1 - p) + (z * (1 - p)) ** 2 / 4, 0))
        return (count + z**2 * (1 - p) / 2 + sign * z * spread) / p

    if p == 1:
        return float(r), float(r)
    # At a low level an inward correction would carry the limits past each other.
    return max(min(root(r - half, -1), r / p), float(r)), max(root(r + half, 1), r / p)


def _log_likelihood(r: int, p: float, inflation: float, sizes: FloatArray) -> FloatArray:
    return distributions.log_count_chance(r, p, sizes) / inflation


def _doubts(counts: FloatArray, dispersion: float, interval: str) -> Iterator[str]:
    freedom = len(counts) - 1
    if interval == "clumped":
        if min(np.count_nonzero(counts), counts.sum() / max(dispersion, 1)) < 5:
            yield (
                "The count rests on fewer than about 5 quadrats or clumps, too few to measure the "
                "clumping. The upper limit may be far too low. Search more quadrats."
            )
    elif counts.sum() > 1 and freedom and special.chdtrc(freedom, freedom * dispersion) < 0.01:
        yield (
            f"The animals are clumped: the variance of the counts is {dispersion:.1f} times their "
            "mean, where chance gives about 1. These limits are too narrow. Use interval='clumped'."
        )
    if interval in _NORMAL and counts.sum() < 5:
        yield f"The interval {interval!r} needs a count of at least 5. Use interval='exact'."
