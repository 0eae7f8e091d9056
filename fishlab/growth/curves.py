"""Growth curves. Sizes have the unit of `asymptote`; `k` is per unit of age."""

import numpy as np
from scipy.special import expit, log_expit, logit

from fishlab._errors import InputError
from fishlab._types import ArrayLike, FloatArray
from fishlab.fitting.richards import richards_factor
from fishlab.tables.checks import as_array, as_number


def richards(age: ArrayLike, asymptote: float, k: float, c: float, r: float) -> FloatArray:
    """The Richards curve, Akamine (2009), eq. 2.20, exact through r = 0.

    For r > -1, growth is fastest at age `c`. For r < 0 the size is 0 before c + ln(-r) / k.

    >>> round(float(richards(2, asymptote=70, k=0.7, c=2, r=1)), 1)
    35.0
    """
    size, elapsed = _scaled(age, asymptote, k, as_number(c, "c"))
    return size * richards_factor(-elapsed, as_number(r, "r"))


def von_bertalanffy(age: ArrayLike, asymptote: float, k: float, t0: float) -> FloatArray:
    """Von Bertalanffy's curve for length, Akamine (2009), eq. 2.1.

    As in every textbook and fitting program, it goes on below zero before `t0`.

    >>> round(float(von_bertalanffy(5, asymptote=60, k=0.3, t0=0)), 1)
    46.6
    """
    size, elapsed = _scaled(age, asymptote, k, as_number(t0, "t0"))
    return -size * np.expm1(-elapsed)


def von_bertalanffy_weight(age: ArrayLike, asymptote: float, k: float, t0: float) -> FloatArray:
    """Von Bertalanffy's curve for weight, Akamine (2009), eq. 2.2; zero before `t0`.

    >>> round(float(von_bertalanffy_weight(5, asymptote=1000, k=0.3, t0=0)))
    469
    """
    size, elapsed = _scaled(age, asymptote, k, as_number(t0, "t0"))
    return size * cubed_share(elapsed)


def gompertz(age: ArrayLike, asymptote: float, k: float, c: float) -> FloatArray:
    """Gompertz's curve, Akamine (2009), eq. 2.5. Growth is fastest at age `c`.

    >>> round(float(gompertz(2, asymptote=100, k=0.7, c=2)), 1)
    36.8
    """
    return richards(age, asymptote, k, c, r=0)


def logistic(age: ArrayLike, asymptote: float, k: float, c: float) -> FloatArray:
    """The logistic curve, Akamine (2009), eq. 2.4. Growth is fastest at age `c`.

    >>> round(float(logistic(2, asymptote=100, k=0.7, c=2)), 1)
    50.0
    """
    return richards(age, asymptote, k, c, r=1)


def ohnishi_akamine(
    age: ArrayLike, asymptote: float, k: float, initial_size: float, shell_cost: float
) -> FloatArray:
    """Growth of an animal that must also build a shell: Akamine (2009), eq. 2.111, solved.

    `initial_size` is the size at age 0 and `shell_cost` is the paper's A. The curve nears its
    asymptote at the rate k / (1 + A), so `k` is not von Bertalanffy's unless A = 0.

    >>> round(float(ohnishi_akamine(2, asymptote=66.6, k=2.5, initial_size=2.1, shell_cost=1.6)))
    24
    """
    size, elapsed = _scaled(age, asymptote, k, 0)
    first = as_number(initial_size, "initial_size", "positive")
    if first >= size:
        raise InputError(f"initial_size ({first:g}) must be below asymptote ({size:g}).")
    cost = as_number(shell_cost, "shell_cost", "not negative")
    return size * shell_share(elapsed, first / size, cost)


def cubed_share(elapsed: FloatArray) -> FloatArray:
    return (-np.expm1(-np.maximum(elapsed, 0))) ** 3


def shell_share(elapsed: FloatArray, first_share: float, cost: float) -> FloatArray:
    """The root of the logarithm of eq. 2.111, as a share of the asymptote.

    In x = logit(share) the equation is rising and convex, so Newton's method cannot fail.
    """
    if cost == 0:
        return np.maximum(1 - (1 - first_share) * np.exp(-elapsed), 0)

    def left_side(x: FloatArray) -> FloatArray:
        return cost * x - log_expit(-x)

    target = left_side(logit(first_share)) + elapsed
    x = np.minimum(target / (1 + cost), target / cost)  # the two asymptotes lie above the root
    for _ in range(100):
        x = x - (step := (left_side(x) - target) / (cost + expit(x)))
        if not (np.abs(step) > 1e-10 * (1 + np.abs(x))).any():
            break
    return expit(x)


def _scaled(age: ArrayLike, asymptote: float, k: float, origin: float) -> tuple[float, FloatArray]:
    elapsed = as_number(k, "k", "positive") * (as_array(age, "age") - origin)
    return as_number(asymptote, "asymptote", "positive"), elapsed
