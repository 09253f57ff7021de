"""The plan by expected cost."""

import math

import numpy as np
import pytest

import relcore as rc
from tests.advice.truths import fared, fleet_log


@pytest.fixture(scope="module")
def mixed():
    log, parts = fleet_log(np.random.default_rng(0), "mixed", 10, count=40)
    return rc.plan_fleet(log, 5, rule="cost"), parts


def test_with_five_failures_a_part_it_costs_far_less_than_the_default_rule_which_says_so():
    log, parts = fleet_log(np.random.default_rng(0), "half wear", 5)
    cautious = rc.plan_fleet(log, 5)
    by_cost = rc.plan_fleet(cautious.fleet, 5, rule="cost")
    (before, *_), (after, *_) = fared(cautious.table, parts), fared(by_cost.table, parts)
    assert cautious.rule == "evidence"
    assert after < 0.08 < 0.12 < before
    least = sum(truth.cost(truth.best_age(5), 5) / scale for truth, scale, _ in parts.values())
    true_gain = (before - after) * least * 100 * 2 * cautious.period  # A PM costs 100, and there are two units.
    assert cautious.saving_by_cost_rule() == pytest.approx(true_gain, rel=0.5)
    assert 'the rule "cost") would save about' in rc.advise_plan(cautious).detail


def test_a_row_agrees_with_the_recommendation_or_says_why_not(mixed):
    plan, _ = mixed
    for name, row in plan.table.iterrows():
        alone = rc.recommend(plan.fleet.lives(name), 1, 5, plan.fleet.current_interval(name)).interval
        if row["rests_on"] == "fleet":
            assert "comes from the fleet" in row["reason"]
        elif row["policy"] == "age":
            assert row["interval"] == pytest.approx(alone, rel=1e-6)
            assert 0 <= row["chance_pays"] < 1
        else:
            assert math.isinf(alone) or row["policy"] == "as_today" or plan.units.duration(alone) in row["reason"]
    assert set(plan.table["rests_on"]) == {"own data", "fleet"}


def test_a_pm_that_cuts_off_the_lives_is_neither_dropped_nor_called_waste(mixed):
    plan, parts = mixed
    for name, (_, scale, today) in parts.items():
        if math.isfinite(today):
            row = plan.table.loc[name]
            assert row["policy"] == "as_today" or row["interval"] <= 1.25 * math.ceil(today * scale) + 1e-6
    assert plan.table["wasted"].sum() == 0


def test_slots_keep_within_the_step_and_the_forecast_settles_at_the_plans_cost(mixed):
    plan, _ = mixed
    slotted = rc.plan_fleet(plan.fleet, 5, rule="cost", slots=[500]).table
    steps = plan.table.index[plan.table["is_step"]]
    assert (slotted.loc[steps, "interval"] <= plan.table.loc[steps, "interval"]).all()
    outlook = rc.forecast_plan(plan, period=10_000, periods=4)
    assert outlook.periods["cost"].iloc[-1] / 10_000 == pytest.approx(plan.table["cost"].sum() / plan.period, rel=0.1)
    assert rc.plan_workbook(outlook).startswith(b"PK")


def test_an_unknown_rule_is_refused(mixed):
    with pytest.raises(rc.InputError, match='"cost" or "evidence"'):
        rc.plan_fleet(mixed[0].fleet, 5, rule="cheap")
