"""From a user's table of catches, and the parameters that they name, to a problem to solve."""

import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError, InputWarning, warn
from fishlab._types import FloatArray
from fishlab.cohorts import catch_tables
from fishlab.cohorts.catch_tables import cells_with_blanks, is_on_its_side, look_like_years
from fishlab.cohorts.separable.model import Layout
from fishlab.cohorts.separable.search import Catches, SeparableProblem
from fishlab.fitting.parameters import Parameter
from fishlab.tables.checks import as_number, one_of, refuse
from fishlab.tables.meaning import refuse_other_steps
from fishlab.tables.shapes.ages import catch_at_age

MORTALITY = "natural_mortality"
_HIGHEST_MORTALITY = 10.0
_GROUPS = ("recruits", "first_year", "effort", "selectivity")


def catch_table(catch: Any) -> pd.DataFrame:
    """Years by ages, with blanks as NaN. A plain array is numbered from 1."""
    if isinstance(catch, str | os.PathLike):
        catch = catch_at_age(catch)
    table = _labelled(catch) if isinstance(catch, pd.DataFrame) and catch.size else _plain(catch)
    refuse_other_steps(table, "catch")
    if look_like_years(table.iloc[:, 0].to_numpy()):
        raise InputError("The first column of catch holds years. Name it 'year', or leave it out.")
    return table


def _plain(catch: Any) -> pd.DataFrame:
    cells = cells_with_blanks(np.empty(0) if isinstance(catch, pd.DataFrame) else catch, "catch")
    if cells.ndim != 2:
        raise InputError("catch must be a table, with a row for each year and a column an age.")
    years, ages = (np.arange(side) + 1 for side in cells.shape)
    return pd.DataFrame(cells, pd.Index(years, name="year"), pd.Index(ages, name="age"))


def _labelled(catch: pd.DataFrame) -> pd.DataFrame:
    if all(axis.dtype.kind in "iu" and (np.diff(axis) == 1).all() for axis in catch.axes):
        catch = catch.T if is_on_its_side(catch) else catch
        table = pd.DataFrame(cells_with_blanks(catch, "catch"), catch.index, catch.columns)
        table.attrs = dict(catch.attrs)
        return table.rename_axis(index="year", columns="age")
    only_ages = all(re.fullmatch(r"\D*\d{1,3}\D*", str(name)) for name in catch.columns)
    years_in_index = only_ages and catch.index.name is None
    return catch_at_age(catch.rename_axis("year") if years_in_index else catch)


def mortality_table(natural: Any, table: pd.DataFrame) -> FloatArray:
    """M in every cell, from any of the forms that `vpa` takes."""
    layout = catch_tables.Layout(table.index, table.columns, one_cohort=False, marked_plus=False)
    cells, _ = catch_tables.spread(natural, MORTALITY, layout)
    layout.refuse(np.isnan(cells), f"{MORTALITY} is missing", "Fill it in.")
    remedy = "Give a coefficient per year, such as 0.2, not per cent."
    layout.refuse(cells > _HIGHEST_MORTALITY, f"{MORTALITY} is very high", remedy)
    return cells


def without_plus_group(table: pd.DataFrame) -> pd.DataFrame:
    # The mark outlives slicing, so look whether the marked age is still there.
    if table.attrs.get("plus_age") != table.columns[-1]:
        if catch_tables.looks_pooled(table.to_numpy(float)):
            warn(
                f"Age {table.columns[-1]} has larger catches than the age before it. If it holds "
                "all older fish, leave that column out: this model takes it for one year class.",
                InputWarning,
            )
        return table
    warn(
        f"The last age, {table.columns[-1]}+, holds many year classes, and was left out.",
        InputWarning,
    )
    return table.iloc[:, :-1]


def parameter_names(table: pd.DataFrame) -> list[str]:
    labels = table.index, table.columns[1:], table.index, table.columns
    named = [f"{group}_{x}" for group, axis in zip(_GROUPS, labels, strict=True) for x in axis]
    return [*named, MORTALITY]


def named_values(given: Any, argument: str, names: list[str]) -> dict[str, float]:
    """Values by name. A group's name stands for all its members; NaN leaves one of them out."""
    if given is None:
        return {}
    if not isinstance(given, Mapping | pd.Series):
        raise InputError(f"{argument} must give values by name, such as {{{names[0]!r}: 1000}}.")
    values = {}
    for key, value in given.items():
        place = f"{argument}[{key!r}]"
        if key not in _GROUPS:
            name = one_of(key, [*_GROUPS, *names], f"a name in {argument}")
            values[name] = as_number(value, place, "not negative")
            continue
        members = [name for name in names if name.startswith(key)]
        if isinstance(value, dict) or (isinstance(value, pd.Series) and _is_labelled(value.index)):
            labelled = {f"{key}_{label}": x for label, x in value.items()}
            if not set(labelled) <= set(members):
                raise InputError(
                    f"{place} is labelled with other years or ages than catch. "
                    "Correct the labels, or give a plain list, in the order of the table."
                )
            value = [labelled.get(name, np.nan) for name in members]
        cells = cells_with_blanks(value, place)
        if cells.shape not in ((), (len(members),)):
            raise InputError(f"{place} needs one number or {len(members)}, but has {cells.size}.")
        pairs = zip(members, np.broadcast_to(cells, len(members)), strict=True)
        values |= {name: float(x) for name, x in pairs if not np.isnan(x)}
    return values


def separable_problem(
    table: pd.DataFrame, fixed: Mapping[str, float], pattern: FloatArray, log_errors: bool
) -> SeparableProblem:
    """Settle what zeros and blanks decide by themselves, and keep the cells that are left."""
    catch, layout, names = table.to_numpy(float), Layout(*table.shape), parameter_names(table)
    if not (catch > 0).any():
        raise InputError("Every catch is zero or blank. Check that it is the right table.")
    year, age = np.indices(table.shape)
    owners = layout.effort.start + year, layout.selectivity.start + age, layout.cohort_of
    held, used = dict(fixed), ~np.isnan(catch)
    _refuse_blank_edges(table, held)
    for owner in owners:
        seen, caught = (
            np.bincount(owner[cells], minlength=layout.size) for cells in (used, catch > 0)
        )
        for i in np.unique(owner):
            if not caught[i] and (seen[i] or owner is layout.cohort_of):
                held.setdefault(names[i], 0.0 if seen[i] else np.nan)
            if held.get(names[i]) == 0:
                if caught[i]:
                    raise InputError(f"fixed[{names[i]!r}] is zero, but fish were caught there.")
                used &= owner != i
    if log_errors:
        remedy = "Make that cell blank (NaN), or use errors='normal'."
        refuse(used & (catch == 0), table, "catch", "is zero, which has no logarithm", remedy)

    scaled = [name for name in names[layout.effort.start : -1] if fixed.get(name)]
    return SeparableProblem(
        title="Separable multi-cohort model",
        parameters=_parameters(names, layout, float(catch[catch > 0].mean()), fixed, bool(scaled)),
        curve=Catches(layout, pattern),
        x=np.flatnonzero(used).astype(float),
        y=catch[used],
        log_errors=log_errors,
        fixed=held,
        normalised=not scaled,
        scatter_remedy="errors='lognormal'"
        if not log_errors
        else "a shorter span of years or ages",
    )


def _parameters(
    names: list[str], layout: Layout, catch: float, fixed: Mapping[str, float], scaled: bool
) -> tuple[Parameter, ...]:
    """Usual sizes, which follow the units of the catch and of any fixed effort or selectivity."""
    efforts, shares = (
        [fixed[name] for name in names[part] if fixed.get(name)]
        for part in (layout.effort, layout.selectivity)
    )
    share = max(shares) if shares else 0.3 / max(efforts) if efforts else 1 / layout.ages
    effort = max(efforts) if efforts else 0.3 / share
    return (
        *(Parameter(name, catch, positive=True, stretch=1.5) for name in names[layout.cohorts]),
        *(Parameter(name, effort, positive=True) for name in names[layout.effort]),
        *(
            Parameter(name, share, positive=True, upper=np.inf if scaled else 1)
            for name in names[layout.selectivity]
        ),
        Parameter(MORTALITY, 0.2, lower=0, upper=_HIGHEST_MORTALITY),
    )


def _refuse_blank_edges(table: pd.DataFrame, fixed: Mapping[str, float]) -> None:
    """No cohort passes through an edge of the table, so nothing would measure its F."""
    for blank, noun, group in (
        (table.isna().all(axis=1), "year", "effort"),
        (table.isna().all(axis=0), "age", "selectivity"),
    ):
        for label in blank.index[[0, -1]]:
            if blank[label] and f"{group}_{label}" not in fixed:
                raise InputError(f"catch is blank for the whole of {noun} {label}. Leave it out.")


def _is_labelled(index: pd.Index) -> bool:
    return not index.equals(pd.RangeIndex(len(index))) or index.name is not None
