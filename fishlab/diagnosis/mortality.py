"""The natural mortality of a diagnosis: given, from a published estimator, or by our own rule."""

import math
import warnings
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fishlab._errors import FitWarning, InputError
from fishlab.cohorts import NaturalMortality, estimate_natural_mortality
from fishlab.diagnosis.life_cycle import unfished_survival
from fishlab.diagnosis.stock import Stock
from fishlab.growth import fit_growth
from fishlab.tables.checks import as_number
from fishlab.tables.meaning import CENTIMETRES

_AUTHORS = {"hamel_cope": "Hamel and Cope 2022", "then_growth": "Then and others 2015"}


class Growth(NamedTuple):
    k: float
    t0: float


@dataclass(frozen=True)
class Mortality:
    """`rate` is per step of age, and `log_sd` is the standard deviation of its logarithm.

    Beside a rate by our own rule, `published` is what Hamel and Cope's estimator would give.
    """

    rate: float
    log_sd: float = 0.0
    guesses: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    published: float | None = None


def choose_mortality(
    stock: Stock, growth: Growth | None, given: Any, max_age: Any, life_span: Any
) -> Mortality:
    if life_span is not None and (given is not None or max_age is not None):
        raise InputError("life_span only serves to guess natural_mortality. Give one or the other.")
    if given is not None and max_age is not None:
        raise InputError(
            "max_age only serves to estimate natural_mortality. Give one or the other."
        )
    if isinstance(given, NaturalMortality):
        return _published(stock, given, "as estimated")
    if given is not None:
        return Mortality(as_number(given, "natural_mortality", "positive"))
    if max_age is not None:
        return _from_longevity(stock, as_number(max_age, "max_age", "positive"))
    if stock.fish_aged and life_span is None:
        return _from_growth(stock, growth)
    return _by_our_rule(stock, growth, life_span)


def _published(stock: Stock, found: NaturalMortality, source: str, *doubts: str) -> Mortality:
    rate, low, high = (x / stock.steps for x in (found.estimate, found.lower, found.upper))
    guess = (
        f"Natural mortality is {rate:.2g} per {stock.time_unit}, {source} "
        f"({_AUTHORS[found.method]}). It may be {low:.2g} to {high:.2g}, and the interval of SPR "
        "allows for that."
    )
    return Mortality(rate, found.log_sd, (guess,), (*found.warnings, *doubts))


def _from_longevity(stock: Stock, max_age: float) -> Mortality:
    unit, oldest = stock.time_unit, stock.age[stock.catch > 0].max()
    if max_age < oldest / 3:
        raise InputError(
            f"max_age is {max_age:g}, but fish of {oldest} {unit}s were caught. Give the greatest "
            f"age known for the species, in {unit}s."
        )
    doubt = (
        "max_age is the age of the oldest fish in this sample. If that is where it came from, M is "
        "too high, and hides overfishing. Use the greatest age known for the species."
    )
    found = estimate_natural_mortality(max_age=max_age / stock.steps)
    from_sample = stock.fish_aged and max_age == oldest
    return _published(
        stock, found, f"for a greatest age of {max_age:g}", *[doubt] * bool(from_sample)
    )


def _from_growth(stock: Stock, growth: Growth | None) -> Mortality:
    if growth is None or stock.length_unit not in CENTIMETRES:
        raise InputError(
            "Give max_age, the greatest age known for the species, or natural_mortality. To "
            "estimate it from growth we need a clear curve, and a heading such as 'length (cm)'."
        )
    full = stock.length[-1] / -math.expm1(-growth.k * (stock.age[-1] - growth.t0))
    with warnings.catch_warnings(action="ignore", category=FitWarning):
        found = estimate_natural_mortality(
            asymptote=full * CENTIMETRES[stock.length_unit], k=growth.k * stock.steps
        )
    return _published(stock, found, "from growth alone; max_age would give a better one")


def _by_our_rule(stock: Stock, growth: Growth | None, life_span: Any) -> Mortality:
    if growth is None:
        raise InputError(
            "Natural mortality cannot be guessed, because the weights do not show clearly how "
            "growth slows with age. Give natural_mortality, or max_age."
        )
    guesses, unit = [], stock.time_unit
    if life_span is None:
        life_span = max(round(growth.t0 + math.log(100) / growth.k), int(stock.age[-1]))
        guesses.append(
            f"The life span is {life_span} {unit}s: the age at 99% of full length, "
            "or the oldest in the table if that is more. Set it with life_span."
        )
    elif as_number(life_span, "life_span") < stock.age[-1]:
        raise InputError(
            f"life_span is {life_span:g}, but the table goes on to age {stock.age[-1]}."
        )
    survival = unfished_survival(*growth, life_span)
    guesses.append(
        f"Natural mortality is a rough guess, {-math.log(survival):.3g} per {unit} (survival "
        f"{survival:.2g}). The rule is fishlab's, not Doi's, and it errs towards 'no overfishing'. "
        "Give max_age for a published estimate, or natural_mortality."
    )
    published = estimate_natural_mortality(max_age=life_span / stock.steps).estimate / stock.steps
    return Mortality(-math.log(survival), guesses=tuple(guesses), published=published)


def growth_of(stock: Stock) -> Growth | None:
    """k and t0 from the weights, or else the lengths, if either gives k to within a third."""
    single = np.ones(len(stock.age), dtype=bool)
    single[-1] = not stock.plus_group  # its size is that of older fish
    for size, model in (
        (stock.weight, "von_bertalanffy_weight"),
        (stock.length, "von_bertalanffy"),
    ):
        used = single & (size > 0)
        with suppress(InputError), warnings.catch_warnings(action="ignore", category=FitWarning):
            fit = fit_growth(stock.age[used], size[used], model, errors="lognormal")
            if fit.converged and fit.se["k"] < fit.params["k"] / 3:
                return Growth(float(fit.params["k"]), float(fit.params["t0"]))
    return None
