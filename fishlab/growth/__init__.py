"""Growth: curves, seasonal clocks, allometry and their fits. Akamine (2009), section 2."""

from fishlab.growth.curves import (
    gompertz,
    logistic,
    ohnishi_akamine,
    richards,
    von_bertalanffy,
    von_bertalanffy_weight,
)
from fishlab.growth.length_weight import fit_length_weight
from fishlab.growth.ogive import Ogive, fit_ogive
from fishlab.growth.seasonal_clocks import (
    convert_seasonal,
    no_growth_clock,
    sine_clock,
    switching_clock,
    two_harmonic_clock,
)
from fishlab.growth.size_at_age.fits import compare_growth, fit_growth
from fishlab.growth.walford import ford_walford

__all__ = [
    "Ogive",
    "compare_growth",
    "convert_seasonal",
    "fit_growth",
    "fit_length_weight",
    "fit_ogive",
    "ford_walford",
    "gompertz",
    "logistic",
    "no_growth_clock",
    "ohnishi_akamine",
    "richards",
    "sine_clock",
    "switching_clock",
    "two_harmonic_clock",
    "von_bertalanffy",
    "von_bertalanffy_weight",
]
