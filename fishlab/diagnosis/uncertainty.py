"""How the diagnosis depends on natural mortality, year classes and the luck of the sample."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from fishlab._types import FloatArray
from fishlab.cohorts.catch_equation import uncapped_availability
from fishlab.cohorts.survival.limb import SCATTERS
from fishlab.diagnosis.fishery import Fishery
from fishlab.diagnosis.mortality import Mortality
from fishlab.production.per_recruits import PerRecruit

SAMPLES = 2000


def by_natural_mortality(fishery: Fishery, values: FloatArray, target: float) -> pd.DataFrame:
    """The diagnosis at each M. One above the total mortality contradicts the catches: NaN."""
    rows = []
    for natural in values:
        other = replace(fishery, natural=float(natural), least_fishing=0)
        results = [np.nan] * 4
        if other.fishing:
            optimum, yield_at = other.per_recruit.f_spr(target), other.per_recruit.yield_at
            gain = yield_at(optimum) / yield_at(other.fishing) if np.isfinite(optimum) else np.nan
            results = [other.fishing, other.egg_ratio, optimum, float(gain)]
        rows.append((np.exp(-natural), *results))
    columns = ["unfished_survival", "fishing_mortality", "egg_ratio", "optimum_f", "yield_ratio"]
    return pd.DataFrame(rows, pd.Index(values, name="natural_mortality"), columns)


def turning_mortality(fishery: Fishery, target: float) -> float:
    """The M below which the stock is overfished; 0 if it is not, however low M may be."""

    def spare_eggs(natural: float) -> float:
        return replace(fishery, natural=natural, least_fishing=0).egg_ratio - target

    total = fishery.fishing + fishery.natural
    return brentq(spare_eggs, total * 1e-6, total) if spare_eggs(total * 1e-6) < 0 else 0.0


def resample(
    fishery: Fishery,
    landed: float,
    target: float,
    fish_aged: int | None,
    mortality: Mortality,
    scatter: bool,
) -> pd.DataFrame:
    """The diagnosis of imitation samples.

    Each has its own `mortality`, if that is unsure, and its own luck among `fish_aged` fish. With
    `scatter` it has its own year classes. A sample that shows no fishing counts as that, with
    infinitely many recruits: dropping it would make intervals look narrow just when they are not.
    """
    stock, random = fishery.stock, np.random.default_rng(1)
    catches = _imitations(fishery, fish_aged, scatter, random)
    natural = mortality.rate * random.lognormal(0, mortality.log_sd, SAMPLES)
    limbs, full = catches[:, fishery.limb], int(fishery.limb.argmax())
    survival = _survivals(limbs)
    if scatter and np.count_nonzero(stock.catch[fishery.limb] > 0) > 3:
        # The peak of the catch may be a strong year class, so full recruitment may come later.
        survival = np.where(random.random(SAMPLES) < 0.3, _survivals(limbs[:, 1:]), survival)
    fishing = np.maximum(-np.log(np.maximum(survival, 1e-20)) - natural, 0)
    reach = np.ones(catches.shape)
    reach[:, : full + 1] = uncapped_availability(
        np.nan_to_num(catches[:, : full + 1]), fishing, natural
    )
    unknown = stock.fish_aged and stock.spawning_time is None
    timing = random.choice([0, 0.5], (SAMPLES, 1)) if unknown else fishery.spawning_time
    life = stock.weight, np.minimum(reach, 1), stock.eggs, natural[:, None]
    stocks = PerRecruit(*life, True, stock.plus_group, (timing, timing))
    with np.errstate(divide="ignore"):
        recruits = landed / stocks.yield_at(fishing)
    columns = {
        "survival": survival,
        "fishing_mortality": np.where(survival > 0, fishing, np.inf),
        "natural_mortality": natural,
        "recruits": recruits,
        "egg_ratio": stocks.spr(fishing),
        "optimum_f": _f_leaving(stocks, target),
    }
    return pd.DataFrame(columns).assign(spr=columns["egg_ratio"])


def _imitations(
    fishery: Fishery, fish_aged: int | None, scatter: bool, random: np.random.Generator
) -> FloatArray:
    catches, known = np.tile(fishery.stock.catch, (SAMPLES, 1)), ~np.isnan(fishery.stock.catch)
    if scatter:
        # Whole numbers of unknown origin may be raised, so all their noise counts as scatter.
        limb = replace(fishery.descent(fish_aged), counted=bool(fish_aged))
        spread = random.choice(SCATTERS, (SAMPLES, 1), p=limb.chances)
        catches *= random.lognormal(0, spread, catches.shape)
    if fish_aged:
        shares = catches[:, known] / catches[:, known].sum(axis=1, keepdims=True)
        catches[:, known] = np.random.default_rng(0).multinomial(fish_aged, shares)
    return catches


def _survivals(limbs: FloatArray) -> FloatArray:
    """By the average-age method for each row, from a table of mean ages such as Doi's."""
    years, grid = np.flatnonzero(~np.isnan(limbs[0])), np.linspace(0, 1, 4001)
    shares, counts = grid[:, None] ** years, limbs[:, years]
    means = counts @ years / np.maximum(counts.sum(axis=1), 1e-300)
    return np.interp(means, shares @ years / shares.sum(axis=1), grid)


def _f_leaving(stocks: PerRecruit, target: float) -> FloatArray:
    """`f_spr`, by bisection for all the samples at once."""
    low, high = np.full(SAMPLES, 1e-5), np.full(SAMPLES, 50.0)
    eggs, never = target * stocks.eggs_at(0 * low), stocks.spr(high) > target
    for _ in range(24):
        middle = np.sqrt(low * high)
        enough = stocks.eggs_at(middle) > eggs
        low, high = np.where(enough, middle, low), np.where(enough, high, middle)
    return np.where(never, np.inf, np.sqrt(low * high))
