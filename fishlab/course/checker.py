"""An exercise: check an answer, give hints, show the solution. And a prediction, never marked."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from string import ascii_lowercase
from typing import Any

from fishlab._errors import InputError
from fishlab.course.answers import kept
from fishlab.course.explorer import Explorer
from fishlab.course.judges import Choice, Judge, Sliders, is_blank
from fishlab.course.notes import Feedback, Note, Solution, Status, as_code
from fishlab.course.panels.parts import Help
from fishlab.course.panels.questions import ChoicePanel, Panel, PredictionPanel, SliderPanel
from fishlab.course.time_limit import OutOfTime, within

PATIENCE = 8  # seconds

# The last verdict on each exercise in this Python, in the order of checking.
verdicts: dict[str, Status] = {}


@dataclass(repr=False, eq=False)
class Exercise:
    """Get one with `exercise(name)`. Then `ask` it, or `check` an answer to it."""

    name: str
    _judge: Judge
    _meaning: str
    _hints: Sequence[str]
    _explanation: str
    _code: str
    _question: str = ""
    _practical: bool = False
    _hints_given: int = field(default=0, init=False)

    def check(self, answer: Any = ...) -> Feedback:
        """Judge `answer`. Never raises, so Run All goes on whatever the answer is."""
        feedback = self._feedback(answer).show()
        self._help.show()
        return feedback

    def ask(self, view: Explorer | None = None) -> Panel:
        """Show a choice to click; or a slider exercise, in one panel with the explorer `view`."""
        name, question, judge = self.name, self._question, self._judge
        if isinstance(judge, Choice) and view is None:
            options = judge.options or dict.fromkeys(judge.reasons, "")
            return ChoicePanel(name, question, options, self._feedback, self._help)
        if isinstance(judge, Sliders) and isinstance(view, Explorer):
            return SliderPanel(name, question, view, self._feedback, self._help)
        ways: dict[type, str] = {Choice: "ask(), with nothing in it", Sliders: "ask(explore(...))"}
        raise InputError(f"For {name!r}, use {ways.get(type(judge), 'check(answer)')}.")

    def hint(self) -> Note:
        """One more hint each time: the idea, then the equation, then the shape of the code."""
        self._hints_given = min(self._hints_given + 1, len(self._hints))
        first, *later = self._hints[: self._hints_given]
        parts = [first, *(f"**Hint {n}.** {hint}" for n, hint in enumerate(later, start=2))]
        more = self._hints_given < len(self._hints)
        parts.append("*Run this again for another hint.*" if more else "*Next: `ex.solution()`.*")
        return Note("Hint 1.", "\n\n".join(parts)).show()

    def solution(self) -> Solution:
        """The worked solution. It changes nothing in your notebook."""
        return Solution(self._explanation, self._code).show()

    def __repr__(self) -> str:
        return f"Exercise {self.name!r}: use .check(answer), .hint() or .solution()"

    def _feedback(self, answer: Any) -> Feedback:
        status, message = self._judged(answer)
        verdicts.pop(self.name, None)
        verdicts[self.name] = status
        if status != "not attempted":
            trouble = kept().keep(self.name, status=status, answer=self._judge.to_keep(answer))
            message = f"{message} {trouble}".strip()
        return Feedback(self.name, status, message)

    def _judged(self, answer: Any) -> tuple[Status, str]:
        if is_blank(answer):
            return "not attempted", self._judge.prompt
        try:
            status, message = within(PATIENCE, lambda: self._judge.verdict(answer))
        except OutOfTime:
            return "failed", (
                f"This answer was still being worked out after {PATIENCE} seconds, so it was "
                "stopped. Look for a loop that never ends, or write the formula more simply."
            )
        except (Exception, SystemExit) as error:
            cause = as_code(f"{type(error).__name__}: {error}")
            return "failed", f"This answer could not be read: {cause}"
        return status, f"{message} {self._meaning}".strip() if status == "correct" else message

    @cached_property
    def _help(self) -> Help:
        return Help(self._hints, self._worked)

    def _worked(self) -> Note:
        """As `solution`, but an answer that is clicked needs no code."""
        if said := self._judge.right_in_words():
            return Note("Solution.", f"{said} {self._explanation}")
        return Solution(self._explanation, self._code)


def define(
    name: str,
    judge: Judge,
    *,
    meaning: str = "",
    hints: Sequence[str],
    why: str,
    code: str = "",
    question: str = "",
    practical: bool = False,
) -> Exercise:
    """An exercise for the bank. `meaning` is said on success; `why` and `code` are its solution.

    One that is clicked has its `question` here, and needs no `code`.
    """
    code = textwrap.dedent(code).strip() or f'exercise("{name}").check({judge.right_answer()!r})'
    return Exercise(name, judge, meaning, tuple(hints), why, code, question, practical)


@dataclass(frozen=True)
class Prediction:
    """Get one with `prediction(name)`. `why` is shown once the learner has chosen an option."""

    name: str
    question: str
    options: Sequence[str]
    why: str = field(repr=False)

    def ask(self) -> Panel:
        """Show the options to click."""
        return PredictionPanel(self.name, self.question, self.lettered, self.why)

    @property
    def lettered(self) -> Mapping[str, str]:
        return dict(zip(ascii_lowercase, self.options, strict=False))
