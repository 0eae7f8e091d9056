"""What a stock produces: recruits, and yield and eggs per recruit."""

from fishlab.production.forecasts import Forecasts, correlogram, forecast_catch
from fishlab.production.msy import SustainableYield, sustainable_yield
from fishlab.production.per_recruits import PerRecruit, beverton_holt_yield, per_recruit
from fishlab.production.projections import Projection, project_stock
from fishlab.production.recruitment import fit_recruitment, recruitment_curve
from fishlab.production.surplus.equilibrium import EquilibriumShortcut, equilibrium_shortcut
from fishlab.production.surplus.fits import SurplusFit, fit_surplus_production

__all__ = [
    "EquilibriumShortcut",
    "Forecasts",
    "PerRecruit",
    "Projection",
    "SurplusFit",
    "SustainableYield",
    "beverton_holt_yield",
    "correlogram",
    "equilibrium_shortcut",
    "fit_recruitment",
    "fit_surplus_production",
    "forecast_catch",
    "per_recruit",
    "project_stock",
    "recruitment_curve",
    "sustainable_yield",
]
