"""Exercises of lesson 25, Reproduction and sustainable yield."""

import warnings
from functools import cache
from typing import Any

import numpy as np

from fishlab import (
    FitWarning,
    fit_curve,
    fit_recruitment,
    fit_surplus_production,
    load,
    per_recruit,
)
from fishlab._types import FloatArray
from fishlab.course.checker import define
from fishlab.course.judges import Choice, Function, Number, Rule, Sliders, Slip
from fishlab.production import PerRecruit, SustainableYield, sustainable_yield

_ADULT_MORTALITY, _UNFISHED_TURTLES = 0.04583, 8468


@cache
def _salmon() -> SustainableYield:
    table = load("pink_salmon")
    with warnings.catch_warnings(action="ignore", category=FitWarning):  # the lesson shows it
        return sustainable_yield(fit_recruitment(table["adults_kt"], table["return_kt"]))


@cache
def _salmon_limits() -> FloatArray:
    return _salmon().confint().loc["msy"].to_numpy()


def _salmon_peak(less_spawners: bool) -> list[float]:
    """The stock that gives most recruits, with those recruits or with their surplus."""
    table = load("pink_salmon")
    success = np.log(table["return_kt"] / table["adults_kt"])
    slope, intercept = np.polyfit(table["adults_kt"], success, 1)
    return [-1 / slope, (np.exp(intercept - 1) - less_spawners) / -slope]


def _mechanism(breeding: float = 0.25, dying: float | None = None) -> list[float]:
    gained = 1000 * breeding * 200 * 0.8 * np.exp(-6 * 1.2)
    lost = 1000 * (dying or -np.expm1(-_ADULT_MORTALITY))
    return [gained, lost, 200 * lost / gained]


@cache
def _turtle_rates() -> tuple[FloatArray, FloatArray]:
    """Stocks as shares of the unfished one, of which the first is 0.8, and K at each."""

    def recruits(share: FloatArray, c: float, g: float) -> FloatArray:
        return share * 0.0448 * (1 + c * (1 - share)) * np.exp(g * (1 - share))

    table, shares = load("green_turtle"), np.r_[0.8, np.linspace(0.001, 1, 1000)]
    start = {"c": 1, "g": 0.1}
    fit = fit_curve(recruits, table["adult_index_6y_earlier"], table["recruit_index"], start)
    return shares, fit.predict(shares) / shares


def _turtle_yields(caught: Any, of_unfished: bool = False) -> list[float]:
    """At 0.8 and at the top, if the share `caught(K, F, Z)` of the stock is taken."""
    shares, rate = _turtle_rates()
    total = -np.log(1 - rate)
    yields = _UNFISHED_TURTLES * caught(rate, total - _ADULT_MORTALITY, total)
    yields = yields if of_unfished else yields * shares
    return [yields[0], yields.max()]


def _bream_life(entry_age: float) -> PerRecruit:
    bream = load("red_sea_bream")
    return per_recruit(
        bream["weight_g"] / 1e6,
        np.clip(bream["age"] + 1 - entry_age, 0, 1),
        bream["maturity"],
        -np.log(0.7),
        fecundity=bream["fecundity_eggs"],
        availability=True,
        plus_group=False,
    )


def _gloomy_yield(entry_age: float) -> float:
    today = 871_200 * _bream_life(1.3).eggs_at(0.94)
    life = _bream_life(float(np.clip(entry_age, 1, 5)))
    return float(sustainable_yield(lambda e: 2 * 871_200 * e / (e + today), life).yield_at(2))


@cache
def _held_turtles() -> tuple[FloatArray, FloatArray]:
    """For the three stocks of the lesson's figure: r in per cent, and the share left in 1970."""
    table = load("green_turtle")
    records = table["catch_t"], table["effort_fishermen"]
    fits = [
        fit_surplus_production(*records, year=table["year"], fixed={"initial_share": 1, "msy": msy})
        for msy in (10, 178, 450)
    ]
    left = [fit.stock[1970] / fit.unfished for fit in fits]
    return np.array([100 * fit.params["r"] for fit in fits]), np.array(left)


def _recovery(growth: Any) -> FloatArray:
    return growth(*_held_turtles())


EXERCISES = [
    define(
        "yield.salmon",
        Number(
            lambda: [_salmon().stock_msy, _salmon().msy],
            within=0.12,
            slips=[
                Slip(
                    lambda: _salmon_peak(less_spawners=False),
                    "That is the top of the *returns*. Take away the adults that must spawn, "
                    "and look for the top of what is left.",
                ),
                Slip(
                    lambda: _salmon_peak(less_spawners=True),
                    "That stock gives the most returns. A smaller one gives more surplus.",
                ),
                Slip(
                    lambda: [_salmon().stock_msy, _salmon().stock_msy + _salmon().msy],
                    "The stock is right. But those are all of its returns, and some must spawn.",
                ),
                Slip(
                    lambda: [_salmon().msy, _salmon().stock_msy],
                    "Give the adults first, and then MSY. Here the two are nearly equal.",
                ),
            ],
        ),
        meaning="About half of each run can be caught, if this curve is right.",
        hints=[
            "Fit `np.log(returns / adults)` against `adults`. The line gives the returns of any "
            "stock; the yield is the returns less that stock.",
            r"Yield $= A\,e^{\text{intercept} + \text{slope} \times A} - A$.",
            "`surplus = spawners * np.exp(___) - spawners`, and then "
            "`answer = [spawners[surplus.argmax()], surplus.max()]`",
        ],
        why=r"The line gives $\alpha = 3.27$ and $\beta = 0.0305$. The sustainable yield is 9.0, "
        "14.1, 16.1, 15.6 and 9.3 at stocks of 5, 10, 15, 20 and 30, and zero at 38.9. "
        "Its top is 16.1 thousand tonnes, from 16.3 thousand tonnes of adults.",
        code="""
            ex = exercise("yield.salmon")
            tilt, height = np.polyfit(adults, np.log(returns / adults), 1)
            spare = spawners * np.exp(height + tilt * spawners) - spawners
            plt.plot(spawners, spare)
            plt.gca().set(xlabel=ADULTS, ylabel="Sustainable yield (thousand tonnes)", ylim=0)
            plt.show()
            answer = [spawners[spare.argmax()], spare.max()]
            ex.check(answer)
        """,
    ),
    define(
        "yield.salmon_interval",
        Number(
            _salmon_limits,
            within=0.6,
            slips=[
                Slip(
                    lambda: [_salmon_limits()[0], 300],
                    "300 is only where the slider ends. Watch the rss from 100 to 200 to 300. "
                    "Will it ever reach the limit?",
                ),
                Slip(
                    lambda: [_salmon_limits()[0], 2 * _salmon().msy - _salmon_limits()[0]],
                    "An interval need not be the same on both sides. Try larger values.",
                ),
                Slip(
                    lambda: [_salmon().msy, np.inf],
                    "The first number is the best estimate. Smaller values are allowed too.",
                ),
                Slip(
                    lambda: [np.floor(_salmon_limits()[0]), np.inf],
                    "That first value is just rejected. Give the lowest that is allowed.",
                ),
            ],
        ),
        meaning="The honest report is: probably about 16, at least 6, and we cannot say at most.",
        hints=[
            "Slide down until the title says 'rejected'. Then slide up, and watch the rss.",
            "As MSY grows, the curve through the dots turns into a straight line, and the rss "
            "levels off. Does it level off above the limit, or below?",
            "`answer = [___, np.inf]`",
        ],
        why="An MSY of 5 is rejected, and 6 is allowed. On the other side the rss never passes "
        "that of a straight line, which is well under the limit. So no MSY is too large.",
        code="""
            ex = exercise("yield.salmon_interval")
            answer = fishlab.sustainable_yield(ricker).confint().loc["msy"].round().tolist()
            ex.check(answer)
        """,
    ),
    define(
        "yield.turtle_mechanism",
        Number(
            _mechanism,
            within=0.5,  # allows for working on from rounded numbers
            slips=[
                Slip(
                    lambda: _mechanism(breeding=0.5),
                    "You need two halves: half of the adults are female, and half of those breed "
                    "in any one year.",
                ),
                Slip(
                    lambda: _mechanism(breeding=1),
                    "Half of the adults are male, and a female rests every other year.",
                ),
                Slip(lambda: _mechanism(breeding=0.25 / 0.8), "Only 80% of the eggs hatch."),
                Slip(
                    lambda: _mechanism(dying=_ADULT_MORTALITY),
                    "Nearly. $M$ is a rate; the share that dies in a year is $1 - e^{-M}$.",
                ),
                Slip(
                    lambda: [*_mechanism()[:2], 200],
                    "Your first two numbers are right, and they are not equal. Trust them, not "
                    "the table: how many eggs would make them equal?",
                ),
            ],
        ),
        meaning="The table says 200 eggs, which replace only two of every three deaths. "
        "You have found an error in the book.",
        hints=[
            "Multiply down the table: adults, females, those that breed this year, eggs, "
            "hatchlings, and survivors of six years.",
            r"New adults $= 1000 \times \frac12 \times \frac12 \times h \times 0.8 \times "
            r"e^{-6M'}$. Deaths $= 1000\,(1 - e^{-M})$. New adults are in proportion to $h$.",
            "`answer = [gained, lost, 200 * ___ / ___]`",
        ],
        why="250 females lay 50,000 eggs, and 40,000 hatch. Of those, $e^{-7.2}$ reach age 6: "
        "29.9 turtles. But 44.8 adults die. The balance needs 300 eggs. So round a number "
        "suggests a misprint of 200 for 300, although we cannot be sure.",
        code="""
            ex = exercise("yield.turtle_mechanism")
            gained = 1000 / 2 / 2 * 200 * 0.8 * np.exp(-6 * 1.2)
            lost = 1000 * (1 - np.exp(-0.04583))
            answer = [gained, lost, 200 * lost / gained]
            ex.check(answer)
        """,
    ),
    define(
        "yield.turtle_msy",
        Number(
            lambda: _turtle_yields(lambda k, f, z: k * f / z),
            within=1,
            slips=[
                Slip(
                    lambda: _turtle_yields(lambda k, f, z: k),
                    "Those are all the deaths. Only the share $F/Z$ of them is catch.",
                ),
                Slip(
                    lambda: _turtle_yields(lambda k, f, z: k * f / z, of_unfished=True),
                    "The stock is not 8,468 tonnes any more, but $A$ times that.",
                ),
                Slip(
                    lambda: _turtle_yields(lambda k, f, z: f),
                    "$F$ is a rate. The share that is caught in a year is $E$, a little less.",
                ),
                Slip(
                    lambda: _turtle_yields(lambda k, f, z: k - 0.0448),
                    "Nearly: that is the gap in the picture. The catch is a little more, because "
                    "some of the turtles that are caught would have died in that year anyway.",
                ),
            ],
        ),
        meaning="Look back at the first figure. In 1960 the catch was over four times this MSY.",
        hints=[
            "Follow the five rows of the table, first for 0.8 and then for all of `shares`.",
            r"$Z = -\ln(1 - K)$, and the yield is $8468\,A \times K\,(Z - M)/Z$.",
            "`rate = mechanism.predict(shares) / shares`, `total = -np.log(___)`, and then "
            "`np.max(8468 * shares * ___)`",
        ],
        why="At $A = 0.8$, $K = 0.0604$, so $Z = 0.0623$, $F = 0.0164$ and $E = 0.0159$. Of 6,774 "
        "tonnes, that is 108. At $A$ = 0.6, 0.4 and 0.2 the yield is 167, 173 and 119. "
        "The top is 177.5 tonnes, at $A = 0.48$.",
        code="""
            def turtle_tonnes(share):
                rate = mechanism.predict(share) / share
                total = -np.log(1 - rate)
                return 8468 * share * rate * (total - 0.04583) / total


            ex = exercise("yield.turtle_msy")
            answer = [turtle_tonnes(0.8), turtle_tonnes(shares).max()]
            ex.check(answer)
        """,
    ),
    define(
        "yield.safe_mesh",
        Sliders(
            ["F", "entry_age", "today_percent"],
            [
                Rule(
                    lambda f, age, percent: percent != 50,
                    "First set `today_percent` to 50.",
                    [2, 2.3, 80],
                ),
                Rule(lambda f, age, percent: abs(f - 2) > 0.03, "Set `F` to 2.0.", [1, 2.3, 50]),
                Rule(
                    lambda f, age, percent: _gloomy_yield(age) == 0,
                    "Too few fish live to spawn, and the stock dies out. Spare more of the young.",
                    [2, 1.3, 50],
                ),
                Rule(
                    lambda f, age, percent: _gloomy_yield(age) < 120,
                    "The stock survives, but it gives less than 120 tonnes.",
                    [2, 2.2, 50],
                ),
                Rule(
                    lambda f, age, percent: _gloomy_yield(age - 0.1) >= 120,
                    "That gives enough, but so does a younger entry age.",
                    [2, 4, 50],
                ),
            ],
        ),
        meaning="One more year of safety lets the stock bear twice the fleet. But the edge is "
        "near: see what two steps down the slider do.",
        hints=[
            "Set `today_percent` and `F` first. The yield falls to zero.",
            "A later entry gives more eggs for each recruit, so the dashed line leans over until "
            "it crosses the curve again.",
            "Raise `entry_age` from 2.0, a step at a time, and read the title.",
        ],
        why="With $F = 2$, almost no fish lives through two years of fishing to spawn at age 3. "
        "Entry at 2.3 spares all one-year-olds and 30% of the two-year-olds, and that is enough.",
        code="""
            fishery.set(F=2.0, entry_age=2.3, today_percent=50)
            ex = exercise("yield.safe_mesh")
            ex.check(fishery.values)
        """,
    ),
    define(
        "yield.sustained_catch",
        Function(
            lambda n, r, m: n - (n - r) * np.exp(m),
            [
                {"N": 145_793, "R": 9440, "M": 0.065},
                {"N": 79_194, "R": 9440, "M": 0.065},
                {"N": 1000, "R": 400, "M": 0.3},
                {"N": 1000, "R": 50, "M": 0.0},
            ],
            slips=[
                Slip(
                    lambda n, r, m: r - n * (1 - np.exp(-m)),
                    "That would be right if the catch came after the natural deaths. "
                    "Here it comes before them.",
                ),
                Slip(
                    lambda n, r, m: n - (n - r) * np.exp(-m),
                    "To undo a multiplication by $e^{-M}$, multiply by $e^{+M}$.",
                ),
                Slip(lambda n, r, m: r, "Some of the recruits must replace natural deaths."),
                Slip(
                    lambda n, r, m: r - m * n,
                    "That is only roughly right. Solve the equation above for $C$.",
                ),
            ],
        ),
        meaning="For 1959/60 it gives 283. The book's 233 is a misprint; its other rows agree "
        "to within a whale or so.",
        hints=[
            r"Put $N$ in place of $N_\text{next}$, and solve for $C$.",
            r"$N - R = (N - C)\,e^{-M}$, so $N - C = (N - R)\,e^{M}$.",
            "`return N - (___) * np.exp(___)`",
        ],
        why="Next season needs $N - R$ survivors, so $(N - R)e^M$ whales must be left when this "
        "season closes. The rest may be caught. For 1959/60 that is 283, not the printed 233.",
        code="""
            def sustained_catch(N, R, M):
                return N - (N - R) * np.exp(M)


            ex = exercise("yield.sustained_catch")
            ex.check(sustained_catch)
        """,
    ),
    define(
        "yield.above_msy",
        Choice(
            "b",
            {
                "a": "It keeps the stock level for one year, given this year's recruits. "
                "Look at the column of recruits. Why has it not changed yet?",
                "b": "They are 17 years old, so their parents were the unfished stock. When the "
                "calves of the thinned stock arrive, there will be fewer, and the stock will fall.",
                "c": "Fewer natural deaths *raise* the surplus. That is why the blue line climbs.",
            },
        ),
        hints=[
            "The actual sustained catch depends on the stock and on the recruits. "
            "Which of them has changed in the table?",
            "A whale is recruited at 17. In which year were the recruits of 1969 born?",
            "Compare the parents of 1952 with those of 1969.",
        ],
        why="For 17 years a thinned stock has the deaths of a small stock and the recruits of a "
        "large one. That surplus is borrowed from the past. MSY counts only the recruits that "
        "the thinned stock itself can produce.",
        code="""
            ex = exercise("yield.above_msy")
            answer = "b"
            ex.check(answer)
        """,
    ),
    define(
        "yield.one_way_trip",
        Number(
            lambda: _recovery(lambda r, left: r * (1 - left)),
            within=0.7,
            slips=[
                Slip(
                    lambda: _recovery(lambda r, left: r),
                    "That is $r$, the growth of a very small stock. These are still a little "
                    "crowded: multiply by $1 - B/B_0$.",
                ),
                Slip(
                    lambda: _recovery(lambda r, left: r * left * (1 - left)),
                    "That is the surplus as a share of the *unfished* stock. Divide it by the "
                    "stock that is left.",
                ),
                Slip(
                    lambda: _recovery(lambda r, left: r / 4 / left),
                    "Nearly. A stock adds its whole MSY only at half of $B_0$, and these are "
                    "smaller. Use the formula for the surplus.",
                ),
            ],
        ),
        meaning="Three stocks that fell alike would rise very differently. A few years of light "
        "fishing would tell them apart.",
        hints=[
            "With no catch, a stock grows by its surplus. First find each stock's $r$.",
            r"$r = 4\,\text{MSY}/B_0$, and the surplus as a share of the stock is $r(1 - B/B_0)$.",
            "For the second stock: `100 * 4 * 178 / ___ * (1 - ___)`",
        ],
        why="The three values of $r$ are 0.003, 0.071 and 0.365. Times the share that is gone, "
        "they give 0.2%, 4.7% and 22%. A decline mostly measures how large the stock was. A "
        "recovery measures how fast it grows. MSY is $rB_0/4$, so it needs both.",
        code="""
            rates = 4 * np.array([10, 178, 450]) / [13_019, 10_090, 4_925]

            ex = exercise("yield.one_way_trip")
            answer = 100 * rates * (1 - np.array([0.34, 0.34, 0.39]))
            ex.check(answer)
        """,
    ),
]
