"""Mixtures on samples whose truth is known, and on bad input."""

import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

from fishlab import FitWarning, InputError, compare_mixtures, fit_mixture
from fishlab.composition import hasselblad
from fishlab.composition.mixtures.fits import make_model
from fishlab.fitting.search import differences

EDGES = np.arange(5.0, 41)
TRUTH = np.array([[0.5, 0.3, 0.2], [14, 22, 29], [1.5, 1.9, 2.3]])


def chances(shares, means, sds, edges=EDGES):
    inner = np.r_[-np.inf, edges[1:-1], np.inf]
    return np.diff(stats.norm.cdf(inner[:, None], means, sds) @ shares)


def sample(seed=0, fish=1000, truth=TRUTH):
    return np.random.default_rng(seed).multinomial(fish, chances(*truth))


@pytest.mark.parametrize("classes", ["integrated", "marks"])
@pytest.mark.parametrize("spread", ["free", "equal", "cv"])
def test_the_derivatives_match_differences(spread, classes):
    model = make_model(EDGES, sample(), 3, spread, classes)
    x = model.coordinates(np.log(TRUTH * [[1.1], [1.03], [1.2]]))

    def part(index):
        return lambda x: np.atleast_1d(model.cost(x[None], model.frequencies[None])[index][0])

    assert part(1)(x) == pytest.approx(differences(part(0), x, part(0)(x))[0], abs=1e-7)
    assert part(2)(x) == pytest.approx(differences(part(1), x, part(1)(x)), abs=1e-6)


def test_scipy_finds_the_same_summit():
    counts = sample()

    def cost(x):
        return -counts @ np.log(chances([*x[:2], 1 - x[:2].sum()], x[2:5], x[5:]))

    start = np.delete(TRUTH.ravel(), 2)
    best = optimize.minimize(
        cost, start, method="Powell", bounds=np.outer(start, [0.8, 1.2]), tol=1e-12
    )
    fit = fit_mixture(EDGES, counts, 3)
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-6)
    assert np.delete(fit.params.to_numpy().T, 2) == pytest.approx(best.x, rel=1e-4)


@pytest.mark.filterwarnings("ignore:The counts lie further")
@pytest.mark.parametrize("classes", ["integrated", "marks"])
@pytest.mark.parametrize("spread", ["free", "equal", "cv"])
def test_em_and_marquardt_agree(spread, classes):
    options = {"means": [12, 21, 31], "spread": spread, "classes": classes}
    slow, fast = hasselblad(EDGES, sample(), **options), fit_mixture(EDGES, sample(), 3, **options)
    assert slow.params.to_numpy() == pytest.approx(fast.params.to_numpy(), rel=1e-6)
    assert np.diff(slow.history["log_likelihood"]).min() > -1e-9


def test_integrated_classes_are_unbiased_and_marks_add_a_twelfth():
    counts = (1e9 * chances(*TRUTH)).round()
    assert pytest.approx(TRUTH, rel=1e-5) == fit_mixture(EDGES, counts, 3).params.to_numpy().T
    with pytest.warns(FitWarning, match="lie further"):
        marks = fit_mixture(EDGES, counts, 3, means=TRUTH[1], classes="marks")
    assert marks.sds**2 - TRUTH[2] ** 2 == pytest.approx(1 / 12, rel=0.02)


@pytest.mark.filterwarnings("ignore:The counts lie further")
def test_errors_intervals_and_p_values_hold_over_many_samples():
    fits = [fit_mixture(EDGES, sample(seed), 3, means=TRUTH[1]) for seed in range(400)]
    scatter = np.std([fit.params for fit in fits], axis=0)
    assert np.mean([fit.se for fit in fits], axis=0) == pytest.approx(scatter, rel=0.15)
    limits = np.array([fit.confint() for fit in fits])
    assert (
        0.93 < np.mean((limits[..., 0] < TRUTH.ravel()) & (TRUTH.ravel() < limits[..., 1])) < 0.97
    )
    assert stats.kstest([fit.pvalue for fit in fits], "uniform").pvalue > 0.01


def test_the_bootstrap_agrees_with_wald_in_a_large_sample():
    fit = fit_mixture(EDGES, sample(fish=20_000), 3)
    wald, drawn = fit.confint(), fit.confint("bootstrap", samples=450)
    assert ((drawn - wald).abs().max(axis=1) < 0.1 * (wald["upper"] - wald["lower"])).all()
    assert drawn.equals(fit.confint("bootstrap", samples=450))


@pytest.mark.parametrize("seed", range(12))
def test_with_no_start_it_does_as_well_as_from_the_truth(seed):
    random = np.random.default_rng(seed)
    groups, unit = random.integers(1, 6), 10 ** random.uniform(-1, 3)
    means = unit * (1 - np.exp(-random.uniform(0.12, 0.25) * np.arange(1, groups + 1)))
    sds = random.uniform(0.05, 0.09) * means[0] * (means / means[0]) ** random.uniform(0, 0.7)
    shares = random.dirichlet(np.full(groups, 6))
    edges = np.arange(means[0] - 4 * sds[0], means[-1] + 4 * sds[-1], sds[0])
    counts = random.multinomial(2000, chances(shares, means, sds, edges))
    from_truth = fit_mixture(edges, counts, groups, means=means, sds=sds, proportions=shares)
    assert fit_mixture(edges, counts, groups).deviance <= from_truth.deviance + 1e-6


def test_clear_data_overrule_the_rule_of_smooth_spreads():
    truth = np.array([[0.3, 0.5, 0.2], [11, 21, 33], [0.8, 3.5, 0.9]])
    with pytest.warns(FitWarning, match="SD jumps"):
        fit = fit_mixture(EDGES, sample(truth=truth, fish=3000), 3)
    assert pytest.approx(truth, rel=0.1) == fit.params.to_numpy().T


def test_bic_finds_the_number_of_groups():
    table = compare_mixtures(EDGES, sample(), range(1, 6), spread="equal").query("distinct")
    assert compare_mixtures(EDGES, sample(), [4, 2, 3])["bic"].idxmin() == 3
    assert table.loc[2, "pvalue"] < 1e-6


@pytest.mark.parametrize("seed", range(4))
def test_too_many_groups_are_never_passed_in_silence(seed):
    counts = sample(seed, truth=[[1.0], [22], [4]])
    with pytest.warns(FitWarning):
        fit_mixture(EDGES, counts, 5)


def test_a_stray_fish_does_not_quietly_become_an_age_group():
    edges = np.arange(5.0, 142)
    counts = np.r_[sample(), np.zeros(100), 1]  # 14.0 typed as 140
    with pytest.warns(FitWarning) as caught:
        fit_mixture(edges, counts, 3)
    assert "The fish near 140.5 lie far from all others" in str(caught[0].message)


def test_a_group_within_one_class_is_named():
    counts = sample(truth=[[0.3, 0.7], [10.5, 25], [0.05, 3]])
    with pytest.warns(FitWarning, match="Group 1 collapsed onto one length class, near 10"):
        fit_mixture(EDGES, counts, 2)


def test_percentages_give_the_same_groups_and_a_warning():
    counts = sample()
    with pytest.warns(FitWarning, match="not whole numbers"):
        fit = fit_mixture(EDGES, counts / 10, 3)
    assert fit.means == pytest.approx(fit_mixture(EDGES, counts, 3).means)
    with pytest.raises(InputError, match="whole numbers"):
        fit.confint("bootstrap")


def test_open_and_uneven_classes():
    edges = np.array([-np.inf, 12, 13, 14, 15, 16, 18, 20, 21, 22, 24, 26, 28, 30, 32, np.inf])
    fit = fit_mixture(pd.Series(edges), (1e8 * chances(*TRUTH, edges)).round(), 3)
    assert pytest.approx(TRUTH, rel=1e-5) == fit.params.to_numpy().T


def test_what_the_result_offers_is_consistent():
    fit = fit_mixture(EDGES, counts := sample(), 3)
    assert fit.expected == pytest.approx(1000 * chances(fit.proportions, fit.means, fit.sds))
    assert counts @ fit.memberships.to_numpy() / 1000 == pytest.approx(fit.proportions)
    assert integrate.quad(fit.predict, 0, 50)[0] == pytest.approx(1)
    assert fit.aic == pytest.approx(16 - 2 * counts @ np.log(fit.expected / 1000))
    fit.means[0] = 0
    assert f"{fit.means[0]:.2f}" in repr(fit) and fit.means[0] > 13
    assert fit.plot(xlabel="mm").figure.axes[1].get_xlabel() == "mm"
    plt.close("all")


@pytest.mark.parametrize("seed", range(15))
def test_any_counts_give_a_result_or_a_clear_error(seed):
    random = np.random.default_rng(seed)
    counts = random.poisson(random.exponential(1, 14) ** 4 + 1)
    options = {
        "spread": ["free", "equal", "cv"][seed % 3],
        "classes": ["integrated", "marks"][seed % 2],
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FitWarning)
        fit = fit_mixture(np.arange(15), counts, 1 + seed % 3, **options)
    assert fit.proportions.sum() == pytest.approx(1)
    assert not fit.confint().isna().any(axis=None)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"edges": EDGES[1:]}, "35 counts need 36 edges"),
        ({"edges": EDGES[::-1]}, "edges in row 2 is not above"),
        ({"counts": np.zeros(35)}, "all zero"),
        ({"counts": np.r_[np.nan, np.ones(34)]}, "counts in row 1 is missing"),
        ({"counts": np.r_[5, 5, 5, np.zeros(32)]}, "need 9 classes with fish"),
        ({"components": 0}, "components must be a whole number"),
        ({"components": 10**9}, "age-length key"),
        ({"means": [14, 22]}, "each of the 3 components"),
        ({"means": [140, 220, 290]}, "means in row 1 lies outside"),
        ({"means": [14, 14, 29]}, "twice"),
        ({"sds": 1}, "Give means"),
        ({"spread": "CV"}, "Did you mean 'cv'"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(InputError, match=message):
        fit_mixture(**{"edges": EDGES, "counts": sample(), "components": 3, **change})


@pytest.mark.parametrize("first", [0, 8])  # with and without the empty classes
def test_a_first_group_that_is_cut_off_is_reported(first):
    counts = np.where(EDGES[:-1] < 13, 0, sample())
    with pytest.warns(FitWarning) as caught:
        fit = fit_mixture(EDGES[first:], counts[first:], 3)
    assert "starts abruptly at 13," in str(caught[0].message)
    assert fit.means[0] > 14 + 2 * fit.se["mean"][1]


def test_a_first_class_that_holds_all_smaller_fish_is_not_cut_off():
    counts = sample()
    fit = fit_mixture([-np.inf, *EDGES[9:]], [counts[:9].sum(), *counts[9:]], 3)
    assert not fit.warnings
    assert fit.means[0] == pytest.approx(14, abs=2 * fit.se["mean"][1])


def test_a_curve_that_covers_several_ages_is_reported():
    truth = [[0.4, 0.2, 0.2, 0.2], [12, 21, 25, 29], [0.8, 1.8, 1.9, 2]]
    with pytest.warns(FitWarning, match="SD jumps from .* in group 1 to .* in group 2"):
        fit_mixture(EDGES, np.round(200 * chances(*truth)), 2)


def test_lengths_rounded_more_coarsely_than_the_classes_are_reported():
    counts = np.column_stack([sample(), 0 * sample()]).ravel()
    with pytest.warns(FitWarning, match="one class in every 2 has fish.*classes 1 wide"):
        fit_mixture(np.arange(5, 40.1, 0.5), counts, 3)
