import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares

from fishlab import FitWarning, InputError, fit_surplus_production, load
from fishlab.production import equilibrium_shortcut

UNFISHED = {"initial_share": 1}
UP_AND_DOWN = np.r_[np.linspace(20, 400, 15), np.full(10, 60)]


def fishery(effort=UP_AND_DOWN, r=0.4, size=10_000, share=1.0, fox=False):
    """Catches and stocks, with a catchability of 0.001."""
    stocks = [share * size]
    for boats in effort:
        now = stocks[-1]
        growth = np.log(size / now) if fox else 1 - now / size
        stocks.append(now + r * now * growth - 0.001 * boats * now)
    return 0.001 * effort * stocks[:-1], np.array(stocks)


def noisy(effort, seed, sd=0.1):
    return effort * np.random.default_rng(seed).lognormal(0, sd, len(effort))


@pytest.mark.parametrize("model", ["schaefer", "fox"])
@pytest.mark.parametrize(("r", "size", "share"), [(0.4, 1e4, 1), (0.1, 1e9, 0.7), (1, 0.01, 0.2)])
def test_exact_data_give_back_the_stock(model, r, size, share):
    catch, stocks = fishery(r=r, size=size, share=share, fox=model == "fox")
    fit = fit_surplus_production(catch, UP_AND_DOWN, model, year=range(1990, 2015))
    best, harvest = (size / np.e, r) if model == "fox" else (size / 2, r / 2)
    assert fit.params.tolist() == pytest.approx([best * harvest, r, share, 0.001], rel=1e-6)
    derived = [fit.unfished, fit.stock_msy, fit.effort_msy]
    assert derived == pytest.approx([size, best, harvest / 0.001], rel=1e-6)
    assert fit.stock.to_dict() == pytest.approx(dict(enumerate(stocks, 1990)), rel=1e-6)
    assert fit.predict(2015) == pytest.approx(0.001 * stocks[-1], rel=1e-6)


@pytest.mark.parametrize("held", ["msy", "r", "q", "msy r", "r q", "msy r initial_share"])
def test_any_parameters_can_be_fixed(held):
    truth = {"msy": 1000, "r": 0.4, "initial_share": 0.6, "q": 0.001}
    fixed = {name: truth[name] for name in held.split()}
    fit = fit_surplus_production(fishery(share=0.6)[0], UP_AND_DOWN, fixed=fixed)
    assert fit.params.to_dict() == pytest.approx(truth, rel=1e-6)


def test_a_fast_stock_after_long_overfishing_is_found_beside_the_cliff():
    effort = np.r_[np.linspace(100, 600, 10), np.full(30, 600), np.linspace(600, 300, 5)]
    with pytest.warns(FitWarning, match="knife edge"):
        fit = fit_surplus_production(fishery(effort, r=0.75)[0], effort, fixed=UNFISHED)
    assert fit.converged
    assert fit.params[["msy", "r"]].tolist() == pytest.approx([1875, 0.75], rel=1e-6)


def test_the_limits_of_msy_are_where_scipy_finds_the_same_rss():
    catch, effort = fishery()[0], noisy(UP_AND_DOWN, 1)
    fit = fit_surplus_production(catch, effort, fixed=UNFISHED, process_error=False)

    def errors(r, msy):
        stocks = [size := 4 * msy / r[0]]
        for taken in catch[:-1]:
            stocks.append(max(stocks[-1] * (1 + r[0] * (1 - stocks[-1] / size)) - taken, 1e-9))
        return (log_q := np.log(catch / effort / stocks)) - log_q.mean()

    for msy in fit.confint().loc["msy"]:
        least = 2 * least_squares(errors, [0.25], args=(msy,), bounds=(0.01, 1.5)).cost
        assert least == pytest.approx(fit.rss_limit(), rel=1e-4)


def test_the_standard_error_of_msy_is_its_scatter_in_simulation():
    catch = fishery()[0]
    fits = [
        fit_surplus_production(catch, noisy(UP_AND_DOWN, seed), fixed=UNFISHED)
        for seed in range(30)
    ]
    estimates, errors = np.array([(fit.params["msy"], fit.se["msy"]) for fit in fits]).T
    assert estimates.mean() == pytest.approx(1000, abs=3 * errors.mean() / np.sqrt(30))
    assert estimates.std(ddof=1) == pytest.approx(errors.mean(), rel=0.35)  # 2.7 standard errors


def test_the_turtles_one_way_trip_allows_zero_but_not_the_shortcut():
    turtles = load("green_turtle")
    columns = turtles["catch_t"], turtles["effort_fishermen"]
    with pytest.warns(FitWarning, match="MSY near zero"):
        fit = fit_surplus_production(*columns, fixed=UNFISHED, process_error=False)
    lower, upper = fit.confint().loc["msy"]
    assert lower == 0
    assert 177.5 < upper < equilibrium_shortcut(*columns).msy


def test_a_stock_that_only_grows_may_be_the_remnant_of_a_vast_one():
    effort = np.tile([20.0, 150.0], 8)
    catch = fishery(effort, r=0.2, share=0.01)[0]
    with pytest.warns(FitWarning, match="no upper limit on MSY"):
        fit = fit_surplus_production(catch, noisy(effort, 0))
    assert fit.confint().loc["msy", "upper"] == np.inf


@pytest.mark.parametrize("kind", [list, np.array, pd.Series])
def test_blank_effort_and_closed_years_still_move_the_stock(kind):
    effort = UP_AND_DOWN.copy()
    effort[16] = 0
    catch = fishery(effort)[0]
    effort[[0, 5, 24]] = np.nan
    given = kind(effort.tolist())
    fit = fit_surplus_production(kind(catch.tolist()), given)
    assert (fit.params["msy"], len(fit.residuals)) == pytest.approx((1000, 21))
    assert np.array_equal(given, effort, equal_nan=True)


def test_a_last_catch_that_the_stock_cannot_give_is_doubted():
    catch, effort = np.r_[fishery()[0], 50_000], np.r_[UP_AND_DOWN, np.nan]
    with pytest.warns(FitWarning, match="too small to give the last catches"):
        fit_surplus_production(catch, effort)


def test_it_displays_plots_and_resamples():
    fit = fit_surplus_production(fishery()[0], noisy(UP_AND_DOWN, 1), fixed={"r": 0.4})
    assert "Unfished stock" in repr(fit)
    assert np.isfinite(fit.plot().lines[0].get_ydata()).all()
    plt.close()
    assert fit.bootstrap(20)["msy"].std() == pytest.approx(fit.se["msy"], rel=0.5)
    with pytest.raises(InputError, match="from 1 to 26 only"):
        fit.predict([26, 27])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"catch": [5, 6, None, 4, 3, 3]}, "catch in row 3 is missing.*do not drop the row"),
        ({"catch": [5, 6, 0, 4, 3, 3]}, "catch in row 3 is zero"),
        ({"effort": [1, 0, 3, 4, 5, 6]}, "effort in row 2 is zero"),
        ({"effort": [1, 2, -999, 4, 5, 6]}, "effort in row 3.* is negative"),
        ({"effort": [1, 2, "n/a", 4, 5, 6]}, "effort in row 3.* is not a number"),
        ({"effort": [None] * 6}, "blank or zero in every row"),
        ({"effort": [1, 2, None, None, 5, 6]}, "Too few years"),
        ({"effort": [1, 2, 3]}, "same number of rows"),
        ({"effort": 3}, "must be a column"),
        ({"year": [1, 2, 4, 5, 6, 7]}, "year in row 3 does not follow.*.4."),
        ({"year": [6, 5, 4, 3, 2, 1]}, "does not follow"),
        ({"model": "shaefer"}, "Did you mean 'schaefer'"),
        ({"fixed": {"r": 3}}, "between 0 and 1.5"),
        ({"fixed": {"msy": 0.1, "r": 1, "initial_share": 1}}, "no finite value"),
    ],
)
def test_unusable_input(change, message):
    with pytest.raises(InputError, match=message):
        fit_surplus_production(**{"catch": [5, 6, 5, 4, 3, 3], "effort": range(1, 7), **change})


@pytest.mark.parametrize("model", ["schaefer", "fox"])
def test_the_shortcut_is_right_for_settled_stocks_and_too_high_for_a_growing_fleet(model):
    fox, effort = (
        model == "fox",
        np.array([50, 150, 300, 450] if model == "fox" else [50, 150, 300]),
    )
    truth = 4000 / (np.e if fox else 4)
    settled = [fishery(np.full(400, boats), fox=fox)[0][-1] for boats in effort]
    shortcut = equilibrium_shortcut(settled, effort, model)
    assert [shortcut.msy, shortcut.yield_at(shortcut.effort_msy)] == pytest.approx([truth] * 2)
    growing = np.linspace(20, 600, 20)
    assert equilibrium_shortcut(fishery(growing, fox=fox)[0], growing, model).msy > 1.15 * truth


def test_the_shortcut_refuses_a_line_with_no_top_and_doubts_a_distant_one():
    for catch in [10, 20, 30], [10, 25, 45]:
        with pytest.raises(InputError, match="does not fall"):
            equilibrium_shortcut(catch, [1, 2, 3])
    with pytest.raises(InputError, match="not the same in all"):
        equilibrium_shortcut([10, 20, 30], [2, 2, 2])
    with pytest.warns(FitWarning, match="beyond the highest effort"):
        assert "Warning" in repr(equilibrium_shortcut([90, 160, 210], [10, 20, 30]))


def test_effort_may_be_a_table_of_one_column_with_blanks():
    catch, effort = [90, 150, 210, 240], [10, np.nan, 30, 60]
    assert equilibrium_shortcut(catch, pd.DataFrame({"days": effort})).msy == pytest.approx(
        250, 0.01
    )
