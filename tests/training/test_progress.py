"""A class's table, from notebooks as learners hand them in; and a learner's own tools."""

import json
from pathlib import Path

import nbformat
import pandas as pd
import pytest

from fishlab import InputError
from fishlab.cli import main
from fishlab.course import exercise, progress, restore
from fishlab.course.saved_notebooks import exercise_in
from fishlab.course.workspace import bundled_lessons
from fishlab.training.hand_ins import _as_text, learner_of

FIRST = bundled_lessons()[0]


def hand_in(path, **statuses):
    """Lesson 00 as saved, with these verdicts. "error" and "cleared" stand for what they say."""
    notebook = nbformat.read(FIRST, as_version=4)
    for cell in notebook.cells:
        status = statuses.get((exercise_in(cell) or "").removeprefix("start."))
        if status == "error":
            cell.outputs = [nbformat.v4.new_output("error", ename="E", evalue="", traceback=[])]
        elif status == "cleared":
            cell.outputs = []
        elif status:
            cell.outputs[0].metadata["fishlab"]["status"] = status
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(nbformat.writes(notebook), encoding="utf-8")
    return path


def table_of(folder):
    assert main(["progress", str(folder), "--out", str(folder / "table.csv")]) == 0
    return pd.read_csv(folder / "table.csv", index_col="learner", keep_default_na=False)


def test_learners_by_exercises(tmp_path, capsys):
    hand_in(tmp_path / "สมชาย/day 1" / FIRST.name, gain="correct", survivors="incorrect")
    hand_in(tmp_path / "สมชาย/00_start_here_clean.ipynb", peak_age="correct")
    hand_in(tmp_path / "สมชาย/.ipynb_checkpoints/old.ipynb", survivors="correct")
    hand_in(tmp_path / f"Ana_{FIRST.name}", gain="error", survivors="cleared")
    (tmp_path / "Ana_01_growth_curves.ipynb").write_bytes(bundled_lessons()[1].read_bytes())
    table = table_of(tmp_path)
    assert table.columns[-1] == "start.collect_next"  # nobody has begun lesson 01
    assert list(table.index) == ["Ana", "สมชาย"]
    assert table.iloc[0, :4].tolist() == [0, "failed", "not run", "not attempted"]
    assert table.iloc[1, :4].tolist() == [2, "correct", "incorrect", "correct"]
    assert "no examination" in capsys.readouterr().out


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\xff\x00\xfe",
        FIRST.read_bytes()[:5000],
        b"[1, 2]",
        b'{"cells": 3}',
        b'{"cells": [{"cell_type": "code", "source": 7}]}',
        b'{"cells": [{"cell_type": "code", "source": "", "execution_count": Infinity}]}',
        b'{"cells": [{"cell_type": "code", "source": "", "outputs": [null]}]}',
        b'{"cells": []}',
        b"[" * 100_000,
    ],
    ids=range(10),
)
def test_a_broken_file_is_reported_and_the_rest_go_on(tmp_path, capsys, content):
    hand_in(tmp_path / "good.ipynb", gain="correct")
    (tmp_path / "bad.ipynb").write_bytes(content)
    assert table_of(tmp_path)["correct"].to_dict() == {"bad": 0, "good": 1}
    assert "left out 'bad.ipynb'" in capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_notebook_saved_again_by_an_editor_is_read(tmp_path, encoding):
    path = hand_in(tmp_path / "a.ipynb", gain="correct")
    path.write_text(path.read_text(encoding="utf-8"), encoding=encoding)
    assert table_of(tmp_path).loc["a", "correct"] == 1


def test_nobody_is_merged_or_dropped_in_silence(tmp_path, capsys):
    hand_in(tmp_path / "class/ana.ipynb", gain="correct")
    hand_in(tmp_path / "class/li.ipynb")
    (tmp_path / "Omar").mkdir()
    table_of(tmp_path)
    said = capsys.readouterr().err
    assert "second copy by 'class'" in said
    assert "'Omar' holds no notebook" in said


def test_no_code_is_run(tmp_path):
    path = hand_in(tmp_path / "a.ipynb")
    notebook = json.loads(path.read_bytes())
    notebook["cells"].append(
        {"cell_type": "code", "source": f"open({str(tmp_path / 'ran')!r}, 'w')"}
    )
    path.write_text(json.dumps(notebook))
    assert table_of(tmp_path).loc["a", "correct"] == 0
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("file", "learner"),
    [
        ("Ana Li - 03_fitting_growth (2).ipynb", "Ana Li"),
        ("03_fitting_growth_Ana.ipynb.txt", "Ana"),
        ("03_fitting_growth.ipynb", "03_fitting_growth"),
        ("day1/Ana/19_rapid_survival.ipynb", "Ana"),
        ("lesson 19/Ana_19_rapid_survival - Copy.ipynb", "Ana"),
        ("Ana_19_rapid_survival copy 2.ipynb", "Ana"),
        ("Ana /fishlab-lessons/19_rapid_survival_final(1).ipynb", "Ana"),
        ("Ana Li/ana_19_rapid_survival.ipynb", "Ana Li"),
        ("group A/Ana_19_rapid_survival.ipynb", "group A/Ana"),
        ("group A/Ana/19_rapid_survival.ipynb", "group A/Ana"),
        ("07/19_rapid_survival.ipynb", "07"),
        ("Jose\u0301/y.ipynb", "José"),
    ],
)
def test_whose_file_it_is(file, learner):
    assert learner_of(Path(file)) == learner


def test_names_stay_text_in_a_spreadsheet(tmp_path):
    risky = [
        "=1+1",
        "+66",
        "-x",
        "@a",
        "\t=1",
        " =1",
        "007",
        "1-2",
        "1e5",
        "TRUE",
        "May 5",
        "Rp 500",
    ]
    assert [_as_text(name) for name in risky] == [f"'{name}" for name in risky]
    assert [_as_text(name) for name in ["May", "Mark", "李", "O'Neil"]] == [
        "May",
        "Mark",
        "李",
        "O'Neil",
    ]
    hand_in(tmp_path / "=SUM(1,2).ipynb")
    assert list(table_of(tmp_path).index) == ["'=SUM(1,2)"]
    assert (tmp_path / "table.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_mistakes_are_named_and_nothing_is_overwritten(tmp_path, capsys):
    out = tmp_path / "marks.csv"
    assert main(["progress", str(tmp_path), "--out", str(out)]) == 1
    assert "no notebook" in capsys.readouterr().err
    hand_in(tmp_path / "a.ipynb")
    out.write_text("my marks")
    assert main(["progress", str(tmp_path), "--out", str(out)]) == 1
    assert out.read_text() == "my marks"


def test_a_learner_sees_the_last_verdict_on_each_exercise():
    exercise("fitting.overlap").check("b")
    exercise("start.gain").check(13.9)
    exercise("start.mortality").check(0.357)
    exercise("start.mortality").check(5)
    note = progress()
    assert note.heading.startswith("Lesson 00:")
    assert "Exercise 1: ✓ correct" in note.message
    assert "Exercise 5: ✗ not yet" in note.message


def test_a_clean_copy_never_costs_any_work(tmp_path):
    for name in (FIRST.name, "00_start_here_clean.ipynb"):
        (tmp_path / name).write_text("my work")
    assert "(00_start_here_clean_2.ipynb)" in restore(0, tmp_path).message
    assert main(["restore", FIRST.name, str(tmp_path)]) == 0
    contents = [path.read_bytes() for path in sorted(tmp_path.glob("*.ipynb"))]
    assert contents == [b"my work"] * 2 + [FIRST.read_bytes()] * 2
    with pytest.raises(InputError, match="no lesson 99"):
        restore(99, tmp_path)
    with pytest.raises(InputError, match="no folder"):
        restore(3, tmp_path / "mistyped")
