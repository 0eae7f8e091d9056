import math

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

from fishlab import FitWarning, InputError, petersen, schnabel

METHODS = ["schnabel", "chapman", "schumacher_eschmeyer"]
quiet = pytest.mark.filterwarnings("ignore::fishlab.FitWarning")


def survey(random, population, catch, occasions, arrivals=0):
    marks, recaptured = 0, []
    for occasion in range(occasions):
        unmarked = population + arrivals * occasion - marks
        recaptured.append(random.hypergeometric(marks, unmarked, catch))
        marks += catch - recaptured[-1]
    return [catch] * occasions, recaptured


def test_two_occasions_are_petersens_case():
    two, one = schnabel([60, 141], [0, 11]), petersen(60, 141, 11, interval="poisson")
    assert (two.estimate, two.lower, two.upper, two.seen) == (
        one.estimate,
        one.lower,
        one.upper,
        190,
    )


def test_fish_that_die_on_deck_carry_no_marks():
    result = schnabel([40, 50, 60], [0, 4, 10], released=[38, 47, 0], level=0.9)
    pairs = 50 * 38 + 60 * (38 + 47 - 4)
    assert result.estimate == pairs / 14
    assert stats.poisson.cdf(14, pairs / result.lower) == pytest.approx(0.05)
    assert stats.poisson.sf(13, pairs / result.upper) == pytest.approx(0.05)


@quiet
@pytest.mark.parametrize(
    ("method", "coverage"), list(zip(METHODS, [0.98, 0.98, 0.93], strict=True))
)
def test_a_known_population_is_found_and_only_the_regression_covers_too_seldom(method, coverage):
    random = np.random.default_rng(0)
    results = [schnabel(*survey(random, 1000, 60, 8), method=method) for _ in range(300)]
    assert np.mean([x.estimate for x in results]) == pytest.approx(1000, rel=0.03)
    assert np.mean([x.lower <= 1000 <= x.upper for x in results]) == pytest.approx(
        coverage, abs=0.02
    )
    assert np.mean([bool(x.warnings) for x in results]) < 0.02


def test_arriving_fish_are_noticed():
    with pytest.warns(FitWarning, match="fewer marked fish"):
        schnabel(*survey(np.random.default_rng(0), 300, 120, 8, arrivals=300))


@pytest.mark.parametrize("method", METHODS)
def test_no_recaptures_set_no_upper_limit(method):
    with pytest.warns(FitWarning, match="no upper limit"):
        result = schnabel([30, 30, 0, 30], [0, 0, 0, 0], method=method)
    assert 90 < result.lower < result.upper == math.inf
    assert len(result.plot().lines[1].get_xdata()) == 3
    plt.close()


def test_nothing_lies_below_the_fish_seen():
    with pytest.warns(FitWarning, match="18 different fish"):
        result = schnabel([10, 10, 10, 8], [0, 10, 10, 0])
    assert result.lower == result.estimate == 18


def test_a_perfect_line_is_not_certainty():
    with pytest.warns(FitWarning, match="no useful limits"):
        schnabel([20, 20, 50], [0, 4, 18], method="schumacher_eschmeyer")


def test_counting_only_new_marks_as_released_is_noticed():
    with pytest.warns(FitWarning, match="counts as killed"):
        schnabel([40, 50, 60], [0, 4, 10], released=[40, 46, 50])


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (([40, 50], [2, 4]), r"recaptured in row 1 \(2\) is more than the marks"),
        (([4, 50], [0, 5]), "row 2 .* more than the marks"),
        (([40, 3], [0, 4]), "row 2 .* more than caught"),
        (([40, 50], [0, 4], [41, 50]), "released in row 1"),
        (([40, 50], [0, 4, 3]), "same number of rows"),
        (([40, 50.5], [0, 4]), "caught in row 2 is not a whole"),
        (([40, 50], [0, np.nan]), "recaptured in row 2 is missing. Fill in its true count"),
        (([40], [0]), "at least one later catch"),
        ((40, 0), "must be a column"),
    ],
)
def test_impossible_input_is_refused(columns, message):
    with pytest.raises(InputError, match=message):
        schnabel(*columns)


def test_a_line_needs_three_occasions():
    with pytest.raises(InputError, match="three occasions"):
        schnabel([40, 0, 50], [0, 0, 4], method="schumacher_eschmeyer")
