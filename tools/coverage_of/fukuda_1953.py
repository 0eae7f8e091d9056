"""Fukuda (1953): mortality and growth from the size compositions of young clams."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

import fishlab
from coverage_of.entries import Part, Printed
from fishlab._types import FloatArray
from fishlab.composition import SizeRates

_FIT = ["fit_size_rates"]
_SPLIT = ["small", "small", "large", "large", "large"]
_THIRD_CYCLE = 0.149, 0.205


def parts() -> list[Part]:
    records = fishlab.load("venerupis_compositions").set_index("date")
    june = records[records["kind"] == "observed"].drop(columns="kind").iloc[:2]
    dispersions = fishlab.load("venerupis_dispersion").set_index(["date", "class"])
    constant, model_2, model_1, model_3 = (
        fishlab.fit_size_rates(june, dispersions, mortality_groups=dying, growth_groups=growing)
        for dying in (None, _SPLIT)
        for growing in (None, _SPLIT[:4])
    )
    return [
        Part("Introduction", "Rates from surveys when recruitment is unknown", [10]),
        Part("Outline 1", "Compositions as vectors with dispersion matrices", [10], _FIT),
        Part("Outline 2", "The condition equations, pooled or truncated (eqs 1-2)", [10], _FIT),
        Part("Outline 3", "The adjustment by Lagrange's multipliers (eqs 3-8)", [10], _FIT),
        Part(
            "Outline 4",
            "Standard errors, and the expected least S",
            [10],
            _FIT,
            [Printed("degrees of freedom, 2k - 2", "8", constant.df, "Count the 4 conditions.")],
        ),
        Part("How many parameters", "The rank of the conditions; Simpson's rule", [10], _FIT),
        Part(
            "Example, Table 1",
            "The clams of Hiroshima Bay",
            [10],
            ["load"],
            remark="The text says 34 quadrats, but the sums of squares fit 33",
        ),
        Part(
            "Table 2",
            "Four cycles of the constant model",
            [10],
            ["composition.SizeRates.cycles"],
            _table_2(constant),
            "Each of ours starts from the printed cycle before it",
        ),
        Part("Some discussions", "The constant model does not fit", [10], _FIT, _misfit(constant)),
        Part(
            "Table 3",
            "Three models with a break at 3 mm",
            [10],
            _FIT,
            _table_3([model_1, model_2, model_3]),
            "Our rates are from one cycle, and our residuals are at the printed rates",
        ),
        Part("Table 4", "Model 2, completed", [10], _FIT, _table_4(model_2)),
        Part(
            "Three extrapolations",
            "Recruitment, the past, and the forecast for 7 July",
            [10],
            [
                f"composition.SizeRates.{name}"
                for name in ("recruitment", "past_recruitment", "backcast", "forecast")
            ],
            _extrapolations(model_2),
        ),
        Part("A note", "Weights when no dispersions are known", [10], _FIT),
    ]


def _row(labels: Iterable[str], printed: str, ours: Iterable[float], why: str) -> list[Printed]:
    """Numbers side by side. Only those that differ get the reason."""
    numbers = [Printed(*entry) for entry in zip(labels, printed.split(), ours, strict=True)]
    return [number if number.agrees else replace(number, why=why) for number in numbers]


def _residuals(
    counts: pd.DataFrame, mortality: Sequence[float], growth: Sequence[float]
) -> FloatArray:
    """Eq. 1 for classes 2 to 5. Each rate is one value, or two with a break at 3 mm."""
    before, after = counts.to_numpy()
    dying = np.repeat([mortality[0], mortality[-1]], [2, 3]) * (before + after)
    growing = np.repeat([growth[0], growth[-1], 0], [2, 2, 1]) * (before + after)
    return (after - before + dying + growing)[1:] - growing[:-1]


def _table_2(constant: SizeRates) -> list[Printed]:
    rows = [
        ("0.200 0.293 0.057 0.031 39.834", "Rounding in the hand calculation."),
        ("0.169 0.232 0.056 0.024 47.360", "Probably a slip in this cycle."),
        ("0.149 0.205 0.056 0.022 63.324", "Rounding in the hand calculation."),
        ("0.129 0.196 0.057 0.022 65.267", "Rounding in the hand calculation."),
    ]
    numbers, start = [], [0.1, 0.6]
    for cycle, (printed, why) in enumerate(rows, 1):
        labels = [f"cycle {cycle}, {name}" for name in ("A", "B", "se of A", "se of B", "S")]
        numbers += _row(labels, printed, constant.cycles(start[0], start[1], 1).iloc[0], why)
        start = [float(text) for text in printed.split()[:2]]
    return numbers


def _misfit(constant: SizeRates) -> list[Printed]:
    ratio = constant.cycles(0.1, 0.6, 1)["rss"].item() / constant.df * 32 / 33
    residuals = _residuals(constant.observed, _THIRD_CYCLE[:1], _THIRD_CYCLE[1:])
    labels = [f"residual of class {i}" for i in range(2, 6)]
    return [
        Printed("ratio of the variances", "5", ratio, "The paper divides by 8, and not by 2."),
        *_row(labels, "-288.2 834.8 -59.5 8.4", residuals, "The printed rates are rounded."),
    ]


def _table_3(models: list[SizeRates]) -> list[Printed]:
    rows = [
        ("0.395 -0.275 0.076", "-9.9 76.7 -38.9 14.1", "Only roughly reproduced."),
        ("0.058 0.469 0.158", "-126.9 119.1 -30.0 -56.6", "Not reproduced."),
        ("0.295 -0.188 0.208 0.096", "-25.8 33.3 -42.0 15.5", "The print is not the solution."),
    ]
    slips = ["One digit is wrong.", "The change, 91 - 17, was left out.", ""]
    numbers = []
    for n, (fit, (rates, residuals, why), slip) in enumerate(
        zip(models, rows, slips, strict=True), 1
    ):
        ours = fit.cycles(*_THIRD_CYCLE, 1).iloc[0, : len(fit.params)]
        numbers += _row([f"Model {n}, {name}" for name in ours.index], rates, ours, why)
        values, split = [float(text) for text in rates.split()], len(fit.mortality)
        misses = _residuals(fit.observed, values[:split], values[split:])
        for i, (text, miss) in enumerate(zip(residuals.split(), misses, strict=True), 2):
            reason = slip if abs(miss - float(text)) > 1 else "Rounding."
            numbers += _row([f"Model {n}, residual of class {i}"], text, [miss], reason)
    return numbers


def _table_4(fit: SizeRates) -> list[Printed]:
    why = "Ours is converged."
    names = ["mortality", "growth small", "growth large"]
    rows, columns = np.triu_indices(3)
    cells = [f"dispersion {i + 1}{j + 1}, times 1000" for i, j in zip(rows, columns, strict=True)]
    spread = 1000 * fit.covariance.to_numpy()[rows, columns]
    counts = [f"adjusted, {day} June, class {i}" for day in (6, 24) for i in range(1, 6)]
    adjusted = fit.adjusted.to_numpy().ravel()
    return [
        *_row([*names, "S"], "0.064 0.542 0.163 2.2055", [*fit.params, fit.rss], why),
        *_row(cells, "3.3525 0.6937 0.7207 1.6629 0.4270 0.4359", spread, why),
        *_row(counts, "533 1286 591 113 18 18 505 1145 310 81", adjusted, why),
    ]


def _extrapolations(fit: SizeRates) -> list[Printed]:
    days = 9 * fit.past_recruitment()
    forecast = fit.forecast(13 / 9, method="fukuda")["number"]
    labels = [f"7 July, class {i}" for i in range(1, 6)]
    return [
        Printed("months since recruitment began", "5", days["latest"].iloc[-1] / 30.4),
        Printed("weeks since the main wave began", "5", days["earliest"].iloc[1] / 7),
        *_row(labels, "0 202 1056 448 161", forecast, "From the converged rates."),
    ]
