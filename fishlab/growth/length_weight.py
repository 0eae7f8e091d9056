"""Weight from length."""

from collections.abc import Mapping

import numpy as np

from fishlab._types import ArrayLike, FloatArray
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.curves import axis_label, with_fixed, with_given_start
from fishlab.fitting.doubts import report, stray_point
from fishlab.fitting.fit import Fit
from fishlab.fitting.parameters import Parameter
from fishlab.fitting.problem import Problem
from fishlab.tables.checks import as_column, as_named_numbers, check_paired, one_of


@takes_columns("length", "weight")
def fit_length_weight(
    length: ArrayLike,
    weight: ArrayLike,
    *,
    errors: str = "lognormal",
    start: Mapping[str, float] | None = None,
    fixed: Mapping[str, float] | None = None,
) -> Fit:
    """Fit weight = a length^b. The value of `a` depends on both units; `b` on neither.

    "lognormal" errors grow with the fish (Akamine 2009, eq. 2.108), and the curve is the median
    weight; "normal" errors are the same at all sizes (eq. 2.107). Checked against FSA and SciPy.

    >>> from fishlab import load
    >>> perch = load("perch_length_weight")
    >>> round(float(fit_length_weight(perch["length_cm"], perch["weight_g"]).params["b"]), 2)
    3.15
    """
    lengths, weights = (
        as_column(length, "length", "positive"),
        as_column(weight, "weight", "positive"),
    )
    check_paired(length=length, weight=weight)
    one_of(errors, ("lognormal", "normal"), "errors")
    x, y = np.log(lengths), np.log(weights)
    b = np.cov(x, y)[0, 1] / np.var(x, ddof=1) if np.ptp(x) else 3.0
    b = np.clip(as_named_numbers(fixed, "fixed", ("a", "b")).get("b", b), -20, 20)
    a = np.exp(np.mean(y - b * x))
    # A change of 1 in b moves ln a by ln(length), which depends on the unit.
    factor = Parameter("a", scale=a, positive=True, stretch=max(1, 2 * abs(x.mean())))
    problem = Problem(
        title=f"Length-weight, {errors} errors",
        parameters=(factor, Parameter("b")),
        curve=_power,
        x=lengths,
        y=weights,
        log_errors=errors == "lognormal",
        x_label=axis_label(length, "Length"),
        y_label=axis_label(weight, "Weight"),
        x_sign="not negative",
    )
    problem = with_fixed(problem, fixed, "lengths")
    solution = problem.solve_from(with_given_start(problem, [np.array([a, b])], start))
    cautions = stray_point(problem, solution)
    swapped = np.ptp(x - 3 * y) < np.ptp(y - 3 * x) / 2
    if not (cautions or swapped) and np.diff(np.sort(y - 3 * x)).max(initial=0) > np.log(50):
        cautions.append(
            "Some fish are over 50 times too heavy or too light for their length, as if the table "
            "mixed mm and cm, or g and kg. If so, write each column in one unit."
        )
    if "b" not in problem.fixed and not 1.5 < solution.values[1] < 4.5:
        cautions.append(
            f"b is {solution.values[1]:.2g}, far from the usual 3. Check that length and weight "
            "are not swapped, that each keeps one unit, and that the sizes cover a wide range."
        )
    return report(problem, solution, cautions=cautions)


def _power(length: FloatArray, values: FloatArray) -> FloatArray:
    return values[0] * length ** values[1]
