"""A helper's source, a file or a table, and its columns by their usual names."""

import inspect
import os
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError
from fishlab.tables.names import MissingColumnError, Table, listed, matching, unit_of
from fishlab.tables.reading.reader import Reading, read_leniently

LENGTH = ["length", "total length", "fork length", "standard length", "length class", "size class"]
LENGTH += ["class", "size", "len", "tl", "fl", "sl", "lngtclass"]
COUNT = ["count", "counts", "frequency", "freq", "number", "numbers", "n", "no", "catch"]
COUNT += ["number of fish", "no of fish", "catch number", "catch numbers", "catch n"]
COUNT += ["hlnoatlngt", "canoatlngt"]  # as the ICES surveys call them


def open_source(source: Any, reading: dict[str, Any]) -> Reading:
    if unknown := set(reading) - set(inspect.signature(read_leniently).parameters):
        raise InputError(f"There is no argument {min(unknown)!r}. Check its spelling.")
    if isinstance(source, str | os.PathLike):
        return read_leniently(source, **reading)
    if reading:
        raise InputError(f"{', '.join(reading)} applies to reading a file, not to a table.")
    if not isinstance(source, pd.DataFrame):
        raise InputError(f"source must be a file's name or a table, not a {type(source).__name__}.")
    if source.empty:
        raise InputError("The table is empty. Check that it has rows left after filtering.")
    table = Table(source)
    if source.index.name is not None and source.index.name not in source.columns:
        table = table.reset_index()
    if not table.columns.is_unique:
        raise InputError("The table has two columns with the same name.")
    table.columns = [str(name) for name in table.columns]
    table.attrs = {"units": {}, **source.attrs}
    return Reading(table, {})


def optional_column(read: Reading, given: str | None, usual: Sequence[str]) -> str | None:
    """The column that the user named, else the one with the first of the usual names."""
    if given is not None:
        return read.table[str(given)].name
    for name in usual:
        if matching(read.table.columns, name, read.table.attrs["units"]):
            return read.table[name].name
    return None


def required_column(read: Reading, given: str | None, usual: Sequence[str], argument: str) -> str:
    name = optional_column(read, given, usual)
    if name is None:
        found = listed(list(read.table.columns), read.table.attrs["units"])
        raise MissingColumnError(
            f"There is no column {usual[0]!r}. The columns are: {found}. "
            f"Name it with {argument}='...'."
        )
    return name


def count_column(read: Reading, given: str | None, argument: str) -> str | None:
    """The column of counts, never guessed between two, and never a serial number."""
    table, units = read.table, read.table.attrs["units"]
    if given is not None or matching(table.columns, argument, units):
        return optional_column(read, given, [argument])
    found = list(dict.fromkeys(c for name in COUNT for c in matching(table.columns, name, units)))
    found = [c for c in found if not is_serial_number(table, c)]
    found = [c for c in found if unit_of(c, units) not in ("%", "percent")] or found
    if len(found) > 1:
        raise InputError(
            f"Which column counts the fish: {', '.join(found)}? Say with {argument}={found[0]!r}."
        )
    return found[0] if found else None


def required_counts(read: Reading, given: str | None, argument: str) -> pd.Series:
    return read.column(
        required_column(read, count_column(read, given, argument), [argument], argument)
    )


def is_serial_number(table: pd.DataFrame, name: str) -> bool:
    """Counts rise and fall. Fish numbers only rise: in the first column, or by 1 at each row."""
    if table[name].dtype.kind not in "iu" or len(table) < 2:
        return False
    steps = np.diff(table[name])
    return bool(
        (steps > 0).all() if name == table.columns[0] else len(steps) > 3 and (steps == 1).all()
    )
