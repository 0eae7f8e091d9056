"""The pieces that panels are made of."""

import html
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import ipywidgets as widgets
import mistune
from IPython.display import display

from fishlab.course.notes import WIDGET_VIEW, Note, in_notebook

_STYLE = f"<style>{Path(__file__).with_name('panel.css').read_text(encoding='utf-8')}</style>"
_CODE_OR_MATH = re.compile(r"```.*?```|`[^`]*`|\$\$(.+?)\$\$|\$([^$]+)\$", re.DOTALL)
_markdown = mistune.create_markdown(plugins=["table"])


def as_html(text: str) -> str:
    """Markdown for a widget. The mathematics is set aside, or its _ and * would be taken up."""
    formulae = []

    def set_aside(found: re.Match[str]) -> str:
        if not (found[1] or found[2]):
            return found[0]
        formulae.append(html.escape(rf"\[{found[1]}\]" if found[1] else rf"\({found[2]}\)"))
        return f"⟦{len(formulae) - 1}⟧"

    page = str(_markdown(_CODE_OR_MATH.sub(set_aside, text)))
    for number, formula in enumerate(formulae):
        page = page.replace(f"⟦{number}⟧", formula)
    return page


def prose(text: str = "") -> widgets.HTMLMath:
    return widgets.HTMLMath(as_html(text)).add_class("fishlab-prose")


def put(area: widgets.HTMLMath, *notes: Note | None) -> None:
    area.value = "".join(
        f'<div role="status" style="{note.style}">{as_html(note.markdown)}</div>'
        for note in notes
        if note
    )


def button(name: str, action: Callable[[], object], about: str) -> widgets.Button:
    made = widgets.Button(description=name, tooltip=about)
    made.on_click(lambda _: action())
    return made


def row(*children: widgets.Widget) -> widgets.HBox:
    return widgets.HBox(children).add_class("fishlab-row")


def publish(*children: widgets.Widget) -> widgets.VBox:
    """Show them as one output that holds nothing else, so a stored lesson can do without it."""
    box = widgets.VBox([widgets.HTML(_STYLE).add_class("fishlab-style"), *children])
    box.add_class("fishlab-panel")
    if in_notebook():
        display({WIDGET_VIEW: box._repr_mimebundle_()[WIDGET_VIEW]}, raw=True)
    return box


class Options:
    """A row for each lettered option. A click anywhere on it presses its button."""

    def __init__(self, options: Mapping[str, str], choose: Callable[[str], object]) -> None:
        def press(letter: str) -> widgets.Button:
            return button(letter, lambda: choose(letter), f"Choose {letter}")

        self.buttons = {letter: press(letter) for letter in options}
        self.rows = [
            widgets.HBox([self.buttons[letter], prose(text)]).add_class("fishlab-option")
            for letter, text in options.items()
        ]

    def mark(self, chosen: str) -> None:
        for (letter, own), line in zip(self.buttons.items(), self.rows, strict=True):
            own.description = f"● {letter}" if letter == chosen else letter
            (line.add_class if letter == chosen else line.remove_class)("fishlab-chosen")


class Help:
    """The Hint and Solution buttons of one exercise. Its open hints outlast a new run of a cell."""

    def __init__(self, hints: Sequence[str], solution: Callable[[], Note]) -> None:
        self._hints, self._solution, self._open = hints, solution, 0

    def controls(self) -> tuple[widgets.Button, widgets.Button, widgets.HTMLMath]:
        """The two buttons, and the place where they answer."""
        area, solved = prose(), False

        def refresh() -> None:
            count = len(self._hints)
            hints = enumerate(self._hints[: self._open], 1)
            notes = [Note(f"Hint {number} of {count}.", text) for number, text in hints]
            put(area, *notes, self._solution() if solved else None)

        def hint() -> None:
            self._open = min(self._open + 1, len(self._hints))
            refresh()

        def solution() -> None:
            nonlocal solved
            solved = not solved
            refresh()

        refresh()
        return (
            button("Hint", hint, "One more hint each time"),
            button("Solution", solution, "Show or hide the worked solution"),
            area,
        )

    def show(self) -> None:
        if in_notebook():
            *buttons, area = self.controls()
            publish(row(*buttons), area)
