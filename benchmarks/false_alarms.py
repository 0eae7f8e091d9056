"""How often each method warns, on ample data that meet all its assumptions."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from measuring import heading, row

import fishlab

SAMPLES = 100
Random = np.random.Generator


def growth(random: Random) -> Any:
    age = random.integers(1, 13, 200)
    return fishlab.fit_growth(age, -60 * np.expm1(-0.3 * (age + 0.2)) + random.normal(0, 3, 200))


def length_weight(random: Random) -> Any:
    length = random.lognormal(3.3, 0.3, 200).round(1)
    return fishlab.fit_length_weight(length, 0.01 * length**3 * random.lognormal(0, 0.1, 200))


def ogive(random: Random) -> Any:
    length = random.uniform(15, 50, 200)
    return fishlab.fit_ogive(length, length + random.logistic(0, 2, 200) > 30)


def catch_curve(random: Random) -> Any:
    return fishlab.estimate_survival(random.geometric(0.4, 400))


def mixture(random: Random) -> Any:
    means = random.choice([12, 21, 29], 1000, p=[0.5, 0.3, 0.2])
    return fishlab.fit_mixture(random.normal(means, 0.08 * means), components=3)


def recruitment(random: Random) -> Any:
    stock = random.uniform(100, 2500, 30)
    recruits = 4 * stock * np.exp(-stock / 1000 + random.normal(0, 0.4, 30))
    return fishlab.fit_recruitment(stock, recruits)


def depletion(random: Random) -> Any:
    catch = random.multinomial(1000, [*(0.25 * 0.75 ** np.arange(6)), 0.75**6])[:-1]
    return fishlab.fit_depletion(catch, np.ones(6))


def _catch_table(random: Random) -> tuple[pd.DataFrame, np.ndarray]:
    effort = 0.45 * np.exp(np.cumsum(random.normal(0, 0.12, 20)))
    fishing = np.outer(effort, 1 / (1 + np.exp(3 - 2 * np.arange(8))))
    numbers = np.outer(random.lognormal(9, 0.5, 20), np.exp(-0.5 * np.arange(8)))
    for year in range(1, 20):
        numbers[year, 1:] = (numbers[year - 1] * np.exp(-fishing[year - 1] - 0.2))[:-1]
    catch = numbers * fishing / (fishing + 0.2) * -np.expm1(-fishing - 0.2)
    catch *= random.lognormal(0, 0.1, catch.shape)
    return pd.DataFrame(catch, range(2000, 2020), range(1, 9)), fishing


def vpa(random: Random) -> Any:
    catch, fishing = _catch_table(random)
    return fishlab.vpa(catch, 0.2, fishing[-1, -1], recent_years=3)


def separable(random: Random) -> Any:
    catch, fishing = _catch_table(random)
    known = {"selectivity_8": 1, "effort_2019": fishing[-1, -1]}
    return fishlab.fit_separable(catch, natural_mortality=0.2, errors="lognormal", fixed=known)


def separable_from_catches_alone(random: Random) -> Any:
    return fishlab.fit_separable(_catch_table(random)[0], natural_mortality=0.2, errors="lognormal")


def surplus_production(random: Random) -> Any:
    stock, catch = 1e4, []
    effort = np.r_[np.linspace(20, 350, 18), np.linspace(330, 120, 12)]
    for boats in effort:
        catch.append(0.001 * boats * stock)
        stock += 0.4 * stock * (1 - stock / 1e4) - catch[-1]
    return fishlab.fit_surplus_production(catch, effort * random.lognormal(0, 0.15, 30))


METHODS: tuple[Callable[[Random], Any], ...] = (
    growth,
    length_weight,
    ogive,
    catch_curve,
    mixture,
    recruitment,
    depletion,
    vpa,
    separable,
    separable_from_catches_alone,
    surplus_production,
)


def main() -> None:
    heading("Method", f"Warned, of {SAMPLES}", "Most often")
    for method in METHODS:
        random = np.random.default_rng(0)
        warned = [found.warnings for _ in range(SAMPLES) if (found := method(random)).warnings]
        usual = Counter(texts[0][:40] for texts in warned).most_common(1)
        row(method.__name__.replace("_", " "), str(len(warned)), usual[0][0] if usual else "")
