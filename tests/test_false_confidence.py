"""Where an assumption fails, the limits widen or a warning says so. The truth is simulated."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import fishlab
from fishlab import FitWarning

quiet = pytest.mark.filterwarnings("ignore::fishlab.FitWarning")


@quiet
@pytest.mark.parametrize("method", ["average_age", "chapman_robson"])
@pytest.mark.parametrize(("ages", "scatter"), [(15, 0), (15, 0.5), (5, 0.5)])
def test_the_limits_of_survival_allow_for_year_classes(method, ages, scatter):
    random, age, z = np.random.default_rng(5), np.arange(1, ages + 1), 7 / ages
    found = []
    for _ in range(150):
        shares = np.exp(-z * age + random.normal(0, scatter, ages))
        counts = random.multinomial(400, shares / shares.sum())
        found.append(fishlab.estimate_survival(age, counts, method, first_age=1, fish_aged=400))
    assert np.mean([each.lower <= np.exp(-z) <= each.upper for each in found]) >= 0.9
    assert scatter or np.mean([bool(each.warnings) for each in found]) < 0.1


def test_absent_ages_zeros_and_blanks_in_a_catch_curve():
    age, catch = np.array([2, 3, 4, 5, 6, 8]), np.array([120, 70, 33, 18, 5, 2])
    slope = -np.polyfit(age[1:], np.log(catch[1:]), 1)[0]
    for ages, catches in [(age, catch), ([*age, 7], [*catch, 0]), ([*age, 7], [*catch, np.nan])]:
        with warnings.catch_warnings(action="ignore"):
            found = fishlab.estimate_survival(ages, catches, "catch_curve")
        assert found.total_mortality == pytest.approx(slope)
        assert found.notes
    unknown = fishlab.estimate_survival(range(5), [160, 80, np.nan, 20, 10], first_age=0)
    assert unknown.survival == pytest.approx(0.5)
    single = fishlab.estimate_survival([*np.repeat(range(4), [80, 40, 20, 10]), None], first_age=0)
    assert (single.survival, single.left_out, single.lower < 0.5) == (pytest.approx(0.5), 1, True)


def test_a_bent_catch_curve():
    age = np.arange(12)
    with pytest.warns(FitWarning, match="fall faster and faster"):
        fishlab.estimate_survival(
            age, (500 * np.exp(-0.1 * age - 0.04 * age**2)).round(), first_age=0
        )


def test_the_msy_of_the_median_year_is_called_so():
    random, stock = np.random.default_rng(0), np.geomspace(100, 2500, 400)
    fit = fishlab.fit_recruitment(
        stock, 4 * stock * np.exp(-stock / 1000 + random.normal(-0.32, 0.8, 400))
    )
    truth = -optimize.minimize_scalar(lambda s: s - 4 * s * np.exp(-s / 1000), (1, 900)).fun
    median, mean = fishlab.sustainable_yield(fit), fishlab.sustainable_yield(fit, mean=True)
    assert f"median year. As a long-run average, MSY is {mean.msy:.0f}" in repr(median)
    lower, upper = mean.confint().loc["msy"]
    assert median.msy < lower < truth < upper


def catch_table(random, drift=0.0, noise=0.1):
    """Catches, numbers and F. The age at 50% selection falls by `drift` in 20 years."""
    effort, years = 0.45 * np.exp(np.cumsum(random.normal(0, 0.12, 20))), np.arange(20)[:, None]
    fishing = effort[:, None] / (1 + np.exp(-2 * (np.arange(8) - 1.5 + drift * years / 20)))
    numbers = np.zeros((20, 8))
    numbers[:, 0] = 1e4 * random.lognormal(0, 0.5, 20)
    numbers[0, 1:] = 1e4 * np.exp(-np.cumsum(fishing[0] + 0.2))[:-1]
    for year in range(1, 20):
        numbers[year, 1:] = (numbers[year - 1] * np.exp(-fishing[year - 1] - 0.2))[:-1]
    catch = numbers * fishing / (fishing + 0.2) * -np.expm1(-fishing - 0.2)
    catch = pd.DataFrame(
        catch * random.lognormal(0, noise, (20, 8)), range(2000, 2020), range(1, 9)
    )
    return catch, numbers, fishing


def test_one_terminal_f_for_all_ages():
    random = np.random.default_rng(0)
    for catch, _, fishing in (catch_table(random) for _ in range(10)):
        with pytest.warns(FitWarning, match="At age 1, the terminal F .* far too low"):
            fishlab.vpa(catch, 0.2, fishing[-1, -1])
        assert not fishlab.vpa(catch, 0.2, fishing[-1, -1], recent_years=3).warnings
        assert not fishlab.vpa(catch.loc[:, 4:], 0.2, fishing[-1, -1]).warnings


@quiet
@pytest.mark.parametrize("assess", ["vpa", "separable"])
def test_ssb_and_mean_f_are_those_of_the_simulated_stock(assess):
    catch, numbers, fishing = catch_table(np.random.default_rng(1), noise=0)
    if assess == "vpa":
        found = fishlab.vpa(catch, 0.2, fishing)
    else:
        found = fishlab.fit_separable(catch, natural_mortality=0.2, errors="lognormal")
    weight, mature = np.arange(1.0, 9), np.clip(np.arange(8) / 3, 0, 1)
    spawners = numbers * np.exp(-0.25 * (fishing + 0.2))
    assert found.ssb(weight, mature, spawning_time=0.25).to_numpy() == pytest.approx(
        spawners @ (weight * mature), rel=1e-4
    )
    assert found.mean_f(3, 6).to_numpy() == pytest.approx(fishing[:, 2:6].mean(axis=1), rel=1e-4)
    with pytest.raises(fishlab.InputError, match="from 1 to 8"):
        found.mean_f(2, 9)


def test_blank_years_at_the_ends_of_a_catch_table():
    catch = catch_table(np.random.default_rng(1))[0]
    with pytest.warns(fishlab.InputWarning, match=r"left out: \[1999, 2020\]"):
        found = fishlab.vpa(catch.reindex(range(1999, 2021)), 0.2, 0.5, recent_years=3)
    assert found.numbers.equals(fishlab.vpa(catch, 0.2, 0.5, recent_years=3).numbers)


@quiet
@pytest.mark.parametrize(
    ("drift", "words", "least", "most"), [(0, "seems to change", 0, 1), (0.7, " ", 18, 20)]
)
def test_drifting_selectivity(drift, words, least, most):
    random = np.random.default_rng(0)
    tables = (catch_table(random, drift)[0] for _ in range(20))
    fits = [
        fishlab.fit_separable(catch, natural_mortality=0.2, errors="lognormal") for catch in tables
    ]
    assert least <= sum(words in "".join(fit.warnings) for fit in fits) <= most


@quiet
def test_normal_errors_on_catches_whose_errors_are_proportional():
    fit = fishlab.fit_separable(
        catch_table(np.random.default_rng(2), noise=0.2)[0], natural_mortality=0.2
    )
    assert "errors='lognormal'" in " ".join(fit.warnings)


@quiet
def test_the_limits_of_msy_allow_for_process_error():
    random, held = np.random.default_rng(4), []
    effort = np.r_[np.linspace(20, 350, 18), np.linspace(330, 120, 12)]
    for _ in range(12):
        stock, catch = 1e4, []
        for boats in effort:
            catch.append(0.001 * boats * stock)
            stock = (stock + 0.4 * stock * (1 - stock / 1e4) - catch[-1]) * random.lognormal(
                -0.005, 0.1
            )
        fit = fishlab.fit_surplus_production(
            catch, effort * random.lognormal(0, 0.15, 30), fixed={"initial_share": 1}
        )
        lower, upper = fit.confint(parameters="msy").loc["msy"]
        held.append(lower <= 1000 <= upper)
    assert sum(held) >= 11


@quiet
def test_a_survey_index_counts_in_closed_years_and_after_the_last_catch():
    catch, stock = [60, 120, 180, 220, 230, 200, 150, 0, 0, 0, 0, np.nan], [1000.0]
    for taken in catch[:-1]:
        stock.append(stock[-1] * (1.4 - 0.4 * stock[-1] / 1000) - taken)
    fit = fishlab.fit_surplus_production(catch, index=np.divide(stock, 100))
    assert fit.params.tolist() == pytest.approx([100, 0.4, 1, 0.01], rel=1e-4)
    assert len(fit.residuals) == 12
    by_effort = fishlab.fit_surplus_production(catch[:-1], np.divide(catch[:-1], stock[:-1]))
    assert "4 years with no catch per effort are left out" in repr(by_effort)
