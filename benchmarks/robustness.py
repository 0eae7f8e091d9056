"""Do fits with no start find the optimum, and do their 95% intervals hold the truth?

Each kind of data is simulated 1,000 times, over many units, sample sizes and levels of noise.
"""

import sys
import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from measuring import heading, row
from scipy import optimize

import fishlab
from fishlab import growth
from fishlab._types import FloatArray
from fishlab.production import recruitment_curve

SETS = 1000


@dataclass(frozen=True)
class Trial:
    """`fit` has no start. `from_truth` gives the objective that a start at the truth reaches."""

    fit: Callable[[], Any]
    from_truth: Callable[[], float]
    truth: FloatArray


def scipy_from(misses: Callable[[FloatArray], FloatArray], truth: FloatArray, lower: Any) -> float:
    return 2 * optimize.least_squares(misses, truth, bounds=(lower, np.inf), x_scale="jac").cost


def log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def growth_trial(random: np.random.Generator) -> Trial:
    model = random.choice(["von_bertalanffy", "von_bertalanffy", "gompertz", "logistic"])
    curve, oldest = getattr(growth, model), log_uniform(random, 1, 5000)  # years or days
    bends = ([1.5, -0.15], [5, 0.02]) if model == "von_bertalanffy" else ([3, 0.15], [9, 0.45])
    k, origin = random.uniform(*bends) * [1 / oldest, oldest]
    truth, fish = (
        np.array([log_uniform(random, 0.01, 1e5), k, origin]),
        round(log_uniform(random, 12, 600)),
    )
    ages = random.integers(6, 16)
    age = oldest * (1 + (random.geometric(2.5 / ages, fish) - 1) % ages) / ages  # few are old
    noise, lognormal = log_uniform(random, 0.02, 0.2), random.random() < 0.5
    mean = curve(age, *truth)
    size = (
        mean * random.lognormal(0, noise, fish)
        if lognormal
        else np.abs(random.normal(mean, noise * mean.mean() / 2))
    )

    def misses(values: FloatArray) -> FloatArray:
        fitted = curve(age, *values)
        return np.log(size / np.maximum(fitted, 1e-300)) if lognormal else size - fitted

    return Trial(
        lambda: fishlab.fit_growth(age, size, model, errors="lognormal" if lognormal else "normal"),
        lambda: scipy_from(misses, truth, [1e-300, 1e-300, -np.inf]),
        truth,
    )


def recruitment_trial(random: np.random.Generator) -> Trial:
    model, r = [("ricker", 0), ("beverton_holt", 1)][random.integers(2)]
    largest, years = log_uniform(random, 1, 1e9), random.integers(10, 61)
    truth = np.array(
        [log_uniform(random, 1e-4, 1e4), log_uniform(random, 0.7, 4 + 8 * r) / largest]
    )
    stock = largest * random.uniform(random.uniform(0.03, 0.4), 1, years)
    recruits = recruitment_curve(stock, truth[0], truth[1], r) * random.lognormal(
        0, random.uniform(0.1, 0.9), years
    )

    def misses(factors: FloatArray) -> FloatArray:
        alpha, beta = factors * truth
        return np.log(recruits / recruitment_curve(stock, alpha, beta, r))

    return Trial(
        lambda: fishlab.fit_recruitment(stock, recruits, model),
        lambda: scipy_from(misses, np.ones(2), 1e-100),
        truth,
    )


def removal_trial(random: np.random.Generator) -> Trial:
    n0, periods = round(log_uniform(random, 100, 1e7)), random.integers(3, 21)
    effort = log_uniform(random, 0.1, 1e4) * random.lognormal(0, random.uniform(0, 0.4), periods)
    q = min(-np.log(1 - random.uniform(0.3, 0.9)) / effort.sum(), 0.9 / effort.max())
    catch = np.zeros(periods)
    for period in range(periods):
        catch[period] = random.binomial(n0 - int(catch.sum()), q * effort[period])
    truth = np.array([n0, q])

    def misses(factors: FloatArray) -> FloatArray:  # Akamine (2009), eq. 4.31
        share = np.minimum(factors[1] * q * effort, 1 - 1e-12)
        expected = (factors[0] * n0 - np.cumsum(catch) + catch) * share
        return (catch - expected) / np.sqrt(expected * (1 - share))

    return Trial(
        lambda: fishlab.fit_depletion(catch, effort),
        lambda: scipy_from(misses, np.ones(2), [catch.sum() / n0, 1e-100]),
        truth,
    )


def mixture_trial(random: np.random.Generator) -> Trial:
    groups = int(random.integers(2, 6))
    ages = np.arange(groups) + random.uniform(0.7, 1.5)
    means = log_uniform(random, 1, 1000) * -np.expm1(-random.uniform(0.15, 0.4) * ages)
    sds = random.uniform(0.05, 0.12) * means[0] * (means / means[0]) ** random.uniform(0, 1)
    sds *= random.lognormal(0, 0.1, groups)
    shares = np.exp(-random.uniform(0.1, 0.7) * np.arange(groups) + random.normal(0, 0.4, groups))
    shares /= shares.sum()
    member = random.choice(groups, round(log_uniform(random, 200, 10_000)), p=shares)
    lengths, width = random.normal(means[member], sds[member]), sds[0] * random.uniform(0.4, 1.3)
    edges = np.arange(max(lengths.min() - width / 2, 0), lengths.max() + width, width)
    fit = partial(fishlab.fit_mixture, edges, np.histogram(lengths, edges)[0], groups)
    return Trial(
        fit,
        lambda: fit(means=np.minimum(means, edges[-1]), sds=sds, proportions=shares).deviance,
        np.r_[shares, means, sds],
    )


def outcome(trial: Trial) -> tuple[str, list[bool]]:
    """What became of the fit, and whether each of its default intervals holds the truth."""
    with warnings.catch_warnings(action="ignore"):
        try:
            fit = trial.fit()
        except fishlab.InputError:
            return "refused", []
        limits: pd.DataFrame = fit.confint()
        reached = fit.deviance if hasattr(fit, "deviance") else fit.rss
        as_good = reached <= trial.from_truth() * (1 + 1e-5)
    held = ((limits["lower"] <= trial.truth) & (trial.truth <= limits["upper"])).tolist()
    return ("as good" if as_good else "worse") + ", warned" * bool(fit.warnings), held


TRIALS = {
    "Growth": growth_trial,
    "Recruitment": recruitment_trial,
    "Removal": removal_trial,
    "Mixtures": mixture_trial,
}


def main() -> None:
    heading(
        "Data",
        "As good",
        "Worse, warned",
        "Refused",
        "Worse, silent",
        "Crashed",
        "Coverage",
        "With no warning",
    )
    for name, simulate in TRIALS.items():
        tally: Counter[str] = Counter()
        every, unwarned = [], []
        for seed in range(SETS):
            try:
                verdict, held = outcome(simulate(np.random.default_rng(seed)))
            except Exception as error:
                verdict, held = "crashed", []
                print(f"{name}, seed {seed}: {error!r}", file=sys.stderr)
            tally[verdict] += 1
            every += held
            unwarned += held if "warned" not in verdict else []
        counts = [tally[kind] for kind in ("worse, warned", "refused", "worse", "crashed")]
        row(
            name,
            tally["as good"] + tally["as good, warned"],
            *counts,
            f"{np.mean(every):.1%}",
            f"{np.mean(unwarned):.1%}",
        )
