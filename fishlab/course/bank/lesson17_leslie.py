"""Exercises of lesson 17, Leslie matrices and the best harvest."""

import numpy as np

from fishlab import best_harvest, leslie_matrix, load
from fishlab._types import FloatArray
from fishlab.course.checker import define
from fishlab.course.judges import Choice, Number, Rule, Sliders, Slip

_TOY = np.array([[0, 1, 5], [0.3, 0, 0], [0, 0.5, 0]])
_COUNT = np.array([700, 300, 100])
_TODAY = np.array([0.41] + [0.27] * 7)


def _bream() -> tuple[FloatArray, FloatArray]:
    """Kilograms and eggs at the end of each year of life, from age 0."""
    bream = load("red_sea_bream")
    eggs = 0.5 * bream["maturity"] * bream["fecundity_eggs"]
    return bream["weight_g"].to_numpy() / 1000, eggs.to_numpy()


def _growth_sparing_age_1(effort_percent: float) -> float:
    eggs = _bream()[1]
    egg_survival = 1 / (np.cumprod([1, *_TODAY]) @ eggs)
    older = 0.7 * (_TODAY[1:] / 0.7) ** (np.clip(effort_percent, 0, 200) / 100)
    return leslie_matrix([egg_survival, 0.7, *older], eggs).growth_rate


def _score(*percent: float) -> tuple[float, float]:
    """The yield and the share of the eggs. The last slider serves two ages."""
    kg, eggs = (column[1:] for column in _bream())
    rates = np.array([*percent, percent[-1]]) / 100
    left = 1000 * np.cumprod(0.7 - rates)
    landed = (rates * np.append(1000, left[:-1])) @ kg
    return landed, left @ eggs / (1000 * 0.7 ** np.arange(1, 9) @ eggs)


def _best_yield(egg_share: float) -> float:
    kg, eggs = (column[1:] for column in _bream())
    return best_harvest(kg, 0.7, eggs, egg_share=egg_share, max_rate=0.4, recruits=1000).total_yield


def _cost_of_caution() -> float:
    return _best_yield(0.5) - _best_yield(0.55)


EXERCISES = [
    define(
        "leslie.next_year",
        Number(
            lambda: _TOY @ _COUNT,
            within=0.5,
            slips=[
                Slip(
                    lambda: [_COUNT @ [0, 2, 10], *(_TOY @ _COUNT)[1:]],
                    "Too many young. Only the *survivors* spawn, so let the fish die first.",
                ),
                Slip(
                    lambda: _COUNT * [0.3, 0.5, 0.5],
                    "Those are the survivors. Now make them a year older, and add their young.",
                ),
                Slip(
                    lambda: [_COUNT[1] * 0.5 * 2, *(_TOY @ _COUNT)[1:]],
                    "The oldest survivors spawn too, before they die.",
                ),
                Slip(lambda: _COUNT, "That is the count to start from. Go on one more year."),
            ],
        ),
        meaning="The total went from 1,300 to 1,100, and now to 1,160. Is this stock growing or "
        "shrinking? It is too early to say.",
        hints=[
            "First find the survivors of each age. Then find their young.",
            r"The survivors are $700 \times 0.3$, $300 \times 0.5$ and $100 \times 0.5$. "
            "The first two become ages 1 and 2.",
            "`answer = [___ * 2 + ___ * 10, 700 * ___, 300 * ___]`",
        ],
        why="The survivors are 210, 150 and 50. The last two groups have 300 and 500 young. "
        "The first two groups move up an age.",
        code="""
            ex = exercise("leslie.next_year")
            answer = [300 * 0.5 * 2 + 100 * 0.5 * 10, 700 * 0.3, 300 * 0.5]
            ex.check(answer)
        """,
    ),
    define(
        "leslie.recovery",
        Sliders(
            ["effort_percent", "spare_up_to_age"],
            [
                Rule(
                    lambda effort, age: age != 1,
                    "The fishers spare age 1 only: set `spare_up_to_age` to 1.",
                    [100, 2],
                ),
                Rule(
                    lambda effort, age: _growth_sparing_age_1(effort) < 1.25,
                    "The growth rate is still below 1.25. Cut the effort further.",
                    [95, 1],
                ),
                Rule(
                    lambda effort, age: _growth_sparing_age_1(effort + 5) >= 1.25,
                    "That is fast enough, but more boats could keep fishing.",
                    [40, 1],
                ),
            ],
        ),
        meaning="Without sparing age 1, the effort would have had to fall to 60%.",
        hints=[
            "Set the age first. Then only one slider is left.",
            "The title of the picture must show 1.250 or more.",
            "Lower the effort from 100, one step at a time, and stop as soon as it does.",
        ],
        why="Sparing age 1 gives a growth rate of 1.14. Cutting the effort to 80% adds the rest.",
        code="""
            recovery.set(spare_up_to_age=1, effort_percent=80)
            ex = exercise("leslie.recovery")
            ex.check(recovery.values)
        """,
    ),
    define(
        "leslie.forecast",
        Choice(
            "a",
            {
                "a": "Young fish compete for food and shelter, as in lesson 04. A Leslie matrix "
                "has no such limit, so it is good only while the stock is still small.",
                "b": "That makes waves in the first years, and the projection already has them. "
                "It cannot stop the growth.",
                "c": "That is true, but older spawners would make the forecast *larger* still.",
            },
        ),
        hints=[
            "Before there was a fishery, did the stock grow by 89% every year?",
            "A steady unfished stock has a growth rate of 1. Which number must have differed?",
            "We found one number by assuming that today's small stock is steady.",
        ],
        why="The unfished stock was steady too, with 27 times the eggs for each recruit. So its "
        "egg survival was 27 times lower. As the stock grows, the growth rate falls towards 1.",
        code="""
            ex = exercise("leslie.forecast")
            answer = "a"
            ex.check(answer)
        """,
    ),
    define(
        "leslie.beat_the_computer",
        Sliders(
            ["age_1", "age_2", "age_3", "age_4", "age_5", "age_6", "ages_7_8"],
            [
                Rule(
                    lambda *percent: min(percent) < 0 or max(percent) > 40,
                    "The fleet can catch from 0 to 40% of an age.",
                    [0, 0, 0, 0, 70, 70, 70],
                ),
                Rule(
                    lambda *percent: _score(*percent)[1] < 0.5,
                    "Too few eggs are left. Fish less at the youngest age that you catch.",
                    [0, 0, 0, 40, 40, 40, 40],
                ),
                Rule(
                    lambda *percent: _score(*percent)[0] < 330 and any(percent[:3]),
                    "That obeys the rules, but lands too little. A young fish weighs little, and "
                    "has all its eggs ahead of it. Is it worth catching?",
                    [5, 5, 5, 5, 5, 5, 5],
                ),
                Rule(
                    lambda *percent: _score(*percent)[0] < 330,
                    "That obeys the rules, but lands too little. Take all you can of the oldest "
                    "fish, and work down the ages until no eggs are to spare.",
                    [0, 0, 0, 0, 20, 20, 20],
                ),
            ],
        ),
        meaning="That is within 2% of the best. Read on to see why nothing can beat it.",
        hints=[
            "Which fish give the most kilograms for each egg that is lost?",
            "Start with every slider at zero. Raise them to 40, one at a time, from the oldest.",
            "When the eggs fall below 50%, lower the last slider that you raised.",
        ],
        why="An old fish is heavy and has few spawnings left, so it is the cheapest in eggs. "
        "Take 40% of ages 5 to 8, and spend the eggs that remain on age 4.",
        code="""
            game.set(age_1=0, age_2=0, age_3=0, age_4=14, age_5=40, age_6=40, ages_7_8=40)
            ex = exercise("leslie.beat_the_computer")
            ex.check(game.values)
        """,
    ),
    define(
        "leslie.egg_price",
        Number(
            _cost_of_caution,
            within=0.1,
            slips=[
                Slip(
                    lambda: _cost_of_caution() / 2,
                    "The extra 5% is a share of the *unfished* eggs, not of the half that is left.",
                ),
                Slip(
                    lambda: _best_yield(0.55),
                    "That is the new yield. The question asks how much is lost.",
                ),
                Slip(
                    lambda: _cost_of_caution() * 11,
                    "That prices all 55% of the eggs. Only the extra 5% is new.",
                ),
                Slip(
                    lambda: 0.05 * _best_yield(0.5),
                    "That is 5% of the yield. Find the extra eggs, and multiply by their price.",
                ),
            ],
        ),
        meaning="A tenth more eggs costs under 4% of the yield. Solving again with "
        "`egg_share=0.55` gives the same answer.",
        hints=[
            "The price is for a million eggs. How many millions more are wanted?",
            "The extra eggs are 0.55 − 0.50 of all the unfished eggs.",
            "`answer = (___ - ___) * all_eggs * plan.egg_price`",
        ],
        why="5% of 2,387 million is 119 million eggs. At 0.102 kg for each million, "
        "they cost 12.2 kg.",
        code="""
            ex = exercise("leslie.egg_price")
            answer = (0.55 - 0.50) * all_eggs * plan.egg_price
            ex.check(answer)
        """,
    ),
]
