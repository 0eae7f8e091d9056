"""A file's cells before anything is known about them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from fishlab.tables.reading.cells import as_text
from fishlab.tables.reading.files import check_cells

Row = Sequence[Any]


@dataclass
class Grid:
    """The rows that are not empty, each with its number in the file."""

    rows: list[Row] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    separator: str | None = None  # None in a workbook; "" for a single column

    @classmethod
    def of(cls, numbered: Iterable[tuple[int, Row]], separator: str | None = None) -> "Grid":
        grid, filled = cls(separator=separator), 0
        for number, row in numbered:
            count = len(row) - row.count(None) - row.count("")
            for cell in row if count else ():
                if cell is not None and not (isinstance(cell, str) and not cell.strip()):
                    grid.rows.append(row if separator is not None else _unpadded(row))
                    grid.numbers.append(number)
                    check_cells(filled := filled + count)
                    break
        return grid

    def follows_gap(self, i: int) -> bool:
        return i > 0 and self.numbers[i] > self.numbers[i - 1] + 1

    def quoted(self, i: int) -> str:
        text = " ".join(" ".join(map(as_text, self.rows[i])).split())
        return repr(text if len(text) <= 50 else f"{text[:47]}...")


def _unpadded(row: Row) -> Row:
    """A sheet's row runs as far as anything was ever formatted."""
    end = len(row)
    while end > 64 and row[end - 64 : end].count(None) == 64:
        end -= 64
    return row[:end]
