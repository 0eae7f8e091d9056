import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from printed import assert_printed
from scipy import optimize, stats

import fishlab
from fishlab import FitWarning, InputError, fit_depletion

METHODS = ["akamine", "multinomial", "leslie", "delury"]
quietly = pytest.mark.filterwarnings("ignore::fishlab.FitWarning")


@pytest.fixture
def nose():
    table = fishlab.load("delury_nose")
    return table["catch"], table["effort_thousands"]


def simulate(random, n0, shares):
    catch = []
    for share in shares:
        catch.append(random.binomial(n0 - sum(catch), share))
    return np.array(catch)


def objective(method, catch, effort, n0, q):
    """Eqs 4.31 and 4.32, as printed."""
    p = q * effort
    if method == "akamine":
        n = n0 - (catch.cumsum() - catch)
        return np.sum((catch - n * p) ** 2 / (n * p * (1 - p)))
    s, v = p * np.cumprod(1 - p) / (1 - p), np.prod(1 - p)
    return np.sum((catch - n0 * s) ** 2 / (n0 * s)) + (n0 - catch.sum() - n0 * v) ** 2 / (n0 * v)


def test_example_6(nose):
    fit = fit_depletion(*nose)
    assert_printed([*fit.params, fit.rss], "1371.37 .00106515 10.4275")
    assert_printed(fit.rss_limit(joint=True), "16.419")
    assert_printed(fit.confint().loc["n0"], "1117.70 1921.40")
    assert_printed(fit.confint(joint=True).loc["n0"], "1074.9 2171.9")
    assert_printed(fit.profile("n0", [1074.9, 2171.9])["q"], ".00150 .00060")
    test = fit.goodness_of_fit()
    assert (test.df, test.pvalue) == (13, pytest.approx(stats.chi2.sf(fit.rss, 13)))
    assert "22.36" in repr(test)


def test_the_multinomial_objective(nose):
    fit = fit_depletion(*nose, "multinomial")
    assert_printed([*fit.params, fit.rss], "1376.54 .00105688 10.4836")
    assert fit.goodness_of_fit().df == 13


@quietly
@pytest.mark.parametrize("method", METHODS[:2])
def test_no_search_by_scipy_finds_a_lower_score(method):
    random = np.random.default_rng(1)
    for _ in range(15):
        effort = random.lognormal(random.uniform(-5, 8), 0.5, random.integers(3, 14))
        n0, q = int(10 ** random.uniform(2.3, 7)), random.uniform(0.8, 1.2) / effort.sum()
        catch = simulate(random, n0, np.minimum(q * effort, 0.9))
        fit = fit_depletion(catch, effort, method)
        assert fit.rss == pytest.approx(objective(method, catch, effort, *fit.params))
        rival = optimize.minimize(
            lambda z, data=(method, catch, effort), truth=(n0, q): objective(*data, *z * truth),
            [1, 1],
            method="Nelder-Mead",
            bounds=[(catch.sum() / n0, None), (1e-3, 0.999 / (q * effort.max()))],
        )
        assert fit.rss <= rival.fun + 1e-8


@quietly
def test_errors_limits_and_the_test_of_fit_match_repeated_experiments(nose):
    random, effort = np.random.default_rng(2), nose[1].to_numpy()[:8]
    trials = [simulate(random, 5000, 0.003 * effort) for _ in range(200)]
    fits = [fit_depletion(catch, effort) for catch in trials]
    spread = np.std([fit.params for fit in fits], axis=0)
    assert np.mean([fit.se for fit in fits], axis=0) == pytest.approx(spread, rel=0.15)
    at_truth = [fit_depletion(catch, effort, fixed={"n0": 5000}).rss for catch in trials]
    assert 0.92 <= np.mean(np.less(at_truth, [fit.rss_limit() for fit in fits])) <= 0.98
    assert stats.kstest([fit.goodness_of_fit().pvalue for fit in fits], "uniform").pvalue > 0.01


def test_leslie_s_limits_are_fieller_s(nose):
    catch, effort = (column.to_numpy() for column in nose)
    (slope, intercept), cov = np.polyfit(catch.cumsum() - catch, catch / effort, 1, cov=True)
    form = np.outer([slope, intercept], [slope, intercept]) - stats.t.isf(0.025, 13) ** 2 * cov
    roots = np.sort(np.roots([form[0, 0], 2 * form[0, 1], form[1, 1]]))
    assert fit_depletion(*nose, "leslie").confint().loc["n0"].tolist() == pytest.approx(roots)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("catch", [[90, 80, 210], [0, 0, 0], [7, 7, 7], [1, 2, 3, 4]])
def test_no_depletion(method, catch):
    with pytest.raises(InputError, match="no depletion"):
        fit_depletion(catch, [1] * len(catch), method)


@pytest.mark.parametrize("method", METHODS)
def test_a_fall_that_may_be_chance_has_no_upper_limit(method):
    with pytest.warns(FitWarning, match="no clear depletion"):
        fit = fit_depletion([52, 43, 49, 44], 1, method)
    assert fit.confint().loc["n0", "upper"] == np.inf


@quietly
@pytest.mark.parametrize("method", METHODS[:3])
@pytest.mark.parametrize("catch", [[50, 10, 0], [50, 0, 0], [30, 9, 0, 1, 0]])
def test_zero_passes_and_no_limit_under_the_fish_seen(method, catch):
    fit = fit_depletion(catch, 1, method)
    assert sum(catch) <= fit.params["n0"] < sum(catch) + 2
    for kind in ("profile", "wald", "bootstrap"):
        assert fit.confint(kind, samples=10).loc["n0", "lower"] >= sum(catch)


def test_a_line_that_ends_before_the_total_catch_is_held_there():
    with pytest.warns(FitWarning, match=r"total catch \(175\)"):
        assert fit_depletion([100, 45, 5, 5, 20], [1, 1, 1, 1, 40], "leslie").params["n0"] >= 175


@pytest.mark.parametrize("method", METHODS[:3])
def test_a_thousand_million_fish(method):
    fit = fit_depletion([4 * 10**8, 24 * 10**7, 144 * 10**6], 1, method)
    assert fit.params.tolist() == pytest.approx([1e9, 0.4], rel=1e-9)


def test_delury_warns_of_its_bias_when_periods_are_heavy():
    catch = 1000 * 0.3 * 0.7 ** np.arange(4)
    with pytest.warns(FitWarning, match="too low"):
        assert fit_depletion(catch, 1, "delury").params["n0"] < 900
    assert fit_depletion(catch, 1, "delury", midpoint=True).params["n0"] == pytest.approx(
        1000, 0.01
    )


def test_extra_scatter_is_reported_and_can_be_allowed_for(nose):
    catch, effort = nose[0] * 10, nose[1]
    with pytest.warns(FitWarning, match="fail the test of fit"):
        narrow = fit_depletion(catch, effort)
    wide, plain = (fit_depletion(c, effort, overdispersed=True) for c in (catch, nose[0]))
    assert wide.se["n0"] == pytest.approx(narrow.se["n0"] * np.sqrt(narrow.rss / 13))
    assert wide.confint().loc["n0"].tolist() == pytest.approx(10 * plain.confint().loc["n0"])
    assert wide.bootstrap(60)["q"].std() == pytest.approx(wide.se["q"], rel=0.3)


def test_weights_are_not_counts(nose):
    with pytest.warns(FitWarning, match="fractions"):
        fit_depletion(nose[0] * 0.85, nose[1])


def test_fixed_and_started_parameters(nose):
    free = fit_depletion(*nose, start={"n0": 700, "q": 0.01})
    assert_printed(free.params["n0"], "1371.37")
    held = fit_depletion(*nose, fixed={"q": 0.0015})
    best = optimize.minimize_scalar(lambda n: objective("akamine", *nose, n, 0.0015), (900, 1200))
    assert held.params["n0"] == pytest.approx(best.x)
    test = fishlab.compare_fits(held, free)
    assert test.pvalue == pytest.approx(stats.chi2.sf(best.fun - free.rss, 1))
    with pytest.raises(InputError, match="same data"):
        fishlab.compare_fits(held, fit_depletion(*nose, "multinomial"))


def test_aic_is_the_binomial_s():
    chances = stats.binom.logpmf([100, 60, 36], [250, 150, 90], 0.4)
    assert fit_depletion([100, 60, 36]).aic == pytest.approx(4 - 2 * chances.sum())


@pytest.mark.parametrize("method", METHODS)
def test_the_verbs_of_a_fit(nose, method):
    fit = pickle.loads(pickle.dumps(fit_depletion(*nose, method)))
    assert fit.predict(0) == pytest.approx(fit.params.prod())
    assert fit.plot().get_ylabel() == "Catch per unit of effort"
    assert "n0" in repr(fit)
    assert fit.history["rss"].iloc[-1] == fit.rss
    plt.close("all")


def test_no_catch_rate_is_predicted_once_all_are_caught():
    assert fit_depletion([100, 60, 36]).predict([200, 300]) == pytest.approx([20, 0])


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([9], [1]), {}, "two periods"),
        (([9, 5], 1, "leslie"), {}, "at least 3 rows"),
        (([9, -5, 2],), {}, "row 2 is negative"),
        (([9, 5, 2], [1, 0, 1]), {}, "effort in row 2 is zero. .* only if nothing was caught"),
        (([9, 5, 2], [1, None, 1]), {}, "effort in row 2 is missing. .* only if nothing"),
        (([9, 5, 2], [1, 1]), {}, "same number of rows"),
        (([9, np.nan, 2],), {}, "row 2 is missing. If that period was not fished, delete"),
        (([9, 5, 0], 1, "delury"), {}, "row 3 is zero"),
        (([9, 5, 2], 1, "lesley"), {}, "Did you mean 'leslie'"),
        (([9, 5, 2],), {"midpoint": True}, "regressions"),
        (([9, 5, 2],), {"fixed": {"n0": 15}}, "between 16"),
        ((pd.Series([9, 5, 2]), pd.Series([1, 2, 1], [2, 1, 0])), {}, "different order"),
    ],
)
def test_bad_input(arguments, options, message):
    with pytest.raises(InputError, match=message):
        fit_depletion(*arguments, **options)
