"""Stock and recruitment: the generalized reproduction model. Akamine (2009), section 2-6."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from fishlab._errors import InputError
from fishlab._types import ArrayLike, FloatArray
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.curves import axis_label, with_fixed, with_given_start
from fishlab.fitting.doubts import beats, report
from fishlab.fitting.fit import Fit
from fishlab.fitting.parameters import Parameter
from fishlab.fitting.problem import Problem, Solution
from fishlab.fitting.richards import richards_factor
from fishlab.tables.checks import as_array, as_column, as_number, check_paired, one_of, refuse

_MODELS: dict[str, tuple[str, float | None]] = {
    "ricker": ("Ricker", 0.0),
    "beverton_holt": ("Beverton-Holt", 1.0),
    "schaefer": ("Schaefer", -1.0),
    "generalized": ("Generalized", None),
}


def recruitment_curve(stock: ArrayLike, alpha: float, beta: float, r: float = 0.0) -> FloatArray:
    """Recruits from a spawning `stock`: alpha S / (1 + r beta S)^(1/r). Akamine (2009), eq. 2.81.

    `alpha` is recruits per spawner in a very small stock; `beta` is per unit of stock. r = 0 is
    Ricker's curve, 1 Beverton and Holt's, -1 Schaefer's. For r < 0 it is zero past -1 / (r beta).

    >>> round(float(recruitment_curve(500, alpha=4, beta=0.002, r=1)))
    1000
    """
    values = [as_number(alpha, "alpha", "positive"), as_number(beta, "beta", "not negative")]
    return _curve(as_number(r, "r"), as_array(stock, "stock", "not negative"), np.array(values))


@takes_columns("stock", "recruits")
def fit_recruitment(
    stock: ArrayLike,
    recruits: ArrayLike,
    model: str = "ricker",
    *,
    errors: str = "lognormal",
    start: Mapping[str, float] | None = None,
    fixed: Mapping[str, float] | None = None,
) -> Fit:
    """Fit `recruitment_curve`. Each row pairs a spawning stock with the recruits that it produced.

    `model` is "ricker", "beverton_holt" or "schaefer" (`alpha`, `beta`), or "generalized" (`r`
    too). With "lognormal" errors the curve is the median year; the alternative is "normal".
    Any units will do: `alpha` is recruits per unit of stock, and `beta` is per unit of stock.
    `fixed` holds parameters at given values, and `start` adds a starting point.
    Akamine (2009), eqs 2.81 to 2.83. Checked against FSA.

    >>> from fishlab import load
    >>> salmon = load("skeena_sockeye").query("year != 1951")
    >>> fit = fit_recruitment(salmon["spawners_thousands"], salmon["recruits_thousands"])
    >>> round(float(fit.params["alpha"]), 2)
    3.76
    """
    title, r = _MODELS[one_of(model, _MODELS, "model")]
    log_errors = one_of(errors, ("lognormal", "normal"), "errors") == "lognormal"
    stocks = as_column(stock, "stock", "positive")
    offspring = as_column(recruits, "recruits", "not negative")
    check_paired(stock=stock, recruits=recruits)
    if not offspring.any():
        raise InputError("recruits is zero in every row. Check that it is the right column.")
    remedy = (
        "If the year class failed, use errors='normal'. If it was not measured, empty the cell."
    )
    refuse((offspring == 0) & log_errors, recruits, "recruits", "is zero", remedy)

    parameters = (
        Parameter("alpha", scale=offspring.sum() / stocks.sum(), positive=True),
        Parameter("beta", scale=1 / stocks.max(), lower=0),
    )
    problem = Problem(
        title=f"{title} recruitment, {errors} errors",
        parameters=(*parameters, Parameter("r")) if r is None else parameters,
        curve=partial(_curve, r),
        x=stocks,
        y=offspring,
        log_errors=log_errors,
        x_label=axis_label(stock, "Stock"),
        y_label=axis_label(recruits, "Recruits"),
        x_sign="not negative",
    )
    problem = with_fixed(problem, fixed, "stock sizes")
    if r is None:
        shapes = [problem.fixed["r"]] if "r" in problem.fixed else [0.0, 1.0, -1.0, 3.0]
        starts = [np.append(_start(problem, shape), shape) for shape in shapes]
    else:
        starts = [_start(problem, r)]
    problem = replace(problem, starts=tuple(starts))
    solution = problem.solve_from(with_given_start(problem, starts, start))
    can_be_flat = problem.fixed.get("r", r) in (1.0, None)
    return report(problem, solution, undetermined=_undetermined(problem, solution, can_be_flat))


def _curve(r: float | None, stock: FloatArray, values: FloatArray) -> FloatArray:
    with np.errstate(divide="ignore", invalid="ignore"):
        crowding = np.log(values[1] * stock)
    return values[0] * stock * richards_factor(crowding, values[2] if r is None else r)


def scaled_to_fit(problem: Problem, shape: FloatArray) -> tuple[float, float]:
    """The rss and the multiplier of the best multiple of `shape`."""
    with np.errstate(all="ignore"):
        if problem.log_errors:
            gaps = np.log(problem.y / shape)
            factor, errors = np.exp(gaps.mean()), gaps - gaps.mean()
        else:
            factor = shape @ problem.y / (shape @ shape)
            errors = problem.y - factor * shape
    rss = float(errors @ errors)
    return (rss if np.isfinite(rss) and factor > 0 else np.inf), float(factor)


def _start(problem: Problem, r: float) -> FloatArray:
    """Alpha and beta: the best on a grid of beta, for each of which alpha has a closed form."""
    betas = np.geomspace(0.01, 300, 30) / problem.x.max()
    fits = [scaled_to_fit(problem, _curve(r, problem.x, np.array([1, beta]))) for beta in betas]
    best = int(np.argmin([rss for rss, _ in fits]))
    return np.array([fits[best][1], betas[best]])


def _undetermined(problem: Problem, solution: Solution, can_be_flat: bool) -> str | None:
    if not problem.fixed.keys().isdisjoint({"alpha", "beta"}):
        return None
    if not beats(problem, solution, scaled_to_fit(problem, problem.x)[0]):
        return (
            "These data cannot rule out that there is no density dependence: recruits in "
            "proportion to the stock fit nearly as well. They cannot say where recruitment "
            "peaks or levels off."
        )
    flat_rss = scaled_to_fit(problem, np.ones(len(problem.x)))[0]
    if can_be_flat and not beats(problem, solution, flat_rss):
        return (
            "Constant recruitment fits these data as well, so alpha and beta have no upper limit. "
            "The data cannot say how recruitment falls when the stock is small."
        )
    # Such a curve must rise from zero, so it finds a shape even where the data have none.
    if flat_rss < solution.rss:
        return (
            "Constant recruitment fits these data better than this curve does. Its shape comes "
            "from the formula, not from the data, so do not trust alpha or beta."
        )
    return None
