"""Doi's (1981) rapid diagnosis: from growth, life cycle and catches to advice."""

from fishlab.diagnosis.fish_sheet import stock_table
from fishlab.diagnosis.life_cycle import biomass_peak_age, egg_survival, unfished_survival
from fishlab.diagnosis.phases import diagnose
from fishlab.diagnosis.result import Diagnosis

__all__ = [
    "Diagnosis",
    "biomass_peak_age",
    "diagnose",
    "egg_survival",
    "stock_table",
    "unfished_survival",
]
