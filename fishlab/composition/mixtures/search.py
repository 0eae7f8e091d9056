"""Climb a mixture's many summits, and choose the one that looks like age groups."""

from dataclasses import dataclass, replace

import numpy as np

from fishlab._types import FloatArray, Mask
from fishlab.composition.mixtures.model import TINY, Model, tidy

_LEAST_GAIN = 1e-14  # in the log-likelihood of one fish: about the rounding error


@dataclass(frozen=True, eq=False)
class Summits:
    """Where each search ended, and the `path` of the first."""

    points: FloatArray
    converged: Mask
    path: FloatArray


def hasselblad_step(model: Model, points: FloatArray) -> FloatArray:
    """One EM step. Akamine (2009), eqs 3.17, 3.20 and 3.23; for a constant CV, 3.59 and 3.62."""
    terms = model.terms(points, 3)
    weights = model.frequencies / (terms[..., 0, :, :].sum(axis=-2) + TINY)
    held, by_mean, by_sd = np.moveaxis((terms @ weights[..., None, :, None])[..., 0], -2, 0)
    _, mean, sd = np.moveaxis(np.exp(points), -2, 0)
    held = held + TINY
    # The derivatives of a normal density are its moments, within a class as well as at its mark.
    shift = by_mean / held * sd**2 / mean
    variance = np.maximum((by_sd / held + 1) * sd**2, TINY)  # about the old mean
    new_mean = np.maximum(mean + shift, TINY)
    if model.spread == "cv":
        cv_squared = (held * variance / mean**2).sum(axis=-1, keepdims=True)
        square = variance + mean * (mean + 2 * shift)
        new_mean = 2 * square / (new_mean + np.sqrt(new_mean**2 + 4 * cv_squared * square))
        variance = cv_squared * new_mean**2
    elif model.spread == "equal":
        variance = np.broadcast_to((held * variance).sum(axis=-1, keepdims=True), held.shape)
    stepped = np.log(np.stack([held, new_mean, np.sqrt(variance)], axis=-2) + TINY)
    return model.points(model.coordinates(stepped))


def climb(
    model: Model, starts: FloatArray, frequencies: FloatArray | None = None, steps: int = 400
) -> Summits:
    """Marquardt's method with the exact Hessian (eq. 3.68), from many starts side by side.

    `frequencies` gives each start a sample of its own.
    """
    x, (lower, upper) = model.coordinates(starts), model.limits
    samples = np.broadcast_to(
        model.frequencies if frequencies is None else frequencies, (len(x), len(model.counts))
    )
    state = model.cost(x, samples)
    damping, converged = np.full(len(x), 0.1), np.zeros(len(x), dtype=bool)
    active, path = np.arange(len(x)), [x[0].copy()]
    for _ in range(steps):
        here, (cost, gradient, hessian, scale) = x[active], (part[active] for part in state)
        free = ~(((here <= lower) & (gradient > 0)) | ((here >= upper) & (gradient < 0)))
        step, gain = _damped_step(gradient, hessian, free / scale, damping[active])
        trial = np.clip(here + _shortened(model, here, step), lower, upper)
        found = model.cost(trial, samples[active])
        better = found[0] <= cost
        x[active[better]] = trial[better]
        for part, new in zip(state, found, strict=True):
            part[active[better]] = new[better]
        if active[0] == 0 and better[0]:
            path.append(trial[0])
        damping[active] *= np.where(better, 0.2, 8)
        converged[active] = gain < _LEAST_GAIN
        active = active[~converged[active] & (damping[active] < 1e8)]
        if not active.size:
            break
    return Summits(tidy(model.points(x)), converged, tidy(model.points(np.array(path))))


def _damped_step(
    gradient: FloatArray, hessian: FloatArray, units: FloatArray, damping: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The step, and what Newton's undamped step would expect to gain."""
    curvature, axes = np.linalg.eigh(hessian * units[:, None] * units[..., None])
    # Where the surface bends the wrong way Newton would seek the saddle; the modulus turns it.
    curvature = np.abs(curvature) + 1e-10
    pull = ((gradient * units)[:, None] @ axes)[:, 0]
    step = -(axes @ (pull / (curvature + damping[:, None]))[..., None])[..., 0] * units
    return step, (pull * pull / curvature).sum(axis=1) / 2


def _shortened(model: Model, here: FloatArray, step: FloatArray) -> FloatArray:
    """No mean moves by more than its SD in one step, so that a search stays on its own hill."""
    point, move = model.points(here), np.abs(model.points(step))
    move[:, 1] *= np.exp(point[:, 1] - point[:, 2])
    return step / np.maximum(move.max(axis=(1, 2)), 1)[:, None]


def around_means(model: Model, means: FloatArray) -> FloatArray:
    """Points with these means, each with the share and the SD of the fish that are nearest."""
    distance = np.abs(model.marks - means[..., None])
    nearest = np.isclose(distance, distance.min(axis=-2, keepdims=True), rtol=1e-9, atol=0)
    held = nearest / nearest.sum(axis=-2, keepdims=True) * model.frequencies
    shares = held.sum(axis=-1) + 1e-4
    squares = (held * distance**2).sum(axis=-1) + 1e-4 * model.widths.mean() ** 2
    sds = np.sqrt(squares / shares + np.median(model.widths) ** 2 / 12)
    shares /= shares.sum(axis=-1, keepdims=True)
    return np.log(np.stack([shares, means, sds], axis=-2))


def scattered(model: Model) -> FloatArray:
    """Means spread over the sample in many ways, from "equal numbers" to "equal gaps"."""
    k, random = model.components, np.random.default_rng(0)
    even = (np.arange(k) + 0.5) / k
    places = np.vstack([even, even**0.7, even**1.4, even + random.uniform(-0.6, 0.6, (5, k)) / k])
    means = []
    for power in (1, 0.5, 0.15):
        below = np.r_[0, np.cumsum(model.frequencies**power)]
        means.append(np.interp(np.clip(places, 0.01, 0.99) * below[-1], below, model.edges))
    return settled(model, around_means(model, np.sort(np.vstack(means))))


def rearranged(model: Model, point: FloatArray) -> FloatArray:
    """Every way to take one component away, and use it to split another in two."""
    starts = []
    for dropped in range(model.components):
        rest = np.exp(np.delete(point, dropped, axis=1))
        for split, (share, mean, sd) in enumerate(rest.T):
            shift = min(0.7 * sd, 0.5 * mean)
            halves = [[share / 2] * 2, [mean - shift, mean + shift], [0.8 * sd] * 2]
            starts.append(np.hstack([np.delete(rest, split, axis=1), halves]))
    return settled(model, np.log(starts))


def settled(model: Model, points: FloatArray, steps: int = 5) -> FloatArray:
    """A few EM steps: they are safe far from a summit, where Newton's are not."""
    points = model.points(model.coordinates(points))
    for _ in range(steps):
        points = hasselblad_step(model, points)
    return points


NARROWEST = 0.25  # in class widths: below this, nearly all of a group lies in one class
FEWEST_FISH = 2
SD_JUMP = 1.4
REACH = 20  # in deviance, divided by the overdispersion: beyond it the data overrule the rule

_SCOUTING_STEPS = 60


def too_narrow(model: Model, points: FloatArray) -> Mask:
    means, sds = np.exp(points[..., 1, :]), np.exp(points[..., 2, :])
    return sds < NARROWEST * np.interp(means, model.marks, model.widths)


def too_few(model: Model, points: FloatArray) -> Mask:
    fewest = FEWEST_FISH / model.total if model.counts_are_whole else 1e-4
    return np.exp(points[..., 0, :]) < fewest


def outside(model: Model, points: FloatArray) -> Mask:
    means = np.exp(points[..., 1, :])
    return (means < model.edges[0]) | (means > model.edges[-1])


def overlapping(points: FloatArray) -> Mask:
    """For each pair of neighbours: are their means closer than the larger of their SDs?"""
    means, sds = np.exp(points[..., 1, :]), np.exp(points[..., 2, :])
    return np.diff(means) < np.maximum(sds[..., 1:], sds[..., :-1])


def jumping(points: FloatArray, factor: float = SD_JUMP) -> Mask:
    """For each pair of neighbours: does the SD fall, or the CV rise, by more than `factor`?"""
    growth, widening = np.diff(points[..., 1, :]), np.diff(points[..., 2, :])
    return np.maximum(-widening, widening - growth) > np.log(factor)


def choose(model: Model) -> tuple[FloatArray, FloatArray | None]:
    """The best summit that looks like age groups, and any higher one that was passed over."""
    # Density at the marks has poles wherever an SD shrinks, so choose on integrated classes.
    points, chosen = _candidates(replace(model, classes="integrated"))
    if model.classes == "marks":
        points = climb(model, points, steps=_SCOUTING_STEPS).points
    deviance = model.deviance(points)
    best = _lowest(deviance, sound := _sound(model, points))
    margin = 0.01 * _overdispersion(model, deviance[best])
    has_rival = sound[best] and sound[chosen] and deviance[best] < deviance[chosen] - margin
    return points[chosen], points[best] if has_rival else None


def _candidates(model: Model) -> tuple[FloatArray, int]:
    """Every summit found, and which of them to report."""
    guides = _guides(model)
    points = _summits(model, guides)
    deviance, sound = model.deviance(points), _sound(model, points)
    smooth = _none_of(jumping(points))
    smooth[0] |= bool(guides)  # smooth SDs led to it, whatever noise has added since
    apart = sound & _none_of(overlapping(points))
    least = deviance[_lowest(deviance, sound)]
    near = deviance <= least + REACH * _overdispersion(model, least)
    return points, _lowest(deviance, near & apart & smooth, near & apart, sound)


def _guides(model: Model) -> list[FloatArray]:
    """For free SDs: the fits with one CV and with one SD, the better first."""
    if model.spread != "free" or model.components == 1:
        return []
    points = [choose(replace(model, spread=tie))[0] for tie in ("cv", "equal")]
    return sorted(points, key=lambda point: float(model.deviance(point)))


def _summits(model: Model, first: list[FloatArray]) -> FloatArray:
    """Summits from `first`, in that order, from scattered starts, and from near the best."""
    begun = np.array([*first, *scattered(model)])
    points = climb(model, begun, steps=_SCOUTING_STEPS).points
    record = np.inf
    for _ in range(3 if model.components > 1 else 0):
        deviance = model.deviance(points)
        best = _lowest(deviance, _sound(model, points))
        if deviance[best] > record - 1e-6 * model.total:
            break
        record = deviance[best]
        found = climb(model, rearranged(model, points[best]), steps=_SCOUTING_STEPS)
        points = np.vstack([points, found.points])
    return points


def _sound(model: Model, points: FloatArray) -> Mask:
    return _none_of(too_narrow(model, points) | too_few(model, points) | outside(model, points))


def _none_of(faults: Mask) -> Mask:
    return faults.sum(axis=-1) == 0


def _lowest(deviance: FloatArray, *tiers: Mask) -> int:
    """The lowest deviance in the first tier that has a member; failing all, the lowest."""
    allowed = next((tier for tier in tiers if tier.any()), True)
    return int(np.where(allowed, deviance, np.inf).argmin())


def _overdispersion(model: Model, deviance: float) -> float:
    freedom = max(int(np.count_nonzero(model.counts)) - 1 - model.parameters, 1)
    # Percentages and raised numbers do not say how large the sampling error is.
    return max(deviance / freedom, 1 if model.counts_are_whole else 1e-9 * model.total)
