"""Simulated data of the usual size, or larger, for the timings."""

import numpy as np

from fishlab._types import FloatArray
from fishlab.cohorts import separable_catches


def growth_curve(age: FloatArray, asymptote: float, k: float, t0: float) -> FloatArray:
    return asymptote * (1 - np.exp(-k * (age - t0)))


def aged_fish(count: int) -> tuple[FloatArray, FloatArray]:
    random = np.random.default_rng(0)
    age = random.uniform(1, 12, count)
    return age, growth_curve(age, 60, 0.3, -0.2) + random.normal(0, 3, count)


def catch_table(years: int, ages: int, seed: int = 0) -> tuple[FloatArray, FloatArray]:
    """Catches with 5% of noise, and the parameters behind them."""
    random = np.random.default_rng(seed)
    selectivity = 1 / (1 + np.exp(3 - np.arange(ages)))
    truth = np.r_[
        1000 * random.lognormal(0, 0.4, years),
        1000 * np.exp(-0.45 * np.arange(1, ages)),
        0.35 * selectivity.sum() * random.lognormal(0, 0.3, years),
        selectivity / selectivity.sum(),
        0.2,
    ]
    return separable_catches(truth, (years, ages)) * random.lognormal(0, 0.05, (years, ages)), truth
