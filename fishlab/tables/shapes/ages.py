"""Tables with a column for each age: catch at age, and age-length keys."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError, InputWarning, warn
from fishlab._types import ArrayLike, FloatArray
from fishlab.tables import screening
from fishlab.tables.checks import FILL_IN, as_column, refuse, with_blanks
from fishlab.tables.meaning import marked, time_unit, unit_in
from fishlab.tables.names import Table, listed, matching
from fishlab.tables.reading.body import TOTAL
from fishlab.tables.reading.cells import as_text, plain
from fishlab.tables.reading.lowestoft import read_lowestoft
from fishlab.tables.reading.reader import Reading, naming_the_file
from fishlab.tables.shapes import classes
from fishlab.tables.shapes.sources import (
    LENGTH,
    fish_counts,
    open_source,
    optional_column,
    required_column,
    required_counts,
    say,
    screened_lengths,
    without_blanks,
)

_AGE = re.compile(
    r"(?:(?:(?:age|edad|idade|âge|alter)(?:[ _]?(?:group|class))?|[ax])[ _.-]?)?(?P<over>>=?|≥|\+)?"
    r"(?P<age>\d{1,3})(?:\.0)?[ _-]?(?:歳|y|yrs?|years?|group)?"
    r"[ _]?(?P<plus>\+|plus|p|gp|以上|(?:and|or|&)[ _](?:older|over))?"
)
_NUMERALS = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv"
_ROMAN = {numeral: str(age) for age, numeral in enumerate(_NUMERALS.split(), start=1)}
_PLUS_GROUP = re.compile(r"\+[ _]?(?:gp|group)?|plus[ _]?(?:group)?")  # as ICES prints it
_YEAR = re.compile(r"(?:year|[xy])?[ _]?(\d{4})(?:[/-]\d\d(?:\d\d)?)?\**")
AGE_NAMES = ("age", "ages", "age group", "age class", "agerings")
_YEAR_NAMES = ("year", "years", "yr", "season")


def catch_at_age(
    source: Any,
    *,
    year: str | None = None,
    age: str | None = None,
    catch: str | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """Catches as a table of years by ages, from a file or a table in any usual layout.

    Long: columns year, age and catch. Wide: a year column, then ages headed `age3`, `3` or `7+`;
    or the same turned on its side. Blanks stay NaN. `attrs["plus_group"]` says whether the last
    age was marked as one. `year`, `age` and `catch` name the columns; other arguments go to
    `read_table`.

    >>> wide = pd.DataFrame({"Year": [2020, 2021], "age 1": [90, 70], "2+": [40, 55]})
    >>> catches = catch_at_age(wide)
    >>> catches.loc[2021].to_dict(), catches.attrs["plus_group"]
    ({1: 70.0, 2: 55.0}, True)
    """
    with naming_the_file(source), _pointing_to_lowestoft(source):
        read = open_source(source, reading)
        ages, years = (
            optional_column(read, age, AGE_NAMES),
            optional_column(read, year, _YEAR_NAMES),
        )
        by_year = [name for name in read.table if _YEAR.fullmatch(name)]
        say(screening.pooled_species(read.table))
        if by_year and years == read.table.columns[0] and not ages:
            ages, years = years, None  # the corner cell names the columns, not the rows
        if ages and years:
            column = required_counts(read, catch, "catch")
            table, plus = _from_long(read.column(years), read.column(ages), column)
        elif by_year and not years:
            labels = read.column(ages or read.table.columns[0])
            numbers, plus = read_ages(labels)
            _refuse_repeats(pd.Series(numbers), labels, "age")
            _warn_unused(read, [labels.name, *by_year])
            columns = [_catches(read.column(name)) for name in by_year]
            table = pd.DataFrame(columns, _years(pd.Series(by_year)), numbers)
        else:
            headed, plus = _age_columns(read)
            labels = read.column(
                required_column(read, years or _year_like(read), _YEAR_NAMES, "year")
            )
            _refuse_repeats(pd.Series(_years(labels)), labels, "year")
            _warn_unused(read, [labels.name, *headed.values()])
            by_age = {number: _catches(read.column(name)) for number, name in headed.items()}
            table = pd.DataFrame(by_age, _years(labels))
        table = _without_gaps(_without_gaps(table, "year").T, "age").T
    return _marked(table, plus, read, ages)


@contextmanager
def _pointing_to_lowestoft(source: Any) -> Iterator[None]:
    """Such a file makes no sense as a plain table, and its real fault is easier to name."""
    try:
        yield
    except InputError as error:
        try:
            with warnings.catch_warnings(action="ignore"):
                read_lowestoft(source)
        except InputError:
            raise error from None
        raise InputError("It is in the Lowestoft format. Read it with read_lowestoft.") from None


def age_length_key(
    source: Any,
    *,
    width: float | None = None,
    length: str | None = None,
    age: str | None = None,
    count: str | bool | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """Counts of aged fish, length classes by ages, from a file or a table.

    Records (columns length and age, perhaps a count) are sorted into classes of `width`, labelled
    by their lower limits; unaged fish are left out. A ready key (a length column, then ages headed
    `age3`, `3` or `7+`) keeps its classes, and its blanks are zero. `attrs["plus_group"]` says
    whether the last age was marked as one. `length`, `age` and `count` name the columns; other
    arguments go to `read_table`.

    >>> fish = pd.DataFrame({"length": [21.5, 22.1, 24.0], "age": [2, 3, 3]})
    >>> age_length_key(fish, width=2).to_dict("list")
    {2: [1.0, 0.0, 0.0], 3: [0.0, 1.0, 1.0]}
    """
    with naming_the_file(source):
        read = open_source(source, reading)
        say(screening.pooled_species(read.table))
        notes: list[str] = []
        if aged := optional_column(read, age, AGE_NAMES):
            name = required_column(read, length, LENGTH, "length")
            read, notes = without_blanks(read, [aged, name])
            table, plus = _key_from_records(read, aged, name, width, count)
        else:
            headed, plus = _age_columns(read)
            first = read.table.columns[0]
            skips = np.diff(sorted(headed)) > 1
            if re.match(r"(?i)age(?!\W?\d)", first) or 2 * skips.sum() > max(len(skips), 2):
                raise InputError(
                    "This key seems to have ages down the side. Put the lengths there, "
                    "and the ages across."
                )
            unnamed = first if first not in headed.values() else None
            name = required_column(
                read, optional_column(read, length, LENGTH) or unnamed, LENGTH, "length"
            )
            marks = _lower_limits(read.column(name), width)
            _refuse_repeats(pd.Series(marks), read.column(name), "length")
            _warn_unused(read, [name, *headed.values()])
            by_age = {number: _catches(read.column(title)) for number, title in headed.items()}
            table = pd.DataFrame(by_age, marks).sort_index()
        ages = pd.Index(range(table.columns.min(), table.columns.max() + 1), name="age")
    table = table.reindex(columns=ages).fillna(0.0).astype(float).rename_axis("length")
    table = _marked(Table(table) if notes else table, plus, read, aged)
    more = {"notes": notes, "length_unit": unit_in(read.column(name))}
    table.attrs |= {key: value for key, value in more.items() if value}
    return table


def _key_from_records(
    read: Reading, aged: str, measured: str, width: float | None, count: str | bool | None
) -> tuple[pd.DataFrame, bool]:
    (ages, plus), lengths = read_ages(read.column(aged)), read.column(measured)
    if classes.has_ranges(lengths):
        marks = _lower_limits(lengths, width)
        index = np.unique(marks)
    else:
        sizes = pd.Series(classes.class_marks(lengths), name=measured)
        edges, members = classes.classify(screened_lengths(read, sizes), width)
        marks, index = edges[members], edges[:-1]
    weights = fish_counts(read, count, [aged, measured])
    records = pd.DataFrame({"length": marks, "age": ages, "count": weights})
    return records.pivot_table("count", "length", "age", "sum").reindex(index), plus


def _lower_limits(column: pd.Series, width: float | None) -> FloatArray:
    if classes.has_ranges(column):
        distinct = column.drop_duplicates()
        lower = classes.adjoined(*classes.limits_of_labels(distinct), distinct, width)[0]
        return lower[pd.factorize(column)[0]]
    if any(matching([column.name], name, {}) for name in classes.MARK_NAMES["mid"]):
        return classes.limits_of_marks(column, "mid", width)[0]
    if width is not None:
        raise InputError("A ready key keeps its own classes. Leave out width.")
    return classes.class_marks(column)


def _year_like(read: Reading) -> str | None:
    """The first column, if it has no name or holds calendar years that are not years of birth."""
    first = read.table.iloc[:, 0]
    dated = all(_YEAR.fullmatch(as_text(cell)) for cell in first) and not _age(first.name)
    born = re.search(r"(?i)class|cohort|birth|brood", first.name)
    return first.name if first.name.startswith("column_") or (dated and not born) else None


def _marked(table: pd.DataFrame, plus: bool, read: Reading, ages: str | None) -> pd.DataFrame:
    """A table that we made before keeps its plus group, as long as it still has that age."""
    plus = plus or read.table.attrs.get("plus_age") == table.columns[-1]
    table.attrs = {}
    return marked(table, bool(plus), time_unit(ages and read.column(ages), read.table))


def _from_long(years: pd.Series, ages: pd.Series, catches: pd.Series) -> tuple[pd.DataFrame, bool]:
    numbers, plus = read_ages(ages)
    records = pd.DataFrame({"year": _years(years), "age": numbers, "catch": _catches(catches)})
    _refuse_repeats(records[["year", "age"]], ages, "age")
    return records.pivot(index="year", columns="age", values="catch"), plus


def _age_columns(read: Reading) -> tuple[dict[int, str], bool]:
    names = [name for name in read.table if _age(name) or _PLUS_GROUP.fullmatch(name.lower())]
    if not names:
        found = listed(list(read.table.columns), read.table.attrs["units"])
        raise InputError(
            "No ages were found: neither columns for year and age, nor headings such as age3, 3 or "
            f"7+. The columns are: {found}."
        )
    numbers, plus = read_ages(pd.Series(names))
    if len(set(numbers)) < len(numbers):
        raise InputError(f"Two of these columns stand for the same age: {', '.join(names)}.")
    return dict(zip(numbers.tolist(), names, strict=True)), plus


def _age(label: Any) -> re.Match[str] | None:
    text = plain(as_text(label)).lower()
    text = re.sub(r"^[ivx]+(?=\+?$)", lambda roman: _ROMAN.get(roman[0], roman[0]), text)
    return _AGE.fullmatch(text)


def read_ages(labels: pd.Series) -> tuple[np.ndarray, bool]:
    """Whole ages, and whether the oldest is a plus group."""
    codes, distinct = pd.factorize(labels, use_na_sentinel=False)
    found = [_age(label) for label in distinct]
    oldest = max((int(match["age"]) for match in found if match), default=None)
    for i, label in enumerate(distinct):
        if oldest is not None and _PLUS_GROUP.fullmatch(as_text(label).lower()):
            found[i] = _age(f"{oldest + 1}+")
    refuse(labels.isna().to_numpy(), labels, "age", "is missing", FILL_IN)
    unread = np.array([match is None for match in found])[codes]
    refuse(unread, labels, "age", "is not a whole age ({value})", "Write it as 3, age3 or 7+.")
    ages = np.array([int(match["age"]) + (match["over"] == ">") for match in found if match])[codes]
    plus = np.array([bool(match["plus"] or match["over"]) for match in found if match])[codes]
    say(screening.codes(ages.astype(float), labels, "age", measured=True))
    if plus.all() and np.ptp(ages):  # 0+, 1+, 2+ are fish in their first, second and third year
        return ages, False
    if (early := plus & (ages < ages.max())).any():
        raise InputError(
            f"The age {labels.iloc[early.argmax()]} is a plus group, but older ages follow."
        )
    return ages, bool(plus.any())


def _years(labels: pd.Series) -> np.ndarray:
    """Whole years. A season such as 1955/56 counts as its first year."""
    if labels.dtype.kind == "O":
        found = labels.map(
            lambda label: (m := _YEAR.fullmatch(plain(as_text(label)))) and int(m[1])
        )
        labels = labels.astype(object).where(found.isna(), found)
    years = as_column(labels, "year", "not negative")
    refuse(years % 1 != 0, labels, "year", "is not a whole year ({value})", "")
    return years.astype(int)


def _catches(column: pd.Series) -> FloatArray:
    return with_blanks(column, "the count")


def _refuse_repeats(keys: pd.Series | pd.DataFrame, labels: pd.Series, name: str) -> None:
    remedy = "If the rows are fleets, sexes or seasons of one stock, add them up first."
    refuse(keys.duplicated().to_numpy(), labels, name, "({value}) is given twice", remedy)


def _warn_unused(read: Reading, used: list[Any]) -> None:
    """An age under a heading that we do not know must not vanish."""
    table = read.table
    numeric = {*table.select_dtypes("number").dropna(axis=1, how="all"), *read.faults}
    if unused := [n for n in table if n in numeric and n not in used and not TOTAL.fullmatch(n)]:
        warn(
            f"These columns are not ages or years, and were left out: {', '.join(unused)}.",
            InputWarning,
        )


def _without_gaps(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """Rows in order, with a blank one wherever a year or an age is absent."""
    if not table.index.is_unique:
        raise InputError(f"The {name} {table.index[table.index.duplicated()][0]} is given twice.")
    first, last = table.index.min(), table.index.max()
    if last - first > 3 * len(table) + 10:
        raise InputError(f"The {name}s run from {first} to {last}. Look for one that is mistyped.")
    full = pd.Index(list(range(first, last + 1)), name=name)
    if absent := full.difference(table.index).tolist():
        warn(
            f"There is no {name} {', '.join(map(str, absent))}; its catches are blank.",
            InputWarning,
        )
    return table.reindex(full)


def whole_ages(age: ArrayLike) -> np.ndarray:
    """Whole ages, each once, in the order given."""
    ages = as_column(age, "age", "not negative")
    refuse(
        ages % 1 != 0, age, "age", "is not a whole number ({value})", "Use age groups 0, 1, 2, ..."
    )
    repeated = np.ones(len(ages), dtype=bool)
    repeated[np.unique(ages, return_index=True)[1]] = False
    refuse(
        repeated,
        age,
        "age",
        "is given twice ({value})",
        "If the rows are samples of one stock, add them up.",
    )
    return ages.astype(int)
