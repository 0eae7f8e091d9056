"""An answer that is one of several lettered options."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

from fishlab.course.judges.base import Judge, Verdict


@dataclass(frozen=True)
class Choice(Judge):
    """`reasons` says, for each letter, why it is right or wrong. `options` are what is clicked."""

    right: str
    reasons: Mapping[str, str]
    options: Mapping[str, str] = field(default_factory=dict)

    prompt: ClassVar[str] = 'Put a letter in quotation marks, such as `"a"`, in place of the dots.'

    def verdict(self, answer: Any) -> Verdict:
        if (letter := self.to_keep(answer)) is None:
            letters = ", ".join(f'`"{option}"`' for option in self.reasons)
            return "incorrect", f"Give one of {letters}, with its quotation marks."
        return "correct" if letter == self.right else "incorrect", self.reasons[letter]

    def known_slips(self) -> Iterable[tuple[Any, str]]:
        return [(letter, why) for letter, why in self.reasons.items() if letter != self.right]

    def right_answer(self) -> str:
        return self.right

    def right_in_words(self) -> str:
        return f"**{self.right}.** *{self.options[self.right]}*" if self.options else ""

    def to_keep(self, answer: Any) -> str | None:
        letter = answer.strip(" ().").lower() if isinstance(answer, str) else ""
        return letter if letter in self.reasons else None
