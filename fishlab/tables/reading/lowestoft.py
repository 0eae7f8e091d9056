"""The Lowestoft (ICES VPA) text format."""

import os
import re
from itertools import accumulate
from pathlib import Path

import numpy as np
import pandas as pd

from fishlab._errors import InputError, InputWarning, warn
from fishlab.tables.reading.cells import as_float, is_blank, plain, trimmed
from fishlab.tables.reading.files import check_cells, decode, read_bytes
from fishlab.tables.reading.reader import naming_the_file

Line = tuple[int, list[str]]


def read_lowestoft(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Read one file of a Lowestoft set, such as catch numbers, as a table of years by ages.

    Format code 1 gives every cell. Code 2 (one row of ages), 3 (one value) and 5 (one value a
    year) are repeated to fill the table, so for code 5 take one column, and not the row sums.
    The format does not say whether the last age is a plus group. Checked against SAM.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = Path(folder, "nm.dat")
    ...     _ = file.write_text("Natural mortality\\n1 5\\n2001 2003\\n1 2\\n2\\n0.5 0.2\\n")
    ...     read_lowestoft(file).loc[2003].tolist()
    [0.5, 0.2]
    """
    with naming_the_file(path):
        text = decode(read_bytes(path), None)[0]
        check_cells(text.count("\n") + text.count(","))
        title, *rest = text.split("\n")
        rest = [re.sub(r"#(?!N/A).*", "", line) for line in rest]
        lines = [(n, _words(line)) for n, line in enumerate(rest, start=2) if line.strip()]
        if len(lines) > 1 and re.fullmatch(r"1\d\d", " ".join(lines[0][1])):
            raise InputError("It is a tuning file, of surveys or fleets. That kind is not read.")
        if len(lines) < 5:
            raise InputError(
                "It is too short: a Lowestoft file has a title, four lines, and values."
            )
        years, ages = _span(lines[1], "year"), _span(lines[2], "age")
        check_cells(len(years) * len(ages))
        (code,) = _integers(lines[3], 1, "the format code")
        shapes = {1: (len(years), len(ages)), 2: (1, len(ages)), 3: (1, 1), 5: (len(years), 1)}
        if code not in shapes:
            raise InputError(
                f"Line {lines[3][0]} gives the format code {code}; it must be 1, 2, 3 or 5."
            )
        labelled = [words[0] for _, words in lines[4:]] == list(map(str, years))
        if labelled and all(len(words) > shapes[code][1] for _, words in lines[4:]):
            lines[4:] = [
                (number, words[1:]) for number, words in lines[4:]
            ]  # each begins with its year
        values, doubts = _values(lines[4:], *shapes[code])
        if (
            len(lines[4][1]) > shapes[code][1]
            and doubts
            and re.search(r"\d,\d", rest[lines[4][0] - 2])
        ):
            raise InputError(f"Line {lines[4][0]} seems to have a decimal comma. Use points.")
    for doubt in doubts:
        warn(f"{Path(path).name}: {doubt}", InputWarning)
    table = pd.DataFrame(
        np.broadcast_to(values, shapes[1]).copy(),
        pd.Index(list(years), name="year"),
        pd.Index(list(ages), name="age"),
    )
    table.attrs = {"title": trimmed(title), "format_code": code}
    return table


def _words(line: str) -> list[str]:
    """Commas separate values, unless spaces do so and the commas stand between digits."""
    line = plain(trimmed(line))
    spaced = re.search(r"[^,\s]\s+[^,\s]", line)
    return re.split(r"\s*,\s+|\s+" if spaced else r"\s*,\s*", line.rstrip(", "))


def _integers(line: Line, count: int, what: str) -> list[int]:
    number, words = line
    found = re.findall(r"[^,\s]+", " ".join(words))[:count]  # a comment may follow
    if len(found) < count or not all(re.fullmatch(r"\d{1,9}", word) for word in found):
        raise InputError(
            f"Line {number} should give {what}, but it reads {' '.join(words)[:40]!r}."
        )
    return [int(word) for word in found]


def _span(line: Line, noun: str) -> range:
    first, last = _integers(line, 2, f"the first and last {noun}")
    if last < first:
        raise InputError(f"Line {line[0]} gives a last {noun}, {last}, before the first, {first}.")
    return range(first, last + 1)


def _values(lines: list[Line], rows: int, columns: int) -> tuple[np.ndarray, list[str]]:
    """The block of values, and what is doubtful about it."""
    doubts, widths = [], {len(words) for _, words in lines}
    ends = list(accumulate(len(words) for _, words in lines))
    rows_end_lines = columns == 1 or set(range(columns, rows * columns, columns)) <= set(ends)
    wrapped = len(lines) != rows and ends[-1] == rows * columns and rows_end_lines
    if not wrapped:
        if len(lines) != rows:
            raise InputError(
                f"Its first lines promise {rows} rows of values, but there are {len(lines)}. "
                "Check the years and the format code, and that no note follows the values."
            )
        for number, words in lines:
            if len(words) < columns or (len(words) > columns and len(widths) > 1):
                raise InputError(
                    f"Line {number} has {len(words)} values, and should have {columns}."
                )
        if widths != {columns}:
            doubts.append(
                f"Each line has {widths.pop()} values. Only the first {columns} were read."
            )
        lines = [(number, words[:columns]) for number, words in lines]
    values = np.array([_number(line, i) for line in lines for i in range(len(line[1]))])
    if (values < 0).any():
        doubts.append("Some values are negative. If they mean 'missing', replace them with NaN.")
    return values.reshape(rows, columns), doubts


def _number(line: Line, i: int) -> float:
    word = line[1][i]
    if is_blank(word):
        return np.nan
    number = None if "," in word else as_float(word, ".")
    if number is None:
        raise InputError(
            f"In line {line[0]}, value {i + 1}, {word[:40]!r} is not a number with a decimal point."
        )
    return number
