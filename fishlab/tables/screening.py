"""What a table may hide: codes for "unknown", two units, several species, uncounted counts.

Each function gives the warnings to raise. None changes a number.
"""

import re
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError
from fishlab._types import FloatArray
from fishlab.tables.checks import label_key
from fishlab.tables.names import matching

_CODES = frozenset((99, 99.9, 99.99, 999, 999.9, 9999, 99999, -9, -99, -999, -9999))
_SPECIES = re.compile(
    r"(?:^|[ _])(?:species|spp?|spec_?code|taxon|(?:scientific|common|latin)[ _]?name|especie|"
    r"espécie|esp[eè]ce|spesies|魚種|(?:valid_?)?aphia(?:id)?)(?:[ _]|$)"
)
_LENGTH_UNITS = ("lngtcode", "length unit", "length units", "length code", "unit", "units")


def codes(values: FloatArray, column: Any, name: str, measured: bool) -> Iterator[str]:
    """A 99 or a -9 that stands apart. Counts vary more than what is `measured`."""
    heading = getattr(column, "name", None) or name
    for code in _CODES.intersection([values.min(), values.max(), 99.0] if len(values) > 4 else []):
        rest = values[values != code]
        if not 0 < (count := len(values) - len(rest)) < len(values):
            continue
        if code < 0:
            apart = rest.min() >= 0
        else:
            near = np.unique(rest[np.abs(rest / code - 1) < 0.1], return_counts=True)[1]
            heaped = measured and count >= 4 and count > 4 * near.max(initial=0) and name != "age"
            apart = code > (1.5 if measured else 4) * rest.max() or (heaped and len(rest) > 20)
        if not apart:
            continue
        message = (
            f"{name} is {code:g} in {count} row{'s' * (count > 1)}, and otherwise runs from "
            f"{rest.min():g} to {rest.max():g}. If that is a code for 'not known', empty those "
            f"cells, or read the file with missing={{{heading!r}: {code:g}}}."
        )
        if name == "age" and code > 2 * rest.max():
            raise InputError(message)
        yield message


def odd_lengths(lengths: FloatArray) -> Iterator[str]:
    """Of single fish: millimetres among centimetres, and lengths that no such fish has."""
    ordered = np.sort(lengths[lengths > 0])
    if zeros := np.count_nonzero(lengths == 0):
        yield f"The length is zero for {zeros} fish. If that means not measured, empty the cell."
    if len(ordered) < 4:
        return
    gaps = ordered[1:] / ordered[:-1]
    top = len(gaps) - len(gaps) // 50 - 1
    small, large = np.split(ordered, [gaps.argmax() + 1])
    tenfold = gaps.max() > 1.8 and 7 < np.median(large) / np.median(small) < 14
    low, high = np.quantile(ordered, [0.05, 0.95])
    if (tenfold and min(len(small), len(large)) > 1) or (len(ordered) >= 30 and high > 25 * low):
        yield (
            f"The lengths run from {ordered[0]:g} to {ordered[-1]:g}, as if some were in mm and "
            "others in cm. If so, write them all in one unit."
        )
    elif len(ordered) >= 20 and (gaps[top:] > 1.6).any():
        strays = ordered[top + 1 + int(np.argmax(gaps[top:] > 1.6)) :]
        yield (
            f"No length is above {ordered[-len(strays) - 1]:g} but for "
            f"{', '.join(f'{x:g}' for x in strays[-5:])}. Is that a typing mistake?"
        )


def pooled_species(table: pd.DataFrame, kept_apart: Collection[Any] = ()) -> Iterator[str]:
    for name in table.columns:
        if _SPECIES.search(str(name).lower()) and name not in kept_apart:
            kinds = list({label_key(x): x for x in table[name].dropna().unique().tolist()}.values())
            if len(kinds) > 1 and not re.search("(?i)[ _](?:no|number|count|id)$|weight", name):
                yield (
                    f"The column {name!r} holds several species, which were pooled: "
                    f"{', '.join(map(str, kinds[:5]))}. To use one, read the table with "
                    f"where={{{name!r}: {kinds[0]!r}}}."
                )
                return


def refuse_two_length_units(table: pd.DataFrame) -> None:
    for name in (c for usual in _LENGTH_UNITS for c in matching(table.columns, usual, {})):
        labels = table[name].astype(str).str.strip().str.lower().fillna("nan")
        if name.lower() == "lngtcode":  # in ICES surveys, 1, 2 and 5 are cm; 0 and "." are mm
            labels = labels.str.fullmatch(r"[125](\.0)?").map({True: "cm", False: "mm"})
        if {"cm", "mm"} <= set(labels):
            raise InputError(
                f"The column {name!r} says that some lengths are in mm and others in cm. "
                "Write them all in one unit, and then delete that column."
            )
