"""Variance formulae against every possible sample, where that can be done, and simulation."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fishlab
from fishlab import FitWarning, InputError
from fishlab.abundance import estimate_mean, estimate_ratio, estimate_total

unlucky_samples_are_expected = pytest.mark.filterwarnings("ignore::fishlab.FitWarning")

TRIPS = np.array([3.0, 8, 9, 15, 22, 40, 41, 90])


def assert_unbiased(results, truth, variance):
    estimates = np.array([result.estimate for result in results])
    assert estimates.mean() == pytest.approx(truth)
    assert estimates.var() == pytest.approx(variance)
    assert np.mean([result.se**2 for result in results]) == pytest.approx(variance)


def dois_variance(units, n):
    """Of a total: appendix 1, section 3-2-1."""
    size = len(units)
    return size**2 * (size - n) / (size - 1) * np.var(units) / n


@unlucky_samples_are_expected
def test_every_simple_sample():
    samples = list(combinations(TRIPS, 3))
    assert_unbiased([estimate_total(s, 8) for s in samples], TRIPS.sum(), dois_variance(TRIPS, 3))
    # Section 3-2-2 prints n - 1 where N - 1 is right.
    variance = (8 - 3) / (8 - 1) * TRIPS.var() / 3
    assert_unbiased([estimate_mean(s, 8) for s in samples], TRIPS.mean(), variance)


@unlucky_samples_are_expected
def test_every_sample_of_a_share():
    results = [estimate_mean(s, 8) for s in combinations(TRIPS > 30, 3)]
    assert_unbiased(results, 3 / 8, (8 - 3) / (8 - 1) * (3 / 8) * (5 / 8) / 3)


@unlucky_samples_are_expected
def test_every_stratified_sample():
    small, large = TRIPS[:5], TRIPS[5:]
    samples = [a + b for a, b in product(combinations(small, 3), combinations(large, 2))]
    design = {"population": {"large": 3, "small": 5}, "stratum": ["small"] * 3 + ["large"] * 2}
    variance = dois_variance(small, 3) + dois_variance(large, 2)
    assert_unbiased([estimate_total(s, **design) for s in samples], TRIPS.sum(), variance)
    assert_unbiased([estimate_mean(s, **design) for s in samples], TRIPS.mean(), variance / 8**2)


@unlucky_samples_are_expected
def test_every_cluster_sample_has_the_variance_of_cluster_totals():
    day = np.array([0, 1, 0, 2, 3, 3, 3, 4])
    chosen = [np.isin(day, days) for days in combinations(range(5), 2)]
    results = [estimate_total(TRIPS[rows], 5, cluster=day[rows]) for rows in chosen]
    assert_unbiased(results, TRIPS.sum(), dois_variance(np.bincount(day, TRIPS), 2))


@unlucky_samples_are_expected
def test_every_sample_of_clusters_within_strata():
    day, port = np.array([0, 1, 0, 2, 3, 4, 4, 5]), np.repeat(["north", "south"], 4)
    pairs = product(combinations([0, 1, 2], 2), combinations([3, 4, 5], 2))
    results = [
        estimate_total(TRIPS[rows], {"north": 3, "south": 3}, stratum=port[rows], cluster=day[rows])
        for rows in (np.isin(day, a + b) for a, b in pairs)
    ]
    days = np.bincount(day, TRIPS)
    assert_unbiased(results, TRIPS.sum(), dois_variance(days[:3], 2) + dois_variance(days[3:], 2))


def assert_calibrated(results, truth):
    """With 600 samples a standard deviation is known to 3%, and a coverage to 0.01."""
    estimates = np.array([result.estimate for result in results])
    assert abs(estimates.mean() - truth) < 0.15 * estimates.std()
    assert np.sqrt(np.mean([r.se**2 for r in results])) == pytest.approx(estimates.std(), rel=0.09)
    assert np.mean([r.lower < truth < r.upper for r in results]) == pytest.approx(0.95, abs=0.03)


def test_the_ratio_estimate_of_the_ports_landings():
    port, random = fishlab.load("port_landings"), np.random.default_rng(0)
    catch, hours = port["catch_kg"].to_numpy(), port["hours"].to_numpy()
    samples = [random.choice(600, 300, replace=False) for _ in range(600)]
    known = hours.sum()
    results = [estimate_ratio(catch[s], hours[s], 600, denominator_total=known) for s in samples]
    assert_calibrated(results, catch.sum())


@unlucky_samples_are_expected
def test_the_mean_length_from_boxes_of_unequal_size():
    random = np.random.default_rng(1)
    box = np.repeat(np.arange(60), random.integers(5, 25, 60))
    length = random.normal(30, 4, 60)[box] + random.normal(0, 2, len(box))
    samples = [np.isin(box, random.choice(60, 20, replace=False)) for _ in range(600)]
    assert_calibrated(
        [estimate_mean(length[s], 60, cluster=box[s]) for s in samples], length.mean()
    )


@pytest.mark.parametrize(("inside", "sign"), [(False, 1), (True, -1)], ids=["apart", "inside"])
def test_dois_two_cvs_for_a_ratio_of_shares(inside, sign):
    """A is 20% of 1,000 fish, and B is 50%: either other fish, or a group that holds all of A."""
    a_only, b_only, neither = (200, 300, 500) if inside else (200, 500, 300)
    counts = np.random.default_rng(2).multivariate_hypergeometric(
        [a_only, b_only, neither], 400, 9999
    )
    ratios = counts[:, 0] / (counts[:, 1] + inside * counts[:, 0])
    doi = np.sqrt((1000 - 400) / 999 / 400 * (1 / 0.2 + sign / 0.5))
    assert ratios.std() / ratios.mean() == pytest.approx(doi, rel=0.03)

    kind = np.repeat([0, 1, 2], np.array([a_only, b_only, neither]) * 2 // 5)  # a typical sample
    result = estimate_ratio(kind == 0, (kind == 1) | (inside & (kind == 0)), 1000)
    assert result.cv == pytest.approx(doi, rel=1e-3)


def test_the_standard_error_of_a_share_has_the_root_that_section_3_2_5_lost():
    counts = np.random.default_rng(3).binomial(400, 0.1, 20000)
    assert estimate_mean(np.arange(400) < 40).se == pytest.approx(counts.std() / 400, rel=0.02)


def test_the_interval_is_students():
    result = estimate_mean(TRIPS, level=0.9)
    expected = stats.t.interval(0.9, 7, TRIPS.mean(), stats.sem(TRIPS))
    assert (result.lower, result.upper) == pytest.approx(expected)


def test_the_freedom_of_two_vast_strata_is_welchs():
    result = estimate_total(TRIPS, {"a": 1e12, "b": 1e12}, stratum=list("aaaaabbb"), level=0.8)
    welch = stats.ttest_ind(TRIPS[:5], TRIPS[5:], equal_var=False)
    assert result.freedom == pytest.approx(welch.df)
    assert result.strata["variance_share"].idxmax() == "b"


def test_a_census_has_no_error_and_a_stratum_of_one_can_be_counted_whole():
    census = estimate_total(TRIPS, 8)
    assert (census.lower, census.upper, census.se) == (228, 228, 0)
    result = estimate_total([10, 12, 11, 900], {"a": 30, "ship": 1}, stratum=[*"aaa", "ship"])
    assert (result.estimate, result.freedom) == (1230, 2)


def test_order_and_container_make_no_difference():
    port = fishlab.load("port_landings")
    sample, sizes = port.sample(200, random_state=0), port["fleet"].value_counts()
    first = estimate_total(sample["catch_kg"], sizes, stratum=sample["fleet"])
    other = sample.sort_values("catch_kg")
    second = estimate_total(list(other["catch_kg"]), dict(sizes), stratum=list(other["fleet"]))
    assert (first.estimate, first.se) == pytest.approx((second.estimate, second.se))
    assert "Stratified sample: 200 of 600 units" in repr(first)


@pytest.mark.parametrize("make", [list, np.array, pd.Series, lambda v: pd.Series(v, dtype=object)])
def test_true_and_false_give_a_share(make):
    assert estimate_mean(make([True, False, False, True] * 5)).estimate == 0.5


def test_a_narrow_interval_is_shown_with_enough_digits():
    assert "100.50" in repr(estimate_mean([100.4, 100.6] * 20))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: estimate_total([0, 0, 0], 50), "no scatter"),
        (lambda: estimate_ratio([0.1, 0.11, 0.12], [0.7, 0.77, 0.84]), "no scatter"),
        (lambda: estimate_total([0, 1, 0, 500], 50), "below zero"),
        (lambda: estimate_mean([True] * 9 + [False]), "above 1"),
        (lambda: estimate_ratio([10, 21, 305], [1, 2, 30]), "may be biased"),
    ],
)
def test_doubts_are_raised_and_recorded(call, message):
    with pytest.warns(FitWarning, match=message):
        assert message in repr(call()).replace("\n", " ")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: estimate_total([1, 2, 3], 2), "population is only 2"),
        (lambda: estimate_total([1], 9), "only one"),
        (lambda: estimate_total([1, 2], np.inf), "finite population"),
        (lambda: estimate_total([1, None], 9, cluster=[1, 2]), "values in row 2 is missing"),
        (lambda: estimate_total([1, 2], {"a": 9}), "stratum too"),
        (lambda: estimate_mean([1, 2], stratum=["a", "a"]), "by name"),
        (lambda: estimate_total([1, 2], {"a": 9}, stratum=["a", "b"]), "'b' is not in population"),
        (lambda: estimate_total([1, 2], {"a": 9, "b": 4}, stratum=["a", "a"]), "from stratum 'b'"),
        (lambda: estimate_total([1, 2], pd.Series([9, 9], [0, 0]), stratum=[0, 0]), "twice"),
        (lambda: estimate_total([1, 2, 3], {0: 9, 1: 9}, stratum=[0, 0, 1]), "Stratum 1 has only"),
        (lambda: estimate_total([1, 2], 9, cluster=[5, 5]), "one of its clusters"),
        (lambda: estimate_total([1, 2], 9, cluster=[5]), "same number of rows"),
        (
            lambda: estimate_total([1, 2], {0: 9, 1: 9}, stratum=[0, 1], cluster=[5, 5]),
            "more than one stratum",
        ),
        (lambda: estimate_ratio([1, 2], [0, 0]), "Every denominator is zero"),
        (lambda: estimate_ratio([1, 2], [3, -1]), "denominator in row 2 is negative"),
        (lambda: estimate_ratio([1, 2], [30, 31], denominator_total=9), "same unit"),
        (lambda: estimate_mean([1, 2], level=95), "level"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(
    "estimate",
    [estimate_mean, lambda x: estimate_total(x, 50), lambda x: estimate_ratio(x, [5] * len(x))],
)
def test_a_code_for_not_measured_is_noticed_but_real_negative_values_are_not(estimate):
    with pytest.warns(FitWarning, match="is -999 in 2 rows"):
        estimate([20, 30, -999, 50, -999])
    assert not estimate([20, 30, -9, 50, -4]).warnings


@pytest.mark.parametrize("factor", [60, 1 / 8])
def test_a_known_total_in_another_unit_is_noticed(factor):
    hours = np.array([5, 6, 7, 8, 5, 6, 7, 8])
    assert not estimate_ratio(TRIPS, hours, 100, denominator_total=650).warnings
    with pytest.warns(FitWarning, match="the sample points to about 650"):
        estimate_ratio(TRIPS, hours, 100, denominator_total=650 * factor)


def test_a_census_says_so_in_case_the_sample_was_counted_as_the_population():
    assert "population must count the rest" in repr(estimate_total(TRIPS, 8))
    assert "population must count the rest" not in repr(estimate_total(TRIPS, 9))
