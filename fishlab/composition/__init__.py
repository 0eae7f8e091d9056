"""What sizes say about ages and rates: mixtures, age-length keys and Fukuda's adjustment."""

from fishlab.composition.keys.fits import AgeComposition, forward_key, inverse_key
from fishlab.composition.mixtures.fits import compare_mixtures, fit_mixture, hasselblad
from fishlab.composition.mixtures.result import Mixture
from fishlab.composition.size_rates.fits import fit_size_rates
from fishlab.composition.size_rates.result import SizeRates

__all__ = [
    "AgeComposition",
    "Mixture",
    "SizeRates",
    "compare_mixtures",
    "fit_mixture",
    "fit_size_rates",
    "forward_key",
    "hasselblad",
    "inverse_key",
]
