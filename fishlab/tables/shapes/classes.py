"""Length classes: from labels, from single numbers, or made for measured fish."""

import math
from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError
from fishlab._types import FloatArray
from fishlab.tables.checks import as_column, as_number, refuse
from fishlab.tables.reading.cells import CLASS_LABEL, any_float, as_text, plain

MAX_CLASSES = 100_000
MARK_NAMES = {
    "lower": ("lower", "lower limit", "lower length", "length lower", "from", "length from"),
    "upper": ("upper", "upper limit", "upper length", "length upper", "to", "length to"),
    "mid": ("mid", "midpoint", "mid length", "length mid", "class mark", "class midpoint", "ml"),
}


def has_labels(column: pd.Series) -> bool:
    if pd.api.types.is_datetime64_any_dtype(column) or (
        column.dtype.kind == "O" and column.astype(str).str.fullmatch(_DATE_LIKE).any()
    ):
        raise InputError(
            f"The column {column.name!r} holds dates. A spreadsheet turns a class such as 7-8 into "
            "a date: format the column as text and type the classes again, or give their limits."
        )
    return column.dtype.kind == "O" and any(map(_label, column.unique()))


_DATE_LIKE = r"\d{4}-\d\d-\d\d.*|\d\d?-[A-Za-z]{3}|[A-Za-z]{3}-\d\d"


def limits_of_labels(column: pd.Series) -> tuple[FloatArray, FloatArray]:
    """Lower and upper limits as written. The open side of `30+` or `<10` is infinite."""
    found = [_label(cell) for cell in column]
    remedy = "Write every class as 7-8, <7 or 30+."
    refuse(np.array([not f for f in found]), column, "length", "is not a class ({value})", remedy)

    def limit(parts: dict[str, str], names: tuple[str, ...], default: float) -> float:
        return next((float(parts[n].replace(",", ".")) for n in names if parts[n]), default)

    lower = np.array([limit(parts, ("lower", "above", "plus"), -np.inf) for parts in found])
    return lower, np.array([limit(parts, ("upper", "below"), np.inf) for parts in found])


def class_marks(column: pd.Series) -> FloatArray:
    """One number for each class. A last class such as `30+` counts as 30."""
    if column.dtype.kind == "O":
        marks = column.map(lambda cell: any_float(plain(as_text(cell)).rstrip("+-")))
        column = column.astype(object).where(marks.isna(), marks)
    return as_column(column, "length", "not negative")


def has_ranges(column: pd.Series) -> bool:
    return has_labels(column) and any(_label(cell).get("upper") for cell in column.unique())


def regular_width(marks: FloatArray, width: Any, column: pd.Series) -> float:
    """The width of classes that are given by one number each; empty classes may be missing."""
    steps = np.diff(np.unique(marks))
    if width is None and not len(steps):
        raise InputError("One class does not show its width. Give width=.")
    size = float(steps.min()) if width is None else as_number(width, "width", "positive")
    places = (marks - marks.min()) / size
    remedy = "If classes differ in width, give columns lower and upper."
    fault = f"({{value}}) is out of step with classes of width {size:g}"
    refuse(np.abs(places - np.round(places)) > 1e-6, column, "length", fault, remedy)
    return size


def limits_of_marks(
    column: pd.Series, kind: str | None, width: Any
) -> tuple[FloatArray, FloatArray]:
    """Limits of classes given by one number each. `<10` is the class that ends at 10."""
    below = column.map(lambda cell: _label(cell).get("below"))
    is_open = below.notna().to_numpy()
    marks = class_marks(column.astype(object).mask(is_open, below))
    _refuse_repeats(np.where(is_open, -1, marks), column)
    size = regular_width(marks[~is_open], width, column[~is_open])
    if kind is None and not np.allclose(marks[~is_open] / size % 1, 0.5):  # 7.5, 8.5 are middles
        raise InputError(
            f"Is {marks[~is_open][0]:g} the lower limit of its class, or the middle? "
            "Say which with marks='lower' or marks='mid'."
        )
    lower = marks - size * {"lower": 0, "mid": 0.5, "upper": 1}[kind or "mid"]
    lower[is_open] = lower[~is_open].min() - size
    return lower, lower + size


def adjoined(
    lower: FloatArray, upper: FloatArray, column: pd.Series, width: Any
) -> tuple[FloatArray, FloatArray]:
    """Written limits made to meet, in the order given. An open class gets its neighbour's width."""
    _refuse_repeats(lower, column)
    refuse(upper <= lower, column, "length", "({value}) ends before it begins", "Check its limits.")
    order = np.argsort(lower)
    lower, upper, back = lower[order], upper[order], np.argsort(order)
    closed, gaps = np.isfinite(upper - lower), (lower[1:] - upper[:-1]).round(9)
    if not closed.any():
        raise InputError("At least one class must have both a lower and an upper limit.")
    overlaps = np.r_[False, gaps < 0][back]
    refuse(overlaps, column, "length", "({value}) overlaps another class", "Check its limits.")

    # In 10-14, 15-19 the gap is one step of the ruler, and the first class runs up to 15.
    inner = gaps[closed[1:] & closed[:-1]]
    tick = inner.min() if len(inner) else 0
    is_step = tick and round(tick / 10 ** np.floor(np.log10(tick) + 1e-9), 6) in (1, 5)
    if is_step and tick <= (upper - lower)[closed].min():
        upper = (upper + tick).round(9)
    widths = (upper - lower)[closed]
    if width is not None and not np.allclose(widths, as_number(width, "width")):
        raise InputError(f"These classes are {widths[0]:g} wide already. Leave out width.")
    if np.isinf(lower[0]):
        upper[0] = min(upper[0], lower[1])
        lower[0] = max(upper[0] - widths[0], 0)
    if np.isinf(upper[-1]):
        lower[-1] = max(lower[-1], upper[-2])
        upper[-1] = lower[-1] + widths[-1]
    return lower[back], upper[back]


def _refuse_repeats(marks: FloatArray, column: pd.Series) -> None:
    remedy = (
        "To add several samples up, give pool=True; to choose one, where={column: value}. "
        "If the rows are single fish, give count=False."
    )
    repeated = pd.Series(marks).duplicated().to_numpy()
    refuse(repeated, column, "length", "repeats a class ({value})", remedy)


def classify(lengths: FloatArray, width: Any) -> tuple[FloatArray, np.ndarray]:
    """Edges at multiples of `width`, and each fish's class. One on an edge goes in the upper."""
    size = _round_width(lengths) if width is None else as_number(width, "width", "positive")
    classes = np.floor(lengths / size + 1e-9)  # 0.3 / 0.1 is a hair under 3
    check_class_count(np.ptp(classes) + 1)
    edges = np.arange(classes.min(), classes.max() + 2) * size
    return edges.round(10), (classes - classes.min()).astype(int)


def check_class_count(count: float) -> None:
    if count > MAX_CLASSES:
        raise InputError(
            f"That makes {count:,.0f} classes. Look for a mistyped length, or raise width."
        )


def _round_width(lengths: FloatArray) -> float:
    """1, 2 or 5 times a power of ten: about 40 classes at most, and no finer than the ruler."""
    distinct = np.unique(lengths)
    if len(distinct) < 2:
        return 1.0
    least = max(np.ptp(distinct) / 40, np.diff(distinct).min()) * (1 - 1e-9)
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)


def _label(cell: Any) -> dict[str, str]:
    found = CLASS_LABEL.fullmatch(plain(as_text(cell)))
    return found.groupdict() if found else {}
