"""An estimate of how many animals there are, and the checks on the counts behind it."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from fishlab._errors import InputError
from fishlab._types import Axes, FloatArray
from fishlab.fitting.axes import axes_or_new
from fishlab.fitting.results import Result, Summary, limit_headings
from fishlab.tables.checks import as_array, as_count, as_number, refuse

INTERVAL_NOTES = {
    "exact": "Exact limits.",
    "wilson": "Approximate limits (Wilson's).",
    "wilson_corrected": "Approximate limits (Wilson's, with the standard continuity correction).",
    "akamine": "Akamine's limits. They are too narrow for their level; prefer the exact ones.",
    "wald": "Symmetric limits (Wald's). They miss too often, unless the counts are large.",
    "wald_share": "Limits symmetric in the marked share. They miss too often for small counts.",
    "poisson": "Poisson limits. They are on the wide side if a large share is marked.",
    "posterior": "The highest-density region of the posterior for the number.",
    "binomial_posterior": "From the highest-density region of the posterior for the marked share.",
    "clumped": "Approximate limits, widened by the scatter among the quadrats.",
    "regression": "Limits from the scatter about the line. They are often a little too narrow.",
}


class PopulationSize(Result):
    """The `estimate` of a number of animals, its standard error `se`, and its limits at `level`.

    `seen` is the number of different animals that were handled or counted. Neither the estimate
    nor a limit is ever below it. An unbounded value is `inf`.
    """

    estimate: float
    lower: float
    upper: float
    se: float
    seen: int
    interval: str
    level: float
    _title: str
    _draw: Callable[["PopulationSize", Axes], None]
    _columns = ("estimate", "se", "lower", "upper")

    def plot(self, ax: Axes | None = None) -> Axes:
        """The likelihood with the interval; for several occasions, the marked share of each."""
        ax = axes_or_new(ax)
        self._draw(self, ax)
        ax.set_title(self._title)
        ax.legend()
        return ax

    def _summary(self) -> Summary:
        rows = [
            ["", "estimate", *limit_headings(self.level)],
            ["number", *(f"{x:,.0f}" for x in (self.estimate, self.lower, self.upper))],
        ]
        note = f"{INTERVAL_NOTES[self.interval]} Different animals seen: {self.seen:,}."
        return Summary(self._title, rows, [note])


def draw_likelihood(
    log_likelihood: Callable[[FloatArray], FloatArray], result: PopulationSize, ax: Axes
) -> None:
    width = result.upper - result.lower if math.isfinite(result.upper) else 10 * result.lower
    first, last = max(result.seen, result.lower - width / 2), result.lower + 1.7 * width + 3
    sizes = np.unique(np.linspace(first, last, 400).round())
    logs = log_likelihood(sizes)
    ax.plot(sizes, np.exp(logs - logs.max()), label="likelihood")
    label = f"{100 * result.level:g}% interval"
    ax.axvspan(result.lower, min(result.upper, last), alpha=0.15, label=label)
    if math.isfinite(result.estimate):
        ax.axvline(result.estimate, color="k", linestyle=":", label="estimate")
    ax.set(xlabel="Number of animals", ylabel="Likelihood (highest drawn = 1)", ylim=(0, 1.05))


def whole_counts(values: Any, name: str) -> FloatArray:
    """Numbers of animals, of whatever shape they have."""
    counts = as_array(values, name, "not negative")
    remedy = "Give numbers of animals, not weights, means or densities."
    refuse(counts % 1 != 0, values, name, "is not a whole number ({value})", remedy)
    return counts


def recapture_counts(marked: Any, caught: Any, recaptured: Any) -> tuple[int, int, int]:
    marks, catch = as_count(marked, "marked", 1), as_count(caught, "caught", 1)
    found = as_count(recaptured, "recaptured")
    if found > marks:
        raise InputError(
            f"recaptured ({found}) is more than marked ({marks}). Count each marked fish once, "
            "and check the order: marked, caught, recaptured."
        )
    if found > catch:
        raise InputError(
            f"recaptured ({found}) is more than caught ({catch}). "
            "caught is the whole second sample, with its marked fish."
        )
    return marks, catch, found


def searched_fraction(fraction: Any) -> float:
    share = as_number(fraction, "fraction", "positive")
    if share > 1:
        raise InputError(
            f"fraction is above 1 ({share:g}). Give the area searched divided by the whole area, "
            "in the same unit, and not in per cent."
        )
    return share
