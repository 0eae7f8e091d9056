"""The hidden truth: a stock's life, its history, and its future under any rule."""

import hashlib
import unicodedata
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import optimize

from fishlab._types import ArrayLike, FloatArray

AGES = np.arange(1, 31)  # so many that hardly a fish reaches the last
PAST_YEARS, FUTURE_YEARS = 30, 20
FAILING_EGGS = 0.1  # below this share of the unfished eggs, recruits fall in proportion

# Each stock's egg ratio is drawn from one of these, well inside the limits of `status`.
_EGG_RATIOS = ((0.12, 0.19), (0.33, 0.42), (0.58, 0.72))
_BUILDING_YEARS = 10


@dataclass(frozen=True)
class Troubles:
    """The assumptions of the course's methods that a setting breaks."""

    ageing_error: float = 0.0  # the CV of a reading; old fish are also read too young
    recruitment_sd: float = 0.0  # of the logarithm
    catchability_rise: float = 0.0  # a share each year


SETTINGS = {
    "easy": Troubles(),
    "ageing error": Troubles(ageing_error=0.15),
    "varying recruitment": Troubles(recruitment_sd=0.7),
    "rising catchability": Troubles(catchability_rise=0.05),
    "hard": Troubles(0.15, 0.7, 0.05),
}


def stream(seed: str, purpose: str) -> np.random.Generator:
    """Random numbers that depend only on the name, however it is spaced or capitalised."""
    name = " ".join(unicodedata.normalize("NFKC", seed).casefold().split())
    digest = hashlib.sha256(f"{purpose}:{name}".encode(errors="replace")).digest()
    return np.random.default_rng(int.from_bytes(digest))


def status(egg_ratio: float) -> str:
    return "overfished" if egg_ratio < 0.25 else "underfished" if egg_ratio > 0.5 else "in between"


@dataclass(frozen=True, eq=False)
class Years:
    """Arrays whose last axis is the year. `numbers`, at its start, have the age after that."""

    numbers: FloatArray
    catch: FloatArray
    landings: FloatArray
    egg_ratio: FloatArray


@dataclass(frozen=True, eq=False, kw_only=True)
class Sea:
    """Lengths are in cm, weights in tonnes, and rates per year. Today is the last past year."""

    troubles: Troubles
    asymptote: float
    k: float
    t0: float
    condition: float  # grams for each cubic cm of length
    maturity_age: float
    natural: float
    fishing: float
    entry_age: int
    recruits: float
    boat_days: float
    year_classes: FloatArray

    @cached_property
    def lengths(self) -> FloatArray:
        return self.asymptote * -np.expm1(-self.k * (AGES - self.t0))

    @cached_property
    def weights(self) -> FloatArray:
        return self.condition * self.lengths**3 / 1e6

    @cached_property
    def maturity(self) -> FloatArray:
        return 1 / (1 + np.exp(-2.5 * (AGES - self.maturity_age)))

    def steady_numbers(self, fishing: float) -> FloatArray:
        mortality = self.natural + fishing * gear(self.entry_age)
        return self.recruits * np.exp(mortality - np.cumsum(mortality))

    def egg_ratio(self, numbers: FloatArray) -> FloatArray:
        eggs = self.weights * self.maturity
        return numbers @ eggs / (self.steady_numbers(0) @ eggs)

    @cached_property
    def running_cost(self) -> float:
        """Of today's fleet, in tonnes of fish a year. Each unit of F costs the same."""
        moderate = self.natural * gear(self.entry_age)
        caught = _caught(self.steady_numbers(self.natural), moderate, self.natural)
        return float(f"{0.3 * caught @ self.weights * self.fishing / self.natural:.2g}")

    @cached_property
    def past_effort(self) -> FloatArray:
        """As a share of today's: the fleet grew for ten years, and has been steady since."""
        return np.minimum(np.arange(1, PAST_YEARS + 1) / _BUILDING_YEARS, 1)

    @cached_property
    def past(self) -> Years:
        skill = (1 + self.troubles.catchability_rise) ** np.arange(1 - PAST_YEARS, 1)
        rates = np.outer(self.fishing * self.past_effort * skill, gear(self.entry_age))
        return self._run(self.steady_numbers(0), rates, self.year_classes[:PAST_YEARS])

    def future(self, effort: ArrayLike, entry_age: ArrayLike) -> Years:
        """From today, which is year 0. Arrays of rules give arrays of futures."""
        skill = (1 + self.troubles.catchability_rise) ** np.arange(FUTURE_YEARS + 1)
        rule = np.asarray(effort)[..., None] * gear(entry_age)
        rates = self.fishing * skill[:, None] * rule[..., None, :]
        rates[..., 0, :] = self.fishing * gear(self.entry_age)
        return self._run(self.past.numbers[-1], rates, self.year_classes[PAST_YEARS - 1 :])

    def _run(self, first: FloatArray, rates: FloatArray, strengths: FloatArray) -> Years:
        numbers = np.empty_like(rates)
        numbers[..., 0, :] = first
        for year in range(1, rates.shape[-2]):
            before = numbers[..., year - 1, :]
            survivors = before * np.exp(-self.natural - rates[..., year - 1, :])
            filled = np.minimum(self.egg_ratio(before) / FAILING_EGGS, 1)
            numbers[..., year, 0] = self.recruits * strengths[year] * filled
            numbers[..., year, 1:] = survivors[..., :-1]
        catch = _caught(numbers, rates, self.natural)
        return Years(numbers, catch.sum(axis=-1), catch @ self.weights, self.egg_ratio(numbers))


def gear(entry_age: ArrayLike) -> FloatArray:
    """The share of full fishing that each age meets. An entry at 2.3 spares 30% of age 2's."""
    return np.clip(AGES + 1 - np.asarray(entry_age, dtype=float)[..., None], 0, 1)


def create(seed: str, troubles: Troubles) -> Sea:
    """A seed gives the same fish, and the same fishing today, in every setting."""
    random = stream(seed, "life")
    k = random.uniform(0.2, 0.35)
    maturity_age = random.uniform(0.9, 1.2) / k
    spread = troubles.recruitment_sd
    draws = stream(seed, "year classes").normal(size=PAST_YEARS + FUTURE_YEARS)
    unfished = Sea(
        troubles=troubles,
        asymptote=random.uniform(35, 90),
        k=k,
        t0=random.uniform(-0.6, 0),
        condition=random.uniform(0.009, 0.016),
        maturity_age=maturity_age,
        natural=k * random.uniform(1, 1.5),
        fishing=0.0,
        entry_age=int(random.integers(1, 3)),
        recruits=10 ** random.uniform(6, 7),
        boat_days=10 ** random.uniform(3.5, 4.5),
        year_classes=np.exp(spread * draws - spread**2 / 2),
    )
    wanted = random.uniform(*_EGG_RATIOS[random.integers(len(_EGG_RATIOS))])
    fishing = optimize.brentq(
        lambda f: unfished.egg_ratio(unfished.steady_numbers(f)) - wanted, 0, 5
    )
    return replace(unfished, fishing=fishing)


def _caught(numbers: FloatArray, fishing: FloatArray, natural: float) -> FloatArray:
    return numbers * fishing / (fishing + natural) * -np.expm1(-fishing - natural)
