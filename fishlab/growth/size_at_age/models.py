"""The growth models that can be fitted: their parameters, their curves and where to start.

A model's values run asymptote, k, then its own. A seasonal fit appends amplitude and t1.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import exprel

from fishlab._errors import InputError
from fishlab._types import FloatArray
from fishlab.fitting.parameters import Parameter
from fishlab.fitting.problem import Problem, Solution
from fishlab.fitting.richards import richards_factor
from fishlab.growth.curves import cubed_share, shell_share
from fishlab.growth.seasonal_clocks import calendar_time, sine_time


@dataclass(frozen=True)
class RichardsMember:
    """One of the family, with `r` fixed; or with `r=None` the whole family."""

    title: str
    origin: str  # the name of the third parameter, the age from which time counts
    r: float | None

    def own_parameters(self, age: FloatArray, size: FloatArray) -> list[Parameter]:
        origin = Parameter(self.origin, scale=age_span(age), centre=age.min())
        return [origin, Parameter("r")] if self.r is None else [origin]

    def size(self, elapsed: FloatArray, values: FloatArray) -> FloatArray:
        asymptote, scaled = values[0], values[1] * elapsed
        if self.origin == "t0":
            return asymptote * (-np.expm1(-scaled) if self.r == -1 else cubed_share(scaled))
        return asymptote * richards_factor(-scaled, values[3] if self.r is None else self.r)

    def slopes(self, age: FloatArray, values: FloatArray) -> list[FloatArray]:
        """For a fixed `r`: the size, and its derivatives by the asymptote, k and the origin."""
        asymptote, k, origin = values
        elapsed, r = age - origin, self.r or 0
        if r == -1:
            share = -np.expm1(elapsed * -k)
            speed = asymptote * (1 - share)
        else:
            share = self.size(elapsed, np.array([np.ones_like(k), k]))
            log_share = np.log(np.maximum(share, 1e-300))
            speed = -asymptote * share * log_share * exprel(r * log_share)  # eq. 2.15
        return [asymptote * share, share, speed * elapsed, speed * -k]

    def starts(self, age: FloatArray, size: FloatArray, weight: FloatArray) -> list[FloatArray]:
        if self.r is None:
            shapes = (-0.5, -1, -2, 0.5, 3)
            return [np.append(grid_start(age, size, weight, r), r) for r in shapes]
        if self.r == -1:
            return [linear_start(age, size, weight)]
        start = grid_start(age, size, weight, self.r)
        if self.origin == "t0":
            start[2] += np.log(-self.r) / start[1]
        return [start]


@dataclass(frozen=True)
class ShellModel:
    title: str = "Ohnishi-Akamine"
    origin: None = None

    def own_parameters(self, age: FloatArray, size: FloatArray) -> list[Parameter]:
        first = Parameter("initial_size", scale=size.max() / 100, positive=True, stretch=4)
        return [first, Parameter("shell_cost", lower=0)]

    def size(self, elapsed: FloatArray, values: FloatArray) -> FloatArray:
        asymptote, k, first, cost = values[:4]
        if cost < 0 or first >= asymptote:
            return np.full(elapsed.shape, np.nan)
        return asymptote * shell_share(k * elapsed, first / asymptote, cost)

    def starts(self, age: FloatArray, size: FloatArray, weight: FloatArray) -> list[FloatArray]:
        asymptote, k, c = grid_start(age, size, weight, 0)
        first = asymptote * np.clip(richards_factor(k * c, 0), 0.005, 0.9)
        return [np.array([asymptote, k * (1 + cost), first, cost]) for cost in (1, 0.1, 5)]


@dataclass(frozen=True)
class SizeAtAge:
    """Stands in for c in a Richards fit, or for k when c is held far from the data.

    Towards a power law, c runs off as ln(-r) / k, along a valley too narrow to follow.
    """

    age: float
    span: float
    parameter: Parameter

    def replaces(self, fixed: Mapping[str, float]) -> int | None:
        if "c" not in fixed:
            return 2
        return 1 if "k" not in fixed and abs(fixed["c"] - self.age) > self.span / 2 else None

    def measure(self, values: FloatArray) -> float:
        asymptote, k, c, r = values[:4]
        return float(asymptote * richards_factor(k * (c - self.age), r))

    def restore(self, values: FloatArray, index: int) -> float:
        asymptote, k, c, r = values[:4]
        lack = np.log(asymptote / values[index])
        log_u = np.log(lack * exprel(r * lack))  # eq. 2.18
        if index == 2:
            return self.age + log_u / k
        rate = log_u / (c - self.age)
        return rate if rate > 0 else np.nan


Model = RichardsMember | ShellModel
MODELS: dict[str, Model] = {
    "von_bertalanffy": RichardsMember("Von Bertalanffy", "t0", -1),
    "von_bertalanffy_weight": RichardsMember("Von Bertalanffy (weight)", "t0", -1 / 3),
    "gompertz": RichardsMember("Gompertz", "c", 0),
    "logistic": RichardsMember("Logistic", "c", 1),
    "richards": RichardsMember("Richards", "c", None),
    "ohnishi_akamine": ShellModel(),
}

_RATES = np.geomspace(0.1, 60, 20)  # k times the span of the ages
_FIRST_SHARES = np.array([1e-7, 1e-4, 0.002, 0.01, 0.03, 0.06, *np.arange(0.1, 0.95, 0.08), 0.97])


def linear_start(age: FloatArray, size: FloatArray, weight: FloatArray) -> FloatArray:
    """Von Bertalanffy's asymptote, k and t0. Given k, size is a straight line in exp(-k age).

    So the search is in k alone, on the mean size at each age, and with normal errors it ends at
    the optimum.
    """
    ages, rows = np.unique(age, return_inverse=True)
    span, share = age_span(ages), np.bincount(rows, weight) / weight.sum()
    position, mean = (ages - ages[0]) / span, weight @ size / weight.sum()
    gaps = np.bincount(rows, weight * (size - mean)) / weight.sum()
    sums = np.array([share, gaps, share * position, gaps * position])

    def line(rate: Any) -> tuple[Any, ...]:
        """At k × span: the asymptote, the growth to come, the fall in rss, and the slope of rss."""
        left = np.exp(np.multiply.outer(position, -rate))
        (level, pull, late, late_pull), (square, late_square) = sums @ left, sums[::2] @ left**2
        to_grow = -pull / (square - level**2 + 1e-15)
        slope = -to_grow * (late_pull + to_grow * (late_square - level * late))
        return mean + to_grow * level, to_grow, -pull * abs(to_grow), slope

    *_, falls, slopes = line(_RATES)
    rate = _RATES[best := int(falls.argmax())]
    if 0 < best < len(_RATES) - 1:  # otherwise the valley runs on, and Marquardt follows it
        beyond = _RATES[best + 1 if slopes[best] < 0 else best - 1]
        known = dict(zip(_RATES.tolist(), slopes.tolist(), strict=True))
        with suppress(ValueError):
            rate = brentq(lambda r: known.get(r) or line(r)[3], rate, beyond, rtol=1e-7)
    asymptote, to_grow, *_ = line(rate)
    if to_grow <= 1e-9 * mean:  # sizes that do not rise: a slight growth gives the search a hold
        asymptote, to_grow = mean, 0.03 * mean
    lack = min(to_grow / asymptote, 0.999)  # lognormal errors need a size at the youngest age
    return np.array([asymptote, rate / span, ages[0] + np.log(lack) * span / rate])


def grid_start(age: FloatArray, size: FloatArray, weight: FloatArray, r: float) -> FloatArray:
    """Asymptote, k and c of the best Richards curve on a grid that is free of units.

    The grid runs over k and over the share of the asymptote reached at the youngest age. The
    asymptote then follows from a linear regression.
    """
    youngest, span = age.min(), age_span(age)
    position, size, weight = _binned((age - youngest) / span, size, weight)
    lack = -np.log(_FIRST_SHARES)
    log_u = np.log(lack * exprel(r * lack))  # eq. 2.18 at the youngest age
    shapes = richards_factor(log_u[None, :, None] - _RATES[:, None, None] * position, r)
    overlap, norm = shapes @ (weight * size), shapes**2 @ weight
    i, j = np.unravel_index(np.argmax(overlap**2 / norm), norm.shape)
    k = _RATES[i] / span
    return np.array([overlap[i, j] / norm[i, j], k, youngest + log_u[j] / k])


def age_span(age: FloatArray) -> float:
    return float(age.max() - age.min() or abs(age[0]) or 1)


def _binned(position: FloatArray, size: FloatArray, weight: FloatArray) -> list[FloatArray]:
    """Weighted means in at most 31 age classes, so that the grid costs the same for any sample."""
    classes = np.round(position * 30).astype(int)
    total = np.bincount(classes, weight).astype(float)
    used = total > 0
    means = [
        np.bincount(classes, weight * column)[used] / total[used] for column in (position, size)
    ]
    return [*means, total[used]]


@dataclass(frozen=True)
class SeasonalCurve:
    """Akamine (2009), eq. 2.46. With `origin_on_clock`, the third value is F(c) instead of c."""

    model: Model
    year: float
    origin_on_clock: bool = False

    def __call__(self, age: FloatArray, values: FloatArray) -> FloatArray:
        origin = values[2] if self.model.origin else 0.0
        if not self.origin_on_clock:
            origin = self.clock(np.asarray(origin), values)
        return self.model.size(self.clock(age, values) - origin, values)

    def clock(self, t: FloatArray, values: FloatArray) -> FloatArray:
        return sine_time(t, values[-2], values[-1], self.year)


@dataclass(frozen=True, eq=False, kw_only=True)
class SeasonalProblem(Problem):
    """Searches over F(c) and a signed amplitude, and reports c and a positive amplitude.

    A search over c itself stalls wherever the clock stands still, and one over a positive
    amplitude sticks at zero when it sets out in the wrong season.
    """

    curve: SeasonalCurve

    def solve(self, start: FloatArray) -> Solution:
        start = np.array([self.fixed.get(n, v) for n, v in zip(self.names, start, strict=True)])
        on_clock = self.curve.model.origin not in (None, *self.fixed)
        *others, amplitude, t1 = self.parameters
        if "t1" not in self.fixed:
            amplitude = replace(amplitude, lower=-amplitude.upper)
            t1 = Parameter("t1", scale=self.curve.year, centre=start[-1])
        if on_clock:
            start[2] = self.curve.clock(start[2], start)
        settings = self.settings()
        settings["curve"] = replace(self.curve, origin_on_clock=on_clock)
        settings["parameters"] = (*others, amplitude, t1)
        found = Problem(**settings).solve(start)
        path = partial(self._reported_path, found.path, on_clock) if found.path else None
        return replace(found, values=self.reported(found.values, on_clock), path=path)

    def reported(self, searched: FloatArray, on_clock: bool) -> FloatArray:
        values, year = searched.copy(), self.curve.year
        if on_clock:
            values[2] = calendar_time(values[2], values[-2], values[-1], year)
        if "t1" not in self.fixed:
            values[-1] += year / 2 * (values[-2] < 0)
            values[-2] = abs(values[-2])
            values[-1] -= year * np.floor((values[-1] - self.parameters[-1].centre) / year + 0.5)
        return values

    def _reported_path(self, path: Callable[[], list[Any]], on_clock: bool) -> list[Any]:
        return [(*row[:2], *self.reported(np.array(row[2:]), on_clock)) for row in path()]

    def centred_on(self, t1: float) -> "SeasonalProblem":
        """The same problem with t1 kept within half a year of its estimate, for intervals."""
        year = self.curve.year
        centred = Parameter("t1", scale=year, centre=t1, lower=t1 - year / 2, upper=t1 + year / 2)
        return replace(self, parameters=(*self.parameters[:-1], centred))


def add_seasons(plain: Problem, model: Model, year: float, max_amplitude: float) -> SeasonalProblem:
    """The seasonal version of a growth problem."""
    seasons = (
        Parameter("amplitude", lower=0, upper=max_amplitude),
        Parameter("t1", scale=year, centre=year / 2),
    )
    settings = plain.settings()
    settings["title"] = f"Seasonal {plain.title}".replace("Von", "von").replace("Log", "log")
    settings["parameters"] = (*plain.parameters, *seasons)
    settings["curve"], settings["slopes"] = SeasonalCurve(model, year), None
    if isinstance(plain.stand_in, SizeAtAge):  # on the clock, the youngest age is not a safe place
        settings["stand_in"] = replace(plain.stand_in, age=plain.x.mean())
    return SeasonalProblem(**settings)


def seasonal_starts(problem: SeasonalProblem, plain_values: FloatArray) -> list[FloatArray]:
    """The curve without seasons, given a mild season in each third of the year in turn."""
    amplitude = min(0.5, problem.parameters[-2].upper)
    return [np.array([*plain_values, amplitude, problem.curve.year * i / 6]) for i in (1, 3, 5)]


def check_seasons_sampled(problem: SeasonalProblem) -> None:
    """Each seasonal parameter needs one more time of year in the data."""
    needed = 1 + sum(name not in problem.fixed for name in ("amplitude", "t1"))
    days = np.round(problem.x / problem.curve.year * 365) % 365
    if (seen := len(np.unique(days))) < needed:
        raise InputError(
            f"A seasonal fit needs ages from at least {needed} times of the year, and age has "
            f"{seen}. Give ages with their fractions (2.25, not 2). If they are in days or "
            "months, say so with year_length=365.25 or 12."
        )
