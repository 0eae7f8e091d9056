import math

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from printed import assert_printed
from scipy import stats

from fishlab import FitWarning, InputError, quadrat
from fishlab.abundance import quadrat_coverage
from fishlab.abundance.quadrats import INTERVALS

PAPER_LEVEL = 2 * stats.norm.cdf(1.96) - 1  # the paper rounds z
quiet = pytest.mark.filterwarnings("ignore::fishlab.FitWarning")


def limits(*data, **options):
    result = quadrat(*data, **options)
    return result.lower, result.upper


def test_example_5():
    assert quadrat(5, 0.1).estimate == 50
    assert limits(5, 0.1) == (18, 113)
    assert limits(5, 0.1, interval="posterior") == (19, 105)
    assert_printed(limits(5, 0.1, interval="akamine", level=PAPER_LEVEL), "25.3784 105.353")
    corrected = limits(5, 0.1, interval="wilson_corrected", level=PAPER_LEVEL)
    assert_printed(corrected, "19.2210 119.196")


def test_exact_limits_are_the_last_numbers_that_scipy_would_keep():
    random = np.random.default_rng(0)
    for _ in range(200):
        r, p = int(10 ** random.uniform(-0.5, 4)), 10 ** random.uniform(-4, 0)
        level = random.uniform(0.5, 0.999)
        (lower, upper), tail = limits(r, p, level=level), (1 - level) / 2
        assert stats.binom.sf(r - 1, lower, p) > tail
        assert lower == r or stats.binom.sf(r - 1, lower - 1, p) <= tail
        assert stats.binom.cdf(r, upper, p) > tail >= stats.binom.cdf(r, upper + 1, p)


@pytest.mark.parametrize("fraction", [0.01, 0.1, 0.5, 0.9])
@pytest.mark.parametrize("level", [0.8, 0.95])
def test_the_default_interval_reaches_its_level(fraction, level):
    assert level <= quadrat_coverage(fraction, range(600), level=level).min() < level + 0.03


@pytest.mark.parametrize(
    ("interval", "printed"),
    [
        ("akamine", ".9345 .8302"),
        ("wilson", ".9513 .9198"),
        ("wilson_corrected", ".9634 .9510"),
        ("posterior", ".9516 .9313"),
    ],
)
def test_the_coverage_of_the_others(interval, printed):
    level = 0.95 if interval == "posterior" else PAPER_LEVEL
    coverage = quadrat_coverage(0.1, range(20, 501), interval=interval, level=level)
    assert_printed([coverage.mean(), coverage.min()], printed)


def test_an_empty_quadrat_still_gives_an_upper_limit():
    assert limits(0, 0.1) == (0, math.floor(math.log(0.025) / math.log(0.9)))


@quiet
@pytest.mark.parametrize("interval", INTERVALS)
def test_limits_are_ordered_and_a_full_count_is_certain(interval):
    for r in (0, 1, 2, 30):
        assert limits(r, 1, interval=interval) == (r, r)
        for p in (0.01, 0.5, 0.99):
            for level in (0.2, 0.99):
                lower, upper = limits(r, p, interval=interval, level=level)
                assert r <= lower <= upper < math.inf


@pytest.mark.parametrize(("count", "fraction"), [(0, 0.1), (5, 0.1), (30, 1)])
def test_the_picture_peaks_at_the_estimate(count, fraction):
    sizes, heights = quadrat(count, fraction).plot().lines[0].get_data()
    plt.close()
    assert heights[sizes == count / fraction] == pytest.approx([1])


def test_a_billion_animals_have_the_poisson_limits():
    expected = stats.chi2.ppf([0.025, 0.975], [2000, 2002]) / 2 * 1e6
    assert limits(1000, 1e-6) == pytest.approx(expected, rel=1e-6)


def test_a_column_of_quadrats_counts_as_its_total():
    assert limits(pd.Series([1, 0, 2, 1, 1]), 0.1) == (18, 113)


def test_clumping_is_noticed_and_gives_the_standard_error_of_a_random_sample():
    counts = [0, 14, 1, 0, 12, 3, 0, 10, 9, 1]
    with pytest.warns(FitWarning, match="clumped"):
        naive = quadrat(counts, 0.1)
    wide = quadrat(counts, 0.1, interval="clumped")
    assert wide.se == pytest.approx(100 * stats.sem(counts) * math.sqrt(0.9))
    assert 50 <= wide.lower < naive.lower < naive.upper < wide.upper


@quiet
@pytest.mark.parametrize(("shape", "exact_at_most"), [(1e6, 1), (0.5, 0.6)])
def test_the_clumped_interval_covers_where_the_exact_one_fails(shape, exact_at_most):
    random, hits = np.random.default_rng(1), {"exact": 0, "clumped": 0}
    for _ in range(400):
        bed = random.poisson(random.gamma(shape, 5 / shape, 400))
        for interval in hits:
            lower, upper = limits(bed[:40], 0.1, interval=interval)
            hits[interval] += (lower <= bed.sum() <= upper) / 400
    assert hits["exact"] < exact_at_most
    assert 0.92 < hits["clumped"] < 0.99


def test_too_little_to_go_on_is_said():
    with pytest.warns(FitWarning, match="fewer than about 5"):
        quadrat([0, 0, 40, 0], 0.1, interval="clumped")
    with pytest.warns(FitWarning, match="at least 5"):
        quadrat(0, 0.1, interval="wald")


@pytest.mark.parametrize(
    ("count", "fraction", "interval", "message"),
    [
        (5, 10, "exact", "not in per cent"),
        (5, 0, "exact", "fraction is zero"),
        (-1, 0.1, "exact", "count is negative"),
        ([2, 2.5], 0.1, "exact", "count in row 2 is not a whole"),
        ([2, None], 0.1, "exact", "count in row 2 is missing. Write 0 only if .* empty"),
        ([[1, 2], [3, 4]], 0.1, "exact", "one column"),
        ([1, 2], [0.1, 0.1], "exact", "fraction must be one number"),
        (5, 0.1, "clumped", "for each quadrat"),
    ],
)
def test_impossible_input_is_refused(count, fraction, interval, message):
    with pytest.raises(InputError, match=message):
        quadrat(count, fraction, interval=interval)
