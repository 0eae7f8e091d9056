import numpy as np
import pytest
from printed import assert_printed
from scipy import optimize, stats

from fishlab import FitWarning, InputError, estimate_survival
from fishlab.cohorts import availability, exploitation_rate, mean_years_past

BREAM = [1, 2, 3, 4], [6.332, 3.855, 0.878, 0.361]


def test_the_red_sea_bream():
    found = estimate_survival(*BREAM)
    assert_printed(found.survival, "0.27374278")
    assert_printed(mean_years_past(found.survival, 2), "0.31409501")
    assert found.ages == (2, 4)
    assert np.isnan(found.lower)
    assert "fish_aged" in repr(found)


def test_cells_of_dois_table_3_with_its_misprints_corrected():
    cells = {(0.1, 3): "0.111", (0.95, np.inf): "19.000", (0.55, 5): "1.051", (0.55, 10): "1.207"}
    cells |= {(0.05, 1): "0.048", (0.3, 2): "0.345", (0.7, 8): "1.955", (0.9, 10): "3.969"}
    for (survival, span), printed in cells.items():
        assert_printed(mean_years_past(survival, span), printed)
    assert mean_years_past([0, 1], 4).tolist() == [0, 2]


@pytest.mark.filterwarnings("ignore::fishlab.FitWarning")
@pytest.mark.parametrize("seed", range(10))
def test_the_average_age_is_scipys_likelihood_estimate(seed):
    random = np.random.default_rng(seed)
    ages = np.arange(random.integers(3, 12))
    counts = random.multinomial(300, stats.boltzmann.pmf(ages, random.uniform(0.3, 1.2), len(ages)))

    def deviance(z):
        return -2 * counts @ stats.boltzmann.logpmf(ages, z, len(ages))

    best = optimize.minimize_scalar(deviance, bounds=(0.01, 5), options={"xatol": 1e-10})
    order = random.permutation(len(ages))
    found = estimate_survival(
        ages[order], counts[order] / 7, first_age=0, fish_aged=300, scatter=False
    )
    assert found.total_mortality == pytest.approx(best.x, rel=1e-6)
    for limit in (found.lower, found.upper):
        assert deviance(-np.log(limit)) - best.fun == pytest.approx(stats.chi2.ppf(0.95, 1))


@pytest.mark.parametrize("method", ["average_age", "catch_curve"])
def test_exact_catches_give_back_their_survival(method):
    ages = np.arange(3, 9)
    assert estimate_survival(ages, 500 * 0.6**ages, method).survival == pytest.approx(0.6)


@pytest.mark.parametrize("case", ["catch_curve", "catch_curve_weighted"])
def test_the_catch_curve_of_fsa(peer, case):
    trout, result, rtol = peer("trout_catch_curve.csv", case)
    method = "weighted_catch_curve" if "weighted" in case else "catch_curve"
    found = estimate_survival(trout["age"], trout["catch"], method, first_age=2)
    ours = [found.total_mortality, found.se, -np.log(found.upper), -np.log(found.lower)]
    assert ours == pytest.approx([result["Z"], result["se"], *result["ci"]], rel=rtol)


def test_chapman_robson_of_fsa(peer):
    trout, original, rtol = peer("trout_catch_curve.csv", "chapman_robson")
    corrected = peer("trout_catch_curve.csv", "chapman_robson_corrected")[1]
    found = estimate_survival(trout["age"], trout["catch"], "chapman_robson", first_age=2)
    ours = [100 * found.survival, -np.log(found.survival), found.total_mortality]
    assert ours == pytest.approx([original["S_percent"], original["Z"], corrected["Z"]], rel=rtol)
    # FSA shares the χ² of the 5 ages used among all 7 in the table; we share it among the 5.
    assert found.se * np.sqrt((5 - 1) / (7 - 1)) == pytest.approx(corrected["se_Z"], rel=rtol)


@pytest.mark.parametrize(
    ("catch", "arguments", "message"),
    [
        ([5, 10, 20, 40], {}, "do not fall with age"),
        ([9, 9, 9, 9], {}, "do not fall with age"),
        ([0, 0, 0, 0], {}, "Every catch is zero"),
        ([50, 20, 0, 0], {}, "No fish older than 2"),
        (BREAM[1], {"method": "chapman_robson"}, "needs counts of fish"),
        (BREAM[1], {"method": "weighted_catch_curve"}, "needs counts of fish"),
        (BREAM[1], {"first_age": 4}, "two ages or more"),
        (BREAM[1], {"first_age": 7}, "cover ages 1 to 4"),
        (BREAM[1], {"age": [1, 2, 2, 3]}, "row 3 is given twice"),
        (BREAM[1], {"age": [1, 2, 2.5, 3]}, "not a whole number"),
    ],
)
def test_catches_that_give_no_survival(catch, arguments, message):
    with pytest.raises(InputError, match=message):
        estimate_survival(**{"age": BREAM[0], "catch": catch, **arguments})


@pytest.mark.parametrize(
    ("catch", "first", "message"),
    [
        ([90, 50, 0, 4], 1, "age 3 is zero"),
        ([9, 50, 20, 4], 3, "only two ages"),
        ([30, 60, 9, 1], 1, "well above"),
    ],
)
def test_doubtful_catches_warn(catch, first, message):
    with pytest.warns(FitWarning, match=message):
        assert estimate_survival(BREAM[0], catch, first_age=first).warnings


def test_a_plus_group_only_tests_the_fit():
    with pytest.warns(FitWarning, match=r"plus group 5\+ holds 63.9%"):
        found = estimate_survival(["1", "2", "3", "4", "5+"], [*BREAM[1], 9])
    assert found.survival == pytest.approx(0.27374278)


def test_chapman_robson_notices_that_the_old_fish_are_missing():
    with pytest.warns(FitWarning, match="no older fish"):
        estimate_survival(range(6), [50, 40, 30, 24, 19, 15], "chapman_robson", first_age=0)


def test_the_exploitation_rate_is_the_integral_of_the_catch():
    t = np.linspace(0, 1, 10001)
    assert exploitation_rate(0.9, 0.3) == pytest.approx(np.trapezoid(0.9 * np.exp(-1.2 * t), t))
    assert exploitation_rate([0, 0], [0, 0.2]).tolist() == [0, 0]


def test_availability_above_one_warns():
    with pytest.warns(FitWarning, match="row 1 comes out above 1"):
        assert availability([100, 10], fishing=0.5, natural=0.2).tolist() == [1, 1]


def test_the_level_is_shown_as_given():
    found = estimate_survival([1, 2, 3, 4], [50, 30, 10, 4], fish_aged=94, level=0.999)
    assert "lower 99.9%" in repr(found)
