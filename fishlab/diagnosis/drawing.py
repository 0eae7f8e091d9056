"""The pictures of a diagnosis. Imported only when one is asked for, as it loads matplotlib."""

import numpy as np
from matplotlib.axes import Axes

from fishlab.diagnosis.findings import Findings
from fishlab.diagnosis.wording import bulk_unit
from fishlab.fitting.axes import axes_or_new

BLUE, ORANGE, GREY = "#0072B2", "#D55E00", "#b8b8b8"


def draw_isopleths(d: Findings, ax: Axes | None = None) -> Axes:
    ax = axes_or_new(ax, figsize=(7, 4.8))
    ages, options, (divisor, unit) = d.by_age.index, d.options, bulk_unit(d)
    oldest = min(ages[-1], max(options["entry_age"].max(), d.peak_age) * 1.4 + 1)
    entry, fishing = np.linspace(ages[0], oldest, 120), np.linspace(0, _widest_f(d), 120)
    gears = [d.with_gear(age) for age in entry]
    yields = np.array([gear.yield_at(fishing) for gear in gears]) * d._yearly_recruits / divisor
    eggs = np.array([gear.spr(fishing) for gear in gears])

    ax.clabel(ax.contour(fishing, entry, yields, 10, colors=BLUE, linewidths=1), fontsize=9)
    ax.plot([], [], "-", color=BLUE, lw=1, label=f"yield ({unit})")
    if eggs.min() < d.egg_target:
        ax.contourf(fishing, entry, eggs, [0, d.egg_target], colors=ORANGE, alpha=0.12)
        ax.contour(fishing, entry, eggs, [d.egg_target], colors=ORANGE, linestyles="--")
        ax.plot([], [], "--", color=ORANGE, label=f"{d.egg_target:.0%} of eggs; fewer in the shade")
    for (name, option), marker in zip(options.iterrows(), "Xo^", strict=True):
        point = option["fishing_mortality"], option["entry_age"]
        ax.plot(*point, marker, color="black", markersize=9, label=name, clip_on=False)
    ax.set(
        xlabel=f"Fishing mortality F (per {d.time_unit})",
        ylabel=f"Age at entry to the fishery ({d.time_unit}s)",
    )
    ax.grid(False)
    ax.legend(
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=5,
        columnspacing=1,
        handletextpad=0.4,
        frameon=False,
        fontsize=9,
        borderaxespad=0.2,
    )
    return ax


def draw_catches(d: Findings, ax: Axes) -> None:
    stock, expected = d._fishery.stock, d.by_age["catch"]
    known = ~np.isnan(stock.catch)
    ax.bar(
        stock.age[known],
        100 * stock.catch[known] / stock.catch[known].sum(),
        color=GREY,
        label="in the sample",
    )
    ax.plot(
        stock.age,
        100 * expected / expected[known].sum(),
        "o-",
        color=BLUE,
        label="as the diagnosis has it",
    )
    ax.set(xlabel=f"Age ({d.time_unit}s)", ylabel="Share of the fish caught (%)")
    _whole_ages(ax)


def draw_biomass(d: Findings, ax: Axes) -> None:
    table, (divisor, unit) = d.by_age, bulk_unit(d)
    unfished = table["unfished_numbers"] * d._fishery.stock.weight
    label = f"Age ({d.time_unit}s)"
    if d._fishery.stock.plus_group:  # many ages in one bar would dwarf the rest
        label += f"; the group {table.index[-1]}+ is not shown"
        table, unfished = table.iloc[:-1], unfished.iloc[:-1]
    ax.bar(table.index, unfished / divisor, color=GREY, label="without fishing")
    ax.bar(table.index, table["biomass"] / divisor, 0.5, color=BLUE, label="today")
    ax.axvline(d.peak_age, color=ORANGE, linestyle="--", label="age of the peak")
    ax.set(xlabel=label, ylabel=f"Weight in the sea ({unit}{' yield' * (d._landed is None)})")
    _whole_ages(ax)


def draw_effort(d: Findings, ax: Axes) -> None:
    fishing, gear = np.linspace(0, _widest_f(d), 300), d.per_recruit
    ax.plot(
        fishing,
        100 * gear.yield_at(fishing) * d._yearly_recruits / d.total_yield,
        "-",
        color=BLUE,
        label="yield, % of today's",
    )
    ax.plot(fishing, 100 * gear.spr(fishing), "--", color=ORANGE, label="SPR, %")
    ax.axhline(100 * d.egg_target, color="grey", linestyle=":", lw=1)
    for name, f in (("today", d.fishing_mortality), ("optimum", d.optimum_f)):
        if np.isfinite(f):
            ax.axvline(f, color="black", linestyle="-", lw=0.8)
            ax.text(f, 1.01, name, ha="center", transform=ax.get_xaxis_transform())
    ax.set(xlabel=f"Fishing mortality F (per {d.time_unit})", ylabel="Per cent", ylim=0)
    ax.legend()


def draw_sensitivity(d: Findings, ax: Axes) -> None:
    total = d.fishing_mortality + d.natural_mortality
    table = d.sensitivity(np.linspace(0.02, 0.995, 60) * total)
    ax.plot(table.index, 100 * table["egg_ratio"], "-", color=BLUE)
    ax.plot(d.natural_mortality, 100 * d.egg_ratio, "ko", label="the value used")
    ax.axhspan(0, 100 * d.spr_limit, color=ORANGE, alpha=0.12, label="overfishing")
    ax.axhline(100 * d.spr_target, color="grey", linestyle=":", lw=1, label="target")
    ax.set(
        xlabel=f"Natural mortality M (per {d.time_unit})",
        ylabel="SPR (% of unfished eggs)",
        ylim=(0, 100),
    )
    ax.legend()


def _widest_f(d: Findings) -> float:
    return 1.5 * max(d.options["fishing_mortality"].max(), d.natural_mortality)


def _whole_ages(ax: Axes) -> None:
    ax.locator_params(axis="x", integer=True)
    ax.legend()
