"""What one recruit yields and spawns in its life, at each fishing mortality."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import optimize
from scipy.special import exprel

from fishlab._errors import InputError
from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.fitting.axes import axes_or_new
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.results import Result, Summary, significant
from fishlab.tables.checks import as_array, as_column, as_number, as_shares, as_switch, check_paired
from fishlab.tables.meaning import has_plus_group, time_unit

_SEARCHED_F = np.r_[0, np.geomspace(1e-4, 50, 200)]


class PerRecruit(Result):
    """Made by `per_recruit`. F is per `time_unit`, for a fully selected age; inf means 'never'."""

    _weight: FloatArray
    _exposure: FloatArray
    _eggs: FloatArray
    _natural: FloatArray
    _availability: bool = False
    _plus_group: bool = False
    _before_spawning: tuple[Any, Any] = (0.0, 0.0)
    time_unit: str = "year"
    _columns = ("f_max", "f_01")

    def numbers(self, fishing: ArrayLike) -> FloatArray:
        """Fish alive at the start of each age (the last axis), from one at the first age."""
        return self._numbers(_as_f(fishing))

    def yield_at(self, fishing: ArrayLike) -> FloatArray:
        """Lifetime yield of one recruit, in the unit of `weight`."""
        return self._yield(_as_f(fishing))

    def eggs_at(self, fishing: ArrayLike) -> FloatArray:
        """Lifetime eggs of one recruit; without `fecundity`, its spawning biomass."""
        return self._spawned(_as_f(fishing))

    def spr(self, fishing: ArrayLike) -> FloatArray:
        """The spawning potential ratio: eggs as a share of those without fishing."""
        return self.eggs_at(fishing) / self._spawned(np.zeros(1))

    @cached_property
    def f_max(self) -> float:
        """The F that gives the greatest yield per recruit."""
        yields = self._yield(_SEARCHED_F[:, None])
        best = int(yields.argmax())
        if yields[best] <= yields[-1] * (1 + 1e-9):
            return np.inf
        return optimize.brentq(self._slope, *_SEARCHED_F[[best - 1, best + 1]], xtol=1e-12)

    @cached_property
    def f_01(self) -> float:
        """The F at which more effort first earns only a tenth of what the very first did."""
        tenth = self._slope(0.0) / 10
        return self._first_root(lambda f: self._slope(f) - tenth)

    def f_spr(self, share: float) -> float:
        """The F that leaves this `share` of the unfished eggs, such as 0.4."""
        wanted = as_number(share, "share", "positive")
        if wanted > 1:
            raise InputError(f"share must be between 0 and 1 (0.4 for 40%), not {wanted:g}.")
        eggs = wanted * self._spawned(np.zeros(1))
        return self._first_root(lambda f: self._spawned(np.asarray(f)[..., None]) - eggs)

    def plot(self, ax: Axes | None = None, *, up_to: float = 1.5) -> Axes:
        """Yield and eggs against F, each as a share of its greatest value in the picture."""
        ax = axes_or_new(ax)
        fishing = np.linspace(0, as_number(up_to, "up_to", "positive"), 300)
        yields = self.yield_at(fishing)
        ax.plot(fishing, yields / yields.max(), "-", label="yield per recruit")
        ax.plot(fishing, self.spr(fishing), "--", label="eggs per recruit (SPR)")
        ax.set(
            xlabel=f"Fishing mortality F (per {self.time_unit})",
            ylabel="Share of the greatest",
            ylim=(0, 1.05),
        )
        ax.legend()
        return ax

    def _spared(self, f: FloatArray) -> FloatArray:
        """The share of each age that escapes this much fishing."""
        if self._availability:
            return 1 + self._exposure * np.expm1(-f)
        return np.exp(-f * self._exposure)

    def _numbers(self, f: FloatArray) -> FloatArray:
        survival = self._spared(f) * np.exp(-self._natural)
        numbers = np.ones_like(survival)
        numbers[..., 1:] = np.cumprod(survival[..., :-1], axis=-1)
        if self._plus_group:
            numbers[..., -1] /= 1 - survival[..., -1]
        return numbers

    def _yield(self, f: FloatArray) -> FloatArray:
        rate = f if self._availability else f * self._exposure
        caught = f * self._exposure * exprel(-rate - self._natural)
        return (self._numbers(f) * caught) @ self._weight

    def _spawned(self, f: FloatArray) -> FloatArray:
        of_f, of_m = self._before_spawning
        alive = self._spared(f * of_f) * np.exp(-of_m * self._natural)
        return (self._numbers(f) * alive) @ self._eggs

    def _slope(self, fishing: Any) -> Any:
        f = np.asarray(fishing)[..., None]
        return (self._yield(f + 1e-6) - self._yield(f - 1e-6)) / 2e-6

    @staticmethod
    def _first_root(falling: Any) -> float:
        below = falling(_SEARCHED_F) <= 0
        if not below.any():
            return np.inf
        i = int(below.argmax())
        return optimize.brentq(falling, *_SEARCHED_F[[i - 1, i]], xtol=1e-12) if i else 0.0

    def _summary(self) -> Summary:
        points = {"Fmax": self.f_max, "F0.1": self.f_01}
        points |= {f"F{share:.0%}": self.f_spr(share) for share in (0.5, 0.4, 0.3)}
        rows = [["", "F", "yield per recruit", "SPR"]]
        for name, f in points.items():
            reached = np.isfinite(f)
            cells = (
                [significant(float(self.yield_at(f)), 3), f"{self.spr(f):.0%}"]
                if reached
                else ["", ""]
            )
            rows.append([name, significant(f, 3) if reached else "never", *cells])
        return Summary(
            "Reference points" + f", per {self.time_unit}" * (self.time_unit != "year"), rows
        )


@takes_columns("weight", "selectivity", "maturity", "natural_mortality", "fecundity", row="age")
def per_recruit(
    weight: ArrayLike,
    selectivity: ArrayLike,
    maturity: ArrayLike,
    natural_mortality: ArrayLike,
    *,
    fecundity: ArrayLike | None = None,
    plus_group: bool | None = None,
    spawning_time: float | tuple[float, float] = 0.0,
    availability: bool = False,
) -> PerRecruit:
    """Yield and eggs per recruit. Each column has a row for every age, youngest first.

    `selectivity` and `maturity` are shares; `natural_mortality` is per year, one value or by age.
    Without `fecundity`, eggs are in proportion to weight. `plus_group` keeps the last age for ever;
    by default, it does so if that age is marked as one. With ages in months, rates are per month.
    `spawning_time` is the share of the year gone by at spawning, or the shares of F and of M.
    Usually every fish meets F times its selectivity; with `availability`, that share of the fish
    meets all of F, as in Doi (1981). Checked against fishmethods.

    >>> stock = per_recruit([1, 4, 7, 9], [0.5, 1, 1, 1], [0, 0.5, 1, 1], 0.3, plus_group=True)
    >>> round(float(stock.spr(stock.f_spr(0.4))), 6)
    0.4
    """
    weights = as_column(weight, "weight", "not negative")
    exposure, mature = as_shares(selectivity, "selectivity"), as_shares(maturity, "maturity")
    natural = as_array(natural_mortality, "natural_mortality", "positive")
    natural = as_column(natural_mortality, "natural_mortality") if natural.ndim else natural
    eggs = weights if fecundity is None else as_column(fecundity, "fecundity", "not negative")
    check_paired(
        weight=weight,
        selectivity=selectivity,
        maturity=maturity,
        natural_mortality=natural_mortality,
        fecundity=fecundity,
    )
    if not (mature * eggs).any():
        raise InputError("No age is both mature and has eggs, so the stock cannot reproduce.")
    if not (exposure * weights).any():
        raise InputError("No age is both selected and has a weight, so there is no yield.")
    timing = as_shares(np.atleast_1d(spawning_time), "spawning_time")
    if len(timing) > 2:
        raise InputError("spawning_time must be one share of the year, or two: of F and of M.")
    by_age = weight, selectivity, maturity, natural_mortality, fecundity
    pooled = has_plus_group(*by_age) if plus_group is None else as_switch(plus_group, "plus_group")
    availability = as_switch(availability, "availability")
    doubts = []
    if natural.min() >= 10:
        doubts.append(
            f"natural_mortality is {natural.min():g} or more, so hardly a fish lives for a year. "
            "Give a coefficient per year, such as 0.3, not per cent."
        )
    if exposure.max() < 0.9 and not availability:
        doubts.append(
            f"selectivity is at most {exposure.max():.2g}, so no age meets the whole of F."
        )
    before = (float(timing[0]), float(timing[-1]))
    natural = np.broadcast_to(natural, weights.shape)
    life = weights, exposure, mature * eggs, natural
    stock = PerRecruit(*life, availability, pooled, before, time_unit(None, *by_age))
    if plus_group is None and not pooled:
        lost = 1 - stock.eggs_at(0) / replace(stock, _plus_group=True).eggs_at(0)
        if lost > 0.1:
            doubts.append(
                f"The table stops while many fish are alive: older ones would lay {lost:.0%} of an "
                "unfished stock's eggs, so SPR and its reference points are too high. If fish live "
                "on, give plus_group=True. If they all die at that age, give plus_group=False."
            )
    return stock._warned(doubts)


def beverton_holt_yield(
    fishing: ArrayLike,
    natural: float,
    *,
    asymptote: float,
    k: float,
    t0: float,
    entry_age: float,
    recruit_age: float = 0.0,
) -> FloatArray:
    """Beverton and Holt's (1957) yield per recruit, in the unit of `asymptote`, a weight.

    Fish grow all year by von Bertalanffy's curve, have no oldest age, and are all caught from
    `entry_age` on. Recruits are counted at `recruit_age`. Ages are in years, and `fishing`,
    `natural` and `k` are per year. Checked against TropFishR.

    >>> round(float(beverton_holt_yield(1, 1.1, asymptote=286, k=0.37, t0=-0.2, entry_age=1)), 2)
    4.71
    """
    f, m = _as_f(fishing), as_number(natural, "natural", "positive")
    rate, entry = as_number(k, "k", "positive"), as_number(entry_age, "entry_age", "not negative")
    wait, grown = entry - as_number(recruit_age, "recruit_age"), entry - as_number(t0, "t0")
    if min(wait, grown) < 0:
        raise InputError("entry_age cannot be below recruit_age, or below t0.")
    n = np.arange(4)  # the four terms of the cube
    life = np.sum([1, -3, 3, -1] * np.exp(-n * rate * grown) / (f + m + n * rate), axis=-1)
    return f[..., 0] * np.exp(-m * wait) * as_number(asymptote, "asymptote", "positive") * life


def _as_f(fishing: ArrayLike) -> FloatArray:
    return as_array(fishing, "fishing", "not negative")[..., None]
