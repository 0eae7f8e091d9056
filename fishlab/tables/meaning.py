"""What travels with a column: its unit, its time step, and whether its last age is a plus group.

pandas keeps `attrs` through slicing and arithmetic, so that is where results record these.
"""

import re
from typing import Any

import pandas as pd

from fishlab._errors import InputError
from fishlab.tables.names import unit_of

STEPS_IN_A_YEAR = {"year": 1.0, "month": 12.0, "week": 365.25 / 7, "day": 365.25}
CENTIMETRES = {"mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54, "inch": 2.54, "inches": 2.54}
_STEP_WORDS = {
    "month": "months?|mths?|mos?|mes(?:es)?|mois|bulan|เดือน",
    "week": "weeks?|wks?|semanas|semaines",
    "day": "days?|d|d[ií]as|jours|hari",
}


def unit_in(column: Any) -> str:
    """The unit in a column's heading; else ""."""
    name = getattr(column, "name", None)
    if not isinstance(name, str):
        return ""
    return unit_of(name, getattr(column, "attrs", {}).get("units", {}))


def time_unit(age: Any, *others: Any) -> str:
    """ "year", "month", "week" or "day": from the heading of `age`, or as a result recorded it."""
    for thing in (age, *others):
        recorded = getattr(thing, "attrs", getattr(thing, "__dict__", {})).get("time_unit")
        if recorded:
            return recorded
    for column in (age, *(other.index for other in others if isinstance(other, pd.Series))):
        if isinstance(name := getattr(column, "name", None), str):
            heading = f"{name} {unit_in(column)}".lower()
            for unit, words in _STEP_WORDS.items():
                if re.search(rf"(?<![^\W_])(?:{words})(?![^\W_])", heading):
                    return unit
    return "year"


def refuse_other_steps(table: Any, name: str) -> None:
    """For a method in which a fish is one age older in each row."""
    if (unit := time_unit(None, table)) != "year":
        raise InputError(
            f"The ages of {name} are in {unit}s, but its rows are years. "
            "Add the catches up into ages in whole years."
        )


def has_plus_group(*columns: Any) -> bool:
    """Whether any of these, by age, ends in a plus group. The mark outlives slicing."""
    for column in columns:
        if isinstance(column, pd.Series | pd.DataFrame) and not column.empty:
            last = column.axes[-1][-1]
            if column.attrs.get("plus_age") == last or str(last).endswith("+"):
                return not all(str(label).endswith("+") for label in column.axes[-1])
    return False


def marked(table: Any, plus_group: bool, unit: str = "year") -> Any:
    """`table`, whose last axis is the ages, with what they mean recorded in it."""
    oldest = table.axes[-1][-1] if plus_group else None
    table.attrs |= {"plus_group": plus_group, "plus_age": None if oldest is None else int(oldest)}
    if unit != "year":
        table.attrs["time_unit"] = unit
    return table


def step_notes(*columns: Any) -> list[str]:
    """For a method that speaks of years, and works as well in any other step."""
    unit = time_unit(None, *columns)
    return [f"Each row is a {unit}: read {unit} for year, in every rate and catch."] * (
        unit != "year"
    )
