import math

import numpy as np
import pandas as pd
import pytest

import relcore as rc


@pytest.fixture(scope="module")
def resamples(liner_fit):
    return rc.resample(liner_fit, 1000, seed=1)


def uncertainty_of(resamples, *costs, **options):
    return rc.decision_uncertainty(rc.AgeReplacement(resamples.fit.law, *costs, **options).optimum(), resamples)


def test_the_liners(resamples):
    found = uncertainty_of(resamples, 20_000, 80_000)
    assert found.interval == pytest.approx((12_500, 17_900), rel=0.04)
    assert found.saving[0] < 0.38 < found.saving[1]
    assert (found.chance, found.resamples, found.unfitted, found.endless) == (1, 1000, 0, 0)
    band = found.band.iloc[np.abs(found.band.index - 14_400).argmin()]
    assert band["low"] < 2.13716 < band["high"]


@pytest.mark.parametrize(
    ("settings", "options"),
    [
        ({}, {}),
        ({}, {"discount_rate": 3e-5}),
        ({}, {"preventive_time": 30, "failure_time": 400, "objective": "availability"}),
        ({}, {"min_reliability": 0.9}),
        ({"gamma": 3000}, {}),
        ({"family": "loglogistic"}, {}),
        ({"method": "rry"}, {}),
    ],
    ids=str,
)
def test_against_refitting_and_optimising_one_resample_at_a_time(liners, settings, options):
    fit, pooled = rc.fit(liners, **settings), liners._pooled
    best = rc.AgeReplacement(fit.law, 1, 4, **options).optimum()
    policies = []
    for count in np.random.default_rng(2).multinomial(264, pooled.count / 264, 20):
        law = rc.fit(rc.LifeData(pooled.time[count > 0], pooled.failed[count > 0], count[count > 0]), **settings).law
        policies.append(rc.AgeReplacement(law, 1, 4, **options))
    found = rc.decision_uncertainty(best, rc.resample(fit, 20, seed=2), confidence=0.8)
    optima, savings = np.sort([[p.optimum().interval, p.at(best.interval).saving] for p in policies], axis=0).T
    assert found.interval == pytest.approx((optima[1], optima[17]), rel=0.02 if "min_reliability" in options else 3e-3)
    assert found.saving == pytest.approx((savings[1], savings[17]), abs=2e-3)
    if not options:
        ages = np.linspace(8000, 30_000, 2000)
        average = np.mean([policy.cost_rate(ages) for policy in policies], axis=0)
        assert found.best_on_average == pytest.approx(ages[average.argmin()], rel=3e-3)


def test_resamples_with_no_fit_or_no_optimum_are_counted_and_shown():
    fit = rc.fit(rc.LifeData([30, 1000, 1000], [1, 1, 0], [1, 4, 20]))
    comparison = rc.compare_policies(fit.law, 1, 10)
    found = rc.decision_uncertainty(comparison.age, rc.resample(fit))
    assert found.unfitted / 1000 == pytest.approx(
        (24 / 25) ** 25, abs=0.04
    )  # Without the early failure, β has no bound.
    assert found.endless > 100
    assert found.interval[1] == math.inf
    answer = rc.advise(comparison, fit=fit, uncertainty=found)
    assert "to never" in answer.headline
    assert any("have no fit" in warning for warning in answer.warnings)


def test_failure_modes_are_resampled_together():
    random = np.random.default_rng(2)
    wear, shock = 100 * random.weibull(4, 200), random.exponential(400, 200)
    frame = pd.DataFrame(
        {"time": np.minimum(wear, shock), "status": 1, "mode": np.where(wear < shock, "wear", "shock")}
    )
    found = uncertainty_of(rc.resample(rc.fit(rc.read_life_data(frame), modes="mode")), 1, 5)
    truth = rc.AgeReplacement(rc.ConstantPlusWeibull(1 / 400, 4, 100), 1, 5).optimum().interval
    assert 0.8 * truth < found.interval[0] < truth < found.interval[1] < 1.2 * truth


def test_resamples_of_another_law_are_refused(resamples):
    with pytest.raises(rc.InputError, match="another distribution"):
        rc.decision_uncertainty(rc.AgeReplacement(rc.Weibull(2, 1), 1, 4).optimum(), resamples)


def test_three_failures_get_no_bounds():
    with pytest.raises(rc.InputError, match="under 5 failures"):
        rc.resample(rc.fit(rc.LifeData([900, 1000, 1150])))
