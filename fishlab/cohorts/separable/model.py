"""The multi-cohort model of Akamine (1987): its catches, and their derivatives by recurrence."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import exprel

from fishlab._errors import InputError
from fishlab._types import ArrayLike, FloatArray
from fishlab.tables.checks import as_column, as_count


@dataclass(frozen=True)
class Layout:
    """Where each kind of parameter stands in the vector, in the order of the paper's Table 2."""

    years: int
    ages: int

    @property
    def size(self) -> int:
        return 2 * (self.years + self.ages)

    @property
    def cohorts(self) -> slice:
        """Each year's recruits, and then the older fish of the first year."""
        return slice(0, self.years + self.ages - 1)

    @property
    def effort(self) -> slice:
        return slice(self.cohorts.stop, self.cohorts.stop + self.years)

    @property
    def selectivity(self) -> slice:
        return slice(self.effort.stop, self.size - 1)

    @cached_property
    def cohort_of(self) -> np.ndarray:
        """For each cell, the place of its cohort's first number."""
        born = np.subtract.outer(np.arange(self.years), np.arange(self.ages))
        return np.where(born >= 0, born, self.years - 1 - born)


class Stock:
    """The tables that follow from the parameters. M is the last parameter times `pattern`.

    `drift` multiplies F, to see what a change of selectivity would do to the catches.
    """

    def __init__(
        self,
        layout: Layout,
        values: FloatArray,
        pattern: FloatArray | float = 1,
        drift: FloatArray | float = 1,
    ) -> None:
        self.layout, self.pattern = layout, pattern
        self.effort, self.selectivity = values[layout.effort], values[layout.selectivity]
        self.fishing = np.outer(self.effort, self.selectivity) * drift
        self.total = self.fishing + values[-1] * pattern
        self.survival = np.exp(-self.total)
        self.mean_alive = exprel(-self.total)  # finite at Z = 0
        self.survived = np.ones_like(self.total)  # the share of a cohort's first number
        for age in range(1, layout.ages):
            self.survived[1:, age] = self.survived[:-1, age - 1] * self.survival[:-1, age - 1]
        self.numbers = values[layout.cohort_of] * self.survived
        self.catches = self.numbers * self.fishing * self.mean_alive

    def jacobian(self) -> FloatArray:
        """The slope of every catch by every parameter: years by ages by parameters."""
        layout, total = self.layout, self.total
        tiny = np.abs(total) < 1e-5  # where the difference below would lose its digits
        bend = np.where(tiny, total / 3 - 0.5, (self.survival - self.mean_alive) / (total + tiny))
        share_by_m = self.fishing * bend  # eq. 3.16, arranged so as not to divide by f or s
        share_by_f = self.mean_alive + share_by_m
        pattern = np.broadcast_to(self.pattern, total.shape)
        years = np.arange(layout.years)

        def add(slopes: FloatArray, age: int, by_f: FloatArray, by_m: FloatArray) -> None:
            slopes[years, layout.effort.start + years] += by_f * self.selectivity[age]
            slopes[:, layout.selectivity.start + age] += by_f * self.effort
            slopes[:, -1] += by_m * pattern[:, age]

        of_catches = np.empty((layout.years, layout.ages, layout.size))
        of_numbers = np.zeros((layout.years, layout.size))
        for age in range(layout.ages):
            alive = self.numbers[:, age]
            of_numbers[years, layout.cohort_of[:, age]] = self.survived[:, age]  # eq. 3.12
            share = self.fishing[:, age] * self.mean_alive[:, age]
            np.multiply(of_numbers, share[:, None], out=of_catches[:, age])  # eq. 3.10
            add(of_catches[:, age], age, alive * share_by_f[:, age], alive * share_by_m[:, age])
            add(of_numbers, age, -alive, -alive)  # eqs 3.11 and 3.17
            of_numbers[1:] = of_numbers[:-1] * self.survival[:-1, age, None]
            of_numbers[0] = 0
        return of_catches


def separable_catches(parameters: ArrayLike, shape: tuple[int, int]) -> FloatArray:
    """The catches, years by ages, of a table of that `shape`. Akamine (1987), eqs 2.1 to 2.3.

    `parameters` holds each year's recruits, the older fish of the first year, each year's effort,
    each age's selectivity, and last the natural mortality (per year).

    >>> separable_catches([1000, 1200, 800, 1, 0.8, 0.05, 0.15, 0.2], (2, 2)).round(1)
    array([[ 44.2, 101.2],
           [ 42.7,  80. ]])
    """
    return _stock(parameters, shape).catches


def separable_jacobian(parameters: ArrayLike, shape: tuple[int, int]) -> FloatArray:
    """The slopes of `separable_catches`: a row for each cell, year by year; a column a parameter.

    They are exact, by the recurrences of Akamine (1987), eqs 3.10 to 3.17.

    >>> separable_jacobian([1000, 1200, 800, 1, 0.8, 0.05, 0.15, 0.2], (2, 2))[:, 0].round(4)
    array([0.0442, 0.    , 0.    , 0.08  ])
    """
    stock = _stock(parameters, shape)
    return stock.jacobian().reshape(-1, stock.layout.size)


def _stock(parameters: ArrayLike, shape: tuple[int, int]) -> Stock:
    values = as_column(parameters, "parameters")
    if np.shape(shape) != (2,):
        raise InputError("shape must be two numbers, years and ages, such as (10, 5).")
    layout = Layout(*(as_count(side, "shape", minimum=1) for side in shape))
    if len(values) != layout.size:
        raise InputError(
            f"A table of {layout.years} years and {layout.ages} ages needs {layout.size} "
            f"parameters, but there are {len(values)}."
        )
    return Stock(layout, values)
