"""The truth beside a learner's estimates, and what became of their advice."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.course.mystery.sea import Sea, status
from fishlab.fitting.results import Result, Summary, significant

MOST_EFFORT, ENTRY_AGES = 3.0, (1.0, 4.0)
EGG_FLOOR, JUDGED_YEARS = 0.35, 5


class Outcome(Result):
    """Made by a mystery stock's `reveal`.

    `truth` sets each true value beside yours. `policies` has a row for "your advice", "no change"
    and "best policy". `landings` (tonnes) and `egg_ratio` have a column for each, by year.
    """

    status: str
    truth: pd.DataFrame
    _sea: Sea
    _advice: tuple[float, float]

    @cached_property
    def policies(self) -> pd.DataFrame:
        """The search for the best is slow, so it waits until it is wanted."""
        sea = self._sea
        rules = pd.DataFrame(
            [self._advice, (1.0, sea.entry_age), _best_rule(sea, *self._advice)],
            index=["your advice", "no change", "best policy"],
            columns=["effort", "entry_age"],
        )
        profit, eggs = _scores(sea, rules["effort"], rules["entry_age"])
        return rules.assign(profit=profit, egg_ratio=eggs, safe=eggs >= EGG_FLOOR)

    @property
    def landings(self) -> pd.DataFrame:
        return self._by_year("landings")

    @property
    def egg_ratio(self) -> pd.DataFrame:
        return self._by_year("egg_ratio")

    def _by_year(self, quantity: str) -> pd.DataFrame:
        rules = self.policies
        values = getattr(self._sea.future(rules["effort"], rules["entry_age"]), quantity)
        return pd.DataFrame(values.T, columns=rules.index).rename_axis("year")

    def to_frame(self) -> pd.DataFrame:
        """The true values beside yours."""
        return self.truth.copy()

    def plot(self) -> tuple[Axes, Axes]:
        """Landings and eggs in the twenty years, side by side."""
        import matplotlib.pyplot as plt

        figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
        for name, style in zip(self.policies.index, ("-", "--", ":"), strict=True):
            left.plot(self.landings[name], linestyle=style, label=name)
            right.plot(100 * self.egg_ratio[name], linestyle=style, label=name)
        right.axhline(100 * EGG_FLOOR, color="grey", linestyle="-", linewidth=1, label="the floor")
        for ax, label in ((left, "Landings (t)"), (right, "Eggs (% of unfished)")):
            ax.set(xlabel="Years from now", ylabel=label, ylim=0, xticks=range(0, 21, 5))
        figure.legend(handles=list(right.lines), loc="outside upper center", ncols=4)
        return left, right

    def _summary(self) -> Summary:
        rows = [["", "truth", "yours", "error"]]
        for name, (true, yours) in self.truth.iterrows():
            given = [significant(yours, 3), f"{yours / true - 1:+z.0%}"]
            rows.append([name, significant(true, 3), *(["", ""] if np.isnan(yours) else given)])
        notes = [
            f"{name.capitalize()} (effort × {rule.effort:.2f}, entry at {rule.entry_age:.3g}): "
            f"profit {rule.profit:z,.0f} t a year; eggs {rule.egg_ratio:.1%}"
            f"{'.' if rule.safe else ', below the floor.'}"
            for name, rule in self.policies.iterrows()
        ]
        return Summary(f"The stock was {self.status}", rows, notes)


def true_values(sea: Sea) -> dict[str, float]:
    return {
        "asymptote": sea.asymptote,
        "k": sea.k,
        "total_mortality": sea.fishing + sea.natural,
        "fishing_mortality": sea.fishing,
        "natural_mortality": sea.natural,
        "recruits": sea.recruits,
        "egg_ratio": float(sea.past.egg_ratio[-1]),
    }


def judge(sea: Sea, effort: float, entry_age: float, estimates: Mapping[str, float]) -> Outcome:
    truth = true_values(sea)
    table = pd.DataFrame({"truth": truth, "yours": pd.Series(estimates, dtype=float)}, list(truth))
    return Outcome(status(truth["egg_ratio"]), table, sea, (effort, entry_age))


def _scores(sea: Sea, effort: ArrayLike, entry_age: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """The mean profit of the twenty years, and the mean eggs of the last five."""
    future = sea.future(effort, entry_age)
    profit = future.landings[..., 1:].mean(axis=-1) - sea.running_cost * np.asarray(effort)
    return profit, future.egg_ratio[..., -JUDGED_YEARS:].mean(axis=-1)


def _best_rule(sea: Sea, effort: float, entry_age: float) -> tuple[Any, Any]:
    """On a grid, to which the learner's rule is added, so that it never beats the best."""
    grid = np.meshgrid(np.linspace(0, MOST_EFFORT, 151), np.linspace(*ENTRY_AGES, 13))
    efforts, entries = np.append(grid[0], effort), np.append(grid[1], entry_age)
    profit, eggs = _scores(sea, efforts, entries)
    best = np.where(eggs >= min(EGG_FLOOR, eggs.max()), profit, -np.inf).argmax()
    return efforts[best], entries[best]
