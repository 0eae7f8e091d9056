"""Marquardt's method for least squares."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import lapack

from fishlab._errors import InputError
from fishlab._types import ArrayLike, FloatArray
from fishlab.tables.checks import as_column, as_number

Residuals = Callable[[FloatArray], FloatArray]

_DIFFERENCE_STEP = 1e-6
_LEAST_DAMPING, _MOST_DAMPING = 1e-14, 1e12


@dataclass(frozen=True, eq=False)
class Search:
    """Where a search ended, and the accepted steps that led there."""

    x: FloatArray
    rss: float
    converged: bool
    steps: tuple[tuple[float, ...], ...] = field(repr=False)

    @property
    def history(self) -> pd.DataFrame:
        """One row for the start and each step: `rss`, `damping`, then `x0`, `x1`, ..."""
        columns = ["rss", "damping", *(f"x{i}" for i in range(len(self.x)))]
        return pd.DataFrame(self.steps, columns=columns).rename_axis("step")


def marquardt(
    residuals: Residuals,
    start: ArrayLike,
    *,
    jacobian: Residuals | None = None,
    lower: Any = -np.inf,
    upper: Any = np.inf,
    damping: float = 0.01,
    max_steps: int = 500,
    tolerance: float = 1e-13,
    normal_equations: bool = False,
) -> Search:
    """Minimise the sum of squares of `residuals(x)`. Akamine (2009), section 3-8.

    Each step is Gauss-Newton's, shortened and turned downhill by the damping. A step that fails,
    or leaves the function's domain, is tried again with more damping. The search has converged
    when the sum can fall by no more than the share `tolerance`. Without `jacobian`, derivatives
    are central differences, which suit parameters of order 1 and above. With dozens of
    parameters, `normal_equations` is many times faster, but keeps fewer digits in a flat valley.

    >>> search = marquardt(lambda x: np.array([10 * (x[1] - x[0] ** 2), 1 - x[0]]), [-1.2, 1])
    >>> search.x.round(6)
    array([1., 1.])
    """
    x = as_column(start, "start").clip(lower, upper)
    damping = as_number(damping, "damping", "positive")
    linearise = _linearise_quickly if normal_equations else _linearise
    with np.errstate(all="ignore"):  # trial steps may overflow; they are then rejected
        errors = np.asarray(residuals(x), dtype=float)
        rss = float(errors @ errors)
        if not np.isfinite(rss):
            raise InputError("The model has no finite value at start. Choose other values.")
        steps = [(rss, damping, *x)]
        converged = False
        while not converged and len(steps) <= max_steps:
            slopes = jacobian(x) if jacobian else differences(residuals, x, errors)
            if not np.isfinite(slopes).all():
                break
            gradient = errors @ slopes
            held = ((x <= lower) & (gradient > 0)) | ((x >= upper) & (gradient < 0))
            damped_step, possible_gain = linearise(slopes * ~held if held.any() else slopes, errors)
            converged = possible_gain <= tolerance * rss
            growth = 2.0
            while not converged:
                trial = np.clip(x + damped_step(damping), lower, upper)
                trial_errors = np.asarray(residuals(trial), dtype=float)
                gain = rss - float(trial_errors @ trial_errors)
                if gain > 0:
                    foreseen = rss - float(np.sum((errors + slopes @ (trial - x)) ** 2))
                    x, errors, rss = trial, trial_errors, float(trial_errors @ trial_errors)
                    steps.append((rss, damping, *x))
                    damping = _relaxed(damping, gain, foreseen)
                    break
                damping, growth = damping * growth, growth * 2
                if damping > _MOST_DAMPING:  # a minimum, unless the domain's edge is in the way
                    return Search(x, rss, bool(np.isfinite(gain)), tuple(steps))
    return Search(x, rss, converged, tuple(steps))


def differences(function: Residuals, x: FloatArray, centre: FloatArray) -> FloatArray:
    """The Jacobian by central differences; one-sided at the edge of the function's domain."""
    columns = []
    for i, step in enumerate(_DIFFERENCE_STEP * np.maximum(np.abs(x), 1)):
        shift = np.zeros(len(x))
        shift[i] = step
        above, below = function(x + shift), function(x - shift)
        column = np.subtract(above, below) / (2 * step)
        if not np.isfinite(column).all():
            one_sided = np.where(np.isfinite(above), above - centre, centre - below) / step
            column = np.where(np.isfinite(column), column, one_sided)
        columns.append(column)
    return np.column_stack(columns)


def _linearise(
    slopes: FloatArray, errors: FloatArray
) -> tuple[Callable[[float], FloatArray], float]:
    """The step as a function of the damping, and what the undamped step expects to gain."""
    scale = np.sqrt((slopes * slopes).sum(axis=0))  # Marquardt's scaling: units no longer matter
    moving = scale > 0
    scale[~moving] = 1
    left, singular, right = np.linalg.svd(slopes / scale, full_matrices=False)
    pull = np.where(singular > 1e-9, errors @ left, 0)

    def step(damping: float) -> FloatArray:
        return -((singular * pull / (singular**2 + damping)) @ right) / scale * moving

    return step, float(pull @ pull)


def _linearise_quickly(
    slopes: FloatArray, errors: FloatArray
) -> tuple[Callable[[float], FloatArray], float]:
    """As `_linearise`, by Cholesky's factors of the normal equations."""
    normal = slopes.T @ slopes
    scale = np.sqrt(np.diag(normal))
    scale[scale == 0] = 1
    normal /= np.outer(scale, scale)
    pull = errors @ slopes / scale

    def step(damping: float) -> FloatArray:
        _, solution, failed = lapack.dposv(normal + damping * np.eye(len(pull)), pull)
        return step(damping * 100) if failed and damping < 1 else -solution / scale

    return step, -float(step(_LEAST_DAMPING) * scale @ pull)


def _relaxed(damping: float, gain: float, foreseen: float) -> float:
    """Less damping after a step that went as the linear model foresaw, more after a poor one."""
    if gain < 0.25 * foreseen:
        return damping * 2
    return max(damping / (10 if gain > 0.75 * foreseen else 1.5), _LEAST_DAMPING)
