"""From a sheet with a row for each fish to the table by age that a diagnosis needs."""

import warnings
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from fishlab._errors import FitWarning, InputError
from fishlab._types import FloatArray
from fishlab.growth import fit_growth, fit_length_weight, fit_ogive, von_bertalanffy
from fishlab.tables import screening
from fishlab.tables.checks import as_column, with_blanks
from fishlab.tables.meaning import STEPS_IN_A_YEAR, time_unit, unit_in
from fishlab.tables.names import Table
from fishlab.tables.reading.reader import Reading, naming_the_file
from fishlab.tables.shapes import classes
from fishlab.tables.shapes.ages import AGE_NAMES, read_ages
from fishlab.tables.shapes.outcomes import read_outcomes
from fishlab.tables.shapes.sources import (
    LENGTH,
    column_like,
    fish_counts,
    open_source,
    required_column,
    say,
    screened_lengths,
    without_blanks,
)

_MATURITY = ("mature", "maturity", "maturity stage", "stage")
_ENOUGH_FISH = 5  # for an age's own means to be better than the growth curve's
_FULL_GROWN = 0.97  # of the asymptote


def stock_table(
    fish: Any,
    *,
    width: float | None = None,
    immature: Any = None,
    maturity: tuple[float, float] | None = None,
    count: str | bool | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """The table by age that `diagnose` takes, from a table or file with a row for each fish.

    All fish have a `length`, and are a random sample of the catch. Some have an `age`, a `weight`
    and `mature` (1 or 0). They may have been chosen by length: each aged fish stands for its share
    of all the fish in its length class, of this `width`. If `mature` holds stages, list the
    `immature` ones; without that column, give `maturity` as (L50, L95). `count` names a column of
    numbers of fish. Other arguments go to `read_table`.

    Fishing leaves few old fish, but an unfished stock would have them. So the table goes on, by
    the growth curve, to a plus group of full-grown fish. Its notes say what was filled in.

    >>> fish = {"length": [20, 21, 30, 31, 31], "age": [1, None, 2, 2, None]}
    >>> with warnings.catch_warnings(action="ignore"):
    ...     stock_table(fish, width=5, maturity=(25, 30))["catch"].tolist()
    [2.0, 3.0]
    """
    with naming_the_file(fish):
        return table_of_fish(open_source(fish, reading), width, immature, maturity, count)


def is_fish_sheet(read: Reading) -> bool:
    """A table by age has each age once, with its catch."""
    if column_like(read, "catch") is not None or column_like(read, *LENGTH) is None:
        return False
    ages = column_like(read, *AGE_NAMES)
    return ages is None or ages.hasnans or not ages.is_unique


def table_of_fish(
    read: Reading, width: Any = None, immature: Any = None, maturity: Any = None, count: Any = None
) -> pd.DataFrame:
    say(screening.pooled_species(read.table))
    measured = column_like(read, *LENGTH)
    name = required_column(read, None, LENGTH, "length") if measured is None else measured.name
    read, notes = without_blanks(read, [name])
    lengths, age = screened_lengths(read, read.column(name)), column_like(read, *AGE_NAMES)
    if age is None or age.isna().all():
        raise InputError(
            "No fish has an age, and this diagnosis needs the ages of some. Add a column 'age'."
        )
    fish = fish_counts(read, count, [name, age.name])
    (ages, plus_group, unit), aged = _whole_ages(age.dropna()), age.notna().to_numpy()
    raised = _raised(lengths, fish, aged, width, notes)
    with warnings.catch_warnings(action="ignore", category=FitWarning):
        body = _Body.of(read, lengths, immature, maturity, notes)
        own = {"length": lengths, "weight": body.weights, "maturity": body.mature}
        sums = pd.DataFrame({k: x[aged] * raised for k, x in own.items()}).groupby(ages).sum()
        by_age = pd.DataFrame({"catch": raised, "aged": fish[aged]}).groupby(ages).sum()
        by_age = sums.div(by_age["catch"], axis=0).join(by_age)[by_age["catch"] > 0]
        by_age, plus_group = _completed(by_age, body, plus_group, lengths.max(), notes)
    table = Table(by_age.drop(columns="aged").rename_axis("age").reset_index())
    if plus_group:
        table["age"] = [*table["age"].iloc[:-1], f"{table['age'].iloc[-1]}+"]
    # Unequal weights make a sample worth fewer fish (Kish's rule).
    worth = round(raised.sum() ** 2 / np.sum(raised**2 / np.maximum(fish[aged], 1e-300)))
    notes.insert(
        0,
        f"Of {fish.sum():,.0f} fish measured, {fish[aged].sum():,.0f} were aged. Weighted by "
        f"length class, they are worth {worth:,} aged at random.",
    )
    table.attrs = {
        "units": {"length": unit_in(read.column(name)), "weight": body.unit},
        "notes": notes,
        "fish_aged": max(worth, 2),
        "spawning_time": 0.5 if _all_year(read, unit) else None,
    }
    return table if unit == "year" else table.rename(columns={"age": f"age_{unit}s"})


def _all_year(read: Reading, unit: str) -> bool:
    """Whether the fish are, on average, half a step older than their whole age."""
    dates = read.table.select_dtypes("datetime")
    months = dates.iloc[:, 0].dt.month.nunique() if dates.shape[1] else 0
    return months > 6 or (months > 1 and unit == "month")


def _whole_ages(labels: pd.Series) -> tuple[np.ndarray, bool, str]:
    """In completed years; or in months, if they were counted in anything shorter."""
    unit = time_unit(labels)
    if labels.dtype.kind in "iuf":
        numbers = as_column(labels, "age", "not negative")
        say(screening.codes(numbers, labels, "age", measured=True))
        steps = 1 if unit == "year" else 12 / STEPS_IN_A_YEAR[unit]
        return np.floor(numbers * steps).astype(int), False, "year" if unit == "year" else "month"
    return (*read_ages(labels), unit)


def _raised(
    lengths: FloatArray, fish: FloatArray, aged: np.ndarray, width: Any, notes: list[str]
) -> FloatArray:
    """How many fish of the sample each aged row stands for."""
    members = classes.classify(lengths, width)[1]
    measured = np.bincount(members, fish)
    read = np.bincount(members, fish * aged)
    known = np.flatnonzero(read)
    gaps = np.abs(np.arange(len(read))[:, None] - known)
    nearest = gaps == gaps.min(axis=1, keepdims=True)
    standing = np.zeros(len(read))
    standing[known] = measured @ (nearest / nearest.sum(axis=1, keepdims=True)) / read[known]
    if orphans := measured[read == 0].sum():
        notes.append(
            f"{orphans:g} fish are in classes with no aged fish, and went with the nearest."
        )
    beyond = (measured[: known[0]].sum() + measured[known[-1] + 1 :].sum()) / fish.sum()
    if beyond > 0.05:
        say(
            [
                f"{beyond:.0%} of the fish are smaller or larger than any that was aged, so their "
                "ages are not known. Age some fish of every size."
            ]
        )
    return (fish * standing[members])[aged]


@dataclass(frozen=True, eq=False)
class _Body:
    """Each fish's weight and maturity: its own, or what is usual at its length."""

    weights: FloatArray
    mature: FloatArray
    unit: str
    power: tuple[float, float]  # a and b, for the mean weight
    ogive: tuple[float, float]

    @classmethod
    def of(
        cls, read: Reading, lengths: FloatArray, immature: Any, ogive: Any, notes: list[str]
    ) -> "_Body":
        weights, unit, power = _weights(column_like(read, "weight", "wt"), lengths, notes)
        stages = np.full(len(lengths), np.nan)
        if ogive is not None:
            ogive = as_column(ogive, "maturity", "positive")
            if len(ogive) != 2 or not ogive[0] < ogive[1] or ogive[0] > lengths.max():
                raise InputError("maturity must be (L50, L95), rising, in the unit of the lengths.")
        elif (staged := column_like(read, *_MATURITY)) is None or staged.isna().all():
            raise InputError(
                "No fish was staged. Add a column 'mature', with 1 or 0 for some of the fish, or "
                "give the lengths at which 50% and 95% are mature, as maturity=(L50, L95)."
            )
        else:
            stages, said = read_outcomes(staged, staged.name, immature)
            fit = fit_ogive(lengths, stages)
            ogive = fit.params.to_numpy()
            notes += [*said, f"Half are mature at length {ogive[0]:.3g}."]
        body = cls(weights, stages, unit, power, tuple(ogive))
        np.copyto(stages, body.maturity_at(lengths), where=np.isnan(stages))
        return body

    def maturity_at(self, length: Any) -> FloatArray:
        l50, l95 = self.ogive
        return special.expit(np.log(19) * (length - l50) / (l95 - l50))


def _weights(
    column: pd.Series | None, lengths: FloatArray, notes: list[str]
) -> tuple[FloatArray, str, tuple[float, float]]:
    weights = np.full(len(lengths), np.nan) if column is None else with_blanks(column, "weight")
    if (weighed := (weights > 0) & (lengths > 0)).sum() < _ENOUGH_FISH:
        notes.append("Too few fish were weighed, so weight is the cube of length, in no unit.")
        return lengths**3, "", (1.0, 3.0)
    fit = fit_length_weight(
        lengths[weighed], pd.Series(weights[weighed], name=getattr(column, "name", None))
    )
    say(fit.warnings)
    a, b = fit.params
    a *= np.exp(fit.rss / weighed.sum() / 2)  # from the median weight to the mean
    return np.where(weighed, weights, a * lengths**b), unit_in(column), (a, b)


def _completed(
    by_age: pd.DataFrame, body: _Body, plus_group: bool, largest: float, notes: list[str]
) -> tuple[pd.DataFrame, bool]:
    """With every age up to full size. The curve serves for those with few fish, or none."""
    oldest, curve = by_age.index[-1], _growth(by_age.iloc[: -1 if plus_group else None], largest)
    if curve is None:
        say(["Too few ages show how these fish grow, so the table ends at the oldest fish seen."])
        table = by_age.reindex(range(by_age.index[0], oldest + 1))
        return table.fillna({"catch": 0}).interpolate(), plus_group
    grown = int(np.ceil(curve[2] - np.log(1 - _FULL_GROWN) / curve[1]))
    last = oldest if plus_group else min(max(grown, oldest + 1), 5 * oldest + 5)
    table = by_age.reindex(range(by_age.index[0], last + 1)).fillna({"catch": 0, "aged": 0})
    length = np.maximum(von_bertalanffy(table.index, *curve), 0)
    thin = (table["aged"] < _ENOUGH_FISH) & (table.index > table["catch"].idxmax())
    thin |= table["aged"] == 0
    thin.iloc[-1] &= not plus_group
    a, b = body.power
    usual = pd.DataFrame({"length": length, "weight": a * length**b}, table.index)
    usual["maturity"] = np.fmax(body.maturity_at(length), table["maturity"].mask(thin).ffill())
    table.loc[thin, list(usual)] = usual[thin]
    if thin.any():
        notes.append(
            f"Sizes at {thin.sum()} ages, from {thin.idxmax()} on, come from the growth curve "
            f"(L∞ {curve[0]:.3g}, K {curve[1]:.2g}), as few or no such fish were aged."
        )
    return table, True


def _growth(by_age: pd.DataFrame, largest: float) -> FloatArray | None:
    """L∞, K and t0. The gear takes only the largest of the youngest fish, so they mislead."""
    caught = by_age.loc[by_age["catch"].idxmax() :]
    used = caught if np.count_nonzero(caught["aged"] >= _ENOUGH_FISH) >= 4 else by_age
    data = used.index.to_numpy(), used["length"].to_numpy()
    sd = 0.1 * data[1] / np.sqrt(used["aged"].to_numpy())
    with suppress(InputError):
        fit = fit_growth(*data, sd=sd)
        if not (fit.params["asymptote"] < 1.3 * largest and fit.se["asymptote"] < 0.2 * largest):
            fit = fit_growth(*data, sd=sd, fixed={"asymptote": largest})
            say(
                [
                    "The aged fish do not show where growth ends, so the largest fish was taken "
                    "as L∞. If old fish grow larger than that, SPR is too high."
                ]
            )
        if fit.converged and len(used) > 2:
            return fit.params.to_numpy()
    return None
