import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from printed import assert_printed
from scipy.optimize import brentq

import fishlab
from fishlab import FitWarning, InputError, vpa

YEARS, AGES = pd.Index([2020, 2021, 2022, 2023], name="year"), pd.Index([1, 2, 3], name="age")
CATCH = pd.DataFrame([[50, 90, 40], [60, 70, 45], [48, 85, 39], [55, 66, 41]], YEARS, AGES)


def share_caught(f, m, method="exact"):
    """Baranov's equation, or one impulse of fishing at the moment that each method implies."""
    if method == "exact":
        return f / (f + m) * (1 - np.exp(-f - m))
    alive = np.exp(-m / 2) if method == "pope" else (1 - np.exp(-m)) / m
    return alive * (1 - np.exp(-f))


def simulate(random, fishing, natural, plus_group, method="exact"):
    numbers = random.lognormal(8, 1, fishing.shape)
    for year in range(len(numbers) - 1):
        survivors = numbers[year] * np.exp(-fishing[year] - natural[year])
        numbers[year + 1, 1:] = survivors[:-1]
        numbers[year + 1, -1] += survivors[-1] * plus_group
    return numbers, numbers * share_caught(fishing, natural, method)


def random_mortality(random):
    shape = random.integers(2, 25), random.integers(3, 12)
    return random.lognormal(-1, 0.8, shape).clip(max=4), random.uniform(0.02, 1.5, shape)


@pytest.mark.parametrize("seed", range(20))
def test_a_stock_simulated_forward_is_recovered_backward(seed):
    random = np.random.default_rng(seed)
    fishing, natural = random_mortality(random)
    fishing[:-1, :-1] *= random.random(fishing[:-1, :-1].shape) > 0.15  # some are not fished
    numbers, catch = simulate(random, fishing, natural, plus_group=False)
    edges = fishing.copy()
    edges[:-1, :-1] = np.nan
    result = vpa(catch, natural, edges, plus_group=False)
    np.testing.assert_allclose(result.numbers, numbers, rtol=1e-10)
    np.testing.assert_allclose(result.fishing_mortality, fishing, rtol=1e-10)


@pytest.mark.parametrize("method", ["exact", "pope", "nagai"])
@pytest.mark.parametrize("seed", range(8))
def test_a_plus_group_is_recovered_from_the_last_year_alone(seed, method):
    random = np.random.default_rng(seed)
    fishing, natural = random_mortality(random)
    fishing[:, -1] = fishing[:, -2]
    numbers, catch = simulate(random, fishing, natural, True, method)
    result = vpa(catch, natural, fishing[-1], method=method, plus_group=True)
    np.testing.assert_allclose(result.numbers, numbers, rtol=1e-10)
    np.testing.assert_allclose(result.fishing_mortality, fishing, rtol=1e-10)


def test_a_plus_group_may_have_its_own_f_if_that_is_given_by_year():
    random = np.random.default_rng(0)
    fishing, natural = random_mortality(random)
    numbers, catch = simulate(random, fishing, natural, plus_group=True)
    np.testing.assert_allclose(vpa(catch, natural, fishing, plus_group=True).numbers, numbers)


def test_the_plus_group_of_one_cohort_is_all_its_later_catches():
    numbers = 1000 * np.exp(-0.7 * np.arange(80))
    catch = numbers * share_caught(0.5, 0.2)
    result = vpa([*catch[:3], catch[3:].sum()], 0.2, 0.5, plus_group=True)
    np.testing.assert_allclose(result.numbers, numbers[:4])


@pytest.mark.parametrize("plus_group", [False, True])
def test_recent_years_recover_a_steady_pattern_of_fishing(plus_group):
    fishing = np.tile([0.05, 0.3, 0.7, 0.6, 0.6], (9, 1))
    natural = np.full(fishing.shape, 0.25)
    numbers, catch = simulate(np.random.default_rng(1), fishing, natural, plus_group)
    result = vpa(catch, 0.25, 1.5 if plus_group else 0.6, plus_group=plus_group, recent_years=3)
    np.testing.assert_allclose(result.numbers, numbers)
    assert "mean of the 3 years before" in repr(result)


@pytest.mark.parametrize("plus_group", [False, True])
def test_younger_ages_recover_a_changing_f_at_the_oldest_age(plus_group):
    fishing = np.outer(np.linspace(0.2, 1, 9), [0.1, 0.8, 1.2, 1, 1][: 4 + plus_group])
    natural = np.full(fishing.shape, 0.25)
    numbers, catch = simulate(np.random.default_rng(2), fishing, natural, plus_group)
    result = vpa(catch, 0.25, fishing[-1], plus_group=plus_group, younger_ages=2)
    np.testing.assert_allclose(result.numbers, numbers)


def test_both_rules_hold_at_once():
    catch = fishlab.catch_at_age(fishlab.load("simulated_catch_at_age"))
    f = vpa(catch, 0.2, 0.5, recent_years=3, younger_ages=4).fishing_mortality
    np.testing.assert_allclose(f.loc[2024], [*f.loc[2021:2023, :7].mean(), 0.5])
    np.testing.assert_allclose(f.loc[:2023, 8], f.loc[:2023, 4:7].mean(axis=1))


def test_recent_years_refuse_a_plus_group_that_no_f_can_explain():
    with pytest.raises(InputError, match="No F of the plus group"):
        vpa([[9, 5, 1], [9, 5, 30], [9, 5, 900]], 0.2, 0.5, plus_group=True, recent_years=1)


def test_one_step_by_each_method():
    catch = [359.581926, 496.585304 * share_caught(0.5, 0.2)]
    found = [vpa(catch, 0.2, 0.5, method=name).numbers[0] for name in ("exact", "pope", "nagai")]
    assert_printed(found, "1000.00000 1003.93015 1003.26859")


@pytest.mark.parametrize("natural", [0, 1e-9, 0.2, 4.9])
@pytest.mark.parametrize("catch", [1e-9, 1, 30])
def test_the_iteration_agrees_with_a_root_finder(catch, natural):
    result = vpa([catch, 1], natural, 0.5)

    def excess(f):
        return f / (f + natural) * np.expm1(f + natural) * result.numbers[1] - catch

    assert result.fishing_mortality[0] == pytest.approx(
        brentq(excess, 1e-30, 20, xtol=1e-30), rel=1e-10, abs=0
    )


def test_with_no_natural_mortality_the_numbers_are_the_later_catches_added_up():
    assert vpa([30, 20, 10], 0, np.log(2)).numbers.tolist() == pytest.approx([70, 40, 20])


def test_sensitivity_fades_as_pope_found():
    result = vpa([300, 400, 250, 100], 0.2, 0.5, method="pope")
    to_come = result.fishing_mortality[:-1][::-1].cumsum()[::-1]
    last = 1 - 0.5 / 0.7 + 0.5 / np.expm1(0.7)
    expected = last * np.exp(-np.append(to_come, 0))
    np.testing.assert_allclose(result.sensitivity, expected, rtol=1e-5)


def test_the_rule_for_the_last_year():
    one = vpa(CATCH, 0.2, 0.5).fishing_mortality
    assert {*one.loc[2023], *one[3]} == {0.5}
    by_age = vpa(CATCH, 0.2, [0.1, 0.4, 0.6]).fishing_mortality
    assert (by_age.loc[2023].tolist(), set(by_age[3])) == ([0.1, 0.4, 0.6], {0.6})
    by_year = vpa(CATCH, 0.2, pd.Series([0.3, 0.4, 0.5, 0.6], YEARS)).fishing_mortality
    assert (by_year[3].tolist(), set(by_year.loc[2023])) == ([0.3, 0.4, 0.5, 0.6], {0.6})


@pytest.mark.parametrize(
    "catch",
    [
        CATCH.astype("Int64"),
        CATCH.T,
        CATCH.iloc[::-1, ::-1],
        CATCH.rename_axis(index=None, columns=None),
        CATCH.rename_axis(index=None, columns=None).T,
        CATCH.rename_axis(index=None, columns=None).add_prefix("age"),
        CATCH.rename_axis(index=None, columns=None).T.rename(columns=str),
        CATCH.add_prefix("age").reset_index(),
        CATCH.stack().rename("catch").reset_index(),
        fishlab.catch_at_age(CATCH),
    ],
)
def test_every_usual_layout_gives_the_same_labelled_tables(catch):
    before = catch.copy()
    result = vpa(catch, [0.4, 0.3, 0.2], 0.5)
    plain = vpa(CATCH.to_numpy().tolist(), [0.4, 0.3, 0.2], 0.5)
    pd.testing.assert_frame_equal(result.numbers, pd.DataFrame(plain.numbers.values, YEARS, AGES))
    pd.testing.assert_frame_equal(catch, before)


@pytest.mark.parametrize(
    "natural",
    [
        {3: 0.2, 1: 0.4, 2: 0.3},
        pd.Series([0.4, 0.3, 0.2]),
        pd.DataFrame({"Age": [3, 2, 1], "M": [0.2, 0.3, 0.4]}),
        pd.Series([9, 0.4, 0.3, 0.2], pd.RangeIndex(4, name="age")),
        pd.Series([0.4, 0.3, 0.2], ["1", "2", "3+"]),
        pd.DataFrame([[9, 0.4, 0.3, 0.2]] * 9, range(2018, 2027), [0, 1, 2, 3]),
        np.tile([0.4, 0.3, 0.2], (4, 1)),
    ],
)
def test_natural_mortality_is_matched_by_its_labels(natural):
    expected = vpa(CATCH, [0.4, 0.3, 0.2], 0.5).numbers
    pd.testing.assert_frame_equal(vpa(CATCH, natural, 0.5).numbers, expected)


def test_one_cohort_keeps_its_labels():
    by_age = vpa(pd.Series([50, 70, 39], AGES), 0.2, 0.5).numbers
    by_year = vpa(pd.DataFrame({"catch": [50, 70, 39]}, [2020, 2021, 2022]), 0.2, 0.5).numbers
    assert (by_age.index.name, by_year.index.name) == ("age", "year")
    assert by_age[1] == by_year[2020] == vpa(CATCH, 0.2, 0.5).numbers.loc[2020, 1]


def test_arrays_are_not_changed():
    catch, terminal = CATCH.to_numpy(float).copy(), np.full((4, 3), np.nan)
    terminal[-1] = 0.5
    vpa(catch, 0.2, terminal, plus_group=True)
    vpa(catch[0], 0.2, 0.5, plus_group=True)
    assert (catch == CATCH).all(axis=None)
    assert np.isnan(terminal[:-1]).all()


def test_a_marked_plus_group_is_not_silently_taken_as_one_age(tmp_path):
    fishlab.write_template("catch_at_age", tmp_path / "catch.csv")
    catch = fishlab.catch_at_age(tmp_path / "catch.csv")
    with pytest.warns(FitWarning, match="Age 4 is marked as a plus group"):
        vpa(catch, 0.2, 0.5, plus_group=False)
    assert "ages 1 to 4+" in repr(vpa(catch, 0.2, 0.5))
    assert vpa(tmp_path / "catch.csv", 0.2, 0.5, plus_group=True).numbers.shape == catch.shape
    assert not vpa(catch.loc[:, :3], 0.2, 0.5).warnings


def test_a_zero_catch_within_a_cohort_is_a_year_without_fishing():
    result = vpa([0, 50, 0, 20], 0.2, 0.5)
    assert result.fishing_mortality[[0, 2]].tolist() == [0, 0]
    assert result.numbers[2] == pytest.approx(result.numbers[3] * np.exp(0.2))


def test_a_cohort_that_ends_in_zeros_starts_from_its_last_catch():
    with pytest.warns(FitWarning, match="used early, at age 1") as caught:
        result = vpa([80, 50, 0, 0], 0.2, 0.5)
    shorter = vpa([80, 50], 0.2, 0.5).numbers
    assert result.numbers.tolist() == pytest.approx([*shorter, *shorter[1] * np.exp([-0.7, -0.9])])
    assert result.fishing_mortality[1:].tolist() == [0.5, 0, 0]
    assert result.warnings == (str(caught[0].message),)


def test_a_cohort_that_was_never_caught_is_unknown_and_spoils_no_other():
    catch = CATCH.copy()
    catch.loc[2023, 1] = 0
    with pytest.warns(FitWarning, match="never caught.*age 1 in year 2023"):
        numbers = vpa(catch, 0.2, [0, 0.5, 0.5]).numbers
    pd.testing.assert_frame_equal(numbers, vpa(CATCH, 0.2, 0.5).numbers.where(catch > 0))


@pytest.mark.filterwarnings("ignore::fishlab.FitWarning")
@pytest.mark.parametrize("plus_group", [False, True])
@pytest.mark.parametrize("seed", range(15))
def test_tables_full_of_zeros_still_obey_both_equations(seed, plus_group):
    random = np.random.default_rng(seed)
    catch = random.integers(1, 99, (7, 5)) * (random.random((7, 5)) > 0.35)
    result = vpa(catch, 0.3, 0.6, plus_group=plus_group)
    n, f = result.numbers.to_numpy(), result.fishing_mortality.to_numpy()
    np.testing.assert_allclose(np.nan_to_num(n) * share_caught(f, 0.3), catch)
    true_ages = slice(None, -1 if plus_group else None)
    np.testing.assert_allclose(
        (n * np.exp(-f - 0.3))[:-1, true_ages][:, :-1], n[1:, true_ages][:, 1:]
    )
    assert "F" in repr(result)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((CATCH.loc[[2020]], 0.2, 0.5), "only one year or one age"),
        (([50, 20], 20, 0.5), "natural_mortality is above 5"),
        (([50, 20], 0.2, 50), "F is above 5 at age 1"),
    ],
)
def test_doubtful_input_is_named(arguments, message):
    with pytest.warns(FitWarning, match=message):
        vpa(*arguments)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"catch": CATCH.mask(CATCH == 85)}, "catch is missing at age 2 in year 2022"),
        ({"catch": [5, None, 3]}, "catch is missing at age 1"),
        ({"catch": np.ma.masked_equal([5, 9, 3], 9)}, "catch is missing at age 1"),
        ({"catch": CATCH.replace(85, -9)}, r"labelled 2022\), column 2 is negative"),
        ({"catch": [5, "few", 3]}, "row 2 is not a number"),
        ({"catch": [[5, 3], [4]]}, "different lengths"),
        ({"catch": []}, "empty"),
        ({"catch": 5}, "one cohort, by age, or a table"),
        ({"catch": CATCH * 0}, "zero everywhere"),
        ({"catch": CATCH.drop(2021)}, "from year 2020 to 2022"),
        ({"catch": CATCH.rename({2021: 2020})}, "2020 twice"),
        ({"catch": pd.Series([5, 4, 3], [2, 0, 1])}, "only row numbers"),
        ({"catch": CATCH[[1]], "plus_group": True}, "at least one younger age"),
        ({"natural_mortality": [0.2] * 4}, "each of the 3 ages"),
        ({"natural_mortality": CATCH.loc[2021:] / 99}, "has no year 2020"),
        ({"natural_mortality": pd.Series([0.2] * 4)}, "has 4 ages but catch has 3"),
        ({"natural_mortality": [0.2, np.nan, 0.2]}, "natural_mortality is missing at age 2"),
        ({"natural_mortality": 900}, "too large to compute"),
        ({"terminal_f": 0}, "terminal_f is zero .* at age 3 in year 2020"),
        ({"terminal_f": 0, "plus_group": True}, "terminal_f is zero"),
        ({"terminal_f": [np.nan, 0.5, 0.5]}, "terminal_f is missing at age 1 in year 2023"),
        ({"terminal_f": -0.5}, "negative"),
        ({"method": "Pope"}, "Did you mean 'pope'"),
        ({"plus_group": 3}, "True or False"),
        ({"catch": CATCH.replace(48, 0), "recent_years": 1}, "Nothing was caught in the recent"),
        ({"catch": CATCH.reset_index().to_numpy()}, "seems to hold the years"),
        ({"catch": CATCH.replace(85, 0), "younger_ages": 1}, "mean F is zero.* 3 in year 2022"),
        ({"younger_ages": 2, "plus_group": True}, "3 ages or more"),
        ({"recent_years": 4}, "5 years or more"),
    ],
)
def test_unusable_input_is_refused_with_its_place(change, message):
    with pytest.raises(InputError, match=message):
        vpa(**{"catch": CATCH, "natural_mortality": 0.2, "terminal_f": 0.5, **change})


def test_the_result_states_its_rule_and_draws_the_youngest_age():
    result = vpa(CATCH, 0.2, 0.5)
    assert "In year 2023, F was assumed at every age" in result._repr_html_()
    bars = result.plot(Figure().subplots()).patches
    assert sorted(bar.get_height() for bar in bars) == sorted(result.numbers[1])
    assert vpa([5, 3], 0.2, 0.5).plot(Figure().subplots()).get_xlabel() == "Age"


def test_the_bundled_simulation_is_true_to_its_own_truth():
    stock = fishlab.load("simulated_catch_at_age")
    truth = stock.pivot(index="year", columns="age")
    result = vpa(fishlab.catch_at_age(stock), 0.2, truth["true_f"])
    np.testing.assert_allclose(result.numbers, truth["true_numbers_thousands"], rtol=2e-3)
