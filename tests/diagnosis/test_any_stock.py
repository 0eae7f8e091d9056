import json

import numpy as np
import pandas as pd
import pytest

import fishlab
from fishlab import FitWarning, InputError, diagnose


def simulate(seed):
    """A steady stock followed fish by fish-year, with everything known."""
    random = np.random.default_rng(seed)
    ages = np.arange(random.integers(0, 3), random.integers(14, 30))
    natural, fishing, recruits = random.uniform(0.25, 0.5), 10 ** random.uniform(-1.3, 0.2), 1e7
    partly = np.sort(random.uniform(0.05, 0.9, random.integers(0, 4)))
    reach = np.r_[partly, np.ones(len(ages) - len(partly))]
    weight = 5 * (1 - np.exp(-random.uniform(0.25, 0.5) * (ages + 0.5))) ** 3
    maturity = np.clip((ages - ages[0] - 1) / 3, 0, 1)

    def lives(f):
        yearly = np.exp(-natural) * (1 - reach + reach * np.exp(-f))
        return recruits * np.r_[1, np.cumprod(yearly[:-1])]

    total = natural + fishing
    caught = lives(fishing) * reach * fishing / total * (1 - np.exp(-total))
    eggs = maturity * weight**1.2
    table = pd.DataFrame(
        {"age": ages, "weight": weight, "maturity": maturity, "fecundity": weight**1.2 * 1e5}
    )
    table["catch"] = np.where(ages < ages[0] + 8, caught / 1234, np.nan)
    given = {
        "total_yield": caught @ weight,
        "natural_mortality": natural,
        "full_recruitment_age": ages[len(partly)],
    }
    truth = {
        "fishing_mortality": fishing,
        "recruits": recruits,
        "egg_ratio": lives(fishing) @ eggs / (lives(0) @ eggs),
    }
    return table.sample(frac=1, random_state=seed), given, truth, reach


@pytest.mark.filterwarnings("ignore:The table stops")
@pytest.mark.parametrize("seed", range(25))
def test_it_recovers_a_simulated_stock(seed):
    table, given, truth, reach = simulate(seed)
    found = diagnose(table, **given)
    assert {name: getattr(found, name) for name in truth} == pytest.approx(truth, rel=1e-8)
    assert found.availability.to_numpy() == pytest.approx(reach)
    assert (
        found.overfished
        == (truth["egg_ratio"] < 0.5)
        == (found.natural_mortality < found.turning_mortality)
    )
    assert ("no overfishing" in repr(found).splitlines()[0]) != found.overfished
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["recruits"] == found.recruits


@pytest.mark.filterwarnings("ignore:The table stops")
@pytest.mark.parametrize("seed", range(8))
def test_no_allowed_gear_and_effort_beats_the_best(seed):
    table, given, *_ = simulate(seed)
    found, random = diagnose(table, **given), np.random.default_rng(seed)
    best, fishing = found.options.loc["best"], np.linspace(0, found.max_f, 200)
    assert best["egg_ratio"] >= 0.5 - 1e-9
    assert best["fishing_mortality"] <= found.max_f
    for age in random.uniform(table["age"].min(), 10, 60):
        gear = found.with_gear(age)
        allowed = gear.yield_at(fishing)[gear.spr(fishing) >= 0.5]
        assert allowed.max() * found.recruits <= best["yield"] * (1 + 1e-9)


@pytest.fixture
def bream():
    names = {"weight_g": "weight", "fecundity_eggs": "fecundity", "catch_per_boat_day": "catch"}
    return fishlab.load("red_sea_bream").rename(columns=names).drop(columns="weight_curve_g")


def catches(*values):
    return {"catch": [*values, *[np.nan] * (9 - len(values))]}


@pytest.mark.parametrize(
    ("columns", "arguments", "message"),
    [
        (catches(1, 2, 3, 4), {}, "do not fall with age"),
        (catches(100, 90, 80, 70, 62), {}, "not below the 0.700 guessed for an unfished stock"),
        ({}, {"natural_mortality": 1.5}, "natural_mortality is too high"),
        (catches(9, np.nan, 60, 30, 9, 4), {}, "age 2 is blank, but that age is caught"),
        (catches(60, 0, 9, 1, 0), {}, "zero at age 2, the first fully recruited"),
        (catches(60), {}, "two ages or more"),
        ({"maturity": 0}, {}, "No age is mature"),
        ({"maturity": [0, 0, 20, *[100] * 6]}, {}, "not per cent"),
        ({"age": [1, 2, 3, 4, 5, 6, 7, 8, 10]}, {}, "gap in the ages: 9"),
        ({"age": [1, 2, 3, 4, 5, 6, 7, 8, 8]}, {}, "given twice"),
        ({"fecundity": [0, 0, 5, np.nan, 5, 5, 5, 5, 5]}, {}, "row 4 .* is blank or zero"),
        (
            {"weight": 50.0 * np.arange(1, 10) ** 3, "length_mm": np.nan},
            {},
            "Give natural_mortality",
        ),
        ({}, {"full_recruitment_age": 4}, "two ages or more"),
        ({}, {"total_yield": 0}, "above zero"),
        ({}, {"natural_mortalty": 0.3}, "no argument 'natural_mortalty'"),
        ({}, {"egg_target": 50}, "0.5 for 50%"),
        ({}, {"life_span": 5}, "goes on to age 9"),
        ({}, {"life_span": 20, "natural_mortality": 0.3}, "one or the other"),
    ],
)
def test_what_cannot_be_diagnosed(bream, columns, arguments, message):
    with pytest.raises(InputError, match=message):
        diagnose(bream.assign(**columns), **{"total_yield": 126e6, **arguments})


@pytest.mark.parametrize(
    "name",
    ["catch_t", "Catch (kg/day)", "catch weight", "catch (1000 t)", "catch (MT)", "catch biomass"],
)
def test_catches_by_weight_are_refused(bream, name):
    with pytest.raises(InputError, match="must be in numbers"):
        diagnose(bream.rename(columns={"catch": name}), 126e6)


def test_a_missing_column_lists_the_others(bream):
    with pytest.raises(InputError, match=r"no column 'maturity'\. The columns are: age, length_mm"):
        diagnose(bream.drop(columns="maturity"), 126e6)


@pytest.mark.parametrize(
    ("change", "arguments", "message"),
    [
        (
            lambda t: t.assign(**catches(200, 30, 12, 4)),
            {},
            "availability at age 1 comes out above 1",
        ),
        (lambda t: t.assign(**catches(120, 80, 24, 0, 4)), {}, "age 4 is zero"),
        (lambda t: t.assign(**catches(60, 40, 12)), {}, "only two ages"),
        (lambda t: t[:6], {"natural_mortality": 0.36}, "stops too early"),
        (
            lambda t: t.assign(weight=t["weight"].mask(t["age"] == 8, 3)),
            {"natural_mortality": 0.36},
            "falls sharply",
        ),
        (
            lambda t: t[3:].assign(catch=[70, 50, 25, 12, 6, 3], age=[4, 5, 6, 7, 8, "9+"]),
            {"natural_mortality": 0.36},
            "mature already",
        ),
        (lambda t: t.assign(maturity=1, fecundity=9e5), {}, "spawn by age 1"),
        (lambda t: t, {"total_yield": 126}, "unit of weight"),
        (lambda t: t, {"fish_aged": 20}, "Only 20 fish"),
    ],
)
def test_a_doubtful_diagnosis_is_never_confident(bream, change, arguments, message):
    with pytest.warns(FitWarning, match=message):
        found = diagnose(change(bream), **{"total_yield": 126e6, **arguments})
    assert found.availability.max() == 1
    assert "uncertain" in repr(found).splitlines()[0]
    assert repr(found).split("\n\n")[1].startswith("Warnings")


def test_a_guessed_mortality_never_clears_a_stock(bream):
    light = bream.assign(**catches(60, 100, 66, 44, 29, 19), age=[*range(1, 9), "9+"])
    with pytest.warns(FitWarning, match="Natural mortality was guessed"):
        found = diagnose(light, 126e6)
    assert not found.overfished
    assert "too uncertain to allow more fishing" in " ".join(repr(found).split())


def test_a_long_lived_fish_in_a_short_table():
    age = np.arange(1, 26)
    weight, catch = (1 - np.exp(-0.2 * age)) ** 3, np.exp(-0.1 * age)
    table = {"age": age, "weight": weight, "maturity": 1.0 * (age > 5), "catch": catch}
    with pytest.warns(FitWarning, match="stops too early"):
        diagnose(table, 1e6, natural_mortality=0.05, full_recruitment_age=1)


def test_the_empty_tail_of_a_small_sample_is_no_cause_for_doubt(bream):
    found = diagnose(bream.assign(**catches(130, 40, 9, 3, 0, 1, 0, 0)), 126e6, fish_aged=183)
    assert found.confident


def test_a_lasting_loss_is_not_called_a_passing_one(bream):
    lasting, passing = (
        " ".join(repr(diagnose(bream, 126e6, natural_mortality=m)).split()) for m in (0.69, 0.357)
    )
    assert "stay 27% below today's" in lasting
    assert "below today's for the first 5 years" in passing
    assert "below today's for the first 3 years" in passing


def test_every_choice_made_for_the_user_is_listed(bream):
    chosen = " ".join(diagnose(bream.drop(columns="fecundity"), 126e6).assumptions)
    names = [
        "life_span",
        "natural_mortality",
        "full_recruitment_age",
        "max_f",
        "in proportion to weight",
    ]
    assert [name for name in names if name not in chosen] == []
    given = diagnose(bream, 126e6, natural_mortality=0.3, full_recruitment_age=2, max_f=1)
    assert [name for name in names if name in " ".join(given.assumptions)] == []
    with pytest.raises(InputError, match="fish_aged"):
        given.confint()


def test_a_plus_group_adds_eggs_and_its_catch_is_not_used(bream):
    table = bream[:5].assign(age=[1, 2, 3, 4, "5+"], catch=[6.332, 3.855, 0.878, 0.361, 3.0])
    found = diagnose(table, 126e6, natural_mortality=0.4)
    assert found.survival == pytest.approx(0.27374278)
    assert found.by_age["unfished_numbers"].sum() == pytest.approx(
        found.recruits / (1 - np.exp(-0.4))
    )


def test_young_ages_that_are_never_caught(bream):
    young = pd.DataFrame({"age": [0], "weight": [0], "maturity": [0]})
    found, without = (
        diagnose(t, 126e6, natural_mortality=0.36) for t in (pd.concat([young, bream]), bream)
    )
    assert found.availability[0] == 0
    assert [found.egg_ratio, found.recruits] == pytest.approx(
        [without.egg_ratio, without.recruits * np.exp(0.36)]
    )
