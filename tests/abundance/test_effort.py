import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import optimize

import fishlab
from fishlab import FitWarning, InputError
from fishlab.abundance import abundance_index, standard_effort


def test_three_subareas_worked_by_hand():
    ground = abundance_index([240, 80, 10], [30, 20, 10], [2, 3, 5])
    assert list(ground.subareas["density"]) == [8, 4, 1]
    assert (ground.index, ground.mean_density) == pytest.approx((33, 3.3))
    assert (ground.effective_effort, ground.intensity) == pytest.approx((100, 10))
    assert (ground.effectiveness, ground.cpue) == pytest.approx((5 / 3, 5.5))


def test_the_kuruma_prawn():
    bay = fishlab.load("kuruma_prawn").set_index("subarea")
    ground = abundance_index(bay["prawns"], bay["towed_km"], bay["area_km2"])
    assert ground.index == pytest.approx(18.75 + 16 + 10.5 + 16.25 + 9 + 4.8)
    assert ground.effectiveness == pytest.approx(2.186, abs=5e-4)
    ax = ground.plot(Figure().subplots())
    assert [label.get_text() for label in ax.get_xticklabels()] == list("ABCDEF")
    assert [sum(bars.datavalues) for bars in ax.containers] == pytest.approx([100] * 3)
    assert ax.containers[2].datavalues[0] == pytest.approx(100 * 48 / 130)


@pytest.mark.parametrize("seed", range(10))
def test_wherever_the_fleet_goes_the_index_tracks_the_stock_and_intensity_its_mortality(seed):
    area, density, effort = np.random.default_rng(seed).uniform(1, 5, (3, 8))
    q, fish = 0.002, area @ density
    catch = q * density * effort
    ground = abundance_index(catch, effort, area)
    assert ground.index == pytest.approx(q * fish)
    assert q * ground.intensity == pytest.approx(catch.sum() / fish)


def test_effectiveness_is_one_for_effort_in_proportion_to_area_not_for_equal_effort():
    area, density = np.array([2, 3, 5]), np.array([8, 4, 1])
    assert abundance_index(7 * area * density, 7 * area, area).effectiveness == pytest.approx(1)
    assert abundance_index(7 * density, [7, 7, 7], area).effectiveness == pytest.approx(13 / 9.9)
    assert abundance_index([5, 50, 10], [1, 10, 2], area).effectiveness == pytest.approx(1)


def test_an_unfished_subarea_needs_an_assumption():
    ground = {"catch": [240, 80, 0], "effort": [30, 20, 0], "area": [2, 3, 5]}
    with pytest.raises(InputError, match=r"row 3 is zero.*unfished_density"):
        abundance_index(**ground)
    with pytest.warns(FitWarning, match="50% of the area"):
        assert [abundance_index(**ground, unfished_density=d).index for d in (0, 1)] == [28, 33]


def test_an_index_that_hangs_on_one_short_tow_is_doubted():
    with pytest.warns(FitWarning, match="Subarea 2 makes 90%"):
        assert abundance_index([1000, 1], [1000, 1], [1, 9]).warnings


@pytest.mark.parametrize("seed", range(5))
def test_without_strata_it_is_dois_equations_1_to_3(seed):
    catch, effort = np.random.default_rng(seed).uniform(1, 500, (2, 4))
    fleet = standard_effort(catch, effort, list("abcd"), standard="c")
    assert list(fleet.power) == pytest.approx(catch / effort / (catch[2] / effort[2]))
    assert fleet.total == pytest.approx(catch.sum() / catch[2] * effort[2])
    assert fleet.lower.drop("c").isna().all()
    assert "needs several rows" in repr(fleet)


def test_gears_that_never_met_are_linked_through_a_third():
    fleet = standard_effort(
        [100, 50, 5, 15], [10, 10, 10, 10], list("abbc"), standard="a", stratum=[1, 1, 2, 2]
    )
    assert dict(fleet.power) == pytest.approx({"a": 1, "b": 0.5, "c": 1.5})
    assert list(fleet.strata["cpue"]) == pytest.approx([10, 1])


POWER, DENSITY = np.array([1, 0.25, 3]), np.array([9.0, 5, 2, 1])


def logbook(random, trips):
    """Each gear favours different grounds, so that pooled catch rates mislead."""
    gear = np.arange(trips) % 3
    ground = np.clip(gear + random.integers(-1, 3, trips), 0, 3)
    effort = random.uniform(1, 10, trips)
    catch = POWER[gear] * DENSITY[ground] * effort * random.gamma(4, 1 / 4, trips)
    return {"catch": catch, "effort": effort, "gear": gear, "stratum": ground, "standard": 0}


def test_with_strata_it_is_a_poisson_regression():
    book = logbook(np.random.default_rng(0), 90)
    design = np.hstack([np.eye(3)[book["gear"]][:, 1:], np.eye(4)[book["stratum"]]])

    def score(logs):
        return design.T @ (book["catch"] - book["effort"] * np.exp(design @ logs))

    expected = np.exp(optimize.root(score, np.log([*POWER[1:], *DENSITY])).x)
    fleet = standard_effort(**book)
    assert [*fleet.power[[1, 2]], *fleet.strata["cpue"].sort_index()] == pytest.approx(expected)


def test_the_limits_of_power_hold_the_truth_in_simulation():
    random = np.random.default_rng(1)
    fleets = [standard_effort(**logbook(random, 150)) for _ in range(300)]
    held = [(f.lower[g] < POWER[g] < f.upper[g]) for f in fleets for g in (1, 2)]
    assert np.mean(held) == pytest.approx(0.95, abs=0.03)


def test_units_and_the_choice_of_standard_only_rescale():
    book = logbook(np.random.default_rng(2), 90)
    first = standard_effort(**book)
    second = standard_effort(**{**book, "catch": book["catch"] * 1e6, "standard": 2})
    assert list(second.power) == pytest.approx(list(first.power / first.power[2]))
    assert second.lower[0] == pytest.approx(1 / first.upper[2])


def test_rows_without_effort_and_strata_without_fish_change_no_power():
    book = logbook(np.random.default_rng(3), 60)
    table = pd.DataFrame(book).drop(columns="standard")
    extra = pd.DataFrame([[0, 0, 7, 0], [0, 5, 0, 9], [0, 5, 1, 9]], columns=table.columns)
    longer = standard_effort(**pd.concat([table, extra]), standard=0)
    plain = standard_effort(**book)
    assert [*longer.power, *longer.upper] == pytest.approx([*plain.power, *plain.upper])


def test_a_poorly_known_power_is_doubted():
    with pytest.warns(FitWarning, match="factor of 2"):
        assert standard_effort([1, 9, 2, 30], [1] * 4, list("aabb"), standard="a").warnings


def two_gears(catch=(5, 6), effort=(1, 2), standard="a", **more):
    return standard_effort(catch, effort, ["a", "b"], standard=standard, **more)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: two_gears(standard="c"), r"gears that fished: \['a', 'b'\]"),
        (lambda: two_gears(stratum=[1, 2]), "'b' cannot be compared"),
        (lambda: two_gears(catch=[0, 6]), "'a' caught nothing"),
        (lambda: two_gears(catch=[0, 0]), "Every catch is zero"),
        (lambda: two_gears(effort=[1, 0]), "row 2 is zero, yet there is a catch"),
        (lambda: two_gears(stratum=[1]), "same number of rows"),
        (lambda: abundance_index([1, 2], [1, 2], [1, 0]), "area in row 2 is zero"),
        (lambda: abundance_index([1, 2], [1, 2], [1]), "same number of rows"),
        (lambda: abundance_index([1, -9], [1, 2], [1, 1]), "catch in row 2 is negative"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_index_falls_in_line_with_the_catch_of_earlier_periods_only():
    """Appendix 2, eq. 20, whose printed sum wrongly includes the present period."""
    area, fish, catches, indices = np.array([2, 3, 5]), np.array([5e4, 3e4, 2e4]), [], []
    for effort in np.random.default_rng(0).uniform(10, 40, (6, 3)):
        catch = 0.01 * effort * fish / area
        fish = fish - catch
        catches.append(catch.sum())
        indices.append(abundance_index(catch, effort, area).index)
    earlier = np.cumsum(catches) - catches
    assert np.polyfit(earlier, indices, 1) == pytest.approx([-0.01, 0.01 * 1e5])


def test_numbered_strata_come_out_in_order_and_named_ones_as_given():
    def cpue(stratum):
        fleet = standard_effort([2, 4, 6, 12], [1] * 4, list("abab"), standard="a", stratum=stratum)
        return list(fleet.strata["cpue"].round(6).items())

    assert cpue([2021, 2021, 2020, 2020]) == [(2020, 6), (2021, 2)]
    assert cpue(["May", "May", "June", "June"]) == [("May", 2), ("June", 6)]


def test_named_subareas_must_agree_and_not_repeat():
    catch = pd.Series([5, 4], ["A", "B"])
    with pytest.raises(InputError, match="Subarea C is not in all"):
        abundance_index(catch, [1, 2], pd.Series([1, 9], ["B", "C"]))
    with pytest.raises(InputError, match="Subarea 7 has several rows"):
        abundance_index(pd.Series([5, 4], pd.Index([7, 7], name="square")), [1, 2], [3, 3])
    # Plain row numbers name nothing, and give way to names.
    ground = abundance_index(pd.Series([5, 4], [0, 0]), [1, 2], pd.Series([1, 9], ["A", "B"]))
    assert ground.subareas["density"].to_dict() == {"A": 5, "B": 2}
