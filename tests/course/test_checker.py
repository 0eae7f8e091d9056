import sys
import threading
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy as sp

from fishlab import InputError
from fishlab.course import checker, exercise
from fishlab.course.checker import define
from fishlab.course.judges import Formula, Function, Number
from fishlab.course.sums import Bi


def check(judge, answer):
    return define("test", judge, meaning="It means this.", hints=[], why="", code="").check(answer)


LN2 = Number(lambda: np.log(2), within=0.001)


@pytest.mark.parametrize(
    "answer",
    [0.693, np.float32(0.6931), sp.log(2), Fraction(693, 1000), [0.693], pd.Series([0.693])],
)
def test_any_form_of_the_right_number_passes(answer):
    feedback = check(LN2, answer)
    assert (feedback.status, feedback.message) == ("correct", "It means this.")


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (0.9, "too high"),
        (0.5, "too low"),
        (0.69, "close, but a little too low"),
        (69.3, "per cent"),
        (693, "unit"),
        (-0.693, "sign"),
        ((0, 693), "not a comma"),
        ("0.693", "quotation marks"),
        (np.nan, "not a finite number"),
    ],
)
def test_a_wrong_number_is_told_how(answer, message):
    feedback = check(LN2, answer)
    assert feedback.status == "incorrect"
    assert message in feedback.message


def test_a_list_names_its_first_wrong_place():
    assert "Number 2 of your list is too low" in check(Number(lambda: [1, 5], 0.1), [1, 2]).message


SQUARE = Function(lambda x: x**2, cases=[{"x": 2}, {"x": 3}, {"x": [1, 2]}])


def test_a_function_is_shown_its_first_failing_case():
    assert (
        check(SQUARE, lambda x: 2 * x).message == "With `x=3` it gives `6`, and it should give `9`."
    )


@pytest.mark.parametrize("answer", [lambda x: 1 / 0, lambda: 1, lambda x: sys.exit()])
def test_a_function_that_raises_has_failed(answer):
    assert check(SQUARE, answer).status == "failed"


def test_a_spreadsheets_power_sign_is_explained():
    for case in ({"x": 0.5}, {"x": [1, 2]}):
        assert "`**`, not `^`" in check(Function(lambda x: x**2, [case]), lambda x: x ^ 2).message


def test_a_function_that_changes_its_input_does_not_change_the_question():
    def square(x):
        x **= 2
        return x

    assert [check(SQUARE, square).status for _ in range(2)] == ["correct"] * 2


def test_a_learners_error_text_cannot_become_markup():
    def shout(x):
        raise ValueError("`\n\n<b>")

    assert check(SQUARE, shout).message.endswith("`ValueError: ' <b>`")


def test_any_equivalent_formula_passes():
    judge = Formula(lambda x: (x + 1) ** 2, {"x": (0, 3)})
    x = sp.Symbol("x", positive=True)
    for answer in [
        x**2 + 2 * x + 1,
        sp.exp(2 * sp.log(x + 1)),
        sp.Eq(sp.Symbol("y"), (1 + x) ** 2.0),
    ]:
        assert check(judge, answer).status == "correct"
    y = sp.Symbol("y")
    assert check(judge, (y * x + y) ** 2 / y**2).status == "correct"
    assert "too low" in check(judge, x**2 + 1).message
    assert "not `y`" in check(judge, sp.Symbol("y")).message


def test_hints_come_one_more_at_a_time():
    ex = define("test", LN2, hints=["idea", "equation", "skeleton"], why="", code="")
    shown = [ex.hint().message for _ in range(4)]
    assert ["equation" in text for text in shown] == [False, True, True, True]
    assert ["skeleton" in text for text in shown] == [False, False, True, True]


def test_running_a_cell_again_keeps_its_hints():
    assert exercise("start.gain") is exercise("start.gain")


def test_a_misspelt_name_gets_a_suggestion():
    with pytest.raises(InputError, match=r"Did you mean 'growth\.asymptote'"):
        exercise("growth.asymptot")


def test_a_formula_with_a_tiny_factor_is_not_taken_for_zero():
    n = sp.Symbol("n")
    judge = Formula(lambda n: n, {"n": (35, 40)})
    assert judge.verdict(sp.factorial(n) / sp.factorial(n - 1))[0] == "correct"


@pytest.mark.parametrize(
    ("answer", "right"),
    [
        ((7, 200), 7200),
        ((7, 000), 7000),
        ((-1, 234, 567.5), -1234567.5),
        ([7, 200, 1, 500], [7200, 1500]),
    ],
)
def test_commas_between_thousands(answer, right):
    assert check(Number(lambda: right, within=0.1), answer).status == "correct"


def test_a_decimal_comma_is_not_taken_for_thousands():
    assert "not a comma" in check(Number(lambda: 2005, within=1), (2, 5)).message
    assert "not a comma" in check(Number(lambda: 2.125, within=0.01), (2, 125)).message


def test_a_function_may_use_the_methods_of_pandas_or_of_numpy():
    def leslie_n0(catch, effort):
        slope, intercept = np.polyfit(catch.cumsum().shift(1, fill_value=0), catch / effort, 1)
        return -intercept / slope

    assert exercise("removal.leslie_bug").check(leslie_n0).status == "correct"
    last = Function(lambda x: x[-1], cases=[{"x": [1, 2, 5]}])
    assert [check(last, f).status for f in (lambda x: x.iloc[-1], lambda x: x[-1])] == [
        "correct"
    ] * 2
    assert check(last, lambda x: x.iloc[0]).status == "incorrect"


def loops(x):
    while True:
        pass


def loops_past_errors(x):
    while True:
        try:
            x += 1
        except Exception:
            continue


@pytest.mark.parametrize("answer", [loops, loops_past_errors])
def test_an_endless_loop_is_stopped(answer, monkeypatch):
    monkeypatch.setattr(checker, "PATIENCE", 0.1)
    before = set(threading.enumerate())
    assert "it was stopped" in check(SQUARE, answer).message
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()


def test_an_answer_that_waits_or_is_too_hard_for_sympy_gets_a_verdict(monkeypatch):
    monkeypatch.setattr(checker, "PATIENCE", 0.5)
    go_on = threading.Event()
    assert check(SQUARE, lambda x: go_on.wait()).status == "failed"
    go_on.set()
    r, i, j, p = sp.symbols("r i j p", positive=True)
    tails = sp.Sum(Bi(i, j, p), (i, 0, r)) - sp.Sum(Bi(i, j - 1, p), (i, 0, r))
    assert exercise("sums.tail_step").check(tails).status in ("failed", "incorrect")
