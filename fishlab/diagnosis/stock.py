"""The stock table: a row for each age, checked and in order."""

import re
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError, InputWarning
from fishlab._types import FloatArray
from fishlab.diagnosis.fish_sheet import is_fish_sheet, table_of_fish
from fishlab.tables import screening
from fishlab.tables.checks import as_column, as_shares, refuse, with_blanks
from fishlab.tables.meaning import STEPS_IN_A_YEAR, time_unit
from fishlab.tables.names import unit_of
from fishlab.tables.reading.reader import Reading, naming_the_file
from fishlab.tables.shapes.ages import read_ages, whole_ages
from fishlab.tables.shapes.sources import column_like, open_source

GRAMS = {"mg": 1e-3, "g": 1.0, "kg": 1e3, "t": 1e6, "lb": 453.59237}
_SPELLINGS = {"gr": "g", "gram": "g", "tonne": "t", "mt": "t", "kilo": "kg", "kilogram": "kg"}
_WEIGHED = re.compile(
    r"(?<![a-z])(g|kg|t|kt|mt|lbs?|tons?|tonnes?|kilo\w*|grams?|weight|biomass)(?![a-z])"
)


@dataclass(frozen=True, eq=False)
class Stock:
    """`catch` and `length` are NaN where unknown; `fecundity` is None if it was not given.

    A table made from single fish brings the worth of their sample, `fish_aged`, and its `notes`
    and `doubts`.
    """

    age: np.ndarray
    weight: FloatArray
    maturity: FloatArray
    fecundity: FloatArray | None
    catch: FloatArray
    length: FloatArray
    plus_group: bool
    weight_unit: str
    length_unit: str
    time_unit: str
    fish_aged: int | None
    spawning_time: float | None
    notes: tuple[str, ...]
    doubts: tuple[str, ...]

    @property
    def steps(self) -> float:
        """How many ages make a year."""
        return STEPS_IN_A_YEAR[self.time_unit]

    @property
    def eggs(self) -> FloatArray:
        """What an average female of each age spawns; without fecundity, her mature weight."""
        return self.maturity * (self.weight if self.fecundity is None else self.fecundity)


def weight_unit(text: str) -> str:
    singular = text.lower().removesuffix("s")
    unit = _SPELLINGS.get(singular, singular)
    return unit if unit in GRAMS else text


def read_stock(source: Any, reading: dict[str, Any]) -> Stock:
    """From a table by age, or from a sheet of single fish."""
    if isinstance(source, Stock):
        return source
    of_fish = {n: reading[n] for n in ("width", "immature", "maturity", "count") if n in reading}
    with naming_the_file(source):
        read = open_source(source, {n: x for n, x in reading.items() if n not in of_fish})
        if not is_fish_sheet(read):
            if of_fish:
                raise InputError(f"{', '.join(of_fish)} is for single fish, not a table by age.")
            return _by_age(read)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            table = table_of_fish(read, **of_fish)
        return replace(_by_age(Reading(table)), doubts=tuple(str(w.message) for w in caught))


def _by_age(read: Reading) -> Stock:
    age, weight, maturity, catch = (
        _column(read, n) for n in ("age", "weight", "maturity", "catch")
    )
    units, fish_aged = read.table.attrs["units"], read.table.attrs.get("fish_aged")
    if _WEIGHED.search(f"{catch.name} {units.get(catch.name, '')}".lower()):
        raise InputError(
            f"The column {catch.name!r} looks like a weight, but the catch at each age must be in "
            "numbers of fish. Divide it by the weight of one fish, and call it 'catch'."
        )
    numbers, plus_group = read_ages(age)
    ages = whole_ages(pd.Series(numbers, age.index, name=age.name))
    order = np.argsort(ages)
    if (gaps := np.diff(ages[order]) > 1).any():
        raise InputError(
            f"There is a gap in the ages: {ages[order][gaps.argmax()] + 1} has no row. Add it, "
            "with a weight and a maturity between those of its neighbours. Its catch is 0 if no "
            "fish was of that age, and blank if they were not counted."
        )
    in_percent = unit_of(maturity.name, units) in ("%", "percent")
    if in_percent and as_column(maturity, "maturity").max() > 1:
        maturity = maturity / 100
    if not (shares := as_shares(maturity, "maturity")).any():
        raise InputError("No age is mature, so the stock has no eggs. Add the older, mature ages.")
    weights = as_column(weight, "weight", "not negative")
    remedy = "Only the youngest age may weigh nothing."
    refuse((weights == 0) & (ages > ages.min()), weight, "weight", "is zero", remedy)
    eggs, length = column_like(read, "fecundity"), column_like(read, "length")
    fecundity = _fecundity(column_like(read, "eggs") if eggs is None else eggs, shares)
    if np.count_nonzero(~np.isnan(catches := with_blanks(catch, "catch"))) < 2:
        raise InputError("catch needs a value at two ages or more.")
    lengths = np.full(len(ages), np.nan) if length is None else with_blanks(length, "length")
    return Stock(
        age=ages[order],
        weight=weights[order],
        maturity=shares[order],
        fecundity=None if fecundity is None else fecundity[order],
        catch=catches[order],
        length=lengths[order],
        plus_group=bool(plus_group or read.table.attrs.get("plus_age") == ages.max()),
        weight_unit=weight_unit(unit_of(weight.name, units)),
        length_unit="" if length is None else unit_of(length.name, units),
        time_unit=time_unit(age),
        fish_aged=fish_aged,
        spawning_time=read.table.attrs.get("spawning_time"),
        notes=tuple(read.table.attrs.get("notes", ())) if fish_aged else (),
        doubts=tuple(screening.pooled_species(read.table)),
    )


def _column(read: Reading, name: str) -> pd.Series:
    found = column_like(read, name)
    return read.column(name) if found is None else found  # the error lists the columns


def _fecundity(column: pd.Series | None, maturity: FloatArray) -> FloatArray | None:
    if column is None or column.isna().all():
        return None
    eggs = np.nan_to_num(with_blanks(column, "fecundity"))
    remedy = "Give the eggs of every age that has mature fish, or leave the whole column blank."
    refuse((eggs == 0) & (maturity > 0), column, "fecundity", "is blank or zero", remedy)
    return eggs
