"""Every kind of result keeps its warnings, displays, pickles and becomes a table."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest

import fishlab
from fishlab import abundance, growth, load, production
from fishlab.course import mystery_stock
from fishlab.diagnosis.findings import Findings
from fishlab.fitting.results import Result

AGE, SIZE = np.arange(1.0, 7), [15, 27.5, 36, 41, 46, 48]
CATCH, EFFORT = [100, 200, 250, 200, 100, 50, 50, 100], [100, 222, 336, 339, 196, 93, 82, 147]


def life():
    return fishlab.per_recruit([1, 4, 7, 9], [0.5, 1, 1, 1], [0, 0.5, 1, 1], 0.3, plus_group=True)


def salmon():
    table = load("skeena_sockeye")
    return fishlab.fit_recruitment(table["spawners_thousands"], table["recruits_thousands"])


MAKERS = {
    "Fit": lambda: fishlab.fit_growth(AGE, SIZE),
    "GoodnessOfFit": lambda: fishlab.fit_growth(AGE, SIZE, sd=0.5).goodness_of_fit(),
    "Comparison": lambda: fishlab.compare_fits(
        fishlab.fit_growth(AGE, SIZE, fixed={"t0": 0}), fishlab.fit_growth(AGE, SIZE)
    ),
    "Groups": lambda: fishlab.removal([12, 6, 2, 40, 20, 9], by=[*"aaabbb"]),
    "Ogive": lambda: fishlab.fit_ogive([10, 20, 30], [1, 10, 19], total=20),
    "NaturalMortality": lambda: fishlab.estimate_natural_mortality(max_age=20),
    "Walford": lambda: growth.ford_walford(AGE, SIZE),
    "PopulationSize": lambda: fishlab.petersen(60, 141, 0),
    "NumberPosterior": lambda: abundance.petersen_posterior(60, 141, 11),
    "TaggingPlan": lambda: fishlab.plan_tagging(50_000, 2000),
    "Removal": lambda: fishlab.removal([12, 6, 2]),
    "StandardEffort": lambda: abundance.standard_effort([40, 30], [1, 3], [*"ab"], standard="a"),
    "AbundanceIndex": lambda: abundance.abundance_index([240, 80], [30, 20], [2, 3]),
    "SurveyEstimate": lambda: abundance.estimate_total([20, 30, 40, 70], 20),
    "Survival": lambda: fishlab.estimate_survival(AGE, [50, 90, 41, 22, 9, 5]),
    "VirtualPopulation": lambda: fishlab.vpa(load("multicohort_data1"), 0.2, 0.5),
    "SeparableFit": lambda: fishlab.fit_separable(load("multicohort_data1")),
    "LeslieMatrix": lambda: fishlab.leslie_matrix([0.3, 0.5, 1.0], [0, 2, 5]),
    "HarvestPlan": lambda: fishlab.best_harvest([1, 2, 3], 0.8, [0, 1, 2], egg_share=0.5),
    "AgeComposition": lambda: fishlab.forward_key([[8, 2], [1, 9]], [300, 100]),
    "Mixture": lambda: fishlab.fit_mixture(range(10, 19), [3, 21, 52, 41, 23, 9, 2, 1], 1),
    "SizeRates": lambda: fishlab.fit_size_rates([[53, 129, 60, 11], [2, 48, 117, 28]], "counts"),
    "PerRecruit": life,
    "Projection": lambda: fishlab.project_stock(life(), 0.8, 1000, effort=0.5),
    "SustainableYield": lambda: fishlab.sustainable_yield(salmon()),
    "SurplusFit": lambda: fishlab.fit_surplus_production(CATCH, EFFORT),
    "EquilibriumShortcut": lambda: production.equilibrium_shortcut(CATCH, EFFORT),
    "Forecasts": lambda: fishlab.forecast_catch(range(2001, 2009), CATCH),
    "Diagnosis": lambda: fishlab.diagnose(load("red_sea_bream"), 126e6),
    "Outcome": lambda: mystery_stock("results").reveal(effort=1, entry_age=2),
}


def kinds(base):
    return {found for kind in base.__subclasses__() for found in (kind, *kinds(kind))}


def test_no_kind_of_result_is_missed_here():
    assert {kind.__name__ for kind in kinds(Result) - {Findings}} == set(MAKERS)


@pytest.mark.parametrize("kind", MAKERS)
def test_a_result(kind):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = MAKERS[kind]()
    assert type(result).__name__ == kind
    assert [str(warning.message) for warning in caught] == list(result.warnings)
    assert {warning.filename for warning in caught} <= {__file__}
    shown, table = repr(result), result.to_frame()
    assert all(" ".join(text.split()[:4]) in shown for text in result.warnings)
    assert result._repr_html_().startswith("<div")
    assert table.select_dtypes("number").notna().any(axis=None)
    copy = pickle.loads(pickle.dumps(result))
    assert (repr(copy), copy.warnings) == (shown, result.warnings)
    pd.testing.assert_frame_equal(copy.to_frame(), table)
    with pytest.raises(AttributeError):
        result.warnings = ()


def test_tables_hold_the_estimates():
    fit = MAKERS["Fit"]()
    assert fit.to_frame().to_dict() == {"estimate": dict(fit.params), "se": dict(fit.se)}
    assert fishlab.petersen(60, 141, 10).to_frame()["estimate"].tolist() == [846]
    cohorts = fishlab.vpa([[90, 40], [70, 55]], 0.2, [0.4, 0.5])
    assert cohorts.to_frame().loc[(1, 0), "fishing_mortality"] == 0.4
