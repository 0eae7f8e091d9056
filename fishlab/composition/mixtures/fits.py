"""Split a length frequency into normal groups."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError, warn
from fishlab._progress import working
from fishlab._types import ArrayLike, FloatArray
from fishlab.composition.mixtures.doubts import doubts, worst_fault
from fishlab.composition.mixtures.model import CLASSES, SPREADS, Model, tidy
from fishlab.composition.mixtures.result import Mixture
from fishlab.composition.mixtures.search import (
    around_means,
    choose,
    climb,
    hasselblad_step,
    settled,
)
from fishlab.fitting.columns import takes_columns
from fishlab.tables.checks import as_array, as_column, as_count, as_number, one_of, refuse
from fishlab.tables.shapes.lengths import length_frequency


@takes_columns("edges", "counts", row="part")
def fit_mixture(
    edges: ArrayLike,
    counts: ArrayLike | None = None,
    components: int | None = None,
    *,
    means: ArrayLike | None = None,
    sds: ArrayLike | None = None,
    proportions: ArrayLike | None = None,
    spread: str = "free",
    classes: str = "integrated",
) -> Mixture:
    """The age groups in a length frequency, by maximum likelihood. Akamine (2009), section 3.

    `edges` are the class limits in any unit, one more than the `counts` of measured fish; or a
    table's column `lower` or `mid`; or with no `counts`, the lengths of single fish.
    `spread` gives each group its own SD ("free"), one SD to all ("equal"), or SDs in proportion
    to the means ("cv"). Each class takes its area under the curves, and both end classes are
    open; `classes="marks"` takes the height at its middle instead, as the paper does.

    Without a start it searches widely, and returns the best summit that looks like age groups:
    neighbouring means are at least one SD apart, and the SDs change smoothly. A higher summit
    that does not is reported, and kept as `.rival`. With starting `means` (and, if you like,
    `sds` and `proportions`) it climbs only the nearest summit.

    >>> counts = [3, 21, 52, 41, 13, 9, 22, 34, 26, 10, 2]
    >>> fit_mixture(range(10, 22), counts, 2).means.round(1)
    array([12.8, 17.6])
    """
    notes, blank = tuple[str, ...](), 0
    if counts is None or (
        isinstance(edges, pd.Series) and edges.name and edges.size == np.size(counts)
    ):
        table = edges if counts is None else pd.DataFrame(edges).assign(count=np.ravel(counts))
        sample = length_frequency(table)
        edges, counts, notes, blank = sample.edges, sample.counts, sample.notes, sample.left_out
    model = make_model(edges, counts, components, spread, classes)
    if means is None and (sds is not None or proportions is not None):
        raise InputError("sds and proportions are part of a start. Give means with them.")
    if means is None:
        return _reported(_searched(model))._noted(notes, blank)
    start, given_whole = (
        make_start(model, means, sds, proportions),
        sds is not None and proportions is not None,
    )
    return _reported(_climbed(model, start if given_whole else settled(model, start)))._noted(
        notes, blank
    )


@working("Comparing mixtures")
def compare_mixtures(
    edges: ArrayLike, counts: ArrayLike, components: Iterable[int], *, spread: str = "free"
) -> pd.DataFrame:
    """Fit each number of `components`, to help choose one. A row each, and no warnings.

    Of the rows with `distinct` groups (none collapsed, overlapping or undetermined), prefer the
    lowest `bic`. `aic` and `bic` are given as differences from their lowest. In a large sample
    both buy extra groups to mend small faults of shape, so check the `means` against growth.
    They have the unit of `edges`. The criteria are Akaike's (1974) and Schwarz's (1978).

    >>> counts = [3, 21, 52, 41, 13, 9, 22, 34, 26, 10, 2]
    >>> int(compare_mixtures(range(10, 22), counts, [1, 2, 3])["bic"].idxmin())
    2
    """
    if not isinstance(components, Iterable):
        raise InputError("components must list the numbers to try, such as [2, 3, 4].")
    numbers = np.unique(as_column(list(components), "components"))
    models = [make_model(edges, counts, number, spread, "integrated") for number in numbers]
    rows = {}
    for model in models:
        fit = _searched(model)
        rows[model.components] = {
            **{name: getattr(fit, name) for name in ("deviance", "df", "pvalue", "aic", "bic")},
            "distinct": fit.converged and worst_fault(fit) is None,
            "means": ", ".join(f"{mean:#.3g}".rstrip(".") for mean in fit.means),
        }
    if not models[0].counts_are_whole:
        warn("The counts are not whole numbers, so aic and bic cannot be trusted.")
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("components")
    return table.assign(aic=table.aic - table.aic.min(), bic=table.bic - table.bic.min())


@working("Hasselblad's iteration")
def hasselblad(
    edges: ArrayLike,
    counts: ArrayLike,
    means: ArrayLike,
    *,
    sds: ArrayLike | None = None,
    proportions: ArrayLike | None = None,
    spread: str = "free",
    classes: str = "marks",
    tolerance: float = 1e-8,
    max_steps: int = 10_000,
) -> Mixture:
    """Hasselblad's plain iteration, with every step in `.history`. Akamine (2009), section 3-2.

    It is for teaching; `fit_mixture` has the same arguments and is far faster. It stops when no
    share, mean or SD changes by more than `tolerance`, and warns if that is short of the summit.

    >>> counts = [3, 21, 52, 41, 13, 9, 22, 34, 26, 10, 2]
    >>> hasselblad(range(10, 22), counts, means=[12, 19]).history["mean"].iloc[-1].round(1).tolist()
    [12.8, 17.6]
    """
    model = make_model(edges, counts, len(as_column(means, "means")), spread, classes)
    tolerance = as_number(tolerance, "tolerance", "not negative")
    path = [model.points(model.coordinates(make_start(model, means, sds, proportions)))]
    for _ in range(as_count(max_steps, "max_steps")):
        path.append(hasselblad_step(model, path[-1]))
        if np.abs(np.exp(path[-1]) - np.exp(path[-2])).max() <= tolerance:
            break
    fit = Mixture(model, tidy(np.array(path)), converged=True)
    to_gain = _climbed(model, path[-1]).log_likelihood - fit.log_likelihood
    if to_gain <= 1e-10 * model.total:
        return _reported(fit)
    message = (
        f"The iteration stopped after {len(path) - 1} steps, short of the summit: ln L can still "
        f"rise by {to_gain:.2g}."
    )
    return replace(fit, converged=False)._warned([message])


def _climbed(model: Model, start: FloatArray) -> Mixture:
    summit = climb(model, start[None])
    return Mixture(model, summit.path, bool(summit.converged[0]))


@working("Searching for age groups")
def _searched(model: Model) -> Mixture:
    point, rival = choose(model)
    return replace(_climbed(model, point), rival=None if rival is None else _climbed(model, rival))


def _reported(fit: Mixture) -> Mixture:
    messages = list(doubts(fit))
    if not fit.converged and worst_fault(fit) is None:
        messages.insert(0, "The search did not converge. Try fewer components, or give means.")
    untied = fit._model.spread == "free" and fit._model.components > 1
    if untied and messages and not any("spread=" in message for message in messages):
        messages[-1] += " Free SDs often suit real samples badly: compare with spread='cv'."
    return fit._warned(messages)


_MOST_COMPONENTS = 20


def make_model(edges: Any, counts: Any, components: Any, spread: str, classes: str) -> Model:
    fish = as_column(counts, "counts", "not negative")
    model = Model(
        _as_edges(edges, len(fish)),
        fish,
        as_count(components, "components", minimum=1),
        one_of(spread, SPREADS, "spread"),
        one_of(classes, CLASSES, "classes"),
        pooled_below=np.array_equal(np.ravel(edges)[0], -np.inf),
    )
    if not fish.any():
        raise InputError("counts are all zero: there are no fish to divide into groups.")
    if model.components > _MOST_COMPONENTS:
        raise InputError(
            f"components is {model.components}, but lengths cannot tell more than "
            f"{_MOST_COMPONENTS} groups apart. Age some fish, and use an age-length key."
        )
    if (occupied := np.count_nonzero(fish)) <= model.parameters:
        tie = ", spread='cv'" if spread == "free" and model.components > 1 else ""
        raise InputError(
            f"Too few length classes: {model.components} components have {model.parameters} "
            f"parameters and need {model.parameters + 1} classes with fish, but there are "
            f"{occupied}. Use fewer components{tie} or narrower classes."
        )
    return model


def make_start(model: Model, means: Any, sds: Any, proportions: Any) -> FloatArray:
    """The user's start. What they left out comes from the fish nearest to each mean."""
    centres = _one_each(means, "means", model)
    low, high = model.edges[[0, -1]]
    span = f"lies outside the classes ({{value}}), which run from {low:g} to {high:g}"
    refuse((centres < low) | (centres > high), centres, "means", span, "Check its unit.")
    if len(set(centres)) < len(centres):
        raise InputError("means holds one value twice. Groups that start alike stay alike.")
    point = around_means(model, centres)
    if proportions is not None:
        shares = _one_each(proportions, "proportions", model)
        point[0] = np.log(shares / shares.sum())
    if sds is not None:
        point[2] = np.log(_one_each(sds, "sds", model))
    return point[:, np.argsort(centres)]


def _one_each(values: Any, name: str, model: Model) -> FloatArray:
    array = as_array(values, name, "positive")
    if array.ndim == 0 and (name != "means" or model.components == 1):
        return np.full(model.components, array)
    if array.size != model.components:
        raise InputError(
            f"{name} needs one value for each of the {model.components} components, "
            f"but it holds {array.size}."
        )
    return array.ravel()


def _as_edges(edges: Any, classes: int) -> FloatArray:
    limits = as_column(_with_ends_closed(edges), "edges", "not negative")
    if len(limits) != classes + 1:
        raise InputError(
            f"{classes} counts need {classes + 1} edges, but there are {len(limits)}. Give the "
            "lower limit of every class and then the last upper limit, or let "
            "length_frequency() find them."
        )
    falling = np.r_[False, np.diff(limits) <= 0]
    refuse(falling, edges, "edges", "is not above the one before it ({value})", "Sort the table.")
    return limits


def _with_ends_closed(edges: Any) -> Any:
    """The end classes are open anyway, so an infinite outer edge needs only a nominal value."""
    if not isinstance(edges, list | tuple | np.ndarray | pd.Series | pd.Index) or len(edges) < 4:
        return edges
    first, *inner, last = edges
    open_below, open_above = np.array_equal(first, -np.inf), np.array_equal(last, np.inf)
    if not (open_below or open_above):
        return edges
    inside = as_column(inner, "edges")
    first = max(2 * inside[0] - inside[1], 0) if open_below else first
    return [first, *inside, 2 * inside[-1] - inside[-2] if open_above else last]
