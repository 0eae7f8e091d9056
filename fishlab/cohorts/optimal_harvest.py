"""The catch at each age that gives the most yield and still leaves enough eggs."""

import numpy as np
import pandas as pd
from scipy.optimize import linprog

from fishlab._errors import InputError
from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.cohorts.leslie import by_age, check_ages, check_survival
from fishlab.fitting.axes import axes_or_new
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.results import Result, Summary, significant
from fishlab.tables.checks import as_count, as_number, refuse
from fishlab.tables.meaning import has_plus_group, step_notes


class HarvestPlan(Result):
    """The best `total_yield`, in the unit of weight, and the `eggs` and `egg_share` that it leaves.

    By age: the `numbers` at the start of the year, the share of them that is caught (`rates`), and
    the `catch` in numbers.

    The shadow prices are in the unit of weight, and hold for small changes. `egg_price` is the
    yield lost for each further egg demanded. `limit_prices` is the yield gained for each unit by
    which that age's `max_rate` is raised. `value_if_spared` is what a fish is worth if it is left
    in the sea; an age is fished only where its weight is at least that.
    """

    total_yield: float
    eggs: float
    egg_share: float
    numbers: pd.Series
    rates: pd.Series
    catch: pd.Series
    egg_price: float
    limit_prices: pd.Series
    value_if_spared: pd.Series
    _columns = ("numbers", "rates", "catch", "limit_prices", "value_if_spared")

    def plot(self, ax: Axes | None = None) -> Axes:
        """The share of each age that is caught."""
        ax = axes_or_new(ax)
        ax.bar(self.rates.index, self.rates)
        ax.set(xlabel="Age (years)", ylabel="Share caught in a year", title=self._headline())
        ax.locator_params(axis="x", integer=True)
        return ax

    def _headline(self) -> str:
        return f"Best yield {significant(self.total_yield)}, with {self.egg_share:.1%} of the eggs"

    def _summary(self) -> Summary:
        columns = self.numbers, self.rates, self.catch, self.value_if_spared
        rows = [
            [str(age), significant(n), f"{rate:.3f}", significant(caught), significant(value)]
            for age, n, rate, caught, value in zip(self.rates.index, *columns, strict=True)
        ]
        note = "The egg target costs no yield."
        if self.egg_price:
            note = f"One more unit of eggs would cost {significant(self.egg_price, 3)} of yield."
        heading = ["age", "numbers", "share caught", "catch", "value if spared"]
        return Summary(self._headline(), [heading, *rows], [note])


@takes_columns("weight", "survival", "eggs", "max_rate", row="age")
def best_harvest(
    weight: ArrayLike,
    survival: ArrayLike,
    eggs: ArrayLike,
    *,
    egg_share: float | None = None,
    egg_target: float | None = None,
    max_rate: ArrayLike | None = None,
    recruits: float = 1,
    first_age: int = 0,
    total_eggs: float | None = None,
) -> HarvestPlan:
    """The linear programme of Akamine (2009), eqs. 5.46 to 5.52, for one cohort of `recruits`.

    Each row is a year of life, from `first_age`. The share `survival` escapes natural death, the
    catch is taken from these, and the rest spawn. So `weight` and `eggs` are those of one fish
    **at the end** of the year. One value serves all ages.

    The plan leaves `egg_share` of the unfished eggs, or `total_eggs` in all: give one of them.
    `egg_target` is another name for `total_eggs`; in `diagnose` it is a share, so avoid it.
    `max_rate` is the largest share of the fish alive at the start of a year that can be caught in
    it. It cannot be above `survival`, which is its default. Fish that outlive the table are worth
    nothing, so let it run to the end of life. Where plans tie, one of them is given.

    >>> plan = best_harvest(
    ...     [1, 2, 3, 3.5], 0.8, [0, 1, 2, 3], total_eggs=1500, max_rate=0.5, recruits=1000
    ... )
    >>> round(plan.total_yield, 2), plan.rates.round(3).tolist()
    (1165.31, [0.0, 0.0, 0.337, 0.5])
    """
    limit = survival if max_rate is None else max_rate
    w, m, r, most = by_age(weight=weight, survival=survival, eggs=eggs, max_rate=limit)
    check_survival(m)
    refuse(m == 0, m, "survival", "is zero", "End the table before that age.")
    remedy = "Only the fish that escape natural death can be caught. Lower max_rate."
    refuse(most > m * (1 + 1e-12), most, "max_rate", "is above survival ({value})", remedy)
    most = np.minimum(most, m)
    for name, column in (("weight", w), ("eggs", r)):
        if not column.any():
            raise InputError(f"{name} is zero at every age, so there is nothing to plan.")
    start, first = as_number(recruits, "recruits", "positive"), as_count(first_age, "first_age")
    remedy = "Set first_age to the age of the first row."
    check_ages(first, remedy, weight=weight, survival=survival, eggs=eggs, max_rate=limit)
    unfished = start * np.cumprod(m)
    all_eggs = float(unfished @ r)
    if total_eggs is not None and egg_target is not None:
        raise InputError("egg_target is another name for total_eggs. Give only total_eggs.")
    name, wanted = ("total_eggs", total_eggs) if egg_target is None else ("egg_target", egg_target)
    share, doubts = _share_wanted(egg_share, wanted, name, all_eggs), []
    if egg_target is not None and 0 < share * all_eggs <= 1:
        doubts.append(
            f"egg_target is a number of eggs here: {share * all_eggs:g} of {all_eggs:.4g}. For a "
            "share of the unfished eggs, use egg_share. If you mean the number, use total_eggs."
        )
    if has_plus_group(weight, survival, eggs):
        doubts.append(
            "The last age is a plus group, but this plan ends there, as if no fish grew older. "
            "Repeat its row for more ages, until few fish are left."
        )

    solved, price = _solve(w * unfished, r * unfished, most / m, share)
    spared = _value_if_spared(w, m, r, most, price)
    # The prices settle every age but the tied ones, even where too few fish are left for the
    # solver to see.
    tied = np.isclose(w, spared, rtol=1e-7, atol=0)
    gain = np.where(tied, 0, np.maximum(w - spared, 0))
    rates = np.where(tied, solved * m, np.where(gain > 0, most, 0))
    survivors = start * np.cumprod(m - rates)
    numbers = np.append(start, survivors[:-1])

    ages = pd.RangeIndex(first, first + len(w), name="age")
    return (
        HarvestPlan(
            total_yield=float(w @ (rates * numbers)),
            eggs=float(r @ survivors),
            egg_share=float(r @ survivors / all_eggs),
            numbers=pd.Series(numbers, ages, name="numbers"),
            rates=pd.Series(rates, ages, name="rates"),
            catch=pd.Series(rates * numbers, ages, name="catch"),
            egg_price=price,
            limit_prices=pd.Series(gain * numbers, ages, name="limit_prices"),
            value_if_spared=pd.Series(spared, ages, name="value_if_spared"),
        )
        ._noted(step_notes(weight, survival, eggs))
        ._warned(doubts)
    )


def _share_wanted(
    egg_share: float | None, total: float | None, name: str, all_eggs: float
) -> float:
    if (egg_share is None) == (total is None):
        raise InputError(
            "Give either egg_share (0.5 for half of the unfished eggs) or total_eggs (a number)."
        )
    if egg_share is not None:
        share = as_number(egg_share, "egg_share", "not negative")
        if share > 1:
            raise InputError(
                f"egg_share is {share:g}, but no plan leaves more than the unfished eggs. "
                "Give a share from 0 to 1, not per cent."
            )
        return share
    target = as_number(total, name, "not negative")
    if target > all_eggs * (1 + 1e-12):
        raise InputError(
            f"{name} is {target:.6g}, but even with no fishing these recruits lay only "
            f"{all_eggs:.6g} eggs. Lower the target, or check recruits and the unit of eggs."
        )
    return min(target / all_eggs, 1)


def _solve(
    biomass: FloatArray, spawn: FloatArray, reach: FloatArray, share: float
) -> tuple[FloatArray, float]:
    """The share of each year's survivors to catch, and the price of an egg.

    The unknowns are the catches. Each is measured by the larger of its two effects, on the yield
    and on the eggs, because the solver ignores tiny coefficients, such as those of very old fish.
    """
    ages = len(biomass)
    earlier = np.tri(ages, k=-1)
    gained, lost = biomass / biomass.max(), np.cumsum(spawn[::-1])[::-1] / spawn.sum()
    unit = np.where(gained + lost > 0, np.maximum(gained, lost), 1)
    limits = (np.eye(ages) + reach[:, None] * earlier) * unit[:, None]
    found = linprog(
        -gained / unit,
        A_ub=np.vstack([lost, limits]) / unit,
        b_ub=np.append(1 - share, reach * unit),
        method="highs-ds",
        options={"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10},
    )
    if not found.success:
        raise InputError(f"No plan was found ({found.message}). Look for a mistyped value.")
    caught = found.x / unit  # as shares of the unfished survivors
    left = 1 - earlier @ caught
    taken = np.divide(caught, left, out=np.zeros(ages), where=left > 0)
    taken = np.where(taken < 1e-12, 0, np.where(taken > reach - 1e-12, reach, taken))
    return taken, abs(float(found.ineqlin.marginals[0])) * float(biomass.max() / spawn.sum())


def _value_if_spared(
    weight: FloatArray, survival: FloatArray, eggs: FloatArray, most: FloatArray, price: float
) -> FloatArray:
    """A spared fish spawns, and a year later it is caught or spared again, whichever pays."""
    values, next_year = np.empty(len(weight)), 0.0
    for age in reversed(range(len(weight))):
        values[age] = price * eggs[age] + next_year
        next_year = survival[age] * values[age] + most[age] * max(weight[age] - values[age], 0)
    return values
