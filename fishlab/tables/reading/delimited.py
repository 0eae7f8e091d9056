"""From text to rows: find the separator, and split by it."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice, pairwise

from fishlab._errors import InputError
from fishlab.tables.names import is_unit
from fishlab.tables.reading.cells import kind_of
from fishlab.tables.reading.grid import Grid, Row
from fishlab.tables.reading.header import find_header

_SEPARATORS = "\t;|,"  # a tie goes to the one that is least likely to stand inside a cell
_SAMPLE_LINES = 300
_WORD = re.compile(r'"[^"]*"|[^ \t]+(?: [(\[][^()\[\]]*[)\]])?')  # "Length (cm)" is one word


def split_text(text: str, separator: str | None) -> Grid:
    if text.lstrip().startswith(("<", "{", "%PDF")) and re.match(
        r'\s*(<[!?a-zA-Z]|\{\s*"|%)', text
    ):
        raise InputError("It is a web page or a document, not a table. Save it as .csv or .xlsx.")
    if declared := re.match(r'"?sep=(.)"?(?=\n)', text, re.IGNORECASE):
        text, separator = text[declared.end() :], separator or declared[1]
    if "```" in text:
        text = re.sub(r"(?m)^```.*$", "", text)
    if separator is None:
        separator = _find_separator("".join(islice(io.StringIO(text), _SAMPLE_LINES)))
    elif not (isinstance(separator, str) and len(separator) == 1 and separator not in '"\n\r'):
        raise InputError(f"separator must be one character, such as ';', not {separator!r}.")
    if separator == " ":
        return _split_at_spaces(text)
    return Grid.of(_records(text, separator), separator)


def _records(text: str, separator: str, whole: bool = True) -> Iterator[tuple[int, Row]]:
    """Rows numbered as a spreadsheet would number them. Unless `whole`, quotes may be left open."""
    if separator == " ":
        for number, line in enumerate(io.StringIO(text), start=1):
            yield number, [word.strip('"') for word in _WORD.findall(line.rstrip())]
        return
    if '"' in text:  # a space after the closing quote is untidy, not wrong
        text = re.sub(rf'" +(?=[{re.escape(separator)}\n]|$)', '"', text)
    reader = csv.reader(
        io.StringIO(text), delimiter=separator or "\0", skipinitialspace=True, strict=whole
    )
    number = 0
    try:
        for number, row in enumerate(reader, start=1):
            yield number, row
    except csv.Error:
        if whole:
            raise InputError(
                f'Row {number + 1} has a quotation mark (") that is not closed where its cell '
                "ends. Remove it, or double it."
            ) from None


def _find_separator(sample: str) -> str:
    """Of those that give a header over its data, the one that yields the most values."""
    grids = {mark: Grid.of(_records(sample, mark, whole=False)) for mark in f"{_SEPARATORS} "}
    scores = {mark: _values_found(grids[mark]) for mark in _SEPARATORS}
    best = max(scores, key=lambda mark: scores[mark])
    if scores[best] > 0:
        return best
    if _values_found(grids[" "]) > 0:
        return " "
    single = Grid.of(_records(sample, "", whole=False))
    if 2 * sum(kind_of(row[0]) == "value" for row in single.rows) >= len(single.rows):
        return ""
    if scores[best] == 0:
        return best
    # No header under any of them: split the rows anyway, for header=, names= or a clear error.
    splits = [m for m, g in grids.items() if 2 * sum(len(r) > 1 for r in g.rows) > len(g.rows)]
    return splits[0] if splits else ""


def _values_found(grid: Grid) -> int:
    """The number of values under a header of two or more columns; -1 if there is no such header."""
    header = find_header(grid)
    if header is None or len(header.headings) < 2:
        return -1
    if len(header.headings) == 2 and is_unit(header.headings[1]):  # "length, cm" is one column
        return -1
    body = grid.rows[header.start :]
    if body and 2 * sum(len(row) > 1 for row in body) < min(len(body), 6):
        return -1
    return sum(kind_of(cell) == "value" for row in body for cell in row[: len(header.headings)])


def _split_at_spaces(text: str) -> Grid:
    """Words are cells. Where rows differ in their number of words, the columns must line up."""
    grid = Grid.of(_records(re.sub(r"(?m)^[-= ]{4,}$", "", text), " "), " ")
    header = find_header(grid)
    if header is None:
        return grid
    body = [i for i in range(header.start, len(grid.rows)) if _has_values(grid.rows[i])]
    if all(len(grid.rows[i]) == len(header.headings) for i in body):
        return grid
    lines = text.expandtabs().split("\n")
    lines = [lines[number - 1] for number in grid.numbers]
    table = [header.start - 1, *(i for i in body if kind_of(grid.rows[i][0]) == "value")]
    table = table if len(table) > 1 else [header.start - 1, *body]
    ink = bytearray(b" " * max(len(lines[i]) for i in table))
    for i in table:
        for word in re.finditer(r"[^ ]+(?: [^ ]+)*" if i < header.start else r"[^ ]+", lines[i]):
            ink[word.start() : word.end()] = b"x" * len(word[0])
    # Ink with no heading above it, such as the second word of a name, joins the column before.
    starts = [
        m.start() for m in re.finditer(b"x+", ink) if lines[table[0]][slice(*m.span())].strip()
    ]
    spans = list(pairwise([0, *starts[1:], len(ink)]))
    crowded = any("  " in lines[i][a:b].strip() for i in table for a, b in spans)
    if len(spans) > 1 and not crowded:
        for i in table:
            grid.rows[i] = [lines[i][a:b].strip() for a, b in spans]
        for i in range(table[0]):
            grid.rows[i] = [lines[i].strip()]
    return grid


def _has_values(row: Row) -> bool:
    return any(kind_of(cell) == "value" for cell in row)
