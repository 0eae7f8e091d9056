"""What all judges share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, ValuesView
from typing import Any, ClassVar, NamedTuple

import numpy as np

from fishlab._types import FloatArray
from fishlab.course.notes import Status

Verdict = tuple[Status, str]


class Slip(NamedTuple):
    """A known mistake: how to compute the answer that it leads to, and what to say."""

    compute: Callable[..., Any]
    message: str


class Judge(ABC):
    prompt: ClassVar[str] = "Put your answer in place of the three dots, and run the cell again."

    @abstractmethod
    def verdict(self, answer: Any) -> Verdict:
        """Judge an answer that is not blank."""

    @abstractmethod
    def known_slips(self) -> Iterable[tuple[Any, str]]:
        """Wrong answers, each with the message that it must get. The tests try them all."""

    def right_answer(self) -> Any:
        """Of an exercise that is clicked."""
        return None

    def right_in_words(self) -> str:
        return ""

    def to_keep(self, answer: Any) -> Any:
        """What is needed to show `answer` again after a restart. A typed one is in the notebook."""
        return None


def is_blank(answer: Any) -> bool:
    """`...` or None, or a list of nothing else."""
    if isinstance(answer, list | tuple) and answer:
        return all(item is ... or item is None for item in answer)
    return answer is ... or answer is None


def as_floats(answer: Any) -> FloatArray | None:
    """The answer as real numbers, or None if it is anything else."""
    try:
        array = np.asarray(list(answer) if isinstance(answer, ValuesView) else answer)
        if array.dtype.kind == "O" and not any(isinstance(item, str) for item in array.flat):
            return array.astype(float)  # fractions and SymPy numbers
        return array.astype(float) if array.dtype.kind in "iuf" else None
    except (TypeError, ValueError, OverflowError):
        return None
