"""The book's source pages, made from the lessons, the exercise bank, the manual and the API."""

import importlib
import inspect
import re
import shutil
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from fishlab._resources import resource_dir
from fishlab.course import exercise, prediction
from fishlab.course.saved_notebooks import exercise_in, is_clicked, prediction_in
from fishlab.course.workspace import bundled_lessons
from fishlab.fitting.results import Result

_PACKAGES = ["", ".growth", ".composition", ".abundance", ".cohorts", ".production", ".fitting"]
_PACKAGES += [".diagnosis", ".tables", ".course", ".course.sums"]
_FOR_TRAINERS = ("teaching", "lesson-notes")
_FRONT = """\
# fishlab

A course in fish stock analysis. Each lesson starts from a question about a stock, derives a
method, and ends with advice. New here? Begin with [lesson 00](00_start_here.ipynb).

This book is for reading, and needs no internet. Click **Hint** or **Solution** under an exercise
to unfold it. To move the sliders and have your answers checked, open the same lessons as
notebooks, with `fishlab start`.
"""
_HANDOUTS = """\
# Handouts

Each is a lesson without its hints, solutions and drawing code, and with room to write the answers.
Open one, and print it from the browser.
"""


def write_pages(source: Path) -> int:
    """Fill the folder `source`, and return the number of pages."""
    shutil.copytree(resource_dir("docs"), source, copy_function=shutil.copyfile)
    source.chmod(0o700)  # an installed package may be read-only, and the copy takes after it
    manual = sorted(page.stem for page in source.glob("*.md") if page.stem not in _FOR_TRAINERS)
    for page in source.glob("*.md"):
        text = page.read_text(encoding="utf-8").replace("](../notebooks/", "](")
        page.write_text(text, encoding="utf-8")

    lessons = {path.stem: nbformat.read(path, as_version=4) for path in bundled_lessons()}
    for name, lesson in lessons.items():
        nbformat.write(_chapter(lesson, name), source / f"{name}.ipynb")
        nbformat.write(_handout(lesson), source / f"handout_{name}.ipynb")
    contents = {
        "Lessons": list(lessons),
        "Reference": ["notation", *manual, "api"],
        "For trainers": [*_FOR_TRAINERS, "handouts"],
    }
    pages = {
        "index.md": _FRONT + "".join(_contents(*part) for part in contents.items()),
        "handouts.md": _HANDOUTS + "".join(f"\n- [](handout_{name}.ipynb)" for name in lessons),
        "notation.md": _notation(lessons["00_start_here"]),
        "api.rst": _api(),
    }
    for name, text in pages.items():
        (source / name).write_text(text, encoding="utf-8")
    return 2 * len(lessons) + len(manual) + len(_FOR_TRAINERS) + len(pages)


def _chapter(lesson: NotebookNode, name: str) -> NotebookNode:
    cells = []
    for cell in _on_paper(lesson):
        cells.append(cell)
        if asked := exercise_in(cell):
            cells.append(new_markdown_cell(_help(asked)))
        elif asked := prediction_in(cell):
            cells.append(
                new_markdown_cell(_folds({"Choose, and then open": prediction(asked).why}))
            )
    cells[0].source = cells[0].source.replace(
        "\n", f"\n\n[Handout to print](handout_{name}.ipynb)\n", 1
    )
    return nbformat.v4.new_notebook(cells=cells, metadata=lesson.metadata)


def _handout(lesson: NotebookNode) -> NotebookNode:
    cells = []
    for cell in _on_paper(lesson):
        cells.append(cell)
        draws = any("image/png" in output.get("data", {}) for output in cell.get("outputs", []))
        if cell.cell_type == "code" and (
            draws or cell.metadata or "setup_notebook()" in cell.source
        ):
            cell.metadata = {"tags": ["remove-input"]}  # paper is costly, and the picture suffices
        if exercise_in(cell) or prediction_in(cell):
            cells.append(new_markdown_cell('<div class="answer-space">Your answer</div>'))
    hidden = {"orphan": True, "nosearch": True}
    return nbformat.v4.new_notebook(cells=cells, metadata={**lesson.metadata, **hidden})


def _on_paper(lesson: NotebookNode) -> list[NotebookNode]:
    """A copy of the cells, without what only a running notebook can say. Folds stay folded."""
    cells = [
        nbformat.from_dict(cell)
        for cell in lesson.cells
        if not (cell.cell_type == "code" and "progress(" in cell.source)
    ]
    for cell in cells:
        folded, cell.metadata = "folded" in cell.metadata.get("tags", ()), {}
        if is_clicked(cell):
            cell.metadata = {"tags": ["remove-input"]}
            copy = cell.outputs[0].data
            copy["text/markdown"] = copy["text/plain"].rpartition("\n\n")[0]  # less the verdict
        elif folded:
            caption = cell.source.partition("\n")[0].lstrip("# ")
            prompts = {
                "code_prompt_show": f"{caption} (show the code)",
                "code_prompt_hide": caption,
            }
            cell.metadata = {"tags": ["hide-input"], "mystnb": prompts}
        if cell.cell_type == "code" and not is_clicked(cell):
            cell.outputs = [out for out in cell.outputs if not _needs_a_kernel(out)]
    return cells


def _needs_a_kernel(output: NotebookNode) -> bool:
    return "fishlab" in output.get("metadata", {}) or list(output.get("data", ())) == ["text/html"]


def _help(name: str) -> str:
    item = exercise(name)
    hints = {f"Hint {number}": hint for number, hint in enumerate(item._hints, 1)}
    return _folds(hints | {"Solution": item._worked().message})


def _folds(folds: dict[str, str]) -> str:
    return "\n\n".join(
        f'<details class="help"><summary>{title}</summary>\n\n{body}\n\n</details>'
        for title, body in folds.items()
    )


def _contents(caption: str, pages: list[str]) -> str:
    return "\n".join(
        ["\n```{toctree}", f":caption: {caption}", ":maxdepth: 1", "", *pages, "```\n"]
    )


def _notation(first_lesson: NotebookNode) -> str:
    (text,) = [cell.source for cell in first_lesson.cells if cell.source.startswith("### Symbols")]
    return re.sub("^### Symbols", "# Notation", text)


def _api() -> str:
    """Every public name, once, under the first package that offers it."""
    lines, seen = ["API reference", "=" * 13], set()
    for package in (importlib.import_module(f"fishlab{ending}") for ending in _PACKAGES):
        lines += ["", package.__name__, "-" * len(package.__name__), "", str(package.__doc__)]
        for name in package.__all__:
            if (item := getattr(package, name)) not in seen:
                seen.add(item)
                path = f"{package.__name__}.{name}"
                if inspect.isclass(item):  # results are made by functions: hide their arguments
                    lines += ["", f".. autoclass:: {path}()", "   :members:", "   :undoc-members:"]
                    lines += ["   :inherited-members:"] * issubclass(item, Result)
                else:
                    lines += ["", f".. autofunction:: {path}"]
    return "\n".join(lines) + "\n"
