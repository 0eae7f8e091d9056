"""Length frequencies, from measured fish or from a table of classes."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError, InputWarning, warn
from fishlab._types import FloatArray
from fishlab.tables import screening
from fishlab.tables.checks import GIVEN_ROW, as_column, one_of, refuse
from fishlab.tables.meaning import unit_in
from fishlab.tables.names import Table
from fishlab.tables.reading.reader import Reading, naming_the_file
from fishlab.tables.shapes import classes
from fishlab.tables.shapes.sources import (
    LENGTH,
    count_column,
    fish_counts,
    is_serial_number,
    open_source,
    optional_column,
    required_column,
    required_counts,
    say,
    screened_lengths,
    without_blanks,
)


@dataclass(frozen=True, repr=False, eq=False)
class LengthFrequency:
    """`counts` of fish in adjoining classes; `edges` has one more entry.

    `unit` is that of the lengths, if their heading gave it. `notes` say what was left out.
    """

    edges: FloatArray
    counts: FloatArray
    unit: str = ""
    notes: tuple[str, ...] = ()
    left_out: int = 0

    @property
    def midpoints(self) -> FloatArray:
        return (self.edges[:-1] + self.edges[1:]) / 2

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"lower": self.edges[:-1], "upper": self.edges[1:], "count": self.counts}
        )

    def __repr__(self) -> str:
        return "\n".join([repr(self.to_frame()), *self.notes])

    def _repr_html_(self) -> str | None:
        table = Table(self.to_frame())
        table.attrs["notes"] = self.notes
        return table._repr_html_()


def length_frequency(
    source: Any,
    *,
    width: float | None = None,
    marks: str | None = None,
    length: str | None = None,
    count: str | Sequence[str] | bool | None = None,
    pool: bool = False,
    **reading: Any,
) -> LengthFrequency:
    """Length classes and their counts, from a file, a table or one column of lengths.

    Single fish are sorted into classes of `width` (by default a round one). A frequency table
    needs a count beside limits (`lower`, `upper`), mid-points (`mid`) or labels such as `7-8`.
    If its column is just `length`, say what that is with `marks="lower"`, "mid" or "upper".
    `length` and `count` name the columns. A list of counts is added up, and so with `pool` are rows
    of the same class. Fish without a length are left out. Other arguments go to `read_table`.

    >>> length_frequency([7.2, 7.9, 8.0, 10.4], width=1).counts
    array([2., 1., 0., 1.])
    """
    if marks is not None:
        one_of(marks, classes.MARK_NAMES, "marks")
    if not isinstance(source, str | os.PathLike | pd.DataFrame):
        if marks is not None:
            raise InputError(
                "marks needs a table of lengths and counts. For a Series, use .reset_index()."
            )
        if np.ndim(source) != 1 or not len(source):
            as_column(source, "length")
        column = pd.Series(source, name=getattr(source, "name", None) or "length")
        if not isinstance(source, pd.Series):
            column.index = pd.RangeIndex(1, len(column) + 1, name=GIVEN_ROW)
        read = Reading(Table(column.rename(str(column.name)).to_frame()))
        read.table.attrs = {"units": {}, **getattr(source, "attrs", {})}
        return _from_fish(read, read.table.columns[0], width)
    with naming_the_file(source):
        read = open_source(source, reading)
        say(screening.pooled_species(read.table))
        if isinstance(count, list | tuple):
            parts = [_counts(read.column(name)) for name in count]
            read, count = Reading(read.table.assign(pooled_count=sum(parts))), "pooled_count"
        named = {
            kind: optional_column(read, None, names) for kind, names in classes.MARK_NAMES.items()
        }
        marked = {kind: name for kind, name in named.items() if name and length is None}
        only = read.table.columns[0] if read.table.shape[1] == 1 else None
        plain = optional_column(read, length or only, LENGTH)
        if not marked or (plain and classes.has_ranges(read.column(plain))):
            column, marked = read.column(required_column(read, plain, LENGTH, "length")), {}
            uncounted = count_column(read, count, "count") in (None, column.name) and marks is None
            if uncounted and not classes.has_labels(column):
                if count is None:
                    _refuse_hidden_counts(read, column)
                    fish_counts(read, None, [column.name])
                return _from_fish(read, column.name, width)
            if uncounted and not classes.has_ranges(column):
                bounds = pd.to_numeric(column, errors="coerce").isna() & column.notna()
                remedy = "Write the length itself, or empty the cell if it was not measured."
                refuse(bounds.to_numpy(), column, "length", "is only a limit ({value})", remedy)
        screening.refuse_two_length_units(read.table)
        if pool:
            keys = list(marked.values()) or [column.name]
            read = _pooled(read, keys, required_counts(read, count, "count"))
            column, count = read.column(keys[0]), "count"
        counts = _counts(required_counts(read, count, "count"))
        if "lower" in marked and "upper" in marked:
            column, upper = read.column(marked["lower"]), read.column(marked["upper"])
            lower = as_column(column, "lower", "not negative")
            limits = classes.adjoined(lower, _upper_limits(column, upper), column, width)
        elif marked:
            kind, name = marked.popitem()
            limits = classes.limits_of_marks(column := read.column(name), marks or kind, width)
        elif classes.has_ranges(column):
            limits = classes.adjoined(*classes.limits_of_labels(column), column, width)
        else:
            limits = classes.limits_of_marks(column, marks, width)
        return LengthFrequency(*_filled(*limits, counts), unit_in(column))


def _from_fish(read: Reading, name: str, width: float | None) -> LengthFrequency:
    kept, notes = without_blanks(read, [name])
    edges, members = classes.classify(screened_lengths(kept, kept.column(name)), width)
    counts, blank = np.bincount(members).astype(float), len(read.table) - len(kept.table)
    return LengthFrequency(edges, counts, unit_in(kept.column(name)), tuple(notes), blank)


def _pooled(read: Reading, keys: list[str], counts: pd.Series) -> Reading:
    table = read.table[keys].assign(count=_counts(counts))
    pooled = table.groupby(keys, sort=False, dropna=False, as_index=False).sum()
    return open_source(pooled.__finalize__(read.table), {})


def _refuse_hidden_counts(read: Reading, lengths: pd.Series) -> None:
    """Evenly spaced lengths, each given once, are classes, whatever their counts are called."""
    others = [name for name in read.table.select_dtypes("number") if name != lengths.name]
    others = [name for name in others if not is_serial_number(read.table, name)]
    if others and lengths.dtype.kind in "if" and len(lengths) > 2 and lengths.is_unique:
        steps = np.diff(np.sort(lengths))
        if np.mean(np.isclose(steps, steps.min())) > 0.6:
            raise InputError(
                f"These look like length classes, but no column of counts was recognised. Name it, "
                f"for example count={others[0]!r}. If they are single fish, give count=False."
            )


def _counts(column: pd.Series) -> FloatArray:
    if column.isna().all():
        raise InputError(f"The column {column.name!r} is empty.")
    if blanks := int(column.isna().sum()):
        warn(f"Blank counts were taken as zero, in {blanks} of the length classes.", InputWarning)
    return as_column(column.fillna(0), "count", "not negative")


def _upper_limits(lower: pd.Series, upper: pd.Series) -> FloatArray:
    is_open = (upper.isna() & (lower == lower.max())).to_numpy()
    return np.where(is_open, np.inf, as_column(upper.mask(is_open, 0), "upper"))


def _filled(
    lower: FloatArray, upper: FloatArray, counts: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The classes in order, with empty ones wherever some are absent."""
    edges, widths = np.unique(np.r_[lower, upper].round(9)), upper - lower
    places = (edges - edges[0]) / widths[0]
    if np.allclose(widths, widths[0]) and np.allclose(places, places.round()):
        classes.check_class_count(places[-1])
        edges = (edges[0] + widths[0] * np.arange(round(places[-1]) + 1)).round(9)
    filled = np.zeros(len(edges) - 1)
    filled[np.searchsorted(edges, lower + 1e-7) - 1] = counts
    return edges, filled
