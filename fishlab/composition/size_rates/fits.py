"""Mortality and growth from size compositions on successive dates, by Fukuda's adjustment."""

import datetime
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg, optimize, special

from fishlab._errors import InputError
from fishlab._progress import working
from fishlab._types import FloatArray
from fishlab.composition.size_rates.model import Conditions
from fishlab.composition.size_rates.result import SizeRates
from fishlab.fitting.search import Search, marquardt
from fishlab.tables.checks import as_array, as_column, as_labels, one_of, refuse
from fishlab.tables.names import matching

_RANDOM_STARTS = 8


@working("Fitting the rates")
def fit_size_rates(
    compositions: Any,
    dispersions: Any,
    *,
    mortality_groups: Any = None,
    growth_groups: Any = None,
    times: Any = None,
    last_class: str = "pooled",
) -> SizeRates:
    """The rates that need the least adjustment of the counts. Fukuda (1953), solved to the end.

    `compositions` has a row for each date and a column for each size class, smallest first. Its
    numbers must be for the same area or effort on every date. `dispersions` holds their
    covariance matrix for each date, as a list or one below the other; or a row of variances for
    each date. Without them, give "counts" (variances in proportion to the counts) or "equal".

    Classes with the same label in `mortality_groups` share a rate; by default all do.
    `growth_groups` labels each class that is grown out of. That leaves out the last, unless
    `last_class="truncated"`, which means that larger animals were not counted. A row of labels
    for each period lets rates change with time; "period" and "class" are short for one rate each.

    Rates are per half interval between surveys, as in the paper. With `times` they are per unit
    of those, or per day if they are dates.

    >>> counts = [[534, 1291, 609, 116, 17], [17, 486, 1176, 282, 91]]
    >>> fit = fit_size_rates(counts, "counts", growth_groups=[1, 1, 2, 2], times=[6, 24])
    >>> fit.mortality.round(3).tolist(), fit.growth.round(3).tolist()
    ([0.008], [0.061, 0.018])
    """
    table = _read_compositions(compositions)
    unstated = dispersions is None
    dispersions = "counts" if unstated else dispersions
    matrices = _read_dispersions(dispersions, table)
    half_steps, unit = _read_times(times, table)
    pooled = one_of(last_class, ["pooled", "truncated"], "last_class") == "pooled"
    periods, k = len(half_steps), table.shape[1]
    mortality_of, dying = _read_groups(mortality_groups, "mortality_groups", periods, k)
    growth_of, growing = _read_groups(growth_groups, "growth_groups", periods, k - pooled)
    growth_of = np.pad(growth_of + len(dying), [(0, 0), (0, int(pooled))], constant_values=-1)
    labels = [*(("mortality", g) for g in dying), *(("growth", g) for g in growing)]
    conditions = Conditions(table.to_numpy(), matrices, half_steps, mortality_of, growth_of)
    _refuse_low_rank(conditions, labels)

    best, *rivals = _searches(conditions)
    adjustment, freedom = conditions.adjust(best.x), periods * (k - 1) - len(labels)
    rss = best.rss if freedom else 0.0
    scatter, notes = _scatter(dispersions, rss, freedom)
    fit = SizeRates(
        pd.Series(best.x, pd.MultiIndex.from_tuples(labels, names=["rate", "group"]), name="rate"),
        rss,
        freedom,
        float(special.chdtrc(freedom, rss)) if freedom and not notes else np.nan,
        table,
        pd.DataFrame(adjustment.adjusted, table.index, table.columns),
        unit,
        best.converged,
        conditions,
        adjustment.covariance() * scatter,
    )._noted(notes)
    doubts = list(_doubts(fit, conditions, [r for r in rivals if r.rss < rss + 3.84 * scatter]))
    if unstated:
        doubts.append("No dispersions were given, so 'counts' was used. Give them if you can.")
    return fit._warned(doubts)


def _listed(labels: Any) -> str:
    return ", ".join(kind if group == "all" else f"{kind} {group!r}" for kind, group in labels)


def _refuse_low_rank(conditions: Conditions, labels: list[tuple[str, Any]]) -> None:
    slopes = conditions.slopes(conditions.counts)
    if len(labels) > len(slopes):
        raise InputError(
            f"These groups ask for {len(labels)} rates, but the conditions have rank "
            f"{len(slopes)} at most: one for each period and each class after the first. "
            "Use fewer groups, more classes or more dates."
        )
    sizes = np.linalg.norm(slopes, axis=0)
    hidden = linalg.null_space(slopes / np.where(sizes > 0, sizes, 1), rcond=1e-9)
    if hidden.size:
        tangled = [x for x, row in zip(labels, hidden, strict=True) if np.abs(row).max() > 1e-6]
        raise InputError(
            f"The conditions have rank {len(labels) - hidden.shape[1]}, too low for {len(labels)} "
            f"rates. They cannot determine: {_listed(tangled)}. Join such a group to another in "
            "mortality_groups or growth_groups."
        )


def _searches(conditions: Conditions) -> list[Search]:
    """Minima of S, the least first. There can be several, so the search has several starts."""

    def misfits(rates: FloatArray) -> FloatArray:
        try:
            return conditions.adjust(rates).misfits
        except ValueError:  # L is singular or not finite: the step is refused
            return np.full(len(slopes), np.inf)

    def jacobian(rates: FloatArray) -> FloatArray:
        adjustment = conditions.adjust(rates)
        return adjustment.slopes(adjustment.adjusted)

    slopes = conditions.slopes(conditions.counts)
    losses = -np.diff(conditions.counts, axis=0)[:, 1:].ravel()
    starts = [linalg.lstsq(slopes, losses)[0]]
    if len(slopes) > conditions.rate_count:  # otherwise that is the one exact solution
        random = np.random.default_rng(0).uniform(-0.3, 1, (_RANDOM_STARTS, conditions.rate_count))
        starts += [optimize.nnls(slopes, losses)[0], *random / conditions.half_steps.mean()]
    starts = [start for start in starts if np.isfinite(misfits(start)).all()]
    if not starts:
        raise InputError(
            "dispersions leaves too few counts free to be adjusted. Look for variances of zero, "
            "as in a class that was always empty, and join that class to its neighbour."
        )
    found = [marquardt(misfits, start, jacobian=jacobian) for start in starts]
    return sorted(found, key=lambda search: search.rss)


def _scatter(dispersions: Any, rss: float, freedom: int) -> tuple[float, tuple[str, ...]]:
    """The paper's σ²: 1 for true dispersions; for a fallback it must be taken from S."""
    if not isinstance(dispersions, str):
        return 1.0, ()
    if not freedom:
        return np.nan, ("Without dispersions or a spare condition there are no standard errors.",)
    least = 1.0 if dispersions == "counts" else 0.0  # counts vary at least as Poisson's do
    note = f"The weights are {dispersions!r}: S tests nothing, and standard errors are rough."
    return max(rss / freedom, least), (note,)


def _doubts(fit: SizeRates, conditions: Conditions, rivals: list[Search]) -> Iterator[str]:
    rates, se = fit.params.to_numpy(), fit.se.to_numpy()
    if not fit.converged:
        yield "The search did not converge. Use fewer groups."
    if fit.pvalue < 0.001:
        yield (
            "The counts need more adjustment than their dispersions allow (P < 0.001), so these "
            "rates do not describe them. Look at .residuals, and try other groups."
        )
    if not fit.df:
        yield "There are as many rates as conditions, so the fit is exact and cannot be tested."
    if (vague := se * conditions.half_steps.mean() > 0.5).any():
        yield f"The counts hardly determine: {_listed(fit.params.index[vague])}. Use fewer groups."
    if (negative := rates * conditions.half_steps.mean() < -1e-9).any():
        yield (
            f"Below zero: {_listed(fit.params.index[negative])}. Unless that is within its error, "
            "animals came in from outside, the groups are wrong, or the table is out of order."
        )
    if any(rival.converged and (np.abs(rival.x - rates) > 2 * se).any() for rival in rivals):
        yield "Quite different rates fit almost as well, so the standard errors are too small."
    leaving = [
        sum(conditions.class_rates(rates, t)) * d for t, d in enumerate(conditions.half_steps)
    ]
    if np.max(leaving) > 1 and not vague.any():
        yield (
            "Animals leave a class in less than half an interval, which is too fast for the "
            "trapezoid rule. Use wider classes, or survey more often."
        )
    if fit.adjusted.to_numpy().min() < -0.01 * fit.observed.to_numpy().max():
        yield "Some adjusted counts are negative. Join the classes that are almost empty."


_DATE = re.compile(r"\d+[-/. ]\w+[-/. ]\d+")
_NOT_CLASSES = ("date", "day", "days", "week", "month", "year", "time", "quadrat", "total")


def _read_compositions(compositions: Any) -> pd.DataFrame:
    """Counts, dates by size classes."""
    is_table = isinstance(compositions, pd.DataFrame)
    headings = [name for name in compositions if isinstance(name, str)] if is_table else []
    if strays := [found for name in _NOT_CLASSES for found in matching(headings, name, {})]:
        raise InputError(
            f"compositions must have a column for each size class and no other, but it has "
            f"{strays[0]!r}. Drop it, or make it the row labels with .set_index({strays[0]!r})."
        )
    counts = as_array(compositions, "compositions", "not negative")
    if counts.ndim != 2 or min(counts.shape) < 2:
        raise InputError(
            "compositions needs a row for each of two dates or more, and a column for each of two "
            f"size classes or more, but its shape is {counts.shape}."
        )
    if not (found_any := counts.any(axis=1)).all():
        raise InputError(
            f"compositions has no animals in row {found_any.argmin() + 1}, so it says nothing "
            "about their sizes. Leave that survey out, and give the dates of the others as times."
        )
    if is_table:
        return pd.DataFrame(counts, compositions.index, compositions.columns)
    classes = pd.RangeIndex(1, counts.shape[1] + 1, name="class")
    return pd.DataFrame(counts, pd.RangeIndex(1, len(counts) + 1, name="survey"), classes)


def _read_dispersions(dispersions: Any, table: pd.DataFrame) -> FloatArray:
    """A covariance matrix for each date."""
    dates, k = table.shape
    if isinstance(dispersions, str):
        equal = one_of(dispersions, ["counts", "equal"], "dispersions") == "equal"
        counts = table.to_numpy()
        # A count of zero is not known exactly: it gets the variance of the least count there is.
        floor = min(counts[counts > 0].min(initial=1), 1)
        variances = np.ones_like(counts) if equal else np.maximum(counts, floor)
        return variances[:, :, None] * np.eye(k)
    for part in dispersions if isinstance(dispersions, list | tuple) else [dispersions]:
        if isinstance(part, pd.DataFrame):
            _refuse_shuffled(part.columns, table.columns, "classes")
            _refuse_shuffled(part.index.get_level_values(0).unique(), table.index, "dates")
    values = as_array(dispersions, "dispersions")
    one_matrix = values.shape == (k, k) and np.allclose(values, values.T)
    if values.shape == (dates, k) and not one_matrix:
        values = values[:, :, None] * np.eye(k)
    if values.shape not in [(dates, k, k), (dates * k, k)]:
        raise InputError(
            f"dispersions must hold a {k} by {k} matrix for each of the {dates} dates, or a row of "
            f"{k} variances for each, but its shape is {values.shape}. If you have none, give "
            "'counts' or 'equal'."
        )
    matrices = values.reshape(dates, k, k)
    for date, matrix in zip(table.index, matrices, strict=True):
        size = np.abs(matrix).max()
        if not np.allclose(matrix, matrix.T, rtol=1e-6, atol=1e-9 * size):
            raise InputError(
                f"dispersions is not symmetric for the survey {date}. Fill in both of its halves."
            )
        if np.linalg.eigvalsh(matrix)[0] < -1e-9 * size:
            raise InputError(
                f"dispersions is not a covariance matrix for the survey {date}: it gives some sum "
                "of classes a negative variance. Look for a mistyped or coarsely rounded entry."
            )
    return (matrices + matrices.transpose(0, 2, 1)) / 2


def _read_times(times: Any, table: pd.DataFrame) -> tuple[FloatArray, str]:
    """Half the length of each period, and the name of the unit of time."""
    if times is None:
        steps = np.diff(days) if (days := _as_days(table.index)) is not None else np.ones(1)
        if steps.min() <= 0 or steps.max() > 1.15 * steps.min():
            raise InputError(
                "The dates of compositions are not in order at equal intervals. "
                "Sort them, and give times=compositions.index."
            )
        return np.ones(len(table) - 1), "half interval"
    days = _as_days(times)
    if days is None and any(_DATE.match(str(time)) for time in np.ravel(np.array(times, object))):
        raise InputError("times has a date that cannot be read. Write each like 1952-06-24.")
    moments = as_column(times if days is None else days, "times")
    if len(moments) != len(table):
        raise InputError(f"times has {len(moments)} rows, but compositions has {len(table)} dates.")
    early = np.r_[False, np.diff(moments) <= 0]
    refuse(early, times, "times", "is not after the one before", "Put the surveys in order.")
    return np.diff(moments) / 2, "unit of time" if days is None else "day"


def _read_groups(groups: Any, name: str, periods: int, classes: int) -> tuple[np.ndarray, pd.Index]:
    """The group of each period and class, and the groups' labels in order of first appearance."""
    labels: np.ndarray
    if groups is None:
        labels = np.array([["all"]], dtype=object)
    elif isinstance(groups, str):
        by_period = one_of(groups, ["period", "class"], name) == "period"
        labels = np.arange(1, periods + 1)[:, None] if by_period else np.arange(1, classes + 1)
    else:
        labels = np.asarray(groups, dtype=object)
        if labels.shape not in [(classes,), (periods, classes)]:
            which = " that is grown out of (a pooled last class is not)" * ("growth" in name)
            raise InputError(
                f"{name} needs {classes} labels, one for each class{which}, or {periods} such "
                f"rows, one for each period. Its shape is {labels.shape}."
            )
        as_labels(labels.ravel(), name)
    codes, distinct = pd.factorize(np.broadcast_to(labels, (periods, classes)).ravel())
    return codes.reshape(periods, classes), pd.Index(list(distinct), name="group")


def _as_days(times: Any) -> FloatArray | None:
    """Days since the first, if these are dates or are written as 1952-06-24."""
    if np.ndim(times) != 1 or not len(times):
        return None
    if not all(isinstance(time, str | datetime.date | np.datetime64) for time in times):
        return None
    dates = pd.to_datetime(list(times), format="ISO8601", errors="coerce")
    return None if dates.isna().any() else ((dates - dates[0]) / pd.Timedelta(days=1)).to_numpy()


def _refuse_shuffled(theirs: pd.Index, ours: pd.Index, what: str) -> None:
    if set(theirs) == set(ours) and list(theirs) != list(ours):
        raise InputError(
            f"dispersions and compositions have their {what} in different orders. Sort both alike."
        )
