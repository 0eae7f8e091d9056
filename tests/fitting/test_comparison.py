import numpy as np
import pytest
from printed import assert_printed
from scipy import stats

from fishlab import FitWarning, InputError, compare_fits, compare_growth, fit_curve, fit_growth
from fishlab.growth import von_bertalanffy


def test_example_2_hake_by_sex(hake):
    test = compare_growth(hake["age"], hake["length"], hake["sex"])
    assert_printed([test.statistic, test.pvalue], "3.92430 .0256324")
    assert test.df == (3, 18)
    assert_printed(test.fits["male"].rss, "19.4234")
    assert "F(3, 18) = 3.924, P = 0.0256" in repr(test)


def test_known_sds_give_a_chi_squared_test(hake):
    test = compare_growth(hake["age"], hake["length"], hake["sex"], sd=2)
    expected = (79.7645 - 28.8004 - 19.4234) / 4
    assert [test.statistic, test.pvalue] == pytest.approx(
        [expected, stats.chi2.sf(expected, 3)], 1e-4
    )
    assert test.df == (3,)


def test_three_groups_that_grow_alike_give_uniform_p_values():
    random, age = np.random.default_rng(3), np.tile(np.arange(1, 11), 3)
    samples = von_bertalanffy(age, 60, 0.4, 0) + random.normal(0, 1.5, (60, 30))
    tests = [compare_growth(age, sample, np.repeat([1, 2, 3], 10)) for sample in samples]
    assert tests[0].df == (6, 21)
    assert stats.kstest([test.pvalue for test in tests], "uniform").pvalue > 0.01


def test_a_slope_against_none_is_the_regression_test():
    x, y = np.arange(10.0), np.random.default_rng(0).normal(size=10)
    flat = fit_curve(lambda x, a: a, x, y, {"a": 1})
    sloped = fit_curve(lambda x, a, b: a + b * x, x, y, {"a": 1, "b": 1})
    assert compare_fits(flat, sloped).pvalue == pytest.approx(stats.linregress(x, y).pvalue)


def test_fits_that_cannot_be_compared(clam, female_fit):
    gompertz, richards = (fit_growth(**clam, model=m) for m in ("gompertz", "richards"))
    with pytest.raises(InputError, match="same data"):
        compare_fits(female_fit, richards)
    with pytest.raises(InputError, match="more free parameters"):
        compare_fits(richards, gompertz)
    with pytest.raises(InputError, match="does not contain it"):
        compare_fits(fit_growth(**clam, model="logistic", fixed={"k": 1.2}), gompertz)


def test_groups_that_cannot_be_compared(hake):
    age, length = hake["age"], hake["length"]
    with pytest.raises(InputError, match="two or more groups"):
        compare_growth(age, length, ["a"] * 24)
    with pytest.raises(InputError, match="In group 'b': Too few ages"):
        compare_growth(age, length, ["a"] * 22 + ["b"] * 2)
    assert compare_growth(age, length, [*hake["sex"][:23], np.nan]).left_out == 1
    with pytest.raises(InputError, match="exactly on the curves"):
        compare_growth(age, von_bertalanffy(age, 60, 0.3, 0), hake["sex"])


def test_a_groups_warning_names_the_group(hake):
    length = hake["length"].where(hake["sex"] == "female", 10 + 4 * hake["age"])
    with pytest.warns(FitWarning, match="In group 'male': These data show no asymptote"):
        assert len(compare_growth(hake["age"], length, hake["sex"]).warnings) == 1
