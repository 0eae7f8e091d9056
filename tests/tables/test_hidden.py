"""What a table hides is said, by every function that reads it."""

import numpy as np
import pandas as pd
import pytest

import fishlab
from fishlab import FitWarning, InputError, InputWarning

SAID = (FitWarning, InputWarning)


def sample(seed=0, fish=300):
    random = np.random.default_rng(seed)
    age = random.geometric(0.4, fish)
    length = (55 * -np.expm1(-0.35 * (age + 0.3)) * random.normal(1, 0.06, fish)).round(1)
    weight = (0.012 * length**3 * random.lognormal(0, 0.08, fish)).round()
    mature = 1 * (length + random.logistic(0, 2, fish) > 31)
    return pd.DataFrame({"age": age, "length_cm": length, "weight_g": weight, "mature": mature})


OF_LENGTHS = {
    "length_frequency": fishlab.length_frequency,
    "age_length_key": fishlab.age_length_key,
    "stock_table": fishlab.stock_table,
    "diagnose": lambda fish: fishlab.diagnose(fish, max_age=18),
    "fit_growth": lambda fish: fishlab.fit_growth("age", "length", data=fish),
    "fit_length_weight": lambda fish: fishlab.fit_length_weight("length", "weight", data=fish),
    "fit_ogive": lambda fish: fishlab.fit_ogive("length", "mature", data=fish),
    "fit_mixture": lambda fish: fishlab.fit_mixture("length", components=1, data=fish),
}
OF_AGES = {
    name: OF_LENGTHS[name] for name in ("age_length_key", "stock_table", "diagnose", "fit_growth")
}
OF_AGES["estimate_survival"] = lambda fish: fishlab.estimate_survival("age", data=fish)


def warnings_of(reader, fish):
    with pytest.warns(SAID) as caught:
        reader(fish)
    return " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("name", OF_LENGTHS | OF_AGES)
def test_several_species(name):
    fish = sample().assign(Species=["perch", "pike", "Perch"] * 100)
    assert "several species" in warnings_of((OF_LENGTHS | OF_AGES)[name], fish)


@pytest.mark.parametrize("name", OF_LENGTHS)
@pytest.mark.parametrize("share", [0.03, 0.5])
def test_millimetres_among_centimetres(name, share):
    fish = sample()
    fish.loc[: int(300 * share), "length_cm"] *= 10
    assert "mm and" in warnings_of(OF_LENGTHS[name], fish)


@pytest.mark.parametrize("name", OF_LENGTHS)
def test_a_column_of_units(name):
    with pytest.raises(InputError, match="'LngtCode' says that some lengths are in mm"):
        OF_LENGTHS[name](sample().assign(LngtCode=[1, 0, np.nan] * 100))


@pytest.mark.parametrize("name", OF_LENGTHS)
def test_a_code_among_the_lengths(name):
    fish = sample()
    fish.loc[:3, "length_cm"] = 999
    assert "missing={'length_cm': 999}" in warnings_of(OF_LENGTHS[name], fish)


@pytest.mark.parametrize("name", OF_AGES)
def test_a_code_among_the_ages(name):
    fish = sample()
    fish.loc[:3, "age"] = 99
    with pytest.raises(InputError, match=r"99 in 4 rows.* missing=\{'age': 99\}"):
        OF_AGES[name](fish)


def test_the_remedy_for_a_code_empties_only_its_column(saved):
    path = saved("age,length\n1,99\n99,120\n2,150\n")
    fish = fishlab.read_table(path, missing={"Age": 99})
    assert fish.fillna(-1).to_dict("list") == {"age": [1, -1, 2], "length": [99, 120, 150]}
    key = fishlab.age_length_key(pd.read_csv(path), width=50, missing={"age": 99})
    assert (key.to_numpy().sum(), "Left out 1 of 3 rows" in repr(key)) == (2, True)


@pytest.mark.parametrize("name", ["Individuals", "piezas"])
def test_counts_under_an_unknown_name(name):
    counts = [2, 9, 31, 84, 120, 66, 23, 7, 2, 1, 1]
    table = pd.DataFrame(
        {"Length (cm)": [12, 15, 16, 17, 18, 19, 20, 22, 25, 28, 31], name: counts}
    )
    assert f"{name!r} was not used" in warnings_of(fishlab.length_frequency, table)
    assert f"{name!r} was not used" in warnings_of(fishlab.age_length_key, table.assign(age=2))
    assert fishlab.length_frequency(table, count=name, marks="lower").counts.sum() == 346
    assert fishlab.length_frequency(table, count=False).counts.sum() == 11


@pytest.mark.parametrize("seed", range(20))
def test_an_ordinary_sample_draws_no_such_warning(seed):
    fish = sample(seed, 40 * (1 + seed)).assign(
        haul=lambda t: t.index // 30, depth=lambda t: t.index % 7 + 20
    )
    assert fishlab.age_length_key(fish).to_numpy().sum() == len(fish)
    assert fishlab.length_frequency(fish).counts.sum() == len(fish)
    assert not fishlab.fit_length_weight("length", "weight", data=fish).warnings


def test_where_chooses_rows_by_label_list_and_range(saved):
    path = saved(
        "Species,Date,Length\nPerch,2020-01-05,11\nperch,2020-03-01,12\npike,2020-03-02,40\n"
    )

    def lengths(**where):
        return fishlab.read_table(path, where=where)["length"].tolist()

    assert (
        lengths(species="PERCH") == lengths(length=(5, 12)) == lengths(length=[11, 12]) == [11, 12]
    )
    assert lengths(date=("2020-02-01", "2020-12-31"), species="perch") == [12]
    with pytest.raises(
        InputError, match=r"No row has 'cod' in 'species'. It holds: Perch, perch, pike"
    ):
        lengths(species="cod")
