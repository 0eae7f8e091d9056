"""An answer that is a setting of an explorer's controls."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from fishlab.course.explorer import Settings
from fishlab.course.judges.base import Judge, Verdict, as_floats


class Rule(NamedTuple):
    """A way to be wrong: a test of the setting, what to say, and a setting that shows it."""

    broken: Callable[..., Any]
    message: str
    example: Sequence[float]


@dataclass(frozen=True)
class Sliders(Judge):
    """Right if no rule is broken. Rules take the values of `names`, in that order.

    `example` is a right setting.
    """

    names: Sequence[str]
    rules: Sequence[Rule]
    example: Sequence[float] = ()

    prompt: ClassVar[str] = "Move the sliders above, then run this cell again."

    def verdict(self, answer: Any) -> Verdict:
        if isinstance(answer, Settings) and not answer.moved:
            return "not attempted", self.prompt
        complete = isinstance(answer, Mapping) and all(name in answer for name in self.names)
        values = as_floats([answer[name] for name in self.names]) if complete else None
        if values is None or values.ndim != 1 or not np.isfinite(values).all():
            names = ", ".join(f"`{name}`" for name in self.names)
            return "incorrect", f"Give `check` the `.values` of the explorer that sets {names}."
        for rule in self.rules:
            if rule.broken(*values):
                return "incorrect", rule.message
        return "correct", ""

    def known_slips(self) -> Iterable[tuple[Any, str]]:
        return [(dict(zip(self.names, r.example, strict=True)), r.message) for r in self.rules]

    def right_answer(self) -> dict[str, float]:
        return dict(zip(self.names, self.example, strict=False))

    def right_in_words(self) -> str:
        settings = ", ".join(f"`{name}` = {x:g}" for name, x in self.right_answer().items())
        return settings and f"One right setting is {settings}."

    def to_keep(self, answer: Any) -> dict[str, Any] | None:
        if not isinstance(answer, Mapping):
            return None
        return {
            k: v for k, v in answer.items() if type(k) is str and isinstance(v, str | int | float)
        }
