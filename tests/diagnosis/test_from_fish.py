"""From single fish to a verdict. `benchmarks/fisheries.py` simulates them, with no code of ours."""

import json

import numpy as np
import pandas as pd
import pytest
from fisheries import SPECIES, Fishery

import fishlab
from fishlab import FitWarning, InputError, InputWarning, diagnose, stock_table
from fishlab.cli import main

TUNA = Fishery(SPECIES["Tuna"], 0.3)


@pytest.fixture(scope="module")
def tuna():
    return TUNA.sheet(np.random.default_rng(0), 0)


def test_fish_aged_by_length_class_are_weighted_back(tuna):
    table = stock_table(tuna)
    truth = np.bincount(TUNA.age.astype(int), TUNA.catch.sum(axis=0))[:7] / TUNA.catch.sum()
    unweighted = tuna["age (years)"].value_counts(normalize=True).sort_index()[:7]
    assert table["catch"].sum() == pytest.approx(3000)
    assert (table["catch"][:7] / 3000).tolist() == pytest.approx(truth, abs=0.025)
    assert np.abs(unweighted - truth).max() > 0.1
    assert table["age"].iloc[-1].endswith("+")
    assert table["length"].iloc[-1] == pytest.approx(170, rel=0.1)


def test_the_weighting_by_hand():
    fish = pd.DataFrame(
        {
            "length": [11, 12, 21, 22],
            "age": [1, 2, 2, None],
            "count": [3, 1, 2, 14],
            "mature": [0, 1, 0, None],
        }
    )
    fish = pd.concat(
        [
            fish,
            pd.DataFrame(
                {"length": [13, 31], "count": [4, 1], "age": [None, 3], "mature": [None, 1]}
            ),
        ]
    )
    with pytest.warns(InputWarning):  # three ages say little of growth
        table = stock_table(fish, width=10)
    assert table["catch"][:3].tolist() == [6, 2 + 16, 1]
    assert table["length"][1] == pytest.approx((2 * 12 + 16 * 21) / 18)


def test_the_sheet_its_table_and_the_command_agree(tuna, tmp_path, capsys):
    found = diagnose(tuna, 5e9, natural_mortality=0.4)
    assert found.spr == pytest.approx(0.3, abs=0.04)
    assert diagnose(stock_table(tuna), natural_mortality=0.4).spr_interval == found.spr_interval
    tuna.to_excel(tmp_path / "fish.xlsx", index=False)
    flags = ["--yield", "5000t", "--natural-mortality", "0.4", "--json"]
    assert main(["diagnose", str(tmp_path / "fish.xlsx"), *flags]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert [printed["spr"], printed["recruits"]] == pytest.approx([found.spr, found.recruits])


def test_stages_species_and_codes_are_settled_by_flags(tuna, tmp_path, capsys):
    untidy = tuna.assign(species="tuna", mature=tuna["mature"].map({0: "I", 1: "IV"}))
    untidy = pd.concat([untidy.fillna({"age (years)": 99}), untidy[:50].assign(species="wahoo")])
    untidy.to_csv(path := tmp_path / "fish.csv", index=False)
    words = ["diagnose", str(path), "--max-age", "14", "--json"]
    for asked, answer in [('--missing "age=99"', "age=99"), ("--immature STAGE", "I,II")]:
        assert main(words) == 1
        assert asked in capsys.readouterr().err
        words += [asked.split()[0], answer]
    assert main(words) == 0
    assert '--where \\"species=tuna' in capsys.readouterr().out
    assert main([*words, "--where", "species=tuna"]) == 0
    assert json.loads(capsys.readouterr().out)["spr"] == pytest.approx(
        diagnose(tuna, max_age=14).spr
    )


def test_the_template_goes_to_a_report(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["diagnose", "--fish-template", "my fish.xlsx"]) == 0
    assert 'diagnose "my fish.xlsx"' in capsys.readouterr().out
    assert main(["diagnose", "my fish.xlsx", "--report", "fish.html"]) == 0
    out, err = capsys.readouterr()
    assert (err, "Warnings" in out, "from growth alone" in " ".join(out.split())) == (
        "",
        False,
        True,
    )
    page = (tmp_path / "fish.html").read_text(encoding="utf-8")
    first_screen = page.partition("<img")[0]
    assert all(
        part in first_screen
        for part in ("What was guessed", "in the first year", "die after release")
    )


@pytest.mark.parametrize(
    ("dropped", "message"),
    [("age (years)", "No fish has an age"), ("mature", r"maturity=\(L50, L95\)")],
)
def test_what_a_sheet_must_have(tuna, dropped, message):
    with pytest.raises(InputError, match=message):
        diagnose(tuna.drop(columns=dropped), max_age=14)


def test_a_sheet_without_weights_or_stages(tuna):
    bare = diagnose(tuna.drop(columns=["weight (g)", "mature"]), max_age=14, maturity=(100, 120))
    assert bare.spr == pytest.approx(diagnose(tuna, max_age=14).spr, rel=0.1)


def test_the_doubt_about_m_goes_into_the_interval(tuna):
    given, estimated = diagnose(tuna, natural_mortality=0.27), diagnose(tuna, max_age=20)
    assert estimated.spr == pytest.approx(given.spr)
    lowest, highest = given.sensitivity(0.27 * np.exp([-0.608, 0.608]))["egg_ratio"]
    assert estimated.spr_interval == pytest.approx((lowest, highest), rel=0.25)
    assert np.ptp(estimated.spr_interval) > 2 * np.ptp(given.spr_interval)


def test_our_own_rule_is_shown_beside_a_published_one():
    bream = fishlab.load("red_sea_bream")
    published = diagnose(bream, max_age=20).spr
    assert f"M = 0.27, and then SPR is {published:.1%}" in " ".join(diagnose(bream).guesses)


def test_a_plus_group_that_the_model_cannot_explain():
    age = np.arange(1, 81.0)
    gear = (age >= 4) * np.where(age > 5.5, 0.3 + 0.7 * np.exp(-(((age - 5.5) / 7) ** 2)), 1)
    catch = gear * np.r_[1, np.cumprod(np.exp(-0.1 - 0.054 * gear))[:-1]]
    table = {
        "age": [*range(1, 20), "20+"],
        "weight": (-np.expm1(-0.18 * age[:20])) ** 3,
        "maturity": age[:20] >= 5,
    }
    with pytest.warns(FitWarning, match=r"plus group 20\+ holds"):
        found = diagnose(
            table | {"catch": [*catch[:19], catch[19:].sum()]},
            natural_mortality=0.1,
            fish_aged=2000,
        )
    assert not found.confident


def test_a_stock_that_is_hardly_fished_still_gets_a_report():
    sheet = Fishery(SPECIES["Tuna"], 0.9).sheet(np.random.default_rng(0), 0)
    with pytest.warns(FitWarning, match="no more deaths than M"):
        found = diagnose(sheet, max_age=10)
    assert (found.confident, found.spr_interval[1]) == (False, 1)


@pytest.mark.filterwarnings("ignore::fishlab.FitWarning")
@pytest.mark.parametrize("year_class_sd", [0, 0.5])
def test_the_interval_and_the_verdict_on_a_few_stocks(year_class_sd):
    random, covered, sure = np.random.default_rng(7), [], []
    for species in SPECIES.values():
        for truth in (0.12, 0.7) * 3:
            sheet = Fishery(species, truth).sheet(random, year_class_sd)
            found = diagnose(sheet, natural_mortality=species.natural)
            covered.append(found.spr_interval[0] <= truth <= found.spr_interval[1])
            sure += [found.overfished == (truth < 0.5)] * found.confident
    assert np.mean(covered) >= 0.9
    assert all(sure)
    assert year_class_sd or len(sure) >= 0.8 * len(covered)
