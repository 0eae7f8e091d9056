"""A helper's source, a file or a table, and its columns by their usual names."""

import inspect
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError, InputWarning, warn
from fishlab._types import FloatArray
from fishlab.tables import screening
from fishlab.tables.checks import FILE_ROW, as_column
from fishlab.tables.names import MissingColumnError, Table, listed, matching, unit_of
from fishlab.tables.reading.reader import Reading, read_leniently
from fishlab.tables.reading.selection import among, by_column

LENGTH = ["length", "total length", "fork length", "standard length", "length class", "size class"]
LENGTH += ["class", "size", "len", "tl", "fl", "sl", "lngtclass"]
COUNT = ["count", "counts", "frequency", "freq", "number", "numbers", "n", "no", "catch"]
COUNT += ["number of fish", "no of fish", "catch number", "catch numbers", "catch n"]
COUNT += ["hlnoatlngt", "canoatlngt"]  # as the ICES surveys call them
_NOT_COUNTS = re.compile(
    r"(?:^|_)(?:ages?|agerings|weight|wt|w|mass|sex|matur\w*|stage|gonad|year|month|day|date|time|id|"
    r"tag|station|site|haul|tow|trip|sample|area|zone|depth|mesh|fecundity|eggs|length|len|[tfs]l|"
    r"\w*code|lat\w*|lon\w*|temp\w*|quarter|girth|column)(?:_|$)"
)


def open_source(source: Any, reading: dict[str, Any]) -> Reading:
    if unknown := set(reading) - set(inspect.signature(read_leniently).parameters):
        raise InputError(f"There is no argument {min(unknown)!r}. Check its spelling.")
    if isinstance(source, str | os.PathLike):
        return read_leniently(source, **reading)
    if for_files := [name for name in reading if name not in ("where", "missing")]:
        raise InputError(f"{', '.join(for_files)} applies to reading a file, not to a table.")
    if isinstance(source, dict):
        source = _from_columns(source)
    if not isinstance(source, pd.DataFrame):
        raise InputError(f"source must be a file's name or a table, not a {type(source).__name__}.")
    if source.empty:
        raise InputError("The table is empty. Check that it has rows left after filtering.")
    table = Table(source)
    if source.index.name not in (None, FILE_ROW) and source.index.name not in source.columns:
        table = table.reset_index()
    if not table.columns.is_unique:
        raise InputError("The table has two columns with the same name.")
    table.columns = [str(name) for name in table.columns]
    table.attrs = {"units": {}, **source.attrs}
    for name, code in by_column(reading.get("missing"), "missing").items():
        table[table[name].name] = table[name].mask(among(table[name], code)).infer_objects()
    return Reading(table).only(reading.get("where"))


def _from_columns(columns: dict[Any, Any]) -> pd.DataFrame:
    """pandas would forget what each column knows of its ages."""
    try:
        table = pd.DataFrame(columns)
    except ValueError as error:
        raise InputError(f"These columns do not make a table: {error}.") from None
    for column in columns.values():
        table.attrs |= {k: v for k, v in getattr(column, "attrs", {}).items() if v}
    return table


def say(messages: Iterable[str]) -> None:
    for message in messages:
        warn(message, InputWarning)


def screened_lengths(read: Reading, column: pd.Series) -> FloatArray:
    """The lengths of single fish or of records, with a warning of what the table may hide."""
    screening.refuse_two_length_units(read.table)
    lengths = as_column(column, "length", "not negative")
    say(screening.codes(lengths, column, "length", measured=True))
    say(screening.odd_lengths(lengths))
    return lengths


def unused_counts(read: Reading, used: Sequence[Any]) -> Iterator[str]:
    """Where each row is taken as one fish: might another column say how many it stands for?"""
    table = read.table
    whole = [c for c in table.select_dtypes("number") if c not in used]
    whole = [c for c in whole if table[c].max() > 1 and (table[c].fillna(0) % 1 == 0).all()]
    whole = [c for c in whole if table[c].min() >= 0 and not is_serial_number(table, c)]
    known = [c for name in COUNT for c in matching(whole, name, table.attrs["units"])]
    unknown = [c for c in whole if not _NOT_COUNTS.search(c.lower().replace(" ", "_"))]
    # A table of counts has one row for each combination of its other columns.
    keyed = [c for c in unknown if not table.drop(columns=c).duplicated().any()]
    if suspects := known or [c for c in keyed if not _names_fish(table)]:
        yield (
            f"Each row was taken as one fish, and {suspects[0]!r} was not used. If that column "
            "counts fish, the result is wrong."
        )


def _names_fish(table: pd.DataFrame) -> bool:
    """Names and weights belong to single fish."""
    return any(re.search(r"(?i)weight|(?:^|[ _])(?:id|tag|specimen)(?:[ _]|$)", c) for c in table)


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


def count_column(read: Reading, given: Any, argument: str) -> str | None:
    """The column of counts, never guessed between two, and never a serial number."""
    if given is False:
        return None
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


def required_counts(read: Reading, given: Any, argument: str) -> pd.Series:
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


def fish_counts(read: Reading, given: Any, used: Sequence[Any]) -> FloatArray:
    """How many fish each row stands for."""
    if name := count_column(read, given, "count"):
        return as_column(read.column(name), "count", "not negative")
    remedy = "Then name it with count=...; if not, give count=False."
    say(f"{text} {remedy}" for text in (unused_counts(read, used) if given is None else ()))
    return np.ones(len(read.table))


def without_blanks(read: Reading, names: Sequence[str]) -> tuple[Reading, list[str]]:
    """The rows that have a value in all these columns, and a note of the others."""
    blank = pd.concat([read.column(name).isna() for name in names], axis=1).any(axis=1)
    if blank.all():
        raise InputError(f"No row has a value in {' and '.join(map(repr, names))}.")
    notes = [left_out_note(int(blank.sum()), len(blank), names)] if blank.any() else []
    return Reading(read.table[~blank]), notes


def left_out_note(count: int, rows: int, names: Iterable[Any]) -> str:
    return f"Left out {count:,} of {rows:,} rows, with a blank in {' or '.join(map(str, names))}."


def column_like(read: Reading, *names: str) -> pd.Series | None:
    """The column with one of these names, or the only one with the first among its words."""
    found, name = optional_column(read, None, names), names[0]
    longer = [c for c in read.table if name in c.lower().replace(" ", "_").split("_")]
    if name in ("age", "weight"):  # "catch at age" is not the age, nor "catch weight" the weight
        starts = (name, "mean", "body", "stock", "whole", "total", "wet")
        longer = [c for c in longer if c.lower().startswith(starts) and "catch" not in c.lower()]
    if found is None and len(longer) > 1:
        raise InputError(
            f"Any of these columns could be the {name}: {', '.join(longer)}. Call one {name!r}."
        )
    found = found or next(iter(longer), None)
    return None if found is None else read.column(found)
