from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import fishlab
from fishlab import InputError
from fishlab.abundance import estimate_total
from fishlab.tables.checks import as_column, as_number, check_paired

GOOD = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]
SIZES = [10.0, 17.5, 22.0, 25.2, 26.9, 28.1]


@pytest.mark.parametrize(
    "values",
    [
        [1, 2, 3],
        (1.0, 2, 3),
        range(1, 4),
        np.array([1, 2, 3], dtype=np.uint8),
        pd.Series([1, 2, 3], index=[7, 3, 5]),
        pd.Series([1, 2, 3], dtype="Int64"),
        pd.Series([1, 2, 3], dtype="category"),
        pd.Index([1, 2, 3]),
        pd.DataFrame({"a": [1, 2, 3]}),
        [Decimal(1), Fraction(2), np.float32(3)],
    ],
)
def test_every_kind_of_column_gives_the_same_floats(values):
    column = as_column(values, "x")
    assert column.dtype == float
    assert column.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([1, np.nan, 3], "x in row 2 is missing"),
        ([1, None, 3], "x in row 2 is missing"),
        (pd.Series([1, pd.NA], dtype="Int64"), "row 2 .* is missing"),
        (np.ma.array([1, 2, 3], mask=[0, 0, 1]), "row 3 is missing"),
        (pd.Series([1, np.nan], index=[1990, 1991]), r"row 2 \(labelled 1991\)"),
        ([1, np.inf, -np.inf], "row 2 is infinite, and 1 more"),
        ([1, 2, "n/a"], "row 3 is not a number .'n/a'"),
        (pd.Series(["1", "2", "3 cm"]), "row 3 .* is not a number .'3 cm'"),
        (["1", "2"], "row 1 is text"),
        (["{x}"], "is not a number"),
        ([True, False], "is not a number"),
        ([1 + 2j], "is not a number"),
        ([1, -999], r"row 2 is negative \(-999\)"),
        (pd.to_datetime(["2020-01-01"]), "dates"),
        ([], "is empty"),
        (None, "has no value"),
        (5, "must be a column"),
        ("age", "is not a number"),
        ({1, 2}, "is not a number"),
        ([[1, 2], [3, 4]], "one column"),
        ([[1, 2], [3]], "different lengths"),
    ],
)
def test_a_bad_column_is_named_by_row_and_cause(values, message):
    with pytest.raises(InputError, match=message):
        as_column(values, "x", "not negative")


def test_a_number_is_not_a_list():
    with pytest.raises(InputError, match="k must be one number"):
        as_number([1, 2], "k")


def test_a_column_sorted_alone_is_refused_but_a_lagged_one_is_not():
    column = pd.Series([3, 1, 2])
    with pytest.raises(InputError, match="different order"):
        check_paired(age=column.sort_values(), size=column)
    assert check_paired(stock=column[:-1], recruits=column[1:]) is None


FITS = [
    fishlab.fit_growth,
    fishlab.fit_recruitment,
    fishlab.fit_length_weight,
    lambda x, y: fishlab.compare_growth(x, y, list("aaabbb")),
    lambda x, y: fishlab.fit_curve(lambda x, a: a * x, x, y, {"a": 1}),
    lambda x, y: fishlab.fit_implicit(lambda x, y, a: a * x - y, x, y, {"a": 1}),
]


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ([1, 2, np.inf, 4, 5, 6], "row 3 is infinite"),
        ([1, 2, "x", 4, 5, 6], "row 3 is not a number"),
        ([1, 2, 3], "same number of rows"),
        ([], "is empty"),
    ],
)
def test_every_fit_refuses_bad_columns_in_the_same_words(fit, bad, message):
    for columns in [(bad, SIZES), (GOOD, bad)]:
        with pytest.raises(InputError, match=message):
            fit(*columns)


def test_a_fit_keeps_its_own_copy_of_the_data():
    sizes = np.array(SIZES)
    fit = fishlab.fit_growth(GOOD, sizes)
    before = fit.residuals
    sizes[:] = 0
    assert np.array_equal(fit.residuals, before)


def test_dates_serve_as_labels():
    days = pd.Series(pd.to_datetime(["2020-05-01", "2020-05-01", "2020-05-02", "2020-05-03"]))
    by_date, by_number = (
        estimate_total([3, 4, 6, 5], population=30, cluster=labels)
        for labels in (days, [1, 1, 2, 3])
    )
    assert by_date.se == by_number.se
    with pytest.raises(InputError, match="cluster in row 2"):
        estimate_total([3, 4, 6, 5], population=30, cluster=days.mask(days.index == 1))


def test_true_and_false_serve_as_shares():
    age = np.arange(1, 6)
    by_test, by_number = (
        fishlab.per_recruit(age, caught, [0, 0, 1, 1, 1], 0.3, plus_group=True)
        for caught in (age >= 3, [0, 0, 1, 1, 1])
    )
    assert by_test.yield_at(0.5) == by_number.yield_at(0.5)
