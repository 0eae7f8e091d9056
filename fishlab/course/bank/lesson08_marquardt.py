"""Exercises of lesson 08, Marquardt's method."""

import warnings
from functools import cache

import numpy as np
from scipy import stats

from fishlab import FitWarning, fit_mixture, load
from fishlab._types import FloatArray
from fishlab.composition import Mixture
from fishlab.course.checker import define
from fishlab.course.judges import Choice, Number, Rule, Sliders, Slip
from fishlab.fitting.search import differences

_HARD_PLACE = np.array([25.6, 0.12])


@cache
def _summit() -> tuple[Mixture, FloatArray]:
    counts = load("porgy_lengths")["count"].to_numpy()[:25]
    with warnings.catch_warnings(action="ignore", category=FitWarning):
        return fit_mixture(
            range(7, 33), counts, 5, means=[11, 15, 20, 24, 27], classes="marks"
        ), counts


def _cost(place: FloatArray) -> FloatArray:
    summit, counts = _summit()
    shares, means = summit.proportions, summit.means
    means[3], shares[2], shares[3] = place[0], shares[2] + shares[3] - place[1], place[1]
    if shares.min() <= 0:
        return np.array([np.inf])
    heights = stats.norm.pdf(np.arange(7.5, 32)[:, None], means, summit.sds)
    return np.array([summit.log_likelihood - counts @ np.log(heights @ shares)])


def _damped(gradient: FloatArray, hessian: FloatArray, damping: float) -> FloatArray:
    return np.linalg.solve(hessian + damping * np.diag(np.abs(np.diag(hessian))), -gradient)


@cache
def _soundings() -> tuple[FloatArray, FloatArray]:
    def gradient(place: FloatArray) -> FloatArray:
        return differences(_cost, place, _cost(place))[0]

    nudges = 1e-4 * np.diag(_HARD_PLACE)
    rows = [(gradient(_HARD_PLACE + h) - gradient(_HARD_PLACE - h)) / (2 * h.sum()) for h in nudges]
    return gradient(_HARD_PLACE), np.array(rows)


def _cost_after(power: float) -> float:
    return _cost(_HARD_PLACE + _damped(*_soundings(), 2.0 ** np.clip(power, -20, 20))).item()


def _best_power() -> float:
    return float(min(np.arange(-6, 6, 0.25), key=_cost_after))


EXERCISES = [
    define(
        "marquardt.newton_step",
        Number(
            lambda: 24 - 60 / 120,
            within=0.05,
            slips=[
                Slip(lambda: 24 + 60 / 120, "That is uphill. A positive slope says: go down."),
                Slip(lambda: 24 - 120 / 60, "Divide the slope by the curvature, not the reverse."),
                Slip(lambda: -60 / 120, "That is the step. Where does it lead, from 24.0?"),
            ],
        ),
        meaning="The slope falls by 120 for each cm, so after half a cm it has fallen to zero.",
        hints=[
            "The curvature says how fast the slope changes. How far away is a slope of zero?",
            "The step is minus the slope over the curvature.",
            "`answer = 24.0 - ___ / ___`",
        ],
        why="If the curvature stayed the same, the slope would be zero at 23.5 cm. It does not "
        "quite stay the same, and so Newton's method measures again there.",
        code="""
            ex = exercise("marquardt.newton_step")
            answer = 24.0 - 60 / 120
            ex.check(answer)
        """,
    ),
    define(
        "marquardt.damping",
        Sliders(
            ["power"],
            [
                Rule(
                    lambda power: _cost_after(power) >= 100 and power < _best_power(),
                    "The step is too wild, and misses the bottom. Use more damping.",
                    [-5],
                ),
                Rule(
                    lambda power: _cost_after(power) >= 100,
                    "The step goes downhill, but it is too timid. Use less damping.",
                    [4],
                ),
            ],
        ),
        meaning="Only a narrow range does so well. But every heavier damping gains something, "
        "and so a search can always fall back on more.",
        hints=[
            "Start from the right, where the step is short and safe.",
            "Lower the damping while the cost after the step keeps falling.",
            "Look a little below a power of zero.",
        ],
        why="The ground here is far from a bowl, so Newton's own step overshoots. Damping "
        "shortens the step and turns it downhill.",
        code="""
            brake.set(power=-1.0)
            ex = exercise("marquardt.damping")
            ex.check(brake.values)
        """,
    ),
    define(
        "marquardt.scaling",
        Number(
            lambda: -0.6 / (0.04 + 1) / 10,
            within=0.005,
            slips=[
                Slip(lambda: -0.6 / (0.04 + 1), "That is in millimetres. Turn it back into cm."),
                Slip(lambda: -6 / (4 + 1), "The slope and the curvature change with the unit."),
                Slip(
                    lambda: -0.6 / (0.4 + 1) / 10,
                    "The curvature is per cm *squared*, so it is divided by 100.",
                ),
            ],
        ),
        meaning="The same fish, and a step twenty times shorter. The scaled form doubles the "
        "curvature instead of adding 1, and steps by −0.75 cm in either unit.",
        hints=[
            "A millimetre changes the cost a tenth as much as a centimetre does.",
            "Per mm the slope is 6 / 10, and per mm² the curvature is 4 / 100.",
            "`step_mm = -___ / (___ + 1)`, then `answer = step_mm / 10`",
        ],
        why="Adding 1 to a curvature of 4 is a light brake. Adding 1 to 0.04 almost stops the "
        "search: the step is −0.58 mm.",
        code="""
            ex = exercise("marquardt.scaling")
            step_mm = -(6 / 10) / (4 / 100 + 1)
            answer = step_mm / 10
            ex.check(answer)
        """,
    ),
    define(
        "marquardt.weights",
        Choice(
            "c",
            {
                "a": "Work out one share, before and after the doubling.",
                "b": "The shares do not change. But then which of all those equal places should "
                "Newton's method jump to?",
                "c": "At the bottom, the Hessian has no inverse. A heavier diagonal gives it one. "
                "The weights end anywhere along the line, and the shares are the same everywhere.",
            },
        ),
        hints=[
            "Weights of 2 and 3 give which shares? And weights of 4 and 6?",
            "If the cost does not change in some direction, what is its curvature that way?",
            "Newton's step divides by the curvature.",
        ],
        why="Five weights describe four free shares, so one direction has neither slope nor "
        "curvature. The same happens, less visibly, whenever data cannot fix a parameter.",
        code="""
            ex = exercise("marquardt.weights")
            answer = "c"
            ex.check(answer)
        """,
    ),
    define(
        "marquardt.work",
        Number(
            lambda: 2 * 14 + (2 * 14) ** 2,
            within=0.5,
            slips=[
                Slip(lambda: (2 * 14) ** 2, "That is the Hessian alone. Add the gradient."),
                Slip(
                    lambda: 2 * 14 + 2 * 14,
                    "Each of the Hessian's 28 calls is a whole `slopes`, not one evaluation.",
                ),
                Slip(
                    lambda: 2 * 14 + 14 * 2 * 14,
                    "The Hessian calls `slopes` *twice* for each parameter, once on each side.",
                ),
            ],
        ),
        meaning="A round of EM is worth about one evaluation. So with differences, our few steps "
        "were more work than EM's thousands.",
        hints=[
            "How many evaluations is one call of `slopes`? How many calls are there?",
            r"One call is $2 \times 14$ evaluations. There are $1 + 2 \times 14$ calls.",
            "`answer = (1 + 2 * ___) * (2 * ___)`",
        ],
        why="There are 29 calls of 28 evaluations each. The work grows with the square of the "
        "number of parameters.",
        code="""
            ex = exercise("marquardt.work")
            answer = (1 + 2 * 14) * (2 * 14)
            ex.check(answer)
        """,
    ),
]
