"""`diagnose`: Doi's six phases in order, with what was assumed and what is doubtful."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fishlab._errors import InputError
from fishlab.cohorts.survival import descending_limb
from fishlab.diagnosis.doubts import catch_doubts, table_doubts
from fishlab.diagnosis.fishery import Fishery
from fishlab.diagnosis.life_cycle import choose_natural_mortality, growth_of, peak_age_of
from fishlab.diagnosis.result import Diagnosis
from fishlab.diagnosis.stock import Stock, read_stock
from fishlab.tables.checks import as_count, as_number


def diagnose(
    stock: Any,
    total_yield: float,
    *,
    natural_mortality: float | None = None,
    full_recruitment_age: int | None = None,
    life_span: float | None = None,
    fish_aged: int | None = None,
    egg_target: float = 0.5,
    max_f: float | None = None,
    **reading: Any,
) -> Diagnosis:
    """Is this stock overfished, and what should change? Doi (1981), sections 1 to 12.

    `stock` is a table or a file with a row for each age: `age` (the last may be a plus group, as
    in `9+`), `weight`, `maturity` (0 to 1), `fecundity` (if absent, weight stands in), `catch`
    (in numbers or in proportion to them; blank where unknown), and optionally `length`.
    `total_yield` is the yearly catch in the unit of `weight`.

    Whatever you leave out is chosen for you, and listed in the result's `assumptions`:
    `natural_mortality` (per year; guessed from growth and `life_span`), `full_recruitment_age`,
    and `max_f`, the most fishing that the best gear may use. The stock is overfished if it has
    less than `egg_target` of its unfished eggs. `fish_aged`, the number of fish behind `catch`,
    adds intervals. Other arguments go to `read_table`. Checked against Doi's red sea bream.

    >>> from fishlab import load
    >>> bream = diagnose(load("red_sea_bream"), total_yield=126e6)
    >>> bream.overfished, round(bream.egg_ratio, 4), round(bream.optimum_f, 3)
    (True, 0.0383, 0.158)
    """
    table, landed = read_stock(stock, reading), as_number(total_yield, "total_yield", "positive")
    target = as_number(egg_target, "egg_target", "positive")
    if target >= 1:
        raise InputError(f"egg_target must be a share below 1 (0.5 for 50%), not {target:g}.")
    aged = None if fish_aged is None else as_count(fish_aged, "fish_aged", minimum=2)

    limb = _fully_recruited(table, full_recruitment_age)
    growth, assumed = growth_of(table), list[str]()
    if natural_mortality is None:
        natural, assumed = choose_natural_mortality(table, growth, life_span)
    elif life_span is not None:
        raise InputError("life_span only serves to guess natural_mortality. Give one or the other.")
    else:
        natural = as_number(natural_mortality, "natural_mortality", "positive")
    fishery = Fishery(table, natural, limb)
    if fishery.fishing < 1e-9:
        raise InputError(
            f"The catches give a survival of {fishery.survival:.3f}, which is not below the "
            f"{np.exp(-natural):.3f} {'guessed' if natural_mortality is None else 'given'} for an "
            "unfished stock, so they show no fishing. Either natural_mortality is too high, or "
            f"age {table.age[limb][0]} is not yet fully recruited."
        )

    if full_recruitment_age is None:
        peak = table.age[np.nanargmax(table.catch)]
        assumed.append(
            f"Fish are fully recruited from age {table.age[limb][0]}; the largest catch is at age "
            f"{peak}. Set it with full_recruitment_age."
        )
    if (capped := table.age[fishery.raw_availability > 1 + 1e-9]).size:
        assumed.append(f"Availability came out above 1 at age {capped[0]}, and is taken as 1.")
    if max_f is None:
        optimum = fishery.per_recruit.f_spr(target)
        max_f = max(fishery.fishing, optimum) if np.isfinite(optimum) else fishery.fishing
        which = (
            "the present one" if max_f == fishery.fishing else "the optimum with the present gear"
        )
        assumed.append(
            f"The best option may use an F of up to {max_f:.3g}, {which}. Set it with max_f."
        )
    cap = as_number(max_f, "max_f", "positive")

    peak_age = peak_age_of(table, growth, natural)
    assumptions = (*assumed, *_standing_assumptions(table, target))
    guessed = natural_mortality is None
    doubts = (
        *catch_doubts(fishery, aged),
        *table_doubts(fishery, landed, peak_age, target, guessed),
    )
    return Diagnosis(fishery, landed, peak_age, target, cap, aged, assumptions)._warned(doubts)


def _fully_recruited(stock: Stock, first_age: int | None) -> np.ndarray:
    usable = ~np.isnan(stock.catch)
    usable[-1] &= not stock.plus_group  # it holds many ages
    limb = usable.copy()
    limb[usable] = descending_limb(stock.age[usable], stock.catch[usable], first_age, None)
    if stock.catch[limb][0] == 0:
        raise InputError(
            f"The catch is zero at age {stock.age[limb][0]}, the first fully recruited one. "
            "Check it, or choose another full_recruitment_age."
        )
    return limb


def _standing_assumptions(stock: Stock, target: float) -> Iterator[str]:
    yield f"A stock is overfished when it has less than {target:.0%} of its unfished eggs."
    if stock.fecundity is None:
        yield "No fecundity was given, so eggs are taken to be in proportion to weight."
    if np.isnan(stock.catch[0]):
        yield (
            f"Fish below age {stock.age[~np.isnan(stock.catch)][0]}, whose catch is blank, "
            "are not caught."
        )
    if stock.plus_group:
        yield f"Age {stock.age[-1]} holds all older fish too. Its catch is not used for survival."
    else:
        yield f"No fish lives past age {stock.age[-1]}, the last in the table."
    yield (
        "The stock is steady: recruitment, growth and fishing are the same every year, and "
        "recruitment would be the same without fishing."
    )
    yield (
        "Natural mortality is the same at all ages, "
        "and old fish are as easy to catch as younger adults."
    )
    yield (
        "Fish spawn at the start of their year of age, and are caught at the weight in the table. "
        "Half of them are female."
    )
