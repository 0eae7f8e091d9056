"""The result of every fit."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from fishlab._errors import InputError, warn
from fishlab._progress import counted, working
from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.fitting import intervals
from fishlab.fitting.axes import axes_or_new, literal, residual_axes
from fishlab.fitting.bootstrap import bootstrap_estimates, percentile_limits
from fishlab.fitting.intervals import GoodnessOfFit, goodness_of_fit
from fishlab.fitting.problem import Problem, Solution
from fishlab.fitting.profiles import Profile
from fishlab.fitting.results import Result, Summary, significant, with_error
from fishlab.tables.checks import as_array, as_column, as_count, as_level, one_of


class Fit(Result):
    """A fitted model: estimates, their uncertainty, and what is doubtful about them.

    Functions such as `fit_growth` make it. Every table that it hands out is a copy.
    """

    _problem: Problem
    _solution: Solution

    @property
    def params(self) -> pd.Series:
        """The estimates, by name."""
        return pd.Series(self._solution.values, self._problem.names, name="estimate", copy=True)

    @property
    def se(self) -> pd.Series:
        """Standard errors: 0 for a fixed parameter, inf for one that the data do not determine."""
        return pd.Series(np.sqrt(np.diag(self._covariance)), self._problem.names, name="se")

    @property
    def covariance(self) -> pd.DataFrame:
        """The covariance of the estimates, from the slopes of the curve at the optimum."""
        names = self._problem.names
        return pd.DataFrame(self._covariance, names, names, copy=True)

    @property
    def rss(self) -> float:
        """The minimised objective: the sum of the squared `residuals`."""
        return self._solution.rss

    @property
    def residuals(self) -> FloatArray:
        """Observed less fitted: divided by `sd` if given, in logarithms for lognormal errors."""
        return self._problem.residuals(self._solution.values)

    @property
    def converged(self) -> bool:
        return self._solution.converged

    @property
    def aic(self) -> float:
        """Akaike's criterion, -2 ln L + 2p; an estimated error variance counts as a parameter.

        Compare only fits to the same data with the same kind of errors.
        """
        return self._problem.aic(self._solution)

    @property
    def history(self) -> pd.DataFrame:
        """The steps of the search that won: `rss`, Marquardt's `damping` and the parameters."""
        path = self._solution.path
        rows = path() if path else [(self.rss, np.nan, *self._solution.values)]
        columns = ["rss", "damping", *self._problem.names]
        return pd.DataFrame(rows, columns=columns).rename_axis("step")

    def predict(self, x: ArrayLike) -> FloatArray:
        """The fitted curve at `x`. With lognormal errors this is the median, not the mean."""
        points = as_array(x, "x", self._problem.x_sign)
        with np.errstate(all="ignore"):
            fitted = self._problem.curve(points.ravel(), self._solution.values)
        return fitted.reshape(points.shape)[()]

    def rss_limit(self, level: float = 0.95, *, joint: bool = False) -> float:
        """The highest `rss` inside the confidence region: of one parameter, or of all jointly.

        Akamine (2009), eq. 2.69 when `sd` was given, else eq. 2.78.
        """
        dimensions = self._problem.dimensions if joint else 1
        rise = intervals.critical_rise(self._problem, as_level(level), dimensions)
        return self.rss + rise * intervals.error_variance(self._problem, self._solution)

    def goodness_of_fit(self) -> GoodnessOfFit:
        """The χ² test of `rss`. It needs errors of known size: a given `sd`, or counts of fish."""
        return goodness_of_fit(self._problem, self._solution)

    @working("Profile")
    def profile(self, name: str, values: ArrayLike) -> pd.DataFrame:
        """The best fit with parameter `name` held at each of `values`: `rss` and the parameters."""
        names = self._problem.names
        profile = self._profile(names.index(one_of(name, names, "name")))
        held = as_column(np.atleast_1d(values), "values")
        for value in held:
            profile.parameter.check(value, "values")
        points = [profile.parameter.to_search(value) for value in held]
        for z in sorted(points, key=lambda z: abs(z - profile.origin)):
            profile.walk_to(z)
        rows = [(profile.at(z).rss, *profile.at(z).values) for z in points]
        return pd.DataFrame(rows, columns=["rss", *names]).assign(**{name: held})

    @working("Bootstrap")
    def bootstrap(self, samples: int = 1000, seed: int | None = 0) -> pd.DataFrame:
        """Estimates from `samples` imitation data sets, one row each.

        Errors are drawn from `sd` if it was given, else from the residuals.
        """
        count = as_count(samples, "samples", minimum=2)
        seed = None if seed is None else as_count(seed, "seed")
        estimates = bootstrap_estimates(self._problem, self._solution, count, seed)
        return pd.DataFrame(estimates, columns=self._problem.names)

    @working("Confidence limits")
    def confint(
        self,
        method: str = "profile",
        *,
        level: float = 0.95,
        joint: bool = False,
        samples: int = 1000,
        seed: int | None = 0,
        parameters: str | Sequence[str] | None = None,
    ) -> pd.DataFrame:
        """Confidence limits, in columns `lower` and `upper`. An unbounded limit is inf.

        "profile" follows the objective itself, "wald" is the estimate give or take so many
        standard errors, and "bootstrap" takes percentiles of `samples` refits. With `joint`,
        the limits are the edges of the region that holds all parameters at once.
        `parameters` names those wanted, which saves time in a large model.
        """
        one_of(method, ("profile", "wald", "bootstrap"), "method")
        problem, level, se = self._problem, as_level(level), self.se.to_numpy()
        wanted = problem.names if parameters is None else np.atleast_1d(parameters).tolist()
        rows = [problem.names.index(one_of(name, problem.names, "parameters")) for name in wanted]
        limits = np.column_stack([self._solution.values] * 2)
        if doubt := intervals.uneven_scatter(problem, self._solution):
            warn(doubt)
        widening = self._widening(level)
        if method == "profile":
            profiled = sorted(set(problem.free) & set(rows))
            for i in counted(profiled, len(profiled)):
                profile = self._profile(i)
                highest = self.rss + widening[i] * (self.rss_limit(level, joint=joint) - self.rss)
                limits[i] = [profile.limit(side, highest, se[i]) for side in (0, 1)]
                profile.warn_if_better()
        elif method == "wald":
            rise = intervals.critical_rise(problem, level, problem.dimensions if joint else 1)
            limits += np.outer(se * np.sqrt(widening * rise), [-1, 1])
        elif joint:
            raise InputError("joint limits need method='profile' or method='wald'.")
        else:
            estimates = self.bootstrap(samples, seed).to_numpy()
            limits = percentile_limits(problem, self._solution, estimates, level, widening)
        if problem.hard_limits:
            lowest, highest = np.transpose([parameter.limits for parameter in problem.parameters])
            limits = np.clip(limits, lowest[:, None], highest[:, None])
        return pd.DataFrame(limits[rows], wanted, ["lower", "upper"])

    def to_frame(self) -> pd.DataFrame:
        """A row for each parameter: its `estimate` and `se`."""
        return pd.concat([self.params, self.se], axis=1)

    def plot(
        self, ax: Axes | None = None, *, xlabel: str | None = None, ylabel: str | None = None
    ) -> Axes:
        """Draw the data and the curve, with the residuals beneath. Returns the upper axes."""
        problem, solution = self._problem, self._solution
        ax = axes_or_new(ax, figsize=(7, 5))
        below = residual_axes(ax)
        grid = np.linspace(problem.x.min(), problem.x.max(), 400)
        with np.errstate(all="ignore"):
            ax.plot(grid, problem.curve(grid, solution.values), label="fitted curve")
        size = 5 if len(problem.x) < 100 else 2.5
        ax.errorbar(problem.x, problem.y, problem.error_bars, fmt="ko", ms=size, lw=1, label="data")
        ax.set(title=problem.title, ylabel=ylabel or literal(problem.y_label))
        ax.legend()

        below.axhline(0, color="grey", lw=1)
        residuals = problem.residuals(solution.values)[: len(problem.x)]  # any others have no point
        below.plot(problem.x, residuals, "ko", ms=size)
        scale = " / sd" if problem.weighted else " (log)" if problem.log_errors else ""
        below.set(xlabel=xlabel or literal(problem.x_label), ylabel=f"Residual{scale}")
        return ax

    def _draw_as(self, ax: Axes, label: str, number: int) -> None:
        """As one of several groups, each with its own colour and marker."""
        problem, (x, y) = self._problem, self._points()
        grid = np.linspace(problem.x.min(), problem.x.max(), 400)
        (line,) = ax.plot(grid, self.predict(grid), label=label)
        marker = "o^sDv"[number % 5]
        ax.scatter(x, y, 12, color=line.get_color(), marker=marker, alpha=0.5, linewidths=0)
        ax.set(
            xlabel=literal(problem.x_label), ylabel=literal(problem.y_label), title=problem.title
        )

    def _points(self) -> tuple[FloatArray, FloatArray]:
        return self._problem.x, self._problem.y

    def _row(self) -> pd.Series:
        return self.params

    def _widening(self, level: float) -> FloatArray:
        """For each parameter, the factor on its variance for errors that the model leaves out."""
        return np.ones(len(self._problem.parameters))

    @cached_property
    def _covariance(self) -> FloatArray:
        return intervals.covariance(self._problem, self._solution)

    def _profile(self, index: int) -> Profile:
        return Profile(self._problem, self._solution, index)

    def _summary(self) -> Summary:
        problem = self._problem
        rows = [
            (name, with_error(value, se), "fixed" if name in problem.fixed else significant(se, 3))
            for name, value, se in zip(problem.names, self.params, self.se, strict=True)
        ]
        kind = "weighted " if problem.weighted else "log-scale " if problem.log_errors else ""
        note = f"{len(problem.y)} points; {kind}rss {significant(self.rss)}; AIC {self.aic:.1f}"
        heading = ("", "estimate", "standard error")
        return Summary(problem.title, [heading, *rows], [note])
