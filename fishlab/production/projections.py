"""A stock year by year, from today's steady state, under new regulations."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize
from scipy.special import exprel

from fishlab._errors import InputError
from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.fitting.axes import axes_or_new
from fishlab.fitting.results import Result, Summary, significant
from fishlab.production.per_recruits import PerRecruit
from fishlab.tables.checks import as_array, as_column, as_count, as_number, as_share, as_shares
from fishlab.tables.meaning import step_notes


class Fate(NamedTuple):
    """By age, for each fish alive at the start of the year."""

    survives: FloatArray
    spawns: FloatArray
    landed: FloatArray
    wasted: FloatArray


@dataclass(frozen=True, eq=False)
class Gear:
    """The rules that decide which fish meet the fleet, for how long, and which of them die."""

    stock: PerRecruit
    exposure: FloatArray
    kept: FloatArray | float = 1.0
    release_survival: float = 1.0
    season: float = 1.0

    def fate(self, fishing: float) -> Fate:
        """`fishing` is the coefficient per year while the season, which comes first, is open."""
        natural, (of_f, of_m) = self.stock._natural, self.stock._before_spawning
        share, landing, wasting = self._groups(fishing)
        killing = landing + wasting
        fish_years = share * self.season * exprel(-(killing + natural) * self.season)

        def spared(time: float) -> FloatArray:
            return 1 + np.sum(share * np.expm1(-killing * time), axis=0)

        return Fate(
            survives=spared(self.season) * np.exp(-natural),
            spawns=spared(min(of_f, self.season)) * np.exp(-of_m * natural),
            landed=np.sum(landing * fish_years, axis=0),
            wasted=np.sum(wasting * fish_years, axis=0),
        )

    def _groups(self, fishing: float) -> tuple[FloatArray, FloatArray, FloatArray]:
        """A row for each group that meets the gear: its share, and its two rates of death."""
        legal, small = self.exposure * self.kept, self.exposure * (1 - self.kept)
        lethal = fishing * (1 - self.release_survival)
        if self.stock._availability:
            return np.array([legal, small]), np.array([[fishing], [0]]), np.array([[0], [lethal]])
        return np.ones((1, 1)), fishing * legal[None], lethal * small[None]


class Projection(Result):
    """Made by `project_stock`. Each Series runs by year: 0 is today, and the rules begin in 1.

    `landings` and `dead_discards` are in the unit of the stock's weights. `egg_ratio` is a share
    of the unfished eggs, and `effort` is the year's fishing as a share of today's.
    """

    landings: pd.Series
    dead_discards: pd.Series
    egg_ratio: pd.Series
    effort: pd.Series
    recruits: pd.Series
    _columns = ("landings", "dead_discards", "egg_ratio", "effort", "recruits")

    def year_rebuilt(self, share: float) -> float:
        """The year from which the eggs stay at `share` of the unfished or more; inf if none."""
        short = self.egg_ratio.to_numpy() < as_share(share, "share")
        return np.inf if short[-1] else int(np.flatnonzero(np.r_[True, short])[-1])

    def plot(self, ax: Axes | None = None) -> Axes:
        """Landings and effort as shares of today's, and eggs as a share of the unfished."""
        ax = axes_or_new(ax)
        ax.plot(100 * self.landings / self.landings[0], "-", label="landings (% of today's)")
        ax.plot(100 * self.egg_ratio, "--", label="eggs (% of unfished)")
        ax.plot(100 * self.effort, ":", label="effort (% of today's)")
        ax.set(xlabel="Year of the new rules", ylabel="Per cent", ylim=0)
        ax.locator_params(axis="x", integer=True)
        ax.legend()
        return ax

    def _summary(self) -> Summary:
        last = len(self.landings) - 1
        rows = [["year", "landings", "dead discards", "eggs left", "effort"]]
        for year in [*(y for y in (0, 1, 2, 3, 5, 10, 20) if y < last), last]:
            weights = [significant(x[year], 3) for x in (self.landings, self.dead_discards)]
            shares = [f"{self.egg_ratio[year]:.1%}", f"{self.effort[year]:.0%}"]
            rows.append([str(year or "today"), *weights, *shares])
        return Summary("The stock under the new rules", rows)


def project_stock(
    stock: PerRecruit,
    fishing: float,
    recruits: float,
    *,
    years: int = 20,
    kept: ArrayLike | None = None,
    release_survival: float | None = None,
    selectivity: ArrayLike | None = None,
    sanctuary: float = 0.0,
    mixing: float | None = None,
    season: float = 1.0,
    effort: ArrayLike = 1.0,
    quota: ArrayLike | None = None,
    steepness: float = 1.0,
    recruit_age: int = 1,
    year_classes: ArrayLike | None = None,
) -> Projection:
    """Follow a `stock` from `per_recruit`, now steady at `fishing` (per year) and `recruits`.

    The six kinds of regulation of Doi (1981), appendix 7, may be combined:

    - length limit: the share of each age that is `kept`, and the `release_survival` of the rest;
    - mesh: a new `selectivity` by age (an availability, if the stock was made with one);
    - `sanctuary`: the share of the ground, and of the recruits, that is closed. The fleet crowds
      into the rest. Once a year the share `mixing` of the fish settle anew, anywhere;
    - `season`: the share of the year that is open, from its start. No lost day is made up;
    - `effort`: the fleet's strength while the season is open, as a multiple of today's;
    - `quota`: the most that may be landed, in the unit of the weights. `effort` is then a ceiling.

    `effort` and `quota` may be lists by year, whose last value goes on. Recruitment is constant,
    or with a `steepness` below 1 follows Beverton and Holt's curve of the eggs laid `recruit_age`
    years before. `year_classes` multiplies it in the first years; later ones are average.

    >>> from fishlab import per_recruit
    >>> stock = per_recruit([1, 4, 7, 9], [0.5, 1, 1, 1], [0, 0.5, 1, 1], 0.3, plus_group=True)
    >>> project_stock(stock, fishing=0.8, recruits=1000, effort=0.25).year_rebuilt(0.3)
    3
    """
    if not isinstance(stock, PerRecruit):
        raise InputError("stock must come from per_recruit(...), or be a diagnosis's .per_recruit.")
    today_f = as_number(fishing, "fishing", "positive")
    if today_f > 50:
        raise InputError(
            f"fishing is {today_f:g}, but must be a coefficient per year, such as 0.8. "
            "Check that fishing comes before recruits."
        )
    today_recruits = as_number(recruits, "recruits", "positive")
    span, lag = as_count(years, "years", minimum=1), as_count(recruit_age, "recruit_age", minimum=1)
    gear = _gear(stock, selectivity, kept, release_survival, season)
    closed, moving = _sanctuary(sanctuary, mixing)
    fleets = _by_year(effort, "effort", span)
    quotas = np.full(span, np.inf) if quota is None else _by_year(quota, "quota", span)
    strengths = _by_year(1 if year_classes is None else year_classes, "year_classes", span, then=1)
    today_spr = float(stock.spr(today_f))
    crowding = _crowding(steepness, today_spr)
    # Beverton and Holt's curve, R / R0 = eggs / (crowding + (1 - crowding) eggs), through today.
    today_eggs = (today_spr - crowding) / (1 - crowding)
    unfished_recruits = today_recruits * today_spr / today_eggs
    unfished_eggs = unfished_recruits * float(stock.eggs_at(0))

    today_landings = today_recruits * float(stock.yield_at(today_f))
    rows = [(today_landings, 0.0, today_eggs, 1.0, today_recruits)]
    grounds = np.array([[1 - closed], [closed]])
    alive = grounds * today_recruits * stock.numbers(today_f)  # rows: outside, inside
    alive[:, :1] -= grounds * today_recruits  # each year brings its own
    unfished = gear.fate(0)
    for year in range(1, span + 1):
        parents = rows[max(year - lag, 0)][2]
        filled = parents / (crowding + (1 - crowding) * parents) if crowding else 1.0
        young = unfished_recruits * filled * strengths[year - 1]
        alive[:, :1] += grounds * young

        most = today_f * fleets[year - 1] / (1 - closed)
        rate = _within_quota(gear, alive[0] * stock._weight, most, quotas[year - 1])
        fate = gear.fate(rate)
        landed, wasted = np.array([fate.landed, fate.wasted]) @ (alive[0] * stock._weight)
        eggs = np.sum(alive * [fate.spawns, unfished.spawns] * stock._eggs) / unfished_eggs
        rows.append((landed, wasted, eggs, rate * (1 - closed) * gear.season / today_f, young))

        left = alive * [fate.survives, unfished.survives]
        left += moving * (grounds * left.sum(axis=0) - left)
        alive = np.c_[np.zeros(2), left[:, :-1]]
        alive[:, -1] += left[:, -1] * stock._plus_group

    doubts = _unit_doubts(quotas, today_landings, effort=fleets, year_classes=strengths)
    table = pd.DataFrame(rows, columns=Projection._columns).rename_axis("year")
    return (
        Projection(**dict(table.items()))
        ._with(warnings=stock.warnings, notes=tuple(step_notes(stock)))
        ._warned(doubts)
    )


def _within_quota(gear: Gear, biomass: FloatArray, most: float, quota: float) -> float:
    """The fishing mortality that lands the quota, or `most` if that lands less."""

    def excess(fishing: float) -> float:
        return float(gear.fate(fishing).landed @ biomass) - quota

    if quota == np.inf or excess(most) <= 0:
        return most if quota else 0.0
    return optimize.brentq(excess, 0, most, xtol=1e-14)


def _unit_doubts(quotas: FloatArray, today: float, **multiples: FloatArray) -> Iterator[str]:
    given = quotas[np.isfinite(quotas) & (quotas > 0)]
    if given.size and not today / 200 < given.max() < today * 200:
        yield (
            f"quota is {given.max():g}, but today's landings are {significant(today, 3)}. "
            "Check that the quota is in the unit of the stock's weights."
        )
    for name, values in multiples.items():
        only_a_ceiling = name == "effort" and np.isfinite(quotas).all()
        if values.max() >= 20 and not only_a_ceiling:
            yield (
                f"{name} reaches {values.max():g} times today's. "
                "It is a multiple (0.5 for 50%): check that it is not in per cent."
            )


def _gear(
    stock: PerRecruit,
    selectivity: ArrayLike | None,
    kept: ArrayLike | None,
    release_survival: float | None,
    season: float,
) -> Gear:
    if (kept is None) != (release_survival is None):
        raise InputError(
            "A length limit needs both kept, the share of each age that may be landed, and "
            "release_survival, the share of the others that live after release."
        )
    return Gear(
        stock,
        stock._exposure if selectivity is None else _by_age(selectivity, "selectivity", stock),
        1.0 if kept is None else _by_age(kept, "kept", stock),
        1.0 if release_survival is None else as_share(release_survival, "release_survival"),
        as_share(season, "season"),
    )


def _sanctuary(sanctuary: float, mixing: float | None) -> tuple[float, float]:
    closed = as_share(sanctuary, "sanctuary")
    if closed == 1:
        raise InputError("sanctuary must be below 1. To stop all fishing, use effort=0.")
    if closed and mixing is None:
        raise InputError(
            "A sanctuary needs mixing, the share of the fish that settle anew each year: "
            "0 if they never move, and 1 if they all do."
        )
    return closed, 0.0 if mixing is None else as_share(mixing, "mixing")


def _crowding(steepness: float, today_spr: float) -> float:
    """The SPR at which the stock can only just replace itself."""
    steep, least = as_share(steepness, "steepness"), 1 / (1 + 4 * today_spr)
    if 4 * steep * today_spr <= 1 - steep:
        raise InputError(
            f"With steepness {steep:g}, a stock at today's SPR of {today_spr:.1%} would die out, "
            f"so it cannot be steady. Give a steepness above {least:.3f}, or a lower fishing."
        )
    return (1 - steep) / (4 * steep)


def _by_age(values: ArrayLike, name: str, stock: PerRecruit) -> FloatArray:
    shares, ages = as_shares(values, name), len(stock._weight)
    if len(shares) != ages:
        raise InputError(f"{name} has {len(shares)} rows, but the stock has {ages} ages.")
    return shares


def _by_year(values: ArrayLike, name: str, years: int, then: float | None = None) -> FloatArray:
    array = as_array(values, name, "not negative")
    given = as_column(values, name) if array.ndim else array[None]
    if len(given) > years:
        raise InputError(f"{name} has {len(given)} values, but years is {years}. Raise years.")
    return np.r_[given, np.full(years - len(given), given[-1] if then is None else then)]
