"""Fish stock analysis: the small package behind the fishlab course."""

from fishlab._errors import FitWarning, InputError, InputWarning
from fishlab.abundance import fit_depletion, petersen, plan_tagging, quadrat, removal, schnabel
from fishlab.cohorts import (
    best_harvest,
    estimate_natural_mortality,
    estimate_survival,
    fit_separable,
    leslie_matrix,
    vpa,
)
from fishlab.composition import (
    compare_mixtures,
    fit_mixture,
    fit_size_rates,
    forward_key,
    inverse_key,
)
from fishlab.diagnosis import diagnose, stock_table
from fishlab.fitting import Fit, compare_fits, fit_curve, fit_implicit
from fishlab.growth import compare_growth, fit_growth, fit_length_weight, fit_ogive
from fishlab.production import (
    fit_recruitment,
    fit_surplus_production,
    forecast_catch,
    per_recruit,
    project_stock,
    sustainable_yield,
)
from fishlab.tables import (
    age_length_key,
    catch_at_age,
    datasets,
    describe,
    length_frequency,
    load,
    read_lowestoft,
    read_table,
    write_template,
)

__version__ = "0.2.0"

__all__ = [
    "Fit",
    "FitWarning",
    "InputError",
    "InputWarning",
    "age_length_key",
    "best_harvest",
    "catch_at_age",
    "compare_fits",
    "compare_growth",
    "compare_mixtures",
    "datasets",
    "describe",
    "diagnose",
    "estimate_natural_mortality",
    "estimate_survival",
    "fit_curve",
    "fit_depletion",
    "fit_growth",
    "fit_implicit",
    "fit_length_weight",
    "fit_mixture",
    "fit_ogive",
    "fit_recruitment",
    "fit_separable",
    "fit_size_rates",
    "fit_surplus_production",
    "forecast_catch",
    "forward_key",
    "inverse_key",
    "length_frequency",
    "leslie_matrix",
    "load",
    "per_recruit",
    "petersen",
    "plan_tagging",
    "project_stock",
    "quadrat",
    "read_lowestoft",
    "read_table",
    "removal",
    "schnabel",
    "stock_table",
    "sustainable_yield",
    "vpa",
    "write_template",
]
