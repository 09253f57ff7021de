import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import relcore as rc
from relcore.life.profile import WeibullProfile
from tests.support import digits, public


def test_liners(liner_fit):
    assert (liner_fit.data.n, liner_fit.data.failures) == (264, 24)
    assert (liner_fit.law.beta, liner_fit.law.eta) == (digits("2.976238"), digits("25,992.29"))
    assert liner_fit.log_likelihood == digits("-289.97980")
    assert liner_fit.standard_errors == {"beta": digits("0.4813"), "eta": digits("3,368")}
    assert liner_fit.law.ppf(0.1) == digits("12,203.1")
    assert liner_fit.aic == digits("583.960")
    assert liner_fit.bounds("beta") == (digits("2.2335"), digits("3.8134"))
    assert liner_fit.warnings == ()


def test_five_failures_and_a_hundred_suspensions():
    law = rc.fit(rc.LifeData([1, 2, 3, 4, 5, 6], [1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 1, 100])).law
    assert (law.beta, law.eta) == (digits("1.215545"), digits("71.8322"))


def test_one_failure_gives_a_fit_and_warnings():
    fit = rc.fit(rc.LifeData([500, 1000], [1, 0], [1, 20]))
    assert (fit.law.beta, fit.law.eta) == (digits("1.468757"), digits("7,782.11"))
    assert "only 1 failure" in fit.warnings[0]
    assert "include 1" in fit.warnings[1]


@pytest.mark.parametrize(
    "data",
    [
        rc.LifeData([10, 20, 30], [0, 0, 1]),
        rc.LifeData([10, 30, 30, 30], [0, 1, 1, 1]),
        rc.LifeData([30, 30], [1, 0]),
        rc.LifeData([7, 7, 7]),
        rc.LifeData([10, 20], [0, 0]),
        rc.LifeData([1.01, 1.02, 100, 200], [1, 1, 0, 0], entry=1),
    ],
)
def test_no_maximum_exists(data):
    with pytest.raises(rc.InputError, match=r"no maximum.*fixed β"):
        rc.fit(data)


def test_a_steep_law_is_recovered():
    times = 1000 * np.random.default_rng(1).weibull(80, 400)
    beta, _, eta = stats.weibull_min.fit(times / 1000, 80, floc=0)
    law = rc.fit(rc.LifeData([*times, 1e-3], [1] * 400 + [0])).law
    assert (law.beta, law.eta) == (pytest.approx(beta, rel=1e-4), pytest.approx(1000 * eta, rel=1e-6))
    assert law.beta == pytest.approx(80, rel=0.1)


@pytest.mark.parametrize("factor", [1e6, 1e-6])
def test_the_unit_of_time_does_not_change_beta(liners, factor):
    law = rc.fit(rc.LifeData(liners.time * factor, liners.failed, liners.count)).law
    assert (law.beta, law.eta / factor) == (digits("2.976238"), digits("25,992.29"))


def test_a_suspension_at_zero_is_only_counted():
    fit = rc.fit(rc.LifeData([0, 500, 1000], [0, 1, 0], [3, 1, 20]))
    assert (fit.data.n, fit.law.beta) == (24, digits("1.468757"))


@given(seed=st.integers(0, 10**6), beta=st.floats(0.4, 12), late=st.booleans())
def test_the_profile_solves_the_score_equations(seed, beta, late):
    random = np.random.default_rng(seed)
    entry = random.uniform(0, 0.5, 40) * (random.random(40) < 0.5) * late
    life = (entry**beta + random.exponential(size=40)) ** (1 / beta)
    time, count = np.minimum(life, 1.2), random.integers(1, 4, 40)
    failed = life < 1.2
    profile = WeibullProfile(rc.LifeData(time, failed, count, entry))
    b = profile.beta()
    z, start = time / profile.eta(b), entry / profile.eta(b)
    start_term = start**b * np.log(np.where(start > 0, start, 1))
    assert count @ (z**b - start**b) == pytest.approx(count @ failed, rel=1e-10)
    assert count @ (failed * (1 / b + np.log(z)) - z**b * np.log(z) + start_term) == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize(
    "name",
    [
        "shock_absorber",
        "bearing_cage",
        "ball_bearings",
        "alloy_t7987",
        "locomotive_controls",
        "air_conditioner",
        "integrated_circuits_lfp",
        "device_g",
        "power_transformer",
    ],
)
def test_public_fits(name):
    expected = json.loads(public("life/expected.json").read_text())["life"][name]["weibull"]
    fit = rc.fit(rc.read_life_data(public(f"life/{name}.csv")))
    assert (fit.law.beta, fit.law.eta) == pytest.approx((expected["shape"], expected["scale"]), rel=1e-5)
    assert fit.log_likelihood == digits(str(round(expected["loglik"], 6)))
    assert fit.standard_errors == pytest.approx({"beta": expected["se_shape"], "eta": expected["se_scale"]}, rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        ({"time": [1, -2]}, "time"),
        ({"time": [1, math.nan]}, "time"),
        ({"time": []}, "time"),
        ({"time": [0, 1]}, "time"),
        ({"time": np.array([3, 4], "timedelta64[D]")}, "time"),
        ({"time": [1, 2], "failed": [1, 2]}, "failed"),
        ({"time": [1, 2], "failed": ["F", "S"]}, "failed"),
        ({"time": [1, 2], "failed": [1]}, "failed"),
        ({"time": [1, 2], "count": [1, 0.5]}, "count"),
        ({"time": [1, 2], "entry": [0, 3]}, "entry"),
    ],
)
def test_bad_life_data_are_named(arguments, field):
    with pytest.raises(rc.InputError) as error:
        rc.LifeData(**arguments)
    assert error.value.field == field
