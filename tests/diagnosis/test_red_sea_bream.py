"""Doi's (1981) example, recomputed without rounding: as printed (A), and with 20 ages (B)."""

import numpy as np
import pandas as pd
import pytest
from printed import assert_printed

import fishlab
from fishlab.diagnosis import biomass_peak_age, egg_survival, unfished_survival
from fishlab.growth import ford_walford, von_bertalanffy

M = -np.log(0.7)
BREAM = fishlab.load("red_sea_bream")
WALFORD = ford_walford(BREAM["age"], BREAM["length_mm"])


@pytest.fixture(scope="module")
def a():
    return fishlab.diagnose(BREAM, 126e6)


@pytest.fixture(scope="module")
def b():
    table = BREAM.set_index("age").reindex(pd.RangeIndex(1, 21, name="age"))
    weight = 2.082e-5 * von_bertalanffy(table.index, WALFORD.asymptote, WALFORD.k, WALFORD.t0) ** 3
    table["weight_g"], table["maturity"] = weight, table["maturity"].fillna(1)
    table["fecundity_eggs"] = table["fecundity_eggs"].fillna(
        (43.74 + 0.2181 * table["weight_g"]) * 1e4
    )
    return fishlab.diagnose(table, 126e6, natural_mortality=M, full_recruitment_age=2)


def test_the_walford_line():
    assert_printed(
        list(vars(WALFORD).values()), "128.95055802 0.79292679 622.72930883 0.23202438 -0.04214352"
    )


def test_the_ages_of_the_domes():
    ages = [biomass_peak_age(WALFORD.k, WALFORD.t0, -np.log(s)) for s in np.arange(1, 10) / 10]
    assert_printed(ages, "1.096 1.507 1.924 2.394 2.954 3.663 4.623 6.059 8.703")


def test_the_rule_for_unfished_survival():
    assert [unfished_survival(WALFORD.k, WALFORD.t0, span) for span in (20, 15, 9)] == [
        0.7,
        0.6,
        0.4,
    ]
    assert_printed(unfished_survival(WALFORD.k, WALFORD.t0, 20, step=None), "0.762")
    assert 0.9 < unfished_survival(0.05, 0, 100) < 1
    assert 0 < unfished_survival(3, 0, 1.5) < 0.1


def test_a(a):
    assert a.natural_mortality == pytest.approx(M)
    assert (a.full_recruitment_age, a.overfished, a.warnings) == (2, True, ())
    assert_printed(
        [a.survival, a.fishing_mortality, a.exploitation_rate], "0.27374278 0.93889143 0.52631551"
    )
    assert_printed(
        [a.availability[1], a.catchable_biomass / 1e6, a.recruits],
        "0.67628302 239.400127 871209.37",
    )
    assert_printed([a.egg_ratio, a.adult_ratio, a.optimum_f], "0.03830103 0.05873207 0.15817023")
    own = egg_survival(BREAM["maturity"], BREAM["fecundity_eggs"], 0.7)
    assert_printed([a.egg_survival, own], "4.18888642e-7 4.18888642e-7")
    assert (round(a.peak_age, 1), round(a.size_limit, -1)) == (4.6, 410)


def test_the_printed_optimum_does_not_leave_half(a):
    assert_printed(a.per_recruit.spr(0.168), "0.480")


def test_table_6(a, b):
    totals = a.by_age.sum()
    assert_printed(totals[["numbers", "adults", "unfished_numbers"]] / 1e4, "136.510 5.663 278.684")
    assert_printed(totals[["eggs", "unfished_eggs"]] / 1e8, "796.589 20798.114")
    assert totals["yield"] == pytest.approx(126e6)
    assert_printed(
        b.by_age.sum()[["unfished_numbers", "unfished_eggs"]] / [1e4, 1e8], "290.179 26180.726"
    )


def test_b(b):
    assert_printed(
        [b.egg_survival, b.recruits, b.egg_ratio, b.optimum_f],
        "3.32776252e-7 871232.40 0.03045322 0.12942978",
    )
    assert_printed(b.options.loc["best", ["entry_age", "yield"]] / [1, 1e6], "5.457 263.6")


def test_reference_points(a, b):
    columns = BREAM["weight_g"], a.availability.to_numpy(), BREAM["maturity"], M
    selectivity = fishlab.per_recruit(*columns, fecundity=BREAM["fecundity_eggs"], plus_group=False)
    for stock, expected in [
        (a.per_recruit, "0.321281 0.216797 0.158170 0.212917 0.286598"),
        (b.per_recruit, "0.292827 0.186971 0.129430 0.176689 0.241841"),
        (selectivity, "0.312222 0.214101 0.157505 0.211663 0.284207"),
    ]:
        assert_printed([stock.f_max, stock.f_01, *map(stock.f_spr, (0.5, 0.4, 0.3))], expected)
    assert_printed(selectivity.spr(a.fishing_mortality), "0.0345")


def test_the_line_of_half_the_eggs(a):
    gears = [a.with_gear(age) for age in (2, 3, 4, 5)]
    assert_printed([gear.f_spr(0.5) for gear in gears], "0.188 0.269 0.490 1.502")
    assert_printed(
        [g.yield_at(g.f_spr(0.5)) * a.recruits / 1e6 for g in gears], "173.3 212.3 256.3 294.2"
    )
    options = a.options[["entry_age", "fishing_mortality", "yield"]] / [1, 1, 1e6]
    assert_printed(options, "1.324 0.939 126.0 1.324 0.158 147.9 4.711 0.939 279.8")
    assert_printed(
        fishlab.diagnose(BREAM, 126e6, max_f=2).options.loc["best", "entry_age"], "5.124"
    )


def test_the_dependence_on_natural_mortality(a):
    table = a.sensitivity(-np.log([0.3, 0.4, 0.5, 0.6, 0.8, 0.9]))
    assert_printed(table["fishing_mortality"], "0.092 0.379 0.602 0.785 1.072 1.190")
    assert_printed(table["egg_ratio"], "0.781 0.332 0.154 0.075 0.020 0.011")
    assert_printed(table["optimum_f"], "0.267 0.229 0.200 0.177 0.144 0.133")
    assert_printed(np.exp(-a.turning_mortality), "0.350")
    assert a.sensitivity(2.0)["egg_ratio"].isna().all()


@pytest.mark.parametrize(
    ("fish", "survival", "eggs"), [(100, "0.14 0.44", "0.01 0.14"), (500, "0.21 0.34", "0.02 0.07")]
)
def test_intervals_match_an_independent_simulation(fish, survival, eggs):
    limits = fishlab.diagnose(BREAM, 126e6, fish_aged=fish).confint(scatter=False)
    assert_printed(limits.loc["survival"], survival)
    assert_printed(limits.loc["egg_ratio"], eggs)
