"""VPA beside TropFishR and frasyr."""

import json

import numpy as np
import pytest

import fishlab
from fishlab import FitWarning

# The peers were given one terminal F for all ages.
pytestmark = pytest.mark.filterwarnings("ignore:.*Give terminal_f by age")


@pytest.fixture
def cod(peers_folder):
    return peers_folder / "lowestoft" / "north_sea_cod"


@pytest.fixture
def assert_matches(peers_folder):
    cases = json.loads((peers_folder / "expected.json").read_text(encoding="utf-8"))["lowestoft"]

    def compare(result, case):
        theirs, rtol = cases[case]["result"], cases[case]["rtol"]
        assert result.numbers.index.tolist() == theirs["years"]
        assert result.numbers.columns.tolist() == theirs["ages"]
        np.testing.assert_allclose(result.numbers, theirs["N"], rtol=rtol)
        np.testing.assert_allclose(result.fishing_mortality, theirs["F"], rtol=rtol)

    return compare


@pytest.mark.parametrize(("method", "case"), [("exact", "cod_vpa"), ("pope", "cod_pope")])
def test_north_sea_cod_from_its_files_in_three_lines(cod, assert_matches, method, case):
    catch = fishlab.read_lowestoft(cod / "cn.dat")
    natural = fishlab.read_lowestoft(cod / "nm.dat")
    result = fishlab.vpa(catch.loc[:, :5], natural, 0.6, method=method)
    assert_matches(result, case)


@pytest.mark.parametrize("guess", [0.05, 0.6, 2])
def test_north_sea_cod_with_a_plus_group_and_the_f_of_recent_years(cod, assert_matches, guess):
    catch = fishlab.read_lowestoft(cod / "cn.dat")
    natural = fishlab.read_lowestoft(cod / "nm.dat")
    result = fishlab.vpa(catch, natural, guess, method="pope", plus_group=True, recent_years=3)
    assert_matches(result, "cod_pope_plus_group")


@pytest.mark.parametrize(("method", "case"), [("exact", "vpa"), ("pope", "pope")])
def test_whiting_as_one_cohort_and_as_a_diagonal_of_its_table(peer, method, case):
    table, theirs, rtol = peer("whiting_catch_at_age.csv", case)
    catch = fishlab.catch_at_age(table).loc[:, :6]
    cohort = fishlab.vpa(np.diag(catch), 0.2, 0.5, method=method)
    whole = fishlab.vpa(catch, 0.2, 0.5, method=method)
    for numbers in (cohort.numbers, np.diag(whole.numbers)):
        np.testing.assert_allclose(numbers, theirs["N"], rtol=rtol)
    for fishing in (cohort.fishing_mortality, np.diag(whole.fishing_mortality)):
        np.testing.assert_allclose(fishing, theirs["F"], rtol=rtol)


def test_whiting_with_the_zeros_in_its_plus_group(peers_folder):
    catch = fishlab.catch_at_age(peers_folder / "whiting_catch_at_age.csv")
    with pytest.warns(FitWarning, match="used early, at age 6 in year 1974"):
        result = fishlab.vpa(catch, 0.2, 0.5, plus_group=True)
    assert (result.numbers > catch).all(axis=None)
