"""What was written against a release still works. `tools/record_release.py` records one."""

import inspect
import json
import math
import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
import record_release

from fishlab.course import exercises
from fishlab.course.bank import asked_in
from fishlab.course.notes import Feedback
from fishlab.course.saved_notebooks import read_notebook
from fishlab.course.workspace import lesson_numbered, number_of

RECORDS = {
    path.parent.name: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).parent.glob("*/promises.json"))
}
LESSONS = [(version, name) for version, record in RECORDS.items() for name in record["lessons"]]


@pytest.fixture(params=RECORDS)
def record(request):
    return RECORDS[request.param]


def parameters(written):
    return inspect.signature(eval(f"lambda {', '.join(written)}: 0", {"inf": math.inf})).parameters


def changes(before, after):
    """Why a call that suited the arguments `before` may fail, or mean something else."""
    if before is None:
        return []
    if after is None:
        return ["is no longer a function"]
    old, new, found = parameters(before), parameters(after), []
    for place, (name, was) in enumerate(old.items()):
        if (now := new.get(name)) is None:
            found.append(f"lost {name}")
        elif was.kind == was.POSITIONAL_OR_KEYWORD and (
            now.kind != was.kind or list(new).index(name) != place
        ):
            found.append(f"moved {name}")
        # None leaves the choice to the data, and the function's own tests show what it chooses.
        elif was.default is not was.empty and now.default not in (was.default, None):
            found.append(f"changed the default of {name}")
    stars = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    required = [name for name, p in new.items() if p.default is p.empty and p.kind not in stars]
    return found + [f"now requires {name}" for name in required if name not in old]


@pytest.mark.parametrize(
    ("after", "found"),
    [
        (["age", "k=1", "*", "sd=None", "by=None"], []),
        (["age=None", "k=None", "sd=None"], []),
        (["age", "k=1"], ["lost sd"]),
        (["age", "*", "k=1", "sd=None"], ["moved k"]),
        (["age", "t0=0", "k=1", "*", "sd=None"], ["moved k"]),
        (["age", "k=2", "*", "sd=None"], ["changed the default of k"]),
        (["age", "k", "*", "sd=None"], ["changed the default of k"]),
        (["age", "k=1", "*", "sd=None", "by"], ["now requires by"]),
        (None, ["is no longer a function"]),
    ],
)
def test_the_guard_sees_each_kind_of_break(after, found):
    assert changes(["age", "k=1", "*", "sd=None"], after) == found


def test_names_and_arguments_are_kept(record):
    now = record_release.interface()
    assert [path for path in record["interface"] if path not in now] == []
    found = {path: changes(before, now[path]) for path, before in record["interface"].items()}
    assert {path: faults for path, faults in found.items() if faults} == {}


@pytest.mark.parametrize(
    ("part", "today"),
    [
        ("flags", record_release.flags),
        ("data", record_release.data_columns),
        ("course", lambda: {"exercises": exercises()}),
    ],
)
def test_flags_columns_and_exercises_are_kept(record, part, today):
    now = today()
    lost = {key: set(items) - set(now.get(key, ())) for key, items in record[part].items()}
    assert {key: items for key, items in lost.items() if items} == {}


@pytest.mark.filterwarnings("ignore::fishlab.FitWarning", "ignore::fishlab.InputWarning")
@pytest.mark.parametrize(("version", "lesson"), LESSONS)
def test_a_released_lesson_runs_and_its_answers_are_right(version, lesson, tmp_path, monkeypatch):
    cells, statuses = RECORDS[version]["lessons"][lesson], {}

    def heard(feedback):
        statuses[feedback.exercise] = feedback.status
        return feedback

    monkeypatch.setattr(Feedback, "show", heard)
    monkeypatch.setattr(plt, "show", lambda: plt.close("all"))
    monkeypatch.chdir(tmp_path)
    names = {"display": repr}
    with plt.rc_context(), np.printoptions():
        for number, cell in enumerate(cells, 1):
            exec(compile(cell, f"<{lesson}, code cell {number}>", "exec"), names)
    asked = re.findall(r'\bexercise\("(.+?)"\)', "\n".join(cells))
    assert asked
    assert statuses == dict.fromkeys(asked, "correct")


@pytest.mark.parametrize(("version", "lesson"), LESSONS)
def test_a_lesson_that_asks_other_things_is_a_new_edition(version, lesson):
    released = re.findall(r'\bexercise\("(.+?)"\)', "\n".join(RECORDS[version]["lessons"][lesson]))
    path = lesson_numbered(lesson)
    assert [item.name for item in asked_in(number_of(path), released)] == released
    if [item.name for item in asked_in(number_of(path))] != released:
        assert read_notebook(path).edition > 1
