"""Public work orders, against sums that pandas gives."""

import io
from functools import cache

import numpy as np
import pandas as pd
import pytest

import relcore as rc
from tests.advice.test_recommendation import cost_on_the_lives
from tests.support import public

SAP, EXCAVATORS, CHILLERS = "sap_iw39_mining_fleet.xlsx", "excavator_work_orders_raw.csv", "chiller_work_orders.csv"


@cache
def fleet(name):
    return rc.fit_fleet(rc.read_event_log(public(f"logs/{name}"), accept=True))


def test_sap():
    log = fleet(SAP).log
    assert log.events["cost"].sum() + log.left_out["cost"].sum() == pytest.approx(17_110_836, abs=1)
    assert len(log.events) + len(log.left_out) == 39_368
    kinds, classes = (fleet(SAP).indicators(by)["cost"] for by in ("kind", "class"))
    totals = [kinds.sum(), kinds["planned"], kinds["corrective"], classes["DT090"], classes["EX040"]]
    assert totals == pytest.approx([17_088_108, 11_496_338, 3_487_100, 2_222_618, 1_890_849], abs=1)
    assert pd.Timestamp("2023-04-25") < log.dates.settled < pd.Timestamp("2023-05-15")


def test_excavators():
    costs = fleet(EXCAVATORS).indicators("unit")["cost"]
    assert costs.round().to_dict() == {"C": 6_091_947, "D": 4_776_324, "E": 4_643_644, "B": 1_282_512, "A": 75_848}
    assert fleet(EXCAVATORS).indicators("year").at[2010, "cost"] == pytest.approx(4_980_588, abs=1)
    assert fleet(EXCAVATORS).log.units.query("running")["unit"].tolist() == ["C", "D", "E"]


def test_chillers():
    failures = fleet(CHILLERS).indicators("unit")["failures"]
    assert (failures.sum(), failures["CWC04014"], failures["CWC04009"]) == (720, 132, 102)


@pytest.mark.parametrize("name", [SAP, EXCAVATORS, CHILLERS])
def test_the_forecast_of_the_last_year_is_as_good_as_the_plain_one(name):
    check = rc.check_forecast(fleet(name))
    assert check.errors["forecast"] <= 1.1 * check.errors["plain"]
    assert check.judged["holds"].mean() >= 0.8
    assert check.total["holds"]


@pytest.mark.parametrize("name", [SAP, EXCAVATORS, CHILLERS])
def test_with_no_breakdown_cost_nothing_is_changed_and_with_one_nothing_saves_more_than_it_costs(name):
    assert rc.task_list(rc.plan_fleet(fleet(name)))["task"].isin(["keep today's PM"]).all()
    table = rc.plan_fleet(fleet(name), breakdown_cost=20_000).table
    assert not (table["saving"] > table["cost_today"] + 20_000 * table["failure_rate"]).any()
    assert (table["next_step"] != "").all()


def test_the_pdm_pair_gets_the_ages_that_its_own_lives_favour():
    files = [
        (public("logs/PdM_maint.csv"), {"kind": "preventive"}),
        (public("logs/PdM_failures.csv"), {"kind": "failure"}),
    ]
    log = rc.read_event_log(files, accept=True)
    for part, interval in rc.plan_fleet(log, 5).table["interval"].items():
        lives = log.lives(part)
        least = min(cost_on_the_lives(lives, age, 5) for age in np.arange(14.9, 150, 15))
        assert cost_on_the_lives(lives, interval, 5) < 1.05 * least


def test_the_workbooks_plan_adds_up_to_the_file():
    plan = rc.plan_fleet(fleet(EXCAVATORS))
    sheet = pd.read_excel(io.BytesIO(rc.plan_workbook(rc.forecast_plan(plan))), "Plan", engine="calamine")
    sums = sheet[["Jobs", "Logged cost", "Cost today (a year)", "Failures (a year)"]].sum()
    assert sums.tolist() == pytest.approx([5127, 16_870_275, 6_619_842 / 2, 975 / 2])
