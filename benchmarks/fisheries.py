"""Simulated fisheries with a known SPR. They share no code with fishlab.

Fish grow, mature and meet the gear by their own length, in twelve parts of each step of age. So
the diagnosis's sharp full recruitment, whole ages and single spawning day are all untrue here.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import optimize, special

Array = NDArray[np.float64]
PARTS = 12
_BUILDS = 1 + 0.07 * special.ndtri((np.arange(15) + 0.5) / 15)  # some fish are always larger


@dataclass(frozen=True)
class Species:
    """Rates are per `unit`, and lengths in cm. `mature` and `caught` are lengths at 50%."""

    unit: str
    natural: float
    asymptote: float
    k: float
    mature: float
    caught: float


SPECIES = {
    "Sardine": Species("years", 0.8, 21, 0.6, 14.5, 12.5),
    "Tuna": Species("years", 0.4, 170, 0.3, 100, 70),
    "Snapper": Species("years", 0.12, 80, 0.15, 42, 35),
    "Shrimp": Species("months", 0.2, 19, 0.17, 13, 10),
}


@dataclass(frozen=True)
class Fishery:
    """With a `dome`, the largest fish are a third as easy to catch. `change` multiplied the effort
    a tenth of a life ago; SPR is that of today's."""

    species: Species
    spr: float
    dome: bool = False
    change: float = 1.0

    @cached_property
    def age(self) -> Array:
        return (np.arange(PARTS * round(9 / self.species.natural)) + 0.5) / PARTS

    @cached_property
    def length(self) -> Array:
        """Builds by ages."""
        return np.outer(_BUILDS, self.species.asymptote * -np.expm1(-self.species.k * self.age))

    @cached_property
    def selection(self) -> Array:
        rise = _ogive(self.length, self.species.caught)
        return rise * (1 - self.dome * 2 / 3 * _ogive(self.length, 0.8 * self.species.asymptote))

    @cached_property
    def fishing(self) -> float:
        eggs = self.length**3 * _ogive(self.length, self.species.mature)
        unfished = np.sum(self._alive(0) * eggs)
        return optimize.brentq(lambda f: np.sum(self._alive(f) * eggs) / unfished - self.spr, 0, 50)

    def _alive(self, fishing: float) -> Array:
        deaths = (self.species.natural + fishing * self.selection) / PARTS
        return np.exp(deaths / 2 - deaths.cumsum(axis=1))

    @cached_property
    def catch(self) -> Array:
        spared = self.selection.cumsum(axis=1) / PARTS
        since = round(PARTS * 5.4 / self.species.natural / 10)
        earlier = np.pad(spared, [(0, 0), (since, 0)])[:, :-since]  # met before the change
        alive = self._alive(self.fishing) * np.exp(self.fishing * (1 - 1 / self.change) * earlier)
        return alive * self.selection

    def sheet(self, random: np.random.Generator, year_class_sd: float) -> pd.DataFrame:
        """3,000 fish measured through a year. Up to 50 are aged in each of 20 length classes."""
        whole = self.age.astype(int)
        chances = (self.catch * random.lognormal(0, year_class_sd, whole.max() + 1)[whole]).ravel()
        cells = random.choice(chances.size, 3000, p=chances / chances.sum())
        length = self.length.ravel()[cells] * random.normal(1, 0.02, 3000)
        classes = pd.Series(length // (self.species.asymptote / 20))
        studied = {
            f"age ({self.species.unit})": whole[cells % len(whole)],
            "weight (g)": 0.01 * length**3 * random.lognormal(0, 0.1, 3000),
            "mature": 1.0 * (random.random(3000) < _ogive(length, self.species.mature)),
        }
        dates = pd.Timestamp("2020-01-01") + pd.to_timedelta(cells % PARTS * 31, "D")
        fish = pd.DataFrame(studied)[classes.groupby(classes).cumcount() < 50]
        return fish.reindex(range(3000)).assign(**{"length (cm)": length.round(1), "date": dates})


def _ogive(length: Array, half: float) -> Array:
    """95% at a fifth above the length at 50%."""
    return special.expit(np.log(19) * (length / half - 1) / 0.2)
