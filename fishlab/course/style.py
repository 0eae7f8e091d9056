"""The look of the lessons."""

import gc
import html
import warnings
from functools import cache
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from IPython.core.getipython import get_ipython
from IPython.display import display

from fishlab._errors import FitWarning, InputWarning
from fishlab.course.answers import kept
from fishlab.course.notes import ORANGE, Note, in_notebook

# Okabe and Ito's colours, each with its own dashes, so that lines differ in a grey print too.
_COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
_DASHES = ["-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (8, 3))]

_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=_COLOURS) + cycler(linestyle=_DASHES),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titley": 1.0,
    "figure.dpi": 100,
    "figure.facecolor": "white",
    "figure.figsize": (7, 3.9),
    "font.size": 10.5,
    "grid.color": "#ebebeb",
    "legend.edgecolor": "none",
    "legend.fontsize": 9.5,
    "lines.linewidth": 2,
    "lines.markersize": 5,
}

# Saved with the notebook. When it is opened again, JupyterLab would say "model not found".
_DEAD_WIDGETS = (
    "<style>.jp-OutputArea-output.lm-Panel:not(:has(*)){font-size:0;&::after{"
    'content:"For buttons and sliders, choose Run ▸ Run All Cells.";font-size:13px}}</style>'
)


def setup_notebook() -> None:
    """Use the course's plot style, print NumPy's numbers plainly, and show warnings as notes.

    >>> with mpl.rc_context(), np.printoptions():
    ...     setup_notebook()
    ...     np.float64(0.5)
    0.5
    """
    mpl.rcParams.update(_STYLE)
    np.set_printoptions(legacy="1.25", suppress=True)  # 0.5, not np.float64(0.5)
    if get_ipython():
        _show_warnings_as_notes()
        _settle_imports()
    if in_notebook():
        kept()  # before the learner can change folder
        display({"text/html": _DEAD_WIDGETS}, raw=True)


@cache
def _settle_imports() -> None:
    """Else Python searches SymPy and SciPy for garbage now and then, and a slider stalls."""
    gc.freeze()


@cache  # once is enough
def _show_warnings_as_notes() -> None:
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
        if issubclass(category, FitWarning | InputWarning):
            Note(f"{category.__name__}.", html.escape(str(message), quote=False), ORANGE).show()
        else:
            usual(message, category, *rest, **more)

    warnings.showwarning = show
    for category in (FitWarning, InputWarning):
        warnings.simplefilter("always", category)
