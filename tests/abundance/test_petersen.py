import math
import pickle
import tracemalloc

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from printed import assert_printed
from scipy import stats

from fishlab import FitWarning, InputError, petersen
from fishlab.abundance import petersen_coverage
from fishlab.abundance.mark_recapture.petersen import INTERVALS

PAPER_LEVEL = 2 * stats.norm.cdf(1.96) - 1  # the paper rounds z
quiet = pytest.mark.filterwarnings("ignore::fishlab.FitWarning")


def limits(*counts, **options):
    result = petersen(*counts, **options)
    return result.lower, result.upper


def test_example_4():
    assert limits(60, 141, 11) == (475, 1457)
    assert_printed(petersen(60, 141, 11).estimate, "769.091")
    chapman = petersen(60, 141, 11, method="chapman", interval="wald", level=PAPER_LEVEL)
    numbers = [chapman.estimate, chapman.se, chapman.lower, chapman.upper]
    assert_printed(numbers, "720.833 171.682 384.336 1057.331")


@pytest.mark.parametrize(
    ("interval", "printed"),
    [
        ("wald", "374.704 1163.477"),
        ("akamine", "461.630 1284.127"),
        ("wilson", "446.777 1359.9992"),
        ("wald_share", "490.666 1778.008"),
        ("wilson_corrected", "432.924 1444.583"),
    ],
)
def test_the_approximations_of_example_4(interval, printed):
    assert_printed(limits(60, 141, 11, interval=interval, level=PAPER_LEVEL), printed)


def test_the_posterior_regions_of_example_4():
    assert_printed(limits(60, 141, 11, interval="binomial_posterior"), "461.797 1453.578")
    assert limits(60, 141, 11, interval="posterior") == (441, 1215)


@quiet
def test_exact_limits_are_the_last_numbers_that_scipy_would_keep():
    random = np.random.default_rng(0)
    for _ in range(150):
        m, n = (int(x) for x in 10 ** random.uniform(0, 2.7, 2))
        r, level = random.integers(1, min(m, n) + 1), random.uniform(0.5, 0.999)
        lower, upper = limits(m, n, r, level=level)
        tail = (1 - level) / 2
        assert stats.hypergeom.cdf(r, lower, m, n) > tail
        assert lower == m + n - r or stats.hypergeom.cdf(r, lower - 1, m, n) <= tail
        assert stats.hypergeom.sf(r - 1, upper, m, n) > tail
        assert stats.hypergeom.sf(r - 1, upper + 1, m, n) <= tail


def test_a_tail_of_exactly_one_in_forty_is_rejected():
    assert limits(1, 1, 1) == (1, 39)


@quiet
@pytest.mark.parametrize(
    ("ours", "scipys"), [("wilson", "wilson"), ("wilson_corrected", "wilsoncc")]
)
def test_wilson_limits_are_scipys(ours, scipys):
    for r in range(1, 31):
        share = stats.binomtest(r, 30).proportion_ci(0.9, scipys)
        expected = np.maximum([5000 / share.high, 5000 / share.low], 5030 - r)
        assert limits(5000, 30, r, interval=ours, level=0.9) == pytest.approx(expected)


@pytest.mark.parametrize(("marked", "caught"), [(60, 141), (5, 8), (25, 25), (300, 12)])
@pytest.mark.parametrize("level", [0.8, 0.95])
def test_the_default_interval_reaches_its_level(marked, caught, level):
    least = max(marked, caught)
    sizes = [*range(least, least + 200), *range(least + 200, 6000, 17)]
    coverage = petersen_coverage(marked, caught, sizes, level=level)
    assert level <= coverage.min() < (1 + level) / 2  # and it is not needlessly wide


@quiet
def test_coverage_is_the_plain_sum_over_the_results():
    bounds = np.array([limits(20, 30, r, interval="wald") for r in range(21)])
    for size in (30, 45, 200):
        inside = (bounds[:, 0] <= size) & (size <= bounds[:, 1])
        expected = stats.hypergeom.pmf(np.arange(21), size, 20, 30) @ inside
        assert petersen_coverage(20, 30, size, interval="wald") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("interval", "printed"),
    [("akamine", ".9232 .9354 .8739"), ("wilson_corrected", ".9689 .9808 .9675")],
)
def test_akamines_correction_covers_too_seldom_and_the_standard_one_does_not(interval, printed):
    options = {"interval": interval, "level": PAPER_LEVEL}
    binomial = petersen_coverage(60, 141, 1200, replace=True, **options)
    every = petersen_coverage(60, 141, range(300, 3001), **options)
    assert_printed([binomial, every.mean(), every.min()], printed)


@pytest.mark.parametrize("interval", INTERVALS)
@pytest.mark.parametrize("method", ["petersen", "chapman"])
def test_no_recaptures_set_no_upper_limit(interval, method):
    with pytest.warns(FitWarning, match="no upper limit"):
        result = petersen(60, 141, 0, interval=interval, method=method)
    assert 201 <= result.lower < result.upper == math.inf
    assert result.estimate == (math.inf if method == "petersen" else 61 * 142 - 1)
    assert "no upper limit" in repr(result)
    assert np.isfinite(result.plot(plt.figure().gca()).get_xlim()).all()
    plt.close()


@quiet
@pytest.mark.parametrize("interval", INTERVALS)
def test_no_limit_is_below_the_fish_seen_or_past_the_other(interval):
    for m, n in [(1, 1), (2, 9), (9, 2), (6, 6), (40, 5)]:
        for r in range(min(m, n) + 1):
            for level in (0.2, 0.99):
                lower, upper = limits(m, n, r, interval=interval, level=level)
                assert m + n - r <= lower <= upper
                assert math.isfinite(lower)


def test_an_approximation_warns_of_small_counts():
    with pytest.warns(FitWarning, match="at least 5"):
        petersen(60, 141, 3, interval="wilson")


def test_chapmans_estimate_has_no_bias_when_the_samples_must_overlap():
    r = np.arange(10, 41)
    estimates = [petersen(40, 70, k, method="chapman").estimate for k in r]
    assert stats.hypergeom.pmf(r, 100, 40, 70) @ estimates == pytest.approx(100)


@pytest.mark.parametrize("counts", [(10**5, 10**5, 10), (10**7, 10**7, 10**5), (10**7, 10**7, 9)])
def test_billions_of_fish_need_no_large_array(counts):
    tracemalloc.start()
    exact = limits(*counts)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1e6
    assert exact == pytest.approx(limits(*counts, interval="poisson"), rel=2e-4)


@pytest.mark.parametrize(
    ("counts", "options", "message"),
    [
        ((10, 141, 11), {}, "more than marked"),
        ((60, 10, 11), {}, "more than caught"),
        ((0, 10, 0), {}, "marked must be"),
        ((60, 141, 1.5), {}, "recaptured must be a whole"),
        ((60, -1, 0), {}, "caught must be"),
        ((60, 141, np.nan), {}, "recaptured is missing"),
        (([60, 70], 141, 11), {}, "marked must be one number"),
        ((60, 141, 11), {"level": 95}, "level"),
        ((60, 141, 11), {"interval": "Wilson"}, "Did you mean 'wilson'"),
        ((60, 141, 11), {"method": "bailey"}, "method"),
    ],
)
def test_impossible_input_is_refused(counts, options, message):
    with pytest.raises(InputError, match=message):
        petersen(*counts, **options)


def test_coverage_refuses_a_population_smaller_than_the_catch():
    with pytest.raises(InputError, match="population in row 2 is too small"):
        petersen_coverage(60, 141, [500, 100])


def test_a_row_of_a_table_will_do_and_the_result_can_be_saved():
    result = petersen(pd.Series([60]), np.int8(127), 11.0, level=0.975)
    assert result.estimate == 60 * 127 / 11
    assert "lower 97.5%" in repr(pickle.loads(pickle.dumps(result)))
