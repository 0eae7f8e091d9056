"""An index of abundance, and effective effort, from catch and effort by subarea."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishlab._errors import InputError
from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.fitting.axes import axes_or_new, literal
from fishlab.fitting.columns import takes_columns
from fishlab.fitting.results import Result, Summary, significant
from fishlab.tables.checks import FILE_ROW, GIVEN_ROW, as_column, as_number, check_paired, refuse


class AbundanceIndex(Result):
    """Doi's measures of one fishing ground in one period.

    `index` is the sum of area times density, and `mean_density` is that over the whole area.
    `effective_effort` is the effort that, spread evenly, would take the same catch; `intensity`
    is that for a unit of area; `effectiveness` is that over the effort really spent.
    `subareas` has the `area`, `effort`, `catch` and `density` of each row.
    """

    index: float
    mean_density: float
    effective_effort: float
    intensity: float
    effectiveness: float
    subareas: pd.DataFrame
    _columns = ("cpue", "mean_density", "index", "effective_effort", "intensity", "effectiveness")

    @property
    def cpue(self) -> float:
        """All the catch over all the effort: `mean_density` times `effectiveness`."""
        return self.mean_density * self.effectiveness

    def plot(self, ax: Axes | None = None) -> Axes:
        """Each subarea's share of the area, of the fish and of the effort."""
        ax = axes_or_new(ax)
        area, places = self.subareas["area"], np.arange(len(self.subareas))
        bars = [
            ("area", area, "silver", ""),
            ("fish", area * self.subareas["density"], "C0", ""),
            ("effort", self.subareas["effort"], "C1", "//"),
        ]
        for shift, (label, amounts, colour, hatch) in enumerate(bars, start=-1):
            shares = 100 * amounts / amounts.sum()
            ax.bar(places + 0.27 * shift, shares, 0.27, label=label, color=colour, hatch=hatch)
        ax.set_xticks(places, list(map(literal, self.subareas.index)))
        ax.set(xlabel="Subarea", ylabel="Share of the whole ground (%)")
        ax.legend()
        return ax

    def _summary(self) -> Summary:
        measures = {
            "catch per effort, pooled": self.cpue,
            "mean density": self.mean_density,
            "abundance index": self.index,
            "effective effort": self.effective_effort,
            "fishing intensity": self.intensity,
            "effectiveness": self.effectiveness,
        }
        rows = [["", "value"], *([name, significant(x)] for name, x in measures.items())]
        count = len(self.subareas)
        title = f"Catch and effort in {count} subarea{'s' * (count > 1)}"
        return Summary(title, rows)


@takes_columns("catch", "effort", "area", row="part")
def abundance_index(
    catch: ArrayLike, effort: ArrayLike, area: ArrayLike, *, unfished_density: float | None = None
) -> AbundanceIndex:
    """Weight each subarea's catch per effort by its area, and not by how much it was fished.

    Give one row for each subarea, for one period and one standard gear, in any units. A subarea
    with no effort says nothing of its fish, so it needs `unfished_density`: the catch per effort
    to assume there. Try a low value and a high one. Doi (1981), appendix 2, eqs. 9 and 11 to 15.

    >>> ground = abundance_index(catch=[240, 80, 10], effort=[30, 20, 10], area=[2, 3, 5])
    >>> ground.index, ground.effective_effort, round(ground.effectiveness, 3)
    (33.0, 100.0, 1.667)
    """
    catches, efforts = read_catch_and_effort(catch, effort)
    areas = as_column(area, "area", "positive")
    check_paired(catch=catch, effort=effort, area=area)
    fished, assumed = efforts > 0, 0.0
    if unfished_density is None:
        remedy = "Nothing is known of the fish there: say what to assume, in unfished_density."
        refuse(~fished, effort, "effort", "is zero", remedy)
    else:
        assumed = as_number(unfished_density, "unfished_density", "not negative")
    density = np.divide(catches, efforts, out=np.full(len(areas), assumed), where=fished)
    index, whole = float(areas @ density), float(areas.sum())
    effective = float(catches.sum()) * whole / index
    subareas = pd.DataFrame(
        {"area": areas, "effort": efforts, "catch": catches, "density": density},
        index=_subarea_labels(len(areas), catch, effort, area),
    )
    effectiveness = effective / float(efforts.sum())
    result = AbundanceIndex(
        index, index / whole, effective, effective / whole, effectiveness, subareas
    )
    return result._warned(_doubts(subareas))


def read_catch_and_effort(catch: ArrayLike, effort: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Two paired columns with some catch, and none of it without effort."""
    catches = as_column(catch, "catch", "not negative")
    efforts = as_column(effort, "effort", "not negative")
    check_paired(catch=catch, effort=effort)
    remedy = "Fill in the true effort, or your best figure for it."
    refuse(
        (efforts == 0) & (catches > 0), effort, "effort", "is zero, yet there is a catch", remedy
    )
    if not catches.any():
        raise InputError("Every catch is zero. Check that it is the right column.")
    return catches, efforts


def _subarea_labels(rows: int, *columns: ArrayLike) -> pd.Index:
    """Labels that name subareas, and do not merely number rows, must agree and not repeat."""
    labels = [column.index for column in columns if isinstance(column, pd.Series)]
    named = [
        index
        for index in labels
        if index.name not in (None, FILE_ROW, GIVEN_ROW) or not pd.api.types.is_numeric_dtype(index)
    ]
    for index in named:
        if index.has_duplicates:
            raise InputError(
                f"Subarea {index[index.duplicated()][0]} has several rows, so its area would count "
                "several times. Use one period, and add up each subarea's catch and effort."
            )
        if odd := [label for label in index if label not in named[0]]:
            raise InputError(
                f"Subarea {odd[0]} is not in all of catch, effort and area. "
                "Put the three in one table, with a row for each subarea."
            )
    return (named or labels or [pd.RangeIndex(1, rows + 1)])[0]


def _doubts(subareas: pd.DataFrame) -> Iterator[str]:
    area, effort, _, density = subareas.to_numpy().T
    fish_share, effort_share = area * density / (area @ density), effort / effort.sum()
    if (blind := area[effort == 0].sum() / area.sum()) > 0.2:
        yield (
            f"{blind:.0%} of the area was not fished, so the index depends on unfished_density. "
            "Report it for a low value and a high one."
        )
    thin = (fish_share > 0.2) & (effort_share > 0) & (effort_share < fish_share / 20)
    for row in np.flatnonzero(thin):
        yield (
            f"Subarea {subareas.index[row]} makes {fish_share[row]:.0%} of the index from only "
            f"{effort_share[row]:.1%} of the effort. One lucky haul there could change the result."
        )
