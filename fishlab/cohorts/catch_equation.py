"""Baranov's catch equation: how catches follow from numbers and mortality."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import exprel

from fishlab._errors import InputError, warn
from fishlab._types import ArrayLike, FloatArray
from fishlab.tables.checks import (
    Sign,
    as_array,
    as_column,
    as_number,
    as_shares,
    check_paired,
    one_of,
    refuse,
)

METHODS = {"exact": "the exact catch equation", "pope": "Pope's method", "nagai": "Nagai's method"}


def exploitation_rate(
    fishing: ArrayLike, natural: ArrayLike, *, season: tuple[float, float] = (0, 1)
) -> FloatArray:
    """Share of the fish alive at the start of a year that are caught during it.

    Both mortality coefficients are per year. Doi (1981), eq. 12. `season` gives the first and last
    moment of fishing, as shares of the year; all of `fishing` acts between them. Two equal moments
    make an impulse. Akamine (2009), eqs. 5.23 and 5.25.

    >>> round(float(exploitation_rate(0.939, 0.357)), 3)
    0.526
    >>> round(float(exploitation_rate(0.939, 0.357, season=(0, 0))), 3)
    0.609
    """
    f, m = as_pair(fishing=fishing, natural=natural)
    moments = as_shares(season, "season")
    if len(moments) != 2 or moments[0] > moments[1]:
        raise InputError(
            "season must be its start and then its end, such as (0.25, 0.5) for April to June."
        )
    opens, closes = moments
    # exprel stays finite at Z = 0
    return np.exp(-m * opens) * f * exprel(-(f + m * (closes - opens)))


def catch_factor(fishing: ArrayLike, natural: ArrayLike, method: str = "exact") -> FloatArray:
    """How many fish at the start of a year each caught fish stands for: Ψ in N = e^M N' + Ψ C.

    Both mortality coefficients are per year. Akamine (2009), eq. 5.14 ("exact"), eq. 5.16 ("pope")
    and eq. 5.19 ("nagai").

    >>> [round(float(catch_factor(0.5, 0.2, name)), 4) for name in ("exact", "pope", "nagai")]
    [1.0942, 1.1052, 1.1033]
    """
    one_of(method, METHODS, "method")
    return unchecked_catch_factor(*as_pair(fishing=fishing, natural=natural), method)


def unchecked_catch_factor(fishing: FloatArray, natural: FloatArray, method: str) -> FloatArray:
    if method == "pope":
        return np.exp(natural / 2)
    if method == "nagai":
        return 1 / exprel(-natural)
    return exprel(-fishing) / exprel(-fishing - natural)


def as_pair(**pair: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Two arguments that are not negative, brought to one shape."""
    first, second = (as_array(values, name, "not negative") for name, values in pair.items())
    if first.ndim == second.ndim == 1:
        check_paired(**pair)
    try:
        first, second = np.broadcast_arrays(first, second)
    except ValueError:
        raise InputError(
            f"{' and '.join(pair)} have the shapes {first.shape} and {second.shape}. "
            "Give them one shape, or make one of them a single number."
        ) from None
    return first, second


def availability(catch: ArrayLike, fishing: float, natural: float) -> FloatArray:
    """The share of each age that the gear can reach, in a steady stock. Doi (1981), eq. 13.

    `catch` runs from the youngest age up to the first that is fully available. A share above 1
    is set to 1, with a warning. Both mortality coefficients are per year.

    >>> availability([6.332, 3.855], fishing=0.93889, natural=0.35667).round(4)
    array([0.6763, 1.    ])
    """
    catches = as_column(catch, "catch", "not negative")
    if catches[-1] == 0:
        raise InputError(
            "catch is zero at the first fully available age, so nothing can be scaled."
        )
    f, m = (
        as_number(fishing, "fishing", "not negative"),
        as_number(natural, "natural", "not negative"),
    )
    shares = uncapped_availability(catches, f, m)
    if shares.max() > 1 + 1e-9:
        warn(
            f"The availability in row {shares.argmax() + 1} comes out above 1 "
            f"({shares.max():.2f}), "
            "and was set to 1. That age may be fully available, or a strong year class."
        )
    return np.minimum(shares, 1)


def uncapped_availability(catch: FloatArray, fishing: Any, natural: Any) -> FloatArray:
    """Works back from the last age, counting fish so that the catchable ones equal the catch.

    The ages are the last axis of `catch`, so many samples can be worked side by side.
    """
    spared, exposed = np.exp(-natural), np.exp(-natural - fishing)
    shares, number = np.ones(catch.shape), catch[..., -1]
    for i in reversed(range(catch.shape[-1] - 1)):
        before = (number + catch[..., i] * (spared - exposed)) / spared
        shares[..., i] = catch[..., i] / np.where(before > 0, before, np.inf)
        number = np.where(shares[..., i] <= 1, before, number / exposed)
    return shares


def to_rates(fishing: ArrayLike, natural: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """The shares of the fish that are caught (E) and that die naturally (D) within a year.

    Both coefficients are per year, and act all year. Akamine (2009), eqs. 5.37 and 5.38.

    >>> np.round(to_rates(0.5, 0.2), 4)
    array([0.3596, 0.1438])
    """
    f, m = as_pair(fishing=fishing, natural=natural)
    time_alive = exprel(-(f + m))
    return f * time_alive, m * time_alive


def to_coefficients(caught: ArrayLike, died: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """F and M, per year, from the shares that are caught and that die naturally within a year.

    Akamine (2009), eqs. 5.39 and 5.40.

    >>> np.round(to_coefficients(0.3596, 0.1438), 3)
    array([0.5, 0.2])
    """
    e, d = as_pair(caught=caught, died=died)
    lost = np.asarray(e + d)
    remedy = "Some fish must survive. Give shares below 1, not per cent."
    refuse(lost >= 1, lost, "caught + died", "is 1 or more ({value})", remedy)
    time_alive = exprel(np.log1p(-lost))
    return e / time_alive, d / time_alive


def follow_cohort(
    number: float,
    fishing: ArrayLike,
    natural: ArrayLike,
    *,
    duration: ArrayLike,
    weight: ArrayLike | None = None,
) -> pd.DataFrame:
    """What becomes of `number` fish over periods that follow one another: a row for each.

    `fishing` and `natural` are mortality coefficients per year, and `duration` is in years (1/12
    for a month). Each is one number, or one for every period. Rates hold within a period, so use
    short periods for rates that change smoothly. With the mean `weight` of a fish caught in each
    period, there is a column `yield` in its unit. Doi (1981), appendix 3, eqs 13 to 16.

    >>> follow_cohort(1000, [1.2, 0.4], 0.2, duration=0.5).round(1)
       start  number  catch  natural_deaths  survivors
    0    0.0  1000.0  431.5            71.9      496.6
    1    0.5   496.6   85.8            42.9      367.9
    """
    first = as_number(number, "number", "not negative")
    columns = [
        _by_period(fishing, "fishing", "not negative"),
        _by_period(natural, "natural", "not negative"),
        _by_period(duration, "duration", "positive"),
        _by_period(1 if weight is None else weight, "weight", "not negative"),
    ]
    check_paired(fishing=fishing, natural=natural, duration=duration, weight=weight)
    f, m, time, weights = np.broadcast_arrays(*columns)

    survivors = first * np.exp(-np.cumsum((f + m) * time))
    alive = np.r_[first, survivors[:-1]]
    fish_years = alive * time * exprel(-(f + m) * time)  # exprel stays finite at Z = 0
    table = {
        "start": np.r_[0, np.cumsum(time)[:-1]],
        "number": alive,
        "catch": f * fish_years,
        "natural_deaths": m * fish_years,
        "survivors": survivors,
    }
    if weight is not None:
        table["yield"] = table["catch"] * weights
    return pd.DataFrame(table)


def _by_period(values: ArrayLike, name: str, sign: Sign) -> FloatArray:
    array = as_array(values, name, sign)
    return as_column(values, name) if array.ndim else array[None]
