"""`read_table`: a user's file as a clean table."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from fishlab._errors import InputError, InputWarning, warn
from fishlab._progress import working
from fishlab.tables.checks import FILE_ROW, as_count, one_of
from fishlab.tables.names import Table, find_column, tidy_names
from fishlab.tables.reading.body import Body, find_body
from fishlab.tables.reading.cells import as_text, kind_of
from fishlab.tables.reading.columns import Column
from fishlab.tables.reading.delimited import split_text
from fishlab.tables.reading.files import decode, read_bytes
from fishlab.tables.reading.grid import Grid
from fishlab.tables.reading.header import Header, find_header, header_at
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
) -> pd.DataFrame:
    """Read a CSV file, columns of text or an Excel workbook, as people really save them.

    Titles, notes and totals are left out, and listed beneath the table. Names become plain:
    `Total Length (cm)` is `total_length`, and either spelling finds it. Where the file could mean
    two things, an InputError names the argument that settles it:

    - `sheet`: the name of a workbook's sheet
    - `columns`: read only these; `text`: keep these as labels
    - `decimal`: "." or ","; `day_first`: whether 03/04/2020 is in April
    - `encoding`, `separator`: such as "cp874" and ";"
    - `header`: the row that holds the names, counting from 1; `names`: for a file without one

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = Path(folder, "fish.csv")
    ...     _ = file.write_text("Age;Length (cm)\\n1;15,4\\n2;28,03\\n")
    ...     read_table(file)["length"].tolist()
    [15.4, 28.03]
    """
    with naming_the_file(path):
        read = read_leniently(
            path, sheet, text, decimal, day_first, encoding, separator, header, names
        )
        wanted = list(read.table) if columns is None else _as_names(columns, "columns")
        found = [read.column(name).name for name in wanted]
    return read.table[found].reset_index(drop=True)


@dataclass(frozen=True)
class Reading:
    """A table, and the fault of each column that could not be read. Only its use is an error."""

    table: Table
    faults: dict[str, InputError]

    def column(self, name: str) -> pd.Series:
        column = self.table[name]
        if column.name in self.faults:
            raise self.faults[column.name]
        return column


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
) -> Reading:
    """As `read_table`, but indexed by the file's row numbers, and with faults kept for later."""
    if decimal is not None:
        one_of(decimal, (".", ","), "decimal")
    if day_first not in (None, True, False):
        raise InputError(f"day_first must be True or False, not {day_first!r}.")
    grid, notes = _read_grid(path, sheet, encoding, separator)
    head = _locate_header(grid, header, names)
    width = max(len(head.headings), *map(len, grid.rows[head.start - 1 :] or grid.rows))
    headings = head.headings + [""] * (width - len(head.headings))
    titles, units = tidy_names([name or f"column {j + 1}" for j, name in enumerate(headings)])
    labels = {titles.index(find_column(titles, name, units)) for name in _as_names(text, "text")}
    body = find_body(grid, head, labels)
    if not body.data:
        raise InputError(
            f"It has column names, {grid.quoted(head.start - 1)}, but no rows of data."
        )

    rows, numbers = [grid.rows[i] for i in body.data], [grid.numbers[i] for i in body.data]
    columns: dict[int, Column] = {}
    for j, title in enumerate(titles):
        cells = [row[j] if j < len(row) else None for row in rows]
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
    return Reading(table, faults)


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
) -> tuple[dict[str, pd.Series], dict[str, InputError]]:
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
            elif column.kind == "dates":
                values[column.name] = column.dates(day_first, order)
                if column.has_short_years():
                    years = values[column.name].dt.year
                    notes.append(
                        f"Two-digit years in {column.name!r} were read as {years.min():.0f} to "
                        f"{years.max():.0f}."
                    )
        except InputError as fault:
            faults[column.name] = fault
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
