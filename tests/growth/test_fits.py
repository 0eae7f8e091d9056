import warnings
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import curve_fit, least_squares

import fishlab
from fishlab import FitWarning, InputError, fit_growth, fit_length_weight, growth

CURVES = {
    "von_bertalanffy": (growth.von_bertalanffy, {"t0": -0.3}),
    "von_bertalanffy_weight": (growth.von_bertalanffy_weight, {"t0": -0.3}),
    "gompertz": (growth.gompertz, {"c": 2}),
    "logistic": (growth.logistic, {"c": 3}),
    "richards": (growth.richards, {"c": 2.5, "r": 0.4}),
    "ohnishi_akamine": (growth.ohnishi_akamine, {"initial_size": 3, "shell_cost": 0.4}),
}


@pytest.mark.parametrize("model", CURVES)
def test_exact_data_give_back_their_parameters(model):
    curve, own = CURVES[model]
    truth, age = {"asymptote": 80, "k": 0.6, **own}, np.arange(0.5, 12)
    assert fit_growth(age, curve(age, **truth), model).params.to_dict() == pytest.approx(
        truth, 1e-6
    )


@pytest.mark.parametrize("model", CURVES)
@pytest.mark.parametrize(("per_year", "per_mm"), [(365.25, 1e-3), (1e-3, 1e6), (3.2e7, 1e-9)])
def test_units_do_not_matter(clam, model, per_year, per_mm):
    base = fit_growth(**clam, model=model)
    other = fit_growth(clam["age"] * per_year, clam["size"] * per_mm, model, sd=clam["sd"] * per_mm)
    unit = {
        "asymptote": per_mm,
        "initial_size": per_mm,
        "k": 1 / per_year,
        "t0": per_year,
        "c": per_year,
    }
    units = [unit.get(name, 1) for name in base.params.index]
    assert (other.params / units).tolist() == pytest.approx(base.params.tolist(), rel=1e-4)
    assert (other.se / units).tolist() == pytest.approx(base.se.tolist(), rel=1e-3)


@pytest.mark.filterwarnings("ignore::fishlab.FitWarning")
@pytest.mark.parametrize("model", list(CURVES)[:5])
@pytest.mark.parametrize("seed", range(8))
def test_its_own_start_does_as_well_as_scipy_started_at_the_truth(model, seed):
    random, (curve, own) = np.random.default_rng(seed), CURVES[model]
    truth = [10 ** random.uniform(-2, 4), random.uniform(0.3, 1.2), *own.values()]
    age = random.uniform(0.3, 12, random.integers(12, 150))
    size = curve(age, *truth) * np.exp(random.normal(0, random.uniform(0.02, 0.15), len(age)))
    lower = [0, 0] + [-np.inf] * len(own)
    theirs = least_squares(
        lambda p: size - curve(age, *p), truth, bounds=(lower, np.inf), x_scale="jac"
    )
    assert fit_growth(age, size, model).rss <= 2 * theirs.cost * (1 + 1e-6)


@pytest.mark.filterwarnings("ignore::fishlab.FitWarning")
@pytest.mark.parametrize("seed", range(12))
def test_a_season_is_found_at_any_time_of_year_and_in_days(seed):
    random = np.random.default_rng(seed)
    amplitude, t1, age = random.uniform(0.4, 1), random.uniform(), random.uniform(0.3, 5, 80)
    t0 = t1 - 0.5  # where the clock is slowest, which stalls a search over t0
    now, origin = growth.sine_clock(age, amplitude, t1), growth.sine_clock(t0, amplitude, t1)
    size = np.abs(growth.von_bertalanffy(now, 50, 0.6, origin))
    older = age > 0.8
    fit = fit_growth(age[older] * 365, size[older], seasonal=True, year_length=365)
    assert fit.params.tolist() == pytest.approx(
        [50, 0.6 / 365, t0 * 365, amplitude, t1 * 365], 1e-5
    )


@pytest.mark.parametrize("model", CURVES)
@pytest.mark.parametrize("shape", [lambda t: 5 * t + 3, lambda t: t**2, lambda t: np.exp(t / 3)])
@pytest.mark.parametrize("noise", [0, 0.3])
def test_data_without_an_asymptote_say_so(model, shape, noise):
    age = np.arange(1.0, 11)
    with pytest.warns(FitWarning) as caught:
        fit = fit_growth(age, shape(age) + noise * np.resize([1, -1], 10), model)
    assert "asymptote" in str(caught[0].message)
    assert "show no" in fit.warnings[0]


def test_straight_growth_has_no_upper_limit():
    age = np.arange(1.0, 11)
    with pytest.warns(FitWarning, match="no asymptote"):
        fit = fit_growth(age, 5 * age + np.resize([1, -1], 10))
    for method in ("profile", "bootstrap"):
        limits = fit.confint(method, samples=40)
        assert limits.loc["asymptote", "upper"] == np.inf
        assert limits.loc["k", "lower"] == 0


@pytest.mark.parametrize("size", [[5] * 6, [30, 28, 27, 25, 22, 21]])
def test_data_without_growth_say_so(size):
    with pytest.warns(FitWarning, match="no growth with age"):
        fit_growth(range(1, 7), size)


def test_a_curve_that_goes_below_zero_among_the_data_says_so():
    with pytest.warns(FitWarning, match="no size, or a negative one"):
        fit_growth(range(9), [1, 4, 20, 38, 48, 54, 57, 59, 60])


def test_fixed_parameters_are_held_and_not_counted(hake):
    age, length = hake["age"], hake["length"]
    values, covariance = curve_fit(lambda t, a, k: a * -np.expm1(-k * t), age, length, [60, 0.3])
    fit = fit_growth(age, length, fixed={"t0": 0})
    assert fit.params.tolist() == pytest.approx([*values, 0], rel=1e-5)
    assert fit.se.tolist() == pytest.approx([*np.sqrt(np.diag(covariance)), 0], rel=1e-4)
    assert fit.confint().loc["t0"].tolist() == [0, 0]


def test_a_poor_start_does_no_harm(hake):
    fit = fit_growth(hake["age"], hake["length"], start={"k": 50, "t0": -40})
    assert fit.rss == pytest.approx(79.7645, abs=1e-4)


@pytest.mark.parametrize("seed", range(30))
def test_nonsense_never_crashes(seed):
    random = np.random.default_rng(seed)
    age, size = random.uniform(0, 10, 8), 10 ** random.uniform(-3, 3, 8)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FitWarning)
        fit = fit_growth(age, size, list(CURVES)[seed % 5])
        limits = fit.confint("wald")
    assert fit.rss <= np.sum((size - size.mean()) ** 2) * 1.001 or fit.warnings
    assert (limits["lower"] <= limits["upper"]).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"age": [1, 1, 1, 2, 2, 2]}, "at least 3 different ages, and there are 2"),
        ({"age": [1, 2, 3], "size": [10, 17, 21]}, "at least 4 rows"),
        ({"size": [10, 17, -21, 24, 26, 27]}, "size in row 3 is negative"),
        ({"age": [-1, 2, 3, 4, 5, 6]}, "age in row 1 is negative"),
        ({"size": [0] * 6}, "zero in every row"),
        ({"sd": [1, 1, 0, 1, 1, 1]}, "sd in row 3 is zero"),
        ({"sd": [1, 1]}, "sd has 2"),
        ({"model": "Gompertz"}, "Did you mean 'gompertz'"),
        ({"seasonal": True}, "at least 3 times of the year"),
        ({"seasonal": "no"}, "True or False"),
        ({"max_amplitude": 1}, "Add seasonal=True"),
        ({"start": {"Linf": 30}}, "Choose from: asymptote, k, t0"),
        ({"fixed": {"k": -1}}, "must lie between 0 and inf"),
        ({"fixed": {"asymptote": 1, "k": 1, "t0": 0}}, "nothing to fit"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        fit_growth(**{"age": [1, 2, 3, 4, 5, 6], "size": [10, 17, 21, 24, 26, 27], **arguments})


@pytest.mark.parametrize("per_cm", [1, 10, 0.01])
def test_length_weight_agrees_with_scipy_under_both_errors(per_cm):
    length, weight = fishlab.load("perch_length_weight").to_numpy().T
    regression = stats.linregress(np.log(length * per_cm), np.log(weight))
    in_logs = fit_length_weight(length * per_cm, weight)
    assert in_logs.params.tolist() == pytest.approx(
        [np.exp(regression.intercept), regression.slope]
    )
    a, b = curve_fit(lambda x, a, b: a * x**b, length, weight, [0.01, 3], xtol=1e-13, ftol=1e-13)[0]
    in_grams = fit_length_weight(length * per_cm, weight, errors="normal")
    assert in_grams.params.tolist() == pytest.approx([a / per_cm**b, b], rel=1e-5)


@pytest.mark.filterwarnings("ignore:b is")
@pytest.mark.parametrize("per_cm", [0.01, 1, 10, 1e4])
@pytest.mark.parametrize("seed", range(4))
def test_a_narrow_range_of_lengths_gives_the_same_b_in_any_unit(per_cm, seed):
    random = np.random.default_rng(seed)
    length = random.uniform(48, 52, 12)
    weight = 0.01 * length**3 * np.exp(random.normal(0, 0.12, 12))
    regression = stats.linregress(np.log(length), np.log(weight))
    expected = stats.t.interval(0.95, 10, regression.slope, regression.stderr)
    limits = fit_length_weight(length * per_cm, weight).confint()
    assert limits.loc["b"].tolist() == pytest.approx(expected, abs=1e-4)
    cubic = fit_length_weight(length * per_cm, weight, fixed={"b": 3})
    assert cubic.params["a"] * per_cm**3 == pytest.approx(stats.gmean(weight / length**3))


def test_data_without_seasons_say_so():
    random = np.random.default_rng(0)
    age = random.uniform(0.5, 5, 60)
    length = growth.von_bertalanffy(age, 50, 0.6, -0.2) + random.normal(0, 2, 60)
    with pytest.warns(FitWarning, match="no seasons"):
        assert fit_growth(age, length, seasonal=True).confint().loc["amplitude", "lower"] == 0


def test_holding_the_asymptote_does_not_hide_that_nothing_grows():
    with pytest.warns(FitWarning, match="no growth with age"):
        fit_growth(range(1, 11), np.resize([38, 42, 41], 10), fixed={"asymptote": 60})


def test_swapped_length_and_weight_are_noticed():
    length, weight = fishlab.load("perch_length_weight").to_numpy().T
    with pytest.warns(FitWarning, match="not swapped"):
        fit_length_weight(weight, length)


@pytest.mark.parametrize("weighting", [{}, {"errors": "lognormal"}, {"sd": np.linspace(1, 3, 40)}])
@pytest.mark.parametrize(
    "model", ["von_bertalanffy", "von_bertalanffy_weight", "gompertz", "logistic"]
)
@pytest.mark.filterwarnings("ignore::fishlab.FitWarning")
def test_formulae_for_the_slopes_change_nothing_but_the_speed(model, weighting):
    random, age = np.random.default_rng(0), np.linspace(1, 8, 40)
    size = 60 * (1 - np.exp(-0.35 * age)) * np.exp(random.normal(0, 0.08, 40))
    for fixed in ({}, {"k": 0.5}):
        fit = fishlab.fit_growth(age, size, model, fixed=fixed, **weighting)
        by_differences = replace(fit, _problem=replace(fit._problem, slopes=None))
        assert fit.se.tolist() == pytest.approx(by_differences.se.tolist(), rel=1e-6)
        drawn = fit.bootstrap(30) - by_differences.bootstrap(30)
        assert (drawn.abs().max() <= 1e-3 * fit.se).all()


def eighty_fish():
    random, age = np.random.default_rng(0), np.linspace(1, 9, 80)
    return age, growth.von_bertalanffy(age, 60, 0.3, -0.4) + random.normal(0, 1.5, 80)


@pytest.mark.parametrize("slip", [0, 300])
def test_one_mistyped_length_is_named(slip):
    age, length = eighty_fish()
    assert fit_growth(age, length).warnings == ()
    length[-1] = slip
    with pytest.warns(FitWarning) as caught:
        fit_growth(age, length)
    assert any(f"The point (9, {slip})" in str(warning.message) for warning in caught)


def test_one_mistyped_weight_is_named():
    age, length = eighty_fish()
    weight = 0.01 * length**3 * np.exp(0.1 * np.sin(99 * age)) * np.where(age == 1, 100, 1)
    with pytest.warns(FitWarning, match="typing mistake"):
        fit_length_weight(length, weight)


def test_groups_of_different_ages_are_not_compared_in_silence():
    age, length = eighty_fish()
    with pytest.warns(FitWarning) as caught:
        fishlab.compare_growth(age, length, age > 5)
    assert "over the same ages" in str(caught[-1].message)


@pytest.mark.parametrize("seed", range(5))
def test_the_search_in_k_alone_starts_at_scipys_optimum(seed):
    random = np.random.default_rng(seed)
    age = random.integers(1, 13, 200) + random.random(200) * (seed % 2)
    size = 60 * -np.expm1(-0.3 * (age + 0.2)) + random.normal(0, 3, 200)
    best, _ = curve_fit(lambda t, a, k, t0: a * -np.expm1(-k * (t - t0)), age, size, [60, 0.3, 0])
    start = fishlab.fit_growth(age, size).history.iloc[0]
    assert start[["asymptote", "k", "t0"]].tolist() == pytest.approx(best, abs=1e-4)
