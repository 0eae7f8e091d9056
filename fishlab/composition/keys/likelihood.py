"""The likelihood maximum of an inverse key, by Newton's method with no share below zero.

Hasselblad's iteration has the same maximum, but needs tens of thousands of steps where ages
overlap, and never quite reaches a share of zero. Here the counts are treated as Poisson. That
leaves the maximum where it is, and makes the shares add up to 1 there without a constraint.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize, special

from fishlab._types import FloatArray

_MOST_STEPS = 500
_NO_SHARE = 1e-9
_NO_GAIN = 1e-13


@dataclass(frozen=True, eq=False)
class _Likelihood:
    """Per fish measured. The unknowns are the key's `cells`, if any, and then the shares."""

    key: FloatArray
    seen: FloatArray
    aged: FloatArray
    cells: tuple[np.ndarray, ...]

    def split(self, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        key, free = self.key.copy(), len(self.cells[0])
        key[self.cells] = x[:free]
        return key, x[free:]

    def value(self, x: FloatArray) -> float:
        if (x < 0).any():
            return -np.inf
        key, shares = self.split(x)
        of_key = special.xlogy(self.aged, key).sum() - self.aged.sum(axis=0) @ key.sum(axis=0)
        return float(of_key + np.sum(special.xlogy(self.seen, key @ shares) - key @ shares))

    def newton_step(self, x: FloatArray) -> tuple[FloatArray, float]:
        """The step, and the slope of the likelihood along it."""
        key, shares = self.split(x)
        rows, ages = self.cells
        free = np.arange(len(rows))
        fitted = np.where(self.seen > 0, key @ shares, 1)
        excess = self.seen / fitted - 1
        slopes = np.hstack([np.zeros((len(key), len(free))), key])
        slopes[rows, free] = shares[ages]
        gradient = excess @ slopes
        gradient[free] += self.aged[self.cells] / x[free] - self.aged.sum(axis=0)[ages]
        curvature = slopes.T * (self.seen / fitted**2) @ slopes
        curvature[free, free] += self.aged[self.cells] / x[free] ** 2
        twist = np.zeros_like(curvature)
        twist[free, len(free) + ages] = excess[rows] * (shares[ages] > 0)
        try:
            step = _bounded_step(curvature - twist - twist.T, gradient, shares)
        except linalg.LinAlgError:  # far from the maximum the surface may be a saddle
            step = _bounded_step(curvature, gradient, shares)
        return step, float(gradient @ step)


def best_shares(key: FloatArray, lengths: FloatArray) -> tuple[FloatArray, bool]:
    """Shares of the ages for a known key, whose columns add up to 1; and whether they converged."""
    none = np.zeros_like(key)
    likelihood = _Likelihood(key, lengths / lengths.sum(), none, none.nonzero())
    shares = np.full(key.shape[1], 1 / key.shape[1])
    for _ in range(3):  # Hasselblad's first steps are long and safe
        shares = allocate(key, shares, likelihood.seen).sum(axis=0)
    shares, converged = _climb(likelihood, shares)
    return _tidied(shares), converged


def best_key_and_shares(
    aged: FloatArray, lengths: FloatArray, shares: FloatArray
) -> tuple[FloatArray, FloatArray, bool]:
    """Hoenig and Heisey's maximum, in which the length sample also has a say about the key."""
    key, total = aged / aged.sum(axis=0), lengths.sum()
    likelihood = _Likelihood(key, lengths / total, aged / total, aged.nonzero())
    found = []
    for start in (shares, np.full(len(shares), 1 / len(shares))):  # it can have several peaks
        moved = key
        for _ in range(30):
            table = allocate(moved, start, lengths)
            moved, start = (aged + table) / (aged + table).sum(axis=0), table.sum(axis=0) / total
        found.append(_climb(likelihood, np.r_[moved[likelihood.cells], start]))
    x, converged = max(found, key=lambda peak: likelihood.value(peak[0]))
    key, shares = likelihood.split(x)
    return key / key.sum(axis=0), _tidied(shares * key.sum(axis=0)), converged


def allocate(key: FloatArray, shares: FloatArray, lengths: FloatArray) -> FloatArray:
    """The fish of each length class, divided among the ages: the E step."""
    return key * shares * (lengths / np.where(lengths > 0, key @ shares, 1))[:, None]


def _climb(likelihood: _Likelihood, x: FloatArray) -> tuple[FloatArray, bool]:
    height = likelihood.value(x)
    for _ in range(_MOST_STEPS):
        step, slope = likelihood.newton_step(x)
        if abs(slope) < _NO_GAIN:  # the gain is lost in rounding, but the step is still good
            return (x + step if np.isfinite(likelihood.value(x + step)) else x), True
        for length in 0.5 ** np.arange(40):
            reached = likelihood.value(x + length * step)
            if reached > height + 0.1 * length * slope:
                break
        else:
            return x, abs(slope) < 1e3 * _NO_GAIN
        x, height = x + length * step, reached
    return x, False


def _bounded_step(curvature: FloatArray, gradient: FloatArray, shares: FloatArray) -> FloatArray:
    """The top of a quadratic, among the steps that leave no share negative.

    The shares come last, so the last block of the Cholesky factor holds their own small problem.
    """
    free, scale = len(gradient) - len(shares), np.sqrt(curvature.diagonal())
    scale[free:] = np.maximum(scale[free:], 1)  # an age far from all the fish has no curvature
    ridge = 1e-12 * np.eye(len(scale))  # ages may look alike in the classes that have fish
    root = linalg.cholesky(curvature / np.outer(scale, scale) + ridge) * scale
    target = linalg.solve_triangular(root, gradient, trans="T")
    block = root[free:, free:]
    moved = optimize.nnls(block, target[free:] + block @ shares, maxiter=100 * len(shares))[0]
    target[free:] = block @ (moved - shares)
    return np.r_[linalg.solve_triangular(root, target)[:free], moved - shares]


def _tidied(shares: FloatArray) -> FloatArray:
    shares = np.where(shares < _NO_SHARE, 0, shares)
    return shares / shares.sum()
