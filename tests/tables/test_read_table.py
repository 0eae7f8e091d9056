import datetime
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import fishlab
from fishlab import InputError, InputWarning, read_table
from fishlab.tables.reading import files, workbooks

FISH = {"age": [1, 2, 3], "length": [15.4, 28.03, 41.0]}
CLEAN = "age,length\n1,15.4\n2,28.03\n3,41\n"


def contents(table):
    return table.astype(object).where(table.notna(), None).to_dict("list")


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        "Age;Length (cm)\n1;15,4\n2;28,03\n3;41\n",
        "Age;Length [cm]\n1;15.4\n2;28.03\n3;41\n",
        'age,length\n1,"15,4"\n2,"28,03"\n3,41\n',
        ' "AGE" , "Length" \r 1 , 15.4 \r2,28.03\r3,4.1e1',
        "age\tlength\n１\t１５．４\n2\t28.03\u200b\n3\t\xa041\n",
        "age length\n1 15.4\n2 28.03\n3 41\n",
        "age length\n1 15,4\n2 28,03\n3 41\n",
        "Hake growth data\nAge   Length (cm)\n---   -----------\n  1   15.4\n  2   28.03\n  3   "
        "41\n",
        "sep=|\nage|length\n1|15.4\n2|28.03\n3|41\n",
        "Hake, females\n\n" + CLEAN + "\nMeasured on board\nby two people\n",
        "Hake 2020,\n" + CLEAN + "Source: Dark (1975),\n",
        "Species,Hake\nStation,12\nDate,2020-03-04\n" + CLEAN,
        "Species,Hake\nStation,12\n\n" + CLEAN,
        "# hake, 2020\n# age,length\nage,length\n1,15.4\n# second day\n2,28.03\n3,41\n",
        ",,,\n,age,,length,\n,1,,15.4,\n,,,\n,2,,28.03,\n,3,,41,\n,,,\n",
        "age,length\nyears,cm\n1,15.4\n2,28.03\n3,41\n",
        "age,length\n-,-\n1,15.4\n2,28.03\n3,41\n",
        "age;length\n1 y;15,4 cm\n2 y;28,03cm\n3 y;41 cm\n",
        "age,length\n,x1000\n1,15.4\n2,28.03\n3,41\n",
        "age;length\nгоды;см\n1;15,4\n2;28,03\n3;41\n",
        "Species,Area,Year\nHake,North,2020\n\n" + CLEAN,
        "Species:,Hake,Gear:,Trawl\n" + CLEAN,
        "Otolith,Board\nage,length\n1,15.4\n2,28.03\n3,41\n",
        [
            ["Hake"],
            [],
            [None, "Age", "Length (cm)"],
            [None, 1, 15.4],
            [None, "2", "28,03"],
            [None, 3, 41],
        ],
        {
            "Read me": [["About this file"], ["Year", 2020]],
            "Data": list(zip(*[[k, *v] for k, v in FISH.items()], strict=True)),
        },
    ],
)
def test_ordinary_files_give_the_clean_table(saved, content):
    table = read_table(saved(content))
    assert contents(table) == FISH
    assert table.dtypes.tolist() == [np.int64, np.float64]
    assert table.index.equals(pd.RangeIndex(3))


@pytest.mark.parametrize(
    ("encoding", "heading", "label"),
    [
        *(
            (name, "site", "Köln")
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        ("cp1252", "año", "Baía"),
        ("cp1252", "site", "Tromsø"),
        ("cp1250", "długość", "Łeba"),
        ("cp1254", "ağırlık", "Kuşadası"),
        ("cp1251", "место", "Баренцево море"),
        ("cp932", "sex", "雄"),
        ("cp932", "性別", "オス"),
        ("cp932", "site", "表層"),  # the second byte of 表 is a backslash
        ("cp874", "site", "อ่าวไทย"),
        ("cp874", "เพศ", "เมีย"),
        ("cp949", "지역", "동해"),
    ],
)
def test_encodings(saved, encoding, heading, label):
    path = saved(f"age,{heading}\n1,{label}\n2,{label}\n", encoding)
    assert contents(read_table(path)) == {"age": [1, 2], heading: [label] * 2}
    assert ("guessed" in repr(read_table(path))) == encoding.startswith("cp")


@pytest.mark.parametrize("blank", ["", " ", "-", "—", "–", "NA", "n/a", "#N/A", "NaN"])
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_blanks(saved, blank, encoding):
    table = read_table(saved(f"age,length,sex\n1,{blank},{blank}\n2,28.5,F\n", encoding))
    assert contents(table) == {"age": [1, 2], "length": [None, 28.5], "sex": [None, "F"]}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234", "2,5"], [1.234, 2.5]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1,234", "0,250"], [1.234, 0.25]),
        (["1.234", "1.234.567"], [1234, 1234567]),
        (["1 234,5", "12"], [1234.5, 12]),
        (["1\u202f234", "1'000"], [1234, 1000]),
        (["12,34,567", "5"], [1234567, 5]),
        (["−3", "20%"], [-3, 0.2]),
    ],
)
def test_numbers_that_the_column_settles(saved, cells, expected):
    assert read_table(saved("n;catch\n1;{}\n2;{}\n".format(*cells)))["catch"].tolist() == expected


def test_another_column_can_settle_the_decimal_mark(saved):
    assert read_table(saved("length;catch\n2,5;1.234\n3;980\n"))["catch"].tolist() == [1234, 980]
    assert read_table(saved("age,length\n1,1.234\n2,2.345\n"))["length"].tolist() == [1.234, 2.345]


@pytest.mark.parametrize(
    "content",
    [
        'age,catch\n1,"1,234"\n2,980\n',
        "age;catch\n1;1,234\n2;980\n",
        "station;catch\n1.5;1,234\n2.5;980\n",  # a station's name says nothing about numbers
        "catch\n1,234\n980\n",
        [["age", "catch"], [1.5, "1,234"], [2, 980]],
    ],
)
def test_a_number_that_nothing_settles_names_the_argument(saved, content):
    with pytest.raises(
        InputError, match=r"row 2, column 'catch', '1,234' could be 1234 or 1\.234.*decimal="
    ):
        read_table(saved(content))
    assert read_table(saved(content), decimal=".", columns=["catch"])["catch"].tolist() == [
        1234,
        980,
    ]
    assert read_table(saved(content), decimal=",", columns=["catch"])["catch"].tolist() == [
        1.234,
        980,
    ]


@pytest.mark.parametrize("title", ["length", "Length (cm)", "length, cm", "Hake, 2020\nlength"])
def test_one_column_with_decimal_commas_is_one_column(saved, title):
    assert contents(read_table(saved(f"{title}\n12,5\n13,1\n14\n")))[
        read_table(saved(f"{title}\n1\n2\n")).columns[0]
    ] == [12.5, 13.1, 14]


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d",
        "%Y/%m/%d",
        "%Y%m%d",
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d.%m.%Y",
        "%d-%b-%y",
        "%B %d, %Y",
        "%d %b %Y",
        "%m/%d/%y",
        "%Y-%m-%dT00:00:00",
        "%d/%m/%Y 12:00 AM",
        "{0.year}年{0.month}月{0.day}日",
        "{0.day}/{0.month}/2563",
    ],
)
def test_dates(saved, spelling):
    dates = [datetime.datetime(2020, 4, 3), datetime.datetime(2020, 4, 25)]
    cells = [
        spelling.format(date) if "{" in spelling else date.strftime(spelling) for date in dates
    ]
    assert read_table(saved("date;n\n{};1\n{};2\n".format(*cells)))["date"].tolist() == dates


def test_a_spreadsheets_day_numbers_are_dates_only_under_that_name(saved):
    table = read_table(saved("Sample date,catch\n43924,43924\n"))
    assert contents(table) == {"sample_date": [datetime.datetime(2020, 4, 3)], "catch": [43924]}
    assert "read as dates" in repr(table)


def test_mixed_units_are_never_taken_for_one(saved):
    with pytest.raises(InputError, match=r"row 2 .* is not a number"):
        fishlab.length_frequency(saved("length\n15 cm\n160 mm\n"))


def test_a_date_that_nothing_settles_names_the_argument(saved):
    path = saved("date,n\n03/04/2020,1\n05/05/2020,2\n")
    with pytest.raises(InputError, match=r"'03/04/2020' could be 03 April or 04 March.*day_first="):
        read_table(path)
    assert read_table(path, day_first=True)["date"].dt.month.tolist() == [4, 5]
    assert read_table(path, day_first=False)["date"].dt.month.tolist() == [3, 5]
    assert contents(read_table(path, columns=["n"])) == {"n": [1, 2]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "Hake\n\nage,length\n1,15.4\n2,ca 28\n3,41\n",
            "In row 5, column 'length', 'ca 28' is not a number",
        ),
        ("age,length\n1,15.4\n2,28\nx,41\n", "row 4, column 'age'"),
        ("age,length\n1,abc\n2,28\n3,41\n", "row 2, column 'length'"),
        ("length\n12\n13\nl4\n15\n16\n17\n18\n", "row 4, column 'length'"),
        ("length\n12\n13\nl4\n", "row 4, column 'length'"),
        ("Age,Weight\nJuveniles,\n1,0.1\n2,0.4\n3,0.9\n", "row 2, column 'age'"),
        ("sex,age\nF,unreadable\nM,2\nF,3\n", "row 2, column 'age'"),
        ("year,catch\n2018,120\n2019,<1\n2020,1300\n", "row 3, column 'catch'"),
        (
            "Age   Mean     Mean\n      length   weight\n1     15       20\n2     20       50\n",
            "has 3 cells",
        ),
        ("length\nca 12\n13\n14\n15\n", "row 2, column 'length'"),
        ("sex,length\nF,12\nM,lost\nF,13\nM,14\n", "row 3, column 'length'"),
        ("age,length\n1,15.4\n2,28²\n3,41\n", "row 3, column 'length'"),
        ("age,length\n1,15.4\n2,inf\n", "row 3, column 'length'"),
        ([["age", "length"], [1, 15], [2, "#DIV/0!"]], "row 3, column 'length', '#DIV/0!'"),
        ([["age", "length"], [1, 1], [2, True]], "row 3, column 'length', 'TRUE'"),
        ([["age", "length"], [1, 15], [2, datetime.date(2020, 5, 12)]], "row 3, column 'length'"),
        ("age;length\n1;15,4\n2;28,5\n3;41.5\n", "row 4.*is not a number with a decimal comma"),
        (
            "date,n\n25/03/2020,1\n26/03/2020,1\n03/25/2020,2\n",
            "row 4.*is not a date with the day first",
        ),
        ("date,n\n2020-02-28,1\n2020-02-30,2\n", "row 3.*is not a date"),
        ("age,length\n1,15.4\n2,28,03\n3,41\n", "Row 3 has 3 cells, but the header has 2"),
        ("age,length\n1,15,4\n2,28,03\n3,41,2\n", "Row 2 has 3 cells"),
        ("age,length,note\n1,15.4,\n2,28,03,\n3,41,\n", "Row 3 has 4 cells"),
        ("age length weight\n1 15.4 30\n2 165\n3 41 400\n", "Row 3 has 2 cells"),
        ('age,length,note\n1,15.4,"lost\n2,28,\n3,41,\n', "Row 2 has a quotation mark"),
        (CLEAN + "\n" + CLEAN, "Row 6 repeats the column names"),
        ("sex,length\nF,12\nF,13\n\nsex,length\nM,14\nM,15\n", "Row 5 repeats the column names"),
        ("1,15.4\n2,28.03\n", "No row of column names"),
        ("15.4\n28.03\n", "No row of column names"),
        ("age,length\n", "no rows of data"),
        ("", "It is empty"),
        ([], "It is empty"),
        (b"PK\x03\x04 broken", "cannot be read as an Excel workbook"),
        (b"\xd0\xcf\x11\xe0 broken", "cannot be read as an Excel workbook"),
        (bytes(range(256)) * 4, "neither text nor"),
        ("<html><table><tr><td>1</td></tr></table></html>", "web page"),
        ("site\nÖland\nÅland\n".encode() + b"K\xf6ln\n", "Row 4 is not UTF-8"),
        ({"F": [["age"], [1], [2]], "M": [["age"], [3], [4]]}, "several sheets: F, M.*sheet='F'"),
    ],
)
def test_a_fault_is_named_with_its_file_and_place(saved, content, message):
    with pytest.raises(InputError, match=rf"^fish\.\w+: .*{message}"):
        read_table(saved(content))


@pytest.mark.parametrize(
    "content",
    [
        "age,catch\n1,10\n2,20\nTotal,30\n",
        "age,catch\n1,10\n2,20\n\nTOTAL:,31\nMean,15\n\nSource: ours\n",
        "age,catch\n1,10\nSubtotal,10\n2,20\nGrand total,30\n",
        "age,catch\nTotal,30\n1,10\n2,20\n",
        "age,catch\n1,10\n2,20\n合計,30\n",
        "age,catch\n1,10\n2,20\nรวม,30\n",
        "age,catch\n1,10\n2,20\n,30\n",
        "age,weight,catch\n1,0.1,10\n2,0.4,20\n\n,0.3,30\n",
        "id,catch\n1,10\n2,20\nPromedio,15\nDesv. est.,7\n",
        "gear,catch\nTrawl,10\nSeine,20\nGesamtergebnis,30\n",
        "area,catch\nNorth,10\nSouth,20\nTotal,30\n",
        "year,sex,catch\n2020,F,10\n2020,M,20\n2020,Total,30\n",
        [["age", "catch"], [1, 10], [2, 20], ["Total", 30]],
    ],
)
def test_a_total_is_never_data_and_never_goes_unsaid(saved, content):
    with pytest.warns(InputWarning, match=r"Left out row \d \(a total"):
        table = read_table(saved(content))
    assert table["catch"].tolist() == [10, 20]
    assert "a total" in table._repr_html_()


def test_the_word_total_can_be_data(saved):
    assert len(read_table(saved("kind,length\ntotal,10\ntotal,12\ntotal,22\n"))) == 3
    path = saved("kind,length\nfork,10\ntotal,12\nfork,9\nfork,11\n")
    with pytest.raises(InputError, match=r"Row 3.*text="):
        read_table(path)
    assert len(read_table(path, text=["kind"])) == 4


@pytest.mark.parametrize("details", ["", "Vessel,Ohmi\nHaul,12\n\n"])
@pytest.mark.parametrize("gap", ["", "NA"])
def test_a_gap_in_the_first_column_does_not_move_the_header(saved, details, gap):
    table = read_table(saved(f"{details}site,age,n\n{gap},1,2\nReef,3,4\n{gap},5,6\nBay,7,8\n"))
    assert table["age"].tolist() == [1, 3, 5, 7]


def test_a_last_row_that_only_looks_like_a_total_is_kept(saved):
    assert len(read_table(saved("port,catch\nOnahama,10\nIshinomaki,20\nSoma,7\n"))) == 3
    assert len(read_table(saved("age,length\n0,\n1,10\n2,20\n3,25\n4,30\n10,\n"))) == 6
    with pytest.warns(InputWarning, match="Row 4 .'Kokku 30'. is the sum of the rows above"):
        assert len(read_table(saved("gear,catch\nTrawl,10\nSeine,20\nKokku,30\n"))) == 3


@pytest.mark.parametrize("first", ["Hake,F,", "Hake,F,-", "Ling,U,"])
def test_a_first_fish_without_measurements_is_not_the_header(saved, first):
    table = read_table(saved(f"Species,Sex,Length\n{first}\nHake,M,25\nHake,F,30\n"))
    assert contents(table)["length"] == [None, 25, 30]


def test_merged_headings_tell_their_columns_apart(saved):
    table = read_table(
        saved(
            [
                ["Age", "Length", None, "Weight"],
                [None, "Mean", "SD", "Mean", "SD"],
                [1, 15, 2, 40, 5],
            ]
        )
    )
    assert list(table) == ["age", "length_mean", "length_sd", "weight_mean", "weight_sd"]


def test_codes_that_look_like_numbers(saved):
    table = read_table(saved("n;rect;month\n1;37E5;01.2020\n2;38E6;10.2020\n"))
    assert contents(table) == {
        "n": [1, 2],
        "rect": ["37E5", "38E6"],
        "month": ["01.2020", "10.2020"],
    }
    assert "read as 1963" in repr(read_table(saved("date,n\n15/04/63,1\n")))


def test_assigning_to_another_spelling_does_not_go_unnoticed(saved):
    table = read_table(saved("Age,Weight (g)\n1,5\n2,7\n"))
    table["weight_kg"] = table["weight"] / 1000
    table["Weight (g)"] = table["Weight (g)"] * 2
    with pytest.raises(InputError, match=r"both 'weight' and 'Weight \(g\)'"):
        table["weight"]
    assert table["weight_kg"].tolist() == [0.005, 0.007]


def test_labels_stay_labels(saved):
    table = read_table(
        saved("tag,station,age,class,area\n007,12,1,7-8,N\n008,14A,2,8-9,SE\n9,15,3+,9+,N\n")
    )
    assert contents(table.iloc[:, :3]) == {
        "tag": ["007", "008", "9"],
        "station": ["12", "14A", "15"],
        "age": ["1", "2", "3+"],
    }


def test_columns_that_line_up_may_have_gaps(saved):
    text = (
        "age  total length  site\n"
        "  1          15.4  North Bay\n"
        "  2                Reef\n"
        "  3          41.0  Reef\n"
    )
    expected = {
        "age": [1, 2, 3],
        "total_length": [15.4, None, 41],
        "site": ["North Bay", "Reef", "Reef"],
    }
    assert contents(read_table(saved(text))) == expected


def test_names_match_whatever_their_case_spacing_or_unit(saved):
    table = read_table(saved(" Total  Length (cm),weight_g,AGE\n15.4,30,1\n28,165,2\n"))
    assert list(table) == ["total_length", "weight_g", "age"]
    for name in ["total_length", "Total Length (cm)", "TotalLength", "total-length_cm"]:
        assert table[table["Age"] > 1][name].tolist() == [28]
    assert list(table[["Weight", "age (years)"]]) == ["weight_g", "age"]
    for wrong in ["total length (mm)", "weight_kg", "sex"]:
        with pytest.raises(
            InputError, match=r"The columns are: total_length \(cm\), weight_g, age"
        ):
            table[wrong]
    assert table.get("sex") is None


def test_two_columns_with_one_name_are_both_kept_and_neither_is_chosen(saved):
    table = read_table(saved("Length (cm),Length (mm),n,n\n1,10,3,4\n"))
    assert table["length (mm)"].item() == 10
    with pytest.raises(InputError, match="could mean any of these columns: length_cm, length_mm"):
        table["length"]
    with pytest.raises(InputError, match="n_copy1, n_copy2"):
        table["n"]


def test_a_fit_that_lacks_rows_names_the_gap(saved):
    table = read_table(saved("age,length\n1,15\n2,-\n3,41\n4,46\n"))
    with pytest.raises(InputError, match=r"Too few ages.* Left out 1 of 4 rows"):
        fishlab.fit_growth(table["age"], table["length"])


def test_arguments_overrule_the_guesses(saved):
    assert contents(read_table(saved("1,15.4\n2,28.03\n3,41\n"), names=["age", "length"])) == FISH
    assert (
        contents(read_table(saved("a,b\n1,15.4\n2,28.03\n3,41\n"), names=list(FISH), header=1))
        == FISH
    )
    assert list(read_table(saved("x\n2020,2019\n1,2\n"), header=2, separator=",")) == [
        "2020",
        "2019",
    ]
    assert read_table(saved("n,site\n1,Čech\n", "cp852"), encoding="cp852")["site"].item() == "Čech"
    sheets = {"F": [["age"], [1], [2]], "Males ": [["age"], [3], [4]]}
    assert read_table(saved(sheets), sheet="males")["age"].tolist() == [3, 4]
    with pytest.raises(InputError, match="The sheets are: F, Males"):
        read_table(saved(sheets), sheet="M")


@pytest.mark.parametrize(
    "arguments",
    [
        {"decimal": ";"},
        {"day_first": "yes"},
        {"encoding": "fishy"},
        {"separator": ";;"},
        {"sheet": "a"},
        {"header": 9},
        {"columns": [1]},
        {"text": ["x"]},
        {"names": ["a", "b"]},
    ],
)
def test_bad_arguments(saved, arguments):
    with pytest.raises(InputError):
        read_table(saved(CLEAN), **arguments)


def test_paths_that_are_no_file(tmp_path):
    for path, message in [
        (tmp_path, "folder"),
        (tmp_path / "x.csv", "no such file"),
        (3, "name of a file"),
    ]:
        with pytest.raises(InputError, match=message):
            read_table(path)


def test_a_large_workbook_reads_as_a_small_one_does(saved, monkeypatch):
    day = datetime.datetime(2020, 4, 3)
    rows = [
        ["Hake"],
        [],
        [None, "date", "age", 7, 8],
        [None, day, "1", 2.5, None],
        [None, day, 2, 3, True],
    ]
    path = saved({"Notes": [["None"]], "Empty": [], "Fish": rows})
    small = read_table(path, text=["8"])
    monkeypatch.setattr(workbooks, "_LARGE_BYTES", 0)
    with monkeypatch.context() as patch:
        patch.setattr(openpyxl, "load_workbook", None)
        large = read_table(path, text=["8"])
    pd.testing.assert_frame_equal(small, large)
    assert small.attrs == large.attrs
    with pytest.raises(InputError, match="#DIV/0!"):
        read_table(saved([["age"], [1], ["#DIV/0!"]]))


def test_a_stray_cell_in_the_far_corner_costs_nothing(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"], book.active["XFD1048576"] = "age", 3, "stray"
    book.save(tmp_path / "fish.xlsx")
    monkeypatch.setattr(workbooks, "_LARGE_BYTES", 0)
    assert contents(read_table(tmp_path / "fish.xlsx")) == {"age": [3]}


def test_an_old_excel_file(tmp_path):
    xlwt = pytest.importorskip("xlwt", reason="writing .xls needs the developer tools")
    book, day = xlwt.Workbook(), datetime.datetime(2020, 4, 3)
    sheet = book.add_sheet("Fish")
    for column, cells in enumerate([["Age", 1, 2], ["Date", day, day], ["n", 5]]):
        for row, cell in enumerate(cells):
            sheet.write(
                row, column, cell, xlwt.easyxf(num_format_str="D/M/YY" if cell == day else "0")
            )
    sheet.row(2).set_cell_error(2, "#DIV/0!")
    book.save(path := tmp_path / "fish.xls")
    assert contents(read_table(path, columns=["age", "date"])) == {
        "age": [1, 2],
        "date": [day, day],
    }
    with pytest.warns(fishlab.InputWarning, match="row 3, column 'n', '#DIV/0!'"):
        read_table(path)


def test_too_large_a_file_is_refused_unread(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(files.MAX_BYTES + 10**6)
    with pytest.raises(InputError, match="It holds 201 MB, and the limit is 200 MB"):
        read_table(tmp_path / "big.csv")


def test_a_small_workbook_that_unpacks_too_far_is_refused_unread(saved, monkeypatch):
    path = saved([["age"], [1]])
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as book,
        book.open("xl/big.xml", "w") as part,
    ):
        for _ in range(201):
            part.write(bytes(10**6))
    monkeypatch.setattr(openpyxl, "load_workbook", None)
    assert path.stat().st_size < 10**6
    with pytest.raises(InputError, match="It unpacks to 201 MB"):
        read_table(path)


def test_too_many_cells_are_refused(saved, monkeypatch):
    monkeypatch.setattr(files, "MAX_CELLS", 10_000)
    wide_header = ",".join(f"c{i}" for i in range(500))
    for content in ["n\n" + "1\n" * 10_000, f"{wide_header}\n" + "1,2\n" * 300]:
        with pytest.raises(InputError, match="more than 10,000 cells"):
            read_table(saved(content))
