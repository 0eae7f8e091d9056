"""Fukuda's condition equations: their least adjustment, and the counts at other times."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, special

from fishlab._types import FloatArray


def flows(mortality: FloatArray, growth: FloatArray) -> FloatArray:
    """The matrix G of dm/dt = G m. Each class loses its dead, and passes on those that grow."""
    return np.diag(growth[:-1], -1) - np.diag(mortality + growth)


@dataclass(frozen=True, eq=False)
class Conditions:
    """Counts, dates by classes, with their dispersions, and the rate that each class follows.

    `mortality_of` and `growth_of` are periods by classes, and hold places in the one vector of
    rates. A pooled last class has the place -1: nothing grows out of it.
    """

    counts: FloatArray
    dispersions: FloatArray
    half_steps: FloatArray
    mortality_of: np.ndarray
    growth_of: np.ndarray

    @property
    def rate_count(self) -> int:
        return int(self.growth_of.max()) + 1

    @cached_property
    def dispersion(self) -> FloatArray:
        """Of all the counts in one row. Surveys on different dates are independent."""
        return linalg.block_diag(*self.dispersions)

    def class_rates(self, rates: FloatArray, period: int) -> tuple[FloatArray, FloatArray]:
        """The mortality and the growth of every class."""
        padded = np.append(rates, 0)
        return padded[self.mortality_of[period]], padded[self.growth_of[period]]

    def matrix(self, rates: FloatArray) -> FloatArray:
        """Eq. 1 is `matrix @ counts.ravel() = 0`. Class 1 has no row, as its inflow is unknown."""
        dates, k = self.counts.shape
        matrix, same = np.zeros((dates - 1, k - 1, dates, k)), np.eye(k)[1:]
        for t, half_step in enumerate(self.half_steps):
            change = half_step * flows(*self.class_rates(rates, t))[1:]
            matrix[t, :, t], matrix[t, :, t + 1] = -same - change, same - change
        return matrix.reshape(-1, dates * k)

    def slopes(self, counts: FloatArray) -> FloatArray:
        """How each condition changes with each rate: the paper's (F_A, F_B)."""
        exposure = (self.half_steps[:, None] * (counts[:-1] + counts[1:]))[..., None]
        places = np.arange(self.rate_count)
        dying = exposure * (self.mortality_of[..., None] == places)
        growing = exposure * (self.growth_of[..., None] == places)
        return (dying[:, 1:] + growing[:, 1:] - growing[:, :-1]).reshape(-1, len(places))

    def adjust(self, rates: FloatArray) -> "Adjustment":
        matrix = self.matrix(rates)
        root = linalg.cholesky(matrix @ self.dispersion @ matrix.T, lower=True)  # the paper's L
        return Adjustment(self, root, linalg.solve_triangular(root, matrix, lower=True))

    def cycle(self, rates: FloatArray) -> tuple[FloatArray, FloatArray, float]:
        """One of the paper's cycles (eqs. 6 and 8): new rates, their standard errors, and S."""
        adjustment = self.adjust(rates)
        slopes = adjustment.slopes(self.counts)
        inverse = np.linalg.pinv(slopes)
        errors = inverse @ adjustment.misfits
        left = adjustment.misfits - slopes @ errors
        return rates - errors, np.linalg.norm(inverse, axis=1), float(left @ left)


@dataclass(frozen=True, eq=False)
class Adjustment:
    """The conditions at given rates, recombined to be independent and of variance 1."""

    conditions: Conditions
    root: FloatArray
    matrix: FloatArray

    @property
    def misfits(self) -> FloatArray:
        """Their squares add up to S."""
        return self.matrix @ self.conditions.counts.ravel()

    @property
    def adjusted(self) -> FloatArray:
        """The nearest counts that satisfy the conditions (eq. 7)."""
        counts = self.conditions.counts
        return counts - (self._gain @ self.misfits).reshape(counts.shape)

    def slopes(self, counts: FloatArray) -> FloatArray:
        """At the adjusted counts these give the true gradient of S; at the observed ones, not."""
        return linalg.solve_triangular(self.root, self.conditions.slopes(counts), lower=True)

    def covariance(self) -> FloatArray:
        """Of the rates and then the adjusted counts, if these rates are the best."""
        slopes, dispersion = self.slopes(self.adjusted), self.conditions.dispersion
        of_rates = -np.linalg.pinv(slopes) @ self.matrix
        of_counts = np.eye(len(dispersion)) - self._gain @ (self.matrix + slopes @ of_rates)
        effects = np.vstack([of_rates, of_counts])
        return effects @ dispersion @ effects.T

    @property
    def _gain(self) -> FloatArray:
        return self.conditions.dispersion @ self.matrix.T


def forward(
    counts: FloatArray, mortality: FloatArray, growth: FloatArray, time: float, inflow: float
) -> FloatArray:
    """The exact solution of dm/dt = G m, with a steady `inflow` to the first class."""
    system = linalg.block_diag(flows(mortality, growth), 0)
    system[0, -1] = 1
    return (linalg.expm(system * time) @ np.append(counts, inflow))[:-1]


def trapezoid_step(
    counts: FloatArray, mortality: FloatArray, growth: FloatArray, time: float
) -> FloatArray:
    """Fukuda's forecast: eq. 1 solved for the later counts, with the first class then empty."""
    change, same = flows(mortality, growth) * time / 2, np.eye(len(counts))
    return np.r_[0, np.linalg.solve((same - change)[1:, 1:], (same + change)[1:] @ counts)]


def crossings(mortality: FloatArray, growth: FloatArray) -> tuple[FloatArray, FloatArray]:
    """For each class limit: the time taken to grow to it, and the mortality summed on the way.

    Every animal takes 1 / growth to cross a class. A pooled class gets its neighbour's time.
    """
    stays = 1 / np.append(growth[:-1], growth[-1] or growth[-2])
    return np.r_[0, stays.cumsum()], np.r_[0, (mortality * stays).cumsum()]


def backward(
    counts: FloatArray, mortality: FloatArray, growth: FloatArray, time: float
) -> FloatArray:
    """Move each class back along its growth path, and restore the animals that died on the way.

    The animals of a class are taken to be spread evenly over it.
    """
    ages, losses = crossings(mortality, growth)
    cuts = np.unique(np.clip(np.r_[ages, ages + time], time, max(time, ages[-1])))
    lost = np.interp(cuts, ages, losses) - np.interp(cuts - time, ages, losses)
    middles = (cuts[:-1] + cuts[1:]) / 2
    now, then = (np.searchsorted(ages[1:-1], middles - shift) for shift in (0, time))
    pieces = (counts / np.diff(ages))[now] * np.diff(cuts)
    restored = pieces * np.exp(lost[:-1]) * special.exprel(np.diff(lost))
    return np.bincount(then, restored, len(counts)).astype(float)


def at_entry(counts: FloatArray, mortality: FloatArray, growth: FloatArray) -> FloatArray:
    """How many entered the first class to leave these counts."""
    losses = crossings(mortality, growth)[1]
    return counts * np.exp(losses[:-1]) * special.exprel(np.diff(losses))
