"""A plus group, a unit and a time step are not lost between functions."""

import numpy as np
import pandas as pd
import pytest

import fishlab
from fishlab import FitWarning, InputError

AGE = np.arange(1, 9)
WEIGHT, MATURITY = (-np.expm1(-0.5 * AGE)) ** 3, 1.0 * (AGE >= 3)


def keyed(heading="age"):
    """Z = 0.5, ages 1 to 8+, through a key that is exact."""
    numbers = 1e5 * np.exp(-0.5 * (AGE - 1))
    numbers[-1] /= -np.expm1(-0.5)
    aged = pd.DataFrame({heading: [*"1234567", "8+"] * 10, "length": [*range(10, 50, 5)] * 10})
    return fishlab.forward_key(fishlab.age_length_key(aged, width=5), numbers.round())


def true_spr():
    age = np.arange(1, 200)
    eggs = np.where(age < 8, (-np.expm1(-0.5 * age)) ** 3, WEIGHT[-1]) * (age >= 3)
    return np.exp(-0.5 * age) @ eggs / (np.exp(-0.25 * age) @ eggs) * np.exp(0.25)


def test_the_plus_group_of_a_key_reaches_survival_and_the_diagnosis(tmp_path):
    numbers = keyed().numbers
    assert fishlab.estimate_survival(numbers.index, numbers).total_mortality == pytest.approx(
        0.5, abs=1e-3
    )
    table = {"age": numbers.index, "weight": WEIGHT, "maturity": MATURITY, "catch": numbers}
    assert fishlab.diagnose(table, natural_mortality=0.25).spr == pytest.approx(
        true_spr(), rel=1e-3
    )
    keyed().to_frame().to_csv(tmp_path / "ages.csv")
    saved = fishlab.estimate_survival("age", "number", data=tmp_path / "ages.csv")
    assert saved.ages == (2, 7)


def test_a_plus_group_that_lost_its_mark_is_noticed():
    numbers = keyed().numbers.to_numpy()
    with pytest.warns(FitWarning, match=r"write it as 8\+"):
        fishlab.estimate_survival(AGE, numbers)
    table = pd.DataFrame({"age": AGE, "weight": WEIGHT, "maturity": MATURITY, "catch": numbers})
    with pytest.warns(FitWarning) as caught:
        assert not fishlab.diagnose(table, natural_mortality=0.25).confident
    assert "write it as 8+" in str(caught[0].message)
    with pytest.warns(FitWarning, match="If it holds all older fish, give plus_group=True"):
        fishlab.vpa(np.tile(numbers, (6, 1)), 0.25, 0.25)


def test_per_recruit_keeps_a_plus_group_or_says_that_it_stops():
    life = {"age": [*AGE[:-1], "8+"], "weight": WEIGHT, "gear": 1.0, "maturity": MATURITY}
    shuffled = pd.DataFrame(life).sample(frac=1, random_state=0)
    by_name = fishlab.per_recruit("weight", "gear", "maturity", 0.25, data=shuffled)
    catch = fishlab.catch_at_age(
        pd.DataFrame([keyed().numbers.to_numpy()] * 6, columns=life["age"]).assign(
            year=range(2001, 2007)
        )
    )
    gear = fishlab.vpa(catch, 0.25, 0.25).fishing_mortality.loc[2003]
    from_vpa = fishlab.per_recruit(WEIGHT, gear / gear.max(), MATURITY, 0.25)
    assert [by_name.spr(0.25), from_vpa.spr(0.25)] == pytest.approx([true_spr()] * 2, rel=1e-3)
    with pytest.warns(FitWarning, match="The table stops while many fish are alive"):
        fishlab.per_recruit(WEIGHT, np.ones(8), MATURITY, 0.25)
    assert not fishlab.per_recruit(WEIGHT, np.ones(8), MATURITY, 0.25, plus_group=False).warnings


def test_a_plus_group_in_a_life_table():
    life = {
        "age": ["0", "1", "2+"],
        "survival": [0.3, 0.5, 0.6],
        "eggs": [0, 2, 5],
        "weight": [1, 2, 3],
    }
    assert fishlab.leslie_matrix("survival", "eggs", data=life).matrix.iloc[-1, -1] == 0.6
    with pytest.warns(FitWarning, match="last age is a plus group"):
        fishlab.best_harvest("weight", "survival", "eggs", egg_share=0.5, data=life)


@pytest.fixture
def shrimp():
    month = np.arange(1, 41)
    caught, weight = 1.0 * (month >= 4), 40 * (-np.expm1(-month / 6)) ** 3
    alive = np.r_[1, np.cumprod(np.exp(-0.2 - 0.25 * caught))[:-1]]
    catch = alive * caught * 0.25 / 0.45 * -np.expm1(-0.45)
    table = {
        "Age (months)": month,
        "weight (g)": weight,
        "maturity": 1.0 * (month >= 7),
        "catch": catch,
    }
    return table, (alive * caught) @ weight * (500e6 / 12) / (catch @ weight)


def test_a_diagnosis_in_months(shrimp):
    table, biomass = shrimp
    for given in ({"natural_mortality": 0.2}, {"max_age": 27}):
        found = fishlab.diagnose(table, 500e6, **given)
        assert [found.catchable_biomass, found.fishing_mortality] == pytest.approx([biomass, 0.25])
    estimate = fishlab.estimate_natural_mortality(max_age=27 / 12)
    assert fishlab.diagnose(table, natural_mortality=estimate).natural_mortality == pytest.approx(
        0.2
    )
    assert found.options.loc["present", "yield"] == pytest.approx(500e6)
    assert "survive each month" in repr(found)
    assert "Each row is a month" in repr(fishlab.project_stock(found.per_recruit, 0.25, 1))


@pytest.mark.parametrize(
    ("yearly", "message"),
    [({"natural_mortality": 2.4}, "give it per month"), ({"max_age": 2.25}, "species, in months")],
)
def test_years_for_a_table_in_months_are_questioned(shrimp, yearly, message):
    with pytest.raises(InputError, match=message):
        fishlab.diagnose(shrimp[0], 500e6, **yearly)


def test_months_reach_the_other_methods():
    numbers = keyed("Age (months)").numbers
    assert fishlab.estimate_survival(numbers.index, numbers).time_unit == "month"
    age = np.arange(3.0, 40)
    size = fishlab.growth.von_bertalanffy(fishlab.growth.sine_clock(age / 12, 0.7, 0.3), 50, 0.8, 0)
    fish = {"age_months": age, "length": size + np.resize([0.1, -0.1], 37)}
    fit = fishlab.fit_growth("age", "length", data=fish, seasonal=True)
    assert fit.params[["k", "amplitude"]].tolist() == pytest.approx([0.8 / 12, 0.7], rel=0.03)
    assert "k is per month" in repr(fit)
    catch = pd.DataFrame({"year": [1, 1, 2, 2], "Age (months)": [1, 2, 1, 2], "catch": 9})
    with pytest.raises(InputError, match="in months, but its rows are years"):
        fishlab.vpa(fishlab.catch_at_age(catch), 0.2, 0.5)


def test_a_key_and_its_lengths_share_a_unit():
    key = fishlab.age_length_key({"length_cm": [21, 33, 45], "age": [1, 2, 3]}, width=10)
    with pytest.raises(InputError, match="aged is in cm, but lengths is in mm"):
        fishlab.forward_key(key, fishlab.length_frequency(pd.DataFrame({"length_mm": [25, 35]})))


def test_the_two_meanings_of_egg_target():
    life = [1, 2, 3, 3.5], 0.8, [0, 0, 2e4, 3e4]
    with pytest.warns(FitWarning, match="egg_target is a number of eggs here"):
        old = fishlab.best_harvest(*life, egg_target=0.5)
    assert old.eggs == fishlab.best_harvest(*life, total_eggs=0.5).eggs
    bream = fishlab.load("red_sea_bream")
    both = [
        fishlab.diagnose(bream, **{name: 0.4}).optimum_f for name in ("egg_target", "spr_target")
    ]
    assert both == pytest.approx([0.212917] * 2, abs=1e-6)
