"""The number of fish from marking and recapture on several occasions: Schnabel's method."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from fishlab._errors import InputError
from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.abundance.mark_recapture.petersen import NO_RECAPTURES, poisson_limits
from fishlab.abundance.population_size import PopulationSize, whole_counts
from fishlab.fitting.columns import takes_columns
from fishlab.tables.checks import (
    as_column,
    as_level,
    check_paired,
    one_of,
    refuse,
    refuse_blanks,
    rows_of,
)

_TITLES = {
    "schnabel": "Schnabel's estimate",
    "chapman": "Schnabel's estimate with Chapman's correction",
    "schumacher_eschmeyer": "Schumacher and Eschmeyer's estimate",
}


@takes_columns("caught", "recaptured", "released", row="period")
def schnabel(
    caught: ArrayLike,
    recaptured: ArrayLike,
    released: ArrayLike | None = None,
    *,
    method: str = "schnabel",
    level: float = 0.95,
) -> PopulationSize:
    """The number of fish in a closed population, from one row for each occasion, in time order.

    `caught` is the whole catch, and `recaptured` the fish in it that had a mark already.
    `released` is all the fish put back with a mark, old or new: by default, the whole catch.
    With n caught, r recaptured and M marks in the water before each occasion:

    - "schnabel": ΣnM / Σr, with exact Poisson limits for Σr (Schnabel 1938).
    - "chapman": ΣnM / (Σr + 1), which is less biased, with the same limits.
    - "schumacher_eschmeyer": ΣnM² / ΣrM, from a line through the origin of r/n against M,
      with t limits on two fewer degrees of freedom than there are occasions with a catch.
      These limits cover less often than `level` says when recaptures are sparse.

    It warns if the recaptures drift away from what the marks explain. Checked against FSA.

    >>> round(schnabel(caught=[40, 50, 60], recaptured=[0, 4, 10]).estimate)
    511
    """
    one_of(method, _TITLES, "method")
    level = as_level(level)
    n, r, marks = _read_occasions(caught, recaptured, released)
    seen, pairs, total = int((n - r).sum()), float(n @ marks), float(r.sum())
    doubts = [] if total else [NO_RECAPTURES]
    doubts += _doubts(n, r, marks)

    if method == "schumacher_eschmeyer" and total:
        interval = "regression"
        estimate, se, lower, upper = _regression(n[n > 0], r[n > 0], marks[n > 0], level)
        if math.isinf(upper) or se < 1e-9 * estimate:
            doubts.append(
                "The scatter about the line gives no useful limits. Use method='schnabel'."
            )
    else:
        interval, divisor = "poisson", total + (method == "chapman")
        estimate = pairs / divisor if divisor else math.inf
        se = estimate / math.sqrt(divisor) if total else math.inf
        lower, upper = poisson_limits(pairs, total, level)
    if estimate < seen and total:
        doubts.append(
            f"The formula gives {estimate:.1f}, but {seen} different fish were seen, so the "
            "estimate was raised to that. Nearly all are marked, or marks make capture easier."
        )
    estimate, lower, upper = (float(max(x, seen)) for x in (estimate, lower, upper))
    title = f"{_TITLES[method]}: {len(n)} occasions, {total:,.0f} recaptures"
    draw = partial(_draw_shares, marks[n > 0], r[n > 0] / n[n > 0])
    return PopulationSize(estimate, lower, upper, se, seen, interval, level, title, draw)._warned(
        doubts
    )


def _read_occasions(
    caught: ArrayLike, recaptured: ArrayLike, released: ArrayLike | None
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Caught, recaptured, and the marks in the water before each occasion."""
    released = caught if released is None else released
    columns = {"caught": caught, "recaptured": recaptured, "released": released}
    check_paired(**columns)
    # No marks are in the water on the first occasion, and those of the last are never seen.
    known = columns | {"recaptured": _zero_at(recaptured, 0), "released": _zero_at(released, -1)}
    remedy = "Fill in its true count, and keep the row: the marks of each occasion count later."
    for name, values in known.items():
        refuse_blanks(values, name, remedy)
    n, r, back = (as_column(whole_counts(values, name), name) for name, values in known.items())
    remedy = "caught is the whole catch, with its marked fish."
    refuse(r > n, recaptured, "recaptured", "({value}) is more than caught", remedy)
    refuse(back > n, released, "released", "({value}) is more than caught", remedy)
    marks = np.concatenate([[0], np.cumsum(back - r)[:-1]])
    refuse(
        r > marks,
        recaptured,
        "recaptured",
        "({value}) is more than the marks in the water",
        "Start with the first marking, keep the rows in time order, "
        "and count the recaptures that were put back in released.",
    )
    if not n @ marks:
        raise InputError(
            "No fish were caught after marked ones had been released. "
            "caught needs a row for the first marking, and at least one later catch."
        )
    return n, r, marks


def _zero_at(values: Any, row: int) -> Any:
    if np.ndim(values) != 1 or not len(values) or not pd.isna(np.asarray(values, object)[row]):
        return values
    filled = rows_of(values, np.ones(len(values), dtype=bool)).astype(object)
    filled.iloc[row] = 0
    return filled


def _regression(
    n: FloatArray, r: FloatArray, marks: FloatArray, level: float
) -> tuple[float, float, float, float]:
    """Estimate, standard error and limits. The slope of r/n against the marks is 1/N."""
    if len(n) < 3:
        raise InputError(
            "Schumacher and Eschmeyer's method needs three occasions with a catch. "
            "For two, use petersen."
        )
    leverage, freedom = float(n @ marks**2), len(n) - 2
    slope = float(r @ marks) / leverage
    error = math.sqrt(n @ (r / n - slope * marks) ** 2 / freedom / leverage)
    reach = float(special.stdtrit(freedom, (1 + level) / 2)) * error
    upper = 1 / (slope - reach) if slope > reach else math.inf
    return 1 / slope, error / slope**2, 1 / (slope + reach), upper


def _doubts(n: FloatArray, r: FloatArray, marks: FloatArray) -> Iterator[str]:
    if r[:-1].sum() > 2 and (np.diff(marks) == (n - 2 * r)[:-1]).all():
        yield (
            "released equals caught less recaptured throughout, so every recapture counts as "
            "killed. If they were put back, add them to released, or leave released out."
        )
    # A score test, at 1%, for a trend with time in the recaptures over those expected.
    expected = n * marks * r.sum() / (n @ marks)
    if r.sum() < 10 or np.count_nonzero(expected) < 2:
        return
    time = np.arange(len(n)) - np.average(np.arange(len(n)), weights=expected)
    score = time @ r / math.sqrt(time**2 @ expected)
    if abs(score) > special.ndtri(0.995):
        found, cause = (
            ("fewer", "new fish may be arriving, or marks being lost")
            if score < 0
            else ("more", "unmarked fish may be leaving, or marked ones returning to the gear")
        )
        yield (
            f"The later catches hold {found} marked fish than the earlier ones lead us to expect: "
            f"{cause}. The method needs a closed population. Look at .plot()."
        )


def _draw_shares(marks: FloatArray, shares: FloatArray, result: PopulationSize, ax: Axes) -> None:
    ends = np.array([0, marks.max()])
    label = f"{100 * result.level:g}% limits of the line"
    ax.fill_between(ends, ends / result.upper, ends / result.lower, alpha=0.15, label=label)
    ax.plot(ends, ends / result.estimate, label="marks ÷ estimate")
    ax.plot(marks, shares, "ko", label="occasions")
    ax.set(xlabel="Marked fish in the water", ylabel="Share of the catch with a mark")
