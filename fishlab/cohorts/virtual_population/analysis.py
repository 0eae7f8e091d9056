"""Virtual population analysis: the fish that there must have been, to give the catches."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError
from fishlab._types import Axes, FloatArray, Mask
from fishlab.cohorts.assessment import Assessment
from fishlab.cohorts.catch_equation import METHODS
from fishlab.cohorts.catch_tables import Layout, looks_pooled, read_catch, spread
from fishlab.cohorts.virtual_population.steps import History, Rebuilt
from fishlab.fitting.axes import axes_or_new
from fishlab.fitting.results import Result, Summary, significant
from fishlab.tables.checks import as_count, as_switch, one_of

_SENSITIVE = 0.25
_YEARS_SHOWN = 10


class VirtualPopulation(Result, Assessment):
    """Tables of years by ages, or for one cohort, columns by age.

    `numbers` are the fish alive at the start of the year, in the unit of the catch.
    `fishing_mortality` is per year. `sensitivity` is the per cent by which a number falls when
    every terminal F is 1% higher: near 0 it rests on the catches and M, and near 1 on your guess.
    """

    numbers: pd.Series | pd.DataFrame
    fishing_mortality: pd.Series | pd.DataFrame
    sensitivity: pd.Series | pd.DataFrame
    method: str
    plus_group: bool
    _rule: str
    _arrays: tuple[Layout, FloatArray, FloatArray, FloatArray]

    def to_frame(self) -> pd.DataFrame:
        """A row for each year and age; or for one cohort, each age."""
        names = ("numbers", "fishing_mortality", "sensitivity")
        tables = {name: getattr(self, name) for name in names}
        return pd.DataFrame(
            {n: t.stack(future_stack=True) if t.ndim == 2 else t for n, t in tables.items()}
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """One cohort by age, or the youngest age by year; hatched where terminal F matters."""
        ax = axes_or_new(ax)
        numbers, sensitivity, label = self.numbers, self.sensitivity, "Fish in the sea"
        if isinstance(numbers, pd.DataFrame):
            label = f"Fish of age {numbers.columns[0]}"
            numbers, sensitivity = numbers.iloc[:, 0], sensitivity.iloc[:, 0]
        firm, loose = numbers[sensitivity <= _SENSITIVE], numbers[sensitivity > _SENSITIVE]
        if len(firm):
            ax.bar(firm.index, firm, color="C0", label="rests on the catches and M")
        if len(loose):
            look: dict[str, Any] = {"facecolor": "white", "edgecolor": "C1", "hatch": "//"}
            ax.bar(loose.index, loose, label="depends on the terminal F", **look)
        ax.set(xlabel=numbers.index.name.capitalize(), ylabel=f"{label} (unit of the catch)")
        ax.locator_params(axis="x", integer=True)
        ax.margins(y=0.2)
        ax.legend(loc="upper center", ncols=2)
        return ax

    def _tables(self) -> tuple[Layout, FloatArray, FloatArray, FloatArray]:
        return self._arrays

    def _summary(self) -> Summary:
        title, notes = f"VPA by {METHODS[self.method]}", [self._rule]
        if isinstance(self.numbers, pd.Series):
            heading = [self.numbers.index.name, "numbers", "F", "sensitivity"]
            columns = [self.numbers, self.fishing_mortality, self.sensitivity]
        else:
            first, last = self.numbers.columns[[0, -1]]
            heading = ["year", f"numbers, age {first}", "numbers, all ages", "mean F"]
            heading += [f"sensitivity, age {first}"]
            columns = [self.numbers[first], self.numbers.sum(axis=1, skipna=False)]
            columns += [self.fishing_mortality.mean(axis=1), self.sensitivity[first]]
            columns = [column.tail(_YEARS_SHOWN) for column in columns]
            years = self.numbers.index
            title += f", years {years[0]} to {years[-1]}, ages {first} to {last}"
            title += "+" * self.plus_group
            notes.append("Every year and age is in .numbers and .fishing_mortality.")
        rows = [
            [str(label), *map(_count, numbers), f"{f:.3f}", f"{sensitivity:.2f}"]
            for label, *numbers, f, sensitivity in zip(columns[0].index, *columns, strict=True)
        ]
        return Summary(title, [heading, *rows], notes)


def _count(number: float) -> str:
    return f"{number:.0f}" if 1000 <= number < 1e12 else significant(number)


_IMPLAUSIBLE = 5.0  # a coefficient that leaves under 1% alive


def vpa(
    catch: Any,
    natural_mortality: Any,
    terminal_f: Any,
    *,
    method: str = "exact",
    plus_group: bool | None = None,
    recent_years: int | None = None,
    younger_ages: int | None = None,
) -> VirtualPopulation:
    """Numbers and fishing mortality, worked back from the catches. Akamine (2009), section 5-1.

    `catch` is in numbers of fish: one cohort by age, or a table of years by ages, such as
    `catch_at_age` and `read_lowestoft` give. `natural_mortality` and `terminal_f` are per year.
    Each is one value, a list by age, a Series by age or by year, or a table. Labels are matched.

    Each cohort starts from `terminal_f` in its last cell: at the oldest age, or in the last
    year. So one value serves all ages of the last year, although young fish usually have a lower
    F. A list by age gives the last year, and its last value serves the oldest age of every year.
    A table needs only its last row and column. A cohort that ends in zero catches starts from its
    last catch, with a warning.

    Two rules can replace most of those guesses. With `recent_years=3`, each age of the last year,
    but the oldest, takes its own mean F of the 3 years before. With `younger_ages=3`, the oldest
    age in each year, but the last, takes that year's mean F of the 3 ages before it.

    `method` is "exact" (Ishioka and Kishida's iteration), "pope" or "nagai". Without a plus group,
    all three find the starting numbers from the exact equation.

    With `plus_group`, or a last age such as `7+`, that age holds all older fish. It has the F of
    the age before it, except where `terminal_f` gives it another. Unless `younger_ages` or a
    `terminal_f` by year sets that F, it follows from the next year's plus group, and `recent_years`
    then covers these two ages too. For one cohort, the last catch is the sum over all its later
    years.

    Checked against TropFishR and frasyr, on North Sea cod and whiting.

    >>> result = vpa([359.58, 178.56], natural_mortality=0.2, terminal_f=0.5)
    >>> result.numbers.round().tolist(), result.fishing_mortality.round(3).tolist()
    ([1000.0, 497.0], [0.5, 0.5])
    """
    one_of(method, METHODS, "method")
    catches, layout = read_catch(catch)
    unsaid = plus_group is None and not layout.marked_plus and not layout.one_cohort
    plus_group = layout.marked_plus if plus_group is None else as_switch(plus_group, "plus_group")
    natural, _ = spread(natural_mortality, "natural_mortality", layout)
    layout.refuse(np.isnan(natural), "natural_mortality is missing", "Fill it in.")
    given, by_year = spread(terminal_f, "terminal_f", layout)
    history = _history(catches, natural, given, by_year, layout, method, plus_group)
    if younger_ages is not None:
        younger_ages = as_count(younger_ages, "younger_ages", minimum=1)
        if layout.one_cohort or younger_ages > history.oldest:
            raise InputError(
                f"younger_ages={younger_ages} needs a table of {younger_ages + 1} ages or more, "
                "not counting a plus group."
            )
        history = replace(history, younger_ages=younger_ages, pooled=np.zeros_like(history.pooled))
    if recent_years is not None:
        recent_years = as_count(recent_years, "recent_years", minimum=1)
        if layout.one_cohort or recent_years >= len(catches):
            raise InputError(
                f"recent_years={recent_years} needs a table of {recent_years + 1} years or more."
            )
        history = history.like_recent_years(recent_years)

    rebuilt = history.rebuild()
    _refuse_impossible(catches, given, rebuilt, layout)
    nudged = replace(history, assumed=history.assumed * (1 + 1e-6)).rebuild()
    sensitivity = np.maximum(np.log(rebuilt.numbers / nudged.numbers), 0) / np.log1p(1e-6)
    doubts = list(_doubts(history, rebuilt, layout, plus_group))
    if recent_years is None and not layout.one_cohort:
        doubts += _unlike_earlier_years(catches, rebuilt.fishing, layout)
    if unsaid and looks_pooled(catches):
        doubts.append(
            f"Age {layout.ages[-1]} has larger catches than the age before it. If it holds all "
            "older fish, give plus_group=True, or the numbers are too high; if not, False."
        )
    return VirtualPopulation(
        layout.labelled(rebuilt.numbers, "numbers", plus_group),
        layout.labelled(rebuilt.fishing, "fishing_mortality", plus_group),
        layout.labelled(sensitivity, "sensitivity", plus_group),
        method,
        plus_group,
        _rule(history, layout, recent_years),
        (layout, rebuilt.numbers, rebuilt.fishing, natural),
    )._warned(doubts)


def _history(
    catch: FloatArray,
    natural: FloatArray,
    given: FloatArray,
    by_year: bool,
    layout: Layout,
    method: str,
    plus_group: bool,
) -> History:
    pooled = np.zeros(len(catch), dtype=bool)
    if plus_group and layout.one_cohort:
        # Keep the part of the last catch that is taken in its first year.
        catch[-1, -1] *= -np.expm1(-given[-1, -1] - natural[-1, -1]) if given[-1, -1] > 0 else 1
        plus_group = False
    elif plus_group:
        if catch.shape[1] < 2:
            raise InputError("A plus group needs at least one younger age beside it in catch.")
        oldest = given[:, -2:]
        oldest[:] = np.where(np.isnan(oldest), oldest[:, ::-1], oldest)
        pooled[:-1] = np.isnan(oldest[:-1, 0]) if by_year else True
    # A cohort that has to start early, in a blank cell, takes the next F that it was given.
    for year in reversed(range(len(catch) - 1)):
        later = np.append(given[year + 1, 1:], given[year + 1, -1] if plus_group else np.nan)
        given[year] = np.where(np.isnan(given[year]), later, given[year])
    return History(catch, natural, given, pooled, method, plus_group)


def _refuse_impossible(
    catch: FloatArray, given: FloatArray, rebuilt: Rebuilt, layout: Layout
) -> None:
    layout.refuse(
        rebuilt.started & np.isnan(rebuilt.fishing) & np.isnan(given),
        "terminal_f is missing",
        "Each cohort needs it in its last cell: at the oldest age, or in the last year.",
    )
    layout.refuse(
        rebuilt.started & (rebuilt.fishing == 0) & (given == 0),
        "terminal_f is zero where a cohort is last caught,",
        "With no fishing there can be no catch. Give an F above zero there.",
    )
    layout.refuse(
        rebuilt.started & (rebuilt.fishing == 0),
        "The mean F is zero, although there is a catch,",
        "Nothing was caught in the recent_years or younger_ages. Use more, or give terminal_f.",
    )
    layout.refuse(
        np.isinf(rebuilt.numbers) | ((catch > 0) & ~rebuilt.traced),
        "The numbers are too large to compute",
        "Give natural_mortality and terminal_f as coefficients per year, such as 0.2.",
    )


def _doubts(history: History, rebuilt: Rebuilt, layout: Layout, plus_group: bool) -> Iterator[str]:
    if layout.marked_plus and not plus_group:
        yield (
            f"Age {layout.ages[-1]} is marked as a plus group, but was taken as a single age, "
            "which makes the numbers too high. Give plus_group=True."
        )
    if min(history.catch.shape) == 1:
        yield (
            "With only one year or one age, no cohort can be followed: every number comes from "
            "terminal_f alone. Give one cohort as a list, or a table of several years and ages."
        )
    if places := layout.places(rebuilt.started & ~_usual_starts(history)):
        yield (
            f"The next catch of the cohort is zero, so terminal_f was used early, at {places}. "
            "Its later numbers are the survivors, with F = 0"
            + (", and the plus group does not add up there" * history.plus_group)
            + ". If zeros are common, add the oldest ages together as a plus group."
        )
    if places := layout.places(np.isnan(rebuilt.numbers)):
        yield f"These fish were never caught, so their number is not known (NaN): {places}."
    for name, values in (("natural_mortality", history.natural), ("F", rebuilt.fishing)):
        if places := layout.places(values > _IMPLAUSIBLE):
            yield (
                f"{name} is above {_IMPLAUSIBLE:g} at {places}, which leaves under 1% alive. "
                "Check the catches, and that mortality is a coefficient per year, not per cent."
            )


def _unlike_earlier_years(catch: FloatArray, fishing: FloatArray, layout: Layout) -> Iterator[str]:
    """If one terminal F serves all ages, were they fished alike in earlier years?"""
    last, earlier = fishing[-1], fishing[:-2][-6:]
    if len(set(last[last > 0])) != 1:
        return
    remedy = "Give terminal_f by age, or use recent_years=3."
    if len(earlier) < 3:  # too few to tell, but rising catches show that the young are spared
        totals = catch.sum(axis=0)
        if len(totals) > 2 and 0 < 2 * totals[0] < totals[1]:
            yield (
                "One terminal F serves all ages, but the youngest is not fully caught. So its "
                f"numbers in the last years are too low. {remedy}"
            )
        return
    usual = np.median(earlier, axis=0)
    known = (last > 0) & (usual > 0)
    if known.sum() < 3:
        return
    # The oldest ages are fully caught, so they show how the fishing as a whole has changed.
    change = np.log(last[known] / usual[known])
    change -= np.median(change[len(change) // 2 :])
    worst = int(np.abs(change).argmax())
    if abs(change[worst]) > np.log(2.5):
        yield (
            f"At age {layout.ages[known][worst]}, the terminal F is {last[known][worst]:.2g}, but "
            f"F was about {usual[known][worst]:.2g} in earlier years. Unless the gear has changed, "
            f"the latest numbers of that age are far too {'low' if change[worst] > 0 else 'high'}. "
            f"{remedy}"
        )


def _usual_starts(history: History) -> Mask:
    usual = np.zeros(history.catch.shape, dtype=bool)
    usual[~history.pooled, history.oldest :] = True
    usual[-1] = True
    return usual


def _rule(history: History, layout: Layout, recent_years: int | None) -> str:
    if layout.one_cohort:
        return "F was assumed at the last age with a catch."
    last, oldest = "F was assumed at every age", "F was assumed"
    if recent_years:
        but = "" if history.pooled.any() else ", but was assumed at the oldest"
        last = f"F is each age's mean of the {recent_years} years before{but}"
    if history.younger_ages:
        oldest = f"F is the mean of the {history.younger_ages} ages before it"
    elif history.pooled.any():
        oldest = "F is shared with the plus group"
    return (
        f"In year {layout.years[-1]}, {last}. "
        f"At age {layout.ages[history.oldest]} in earlier years, {oldest}."
    )
