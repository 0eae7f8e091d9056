"""The arithmetic of a VPA, on plain arrays of years by ages."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from fishlab._errors import InputError
from fishlab._types import FloatArray, Mask
from fishlab.cohorts.catch_equation import unchecked_catch_factor


class Rebuilt(NamedTuple):
    """`started` marks the cells whose F was assumed, and `traced` all that the catches reach."""

    numbers: FloatArray
    fishing: FloatArray
    started: Mask
    traced: Mask


@dataclass(frozen=True)
class History:
    """`assumed` is the F for any cell in which a cohort has to be started.

    `pooled` marks the years in which the two oldest ages share the next year's plus group.
    With `younger_ages`, the oldest age takes the mean F of so many before it, but in the last year.
    """

    catch: FloatArray
    natural: FloatArray
    assumed: FloatArray
    pooled: Mask
    method: str
    plus_group: bool
    younger_ages: int = 0

    @property
    def oldest(self) -> int:
        """The column of the last single age."""
        return self.catch.shape[1] - 1 - self.plus_group

    def rebuild(self) -> Rebuilt:
        numbers, fishing = np.full(self.catch.shape, np.nan), np.zeros(self.catch.shape)
        started = np.zeros(self.catch.shape, dtype=bool)
        later = np.full(self.catch.shape[1], np.nan)
        # NaN stands for "not known", and an impossible terminal F is refused by the caller.
        with np.errstate(all="ignore"):
            for year in reversed(range(len(self.catch))):
                numbers[year], fishing[year], started[year] = self._step_back(year, later)
                later = numbers[year]
            traced = ~np.isnan(numbers)
            self._carry_forward(numbers, fishing)
        return Rebuilt(numbers, fishing, started, traced)

    def _step_back(self, year: int, later: FloatArray) -> tuple[FloatArray, FloatArray, Mask]:
        catch, natural, pooled = self.catch[year], self.natural[year], self.pooled[year]
        survivors = np.append(later[1:], np.nan)
        if self.plus_group:
            survivors[-2:] = later[-1] if pooled else np.nan
        fishing = _solve_for_f(catch, natural, survivors, self.method, pooled)
        numbers = survivors * np.exp(fishing + natural)
        if pooled:
            numbers[-2:] = _numbers_from_catch(catch, fishing, natural, self.method)[-2:]

        started = np.isnan(survivors) & (catch > 0)
        fishing = np.where(started, self.assumed[year], np.where(catch > 0, fishing, 0))
        if self.younger_ages and year < len(self.catch) - 1:
            mean = fishing[self.oldest - self.younger_ages : self.oldest].mean()
            fishing[self.oldest :] = np.where(started[self.oldest :], mean, 0)
        # Pope started from the exact equation. A plus group needs one equation in all its years.
        equation = self.method if self.plus_group else "exact"
        first = _numbers_from_catch(catch, fishing, natural, equation)
        return np.where(started, first, numbers), fishing, started

    def _carry_forward(self, numbers: FloatArray, fishing: FloatArray) -> None:
        """Fill in the ages after a cohort's last catch, at which it only dies naturally."""
        for year in range(len(numbers) - 1):
            survivors = numbers[year] * np.exp(-fishing[year] - self.natural[year])
            arrivals = np.append(np.nan, survivors[:-1])
            if self.plus_group and not np.isnan(survivors[-2:]).all():
                arrivals[-1] = np.nansum(survivors[-2:])
            numbers[year + 1] = np.where(np.isnan(numbers[year + 1]), arrivals, numbers[year + 1])

    def like_recent_years(self, years: int) -> "History":
        """With the last year's F, at each age, equal to its mean over the `years` before it."""
        assumed, rows = self.assumed.copy(), slice(-years - 1, None)
        recent = replace(
            self,
            catch=self.catch[rows],
            natural=self.natural[rows],
            assumed=assumed[rows],  # a view: it follows the changes below
            pooled=self.pooled[rows],
        )

        def mean_f(age: int) -> float:
            return float(recent.rebuild().fishing[:-1, age].mean())

        def excess(f: float) -> float:
            assumed[-1, -2:] = f
            return mean_f(-2) - f

        if recent.pooled.any():
            if not excess(1e-4) > 0 > excess(30):
                raise InputError(
                    "No F of the plus group in the last year equals its mean over the "
                    f"{years} years before, as happens when its catch has been rising fast. "
                    "Leave out recent_years, and give terminal_f by age."
                )
            assumed[-1, -2:] = brentq(excess, 1e-4, 30, xtol=1e-14)
        # The recent F of an age belongs to cohorts that are now older, so start with the oldest.
        # One round is then enough, unless the oldest age looks back at the younger ones.
        for _ in range(100):
            before = assumed[-1].copy()
            for age in reversed(range(self.oldest)):
                assumed[-1, age] = mean_f(age)
            if not self.younger_ages or np.allclose(assumed[-1], before, 1e-10, 0, equal_nan=True):
                return replace(self, assumed=assumed)
        raise InputError(
            "recent_years and younger_ages do not settle on one F for this table. "
            "Leave out one of them, and give terminal_f instead."
        )


def _solve_for_f(
    catch: FloatArray, natural: FloatArray, survivors: FloatArray, method: str, pooled: bool
) -> FloatArray:
    """Ishioka and Kishida's iteration: Akamine (2009), eq. 5.15.

    Each round at least halves the error, whatever F and M are. The approximations need only one.
    """
    fishing = np.zeros(len(catch))
    for _ in range(60 if method == "exact" else 1):
        would_survive = catch * unchecked_catch_factor(fishing, natural, method) * np.exp(-natural)
        if pooled:
            would_survive[-2:] = would_survive[-2:].sum()
        before, fishing = fishing, np.log1p(would_survive / survivors)
        if not (np.abs(fishing - before) > 1e-14 * fishing).any():
            break
    return fishing


def _numbers_from_catch(
    catch: FloatArray, fishing: FloatArray, natural: FloatArray, method: str
) -> FloatArray:
    numbers = catch * unchecked_catch_factor(fishing, natural, method) / -np.expm1(-fishing)
    return np.where(catch > 0, numbers, np.nan)
