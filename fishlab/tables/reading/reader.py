"""`read_table`: a user's file as a clean table."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from fishlab._errors import InputError, InputWarning, warn
from fishlab._progress import working
from fishlab.tables.checks import FILE_ROW, as_count, one_of, refuse_unread
from fishlab.tables.names import Table, find_column, tidy_names
from fishlab.tables.reading.body import Body, find_body
from fishlab.tables.reading.cells import as_text, kind_of
from fishlab.tables.reading.columns import Column
from fishlab.tables.reading.delimited import split_text
from fishlab.tables.reading.files import check_cells, decode, read_bytes
from fishlab.tables.reading.grid import Grid
from fishlab.tables.reading.header import Header, find_header, header_at
from fishlab.tables.reading.selection import among, by_column, chosen_rows
from fishlab.tables.reading.workbooks import is_workbook, read_sheet

T = TypeVar("T")


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    columns: Sequence[str] | None = None,
    text: Sequence[str] = (),
    decimal: str | None = None,
    day_first: bool | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    header: int | None = None,
    names: Sequence[str] | None = None,
    where: Mapping[str, Any] | None = None,
    missing: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Read a CSV file, columns of text or a workbook, as people really save them.

    Titles, notes and totals are left out, and listed beneath the table. Names become plain:
    `Total Length (cm)` is `total_length`, and either spelling finds it. Where the file could mean
    two things, an InputError names the argument that settles it:

    - `sheet`: the name of a workbook's sheet
    - `columns`: read only these; `text`: keep these as labels
    - `decimal`: "." or ","; `day_first`: whether 03/04/2020 is in April
    - `encoding`, `separator`: such as "cp874" and ";"
    - `header`: the row that holds the names, counting from 1; `names`: for a file without one

    `where` keeps some rows: `{"species": "perch", "site": ["A", "B"], "length": (5, 50)}`.
    `missing` names a column's code for "not measured": `{"age": 99}`. A column that cannot be read
    is kept as text, with a warning, and is an error only when it is used.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = Path(folder, "fish.csv")
    ...     _ = file.write_text("Age;Length (cm)\\n1;15,4\\n2;28,03\\n")
    ...     read_table(file)["length"].tolist()
    [15.4, 28.03]
    """
    with naming_the_file(path):
        layout = decimal, day_first, encoding, separator, header, names
        read = read_leniently(path, sheet, text, *layout, where, missing)
        wanted = list(read.table) if columns is None else _as_names(columns, "columns")
        if columns is not None or len(wanted) - len(read.faults) < 2:  # so all of it is needed
            wanted = [read.column(name).name for name in wanted]
    for name in filter(read.faults.__contains__, wanted):
        warn(f"{read.faults[name]} Until then, that column is text.", InputWarning)
    return read.table[wanted].reset_index(drop=True)


@dataclass(frozen=True)
class Reading:
    """A table in which a column that could not be read is an error only when it is used."""

    table: Table

    @property
    def faults(self) -> dict[str, str]:
        return self.table.attrs.get("faults", {})

    def column(self, name: str) -> pd.Series:
        refuse_unread(column := self.table[name])
        return column

    def only(self, where: Any) -> "Reading":
        for name, wanted in by_column(where, "where").items():
            kept = self.table[chosen_rows(self.column(name), wanted)]
            note = f"Kept {len(kept):,} of {len(self.table):,} rows, by their {name}."
            kept.attrs["notes"] = [*kept.attrs.get("notes", ()), note]
            self = replace(self, table=kept)
        return self


@contextmanager
def naming_the_file(path: Any) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if isinstance(path, str | os.PathLike):
            error.args = (f"{Path(path).name or path}: {error}",)
        raise error.with_traceback(None) from error.__cause__


@working("Reading the file")
def read_leniently(
    path: Any,
    sheet: str | None = None,
    text: Sequence[str] = (),
    decimal: str | None = None,
    day_first: bool | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    header: int | None = None,
    names: Sequence[str] | None = None,
    where: Mapping[str, Any] | None = None,
    missing: Mapping[str, Any] | None = None,
) -> Reading:
    """As `read_table`, but indexed by the file's row numbers, and with faults kept for later."""
    if decimal is not None:
        one_of(decimal, (".", ","), "decimal")
    if day_first not in (None, True, False):
        raise InputError(f"day_first must be True or False, not {day_first!r}.")
    grid, notes = _read_grid(path, sheet, encoding, separator)
    head = _locate_header(grid, header, names)
    named = len(head.headings)
    beyond = (row for row in grid.rows[head.start :] if len(row) > named)
    unnamed = {j for row in beyond for j in range(named, len(row)) if row[j] not in (None, "")}
    headings = head.headings + [""] * (max(unnamed, default=0) + 1 - named)
    titles, units = tidy_names([name or f"column {j + 1}" for j, name in enumerate(headings)])
    codes = {find_column(titles, n, units): c for n, c in by_column(missing, "missing").items()}
    labels = {titles.index(find_column(titles, name, units)) for name in _as_names(text, "text")}
    body = find_body(grid, head, labels)
    if not body.data:
        raise InputError(
            f"It has column names, {grid.quoted(head.start - 1)}, but no rows of data."
        )

    rows, numbers = [grid.rows[i] for i in body.data], [grid.numbers[i] for i in body.data]
    check_cells(
        len(rows) * (head.width + len(unnamed)) // 10
    )  # blanks among the data take memory too
    columns: dict[int, Column] = {}
    for j, title in enumerate(titles):
        if j >= named and j not in unnamed:
            continue
        cells = [row[j] if j < len(row) else None for row in rows]
        if title in codes:
            coded = among(pd.Series(cells, dtype=object), codes[title])
            cells = [None if blank else cell for cell, blank in zip(cells, coded, strict=True)]
        if headings[j] or any(map(as_text, cells)):
            columns[j] = Column(title, cells, numbers, is_first=not columns)
            _refuse_second_header(headings[j], cells, numbers, columns[j])
    typed = [column for j, column in columns.items() if j not in labels]
    values, faults = _typed(typed, grid.separator == ",", decimal, day_first, notes)
    units |= {column.name: column.unit for column in columns.values() if column.unit}
    table = Table(
        {c.name: values[c.name] if c.name in values else c.text() for c in columns.values()}
    )
    table.index = pd.Index(numbers, name=FILE_ROW)
    table.attrs = {"units": units, "notes": notes + _report_left_out(path, grid, head, body)}
    if faults:
        table.attrs["faults"] = faults
    if grid.separator and named in columns and table[titles[named]].notna().all():
        warn(
            f"{Path(path).name}: The rows have more values than the header has names, so the names "
            "may stand over the wrong columns. Give each column a name in the file.",
            InputWarning,
        )
    return Reading(table).only(where)


def _as_names(names: Any, argument: str) -> list[str]:
    names = [names] if isinstance(names, str) else names
    if not (isinstance(names, Iterable) and all(isinstance(name, str) for name in names)):
        raise InputError(f"{argument} must be a list of column names, such as ['age', 'length'].")
    return list(names)


def _read_grid(
    path: Any, sheet: str | None, encoding: str | None, separator: str | None
) -> tuple[Grid, list[str]]:
    content = read_bytes(path)
    if is_workbook(content):
        grid, notes = read_sheet(content, sheet)
    elif sheet is not None:
        raise InputError("It is a text file, which has no sheets. Leave out sheet.")
    else:
        text, guess = decode(content, encoding)
        grid = split_text(text, separator)
        notes = (
            [f"The encoding was guessed: {guess}. If words look wrong, give encoding=."]
            if guess
            else []
        )
    if not grid.rows:
        raise InputError("It is empty.")
    return grid, notes


def _locate_header(grid: Grid, row: int | None, names: Sequence[str] | None) -> Header:
    found = None if names is not None else find_header(grid) if row is None else None
    if row is not None:
        if as_count(row, "header", minimum=1) not in grid.numbers:
            raise InputError(f"header is {row}, but that row is empty.")
        found = header_at(grid, grid.numbers.index(row))
    if names is not None:
        if row is None and "value" not in map(kind_of, grid.rows[0]):
            raise InputError(
                f"Row {grid.numbers[0]} holds only words. With names, give header too."
            )
        return Header(_as_names(names, "names"), *((found.top, found.start) if found else (0, 0)))
    if found is None:
        raise InputError(
            f"No row of column names was found; the file begins {grid.quoted(0)}. Add one, say "
            "which row it is with header=1, or give names=['age', 'length']."
        )
    return found


def _refuse_second_header(
    heading: str, cells: list[Any], numbers: list[int], column: Column
) -> None:
    if kind_of(heading) == "text" and heading in cells and column.kind != "text":
        raise InputError(
            f"Row {numbers[cells.index(heading)]} repeats the column names. "
            "Keep one table in a file or sheet, with one header."
        )


def _typed(
    columns: list[Column],
    commas_separate: bool,
    decimal: str | None,
    day_first: bool | None,
    notes: list[str],
) -> tuple[dict[str, pd.Series], dict[str, str]]:
    """The columns of numbers and of dates; and why some could not be read. Adds to `notes`."""
    mark = _unanimous(column.decimal_marks() for column in columns)
    order = _unanimous(column.day_orders() for column in columns)
    values, faults = {}, {}
    for column in columns:
        try:
            if (dates := column.day_numbers()) is not None:
                values[column.name] = dates
                notes.append(f"The numbers in {column.name!r} were read as dates.")
            elif column.kind == "numbers":
                values[column.name] = column.numbers(decimal, mark, commas_separate)
                if column.has_leading_zeros():
                    notes.append(f"To keep the leading zeros, give text=[{column.name!r}].")
            elif column.kind == "truths":
                values[column.name] = column.truths()
            elif column.kind == "dates":
                values[column.name] = column.dates(day_first, order)
                if column.has_short_years():
                    years = values[column.name].dt.year
                    notes.append(
                        f"Two-digit years in {column.name!r} were read as {years.min():.0f} to "
                        f"{years.max():.0f}."
                    )
        except InputError as fault:
            faults[column.name] = str(fault)
    return values, faults


def _unanimous(votes: Iterable[set[T]]) -> T | None:
    cast = set[T]().union(*votes)
    return cast.pop() if len(cast) == 1 else None


def _report_left_out(path: Any, grid: Grid, head: Header, body: Body) -> list[str]:
    """Note every row that was left out, and warn of those that could be taken for data."""
    left_out = {**dict.fromkeys(range(head.top), "above the header"), **body.left_out}

    def sentence(rows: list[int]) -> str:
        parts = [f"row {grid.numbers[i]} ({left_out[i]}: {grid.quoted(i)})" for i in rows[:5]]
        return f"Left out {', '.join(parts)}{f' and {len(rows) - 5} more' * (len(rows) > 5)}."

    values = {i: [*map(kind_of, grid.rows[i])].count("value") for i in sorted(left_out)}
    numeric = [i for i, count in values.items() if count]
    above = [i for i in numeric if i < head.top]
    details = len(above) <= 3 and all(values[i] == 1 for i in above)  # such as "Station, 12"
    doubtful = numeric[len(above) :] if details else numeric
    if head.width == 1:  # with one column, a note and a spoilt measurement look alike
        doubtful = sorted({*doubtful, *(i for i in body.left_out if not grid.follows_gap(i))})
    if body.ends_in_sum:
        last = body.data[-1]
        warn(
            f"{Path(path).name}: Row {grid.numbers[last]} ({grid.quoted(last)}) is the sum of the "
            "rows above. It was kept: delete it if it is a total.",
            InputWarning,
        )
    if doubtful:
        warn(f"{Path(path).name}: {sentence(doubtful)}", InputWarning)
    notes = [sentence(sorted(left_out))] if left_out else []
    if head.start - head.top > 1:
        first, last = grid.numbers[head.top], grid.numbers[head.start - 1]
        notes.append(f"The column names and units come from rows {first} to {last}.")
    return notes
