"""Why a diagnosis that could be computed may still mislead."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishlab.cohorts.survival import limb_doubts
from fishlab.diagnosis.fishery import Fishery


def catch_doubts(fishery: Fishery, fish_aged: int | None) -> Iterator[str]:
    stock, raw = fishery.stock, fishery.raw_availability
    counts = stock.catch * (fish_aged / np.nansum(stock.catch) if fish_aged else 1)
    counted = bool(fish_aged) or not np.nansum(counts % 1)
    yield from limb_doubts(stock.age[fishery.limb], counts[fishery.limb], counted)
    i = int(raw.argmax())
    by_chance = 2 * np.sqrt(np.sum(1 / np.maximum(counts[i : i + 2], 1))) if fish_aged else 0
    if raw[i] > 1.005 and np.log(raw[i]) > by_chance:
        yield (
            f"The availability at age {stock.age[i]} comes out above 1 ({raw[i]:.2f}), and was set "
            f"to 1. That age may be fully recruited (try full_recruitment_age={stock.age[i]}), "
            "or a strong year class."
        )
    if fish_aged and fish_aged < 50:
        yield f"Only {fish_aged} fish were aged. Doi asks for more than 50, and 200 is better."


def table_doubts(
    fishery: Fishery, total_yield: float, peak_age: float, target: float, guessed_m: bool
) -> Iterator[str]:
    stock, ratio = fishery.stock, fishery.egg_ratio
    if guessed_m and ratio >= target:
        yield (
            "Natural mortality was guessed, and the guess is often too high, above all for fish "
            "that live long after they stop growing. That hides overfishing. Allow no more "
            "fishing on this result: give natural_mortality first."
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
    if stock.maturity[0] > 0.2 and stock.age[0] > 1:
        yield (
            f"Some fish are mature already at age {stock.age[0]}, the first in the table. If "
            "younger fish are caught, add their rows, or the stock will look healthier than it is."
        )
    if (stock.maturity[stock.age <= 1] > 0.5).any():
        yield (
            "These fish spawn by age 1, so what is caught within a year, before spawning, matters "
            "greatly. A model in whole years cannot see that, and may overstate the eggs left."
        )
    if peak_age >= stock.age[-1]:
        yield "The biomass still rises at the last age in the table, so the size limit is too low."
    if (stock.weight[1:] < 0.75 * np.maximum.accumulate(stock.weight)[:-1]).any():
        yield "The weight falls sharply with age. It must be that of one fish, always in one unit."
    known = ~np.isnan(stock.catch)
    fish = total_yield / np.average(stock.weight[known], weights=stock.catch[known])
    if fish < 1000:
        yield (
            f"total_yield amounts to only about {np.ceil(fish):.0f} fish. It must be in the unit "
            "of weight: 126 tonnes is 126e6 if weights are in grams. The share of eggs left does "
            "not depend on it."
        )
