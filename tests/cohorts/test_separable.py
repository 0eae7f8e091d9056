import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import sympy as sp
from printed import assert_printed
from scipy import optimize

import fishlab
from fishlab import FitWarning, InputError, InputWarning, fit_separable
from fishlab.cohorts import separable_catches, separable_jacobian

quietly = pytest.mark.filterwarnings("ignore::fishlab.FitWarning")
TRUTH = fishlab.load("multicohort_parameters")["true"].to_numpy()


def data(number):
    return fishlab.catch_at_age(fishlab.load(f"multicohort_data{number}"))


def forward(values, shape, exp=np.exp, natural=None):
    """Eqs 2.1 to 2.3, cell by cell."""
    n, m = shape
    numbers, catches = {}, []
    for i, j in np.ndindex(shape):
        f = values[n + m - 1 + i] * values[2 * n + m - 1 + j]
        z = f + (values[-1] if natural is None else natural[j])
        alive = values[i] if j == 0 else values[n + j - 1] if i == 0 else numbers[i, j]
        numbers[i + 1, j + 1] = alive * exp(-z)
        catches.append(alive * f / z * (1 - exp(-z)))
    return np.reshape(catches, shape)


def stock(random, n, m):
    shares = 1 - np.exp(-np.arange(1, m + 1) * 0.7)
    numbers = random.lognormal(7, 0.5, n + m - 1) * np.exp(-0.6 * np.r_[np.zeros(n), 1:m])
    effort = random.lognormal(-0.6, 0.4, n) * shares.sum()
    return np.r_[numbers, effort, shares / shares.sum(), 0.25]


@pytest.mark.parametrize("shape", [(3, 4), (4, 2), (1, 3)])
def test_the_jacobian_is_sympy_s(shape):
    symbols = sp.symbols(f"p:{2 * sum(shape)}")
    exact = sp.Matrix(forward(symbols, shape, sp.exp).ravel()).jacobian(symbols)
    values = stock(np.random.default_rng(0), *shape)
    assert separable_jacobian(values, shape) == pytest.approx(sp.lambdify(symbols, exact)(*values))


@pytest.mark.parametrize("zeros", [[], [16], [16, 29]], ids=["usual", "F=0", "Z=0"])
def test_the_jacobian_agrees_with_differences(zeros):
    values = TRUTH.copy()
    values[zeros] = 0
    steps = np.diag(1e-6 * np.maximum(values, 1))
    rises = [
        separable_catches(values + h, (10, 5)) - separable_catches(values - h, (10, 5))
        for h in steps
    ]
    slopes = np.reshape(rises, (30, 50)).T / (2 * np.diag(steps))
    assert separable_jacobian(values, (10, 5)) == pytest.approx(slopes, rel=1e-6, abs=1e-6)


def test_table_2():
    assert separable_catches(TRUTH, (10, 5)) == pytest.approx(data(0).to_numpy(), abs=6e-4)
    exact, rounded = fit_separable(data(0)), fit_separable(data(1))
    assert_printed([exact.rss * 1e7, exact.natural_mortality], "3.1147 .199979")
    assert_printed([rounded.rss, rounded.natural_mortality], "1.8719949 .226272")
    assert_printed(rounded.numbers.loc[[1, 10], 1], "1123.33 1264.05")
    with pytest.warns(FitWarning) as caught:
        noisy = fit_separable(data(2))
    assert "M is not determined" in str(caught[0].message)
    assert "another minimum, with rss 543" in noisy.warnings[-1]
    assert_printed([noisy.rss, noisy.natural_mortality], "562.192424 .3354")
    printed = fishlab.load("multicohort_parameters")
    for number, fit in enumerate([exact, rounded, noisy]):
        assert fit.params.tolist() == pytest.approx(printed[f"printed_data{number}"], rel=2.1e-3)


@quietly
@pytest.mark.parametrize(
    ("mortality", "expected"), [(None, "542.99438 185.1"), (0.2, "544.97354 199.8")]
)
def test_the_second_basin(mortality, expected):
    start = {"effort": 2.0 ** np.arange(-9, 1), "selectivity": np.array([16, 8, 4, 2, 1]) / 31}
    fit = fit_separable(data(2), natural_mortality=mortality, start=start)
    assert_printed([fit.rss, fit.params["recruits_10"]], expected)
    assert "another minimum" in fit.warnings[-1]


def test_fixed_mortality_and_its_profile():
    fits = [fit_separable(data(1), natural_mortality=m) for m in (0.1, 0.2, 0.3, 0.4)]
    assert_printed([fit.rss for fit in fits], "3.118418 1.918055 2.181360 3.343030")
    assert_printed([fit.numbers.loc[1, 1] for fit in fits], "725.91 1023.68 1464.98 2120.02")
    free = fit_separable(data(1))
    assert_printed(free.confint(parameters="natural_mortality"), ".153 .309")
    assert fishlab.compare_fits(fits[1], free).df == (1, 21)


def test_the_error_analysis():
    fit = fit_separable(data(1))
    assert_printed([fit.rss_limit(joint=True) - fit.rss, fit.se["natural_mortality"]], "5.21 .0384")
    relative = fit.covariance / np.outer(fit.params, fit.params) / (fit.rss / 21)
    without = relative.drop(index="selectivity_5", columns="selectivity_5")
    assert np.linalg.eigvalsh(without)[-2:] == pytest.approx([0.10124, 3.0015], rel=2e-3)
    correlation = fit.covariance / np.outer(fit.se, fit.se)
    assert_printed(correlation.loc["natural_mortality", ["recruits_1", "effort_1"]], ".993 -.879")
    assert fit.covariance.filter(like="selectivity").sum(axis=1).abs().max() < 1e-9


@pytest.mark.parametrize("name", ["effort_10", "selectivity_5"])
def test_profiles_keep_the_sum_of_the_selectivities(name):
    fit = fit_separable(data(1), natural_mortality=0.2)
    limits = fit.confint(parameters=name).loc[name]
    wald = fit.confint("wald").loc[name]
    assert limits.tolist() == pytest.approx(wald.tolist(), abs=0.2 * fit.se[name])
    assert fit.profile(name, limits).filter(like="selectivity").sum(
        axis=1
    ).tolist() == pytest.approx([1, 1])


@quietly
@pytest.mark.parametrize("errors", ["normal", "lognormal"])
@pytest.mark.parametrize("shape", [(4, 4), (5, 9), (12, 3), (60, 15)])
def test_a_simulated_stock_is_recovered(shape, errors):
    values = stock(np.random.default_rng(3), *shape)
    fit = fit_separable(forward(values, shape), errors=errors)
    assert fit.params.tolist() == pytest.approx(values, rel=1e-5)


@quietly
@pytest.mark.parametrize("errors", ["normal", "lognormal"])
def test_scipy_started_at_the_truth_does_no_better(errors):
    random, scale = np.random.default_rng(4), np.log if errors == "lognormal" else np.array
    for shape in [(9, 5), (6, 7), (12, 4)]:
        values = stock(random, *shape)
        catch = forward(values, shape) * random.lognormal(0, 0.01, shape)
        catch[2, 1] = np.nan

        def misses(z, catch=catch):
            fitted = separable_catches([*np.exp(z), 0.25], catch.shape)
            return np.nan_to_num(scale(catch) - scale(fitted)).ravel()

        rival = optimize.least_squares(misses, np.log(values[:-1]))
        fit = fit_separable(catch, natural_mortality=0.25, errors=errors)
        assert fit.rss == pytest.approx(2 * rival.cost, rel=1e-5)


@pytest.mark.parametrize("shape", [(3, 5), (5, 3)])
def test_the_smallest_tables_fit_exactly_and_say_so(shape):
    with pytest.warns(FitWarning, match="as many parameters as catches"):
        fit = fit_separable(data(0).iloc[: shape[0], : shape[1]])
    assert fit.rss < 1e-12
    assert "nan" in repr(fit)
    with pytest.raises(InputError, match="nothing is left"):
        fit.confint()


def test_a_table_too_small_needs_fixed_parameters():
    small = data(0).iloc[:3, :4]
    with pytest.raises(InputError, match="12 catches cannot determine 13 parameters"):
        fit_separable(small)
    fit = fit_separable(small, natural_mortality=0.2, fixed={"selectivity": TRUTH[24:28]})
    assert fit.effort.tolist() == pytest.approx(TRUTH[14:17], rel=1e-3)


def test_fixed_effort_sets_the_scale():
    days = pd.Series(TRUTH[14:24] * 1e7, range(1, 11))
    fit = fit_separable(data(2), natural_mortality=0.2, fixed={"effort": days[::-1]})
    assert fit.effort.tolist() == days.tolist()
    assert fit.numbers[1].tolist() == pytest.approx(TRUTH[:10], rel=0.2)
    free, scaled = (fit_separable(data(1), fixed=held) for held in ({}, {"selectivity_4": 1}))
    assert scaled.fishing_mortality.to_numpy() == pytest.approx(
        free.fishing_mortality.to_numpy(), rel=1e-5
    )
    assert scaled.aic == pytest.approx(free.aic)


@quietly
def test_only_the_numbers_free():
    held = {"effort": TRUTH[14:24], "selectivity": TRUTH[24:29], "natural_mortality": 0.2}
    assert fit_separable(data(0), fixed=held).params.tolist() == pytest.approx(TRUTH, rel=1e-5)


def test_mortality_by_age():
    natural = [0.6, 0.4, 0.3, 0.2, 0.2]
    catch = forward(TRUTH, (10, 5), natural=natural)
    labelled = pd.Series(natural, data(0).columns)
    for given in (natural, labelled[::-1], np.tile(natural, (10, 1))):
        fit = fit_separable(catch, natural_mortality=given)
        assert fit.params.tolist() == pytest.approx([*TRUTH[:-1], 0.34])


@pytest.mark.parametrize("errors", ["normal", "lognormal"])
@pytest.mark.parametrize("zero", [3, 18], ids=["failed year class", "closed year"])
def test_zeros_that_the_model_explains(zero, errors):
    values = np.where(np.arange(30) == zero, 0, TRUTH)
    assert fit_separable(forward(values, (10, 5)), errors=errors).params.tolist() == pytest.approx(
        values
    )


@pytest.mark.parametrize(("zero", "lost"), [(28, 13), (23, 9)], ids=["last age", "last year"])
def test_a_year_class_that_was_never_fished_is_unknown(zero, lost):
    values = np.where(np.arange(30) == zero, 0, TRUTH)
    with pytest.warns(FitWarning, match="do not determine (first_year_5|recruits_10),"):
        fit = fit_separable(forward(values, (10, 5)))
    assert np.flatnonzero(fit.params.isna()).tolist() == [lost]
    assert fit.fishing_mortality.to_numpy() == pytest.approx(np.outer(values[14:24], values[24:29]))
    assert fit.predict().to_numpy() == pytest.approx(forward(values, (10, 5)))
    assert fit.confint("wald").iloc[lost].isna().all()


def test_blank_cells_and_a_blank_year_are_predicted():
    catch = data(0)
    catch.loc[5] = catch.loc[2, 3] = np.nan
    fit = fit_separable(catch)
    assert fit.predict().to_numpy() == pytest.approx(data(0).to_numpy(), rel=1e-3)
    assert fit.residuals.isna().equals(catch.isna())


def test_every_layout_gives_the_same_fit_and_stays_unchanged():
    table = data(1)
    layouts = [
        fishlab.load("multicohort_data1"),
        fishlab.load("multicohort_data1").set_index("year"),
        table.astype("Int64"),
        table.astype(int).to_numpy(),
        table.to_numpy().tolist(),
        table.T,
        table.iloc[::-1],
    ]
    for layout in layouts:
        assert_printed(fit_separable(layout).numbers.loc[10, 1], "1264.05")
    assert table.equals(data(1))


def test_tables_without_labelled_years():
    wide = fishlab.load("multicohort_data1").assign(year=range(2001, 2011))
    assert_printed(fit_separable(wide.drop(columns="year")).rss, "1.871995")
    for table, message in [
        (wide.to_numpy(), "holds years"),
        (wide[:0], "empty"),
        ([1, 2], "table"),
    ]:
        with pytest.raises(InputError, match=message):
            fit_separable(table)


def test_a_plus_group_is_left_out():
    table = fishlab.load("multicohort_data0").assign(**{"age6+": 500})
    with pytest.warns(InputWarning, match=r"6\+"):
        assert fit_separable(table).numbers.shape == (10, 5)


@pytest.mark.parametrize("order", [1, -1])
def test_a_plus_group_that_was_cut_off_takes_no_true_age_with_it(order):
    table = fishlab.catch_at_age(fishlab.load("multicohort_data1").assign(**{"age6+": 500}))
    assert_printed(fit_separable(table.loc[:, :5].iloc[::order]).rss, "1.871995")


def test_calendar_years_across_the_top_are_not_taken_for_ages():
    on_its_side = pd.DataFrame(data(1).to_numpy().T, range(1, 6), range(2001, 2011))
    assert_printed(fit_separable(on_its_side).numbers.loc[2010, 1], "1264.05")


def test_the_name_of_a_file_serves_as_it_does_for_vpa(tmp_path):
    data(1).to_csv(tmp_path / "catch.csv")
    assert_printed(fit_separable(tmp_path / "catch.csv").rss, "1.871995")


def test_mortality_by_year_and_efforts_by_label():
    natural = pd.Series(np.linspace(0.1, 0.4, 10), data(0).index)
    fishing, numbers = np.outer(TRUTH[14:24], TRUTH[24:29]), np.full((10, 5), 900.0)
    total = fishing + natural.to_numpy()[:, None]
    for year in range(9):
        numbers[year + 1, 1:] = (numbers * np.exp(-total))[year, :-1]
    catch = numbers * fishing / total * (1 - np.exp(-total))
    fit = fit_separable(catch, natural_mortality=natural, fixed={"effort": {10: 1.6, 2: 0.8}})
    assert fit.numbers.to_numpy() == pytest.approx(numbers)


def test_the_verbs_of_a_fit():
    fit = pickle.loads(pickle.dumps(fit_separable(data(1), natural_mortality=0.2)))
    assert (fit.predict([3]) + fit.residuals.loc[[3]]).to_numpy() == pytest.approx(
        data(1).loc[[3]].to_numpy()
    )
    assert fit.bootstrap(40)["effort_1"].std() == pytest.approx(fit.se["effort_1"], rel=0.3)
    assert fit.history["rss"].is_monotonic_decreasing
    assert sum(len(dots.get_offsets()) for dots in fit.plot().collections) >= 48
    plt.close("all")


@pytest.mark.parametrize(
    ("cell", "value", "options", "message"),
    [
        ((2, 1), -1, {}, r"row 3 \(labelled 3\), column 2 is negative"),
        ((2, 1), 0, {"errors": "lognormal"}, "column 2 is zero, which has no logarithm"),
        (9, np.nan, {"fixed": {"effort_1": 1}}, "whole of year 10"),
        (slice(None), 0, {}, "Every catch is zero"),
        ([], 0, {"natural_mortality": 20}, "per cent"),
        ([], 0, {"natural_mortality": [0.2, 0.2]}, "each of the 5 ages"),
        ([], 0, {"natural_mortality": pd.Series(0.2, range(2, 7))}, "has no age 1"),
        ([], 0, {"natural_mortality": [0.2] * 4 + [np.nan]}, "is missing at age 5"),
        ([], 0, {"natural_mortality": __file__}, "Read it first"),
        ([], 0, {"natural_mortality": pd.Series(0.2, [3, 1, 2, 5, 4])}, "only row numbers"),
        ([], 0, {"fixed": {"effort_3": 0}}, "fish were caught"),
        ([], 0, {"fixed": {"efort_3": 1}}, "Did you mean 'effort_3'"),
        ([], 0, {"fixed": {"effort": [1, 2]}}, "one number or 10"),
        ([], 0, {"fixed": {"effort": pd.Series(1, np.arange(2, 12))}}, "other years"),
        ([], 0, {"start": {"effort": 0}}, "above zero"),
    ],
)
def test_bad_input(cell, value, options, message):
    catch = data(1)
    catch.iloc[cell] = value
    with pytest.raises(InputError, match=message):
        fit_separable(catch, **options)
