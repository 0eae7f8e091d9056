"""Exercises of lesson 00, Start here."""

import numpy as np
import pandas as pd

from fishlab import fit_length_weight, load
from fishlab.course.checker import Prediction, define
from fishlab.course.judges import Choice, Estimate, Function, Number, Rows, Rule, Sliders, Slip
from fishlab.course.judges.practicals import practice_table
from fishlab.fitting import Fit


def _peak_age(survival: float) -> int:
    bream = load("red_sea_bream")
    return int(bream["age"][np.argmax(survival ** bream["age"] * bream["weight_g"])])


def _landed(species: str | None = None, blanked: bool = False) -> pd.DataFrame:
    sheet = practice_table("bream_landings.csv")
    sheet = sheet[sheet["species"].str.lower() == species] if species else sheet
    return sheet[sheet["weight"] != 9999] if blanked else sheet


def _one_spelling() -> pd.DataFrame:
    return _landed(blanked=True).query("species == 'bream'")


def _fitted(fish: pd.DataFrame) -> Fit:
    return fit_length_weight("length", "weight", data=fish)


FIRST_EDITION = [
    f"start.{name}" for name in ("gain", "survivors", "peak_age", "keep_or_release", "mortality")
]

PREDICTIONS = [
    Prediction(
        "start.fewer_survive",
        "With 70% surviving each year, a cohort of our bream is heaviest at age 5. Suppose that "
        "**fewer** survive, and that the fish grow as before. When is the cohort heaviest then?",
        ["At an older age", "Still at age 5", "At a younger age"],
        "The peak comes at a younger age, and it is lower. Biomass rises only while each fish "
        "gains weight faster than the cohort loses fish. Old fish grow slowly, so a higher death "
        "rate overtakes their growth sooner. You can watch it happen with the slider below.",
    )
]

EXERCISES = [
    define(
        "start.gain",
        Number(
            lambda: (70 * 270 - 100 * 50) / 1000,
            within=0.05,
            slips=[
                Slip(
                    lambda: 70 * 270 - 100 * 50,
                    "That is in grams. The question asks for kilograms.",
                ),
                Slip(
                    lambda: 70 * 0.27,
                    "That is the weight after a year. Take away the weight before.",
                ),
                Slip(
                    lambda: 100 * 0.22,
                    "You counted all 100 fish, but only 70 are alive after a year.",
                ),
                Slip(
                    lambda: 70 * 0.22,
                    "That is what the survivors gained. The 30 dead fish were a loss.",
                ),
            ],
        ),
        meaning="Although 30 fish died, the group is almost four times as heavy.",
        hints=[
            "Find the total weight after the year, and the total weight before it.",
            "Total weight = number of fish × weight of each. A kilogram is 1,000 grams.",
            "`answer = (70 * ___ - 100 * ___) / 1000`",
        ],
        why="The group weighed 100 × 50 g = 5 kg, and now weighs 70 × 270 g = 18.9 kg.",
        code="""
            ex = exercise("start.gain")
            answer = (70 * 270 - 100 * 50) / 1000
            ex.check(answer)
        """,
    ),
    define(
        "start.survivors",
        Function(
            lambda number, survival, years: number * survival**years,
            cases=[
                {"number": 1000, "survival": 0.7, "years": 2},
                {"number": 200, "survival": 0.45, "years": 3},
                {"number": 80, "survival": 0.9, "years": 0},
            ],
            slips=[
                Slip(
                    lambda n, s, years: n * s * years,
                    "Multiply by `survival` once for each year. That is a power, written `**`.",
                ),
                Slip(
                    lambda n, s, years: n * s, "That is right for one year only. Use `years` too."
                ),
                Slip(
                    lambda n, s, years: n * s ** (years - 1),
                    "That is one year too few: after 0 years, all the fish should be there.",
                ),
                Slip(
                    lambda n, s, years: (n * s) ** years,
                    "Only `survival` is raised to the power, not the number of fish.",
                ),
            ],
        ),
        meaning="A fixed share lost each year gives a curve that falls steeply, and then flattens.",
        hints=[
            "After two years you have multiplied by `survival` twice; after three, three times.",
            "Repeated multiplication is a power: $N = N_0 S^t$. In Python, $S^t$ is `S ** t`.",
            "`return number * ___ ** ___`",
        ],
        why="Each year multiplies the number by `survival`, so `years` years make a power.",
        code="""
            def survivors(number, survival, years):
                return number * survival**years


            ex = exercise("start.survivors")
            ex.check(survivors)
        """,
    ),
    define(
        "start.peak_age",
        Sliders(
            ["survival"],
            [
                Rule(
                    lambda s: _peak_age(s) > 3, "The tallest bar is still at too old an age.", [0.8]
                ),
                Rule(
                    lambda s: _peak_age(s) < 3, "The tallest bar is now at too young an age.", [0.3]
                ),
            ],
            example=[0.5],
        ),
        question="In another bay the bream grow just as ours do, but a cohort is heaviest at "
        "**age 3**. Move the slider to a survival that fits, and then press **Check**.",
        meaning="Where fish die faster, the best age to catch them is younger.",
        hints=[
            "Watch which bar is the tallest while you move the slider to the left.",
            "From age 3 to age 4 a fish grows from 653 g to 1,133 g. Biomass falls if the "
            "survival is below 653 / 1133.",
            "Try values near one half.",
        ],
        why="Biomass rises up to age 3 if survival is above 270 / 653 = 0.41, and falls after it "
        "if survival is below 653 / 1133 = 0.58. Any value between will do.",
    ),
    define(
        "start.keep_or_release",
        Choice(
            "b",
            {
                "a": "Try it with 100 fish: 5 kg now. What do 40 survivors weigh at 270 g each?",
                "b": "The fish become 5.4 times as heavy, so waiting pays unless fewer than "
                "1 in 5.4 survive.",
                "c": "Each fish is heavier, but there are fewer. What if only 10 of 100 survive?",
            },
            options={
                "a": r"Whenever fewer than about $\frac{1}{2}$ of them survive the year.",
                "b": r"Whenever fewer than about $\frac{1}{5}$ of them survive the year.",
                "c": "Never, because each fish will be several times as heavy.",
            },
        ),
        question="She can keep such fish now, or catch the survivors next year. "
        "**When does keeping them give more weight?**",
        hints=[
            "Take 100 fish. How many must survive, to weigh as much as the 100 weigh today?",
            "The two choices are equal when survival × 270 g = 50 g.",
            "Work out `50 / 270`, and compare it with the options.",
        ],
        why="Waiting gives survival × 270 g for each 50 g given up. That is a loss only if "
        "survival is below 50 / 270 = 0.19.",
    ),
    define(
        "start.mortality",
        Number(
            lambda: -np.log(0.7),
            within=0.001,
            slips=[
                Slip(lambda: 1 - 0.7, "That is the share that dies, which is not the coefficient."),
                Slip(lambda: -np.log10(0.7), "That is the logarithm to base 10. Use ln: `np.log`."),
                Slip(lambda: -np.log(0.3), "Take the logarithm of the share that *survives*."),
                Slip(lambda: -np.log(70), "Write 70% as the share 0.7."),
            ],
        ),
        meaning="A coefficient of 0.357 per year removes 30% of the fish in a year.",
        hints=[
            "You know the survival, and want the coefficient that gives it.",
            r"$M = -\ln S$, with $S$ as a share between 0 and 1.",
            "`answer = -np.log(___)`",
        ],
        why=r"$M = -\ln 0.7 = 0.357$ per year. As a check, $e^{-0.357} = 0.70$.",
        code="""
            ex = exercise("start.mortality")
            answer = -np.log(0.7)
            ex.check(answer)
        """,
    ),
    define(
        "start.read_sheet",
        Rows(
            _landed,
            ["length", "weight"],
            slips=[
                Slip(lambda: load("red_sea_bream"), "That is Doi's table. Read the new file."),
                Slip(lambda: _landed().head(), "Those are only the first rows. Give all of them."),
                Slip(lambda: _landed("bream"), "That is the next step. Here, keep every fish."),
            ],
        ),
        meaning="Your table has one row for each fish. Now look at it.",
        hints=[
            "One function of fishlab reads a file into a table. It needs the name of the file.",
            "The name goes in quotation marks, and includes the folder `practice/`.",
            '`landed = fishlab.read_table("practice/___")`',
        ],
        why="`read_table` finds the column names below the title, and says what it left out.",
        code="""
            ex = exercise("start.read_sheet")
            landed = fishlab.read_table("practice/bream_landings.csv")
            ex.check(landed)
        """,
        practical=True,
    ),
    define(
        "start.choose_rows",
        Rows(
            lambda: _landed("bream", blanked=True),
            ["length", "weight"],
            slips=[
                Slip(_landed, "That is still the whole sheet. Add both `where` and `missing`."),
                Slip(
                    lambda: _landed(blanked=True),
                    "The false weight has gone, but the other species is still there. Add `where`.",
                ),
                Slip(
                    lambda: _landed("bream"),
                    "These are all bream, but one has a weight that no small fish could have. It "
                    "is the clerk's code for 'not weighed'. Name it in `missing`.",
                ),
                Slip(
                    _one_spelling,
                    "The bream of the second day are lost: that clerk wrote `Bream`. "
                    "`where` finds both spellings.",
                ),
                Slip(lambda: _landed("mackerel"), "You kept the mackerel. We want the bream."),
            ],
        ),
        meaning="`where` found both `bream` and `Bream`, and the false weight is gone.",
        hints=[
            "Open the file from the list on the left. Which species are there? Which weight is "
            "impossible for a fish of that length?",
            "Keep the species `bream`. One fish seems to weigh nearly 10 kg: that number is a "
            "code.",
            '`my_bream = fishlab.read_table("practice/bream_landings.csv", '
            'where={"species": "___"}, missing={"weight": ___})`',
        ],
        why="Mackerel are thinner than bream, so they must not be mixed in. The weight 9999 is a "
        "code for 'not weighed'; left in, it would count as a fish of 10 kg.",
        code="""
            ex = exercise("start.choose_rows")
            my_bream = fishlab.read_table(
                "practice/bream_landings.csv", where={"species": "bream"}, missing={"weight": 9999}
            )
            ex.check(my_bream)
        """,
        practical=True,
    ),
    define(
        "start.fit_weight",
        Estimate(
            lambda: _fitted(_landed("bream", blanked=True)),
            within=0.006,
            of="b",
            slips=[
                Slip(lambda: _fitted(_landed()), "You fitted the whole sheet. Use `my_bream`."),
                Slip(
                    lambda: _fitted(load("red_sea_bream")),
                    "That is Doi's table, `bream`. Use `my_bream`.",
                ),
                Slip(
                    lambda: _fitted(_landed(blanked=True)),
                    "The mackerel are in this fit. Go back to step 2, and keep only the bream.",
                ),
                Slip(
                    lambda: _fitted(_landed("bream")),
                    "The false weight is in this fit, as the warning says. Go back to step 2.",
                ),
                Slip(
                    lambda: fit_length_weight("weight", "length", data=_landed("bream", True)),
                    "Length and weight are swapped. Name the length column first.",
                ),
            ],
        ),
        meaning="We made these fish with $b = 3$, and you came close: a bream that is twice as "
        "long is about eight times as heavy. `fit.predict(20)` now weighs a 20 cm fish for the "
        "officer.",
        hints=[
            "The function needs the names of two columns, and the table that holds them.",
            'The columns are `"length"` and `"weight"`. The table is the one from step 2.',
            '`fit = fishlab.fit_length_weight("___", "___", data=my_bream)`',
        ],
        why="The fit uses the bream that have both a length and a weight, and counts the others.",
        code="""
            ex = exercise("start.fit_weight")
            fit = fishlab.fit_length_weight("length", "weight", data=my_bream)
            ex.check(fit)
        """,
        practical=True,
    ),
    define(
        "start.collect_next",
        Choice(
            "a",
            {
                "a": "Size at each age gives the growth in a year. The numbers at each age give "
                "the deaths, from fishing and nature together; lessons 18 and 19 separate the two.",
                "b": "That would make $b$ more exact. But $b$ links weight to length, and says "
                "nothing of how long a fish takes to grow.",
                "c": "That gives the size of the fishery, but not what becomes of one fish that "
                "is put back. Which two numbers did Exercise 1 need?",
            },
            options={
                "a": "The ages of 200 landed bream, chosen at random.",
                "b": "The weights of 200 small bream, to the nearest tenth of a gram.",
                "c": "The total weight of bream that is landed in a year.",
            },
        ),
        question="The officer asks whether it pays to put back small bream **at this landing "
        "site**. This sheet cannot tell her. **What should she collect next?**",
        hints=[
            "Look back at Exercise 1. What did you need to know there?",
            "You needed the gain in weight in one year, and the survival over one year.",
            "Both are about time. Which option says how much time a fish has lived?",
        ],
        why="The answer depends on growth and survival per year. Both come from following fish "
        "from one age to the next, and two days of lengths and weights hold no ages.",
        practical=True,
    ),
]
