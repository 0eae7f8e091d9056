"""Exercises of lesson 06, Age groups in a length sample."""

import warnings
from functools import cache

import numpy as np
from scipy import stats

from fishlab import FitWarning, fit_mixture, load
from fishlab._types import FloatArray
from fishlab.course.checker import define
from fishlab.course.judges import Choice, Function, Number, Rule, Sliders, Slip

_GOOD = [0.41, 11.0, 0.85, 0.31, 15.3, 1.15]


def _fish_wrong(*setting: float) -> float:
    porgy = load("porgy_lengths").query("upper_cm <= 32")
    young = porgy.query("mid_cm < 17")
    shares, means, sds = np.reshape(setting, (2, 3)).T
    fitted = stats.norm.pdf(young[["mid_cm"]], means, sds) @ shares * porgy["count"].sum()
    return float(np.abs(young["count"] - fitted).sum())


def _worst_slider(*setting: float) -> int | None:
    """The slider whose mending would help most, or None if the fit is good enough."""
    if _fish_wrong(*setting) < 700:
        return None
    for mean in (1, 4):  # until a hill is in place, flattening it would seem to help
        if abs(setting[mean] - _GOOD[mean]) > 0.35:
            return mean
    mended = [_fish_wrong(*setting[:i], good, *setting[i + 1 :]) for i, good in enumerate(_GOOD)]
    return int(np.argmin(mended))


def _slider_rule(index: int, message: str) -> Rule:
    example = [1.4 * good if i == index else good for i, good in enumerate(_GOOD)]
    return Rule(lambda *setting: _worst_slider(*setting) == index, message, example)


def _membership(shares: tuple[float, float], sds: tuple[float, float] = (2, 3)) -> float:
    parts = stats.norm.pdf(23, [20, 26], sds) * shares
    return float(parts[0] / parts.sum())


def _mean_and_sd(fish: FloatArray, marks: FloatArray, divisor: float) -> tuple[float, float]:
    mean = fish @ marks / fish.sum()
    return mean, np.sqrt(fish @ (marks - mean) ** 2 / divisor)


@cache
def _four_fits() -> FloatArray:
    counts = load("porgy_lengths")["count"]
    with warnings.catch_warnings(action="ignore", category=FitWarning):
        fits = [
            fit_mixture(np.arange(7, 8 + n), counts[:n], 5, means=[11, 15, 20, 24, 27], spread=tie)
            for tie in ("free", "cv")
            for n in (25, len(counts))
        ]
    return 100 * np.array([fit.proportions for fit in fits])


def _range(values: FloatArray) -> list[float]:
    return [values.min(), values.max()]


EXERCISES = [
    define(
        "mixture.by_hand",
        Sliders(
            ["share1", "mean1", "sd1", "share2", "mean2", "sd2"],
            [
                _slider_rule(1, "Move `mean1` until the first peak stands over the first hill."),
                _slider_rule(4, "Move `mean2` until the second peak stands over the second hill."),
                _slider_rule(0, "Try `share1` next: the first curve has the wrong area."),
                _slider_rule(3, "Try `share2` next: the second curve has the wrong area."),
                _slider_rule(2, "Try `sd1` next: compare the flanks of the first hill."),
                _slider_rule(5, "Try `sd2` next: compare the flanks of the second hill."),
            ],
        ),
        meaning="Where a hill stands alone, the eye does nearly as well as any formula.",
        hints=[
            "One group at a time. Set its mean first, then its width, then its share.",
            "Half way up, a normal curve is about 2.4 SDs wide.",
            "The first hill holds about 5,800 of the 14,051 fish, and the second about 4,300.",
        ],
        why="The means stand under the peaks, the SDs match the flanks, and each share is the "
        "number of fish in the hill over the number in the whole sample.",
        code="""
            young.set(share1=0.41, mean1=11.0, sd1=0.85, share2=0.31, mean2=15.3, sd2=1.15)
            ex = exercise("mixture.by_hand")
            ex.check(young.values)
        """,
    ),
    define(
        "mixture.membership",
        Number(
            lambda: _membership((0.8, 0.2)),
            within=0.006,
            slips=[
                Slip(
                    lambda: _membership((1, 1)),
                    "You left out the shares. The first group has four times as many fish.",
                ),
                Slip(
                    lambda: _membership((0.8, 0.2), (2, 2)),
                    "That is the share of the group before we look at the length. The curves have "
                    "different SDs, so they are not equally high at 23 cm.",
                ),
                Slip(lambda: 1 - _membership((0.8, 0.2)), "That is for the *second* group."),
                Slip(
                    lambda: 0.8 * stats.norm.pdf(23, 20, 2),
                    "That is $p_1 g_1$. Now divide by $G$, the sum of both terms.",
                ),
            ],
        ),
        meaning="Half way between the means is not an even chance. Cutting a histogram at such "
        "points gives too many fish to the rarer group.",
        hints=[
            "How high does each group's curve stand at 23 cm, once it is scaled by its share?",
            "$q_1 = p_1 g_1 / (p_1 g_1 + p_2 g_2)$.",
            "`first = 0.8 * stats.norm.pdf(23, 20, 2)`, then `second = ___`, then the fraction.",
        ],
        why="The two terms are 0.0518 and 0.0161. The second group's curve is the higher at 23 cm, "
        "because it is wider, but the first group has four times the fish.",
        code="""
            ex = exercise("mixture.membership")
            first, second = 0.8 * stats.norm.pdf(23, 20, 2), 0.2 * stats.norm.pdf(23, 26, 3)
            answer = first / (first + second)
            ex.check(answer)
        """,
    ),
    define(
        "mixture.group_sd",
        Function(
            lambda fish, marks: _mean_and_sd(fish, marks, fish.sum()),
            cases=[
                {"fish": [10, 20, 10], "marks": [9.5, 10.5, 11.5]},
                {"fish": [0.2, 3.5, 7.1, 1.4, 0], "marks": [21, 23, 25, 27, 29]},
            ],
            slips=[
                Slip(
                    lambda fish, marks: _mean_and_sd(fish, marks, fish.sum() - 1),
                    "Nearly. The likelihood is highest with the number of fish, not one less.",
                ),
                Slip(
                    lambda fish, marks: _mean_and_sd(fish, marks, marks.sum()),
                    "Divide by the number of fish, not by the sum of the marks.",
                ),
            ],
            faulty=lambda fish, marks: _mean_and_sd(fish, marks, len(fish)),
        ),
        meaning="A variance is an average over fish, however many classes they lie in.",
        hints=[
            "Double every count. Should the SD change? Does it?",
            "A variance is the *mean* squared distance. Compare its line with that of the mean.",
            "`len(fish)` is the number of classes. What gives the number of fish?",
        ],
        why="`len(fish)` counts the classes. The sum of squares is over fish, so it must be "
        "divided by `np.sum(fish)`.",
        code="""
            def mean_and_sd(fish, marks):
                mean = np.sum(fish * marks) / np.sum(fish)
                variance = np.sum(fish * (marks - mean) ** 2) / np.sum(fish)
                return mean, np.sqrt(variance)


            ex = exercise("mixture.group_sd")
            ex.check(mean_and_sd)
        """,
    ),
    define(
        "mixture.sixth_group",
        Choice(
            "b",
            {
                "a": "They show that five *normal curves* are too few. Look at the gaps between "
                "the means: would a young fish grow 2 cm in one year, and 4 cm in the next?",
                "b": "It lies only 2 cm below its neighbour, where a year's growth is over 4 cm. "
                "It could be late-hatched fish, or the few largest of a younger group that the "
                "net held. Only ageing can tell. The other five groups stay where they were.",
                "c": "The deviance always falls, but BIC has already charged for that. "
                "The improvement is real; the question is what it means.",
            },
        ),
        hints=[
            "Which of the six means is new?",
            "Work out the gaps between neighbouring means. Each should be one year's growth.",
            "A curve can be needed for the shape of the histogram without being a year class.",
        ],
        why="With 14,000 fish, even a slight departure from the normal shape is significant, and "
        "an extra curve is the model's only way to follow it. Statistics count curves; biology "
        "must say which of them are ages.",
        code="""
            ex = exercise("mixture.sixth_group")
            answer = "b"
            ex.check(answer)
        """,
    ),
    define(
        "mixture.old_share",
        Number(
            lambda: _range(_four_fits()[:, 3:].sum(axis=1)),
            within=0.1,
            slips=[
                Slip(lambda: _range(_four_fits()[:, 3]), "That is group 4 alone. Add group 5."),
                Slip(lambda: _range(_four_fits()[:, 4]), "That is group 5 alone. Add group 4."),
                Slip(
                    lambda: np.add(_range(_four_fits()[:, 3]), _range(_four_fits()[:, 4])),
                    "You added extremes from different fits. Add within each row first.",
                ),
            ],
        ),
        meaning="Each group alone changes by a factor of about two, but their sum by only a "
        "quarter. What one loses, the other gains: so report them together.",
        hints=[
            "Each row of the table is one fit.",
            "In each row, add the shares of groups 4 and 5. Then compare the four sums.",
            "`old = [100 * (row[3] + row[4]) for row in shares_found.values()]`",
        ],
        why="The errors of neighbouring groups have opposite signs, so a pooled group is known "
        "better than either of its parts.",
        code="""
            ex = exercise("mixture.old_share")
            old = [100 * (row[3] + row[4]) for row in shares_found.values()]
            answer = [min(old), max(old)]
            ex.check(answer)
        """,
    ),
]
