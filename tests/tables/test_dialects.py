"""Write tables as people might, in random dialects, and read them back."""

import csv
import datetime
import io
import random
import warnings

import pandas as pd
import pytest

from fishlab import InputError, InputWarning, read_table

SITES = {
    "utf-8": ["Baía; sul", 'the "Deep"', "อ่าวไทย", "North, inner"],
    "utf-8-sig": ["紀伊水道", "Reef"],
    "utf-16": ["Köln", "瀬戸内海"],
    "cp1252": ["Baía", "São João", "Côte d'Azur"],
    "cp932": ["紀伊水道", "瀬戸内海"],
    "cp874": ["อ่าวไทย", "ทะเลอันดามัน"],
}


def invent(chance, encoding):
    rows, day = chance.randint(3, 25), datetime.datetime(2019, 1, 1)
    makers = {
        "age": lambda: chance.randint(0, 15),
        "length": lambda: round(chance.uniform(5, 90), chance.randint(1, 3)),
        "weight": lambda: round(10 ** chance.uniform(0, 5), chance.choice([0, 1, 3])),
        "catch": lambda: int(10 ** chance.uniform(0, 7)),
        "date": lambda: day + datetime.timedelta(chance.randint(0, 700)),
        "site": lambda: chance.choice(SITES[encoding]),
    }
    names = chance.sample(list(makers), chance.randint(2, 6))
    table = {name: [makers[name]() for _ in range(rows)] for name in names}
    if len(names) > 2:
        table[chance.choice(names)][chance.randrange(rows)] = None
    return table


def dressed(chance, table, as_text):
    """The rows of the file, and the arguments that its writer could give if asked."""
    decimal, day_first = chance.choice(".,"), chance.random() < 0.5
    thousands = chance.choice(["", "", " ", {".": ",", ",": "."}[decimal]])
    date_format = chance.choice(["%Y-%m-%d", "%d %b %Y", "%d/%m/%Y" if day_first else "%m/%d/%Y"])
    blank, pad = chance.choice(["", "-", "NA"]), chance.choice(["", "", " "])

    def written(value):
        if value is None or not as_text:
            return blank if value is None else value
        if isinstance(value, int | float):
            value = f"{value:,}".translate({ord(","): thousands, ord("."): decimal})
        return f"{pad}{value:{date_format if isinstance(value, datetime.date) else ''}}{pad}"

    style, unit = (
        chance.choice([str.lower, str.upper, str.title]),
        chance.choice(["", " (x)", " [x]"]),
    )
    rows = [list(map(written, row)) for row in zip(*table.values(), strict=True)]
    if chance.random() < 0.3:
        rows.insert(chance.randint(0, len(rows)), [])
    if chance.random() < 0.3:
        rows.append(["Total", *(written(99) for _ in list(table)[1:])])
    above = chance.choice(
        [[], [["Survey of 2019, leg 2"]], [["Hake"], []], [["Vessel", "Ohmi"], ["Haul", "12"], []]]
    )
    below = chance.choice([[], [[], ["Measured on board, 2019"]], [["Source: Table 3"]]])
    rows = [*above, [style(name) + unit for name in table], *rows, *below]
    if chance.random() < 0.5:  # as a spreadsheet saves it: every row full, perhaps with a margin
        margin = [""] * chance.randint(0, 1)
        rows = [[*margin, *row, *[""] * (len(table) - len(row)), *margin] for row in rows]
    return rows, {"decimal": decimal, "day_first": day_first}


def read_answering_questions(path, answers):
    """As a user would: give an argument only when a message asks for it by name."""
    given = {}
    while True:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", InputWarning)
                warnings.filterwarnings("error", "(?s).*Say which with")
                return read_table(path, **given)
        except (InputError, InputWarning) as error:
            asked = [name for name in answers if f"Say which with {name}=" in str(error)]
            if not asked or asked[0] in given:
                raise
            given[asked[0]] = answers[asked[0]]


@pytest.mark.parametrize("batch", range(10))
def test_random_dialects_read_back(saved, batch):
    for seed in range(40 * batch, 40 * batch + 40):
        chance = random.Random(seed)
        encoding, workbook = chance.choice(list(SITES)), chance.random() < 0.2
        table = invent(chance, encoding)
        content, answers = dressed(chance, table, as_text=not workbook or chance.random() < 0.3)
        if not workbook:
            text = io.StringIO()
            csv.writer(
                text,
                delimiter=chance.choice(",;\t"),
                lineterminator=chance.choice(["\n", "\r\n", "\r"]),
                quoting=chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
            ).writerows(content)
            content = text.getvalue()
        read = read_answering_questions(saved(content, encoding), answers)
        found = {name: [None if pd.isna(x) else x for x in read[name]] for name in read}
        assert found == table, f"seed {seed}"


@pytest.mark.filterwarnings("ignore::fishlab.InputWarning")
def test_scrambled_files_give_a_table_or_an_input_error(saved):
    pieces = [
        *',;\t "\n\n\n-.+',
        "age",
        "Total",
        "1",
        "2,5",
        "7-8",
        "3/4/20",
        "(cm)",
        "é",
        "\0",
        "#",
    ]
    chance, tables = random.Random(0), 0
    for _ in range(1500):
        text = chance.choice(["", "age,length\n", "a b\n"]) + "".join(chance.choices(pieces, k=14))
        try:
            tables += len(read_table(saved(text, chance.choice(["utf-8", "cp1252"])))) > 0
        except InputError as error:
            assert str(error).startswith("fish.csv: ")
    assert tables > 100
