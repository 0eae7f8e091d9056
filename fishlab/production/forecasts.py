"""Next year's catch by several methods, each scored on years that it had not seen."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from scipy import linalg, special

from fishlab._errors import InputError
from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.fitting.axes import axes_or_new, literal
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.curves import axis_label
from fishlab.fitting.results import Result, Summary, limit_headings, significant
from fishlab.production.catch_series import as_years
from fishlab.tables.checks import (
    as_array,
    as_column,
    as_count,
    as_level,
    as_switch,
    check_paired,
    one_of,
    refuse,
    refuse_blanks,
)

# A method gets the past values. A predictor has one row more: that of the year to come.
Method = Callable[[FloatArray], float]


class Forecasts(Result):
    """Made by `forecast_catch`. All but `skill` and `wins` are in the unit of the catch.

    `trials` holds each method's forecasts of the years held back. `scores` has a row for each
    method: its mean absolute `error`; its `bias` (forecast less observed); its `skill`, the share
    of the error of "last_year" that it removes; and its `wins`, the years in which it was closer.
    `upcoming` has each `forecast` for `year`, with limits; NaN if its predictor is not given.
    """

    year: int
    observed: pd.Series
    trials: pd.DataFrame
    scores: pd.DataFrame
    upcoming: pd.DataFrame
    level: float

    def to_frame(self) -> pd.DataFrame:
        """A row for each method: its forecast and its scores."""
        return self.upcoming.join(self.scores)

    def plot(self, ax: Axes | None = None, *, method: str | None = None) -> Axes:
        """The trials of one `method` (by default the best) and of "last_year", on the record."""
        name = self.scores["error"].idxmin() if method is None else method
        one_of(name, list(self.trials), "method")
        ax = axes_or_new(ax)
        ax.plot(self.observed, "ko-", linewidth=1, label="observed")
        ax.plot(self.trials[name], "s", color="C0", markersize=8, fillstyle="none", label=name)
        if name != "last_year":
            ax.plot(self.trials["last_year"], "x", color="C1", markersize=7, label="last_year")
        forecast, lower, upper = self.upcoming.loc[name]
        if np.isfinite(forecast):
            reach = [[forecast - lower], [upper - forecast]]
            label = f"forecast, with {100 * self.level:g}% limits"
            ax.errorbar([self.year], [forecast], reach, fmt="s", color="C0", label=label)
        ax.set(xlabel="Year", ylabel=literal(self.observed.name), ylim=0)
        ax.locator_params(axis="x", integer=True)
        ax.legend()
        return ax

    def _summary(self) -> Summary:
        rows = [
            ["", "error", "skill", "wins", f"forecast {self.year}", *limit_headings(self.level)]
        ]
        for name, score in self.scores.iterrows():
            skill = f"{score['skill']:z.0%}" if np.isfinite(score["skill"]) else ""
            ahead = ["" if np.isnan(x) else significant(x, 3) for x in self.upcoming.loc[name]]
            rows.append(
                [name, significant(score["error"], 3), skill, f"{score['wins']:.0f}", *ahead]
            )
        notes = []
        if self.upcoming["forecast"].isna().any():
            notes.append(f"For the blank forecasts, add a row for {self.year} with a blank catch.")
        title = f"Forecasts, scored on the {len(self.trials)} years from {self.trials.index[0]}"
        return Summary(title, rows, notes)


@takes_columns("year", "catch", "indicator", "spawners", row="period")
def forecast_catch(
    year: ArrayLike,
    catch: ArrayLike,
    *,
    indicator: ArrayLike | None = None,
    spawners: ArrayLike | None = None,
    trend: bool = False,
    cycle: int | None = None,
    lags: int = 1,
    analogues: int = 3,
    held_back: int | None = None,
    level: float = 0.95,
) -> Forecasts:
    """Forecast a yearly `catch`, run or index one year ahead. Doi (1981), appendices 1-6 and 8.

    Each of the last `held_back` years (by default, a third) is forecast from the years before it
    alone. A last row with a blank catch gives the predictors for the year to come. The methods:

    - "last_year", "average" and, with a `cycle` in years, "last_cycle": the ones to beat;
    - "time_series": a straight `trend` and the `cycle`, if asked for, and the predictive equation
      with `lags` terms for what is left;
    - "correlation", a regression, and "analogy", the mean of the `analogues` most similar years.
      They need an `indicator` (one column or several) that is known before its row's catch;
    - "dynamics": Ricker's curve of the `spawners` that produced each row's run.

    The limits come from each method's errors in its trials, taken as normal and of equal size.

    >>> from fishlab import load
    >>> pinks = load("pink_salmon")
    >>> result = forecast_catch(pinks["year_class"] + 2, pinks["return_kt"], cycle=2, held_back=8)
    >>> round(float(result.scores.loc["time_series", "skill"]), 2)
    0.73
    """
    years = as_years(year, "Sort the table by year, with one row for every year.")
    level = as_level(level)
    predictors = {"indicator": indicator, "spawners": spawners}
    check_paired(year=year, catch=catch, **predictors)
    for name, given in predictors.items():
        refuse_blanks(given, name, "Every row needs one. Fill it in, or shorten the record.")
    values = _as_record(catch, needs_logarithm=spawners is not None)
    period = 1 if cycle is None else as_count(cycle, "cycle", minimum=2)
    memory, nearest = as_count(lags, "lags"), as_count(analogues, "analogues", minimum=1)
    trend = as_switch(trend, "trend")

    chosen: dict[str, Method] = {"last_year": lambda past: past[-1], "average": np.mean}
    if cycle is not None:
        chosen["last_cycle"] = lambda past: past[-period]
    chosen["time_series"] = lambda past: _by_time_series(
        past, trend=trend, cycle=period, lags=memory
    )
    needed = max(4, 2 * period, period + trend + memory + 2)
    if indicator is not None:
        clues = as_array(indicator, "indicator")
        clues = clues if clues.ndim == 2 else as_column(indicator, "indicator")[:, None]
        chosen["correlation"] = _given(clues, _by_correlation)
        chosen["analogy"] = _given(clues, lambda y, x: _by_analogy(y, x, nearest))
        needed = max(needed, clues.shape[1] + 3, nearest + 1)
    if spawners is not None:
        parents = as_column(spawners, "spawners", "positive")
        chosen["dynamics"] = _given(parents, _by_dynamics)
    first = len(values) - _trial_years(held_back, len(values), needed)

    index = pd.RangeIndex(years[0], years[0] + len(values) + 1, name="year")
    ahead = range(first, len(values) + 1)
    table = pd.DataFrame(
        {name: [method(values[:row]) for row in ahead] for name, method in chosen.items()},
        index=index[first:],
    ).clip(lower=0)
    observed = pd.Series(values, index[:-1], name=axis_label(catch, "Catch"))
    trials, forecast = table.iloc[:-1], table.iloc[-1]
    errors = trials.sub(values[first:], axis=0)
    reach = special.stdtrit(len(errors), (1 + level) / 2) * np.sqrt((errors**2).mean())
    upcoming = pd.DataFrame(
        {"forecast": forecast, "lower": (forecast - reach).clip(lower=0), "upper": forecast + reach}
    )
    result = Forecasts(int(index[-1]), observed, trials, _scores(errors), upcoming, level)
    return result._warned(_doubts(len(trials), values, predictors))


def _given(predictor: FloatArray, method: Callable[[FloatArray, FloatArray], float]) -> Method:
    """The method, shown its predictor up to the year of the forecast and no further."""
    return lambda past: (
        method(past, predictor[: len(past) + 1]) if len(past) < len(predictor) else np.nan
    )


def _scores(errors: pd.DataFrame) -> pd.DataFrame:
    misses = errors.abs()
    to_beat = misses["last_year"]
    return pd.DataFrame(
        {
            "error": misses.mean(),
            "bias": errors.mean(),
            "skill": 1 - misses.mean() / (to_beat.mean() or np.nan),
            "wins": misses.lt(to_beat * (1 - 1e-9), axis=0).sum(),
        }
    )


def _doubts(
    trials: int, values: FloatArray, predictors: dict[str, ArrayLike | None]
) -> Iterator[str]:
    if trials < 5:
        yield f"The scores rest on only {trials} years, so luck may decide which method looks best."
    for name, given in predictors.items():
        if given is None or len(rows := as_array(given, name)) == len(values):
            continue
        past, coming = rows[:-1], rows[-1]
        if np.any(coming < past.min(axis=0)) or np.any(coming > past.max(axis=0)):
            yield (
                f"The last row of {name} lies outside the range of all earlier years. The "
                "forecasts that use it are untested there, and their limits are too narrow."
            )


def _as_record(catch: ArrayLike, *, needs_logarithm: bool) -> FloatArray:
    """The catches, without a last row that is blank."""
    cells = np.asarray(catch, dtype=object)
    if cells.ndim and len(cells) > 1 and np.all(pd.isna(cells[-1])):
        catch = catch.iloc[:-1] if isinstance(catch, pd.Series | pd.DataFrame) else cells[:-1]
    remedy = "Only the last year may be blank. Fill it in, or start the record after the gap."
    refuse_blanks(catch, "catch", remedy)
    values = as_column(catch, "catch", "not negative")
    if not np.ptp(values):
        raise InputError("catch is the same in every year. Check that it is the right column.")
    remedy = "Ricker's curve takes its logarithm: leave out spawners."
    refuse((values == 0) & needs_logarithm, catch, "catch", "is zero", remedy)
    return values


def _trial_years(held_back: int | None, rows: int, needed: int) -> int:
    if rows < needed + 2:
        raise InputError(
            f"These methods need {needed} years to learn from and 2 or more to be scored on, but "
            f"catch has {rows}. Give more years, or fewer lags or indicators, or a shorter cycle."
        )
    if held_back is None:
        return min(max(round(rows / 3), 2), rows - needed)
    count = as_count(held_back, "held_back", minimum=2)
    if rows - count < needed:
        raise InputError(
            f"held_back is {count}, but the methods need {needed} of the {rows} years to learn "
            f"from. Hold back {rows - needed} at most."
        )
    return count


def correlogram(series: ArrayLike, lags: int) -> FloatArray:
    """How like itself a `series` is, 0, 1, ... `lags` rows later. Doi (1981), appendix 1-6.

    Every lag uses the mean and the sum of squares of the whole series, as is usual today. That
    keeps the predictive equation solvable and stable.

    >>> correlogram([1, 3, 1, 3], lags=2)
    array([ 1.  , -0.75,  0.5 ])
    """
    values, last = as_column(series, "series"), as_count(lags, "lags")
    if last >= len(values):
        raise InputError(f"lags is {last}, but must be below the {len(values)} rows of series.")
    if not np.ptp(values):
        raise InputError("series has the same value in every row, so it has no correlations.")
    gaps = values - values.mean()
    return np.array([gaps[k:] @ gaps[: len(gaps) - k] for k in range(last + 1)]) / (gaps @ gaps)


def _by_time_series(past: FloatArray, *, trend: bool, cycle: int, lags: int) -> float:
    """A straight trend, a level for each year of the cycle, and the memory of what is left."""
    time = np.arange(len(past) + 1)
    terms = np.eye(cycle)[time % cycle]
    if trend:
        terms = np.c_[terms, time]
    regular = terms @ linalg.lstsq(terms[:-1], past)[0]
    rest = past - regular[:-1]
    if not lags or np.ptp(rest) <= 1e-10 * past.max():  # only rounding is left
        return regular[-1]
    r = correlogram(rest, lags)
    return regular[-1] + linalg.solve_toeplitz(r[:-1], r[1:]) @ rest[::-1][:lags]


def _by_correlation(past: FloatArray, indicators: FloatArray) -> float:
    """The regression on one indicator or several."""
    scores = _standardized(indicators)
    return past.mean() + scores[-1] @ linalg.lstsq(scores[:-1], past - past.mean(), cond=1e-10)[0]


def _by_analogy(past: FloatArray, indicators: FloatArray, analogues: int) -> float:
    """The mean of the years most like the coming one. Years that tie for last place all count."""
    scores = _standardized(indicators)
    distance = np.linalg.norm(scores[:-1] - scores[-1], axis=1)
    return past[distance <= np.sort(distance)[analogues - 1] + 1e-9].mean()


def _by_dynamics(past: FloatArray, spawners: FloatArray) -> float:
    """Ricker's median curve, as `fit_recruitment` gives it: crowding never helps."""
    per_spawner, size = np.log(past / spawners[:-1]), _standardized(spawners[:, None])[:, 0]
    slope = min(np.mean(size[:-1] * per_spawner), 0)
    return spawners[-1] * np.exp(per_spawner.mean() + slope * size[-1])


def _standardized(columns: FloatArray) -> FloatArray:
    """On the scale of the past alone. A column that has never varied tells nothing."""
    past = columns[:-1]
    return (columns - past.mean(axis=0)) / np.where(np.ptp(past, axis=0), past.std(axis=0), np.inf)
