"""The numbers of a diagnosis. Its words, pictures and report are made from these."""

import warnings
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from fishlab._errors import InputError
from fishlab._types import ArrayLike
from fishlab.cohorts import exploitation_rate
from fishlab.diagnosis import uncertainty
from fishlab.diagnosis.fishery import Fishery, compare_options
from fishlab.diagnosis.mortality import Mortality
from fishlab.fitting.results import Result
from fishlab.production import PerRecruit, project_stock
from fishlab.tables.checks import as_column, as_level, as_number


class Findings(Result):
    _fishery: Fishery
    _mortality: Mortality
    _landed: float | None
    peak_age: float
    spr_target: float
    spr_limit: float
    max_f: float
    fish_aged: int | None
    guesses: tuple[str, ...]
    _standing: tuple[str, ...]

    @property
    def spr(self) -> float:
        """The spawning potential ratio: a recruit's eggs, as a share of those without fishing."""
        return self._fishery.egg_ratio

    @property
    def spr_interval(self) -> tuple[float, float]:
        """Its 95% limits: for year classes, for the sample if `fish_aged` is known, and for M."""
        lower, upper = self._samples["spr"].quantile([0.025, 0.975], interpolation="nearest")
        return min(lower, self.spr), max(upper, self.spr)

    @property
    def overfishing(self) -> bool:
        """Whether SPR is below the limit."""
        return self.spr < self.spr_limit

    @property
    def confident(self) -> bool:
        """Whether it is clear on which side of the target SPR lies, and nothing was doubtful."""
        lower, upper = self.spr_interval
        turns = self._mortality.published is not None and self._turns_with_the_guess()
        return not (self.warnings or turns or lower < self.spr_target <= upper)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """The `guesses`, and what the method always assumes."""
        return (*self.guesses, *self._standing)

    @property
    def time_unit(self) -> str:
        """Of the ages. Mortalities, survival and `by_age` are per this unit; yields are yearly."""
        return self._fishery.stock.time_unit

    @property
    def total_yield(self) -> float:
        """The yearly catch. If it was not given it is 100, and other yields are per cent of it."""
        return self._landed or 100.0

    @property
    def egg_target(self) -> float:
        """Doi's name for `spr_target`."""
        return self.spr_target

    @property
    def survival(self) -> float:
        """Yearly survival of the fully recruited ages, by the average-age method."""
        return self._fishery.survival

    @property
    def natural_mortality(self) -> float:
        return self._fishery.natural

    @property
    def fishing_mortality(self) -> float:
        return self._fishery.fishing

    @property
    def exploitation_rate(self) -> float:
        """The share of the catchable fish that is caught in a year."""
        return float(exploitation_rate(self.fishing_mortality, self.natural_mortality))

    @property
    def full_recruitment_age(self) -> int:
        return int(self._fishery.stock.age[self._fishery.limb][0])

    @property
    def availability(self) -> pd.Series:
        """The share of each age that the gear can reach."""
        return self.by_age["availability"]

    @property
    def catchable_biomass(self) -> float:
        return self._step_yield / self.exploitation_rate

    @property
    def recruits(self) -> float:
        """Fish in the sea at the first age of the table."""
        return self._step_yield / float(self.per_recruit.yield_at(self.fishing_mortality))

    @property
    def egg_ratio(self) -> float:
        """Another name for `spr`."""
        return self._fishery.egg_ratio

    @property
    def adult_ratio(self) -> float:
        adults = replace(self.per_recruit, _eggs=self._fishery.stock.maturity)
        return float(adults.spr(self.fishing_mortality))

    @property
    def egg_survival(self) -> float:
        """The share of eggs that reach the first age, unfished; NaN without fecundity."""
        counted = self._fishery.stock.fecundity is not None
        return 2 / float(self.per_recruit.eggs_at(0)) if counted else np.nan

    @property
    def overfished(self) -> bool:
        """Doi's verdict: whether SPR is below the target."""
        return self.egg_ratio < self.egg_target

    @property
    def optimum_f(self) -> float:
        """The F that leaves `egg_target` with the present gear; inf if the gear always does."""
        return self.per_recruit.f_spr(self.egg_target)

    @property
    def size_limit(self) -> float:
        """The length at `peak_age`; NaN if the table does not give it."""
        return self.length_at(self.peak_age)

    @property
    def per_recruit(self) -> PerRecruit:
        """Yield, eggs and reference points with the present gear."""
        return self._fishery.per_recruit

    @property
    def by_age(self) -> pd.DataFrame:
        """The stock at the start of a year, fished and unfished: Doi's Tables 5 and 6."""
        stock, available = self._fishery.stock, self._fishery.availability
        numbers, unfished = self.recruits * self.per_recruit.numbers([self.fishing_mortality, 0])
        caught = numbers * available * self.exploitation_rate
        columns = {
            "availability": available,
            "numbers": numbers,
            "biomass": numbers * stock.weight,
            "catch": caught,
            "yield": caught * stock.weight,
            "adults": numbers * stock.maturity,
            "eggs": numbers * stock.eggs / 2,
            "unfished_numbers": unfished,
            "unfished_eggs": unfished * stock.eggs / 2,
        }
        return pd.DataFrame(columns, pd.Index(stock.age, name="age"))

    @property
    def options(self) -> pd.DataFrame:
        """In the long run: `present`, `better` (optimum F) and `best` (any gear, up to `max_f`)."""
        return self._options.copy()

    @property
    def transition(self) -> pd.DataFrame:
        """The catch of each option in the years after a sudden change, as a share of today's."""
        return self._transition.copy()

    @cached_property
    def turning_mortality(self) -> float:
        """SPR is below the target if, and only if, the true natural mortality is below this."""
        return uncertainty.turning_mortality(self._fishery, self.egg_target)

    def length_at(self, age: float) -> float:
        """Read between the lengths of the table; NaN outside them."""
        stock, wanted = self._fishery.stock, as_number(age, "age")
        known = ~np.isnan(stock.length)
        if not known.any():
            return np.nan
        return float(np.interp(wanted, stock.age[known], stock.length[known], np.nan, np.nan))

    def with_gear(self, entry_age: float) -> PerRecruit:
        """Per-recruit results for another gear. Entry at 2.3 reaches 70% of age 2."""
        age, last = as_number(entry_age, "entry_age", "not negative"), self._fishery.stock.age[-1]
        if age >= last + 1:
            raise InputError(f"entry_age is {age:g}, but the table ends at age {last}.")
        return self._fishery.with_gear(age)

    def sensitivity(self, natural_mortality: ArrayLike | None = None) -> pd.DataFrame:
        """The diagnosis at other values of M: by default, from half to twice the one used.

        `yield_ratio` is the long-run yield at `optimum_f`, as a multiple of today's.
        """
        usual = self.natural_mortality * np.array([0.5, 0.75, 1, 1.5, 2])
        given = usual if natural_mortality is None else np.atleast_1d(natural_mortality)
        values = as_column(given, "natural_mortality", "positive")
        return uncertainty.by_natural_mortality(self._fishery, values, self.egg_target)

    def confint(self, level: float = 0.95, *, scatter: bool = True) -> pd.DataFrame:
        """Limits from 2,000 imitation samples of `fish_aged` fish.

        They allow for an estimated M, and for uneven year classes unless `scatter` is False.
        """
        if not (self.fish_aged or self._mortality.log_sd):
            raise InputError("Intervals need the number of fish aged. Give diagnose fish_aged.")
        tail, samples = (
            (1 - as_level(level)) / 2,
            self._samples if scatter else self._resampled(False),
        )
        return (
            samples.quantile([tail, 1 - tail], interpolation="nearest")
            .set_axis(["lower", "upper"])
            .T
        )

    @property
    def _step_yield(self) -> float:
        return self.total_yield / self._fishery.stock.steps

    @property
    def _yearly_recruits(self) -> float:
        return self.recruits * self._fishery.stock.steps

    @cached_property
    def _options(self) -> pd.DataFrame:
        return compare_options(self._fishery, self._yearly_recruits, self.egg_target, self.max_f)

    @cached_property
    def _transition(self) -> pd.DataFrame:
        steps, shares = round(self._fishery.stock.steps), {}
        years = -(-(len(self._fishery.limb) + 30) // steps)
        for name, (fishing, entry_age, *_) in self._options.iloc[1:].iterrows():
            gear = self.per_recruit if name == "better" else self.with_gear(entry_age)
            rule = {"selectivity": gear._exposure, "effort": fishing / self.fishing_mortality}
            with warnings.catch_warnings(action="ignore"):  # a large multiple is no slip here
                future = project_stock(
                    self.per_recruit, self.fishing_mortality, 1, years=years * steps, **rule
                )
            shares[name] = (
                future.landings.to_numpy()[1:].reshape(years, -1).mean(1) / future.landings[0]
            )
        return pd.DataFrame(shares, pd.RangeIndex(1, years + 1, name="year"))

    @cached_property
    def _samples(self) -> pd.DataFrame:
        return self._resampled(True)

    def _resampled(self, scatter: bool) -> pd.DataFrame:
        known = self._step_yield, self.spr_target, self.fish_aged, self._mortality
        return uncertainty.resample(self._fishery, *known, scatter).drop(
            columns="natural_mortality"
        )

    def _turns_with_the_guess(self) -> bool:
        """Whether the published M, or one near our own guess, is on the other side of the turn."""
        rate = self.natural_mortality
        lowest, highest = sorted([0.75 * rate, 1.5 * rate, self._mortality.published or rate])[::2]
        return lowest < self.turning_mortality < highest
