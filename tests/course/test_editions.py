"""A folder from release 0.1.0 meets today's lessons."""

import shutil
from pathlib import Path

import pytest

from fishlab import InputError
from fishlab.cli import main
from fishlab.course import course_progress, restore, workspace
from fishlab.course.saved_notebooks import read_notebook, saved_verdicts
from fishlab.training.hand_ins import learner_of

RELEASED = Path(__file__).parents[1] / "releases/0.1.0/hand_ins/learner_a/00_start_here.ipynb"


@pytest.fixture
def folder(tmp_path):
    shutil.copy(RELEASED, tmp_path)
    return tmp_path


def test_start_tells_of_a_new_edition_and_update_puts_it_beside_hers(folder, capsys):
    assert main(["start", str(folder), "--copy-only"]) == 0
    assert (
        "a newer edition: 00. To put it beside yours, run: fishlab update"
        in capsys.readouterr().out
    )
    before = set(folder.iterdir())
    for _ in range(2):
        assert main(["update", str(folder)]) == 0
    (new,) = set(folder.iterdir()) - before
    assert (new.name, read_notebook(new).edition) == ("00_start_here_edition_2.ipynb", 2)
    assert (folder / RELEASED.name).read_bytes() == RELEASED.read_bytes()
    assert main(["start", str(folder), "--copy-only"]) == 0
    assert "newer edition" not in capsys.readouterr().out
    assert workspace.newest_copy(workspace.lesson_numbered(0), folder) == new
    assert learner_of(Path(f"Ana_{new.name}")) == "Ana"
    assert main(["update", str(folder / "mistyped")]) == 1


def test_her_old_results_count_in_the_course_view(folder):
    right = list(saved_verdicts(read_notebook(RELEASED)).values()).count("correct")
    assert right
    assert f"(00_start_here.ipynb) | {right} of 5 |" in course_progress(folder).message
    workspace.add_new_editions(folder)
    assert f"(00_start_here_edition_2.ipynb) | {right} of 9 |" in course_progress(folder).message


def test_practice_files_come_back_and_hers_are_kept(folder):
    workspace.copy_lessons(folder)
    clean = (sheet := folder / "practice" / "bream_landings.csv").read_bytes()
    assert "practice" not in restore(0, folder).message
    sheet.unlink()
    assert "practice/bream_landings.csv" in restore(0, folder).message
    sheet.write_text("my corrections")
    workspace.copy_lessons(folder)
    assert "practice/bream_landings_clean.csv" in restore(0, folder).message
    assert "practice" not in restore(0, folder).message
    assert [path.read_bytes() for path in sorted(sheet.parent.glob("bream*"))] == [
        b"my corrections",
        clean,
    ]


def test_a_lessons_number_may_carry_a_letter(tmp_path, monkeypatch):
    names = ["03_fits.ipynb", "03b_doubt.ipynb", "04_next.ipynb"]
    (course := tmp_path / "course" / "practice").mkdir(parents=True)
    for name in names:
        shutil.copy(RELEASED, course.parent / name)
    monkeypatch.setattr(workspace, "resource_dir", lambda _: course.parent)
    assert [path.name for path in workspace.bundled_lessons()] == names
    for given, name in [(3, names[0]), ("3B", names[1]), ("03b", names[1]), (names[1], names[1])]:
        assert workspace.clean_copies(given, tmp_path)[0].name.startswith(Path(name).stem)
    with pytest.raises(InputError, match="Choose from: 03, 03b, 04"):
        restore("4b", tmp_path)
