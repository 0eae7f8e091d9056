"""An answer that is a number, or a list of them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishlab._types import FloatArray
from fishlab.course.judges.base import Judge, Slip, Verdict, as_floats

_WRONG_FACTORS = {
    100.0: "That is 100 times too large. Did you give per cent where a fraction is asked for?",
    0.01: "That is 100 times too small. Did you give a fraction where per cent is asked for?",
    1000.0: "That is 1,000 times too large. Check the unit that the question asks for.",
    0.001: "That is 1,000 times too small. Check the unit that the question asks for.",
    -1.0: "The size is right, but the sign is not.",
}


@dataclass(frozen=True)
class Number(Judge):
    """Right if no further than `within` from `expected()`, in every position."""

    expected: Callable[[], Any]
    within: float
    slips: Sequence[Slip] = ()

    def verdict(self, answer: Any) -> Verdict:
        right = np.asarray(self.expected(), dtype=float)
        given = as_floats(
            _thousands_joined(answer, right.size) if abs(right).min() >= 100 else answer
        )
        wanted = "one number" if right.size == 1 else f"a list of {right.size} numbers"
        if given is None:
            advice = (
                "Leave out the quotation marks and the unit." if isinstance(answer, str) else ""
            )
            return "incorrect", f"The answer should be {wanted}. {advice}".strip()
        if given.size != right.size:
            comma = isinstance(answer, tuple) and given.size == 2 * right.size
            advice = " Python writes decimals with a point (2.5), not a comma." * comma
            return "incorrect", f"The answer should be {wanted}; yours has {given.size}.{advice}"
        given = given.reshape(right.shape)
        if not np.isfinite(given[given != right]).all():  # a limit may rightly be infinite
            return "incorrect", (
                "That is not a finite number. Look for a gap, a division by zero, "
                "or the logarithm of a negative number."
            )
        if self._matches(given, right):
            return "correct", ""
        for wrong, message in self.known_slips():
            if self._matches(given, wrong):
                return "incorrect", message
        for factor, message in _WRONG_FACTORS.items():
            if self._matches(given / factor, right):
                return "incorrect", message
        gaps = np.subtract(given, right, out=np.zeros(right.shape), where=given != right)
        return "incorrect", self._direction(gaps.ravel())

    def known_slips(self) -> Iterable[tuple[Any, str]]:
        return [(slip.compute(), slip.message) for slip in self.slips]

    def _matches(self, given: FloatArray, target: Any) -> bool:
        return bool(np.allclose(given, target, rtol=0, atol=self.within * (1 + 1e-9)))

    def _direction(self, gaps: FloatArray) -> str:
        first = int(np.argmax(np.abs(gaps) > self.within))
        subject = "That is" if len(gaps) == 1 else f"Number {first + 1} of your list is"
        direction = "high" if gaps[first] > 0 else "low"
        if abs(gaps[first]) <= 4 * self.within:
            return f"{subject} close, but a little too {direction}. Did you round too soon?"
        return f"{subject} too {direction}."


def _thousands_joined(answer: Any, wanted: int) -> Any:
    """Python reads 7,200 as two numbers. They are one, unless the first is the 0 of 0,693."""
    if not isinstance(answer, tuple | list) or len(answer) <= wanted or len(answer) % wanted:
        return answer
    if not all(type(part) in (int, float) for part in answer):
        return answer
    parts = np.array(answer, dtype=float).reshape(wanted, -1)
    leads, groups = np.abs(parts[:, :1]), parts[:, 1:]
    three_digits = (groups == 0) | ((groups >= 100) & (groups < 1000))
    if (
        not (three_digits.all() and ((leads >= 1) & (leads < 1000)).all())
        or (parts[:, :-1] % 1).any()
    ):
        return answer
    return np.sign(parts[:, 0]) * (np.abs(parts) @ 1000.0 ** np.arange(parts.shape[1])[::-1])
