"""Exercises of lesson 13, Removal."""

from functools import cache

import numpy as np

from fishlab import fit_depletion, load, removal
from fishlab._types import FloatArray
from fishlab.course.checker import define
from fishlab.course.judges import Choice, Function, Number, Rule, Sliders, Slip


def _pond(first: float, second: float) -> float:
    return first / (1 - second / first)


def _end_of_line(so_far: FloatArray, height: FloatArray) -> float:
    slope, intercept = np.polyfit(so_far, height, 1)
    return -intercept / slope


def _limits(method: str = "profile", joint: bool = False, caught: bool = True) -> FloatArray:
    logbook = load("delury_nose")
    fit = fit_depletion(logbook["catch"], logbook["effort_thousands"])
    limits = fit.confint(method, joint=joint, parameters="n0").to_numpy()[0]
    return limits - caught * logbook["catch"].sum()


@cache
def _fewest_passes() -> int:
    """The first at which the average experiment has an upper limit of 300 or less."""
    average = np.round(200 * 0.3 * 0.7 ** np.arange(8))
    return next(passes for passes in range(3, 9) if removal(average[:passes]).upper <= 300)


EXERCISES = [
    define(
        "removal.two_hauls",
        Number(
            lambda: _pond(120, 90) - 120 - 90,
            within=0.5,
            slips=[
                Slip(lambda: _pond(120, 90), "That is the number at the start. How many are left?"),
                Slip(lambda: _pond(120, 90) - 120, "The second haul was removed too."),
                Slip(
                    lambda: 120 / (90 / 120),
                    "90 / 120 is the share that *escaped* the first haul. Which share was caught?",
                ),
            ],
        ),
        meaning="Had the second haul been 100 and not 90, you would have said 500. "
        "When the catch falls only a little, a few fish change the answer greatly.",
        hints=[
            "By what share did the catch fall? The population fell by the same share.",
            "The 120 fish of the first haul were $1 - 90/120$ of all the fish at the start.",
            "`answer = 120 / (1 - ___ / ___) - ___ - ___`",
        ],
        why="The catch fell by a quarter, so 120 fish were a quarter of the pond. There were 480, "
        "and 210 of them have been removed.",
        code="""
            ex = exercise("removal.two_hauls")
            at_start = 120 / (1 - 90 / 120)
            answer = at_start - 120 - 90
            ex.check(answer)
        """,
    ),
    define(
        "removal.leslie_bug",
        Function(
            lambda catch, effort: _end_of_line(catch.cumsum() - catch, catch / effort),
            cases=[
                {"catch": [30, 95, 20, 41], "effort": [10, 40, 12, 30]},
                {"catch": [100, 60, 36], "effort": [1, 1, 1]},
                {"catch": [80, 12, 50, 9, 0], "effort": [4, 1, 5, 2, 1]},
            ],
            faulty=lambda catch, effort: _end_of_line(catch.cumsum(), catch / effort),
            slips=[
                Slip(
                    lambda c, x: _end_of_line(c.cumsum() - c / 2, c / x),
                    "That counts to the middle of each period. It is Ricker's variant, and a "
                    "sound one (`midpoint=True`), but our $K_t$ is the catch when a period begins.",
                ),
                Slip(
                    lambda c, x: _end_of_line(x.cumsum() - x, c / x),
                    "Leslie's line runs against the *catch* so far, not the effort.",
                ),
                Slip(
                    lambda c, x: _end_of_line(c.cumsum() - c[0], c / x),
                    "Take off each period's own catch, not the first catch every time.",
                ),
            ],
        ),
        meaning="A test on perfect data with equal effort hid this bug. Test with untidy data too.",
        hints=[
            "How many animals have been removed when the first period begins?",
            "$K_t$ is the catch *before* period $t$. `np.cumsum` includes period $t$ itself.",
            "`so_far = np.cumsum(catch) - ___`",
        ],
        why="The catch rate of a period depends on the animals present when it begins. For the "
        "pond, the catch so far must be 0, 100 and 160, not 100, 160 and 196.",
        code="""
            def leslie_n0(catch, effort):
                so_far = np.cumsum(catch) - catch
                slope, intercept = np.polyfit(so_far, catch / effort, 1)
                return -intercept / slope


            ex = exercise("removal.leslie_bug")
            ex.check(leslie_n0)
        """,
    ),
    define(
        "removal.left_now",
        Number(
            _limits,
            within=1,
            slips=[
                Slip(
                    lambda: _limits(caught=False),
                    "Those are the limits at the start. Some animals have been caught since.",
                ),
                Slip(
                    lambda: _limits(joint=True),
                    "Those come from the joint region. Our question is about one number alone.",
                ),
                Slip(lambda: _limits("wald"), "Those are Wald's limits. Use the profile's."),
            ],
        ),
        meaning="The interval is as wide as before, but the number is half as large. We know what "
        "is left far less well than what there was, and the plan's 500 lies inside the interval.",
        hints=[
            "The animals left are those at the start, less those that were caught.",
            "The total catch is known exactly, so take it off both limits of $N_0$.",
            '`answer = fit.confint().loc["n0"] - ___`',
        ],
        why="The profile limits of $N_0$ are 1118 and 1921. The catch of 684 has no error, so the "
        "limits of what is left are 434 and 1237.",
        code="""
            ex = exercise("removal.left_now")
            answer = fit.confint().loc["n0"] - catch.sum()
            ex.check(answer)
        """,
    ),
    define(
        "removal.plan_passes",
        Sliders(
            ["share", "passes"],
            [
                Rule(
                    lambda share, passes: abs(share - 0.3) > 0.01,
                    "Your gear takes 30% in a pass: set `share` to 0.30.",
                    [0.5, 3],
                ),
                Rule(
                    lambda share, passes: passes < _fewest_passes(),
                    "Most of the lines still end above 300. You need more passes.",
                    [0.3, 3],
                ),
                Rule(
                    lambda share, passes: passes > _fewest_passes(),
                    "That is precise enough, but so is a shorter day. Try fewer passes.",
                    [0.3, 8],
                ),
            ],
        ),
        meaning="You must catch three quarters of the trout, to be even that sure of the rest.",
        hints=[
            "Look at the top ends of the blue lines, not at the dots.",
            "Add one pass at a time, until more than half of the lines end below 300.",
            "Watch the title too: you will need to remove over 70% of the fish.",
        ],
        why="Three passes remove 66% of the fish, and a typical upper limit is still near 340. "
        "Four remove 76%, and bring it to about 280.",
        code="""
            plan.set(share=0.3, passes=4)
            ex = exercise("removal.plan_passes")
            ex.check(plan.values)
        """,
    ),
    define(
        "removal.too_high",
        Choice(
            "b",
            {
                "a": "Then the catch rate falls faster than the population, just as with shy fish. "
                "Does the line reach zero too early, or too late?",
                "b": "Skill holds the catch rate up while the population falls. The line is too "
                "flat, and promises animals that are not there. This is called hyperstability.",
                "c": "A falling $q$ adds to the fall of the catch rate. The method blames all of "
                "that on the removals, so it takes the population to be small.",
            },
        ),
        hints=[
            "For each option, ask whether $q$ rises or falls during the season.",
            r"The catch rate is $q \times N$. The method reads every change in it as one in $N$.",
            "A line that falls too slowly reaches zero too far to the right.",
        ],
        why="Only in b does catchability rise. That hides part of the decline, so the catch seems "
        "to have been a small share of a large population. It is the dangerous mistake.",
        code="""
            ex = exercise("removal.too_high")
            answer = "b"
            ex.check(answer)
        """,
    ),
]
