"""What the keys estimate, against exact cases, plain iterations and simulation."""

import numpy as np
import pytest
from printed import assert_printed
from scipy import stats

from fishlab import FitWarning, InputError, forward_key, inverse_key
from fishlab.composition.keys import likelihood

KEY = np.array([[0.6, 0.3, 0.1, 0], [0.1, 0.5, 0.3, 0.1], [0, 0.1, 0.4, 0.5]]).T
LENGTHS = np.array([150, 260, 310, 280])
quiet = pytest.mark.filterwarnings("ignore::fishlab.FitWarning")


def normal_key(ages, cv, classes):
    means = 100 * (1 - np.exp(-0.3 * np.arange(1, ages + 1)))
    edges = np.r_[-np.inf, np.linspace(20, means[-1] * (1 + 2 * cv), classes - 1), np.inf]
    return np.diff(stats.norm.cdf(edges[:, None], means, cv * means), axis=0)


def aged_by_length(random, table, measured, quota):
    rows = zip(measured, table, strict=True)
    return np.array([random.multinomial(min(n, quota), row / row.sum()) for n, row in rows])


def test_an_exact_mix_is_recovered_with_the_errors_of_a_known_key():
    found = inverse_key(KEY, LENGTHS)
    assert found.proportions.tolist() == pytest.approx([0.2, 0.3, 0.5], abs=1e-10)
    assert found.numbers.tolist() == pytest.approx([200, 300, 500])
    assert found.table.sum(axis=1).tolist() == pytest.approx(LENGTHS)
    assert found.pvalue == pytest.approx(1)
    assert_printed(found.se, ".0227 .0387 .0282")
    assert "take the key as exact" in repr(found)


def test_an_inexact_mix():
    assert_printed(inverse_key(KEY, [160, 250, 300, 290]).proportions, ".224419 .256061 .519520")


@pytest.mark.parametrize(
    ("key", "lengths", "shares"),
    [
        (KEY, [300, 150, 250, 300], [0.448679, 0, 0.551321]),
        (KEY, [300, 200, 250, 250], [0.5, 0, 0.5]),
        ([[0.8, 0.2], [0.2, 0.8]], [90, 10], [1, 0]),
    ],
)
def test_a_share_on_the_boundary_is_exactly_zero_and_is_named(key, lengths, shares):
    with pytest.warns(FitWarning) as caught:
        found = inverse_key(key, lengths)
    assert found.proportions.tolist() == pytest.approx(shares, abs=1e-6)
    assert found.proportions[1] == 0 < found.confint()["upper"][1]
    assert "age 1 is on the boundary" in found.warnings[0] == str(caught[0].message)


def test_last_years_forward_key_is_biased_and_its_inverse_is_not():
    aged = KEY * [500, 300, 200]
    assert_printed(forward_key(aged, LENGTHS).proportions, ".328693 .326945 .344362")
    for method in ["kimura_chikuni", "hoenig_heisey"]:
        found = inverse_key(aged, LENGTHS, method=method)
        assert found.proportions.tolist() == pytest.approx([0.2, 0.3, 0.5])


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ([[8, 5, 2], [2, 5, 8]], "rank 2, too low for its 3 ages"),
        ([[9, 0, 0], [1, 2, 4], [0, 3, 6], [0, 1, 2]], "rank 2.* the ages 1, 2 give"),
    ],
)
def test_a_key_of_low_rank_is_named(key, message):
    with pytest.raises(InputError, match=message):
        inverse_key(key, np.full(len(key), 50))


def test_a_low_rank_in_just_the_occupied_classes_is_named():
    with pytest.warns(FitWarning) as caught:
        inverse_key([[50, 0], [50, 50], [0, 50]], [0, 40, 0])
    assert "too low a rank" in str(caught[0].message)


@quiet
def test_ten_overlapping_ages_need_few_steps(monkeypatch):
    monkeypatch.setattr(likelihood, "_MOST_STEPS", 20)
    key, random = normal_key(10, 0.1, 30), np.random.default_rng(0)
    for _ in range(10):
        assert inverse_key(key, random.multinomial(2000, key.mean(axis=1))).converged


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(likelihood, "_MOST_STEPS", 1)
    with pytest.warns(FitWarning, match="did not converge"):
        assert not inverse_key(KEY, LENGTHS).converged


@quiet
def test_no_age_could_raise_the_likelihood():
    """The condition for the maximum of a concave function, for samples of any size."""
    random = np.random.default_rng(1)
    for _ in range(120):
        ages = random.integers(1, 11)
        key = normal_key(ages, random.uniform(0.03, 0.12), random.integers(25, 50))
        truth = random.dirichlet(np.full(ages, 0.5))
        lengths = random.multinomial(int(10 ** random.uniform(0.5, 7)), key @ truth)
        shares = inverse_key(key, lengths).proportions.to_numpy()
        seen = lengths > 0
        ratios = lengths[seen] / (key @ shares)[seen] @ key[seen] / lengths.sum()
        assert shares.min() >= 0
        assert shares.sum() == pytest.approx(1)
        assert ratios.max() < 1 + 1e-6


def test_hoenig_heisey_is_the_limit_of_its_plain_iteration():
    aged = np.array([[58, 8, 0], [31, 52, 7], [11, 27, 44], [0, 13, 49]])
    key, shares = aged / aged.sum(axis=0), np.full(3, 1 / 3)
    for _ in range(5000):
        table = key * shares * (LENGTHS / (key @ shares))[:, None]
        key, shares = (aged + table) / (aged + table).sum(axis=0), table.sum(axis=0) / 1000
    found = inverse_key(aged, LENGTHS, method="hoenig_heisey").proportions
    assert found.tolist() == pytest.approx(shares, abs=1e-8)
    assert np.abs(found - inverse_key(aged, LENGTHS).proportions).max() > 1e-4


@quiet
@pytest.mark.parametrize("design", ["forward", "random", "by length", "hoenig_heisey"])
def test_standard_errors_match_the_scatter_of_repeated_samples(design):
    random, table, now = np.random.default_rng(2), KEY * [0.5, 0.3, 0.2], KEY * [0.2, 0.3, 0.5]
    results = []
    for _ in range(200):
        lengths = random.multinomial(3000, now.sum(axis=1))
        if design == "forward":
            results.append(forward_key(aged_by_length(random, now, lengths, 50), lengths))
        elif design == "by length":
            measured = random.multinomial(1000, table.sum(axis=1))
            aged = aged_by_length(random, table, measured, 100)
            results.append(inverse_key(aged, lengths, key_lengths=measured))
        else:
            aged = random.multinomial(800, table.ravel()).reshape(4, 3)
            method = "kimura_chikuni" if design == "random" else design
            results.append(inverse_key(aged, lengths, method=method))
    shares = np.array([found.proportions for found in results])
    assert shares.mean(axis=0) == pytest.approx([0.2, 0.3, 0.5], abs=0.015)
    assert np.mean([r.se for r in results], axis=0) == pytest.approx(shares.std(axis=0), rel=0.15)
    if design != "forward":
        assert 0.01 <= np.mean([found.pvalue < 0.05 for found in results]) <= 0.1


def test_lengths_that_no_mix_can_give_are_reported():
    with pytest.warns(FitWarning, match="No mix of these ages fits"):
        inverse_key(KEY * 1000, [150, 300, 450, 100] * np.array([2, 1, 2, 3]))


def test_ages_that_overlap_too_much_are_reported():
    with pytest.warns(FitWarning, match="say little about age 0, 1"):
        inverse_key([[11, 9], [9, 11]], [50, 50])


def test_fish_aged_by_quota_need_their_length_sample():
    aged = [[20, 0], [15, 5], [5, 15], [0, 20]]
    with pytest.warns(FitWarning, match="key_lengths"):
        inverse_key(aged, [40, 40, 40, 40])
    found = inverse_key(aged, [400, 200, 100, 40], key_lengths=[400, 200, 100, 40])
    assert found.proportions.tolist() == pytest.approx([575 / 740, 165 / 740])


def test_an_age_of_which_none_was_aged():
    aged = [[80, 0, 20], [20, 0, 80]]
    assert forward_key(aged, [50, 50]).proportions.tolist() == [0.5, 0, 0.5]
    with pytest.warns(FitWarning, match="No fish of age 1"):
        found = inverse_key(aged, [380, 620])
    assert found.proportions.tolist() == pytest.approx([0.3, 0, 0.7])
    assert found.se.isna().tolist() == [False, True, False]


def test_classes_with_one_aged_fish_are_reported():
    with pytest.warns(FitWarning, match="only one aged fish"):
        assert np.isfinite(forward_key([[1, 0], [3, 4]], [50, 50]).se).all()
