"""Phases 1 and 2: growth, the biomass of a year class, and survival without fishing."""

import math

import numpy as np
from scipy.optimize import brentq

from fishlab._errors import InputError
from fishlab._types import ArrayLike
from fishlab.growth import von_bertalanffy_weight
from fishlab.tables.checks import as_column, as_number, as_share, as_shares, check_paired

LEFT_AT_LIFE_SPAN = 0.05


def biomass_peak_age(k: float, t0: float, natural_mortality: float) -> float:
    """The age at which an unfished year class weighs most: the dome of Doi (1981), Fig. 4.

    Weight is the cube of von Bertalanffy's length. `k` and the mortality are per year.

    >>> round(biomass_peak_age(k=0.232, t0=-0.042, natural_mortality=0.357), 2)
    4.62
    """
    rate, natural = (
        as_number(k, "k", "positive"),
        as_number(natural_mortality, "natural_mortality", "positive"),
    )
    return as_number(t0, "t0") + math.log1p(3 * rate / natural) / rate


def unfished_survival(k: float, t0: float, life_span: float, *, step: float | None = 0.1) -> float:
    """A rough yearly survival without fishing. This rule is fishlab's; Doi chooses by eye.

    It is the largest multiple of `step` at which a year class, on reaching `life_span`, has at
    most 5% of its peak biomass left. `step=None` does not round. Below 0.1 and above 0.9, where
    tenths are too coarse, the step is ten times smaller. `k` is per year, and ages are in years.

    >>> unfished_survival(k=0.232, t0=-0.042, life_span=20)
    0.7
    """
    span = as_number(life_span, "life_span", "positive")
    if span <= as_number(t0, "t0"):
        raise InputError(f"life_span ({span:g}) must be above t0.")

    def excess(natural: float) -> float:
        peak = min(biomass_peak_age(k, t0, natural), span)
        last, most = von_bertalanffy_weight([span, peak], 1, k, t0)
        return last / most * math.exp(-natural * (span - peak)) - LEFT_AT_LIFE_SPAN

    survival = math.exp(-brentq(excess, 1e-9, 100 / (span - t0)))
    if step is None:
        return survival
    if (size := as_number(step, "step", "positive")) >= 1:
        raise InputError(f"step must be below 1, such as 0.1 or 0.01, not {size:g}.")
    size /= 1 if 0.1 <= survival <= 0.9 else 10
    return round(math.floor(survival / size) * size, 10) or survival


def egg_survival(
    maturity: ArrayLike, fecundity: ArrayLike, survival: float, *, female_share: float = 0.5
) -> float:
    """The share of eggs that must reach the first age for an unfished stock to replace itself.

    The columns have a row for each age, youngest first; `survival` is yearly. Doi (1981), eq. 8.

    >>> egg_survival([0, 1], [0, 1000], survival=0.5)
    0.004
    """
    mature, eggs = (
        as_shares(maturity, "maturity"),
        as_column(fecundity, "fecundity", "not negative"),
    )
    check_paired(maturity=maturity, fecundity=fecundity)
    yearly, females = as_share(survival, "survival"), as_share(female_share, "female_share")
    lifetime = float(females * np.sum(yearly ** np.arange(len(eggs)) * mature * eggs))
    if lifetime == 0:
        raise InputError(
            "No female lives to spawn, so no survival of eggs could replace the stock."
        )
    if lifetime < 1:
        raise InputError(
            f"A recruit lays only {lifetime:.2g} eggs in its life, too few to replace itself. "
            "Give fecundity as a number of eggs, not in thousands or millions."
        )
    return 1 / lifetime
