import datetime

import numpy as np
import pandas as pd
import pytest

import fishlab
from fishlab import InputError, InputWarning, age_length_key, catch_at_age, length_frequency


@pytest.mark.parametrize(
    ("content", "arguments"),
    [
        ("lower,upper,count\n10,15,3\n15,20,5\n20,25,0\n25,30,2\n", {}),
        ("From (cm);To (cm);N\n25;29;2\n10;14;3\n15;19;5\n", {}),
        ("lower_cm,upper_cm,count\n10,15,3\n15,20,5\n25,,2\n", {}),
        ("Mid-point;Frequency\n12,5;3\n17,5;5\n27,5;2\n", {}),
        ("length,count\n12.5,3\n17.5,5\n22.5,0\n27.5,2\n", {}),
        ("length,count\n10,3\n15,5\n25+,2\n", {"marks": "lower"}),
        (
            "No,Length class,Frequency (%),Number of "
            "fish\n1,10-15,30,3\n2,15-20,50,5\n3,25-30,20,2\n",
            {},
        ),
        ("Class,Mid length,Frequency\n10-14,12,3\n15-19,17,5\n25-29,27,2\n", {}),
        ("lower,upper,n\n10,14.95,3\n15,19.95,5\n25,29.95,2\n", {}),
        ('length,n\n"[10,15)",3\n"[15,20)",5\n"[25,30)",2\n', {}),
        ("length,n\n<15,3\n15,5\n20,0\n25+,2\n", {"marks": "lower"}),
        (
            [["Length", None, "Frequency"], ["From", "To"], [10, 15, 3], [15, 20, 5], [25, 30, 2]],
            {},
        ),
        ("upper,count\n15,3\n20,5\n30,2\n", {}),
        ("Length class (cm),Number\n10-15,3\n15-20,5\n25-30,2\n", {}),
        ("length,n\n10–14,3\n15 - 19,5\n20~24,0\n25+,2\n", {}),
        ("length;n\n<15;3\n15,0-19,9;5\n20,0-24,9;0\n>24,9;2\n", {}),
        ("talla,peces\n10-15,3\n15-20,5\n25-30,2\n", {"length": "talla", "count": "peces"}),
        (
            "date,length\n"
            + "".join(f"03/04/2020,{x}\n" for x in [10, 11, 14.9, 15, 15, 16, 17, 19, 25, 29]),
            {"width": 5},
        ),
        (
            {
                "A": [["length", "count"], ["10-15", 3], ["15-20", 5], ["25-30", 2]],
                "B": [["n"], [1]],
            },
            {"sheet": "A"},
        ),
    ],
)
def test_every_layout_gives_the_same_length_frequency(saved, content, arguments):
    found = length_frequency(saved(content), **arguments)
    assert found.edges.tolist() == [10, 15, 20, 25, 30]
    assert found.counts.tolist() == [3, 5, 0, 2]
    assert length_frequency(found.to_frame()).midpoints.tolist() == [12.5, 17.5, 22.5, 27.5]


def test_a_serial_number_is_not_a_count(saved):
    assert length_frequency(saved("No,Length\n1,23.5\n2,25.5\n3,22.1\n4,28\n")).counts.sum() == 4
    assert age_length_key(saved("N,length,age\n1,10.5,1\n2,11,1\n3,13,2\n")).sum().sum() == 3
    assert (
        catch_at_age(saved("No,year,age,n,catch\n1,2019,1,25,700\n2,2019,2,30,600\n")).sum().sum()
        == 1300
    )


def test_a_fish_number_that_does_not_start_at_one_is_not_a_count(saved):
    path = saved("Number,length,age\n101,10,1\n102,11,1\n107,16,2\n")
    assert age_length_key(path).sum().sum() == length_frequency(path).counts.sum() == 3


def test_width_and_marks_are_obeyed_or_refused(saved):
    found = length_frequency(saved("length,count\n10,3\n12,5\n"), marks="lower", width=1)
    assert (found.edges.tolist(), found.counts.tolist()) == ([10, 11, 12, 13], [3, 0, 5])
    with pytest.raises(InputError, match="1 wide already"):
        length_frequency(saved("length,n\n10-11,3\n11-12,5\n"), width=2)
    with pytest.raises(InputError, match="Name it with count="):
        length_frequency(saved("length,Jan,Feb\n10,3,4\n12,5,6\n17,2,2\n"), marks="lower")


def test_classes_may_differ_in_width(saved):
    found = length_frequency(saved("length,n\n10-12,1\n12-14,2\n14-20,3\n"))
    assert (found.edges.tolist(), found.counts.tolist()) == ([10, 12, 14, 20], [1, 2, 3])


@pytest.mark.parametrize("seed", range(10))
def test_single_fish_are_counted_as_whole_numbers_would_be(seed):
    random = np.random.default_rng(seed)
    tenths, step = random.integers(1, 600, 300), int(random.choice([1, 2, 5, 10]))
    found = length_frequency(tenths / 10, width=step / 10)
    assert found.counts.tolist() == np.bincount(tenths // step)[tenths.min() // step :].tolist()
    assert found.edges[0] == pytest.approx(tenths.min() // step * step / 10)
    assert len(length_frequency(tenths / 10).counts) == 30


def test_a_blank_count_is_zero_and_says_so(saved):
    with pytest.warns(InputWarning, match="taken as zero"):
        assert length_frequency(saved("mid,n\n7,1\n8,-\n9,4\n")).counts.tolist() == [1, 0, 4]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("length,count\n10,3\n11,5\n12,2\n", "lower limit of its class, or the middle.*marks="),
        ("length,jumlah\n10,3\n11,5\n12,2\n", "count='jumlah'"),
        (
            "Hake\n\nlength,count\n7-8,3\n8-9,-5\n",
            "count in row 5 of the file, column 'count', is negative",
        ),
        ("length,count\n7-8,3\n8-9,x\n9-10,2\n", "row 3, column 'count'"),
        ("length,n,freq\n7-8,3,4\n8-9,5,6\n", "Which column counts the fish"),
        ("length,count\n7-8,3\n7-8,5\n", "row 3 .* repeats a class"),
        ("length,count\n7-9,3\n8-10,5\n", "row 3 .* overlaps"),
        ("length,count\n7-8,3\n9-8,5\n", "ends before it begins"),
        ("mid,count\n7,3\n9,5\n12,1\n", "out of step"),
        (
            [
                ["length", "n"],
                [datetime.date(2020, 7, 8), 3],
                [datetime.date(2020, 8, 9), 3],
                ["13-14", 1],
            ],
            "into a date",
        ),
        ("length,n\n7-Aug,3\n8-Sep,3\n13-14,1\n", "into a date"),
        (
            "talla,peces\n7-8,3\n",
            "no column 'length'. The columns are: talla, peces. Name it with length=",
        ),
    ],
)
def test_a_length_frequency_that_could_mislead_is_refused(saved, content, message):
    with pytest.raises(InputError, match=rf"^fish\.\w+: .*{message}"):
        length_frequency(saved(content))


@pytest.mark.parametrize(
    "content",
    [
        "year,age1,age2,age3+\n2020,10,20,30\n2021,11,,31\n",
        "Year,1,2,3+\n2021,11,-,31\n2020,10,20,30\n",
        "Year;Age 3 plus;Age 2;Age 1;Total\n2020;30;20;10;60\n2021;31;NA;11;42\n",
        ",1,2,+gp\n2020,10,20,30\n2021,11,,31\n",
        "Catch in numbers\n\nYear,Age,,\n,1,2,3+\n2020,10,20,30\n2021,11,,31\n",
        ",Age,,\nSeason,1,2,3+\n2020/21,10,20,30\n2021/22,11,,31\n",
        "Age,2021*,2020\n1,11,10\n2,,20\n+gp,31,30\n",
        "Age,2021,2020\n1,11,10\n2,,20\n+3,31,30\n",
        "Año,1-group,2-group,>2\n2020,10,20,30\n2021,11,,31\n",
        "Year,I,II,III+\n2020,10,20,30\n2021,11,,31\n",
        "Age,2020,2021\n1,10,11\n2,20,\n3+,30,31\n",
        "year,age,catch\n2020,1,10\n2020,2,20\n2020,3+,30\n2021,3+,31\n2021,1,11\n",
        "YEAR,AGE,Number "
        "(thousands)\n2020,age1,10\n2020,age2,20\n2020,age3+,30\n2021,age1,11\n2021,age3+,31\n",
        [["Year", 1, 2, "3+"], [2020, 10, 20, 30], [2021, 11, None, 31]],
    ],
)
def test_every_layout_gives_the_same_catch_at_age(saved, content):
    for source in (saved(content), fishlab.read_table(saved(content))):
        table = catch_at_age(source)
        assert (table.index.tolist(), table.columns.tolist()) == ([2020, 2021], [1, 2, 3])
        np.testing.assert_array_equal(table, [[10, 20, 30], [11, np.nan, 31]])
        assert table.attrs["plus_group"]
        assert catch_at_age(table).equals(table)
        assert catch_at_age(table).attrs["plus_group"]
        assert not catch_at_age(table[[1, 2]]).attrs["plus_group"]


def test_a_plus_on_every_age_is_no_plus_group(saved):
    table = catch_at_age(saved("year,0+,1+,2+\n2020,1,2,3\n"))
    assert (table.columns.tolist(), table.attrs["plus_group"]) == ([0, 1, 2], False)


def test_gaps_and_strange_columns_are_not_passed_over(saved):
    with pytest.warns(InputWarning) as caught:
        table = catch_at_age(saved("year,age1,age3,older\n2020,1,3,4\n2022,1,3,4\n"))
    said = " ".join(str(warning.message) for warning in caught)
    assert all(text in said for text in ("left out: older", "no year 2021", "no age 2"))
    assert table.shape == (3, 3)
    assert table.notna().sum().sum() == 4


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("year,1,2\n2020,1,2\n2020,3,4\n", "row 3 .* is given twice"),
        ("year,age,catch\n2020,1,5\n2020,1,6\n", "row 3 .* is given twice"),
        ("year,1,2\n2020,1,-999\n", "row 2 of the file, column '2', is negative"),
        ("year,1,2\n2020,1,2\n20021,3,4\n", "mistyped"),
        ("year,1,2+,3\n2020,1,2,3\n", "plus group, but older ages follow"),
        ("year,age1,a1\n2020,1,2\n", "same age"),
        ("year,age,catch\n2020,1.5,5\n", "not a whole age"),
        ("year,age,weight\n2020,1,5\n", "The columns are: year, age, weight. Name it with catch="),
        ("year,small,large\n2020,1,5\n", "No ages were found"),
        ("Year class,1,2,3\n2018,5,7,3\n2019,4,6,2\n", "no column 'year'"),
        ("year,age,catch\n2020,-1,5\n2020,2,7\n", "not a whole age"),
        ("age1,age2\n5,6\n", "no column 'year'"),
    ],
)
def test_a_catch_table_that_could_mislead_is_refused(saved, content, message):
    with pytest.raises(InputError, match=message):
        catch_at_age(saved(content))


@pytest.mark.parametrize(
    ("content", "arguments"),
    [
        ("Age,Length (cm),sex\n1,10,F\n1,14.9,M\n3,15,F\n1,17,F\n3+,19,M\n", {"width": 5}),
        ("length,age,n\n10-14,1,2\n15-19,1,1\n15-19,3+,2\n", {}),
        ("Length,Age,Number\n10,1,2\n15,1,1\n15,3+,2\n", {"width": 5}),
        ("Mid length,1,2,3+\n12.5,2,,\n17.5,1,,2\n", {}),
        ("length,age1,age2,age3+\n15,1,,2\n10,2,-,\n", {}),
        ("Length class,1,2,3+,Total\n10-15,2,0,0,2\n15-20,1,0,2,3\n", {}),
    ],
)
def test_records_and_keys_give_the_same_key(saved, content, arguments):
    key = age_length_key(saved(content), **arguments)
    assert key.to_dict("index") == {10: {1: 2, 2: 0, 3: 0}, 15: {1: 1, 2: 0, 3: 2}}
    assert key.attrs["plus_group"]


def test_a_key_on_its_side_or_without_rows_is_refused(saved):
    for corner in ("Age/Length", ""):
        with pytest.raises(InputError, match="ages down the side"):
            age_length_key(saved(f"{corner},20,25,30\n1,5,2,\n2,,3,4\n"), header=1)
    with pytest.raises(InputError, match="empty"):
        age_length_key(pd.DataFrame({"length": [], "age": []}))


USES = {
    "aged_fish": lambda path: age_length_key(path).sum().sum() == 7,
    "age_length_key": lambda path: age_length_key(path).shape == (4, 4),
    "lengths": lambda path: length_frequency(path).counts.sum() == 4,
    "length_frequency": lambda path: length_frequency(path).edges.tolist() == [10, 12, 14, 16, 18],
    "catch_at_age": lambda path: catch_at_age(path).loc[2023, 4] == 190,
    "catch_at_age_long": lambda path: catch_at_age(path).loc[2022, 3] == 630,
    "stock": lambda path: fishlab.diagnose(path, 1e8).full_recruitment_age == 3,
    "stock_recruitment": lambda path: fishlab.read_table(path)["stock"].max() == 1900,
}


@pytest.mark.parametrize("name", USES)
@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
def test_each_template_is_read_by_its_helper_and_overwrites_nothing(tmp_path, name, ending):
    path = fishlab.write_template(name, tmp_path / f"mine{ending}")
    assert USES[name](path)
    path.write_text("my data")
    with pytest.raises(InputError, match="exists already"):
        fishlab.write_template(name, path)
    assert path.read_text() == "my data"


def test_the_peers_tables_have_these_shapes(peers_folder):
    assert length_frequency(peers_folder / "porgy_length_frequency.csv").counts.sum() == 14051
    assert length_frequency(peers_folder / "pike_length_frequency.csv").counts.sum() == 523
    assert length_frequency(peers_folder / "goatfish_length_catch.csv").edges[0] == 6
    whiting = catch_at_age(peers_folder / "whiting_catch_at_age.csv")
    assert (whiting.shape, whiting.attrs["plus_group"]) == ((7, 8), True)
    with pytest.warns(InputWarning, match="left out: measured"):
        assert age_length_key(peers_folder / "snapper_age_length_key.csv").shape == (39, 14)


def test_clean_files_read_as_pandas_reads_them(peers_folder):
    paths = sorted(peers_folder.glob("*.csv"))
    assert paths
    for path in paths:
        theirs = pd.read_csv(path).select_dtypes("number")
        np.testing.assert_allclose(fishlab.read_table(path, columns=list(theirs)), theirs, 1e-15)
