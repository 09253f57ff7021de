"""The two rules, on fleets with known distributions."""

import math

import numpy as np
import pytest

import relcore as rc
from tests.advice.truths import fared, fleet_log


@pytest.fixture(scope="module")
def mixed():
    log, parts = fleet_log(np.random.default_rng(0), "mixed", 10, count=40)
    return rc.plan_fleet(log, 5), parts


def test_the_cost_rule_is_the_default_and_the_evidence_rule_only_asks_for_more():
    log, parts = fleet_log(np.random.default_rng(0), "half wear", 5)
    by_cost = rc.plan_fleet(log, 5)
    cautious = rc.plan_fleet(by_cost.fleet, 5, rule="evidence")
    assert by_cost.rule == "cost"
    assert fared(by_cost.table, parts)[0] < 0.07 < fared(cautious.table, parts)[0]
    sure = by_cost.scheduled.query("chance_pays >= 0.95")["interval"]
    assert cautious.scheduled["interval"].sort_index().equals(sure.sort_index())
    assert set(cautious.table.query("verdict == 'promising'").index) == set(by_cost.scheduled.index) - set(sure.index)


@pytest.mark.parametrize("rule", ["cost", "evidence"])
def test_a_row_is_the_recommendation_for_its_lives(mixed, rule):
    plan = rc.plan_fleet(mixed[0].fleet, 5, rule=rule)
    for name, row in plan.table.iterrows():
        advice = rc.recommend(plan.fleet.lives(name), 1, 5, rule=rule)
        expected = {"age": row["interval"], "as_today": row["interval_today"]}.get(row["policy"], math.inf)
        assert advice.interval == pytest.approx(np.nan_to_num(expected, nan=math.inf, posinf=math.inf), rel=1e-5)


def test_a_pm_that_cuts_off_the_lives_is_neither_dropped_nor_called_waste(mixed):
    plan, parts = mixed
    for name, (_, scale, today) in parts.items():
        if math.isfinite(today):
            row = plan.table.loc[name]
            assert row["policy"] == "as_today" or row["interval"] <= 1.25 * math.ceil(today * scale) + 1e-6
    assert plan.table["wasted"].sum() == 0


def test_slots_keep_within_the_step_and_the_forecast_settles_at_the_plans_jobs(mixed):
    plan, _ = mixed
    slotted = rc.plan_fleet(plan.fleet, 5, slots=[500]).table
    steps = plan.table.index[plan.table["is_step"]]
    assert not (slotted.loc[steps, "interval"] > plan.table.loc[steps, "interval"]).any()
    outlook = rc.forecast_plan(plan, period=10_000, periods=4)
    settled = outlook.periods[["failures", "planned"]].iloc[-1] / 10_000 * plan.period
    assert settled.tolist() == pytest.approx(plan.table[["plan_failures", "plan_planned"]].sum().tolist(), rel=0.1)
    assert rc.plan_workbook(outlook).startswith(b"PK")


def test_an_unknown_rule_is_refused(mixed):
    with pytest.raises(rc.InputError, match='"cost" or "evidence"'):
        rc.plan_fleet(mixed[0].fleet, 5, rule="cheap")
