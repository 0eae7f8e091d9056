"""`data=` and `by=`: how every estimator takes its columns from a table, and what it leaves out."""

import inspect
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import wraps
from typing import Any, Literal, ParamSpec, Protocol, TypeVar, overload

import numpy as np
import pandas as pd

from fishlab._errors import FitWarning, InputError, InputWarning, warn
from fishlab._progress import counted, working
from fishlab._types import Mask
from fishlab.fitting.groups import Groups
from fishlab.fitting.results import Result
from fishlab.tables import screening
from fishlab.tables.checks import as_labels, check_paired, rows_of
from fishlab.tables.meaning import time_unit
from fishlab.tables.reading.reader import Reading, naming_the_file
from fishlab.tables.shapes.ages import AGE_NAMES, read_ages
from fishlab.tables.shapes.sources import left_out_note, open_source, optional_column, unused_counts

P = ParamSpec("P")
R = TypeVar("R", bound=Result)
# What a row is decides what becomes of one with a blank. An "observation" is left out. A "period"
# is left out only if it is empty, and at an end of the record. A "part" or an "age" never is.
Row = Literal["observation", "period", "part", "age"]
Columns = dict[str, Any]
_MEASURED = ("age", "size", "length", "weight")
_LABELS = ("year", "group", "gear", "stratum", "cluster", "outcome")
_HELP = """
    With `data`, a table or a file, give the columns by name. With `by` too, such as "sex", there
    is a result for each group. `left_out` counts the rows that a blank kept out.
    """


class Estimator(Protocol[P, R]):  # type: ignore[misc]
    @overload
    def __call__(self, *given: P.args, **named: P.kwargs) -> R: ...
    @overload
    def __call__(self, *given: Any, by: Any, **named: Any) -> Groups[R]: ...
    @overload
    def __call__(self, *given: Any, data: Any, **named: Any) -> R: ...


def takes_columns(
    *names: str, row: Row = "observation", single: Sequence[str] = (), whole: str = ""
) -> Callable[[Callable[P, R]], Estimator[P, R]]:
    """Let the arguments of these `names` be columns of `data`, and run on each group of `by`.

    Those in `single` are one number, which may come from a column that repeats it in each group.
    If the column `whole` is given, its rows are parts that are added up, and none is left out.
    """

    def decorate(method: Callable[..., R]) -> Any:
        signature = inspect.signature(method)

        @wraps(method)
        def estimator(*given: Any, data: Any = None, by: Any = None, **named: Any) -> Any:
            if (
                data is None
                and given
                and isinstance(given[0], str)
                and isinstance(given[-1], pd.DataFrame)
            ):
                raise InputError("Write data= before the name of the table, as in data=fish.")
            arguments = signature.bind(*given, **named).arguments
            columns = {name: arguments[name] for name in names if arguments.get(name) is not None}
            repeated = [name for name in single if isinstance(arguments.get(name), str)]
            columns |= {name: arguments[name] for name in repeated}
            with naming_the_file(data):
                read = None if data is None else _opened(data, row)
                columns = {name: _named(read, name, value) for name, value in columns.items()}
                groups = {} if by is None else _grouping(read, by)

            def call(**kept: Any) -> R:
                return method(**arguments | kept | {n: _the_value(kept[n], n) for n in repeated})

            def run(columns: Columns, read: Reading | None) -> R:
                return _run(call, columns, read, "part" if whole in columns else row, groups)

            return _for_each_group(run, columns, read, groups) if groups else run(columns, read)

        added = [
            inspect.Parameter(n, inspect.Parameter.KEYWORD_ONLY, default=None)
            for n in ("data", "by")
        ]
        estimator.__signature__ = signature.replace(  # type: ignore[attr-defined]
            parameters=[*signature.parameters.values(), *added]
        )
        text, prompt, example = inspect.cleandoc(method.__doc__ or "").partition(">>>")
        estimator.__doc__ = f"{text}{inspect.cleandoc(_HELP)}\n\n{prompt}{example}"
        return estimator

    return decorate


def _opened(data: Any, row: Row) -> Reading:
    """A table by age is put in order of age, and labelled by it."""
    read = open_source(data, {})
    if row != "age" or not (name := optional_column(read, None, AGE_NAMES)):
        return read
    ages, plus_group = read_ages(read.column(name))
    table = read.table.set_axis(pd.Index(ages, name="age")).sort_index(kind="stable")
    table.attrs["time_unit"] = time_unit(read.column(name))
    table.attrs["plus_age"] = ages.max() if plus_group else table.attrs.get("plus_age")
    return Reading(table)


def _named(read: Reading | None, name: str, value: Any) -> Any:
    several = isinstance(value, list) and value and all(isinstance(v, str) for v in value)
    if read is None and isinstance(value, str):
        raise InputError(f"{name} is {value!r}. If that names a column, give its table as data=.")
    if read is None or not (isinstance(value, str) or (several and name == "indicator")):
        return value
    try:
        return pd.concat(map(read.column, value), axis=1) if several else read.column(value)
    except InputError as error:
        if "=" in str(error):
            error.args = (f"{error} That is for read_table; then give its table as data.",)
        raise


def _the_value(column: pd.Series, name: str) -> Any:
    if len(values := column.dropna().unique()) != 1:
        raise InputError(f"{name} must be one number for all rows, or for all rows of a group.")
    return values[0]


def _grouping(read: Reading | None, by: Any) -> Columns:
    several = read is not None and isinstance(by, list | tuple) and len(by) < len(read.table)
    found = [_named(read, "by", each) for each in (by if several else [by])]
    return {str(getattr(column, "name", None) or "group"): column for column in found}


def _run(
    method: Callable[..., R], columns: Columns, read: Reading | None, row: Row, groups: Columns
) -> R:
    blanks = {name: blank for name, value in columns.items() if (blank := _blanks(value)).any()}
    notes, left_out = [], 0
    if blanks and row in ("observation", "period"):
        check_paired(**columns)
        if (unused := _unused_rows(columns, blanks, row)).all():
            raise InputError(f"No row has a value in {' and '.join(columns)}.")
        if left_out := int(unused.sum()):
            notes.append(left_out_note(left_out, len(unused), blanks))
            columns = _rows(columns, ~unused)
    sized = columns.keys() & {"size", "length"}
    if sized and (labels := _age_labels(columns.get("age"))) is not None:
        ages, plus_group = read_ages(labels)
        columns = columns | {"age": labels.where(labels.isna(), ages).astype(float)}
        if plus_group:
            columns, count = _rows(columns, ages < ages.max()), int(np.sum(ages == ages.max()))
            notes.append(f"Left out the {count} rows of age {ages.max()}+, which is no one age.")
            left_out += count
    hidden = list(_hidden(columns, read, row, groups))
    try:
        result = method(**columns)
    except InputError as error:
        error.args = (" ".join([str(error), *notes, *hidden]),)  # these may be the cause
        raise
    return result._noted(notes, left_out)._warned(hidden) if notes or hidden else result


def _blanks(value: Any) -> Mask:
    """By row. What is no column has no rows, and the method itself will say so."""
    if type(value) is np.ndarray and value.ndim == 1 and value.dtype.kind in "fiu":
        return np.isnan(value)  # the usual case, and much the quickest
    with suppress(ValueError):
        cells = value if isinstance(value, np.ndarray) else np.asarray(value, dtype=object)
        if cells.ndim == 1 or (cells.ndim == 2 and cells.shape[1] == 1):
            return (pd.isna(cells) | np.ma.getmask(cells)).ravel()
    return np.zeros(0, dtype=bool)


def _unused_rows(columns: Columns, blanks: dict[str, Mask], row: Row) -> Mask:
    if row != "period":
        return np.logical_or.reduce(list(blanks.values()))
    sized = [name for name, value in columns.items() if np.ndim(value) and name != "year"]
    none = np.zeros_like(next(iter(blanks.values())))
    empty = np.logical_and.reduce([blanks.get(name, none) for name in sized])
    return np.logical_and.accumulate(empty) | np.logical_and.accumulate(empty[::-1])[::-1]


def _rows(columns: Columns, chosen: Mask) -> Columns:
    return {name: rows_of(x, chosen) if np.ndim(x) else x for name, x in columns.items()}


def _age_labels(age: Any) -> pd.Series | None:
    """Ages written as 0+ or 8+."""
    if getattr(age, "dtype", np.dtype(object)).kind not in "OU" or not len(_blanks(age)):
        return None
    labels = pd.Series(np.ravel(age) if isinstance(age, pd.DataFrame) else age).astype(object)
    return labels if any("+" in str(label) for label in labels) else None


def _hidden(columns: Columns, read: Reading | None, row: Row, groups: Columns) -> Iterator[str]:
    for name in (name for name in columns if name not in _LABELS):
        try:
            numbers = np.asarray(columns[name], dtype=float).ravel()
        except (TypeError, ValueError):  # the method names the cell
            continue
        measured = name in _MEASURED and row != "age"
        yield from screening.codes(numbers[np.isfinite(numbers)], columns[name], name, measured)
    if read is None:
        return
    used = [getattr(column, "name", None) for column in columns.values()]
    yield from screening.pooled_species(read.table, [*used, *groups])
    if columns.keys() & {"size", "length", "edges"}:
        screening.refuse_two_length_units(read.table)
    if row != "age" and columns.keys() <= {*_MEASURED, "group", "outcome", "edges"}:
        yield from unused_counts(read, used)


@working("Fitting the groups")
def _for_each_group(
    run: Callable[[Columns, Reading | None], R], columns: Columns, read: Reading | None, by: Columns
) -> Groups[R]:
    check_paired(**columns | {f"by ({name})": column for name, column in by.items()})
    if not all(len(_blanks(column)) for column in by.values()):
        raise InputError("by must name a column, or be a column with a label for each row.")
    known = ~np.logical_or.reduce([_blanks(column) for column in by.values()])
    labels = [as_labels(column, name) for name, column in _rows(by, known).items()]
    keys = pd.Series(labels[0] if len(by) == 1 else list(zip(*labels, strict=True)))
    codes, (codes_known, names) = np.full(len(known), -1), pd.factorize(keys)
    codes[known], order = codes_known, list(enumerate(names))
    with suppress(TypeError):  # numbers and words do not sort together
        order = sorted(order, key=lambda pair: pair[1])
    results, failed, doubts = {}, {}, list[str]()
    for code, group in counted(order, len(order)):
        own = (
            None
            if read is None or len(read.table) != len(codes)
            else Reading(read.table[codes == code])
        )
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            warnings.simplefilter("ignore", FitWarning)
            try:
                results[group] = run(_rows(columns, codes == code), own)
                doubts += [f"In group {group!r}: {text}" for text in results[group].warnings]
            except InputError as error:
                failed[group] = str(error)
                doubts.append(f"Group {group!r} has no result: {error}")
        for warning in caught:
            warn(f"In group {group!r}: {warning.message}", warning.category)
    if not results:
        raise InputError(f"No group gave a result. {doubts[0]}")
    unlabelled = int(np.sum(~known))
    notes = [left_out_note(unlabelled, len(known), by)] * bool(unlabelled)
    notes += [f"In group {g!r}: {note}" for g, result in results.items() for note in result.notes]
    left_out = unlabelled + sum(result.left_out for result in results.values())
    return Groups(results, tuple(by), failed)._noted(notes, left_out)._warned(doubts)
