"""A table of catches, and other inputs matched to its years and ages."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fishlab._errors import InputError, InputWarning, warn
from fishlab._types import FloatArray, Mask
from fishlab.tables.checks import as_array
from fishlab.tables.meaning import marked, refuse_other_steps
from fishlab.tables.names import matching
from fishlab.tables.shapes.ages import catch_at_age, read_ages

_NO_FISH_IS_SO_OLD = 500


@dataclass(frozen=True)
class Layout:
    """The rows and columns of a catch table. One cohort lies on the diagonal of a square one."""

    years: pd.Index
    ages: pd.Index
    one_cohort: bool
    marked_plus: bool

    @property
    def cells(self) -> Mask:
        """The cells that hold data."""
        shape = len(self.years), len(self.ages)
        return np.eye(*shape, dtype=bool) if self.one_cohort else np.ones(shape, dtype=bool)

    def labelled(self, values: FloatArray, name: str, plus_group: bool) -> pd.Series | pd.DataFrame:
        if self.one_cohort:
            return pd.Series(np.diag(values), self.ages, name=name)
        return marked(pd.DataFrame(values, self.years, self.ages), plus_group)

    def places(self, mask: Mask, most: int = 3) -> str:
        """The first few of these cells, in words."""
        noun = self.ages.name
        found = [
            f"{noun} {self.ages[a]}" + ("" if self.one_cohort else f" in year {self.years[y]}")
            for y, a in np.argwhere(mask & self.cells)
        ]
        return ", ".join(found[:most]) + (f" and {len(found) - most} more" * (len(found) > most))

    def refuse(self, mask: Mask, fault: str, remedy: str) -> None:
        if places := self.places(mask):
            raise InputError(f"{fault} at {places}. {remedy}")


def read_catch(catch: Any) -> tuple[FloatArray, Layout]:
    """Catches as years by ages. Without labels, years and ages count from 0."""
    if isinstance(catch, str | os.PathLike):
        catch = catch_at_age(catch)
    catch, plus_group = _with_whole_labels(catch, "catch")
    refuse_other_steps(catch, "catch")
    if isinstance(catch, pd.DataFrame) and not _only_counts(catch.index):
        catch = without_blank_ends(catch)
    values = cells_with_blanks(catch, "catch")
    if values.ndim not in (1, 2):
        raise InputError("catch must be one cohort, by age, or a table of years by ages.")
    if values.ndim == 2 and values.shape[1] == 1 and not isinstance(catch, pd.DataFrame):
        values = values[:, 0]
    if values.ndim == 2 and look_like_years(values[:, 0]):
        raise InputError(
            "The first column of catch seems to hold the years. Leave it out, or head it 'year'."
        )
    if isinstance(catch, pd.Series | pd.DataFrame):
        years, ages = catch.index, catch.axes[-1]
    else:
        years, ages = pd.RangeIndex(len(values)), pd.RangeIndex(values.shape[-1])
    noun = "year" if are_years(ages) else "age"  # a cohort may be labelled either way
    layout = Layout(years.rename("year"), ages.rename(noun), values.ndim == 1, bool(plus_group))
    for labels in (layout.ages, layout.years):
        if len(gaps := np.flatnonzero(np.diff(labels) != 1)):
            raise InputError(
                f"catch goes from {labels.name} {labels[gaps[0]]} to {labels[gaps[0] + 1]}. "
                f"A cohort can be followed only if every {labels.name} is there."
            )
    table = np.diag(values) if layout.one_cohort else values
    layout.refuse(
        np.isnan(table),
        "catch is missing",
        "A VPA cannot step over a gap. Write 0 only if none were caught. If they were not counted, "
        "fill in an estimate, or use fit_separable, which passes over blanks.",
    )
    if not table.any():
        raise InputError("catch is zero everywhere, so it says nothing about the number of fish.")
    return table, layout


def without_blank_ends(table: pd.DataFrame) -> pd.DataFrame:
    """Years before the first catch, or after the last, tell nothing."""
    known = table.notna().any(axis=1).to_numpy()
    inside = np.logical_or.accumulate(known) & np.logical_or.accumulate(known[::-1])[::-1]
    if inside.all() or not inside.any():
        return table
    warn(
        f"These years are blank, and were left out: {table.index[~inside].tolist()}.", InputWarning
    )
    return table[inside]


def looks_pooled(catches: FloatArray) -> bool:
    """Whether the last age has more than the one before it, in catches that fall until then."""
    totals = np.nansum(catches, axis=0)
    return len(totals) > 3 and bool(totals[-3] > totals[-2] < 0.9 * totals[-1])


def spread(values: Any, name: str, layout: Layout) -> tuple[FloatArray, bool]:
    """A value for each cell, NaN where blank; and whether the values were given by year.

    Labels are matched, and may cover more than the catch does. A bare list goes by age.
    """
    if isinstance(values, str | os.PathLike) and Path(values).is_file():
        raise InputError(
            f"{name} is the name of a file. Read it first, with read_lowestoft or catch_at_age."
        )
    values, _ = _with_whole_labels(values, name)
    shape, by_year = layout.cells.shape, False
    if isinstance(values, pd.DataFrame) and not layout.one_cohort:
        rows = _positions(values.index, layout.years, name)
        values = values.iloc[rows, _positions(values.columns, layout.ages, name)]
    elif isinstance(values, pd.Series):
        by_year = not layout.one_cohort and are_years(values.index)
        values = values.iloc[
            _positions(values.index, layout.years if by_year else layout.ages, name)
        ]
    array = cells_with_blanks(values, name)
    if by_year:
        return np.broadcast_to(array[:, None], shape).copy(), True
    if array.shape in ((), (1,), shape[1:]) or (array.shape == shape and not layout.one_cohort):
        return np.broadcast_to(array, shape).copy(), array.ndim == 2
    table = f", or a table of {shape[0]} years by {shape[1]} ages" * (not layout.one_cohort)
    raise InputError(
        f"{name} has the shape {array.shape}. Give one value, or one for each of the "
        f"{shape[1]} ages{table}."
    )


def _positions(given: pd.Index, wanted: pd.Index, name: str) -> NDArray[np.intp]:
    """Where each wanted label stands. Where one side only counts its rows, go by position."""
    if _only_counts(given) or _only_counts(wanted):
        if len(given) == len(wanted):
            return np.arange(len(wanted))
        raise InputError(
            f"{name} has {len(given)} {wanted.name}s but catch has {len(wanted)}. "
            f"Give one for each, or label both by {wanted.name}."
        )
    positions = given.get_indexer(wanted)
    if (positions < 0).any():
        raise InputError(
            f"{name} has no {wanted.name} {wanted[positions.argmin()]}: it runs from {given[0]} "
            f"to {given[-1]}. It must cover every {wanted.name} of the catch."
        )
    return positions


def _only_counts(labels: pd.Index) -> bool:
    return isinstance(labels, pd.RangeIndex) and labels.start == 0


def are_years(labels: pd.Index) -> bool:
    return labels.name == "year" or labels.min() > _NO_FISH_IS_SO_OLD


def is_on_its_side(table: pd.DataFrame) -> bool:
    """Whether a table with whole numbers for labels has its years across, and its ages down."""
    return are_years(table.columns) or table.index.name == "age"


def look_like_years(column: FloatArray) -> bool:
    return bool(len(column) > 2 and 1800 < column[0] < 2200 and (np.diff(column) == 1).all())


def _may_be_row_numbers(labels: pd.Index) -> bool:
    """Like those of a table that was sorted or filtered."""
    return labels.name is None and not are_years(labels) and bool((np.diff(labels) != 1).any())


def _are_whole(labels: pd.Index) -> bool:
    return labels.dtype.kind in "iu" or (labels.dtype.kind == "f" and not (labels % 1).any())


def _with_whole_labels(values: Any, name: str) -> tuple[Any, bool]:
    """Sorted by whole years and ages, and whether the last age is marked as a plus group."""
    if isinstance(values, dict):
        values = pd.Series(values).sort_index()
    if not isinstance(values, pd.Series | pd.DataFrame) or values.empty:
        return values, False
    if isinstance(values, pd.DataFrame):
        values = _series_if_one_column(values)
    if isinstance(values, pd.Series) and not _are_whole(values.index):
        ages, marked = read_ages(values.index.to_series())
        values = values.set_axis(ages)
        values.attrs = {"plus_age": ages.max() if marked else None}
    elif isinstance(values, pd.DataFrame):
        values = _years_by_ages(values)
    elif _may_be_row_numbers(values.index):
        raise InputError(
            f"The labels of {name} are not a run of ages. If they are only row numbers, use "
            ".set_index('age') on the table first, or give a list that runs from young to old."
        )
    for axis, labels in enumerate(values.axes):
        if not labels.is_unique:
            raise InputError(f"{name} has the label {labels[labels.duplicated()][0]} twice.")
        if not _only_counts(labels):
            values = values.set_axis(pd.Index(np.array(labels, int), name=labels.name), axis=axis)
            values = values.sort_index(axis=axis)
        elif labels.name is not None:  # named, so they are true ages or years
            values = values.set_axis(pd.Index(np.array(labels), name=labels.name), axis=axis)
    return values, values.attrs.get("plus_age") == values.axes[-1][-1]


def _series_if_one_column(table: pd.DataFrame) -> pd.DataFrame | pd.Series:
    """A single column of values, perhaps beside their ages, is not a table of years by ages."""
    headings = list(table.columns)
    if len(headings) == 2 and (ages := matching(headings, "age", {})):
        table = table.set_index(ages[0]).rename_axis("age")
    return table.iloc[:, 0] if table.shape[1] == 1 and table.columns.name != "age" else table


def _years_by_ages(table: pd.DataFrame) -> pd.DataFrame:
    if _are_whole(table.index) and _are_whole(table.columns):
        return table.T if is_on_its_side(table) else table
    headings = [str(heading) for heading in table.columns]
    has_labels = any(matching(headings, word, {}) for word in ("year", "age"))
    if table.index.name is None and not has_labels and not _only_counts(table.index):
        on_its_side = all(heading[:4].isdigit() and len(heading) > 3 for heading in headings)
        table = table.rename_axis("age" if on_its_side else "year")
    return catch_at_age(table)


def cells_with_blanks(values: Any, name: str) -> FloatArray:
    """Numbers that are not negative, of any shape, among which a blank stays NaN."""
    if np.ma.isMaskedArray(values):
        values = np.ma.filled(values.astype(float), np.nan)
    if isinstance(values, pd.DataFrame | pd.Series):
        blank = values.isna().to_numpy()
        numeric = values.to_numpy().dtype.kind in "iuf"
        filled = (values if numeric else values.astype(object)).mask(blank, 0)
    else:
        cells = np.asarray(values, dtype=None if isinstance(values, np.ndarray) else object)
        if any(isinstance(cell, list | tuple) for cell in cells.ravel()[:1]):
            raise InputError(f"{name} has rows of different lengths.")
        blank = np.asarray(pd.isna(cells))
        filled = np.where(blank, 0, cells)
    return np.where(blank, np.nan, as_array(filled, name, "not negative"))
