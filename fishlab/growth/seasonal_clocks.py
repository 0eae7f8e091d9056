"""Seasonal clocks F(t): put one in place of time to make any growth curve seasonal.

Time is in years. Every clock gains exactly 1 in a year, so `k` keeps its yearly meaning, and
every clock agrees with the calendar at `t1`, the middle of the growing season.
"""

import inspect
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from fishlab._errors import InputError
from fishlab._types import ArrayLike, FloatArray
from fishlab.tables.checks import as_array, as_number, one_of


def sine_clock(t: ArrayLike, amplitude: float, t1: float) -> FloatArray:
    """Akamine (2009), eq. 2.54. With `amplitude` above 1 it runs backwards for part of the year.

    >>> round(float(sine_clock(0.75, amplitude=1, t1=0.5)), 3)
    0.909
    """
    return sine_time(as_array(t, "t"), as_number(amplitude, "amplitude"), as_number(t1, "t1"))


def two_harmonic_clock(t: ArrayLike, amplitude: float, t1: float, third: float) -> FloatArray:
    """The sine clock plus a wave of size `third`, three times a year. Akamine (2009), eq. 2.57.

    >>> round(float(two_harmonic_clock(0.75, amplitude=1, t1=0.5, third=0.3)), 3)
    0.893
    """
    phase = 6 * np.pi * (as_array(t, "t") - as_number(t1, "t1"))
    return sine_clock(t, amplitude, t1) + as_number(third, "third") / (6 * np.pi) * np.sin(phase)


def switching_clock(t: ArrayLike, pause: float, t1: float) -> FloatArray:
    """Stops for the share `pause` of each year, and runs steadily for the rest.

    Akamine (2009), eq. 2.59, up to a constant; here the pause may also span the new year.

    >>> switching_clock([0.5, 0.6, 0.9, 1.1], pause=0.5, t1=0.5).round(3)
    array([0.5, 0.7, 1. , 1. ])
    """
    stopped, middle = as_number(pause, "pause", "not negative"), as_number(t1, "t1")
    if stopped >= 1:
        raise InputError(f"pause is a share of the year and must be below 1, not {stopped:g}.")
    since = as_array(t, "t") - middle
    years = np.round(since)
    return middle + years + np.clip((since - years) / (1 - stopped), -0.5, 0.5)


def no_growth_clock(t: ArrayLike, pause: float, t1: float) -> FloatArray:
    """Slows smoothly to a stop that lasts the share `pause` of each year (Pauly et al. 1992).

    Akamine (2009), eq. 2.62, up to a constant, and divided by 1 - pause so that a year counts
    as 1: the `k` that goes with this clock is Pauly's times 1 - pause.

    >>> no_growth_clock([0.5, 0.6, 0.9, 1.1], pause=0.5, t1=0.5).round(3)
    array([0.5  , 0.851, 1.   , 1.   ])
    """
    return sine_clock(switching_clock(t, pause, t1), 1, t1)


def sine_time(t: FloatArray, amplitude: float, t1: float, year: float = 1.0) -> FloatArray:
    """The sine clock without checks, for a year of any length."""
    return t + amplitude * year / (2 * np.pi) * np.sin(2 * np.pi * (t - t1) / year)


def calendar_time(reading: float, amplitude: float, t1: float, year: float = 1.0) -> float:
    """The first time at which the sine clock shows `reading`."""
    reach = (abs(amplitude) / (2 * np.pi) + 0.01) * year
    grid = np.linspace(reading - reach, reading + reach, 200)
    first = int(np.argmax(sine_time(grid, amplitude, t1, year) >= reading))
    return brentq(
        lambda t: sine_time(t, amplitude, t1, year) - reading,
        grid[first - 1],
        grid[first],
        xtol=1e-14 * year,
    )


Standard = tuple[float, float, float, float]  # k, t0, amplitude, t1


def convert_seasonal(form: str, **parameters: float) -> pd.Series:
    """`k`, `t0`, `amplitude` and `t1`, in years, of the same von Bertalanffy curve on a sine clock.

    The asymptote does not change. Equation numbers are those of Akamine (2009):

    - "somers" (2.38) and "hoenig_hanumara" (2.37): k, t0, C, ts
    - "pauly_gaschutz" (2.33, whose sine has the opposite sign): k, t0, C, ts
    - "pitcher_macdonald" (2.29, in weeks): k, t0, C, s1
    - "cloern_nichols" (2.36, in days of a 360-day year): a1, t0, theta, l_min, l_max
    - "akamine_1986" (2.41 with 2.43): k, t0, a, t1

    >>> convert_seasonal("akamine_1986", k=0.8, t0=0, a=0, t1=0.5).tolist()
    [0.4, 0.0, 1.0, 0.5]
    """
    convert = _FORMS[one_of(form, _FORMS, "form")]
    names = list(inspect.signature(convert).parameters)
    if set(parameters) != set(names):
        raise InputError(f"The form {form!r} takes exactly these parameters: {', '.join(names)}.")
    values = {
        name: as_number(value, name, "positive" if name in ("k", "a1", "l_max") else "any")
        for name, value in parameters.items()
    }
    k, t0, amplitude, t1 = convert(**values)
    if amplitude < 0:
        amplitude, t1 = -amplitude, t1 + 0.5
    return pd.Series({"k": k, "t0": t0, "amplitude": amplitude, "t1": t1 % 1}, dtype=float)


def _somers(k: float, t0: float, C: float, ts: float) -> Standard:
    return k, t0, C, ts


def _pauly_gaschutz(k: float, t0: float, C: float, ts: float) -> Standard:
    # Their t0 is a reading of the seasonal clock, which is why their size at age t0 is not zero.
    return k, calendar_time(t0, -C, ts), -C, ts


def _pitcher_macdonald(k: float, t0: float, C: float, s1: float) -> Standard:
    return _pauly_gaschutz(52 * k, t0 / 52, -2 * np.pi * C / (52 * k), s1 / 52)


def _cloern_nichols(a1: float, t0: float, theta: float, l_min: float, l_max: float) -> Standard:
    if l_min >= l_max:
        raise InputError(f"l_min ({l_min:g}) must be below l_max ({l_max:g}).")
    k, t1 = 360 * a1, (90 - theta) / 360
    reading = float(sine_time(np.array(t0 / 360), 1, t1)) + np.log1p(-l_min / l_max) / k
    return k, calendar_time(reading, 1, t1), 1.0, t1


def _akamine_1986(k: float, t0: float, a: float, t1: float) -> Standard:
    if a <= -1:
        raise InputError(f"a must be above -1, or the animal never grows; it is {a:g}.")
    return k * (1 + a) / 2, t0, (1 - a) / (1 + a), t1


_FORMS: dict[str, Callable[..., Standard]] = {
    "somers": _somers,
    "hoenig_hanumara": _somers,
    "pauly_gaschutz": _pauly_gaschutz,
    "pitcher_macdonald": _pitcher_macdonald,
    "cloern_nichols": _cloern_nichols,
    "akamine_1986": _akamine_1986,
}
