"""Two files as they came from the field, taken as far as their data allow, with no pandas."""

import csv

import numpy as np
import pytest

import fishlab
from fishlab import FitWarning, InputError, InputWarning


def rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def test_ruffe_give_weight_and_maturity_but_no_diagnosis(peers_folder):
    file = peers_folder / "lengths" / "ruffe_lengths_maturity.csv"
    females = [row for row in rows(file) if row["sex"] == "female"]
    weighed = [row for row in females if row["weight_g"] not in ("", "NA")]
    logs = np.log([[float(row["length_mm"]), float(row["weight_g"])] for row in weighed])
    by_sex = fishlab.fit_length_weight("length", "weight", data=file, by="sex")
    assert by_sex["female"].params["b"] == pytest.approx(np.polyfit(*logs.T, 1)[0])
    assert by_sex["female"].left_out == len(females) - len(weighed) > 0

    with pytest.raises(InputError, match="immature="):
        fishlab.fit_ogive("length", "stage", data=file)
    with pytest.warns(FitWarning, match="In group 'unknown'"):
        ogives = fishlab.fit_ogive(
            "length", "stage", data=file, by="sex", immature=["immature", "yoy"]
        )
    # At the optimum of a logistic regression, the expected and the observed counts agree.
    staged = [row for row in females if row["stage"] not in ("unknown", "", "NA")]
    expected = ogives["female"].predict([float(row["length_mm"]) for row in staged]).sum()
    assert expected == pytest.approx(sum(row["stage"] not in ("immature", "yoy") for row in staged))

    with pytest.raises(InputError, match="No fish has an age"):
        fishlab.diagnose(file, max_age=11)


def test_rabbitfish_give_sizes_by_trap_but_no_age_groups(peers_folder):
    file = peers_folder / "lengths" / "rabbitfish_kenya_lengths.csv"
    with pytest.warns(InputWarning, match="zero for 1 fish|232. Is that a typing mistake"):
        fishlab.length_frequency(file, width=1)
    fish = fishlab.read_table(file, where={"length": (5, 50)})
    assert fish.attrs["notes"] == ["Kept 11,495 of 11,505 rows, by their length."]

    gated = [float(row["length_cm"]) for row in rows(file) if row["trap"] == "gated"]
    means = fishlab.abundance.estimate_mean("length", data=fish, by="trap")
    assert means["gated"].estimate == pytest.approx(np.mean([x for x in gated if 5 <= x <= 50]))
    with pytest.warns(FitWarning, match="further from the mixture"):
        fishlab.fit_mixture("length", components=2, spread="cv", data=fish, by="trap")
