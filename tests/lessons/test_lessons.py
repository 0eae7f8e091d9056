"""Run each lesson in this process, and use it as a learner would. nbval checks its outputs."""

import ast
import re
import shutil
from contextlib import chdir, contextmanager
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest

import fishlab
from fishlab.course.answers import kept
from fishlab.course.explorer import Explorer
from fishlab.course.workspace import bundled_lessons, copy_practice
from fishlab.growth import von_bertalanffy
from fishlab.training.solutions import solution_of

pytestmark = pytest.mark.filterwarnings("ignore::fishlab.FitWarning")


def assert_labelled(figure):
    for ax in (ax for ax in figure.axes if ax.axison):  # a diagram has no axes to label
        assert any(other.get_xlabel() for other in ax.get_shared_x_axes().get_siblings(ax))
        assert any(other.get_ylabel() for other in ax.get_shared_y_axes().get_siblings(ax))


def show():
    assert_labelled(plt.gcf())
    plt.close("all")


@contextmanager
def like_a_notebook():
    with plt.rc_context(), np.printoptions(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(plt, "show", show)
        yield
    plt.close("all")


def run(source, names):
    """Run a cell, and return the value of its last line."""
    tree = ast.parse(source)
    last = tree.body.pop() if isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, "<cell>", "exec"), names)
    return last and eval(compile(ast.Expression(last.value), "<cell>", "eval"), names)


def tags(cell):
    return cell.metadata.get("tags", [])


def settings_of(control):
    """Every option; or both ends of a slider and, as the ends of a cycle meet, its middle."""
    if hasattr(control, "min"):
        return control.min, (control.min + control.max) / 2, control.max
    return getattr(control, "options", (False, True))


def status(value):
    return getattr(value, "note", value).status


def names_for(cell, names):
    """Only the steps of a practical may use each other's answers."""
    return dict(names) if "exercise" in tags(cell) and "practical" not in tags(cell) else names


@pytest.fixture(scope="module", autouse=True)
def in_a_learners_folder(tmp_path_factory):
    copy_practice(folder := tmp_path_factory.mktemp("lessons"))
    with chdir(folder):
        yield


@pytest.fixture(scope="module", params=bundled_lessons(), ids=lambda path: path.stem)
def lesson(request):
    return nbformat.read(request.param, as_version=4).cells


@pytest.fixture(scope="module")
def code(lesson):
    return [cell for cell in lesson if cell.cell_type == "code"]


@pytest.fixture(scope="module")
def after_run_all(code):
    """The names left by Run All, and each explorer with the picture that it first drew."""
    names, explorers = {}, []
    kept.cache_clear()  # forget what other tests answered
    with like_a_notebook():
        for cell in code:
            value = run(cell.source, names if "exercise" not in tags(cell) else dict(names))
            if "exercise" in tags(cell):
                assert status(value) == "not attempted"
            if isinstance(value := getattr(value, "view", value), Explorer):
                explorers.append((value, value._image.value))
        yield names, explorers


def test_every_explorer_survives_run_all_and_both_ends_of_every_control(after_run_all):
    assert after_run_all[1]
    for view, first_picture in after_run_all[1]:
        start = view.values
        for name, control in view.controls.items():
            pictures = set()
            for setting in settings_of(control):
                view.set(**{**start, name: setting})
                pictures.add(view._image.value)
            assert len(pictures) > 1, f"{name} changes nothing"
        view.set(**start)
        assert view._image.value == first_picture, "a later cell changed what the explorer draws"
        assert_labelled(view.figure)


def test_any_cell_can_be_run_again_after_run_all(code, after_run_all):
    """Learners go back up the page, so no name may change its meaning on the way down."""
    practical = dict(after_run_all[0])
    for cell in code:
        names = practical if "practical" in tags(cell) else dict(after_run_all[0])
        value = run(solution_of(cell) if "exercise" in tags(cell) else cell.source, names)
        if "exercise" in tags(cell):
            assert status(value) == "correct", value


def test_each_solution_passes_on_the_practical_route(code):
    """tests/training runs the whole of each solved lesson."""
    names, verdicts = {}, []
    with like_a_notebook():
        for cell in code:
            if "mathematical-route" in tags(cell):
                continue
            if "exercise" in tags(cell):
                verdicts.append(run(solution_of(cell), names_for(cell, names)))
            else:
                run(cell.source, names)
    assert len(verdicts) >= 4
    assert [verdict for verdict in verdicts if status(verdict) != "correct"] == []


def test_the_code_for_your_own_data_runs(lesson, after_run_all, tmp_path, monkeypatch):
    if any("practical" in tags(cell) for cell in lesson):
        assert sum("practical" in tags(cell) for cell in lesson) >= 3  # its steps are that code
        return
    random, age = np.random.default_rng(0), np.linspace(1, 9, 60)
    length = von_bertalanffy(age, 50, 0.4, 0) + random.normal(0, 1, 60)
    fish = {"age": age, "length": length, "weight": length**3 / 99, "sex": ["F", "M"] * 30}
    pd.DataFrame(fish).to_csv(tmp_path / "my_fish.csv", index=False)
    pd.DataFrame({"stock": age, "recruits": length}).to_csv(tmp_path / "my_stock.csv", index=False)
    fishlab.write_template("stock", tmp_path / "my_ages.xlsx")
    shutil.copytree(Path(__file__).with_name("own_data"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    (section,) = [cell.source for cell in lesson if "# With your own data" in cell.source]
    snippet = re.search(r"```python\n(.*?)```", section, re.DOTALL)[1]
    assert run(snippet, dict(after_run_all[0])) is not None
