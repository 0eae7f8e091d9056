"""What a user must be told about a fitted mixture."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from fishlab._types import Mask
from fishlab.composition.mixtures import search
from fishlab.composition.mixtures.model import Model
from fishlab.composition.mixtures.result import Mixture

_POOR_FIT = 0.001
_WILD_JUMP = 2


def doubts(fit: Mixture) -> Iterator[str]:
    model = fit._model
    yield from _strays(model)
    if fault := worst_fault(fit):
        yield fault
    else:
        yield from _cut_off(fit)
        yield from _uneven_sds(fit)
    if fit.rival is not None:
        yield _rival_report(fit, fit.rival)
    if not model.counts_are_whole:
        yield (
            "The counts are not whole numbers. Standard errors, AIC and BIC hold only for the "
            "numbers of fish that were measured, not for percentages or raised numbers."
        )
    elif (step := _rounding_step(model)) > 1:
        yield (
            f"Only one class in every {step} has fish, so the lengths seem to be rounded more "
            "coarsely than the classes. That shifts the means and spoils the test of fit. Use "
            f"classes {step * model.widths[0]:g} wide."
        )
    elif fit.pvalue < _POOR_FIT:
        yield (
            "The counts lie further from the mixture than random sampling allows, so the standard "
            "errors are too small. A group may be missing or not normal, or the fish may have "
            "come in schools."
        )


def worst_fault(fit: Mixture) -> str | None:
    """The first reason, if any, not to read the groups as they stand. It explains the others."""
    model, point, means = fit._model, fit._point, fit.means
    tie = " or spread='cv'" if model.spread == "free" and model.components > 1 else ""
    remedy = f"Try fewer components{tie}."
    if (few := search.too_few(model, point)).any():
        return f"{_named(few)} collapsed to almost no fish. {remedy}"
    if (narrow := search.too_narrow(model, point)).any():
        return (
            f"{_named(narrow)} collapsed onto one length class, near {means[narrow][0]:.3g}. "
            f"If that is a real age group, it needs narrower classes. {remedy}"
        )
    if (beyond := search.outside(model, point)).any():
        return f"{_named(beyond)} went beyond the length classes, and only a tail fits. {remedy}"
    if (close := search.overlapping(point)).any():
        first = int(close.argmax()) + 1
        return (
            f"Groups {first} and {first + 1} overlap too much to be told apart: their means are "
            f"less than one SD from each other. {remedy}"
        )
    gaps = np.minimum(np.diff(means, prepend=-np.inf), np.diff(means, append=np.inf))
    vague = np.isinf(fit._errors.max(axis=0))
    if model.counts_are_whole:
        vague |= (fit._errors[0] > fit.proportions) | (fit._errors[1] > gaps / 2)
    if vague.any():
        return f"The data hardly determine {_named(vague).lower()}. {remedy}"
    return None


def _strays(model: Model) -> Iterator[str]:
    """A few fish at one end, further from the rest than half of the range of the rest."""
    marks, counts = model.marks[model.counts > 0], model.counts[model.counts > 0]
    widest = int(np.diff(marks).argmax()) + 1
    gap = marks[widest] - marks[widest - 1]
    for few, rest in [(np.s_[widest:], np.s_[:widest]), (np.s_[:widest], np.s_[widest:])]:
        alone = counts[few].sum() <= min(3, 0.02 * model.total)
        if alone and gap > max(np.ptp(marks[rest]) / 2, 2 * model.widths.max()):
            yield (
                f"The fish near {marks[few][0]:.4g} lie far from all others, and pull the groups "
                "out of shape. Look for a wrong length, or add them to the nearest class with fish "
                "and end the table there: the end classes are open."
            )


def _cut_off(fit: Mixture) -> Iterator[str]:
    """Do the curves expect fish below the smallest seen? The test of fit is blind to that."""
    model = fit._model
    first = np.flatnonzero(model.counts)[0]
    edge = model.edges[first]
    below = fit.proportions @ special.ndtr((edge - fit.means) / fit.sds)
    # Where three fish are expected, chance leaves none once in twenty samples.
    missed = below > max(3 / model.total, 0.02 * fit.proportions[0])
    if missed and not (first == 0 and model.pooled_below):
        yield (
            f"The sample starts abruptly at {edge:g}, inside the first group. If the gear or a "
            "size limit cut that group off, its mean is too high, and its SD and share are too "
            "low. Or its curve may cover two ages. If the first class holds all smaller fish, "
            "give -np.inf as the first edge."
        )


def _uneven_sds(fit: Mixture) -> Iterator[str]:
    if (wild := search.jumping(fit._point, _WILD_JUMP)).any():
        first = int(wild.argmax())
        yield (
            f"The SD jumps from {fit.sds[first]:.3g} in group {first + 1} to "
            f"{fit.sds[first + 1]:.3g} in group {first + 2}, which is unlike age groups. The wide "
            "one may hold several ages, or the narrow one be a chance bump. Try another number "
            "of components, or spread='cv'."
        )


def _rounding_step(model: Model) -> int:
    """2 if only every second class has fish, and so on."""
    occupied = np.flatnonzero(model.counts)
    regular = len(occupied) >= 6 and np.allclose(model.widths, model.widths[0])
    return int(np.gcd.reduce(np.diff(occupied))) if regular else 1


def _rival_report(fit: Mixture, rival: Mixture) -> str:
    nearest = np.abs(rival.means[:, None] - fit.means).argmin(axis=1)
    crowded = int(np.bincount(nearest).argmax())
    count = int(np.sum(nearest == crowded))
    if count > 1:
        mode = "first mode" if crowded == 0 else "group"
        what = (
            f"spends {'two' if count == 2 else count} components on the {mode}, near "
            f"{fit.means[crowded]:.1f}"
        )
    elif search.overlapping(rival._point).any():
        what = "has groups that lie on top of each other"
    else:
        what = "has SDs that jump from one group to the next"
    return (
        f"A rival optimum has a higher likelihood (deviance {rival.deviance:.1f} against "
        f"{fit.deviance:.1f}), but it {what}. This fit looks more like age groups. "
        "See .rival for the other."
    )


def _named(groups: Mask) -> str:
    *others, last = (str(i + 1) for i in np.flatnonzero(groups))
    return f"Groups {', '.join(others)} and {last}" if others else f"Group {last}"
