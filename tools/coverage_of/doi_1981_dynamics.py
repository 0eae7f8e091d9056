"""Doi (1981), appendices 3 to 8: population change, tagging, yield, management and forecasts."""

import numpy as np

from coverage_of.entries import Part, Printed
from fishlab import fit_curve, fit_recruitment, load, per_recruit, petersen, sustainable_yield
from fishlab._types import FloatArray
from fishlab.cohorts import follow_cohort

_TURTLE_M, _UNFISHED_TURTLES, _WHALE_M = 0.04583, 8468, 0.065
_NO_ANSWER = "The book gives no answer"


def parts() -> list[Part]:
    return [*_change(), *_tagging(), *_reproduction(), *_sustainable_yield(), *_management()]


def _change() -> list[Part]:
    cohort = ["cohorts.follow_cohort"]
    caught = follow_cohort(1, [1.2, 0.4], 0.2, duration=0.5)["catch"].sum()
    return [
        Part("App. 3-1, 3-2", "The state of a stock, and why it changes", [24]),
        Part("App. 3-3", "Models, and testing them", [24, 27], remark="Fig. 1 is lost"),
        Part("App. 3-4-1 to 3-4-3", "Equations of survival and reproduction", [24, 25], cohort),
        Part("App. 3-4-4", "Exponential and logistic growth", [24], ["growth.logistic"]),
        Part("App. 3-4-5", "Changing and steady stocks", [25, 26], ["project_stock"]),
        Part("App. 3-4-6", "Catch and yield", [24], cohort),
        Part("App. 3-5-1", "Solutions with constant rates; a fishing season", [24], cohort),
        Part("App. 3-5-2", "Rates that vary", [24], cohort),
        Part(
            "App. 3, exercise",
            "Two half seasons",
            [24],
            cohort,
            remark=f"{_NO_ANSWER}; ours is a formula, which gives E = {caught:.3f} "
            "for a year with M = 0.2, and F = 1.2 and then 0.4",
        ),
    ]


def _tagging() -> list[Part]:
    records = load("tagging")[["released", "catch", "recaptured"]].to_numpy()
    bream, turtles = (petersen(*record) for record in records)
    return [
        Part("App. 4", "Tagging, its doubts and its planning", [24], ["petersen", "plan_tagging"]),
        Part(
            "App. 4, exercise",
            "Intervals for the red sea bream and the ridley turtle",
            [24],
            ["petersen"],
            remark=f"{_NO_ANSWER}; the exact 95% limits are {bream.lower:,.0f} to "
            f"{bream.upper:,.0f} bream, and {turtles.lower:,.0f} to {turtles.upper:,.0f} turtles",
        ),
    ]


def _reproduction() -> list[Part]:
    table = load("pink_salmon")
    salmon = sustainable_yield(fit_recruitment(table["adults_kt"], table["return_kt"]))
    rate = 200 * 0.8 * np.exp(-6 * 1.2) / 2 / 2  # half are female, and breed every second year
    return [
        Part("App. 5-1", "Adults and recruits", [4, 25], ["fit_recruitment"]),
        Part(
            "App. 5-2",
            "Two reproduction curves, from the deaths of the young",
            [4, 25],
            ["production.recruitment_curve"],
        ),
        Part("App. 5-3", "The fecundity form", [25], ["fit_curve"]),
        Part(
            "App. 5, exercise 1",
            "Pink salmon",
            [25],
            ["fit_recruitment", "sustainable_yield"],
            remark=f"{_NO_ANSWER}; Ricker's curve gives an MSY of {salmon.msy:.1f} thousand "
            f"tonnes, from {salmon.stock_msy:.1f} thousand tonnes of adults",
        ),
        Part(
            "App. 5, exercise 2",
            "The green turtle's reproductive mechanism",
            [25],
            numbers=[
                Printed(
                    "Unfished recruits per adult (printed in App. 6), from the mechanism",
                    "0.0448",
                    rate,
                    "The printed figures do not balance",
                ),
                Printed(
                    "Eggs per female that keep the unfished stock level",
                    "200",
                    200 * -np.expm1(-_TURTLE_M) / rate,
                    "Probably a misprint",
                ),
            ],
        ),
    ]


def _sustainable_yield() -> list[Part]:
    by_age = ["sustainable_yield", "per_recruit"]
    return [
        Part("App. 6-1", "Sustainable yield", [25], ["sustainable_yield"]),
        Part(
            "App. 6-2",
            "MSY from the logistic curve",
            [24, 25],
            ["fit_surplus_production"],
            remark="We fit it to catch and effort, where Doi fits it to counts of the stock",
        ),
        Part("App. 6-3, Fig. 1", "Sustainable yield with an age structure", [25], by_age),
        Part(
            "App. 6-4, Fig. 2",
            "The sei whale's sustainable yield",
            [25],
            remark="Its curve is lost, so the MSY of 4,300 at 45% of the stock is only quoted",
        ),
        Part("App. 6-4, Table 1", "The sei whale's actual sustained catch", [25], (), _whales()),
        Part(
            "App. 6-5",
            "MSY, and the stock that gives it",
            [25],
            ["sustainable_yield"],
            remark="That stock can be below a third of the unfished one, which the book denies",
        ),
        Part(
            "App. 6-6, Figs 3, 4",
            "The yellow croaker: yield by age at first capture, and the time to rebuild",
            [25, 26],
            [*by_age, "project_stock"],
            remark="The figures are lost and no parameters are given, so we use the red sea bream",
        ),
        _turtle_yield(),
    ]


def _whales() -> list[Printed]:
    rows = load("sei_whale").dropna().set_index("season")
    survival, stock, recruits = np.exp(-_WHALE_M), rows["population"], rows["recruits"]
    following = (stock - rows["catch"]) * survival + recruits
    level = stock - (stock - recruits) / survival
    stepped = (following - rows["population_next_season"]).abs() <= 1
    sustained = (level - rows["sustained_catch_printed"]).abs() <= 1
    uncatchable = recruits.iloc[0] * np.sum(survival ** -np.arange(1, 8))  # ages 16 down to 10
    return [
        Printed(f"Stock after 1955/56, with M = {_WHALE_M}", "149741", following["1955/56"]),
        Printed("Stock after 1969/70", "78162", following["1969/70"]),
        Printed("Seasons whose next stock agrees", str(len(rows)), stepped.sum()),
        Printed("Uncatchable adults, to 1964/65", "86426", uncatchable, "Rounding"),
        Printed(
            "Uncatchable adults, from 1965/66",
            "82615",
            uncatchable,
            "The book does not explain the fall",
        ),
        Printed("Actual sustained catch, 1959/60", "233", level["1959/60"], "A misprint"),
        Printed("Actual sustained catch, 1964/65", "1693", level["1964/65"]),
        Printed("Actual sustained catch, 1969/70", "4756", level["1969/70"]),
        Printed(
            "Seasons whose actual sustained catch agrees",
            str(len(rows)),
            sustained.sum(),
            "All but the misprint",
        ),
    ]


def _turtle_yield() -> Part:
    def fecundity_form(share: FloatArray, c: float, g: float) -> FloatArray:
        return share * 0.0448 * (1 + c * (1 - share)) * np.exp(g * (1 - share))

    table, start = load("green_turtle"), {"c": 1, "g": 0.1}
    fit = fit_curve(fecundity_form, table["adult_index_6y_earlier"], table["recruit_index"], start)
    turtles = sustainable_yield(
        lambda tonnes: _UNFISHED_TURTLES * fit.predict(tonnes / _UNFISHED_TURTLES),
        per_recruit([1], [1], [1], _TURTLE_M, plus_group=True),
    )
    return Part(
        "App. 6, exercise",
        "The green turtle's sustainable yield",
        [25],
        ["sustainable_yield", "fit_surplus_production"],
        [Printed("Unfished recruits per adult, from M", "0.0448", -np.expm1(-_TURTLE_M))],
        f"{_NO_ANSWER}; MSY is {turtles.msy:.0f} tonnes, at "
        f"{turtles.stock_msy / turtles.unfished:.0%} of the unfished stock",
    )


def _management() -> list[Part]:
    forecast = ["forecast_catch"]
    return [
        Part("App. 7", "The six kinds of regulation", [26], ["project_stock"]),
        Part(
            "App. 8-1",
            "Kinds of forecast",
            [26],
            forecast,
            remark="The appendix has no data and its flow charts are lost, so we use pink salmon",
        ),
        Part("App. 8-2", "Forecasts by correlation", [22, 26], forecast),
        Part("App. 8-3", "Forecasts by time series", [26], [*forecast, "production.correlogram"]),
        Part("App. 8-4", "Forecasts by population dynamics", [26], [*forecast, "project_stock"]),
        Part("App. 8-5", "Forecasts by analogy", [26], forecast),
        Part(
            "App. 8-6",
            "An arrow diagram for forecasting yellowtail",
            [],
            remark="Not taught: the section only points to Fig. 4, which is lost",
        ),
    ]
