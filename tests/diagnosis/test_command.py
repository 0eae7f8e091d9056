import json
from html.parser import HTMLParser

import pytest

import fishlab
from fishlab.cli import main

STOCK = """Red sea bream

Age;Weight (kg);Maturity (%);Fecundity;Catch at age
9;3,434;100;7 820 000;-
1;0,05;0;;6,332
2;0,27;0;;3,855
3;0,653;20;1 840 000;0,878
4;1,133;100;2 910 000;0,361
5;1,649;100;4 050 000;-
6;2,154;100;5 150 000;-
7;2,621;100;6 170 000;-
8;3,036;100;7 060 000;-
"""


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words):
        try:
            status = main(["diagnose", *map(str, words)])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_the_example_in_plain_words(command):
    status, out, err = command("--example")
    assert (status, err) == (0, "")
    words = " ".join(out.split())
    for phrase in [
        "overfishing",
        "fall by 89% in the first year",
        "age 4.6",
        "3.8% of the eggs",
        "to 17% of",
        "280 t",
        "with --life-span",
    ]:
        assert phrase in words


@pytest.mark.parametrize("landed", ["126t", "126 tonnes", "126000", "1.26e8g"])
def test_a_users_file_gives_the_books_numbers_as_json(command, saved, landed):
    status, out, err = command(saved(STOCK), "--yield", landed, "--json")
    found = json.loads(out)
    assert (status, err, found["size_limit"], found["intervals"]) == (0, "", None, None)
    ours = [found["survival"], found["availability"]["1"], found["recruits"], found["optimum_f"]]
    assert ours == pytest.approx([0.27374278, 0.67628302, 871209.37, 0.15817023])


def test_every_flag_reaches_the_diagnosis(command):
    given = {
        "natural_mortality": 0.4,
        "full_recruitment_age": 1,
        "fish_aged": 80,
        "egg_target": 0.3,
        "max_f": 0.5,
    }
    flags = [
        word for name, value in given.items() for word in (f"--{name.replace('_', '-')}", value)
    ]
    found = json.loads(command("--example", "--json", *flags)[1])
    assert {name: found[name] for name in given} == given
    assert found["intervals"]["survival"]["lower"] < found["survival"]


@pytest.mark.parametrize("name", ["stock.csv", "mine.xlsx"])
def test_the_template_can_be_diagnosed_and_is_not_written_twice(command, name):
    arguments = ["--template", name][: 1 if name == "stock.csv" else 2]
    assert command(*arguments)[0] == 0
    status, out, err = command(name, "--yield", "100t")
    assert (status, err, "Warnings" in out) == (0, "", False)
    assert command(*arguments)[0] == 1


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.sources, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_report_is_self_contained_and_keeps_users_text_as_text(command, saved, tmp_path):
    name = '</title><script>alert(1)</script> {{ 7*7 }} ปลา & "co"'
    path = saved(STOCK.replace("Weight (kg)", "Weight (<iframe>)"))
    assert (
        command(path, "--yield", "126000", "--fish-aged", 99, "--name", name, "--report", "r.html")[
            0
        ]
        == 0
    )
    page = Page((tmp_path / "r.html").read_text(encoding="utf-8"))
    assert page.tags.isdisjoint({"script", "iframe", "link"})
    assert [source[:15] for source in page.sources] == ["data:image/png;"] * 5
    assert all(text in page.text for text in (name, "<iframe>", "871,000", "95% interval"))


def test_a_report_for_a_gear_that_spares_the_spawners(tmp_path):
    table = fishlab.load("red_sea_bream").assign(catch_per_boat_day=[0, 0, 0, 0, 0, 0, 90, 50, 25])
    found = fishlab.diagnose(table, 1e8, natural_mortality=0.6, full_recruitment_age=7)
    assert found.optimum_f == float("inf")
    text = Page(found.write_report(tmp_path / "r.html").read_text(encoding="utf-8")).text
    assert "no amount of fishing" in text
    assert "nan" not in text.split()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "STOCK_FILE"),
        (["absent.csv", "--yield", "1t"], "no such file"),
        (["fish.csv", "--yield", "1,260t"], "no commas"),
        (["fish.csv", "--yield", "5 stone"], "perhaps a unit"),
        (
            ["fish.csv", "--yield", "126t", "--natural-mortality", "2"],
            "--natural-mortality is too high",
        ),
        (["fish.csv", "--yield", "126t", "--natural-mortality", "nan"], "is missing"),
        (["fish.csv", "--yield", "126t", "--fish-aged", "many"], "--fish-aged"),
        (["fish.csv", "--yield", "126t", "--report", "fish.csv"], "exists already"),
        (["fish.csv", "--yield", "126t", "--report", "no/folder.html"], "cannot be written"),
        (["fish.csv", "--example"], "not allowed with"),
        (["--template", "fish.csv"], "exists already"),
    ],
)
def test_bad_input_gives_one_line_and_loses_nothing(command, saved, words, message):
    path = saved(STOCK)
    status, out, err = command(*words)
    assert (status != 0, out, len(err.splitlines())) == (True, "", 1)
    assert message in err
    assert path.read_text() == STOCK


def test_a_question_about_the_file_names_the_flag(command, saved):
    path = saved("age;weight;maturity;catch\n1;1,200;0;90\n2;2,400;1;40\n3;3,100;1;9\n")
    assert "--decimal ','" in command(path, "--yield", "1e6")[2]
    assert "no known unit" in command(path, "--yield", "5t", "--decimal", ",")[2]
