import matplotlib.pyplot as plt
import numpy as np
import pytest
from printed import assert_printed
from scipy.optimize import brentq

import fishlab
from fishlab import FitWarning, InputError, per_recruit, project_stock
from fishlab.cohorts import follow_cohort

WEIGHT, GEAR, MATURITY = np.array([[1, 4, 7, 9, 10], [0.3, 0.8, 1, 1, 1], [0, 0.2, 0.8, 1, 1]])
LARGE = np.array([0, 0.4, 1, 1, 1])


def stock_with(gear=GEAR, **options):
    return per_recruit(
        WEIGHT, gear, MATURITY, [0.5, 0.4, 0.3, 0.3, 0.3], **{"plus_group": False} | options
    )


def long_run(stock, **rules):
    result = project_stock(stock, 0.8, 1000, years=120, **rules)
    return result.landings.iloc[-1], result.egg_ratio.iloc[-1]


def steady(stock, fishing):
    return np.array([1000 * stock.yield_at(fishing), stock.spr(fishing)])


@pytest.fixture(
    params=[
        {},
        {"availability": True},
        {"plus_group": True, "spawning_time": (0.2, 0.4)},
        {"plus_group": True, "spawning_time": 0.5, "availability": True},
    ]
)
def options(request):
    return request.param


@pytest.mark.parametrize(
    ("fishing", "entry_age", "printed"),
    [(0.938891, 1.323717, "126.00 3.8"), (0.15817, 1.323717, "147.86 50"), (0.49, 4, "256.3 50")],
)
def test_the_bream_ends_at_dois_diagnoses(fishing, entry_age, printed):
    today = fishlab.diagnose(fishlab.load("red_sea_bream"), 126e6)
    result = project_stock(
        today.per_recruit,
        today.fishing_mortality,
        today.recruits,
        effort=fishing / today.fishing_mortality,
        selectivity=np.clip(np.arange(2, 11) - entry_age, 0, 1),
    )
    assert_printed([result.landings[20] / 1e6, 100 * result.egg_ratio[20]], printed)


@pytest.mark.parametrize("steepness", [1, 0.8])
def test_without_a_new_rule_nothing_changes(options, steepness):
    result = project_stock(stock_with(**options), 0.8, 1000, steepness=steepness, recruit_age=2)
    for series in (result.landings, result.egg_ratio, result.effort, result.recruits):
        assert series.to_numpy() == pytest.approx(series[0])


def test_a_stock_of_one_plus_group_is_steady_too():
    result = project_stock(per_recruit([2], [1], [1], 0.3, plus_group=True), 0.5, 10)
    assert result.landings.to_numpy() == pytest.approx(result.landings[0])


def test_effort_and_mesh_end_at_the_per_recruit_values(options):
    found = long_run(stock_with(**options), effort=[0.9, 0.5], selectivity=LARGE)
    assert found == pytest.approx(steady(stock_with(LARGE, **options), 0.4))


def test_a_length_limit_lies_between_a_mesh_and_no_protection(options):
    stock = stock_with(**options)
    harmless = long_run(stock, kept=LARGE, release_survival=1)
    assert harmless == pytest.approx(steady(stock_with(GEAR * LARGE, **options), 0.8))
    lethal = project_stock(stock, 0.8, 1000, kept=LARGE, release_survival=0)
    assert (lethal.landings + lethal.dead_discards).to_numpy() == pytest.approx(lethal.landings[0])
    assert lethal.egg_ratio.to_numpy() == pytest.approx(stock.spr(0.8))


def test_a_sanctuary_without_mixing_is_two_stocks(options):
    stock = stock_with(**options)
    expected = 0.6 * steady(stock, 0.8 / 0.6) + 0.4 * steady(stock, 0)
    assert long_run(stock, sanctuary=0.4, mixing=0) == pytest.approx(expected)


def test_a_sanctuary_with_full_mixing_is_dois_availability():
    found = long_run(stock_with(availability=True), sanctuary=0.4, mixing=1)
    assert found == pytest.approx(steady(stock_with(0.6 * GEAR, availability=True), 0.8 / 0.6))


def test_a_short_season_is_equation_15():
    stock = per_recruit(WEIGHT, np.ones(5), MATURITY, 0.3, plus_group=False)
    result = project_stock(stock, 0.8, 1000, season=0.25)
    year = follow_cohort(1, [0.8, 0], 0.3, duration=[0.25, 0.75])
    biomass = 1000 * stock.numbers(0.8) @ WEIGHT
    assert result.landings[1] == pytest.approx(biomass * year["catch"].sum())
    assert result.egg_ratio[20] == pytest.approx(stock.spr(0.2))
    assert result.effort[1] == pytest.approx(0.25)


def test_all_rules_together_against_single_fish():
    """Each fish draws its own times of death, its own size and its own moves."""
    random, fish = np.random.default_rng(0), 400_000
    natural, rate = [0.5, 0.4, 0.3, 0.3, 0.3], 0.8 * 0.9 / 0.7
    inside, alive = random.random(fish) < 0.3, np.ones(fish, bool)
    landed = wasted = eggs = 0
    for age in range(5):
        eggs += alive.mean() * WEIGHT[age] * MATURITY[age]
        dies = random.exponential(1 / natural[age], fish)
        meets = alive & ~inside & (random.random(fish) < GEAR[age])
        legal = random.random(fish) < LARGE[age]
        hooked = random.exponential(1 / np.where(legal, rate, 0.4 * rate))
        killed = meets & (hooked < np.minimum(dies, 0.75))
        landed += np.mean(killed & legal) * WEIGHT[age]
        wasted += np.mean(killed & ~legal) * WEIGHT[age]
        alive &= ~killed & (dies > 1)
        inside = np.where(random.random(fish) < 0.25, random.random(fish) < 0.3, inside)

    stock = stock_with(availability=True)
    rules = {"kept": LARGE, "release_survival": 0.6, "sanctuary": 0.3, "mixing": 0.25}
    result = project_stock(stock, 0.8, 1, season=0.75, effort=0.9, **rules)
    found = [result.landings[20], result.dead_discards[20], result.egg_ratio[20] * stock.eggs_at(0)]
    assert found == pytest.approx([landed, wasted, eggs], rel=0.01)


def test_a_quota_is_landed_until_the_fleet_cannot_take_it(options):
    stock = stock_with(**options)
    quota = 0.7 * steady(stock, 0.8)[0]
    result = project_stock(stock, 0.8, 1000, years=150, quota=[0, quota, 10 * quota, quota])
    assert result.landings[[1, 2, 4, 150]].tolist() == pytest.approx([0, quota, quota, quota])
    assert result.effort[[1, 3]].tolist() == pytest.approx([0, 1])
    settled = brentq(lambda f: steady(stock, f)[0] - quota, 0, stock.f_01)
    assert result.effort[150] == pytest.approx(settled / 0.8)


def test_recruits_follow_the_eggs_with_the_textbook_steepness():
    stock = stock_with(plus_group=True)
    result = project_stock(stock, 0.8, 1000, years=200, effort=0, steepness=0.7, recruit_age=3)
    eggs, recruits = result.egg_ratio.to_numpy(), result.recruits.to_numpy()
    curve = 4 * 0.7 * eggs / (1 - 0.7 + (5 * 0.7 - 1) * eggs)
    assert eggs[-1] == pytest.approx(1)
    assert recruits[3:] == pytest.approx(recruits[-1] * curve[:-3])


def test_a_weak_year_class_passes_through_the_stock():
    stock = stock_with()
    result = project_stock(stock, 0.8, 1000, year_classes=[0.5])
    lost = result.landings[0] - result.landings
    assert lost.sum() == pytest.approx(500 * stock.yield_at(0.8))
    assert lost[6:].to_numpy() == pytest.approx(0, abs=1e-9)


def test_a_stock_is_rebuilt_only_if_it_stays_so():
    stock = stock_with()
    rested = project_stock(stock, 0.8, 1000, effort=0)
    assert [rested.year_rebuilt(share) for share in (0.01, 0.9999)] == [0, 5]
    relapse = project_stock(stock, 0.8, 1000, effort=[0] * 6 + [1])
    assert relapse.egg_ratio.max() > 0.9
    assert relapse.year_rebuilt(0.9) == np.inf


def test_a_quota_in_the_wrong_unit_is_doubted():
    with pytest.warns(FitWarning, match="unit"):
        result = project_stock(stock_with(), 0.8, 1e6, quota=1500)
    assert "unit" in repr(result)


def test_the_picture_starts_from_today():
    lines = project_stock(stock_with(), 0.8, 1000, effort=0.5).plot().lines
    expected = [100, 100 * stock_with().spr(0.8), 100]
    assert [np.asarray(line.get_ydata())[0] for line in lines] == pytest.approx(expected)
    plt.close("all")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"stock": "bream"}, "per_recruit"),
        ({"fishing": 0}, "fishing is zero"),
        ({"kept": LARGE}, "release_survival"),
        ({"kept": [0, 1], "release_survival": 1}, "2 rows, but the stock has 5"),
        ({"selectivity": 100 * LARGE}, "not per cent"),
        ({"sanctuary": 0.3}, "needs mixing"),
        ({"sanctuary": 1, "mixing": 0}, "effort=0"),
        ({"season": 6}, "between 0 and 1"),
        ({"effort": [1, -1]}, "effort in row 2 is negative"),
        ({"quota": [5] * 30}, "Raise years"),
        ({"steepness": 0.3}, "would die out"),
        ({"recruit_age": 0}, "recruit_age"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(InputError, match=message):
        project_stock(**{"stock": stock_with(), "fishing": 0.8, "recruits": 1000, **change})


def test_fishing_and_recruits_in_the_wrong_order_are_named():
    with pytest.raises(InputError, match="fishing comes before recruits"):
        project_stock(stock_with(), 1000, 0.8)


def test_constant_recruitment_bears_any_fishing():
    stock = stock_with(np.ones(5))
    assert project_stock(stock, 45, 1000).landings[20] == pytest.approx(1000 * stock.yield_at(45))


@pytest.mark.parametrize("rule", ["effort", "year_classes"])
def test_per_cent_in_place_of_a_multiple_is_doubted(rule):
    with pytest.warns(FitWarning, match=f"{rule} reaches 50 times"):
        assert project_stock(stock_with(), 0.8, 1000, **{rule: [50, 50]}).warnings


def test_a_high_ceiling_on_effort_is_not_doubted_under_a_quota():
    assert not project_stock(stock_with(), 0.8, 1000, effort=50, quota=1000).warnings
