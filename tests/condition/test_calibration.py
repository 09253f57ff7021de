import numpy as np
import pytest

import relcore as rc
from tests.condition.made import lines, nested_coverage, tools


def few_tools(seed, count=16):
    return rc.read_degradation(tools(seed, count=count, scenarios=[(20, 5)]))


@pytest.mark.parametrize("model", ["linear", "similarity", "shifted"])
def test_intervals_hold_on_new_units_though_the_past_ones_are_few_or_the_form_is_wrong(model):
    held = []
    for seed in range(5):
        past, new = few_tools(seed, 32).split(12)
        fitted = rc.fit_degradation(past, 0.6, model)
        for unit, life in new.lives(0.6)["time"].items():
            for now in life * np.array([0.1, 0.3, 0.5, 0.7, 0.9]):
                low, high = fitted.forecast(new.select(unit), now).interval()
                held.append(low <= life - now <= high)
    assert 0.85 <= np.mean(held) <= 0.97


def test_the_stated_coverage_is_close_to_that_of_units_kept_out_of_everything():
    paths = few_tools(7)
    stated = rc.compare_models(paths, 0.6).at["similarity", "coverage"]
    assert stated == pytest.approx(nested_coverage(paths, 0.6, "similarity"), abs=0.04)


def test_the_risk_is_that_of_the_calibrated_interval():
    past, new = few_tools(1).split(12)
    forecast = rc.fit_degradation(past, 0.6, "similarity").forecast(new.select("13"), 5)
    assert [forecast.chance(end) for end in forecast.interval()] == pytest.approx([0.05, 0.95], abs=0.002)


def test_the_best_model_follows_wear_that_no_form_has():
    """Wear stalls in the middle of each life."""
    frame = lines(1 / np.linspace(20, 40, 15))
    frame["value"] = 0.5 + 4 * (frame["value"] - 0.5) ** 3
    assert rc.fit_degradation(frame, 1, "best").name in ("similarity", "shifted")
    assert rc.fit_degradation(frame, 1, None).name in ("linear", "exponential")


def test_with_too_few_failures_the_best_model_is_a_form_and_its_interval_is_unchecked():
    paths = rc.read_degradation(lines([0.05, 0.06, 0.07, 0.11], times=range(1, 11)))
    model = rc.fit_degradation(paths, 1, "best")
    assert model.name == "linear"
    assert any("to check its interval" in text for text in model.forecast(paths.select("u0")).warnings)
