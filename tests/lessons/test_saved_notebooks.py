"""The notebooks as they are stored, before anyone runs them."""

import re

import make_practice
import nbformat
import pytest

from fishlab.course.bank import asked_in, by_lesson
from fishlab.course.saved_notebooks import is_clicked
from fishlab.course.workspace import bundled_lessons

each_lesson = pytest.mark.parametrize("path", bundled_lessons(), ids=lambda path: path.stem)


def test_the_lessons_ask_every_exercise_once_and_in_order():
    cells = [cell for path in bundled_lessons() for cell in nbformat.read(path, 4).cells]
    asked = [name for cell in cells for name in re.findall(r'exercise\("(.+?)"\)', cell.source)]
    assert asked == [item.name for lesson in by_lesson() for item in asked_in(lesson)]


@each_lesson
def test_it_was_saved_by_the_refresh_script(path):
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    assert set(notebook.metadata) - {"fishlab"} == {"kernelspec", "language_info"}
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for cell in code:
        assert ("raises-exception" in cell.metadata.get("tags", [])) == (
            'exercise("' in cell.source
        )
        for output in cell.outputs:
            assert output.output_type != "error"
            assert output.get("name") != "stderr"
            assert not any("widget" in kind for kind in output.get("data", {}))
        if cell.metadata.get("jupyter") or is_clicked(cell):
            assert cell.metadata.jupyter.source_hidden
            assert cell.source.startswith("# "), "a fold shows its first line, which is its caption"
        if "explore(" in cell.source:
            assert "image/png" in cell.outputs[-1].data


@each_lesson
def test_links_lead_to_lessons_that_exist(path):
    links = re.findall(r"\]\((\w+\.ipynb)\)", path.read_text(encoding="utf-8"))
    assert links
    assert set(links) <= {lesson.name for lesson in bundled_lessons()}


def test_the_synthetic_practice_files_are_what_their_script_makes():
    for name, content in make_practice.files().items():
        assert (make_practice.PRACTICE / name).read_text(encoding="utf-8") == content
