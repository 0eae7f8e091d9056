"""`diagnose`: Doi's six phases in order, with what was assumed and what is doubtful."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fishlab._errors import InputError
from fishlab.cohorts.survival.limb import descending_limb
from fishlab.diagnosis.doubts import catch_doubts, table_doubts
from fishlab.diagnosis.fishery import Fishery
from fishlab.diagnosis.life_cycle import biomass_peak_age
from fishlab.diagnosis.mortality import Growth, Mortality, choose_mortality, growth_of
from fishlab.diagnosis.result import Diagnosis
from fishlab.diagnosis.stock import Stock, read_stock
from fishlab.diagnosis.uncertainty import resample
from fishlab.tables.checks import as_count, as_number, as_share


def diagnose(
    stock: Any,
    total_yield: float | None = None,
    *,
    max_age: float | None = None,
    natural_mortality: Any = None,
    full_recruitment_age: int | None = None,
    life_span: float | None = None,
    fish_aged: int | None = None,
    spr_target: float | None = None,
    spr_limit: float = 0.2,
    egg_target: float | None = None,
    max_f: float | None = None,
    spawning_time: float | None = None,
    **reading: Any,
) -> Diagnosis:
    """Is there overfishing, and what should change? Doi (1981), sections 1 to 12.

    `stock` is a table or a file of single fish, as for `stock_table`. Or it has a row for each age:
    `age` (the last may be a plus group, as in `9+`), `weight`, `maturity` (0 to 1), `fecundity` (if
    absent, weight stands in), `catch` (in numbers or in proportion to them; blank where unknown),
    and optionally `length`. `total_yield` is the yearly catch, in the unit of `weight`. If the
    ages are headed as months, then every age is in months, and every mortality is per month.

    Give `max_age`, the greatest age known for the species, or `natural_mortality`. SPR is judged
    against `spr_limit`, and `spr_target` (also called `egg_target`; by default Doi's 0.5).
    `fish_aged` is the number of fish behind `catch`. `spawning_time` is the share of a year of age
    at which the weights and maturity hold: 0.5 for a sample from the whole year.

    Whatever you leave out is chosen for you, and listed in the result's `guesses`: M,
    `full_recruitment_age`, and `max_f`, the most fishing that the best gear may use. Other
    arguments go to `read_table` and `stock_table`. Checked against Doi's red sea bream.

    >>> from fishlab import load
    >>> bream = diagnose(load("red_sea_bream"), total_yield=126e6, max_age=20)
    >>> bream.overfishing, round(bream.spr, 3), round(bream.optimum_f, 3)
    (True, 0.025, 0.149)
    """
    table = read_stock(stock, reading)
    landed = None if total_yield is None else as_number(total_yield, "total_yield", "positive")
    limit, target = _reference_points(spr_limit, spr_target, egg_target)
    aged = table.fish_aged if fish_aged is None else as_count(fish_aged, "fish_aged", minimum=2)
    limb, growth = _fully_recruited(table, full_recruitment_age), growth_of(table)
    mortality = choose_mortality(table, growth, natural_mortality, max_age, life_span)
    if spawning_time is not None:
        table = replace(table, spawning_time=as_share(spawning_time, "spawning_time"))
    fishery, doubts = Fishery(table, mortality.rate, limb, table.spawning_time or 0), list[str]()
    if fishery.fishing < 1e-9:
        fishery, doubts = _hardly_fished(fishery, mortality, aged)
    guesses = [*mortality.guesses, *_other_answers(fishery, mortality)]
    if full_recruitment_age is None:
        guesses.append(
            f"Fish are fully recruited from age {table.age[limb][0]}; the largest catch is at age "
            f"{table.age[np.nanargmax(table.catch)]}. Set it with full_recruitment_age."
        )
    if (capped := table.age[fishery.raw_availability > 1 + 1e-9]).size:
        guesses.append(f"Availability came out above 1 at age {capped[0]}, and is taken as 1.")
    if max_f is None:
        optimum = fishery.per_recruit.f_spr(target)
        max_f = max(fishery.fishing, optimum) if np.isfinite(optimum) else fishery.fishing
        which = (
            "the present one" if max_f == fishery.fishing else "the optimum with the present gear"
        )
        guesses.append(
            f"The best option may use an F of up to {max_f:.3g}, {which}. Set it with max_f."
        )
    peak_age, own_rule = _peak_age(table, growth, fishery.natural), mortality.published is not None
    return Diagnosis(
        fishery,
        mortality,
        landed,
        peak_age,
        target,
        limit,
        as_number(max_f, "max_f", "positive"),
        aged,
        tuple(guesses),
        (*table.notes, *_standing_assumptions(table, limit, target)),
    )._warned(
        [
            *table.doubts,
            *mortality.doubts,
            *doubts,
            *catch_doubts(fishery, aged),
            *table_doubts(fishery, landed, peak_age, target, own_rule),
        ]
    )


def _reference_points(limit: Any, spr_target: Any, egg_target: Any) -> tuple[float, float]:
    if spr_target is not None and egg_target is not None:
        raise InputError("egg_target is another name for spr_target. Give only spr_target.")
    name, given = ("spr_target", spr_target) if egg_target is None else ("egg_target", egg_target)
    shares = {"spr_limit": limit, name: 0.5 if given is None else given}
    for name, value in shares.items():
        shares[name] = as_number(value, name, "positive")
        if shares[name] >= 1:
            raise InputError(f"{name} must be a share below 1 (0.5 for 50%), not {shares[name]:g}.")
    limit, target = shares.values()
    return min(limit, target), target


def _hardly_fished(
    fishery: Fishery, mortality: Mortality, fish_aged: int | None
) -> tuple[Fishery, list[str]]:
    """The catches show no more deaths than M. If chance can explain that, F is merely small."""
    if fish_aged or mortality.log_sd:
        samples = resample(fishery, 1, 0.5, fish_aged, mortality, scatter=True)
        fished = samples[samples["fishing_mortality"] > 0]
        if len(fished) > 0.01 * len(samples):
            fishing, natural = fished[["fishing_mortality", "natural_mortality"]].median()
            doubt = (
                f"The catches show no more deaths than M, {mortality.rate:.2g}, would cause alone. "
                f"Fishing is light, or M is lower. We used F = {fishing:.2g} and M = "
                f"{natural:.2g}, the middle of the values that the data allow."
            )
            return replace(fishery, natural=natural, least_fishing=fishing), [doubt]
    stock, unit = fishery.stock, fishery.stock.time_unit
    per = f" With these ages, give it per {unit}: the yearly rate over {stock.steps:.3g}."
    raise InputError(
        f"The catches give a survival of {fishery.survival:.3f}, which is not below the "
        f"{np.exp(-mortality.rate):.3f} {'guessed' if mortality.guesses else 'given'} for an "
        "unfished stock, so they show no fishing. Either there is hardly any, or "
        f"natural_mortality is too high, or age {stock.age[fishery.limb][0]} is not yet fully "
        f"recruited.{per * (unit != 'year')}"
    )


def _other_answers(fishery: Fishery, mortality: Mortality) -> Iterator[str]:
    if fishery.stock.fish_aged and fishery.stock.spawning_time is None:
        yield (
            f"The fish were sampled at the start of their {fishery.stock.time_unit} of age. If "
            "they come from all times, SPR is "
            f"{replace(fishery, spawning_time=0.5).egg_ratio:.1%}: give spawning_time=0.5. The "
            "interval allows for both."
        )
    if mortality.published is not None:
        yield (
            f"For that life span, Hamel and Cope's estimator gives M = {mortality.published:.2g}, "
            f"and then SPR is {replace(fishery, natural=mortality.published).egg_ratio:.1%}."
        )


def _peak_age(stock: Stock, growth: Growth | None, natural: float) -> float:
    """From the growth curve where that agrees with the table; otherwise the best whole age."""
    whole = float(
        stock.age[np.argmax(stock.weight * np.exp(-natural * (stock.age - stock.age[0])))]
    )
    smooth = biomass_peak_age(*growth, natural) if growth else np.inf
    return smooth if abs(smooth - whole) < 1 else whole


def _fully_recruited(stock: Stock, first_age: int | None) -> np.ndarray:
    singles = slice(-1 if stock.plus_group else None)  # a plus group holds many ages
    limb = np.zeros(len(stock.age), dtype=bool)
    limb[singles] = descending_limb(stock.age[singles], stock.catch[singles], first_age, None)
    young = stock.catch[: limb.argmax() + 1]
    if young[-1] == 0:
        raise InputError(
            f"The catch is zero at age {stock.age[limb][0]}, the first fully recruited one. "
            "Check it, or choose another full_recruitment_age."
        )
    if (unknown := np.isnan(young) & np.logical_or.accumulate(young > 0)).any():
        raise InputError(
            f"The catch at age {stock.age[unknown.argmax()]} is blank, but that age is caught and "
            "not yet fully. Fill in its catch, or your best figure for it."
        )
    return limb


def _standing_assumptions(stock: Stock, limit: float, target: float) -> Iterator[str]:
    yield f"An SPR below the limit of {limit:.0%} is overfishing. The target is {target:.0%}."
    if (unit := stock.time_unit) != "year":
        yield f"Ages are in {unit}s, and mortalities are per {unit}. Yields are yearly."
    if stock.fecundity is None:
        yield "No fecundity was given, so eggs are taken to be in proportion to weight."
    if np.isnan(stock.catch[0]):
        yield (
            f"Fish below age {stock.age[~np.isnan(stock.catch)][0]}, whose catch is blank, "
            "are not caught."
        )
    if stock.plus_group:
        yield f"Age {stock.age[-1]} holds all older fish too. Its catch only tests the fit."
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
    when = (
        f"{stock.spawning_time:.0%} of the way through"
        if stock.spawning_time
        else "at the start of"
    )
    yield (
        f"Fish spawn {when} their {unit} of age, and are caught at the weight in the table. "
        "Half of them are female."
    )
