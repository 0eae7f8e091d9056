"""Natural mortality from published relations with longevity and growth."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import special

from fishlab._errors import InputError
from fishlab.fitting.results import Result, Summary, significant
from fishlab.tables.checks import as_number

# The SD of ln M. Hamel and Cope give the first. The second is ours: growth predicts M about half
# as well as longevity does.
_SPREADS = {"hamel_cope": 0.31, "then_growth": 0.62}


class NaturalMortality(Result):
    """`estimates` of M, per year, by each method; and the `estimate` to use, with 95% limits.

    That is the one by `method`. Its logarithm has the standard deviation `log_sd`.
    """

    estimates: pd.Series
    method: str
    _columns = ("estimate", "lower", "upper")

    @property
    def estimate(self) -> float:
        return float(self.estimates[self.method])

    @property
    def log_sd(self) -> float:
        return _SPREADS[self.method]

    @property
    def lower(self) -> float:
        return self.estimate * float(np.exp(special.ndtri(0.025) * self.log_sd))

    @property
    def upper(self) -> float:
        return self.estimate**2 / self.lower

    def __float__(self) -> float:
        return self.estimate

    def _summary(self) -> Summary:
        rows = [[name, significant(value, 3)] for name, value in self.estimates.items()]
        used, low, high = (significant(x, 2) for x in (self.estimate, self.lower, self.upper))
        note = (
            f"Use {used} ({self.method}). The true M is between {low} and {high} for 95% of stocks."
        )
        return Summary("Natural mortality, per year", [["", "M"], *rows], [note])


def estimate_natural_mortality(
    *,
    max_age: float | None = None,
    asymptote: float | None = None,
    k: float | None = None,
    temperature: float | None = None,
) -> NaturalMortality:
    """M, per year, as it is in other stocks of this longevity or growth.

    `max_age` is the greatest age known for the species in such waters, in **years**. The oldest
    fish of a small or heavily fished sample is younger than that, and makes M too high.
    `asymptote` is L∞ in **cm**, `k` is per year, and `temperature` is the water's mean in °C.

    `max_age` gives "hamel_cope" (2022), "then_age" (Then et al. 2015) and "hoenig" (1983, fish).
    Growth gives "then_growth", and with `temperature`, "pauly" (1980). The estimate is Hamel and
    Cope's, or without `max_age`, Then's. Checked against FSA and the Natural Mortality Tool.

    >>> round(estimate_natural_mortality(max_age=20).estimate, 2)
    0.27
    """
    if (asymptote is None) != (k is None) or (k is None and temperature is not None):
        raise InputError("Give asymptote and k together; temperature needs them too.")
    estimates: dict[str, float] = {}
    if max_age is not None:
        max_age = as_number(max_age, "max_age", "positive")
        estimates |= {
            "hamel_cope": 5.40 / max_age,
            "then_age": 4.899 * max_age**-0.916,
            "hoenig": np.exp(1.46) * max_age**-1.01,
        }
    if asymptote is not None and k is not None:
        asymptote, k = as_number(asymptote, "asymptote", "positive"), as_number(k, "k", "positive")
        estimates["then_growth"] = 4.118 * k**0.73 * asymptote**-0.33
        if temperature is not None:
            if not 0 < (warmth := as_number(temperature, "temperature")) <= 40:
                raise InputError(f"temperature must be above 0 and at most 40 °C, not {warmth:g}.")
            estimates["pauly"] = 10**-0.0066 * asymptote**-0.279 * k**0.6543 * warmth**0.4634
    if not estimates:
        raise InputError("Give max_age (years), or asymptote (cm) and k (per year).")
    method = "then_growth" if max_age is None else "hamel_cope"
    result = NaturalMortality(pd.Series(estimates, name="natural_mortality"), method)
    return result._warned(_doubts(result.estimates, max_age, asymptote, k))


def _doubts(
    estimates: pd.Series, max_age: float | None, asymptote: float | None, k: float | None
) -> Iterator[str]:
    if asymptote and k and (asymptote > 350 or k * asymptote**2 > 25_000):
        yield (
            f"With asymptote {asymptote:g} cm and k {k:g}, these fish would outgrow a large tuna. "
            "If that length is in mm, give it in cm."
        )
    elif max_age and k and not 1 / 4 < estimates["hamel_cope"] / estimates["then_growth"] < 4:
        yield (
            "Longevity and growth give values of M that differ more than fourfold. Check that "
            "max_age is in years, and k per year."
        )
