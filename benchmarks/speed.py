"""fishlab beside other libraries. A ratio is given only if both reach the same optimum."""

from collections.abc import Callable
from functools import partial

import lmfit
import numpy as np
from measuring import heading, milliseconds, row
from scipy import optimize
from sklearn.mixture import GaussianMixture
from stocks import aged_fish, catch_table, growth_curve

import fishlab
from fishlab._types import FloatArray
from fishlab.cohorts import separable_catches

Work = Callable[[], float | FloatArray]
Race = tuple[Work, Work, float]  # theirs, ours, and the gap allowed between their results


def growth() -> Race:
    (age, length), model = aged_fish(300), lmfit.Model(growth_curve)
    return (
        lambda: model.fit(length, age=age, asymptote=55, k=0.25, t0=0).chisqr,
        lambda: fishlab.fit_growth(age, length).rss,
        1e-4,
    )


def bootstrap() -> Race:
    age, length = aged_fish(300)
    fit = fishlab.fit_growth(age, length)
    best, fitted = fit.params.to_numpy(), fit.predict(age)
    pool = (fit.residuals - fit.residuals.mean()) * np.sqrt(300 / 297)

    def loop() -> FloatArray:  # the very samples that fishlab draws
        samples = fitted + np.random.default_rng(0).choice(pool, (1000, 300))
        return np.array([optimize.curve_fit(growth_curve, age, y, best)[0] for y in samples])

    return loop, lambda: fit.bootstrap(1000).to_numpy(), 1e-3


def mixture() -> Race:
    porgy, means = fishlab.load("porgy_lengths")[:25], np.array([11.0, 15, 20, 24, 27])
    fish = np.repeat(porgy["mid_cm"].to_numpy(), porgy["count"])[:, None]
    start = {"means_init": means[:, None], "weights_init": [0.2] * 5, "precisions_init": [1] * 5}
    model = GaussianMixture(5, covariance_type="spherical", tol=1e-8, max_iter=10**5, **start)
    return (
        lambda: model.fit(fish).score(fish) * len(fish),
        lambda: (
            fishlab.fit_mixture(
                range(7, 33), porgy["count"], 5, means=means, classes="marks"
            ).log_likelihood
        ),
        0.1,  # EM stops this far short of the summit; the next summit is 0.48 lower
    )


def separable(seed: int) -> Race:
    catch, truth = catch_table(60, 15, seed)
    # SciPy starts level, at the right sizes, and holds one selectivity to fix the scale.
    free = np.arange(len(truth)) != len(truth) - 2
    flat = np.repeat([1000, truth[74:134].mean(), truth[-2], 0.2], [74, 60, 15, 1])

    def misses(logs: FloatArray) -> FloatArray:
        values = truth.copy()
        values[free] = np.exp(logs)
        return (catch - separable_catches(values, catch.shape)).ravel()

    return (
        lambda: 2 * optimize.least_squares(misses, np.log(flat[free]), x_scale="jac").cost,
        lambda: fishlab.fit_separable(catch).rss,
        0.01,
    )


RACES: list[tuple[str, str, Callable[[], Race], int, int]] = [
    ("Von Bertalanffy, 300 fish, no start", "lmfit, from a good start", growth, 2, 301),
    ("1,000 bootstrap refits of it", "a `curve_fit` loop", bootstrap, 5, 7),
    ("Porgy, 5 groups, from given means", "`GaussianMixture` to 1e-8", mixture, 100, 7),
    *(
        (
            f"Separable, 60 years by 15 ages, table {seed + 1}",
            "`least_squares`, numeric Jacobian",
            partial(separable, seed),
            10,
            5,
        )
        for seed in range(3)
    ),
]


def main() -> None:
    heading("Work", "Baseline", "Its ms", "Our ms", "Times faster", "Target")
    for work, baseline, race, target, rounds in RACES:
        theirs, ours, allowed = race()
        if (gap := np.max(np.abs(theirs() - ours()))) > allowed:
            row(work, baseline, "", "", f"different optima, by {gap:.2g}", target)
            continue
        slow, fast = milliseconds(theirs, ours, rounds=rounds)
        row(work, baseline, f"{slow:,.1f}", f"{fast:.1f}", f"{slow / fast:.1f}", target)
