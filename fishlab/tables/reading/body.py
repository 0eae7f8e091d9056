"""Which rows beneath the header are data, and which are totals or notes."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from fishlab._errors import InputError
from fishlab.tables.reading.cells import any_float, as_text, is_blank, kind_of, trimmed
from fishlab.tables.reading.grid import Grid, Row
from fishlab.tables.reading.header import Header

_SUM = (
    r"(?:grand |sub[- ]?)?totals?|totale?s?|totaux|totaal|totalt|sum|summ[ea]|s[ou]ma|somme|gesamt"
    r"|gesamtergebnis|итог|المجموع|σύνολο|jumla|yhteensä|samtals|i alt|ukupno|celkem|कुल|মোট"
    r"|razem|toplam|jumlah|tổng(?: cộng)?|итого|всего"
    r"|[合総总小]?[計计]|합계|(?:ผล)?รวม(?:ทั้งหมด)?|σ|∑"
)
TOTAL = re.compile(rf"(?:\S+ )?(?:{_SUM})(?:[ :(_](?!length).{{0,30}})?\.?", re.IGNORECASE)
_PLAIN_TOTAL = re.compile(r"(?:grand |sub-? ?)?totals?:?", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(?:all(?: \w+)?|overall|mean|average|avg|median|sd|s\.d|std|stdev|se|min|max|minimum|maximum"
    r"|n|count|平均|moyenne|promedio|média|mittelwert|rata-rata|среднее|เฉลี่ย)[.:]?",
    re.IGNORECASE,
)
_NOTE = re.compile(r"[#*†] |\*\w|(?:sources?|notes?|remarks?)\b|[^:]{2,30}:(?: |$)", re.IGNORECASE)


@dataclass
class Body:
    """Positions in the grid: of the data, and of each row left out, with what it is."""

    data: list[int]
    left_out: dict[int, str] = field(default_factory=dict)
    ends_in_sum: bool = False  # the last row was kept, but may be a total in a word we do not know


def find_body(grid: Grid, header: Header, text_columns: Collection[int]) -> Body:
    """`text_columns` hold labels that the user vouches for, even if they read "total"."""
    body = Body(list(range(header.start, len(grid.rows))))
    valued = _value_columns(grid, header)
    while body.data and (what := _trailing(grid, body.data, valued, text_columns)):
        body.left_out[body.data.pop()] = what
    for i in body.data:
        if isinstance(first := grid.rows[i][0], str) and first.startswith("# "):
            body.left_out[i] = "a note"
        elif header.width > 1 and all(is_blank(trimmed(cell)) for cell in grid.rows[i]):
            body.left_out[i] = "only blanks"
    for column in range(len(header.headings)):
        if column not in text_columns:
            body.left_out |= dict.fromkeys(_totals(grid, body.data, column, valued), "a total")
    body.data = [i for i in body.data if i not in body.left_out]
    _check_widths(grid, header, body.data)
    *above, last = body.data or [0]
    label = grid.rows[last][0]
    if len(above) > 1 and kind_of(label) == "text" and all(grid.rows[i][0] != label for i in above):
        body.ends_in_sum = bool(valued) and all(_is_sum(grid, last, above, j) for j in valued)
    return body


def _cell(row: Row, column: int) -> object:
    return trimmed(row[column]) if column < len(row) else None


def _value_columns(grid: Grid, header: Header) -> list[int]:
    sample = grid.rows[header.start : header.start + 100]
    sample = [row for row in sample if "value" in map(kind_of, row)]
    kinds = [Counter(kind_of(_cell(row, j)) for row in sample) for j in range(len(header.headings))]
    return [j for j, seen in enumerate(kinds) if seen["value"] and seen["value"] >= seen["text"]]


def _trailing(
    grid: Grid, data: list[int], valued: list[int], text_columns: Collection[int]
) -> str | None:
    """What the last row is, if it is not data."""
    row = grid.rows[data[-1]]
    kinds = {j: kind for j, kind in enumerate(map(kind_of, row)) if kind != "blank"}
    if not kinds or not valued:
        return None
    first = min(kinds)
    label, misplaced = as_text(row[first]), first in valued
    if kinds[first] == "value":
        return "a total" if _is_bare_total(grid, data, valued) else None
    if first not in text_columns and len(data) > 1:
        # Among labels, N or SE may be an area, Soma a port, and a repeated label is a category.
        usual = len(label) > 2 and (_PLAIN_TOTAL.fullmatch(label) or _SUMMARY.fullmatch(label))
        earlier = (as_text(_cell(grid.rows[i], first)) for i in islice(reversed(data), 1, None))
        if (misplaced and (TOTAL.fullmatch(label) or _SUMMARY.fullmatch(label))) or (
            usual and label not in earlier
        ):
            return "a total"
        # In any language, a word at the foot of the ages or years begins a summary.
        if misplaced and "value" in kinds.values() and re.match(r"[^\W\d]{4}|[^\x00-\x7f]", label):
            return None if re.match(r"(?i)about|approx|circa|plus", label) else "a summary"
    marked = bool(_NOTE.match(label))
    if "value" in kinds.values():
        wordy = grid.separator == " " and sum(kinds.get(j) == "text" for j in valued) > 1
        return "a note" if wordy or (marked and (misplaced or grid.follows_gap(data[-1]))) else None
    # A short word where a number belongs is a bad cell, not a note.
    sentence = len(re.findall(r"[^\W\d]", "".join(map(as_text, row)))) >= 8 or not label.isascii()
    in_table = not misplaced and len(label.split()) < 4
    return "a note" if marked or _in_last_block(grid, data) or (sentence and not in_table) else None


def _in_last_block(grid: Grid, data: list[int]) -> bool:
    """Whether only words stand between the last row and an empty row above it."""
    for i in reversed(data[-20:]):
        if "value" in map(kind_of, grid.rows[i]):
            return False
        if grid.follows_gap(i):
            return True
    return False


def _is_bare_total(grid: Grid, data: list[int], valued: list[int]) -> bool:
    """A last row with no label, that holds a sum or a mean of the rows above."""
    row, above = grid.rows[data[-1]], data[:-1]
    filled = [j for j in valued if kind_of(_cell(row, j)) == "value"]
    if len(above) < 2 or not filled:
        return False
    starts_later = any(kind_of(cell) != "blank" for cell in grid.rows[above[-1]][: filled[0]])
    unlabelled = starts_later and all(kind_of(cell) == "blank" for cell in row[: filled[0]])
    if unlabelled:
        return any(_is_sum(grid, data[-1], above, j) or _is_mean(grid, data, j) for j in filled)
    alone = len(valued) == 1 and len(row) == 1 and len(above) >= 5
    return alone and _is_sum(grid, data[-1], above, filled[0])


def _is_mean(grid: Grid, data: list[int], column: int) -> bool:
    *parts, last = (any_float(_cell(grid.rows[i], column)) for i in data)
    known = [part for part in parts if part is not None]
    return (
        len(set(known)) > 1
        and last not in known
        and bool(np.isclose(last or 0, np.mean(known), rtol=2e-3))
    )


def _is_sum(grid: Grid, total: int, parts: list[int], column: int) -> bool:
    left = whole = any_float(_cell(grid.rows[total], column)) or 0
    for i in parts:
        left -= any_float(_cell(grid.rows[i], column)) or 0
        if left < -whole:  # usually at once, which spares a long table
            return False
    return whole > 0 and bool(np.isclose(whole - left, whole, rtol=1e-3))


def _totals(grid: Grid, data: list[int], column: int, valued: list[int]) -> list[int]:
    """The rows among the data whose label in this column makes them totals or subtotals."""
    cells = [row[column] if column < len(row) else None for row in map(grid.rows.__getitem__, data)]
    labels = {c for c in set(cells) if isinstance(c, str) and TOTAL.fullmatch(trimmed(c))}
    found = [n for n, cell in enumerate(cells) if cell in labels] if labels else []
    if column not in valued and 2 * len(found) > len(data):
        return []  # a category, such as the kind of length
    totals = []
    for previous, n in zip([-1, *found], found, strict=False):
        if column in valued or any(
            _is_sum(grid, data[n], data[previous + 1 : n], j) for j in valued
        ):
            totals.append(data[n])
        elif _PLAIN_TOTAL.fullmatch(trimmed(cells[n])):
            raise InputError(
                f"Row {grid.numbers[data[n]]}, column {column + 1}, says {cells[n]!r}, but the row "
                "is not the sum of those above. Delete it if it is a total. If it is data, "
                "name that column in text=[...]."
            )
    return totals


def _check_widths(grid: Grid, header: Header, data: list[int]) -> None:
    """A comma or a space inside a cell pushes the rest of its row into the wrong columns."""
    width = len(header.headings)
    if grid.separator not in (",", " ") or not data:
        return
    usual = Counter(len(grid.rows[i]) for i in data).most_common(1)[0][0]
    for i in data:
        row = grid.rows[i]
        if grid.separator == " " and len(row) != width:
            cause = "Put NA in empty cells, and quotation marks round a name that has spaces."
        elif len(row) > width and (len(row) > usual or any(map(str.strip, row[width:]))):
            cause = "Look for a comma inside a number or a name, or a column with no name."
        else:
            continue
        if all(kind_of(cell) == "text" for cell in row) and i > data[0]:
            cause = "It seems to begin another table. Save each table in a file of its own."
        raise InputError(
            f"Row {grid.numbers[i]} has {len(row)} cells, but the header has {width}. {cause}"
        )
