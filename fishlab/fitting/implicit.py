"""Awaya's method: least squares for a curve f(x, y) = 0, with errors in one axis or both."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from fishlab._errors import InputError
from fishlab._progress import working
from fishlab._types import ArrayLike, FloatArray
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.curves import Bounds, ByName, axis_label, parameters_from, solve_rescaling
from fishlab.fitting.doubts import check_enough_rows, report
from fishlab.fitting.fit import Fit
from fishlab.fitting.problem import Problem
from fishlab.tables.checks import as_column, as_spread, check_paired

Equation = Callable[[FloatArray, FloatArray, FloatArray], FloatArray]


@takes_columns("x", "y", "sd_x", "sd_y")
@working("Fitting the curve")
def fit_implicit(
    equation: Callable[..., Any],
    x: ArrayLike,
    y: ArrayLike,
    start: Mapping[str, float],
    *,
    sd_x: ArrayLike | None = None,
    sd_y: ArrayLike | None = None,
    bounds: Bounds | None = None,
) -> Fit:
    """Fit the curve `equation(x, y, **parameters) = 0`, which need not be solvable for y.

    Minimises Akamine (2009), eq. 2.92, or eq. 2.90 when `sd_x` is given too. These are Awaya's
    normal equations (2.103) with Marquardt's damping, and with the points put back on the curve
    after every step, so that a poor `start` cannot throw them out of the equation's domain.
    Checked against the Pearson-York line and against explicit fits.

    >>> def circle(x, y, radius):
    ...     return x**2 + y**2 - radius**2
    >>> fit = fit_implicit(circle, [3, 0, -4], [4, 5.3, 3], {"radius": 4}, sd_x=0.2, sd_y=0.2)
    >>> round(float(fit.params["radius"]), 3)
    5.1
    """
    xs, ys = as_column(x, "x"), as_column(y, "y")
    check_paired(x=x, y=y, sd_x=sd_x, sd_y=sd_y)
    if sd_x is not None and sd_y is None:
        raise InputError("sd_x needs sd_y too: the fit depends on how the two errors compare.")
    parameters, values = parameters_from(equation, 2, start, bounds)
    function = ByName(equation, [parameter.name for parameter in parameters])
    problem = ImplicitProblem(
        title="Implicit curve" if sd_x is None else "Errors in both axes",
        parameters=parameters,
        equation=function,
        curve=_SolvedForY(function, xs, ys),
        x=xs,
        y=ys,
        sd=None if sd_y is None else as_spread(sd_y, "sd_y", len(ys)),
        sd_x=np.zeros(len(xs)) if sd_x is None else as_spread(sd_x, "sd_x", len(xs)),
        x_label=axis_label(x, "x"),
        y_label=axis_label(y, "y"),
    )
    check_enough_rows(problem, np.arange(len(xs)), "points")
    return report(*solve_rescaling(problem, values))


@dataclass(frozen=True, eq=False, kw_only=True)
class ImplicitProblem(Problem):
    """Each residual is the distance from a point to the curve, in standard deviations."""

    equation: Equation
    sd_x: FloatArray

    def residuals(self, values: FloatArray) -> FloatArray:
        return self._nearest(values)[1]

    def same_data(self, other: Problem) -> bool:
        sd_x = other.sd_x if isinstance(other, ImplicitProblem) else 0
        return super().same_data(other) and bool(np.all(self.sd_x == sd_x))

    def resampled(self, values: FloatArray, random: np.random.Generator) -> Self:
        if self.sd is None:
            return super().resampled(values, random)
        x, y = self._nearest(values)[0]
        return replace(self, x=random.normal(x, self.sd_x), y=random.normal(y, self.sd))

    def _nearest(self, values: FloatArray) -> tuple[FloatArray, FloatArray]:
        sd = np.array([self.sd_x, np.ones(len(self.y)) if self.sd is None else self.sd])
        return nearest_on_curve(self.equation, values, np.array([self.x, self.y]), sd)


@dataclass(frozen=True, eq=False)
class _SolvedForY:
    """y on the curve at any x. Of several roots, the data choose the one near them."""

    equation: Equation
    x: FloatArray
    y: FloatArray

    def __call__(self, x: FloatArray, values: FloatArray) -> FloatArray:
        order = np.argsort(self.x)
        guess = np.array([x, np.interp(x, self.x[order], self.y[order])])
        vertical = np.array([np.zeros(len(x)), np.ones(len(x))])
        return nearest_on_curve(self.equation, values, guess, vertical, self.y)[0][1]


# Under a dome a point has a foot on either side, so look from these places, in sd of x.
_VIEWPOINTS = np.array([0, -1, 1, -3, 3])


def nearest_on_curve(
    equation: Equation,
    values: FloatArray,
    observed: FloatArray,
    sd: FloatArray,
    usual_y: FloatArray | None = None,
) -> tuple[FloatArray, FloatArray]:
    """The nearest points on the curve (rows x and y), and their signed distances in `sd`.

    A point that cannot be placed gets NaN.
    """

    def f(points: FloatArray) -> FloatArray:
        return equation(points[0], points[1], values)

    usual_y = observed[1] if usual_y is None else usual_y
    span = np.array([[np.ptp(observed[0])], [np.ptp(usual_y)]])
    span[span == 0] = 1
    shifts, count = _VIEWPOINTS if sd[0].any() else _VIEWPOINTS[:1], observed.shape[1]
    observed, sd = np.tile(observed, len(shifts)), np.tile(sd, len(shifts))
    with np.errstate(all="ignore"):
        start = observed + np.repeat(shifts, count) * sd * [[1], [0]]
        points, distance = _slide(f, _inside_domain(f, start, usual_y), observed, sd, span)
    views = np.nan_to_num(np.abs(distance), nan=np.inf).reshape(len(shifts), count)
    best = views.argmin(axis=0) * count + np.arange(count)
    return points[:, best], distance[best]


def _slide(
    f: Callable[[FloatArray], FloatArray],
    points: FloatArray,
    observed: FloatArray,
    sd: FloatArray,
    span: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    """Newton's method on the Lagrange conditions 2.94 and 2.96, halving any step that does harm."""

    def linearised(points: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        gap = f(points)
        slope = _gradient(f, points, gap, span, sd)
        length = np.hypot(*(slope * sd))
        distance = (gap + np.sum(slope * (observed - points), axis=0)) / length
        step = (observed - distance / length * slope * sd**2 - points) / span
        return step, np.where(slope[1] < 0, -distance, distance), np.abs(gap)

    step, distance, gap = linearised(points)
    share = np.ones(points.shape[1])
    for _ in range(100):
        size = np.hypot(*step)
        unsettled = (size > 1e-9) & (share > 1e-6)
        if not unsettled.any():
            break
        trial = points + share * step * span * unsettled
        new_step, new_distance, new_gap = linearised(trial)
        new_size = np.hypot(*new_step)
        onward = np.sum(step * new_step, axis=0) > 0  # steps may lengthen on the way, if they agree
        shorter = (new_size < (1 - share / 4) * size) | (new_gap < (1 - share / 2) * gap)
        better = np.isfinite(new_size) & (onward | shorter)
        points, step = np.where(better, trial, points), np.where(better, new_step, step)
        distance, gap = np.where(better, new_distance, distance), np.where(better, new_gap, gap)
        share = np.where(better, np.minimum(share * (1 + onward), 1), share / 2)
    # Where the steps are still crawling, the distance has long stopped changing.
    placed = np.hypot(*step) < (1e-3 if sd[0].any() else 1e-6)
    return np.where(placed, points + step * span, np.nan), np.where(placed, distance, np.nan)


def _inside_domain(
    f: Callable[[FloatArray], FloatArray], observed: FloatArray, usual_y: FloatArray
) -> FloatArray:
    """The observed points, with another y for any where the equation has no value."""
    points = observed.copy()
    for y in np.quantile(usual_y, [0.5, 0.25, 0.75, 0, 1]):
        outside = ~np.isfinite(f(points))
        if not outside.any():
            break
        points[1, outside] = y
    return points


def _gradient(
    f: Callable[[FloatArray], FloatArray],
    points: FloatArray,
    gap: FloatArray,
    span: FloatArray,
    sd: FloatArray,
) -> FloatArray:
    """df/dx and df/dy at each point; zero along an axis that has no error."""
    slope = np.zeros_like(points)
    for axis in np.flatnonzero(sd.any(axis=1)):
        shift = np.zeros((2, 1))
        shift[axis] = step = 1e-6 * span[axis, 0]
        above, below = (f(points + shift) - gap) / step, (gap - f(points - shift)) / step
        slope[axis] = np.where(
            np.isfinite(above + below), (above + below) / 2, np.fmax(above, below)
        )
    return slope
