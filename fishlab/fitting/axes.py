"""Somewhere to draw, without loading matplotlib until it is needed."""

from fishlab._types import Axes


def axes_or_new(ax: Axes | None, figsize: tuple[float, float] | None = None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=figsize)[1]


def residual_axes(ax: Axes) -> Axes:
    """Give the lower quarter of `ax` to new axes with the same x."""
    cell = ax.get_subplotspec()
    if cell is None:
        below = ax.inset_axes((0, -0.35, 1, 0.3), sharex=ax)
    else:
        rows = cell.subgridspec(2, 1, height_ratios=(3, 1), hspace=0.08)
        ax.set_subplotspec(rows[0])
        below = ax.figure.add_subplot(rows[1], sharex=ax)
    ax.tick_params(labelbottom=False)
    return below


def literal(text: object) -> str:
    """A user's own words as a label. Between two dollar signs, matplotlib would read a formula."""
    return str(text).replace("$", r"\$")
