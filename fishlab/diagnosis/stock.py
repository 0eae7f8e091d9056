"""The stock table: a row for each age, checked and in order."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError
from fishlab._types import FloatArray
from fishlab.cohorts.survival import whole_ages
from fishlab.tables.checks import as_column, as_shares, refuse, with_blanks
from fishlab.tables.names import unit_of
from fishlab.tables.reading.reader import Reading, naming_the_file
from fishlab.tables.shapes.ages import read_ages
from fishlab.tables.shapes.sources import open_source, optional_column

GRAMS = {"mg": 1e-3, "g": 1.0, "kg": 1e3, "t": 1e6, "lb": 453.59237}
_SPELLINGS = {"gr": "g", "gram": "g", "tonne": "t", "mt": "t", "kilo": "kg", "kilogram": "kg"}
_WEIGHED = re.compile(
    r"(?<![a-z])(g|kg|t|kt|mt|lbs?|tons?|tonnes?|kilo\w*|grams?|weight|biomass)(?![a-z])"
)


@dataclass(frozen=True, eq=False)
class Stock:
    """`catch` and `length` are NaN where unknown; `fecundity` is None if it was not given."""

    age: np.ndarray
    weight: FloatArray
    maturity: FloatArray
    fecundity: FloatArray | None
    catch: FloatArray
    length: FloatArray
    plus_group: bool
    weight_unit: str
    length_unit: str

    @property
    def eggs(self) -> FloatArray:
        """What an average female of each age spawns; without fecundity, her mature weight."""
        return self.maturity * (self.weight if self.fecundity is None else self.fecundity)


def weight_unit(text: str) -> str:
    singular = text.lower().removesuffix("s")
    unit = _SPELLINGS.get(singular, singular)
    return unit if unit in GRAMS else text


def read_stock(source: Any, reading: dict[str, Any]) -> Stock:
    with naming_the_file(source):
        read = open_source(pd.DataFrame(source) if isinstance(source, dict) else source, reading)
        age, weight, maturity, catch = (
            _column(read, n) for n in ("age", "weight", "maturity", "catch")
        )
        units = read.table.attrs["units"]
        if _WEIGHED.search(f"{catch.name} {units.get(catch.name, '')}".lower()):
            raise InputError(
                f"The column {catch.name!r} looks like a weight, but the catch at each age must be "
                "in numbers of fish. Divide it by the weight of one fish, and call it 'catch'."
            )
        numbers, plus_group = read_ages(age)
        ages = whole_ages(pd.Series(numbers, age.index, name=age.name))
        order = np.argsort(ages)
        in_percent = unit_of(maturity.name, units) in ("%", "percent")
        if in_percent and as_column(maturity, "maturity").max() > 1:
            maturity = maturity / 100
        shares = as_shares(maturity, "maturity")
        if not shares.any():
            raise InputError(
                "No age is mature, so the stock has no eggs. Add the older, mature ages."
            )
        weights = as_column(weight, "weight", "not negative")
        remedy = "Only the youngest age may weigh nothing."
        refuse((weights == 0) & (ages > ages.min()), weight, "weight", "is zero", remedy)
        eggs = _optional(read, "fecundity")
        fecundity = _fecundity(_optional(read, "eggs") if eggs is None else eggs, shares)
        length = _optional(read, "length")
        return Stock(
            age=ages[order],
            weight=weights[order],
            maturity=shares[order],
            fecundity=None if fecundity is None else fecundity[order],
            catch=_catches(catch, ages)[order],
            length=np.full(len(ages), np.nan)
            if length is None
            else with_blanks(length, "length")[order],
            plus_group=plus_group,
            weight_unit=weight_unit(unit_of(weight.name, units)),
            length_unit="" if length is None else unit_of(length.name, units),
        )


def _optional(read: Reading, name: str) -> pd.Series | None:
    """The column of that name, or the only one that has the name among its words."""
    found = optional_column(read, None, [name])
    longer = [c for c in read.table if name in c.lower().replace(" ", "_").split("_")]
    if name in ("age", "weight"):  # "catch at age" is not the age, nor "catch weight" the weight
        longer = [c for c in longer if c.lower().startswith((name, "mean", "body", "stock"))]
    if found is None and len(longer) > 1:
        raise InputError(
            f"Any of these columns could be the {name}: {', '.join(longer)}. Call one {name!r}."
        )
    found = found or next(iter(longer), None)
    return None if found is None else read.column(found)


def _column(read: Reading, name: str) -> pd.Series:
    found = _optional(read, name)
    return read.column(name) if found is None else found  # the error lists the columns


def _fecundity(column: pd.Series | None, maturity: FloatArray) -> FloatArray | None:
    if column is None or column.isna().all():
        return None
    eggs = np.nan_to_num(with_blanks(column, "fecundity"))
    remedy = "Give the eggs of every age that has mature fish, or leave the whole column blank."
    refuse((eggs == 0) & (maturity > 0), column, "fecundity", "is blank or zero", remedy)
    return eggs


def _catches(column: pd.Series, ages: np.ndarray) -> FloatArray:
    catches = with_blanks(column, "catch")
    known = ages[~np.isnan(catches)]
    if len(known) < 2:
        raise InputError("catch needs a value at two ages or more.")
    between = np.isnan(catches) & (ages > known.min()) & (ages < known.max())
    remedy = "Write 0 if none were caught. Only the youngest and oldest ages may be blank."
    refuse(between, column, "catch", "is blank between two known catches", remedy)
    return catches
