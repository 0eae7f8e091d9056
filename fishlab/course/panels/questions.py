"""A question that is answered by clicking.

It is shown twice. The panel is alive, and needs a kernel. The printed copy needs none: it is what
the notebook saves, with the verdict, and it is hidden while the panel shows.
"""

import base64
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, Self

import ipywidgets as widgets
from IPython.display import display

from fishlab._errors import InputError
from fishlab.course.answers import kept
from fishlab.course.explorer import Explorer
from fishlab.course.notes import GREY, Feedback, Note, in_notebook
from fishlab.course.panels.parts import Help, Options, button, prose, publish, put, row
from fishlab.tables.checks import one_of

Judged = Callable[[Any], Feedback]


class Panel:
    """Made by `ask`. `note` is the verdict or explanation that it shows now."""

    def __init__(self, name: str, printed: str) -> None:
        self.name, self.note = name, Note("", "")
        self._printed, self._given, self._area = printed, "", prose()
        self._copy: Any = None

    def answer(self, answer: Any) -> Self:
        """Answer from code, as clicking would."""
        raise NotImplementedError

    def _earlier_answer(self) -> Any:
        return kept().latest().get(self.name, {}).get("answer")

    def _publish(self, *children: widgets.Widget) -> None:
        self._box = publish(*children).add_class("fishlab-asking")
        if in_notebook():
            self._copy = display(self._bundle(), **self._as_saved(), display_id=True)

    def _tell(self, note: Note, given: str = "") -> None:
        self.note, self._given = note, given and f"Your answer: {given}"
        put(self._area, note if given else None)
        if self._copy:
            self._copy.update(self._bundle(), **self._as_saved())

    def _bundle(self) -> dict[str, str]:
        text = "\n\n".join(filter(None, [self._printed, self._given]))
        copy = f'<div class="fishlab-printed">\n\n{text}\n\n{self.note.box}\n\n</div>'
        return {"text/markdown": copy, "text/plain": f"{text}\n\n{self.note!r}"}

    def _as_saved(self) -> dict[str, Any]:
        return {"raw": True, "metadata": self.note._metadata()}

    def _ipython_display_(self) -> None:
        """It has shown itself."""


def listed(question: str, options: Mapping[str, str]) -> str:
    lines = "\n".join(f"- **{letter}.** {text}" for letter, text in options.items())
    return f"{question}\n\n{lines}".strip()


def _among(letter: Any, options: Mapping[str, str]) -> bool:
    return isinstance(letter, str) and letter in options


class ChoicePanel(Panel):
    def __init__(
        self, name: str, question: str, options: Mapping[str, str], judged: Judged, aid: Help
    ) -> None:
        super().__init__(name, listed(question, options))
        self._options, self._judged = Options(options, self.answer), judged
        if _among(earlier := self._earlier_answer(), options):
            self.answer(earlier)
        else:
            judged(...)
            self._tell(Feedback(name, "not attempted", "Run this cell, and click an option."))
        *buttons, hints = aid.controls()
        self._publish(prose(question), *self._options.rows, self._area, row(*buttons), hints)

    def answer(self, answer: Any) -> Self:
        self._options.mark(one_of(answer, self._options.buttons, "The answer"))
        self._tell(self._judged(answer), f"**{answer}**")
        return self


class SliderPanel(Panel):
    """Judged only when she asks, so that a sweep of the slider cannot find the answer."""

    def __init__(self, name: str, task: str, view: Explorer, judged: Judged, aid: Help) -> None:
        super().__init__(name, task)
        self.view, self._judged = view, judged
        judged(...)
        self._tell(Feedback(name, "not attempted", "Run this cell, to get its sliders."))
        if isinstance(earlier := self._earlier_answer(), dict):
            with suppress(InputError):  # the controls may have changed since
                self.answer(earlier)
        for control in view.controls.values():
            control.observe(self._moved, "value")
        check = button("Check", lambda: self.answer({}), "Judge the present setting")
        *buttons, hints = aid.controls()
        picture = view._image, view._message
        controls = row(*view.controls.values()), *picture, row(check, *buttons)
        self._publish(prose(task), *controls, self._area, hints)

    def answer(self, answer: Any) -> Self:
        if answer:
            self.view.set(**answer)
        values = dict(self.view.values)
        self._tell(self._judged(values), ", ".join(f"`{k}` = {v}" for k, v in values.items()))
        return self

    def _moved(self, _: object) -> None:
        if self._given:
            put(self._area, Note("Moved.", "Press **Check** to have this setting judged.", GREY))

    def _publish(self, *children: widgets.Widget) -> None:
        super()._publish(*children)
        if self._copy:
            self._picture = display(self._drawing(), raw=True, display_id=True)

    def _tell(self, note: Note, given: str = "") -> None:
        super()._tell(note, given)
        if self._copy:
            self._picture.update(self._drawing(), raw=True)

    def _drawing(self) -> dict[str, str]:
        picture = base64.b64encode(self.view._image.value).decode()
        return {"image/png": picture, "text/plain": repr(self.view)}


class PredictionPanel(Panel):
    """The first click is final, and only then is the explanation sent to the page."""

    def __init__(self, name: str, question: str, options: Mapping[str, str], why: str) -> None:
        super().__init__(name, listed(question, options))
        self._options, self._why = Options(options, self.answer), why
        self._tell(
            Note("Your prediction.", "Run this cell and click your guess, to read on.", GREY)
        )
        if _among(earlier := self._earlier_answer(), options):
            self.answer(earlier)
        self._publish(prose(question), *self._options.rows, self._area)

    def answer(self, answer: Any) -> Self:
        if not self._given:
            self._options.mark(one_of(answer, self._options.buttons, "The answer"))
            for letter, other in self._options.buttons.items():
                other.disabled = letter != answer
            text = f"{self._why} {kept().keep(self.name, answer=answer)}".strip()
            self._tell(Note(f"You predicted {answer}.", text), f"**{answer}**")
        return self
