"""Give each column its type. Numbers and dates are read one way for a whole column, or refused."""

import datetime
import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fishlab._errors import InputError
from fishlab._types import Mask
from fishlab.tables.reading.cells import (
    CLASS_LABEL,
    as_float,
    as_text,
    date_parts,
    is_blank,
    plain,
    trimmed,
    with_unit,
)

# In columns with such names, 12 and 12A are both labels.
_LABEL_NAME = re.compile(
    r"(?:^|_)(?:id|code|tag|label|name|station|site|sample|haul|tow|trip|cruise|area|rectangle|"
    r"stratum|division|zone|vessel|gear|month|period|stage|sex|group|notes?|comments?|remarks?|column)(?:_|$)"
)
_TRUE, _FALSE = "true|vrai|wahr|verdadero|verdadeiro", "false|faux|falsch|falso"
_BROKEN_NUMBER = re.compile(r"#[A-Z/0]+[!?]|#{3,}")  # #DIV/0!, or a column too narrow to show


class Column:
    """The cells of one column. Each different cell is read only once."""

    def __init__(
        self, name: str, cells: Sequence[Any], row_numbers: Sequence[int], is_first: bool
    ) -> None:
        self.name, self._row_numbers = name, row_numbers
        self._classes = is_first or bool(re.search(r"age|length|class|size|lower|upper", name))
        # To a dictionary, True and 1 are the same cell.
        cells = [str(cell).upper() if type(cell) is bool else cell for cell in cells]
        self._codes, distinct = pd.factorize(np.array(cells, dtype=object), use_na_sentinel=False)
        self._cells = [None if cell != cell else trimmed(cell) for cell in distinct]
        self._filled = np.array([not is_blank(cell) for cell in self._cells])
        self.unit = None if _LABEL_NAME.search(name) else self._take_unit()

    def _take_unit(self) -> str | None:
        """If every cell is a number with one and the same unit, keep the number."""
        found, units = {}, set()
        for i in np.flatnonzero(self._filled):
            found[i] = with_unit(plain(str(self._cells[i])))
            if not (match := found[i]):
                return None
            units.add(match[2])
        if len(units) != 1:
            return None
        for i, match in found.items():
            self._cells[i] = match and match[1]
        return units.pop()

    def day_numbers(self) -> pd.Series | None:
        """Dates, for a column "date" of numbers such as 20200403 or a spreadsheet's 43924."""
        if self.kind != "numbers" or not re.search(r"(?:^|_)date$", self.name):
            return None
        numbers = self._numbers["."]
        if ((numbers >= 10_000) & (numbers < 73_000))[self._filled].all():
            dates = pd.to_datetime(numbers, unit="D", origin="1899-12-30").round("s")
        else:
            dates = pd.to_datetime(
                [f"{n:.0f}" if n > 1e7 else "" for n in numbers], format="%Y%m%d", errors="coerce"
            )
        return None if dates[self._filled].hasnans else pd.Series(dates.as_unit("s")[self._codes])

    @cached_property
    def _numbers(self) -> dict[str, NDArray[np.float64]]:
        """Every cell read with a decimal point, and with a decimal comma; NaN where it fails."""
        return {m: np.array([as_float(c, m) for c in self._cells], dtype=float) for m in ".,"}

    @cached_property
    def _dates(self) -> dict[bool, NDArray[np.datetime64]]:
        """Every cell read with the day first, and with the month first."""
        parts = [date_parts(plain(c)) if isinstance(c, str) else None for c in self._cells]
        native = [c if isinstance(c, datetime.date) else None for c in self._cells]
        return {
            day_first: np.array(
                [p.read(day_first) if p else n for p, n in zip(parts, native, strict=True)],
                dtype="datetime64[s]",
            )
            for day_first in (True, False)
        }

    @cached_property
    def kind(self) -> str:
        """ "numbers" or "dates" if at least half of the cells are; else "truths" or "text"."""
        if self._all_match(f"(?i){_TRUE}|{_FALSE}"):
            return "truths"
        if self._all_match("[01]{3,}") and self._any_match("0.*"):
            return "text"  # capture histories
        numeric = np.isfinite(self._numbers["."]) | np.isfinite(self._numbers[","])
        others = [as_text(self._cells[i]) for i in np.flatnonzero(self._filled & ~numeric)]
        if _LABEL_NAME.search(self.name) and (others or self._has_codes()):
            return "text"
        undated = [text for text in map(plain, others) if not date_parts(text)]
        if (
            undated
            and all(map(CLASS_LABEL.fullmatch, undated))
            and (self._classes or not self._mostly(numeric))
        ):
            return "text"
        if self._all_match(r"\d\d[A-M]\d") or (self._classes and self._any_match(r"\+\d+")):
            return "text"  # 37E5 is an ICES rectangle, and +3 a plus group
        if self._mostly(numeric) or any(map(_BROKEN_NUMBER.fullmatch, others)):
            return "numbers"
        dated = ~np.isnat(self._dates[True]) | ~np.isnat(self._dates[False])
        return "dates" if self._mostly(dated) else "text"

    def decimal_marks(self) -> set[str]:
        """The decimal marks that some cell proves, as 12,5 does and 1,250 does not."""
        if self.kind != "numbers" or _LABEL_NAME.search(self.name):
            return set()
        return {mark for mark, only in self._only(self._numbers).items() if only.any()}

    def day_orders(self) -> set[bool]:
        if self.kind != "dates":
            return set()
        return {order for order, only in self._only(self._dates).items() if only.any()}

    def text(self) -> pd.Series:
        labels = [
            as_text(c) if f else np.nan for c, f in zip(self._cells, self._filled, strict=True)
        ]
        return pd.Series(np.array(labels, dtype=object)[self._codes]).infer_objects()

    def truths(self) -> pd.Series:
        return self.text().map(lambda cell: bool(re.fullmatch(f"(?i){_TRUE}", cell)), "ignore")

    def numbers(self, stated: str | None, implied: str | None, commas_separate: bool) -> pd.Series:
        """`stated` is the user's decimal mark, and `implied` that of the other columns."""
        if implied is None and commas_separate and not any("," in str(c) for c in self._cells):
            implied = "."

        def question(i: int) -> str:
            point, comma = (f"{self._numbers[mark][i]:g}" for mark in ".,")
            return f"could be {point} or {comma}. Say which with decimal='.' or decimal=','."

        values = self._settled(self._numbers, stated, implied, "a number", question)[self._codes]
        whole = np.all(values == np.round(values)) and np.all(np.abs(values) < 2**53)
        return pd.Series(values.astype(np.int64) if whole else values)

    def dates(self, stated: bool | None, implied: bool | None) -> pd.Series:
        def question(i: int) -> str:
            one, other = (f"{self._dates[order][i].item():%d %B}" for order in (True, False))
            return f"could be {one} or {other}. Say which with day_first=True or day_first=False."

        return pd.Series(
            self._settled(self._dates, stated, implied, "a date", question)[self._codes]
        )

    def _settled(
        self,
        readings: dict[Any, NDArray[Any]],
        stated: Any,
        implied: Any,
        noun: str,
        question: Callable[[int], str],
    ) -> NDArray[Any]:
        """The one of two readings that the user, the column or the rest of the file calls for."""
        first, second = readings.values()
        remedy = (
            "Correct it, or empty it if nothing was measured. "
            f"If the column holds labels, use text=[{self.name!r}]."
        )
        self._refuse(
            self._filled & ~(np.isfinite(first) | np.isfinite(second)), f"is not {noun}. {remedy}"
        )
        proof = {way: self._count(only) for way, only in self._only(readings).items()}
        own = max(proof, key=lambda way: proof[way]) if any(proof.values()) else implied
        way = own if stated is None else stated
        if way is None:
            doubtful = self._filled & (first != second)
            self._refuse(doubtful, question(int(doubtful.argmax())) if doubtful.any() else "")
            return first
        style = {".": "a decimal point", ",": "a decimal comma", True: "the day first"}
        source = "the other cells have" if stated is None else "you asked for"
        fault = f"is not {noun} with {style.get(way, 'the month first')}, which {source}."
        self._refuse(self._filled & ~np.isfinite(readings[way]), f"{fault} Write them all alike.")
        return readings[way]

    def _refuse(self, bad: Mask, fault: str) -> None:
        if bad.any():
            position = int(bad[self._codes].argmax())
            cell = as_text(self._cells[self._codes[position]])[:40]
            row = self._row_numbers[position]
            raise InputError(f"In row {row}, column {self.name!r}, {cell!r} {fault}")

    @staticmethod
    def _only(readings: dict[Any, NDArray[Any]]) -> dict[Any, Mask]:
        """For each way of reading, the cells that can be read in no other."""
        (one, first), (other, second) = ((way, np.isfinite(r)) for way, r in readings.items())
        return {one: first & ~second, other: second & ~first}

    def _count(self, chosen: Mask) -> int:
        return int(chosen[self._codes].sum())

    def _mostly(self, chosen: Mask) -> bool:
        return 2 * self._count(chosen) >= self._count(self._filled)

    def _has_codes(self) -> bool:
        """Leading zeros, or more digits than a number can keep."""
        return self._any_match(r"0\d[\d.]*|\d{16,}")

    def has_leading_zeros(self) -> bool:
        return self._any_match(r"0\d{2,}")

    def has_short_years(self) -> bool:
        return self._any_match(r"\d\d?\D+\w+\D\d\d(?: .*)?")

    def _any_match(self, pattern: str) -> bool:
        return any(
            map(re.compile(pattern).fullmatch, (c for c in self._cells if isinstance(c, str)))
        )

    def _all_match(self, pattern: str) -> bool:
        filled = (str(c) for c, f in zip(self._cells, self._filled, strict=True) if f)
        return bool(self._filled.any()) and all(map(re.compile(pattern).fullmatch, filled))
