"""The arguments `where` and `missing`: which rows to keep, and which codes stand for a blank."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from fishlab._errors import InputError
from fishlab.tables.checks import label_key
from fishlab.tables.reading.cells import any_float, as_text, trimmed


def by_column(given: Any, argument: str) -> Mapping[str, Any]:
    example = {"where": "{'species': 'perch'}", "missing": "{'age': 99}"}[argument]
    if not isinstance(given, Mapping | None):
        raise InputError(f"{argument} must name its columns, such as {argument}={example}.")
    return given or {}


def among(cells: pd.Series, wanted: Any) -> pd.Series:
    """Which cells are `wanted`: one value or a list, in any spelling."""

    def key(cell: Any) -> Any:
        number = any_float(trimmed(cell.item() if hasattr(cell, "item") else cell))
        return label_key(as_text(cell)) if number is None else number

    if isinstance(wanted, pd.DataFrame):
        raise InputError(f"The value for {cells.name!r} is a table. Put a word in quotation marks.")
    keys = set(map(key, wanted if isinstance(wanted, list | tuple | set) else [wanted]))
    return cells.isin([cell for cell in cells.dropna().drop_duplicates() if key(cell) in keys])


def chosen_rows(column: pd.Series, wanted: Any) -> pd.Series:
    """In numbers or dates, a pair in round brackets is a range, with both of its ends."""
    if isinstance(wanted, tuple) and len(wanted) == 2 and column.dtype.kind in "iufM":
        try:
            ends = pd.to_datetime(wanted, format="ISO8601") if column.dtype.kind == "M" else wanted
            chosen = column.between(*ends)
        except (TypeError, ValueError):
            example = "('2020-01-01', '2020-06-30')" if column.dtype.kind == "M" else "(5, 50)"
            raise InputError(f"Write the range of {column.name!r} like {example}.") from None
    else:
        chosen = among(column, wanted)
    if not chosen.any():
        held = ", ".join(map(as_text, column.dropna().drop_duplicates()[:12]))
        raise InputError(f"No row has {wanted!r} in {column.name!r}. It holds: {held}.")
    return chosen
