"""Files saved with release 0.1.0 mean the same today. The notebooks lack only their pictures."""

import json
from pathlib import Path

import pytest

import fishlab
from fishlab.cli import main

SAVED = Path(__file__).with_name("0.1.0")
TABLES = SAVED / "tables"
WORDS = ("assumptions", "warnings")  # sentences may be improved


def cells(value, path=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from cells(item, (*path, key))
    else:
        yield path, value


def test_handed_in_notebooks_give_the_same_progress_table(tmp_path):
    assert main(["progress", str(SAVED / "hand_ins"), "--out", str(tmp_path / "now.csv")]) == 0
    now, then = (
        path.read_text(encoding="utf-8") for path in (tmp_path / "now.csv", SAVED / "progress.csv")
    )
    assert now == then


@pytest.mark.parametrize(
    ("printed", "table", "options"),
    [
        ("diagnosis_guessed_m.json", "stock.csv", ""),
        ("diagnosis_given_m.json", "stock.xlsx", "--natural-mortality 0.3 --fish-aged 1000"),
    ],
)
def test_a_stock_table_gives_the_same_diagnosis(printed, table, options, capsys):
    words = ["diagnose", str(TABLES / table), "--yield", "100t", "--json", *options.split()]
    assert main(words) == 0
    now = dict(cells(json.loads(capsys.readouterr().out)))
    then = dict(cells(json.loads((SAVED / printed).read_text(encoding="utf-8"))))
    for path, value in then.items():
        if path[0] == "intervals" and value is not None:  # they were too narrow
            assert now[path] <= value if path[-1] == "lower" else now[path] >= value, path
        elif path[0] not in WORDS:
            assert now[path] == (pytest.approx(value) if type(value) is float else value), path


@pytest.mark.parametrize(
    ("name", "read", "expected"),
    [
        ("aged_fish", lambda file: fishlab.read_table(file)["length"].sum(), 247.5),
        ("age_length_key", lambda file: fishlab.age_length_key(file).loc[25, 4], 4),
        ("catch_at_age", lambda file: fishlab.catch_at_age(file).loc[2022, 4], 170),
        ("catch_at_age_long", lambda file: fishlab.catch_at_age(file).attrs["plus_age"], 3),
        ("length_frequency", lambda file: fishlab.length_frequency(file).edges[-1], 18),
        ("lengths", lambda file: fishlab.length_frequency(file, width=5).counts[0], 3),
        ("stock_recruitment", lambda file: fishlab.read_table(file)["recruits"].sum(), 4660),
    ],
)
def test_a_template_is_still_read(name, read, expected):
    assert read(TABLES / f"{name}.csv") == expected
