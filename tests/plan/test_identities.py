"""What holds on every log. The logs are generated, with the faults of real exports."""

import io
import json
from functools import cache

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

import relcore as rc
from relcore import plots
from relcore.cli import app
from relcore.plan.on_record import SPLITS

TEXTS = {
    "PM": ["500 hr service", "Inspect brakes"],
    "CM": ["Repair oil leak", "Adjust door", "Make safe"],
    "INSP": ["Oil sample"],
}
PARTS = ["fan belt", "water pump", "alternator", "starter motor"]

pytestmark = pytest.mark.parametrize("seed", range(6))


@cache
def orders_of(seed):
    """Two classes of unit, parts with and without a PM, services, credits, blank costs, and rows that were not done."""
    random, rows = np.random.default_rng(seed), []
    days = int(random.choice([500, 1100, 2200]))
    laws = [(random.uniform(0.8, 4), random.uniform(150, 700), random.choice([np.inf, np.inf, 0.8])) for _ in PARTS]
    for unit in [f"{prefix}-{number}" for prefix in ("TR", "LD") for number in range(1, random.integers(4, 8))]:
        end = days // 2 if random.random() < 0.1 else days
        for kind, texts in TEXTS.items():
            rows += [(unit, day, kind, random.choice(texts), 200) for day in random.integers(0, end, end // 60)]
        for part, (beta, eta, pm) in zip(PARTS, laws, strict=True):
            lives = eta * random.weibull(beta, 60)
            ends = np.minimum(lives, pm * eta).cumsum() - random.uniform(0, 2 * eta)
            kinds = np.where(lives < pm * eta, "CM", "PM")
            rows += [
                (unit, int(day), kind, f"Replace {part}", eta)
                for day, kind in zip(ends, kinds, strict=True)
                if 0 < day < end
            ]
    orders = pd.DataFrame(rows, columns=["Equipment", "Date", "Type", "Description", "Cost"]).sort_values("Date")
    count = len(orders)
    orders["Date"] = (pd.Timestamp("2016-03-01") + pd.to_timedelta(orders["Date"], "D")).dt.strftime("%Y-%m-%d")
    orders["Cost"] *= random.lognormal(0, 0.6, count) * random.choice(
        [1, 0, -0.2, np.nan], count, p=[0.9, 0.05, 0.02, 0.03]
    )
    orders["Cost"] = orders["Cost"].round(2)
    orders["Status"] = random.choice(["COMP", "CAN", "WAPPR"], count, p=[0.93, 0.05, 0.02])
    orders.insert(0, "Order", 5000 + np.arange(count))
    return pd.concat([orders, orders.sample(5, random_state=seed)], ignore_index=True)


def planned(source):
    return rc.plan_fleet(rc.read_event_log(source, accept=True), breakdown_cost=3000)


@cache
def plan_of(seed):
    return planned(orders_of(seed).to_csv(index=False))


def test_each_line_is_an_event_or_left_out_and_the_costs_add_up(seed):
    orders, log = orders_of(seed), plan_of(seed).fleet.log
    assert sorted([*log.events["line"], *log.left_out["line"]]) == list(range(2, len(orders) + 2))
    assert log.events["cost"].sum() + log.left_out["cost"].sum() == pytest.approx(orders["Cost"].sum())
    assert list(log.left_out) == [*log.events, "reason"]
    assert (log.left_out["reason"] != "").all()
    assert len(log.events) == (orders.drop_duplicates()["Status"] == "COMP").sum()


def test_every_split_adds_up_to_the_events(seed):
    fleet = plan_of(seed).fleet
    for by in SPLITS:
        totals = fleet.indicators(by)[["jobs", "cost"]].sum()
        assert totals.tolist() == pytest.approx([len(fleet.log.events), fleet.log.events["cost"].sum()])


@pytest.mark.parametrize("months", [24, 6])
def test_today_is_a_sum_over_the_file_divided_by_its_period(seed, months):
    plan = rc.plan_fleet(plan_of(seed).fleet, breakdown_cost=3000, months=months)
    done = orders_of(seed).drop_duplicates().query("Status == 'COMP'").astype({"Date": "datetime64[ns]"})
    first, last = done["Date"].agg(["min", "max"])
    eve, years = last - pd.DateOffset(months=months), months / 12
    if eve < first:
        years = (last - first).days / 365.25
    recent = done[done["Date"] > eve]
    expected = [len(recent), (recent["Type"] == "CM").sum(), recent["Cost"].sum()]
    assert plan.today()[["jobs", "failures", "cost"]].iloc[0].tolist() == pytest.approx(np.divide(expected, years))
    belts = recent[(recent["Description"] == "Replace fan belt") & recent["Equipment"].str.startswith("TR")]
    row = plan.table.loc["fan belt (TR)", ["failure_rate", "cost_today"]]
    assert row.tolist() == pytest.approx([(belts["Type"] == "CM").sum() / years, belts["Cost"].sum() / years])
    failures = plan.fleet.indicators("unit")["failures"].sort_index()
    assert failures.equals(done[done["Type"] == "CM"].groupby("Equipment").size().rename_axis("unit"))


def test_a_quantity_has_one_value_everywhere(seed, tmp_path):
    plan, file = plan_of(seed), tmp_path / "orders.csv"
    outlook, values = rc.forecast_plan(plan), {}
    answers = rc.advise_plan(plan), rc.advise_spending(plan), rc.advise_changes(plan), rc.advise_budget(plan)
    for answer in (*answers, rc.plan_summary(plan), rc.advise_outlook(outlook)):
        for label, value, _ in answer.figures:
            assert values.setdefault(label, value) == value
    for name in "jobs", "failures", "cost":
        totals = [table[name].sum() for table in (outlook.periods, outlook.by_class, outlook.by_system)]
        assert totals == pytest.approx([outlook.total[name]] * 3)
    stock = rc.plan_spares(plan, 100).table
    assert stock["failures"].tolist() == pytest.approx(outlook.spares.loc[stock.index, "failures"].tolist())
    assert plan.table["cost_today"].tolist() == pytest.approx(
        plan.today("part")["cost"].reindex(plan.table.index).fillna(0).tolist()
    )
    assert plots.plan_table(plan)["Cost a year"].tolist() == list(map(plan.units.money, plan.table["cost_today"]))

    orders_of(seed).to_csv(file, index=False)
    flags = ["--accept", "--breakdown-cost", "3000", "--json", "-o", str(tmp_path / "plan.xlsx")]
    printed = pd.DataFrame(json.loads(CliRunner().invoke(app, ["plan", str(file), *flags]).stdout))
    book = CalamineWorkbook.from_filelike(io.BytesIO((tmp_path / "plan.xlsx").read_bytes()))
    for name in "cost_today", "failure_rate", "break_even", "saving", "interval":
        assert printed[name].astype(float).tolist() == pytest.approx(plan.table[name].tolist(), nan_ok=True)
    summary = {label: value for label, value, _ in book.get_sheet_by_name("Summary").to_python()}
    assert {label: summary[label] for label in values.keys() & summary.keys()}.items() <= values.items()
    assert "Spent a year" in summary


def test_each_row_is_the_recommendation_and_never_costs_more_than_today(seed):
    plan = plan_of(seed)
    assert (plan.table["saving"].dropna() > 0).all()
    assert (plan.table["saving_share"].dropna() > 0).all()
    for name, row in plan.rows[plan.rows["is_decided"]].iterrows():
        advice = rc.recommend(plan.fleet.lives(name), row["preventive_cost"], row["failure_cost"])
        assert (advice.basis == "today") == (row["policy"] == "as_today")
        if advice.basis != "today":
            assert advice.interval == pytest.approx(np.nan_to_num(row["interval"], nan=np.inf, posinf=np.inf), rel=1e-4)


@pytest.mark.parametrize("stop_cost", [None, 300])
def test_a_budget_holds_for_the_calendar_with_its_stops(seed, stop_cost):
    whole = rc.within_budget(plan_of(seed)).budget
    limit = whole.committed + 0.6 * (whole.spent - whole.committed) + 1
    plan = rc.within_budget(plan_of(seed), limit)
    if stop_cost:
        stops = rc.plan_stops(plan, stop_cost)
        plan, handed_out = stops.applied, stops.calendar["cost"].sum()
        assert set(rc.due_list(plan)["unit"]) == set(stops.calendar["unit"])
    else:
        due = rc.due_list(plan)
        rows = plan.table.loc[due["part"] + " (" + due["unit"].str[:2] + ")"]
        times = (plan.period - due["due_in"].clip(lower=0).to_numpy()) // rows["interval"] + 1
        handed_out = (times * rows["preventive_cost"]).sum()
    kept = plan.table[plan.table["policy"] == "as_today"]
    assert handed_out + (kept["planned_rate"] * kept["preventive_cost"]).sum() <= plan.budget.spent * (1 + 1e-9)
    assert plan.budget.spent <= limit


@pytest.mark.parametrize("change", ["shuffled", "overlapping", "renamed"])
def test_the_order_of_rows_an_overlap_and_other_names_change_nothing(seed, change):
    orders, names = orders_of(seed), {"TR": "TR", "LD": "LD"}
    if change == "shuffled":
        source = orders.sample(frac=1, random_state=1).to_csv(index=False)
    elif change == "overlapping":
        third = len(orders) // 3
        source = [orders[third:].to_csv(index=False), orders[: 2 * third].to_csv(index=False)]
    else:
        names = {"TR": "AA", "LD": "ZZ"}
        units = (
            orders["Equipment"].str[:2].map(names) + "-" + (50 - orders["Equipment"].str[3:].astype(int)).astype(str)
        )
        source = orders.assign(Equipment=units).to_csv(index=False)
    before, after = plan_of(seed).table, planned(source).table
    before = before.rename(
        index=lambda name: name.replace("(TR)", f"({names['TR']})").replace("(LD)", f"({names['LD']})")
    )
    columns = [*before.select_dtypes("number"), "verdict", "policy"]
    pd.testing.assert_frame_equal(after[columns].sort_index(), before[columns].sort_index(), rtol=1e-4)
