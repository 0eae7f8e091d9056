"""Following year classes: the catch equation, survival and availability."""

from fishlab.cohorts.catch_equation import (
    availability,
    catch_factor,
    exploitation_rate,
    follow_cohort,
    to_coefficients,
    to_rates,
)
from fishlab.cohorts.leslie import LeslieMatrix, leslie_matrix
from fishlab.cohorts.natural_mortality import NaturalMortality, estimate_natural_mortality
from fishlab.cohorts.optimal_harvest import HarvestPlan, best_harvest
from fishlab.cohorts.separable.fits import SeparableFit, fit_separable
from fishlab.cohorts.separable.model import separable_catches, separable_jacobian
from fishlab.cohorts.survival.estimates import Survival, estimate_survival, mean_years_past
from fishlab.cohorts.virtual_population.analysis import VirtualPopulation, vpa

__all__ = [
    "HarvestPlan",
    "LeslieMatrix",
    "NaturalMortality",
    "SeparableFit",
    "Survival",
    "VirtualPopulation",
    "availability",
    "best_harvest",
    "catch_factor",
    "estimate_natural_mortality",
    "estimate_survival",
    "exploitation_rate",
    "fit_separable",
    "follow_cohort",
    "leslie_matrix",
    "mean_years_past",
    "separable_catches",
    "separable_jacobian",
    "to_coefficients",
    "to_rates",
    "vpa",
]
