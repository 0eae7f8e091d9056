"""What an assessment reports from its numbers and fishing mortality by year and age."""

from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError
from fishlab._types import FloatArray
from fishlab.cohorts.catch_tables import Layout, spread
from fishlab.tables.checks import as_count, as_shares


class Assessment:
    """For a result that has `numbers` and `fishing_mortality`, years by ages."""

    def ssb(
        self, weight: Any, maturity: Any, *, spawning_time: float | tuple[float, float] = 0.0
    ) -> pd.Series:
        """Spawning stock biomass by year: numbers × weight × maturity, summed over the ages.

        `weight` is that of one fish, and `maturity` a share. Each is given by age, or as a table of
        years by ages. `spawning_time` is the share of the year gone by at spawning, or the shares
        of F and of M. For one cohort, it gives the biomass at each age.
        """
        layout, numbers, fishing, natural = self._tables()
        weights, mature = (
            spread(weight, "weight", layout)[0],
            spread(maturity, "maturity", layout)[0],
        )
        layout.refuse(mature > 1, "maturity is above 1", "Give a share from 0 to 1, not per cent.")
        needed = mature != 0
        layout.refuse(
            np.isnan(weights * mature) & needed, "weight or maturity is missing", "Fill it in."
        )
        timing = as_shares(np.atleast_1d(spawning_time), "spawning_time")
        if len(timing) > 2:
            raise InputError("spawning_time must be one share of the year, or two: of F and of M.")
        spawners = numbers * np.exp(-timing[0] * fishing - timing[-1] * natural)
        biomass = np.where(needed & layout.cells, spawners * weights * mature, 0).sum(axis=1)
        return pd.Series(biomass, layout.ages if layout.one_cohort else layout.years, name="ssb")

    def mean_f(self, first_age: int, last_age: int) -> Any:
        """The plain mean of F over these ages, both included, by year. It is often called F-bar."""
        layout, _, fishing, _ = self._tables()
        first, last = as_count(first_age, "first_age"), as_count(last_age, "last_age")
        if not layout.ages[0] <= first <= last <= layout.ages[-1]:
            raise InputError(
                f"Give a first and then a last age, from {layout.ages[0]} to {layout.ages[-1]}."
            )
        chosen = (layout.ages >= first) & (layout.ages <= last)
        if layout.one_cohort:
            return float(np.diag(fishing)[chosen].mean())
        return pd.Series(
            fishing[:, chosen].mean(axis=1), layout.years, name=f"mean F {first}-{last}"
        )

    def _tables(self) -> tuple[Layout, FloatArray, FloatArray, FloatArray]:
        """The layout, the numbers, F and M."""
        raise NotImplementedError
