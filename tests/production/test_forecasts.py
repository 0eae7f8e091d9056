import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import fishlab
from fishlab import FitWarning, InputError, forecast_catch
from fishlab.production import correlogram, recruitment_curve


@pytest.fixture
def pinks():
    table = fishlab.load("pink_salmon")
    adults = table["adults_kt"]
    columns = {"year": table["year_class"] + 2, "catch": table["return_kt"]}
    return {**columns, "indicator": adults, "spawners": adults}


def remembering(terms, years, seed):
    noise = np.random.default_rng(seed).normal(size=years + 50)
    return 100 + signal.lfilter([1], np.r_[1, np.negative(terms)], noise)[50:]


def test_the_correlogram_of_a_series_with_known_memory():
    assert correlogram(remembering([0.7], 50_000, 0), 3) == pytest.approx(
        0.7 ** np.arange(4), abs=0.015
    )


def test_the_correlogram_of_noise_has_a_variance_of_one_over_n():
    firsts = [correlogram(row, 1)[1] for row in np.random.default_rng(0).normal(size=(2000, 100))]
    assert np.var(firsts) == pytest.approx(1 / 100, rel=0.08)


def test_the_predictive_equation_finds_the_true_terms():
    series = remembering([0.9, -0.5], 20_000, 1)
    trials = forecast_catch(range(20_000), series, lags=2, held_back=10).trials
    best = 100 + 0.9 * (series[-11:-1] - 100) - 0.5 * (series[-12:-2] - 100)
    assert trials["time_series"].to_numpy() == pytest.approx(best, abs=0.05)


def test_an_exact_trend_and_cycle_are_carried_on():
    time = np.arange(19)
    series = 50 + 2 * time + np.array([9, -4, 0])[time % 3]
    result = forecast_catch(2000 + time[:-1], series[:-1], trend=True, cycle=3)
    assert result.year == 2018
    assert result.upcoming.loc["time_series"].tolist() == pytest.approx([series[-1]] * 3)
    assert result.scores.loc["last_cycle", ["error", "bias"]].tolist() == pytest.approx([6, -6])
    assert result.scores.loc["time_series", ["skill", "wins"]].tolist() == pytest.approx([1, 6])


def test_each_trial_against_scipy_and_fit_recruitment(pinks):
    trials = forecast_catch(**pinks, cycle=2, held_back=8).trials
    run, adults = pinks["catch"].to_numpy(), pinks["spawners"].to_numpy()
    for row, (_, trial) in zip(range(8, 16), trials.iterrows(), strict=True):
        line = stats.linregress(adults[:row], run[:row])
        with pytest.warns(FitWarning, match="density dependence"):
            ricker = fishlab.fit_recruitment(adults[:row], run[:row])
        assert trial["correlation"] == pytest.approx(line.intercept + line.slope * adults[row])
        assert trial["dynamics"] == pytest.approx(ricker.predict(adults[row]), rel=1e-5)
        assert trial[["last_year", "last_cycle"]].tolist() == [run[row - 1], run[row - 2]]
    # The spawners nearest to 4.9 were 5.0, 4.7 and 5.3.
    assert trials.loc[1964, "analogy"] == pytest.approx((14.6 + 10.3 + 1.5) / 3)


def test_crowding_is_never_taken_to_help():
    spawners = np.array([3, 1, 4, 2, 6, 5, 8, 7, 9, 10, 11.0])
    trials = forecast_catch(range(11), spawners**2, spawners=spawners, held_back=5).trials
    in_proportion = recruitment_curve(11, stats.gmean(spawners[:-1]), 0)
    assert trials["dynamics"].iloc[-1] == pytest.approx(in_proportion)


def test_no_forecast_sees_its_own_year_or_a_later_one(pinks):
    options = {"cycle": 2, "trend": True, "lags": 2, "held_back": 8}
    before = forecast_catch(**pinks, **options).trials
    for row in range(8, 16):
        time = np.arange(16)
        changed = {name: pinks[name] * np.where(time > row, 7, 1) for name in list(pinks)[2:]}
        catch = pinks["catch"] * np.where(time >= row, 5, 1)
        after = forecast_catch(pinks["year"], catch, **changed, **options).trials
        pd.testing.assert_frame_equal(before.iloc[: row - 7], after.iloc[: row - 7])


@pytest.mark.parametrize("kind", [list, np.array, pd.Series, pd.DataFrame])
def test_a_blank_last_catch_is_the_year_to_forecast(pinks, kind):
    whole = forecast_catch(**pinks)
    blank = forecast_catch(**pinks | {"catch": kind([*pinks["catch"][:-1], np.nan])})
    assert blank.upcoming["forecast"].tolist() == pytest.approx(whole.trials.loc[1964].tolist())
    assert whole.upcoming.loc[["correlation", "analogy", "dynamics"]].isna().all(axis=None)
    assert "add a row for 1965" in repr(whole)


def test_several_indicators_in_any_units():
    clues = np.random.default_rng(2).normal(size=(24, 2))
    catch = 40 + clues @ [3, -2]
    plain = forecast_catch(range(24), catch, indicator=clues).trials
    odd = np.c_[clues * [1e6, 1e-6] + [0, 5], np.full(24, 0.1)]
    assert plain["correlation"].to_numpy() == pytest.approx(catch[-8:])
    pd.testing.assert_frame_equal(plain, forecast_catch(range(24), catch, indicator=odd).trials)


def test_the_limits_hold_the_next_year_as_often_as_they_say():
    hits = []
    for seed in range(300):
        series = remembering([0.6], 25, seed)
        limits = forecast_catch(range(24), series[:-1], held_back=6, level=0.8).upcoming
        hits.append(limits["lower"].le(series[-1]) & limits["upper"].ge(series[-1]))
    assert np.mean(hits, axis=0) == pytest.approx(0.8, abs=0.06)


def test_a_falling_catch_is_not_forecast_below_zero():
    result = forecast_catch(range(15), np.arange(140, -1, -10), trend=True)
    assert result.upcoming.loc["time_series", "forecast"] == 0


def test_doubts_are_raised_and_kept(pinks):
    with pytest.warns(FitWarning, match="only 3 years"):
        assert forecast_catch(**pinks, held_back=3).warnings
    with pytest.warns(FitWarning, match="indicator lies outside"):
        forecast_catch(range(17), [*pinks["catch"], None], indicator=[*pinks["indicator"], 90])


def test_the_picture_shows_the_method_asked_for(pinks):
    result = forecast_catch(**pinks)
    shown = result.plot(method="analogy").lines[1].get_ydata()
    assert list(shown) == result.trials["analogy"].tolist()
    assert result.scores["error"].idxmin() in result.plot().get_legend_handles_labels()[1]
    plt.close("all")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"year": [*range(8), *range(9, 17)]}, "year in row 9 does not follow"),
        ({"year": range(16, 0, -1)}, "Sort the table"),
        ({"catch": [5, None, *range(14)]}, "row 2 is missing. Only the last"),
        ({"indicator": [5, None, *range(14)]}, "indicator in row 2 is missing. Every row needs"),
        ({"catch": [3] * 16}, "same in every year"),
        ({"catch": range(16)}, "row 1 is zero"),
        ({"catch": 5}, "must be a column"),
        ({"indicator": range(15)}, "same number of rows"),
        ({"spawners": range(16)}, "spawners in row 1 is zero"),
        ({"cycle": 8}, "need 16 years"),
        ({"held_back": 14}, "12 at most"),
        ({"trend": "no"}, "True or False"),
        ({"lags": -1}, "lags"),
    ],
)
def test_bad_input_is_named(pinks, change, message):
    with pytest.raises(InputError, match=message):
        forecast_catch(**pinks | change)


@pytest.mark.parametrize(("series", "message"), [([1, 2], "below the 2 rows"), ([4] * 9, "same")])
def test_a_series_without_a_correlogram(series, message):
    with pytest.raises(InputError, match=message):
        correlogram(series, 2)
