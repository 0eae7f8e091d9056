"""A table of aged fish and a length sample, checked and brought to the same length classes."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError
from fishlab._types import FloatArray
from fishlab.tables.checks import FILE_ROW, as_array, as_column, as_count, one_of
from fishlab.tables.meaning import has_plus_group, time_unit
from fishlab.tables.names import matching
from fishlab.tables.shapes.ages import read_ages
from fishlab.tables.shapes.classes import MARK_NAMES
from fishlab.tables.shapes.lengths import LengthFrequency
from fishlab.tables.shapes.sources import LENGTH

_NOT_AGES = [*LENGTH, *MARK_NAMES["lower"], *MARK_NAMES["mid"], "upper", "measured", "total", "all"]


@dataclass(frozen=True, eq=False)
class Key:
    """`counts` of aged fish in every class that has some. `given` are all the rows as they came."""

    counts: FloatArray
    ages: pd.Index
    plus_group: bool
    given: pd.Index
    used: np.ndarray
    labelled: bool
    time_unit: str
    length_unit: str

    @property
    def classes(self) -> pd.Index:
        return self.given[self.used]


def are_counts(values: FloatArray) -> bool:
    return bool(np.allclose(values, values.round(), rtol=0, atol=1e-6))


def named(labels: Iterable[Any]) -> str:
    """A few labels, for a message."""
    texts = [f"{x:g}" if isinstance(x, float) else str(x) for x in labels]
    return ", ".join(texts[:8]) + (f" and {len(texts) - 8} more" if len(texts) > 8 else "")


def read_key(aged: Any) -> Key:
    """The table of aged fish, length classes by ages."""
    if isinstance(aged, LengthFrequency):
        raise InputError("aged is a length frequency. Give the aged fish first, then the lengths.")
    is_table = isinstance(aged, pd.DataFrame)
    headings = [name for name in aged.columns if isinstance(name, str)] if is_table else []
    if strays := [found for name in _NOT_AGES for found in matching(headings, name, {})]:
        raise InputError(
            f"aged must have a column for each age and no other, but it has {strays[0]!r}. "
            "Make the table with fishlab.age_length_key, or pass only the columns of ages."
        )
    counts = as_array(aged, "aged", "not negative")
    if counts.ndim != 2:
        raise InputError(
            "aged must be a table of counts, with a row for each length class and a column for "
            "each age. fishlab.age_length_key makes one."
        )
    if not counts.any():
        raise InputError("Every count in aged is zero. Check that it is the right table.")
    table = aged if is_table else pd.DataFrame(counts)
    if str(table.index.name).lower() == "age":
        raise InputError("aged has its ages down the side. Turn it with aged.T.")
    labelled = _has_labels(table)
    given = table.index if labelled else pd.RangeIndex(1, len(table) + 1, name="class")
    if not given.is_unique:
        raise InputError(f"aged has the class {named(given[given.duplicated()])} twice. Keep one.")
    used, ages = counts.sum(axis=1) > 0, table.columns.rename("age")
    if plus_group := has_plus_group(table):
        ages = pd.Index(read_ages(ages.to_series())[0], name="age")
    units = time_unit(table.columns, table), table.attrs.get("length_unit", "")
    return Key(counts[used], ages, plus_group, given, used, labelled, *units)


def read_lengths(
    key: Key, lengths: Any, name: str, fill: str | None
) -> tuple[FloatArray, list[str]]:
    """Fish in each class of the key, and a remark if some had to be moved there."""
    if fill is not None:
        one_of(fill, ["nearest"], "fill")
    counts = _by_class(key, lengths, name)
    if not counts.any():
        raise InputError(f"Every count in {name} is zero. Check that it is the right column.")
    inside = counts.reindex(key.classes, fill_value=0.0).to_numpy(copy=True)
    orphans = counts[~counts.index.isin(key.classes) & (counts > 0)]
    if orphans.empty:
        return inside, []
    fault = (
        f"No fish were aged in the length class{'es' * (len(orphans) > 1)} {named(orphans.index)}, "
        f"where {name} has {orphans.sum():g} fish ({orphans.sum() / counts.sum():.1%})."
    )
    if fill is None:
        raise InputError(
            f"{fault} Age some, use wider classes, or join them to their neighbours with "
            "fill='nearest'."
        )
    distances = np.abs(_places(key, orphans.index)[:, None] - _places(key, key.classes))
    nearest = np.isclose(distances, distances.min(axis=1, keepdims=True))
    inside += orphans.to_numpy() @ (nearest / nearest.sum(axis=1, keepdims=True))
    return inside, [f"{fault} They were counted with the nearest class that has aged fish."]


def sample_size(lengths: Any, fish_measured: int | None) -> float:
    """The number of fish behind a length sample; NaN if it holds shares or raised numbers."""
    if fish_measured is not None:
        return as_count(fish_measured, "fish_measured", minimum=1)
    is_frequency = isinstance(lengths, LengthFrequency)
    counts = lengths.counts if is_frequency else as_column(lengths, "lengths")
    return float(counts.sum()) if are_counts(counts) else np.nan


def _has_labels(table: pd.DataFrame | pd.Series) -> bool:
    """Row numbers, pandas' own or a file's, say nothing about length."""
    index = table.index
    if index.name is None:
        return not index.equals(pd.RangeIndex(len(index)))
    return index.name != FILE_ROW


def _places(key: Key, classes: pd.Index) -> FloatArray:
    """Where classes lie: by their lengths, or else by their rows."""
    if key.given.dtype.kind in "iuf":
        return classes.to_numpy(dtype=float)
    rows = key.given.get_indexer(classes)
    if (rows < 0).any():
        raise InputError(
            f"aged has no class {named(classes[rows < 0])}, and its labels do not say which is "
            "nearest. Label the classes by their lower limits."
        )
    return rows.astype(float)


def _by_class(key: Key, lengths: Any, name: str) -> pd.Series:
    """Counts under the key's labels where they have one, and under their own elsewhere."""
    if isinstance(lengths, LengthFrequency):
        if len({key.length_unit, lengths.unit} & {"mm", "cm"}) == 2:
            raise InputError(
                f"aged is in {key.length_unit}, but {name} is in {lengths.unit}. Use one unit."
            )
        if key.labelled and key.given.dtype.kind in "iuf":
            return _regrouped(key.given.sort_values(), lengths, name)
        lengths = lengths.counts
    counts = as_column(lengths, name, "not negative")
    if key.labelled and isinstance(lengths, pd.Series | pd.DataFrame) and _has_labels(lengths):
        return _matched(key.given, pd.Series(counts, lengths.index), name)
    if len(counts) != len(key.given):
        raise InputError(
            f"aged has {len(key.given)} length classes, but {name} has {len(counts)} rows. Give "
            "one count for each class. For single fish or other classes, use "
            "fishlab.length_frequency and fishlab.age_length_key with the same width."
        )
    return pd.Series(counts, key.given)


def _matched(classes: pd.Index, counts: pd.Series, name: str) -> pd.Series:
    if not counts.index.is_unique:
        twice = named(counts.index[counts.index.duplicated()])
        raise InputError(f"{name} has the class {twice} twice. Add the samples up first.")
    numeric = [index.dtype.kind in "iuf" for index in (classes, counts.index)]
    if all(numeric):  # 0.1 * 3 is the class 0.3
        same = np.isclose(counts.index.to_numpy(float)[:, None], classes.to_numpy(float))
        counts.index = pd.Index(np.where(same.any(1), classes[same.argmax(1)], counts.index))
    if numeric[0] != numeric[1] or not counts.index.isin(classes).any():
        raise InputError(
            f"aged has the classes {named(classes[:3])}, ... but {name} has "
            f"{named(counts.index[:3])}, ... Label both by their lower limits, in the same unit, "
            f"or pair them row by row with {name}.to_numpy()."
        )
    return counts


def _regrouped(classes: pd.Index, lengths: LengthFrequency, name: str) -> pd.Series:
    """Finer classes are added up. A gap in the key is a class that was not aged, not a wide one."""
    limits = classes.to_numpy(dtype=float)
    width = np.diff(limits).min() if len(limits) > 1 else np.ptp(lengths.edges[:2])
    occupied, slack = lengths.counts > 0, 1e-6 * width
    lower, upper = lengths.edges[:-1][occupied], lengths.edges[1:][occupied]
    row = np.searchsorted(limits, lower + slack) - 1
    cut = np.searchsorted(limits, upper - slack) - 1 > row
    starts_inside = (row >= 0) & (lower < limits[row] + width - slack)
    cut |= starts_inside & (lower > limits[row] + slack) & (upper > limits[row] + width + slack)
    if cut.any():
        raise InputError(
            f"The class {lower[cut][0]:g} to {upper[cut][0]:g} of {name} does not lie within one "
            f"class of aged, which has the lower limits {named(limits[:3])}, ... "
            "Make both tables with the same width and the same unit."
        )
    if len(lower) and not starts_inside.any():
        raise InputError(
            f"aged covers the lengths {limits[0]:g} to {limits[-1] + width:g}, but {name} covers "
            f"{lower[0]:g} to {upper[-1]:g}. Check that both are in the same unit."
        )
    labels = np.where(starts_inside, limits[row], lower)
    return pd.Series(lengths.counts[occupied]).groupby(labels).sum()
