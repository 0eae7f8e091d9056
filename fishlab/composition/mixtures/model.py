"""The likelihood of a normal mixture, and its derivatives.

A *point* holds the logarithms of the shares, means and SDs, in an array of shape
(..., 3, components). Leading axes hold many points, so that searches can run side by side.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, special

from fishlab._types import FloatArray

SPREADS = ("free", "equal", "cv")
CLASSES = ("integrated", "marks")
TINY = 1e-300

_ROOT_TWO_PI = np.sqrt(2 * np.pi)
_PAIRS = np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])  # where `terms` keeps each second derivative


@dataclass(frozen=True, eq=False)
class Model:
    """A length frequency, and the mixture that is to describe it."""

    edges: FloatArray
    counts: FloatArray
    components: int
    spread: str
    classes: str
    pooled_below: bool  # the user said that the first class holds all smaller fish

    @cached_property
    def marks(self) -> FloatArray:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @cached_property
    def widths(self) -> FloatArray:
        return np.diff(self.edges)

    @cached_property
    def total(self) -> float:
        return float(self.counts.sum())

    @cached_property
    def frequencies(self) -> FloatArray:
        return self.counts / self.total

    @cached_property
    def counts_are_whole(self) -> bool:
        return bool(np.allclose(self.counts, self.counts.round(), rtol=0, atol=1e-9))

    @cached_property
    def design(self) -> FloatArray:
        """Turns the free coordinates into a flattened point: in logarithms every tie is linear."""
        k = self.components
        if self.spread == "free":
            return np.eye(3 * k)
        design = linalg.block_diag(np.eye(2 * k), np.ones((k, 1)))
        if self.spread == "cv":
            design[2 * k :, k : 2 * k] = np.eye(k)
        return design

    @property
    def parameters(self) -> int:
        return self.design.shape[1] - 1  # the shares add up to 1

    @cached_property
    def limits(self) -> tuple[FloatArray, FloatArray]:
        """Of the free coordinates. They only keep a lost search finite; a good fit meets none."""
        k, top = self.components, self.edges[-1]
        sd = np.array([0.1 * self.widths.min(), top - self.edges[0]])
        sd = sd / [top, self.marks[0]] if self.spread == "cv" else sd
        rows = [[1e-9, 10]] * k + [[self.marks[0] / 10, 2 * top]] * k
        lower, upper = np.log(rows + [list(sd)] * (self.parameters + 1 - 2 * k)).T
        return lower, upper

    def coordinates(self, points: FloatArray) -> FloatArray:
        """The free coordinates of `points`, with their SDs tied as `spread` asks."""
        shares, means, sds = np.moveaxis(points, -2, 0)
        if self.spread != "free":
            sds = (sds - means if self.spread == "cv" else sds).mean(axis=-1, keepdims=True)
        return np.clip(np.concatenate([shares, means, sds], axis=-1), *self.limits)

    def points(self, coordinates: FloatArray) -> FloatArray:
        return (coordinates @ self.design.T).reshape(*coordinates.shape[:-1], 3, self.components)

    def terms(self, points: FloatArray, count: int = 6) -> FloatArray:
        """Each component's share of each class, shaped (..., count, components, classes).

        After the share itself come its derivatives by m = ln mean and s = ln SD: m, s, mm, ms, ss.
        """
        values = np.exp(points)[..., None]
        share, mean, sd = values[..., 0, :, :], values[..., 1, :, :], values[..., 2, :, :]
        ratio = mean / sd
        if self.classes == "marks":
            z = (self.marks - mean) / sd
            bend, mass = z * z - 1, share * self.widths / sd * _normal(z)
            found = [mass, mass * z * ratio, mass * bend]
            if count > 3:
                found += [mass * ratio * (ratio * bend + z), found[1] * (bend - 2)]
                found += [mass * (bend * bend - 2 * z * z)]
            return np.stack(found, axis=-3)
        z = (self._open_edges - mean) / sd
        height, tail = share * _normal(z), share * special.ndtr(-np.abs(z))
        # Each area is measured from its own tail, as 1 - 1e-20 would round to 1.
        found = [np.where(z > 0, -tail, tail), -ratio * height, -z * height]
        if count > 3:
            bend = z * z - 1
            found += [found[1] * (ratio * z + 1), found[1] * bend, found[2] * bend]
        at_edges = np.stack(found, axis=-3)
        in_classes = at_edges[..., 1:] - at_edges[..., :-1]
        in_classes[..., 0, :, :] += share * ((z[..., :-1] <= 0) & (z[..., 1:] > 0))
        return in_classes

    def cost(
        self, coordinates: FloatArray, frequencies: FloatArray
    ) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        """For each row: the cost, its gradient, its Hessian, and a positive scale for that.

        The cost is the sum of the shares less the mean log-likelihood. That is Akamine (2009),
        eq. 3.24 with its multiplier at 1, so the shares add up to 1 at any minimum unasked.
        """
        k, points = self.components, self.points(coordinates)
        terms, shares = self.terms(points), np.exp(points[:, 0])
        mixture = terms[:, 0].sum(axis=1) + TINY
        cost = shares.sum(axis=1) - (frequencies * np.log(mixture)).sum(axis=1)
        terms /= mixture[:, None, None]
        sums = -(terms @ frequencies[:, None, :, None])[..., 0]
        sums[:, 0] += shares
        slopes = terms[:, :3].reshape(len(points), 3 * k, -1)
        outer = (slopes * frequencies[:, None]) @ slopes.mT
        hessian = outer + (sums[:, _PAIRS].swapaxes(2, 3)[..., None] * self._own).reshape(
            outer.shape
        )
        gradient = sums[:, :3].reshape(-1, 3 * k) @ self.design
        scale = np.sqrt(((outer @ self.design) * self.design).sum(axis=1) + 1e-14)
        return cost, gradient, self.design.T @ hessian @ self.design, scale

    def log_likelihood(self, points: FloatArray) -> FloatArray:
        return np.log(self.terms(points, 3)[..., 0, :, :].sum(axis=-2) + TINY) @ self.counts

    def deviance(self, points: FloatArray) -> FloatArray:
        perfect = special.xlogy(self.counts, self.frequencies).sum()
        return 2 * (perfect - self.log_likelihood(points))

    @cached_property
    def _open_edges(self) -> FloatArray:
        far = 1e6 * self.edges[-1]  # as good as infinity, and 0 times it is still 0
        return np.r_[-far, self.edges[1:-1], far]

    @cached_property
    def _own(self) -> FloatArray:
        return np.eye(self.components)[:, None, :]


def tidy(points: FloatArray) -> FloatArray:
    """The components in order of their means, with shares that add up to exactly 1."""
    points = np.take_along_axis(points, np.argsort(points[..., 1:2, :]), axis=-1)
    points[..., 0, :] -= np.log(np.exp(points[..., 0, :]).sum(axis=-1, keepdims=True))
    return points


def _normal(z: FloatArray) -> FloatArray:
    return np.exp(-0.5 * z * z) / _ROOT_TWO_PI
