import numpy as np
import pytest
from scipy.integrate import quad

from fishlab import FitWarning, InputError, per_recruit
from fishlab.growth import von_bertalanffy_weight
from fishlab.production import beverton_holt_yield

SMALL = {
    "weight": [1, 4, 7],
    "selectivity": [0.4, 1, 1],
    "maturity": [0, 0.5, 1],
    "natural_mortality": 0.3,
}


def haddock(table, **more):
    return per_recruit(
        table["weight"],
        table["selectivity"],
        table["maturity"],
        0.2,
        **{"plus_group": False} | more,
    )


def test_yield_per_recruit_of_fishmethods(peer):
    table, result, rtol = peer("haddock_per_recruit.csv", "ypr_at_F")
    assert haddock(table).yield_at(result["F"]) == pytest.approx(result["ypr"], rel=rtol)
    _, points, rtol = peer("haddock_per_recruit.csv", "ypr_reference_points")
    stock = haddock(table)
    ours = [stock.f_01, stock.f_max, *stock.yield_at([stock.f_01, stock.f_max])]
    assert ours == pytest.approx(
        [points[n] for n in ("F01", "Fmax", "ypr_F01", "ypr_Fmax")], rel=rtol
    )


def test_spawners_per_recruit_of_fishmethods(peer):
    table, result, rtol = peer("haddock_per_recruit.csv", "ssb_per_recruit")
    stock = haddock(table, spawning_time=(0.2, 0.1667))
    assert stock.eggs_at(result["F"]) == pytest.approx(result["ssb_per_recruit"], rel=rtol)
    assert stock.f_spr(0.3) == pytest.approx(result["F30"], rel=rtol)


def test_beverton_and_holts_yield_of_tropfishr(peer):
    table, result, rtol = peer("threadfin_ypr_parameters.csv", "beverton_holt_ypr")
    top, k, t0, natural, recruit, entry = table.iloc[0]
    ours = beverton_holt_yield(
        result["F"], natural, asymptote=top, k=k, t0=t0, entry_age=entry, recruit_age=recruit
    )
    assert ours == pytest.approx(result["ypr"], rel=rtol)


def test_beverton_and_holts_yield_is_an_integral():
    def landed(t):
        return 0.7 * np.exp(-0.3 * t - 0.7 * (t - 2)) * von_bertalanffy_weight(t, 900, 0.4, -0.2)

    ours = beverton_holt_yield(0.7, 0.3, asymptote=900, k=0.4, t0=-0.2, entry_age=2)
    assert ours == pytest.approx(quad(landed, 2, 80)[0])


@pytest.mark.parametrize("availability", [False, True])
def test_it_agrees_with_following_the_fish_in_small_steps(availability):
    natural, f, steps = [0.8, 0.4, 0.2], 0.6, 4000
    alive, landed, eggs = 1.0, 0.0, 0.0
    for weight, share, mature, m in zip(*list(SMALL.values())[:3], natural, strict=True):
        groups = alive * np.array([share, 1 - share] if availability else [1, 0])
        rates = np.array([f if availability else f * share, 0])
        for step in range(steps):
            eggs += (step == steps // 4) * groups.sum() * mature * weight
            landed += groups @ rates / steps * weight
            groups = groups * (1 - (rates + m) / steps)
        alive = groups.sum()
    stock = per_recruit(
        **{**SMALL, "natural_mortality": natural},
        spawning_time=0.25,
        availability=availability,
        plus_group=False,
    )
    assert [stock.yield_at(f), stock.eggs_at(f)] == pytest.approx([landed, eggs], rel=1e-3)


def test_a_plus_group_is_the_last_age_for_ever():
    long = per_recruit(
        *(np.pad(column, (0, 200), "edge") for column in list(SMALL.values())[:3]), 0.3
    )
    short = per_recruit(**SMALL, plus_group=True)
    assert [short.f_max, short.f_01, short.f_spr(0.4)] == pytest.approx(
        [long.f_max, long.f_01, long.f_spr(0.4)]
    )


def test_a_point_that_is_never_reached_is_infinite():
    late_gear = per_recruit([5, 6, 6.5], [0, 0, 1], [1, 1, 1], 0.8, plus_group=False)
    assert (late_gear.f_max, late_gear.f_spr(0.5), late_gear.f_spr(1)) == (np.inf, np.inf, 0)
    assert "never" in repr(late_gear)


def test_a_selectivity_that_never_nears_one_warns():
    with pytest.warns(FitWarning, match=r"at most 0\.5"):
        per_recruit(**{**SMALL, "selectivity": [0.1, 0.5, 0.5]}, plus_group=False)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"maturity": [0, 50, 100]}, "not per cent"),
        ({"maturity": [0, 0, 0]}, "cannot reproduce"),
        ({"selectivity": [0, 0, 0]}, "no yield"),
        ({"natural_mortality": [0.2, 0.2]}, "same number of rows"),
        ({"natural_mortality": 0}, "above zero"),
        ({"fecundity": [0, np.nan, 5]}, "row 2 is missing"),
        ({"spawning_time": 3}, "above 1"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(InputError, match=message):
        per_recruit(**{**SMALL, **change})


def test_natural_mortality_in_per_cent_is_doubted():
    with pytest.warns(FitWarning, match="not per cent"):
        assert per_recruit([1, 2], [1, 1], [0, 1], 30).warnings


@pytest.mark.parametrize("switch", ["plus_group", "availability"])
def test_the_word_no_does_not_switch_an_option_on(switch):
    with pytest.raises(InputError, match=f"{switch} must be True or False"):
        per_recruit([1, 2], [1, 1], [0, 1], 0.3, **{switch: "no"})
