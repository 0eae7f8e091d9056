"""The steps of a practical: the rows that were chosen, and what was estimated from them."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError
from fishlab._resources import resource_dir
from fishlab.course.judges.base import Judge, Slip, Verdict, as_floats
from fishlab.course.judges.numeric import Number
from fishlab.course.notes import as_code
from fishlab.fitting.results import Result
from fishlab.tables import read_table
from fishlab.tables.checks import label_key
from fishlab.tables.names import Table


def practice_table(file: str) -> pd.DataFrame:
    """As it came with the course, whatever the learner has done to her copy."""
    return _read(file).copy()


@cache
def _read(file: str) -> pd.DataFrame:
    return read_table(resource_dir("notebooks") / "practice" / file)


@dataclass(frozen=True)
class Rows(Judge):
    """Right if a table has the rows of `expected()`, as seen in its numeric `columns`.

    The order of the rows, other columns, and rows with a blank in `columns` do not matter. So
    any route to the same fish will do.
    """

    expected: Callable[[], pd.DataFrame]
    columns: Sequence[str]
    slips: Sequence[Slip] = ()

    def verdict(self, answer: Any) -> Verdict:
        if not isinstance(answer, pd.DataFrame):
            return (
                "incorrect",
                "That is not a table. `fishlab.read_table(...)` makes one from a file.",
            )
        for wrong, message in self.known_slips():
            if answer.equals(wrong):
                return "incorrect", message
        if lacking := [name for name in self.columns if _column(answer, name) is None]:
            found = as_code(", ".join(map(str, answer.columns)))
            return "incorrect", (
                f"We need a column of numbers, `{lacking[0]}`. Yours are {found}. "
                "`fishlab.read_table` finds the names below a title."
            )
        given, right = self._rows(answer), self._rows(self.expected())
        if _same(given, right):
            return "correct", ""
        for wrong, message in self.known_slips():
            if all(_column(wrong, c) is not None for c in self.columns) and _same(
                given, self._rows(wrong)
            ):
                return "incorrect", message
        if len(strays := given[~np.isclose(given[:, None], right).all(axis=2).any(axis=1)]):
            row = ", ".join(f"{c} {x:g}" for c, x in zip(self.columns, strays[0], strict=True))
            return "incorrect", f"Your table holds a row that does not belong: {row}."
        amount = "many" if len(given) > len(right) else "few"
        return "incorrect", f"Your table has {len(given)} complete rows, which is too {amount}."

    def known_slips(self) -> Iterable[tuple[Any, str]]:
        return [(slip.compute(), slip.message) for slip in self.slips]

    def _rows(self, table: pd.DataFrame) -> np.ndarray:
        cells = np.column_stack([_column(table, name) for name in self.columns])
        cells = cells[~np.isnan(cells).any(axis=1)]
        return cells[np.lexsort(cells.T)]


def _column(table: pd.DataFrame, name: str) -> Any:
    try:
        return Table(table)[name].to_numpy(dtype=float, na_value=np.nan)
    except (InputError, KeyError, TypeError, ValueError):
        return None


def _same(given: np.ndarray, right: np.ndarray) -> bool:
    return given.shape == right.shape and bool(np.allclose(given, right))


@dataclass(frozen=True)
class Estimate(Number):
    """As `Number`, but the answer may be a result, or its table, that holds the estimate `of`.

    `expected` and the slips may give results too. With `groups`, it asks for one number from each
    of these groups, in this order.
    """

    of: str = "estimate"
    groups: Sequence[Any] = ()

    def verdict(self, answer: Any) -> Verdict:
        if isinstance(answer, Result) and isinstance(answer, Mapping) and not self.groups:
            return "incorrect", "That holds a result for each group. Give only the one asked for."
        if callable(answer) and not isinstance(answer, Result):
            return "incorrect", "That is the method itself. Run it, with its inputs in brackets."
        if (numbers := self._numbers(answer)) is None:
            each = f" for each of {', '.join(map(as_code, self.groups))}" * bool(self.groups)
            return "incorrect", f"Did you use the right method? We need `{self.of}`{each}."
        slips = [Slip(partial(self._from, slip.compute), slip.message) for slip in self.slips]
        return Number(partial(self._from, self.expected), self.within, slips).verdict(numbers)

    def known_slips(self) -> Iterable[tuple[Any, str]]:
        with warnings.catch_warnings(action="ignore"):
            return super().known_slips()

    def _from(self, compute: Callable[[], Any]) -> Any:
        with warnings.catch_warnings(action="ignore"):  # a slip's warnings are not the learner's
            return self._numbers(compute())

    def _numbers(self, answer: Any) -> Any:
        if not isinstance(answer, Result | Mapping | pd.DataFrame | pd.Series):
            return answer
        if self.groups and isinstance(answer, Result) and not isinstance(answer, Mapping):
            answer = dict.fromkeys(
                self.groups, answer
            )  # one result for all, as when they are pooled
        if self.groups:
            parts: Any = answer
            rows = parts.iterrows() if isinstance(parts, pd.DataFrame) else parts.items()
            by_label = {label_key(label): part for label, part in rows}
            found = [self._picked(by_label.get(label_key(group))) for group in self.groups]
            return None if None in found else found
        return self._picked(answer)

    def _picked(self, part: Any) -> Any:
        if isinstance(part, Result):
            part = getattr(part, self.of) if hasattr(part, self.of) else part._row()
        if isinstance(part, pd.DataFrame):
            part = part.iloc[:, 0] if self.of in part.index else part.squeeze(axis="index")
        if isinstance(part, pd.Series | Mapping):
            part = part.get(self.of)
        number = None if part is None else as_floats(part)
        return float(number.item()) if number is not None and number.size == 1 else None
