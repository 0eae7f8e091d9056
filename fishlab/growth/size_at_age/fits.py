"""Fit growth curves, and compare them between groups."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError
from fishlab._progress import working
from fishlab._types import ArrayLike, FloatArray
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.comparison import Comparison, extra_sum_of_squares
from fishlab.fitting.curves import axis_label, with_fixed, with_given_start
from fishlab.fitting.doubts import fit_doubts, stray_point
from fishlab.fitting.fit import Fit
from fishlab.fitting.intervals import uneven_scatter
from fishlab.fitting.parameters import Parameter
from fishlab.fitting.problem import Problem
from fishlab.growth.size_at_age import doubts
from fishlab.growth.size_at_age.models import (
    MODELS,
    Model,
    RichardsMember,
    SeasonalProblem,
    SizeAtAge,
    add_seasons,
    age_span,
    check_seasons_sampled,
    seasonal_starts,
)
from fishlab.tables.checks import (
    as_column,
    as_labels,
    as_number,
    as_spread,
    as_switch,
    check_paired,
    one_of,
)
from fishlab.tables.meaning import STEPS_IN_A_YEAR, time_unit


@takes_columns("age", "size", "sd")
def fit_growth(
    age: ArrayLike,
    size: ArrayLike,
    model: str = "von_bertalanffy",
    *,
    sd: ArrayLike | None = None,
    errors: str = "normal",
    seasonal: bool = False,
    max_amplitude: float | None = None,
    year_length: float | None = None,
    start: Mapping[str, float] | None = None,
    fixed: Mapping[str, float] | None = None,
) -> Fit:
    """Fit a growth curve by least squares, in any units, with no need of starting values.

    `model` and its parameters beside `asymptote` and `k`:

    - "von_bertalanffy", "von_bertalanffy_weight": `t0`
    - "gompertz", "logistic": `c`
    - "richards": `c`, `r`
    - "ohnishi_akamine": `initial_size`, `shell_cost`

    `sd` is the known standard deviation of each size (for a mean, its standard error); it weights
    the fit. Without it, `errors="lognormal"` suits single fish whose scatter grows with their size.
    `seasonal` puts the curve on a sine clock, adding `amplitude` and `t1`, the time of
    year of fastest growth; `max_amplitude=1` forbids shrinking, and `year_length` is a year in
    the unit of `age`, if its heading does not give that.
    `start` suggests, and `fixed` holds, any of the parameters.

    Akamine (2009), sections 2-4 and 2-5; checked against its Examples 1 and 2, and against FSA.

    >>> from fishlab import load
    >>> hake = load("hake_growth")
    >>> fit_growth(hake["age_yr"], hake["female_length_cm"]).params.round(2).to_dict()
    {'asymptote': 61.23, 'k': 0.3, 't0': -0.06}
    """
    sample = _checked(age, size, sd, errors)
    fit = _fit(sample, model, _seasons(seasonal, max_amplitude, year_length, age), start, fixed)
    notes = (
        [f"Ages are in {unit}s, so k is per {unit}."] if (unit := time_unit(age)) != "year" else []
    )
    return fit._with(warnings=(), notes=tuple(notes))._warned(fit.warnings)


@takes_columns("age", "size", "group", "sd")
@working("Comparing growth")
def compare_growth(
    age: ArrayLike,
    size: ArrayLike,
    group: ArrayLike,
    model: str = "von_bertalanffy",
    *,
    sd: ArrayLike | None = None,
    errors: str = "normal",
    seasonal: bool = False,
    max_amplitude: float | None = None,
    year_length: float | None = None,
    start: Mapping[str, float] | None = None,
    fixed: Mapping[str, float] | None = None,
) -> Comparison:
    """Test one curve for all against a curve for each `group`, such as sex or area.

    An F test (Akamine 2009, eq. 2.77), or with `sd` a χ² test (eq. 2.76). The other arguments
    are those of `fit_growth`. Checked against the paper's Example 2, and against FSA.

    >>> from fishlab import load
    >>> hake = load("hake_growth").melt("age_yr", var_name="sex", value_name="length")
    >>> round(compare_growth("age_yr", "length", "sex", data=hake).statistic, 3)
    3.924
    """
    sample, labels = _checked(age, size, sd, errors), as_labels(group, "group")
    check_paired(age=age, group=group)
    names = pd.unique(labels)
    if len(names) < 2:
        raise InputError(f"group holds only {names[0]!r}. A comparison needs two or more groups.")
    seasons = _seasons(seasonal, max_amplitude, year_length, age)
    fit = partial(_fit, model=model, seasons=seasons, fixed=fixed)
    pooled, fits = fit(sample, start=start), {}
    for name in names:
        rows = {
            key: sample[key][labels == name] for key in ("x", "y", "sd") if sample[key] is not None
        }
        try:
            # Setting out from the pooled curve too, no group can end up fitting worse than it.
            fits[name] = fit(sample | rows, start=pooled.params)
        except InputError as error:
            raise InputError(f"In group {name!r}: {error}") from None
    messages = [f"In group {name!r}: {text}" for name in names for text in fits[name].warnings]
    scatter = (uneven_scatter(own._problem, own._solution) for own in fits.values())
    messages += dict.fromkeys(filter(None, scatter))
    messages += doubts.different_ages([sample["x"][labels == name] for name in names])
    return extra_sum_of_squares(pooled, fits)._warned(messages)


def _seasons(
    seasonal: bool, max_amplitude: float | None, year_length: float | None, age: ArrayLike
) -> tuple[float, float] | None:
    """The length of a year and the largest amplitude, or None for a fit without seasons."""
    seasonal = as_switch(seasonal, "seasonal")
    given = STEPS_IN_A_YEAR[time_unit(age)] if year_length is None else year_length
    year = as_number(given, "year_length", "positive")
    if max_amplitude is None:
        return (year, np.inf) if seasonal else None
    if not seasonal:
        raise InputError("max_amplitude belongs to a seasonal fit. Add seasonal=True.")
    return year, as_number(max_amplitude, "max_amplitude", "positive")


def _plain_curve(model: Model, age: FloatArray, values: FloatArray) -> FloatArray:
    return model.size(age - values[2] if model.origin else age, values)


def _checked(age: ArrayLike, size: ArrayLike, sd: ArrayLike | None, errors: str) -> dict[str, Any]:
    """The data, as the settings of a Problem."""
    log_errors = one_of(errors, ("normal", "lognormal"), "errors") == "lognormal"
    if log_errors and sd is not None:
        raise InputError("sd already says how large the errors are. Leave out errors.")
    ages = as_column(age, "age", "not negative")
    sizes = as_column(size, "size", "positive" if log_errors else "not negative")
    check_paired(age=age, size=size, sd=sd)
    spread = None if sd is None else as_spread(sd, "sd", len(sizes))
    labels = {"x_label": axis_label(age, "Age"), "y_label": axis_label(size, "Size")}
    return {"x": ages, "y": sizes, "sd": spread, "log_errors": log_errors, **labels}


def _plain_problem(sample: dict[str, Any], model: Model) -> Problem:
    age, size = sample["x"], sample["y"]
    if not (largest := size.max()):
        raise InputError("size is zero in every row. Check that it is the right column.")
    span, stand_in = age_span(age), None
    if model is MODELS["richards"]:
        stand_in = SizeAtAge(age.min(), span, Parameter("size", scale=size.mean(), positive=True))
    return Problem(
        title=f"{model.title} growth",
        parameters=(
            Parameter("asymptote", scale=largest, positive=True),
            Parameter("k", scale=1 / span, positive=True),
            *model.own_parameters(age, size),
        ),
        curve=partial(_plain_curve, model),
        slopes=model.slopes if isinstance(model, RichardsMember) and model.r is not None else None,
        stand_in=stand_in,
        **sample,
    )


def _fit(
    sample: dict[str, Any],
    model: str,
    seasons: tuple[float, float] | None,
    start: object,
    fixed: object,
) -> Fit:
    """Its warnings are recorded but not raised, as a comparison adds the name of the group."""
    chosen = MODELS[one_of(model, MODELS, "model")]
    plain = _plain_problem(sample, chosen)
    problem = add_seasons(plain, chosen, *seasons) if seasons else plain
    problem = with_fixed(problem, fixed, "ages")

    starts = chosen.starts(problem.x, problem.y, problem.weights)
    cautions: list[str] = []
    if isinstance(problem, SeasonalProblem):
        check_seasons_sampled(problem)
        held = {name: value for name, value in problem.fixed.items() if name in plain.names}
        smooth = plain.holding(**held).solve_from(starts)
        starts = seasonal_starts(problem, smooth.values) + seasonal_starts(problem, starts[0])
    problem = replace(problem, starts=tuple(starts[:5]))
    solution = problem.solve_from(with_given_start(problem, starts, start))
    if isinstance(problem, SeasonalProblem):
        problem = problem.centred_on(solution.values[-1])
        cautions += doubts.missing_seasons(problem, solution, smooth.rss)

    fit = Fit(problem, solution)
    cautions += [*stray_point(problem, solution), *doubts.cautions(problem, solution)]
    cautions += doubts.two_units(problem.x, problem.y)
    return fit._with(warnings=tuple(fit_doubts(fit, doubts.missing_asymptote(fit), cautions)))
