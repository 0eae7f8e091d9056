"""How many there are: marking, counting, removal, effort and sampling design."""

from fishlab.abundance.depletion.fits import fit_depletion
from fishlab.abundance.depletion.k_pass import Removal, removal
from fishlab.abundance.effort.fishing_power import StandardEffort, standard_effort
from fishlab.abundance.effort.index import AbundanceIndex, abundance_index
from fishlab.abundance.mark_recapture.petersen import petersen, petersen_coverage
from fishlab.abundance.mark_recapture.planning import TaggingPlan, plan_tagging
from fishlab.abundance.mark_recapture.schnabel import schnabel
from fishlab.abundance.population_size import PopulationSize
from fishlab.abundance.posteriors import NumberPosterior, petersen_posterior, quadrat_posterior
from fishlab.abundance.quadrats import quadrat, quadrat_coverage
from fishlab.abundance.surveys.estimates import (
    SurveyEstimate,
    estimate_mean,
    estimate_ratio,
    estimate_total,
)
from fishlab.abundance.surveys.sample_sizes import sample_size

__all__ = [
    "AbundanceIndex",
    "NumberPosterior",
    "PopulationSize",
    "Removal",
    "StandardEffort",
    "SurveyEstimate",
    "TaggingPlan",
    "abundance_index",
    "estimate_mean",
    "estimate_ratio",
    "estimate_total",
    "fit_depletion",
    "petersen",
    "petersen_coverage",
    "petersen_posterior",
    "plan_tagging",
    "quadrat",
    "quadrat_coverage",
    "quadrat_posterior",
    "removal",
    "sample_size",
    "schnabel",
    "standard_effort",
]
