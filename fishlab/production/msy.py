"""Maximum sustainable yield from a recruitment curve and an age structure. Doi (1981), app. 6-3."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from fishlab._errors import InputError
from fishlab._progress import working
from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.fitting.axes import axes_or_new
from fishlab.fitting.fit import Fit
from fishlab.fitting.results import Result, Summary, significant
from fishlab.production.per_recruits import PerRecruit
from fishlab.production.recruitment import scaled_to_fit
from fishlab.tables.checks import as_array, as_level, as_number, as_switch
from fishlab.tables.meaning import step_notes

# Wide enough for a stock in any unit, from shares of the unfished stock to eggs.
_STOCKS = np.r_[1e-300, np.geomspace(1e-12, 1e24, 1441)]
_FISHING = np.r_[0, np.geomspace(1e-4, 50, 200)]

# Salmon: the run is fished, and what escapes spawns and dies.
SPAWN_ONCE = PerRecruit(
    np.array([1.0, 0.0]), np.array([1.0, 0.0]), np.array([0.0, 1.0]), np.zeros(2)
)


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A reproduction curve, from stock to recruits, joined to a life, from recruits to stock."""

    curve: Callable[[FloatArray], FloatArray]
    life: PerRecruit

    @cached_property
    def renewal(self) -> FloatArray:
        """For each stock up to the unfished one, the most times that it or a larger one would
        replace itself without fishing. It is empty if none would replace itself."""
        with np.errstate(all="ignore"):
            times = self.curve(_STOCKS) / _STOCKS * self.life.eggs_at(0)
        grows = times > 1
        if not grows.any():
            return np.empty(0)
        first = int(grows.argmax())
        end = len(times) if grows[first:].all() else first + int(grows[first:].argmin())
        if end < len(times) and np.isnan(times[end]):
            raise InputError(
                f"recruitment has no value at a stock of {_STOCKS[end]:.3g}. "
                "It must give recruits for every stock up to the unfished one."
            )
        return np.fmax.accumulate(times[:end][::-1])[::-1]

    @property
    def grows_for_ever(self) -> bool:
        return len(self.renewal) == len(_STOCKS)

    def stock(self, fishing: FloatArray) -> FloatArray:
        """The largest stock that replaces itself at each F; zero if there is none."""
        per_recruit = self.life.eggs_at(fishing)
        with np.errstate(all="ignore"):
            needed = self.life.eggs_at(0) / per_recruit
            enough = np.searchsorted(-self.renewal, -needed)  # how many of _STOCKS would grow
            low, high = _STOCKS[np.maximum(enough - 1, 0)], _STOCKS[enough]
            for _ in range(48):  # bisection, for all F at once
                middle = np.sqrt(low) * np.sqrt(high)
                grows = self.curve(middle) * per_recruit > middle
                low, high = np.where(grows, middle, low), np.where(grows, high, middle)
        return np.where(enough > 0, low, 0.0)

    def recruits(self, fishing: FloatArray) -> FloatArray:
        stock = self.stock(fishing)
        with np.errstate(all="ignore"):
            return np.where(stock > 0, self.curve(stock), 0.0)

    def catch(self, fishing: FloatArray) -> FloatArray:
        return self.recruits(fishing) * self.life.yield_at(fishing)

    def top(self, rounds: int = 5) -> tuple[float, float]:
        """The greatest yield and its F, which is inf if the yield is still rising at F = 50."""
        if not self.renewal.size:
            return 0.0, 0.0
        if self.grows_for_ever:
            return np.inf, np.nan
        fishing, yields = _FISHING, self.catch(_FISHING)
        if 0 < yields.max() <= yields[-1] * (1 + 1e-9):
            return float(yields[-1]), np.inf
        for _ in range(rounds):
            best = int(yields.argmax())
            around = fishing[np.clip([best - 1, best + 1], 0, len(fishing) - 1)]
            fishing = np.linspace(around[0], around[1], 41)
            yields = self.catch(fishing)
        return float(yields.max()), float(fishing[yields.argmax()])


_UNITS = (
    "Check the units: the curve's stock must be in the unit of recruits times eggs per recruit "
    "(without an age structure, in the unit of the recruits)."
)


class SustainableYield(Result):
    """Made by `sustainable_yield`. F is per year; inf means 'never reached'."""

    _equilibrium: Equilibrium
    _fit: Fit | None = None
    _lift: float = 1.0
    _columns = ("msy", "f_msy", "stock_msy", "unfished", "f_crash")

    def stock_at(self, fishing: ArrayLike) -> FloatArray:
        """The spawning stock that this F leaves in the long run; zero if the stock dies out."""
        return self._equilibrium.stock(as_array(fishing, "fishing", "not negative"))[()]

    def yield_at(self, fishing: ArrayLike) -> FloatArray:
        """The yearly yield that this F gives in the long run."""
        return self._equilibrium.catch(as_array(fishing, "fishing", "not negative"))[()]

    def f_for(self, stock: float) -> float:
        """The F that holds the spawning stock at this size."""
        size, life = as_number(stock, "stock", "positive"), self._equilibrium.life
        if size > self.unfished * (1 + 1e-9):
            raise InputError(f"stock is {size:g}, above the unfished stock of {self.unfished:g}.")
        renewal = float(self._equilibrium.curve(np.array(size)) * life.eggs_at(0)) / size
        if not renewal > 1 - 1e-9:
            raise InputError(f"A stock of {size:g} shrinks even without fishing.")
        return life.f_spr(min(1 / renewal, 1))

    @property
    def msy(self) -> float:
        """The maximum sustainable yield. If `f_msy` is inf, it is the yield at F = 50."""
        return self._top[0]

    @property
    def f_msy(self) -> float:
        """The F that gives MSY."""
        return self._top[1]

    @property
    def stock_msy(self) -> float:
        """The spawning stock that gives MSY."""
        return float(self.stock_at(min(self.f_msy, 50)))

    @cached_property
    def unfished(self) -> float:
        """The spawning stock without fishing."""
        return float(self.stock_at(0))

    @property
    def f_crash(self) -> float:
        """The least F at which the stock dies out."""
        most = self._equilibrium.renewal[0]
        return self._equilibrium.life.f_spr(1 / most) if most < 1e100 else np.inf

    @working("Confidence limits")
    def confint(self, *, level: float = 0.95) -> pd.DataFrame:
        """The profile interval of `msy`, for a curve from `fit_recruitment`. No limit is inf.

        It takes the curve's shape, and everything in the age structure, as known.
        """
        limits = msy_limits(self._fit, self._equilibrium.life, as_level(level), self._lift)
        return pd.DataFrame([limits], ["msy"], ["lower", "upper"])

    def plot(self, ax: Axes | None = None) -> Axes:
        """Doi's dome: the sustainable yield of each size of the spawning stock."""
        ax = axes_or_new(ax)
        fishing = np.expm1(np.linspace(0, np.sqrt(np.log1p(min(self.f_crash, 50))), 400) ** 2)
        ax.plot(self.stock_at(fishing), self.yield_at(fishing), label="sustainable yield")
        ax.plot(self.stock_msy, self.msy, "k^", label="MSY")
        ax.set(xlabel="Spawning stock", ylabel="Yield", xlim=0, ylim=0)
        ax.legend()
        return ax

    @cached_property
    def _top(self) -> tuple[float, float]:
        return self._equilibrium.top()

    def _summary(self) -> Summary:
        def shown(f: float) -> str:
            return significant(f, 3) if np.isfinite(f) else "never"

        rows = [
            ("", "F", "spawning stock", "yield"),
            ("unfished", "0", significant(self.unfished), "0"),
            ("MSY", shown(self.f_msy), significant(self.stock_msy), significant(self.msy)),
            ("dies out", shown(self.f_crash), "", ""),
        ]
        note = f"MSY leaves {self.stock_msy / self.unfished:.0%} of the unfished spawning stock."
        return Summary("Sustainable yield", rows, [note])


def sustainable_yield(
    recruitment: Fit | Callable[[FloatArray], Any],
    life: PerRecruit | None = None,
    *,
    mean: bool = False,
) -> SustainableYield:
    """The yield that can be taken for ever at each F, and the greatest of them, MSY.

    `recruitment` is a fit from `fit_recruitment`, or any function from spawning stock to recruits.
    `life` is the age structure, from `per_recruit`; recruits are counted at its first age, and the
    stock is in the unit of recruits times its `eggs_at`. Without `life`, the fish spawn once, like
    salmon, and the yield is recruits less spawners. Doi (1981), appendix 6-3.

    A lognormal fit is the curve of the median year. Strong year classes lift the long-run average
    above it: `mean=True` raises the curve by exp(σ²/2), as is usual for MSY.

    >>> river = sustainable_yield(lambda stock: 4 * stock / (1 + stock / 1000))
    >>> round(river.msy), round(river.stock_msy), round(river.unfished)
    (1000, 1000, 3000)
    """
    if not isinstance(life, PerRecruit | None):
        raise InputError("life must be the result of per_recruit, or be left out for salmon.")
    fit = recruitment if isinstance(recruitment, Fit) else None
    if as_switch(mean, "mean") and fit is None:
        raise InputError("mean=True needs a fit from fit_recruitment, which knows its scatter.")
    lift = _mean_over_median(fit) if fit and mean else 1.0
    equilibrium = Equilibrium(_as_curve(recruitment, lift), life or SPAWN_ONCE)
    if not equilibrium.renewal.size:
        raise InputError(f"This stock cannot replace itself even without fishing. {_UNITS}")
    if equilibrium.grows_for_ever:
        raise InputError(
            "recruitment shows no crowding, so the stock would grow for ever and has no MSY. "
            "If the curve was fitted, it needs years with larger stocks."
        )
    inherited = (*(fit.warnings if fit else ()), *equilibrium.life.warnings)  # raised already
    result = (
        SustainableYield(equilibrium, fit, lift)._with(warnings=inherited)._noted(step_notes(life))
    )
    if fit and fit._problem.log_errors:
        result = result._noted([_which_year(fit, equilibrium.life, mean)])
    return result._warned(_beyond_the_data(result, fit._problem.x) if fit else [])


def _mean_over_median(fit: Fit) -> float:
    problem = fit._problem
    return float(np.exp(fit.rss / problem.degrees_of_freedom / 2)) if problem.log_errors else 1.0


def _which_year(fit: Fit, life: PerRecruit, mean: bool) -> str:
    lift = _mean_over_median(fit)
    if mean:
        return f"This is for the mean year, whose recruits are {lift - 1:.0%} above the median."
    average = Equilibrium(_as_curve(fit, lift), life).top(rounds=2)[0]
    return (
        "This is for the median year. As a long-run average, MSY is "
        f"{significant(average, 3)}: see mean=True."
    )


def _as_curve(recruitment: Any, lift: float) -> Callable[[FloatArray], FloatArray]:
    if isinstance(recruitment, Fit):
        if recruitment._problem.names[:2] != ["alpha", "beta"]:
            raise InputError(
                "recruitment is not a fit from fit_recruitment. If it is a reproduction curve "
                "of your own, give its .predict instead."
            )
        return partial(_fitted_recruits, recruitment, lift)
    if not callable(recruitment):
        raise InputError(
            "recruitment must be the result of fit_recruitment, or a function of the stock."
        )
    return partial(_own_recruits, recruitment)


def _fitted_recruits(fit: Fit, lift: float, stock: FloatArray) -> FloatArray:
    return lift * fit._problem.curve(stock.ravel(), fit._solution.values).reshape(stock.shape)


def _own_recruits(curve: Callable[[FloatArray], Any], stock: FloatArray) -> FloatArray:
    stocks = np.array(stock, ndmin=1).ravel()  # a copy: the function may change it
    try:
        recruits = np.asarray(curve(stocks), dtype=float)
        return np.broadcast_to(recruits, stocks.shape).reshape(np.shape(stock))
    except (TypeError, ValueError) as error:
        raise InputError(
            "recruitment must take an array of stocks and give the recruits of each, "
            f"so use np.exp and not math.exp. It failed with: {error}"
        ) from error


def _beyond_the_data(result: SustainableYield, stocks: FloatArray) -> list[str]:
    if stocks.min() <= result.stock_msy <= stocks.max():
        return []
    far = not stocks.min() / 10 < result.stock_msy < stocks.max() * 10
    return [
        f"MSY needs a spawning stock of {significant(result.stock_msy, 3)}, but the data run only "
        f"from {significant(stocks.min(), 3)} to {significant(stocks.max(), 3)}, so it rests on "
        f"the shape that was assumed for the curve.{f' {_UNITS}' if far else ''}"
    ]


def msy_limits(fit: Fit | None, life: PerRecruit, level: float, lift: float) -> tuple[float, float]:
    """MSY rises with alpha, so its limits lie on the edges of the region of alpha and beta."""
    if fit is None or [fit._problem.names[i] for i in fit._problem.free] != ["alpha", "beta"]:
        raise InputError(
            "An interval needs a curve from fit_recruitment with alpha and beta free, and no "
            "other parameter. Fit a named model, such as 'ricker', and give that fit itself."
        )
    problem, estimates, highest = fit._problem, fit.params.to_numpy(), fit.rss_limit(level)
    beta = problem.parameters[1]

    def on_edge(z: float, side: int) -> float:
        """MSY at this beta, with the least (side -1) or greatest (+1) alpha that is allowed."""
        values = np.r_[1.0, beta.from_search(z), estimates[2:]]
        shape = problem.curve(problem.x, values)
        rss, alpha = scaled_to_fit(problem, shape)
        room = side * np.sqrt(max(highest - rss, 0))  # rss is a parabola in alpha, or in its log
        if problem.log_errors:
            values[0] = alpha * np.exp(room / np.sqrt(len(shape)))
        else:
            values[0] = alpha + room / np.linalg.norm(shape)
        return Equilibrium(lambda stock: lift * problem.curve(stock, values), life).top(rounds=2)[0]

    limits = fit.confint(level=level).loc["beta"]
    ends = np.minimum([beta.to_search(limit) for limit in limits], beta.search_limits[1])
    lower = _least(lambda z: on_edge(z, -1), *ends)
    if np.isinf(on_edge(ends[0], 1)):  # no crowding at all is among the allowed curves
        return lower, np.inf
    return lower, -_least(lambda z: -on_edge(z, 1), *ends)


def _least(function: Callable[[float], float], low: float, high: float) -> float:
    """The least value between two ends, near which the edge of the region turns sharply."""

    def at(angle: float) -> float:
        return min(function(low + (high - low) * np.sin(angle) ** 2), 1e300)

    angles = np.linspace(0, np.pi / 2, 11)
    values = [at(angle) for angle in angles]
    best = int(np.argmin(values))
    around = angles[np.clip([best - 1, best + 1], 0, len(angles) - 1)]
    with np.errstate(all="ignore"):
        found = minimize_scalar(at, bounds=around, method="bounded", options={"xatol": 1e-3})
    return min(float(found.fun), values[best])
