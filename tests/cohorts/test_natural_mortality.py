import pytest

from fishlab import FitWarning, InputError, estimate_natural_mortality


def test_the_estimates_of_fsa_and_of_the_natural_mortality_tool(peer):
    stocks, fsa, rtol = peer("lengths/life_histories.csv", "natural_mortality")
    theirs = {"hamel_cope": peer("lengths/life_histories.csv", "hamel_cope")[1]["M"]}
    names = {
        "then_age": "then_tmax",
        "hoenig": "hoenig_fish",
        "then_growth": "then_growth",
        "pauly": "pauly_1980",
    }
    theirs |= {ours: fsa[name] for ours, name in names.items()}
    for i, row in stocks.iterrows():
        found = estimate_natural_mortality(
            max_age=row["tmax"], asymptote=row["Linf"], k=row["K"], temperature=row["temperature"]
        )
        assert found.estimates.to_dict() == pytest.approx(
            {k: v[i] for k, v in theirs.items()}, rel=rtol
        )


def test_it_gives_what_the_input_allows():
    by_age, by_growth = (
        estimate_natural_mortality(max_age=20),
        estimate_natural_mortality(asymptote=60, k=0.2),
    )
    assert list(by_age.estimates.index) == ["hamel_cope", "then_age", "hoenig"]
    assert [by_age.estimate, by_age.lower, by_age.upper] == pytest.approx(
        [0.27, 0.1471, 0.4957], abs=1e-4
    )
    assert by_growth.estimates.to_dict() == {"then_growth": by_growth.estimate}


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"k": 0.2},
        {"max_age": 9, "temperature": 20},
        {"max_age": 0},
        {"asymptote": 60, "k": 0.2, "temperature": 80},
    ],
)
def test_what_is_refused(given):
    with pytest.raises(InputError):
        estimate_natural_mortality(**given)


def test_millimetres_and_months_are_questioned():
    with pytest.warns(FitWarning, match="in mm"):
        estimate_natural_mortality(asymptote=600, k=0.2)
    with pytest.warns(FitWarning, match="max_age is in years"):
        estimate_natural_mortality(max_age=24, asymptote=19, k=2)
