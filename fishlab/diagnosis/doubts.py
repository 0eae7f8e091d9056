"""Why a diagnosis that could be computed may still mislead."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishlab.cohorts.survival.limb import SCATTERS
from fishlab.diagnosis.fishery import Fishery


def catch_doubts(fishery: Fishery, fish_aged: int | None) -> Iterator[str]:
    stock, raw, counts = fishery.stock, fishery.raw_availability, fishery.counts(fish_aged)
    limb = fishery.descent(fish_aged)
    yield from limb.doubts(counts[-1] if stock.plus_group else np.nan, stock.age[-1])
    i = int(raw.argmax())
    of_sample = np.sum(1 / np.maximum(counts[i : i + 2], 1))
    by_chance = 2.5 * np.sqrt(of_sample + 2 * limb.chances @ SCATTERS**2) if fish_aged else 0
    if raw[i] > 1.005 and np.log(raw[i]) > by_chance:
        yield (
            f"The availability at age {stock.age[i]} comes out above 1 ({raw[i]:.2f}), and was set "
            f"to 1. That age may be fully recruited (try full_recruitment_age={stock.age[i]}), "
            "or a strong year class."
        )
    if fish_aged and fish_aged < 50:
        yield f"Only {fish_aged} fish were aged. Doi asks for more than 50, and 200 is better."


def table_doubts(
    fishery: Fishery, total_yield: float | None, peak_age: float, target: float, guessed_m: bool
) -> Iterator[str]:
    stock, ratio = fishery.stock, fishery.egg_ratio
    if guessed_m and ratio >= target:
        yield (
            "Natural mortality was guessed, and the guess is often too high, above all for fish "
            "that live long after they stop growing. That hides overfishing. Allow no more "
            "fishing on this result: give max_age or natural_mortality first."
        )
    with_older = replace(fishery, stock=replace(stock, plus_group=True)).egg_ratio
    if (
        with_older < min(0.7 * ratio, ratio - 0.01)
        or with_older < ratio - 0.05
        or with_older < target <= ratio
    ):
        yield (
            f"The table stops too early, unless these fish really die after age {stock.age[-1]}: "
            f"with older fish, the eggs left would be {with_older:.0%} and not {ratio:.0%}. "
            f"Add older ages, or write the last as {stock.age[-1]}+."
        )
    if stock.maturity[0] > 0.2 and stock.age[0] > 1 and not stock.fish_aged:
        yield (
            f"Some fish are mature already at age {stock.age[0]}, the first in the table. If "
            "younger fish are caught, add their rows, or the stock will look healthier than it is."
        )
    later = replace(fishery, spawning_time=0.5).egg_ratio
    if (
        (stock.maturity[stock.age <= 1] > 0.5).any()
        and later < 0.8 * ratio
        and not stock.fish_aged
        and stock.spawning_time is None
    ):
        yield (
            "These fish spawn by age 1, so what is caught within a year, before spawning, matters "
            f"greatly. If they spawn in mid-year, SPR is {later:.0%} and not {ratio:.0%}. Ages in "
            "months would show that."
        )
    if peak_age >= stock.age[-1]:
        yield "The biomass still rises at the last age in the table, so the size limit is too low."
    if (
        not stock.fish_aged
        and (stock.weight[1:] < 0.75 * np.maximum.accumulate(stock.weight)[:-1]).any()
    ):
        yield "The weight falls sharply with age. It must be that of one fish, always in one unit."
    known = ~np.isnan(stock.catch)
    fish = (total_yield or np.inf) / np.average(stock.weight[known], weights=stock.catch[known])
    if fish < 1000:
        yield (
            f"total_yield amounts to only about {np.ceil(fish):.0f} fish. It must be in the unit "
            "of weight: 126 tonnes is 126e6 if weights are in grams. The share of eggs left does "
            "not depend on it."
        )
