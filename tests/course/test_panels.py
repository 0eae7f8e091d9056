"""The panels, clicked from Python. tests/test_browser.py clicks them on a screen."""

import pytest

from fishlab import InputError
from fishlab.course import answers, course_progress, exercise, explore, prediction
from fishlab.course.panels.parts import Help, as_html


@pytest.fixture(autouse=True)
def restart(tmp_path, monkeypatch):
    """Answers are kept as in a notebook. Calling it forgets what a new kernel would not know."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FISHLAB_ANSWERS")
    monkeypatch.setattr(answers, "in_notebook", lambda: True)
    answers.kept.cache_clear()
    yield answers.kept.cache_clear
    answers.kept.cache_clear()


def everything_in(widget):
    return [widget, *(w for child in getattr(widget, "children", ()) for w in everything_in(child))]


def press(panel, name):
    (button,) = [w for w in everything_in(panel._box) if getattr(w, "description", "") == name]
    button.click()


def text_of(panel):
    return " ".join(str(getattr(widget, "value", "")) for widget in everything_in(panel._box))


def cohort(lowest=0.1):
    view = explore(lambda ax, survival=0.7: ax.plot([0, survival]), survival=(lowest, 0.95, 0.05))
    return exercise("start.peak_age").ask(view)


def test_a_choice_answers_at_once_and_is_remembered(restart):
    panel = exercise("start.keep_or_release").ask()
    assert panel.note.status == "not attempted"
    press(panel, "a")
    assert "Try it with 100 fish" in text_of(panel)
    press(panel, "b")
    restart()
    again = exercise("start.keep_or_release").ask()
    assert again.note.status == "correct"
    assert [b.description for b in again._options.buttons.values()] == ["a", "● b", "c"]


def test_a_typed_answer_of_the_first_edition_is_found_by_the_panel(restart):
    exercise("start.keep_or_release").check("(B)")
    exercise("start.keep_or_release").check(...)  # Run All in a clean copy
    restart()
    assert exercise("start.keep_or_release").ask().note.status == "correct"


def test_sweeping_a_slider_says_nothing_until_she_asks(restart):
    panel = cohort()
    for step in range(2, 20):
        panel.view.controls["survival"].value = step / 20
        assert "Correct" not in text_of(panel)
    panel.view.set(survival=0.5)
    press(panel, "Check")
    assert "Correct" in text_of(panel)
    panel.view.set(survival=0.9)
    assert "Correct" not in text_of(panel)
    restart()
    again = cohort()
    assert (again.view.values, again.note.status) == ({"survival": 0.5}, "correct")
    assert cohort(lowest=0.6).note.status == "not attempted"


def test_a_prediction_explains_only_after_a_click_which_is_final(restart):
    panel = prediction("start.fewer_survive").ask()
    assert "The peak comes" not in text_of(panel) + str(panel._bundle())
    press(panel, "a")
    press(panel, "c")
    restart()
    for each in (panel, prediction("start.fewer_survive").ask()):
        assert "You predicted a." in text_of(each)
        assert "The peak comes" in text_of(each)
        assert each.note._metadata() == {}
    assert "0 of" in course_progress().heading


@pytest.mark.parametrize("junk", ["z", 3, [], {"k": 1}, {"survival": "x"}, {"survival": [1, 2]}])
def test_a_kept_answer_that_makes_no_sense_is_passed_over(junk):
    for name in ("start.keep_or_release", "start.peak_age", "start.fewer_survive"):
        answers.kept().keep(name, status=junk, answer=junk)
    assert exercise("start.keep_or_release").ask().note.status == "not attempted"
    assert cohort().note.status == "not attempted"
    assert prediction("start.fewer_survive").ask().note.heading == "Your prediction."
    assert "0 of" in course_progress().heading


def test_hints_open_one_by_one_and_stay_open():
    aid = Help(["idea", "equation"], exercise("start.gain")._worked)
    hint, solution, area = aid.controls()
    hint.click()
    assert ("idea" in area.value, "equation" in area.value) == (True, False)
    assert "idea" in aid.controls()[2].value
    for shown in (True, False):
        solution.click()
        assert ("18.9 kg" in area.value) == shown


def test_mathematics_and_code_survive_markdown():
    page = as_html("$a_1 * b_2 * c < 1$ costs `$5` or `$6`, <b>")
    assert r"\(a_1 * b_2 * c &lt; 1\) costs <code>$5</code> or <code>$6</code>, &lt;b&gt;" in page


@pytest.mark.parametrize(("name", "way"), [("gain", "check"), ("peak_age", "explore")])
def test_asking_in_the_wrong_way(name, way):
    with pytest.raises(InputError, match=way):
        exercise(f"start.{name}").ask()


def test_the_course_view_says_what_to_do_next():
    exercise("start.gain").check(13.9)
    assert "(00_start_here.ipynb) | 1 of 9 | Exercise 2 |" in course_progress().message
    exercise("removal.leslie_bug").check(print)
    exercise("growth.asymptote").check(-5)
    assert course_progress().message.startswith("**Next:** [01 · ")
