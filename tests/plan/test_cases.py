"""Small logs with known answers, each of one kind of trouble."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import relcore as rc
from tests.support import DATA

CASES = Path(__file__).parent / "cases"


def read(name, **choices):
    return rc.read_event_log(CASES / f"{name}.csv", accept=True, **choices)


def questions(source, **choices):
    with pytest.raises(rc.InputError) as raised:
        rc.read_event_log(source, **choices)
    return {question.key[0]: question for question in raised.value.questions}


def test_today_is_the_count_and_the_cost_on_record():
    plan = rc.plan_fleet(read("today"), 5)
    row = plan.table.loc["temperature sensor"]
    assert (row["failure_rate"], row["cost_today"]) == pytest.approx((12, 12_000), rel=0.005)
    assert row["in_service"] == 1  # Only one of the ten units ever had the part.
    assert 0 < row["saving"] < 5 * 12_000


def test_every_corrective_order_is_a_failure_of_its_unit_and_the_forecast_covers_all_orders():
    plan = rc.plan_fleet(read("counts"))
    unit = plan.fleet.indicators("unit").loc["A"]
    assert (unit["failures"], unit["mtbf"]) == (22, pytest.approx(720 / 22))
    coming = rc.forecast_plan(plan).periods.sum(numeric_only=True)
    assert (coming["planned"], coming["cost"]) == pytest.approx((26, 30_000), rel=0.04)


def test_first_lives_count_today_and_a_log_with_no_costs_has_no_amounts():
    plan = rc.plan_fleet(read("first_lives"), 5)
    row, outlook = plan.table.iloc[0], rc.forecast_plan(plan)
    assert row["failure_rate"] == 11.5
    assert 10 <= row["forecast"] <= 12
    assert rc.forecast_plan(rc.plan_fleet(plan.fleet)).total["failures"] == pytest.approx(row["forecast"])
    assert 10 <= outlook.total["failures"] <= 12
    assert plan.table[["cost_today", "saving", "cost", "preventive_cost", "failure_cost"]].isna().all(axis=None)
    assert outlook.periods["cost"].isna().all()


def test_a_unit_is_in_service_before_its_first_job():
    plan = rc.plan_fleet(read("rate_from_first_job"))
    assert plan.table[["job_rate", "cost_today"]].iloc[0].tolist() == pytest.approx([80, 16_000], rel=0.002)
    assert rc.forecast_plan(plan).total[["jobs", "cost"]].tolist() == pytest.approx([80, 16_000], rel=0.002)


def test_orders_that_were_closed_late_do_not_stretch_the_log():
    log = read("window_by_raised_date")
    row = rc.plan_fleet(log).table.iloc[0]
    assert (row["failure_rate"], row["trend"]) == (pytest.approx(80 / 60 * 365.25), "steady")
    assert log.units["running"].all()


def test_one_planned_order_is_no_pm_to_stop():
    plan = rc.plan_fleet(read("one_planned_order"), 5)
    assert plan.table["policy"].tolist() == ["run_to_failure"]
    assert rc.task_list(plan).empty
    assert "stop" not in rc.advise_changes(plan).headline


def test_a_failure_free_time_is_used_up_to_just_before_its_end():
    log = read("failure_free")
    interval = rc.plan_fleet(log, 5).table["interval"].item()
    assert 44 < interval < 45
    assert rc.recommend(log.lives(), 1, 5).interval == interval


def test_wear_that_no_age_on_record_shows_earns_no_schedule():
    lives = rc.read_life_data(CASES / "early_failures_lives.csv")
    advice = rc.recommend(lives, 1, 5)
    assert (advice.interval, advice.basis, advice.data_end) == (math.inf, "no wear", 600)
    assert rc.recommend(lives, 1, 5, beta_range=(3, 4), life_range=(1500, 2500)).interval < math.inf


def test_a_meter_log_that_starts_in_mid_life():
    assert "20,284" in questions(CASES / "meter_midlife.csv")["commissioned"].proposed
    log = read("meter_midlife")
    assert set(log.units["start"]) == {20_284}
    assert 2400 < rc.plan_fleet(log, 5).table["interval"].item() < 4500


def test_late_failures_that_bear_each_other_out_are_asked_about_and_kept():
    assert questions(CASES / "slip_real_failures.csv")["slips"].proposal is False
    row = rc.plan_fleet(read("slip_real_failures"), 5).table.iloc[0]
    assert (round(row["beta"], 2), row["policy"], row["jobs"]) == (0.75, "run_to_failure", 31)


def test_an_early_slip_is_a_question_on_its_line_and_keeps_its_cost():
    assert "line 17 " in questions(CASES / "early_typo.csv")["slips"].evidence
    log = read("early_typo")
    assert (log.events["cost"].sum(), log.dates.first) == (47_000, pd.Timestamp("2019-01-22"))
    assert rc.fit(log.lives()).law.beta > 3
    assert read("early_typo", slips={"2002-03-30": False}).dates.first == pd.Timestamp("2002-03-30")


def test_the_jobs_of_several_units_on_one_day_are_a_shutdown():
    orders = pd.read_csv(CASES / "log_clean.csv").drop(columns="order")
    shutdown = orders.drop_duplicates("unit").assign(date="2026-06-01", event="preventive")
    log = rc.read_event_log(pd.concat([orders, shutdown]))
    assert log.dates.last == pd.Timestamp("2026-06-01")


@pytest.mark.parametrize("register", [None, CASES / "retired_register.csv"])
def test_a_bad_machine_that_was_mended_is_not_retired(register):
    log = rc.read_event_log(CASES / "retired_fixed_bad_actor.csv", register=register)
    assert rc.plan_fleet(log, 5).table["in_service"].item() == log.units["running"].sum() == 4


def monthly_orders(first=0, last=1080):
    """Five units with an order a month for three years. Those of the last one run from day `first` to `last`."""
    rows = [(unit, day, "CM", "COMP") for unit in "ABCD" for day in range(0, 1081, 30)]
    rows += [("E", day, "CM", "COMP") for day in range(first, last + 1, 30)]
    orders = pd.DataFrame(rows, columns=["unit", "date", "type", "status"])
    return orders.assign(date=pd.Timestamp("2020-01-01") + pd.to_timedelta(orders["date"], "D"))


@pytest.mark.parametrize(
    ("days", "key", "end"), [({"last": 600}, "retired", "end"), ({"first": 600}, "late_starts", "start")]
)
def test_a_long_silence_is_a_question_and_is_never_applied_unasked(days, key, end):
    orders = monthly_orders(**days)
    assert '"E"' in questions(orders)[key].evidence
    whole, cut = (rc.read_event_log(orders, **{key: answer}).units.set_index("unit")[end] for answer in (False, True))
    assert (whole["E"], cut["E"]) == (whole["A"], pd.Timestamp("2020-01-01") + pd.Timedelta(days=600))


def test_a_short_silence_an_open_order_or_the_registers_status_raises_no_question():
    waiting = monthly_orders().tail(1).assign(status="WAPPR")
    register = "unit,status\n" + "\n".join(f"{unit},OPERATING" for unit in "ABCDE")
    for orders, choices in [
        (monthly_orders(last=930), {}),
        (pd.concat([monthly_orders(last=600), waiting]), {}),
        (monthly_orders(last=600), {"register": register}),
    ]:
        assert rc.read_event_log(orders, **choices).units["running"].all()


def test_unsettled_last_weeks_are_shown_and_left_out_of_the_rates():
    days = pd.date_range("2021-01-01", "2023-06-30")
    orders = pd.DataFrame({"unit": "A", "date": days, "type": "CM", "cost": np.where(days > "2023-06-02", 0, 100)})
    plan = rc.plan_fleet(orders)
    assert plan.recent.last == pd.Timestamp("2023-06-02")
    assert plan.today()["cost"].item() == 36_500
    assert any("2023-06-02" in note and "not settled" in note for note in rc.advise_plan(plan).notes)


@pytest.mark.parametrize("files", [["overlap_a", "overlap_b"], ["overlap_b", "overlap_a"], ["same_order_twice"]])
def test_a_repeated_order_counts_once(files):
    log = rc.read_event_log([CASES / f"{name}.csv" for name in files], accept=True)
    row = rc.plan_fleet(log, 5).table.iloc[0]
    assert (round(row["beta"], 1), row["preventive_cost"], len(log.events)) == (3.6, 1000, 47)


def test_rows_of_one_order_whose_costs_differ_are_a_question():
    assert questions(CASES / "same_order_twice.csv")["repeated_orders"].proposal == "latest"
    added = read("same_order_twice", repeated_orders="add")
    total = rc.plan_fleet(added).fleet.indicators("kind").sum()
    assert (total["jobs"], total["cost"]) == (47, 47_000 + 20 * 950)


def test_bad_actors_and_the_trend_are_by_cost():
    log = read("dear_machine")
    fit = rc.fit_repairable(log)
    assert (fit.bad_actors, fit.trend) == (["EX03"], "rising")
    assert rc.plan_machines(fit).units.time == "days"
    assert "96 %" in rc.advise_machines(rc.plan_machines(fit)).detail
    plan = rc.plan_fleet(log, 5)
    assert plan.scheduled.empty
    assert (plan.table["trend"].iloc[0], '"EX03"' in plan.table["next_step"].iloc[0]) == ("rising", True)


def test_units_with_plain_numbers_get_about_the_same_plan_as_with_their_classes():
    orders = pd.read_csv(DATA / "invented_export.csv")
    numbers = pd.factorize(orders["Equipment"])[0] + 1
    texts = orders["Description"].str.replace(r"^(TR|LD)-\d+ ", "", regex=True)
    named, numbered = (
        rc.plan_fleet(rc.read_event_log(each, accept=True), breakdown_cost=5000)
        for each in (orders, orders.assign(Equipment=numbers, Description=texts))
    )
    pd.testing.assert_frame_equal(numbered.today(), named.today())
    assert numbered.table.at["water pump", "in_service"] == named.table.at["water pump", "in_service"] == 10
    parts = ["water pump", "turbocharger", "lift cylinder"]  # Each is on one class alone.
    assert numbered.table["saving"][parts].tolist() == pytest.approx(
        named.table["saving"][parts].tolist(), rel=0.05, nan_ok=True
    )
