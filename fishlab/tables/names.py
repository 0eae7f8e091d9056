"""Column names, matched whatever their letter case, spacing or unit; and a table that does so."""

import html
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from fishlab._errors import InputError

_UNIT = (
    r"mm|cm|m|km|μm|in|inch|inches|mg|g|gr|grams?|kg|t|kt|mt|tonnes?|tons?|lbs?|oz|y|yr|yrs|years"
    r"|months|weeks|days|hours|%|percent|thousands?|millions?|°c|(?:x ?1|['’]1?)000(?: ?t)?"
    r"|años|anos|ans|gramos|tahun|мм|см|г|кг|т|лет|годы|шт\.?|ซม\.?|มม\.?|กรัม|ปี|歳|尾"
)
_BRACKETED = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]")
_SUFFIXED = re.compile(rf"(.+?)(?:_in)?_({_UNIT})")


class MissingColumnError(InputError, KeyError):
    """Also a KeyError, because that is what pandas expects of a missing column."""

    __str__ = InputError.__str__


def is_unit(text: str) -> bool:
    """Whether a cell holds nothing but a unit, such as `cm` or `(fish per day)`."""
    text = unicodedata.normalize("NFKC", text).strip().lower()
    return bool(re.fullmatch(rf"{_UNIT}|[(\[].*[)\]]", text))


def tidy_names(headings: Sequence[str]) -> tuple[list[str], dict[str, str]]:
    """Plain names that all differ, and the unit that each had in brackets.

    >>> tidy_names(["Total Length (cm)", "Weight (g)", "Weight (kg)"])
    (['total_length', 'weight_g', 'weight_kg'], {'total_length': 'cm'})
    """
    parts = [_split_unit(heading) for heading in headings]
    stems = Counter(stem for stem, _ in parts)
    names = [_plain(f"{stem} {unit}") if stems[stem] > 1 else stem for stem, unit in parts]
    repeats, seen = Counter(names), Counter[str]()
    for i, name in enumerate(names):
        while repeats[name] > 1 and repeats[names[i]]:
            seen[name] += 1
            names[i] = f"{name}_copy{seen[name]}"
    units = {n: unit for n, (stem, unit) in zip(names, parts, strict=True) if unit and n == stem}
    return names, units


def matching(columns: Iterable[Any], wanted: str, units: Mapping[str, str]) -> list[Any]:
    """The columns that `wanted` can mean. Two different units never match."""
    columns = list(columns)
    if wanted in columns:
        return [wanted]
    stem, unit = _key(wanted)
    keys = {column: _key(str(column)) for column in columns}
    found = {c: own or _squashed(units.get(c, "")) for c, (s, own) in keys.items() if s == stem}
    same_unit = [column for column, own in found.items() if own == unit]
    same_letters = respellings(columns, wanted, units)
    return same_letters or same_unit or [c for c, own in found.items() if not (own and unit)]


def respellings(columns: Iterable[Any], wanted: str, units: Mapping[str, str]) -> list[Any]:
    """The columns that differ from `wanted` only in case, spacing, or the unit in their heading."""
    whole = _squashed(wanted)
    return [c for c in columns if whole in (_squashed(f"{c}{units.get(c, '')}"), _squashed(str(c)))]


def find_column(columns: Iterable[Any], wanted: str, units: Mapping[str, str]) -> Any:
    """The one column that `wanted` means, or an error that lists those there are."""
    columns = list(columns)
    found = matching(columns, wanted, units)
    if len(found) == 1:
        return found[0]
    if found:
        raise MissingColumnError(
            f"{wanted!r} could mean any of these columns: {listed(found, units)}."
        )
    raise MissingColumnError(
        f"There is no column {wanted!r}. The columns are: {listed(columns, units)}."
    )


def unit_of(column: str, units: Mapping[str, str]) -> str:
    """The unit in a column's heading, in brackets or as an ending such as `_kg`; else ""."""
    return units.get(column) or _key(column)[1]


def listed(columns: Sequence[Any], units: Mapping[str, str]) -> str:
    shown = [f"{c} ({units[c]})" if c in units else str(c) for c in columns[:40]]
    return ", ".join(shown + ["..."] * (len(columns) > 40))


def _split_unit(heading: str) -> tuple[str, str]:
    text = " ".join(unicodedata.normalize("NFKC", heading).split())
    bracketed = _BRACKETED.fullmatch(text)
    return (_plain(bracketed[1]), bracketed[2].strip()) if bracketed else (_plain(text), "")


def _plain(text: str) -> str:
    # Between digits, a point or a dash is part of a number, a class or a date.
    return re.sub(r"(?:[\s_:,]|(?<!\d)[-./]|[-./](?!\d))+", "_", text.lower()).strip("_") or text


def _squashed(text: str) -> str:
    return re.sub(r"[_()\[\]]", "", _plain(unicodedata.normalize("NFKC", text)))


def _key(name: str) -> tuple[str, str]:
    stem, unit = _split_unit(name)
    if not unit and (suffixed := _SUFFIXED.fullmatch(stem)):
        stem, unit = suffixed.groups()
    return _squashed(stem), _squashed(unit)


class Table(pd.DataFrame):
    """A DataFrame that forgives the spelling of a column's name, and shows how it was read.

    `attrs["units"]` holds the units from the headings, and `attrs["notes"]` what was left out
    or assumed.
    """

    @property
    def _constructor(self) -> type["Table"]:
        return Table

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, list) and key and all(isinstance(item, str) for item in key):
            key = [self._meant(item) for item in key]
        return super().__getitem__(self._meant(key) if isinstance(key, str) else key)

    def _meant(self, name: str) -> Any:
        units = self.attrs.get("units", {})
        found = name if name in self.columns else find_column(self.columns, name, units)
        # Assigning to another spelling adds a column, and would leave the old values in use.
        added = [c for c in self.columns if isinstance(c, str) and (c != c.lower() or " " in c)]
        for spelling in added if "notes" in self.attrs else []:
            twins = respellings(self.columns, spelling, units)
            if len(twins) > 1 and found in twins:
                raise InputError(
                    f"The table now has both {twins[0]!r} and {twins[1]!r}. Read the file again, "
                    f"and to change that column, call it {twins[0]!r}."
                )
        return found

    def __repr__(self) -> str:
        return "\n".join([super().__repr__(), *self.attrs.get("notes", [])])

    def _repr_html_(self) -> str | None:
        table = super()._repr_html_()
        notes = [f"<p><em>{html.escape(note)}</em></p>" for note in self.attrs.get("notes", [])]
        return table and "\n".join([table, *notes])
