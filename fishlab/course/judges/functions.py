"""An answer that is a Python function: one to write, or a faulty one to mend."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fishlab._types import FloatArray
from fishlab.course.judges.base import Judge, Slip, Verdict, as_floats, is_blank
from fishlab.course.notes import as_code

Case = Mapping[str, Any]


@dataclass(frozen=True)
class Function(Judge):
    """Right if it agrees with `reference` on all `cases`, whose values are passed in order.

    `faulty` is the version that a find-the-bug exercise starts from.
    """

    reference: Callable[..., Any]
    cases: Sequence[Case]
    slips: Sequence[Slip] = ()
    faulty: Callable[..., Any] | None = None

    def verdict(self, answer: Any) -> Verdict:
        if not callable(answer):
            return "incorrect", "Give `check` the function itself: its name, with no brackets."
        verdict = self._verdict(answer, np.array)
        has_columns = any(isinstance(v, list) for case in self.cases for v in case.values())
        if verdict[0] == "failed" and has_columns:  # it may use the methods of a pandas column
            in_pandas = self._verdict(answer, pd.Series)
            return (
                in_pandas if in_pandas[0] != "failed" or "AttributeError" in verdict[1] else verdict
            )
        return verdict

    def _verdict(self, answer: Callable[..., Any], column: Callable[..., Any]) -> Verdict:
        results = []
        for case in self.cases:
            try:
                result = _call(answer, case, column)
            except (Exception, SystemExit) as error:
                cause = as_code(f"{type(error).__name__}: {error}")
                if "for ^" in cause or "bitwise_xor" in cause:
                    return "failed", "In Python a power is written `**`, not `^`."
                return "failed", f"With {_shown_case(case)} it stopped: {cause}"
            if is_blank(result):
                if result is None:
                    return "not attempted", "The function gives nothing back. It needs a `return`."
                return "not attempted", self.prompt
            results.append(as_floats(result))

        wrong = self._first_difference(results, self.reference)
        if wrong is None:
            return "correct", ""
        if self.faulty and self._first_difference(results, self.faulty) is None:
            return "not attempted", "The fault is still there. Correct it, and run the cell again."
        for slip in self.slips:
            if self._first_difference(results, slip.compute) is None:
                return "incorrect", slip.message
        case, given = self.cases[wrong], results[wrong]
        got = "something that is not a number" if given is None else as_code(_shown(given))
        right = as_code(_shown(_call(self.reference, case)))
        return "incorrect", f"With {_shown_case(case)} it gives {got}, and it should give {right}."

    def known_slips(self) -> Iterable[tuple[Any, str]]:
        return self.slips

    def _first_difference(
        self, results: Sequence[FloatArray | None], other: Callable[..., Any]
    ) -> int | None:
        for i, (case, given) in enumerate(zip(self.cases, results, strict=True)):
            right = np.asarray(_call(other, case), dtype=float)
            if given is None or given.size != right.size:
                return i
            if not np.allclose(given.ravel(), right.ravel(), rtol=1e-3, atol=1e-13, equal_nan=True):
                return i
        return None


def _call(function: Callable[..., Any], case: Case, column: Callable[..., Any] = np.array) -> Any:
    def fresh(values: list[Any]) -> Any:  # a learner's function may change its arguments
        array = np.array(values, dtype=float)
        return pd.DataFrame(array) if column is pd.Series and array.ndim == 2 else column(array)

    with np.errstate(all="ignore"):
        return function(*(fresh(v) if isinstance(v, list) else v for v in case.values()))


def _shown(value: Any) -> str:
    numbers = [f"{number:.5g}" for number in np.ravel(value)[:8]]
    return numbers[0] if np.ndim(value) == 0 else f"[{', '.join(numbers)}]"


def _shown_case(case: Case) -> str:
    return as_code(", ".join(f"{name}={_shown(value)}" for name, value in case.items()))
