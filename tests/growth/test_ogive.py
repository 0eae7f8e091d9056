import numpy as np
import pytest
from scipy import optimize, stats

from fishlab import FitWarning, InputError, fit_ogive


def sample(seed, fish=200):
    random = np.random.default_rng(seed)
    length = random.uniform(15, 50, fish)
    return length, length + random.logistic(0, 6 / np.log(19), fish) > 30


def test_yelloweye_maturity_is_rs(peer):
    fish, result, rtol = peer("lengths/yelloweye_maturity.csv", "maturity_ogive")
    fit = fit_ogive("length", "mature", data=fish)
    assert fit.params.tolist() == pytest.approx([result["L50"], result["L95"]], rel=rtol)
    assert fit.se.tolist() == pytest.approx(result["se_L50_L95"], rel=rtol)
    assert fit.aic == pytest.approx(4 - 2 * result["loglik"], rel=rtol)


def test_a_covered_codend_is_rs(peer):
    hauls, result, rtol = peer("lengths/threadfin_covered_codend.csv", "codend_likelihood")
    fit = fit_ogive(hauls["mid_length"], hauls["codend"], total=hauls["codend"] + hauls["cover"])
    ours = [fit.params["l50"], fit.se["l50"], fit.rss, *fit.predict([result["L25"], result["L75"]])]
    assert ours == pytest.approx(
        [result["L50"], result["se_L50"], result["deviance"], 0.25, 0.75], rel=rtol
    )


def test_the_limits_are_where_the_deviance_has_risen_by_chi_squared():
    length, mature = sample(0)
    fit = fit_ogive(length, mature)

    def deviance(l50, l95):
        share = stats.logistic.cdf(length, l50, (l95 - l50) / np.log(19))
        return -2 * stats.bernoulli.logpmf(mature, share).sum()

    limits = fit.confint()
    for l95 in limits.loc["l95"]:
        least = optimize.minimize_scalar(deviance, args=(l95,), bounds=(27, 32)).fun
        assert least - fit.rss == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-4)
    resampled = fit.confint("bootstrap", samples=200)
    assert resampled.to_numpy() == pytest.approx(limits.to_numpy(), abs=1.5)


@pytest.mark.filterwarnings("ignore::fishlab.FitWarning")
def test_warnings_are_rare():
    assert sum(bool(fit_ogive(*sample(seed)).warnings) for seed in range(40)) < 4


def test_every_way_to_write_the_outcome():
    length, mature = sample(0)
    expected = fit_ogive(length, mature).params.tolist()
    for yes, no in [(1, 0), ("Yes", "no"), ("mature", "Immature")]:
        assert fit_ogive(length, np.where(mature, yes, no)).params.tolist() == expected
    stages = [*np.where(mature, np.resize(["ripe", "spent"], 200), "virgin"), "unknown"]
    with pytest.raises(InputError, match=r"holds: ripe, spent, unknown, virgin.*immature=\["):
        fit_ogive([*length, 20], stages)
    fit = fit_ogive([*length, 20], stages, immature=["virgin"])
    assert (fit.params.tolist(), fit.left_out) == (expected, 1)
    assert "Counted as mature: ripe, spent." in repr(fit)


@pytest.mark.parametrize(
    ("outcome", "total", "message"),
    [
        ([1, 1, 1, 1], None, "both outcomes"),
        ([1, 1, 0, 0], None, "does not rise"),
        ([1, 2, 3, 4], None, "If these are stages"),
        ([1, 2, 3, 9], 5, "more than total"),
        ([0.1, 0.2, 0.5, 0.9], 1, "not shares"),
    ],
)
def test_what_gives_no_ogive(outcome, total, message):
    with pytest.raises(InputError, match=message):
        fit_ogive([10, 20, 30, 40], outcome, total=total)


@pytest.mark.parametrize(
    ("outcome", "message"),
    [
        ([0, 0, 50, 50, 50], "do not overlap in size: the change comes between 20 and 30"),
        ([0, 1, 2, 5, 9], "lies outside the sizes sampled"),
        ([5, 30, 12, 45, 30], "further from the curve than chance"),
    ],
)
def test_doubtful_ogives(outcome, message):
    with pytest.warns(FitWarning, match=message):
        fit_ogive([10, 20, 30, 40, 50], outcome, total=50)
