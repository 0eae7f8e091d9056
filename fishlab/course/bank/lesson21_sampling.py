"""Exercises of lesson 21, Sampling and survey design."""

import numpy as np
from scipy import stats

from fishlab import load
from fishlab._types import FloatArray
from fishlab.abundance import sample_size
from fishlab.course.checker import define
from fishlab.course.judges import Choice, Function, Number, Rule, Sliders, Slip

_TARGET_CV = 0.1005  # the largest that the explorer shows as 10.0%


def _chi_squared_limits(freedom: int) -> FloatArray:
    return stats.chi2(freedom).ppf([0.025, 0.975])


def _needs_more(fleet: str, trips: tuple[float, ...]) -> bool:
    """The target is missed, and one more trip would help most in this fleet."""
    catches = load("port_landings").groupby("fleet")["catch_kg"]
    size, variance = catches.size(), catches.var()
    sampled = np.array(trips)
    cv = np.sqrt(np.sum(size * (size - sampled) * variance / sampled)) / catches.sum().sum()
    gain = size**2 * variance / (sampled * (sampled + 1))
    return cv >= _TARGET_CV and gain.idxmax() == fleet


EXERCISES = [
    define(
        "sampling.standard_error",
        Number(
            lambda: 50 * 40 / np.sqrt(32) * np.sqrt(1 - 32 / 50),
            within=1,
            slips=[
                Slip(
                    lambda: 50 * 40 / np.sqrt(32),
                    "You weighed most of the trips, so the finite correction matters here.",
                ),
                Slip(
                    lambda: 40 / np.sqrt(32) * np.sqrt(1 - 32 / 50),
                    "That is the standard error of the mean. Raise it to the total.",
                ),
                Slip(
                    lambda: 50 * 40 / np.sqrt(32) * (1 - 32 / 50),
                    "The finite correction has a square root too.",
                ),
                Slip(lambda: 50 * 80, "That is the total itself. How uncertain is it?"),
                Slip(
                    lambda: 50 * 80 / np.sqrt(32) * np.sqrt(1 - 32 / 50),
                    "$s$ is the SD of the trips, not their mean.",
                ),
            ],
        ),
        meaning="The total is 4,000 kg, so its CV is about 5%.",
        hints=[
            "Which of the four numbers are $N$, $n$ and $s$? One of the four is not needed.",
            r"$N \times s / \sqrt{n} \times \sqrt{1 - n/N}$, with $N = 50$ and $n = 32$.",
            "`answer = 50 * ___ / np.sqrt(___) * np.sqrt(1 - ___ / ___)`",
        ],
        why="Without the finite correction the SE would be 354 kg. But only 36% of the trips are "
        "unknown, and the root of 0.36 is 0.6. That leaves 212 kg.",
        code="""
            ex = exercise("sampling.standard_error")
            answer = 50 * 40 / np.sqrt(32) * np.sqrt(1 - 32 / 50)
            ex.check(answer)
        """,
    ),
    define(
        "sampling.schools",
        Number(
            lambda: _chi_squared_limits(16) / 40,
            within=0.006,
            slips=[
                Slip(
                    lambda: _chi_squared_limits(8) / 40,
                    "Each wait gives *two* degrees of freedom.",
                ),
                Slip(
                    lambda: _chi_squared_limits(10) / 40,
                    "The cell above had five waits. You have eight.",
                ),
                Slip(lambda: _chi_squared_limits(16) / 20, "Divide by *twice* the total time."),
                Slip(
                    lambda: _chi_squared_limits(16),
                    r"Those are the limits of $2\lambda \times 20$. Now find $\lambda$.",
                ),
                Slip(
                    lambda: 0.4 + np.array([-1.96, 1.96]) * 0.4 / np.sqrt(8),
                    "Those are normal limits. Eight waits are too few for them: use χ².",
                ),
            ],
        ),
        meaning="The upper limit is four times the lower. Eight schools say very little.",
        hints=[
            r"The eight waits add up to 20 hours, so $2\lambda \times 20$ follows χ².",
            r"Find the two limits of χ² with $2 \times 8$ degrees of freedom. Then solve for λ.",
            "`answer = stats.chi2(___).ppf([0.025, 0.975]) / (2 * ___)`",
        ],
        why=r"With 16 degrees of freedom, χ² lies between 6.9 and 28.8 in 95% of samples. So does "
        r"$40\lambda$. Dividing by 40 gives 0.17 to 0.72, which is not symmetric about 0.4.",
        code="""
            ex = exercise("sampling.schools")
            answer = stats.chi2(2 * 8).ppf([0.025, 0.975]) / (2 * 20)
            ex.check(answer)
        """,
    ),
    define(
        "sampling.allocate",
        Sliders(
            ["canoes", "gillnets", "trawlers"],
            [
                Rule(lambda *trips: sum(trips) > 30, "That is more than 30 trips.", [36, 18, 6]),
                Rule(
                    lambda *trips: min(trips) < 2,
                    "Each fleet needs at least two trips.",
                    [0, 10, 20],
                ),
                Rule(
                    lambda *trips: _needs_more("trawler", trips),
                    "The CV is above 10%. One more trip would help most among the trawlers.",
                    [18, 9, 3],
                ),
                Rule(
                    lambda *trips: _needs_more("gillnet", trips),
                    "The CV is above 10%. One more trip would help most among the gillnets.",
                    [6, 4, 20],
                ),
                Rule(
                    lambda *trips: _needs_more("canoe", trips),
                    "The CV is above 10%. One more trip would help most among the canoes.",
                    [2, 12, 16],
                ),
            ],
        ),
        meaning="Thirty well-chosen trips do better than a tenth of every fleet, which is 60.",
        hints=[
            "Which bar is tallest? Errors add as squares, so that bar matters most.",
            "Canoe trips are much alike, so a few of them are enough.",
            "Give the trawlers about half of the 30 trips, and the gillnets most of the rest.",
        ],
        why="One trawler trip differs from the next by about 240 kg, and one canoe trip by 13 kg. "
        "So trawlers deserve half of the work, although they make a tenth of the trips. "
        "Nearby plans are almost as good.",
        code="""
            plan.set(canoes=5, gillnets=10, trawlers=15)
            ex = exercise("sampling.allocate")
            ex.check(plan.values)
        """,
    ),
    define(
        "sampling.boats",
        Choice(
            "c",
            {
                "a": "You would know two schools very well. What would you know of the others?",
                "b": "That is better than two boats. But what does the hundredth fish from one "
                "school tell you that the tenth did not?",
                "c": "It has the fewest fish, but the most schools, and it is schools that differ.",
            },
        ),
        hints=[
            "Imagine that all the fish in a school had exactly the same length.",
            "Differences between schools average out with the number of *boats*.",
            "Count the clusters in each plan.",
        ],
        why="Say that schools differ with an SD of 4 cm, and fish within a school with 2 cm. The "
        r"SE is $\sqrt{4^2/\text{boats} + 2^2/\text{fish}}$: 2.8, 1.8 and 0.9 cm for the three "
        "plans. The plan with 200 fish is three times as precise as the one with 1,000.",
        code="""
            ex = exercise("sampling.boats")
            answer = "c"
            ex.check(answer)
        """,
    ),
    define(
        "sampling.ratio",
        Function(
            lambda catches, hours, port_hours: np.sum(catches) / np.sum(hours) * port_hours,
            cases=[
                {"catches": [20, 300], "hours": [5, 27], "port_hours": 100},
                {"catches": [0, 45, 80], "hours": [4, 9, 12], "port_hours": 600},
            ],
            slips=[
                Slip(
                    lambda c, h, total: np.sum(c) / np.sum(h),
                    "That is the right catch per hour. Now raise it to the port.",
                ),
                Slip(
                    lambda c, h, total: np.sum(c / h) * total,
                    "Add up the catches and the hours separately, *before* you divide.",
                ),
            ],
            faulty=lambda c, h, total: np.mean(c / h) * total,
        ),
        meaning="Each hour now counts equally, whether it was part of a short trip or a long one.",
        hints=[
            "A canoe takes 20 kg in 5 hours, and a trawler 300 kg in 27. "
            "What is the catch per hour of the two together?",
            "It is 320 / 32 = 10. The function averages 4 and 11.1, and gets 7.6.",
            "`return np.sum(___) / np.sum(___) * port_hours`",
        ],
        why="A mean of ratios gives a short canoe trip the same weight as a long trawler trip. "
        "Canoes catch less in an hour, so the total is too low, however large the sample is.",
        code="""
            def ratio_total(catches, hours, port_hours):
                return np.sum(catches) / np.sum(hours) * port_hours


            ex = exercise("sampling.ratio")
            ex.check(ratio_total)
        """,
    ),
    define(
        "sampling.crabs",
        Number(
            lambda: sample_size(0.05 / 2 / 0.25, share=0.25, population=2000),
            within=1,
            slips=[
                Slip(
                    lambda: sample_size(0.1, share=0.25),
                    "That is for an endless population. There are only 2,000 crabs.",
                ),
                Slip(
                    lambda: sample_size(0.05, share=0.25, population=2000),
                    "0.05 is the reach of the interval, not the CV. Find the SE first.",
                ),
                Slip(
                    lambda: sample_size(0.025, share=0.25, population=2000),
                    "0.025 is the SE. The CV is the SE divided by the share.",
                ),
                Slip(
                    lambda: sample_size(0.2, share=0.25, population=2000),
                    "That gives an SE of 0.05. The interval reaches *two* SE to each side.",
                ),
            ],
        ),
        meaning="They must be chosen at random from the whole landing, not from the top basket.",
        hints=[
            "Go from the interval to the SE, from the SE to the CV, and from the CV to $n$.",
            "The SE is half of 0.05. The CV is that, divided by 0.25.",
            "`answer = sample_size(___, share=___, population=___)`",
        ],
        why="The SE must be 0.025, which is a CV of 0.1. So $n_0 = 3 / 0.01 = 300$, and the finite "
        "correction lowers that to 261.",
        code="""
            ex = exercise("sampling.crabs")
            answer = sample_size(0.05 / 2 / 0.25, share=0.25, population=2000)
            ex.check(answer)
        """,
    ),
]
