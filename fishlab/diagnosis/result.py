"""The result of `diagnose`."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from fishlab._progress import working
from fishlab._types import Axes
from fishlab.diagnosis import wording
from fishlab.diagnosis.findings import Findings


class Diagnosis(Findings):
    """The four diagnoses and the numbers behind them. Printed, it gives them in plain words.

    Mortalities are per `time_unit`, and weights are in the unit of the stock table. `peak_age` is
    when an unfished year class weighs most. `guesses` lists what was chosen for you.
    """

    _columns = (
        "spr",
        "spr_limit",
        "spr_target",
        "overfishing",
        "confident",
        "overfished",
        "egg_ratio",
        "egg_target",
        "adult_ratio",
        "survival",
        "natural_mortality",
        "fishing_mortality",
        "exploitation_rate",
        "full_recruitment_age",
        "total_yield",
        "catchable_biomass",
        "recruits",
        "egg_survival",
        "peak_age",
        "size_limit",
        "optimum_f",
        "max_f",
        "turning_mortality",
        "fish_aged",
    )

    def plot(self, ax: Axes | None = None) -> Axes:
        """The isopleth diagram of yield and eggs, with the three options: Doi's Fig. 7."""
        from fishlab.diagnosis.drawing import draw_isopleths

        return draw_isopleths(self, ax)

    def to_dict(self) -> dict[str, Any]:
        """Everything as plain values, ready for JSON. What is unknown or unbounded is None."""
        stock, has_limits = self._fishery.stock, self.fish_aged or self._mortality.log_sd
        return _plain(
            {
                "format": 1,
                **{name: getattr(self, name) for name in self._columns},
                "spr_interval": list(self.spr_interval),
                "time_unit": self.time_unit,
                "weight_unit": stock.weight_unit or None,
                "length_unit": stock.length_unit or None,
                "availability": self.availability.to_dict(),
                "options": self.options.to_dict("index"),
                "by_age": self.by_age.reset_index().to_dict("records"),
                "sensitivity": self.sensitivity().reset_index().to_dict("records"),
                "transition": self.transition.head(10).to_dict("list"),
                "intervals": self.confint().to_dict("index") if has_limits else None,
                "guesses": list(self.guesses),
                "assumptions": list(self.assumptions),
                "warnings": list(self.warnings),
            }
        )

    @working("Writing the report")
    def write_report(self, path: str | os.PathLike[str], name: str = "Stock") -> Path:
        """Write one self-contained HTML page for a manager. No file is ever overwritten."""
        from fishlab.diagnosis.report import write_report

        return write_report(self, path, name)

    def __repr__(self) -> str:
        return wording.as_text(self)

    def _repr_html_(self) -> str:
        return wording.as_html(self)


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not np.isfinite(value) else value
