"""One method, run on each group of rows."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, Generic, TypeVar

import pandas as pd

from fishlab._errors import InputError
from fishlab._types import Axes
from fishlab.fitting.axes import axes_or_new, literal
from fishlab.fitting.results import Result, Summary, significant

R = TypeVar("R", bound=Result)
_MOST_COLUMNS = 8


class Groups(Result, Mapping[Any, R], Generic[R]):
    """Each group's result, by its label. `failed` gives the reason for each group that has none."""

    _results: dict[Any, R]
    _by: tuple[str, ...]
    failed: dict[Any, str]

    def __getitem__(self, group: Any) -> R:
        if group in self._results:
            return self._results[group]
        reason = self.failed.get(group, f"The groups are: {', '.join(map(repr, self))}.")
        raise KeyError(f"There is no result for {group!r}. {reason}")

    def __iter__(self) -> Iterator[Any]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def to_frame(self) -> pd.DataFrame:
        """A row for each group, with the estimates as columns."""
        rows = [result._row() for result in self.values()]
        return pd.DataFrame(rows, pd.Index(list(self)).set_names(list(self._by)))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Curves share one picture; other results get a panel each, and the first is returned."""
        first = next(iter(self.values()))
        if not hasattr(first, "_draw_as"):
            return self._panels(ax) if hasattr(first, "plot") else self._estimates(axes_or_new(ax))
        ax = axes_or_new(ax)
        for number, (group, result) in enumerate(self.items()):
            result._draw_as(ax, literal(group), number)  # type: ignore[attr-defined]
        ax.legend(title=literal(", ".join(self._by)))
        return ax

    def _panels(self, ax: Axes | None) -> Axes:
        import matplotlib.pyplot as plt

        if ax is not None:
            raise InputError("Each group needs a panel. Leave out ax, or use [group].plot(ax).")
        across = min(len(self), 2)
        down = math.ceil(len(self) / across)
        figure = plt.figure(figsize=(5.5 * across, 4.2 * down), layout="constrained")
        panels = [figure.add_subplot(down, across, n + 1) for n in range(len(self))]
        for panel, (group, result) in zip(panels, self.items(), strict=True):
            result.plot(panel)  # type: ignore[attr-defined]
            panel.set_title(literal(group))
        return panels[0]

    def _estimates(self, ax: Axes) -> Axes:
        table = self.to_frame()
        labels, name = list(map(literal, table.index)), table.columns[0]
        ax.plot(labels, table[name], "ko")
        if {"lower", "upper"} <= set(table):
            ax.vlines(labels, table["lower"], table["upper"], "k", label="confidence limits")
            ax.legend()
        ax.set(xlabel=literal(", ".join(self._by)), ylabel=name)
        ax.margins(x=0.2)
        return ax

    def _summary(self) -> Summary:
        table = self.to_frame()
        shown = table.iloc[:, :_MOST_COLUMNS].astype(float)
        rows = [[str(group), *map(significant, row)] for group, *row in shown.itertuples()]
        notes = ["The other estimates are in .to_frame()."] * (table.shape[1] > _MOST_COLUMNS)
        return Summary("Estimates by group", [[", ".join(self._by), *shown.columns], *rows], notes)
