"""Exports with the faults that real ones have, and plans with stops. The truth is the clean file's figure."""

import numpy as np
import pandas as pd
import pytest

import relcore as rc
from tests.plan.synthetic import Part, synthetic_log

PARTS = [Part("Belt", 3, 300, changed_at=180), Part("Pump", 3, 500), Part("Starter", 2.5, 700)]


@pytest.fixture(scope="module")
def orders():
    """Five years of dated orders on 30 units, where an hour on the meter is a day."""
    log = synthetic_log(PARTS, 30, 1825, usage=365.25 / 12).query("event != 'end'").sort_values("date")
    log = log[["unit", "part", "date", "event"]].assign(order=np.arange(len(log)) + 4_000_000)
    return log.assign(cost=log["part"].map({"Belt": 150, "Pump": 1200, "Starter": 700})).reset_index(drop=True)


def spent(source, **choices):
    return rc.plan_fleet(rc.read_event_log(source, **choices)).today()["cost"].iloc[0]


def test_a_lone_date_four_months_after_the_rest_is_a_question(orders):
    late = orders["date"].max() + pd.Timedelta(days=120)
    slipped = orders.assign(date=orders["date"].mask(orders.index == 100, late))
    with pytest.raises(rc.InputError) as raised:
        rc.read_event_log(slipped)
    assert [question.key[0] for question in raised.value.questions] == ["slips"]
    assert spent(slipped, accept=True) == pytest.approx(spent(orders))


def test_a_missing_year_is_a_question_and_lowers_no_rate(orders):
    days_ago = (orders["date"].max() - orders["date"]).dt.days
    some = orders[~days_ago.between(365, 730)]
    with pytest.raises(rc.InputError, match="missing"):
        rc.read_event_log(some)
    log = rc.read_event_log(some, accept=True)
    assert log.events["cost"].sum() + log.left_out["cost"].sum() == some["cost"].sum()
    assert log.history["time"].max() < 366
    assert spent(some, accept=True) == pytest.approx(orders["cost"][days_ago < 365].sum(), rel=0.02)


def test_costs_that_begin_late_are_read_and_blanks_are_named(orders):
    days_ago = (orders["date"].max() - orders["date"]).dt.days
    lately = orders.assign(cost=orders["cost"].where(days_ago < 365))
    plan = rc.plan_fleet(rc.read_event_log(lately.to_csv(index=False)))
    assert plan.fleet.log.events["cost"].sum() == lately["cost"].sum()
    assert any("blank" in warning for warning in rc.advise_plan(plan).warnings)


def test_padded_order_numbers_are_the_same_orders(orders):
    first, second = orders[:500], orders[300:].assign(order=lambda rows: rows["order"].map("{:012}".format))
    log = rc.read_event_log([(each.to_csv(index=False), {}) for each in (first, second)])
    assert log.events["cost"].sum() == orders["cost"].sum()


def test_a_column_of_currencies(orders):
    assert rc.plan_fleet(orders.assign(Currency="SEK")).units.currency == "SEK"
    with pytest.raises(rc.InputError, match="several currencies"):
        rc.plan_fleet(orders.assign(Currency=np.where(orders.index % 2, "EUR", "JPY")))


def test_a_class_that_is_retired_gets_no_schedule(orders):
    is_old = orders["unit"].isin(orders["unit"].unique()[:15])
    days_ago = (orders["date"].max() - orders["date"]).dt.days
    some = orders.assign(**{"class": np.where(is_old, "old", "new")})[~is_old | (days_ago > 400)]
    plan = rc.plan_fleet(rc.read_event_log(some, accept=True), breakdown_cost=5000)
    assert set(plan.scheduled["class"]) == {"new"}


@pytest.mark.parametrize(("stop_cost", "interval"), [(400, None), (3000, None), (10_000, None), (400, 365)])
@pytest.mark.parametrize("budget", [None, 60_000])
def test_with_stops_no_schedule_costs_more_than_today(orders, stop_cost, interval, budget):
    plan = rc.within_budget(rc.plan_fleet(orders, breakdown_cost=5000), budget)
    stops = rc.plan_stops(plan, stop_cost, interval)
    assert not (stops.applied.table["saving"] < 0).any()
    assert stops.calendar["cost"].sum() <= (budget or np.inf)
    assert not (stops.calendar["date"] < orders["date"].max().normalize()).any()


def test_the_forecast_and_the_spares_follow_the_stops(orders):
    stops = rc.plan_stops(rc.plan_fleet(orders, breakdown_cost=5000), 400, 150, first_stop=100)
    outlook, due = rc.forecast_plan(stops.applied, lead_time=110), rc.due_list(stops.applied)
    pumps = due.query("part == 'Pump' and due_in <= 110")["count"].sum()
    assert pumps > 10
    assert pumps <= outlook.spares.at["Pump", "stock"]
    assert outlook.periods["planned"].idxmax() == 3  # The month of the first stop.


@pytest.mark.parametrize("part", ["Pump", "Starter"])
def test_a_budget_with_stops_that_covers_one_part_saves_about_as_much_as_that(orders, part):
    plan = rc.plan_fleet(orders, breakdown_cost=5000)
    alone = rc.plan_stops(rc.plan_fleet(orders[orders["part"] == part], breakdown_cost=5000), 400)
    belts = plan.table.loc["Belt", ["planned_rate", "preventive_cost"]].prod()
    kept = rc.plan_stops(rc.within_budget(plan, 1.2 * alone.calendar["cost"].sum() + belts), 400).applied
    assert kept.table["saving"].sum() > 0.8 * alone.applied.table["saving"].sum() > 0
