"""Files as fieldwork leaves them. All numbers are made up."""

import zipfile

import numpy as np
import openpyxl
import pytest

import fishlab
from fishlab import InputError, InputWarning, length_frequency, read_table
from fishlab.tables.reading import body, files

BY_DATE = "ML,15/01/2021,15/02/2021\n10.5,3,0\n11.5,9,4\n12.5,28,37\n"


@pytest.mark.parametrize("words", [("TRUE", "FALSE"), ("true", "False"), ("VRAI", "FAUX")])
def test_true_and_false_are_truths(saved, words):
    sites = read_table(saved("n,rejected,gap\n30,{1},{0}\n8,{0},\n41,{1},{1}\n".format(*words)))
    assert sites[~sites["rejected"]]["n"].tolist() == [30, 41]
    assert sites["gap"].dropna().tolist() == [True, False]


def test_capture_histories_keep_their_zeros(saved):
    table = read_table(saved("ch,freq,vial\n001,14,007\n110,8,123\n"))
    assert table["ch"].tolist() == ["001", "110"]
    assert "text=['vial']" in repr(table)


def test_more_values_than_names(saved):
    with pytest.warns(InputWarning, match="more values than the header has names"):
        read_table(saved("ML\ts1   s2\ts3\n1.5\t4\t0\t0\n2.5\t9\t6\t1\n3.5\t2\t8\t7\n"))


def test_a_column_that_is_not_used_blocks_nothing(saved):
    rows = "".join(f"-9,{20 + 3 * n - n**2 / 9},{n},3/4/2020\n" for n in range(1, 9))
    with pytest.warns(InputWarning, match="Until then, that column is text"):
        fish = read_table(saved(f"gearexp,length,age,date\n{rows}S,38,9,5/4/2020\n"))
    assert fishlab.fit_growth("age", "length", data=fish).converged
    for use in (
        lambda: fishlab.fit_growth(fish["age"], fish["gearexp"]),
        lambda: fishlab.fit_growth("age", "gearexp", data=fish),
    ):
        with pytest.raises(InputError, match="In row 10, column 'gearexp', 'S' is not a number"):
            use()


def test_samples_by_date_are_chosen_or_added_up(saved):
    january = length_frequency(saved(BY_DATE), count="15/01/2021")
    assert (january.edges[0], january.counts.sum()) == (10, 40)
    both = length_frequency(
        saved(BY_DATE), length="ML", marks="mid", count=["15/01/2021", "15/02/2021"]
    )
    assert both.counts.tolist() == [3, 13, 65]
    long = saved(
        "date,length,count\n2021-01-15,10,3\n2021-01-15,12,9\n2021-02-15,10,1\n2021-02-15,12,4\n"
    )
    with pytest.raises(InputError, match="pool=True"):
        length_frequency(long, marks="lower")
    assert length_frequency(long, marks="lower", pool=True).counts.tolist() == [4, 13]
    assert length_frequency(long, marks="lower", where={"date": "2021-02-15"}).counts.tolist() == [
        1,
        4,
    ]


def test_unmeasured_and_unaged_fish_are_counted_out(saved):
    path = saved("length,AgeRings\n11,1\n12,\n13,1\n,2\n16,2\n")
    assert fishlab.age_length_key(path, width=5).to_numpy().sum() == 3
    assert "Left out 1 of 5 rows" in repr(length_frequency(path, width=5))
    with pytest.raises(InputError, match=r"row 2 of the file.* only a limit \('<5'\)"):
        length_frequency(saved("Length\n<5\n12.5\n12.5\n20\n"), width=5)


def test_a_corner_that_names_the_columns(saved):
    assert fishlab.catch_at_age(saved("Year,2011,2012\n0,250,180\n1,140,120\n")).loc[2012, 1] == 120


def test_lowestoft_comments_and_tuning_files(saved):
    natural = saved("M\n1 5\n2001 2002\n1 2\n1\n0.4 0.3 #2001\n0.5 0.2\n")
    assert fishlab.read_lowestoft(natural).loc[2001].tolist() == [0.4, 0.3]
    with pytest.raises(InputError, match="a tuning file"):
        fishlab.read_lowestoft(
            saved("Tuning\n101\nTrawl\n2001 2002\n1 1 0.2 0.3\n1 2\n1 50 20\n1 61 24\n")
        )


def test_a_second_table_is_named(saved):
    rows = "CA,2020,21\n" * 70
    with pytest.raises(InputError, match=r"Row 72 .* seems to begin another table"):
        read_table(saved(f"Type,Year,Length\n{rows}Type,Year,Haul,Depth\nHH,2020,1,50\n"))


def test_empty_cells_do_not_count_towards_the_limit(saved, monkeypatch):
    monkeypatch.setattr(files, "MAX_CELLS", 1000)
    assert len(read_table(saved("age,length\n" + "1,20\n" * 50 + ",,,,,,\n" * 5000))) == 50
    book = openpyxl.load_workbook(path := saved([["age", "length"], *[[1, 20]] * 50]))
    for row in range(1, 52):
        book.active.cell(row, 3000).number_format = "0.0"
    book.save(path)
    assert read_table(path).shape == (50, 2)


def test_the_work_on_notes_grows_with_their_number(saved, monkeypatch):
    looks, cell = [], body._cell
    monkeypatch.setattr(body, "_cell", lambda *place: looks.append(1) or cell(*place))
    notes = "".join(f"Note: remark number {n} about the gear\n" for n in range(1000))
    assert len(read_table(saved("age,length\n" + "1,20\n2,30\n" * 100 + notes))) == 200
    assert len(looks) < 5000


def test_two_rows_of_names(saved):
    rows = [
        ["Fish", "Length (cm)", None, "Age"],
        [None, "Total", "Fork", None],
        [1, 15, 14, 1],
        [2, 27, 26, 2],
    ]
    table = read_table(saved(rows))
    assert list(table) == ["fish", "length_total", "length_fork", "age"]
    assert table.attrs["units"]["length_fork"] == "cm"


def test_an_open_document(tmp_path):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    cells = ['office:value-type="string"><text:p>length</text:p>']
    cells += [f'office:value-type="float" office:value="{x}">' for x in (15.5, 27.5)]
    rows = "".join(
        f"<table:table-row><table:table-cell {c}</table:table-cell></table:table-row>"
        for c in cells
    )
    table = f'<table:table table:name="Fish">{rows}</table:table>'
    sheet = f"<office:spreadsheet>{table}</office:spreadsheet>"
    with zipfile.ZipFile(tmp_path / "fish.ods", "w") as document:
        document.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        document.writestr("META-INF/manifest.xml", "<manifest/>")
        document.writestr(
            "content.xml",
            "<office:document-content "
            f"{spaces}><office:body>{sheet}</office:body></office:document-content>",
        )
    assert read_table(tmp_path / "fish.ods")["length"].tolist() == [15.5, 27.5]


def test_an_old_mac_file(saved):
    table = read_table(saved("Espèce;Âge\rÉglefin;2\rMérou;3\r", "mac_roman"))
    assert table["espèce"].tolist() == ["Églefin", "Mérou"]
    assert np.array_equal(table["âge"], [2, 3])
