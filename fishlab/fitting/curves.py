"""Fit a curve that the user writes."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from fishlab._errors import InputError
from fishlab._types import ArrayLike, FloatArray
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.doubts import check_enough_rows, report
from fishlab.fitting.fit import Fit
from fishlab.fitting.intervals import covariance
from fishlab.fitting.parameters import Parameter
from fishlab.fitting.problem import Problem, Solution
from fishlab.tables.checks import as_column, as_named_numbers, as_spread, check_paired, one_of

P = TypeVar("P", bound=Problem)
Bounds = Mapping[str, tuple[float | None, float | None]]


@takes_columns("x", "y", "sd")
def fit_curve(
    curve: Callable[..., Any],
    x: ArrayLike,
    y: ArrayLike,
    start: Mapping[str, float],
    *,
    sd: ArrayLike | None = None,
    bounds: Bounds | None = None,
) -> Fit:
    """Fit any formula `curve(x, **parameters)` by least squares, weighted if `sd` is given.

    `start` names the parameters and gives each a value of about the right size; `bounds` gives
    (lower, upper) for any of them. Akamine (2009), eqs 2.67 and 2.72.

    >>> fit = fit_curve(lambda x, a, b: a + b * x, [0, 1, 2], [1, 2.9, 5.1], {"a": 1, "b": 1})
    >>> round(float(fit.params["b"]), 2)
    2.05
    """
    xs, ys = as_column(x, "x"), as_column(y, "y")
    check_paired(x=x, y=y, sd=sd)
    parameters, values = parameters_from(curve, 1, start, bounds)
    problem = Problem(
        title="Least-squares fit",
        parameters=parameters,
        curve=ByName(curve, [parameter.name for parameter in parameters]),
        x=xs,
        y=ys,
        sd=None if sd is None else as_spread(sd, "sd", len(ys)),
        x_label=axis_label(x, "x"),
        y_label=axis_label(y, "y"),
    )
    check_enough_rows(problem, xs, "values of x")
    return report(*solve_rescaling(problem, values))


def solve_rescaling(problem: Problem, start: FloatArray) -> tuple[Problem, Solution]:
    """Solve a user's model, in which only the start suggests each parameter's usual size.

    Where the search shows that guess to be far out, it goes on with a better one.
    """
    solution = problem.solve_from([start])
    for _ in range(3):
        sizes = np.maximum(np.abs(solution.values), np.sqrt(_variances(problem, solution)))
        scales = np.array([parameter.scale for parameter in problem.parameters])
        far_out = (sizes > 0) & ((sizes > 100 * scales) | (sizes < scales / 100))
        if not far_out.any():
            break
        resized = zip(problem.parameters, np.where(far_out, sizes, scales), strict=True)
        problem = replace(problem, parameters=tuple(replace(p, scale=s) for p, s in resized))
        solution = problem.solve(solution.values)
    return replace(problem, starts=(start,)), solution


def _variances(problem: Problem, solution: Solution) -> FloatArray:
    return np.nan_to_num(np.diag(covariance(problem, solution)), posinf=0)


@dataclass(frozen=True)
class ByName:
    """Calls a user's function of some columns and named parameters with a vector of values."""

    function: Callable[..., Any]
    names: Sequence[str]

    def __call__(self, *arguments: FloatArray) -> FloatArray:
        *columns, values = arguments
        try:
            result = self.function(*columns, **dict(zip(self.names, values, strict=True)))
            return np.broadcast_to(np.asarray(result, dtype=float), columns[0].shape)
        except InputError:  # fishlab's own curves refuse values outside their domain
            return np.full(columns[0].shape, np.nan)
        except (TypeError, ValueError) as error:
            raise InputError(
                "The function must take whole columns and return one number for each row, "
                f"so use np.exp and not math.exp. It failed with: {error}"
            ) from error


def parameters_from(
    function: Callable[..., Any], columns: int, start: Any, bounds: Bounds | None
) -> tuple[tuple[Parameter, ...], FloatArray]:
    """The parameters that `start` names, once it is sure that `function` takes them."""
    values = as_named_numbers(start, "start", None)
    try:
        inspect.signature(function).bind(*[None] * columns, **values)
    except TypeError as error:
        raise InputError(f"start does not match the function's parameters: {error}.") from None
    for name in bounds or {}:
        one_of(name, values, "a name in bounds")
    parameters = []
    for name, value in values.items():
        lower, upper = _pair((bounds or {}).get(name, (None, None)), name)
        parameter = Parameter(name, scale=abs(value) or 1.0, lower=lower, upper=upper)
        parameter.check(value, "start")
        parameters.append(parameter)
    return tuple(parameters), np.array(list(values.values()))


def _pair(bound: Any, name: str) -> tuple[float, float]:
    try:
        lower, upper = bound
        return float(-np.inf if lower is None else lower), float(np.inf if upper is None else upper)
    except (TypeError, ValueError):
        raise InputError(f"bounds[{name!r}] must be (lower, upper), such as (0, None).") from None


def axis_label(column: Any, default: str) -> str:
    """A pandas column's own name, which often carries its unit."""
    return (
        column.name if isinstance(column, pd.Series) and isinstance(column.name, str) else default
    )


def checked_values(problem: Problem, given: Any, argument: str) -> dict[str, float]:
    """The user's `start` or `fixed`, each value within its parameter's range."""
    values = as_named_numbers(given, argument, problem.names)
    for name, value in values.items():
        problem.parameters[problem.names.index(name)].check(value, argument)
    return values


def with_fixed(problem: P, fixed: Any, noun: str, rows: Any = None) -> P:
    """The problem with the user's `fixed` values, if enough different `rows` (or x) are left."""
    held = checked_values(problem, fixed, "fixed")
    problem = problem.holding(**held) if held else problem
    check_enough_rows(problem, problem.x if rows is None else rows, noun)
    return problem


def with_given_start(problem: Problem, starts: list[FloatArray], start: Any) -> list[FloatArray]:
    """The model's own starts, led by the user's, which may name only some of the parameters."""
    given = checked_values(problem, start, "start")
    merged = [given.get(name, value) for name, value in zip(problem.names, starts[0], strict=True)]
    return [np.array(merged), *starts] if given else starts
