"""How the diagnosis depends on natural mortality, and on the luck of the sample."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from fishlab._progress import working
from fishlab._types import FloatArray
from fishlab.diagnosis.fishery import Fishery

SAMPLES = 2000


def by_natural_mortality(fishery: Fishery, values: FloatArray, target: float) -> pd.DataFrame:
    """The diagnosis at each M. One above the total mortality contradicts the catches: NaN."""
    rows = []
    for natural in values:
        other = replace(fishery, natural=float(natural))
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
        return replace(fishery, natural=natural).egg_ratio - target

    total = fishery.fishing + fishery.natural
    return brentq(spare_eggs, total * 1e-6, total) if spare_eggs(total * 1e-6) < 0 else 0.0


@working("Resampling the catch")
def resample(fishery: Fishery, total_yield: float, target: float, fish_aged: int) -> pd.DataFrame:
    """The diagnosis of imitation samples of as many fish, with M and the ages used held fixed.

    A sample that shows no fishing counts as that, with infinitely many recruits. Dropping such
    samples would make the intervals look narrow exactly when they are not.
    """
    catch = fishery.stock.catch
    known = ~np.isnan(catch)
    counts = np.random.default_rng(0).multinomial(
        fish_aged, catch[known] / catch[known].sum(), SAMPLES
    )
    distinct, which = np.unique(counts, axis=0, return_inverse=True)
    rows = []
    for sample in distinct:
        catches = catch.copy()
        catches[known] = sample
        other = fishery.with_catch(catches)
        each = float(other.per_recruit.yield_at(other.fishing))
        fishing = other.fishing if other.survival else np.inf
        recruits = total_yield / each if each else np.inf
        rows.append(
            (other.survival, fishing, recruits, other.egg_ratio, other.per_recruit.f_spr(target))
        )
    columns = ["survival", "fishing_mortality", "recruits", "egg_ratio", "optimum_f"]
    return pd.DataFrame(np.array(rows)[which.ravel()], columns=columns)
