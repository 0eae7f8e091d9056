"""Exercises of lesson 27, The mystery stock."""

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import exprel

from fishlab._types import ArrayLike
from fishlab.course.checker import define
from fishlab.course.judges import Choice, Function, Number, Rule, Sliders, Slip
from fishlab.course.mystery.stock import mystery_stock


def _error_of_m(tags: float) -> float:
    """As the explorer finds it, from the same imaginary surveys."""
    tags = int(np.clip(tags, 100, 1700))
    random, fish, survival = np.random.default_rng(27), 1800 - tags, np.exp(-0.6)
    z = np.log(1 + fish / random.negative_binomial(fish, 1 - survival, 2000))
    fishing, _ = _divide(tags, random.binomial(tags, 0.5 * (1 - survival), 2000), z)
    return round(float(np.std(z - fishing)), 3)


def _divide(
    released: ArrayLike, recaptured: ArrayLike, z: ArrayLike, reporting: float = 1
) -> tuple[Any, Any]:
    fishing = np.divide(recaptured, released) / reporting / exprel(np.negative(z))
    return fishing, z - fishing


@lru_cache(maxsize=8)
def _policies(effort: float, entry_age: float) -> pd.DataFrame:
    return (
        mystery_stock("rehearsal").reveal(np.clip(effort, 0, 3), np.clip(entry_age, 1, 4)).policies
    )


def _too_poor(effort: float, entry_age: float) -> bool:
    profit = _policies(effort, entry_age)["profit"]
    return bool(profit["your advice"] < 0.95 * profit["best policy"])


EXERCISES = [
    define(
        "mystery.budget",
        Sliders(
            ["coins_on_tags"],
            [
                Rule(
                    lambda tags: _error_of_m(tags) > 0.026 and tags < 900,
                    "The cloud is still long and slanting: $Z$ is known, but not how it divides. "
                    "Buy more tags.",
                    [200],
                ),
                Rule(
                    lambda tags: _error_of_m(tags) > 0.026,
                    "The cloud is tall: $F$ is known well, but $Z$ is not. Age more fish.",
                    [1600],
                ),
                Rule(
                    lambda tags: _error_of_m(tags - 100) <= 0.026,
                    "That is precise enough, but so is a plan with fewer tags.",
                    [900],
                ),
            ],
        ),
        meaning="Anything from 700 to 1,100 tags is about as good. The best plans lie in a broad "
        "valley, and only the extremes are bad.",
        hints=[
            "$M$ is a difference, so it inherits the errors of both $Z$ and $F$.",
            "Each error shrinks with the square root of its sample. The first coins help most.",
            "Start in the middle of the slider, and go down until the error is too large.",
        ],
        why="Taking 100 coins from a large sample costs little, and giving them to a small one "
        "gains much. So the best plan never starves either.",
        code="""
            budget.set(coins_on_tags=700)
            ex = exercise("mystery.budget")
            ex.check(budget.values)
        """,
    ),
    define(
        "mystery.divide_deaths",
        Function(
            _divide,
            cases=[
                {"released": 1000, "recaptured": 250, "z": 0.7, "reporting": 1},
                {"released": 400, "recaptured": 12, "z": 0.35, "reporting": 0.6},
                {"released": 50, "recaptured": 0, "z": 1.2, "reporting": 0.8},
            ],
            slips=[
                Slip(
                    lambda n, back, z, told: (back / told / n, z - back / told / n),
                    "That takes $F$ to be $E$. But tagged fish die during the year, so fewer and "
                    "fewer are there to be caught. Solve the catch equation for $F$.",
                ),
                Slip(
                    lambda *given: _divide(*given)[::-1],
                    "Those are right, but in the wrong order. Return `F, M`.",
                ),
                Slip(
                    lambda *given: _divide(*given)[0],
                    "That is $F$. Return $M$ too: `return f, z - f`.",
                ),
                Slip(
                    lambda n, back, z, told: (back / told / n * z, z - back / told / n * z),
                    "$E$ is a share of all the tagged fish, not of those that died. Divide by "
                    "$1 - e^{-Z}$.",
                ),
                Slip(
                    lambda n, back, z, told: _divide(n, back, z),
                    "That is right if every tag is reported. Now allow for those that are not.",
                ),
                Slip(
                    lambda n, back, z, told: _divide(n, back, z, 1 / told),
                    "More tags were caught than came back, so *divide* by `reporting`.",
                ),
            ],
        ),
        meaning="To forget the unreported tags makes $F$ too low, and $M$ too high by the same "
        "amount. Both errors make the stock look safer.",
        hints=[
            "Find $E$ from the tags. Then $F$ is the only unknown in the catch equation.",
            "The tags caught are `recaptured / reporting`. $F = E Z / (1 - e^{-Z})$; $M = Z - F$.",
            "`f = ___ / ___ / ___ * z / (1 - np.exp(-z))`, and then `return f, ___`",
        ],
        why="The share $1 - e^{-Z}$ of the tagged fish died, and the share $E$ was caught. "
        "Their ratio is the fishery's part of $Z$.",
        code="""
            def divide_deaths(released, recaptured, z, reporting):
                f = recaptured / reporting / released * z / (1 - np.exp(-z))
                return f, z - f


            ex = exercise("mystery.divide_deaths")
            ex.check(divide_deaths)
        """,
    ),
    define(
        "mystery.advice",
        Sliders(
            ["effort", "entry_age"],
            [
                Rule(
                    lambda effort, entry: not _policies(effort, entry)["safe"].iloc[0],
                    "In the true sea the eggs end below the floor. Fish less, or later.",
                    [1.5, 2],
                ),
                Rule(
                    lambda effort, entry: _too_poor(effort, entry) and entry < 3.2,
                    "Safe, but the council could earn more. Are you catching the fish before they "
                    "have grown?",
                    [0.4, 1],
                ),
                Rule(
                    _too_poor,
                    "Safe, and the gear is good. But with so few boats, many large fish die "
                    "uncaught.",
                    [0.3, 4],
                ),
            ],
        ),
        meaning="The profit changes little near its top, while the eggs change much. "
        "So caution is cheap here.",
        hints=[
            "Move one slider at a time, and watch both titles.",
            "A later entry lets the fish spawn first, and then the boats need not be cut so far.",
            "Set the entry to 4. Then lower the effort until the eggs are a few points above 35%.",
        ],
        why="The fish are caught from age 1, long before they mature. A late entry raises both "
        "the eggs and the landings, and a small cut in effort adds a margin for our errors.",
        code="""
            advice.set(effort=0.9, entry_age=4.0)
            ex = exercise("mystery.advice")
            ex.check(advice.values)
        """,
    ),
    define(
        "mystery.more_money",
        Choice(
            "c",
            {
                "a": "You would then know very exactly how many fish of each age there are. But is "
                "an age scarce because many died, or because few were born?",
                "b": "That would sharpen $F$. But the easy setting has the same tags, and its dots "
                "are close together. What has changed is $Z$.",
                "c": "Then you can follow each year class from one year to the next. Its fall in "
                "numbers is mortality, however many were born. Lessons 15 and 16 work that way.",
            },
        ),
        hints=[
            "The samples are as large as in the easy setting. So is the scatter sampling noise?",
            "One year's ages compare *different* year classes, and assume that they began alike.",
            "Which plan lets you compare a year class with itself?",
        ],
        why="The error is in the sea, not in the sample: a strong young year class looks like "
        "high mortality. Only time can separate the two.",
        code="""
            ex = exercise("mystery.more_money")
            answer = "c"
            ex.check(answer)
        """,
    ),
    define(
        "mystery.creep",
        Number(
            lambda: 1.05**20,
            within=0.006,
            slips=[
                Slip(lambda: 1 + 0.05 * 20, "Each 5% is added to a catch that has already grown."),
                Slip(lambda: 1.05**20 - 1, "That is the increase. The factor is 1 more."),
                Slip(lambda: 1.05**19, "After twenty years there have been twenty rises."),
            ],
        ),
        meaning="No margin of safety survives that. A limit on effort must be cut again and "
        "again, as the fleet improves.",
        hints=[
            "It is like interest on a loan.",
            "Each year multiplies $F$ by 1.05.",
            "`answer = 1.05 ** ___`",
        ],
        why="Twenty rises of 5% multiply, to 2.65. The logbooks hide it: catch per day holds up, "
        "because the boats improve as the stock falls.",
        code="""
            ex = exercise("mystery.creep")
            answer = 1.05**20
            ex.check(answer)
        """,
    ),
]
