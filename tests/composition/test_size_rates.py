"""Fukuda's adjustment: his clams, recomputed; and populations whose rates are known."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from printed import assert_printed
from scipy import integrate, optimize

import fishlab
from fishlab import FitWarning, InputError, fit_size_rates
from fishlab.composition.size_rates import fits, model

SPLIT = ["small", "small", "large", "large", "large"]
COUNTS = fishlab.load("venerupis_compositions").drop(columns="kind").set_index("date")[:2]
SPREADS = fishlab.load("venerupis_dispersion").set_index(["date", "class"])
MATRICES = SPREADS.to_numpy().reshape(2, 5, 5)
quiet = pytest.mark.filterwarnings("ignore::fishlab.FitWarning")


@pytest.fixture(scope="module")
def model_2():
    return fit_size_rates(COUNTS, SPREADS, growth_groups=SPLIT[:4])


def step(counts, mortality, growth, half_step=1.0, recruits=0.0):
    """Eq. 1, solved for the later counts one class at a time."""
    later, inflow = [], recruits
    for m, a, b in np.broadcast(counts, mortality, growth):
        later.append((m * (1 - (a + b) * half_step) + inflow) / (1 + (a + b) * half_step))
        inflow = b * half_step * (m + later[-1])
    return np.array(later)


def test_model_2(model_2):
    assert_printed([*model_2.mortality, *model_2.growth], ".074354 .537127 .168956")
    assert_printed([model_2.rss, *model_2.se], "2.032350 .0605 .0477 .0215")
    assert (model_2.df, model_2.converged, list(model_2.growth.index)) == (1, True, SPLIT[1:3])
    assert_printed(
        model_2.adjusted, "539.74 1299.06 597.54 113.85 18.14 17.31 498.87 1140.40 305.47 81.57"
    )


@pytest.mark.parametrize(
    ("mortality", "growth", "printed", "df", "warning"),
    [
        (None, None, ".348888 .284055 .0522 .0307 59.002983", 2, "more adjustment"),
        (SPLIT, None, ".397025 -.304832 .061071 .0587 .0613 .0180 5.518140", 1, "Below zero"),
        (SPLIT, SPLIT[:4], "-3.639193 4.248374 5.931358 1.338755 15 17 22 4.8 0.0000", 0, "hardly"),
    ],
)
def test_the_other_models(mortality, growth, printed, df, warning):
    with pytest.warns(FitWarning):
        fit = fit_size_rates(COUNTS, SPREADS, mortality_groups=mortality, growth_groups=growth)
    assert_printed([*fit.params, *fit.se, fit.rss], printed)
    assert fit.df == df
    assert warning in " ".join(fit.warnings)


@quiet
def test_the_papers_cycles_do_not_reach_the_minimum(model_2):
    constant = fit_size_rates(COUNTS, SPREADS)
    cycles = constant.cycles(0.1, 0.6, count=80)
    assert_printed(cycles.loc[1], ".1997 .2935 .0572 .0313 39.845")
    assert_printed(constant.cycles(0.149, 0.205).loc[1], ".1293 .1944 .0565 .0217 65.426")
    assert_printed(cycles.iloc[-1, [0, 1, 4]], ".073705 .174484 68.2237")
    assert_printed(constant.rss_at(0.073705, 0.174484), "68.2237")
    assert_printed(model_2.cycles(0.058, [0.469, 0.158]).iloc[0, :3], ".0675 .5364 .1663")


def test_scipys_constrained_minimum_agrees(model_2):
    roots, counts = np.linalg.cholesky(MATRICES), COUNTS.to_numpy()

    def conditions(x):
        before, after = counts + np.einsum("tij,tj->ti", roots, x[3:].reshape(2, 5))
        growth = np.array([x[1], x[1], x[2], x[2], 0])
        passed = growth * (before + after)
        return (after - before + x[0] * (before + after) + passed)[1:] - passed[:-1]

    start, rule = np.r_[0.1, 0.5, 0.2, np.zeros(10)], {"type": "eq", "fun": conditions}
    found = optimize.minimize(lambda x: x[3:] @ x[3:], start, constraints=rule, tol=1e-10)
    assert [*found.x[:3], found.fun] == pytest.approx([*model_2.params, model_2.rss], abs=1e-5)
    assert conditions(np.r_[model_2.params, np.zeros(10)]) == pytest.approx(
        model_2.residuals.iloc[0].to_numpy()
    )


@pytest.mark.parametrize(
    "dispersions", [MATRICES, MATRICES.tolist(), [SPREADS.loc[date] for date in COUNTS.index]]
)
def test_forms_of_input(model_2, dispersions):
    fit = fit_size_rates(COUNTS.to_numpy().tolist(), dispersions, growth_groups=[7, 7, 1, 1])
    assert fit.params.tolist() == pytest.approx(model_2.params.tolist())


@pytest.mark.parametrize("times", [[6, 24], COUNTS.index, pd.to_datetime(COUNTS.index)])
def test_times_and_the_unit_of_the_counts_only_rescale(model_2, times):
    fit = fit_size_rates(COUNTS / 1e3, SPREADS / 1e6, growth_groups=SPLIT[:4], times=times)
    assert (9 * fit.params).tolist() == pytest.approx(model_2.params.tolist(), rel=1e-5)
    assert fit.forecast(9).to_numpy() * 1e3 == pytest.approx(model_2.forecast(1), rel=1e-5)


@pytest.mark.parametrize("last_class", ["pooled", "truncated"])
@pytest.mark.parametrize("classes", [4, 7])
def test_rates_by_period_and_size_are_recovered_from_exact_counts(last_class, classes):
    groups = (np.arange(classes) >= 2).astype(int)
    growth = np.array([0.04, 0.02])[groups]
    growth[-1] *= last_class == "truncated"
    counts = [np.random.default_rng(0).uniform(1e3, 9e3, classes)]
    for mortality, half_step, recruits in [(0.01, 5, 3000), (0.03, 8, 0), (0.02, 4, 500)]:
        counts.append(step(counts[-1], mortality, growth, half_step, recruits))
    fit = fit_size_rates(
        counts,
        counts,
        mortality_groups="period",
        growth_groups=groups[: classes - (last_class == "pooled")],
        times=[0, 10, 26, 34],
        last_class=last_class,
    )
    assert fit.params.tolist() == pytest.approx([0.01, 0.03, 0.02, 0.04, 0.02])
    assert fit.df == 3 * (classes - 1) - 5
    assert fit.recruitment()["number"].tolist() == pytest.approx([3000, 0, 500], abs=1e-4)


@quiet
def test_errors_and_degrees_of_freedom_match_repeated_surveys(model_2, monkeypatch):
    monkeypatch.setattr(fits, "_RANDOM_STARTS", 0)  # quicker, and enough for good data
    random, rows = np.random.default_rng(0), []
    for _ in range(100):
        counts = map(random.multivariate_normal, model_2.adjusted.to_numpy(), MATRICES / 9)
        fit = fit_size_rates(list(counts), MATRICES / 9, growth_groups=SPLIT[:4])
        rows.append(
            [fit.rss, *fit.params, *fit.recruitment()["number"], *fit.forecast(1)["number"]]
        )
    errors = [*model_2.se, *model_2.recruitment()["se"], *model_2.forecast(1)["se"]]
    assert 3 * np.std(rows, axis=0)[1:] == pytest.approx(errors, rel=0.2)
    assert np.mean(rows, axis=0)[0] == pytest.approx(model_2.df, abs=0.4)


def test_forecasts(model_2):
    assert_printed(model_2.forecast(13 / 9)["number"], "7.2 211.8 1016.3 439.1 161.2")
    printed = (
        np.array([18, 505, 1145, 310, 81]),
        np.full(5, 0.064),
        np.r_[0.542, 0.542, 0.163, 0.163, 0],
    )
    assert_printed(model.trapezoid_step(*printed, 13 / 9), "0 202.4 1060.4 445.7 158.9")
    assert model_2.forecast(13 / 9, method="fukuda")["number"].iloc[0] == 0
    with pytest.warns(FitWarning, match="negative"):
        model_2.forecast(9, method="fukuda")


def test_a_forecast_with_recruits_follows_the_differential_equation(model_2):
    growth = np.r_[model_2.growth.repeat(2), 0]

    def change(_, m):
        return np.r_[40, (growth * m)[:-1]] - (model_2.mortality.item() + growth) * m

    path = integrate.solve_ivp(change, (0, 3), model_2.adjusted.iloc[1], rtol=1e-9)
    assert model_2.forecast(3, recruitment=40)["number"].tolist() == pytest.approx(path.y[:, -1])


def test_the_past_is_that_of_single_animals_traced_back(model_2):
    stays, counts = 1 / model_2.growth.to_numpy()[[0, 0, 1, 1, 1]], model_2.adjusted.iloc[0]
    limits, mortality = np.r_[0, stays.cumsum()], model_2.mortality.item()
    ages = limits[:-1, None] + stays[:, None] * (np.arange(4000) + 0.5) / 4000
    weights = np.outer(counts, np.full(4000, 1 / 4000))
    for time in [0, 1, 5, 99]:
        then = np.histogram(ages - time, limits, weights=weights * np.exp(mortality * time))[0]
        assert model_2.backcast(time)["number"].tolist() == pytest.approx(then, rel=2e-3)
    past = model_2.past_recruitment()
    assert past["number"].tolist() == pytest.approx((weights * np.exp(mortality * ages)).sum(1))
    assert past["latest"].iloc[-1] * 9 / 30 == pytest.approx(5, abs=0.5)  # "five months before"


def test_negative_recruitment_is_reported(model_2):
    with pytest.warns(FitWarning, match="clearly negative"):
        assert model_2.recruitment()["number"].item() < 0


@quiet
def test_the_past_needs_growth():
    counts = [100, 200, 300, 100]
    fit = fit_size_rates([counts, step(counts, 0.2, [-0.05, -0.05, -0.05, 0])], "counts")
    with pytest.raises(InputError, match="growth rate is not above zero"):
        fit.backcast(1)


def test_fallback_weights_are_variances_whose_scale_comes_from_the_fit():
    for name, variances in {"counts": COUNTS, "equal": np.ones((2, 5))}.items():
        fit = fit_size_rates(COUNTS, name, growth_groups=SPLIT[:4])
        scaled = fit_size_rates(COUNTS, variances * fit.rss, growth_groups=SPLIT[:4])
        assert [*fit.params, *fit.se] == pytest.approx([*scaled.params, *scaled.se], rel=1e-5)
        assert np.isnan(fit.pvalue)
        assert fit.confint()["upper"].gt(scaled.confint()["upper"]).all()
    with pytest.warns(FitWarning, match="No dispersions"):
        fit_size_rates(COUNTS, None, growth_groups=SPLIT[:4])


@quiet
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mortality_groups": "class"}, "6 rates, but the conditions have rank 4 at most"),
        ({"mortality_groups": list("abbbb")}, "rank 2.*determine: mortality 'a'. "),
        (
            {"mortality_groups": list("abaaa"), "growth_groups": list("abbb")},
            "rank 3.*determine: mortality 'b', growth 'a'. ",
        ),
        (
            {
                "mortality_groups": list("aaaab"),
                "growth_groups": list("aaaab"),
                "last_class": "truncated",
            },
            "determine: mortality 'b', growth 'b'. ",
        ),
    ],
)
def test_rates_that_cannot_be_estimated_are_named(options, message):
    with pytest.raises(InputError, match=message):
        fit_size_rates(COUNTS, SPREADS, **options)


@quiet
def test_a_third_date_lets_two_classes_suffice():
    counts = [np.array([900, 100])]
    for _ in range(2):
        counts.append(step(counts[-1], 0.1, [0.3, 0]))
    assert fit_size_rates(counts, "counts").params.tolist() == pytest.approx([0.1, 0.3])
    with pytest.raises(InputError, match="rank 1 at most"):
        fit_size_rates(counts[:2], "counts")


def test_surveys_too_far_apart_are_reported():
    counts = [np.array([100, 200, 300, 400])]
    counts.append(step(counts[0], 0.1, [1.2, 1.2, 1.2, 0], recruits=500))
    with pytest.warns(FitWarning, match="too fast for the trapezoid"):
        fit_size_rates(counts, counts)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"compositions": COUNTS[:1]}, "two dates or more"),
        ({"compositions": -COUNTS}, "row 1.*class1 is negative"),
        ({"compositions": COUNTS.reset_index()}, "set_index"),
        ({"compositions": COUNTS[::-1]}, "dates in different orders"),
        ({"compositions": COUNTS[::-1], "dispersions": "counts"}, "not in order"),
        ({"compositions": COUNTS * 0, "dispersions": "counts"}, "no animals in row 1"),
        ({"dispersions": SPREADS.iloc[:, ::-1]}, "classes in different orders"),
        ({"dispersions": MATRICES[0]}, "5 by 5 matrix for each of the 2"),
        ({"dispersions": np.triu(MATRICES)}, "not symmetric for the survey 1952-06-06"),
        ({"dispersions": -MATRICES}, "negative variance"),
        ({"dispersions": MATRICES * 0}, "variances of zero"),
        ({"dispersions": "poisson"}, "counts, equal"),
        ({"growth_groups": SPLIT}, "needs 4 labels.*pooled"),
        ({"mortality_groups": [1, 1, None, 2, 2]}, "row 3 is missing"),
        ({"times": [24, 6]}, "row 2 is not after"),
        ({"times": [1, 2, 3]}, "3 rows"),
        ({"last_class": "open"}, "pooled, truncated"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(InputError, match=message):
        fit_size_rates(**{"compositions": COUNTS, "dispersions": SPREADS, **change})


def test_display_and_picture(model_2):
    assert "S = 2.032 with 1 degree of freedom, P = 0.154" in repr(model_2)
    lines = {line.get_label(): line.get_ydata() for line in model_2.plot().lines}
    assert list(lines["1952-06-24"]) == model_2.adjusted.iloc[1].tolist()
    plt.close("all")


def test_a_survey_that_found_nothing_is_refused():
    with pytest.raises(InputError, match="no animals in row 2"):
        fit_size_rates([[50, 90, 40, 9], [0, 0, 0, 0]], "counts")


@pytest.mark.parametrize("later", ["24/06/1952", "24.6.52", "24 June 1952", "1952-06-31"])
def test_a_date_that_cannot_be_read_is_named_as_one(later):
    with pytest.raises(InputError, match="Write each like 1952-06-24"):
        fit_size_rates([[50, 90, 40, 9], [5, 40, 80, 20]], "counts", times=["1952-06-06", later])
