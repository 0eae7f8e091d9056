"""Any route to the right fish, and any form of the right estimate, is accepted."""

import numpy as np
import pandas as pd
import pytest
from make_practice import PRACTICE

import fishlab
from fishlab.course import exercise
from fishlab.course.judges import Estimate, Slip


@pytest.fixture
def sheet():
    return pd.read_csv(PRACTICE / "bream_landings.csv", skiprows=1)


def test_rows_chosen_with_pandas(sheet):
    bream = sheet[(sheet["Species"] != "mackerel") & (sheet["Weight (g)"] != 9999)]
    check = exercise("start.choose_rows").check
    for table in (bream, bream.dropna(), bream.sample(frac=1, random_state=0), bream.iloc[:, 2:]):
        assert check(table).status == "correct"
    assert "whole sheet" in check(sheet).message
    assert "too few" in check(bream.iloc[5:]).message
    assert "column of numbers, `weight`" in check(bream.iloc[:, :3]).message
    assert "does not belong: length 14.4, weight 9999" in check(sheet.loc[[125]]).message


def test_an_estimate_as_a_fit_a_table_or_a_number(sheet):
    bream = sheet[(sheet["Species"] != "mackerel") & (sheet["Weight (g)"] < 9999)]
    fit = fishlab.fit_length_weight("length", "weight", data=bream)
    b = np.polyfit(*np.log(bream.iloc[:, 2:].to_numpy().T), 1)[0]
    assert abs(b - 3) < 2 * fit.se["b"]
    for answer in (fit, fit.params, fit.to_frame(), dict(fit.params), b, round(b, 2)):
        assert exercise("start.fit_weight").check(answer).status == "correct"
    other = fishlab.estimate_natural_mortality(max_age=10)
    assert "We need `b`" in exercise("start.fit_weight").check(other).message


def test_an_estimate_for_each_group(hake):
    def fitted(**more):
        return fishlab.fit_growth("age", "length", data=hake, **more)

    by_sex, slips = fitted(by="sex"), [Slip(fitted, "You pooled the sexes.")]
    judge = Estimate(lambda: by_sex, 0.1, slips, of="asymptote", groups=["Male", "Female"])
    numbers = [by_sex[sex].params["asymptote"] for sex in ("male", "female")]
    table = by_sex.to_frame()
    for answer in (by_sex, dict(by_sex), table, table["asymptote"], numbers):
        assert judge.verdict(answer)[0] == "correct"
    assert judge.verdict(fitted())[1] == "You pooled the sexes."
    assert judge.verdict(numbers[::-1])[0] == "incorrect"
    one = Estimate(lambda: by_sex["male"], 0.1, of="asymptote")
    assert "Give only the one" in one.verdict(by_sex)[1]


@pytest.mark.parametrize(
    ("code", "remedy"),
    [
        ('read_table("bream_landings.csv")', "Did you mean 'practice/bream_landings.csv'"),
        ('read_table("Practise\\\\Bream_landings")', "Did you mean 'practice/bream_landings.csv'"),
        ("load(FILE)", "Use read_table"),
        ('read_table(FILE, where={"species": bream})', "Put a word in quotation marks"),
        ('fit_length_weight("length", "weight", bream)', "Write data="),
        ('fit_length_weight("length", "weight", data="bream")', "leave out the quotation marks"),
    ],
)
def test_a_beginners_slip_is_told_its_remedy(code, remedy, sheet, monkeypatch):
    monkeypatch.chdir(PRACTICE.parent)
    with pytest.raises(fishlab.InputError, match=remedy):
        eval(code, {**vars(fishlab), "bream": sheet, "FILE": "practice/bream_landings.csv"})
