"""What every result can do: keep its warnings, show itself, and become a table."""

import copy
import html
import math
import sys
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self, dataclass_transform

import pandas as pd

from fishlab._errors import warn


def significant(value: float, digits: int = 4) -> str:
    """`value` to so many significant digits, in plain notation unless it is huge or tiny.

    >>> significant(61.2333), significant(0.30001), significant(1371.4, 2), significant(2e-7, 2)
    ('61.23', '0.3000', '1400', '2.0e-07')
    """
    if value == 0 or not math.isfinite(value):
        return f"{abs(value) if value == 0 else value:g}"
    scientific = f"{value:.{digits - 1}e}"
    exponent = int(scientific.partition("e")[2])
    if not -5 <= exponent <= 6:
        return scientific
    return f"{float(scientific):.{max(digits - 1 - exponent, 0)}f}"


def with_error(estimate: float, se: float) -> str:
    """An estimate to the place of its standard error's third digit, within 2 to 8 digits."""
    if not (estimate and math.isfinite(estimate) and 0 < se < math.inf):
        return significant(estimate)
    digits = math.floor(math.log10(abs(estimate))) - math.floor(math.log10(se)) + 3
    return significant(estimate, min(max(digits, 2), 8))


def limit_headings(level: float) -> list[str]:
    return [f"{side} {100 * level:g}%" for side in ("lower", "upper")]


def p_value(p: float) -> str:
    return "P < 0.001" if p < 0.001 else f"P = {p:.3f}"


@dataclass(frozen=True)
class Summary:
    """What a result shows: a title, a table whose first row is its heading, and remarks."""

    title: str
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()

    def text(self, warnings: Sequence[str] = ()) -> str:
        widths = [max(map(len, column)) for column in zip(*self.rows, strict=True)]
        table = [
            "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
            for name, *cells in self.rows
        ]
        wrapped = [textwrap.fill(f"Warning: {warning}", 88) for warning in warnings]
        return "\n".join([self.title, *table, *self.notes, *wrapped])

    def html(self, warnings: Sequence[str] = ()) -> str:
        def row(cells: Sequence[str], tag: str) -> str:
            name, *rest = map(html.escape, cells)
            return f"<tr><th>{name}</th>{''.join(f'<{tag}>{c}</{tag}>' for c in rest)}</tr>"

        heading, *body = self.rows
        return "\n".join(
            [
                f"<div><p><strong>{html.escape(self.title)}</strong></p>",
                '<table class="dataframe" style="margin-left:0">',
                f"<thead>{row(heading, 'th')}</thead>",
                f"<tbody>{''.join(row(cells, 'td') for cells in body)}</tbody></table>",
                *(f"<p>{html.escape(note)}</p>" for note in self.notes),
                *(f"<p><strong>Warning:</strong> {html.escape(w)}</p>" for w in warnings),
                "</div>",
            ]
        )


@dataclass_transform(eq_default=False)
class Result:
    """What a method gives. `warnings` says why it should not be trusted as it stands.

    `notes` say how the data were taken, and `left_out` counts the rows that were not used.
    """

    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    left_out: int = 0
    _columns: ClassVar[tuple[str, ...]] = ()  # the attributes that `to_frame` shows

    def __init_subclass__(cls, eq: bool = False) -> None:
        """Every result is a frozen dataclass."""
        dataclass(cls, frozen=True, repr=False, eq=eq)

    def to_frame(self) -> pd.DataFrame:
        """The estimates, as a table."""
        columns = {name: getattr(self, name) for name in self._columns}
        single = not any(isinstance(value, pd.Series) for value in columns.values())
        return pd.DataFrame([columns] if single else columns)

    def _row(self) -> pd.Series:
        """The estimates in one row, to stand beside those of other groups."""
        table = self.to_frame()
        if len(table) == 1 and table.index.name is None:
            return table.iloc[0]
        cells = table.select_dtypes("number").items()
        return pd.Series(
            {f"{name}_{key}": x for name, column in cells for key, x in column.items()}
        )

    def _noted(self, notes: Iterable[str], left_out: int = 0) -> Self:
        return self._with(notes=(*self.notes, *notes), left_out=self.left_out + left_out)

    def _warned(self, doubts: Iterable[str]) -> Self:
        """This result with more warnings, each of which is raised once."""
        new = tuple(doubts)
        for doubt in new:
            warn(doubt)
        return self._with(warnings=self.warnings + new)

    def _with(self, **changes: Any) -> Self:
        """As `dataclasses.replace`, but it keeps what has been computed and cached."""
        changed = copy.copy(self)
        vars(changed).update(changes)
        return changed

    def _summary(self) -> Summary:
        """By default, the `_columns` of a result that is a few single numbers."""
        rows = [(name, significant(getattr(self, name))) for name in self._columns]
        return Summary(type(self).__name__, [("", "estimate"), *rows])

    def _shown(self) -> Summary:
        summary = self._summary()
        return replace(summary, notes=[*summary.notes, *self.notes])

    def __repr__(self) -> str:
        return self._shown().text(self.warnings)

    def __str__(self) -> str:
        """Windows writes to a file or a pipe in a code page, which may have no χ."""
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        text = repr(self)
        if not encoding.lower().startswith("utf"):
            text = text.translate({ord("χ"): "chi", ord("²"): "2", ord("×"): "x", ord("±"): "+-"})
        return text.encode(encoding, "backslashreplace").decode(encoding)

    def _repr_html_(self) -> str:
        return self._shown().html(self.warnings)
