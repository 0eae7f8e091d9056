"""Standard errors, critical values, and tests of the size of the errors."""

import numpy as np
from scipy import special
from scipy.optimize import brentq

from fishlab._errors import InputError
from fishlab._types import FloatArray
from fishlab.fitting.problem import Problem, Solution
from fishlab.fitting.results import Result, Summary, significant


def error_variance(problem: Problem, solution: Solution) -> float:
    """The variance of one residual: 1 by definition when they are divided by a known `sd`."""
    if problem.known_variance:
        return 1.0
    return solution.rss / problem.degrees_of_freedom if problem.degrees_of_freedom else np.nan


def covariance(problem: Problem, solution: Solution) -> FloatArray:
    """Linearised covariance: zero for a fixed parameter, inf for one the data do not determine."""
    block, lost = inverse_normal_matrix(problem.jacobian(solution.values))
    return in_all_parameters(problem, block * error_variance(problem, solution), lost)


def inverse_normal_matrix(slopes: FloatArray) -> tuple[FloatArray, np.ndarray]:
    """(A'A)⁻¹ in the directions that the data see, and the columns with a share in the others."""
    with np.errstate(over="ignore"):
        scale = np.sqrt((slopes * slopes).sum(axis=0))
    if (blind := ~np.isfinite(scale) | (scale < 1e-100)).any():
        slopes, scale = np.where(blind, 0, slopes), np.where(blind, 1, scale)
    _, singular, right = np.linalg.svd(slopes / scale, full_matrices=False)
    seen = singular > 1e-8
    root = right[seen] / singular[seen, None] / scale
    return root.T @ root, np.flatnonzero((np.abs(right[~seen]) > 1e-4).any(axis=0))


def in_all_parameters(problem: Problem, block: FloatArray, lost: np.ndarray) -> FloatArray:
    """The free parameters' covariance among the fixed ones, with those at `lost` undetermined."""
    if not (len(lost) or problem.fixed):
        return block
    marked = block.copy()
    marked[lost, :] = marked[:, lost] = np.nan
    marked[lost, lost] = np.inf
    full = np.zeros((len(problem.parameters),) * 2)
    full[np.ix_(problem.free, problem.free)] = marked
    return full


def critical_rise(problem: Problem, level: float, dimensions: int) -> float:
    """How many error variances the objective may rise. Akamine (2009), eqs 2.69 and 2.73."""
    if problem.known_variance:
        return float(special.chdtri(dimensions, 1 - level))
    return dimensions * float(special.fdtri(dimensions, problem.degrees_of_freedom, level))


def uneven_scatter(problem: Problem, solution: Solution) -> str | None:
    """Intervals and tests assume equal scatter. Koenker's test says when it plainly is not."""
    rows = len(problem.y)
    if problem.weighted or rows < 30 or problem.is_exact(solution.rss):
        return None
    with np.errstate(all="ignore"):
        fitted = problem.curve(problem.x, solution.values)
        trend = np.corrcoef(fitted, problem.residuals(solution.values) ** 2)[0, 1]
    if not rows * trend**2 > special.chdtri(1, 0.001):
        return None
    other = "lognormal" if trend > 0 else "normal"
    remedy = f"errors={other!r}" if problem.log_errors != (trend > 0) else "another model"
    remedy = problem.scatter_remedy or f"{remedy} or give sd"
    return (
        f"The scatter {'grows' if trend > 0 else 'shrinks'} with the fitted value, so intervals "
        f"and tests are unreliable. Look at the residuals with .plot(), and try {remedy}."
    )


class GoodnessOfFit(Result, eq=True):
    """A small `pvalue` says that the points lie further from the model than chance explains."""

    statistic: float
    df: int
    pvalue: float
    _columns = ("statistic", "df", "pvalue")

    def _summary(self) -> Summary:
        rows = [
            ("", "value"),
            ("χ²", significant(self.statistic)),
            ("degrees of freedom", str(self.df)),
            ("χ² needed for P = 0.05", significant(special.chdtri(self.df, 0.05))),
            ("P", f"{self.pvalue:.3g}"),
        ]
        return Summary("Test of fit", rows)


def goodness_of_fit(problem: Problem, solution: Solution) -> GoodnessOfFit:
    if not problem.weighted:
        raise InputError(
            "A test of fit needs errors of known size, and this fit estimated them from its own "
            "residuals. Look at those with .plot(), or test a fuller model with compare_fits."
        )
    freedom = problem.degrees_of_freedom
    if freedom < 1:
        raise InputError("A test of fit needs more rows than parameters. Add at least one row.")
    return GoodnessOfFit(solution.rss, freedom, float(special.chdtrc(freedom, solution.rss)))


def widening_for(chances: FloatArray, inflations: FloatArray, level: float) -> float:
    """The factor on a variance that keeps an interval at its `level`.

    The true variance is one of the `inflations` times the nominal one, with these `chances`.
    """
    critical = special.chdtri(1, 1 - level)

    def excess(factor: float) -> float:
        return chances @ special.chdtrc(1, critical * factor / inflations) - (1 - level)

    return brentq(excess, 1, 2 * inflations.max()) if excess(1) > 1e-9 else 1.0
