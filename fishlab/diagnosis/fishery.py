"""Phases 3, 5 and 6: the fishery as it is, and as it would be with other effort or gear."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from fishlab._types import FloatArray
from fishlab.cohorts.catch_equation import uncapped_availability
from fishlab.cohorts.survival.limb import Limb, survival_of_mean_age
from fishlab.diagnosis.stock import Stock
from fishlab.production.per_recruits import PerRecruit


@dataclass(frozen=True, eq=False)
class Fishery:
    """Everything that follows from a stock table, M and the fully recruited ages in `limb`.

    It refuses nothing, so that every value of M gives an answer:
    survival above the unfished value means no fishing, and availability stops at 1.
    """

    stock: Stock
    natural: float
    limb: np.ndarray
    spawning_time: float = 0.0
    least_fishing: float = 0.0

    @cached_property
    def survival(self) -> float:
        counts = self.stock.catch[self.limb]
        return survival_of_mean_age(counts) if np.nansum(counts) else 0.0

    @cached_property
    def fishing(self) -> float:
        return max(-float(np.log(max(self.survival, 1e-20))) - self.natural, self.least_fishing)

    @cached_property
    def raw_availability(self) -> FloatArray:
        shares, full = np.ones(len(self.limb)), int(self.limb.argmax())
        young = np.nan_to_num(self.stock.catch[: full + 1])
        shares[: full + 1] = uncapped_availability(young, self.fishing, self.natural)
        return shares

    @property
    def availability(self) -> FloatArray:
        return np.minimum(self.raw_availability, 1)

    @property
    def entry_age(self) -> float:
        """The age at entry of a sharp gear that spares as many fish-years as the present one."""
        return float(self.stock.age[0] + np.sum(1 - self.availability))

    @cached_property
    def per_recruit(self) -> PerRecruit:
        stock = self.stock
        natural = np.full(len(stock.age), self.natural)
        life, timing = (
            (stock.weight, self.availability, stock.eggs, natural),
            (self.spawning_time,) * 2,
        )
        return PerRecruit(*life, True, stock.plus_group, timing, stock.time_unit)

    @cached_property
    def egg_ratio(self) -> float:
        return float(self.per_recruit.spr(self.fishing))

    def counts(self, fish_aged: int | None) -> FloatArray:
        """The catch at each age, as fish of the sample if its size is known."""
        return self.stock.catch * (fish_aged / np.nansum(self.stock.catch) if fish_aged else 1)

    def descent(self, fish_aged: int | None) -> Limb:
        counts = self.counts(fish_aged)
        counted = bool(fish_aged) or not np.nansum(counts % 1)
        return Limb(int(self.stock.age[self.limb][0]), counts[self.limb], counted)

    def with_gear(self, entry_age: float) -> PerRecruit:
        """Doi's ordinate: entry at 2.3 puts 70% of age 2, and all older fish, within reach."""
        return replace(self.per_recruit, _exposure=np.clip(self.stock.age + 1.0 - entry_age, 0, 1))


def compare_options(fishery: Fishery, recruits: float, target: float, max_f: float) -> pd.DataFrame:
    """The present fishery; the better, with the same gear; and the best, with any gear."""
    optimum = fishery.per_recruit.f_spr(target)
    better = optimum if np.isfinite(optimum) else min(fishery.per_recruit.f_max, max_f)
    entry_age, fishing = _best_gear(fishery, target, max_f)
    options = {
        "present": (fishery.per_recruit, fishery.entry_age, fishery.fishing),
        "better": (fishery.per_recruit, fishery.entry_age, better),
        "best": (fishery.with_gear(entry_age), entry_age, fishing),
    }
    rows = {
        name: (f, age, recruits * float(gear.yield_at(f)), float(gear.spr(f)))
        for name, (gear, age, f) in options.items()
    }
    columns = ["fishing_mortality", "entry_age", "yield", "egg_ratio"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


def _best_gear(fishery: Fishery, target: float, max_f: float) -> tuple[float, float]:
    """The entry age and F of the greatest yield that leaves enough eggs, with F at most `max_f`."""
    first, last = fishery.stock.age[[0, -1]]
    ages = [*fishery.stock.age, *np.linspace(first, last, 81)]

    def spare_eggs(age: float) -> float:
        return float(fishery.with_gear(age).spr(max_f)) - target

    if spare_eggs(first) < 0 < spare_eggs(last):  # the corner where both limits bind
        ages.append(brentq(spare_eggs, first, last))

    def best_at(age: float) -> tuple[float, float, float]:
        gear = fishery.with_gear(age)
        fishing = min(max_f, gear.f_spr(target), gear.f_max)
        return float(gear.yield_at(fishing)), float(age), fishing

    return max(map(best_at, ages))[1:]
