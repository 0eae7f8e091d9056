"""Test whether a model with more parameters fits better than chance explains."""

from collections.abc import Mapping
from typing import Any

from scipy import special

from fishlab._errors import InputError
from fishlab.fitting.fit import Fit
from fishlab.fitting.results import Result, Summary, significant


class Comparison(Result):
    """An F test, or a χ² test when `sd` was given. A small `pvalue` speaks for the fuller model.

    `df` holds the degrees of freedom: two for F, one for χ². `simple` is the simpler fit, and
    `fits` holds the fuller one, or each group's own fit by its label.
    """

    statistic: float
    pvalue: float
    df: tuple[int, ...]
    simple: Fit
    fits: Mapping[Any, Fit]
    _columns = ("statistic", "pvalue")

    def _summary(self) -> Summary:
        rows: list[tuple[str, ...]] = [("", "points", "parameters", "rss")]
        simple = "simple" if len(self.fits) == 1 else "all together"
        for label, fit in [(simple, self.simple), *self.fits.items()]:
            counts = len(fit._problem.y), fit._problem.dimensions
            rows.append((str(label), *map(str, counts), significant(fit.rss)))
        name = "F" if len(self.df) == 2 else "χ²"
        degrees = ", ".join(map(str, self.df))
        note = f"{name}({degrees}) = {significant(self.statistic)}, P = {self.pvalue:.3g}"
        return Summary(f"{name} test", rows, [note])


def compare_fits(simple: Fit, full: Fit) -> Comparison:
    """Test a fit against a fuller one that contains it as a special case, on the same data.

    That it is a special case (Gompertz of Richards, say) is for you to know; otherwise use `aic`.
    Akamine (2009), eqs 2.69 and 2.73.

    >>> from fishlab import fit_growth, load
    >>> hake = load("hake_growth")
    >>> columns = hake["age_yr"], hake["female_length_cm"]
    >>> compare_fits(fit_growth(*columns, fixed={"t0": 0}), fit_growth(*columns)).df
    (1, 10)
    """
    if not (isinstance(simple, Fit) and isinstance(full, Fit)):
        raise InputError("simple and full must both be fits, such as fit_growth returns.")
    one, other = simple._problem, full._problem
    if not (one.same_data(other) and other.same_data(one)):
        raise InputError("simple and full must be fits to the same data, with the same errors.")
    if one.dimensions >= other.dimensions:
        raise InputError("full must have more free parameters than simple. Swap them, or use aic.")
    if full.rss > simple.rss * (1 + 1e-6):
        raise InputError("full fits worse than simple, so it does not contain it. Use aic.")
    return extra_sum_of_squares(simple, {"full": full})


def extra_sum_of_squares(simple: Fit, parts: Mapping[Any, Fit]) -> Comparison:
    """`simple` against the fits in `parts`, which between them cover the same points."""
    rss = sum(fit.rss for fit in parts.values())
    freedom = sum(fit._problem.degrees_of_freedom for fit in parts.values())
    extra = simple._problem.degrees_of_freedom - freedom
    gain = max(simple.rss - rss, 0.0)
    if simple._problem.known_variance:
        pvalue = float(special.chdtrc(extra, gain))
        return Comparison(gain, pvalue, (extra,), simple, parts)
    if simple._problem.is_exact(rss):
        raise InputError(
            "The points lie exactly on the curves, so there is no scatter to test against. "
            "Were the sizes computed from a formula? Use the measurements."
        )
    statistic = gain / extra / (rss / freedom)
    pvalue = float(special.fdtrc(extra, freedom, statistic))
    return Comparison(statistic, pvalue, (extra, freedom), simple, parts)
