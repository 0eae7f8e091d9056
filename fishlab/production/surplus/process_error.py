"""How much good and bad years of production add to the uncertainty of a surplus-production fit.

The fit puts all error in the index. A real stock also strays from the model, and stays astray for
years, so its misses are not independent. The data say little about how the error is shared.
"""

from typing import cast

import numpy as np
from scipy import linalg, special

from fishlab._types import FloatArray
from fishlab.production.surplus.dynamics import RATE, Biomass, BiomassProblem

_RATIOS = np.geomspace(0.1, 10, 12) ** 2  # of the stock's yearly variance to the index's


def inflations(problem: BiomassProblem, values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The chance of each ratio, and what it multiplies each free parameter's variance by."""
    effects, slopes = _effects_of_a_good_year(problem, values), problem.jacobian(values)
    slopes = np.nan_to_num(slopes / (np.linalg.norm(slopes, axis=0) + 1e-300), posinf=0, neginf=0)
    unfitted = linalg.svd(slopes)[0][:, slopes.shape[1] :]
    spreads, axes = linalg.eigh(unfitted.T @ effects @ effects.T @ unfitted)
    squares = (problem.residuals(values) @ unfitted @ axes) ** 2
    variances = 1 + _RATIOS[:, None] * np.maximum(spreads, 0)
    of_index = (squares / variances).mean(axis=1)
    evidence = -np.log(variances).sum(axis=1) - len(squares) * np.log(of_index)
    estimator = np.linalg.pinv(slopes)
    passed_on = np.sum((estimator @ effects) ** 2, axis=1) / (np.sum(estimator**2, axis=1) + 1e-300)
    factors = (of_index / squares.mean())[:, None] * (1 + np.outer(_RATIOS, passed_on))
    return special.softmax(evidence / 2), factors


def _effects_of_a_good_year(problem: BiomassProblem, values: FloatArray) -> FloatArray:
    """On the log of each observed stock (rows), of a small log-gain in each year (columns)."""
    model = cast(Biomass, problem.curve)
    stock = model.path(values)[: int(problem.x[-1]) - model.first_year + 1]
    share = stock[:-1] / model.unfished(values)
    slope = 1 + values[RATE] * (-np.log(share) - 1 if model.fox else 1 - 2 * share)
    effects = np.eye(len(stock), k=-1)[:, :-1]
    for year, kept in enumerate(slope * stock[:-1] / stock[1:]):
        effects[year + 1] += kept * effects[year]
    return effects[(problem.x - model.first_year).astype(int)]
