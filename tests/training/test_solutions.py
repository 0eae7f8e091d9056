"""The solved notebooks, each run in a kernel of its own."""

import nbformat
import pytest

from fishlab import InputError
from fishlab.cli import main
from fishlab.course.bank import asked_in
from fishlab.course.saved_notebooks import saved_verdicts
from fishlab.course.workspace import bundled_lessons, number_of
from fishlab.training import solutions


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("solved")
    assert main(["solutions", str(folder)]) == 0
    return folder


@pytest.mark.parametrize("lesson", bundled_lessons(), ids=lambda path: path.stem)
def test_every_exercise_comes_out_correct(solved, lesson):
    notebook = nbformat.read(solved / lesson.name, as_version=4)
    nbformat.validate(notebook)
    solutions.run(notebook)
    names = [exercise.name for exercise in asked_in(number_of(lesson))]
    assert saved_verdicts(notebook) == dict.fromkeys(names, "correct")
    (tally,) = [cell.outputs[0] for cell in notebook.cells if cell.source.startswith("progress(")]
    assert f"{len(names)} of {len(names)} correct" in tally.data["text/plain"]


@pytest.mark.parametrize(
    ("code", "message"),
    [('exercise("start.gain").check(1)', "start.gain does not pass"), ("1 / 0", "ZeroDivision")],
)
def test_the_check_fails_on_a_wrong_answer_or_an_error(code, message):
    cell = nbformat.v4.new_code_cell(f"from fishlab.course import exercise\n{code}")
    with pytest.raises(InputError, match=message):
        solutions.check(nbformat.v4.new_notebook(cells=[cell]))


def test_a_file_that_is_there_is_kept(tmp_path, capsys):
    (mine := tmp_path / "00_start_here.ipynb").write_text("my notes")
    assert main(["solutions", str(tmp_path)]) == 0
    assert mine.read_text() == "my notes"
    assert f"Wrote {len(bundled_lessons()) - 1} solved" in capsys.readouterr().out
    assert main(["solutions", str(mine)]) == 1
