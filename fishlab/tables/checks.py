"""The one place where input is validated, so that every function refuses it in the same words."""

import difflib
import math
import numbers
import textwrap
from collections import Counter
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fishlab._errors import InputError, InputWarning, warn
from fishlab._types import FloatArray, Mask

Sign = Literal["any", "not negative", "positive"]

# As the name of an index, these make errors cite its labels as the row numbers.
FILE_ROW, GIVEN_ROW = "row of the file", "row as given"
FILL_IN = "Fill in its true value. A blank is not the same as a zero."


def as_array(values: Any, name: str, sign: Sign = "any") -> FloatArray:
    """A copy of `values` as finite floats, of whatever shape they have."""
    raw = _raw_array(values, name)
    if raw.size == 0:
        raise InputError(f"{name} is empty. Check that the table has rows left after filtering.")
    array = raw.astype(float) if raw.dtype.kind in "iuf" else _from_objects(values, raw, name)
    if not np.isfinite(array).all():
        refuse(np.isnan(array), values, name, "is missing", FILL_IN if array.ndim else "")
        refuse(np.isinf(array), values, name, "is infinite", "Look for a division by zero.")
    if sign == "any" or array.min() > 0:
        return array
    remedy = "Correct it. If it is a code for 'not measured', empty the cell."
    refuse(array < 0, values, name, "is negative ({value})", remedy if array.ndim else "")
    if sign == "positive":
        refuse(
            array == 0, values, name, "is zero, but must be above zero", remedy * bool(array.ndim)
        )
    return array


def as_column(values: Any, name: str, sign: Sign = "any") -> FloatArray:
    """One column of finite numbers. A table with a single column will do."""
    return _one_column(as_array(values, name, sign), name)


def as_number(value: Any, name: str, sign: Sign = "any") -> float:
    """One finite number."""
    if type(value) is float and 0 < value < math.inf:  # the usual case, without NumPy's delay
        return value
    array = as_array(value, name, sign)
    if array.size != 1:
        raise InputError(f"{name} must be one number, but it holds {array.size}.")
    return float(array.item())


def as_count(value: Any, name: str, minimum: int = 0) -> int:
    """One whole number, at least `minimum`."""
    number = as_number(value, name)
    if number != int(number) or number < minimum:
        raise InputError(f"{name} must be a whole number of {minimum} or more, not {number:g}.")
    return int(number)


def as_level(level: Any) -> float:
    """A confidence level, as a fraction."""
    number = as_number(level, "level")
    if not 0 < number < 1:
        raise InputError(f"level must lie between 0 and 1 (0.95 for 95%), not {number:g}.")
    return number


def as_share(value: Any, name: str, sign: Sign = "not negative") -> float:
    """One share, from 0 to 1."""
    share = as_number(value, name, sign)
    if share > 1:
        raise InputError(f"{name} must be between 0 and 1 (0.8 for 80%), not {share:g}.")
    return share


def ones_and_zeros(values: Any) -> Any:
    """True and False as numbers, with any blanks kept. Other values stay as they are."""
    listed = isinstance(values, list | tuple | np.ndarray | pd.Series) and np.iterable(values)
    if not (listed and pd.api.types.infer_dtype(values) == "boolean"):
        return values
    if isinstance(values, pd.Series):
        return values.astype("Float64").astype(float)
    return np.asanyarray(values).astype(float)


def as_shares(values: Any, name: str) -> FloatArray:
    """One column of shares, from 0 to 1. True and False, as from `age >= 3`, are 1 and 0."""
    values = ones_and_zeros(values)
    shares = as_column(values, name, "not negative")
    refuse(
        shares > 1, values, name, "is above 1 ({value})", "Give a share from 0 to 1, not per cent."
    )
    return shares


def with_blanks(values: Any, name: str) -> FloatArray:
    """One column of numbers that are not negative, in which a blank is allowed and stays NaN."""
    raw = _one_column(_raw_array(values, name), name)
    column = values if isinstance(values, pd.Series) else rows_of(raw, np.ones(len(raw), bool))
    if blank := column.isna().to_numpy().any():
        refuse_unread(column)
    filled = column.astype(object).where(column.notna(), 0) if blank else column
    return np.where(column.isna(), np.nan, as_column(filled, name, "not negative"))


def as_spread(sd: Any, name: str, rows: int) -> FloatArray:
    """Standard deviations: one for each row, or one for all."""
    array = as_array(sd, name, "positive")
    if array.ndim == 0:
        return np.full(rows, array)
    column = _one_column(array, name)
    if len(column) != rows:
        raise InputError(f"{name} has {len(column)} rows but the data have {rows}.")
    return column


def as_labels(values: Any, name: str) -> NDArray[np.object_]:
    """One column of labels, such as sexes or areas. `F`, `f` and `female` are one label."""
    dated = getattr(getattr(values, "dtype", None), "kind", "") == "M"  # a day makes a good label
    raw = pd.Series(np.ravel(values)).astype(object) if dated else values
    labels = _one_column(_raw_array(raw, name).astype(object), name)
    refuse(pd.isna(labels), values, name, "is missing", "Fill it in.")
    usual: dict[Any, Any] = {}
    counts = Counter(labels)
    meant = {x: usual.setdefault(label_key(x), x) for x, _ in counts.most_common()}
    if not (changed := [f"{x!r} as {y!r}" for x, y in meant.items() if x != y]):
        return labels
    remedy = "If they are different things, give them names that differ more."
    warn(f"In {name}, we took {', '.join(changed[:5])}. {remedy}", InputWarning)
    return np.array([meant[label] for label in labels], dtype=object)


def label_key(label: Any) -> Any:
    """The same for all spellings of one label."""
    if not isinstance(label, str):
        return label
    text = " ".join(label.split()).casefold()
    return {"female": "f", "male": "m"}.get(text, text)


def as_named_numbers(values: Any, name: str, known: Collection[str] | None) -> dict[str, float]:
    """Parameter values by name, such as a start. `known=None` accepts any names."""
    if values is None:
        return {}
    if not isinstance(values, Mapping | pd.Series):
        raise InputError(f"{name} must give values by name, such as {{'k': 0.3}}.")
    if known is not None:
        for key, _ in values.items():
            one_of(key, known, f"a name in {name}")
    return {key: as_number(value, f"{name}[{key!r}]") for key, value in values.items()}


def check_paired(**columns: Any) -> None:
    """Columns are paired by position; refuse those that cannot be meant that way.

    Call it with the user's own objects. Single numbers and None pair with anything.
    """
    sized = {name: column for name, column in columns.items() if np.ndim(column) > 0}
    if len({len(column) for column in sized.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(column)}" for name, column in sized.items())
        raise InputError(f"The columns must have the same number of rows, but {lengths}.")
    indexed = [(n, c.index) for n, c in sized.items() if isinstance(c, pd.Series | pd.DataFrame)]
    for name, index in indexed[1:]:
        first_name, first = indexed[0]
        # Other labels are fine (a stock and next year's recruits); shuffled ones are a slip.
        if not index.equals(first) and set(index) == set(first):
            raise InputError(
                f"{first_name} and {name} have the same row labels in a different order, so "
                "their rows would be mismatched. Sort the whole table, not one column."
            )


def one_of(value: Any, options: Collection[str], name: str) -> str:
    """`value`, if it is among `options`; otherwise an error that lists them."""
    if isinstance(value, str) and value in options:
        return value
    close = difflib.get_close_matches(str(value).lower(), list(options), n=1)
    guess = f" Did you mean {close[0]!r}?" if close else ""
    given = textwrap.shorten(repr(value), 80, placeholder=" ...")
    raise InputError(f"{name} cannot be {given}.{guess} Choose from: {', '.join(options)}.")


def refuse(bad: Mask, values: Any, name: str, fault: str, remedy: str) -> None:
    """Raise an InputError at the first bad cell, if any. `fault` may hold `{value}`."""
    if not bad.any():
        return
    cells = np.asarray(values, dtype=object).reshape(bad.shape)
    position = tuple(np.argwhere(bad)[0])
    others = int(bad.sum()) - 1
    more = f", and {others} more like it" if others else ""
    fault = fault.format(value=_shown(cells[position]))
    raise InputError(f"{name}{_place(values, position)} {fault}{more}. {remedy}".strip())


def refuse_unread(column: pd.Series) -> None:
    """A column that `read_table` had to keep as text gives its fault when it is used."""
    fault = column.attrs.get("faults", {}).get(column.name)
    if fault and pd.api.types.infer_dtype(column) == "string":
        raise InputError(fault)


def _shown(cell: Any) -> str:
    return repr(str(cell)[:40]) if isinstance(cell, str) else str(cell)[:40]


def _place(values: Any, position: tuple[int, ...]) -> str:
    if not position:
        return ""
    place = f" in row {position[0] + 1}"
    if isinstance(values, pd.Series | pd.DataFrame):
        label = values.index[position[0]]
        cited = {FILE_ROW: f" in row {label} of the file", GIVEN_ROW: f" in row {label}"}
        place = cited.get(values.index.name, f"{place} (labelled {label})")
    if len(position) > 1:
        labelled = isinstance(values, pd.DataFrame)
        place += f", column {values.columns[position[1]] if labelled else position[1] + 1}"
    elif isinstance(values, pd.Series) and values.name is not None:
        place += f", column {values.name!r},"
    return place


def _raw_array(values: Any, name: str) -> NDArray[Any]:
    if values is None or values is Ellipsis:
        raise InputError(f"{name} has no value yet.")
    if np.ma.is_masked(values):
        return np.ma.filled(values.astype(float), np.nan)
    try:
        raw = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} has rows of different lengths.") from None
    if raw.dtype.kind in "mM":
        raise InputError(f"{name} holds dates or durations. Convert them to numbers first.")
    # NumPy turns every item of [1, "a"] into text; keep them apart to name the right row.
    return np.asarray(values, dtype=object) if raw.dtype.kind in "US" else raw


def _from_objects(values: Any, raw: NDArray[Any], name: str) -> FloatArray:
    cells = raw.astype(object).ravel()
    missing = pd.isna(cells)
    numeric = np.array(
        [isinstance(c, numbers.Real | Decimal) and type(c) is not bool for c in cells]
    )
    bad = ~(numeric | missing)
    if bad.any() and isinstance(values, pd.Series):
        refuse_unread(values)
    # One stray word makes pandas read a whole column as text: point at that word.
    as_text = pd.Series([str(cell) for cell in cells])
    wordy = bad & pd.to_numeric(as_text, errors="coerce").isna().to_numpy()
    remedy = "Give a plain number, with a decimal point and in the unit of the other rows."
    refuse(wordy.reshape(raw.shape), values, name, "is not a number ({value})", remedy)
    remedy = "Convert it first, for example with .astype(float)."
    refuse(bad.reshape(raw.shape), values, name, "is text ({value})", remedy)
    return np.where(missing, np.nan, cells).astype(float).reshape(raw.shape)


def _one_column(array: NDArray[Any], name: str) -> NDArray[Any]:
    if array.ndim == 2 and array.shape[1] == 1:
        return array[:, 0]
    if array.ndim == 0:
        raise InputError(f"{name} must be a column of values, not the single value {array}.")
    if array.ndim > 1:
        raise InputError(f"{name} must be one column, not a table of shape {array.shape}.")
    return array


def refuse_blanks(values: Any, name: str, remedy: str) -> None:
    """For a column whose rows cannot be left out without biasing the result."""
    cells = np.asarray(values, dtype=object)
    if cells.ndim:
        refuse(np.asarray(pd.isna(cells)), values, name, "is missing", remedy)


def as_switch(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def rows_of(values: Any, chosen: Mask) -> Any:
    """The `chosen` rows. Those of a plain list keep their numbers, for the messages."""
    if not isinstance(values, pd.Series | pd.DataFrame):
        values = pd.Series(values) if np.ndim(values) == 1 else pd.DataFrame(values)
        values.index = pd.RangeIndex(1, len(chosen) + 1, name=GIVEN_ROW)
    return values[chosen]
