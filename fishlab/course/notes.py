"""Messages to the learner: a coloured box in a notebook, plain text elsewhere."""

from dataclasses import dataclass, field
from typing import Any, Literal, Self

from IPython.core.getipython import get_ipython
from IPython.display import display

Status = Literal["not attempted", "correct", "incorrect", "failed"]

BLUE, GREEN, ORANGE, RED, GREY = "#0072B2", "#009E73", "#E69F00", "#D55E00", "#888888"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def in_notebook() -> bool:
    return hasattr(get_ipython(), "kernel")


@dataclass(repr=False)
class Note:
    """A heading and a message in Markdown. `plain` stands in for one with typeset formulae."""

    heading: str
    message: str
    colour: str = BLUE
    plain: str | None = None
    _shown_in: int | None = field(default=None, init=False, compare=False)

    def show(self) -> Self:
        """Show it now, so that it appears even if it is not the last line of its cell."""
        if shell := get_ipython():
            self._publish()
            self._shown_in = shell.execution_count
        return self

    @property
    def markdown(self) -> str:
        return f"**{self.heading}** {self.message}"

    @property
    def style(self) -> str:
        """A see-through tint reads well in both the light and the dark theme."""
        return (
            f"border-left:4px solid {self.colour};background:{self.colour}18;padding:.6em 1em .1em"
        )

    @property
    def box(self) -> str:
        return f'<div style="{self.style}">\n\n{self.markdown}\n\n</div>'

    def __repr__(self) -> str:
        return f"{self.heading} {self.plain or self.message}"

    def _ipython_display_(self) -> None:
        shell = get_ipython()
        if shell is None or self._shown_in != shell.execution_count:
            self._publish()

    def _metadata(self) -> dict[str, Any]:
        return {}

    def _publish(self) -> None:
        bundle = {"text/markdown": self.box, "text/plain": repr(self)}
        display(bundle, raw=True, metadata=self._metadata())


_VERDICTS: dict[Status, tuple[str, str]] = {
    "not attempted": ("Not attempted.", GREY),
    "correct": ("✓ Correct.", GREEN),
    "incorrect": ("✗ Not yet.", ORANGE),
    "failed": ("✗ Your code failed.", RED),
}


class Feedback(Note):
    """The checker's verdict: `status` and `message`."""

    def __init__(self, exercise: str, status: Status, message: str) -> None:
        heading, colour = _VERDICTS[status]
        super().__init__(heading, message, colour)
        self.exercise, self.status = exercise, status

    def _metadata(self) -> dict[str, Any]:
        # Saved with the notebook, so that results can be read without running anyone's code.
        return {"fishlab": {"exercise": self.exercise, "status": self.status}}


class Solution(Note):
    """A worked solution: `explanation`, and the `code` that replaces the answer cell."""

    def __init__(self, explanation: str, code: str) -> None:
        super().__init__("Solution.", f"{explanation}\n\n```python\n{code}\n```")
        self.explanation, self.code = explanation, code


def as_code(text: object, limit: int = 200) -> str:
    """The learner's own text in a code span, where Markdown and HTML cannot act on it."""
    return "`" + " ".join(str(text).replace("`", "'").split())[:limit] + "`"
