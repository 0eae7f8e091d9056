"""Mark and recapture against FSA. Where a convention differs, the test converts ours to FSA's."""

import numpy as np
import pytest
from scipy import stats

from fishlab import petersen, schnabel
from fishlab.abundance.mark_recapture.petersen import poisson_limits


def ours(*counts, **options):
    result = petersen(*counts, **options)
    return np.array([result.lower, result.upper])


def theirs(result, kind):
    return [result[f"{kind}_low"], result[f"{kind}_high"]]


@pytest.mark.parametrize("method", ["petersen", "chapman"])
def test_bluegill_estimate_and_exact_limits(peer, method):
    table, result, rtol = peer("bluegill_petersen.csv", method)
    lake = petersen(table["marked"], table["caught"], table["recaptured"], method=method)
    m, n, r = table.iloc[0]
    # For Petersen's estimate FSA leaves out the factor (1 - r/M) of the variance, eq. 4.2.
    se = lake.se / np.sqrt(1 - r / m) if method == "petersen" else lake.se
    assert [lake.estimate, se] == pytest.approx([result["N"], result["se"]], rel=rtol)
    # FSA's upper limit is the first number that is rejected; ours is the last that is kept.
    assert [lake.lower, lake.upper + 1] == theirs(result, "hypergeometric")
    assert stats.hypergeom.sf(r - 1, result["hypergeometric_high"], m, n) < 0.025


def test_bluegill_approximations(peer):
    table, result, rtol = peer("bluegill_petersen.csv", "petersen")
    m, n, r = table.iloc[0]
    assert ours(m, n, r, interval="wilson") == pytest.approx(theirs(result, "binomial"), rel=rtol)
    assert ours(m, n, r, interval="poisson") == pytest.approx(theirs(result, "poisson"), rel=rtol)


def test_bluegill_chapman_approximations(peer):
    table, result, rtol = peer("bluegill_petersen.csv", "chapman")
    m, n, r = table.iloc[0]
    wald = ours(m, n, r, interval="wald", method="chapman")
    assert wald == pytest.approx(theirs(result, "normal"), rel=rtol)
    # FSA adds Chapman's ones to the limits too.
    wilson = ours(m + 1, n + 1, r + 1, interval="wilson") - 1
    assert wilson == pytest.approx(theirs(result, "binomial"), rel=rtol)
    poisson = (m + 1) * (n + 1) / (m * n / ours(m, n, r, interval="poisson") + 1) - 1
    assert poisson == pytest.approx(theirs(result, "poisson"), rel=rtol)


@pytest.mark.parametrize(
    ("case", "method", "added"), [("schnabel", "schnabel", 0), ("schnabel_chapman", "chapman", 1)]
)
def test_pike_schnabel(peer, case, method, added):
    pike, result, rtol = peer("pike_schnabel.csv", case)
    marsh = schnabel(pike["caught"], pike["recaptured"], pike["released"], method=method)
    assert marsh.estimate == pytest.approx(result["N"], rel=rtol)
    recaptures = pike["recaptured"].sum()
    pairs = marsh.estimate * (recaptures + added)
    lower, upper = poisson_limits(pairs, recaptures, 0.95)
    assert pairs / (pairs / np.array([lower, upper]) + added) == pytest.approx(
        result["ci"], rel=rtol
    )
    # FSA's lower limit is below the number of different pike that were handled.
    assert result["ci"][0] < marsh.lower == pike["caught"].sum() - recaptures
    assert marsh.upper == pytest.approx(upper)


def test_pike_schumacher_eschmeyer(peer):
    pike, result, rtol = peer("pike_schnabel.csv", "schumacher_eschmeyer")
    marsh = schnabel(
        pike["caught"], pike["recaptured"], pike["released"], method="schumacher_eschmeyer"
    )
    expected = [result["N"], *result["ci"]]
    assert [marsh.estimate, marsh.lower, marsh.upper] == pytest.approx(expected, rel=rtol)
