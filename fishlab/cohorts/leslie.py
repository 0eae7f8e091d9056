"""The Leslie matrix: a stock that survives, grows a year older, and spawns."""

from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError
from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.fitting.axes import axes_or_new
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.results import Result, Summary, significant
from fishlab.tables.checks import as_array, as_column, as_count, check_paired, refuse
from fishlab.tables.meaning import has_plus_group, step_notes

_FROM_BIRTH = "The matrix begins with the newborn fish, or the eggs, so every column needs age 0."


class LeslieMatrix(Result):
    """`matrix` takes this year's numbers (columns) to next year's (rows).

    In the long run the stock is multiplied by `growth_rate` each year, and its ages have the shares
    `stable_ages`. `reproductive_value` is what a fish of each age adds to that future stock, with
    age 0 as 1. `lifetime_offspring` is the young that one fish of age 0 leaves, on average.
    """

    matrix: pd.DataFrame
    growth_rate: float
    stable_ages: pd.Series
    reproductive_value: pd.Series
    lifetime_offspring: float
    _survival: FloatArray
    _renewal: FloatArray
    _columns = ("stable_ages", "reproductive_value")

    def project(
        self, numbers: ArrayLike, years: int, *, catch: ArrayLike | None = None
    ) -> pd.DataFrame:
        """The stock from year 0, when it is `numbers`, to year `years`: a table of years by ages.

        `catch`, in numbers, is taken from each year's survivors before they spawn, so the matrix
        should then hold natural survival only. Give it by age, or as a table with a row for each
        year. This is the forward VPA of Akamine (2009), eq. 5.45.

        >>> stock = leslie_matrix([0.5, 0.8], [1, 4])
        >>> stock.project([100, 50], 1, catch=[10, 20]).loc[1].tolist()
        [120.0, 40.0]
        """
        ages, steps = self.matrix.columns, as_count(years, "years", minimum=1)
        stock = [as_column(numbers, "numbers", "not negative")]
        if len(stock[0]) != len(ages):
            raise InputError(f"numbers has {len(stock[0])} ages, but the matrix has {len(ages)}.")
        taken = np.zeros(len(ages)) if catch is None else as_array(catch, "catch", "not negative")
        if taken.shape not in ((len(ages),), (steps, len(ages))):
            raise InputError(
                f"catch has the shape {taken.shape}. Give one value for each of the {len(ages)} "
                f"ages, or a table of {steps} years by {len(ages)} ages."
            )
        check_ages(0, _FROM_BIRTH, numbers=numbers, catch=catch)
        for year, caught in enumerate(np.broadcast_to(taken, (steps, len(ages)))):
            alive = self._survival * stock[-1]
            if (short := caught > alive * (1 + 1e-12)).any():
                age = short.argmax()
                raise InputError(
                    f"In year {year}, catch at age {age} is {caught[age]:.4g}, but only "
                    f"{alive[age]:.4g} fish survive to be caught. The stock cannot bear this catch."
                )
            with np.errstate(over="ignore"):
                stock.append(self._renewal @ np.maximum(alive - caught, 0))
            if not np.isfinite(stock[-1]).all():
                raise InputError(
                    f"The stock is too large to compute after {year} years. Ask for fewer."
                )
        return pd.DataFrame(stock, pd.RangeIndex(steps + 1, name="year"), ages)

    def plot(self, ax: Axes | None = None) -> Axes:
        """The stable ages; on a logarithmic scale if, as with eggs, age 0 hides the rest."""
        ax = axes_or_new(ax)
        shares = self.stable_ages
        ax.bar(shares.index, shares, log=0.99 < shares.iloc[0] < 1)
        title = f"Growth rate {significant(self.growth_rate)} per year"
        ax.set(xlabel="Age (years)", ylabel="Share of the stable stock", title=title)
        ax.locator_params(axis="x", integer=True)
        return ax

    def _summary(self) -> Summary:
        rows = [
            [str(age), significant(share, 3), significant(self.reproductive_value[age], 3)]
            for age, share in self.stable_ages.items()
        ]
        return Summary(
            f"Leslie matrix: the stock is multiplied by {significant(self.growth_rate)} each year",
            [["age", "stable share", "reproductive value"], *rows],
            [f"A fish of age 0 leaves {significant(self.lifetime_offspring)} young in its life."],
        )


@takes_columns("survival", "eggs", row="age")
def leslie_matrix(
    survival: ArrayLike, eggs: ArrayLike, *, plus_group: bool | None = None
) -> LeslieMatrix:
    """The matrix L = RS of Akamine (2009), eqs. 5.43 and 5.44, and what it does in the long run.

    The stock is counted just after spawning, so the first row is age 0: the eggs themselves.
    `survival` is the share of each age that lives through the year. `eggs` is the young that each
    survivor has **at the end** of that year, when it is a year older; average it over both sexes.
    The top row of the matrix is their product. One value serves all ages. The oldest fish die
    after spawning, unless they are a `plus_group`, as a last age such as `9+` is.

    Nothing depends on the size of the stock, so trust a projection for a few years only.

    >>> round(leslie_matrix([0.3, 0.5, 1.0], [0, 2, 5]).growth_rate, 6)
    1.01815
    """
    s, r = by_age(survival=survival, eggs=eggs)
    if plus_group is None:
        plus_group = has_plus_group(survival, eggs)
    check_ages(0, _FROM_BIRTH, survival=survival, eggs=eggs)
    check_survival(s)
    reaching = np.cumprod(np.append(1, s[:-1]))
    young = reaching * s * r
    if not young.any():
        raise InputError("No fish lives to have young: check eggs, and look for a survival of 0.")
    renewal = np.eye(len(s), k=-1)
    renewal[0] = r
    if plus_group:
        if len(s) < 2 or not young[-1] or s[-1] == 1:
            raise InputError(
                "A plus group must follow a younger age, be reached, have eggs, and have a "
                "survival below 1. Check the last row, or give plus_group=False."
            )
        renewal[-1, -1] = 1
        young[-1] /= 1 - s[-1]
    matrix = renewal * s
    growth = float(np.linalg.eigvals(matrix).real.max())

    # The eigenvectors by recurrence: eggs and adults differ too much in number for a solver.
    staying = s[-1] if plus_group else 0
    shares, values = np.cumprod(np.append(1, s[:-1] / growth)), np.empty(len(s))
    shares[-1] *= growth / (growth - staying)
    values[-1] = s[-1] * r[-1] / (growth - staying)
    for age in reversed(range(len(s) - 1)):
        values[age] = s[age] * (r[age] + values[age + 1]) / growth

    doubts: tuple[str, ...] = ()
    if (cycle := np.gcd.reduce(np.flatnonzero(young) + 1)) > 1 and not plus_group:
        doubts = (
            f"These fish spawn only at multiples of age {cycle}, so the ages go round a cycle of "
            f"{cycle} years and never settle. growth_rate is the mean over that cycle.",
        )
    ages = pd.RangeIndex(len(s), name="age")
    return (
        LeslieMatrix(
            pd.DataFrame(matrix, ages.rename("next age"), ages),
            growth,
            pd.Series(shares / shares.sum(), ages, name="stable_ages"),
            pd.Series(values / values[0], ages, name="reproductive_value"),
            float(young.sum()),
            s,
            renewal,
        )
        ._noted(step_notes(survival, eggs))
        ._warned(doubts)
    )


def by_age(**columns: Any) -> list[FloatArray]:
    """Columns of one length, none negative. A single number serves every age."""
    arrays = {name: as_array(values, name, "not negative") for name, values in columns.items()}
    check_paired(**columns)
    sized = {name: as_column(array, name) for name, array in arrays.items() if array.ndim}
    if not sized:
        raise InputError(f"At least one of {', '.join(columns)} must have a value for each age.")
    ages = len(next(iter(sized.values())))
    return [sized[name] if name in sized else np.full(ages, arrays[name]) for name in columns]


def check_ages(first: int, remedy: str, /, **columns: Any) -> None:
    """Rows go by position, so labels that are ages must run from `first` upwards."""
    for name, column in columns.items():
        if not isinstance(column, pd.Series | pd.DataFrame):
            continue
        labels = column.axes[-1]
        if str(labels.name).lower() != "age" or labels.dtype.kind not in "iuf":
            continue
        if (np.diff(labels) != 1).any():
            raise InputError(f"{name} must have every age once, from young to old. Sort it by age.")
        if labels[0] != first:
            raise InputError(f"{name} starts at age {labels[0]:g}, not at age {first}. {remedy}")


def check_survival(survival: FloatArray) -> None:
    remedy = "Give the share that survives a year: not per cent, nor a coefficient."
    refuse(survival > 1, survival, "survival", "is above 1 ({value})", remedy)
