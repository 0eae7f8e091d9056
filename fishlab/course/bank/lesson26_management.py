"""Exercises of lesson 26, Management and forecasting."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from fishlab import load, per_recruit, project_stock
from fishlab.course.checker import define
from fishlab.course.judges import Choice, Function, Number, Rule, Sliders, Slip
from fishlab.production import Projection

_R1, _R2 = 0.6, 0.2


def _future(**rules: Any) -> Projection:
    bream = load("red_sea_bream")
    life = (bream["weight_g"] / 1e6, [0.6763] + [1] * 8, bream["maturity"], -np.log(0.7))
    stock = per_recruit(
        *life, fecundity=bream["fecundity_eggs"], availability=True, plus_group=False
    )
    return project_stock(stock, 0.9389, 871_200, **rules)


def _eggs_percent(season: float, effort: float) -> float:
    return 100 * _future(season=season, effort=effort).egg_ratio[20]


@cache
def _plan(effort: float, entry_age: float, sanctuary: float) -> Projection:
    gear = np.clip(np.arange(2, 11) - entry_age, 0, 1)
    return _future(effort=effort / 100, selectivity=gear, sanctuary=sanctuary / 100, mixing=0.2)


def _scorer(forecast: Callable[[np.ndarray, int], float]) -> Callable[[np.ndarray, int], float]:
    def error(values: np.ndarray, held_back: int) -> float:
        rows = range(len(values) - held_back, len(values))
        return float(np.mean([abs(forecast(values, row) - values[row]) for row in rows]))

    return error


def _terms() -> np.ndarray:
    return np.linalg.solve([[1, _R1], [_R1, 1]], [_R1, _R2])


EXERCISES = [
    define(
        "manage.race",
        Number(
            lambda: _eggs_percent(4 / 12, 2),
            within=0.6,
            slips=[
                Slip(
                    lambda: _eggs_percent(4 / 12, 1),
                    "That is the closed season as proposed. Now double the effort too.",
                ),
                Slip(
                    lambda: _eggs_percent(8 / 12, 2),
                    "`season` is the share of the year that is *open*.",
                ),
                Slip(
                    lambda: _eggs_percent(4 / 12, 2 / 3),
                    "No boats leave in this plan. On an open day the effort is 2, not 2/3.",
                ),
            ],
        ),
        meaning="The rule promised 27%. A closed season limits days, and days are only one part "
        "of effort.",
        hints=[
            "Two things change together: the season, and the effort while it is open.",
            "Give `future` both `season=` and `effort=`, and read `.egg_ratio[20]`.",
            "`answer = 100 * future(season=___, effort=___).egg_ratio[20]`",
        ],
        why="Twice the effort for a third of the year is two thirds of today's fishing: "
        "$F$ = 0.63. That leaves 9% of the eggs, and the target is never reached.",
        code="""
            ex = exercise("manage.race")
            answer = 100 * future(season=4 / 12, effort=2).egg_ratio[20]
            ex.check(answer)
        """,
    ),
    define(
        "manage.mixture",
        # Each limit is judged to the digits that the explorer shows.
        Sliders(
            ["effort_percent", "entry_age", "sanctuary_percent"],
            [
                Rule(
                    lambda *plan: round(_plan(*plan).egg_ratio[5], 3) < 0.2,
                    "The director says no: the eggs are below 20% in year 5.",
                    [80, 1.3, 10],
                ),
                Rule(
                    lambda *plan: round(_plan(*plan).landings.min()) < 75,
                    "The fishers say no: the worst year is below 75 tonnes. "
                    "Which rule hurt least at first?",
                    [100, 4, 0],
                ),
                Rule(
                    lambda *plan: round(_plan(*plan).landings[20]) < 150,
                    "The fishers say no: year 20 is below 150 tonnes. "
                    "Which rule gave most in the end?",
                    [80, 1.3, 40],
                ),
            ],
        ),
        meaning="The sanctuary brings eggs cheaply, and the later entry brings yield. "
        "Each covers the other's weakness.",
        hints=[
            "In the table, one rule hurts little at first, and another gives much in the end.",
            "Use a large sanctuary for the eggs, and a small rise in the entry age for the yield.",
            "Set the sanctuary to 40%, and raise the entry age slowly.",
        ],
        why="With 40% of the ground closed and entry at age 2, no boat need leave. The worst year "
        "gives 88 tonnes, and year 20 gives 156. A smaller sanctuary works too, with fewer boats.",
        code="""
            mix.set(effort_percent=100, entry_age=2, sanctuary_percent=40)
            ex = exercise("manage.mixture")
            ex.check(mix.values)
        """,
    ),
    define(
        "manage.quota",
        Choice(
            "c",
            {
                "a": "Set the slider to 50. In which year do the landings first fall, "
                "and how many eggs are left by then?",
                "b": "While the fleet fills its quota, the mean landings are 100 tonnes. "
                "Would this rule change anything in time?",
                "c": "The catch then falls when the stock does, as under an effort limit. "
                "But the rule is only as good as the forecast.",
            },
        ),
        hints=[
            "Why did the effort limit survive the weak year classes?",
            "A safe rule must cut the catch *before* the stock is gone. What gives the warning?",
            "Under a quota, do the landings tell you anything about the stock?",
        ],
        why="Under a quota the landings are set by the rule, and stay level while the fleet works "
        "ever harder. So a rule that watches landings acts too late. The quota must follow the "
        "stock itself, from a survey or a forecast.",
        code="""
            ex = exercise("manage.quota")
            answer = "c"
            ex.check(answer)
        """,
    ),
    define(
        "forecast.cheat",
        Function(
            _scorer(lambda values, row: values[:row].mean()),
            cases=[
                {"values": [10, 20, 60, 30], "held_back": 1},
                {"values": [4, 9, 2, 12, 5, 20], "held_back": 3},
            ],
            faulty=_scorer(lambda values, row: values[: row + 1].mean()),
            slips=[
                Slip(
                    _scorer(lambda values, row: values[: row - 1].mean()),
                    "Now last year is left out too. `values[:row]` already stops before `row`.",
                ),
                Slip(
                    _scorer(lambda values, row: values.mean()),
                    "The mean of all the years knows even more of the future.",
                ),
                Slip(
                    _scorer(lambda values, row: values[row - 1]),
                    'That is "the same as last year". Keep the average, but of earlier years only.',
                ),
            ],
        ),
        meaning="Such a leak is easy to make and hard to see. Ask of every number in a forecast: "
        "was it known on that day?",
        hints=[
            "Which rows go into the forecast for `row`? Is the answer itself among them?",
            "`values[: row + 1]` runs up to `row`, and includes it.",
            "`forecast = np.mean(values[:___])`",
        ],
        why="The average included the very year that it was to forecast, which pulled every "
        "forecast toward the truth. For the pink salmon it gave an error of 16.2 instead of 17.8.",
        code="""
            def error_of_average(values, held_back):
                misses = []
                for row in range(len(values) - held_back, len(values)):
                    forecast = np.mean(values[:row])
                    misses.append(abs(forecast - values[row]))
                return np.mean(misses)


            ex = exercise("forecast.cheat")
            ex.check(error_of_average)
        """,
    ),
    define(
        "forecast.two_terms",
        Number(
            lambda: 100 + _terms() @ [40, -20],
            within=0.6,
            slips=[
                Slip(
                    lambda: _terms() @ [140, 80],
                    "That uses the catches themselves, as the book does. Take the mean off first, "
                    "and add it back at the end.",
                ),
                Slip(lambda: _terms() @ [40, -20], "That is the remainder. Add the mean back."),
                Slip(
                    lambda: 100 + 40 * _R1 - 20 * _R2,
                    "$a_1$ and $a_2$ are not $r_1$ and $r_2$. Solve the two equations for them.",
                ),
                Slip(lambda: 100 + 40 * _R1, "That is the forecast with one term. Use two."),
                Slip(
                    lambda: 100 + _terms() @ [-20, 40],
                    "The years have changed places: $a_1$ goes with last year.",
                ),
            ],
        ),
        meaning="$a_2$ is negative although $r_2$ is positive: "
        "a catch that has just risen tends to stay up.",
        hints=[
            "First solve for $a_1$ and $a_2$. Then write each catch as a difference from 100.",
            "The first equation gives $a_1 = 0.6 - 0.6 a_2$. Put that into $0.6 a_1 + a_2 = 0.2$.",
            "`a = np.linalg.solve([[1, 0.6], [0.6, 1]], [0.6, 0.2])`, "
            "then `answer = 100 + a[0] * ___ + a[1] * ___`",
        ],
        why="The equations give $a_1$ = 0.75 and $a_2$ = −0.25. The remainders are +40 and −20. "
        "So the forecast is 100 + 30 + 5 = 135 tonnes.",
        code="""
            a = np.linalg.solve([[1, 0.6], [0.6, 1]], [0.6, 0.2])

            ex = exercise("forecast.two_terms")
            answer = 100 + a[0] * (140 - 100) + a[1] * (80 - 100)
            ex.check(answer)
        """,
    ),
    define(
        "forecast.skeena",
        Choice(
            "b",
            {
                "a": "They do beat last year by that much. But look at the row of a method that "
                "knows nothing about spawners.",
                "b": "The plain average has a skill of 36%, with no counting at all. "
                "In these years the spawners added nothing to it.",
                "c": "A skill above zero means better than last year, and every method has that.",
            },
        ),
        hints=[
            "Skill compares a method with last year. Is that the best simple rival here?",
            "Compare the row `average` with the three that use spawners.",
            "The smaller the error, the better the forecast.",
        ],
        why="The runs jump about, so last year is a poor guide, and almost any steady forecast "
        "beats it. The average misses by 499 thousand fish, and the methods with spawners by "
        "about 570. Spawners still matter for managing this stock, but in these twelve years "
        "they did not help to forecast it.",
        code="""
            ex = exercise("forecast.skeena")
            answer = "b"
            ex.check(answer)
        """,
    ),
]
