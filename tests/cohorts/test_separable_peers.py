"""The multi-cohort model on real catch tables."""

import numpy as np
import pytest

import fishlab
from fishlab import FitWarning


@pytest.fixture(params=["north_sea_cod", "western_baltic_herring"])
def stock(request, peers_folder):
    folder = peers_folder / "lowestoft" / request.param
    without_plus_group = fishlab.read_lowestoft(folder / "cn.dat").iloc[:, :-1]
    return without_plus_group, fishlab.read_lowestoft(folder / "nm.dat")


@pytest.mark.parametrize("errors", ["normal", "lognormal"])
def test_real_catches_alone_do_not_give_the_size_of_the_stock(stock, errors):
    catch, natural = stock
    with pytest.warns(FitWarning):
        fit = fishlab.fit_separable(catch, natural_mortality=natural, errors=errors)
    assert any("size of the stock is not determined" in doubt for doubt in fit.warnings)


def test_with_the_guesses_of_a_vpa_the_recruits_follow_the_vpa(stock):
    catch, natural = stock
    known = {"selectivity": {3: 1, catch.columns[-1]: 1}, "effort": {catch.index[-1]: 0.5}}
    with pytest.warns(FitWarning, match="selectivity seems to change|scatter grows"):
        fit = fishlab.fit_separable(
            catch, natural_mortality=natural, errors="lognormal", fixed=known
        )
    history = fishlab.vpa(catch, natural, 0.5 * fit.selectivity, younger_ages=2)
    ratios = np.log(fit.numbers / history.numbers).iloc[:, 0]
    assert ratios.abs().median() < 0.15
