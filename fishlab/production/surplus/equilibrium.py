"""MSY from catch and effort as if every year were in balance: a method to know, not to trust."""

import numpy as np

from fishlab._errors import InputError
from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.fitting.axes import axes_or_new
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.results import Result, Summary, significant
from fishlab.production.catch_series import catch_and_effort
from fishlab.tables.checks import as_array, one_of


class EquilibriumShortcut(Result):
    """Made by `equilibrium_shortcut`. The line is of catch per effort; for Fox, of its log."""

    msy: float
    effort_msy: float
    intercept: float
    slope: float
    _model: str
    _catch: FloatArray
    _effort: FloatArray
    _columns = ("msy", "effort_msy", "intercept", "slope")

    def yield_at(self, effort: ArrayLike) -> FloatArray:
        """The yield that the line promises for this effort."""
        efforts = as_array(effort, "effort", "not negative")
        line = self.intercept + self.slope * efforts
        return efforts * (np.exp(line) if self._model == "fox" else np.maximum(line, 0))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Catch against effort, with the years joined in order, and the fitted dome."""
        ax = axes_or_new(ax)
        efforts = np.linspace(0, max(2 * self.effort_msy, self._effort.max()), 200)
        ax.plot(efforts, self.yield_at(efforts), label="if every year were in balance")
        ax.plot(self._effort, self._catch, "ko-", linewidth=0.5, label="the years, in order")
        ax.set(xlabel="Effort", ylabel="Catch", xlim=0, ylim=0)
        ax.legend()
        return ax

    def _summary(self) -> Summary:
        rows = [
            ("", "estimate"),
            ("msy", significant(self.msy, 3)),
            ("effort_msy", significant(self.effort_msy, 3)),
        ]
        note = "This is too high if effort has been growing. Prefer fit_surplus_production."
        return Summary(f"Equilibrium shortcut, {self._model.title()}", rows, [note])


@takes_columns("catch", "effort")
def equilibrium_shortcut(
    catch: ArrayLike, effort: ArrayLike, model: str = "schaefer"
) -> EquilibriumShortcut:
    """MSY from a straight line of catch per effort ("schaefer"), or its log ("fox"), on effort.

    MSY is in the unit of `catch`. The method counts the using up of a stock as production, so it
    is here for comparison with `fit_surplus_production`. The curves are those of Schaefer (1954)
    and Fox (1970). Checked against TropFishR.

    >>> round(equilibrium_shortcut([90, 210, 240], [10, 30, 60]).msy)
    250
    """
    fox = one_of(model, ("schaefer", "fox"), "model") == "fox"
    catches, efforts = catch_and_effort(catch, effort)
    catches, efforts = catches[efforts > 0], efforts[efforts > 0]
    if len(efforts) < 3 or np.ptp(efforts) == 0:
        raise InputError("A line needs at least 3 years with effort, and not the same in all.")
    rates = catches / efforts
    slope, intercept = map(float, np.polyfit(efforts, np.log(rates) if fox else rates, 1))
    if -slope * np.ptp(efforts) <= 1e-9 * (1 if fox else rates.mean()):
        raise InputError(
            "Catch per effort does not fall as effort rises, so the yield has no top. "
            "These data cannot give an MSY by this method."
        )
    best = -1 / slope if fox else -intercept / (2 * slope)
    msy = best * (float(np.exp(intercept - 1)) if fox else intercept / 2)
    doubts = []
    if best > efforts.max():
        doubts.append("The top of the curve lies beyond the highest effort that has been tried.")
    return EquilibriumShortcut(msy, best, intercept, slope, model, catches, efforts)._warned(doubts)
