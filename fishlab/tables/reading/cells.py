"""What a single cell holds: nothing, a number, a class such as `7-8`, a date or text."""

import datetime
import re
import unicodedata
from typing import Any, Literal, NamedTuple

from fishlab.tables.names import is_unit

_MONTHS = "january february march april may june july august september october november december"
_TIME = r"(?:[ t]+(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)?(?:z|[-+]\d\d:?\d\d)?)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)[日.]?{_TIME}")
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{{4}}|\d\d){_TIME}")
_DAY = r"(\d\d?)(?:st|nd|rd|th|\.)?"
_DAY_THEN_NAME = re.compile(rf"{_DAY}[-/ ]?([a-z]{{3,9}})[-/ .,]*(\d{{4}}|\d\d){_TIME}")
_NAME_THEN_DAY = re.compile(rf"([a-z]{{3,9}})[-/ .]+{_DAY}[-/ ,]+(\d{{4}}|\d\d){_TIME}")


class DateParts(NamedTuple):
    """A date as written. Unless `settled`, the day and the month may be the other way round."""

    year: int
    month: int
    day: int
    time: tuple[int, int, int]
    settled: bool

    def read(self, day_first: bool) -> datetime.datetime | None:
        swap = not (self.settled or day_first)
        month, day = (self.day, self.month) if swap else (self.month, self.day)
        try:
            return datetime.datetime(self.year, month, day, *self.time)
        except ValueError:
            return None


def date_parts(text: str) -> DateParts | None:
    text, settled = text.lower(), True
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = found.groups()[:3]
    elif found := _YEAR_LAST.fullmatch(text):
        day, mark, month, year = found.groups()[:4]
        settled = mark == "." and int(month) <= 12  # points go with the day first
    elif found := _DAY_THEN_NAME.fullmatch(text):
        day, month, year = found.groups()[:3]
    elif found := _NAME_THEN_DAY.fullmatch(text):
        month, day, year = found.groups()[:3]
    else:
        return None
    named = [i for i, name in enumerate(_MONTHS.split(), start=1) if name.startswith(month)]
    if not (named or month.isdigit()):
        return None
    hour, minute, second = (int(part or 0) for part in found.groups()[-4:-1])
    if half := found.groups()[-1]:
        hour = hour % 12 + 12 * (half == "pm")
    number = named[0] if named else int(month)
    return DateParts(_full_year(int(year)), number, int(day), (hour, minute, second), settled)


def _full_year(year: int) -> int:
    if year < 100:  # samples are not taken in the future
        now = datetime.date.today().year
        return now - (now - year) % 100
    return year - 543 if 2400 <= year < 2700 else year  # the Thai calendar


Kind = Literal["blank", "value", "text"]

_BLANKS = {"", "-", "--", "---", "ー", ".", "..", "...", "?", "na", "n/a", "n.a.", "#n/a", "nan"}
_BLANKS |= {"nd", "n.d.", "null", "<na>"}
_DASHES = str.maketrans({**dict.fromkeys("‐‑‒–—―−", "-"), "〜": "~", "’": "'", "٫": ","})
_INVISIBLE = re.compile(r"[\u200b\u200e\u200f\u202a-\u202e\ufeff]|\x1b\[[0-9;]*m")


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    lakhs = r"[1-9]\d?(?:,\d\d)+,\d{3}" if thousands == "," else "(?!)"
    digits = rf"(?:\d+|{grouped}|{lakhs})(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+]?(?:{digits})(?:[eE][-+]?\d{{1,3}})? ?%?")


_NUMBERS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_LIMIT = r"\d+(?:[.,]\d+)?"
_TO = r" ?(?:-<?|- <|~|to|a|à) ?|[,;] |[,;](?=[\d.]+[\])])"
CLASS_LABEL = re.compile(
    rf"(?:[\[(]?(?P<lower>{_LIMIT})(?:{_TO})(?P<upper>{_LIMIT})[\])]?"
    rf"|(?:<=?|≤) ?(?P<below>{_LIMIT})|(?:>=?|≥) ?(?P<above>{_LIMIT})"
    rf"|(?P<plus>{_LIMIT}) ?\+|\+ ?gp)(?: ?[mc]m)?"
)


def trimmed(cell: Any) -> Any:
    """Text without stray spaces or invisible marks; anything else as it is."""
    if not isinstance(cell, str):
        return cell
    if cell.isascii() and cell.isprintable():
        return cell.strip()
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).strip()


def plain(text: str) -> str:
    """Trimmed text with ordinary digits, spaces and dashes, ready to be read as a value."""
    if text.isascii():
        return text
    # A footnote mark such as ² must not turn into a digit.
    marked = "".join("*" if unicodedata.category(c) == "No" else c for c in text)
    return unicodedata.normalize("NFKC", marked).translate(_DASHES)


def is_blank(cell: Any) -> bool:
    if isinstance(cell, str):
        return len(cell) < 5 and plain(cell).lower() in _BLANKS
    return cell is None


def as_float(cell: Any, decimal: str) -> float | None:
    """The number in a trimmed cell, if it is one when written with this `decimal` mark."""
    if not isinstance(cell, str):
        return float(cell) if type(cell) in (int, float) else None
    if cell.isdecimal() and len(cell) < 60:
        return float(cell)
    text = plain(cell)
    if len(text) > 60 or not _NUMBERS[decimal].fullmatch(text):
        return None
    for mark in ("," if decimal == "." else ".", " ", "'"):
        text = text.replace(mark, "")
    text = text.replace(",", ".")
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def any_float(cell: Any) -> float | None:
    """The number under either decimal mark: good enough to tell numbers from words."""
    number = as_float(cell, ".")
    return as_float(cell, ",") if number is None else number


def with_unit(text: str) -> re.Match[str] | None:
    """The number and the unit in text such as `15 cm`."""
    found = re.fullmatch(r"(\d[\d., ]{0,20}?) ?([a-zμ]+)", text)
    return found if found and is_unit(found[2]) else None


def kind_of(cell: Any) -> Kind:
    cell = trimmed(cell)
    if is_blank(cell):
        return "blank"
    if isinstance(cell, datetime.date | datetime.time) or any_float(cell) is not None:
        return "value"
    text = plain(str(cell))
    return "value" if CLASS_LABEL.fullmatch(text) or with_unit(text) or date_parts(text) else "text"


def as_text(cell: Any) -> str:
    """A cell as a spreadsheet would show it."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return "" if cell is None else str(trimmed(cell))
