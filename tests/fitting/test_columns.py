"""`data=` and `by=`, on every estimator that takes columns."""

import inspect
import io

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import fishlab
from fishlab import FitWarning, InputError, InputWarning, abundance, growth, production

nan = np.nan
pytestmark = pytest.mark.filterwarnings("ignore::fishlab.FitWarning")
AGE = np.tile(np.arange(1.0, 9), 5)
LENGTH = 60 * -np.expm1(-0.3 * (AGE + 0.5)) + np.resize([-2, 1, 0, 2, -1], 40)
FISH = {"age": AGE, "length": LENGTH, "weight": LENGTH**3 * np.resize([0.011, 0.01, 0.009], 40)}
FISH |= {
    "sex": np.repeat(["F", "M"], 20),
    "mature": 1.0 * (LENGTH + np.resize([9, -9, 0], 40) > 40),
}
YEARS = {"year": range(2001, 2009), "catch": [100, 200, 250, 200, 100, 50, 50, 100]}
YEARS |= {"effort": [100, 222, 336, 339, 196, 93, 82, 147], "gear": [*"abababab"], "area": [2] * 8}
PASSES = {"catch": [90, 52, 31], "effort": [1, 1.1, 0.9], "marked": [0, 9, 12]}
LIFE = {"weight": [1, 2, 3], "survival": [0.3, 0.5, 0.6], "eggs": [0, 2, 5], "share": [0.2, 1, 1]}


def line(x, a, b):
    return a + b * x


def plane(x, y, a):
    return a * x - y


# The function, its table, the columns by argument, other arguments, and whether rows stand alone.
CALLS = [
    (fishlab.fit_growth, FISH, {"age": "age", "size": "length"}, {}, True),
    (fishlab.compare_growth, FISH, {"age": "age", "size": "length", "group": "sex"}, {}, True),
    (fishlab.fit_length_weight, FISH, {"length": "length", "weight": "weight"}, {}, True),
    (fishlab.fit_ogive, FISH, {"size": "length", "outcome": "mature"}, {}, True),
    (fishlab.fit_mixture, FISH, {"edges": "length"}, {"components": 1}, True),
    (
        growth.ford_walford,
        {"age": [1, 2, 3], "tl": [16, 28, 37]},
        {"age": "age", "length": "tl"},
        {},
        True,
    ),
    (
        fishlab.fit_curve,
        FISH,
        {"x": "age", "y": "length"},
        {"curve": line, "start": {"a": 1, "b": 1}},
        True,
    ),
    (
        fishlab.fit_implicit,
        FISH,
        {"x": "age", "y": "length"},
        {"equation": plane, "start": {"a": 9}},
        True,
    ),
    (fishlab.fit_recruitment, YEARS, {"stock": "effort", "recruits": "catch"}, {}, True),
    (
        fishlab.estimate_survival,
        {"age": [1, 2, 3, 4], "n": [90, 50, 24, 13]},
        {"age": "age", "catch": "n"},
        {},
        True,
    ),
    (
        fishlab.petersen,
        {"m": [60], "n": [141], "r": [11]},
        {"marked": "m", "caught": "n", "recaptured": "r"},
        {},
        True,
    ),
    (fishlab.schnabel, PASSES, {"caught": "catch", "recaptured": "marked"}, {}, True),
    (fishlab.removal, PASSES, {"catch": "catch"}, {}, True),
    (fishlab.fit_depletion, PASSES, {"catch": "catch", "effort": "effort"}, {}, True),
    (fishlab.quadrat, PASSES, {"count": "marked"}, {"fraction": 0.1}, False),
    (abundance.estimate_mean, YEARS, {"values": "catch"}, {}, True),
    (abundance.estimate_total, YEARS, {"values": "catch"}, {"population": 99}, True),
    (abundance.estimate_ratio, YEARS, {"numerator": "catch", "denominator": "effort"}, {}, True),
    (
        abundance.standard_effort,
        YEARS,
        {"catch": "catch", "effort": "effort", "gear": "gear"},
        {"standard": "a"},
        True,
    ),
    (
        abundance.abundance_index,
        YEARS,
        {"catch": "catch", "effort": "effort", "area": "area"},
        {},
        False,
    ),
    (
        fishlab.fit_surplus_production,
        YEARS,
        {"catch": "catch", "effort": "effort"},
        {"fixed": {"r": 0.5, "initial_share": 1}},
        True,
    ),
    (production.equilibrium_shortcut, YEARS, {"catch": "catch", "effort": "effort"}, {}, True),
    (fishlab.forecast_catch, YEARS, {"year": "year", "catch": "catch"}, {}, True),
    (
        fishlab.per_recruit,
        LIFE,
        {"weight": "weight", "selectivity": "share", "maturity": "share"},
        {"natural_mortality": 1},
        False,
    ),
    (fishlab.leslie_matrix, LIFE, {"survival": "survival", "eggs": "eggs"}, {}, False),
    (
        fishlab.best_harvest,
        LIFE,
        {"weight": "weight", "survival": "survival", "eggs": "eggs"},
        {"egg_share": 0.5},
        False,
    ),
]
each_estimator = pytest.mark.parametrize(
    ("estimator", "table", "columns", "others", "drops"), CALLS, ids=[c[0].__name__ for c in CALLS]
)


def test_every_estimator_with_data_is_tried_here():
    offered = (vars(package) for package in (fishlab, abundance, growth, production))
    functions = {item for names in offered for item in names.values() if inspect.isfunction(item)}
    taking = {f for f in functions if {"data", "by"} <= set(inspect.signature(f).parameters)}
    assert taking == {call[0] for call in CALLS}


@each_estimator
def test_a_file_and_its_groups_give_what_the_columns_give(
    estimator, table, columns, others, drops, tmp_path
):
    table = pd.DataFrame(table)
    plain = estimator(
        **{name: table[column].tolist() for name, column in columns.items()}, **others
    )
    both = pd.concat([table.assign(Site="north", note="1x"), table.assign(Site="south", note=2)])
    both.to_csv(tmp_path / "both.csv", index=False)
    groups = estimator(**columns, **others, data=tmp_path / "both.csv", by="Site")
    assert (list(groups), groups.failed) == (["north", "south"], {})
    for result in groups.values():
        assert result.to_frame().to_numpy(float) == pytest.approx(
            plain.to_frame().to_numpy(float), rel=1e-6, nan_ok=True
        )
    assert list(groups.to_frame().index) == ["north", "south"]
    assert "south" in repr(groups)
    groups.plot().figure.savefig(io.BytesIO(), dpi=20)
    plt.close("all")


@each_estimator
def test_a_blank_last_row_is_counted_or_refused(estimator, table, columns, others, drops):
    table = pd.DataFrame(table)
    gappy = table.reindex(range(len(table) + 1)).assign(unused=nan)
    if not drops:
        with pytest.raises(InputError, match="is missing"):
            estimator(**columns, **others, data=gappy)
        return
    result, whole = (estimator(**columns, **others, data=data) for data in (gappy, table))
    pd.testing.assert_frame_equal(result.to_frame(), whole.to_frame(), check_index_type=False)
    assert (result.left_out, whole.left_out) == (1, 0)
    assert f"Left out 1 of {len(gappy)} rows" in repr(result)


def test_a_group_that_fails_is_reported_and_the_rest_go_on():
    fish = pd.DataFrame(FISH)
    fish.loc[:1, "sex"], fish.loc[2, "sex"] = "J", None
    with pytest.warns(FitWarning, match="Group 'J' has no result: Too few ages"):
        fits = fishlab.fit_growth("age", "length", data=fish, by="sex")
    assert (list(fits), list(fits.failed), fits.left_out) == (["F", "M"], ["J"], 1)
    assert (
        fits.to_frame().loc["M"].tolist()
        == fishlab.fit_growth(AGE[20:], LENGTH[20:]).params.tolist()
    )
    with pytest.raises(KeyError, match="Too few ages"):
        fits["J"]
    with pytest.raises(InputError, match="No group gave a result"):
        fishlab.fit_growth("age", "length", data=fish, by="age")


def test_groups_by_two_columns_and_a_number_from_a_column():
    counts = pd.DataFrame({"reef": [*"aaaabbbb"], "year": [1, 1, 2, 2] * 2, "clams": range(8)})
    counts["searched"] = np.where(counts["reef"] == "a", 0.1, 0.5)
    found = fishlab.quadrat("clams", "searched", data=counts, by=["reef", "year"]).to_frame()
    assert found["estimate"].to_dict() == {("a", 1): 10, ("a", 2): 50, ("b", 1): 18, ("b", 2): 26}
    with pytest.raises(InputError, match="fraction must be one number"):
        fishlab.quadrat("clams", "searched", data=counts)


@pytest.mark.parametrize("call", ["by", "compare"])
def test_the_spellings_of_one_sex_are_one_group(call):
    fish = FISH | {"sex": np.repeat(["F", "F", "f ", "female", "M"], 8)}
    with pytest.warns(InputWarning, match="we took 'f ' as 'F', 'female' as 'F'"):
        if call == "by":
            fits = fishlab.fit_growth("age", "length", data=fish, by="sex")
        else:
            fits = fishlab.compare_growth("age", "length", "sex", data=fish).fits
    assert [len(fit.residuals) for fit in fits.values()] == [32, 8]


def test_a_name_without_data_and_a_bad_cell_after_a_blank():
    with pytest.raises(InputError, match="give its table as data="):
        fishlab.fit_growth("age", "length")
    with pytest.raises(InputError, match=r"size in row 3 is negative"):
        fishlab.fit_growth([1, 2, 3, 4, 5], [nan, 20, -4, 30, 33])


def test_ages_with_a_plus():
    size = [80, 150, 205, 240, 268]
    plain = fishlab.fit_growth(range(5), size).params.tolist()
    assert fishlab.fit_growth(["0+", "1+", "2+", "3+", "4+"], size).params.tolist() == plain
    pooled = fishlab.fit_growth([0, 1, 2, 3, 4, "5+"], [*size, 320])
    assert (pooled.params.tolist(), pooled.left_out) == (plain, 1)


def test_blanks_that_cannot_matter():
    assert fishlab.removal([50, 35, 25, nan]).estimate == 158
    caught = [200, 260, 150, 240]
    marked = fishlab.schnabel(caught, [nan, 22, 31, 60], [200, 260, 150, nan])
    assert marked.estimate == pytest.approx((260 * 200 + 150 * 438 + 240 * 557) / 113)
    rested = fishlab.fit_depletion([100, nan, 60, 36, nan], [1, 0, 1, 1, 1])
    assert (rested.params["n0"], rested.left_out) == (pytest.approx(250), 2)
    with pytest.raises(InputError, match="If that period was not fished, delete its row"):
        fishlab.removal([50, nan, 25, 12])


def test_dollars_in_a_name_are_drawn_as_they_are():
    size = pd.Series(LENGTH, name="Value (US$) 50% of AU$")
    ax = fishlab.fit_growth(AGE, size).plot()
    ax.figure.savefig(io.BytesIO(), dpi=20)
    assert ax.get_ylabel() == r"Value (US\$) 50% of AU\$"
    plt.close("all")


def test_a_result_prints_in_any_code_page(monkeypatch):
    monkeypatch.setattr("sys.stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert b"chi2 needed" in str(fishlab.fit_depletion([50, 41, 31, 26]).goodness_of_fit()).encode(
        "cp1252"
    )
