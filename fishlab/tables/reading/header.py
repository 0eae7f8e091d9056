"""Find the row of column names, beneath any title."""

import re
from dataclasses import dataclass
from itertools import pairwise, zip_longest

from fishlab.tables.names import is_unit
from fishlab.tables.reading.cells import Kind, any_float, as_text, kind_of, trimmed
from fishlab.tables.reading.grid import Grid, Row

_SEARCHED_ROWS = 60


@dataclass(frozen=True)
class Header:
    """The headings, the positions in the grid that they take up, and where the data begin."""

    headings: list[str]
    top: int
    start: int

    @property
    def width(self) -> int:
        return sum(map(bool, self.headings))


def find_header(grid: Grid) -> Header | None:
    """The first row of names that has data beneath it, unless a later one is plainly the table's.

    Lines such as "Station, 12" above a table look like data, so the search goes on for as long
    as the rows begin with a word.
    """
    kinds = [[kind_of(cell) for cell in row] for row in grid.rows[: _SEARCHED_ROWS + 2]]
    best: Header | None = None
    for i, row in enumerate(grid.rows[:_SEARCHED_ROWS]):
        if best and i < best.start:
            continue
        corner = best is None or _first(kinds[best.start]) == "text"
        if _could_be_names(row, kinds[i], _next_filled(kinds, i + 1), corner):
            header = header_at(grid, i)
            if _covers(header, kinds) and (best is None or _outranks(header, best, grid, kinds)):
                best = header
                continue
        if _first(kinds[i]) == "value" and (best or kinds[i].count("value") > 1):
            break
    if best is None and kinds and not any("value" in row for row in kinds):
        widths = [row.count("text") for row in kinds]  # a table of words only, or of no data
        return header_at(grid, widths.index(max(widths)))
    return best and _reconsidered(grid, best, kinds)


def header_at(grid: Grid, i: int, has_units: bool = False) -> Header:
    """Row `i` as the header, with units from the row below and missing names from the row above."""
    headings, top, start = [as_text(cell) for cell in grid.rows[i]], i, i + 1
    above = [as_text(cell) for cell in grid.rows[i - 1]] if i and not grid.follows_gap(i) else []
    details = any(name.endswith(":") for name in above)  # "Vessel:", "Nansen", ...
    if details or grid.separator == " " or sum(map(bool, headings)) < 2:  # so not merged cells
        above = []
    padded = headings + [""] * (len(above) - len(headings))
    repeats = len(set(filter(None, headings))) < sum(map(bool, headings))
    lends = any(name and not own for name, own in zip(above, padded, strict=False))
    if sum(map(bool, above)) > 1 and (lends or repeats):  # merged cells; one cell is a title
        headings, top, group = [], i - 1, ""
        for j, (name, own) in enumerate(zip_longest(above, padded, fillvalue="")):
            group = name or group
            spans = not name or (not any(above[j + 1 : j + 2]) and any(padded[j + 1 : j + 2]))
            headings.append(
                _joined(group, own) if own and (spans or padded.count(own) > 1) else own or name
            )
    if start < len(grid.rows) and (has_units or _is_units(grid.rows[start])):
        for j, cell in enumerate(grid.rows[start][: len(headings)]):
            if headings[j] and kind_of(cell) != "blank":
                headings[j] += f" ({as_text(cell).strip('()[]')})"
        start += 1
    return Header(headings, top, start)


def _joined(group: str, own: str) -> str:
    """`Length (cm)` above `Fork` is `Length Fork (cm)`."""
    stem, bracket, unit = group.partition("(")
    return f"{stem} {own} {bracket}{unit}" if bracket and "(" not in own else f"{group} {own}"


def _reconsidered(grid: Grid, header: Header, kinds: list[list[Kind]]) -> Header:
    """The last row of words above the values is not always the names.

    Beneath a full row of names it may be units, a section's label, or a fish that was not measured.
    """
    i = next(i for i in range(header.start - 1, -1, -1) if i == 0 or not _is_units(grid.rows[i]))
    if i == 0 or grid.follows_gap(i) or "value" in kinds[i] + kinds[i - 1]:
        return header
    words, above = ({j for j, kind in enumerate(kinds[n]) if kind == "text"} for n in (i, i - 1))
    below = kinds[header.start : header.start + 20]
    valued = {j for row in below for j, kind in enumerate(row) if kind == "value"}
    misaligned = grid.separator == " " and len(kinds[i]) != len(kinds[i - 1])
    if misaligned or not (valued | words) <= above:
        return header
    if len(above) == 1:  # "ca 12" beneath a word is a spoilt value, but "length" is a name
        spoilt = re.search(r"\d", re.sub(r"[(\[].*", "", "".join(header.headings)))
        return header_at(grid, i - 1) if spoilt else header
    labels = {(j, as_text(c)) for row in grid.rows[i + 1 : i + 60] for j, c in enumerate(row)}
    is_data = any((j, as_text(grid.rows[i][j])) in labels for j in words) or not words & valued
    if is_data or (len(words) == 1 and min(words) == min(above)):
        return _reconsidered(grid, header_at(grid, i - 1), kinds)
    filled = {j for row in below for j, kind in enumerate(row) if kind != "blank"}
    return header if words >= above & filled else header_at(grid, i - 1, has_units=True)


def _first(kinds: list[Kind]) -> Kind:
    return next((kind for kind in kinds if kind != "blank"), "blank")


def _is_units(row: Row) -> bool:
    words = [as_text(cell) for cell in row if kind_of(cell) != "blank"]
    # A lone M, G or T is more likely to be a sex or a gear.
    units = [word for word in words if is_unit(word) and not (len(word) == 1 and word.isupper())]
    return bool(units) and 3 * len(units) >= len(words) and "value" not in map(kind_of, row)


def _could_be_names(row: Row, kinds: list[Kind], below: list[Kind], corner: bool) -> bool:
    """Words; or a word or an empty `corner`, and then rising ages, years, classes or dates."""
    if "value" not in kinds:
        return "text" in kinds and not as_text(row[0]).startswith(("```", "# "))
    cells = [trimmed(cell) for cell, kind in zip(row, kinds, strict=True) if kind == "value"]
    numbers = [number for number in map(any_float, cells) if number is not None]
    steps = [b - a for a, b in pairwise(numbers)]
    if _first(kinds) == "value":
        return corner and as_text(row[0]) == "" and set(steps) == {1}
    if len(cells) == 1:  # "Year, 1-group, >2", but not "Station, 12"
        return kinds.count("text") > 1 and "text" not in below and len(below) >= len(kinds)
    return all(step > 0 for step in steps) or set(steps) == {-1}


def _covers(header: Header, kinds: list[list[Kind]]) -> bool:
    """Whether values follow, mostly in columns that have a name."""
    below = _next_filled(kinds, header.start)
    if "value" not in below and header.width < 2:
        return False
    if "value" not in below:  # the first animal may have a label and no measurements
        data = next((row for row in kinds[header.start : header.start + 3] if "value" in row), [])
        unmeasured = any(a != "text" and b == "value" for a, b in zip_longest(below, data))
        return unmeasured and 2 * below.count("text") <= header.width
    named = {j for j, heading in enumerate(header.headings) if heading}
    filled = {j for j, kind in enumerate(below) if kind != "blank"}
    return len(filled & named) >= min(2, len(filled)) and 2 * len(filled & named) >= len(filled)


def _outranks(later: Header, earlier: Header, grid: Grid, kinds: list[list[Kind]]) -> bool:
    """Whether `earlier` and its rows were only details about the table that `later` heads."""
    before, after = _next_filled(kinds, earlier.start), kinds[later.start : later.start + 3]
    if later.headings == earlier.headings:
        return False
    if later.width < earlier.width:  # only a short block of details, set apart, may be the wider
        apart = grid.follows_gap(later.top) and "value" not in kinds[later.start - 1]
        rows = sum("value" in row for row in kinds[later.start :])
        return apart and later.width > 1 and later.top - earlier.start <= min(3, rows)
    filled = max((len(row) - row.count("blank") for row in after), default=0)
    wider = min(later.width, filled) > earlier.width
    margin = before.index(_first(before))
    labels_end = before[margin] == "text" and any(
        row[margin : margin + 1] == ["value"] for row in after
    )
    if "value" in kinds[later.start - 1]:
        return wider and labels_end
    return wider or labels_end or (later.width == 2 and grid.follows_gap(later.top))


def _next_filled(kinds: list[list[Kind]], start: int) -> list[Kind]:
    return next((row for row in kinds[start:] if "text" in row or "value" in row), [])
