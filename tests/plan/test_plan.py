import io
import json

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

import relcore as rc
from relcore.cli import app
from relcore.plan import synthetic
from relcore.plan.evidence import Lives, discoveries, p_values
from tests.plan.synthetic import Part, synthetic_log
from relcore.io.models.part_list import lookalikes
from tests.plan.fleets import exactly, fared, on_average
from tests.support import DATA, public

EXAMPLE = DATA / "synthetic_fleet.csv"


@pytest.fixture(scope="module")
def fleet():
    return rc.fit_fleet(EXAMPLE, DATA / "synthetic_parts.csv")


@pytest.mark.parametrize("design", [exactly, on_average])
def test_fleets_with_known_laws(design):
    many, few = (np.array([fared(design, n, seed) for seed in range(seeds)]) for n, seeds in ((50, 5), (5, 20)))
    assert many[:, 0].max() <= 1.05
    for found in many, few:
        assert np.mean(found[:, 2] / np.maximum(found[:, 1], 1)) <= 0.05
    assert few[:, 1].sum() > 100


@pytest.mark.parametrize("design", ["complete", "changed", "late"])
def test_the_test_of_wear_holds_its_level_with_five_failures(design):
    random, found = np.random.default_rng(1), []
    while len(found) < 4000:
        size = 5 if design == "complete" else 14
        entry = random.uniform(0, 2, size) * (design == "late")
        life, limit = entry + random.exponential(1, size), np.inf if design == "complete" else entry + 0.5
        if (lives := Lives(np.minimum(life, limit), life < limit, np.ones(size), entry)).failures >= 5:
            found.append(p_values(lives)[0])
    for level in 0.01, 0.05:
        assert np.mean(np.array(found) <= level) <= level + 3 * np.sqrt(level / 4000)
    assert np.mean(np.array(found) <= 0.05) > 0.02


def test_the_false_discovery_rule_counts_only_the_parts_that_were_tested():
    """Of four tests, the k-th smallest p-value may be 0.05 k / 4. The third passes, and so carries the second."""
    found = discoveries(np.array([0.03, np.nan, 0.001, 0.2, 0.037]), 0.05)
    assert list(found) == [True, False, True, False, True]


def test_each_row_agrees_with_the_single_part_analysis(fleet):
    plan = rc.plan_fleet(fleet)
    for name, row in plan.table.query("failures >= 5").iterrows():
        fit = rc.fit(rc.read_life_data(EXAMPLE, part=name))
        assert [row.beta, row.eta] == pytest.approx([fit.law.beta, fit.law.eta], rel=1e-5)
        assert [row.beta_low, row.beta_high, row.eta_low, row.eta_high] == pytest.approx(
            [*fit.bounds("beta"), *fit.bounds("eta")], rel=5e-4
        )
        if row.policy == "age":
            best = rc.AgeReplacement(fit.law, row.preventive_cost, row.failure_cost).optimum()
            assert row.interval == pytest.approx(best.interval, rel=1e-4)
            assert row.saving == pytest.approx((best.policy.run_to_failure_rate - best.cost_rate) * 14 * 4800, rel=1e-4)


def test_the_savings_bounds_cover_the_truth():
    parts = [Part(f"p{n}", 3, 1000) for n in range(400)]
    table = rc.plan_fleet(synthetic_log(parts, 5, 6000).drop(columns="cost"), 5, preventive_cost=1).scheduled
    policy = rc.AgeReplacement(rc.Weibull(3, 1000), 1, 5)
    truth = (policy.run_to_failure_rate - policy.cost_rate(table["interval"])) * 5 * 4800
    assert 0.85 <= np.mean((table["saving_low"] <= truth) & (truth <= table["saving_high"])) <= 0.95


def test_the_example_is_the_generators_and_its_verdicts_follow_its_laws(fleet):
    assert list(pd.read_csv(EXAMPLE)["meter (h)"]) == list(synthetic_log(synthetic.EXAMPLE, 14, 24_000, 1)["meter (h)"])
    table = rc.plan_fleet(fleet).table
    for part in synthetic.EXAMPLE:
        row = table.loc[part.name]
        assert (row.verdict == "failures come early") == (part.beta < 1)
        assert (row.wasted > 0) == (part.beta == 1 and part.changed_at < np.inf)
        assert part.beta > 1 or row.policy != "age"
    assert list(table.loc[["Fan belt", "Seat", "Final drive"], "verdict"]) == [
        "replace on a schedule",
        "run to failure",
        "too few data",
    ]


def test_slots_take_the_cheapest_and_show_what_that_costs(fleet):
    free, rounded = (rc.plan_fleet(fleet, slots=slots).scheduled for slots in ((), (250, 1000)))
    for name, row in rounded.iterrows():
        slots = np.array([250, *range(1000, 30_000, 1000)])
        rates = rc.AgeReplacement(rc.Weibull(row.beta, row.eta), row.preventive_cost, row.failure_cost).cost_rate(slots)
        assert row.interval == slots[rates.argmin()]
        assert row.rounding_cost == pytest.approx(free.at[name, "saving"] - row.saving)


SMALL = """unit,part,meter (h),event,cost,downtime (min)
A,seal,100,failure,500,120
A,seal,300,failure,0,240
A,seal,400,preventive,60,30
A,seal,400,preventive,40,30
A,seal,450,inspection,10,
A,belt,500,failure,-50,60
B,seal,600,failure,700,180
A,,1000,end,,
B,,1000,end,,
"""


def test_costs_and_indicators_by_hand():
    fleet = rc.fit_fleet(SMALL)
    columns = ["preventive_cost", "failure_cost", "cost_basis"]
    plan = rc.plan_fleet(fleet, preventive_cost=20, downtime_cost=10)
    assert plan.table.loc[["seal", "belt"], columns].to_numpy().tolist() == [
        [110, 630, "log"],
        [pytest.approx(20 + 10 / 3), 110, "ratio"],
    ]
    assert any("1 job with a cost of zero, and 1 with a negative" in note for note in plan.notes)
    assert list(rc.plan_fleet(fleet, 4).table.loc["seal", columns]) == [150, 600, "log and ratio"]
    listed = rc.fit_fleet(SMALL, "part,planned cost,failure cost\nSEAL,,900\n")
    assert list(rc.plan_fleet(listed).table.loc["seal", columns]) == [100, 900, "table and log"]
    figures = ["cost", "downtime", "mtbf", "mttr", "availability", "planned_share", "cost_rate"]
    assert list(fleet.indicators().loc["seal", figures]) == pytest.approx(
        [1310, 10, 2000 / 3, 3, 2000 / 2010, 0.25, 0.655]
    )
    assert list(fleet.indicators("unit").loc["A", figures]) == pytest.approx(
        [560, 8, 1000 / 3, 7 / 3, 1000 / 1008, 0.25, 0.56]
    )


def test_spellings_are_merged_before_lives_are_derived_and_types_after():
    log = "unit,part,meter,event\nA,Left pump,100,failure\nA,pump (left),250,failure\nA,,300,end\n"
    assert "spellings of one part" in rc.fit_fleet(log).warnings[0]
    merged = rc.fit_fleet(log, "part,same as\npump (left),left PUMP\n")
    assert (merged.parts, sorted(merged.lives("Left pump").time)) == (["Left pump"], [50, 100, 150])
    pooled = rc.fit_fleet(log, "part,type\npump (left),Pump\nLeft pump,pump\n")
    assert sorted(pooled.lives("Pump").time) == [50, 100, 200, 250]
    assert lookalikes(["Bearing", "Bearng", "Seal A", "Seal B", "Pump 1", "Pump 2"]) == [("Bearing", "Bearng")]


@pytest.mark.parametrize(
    ("rows", "words"),
    [("seal,,-1", "above zero"), ("seal,,1\nSeal,,2", "another row"), ("a,b,\nb,c,", "itself another")],
)
def test_a_bad_table_of_parts_names_its_row(rows, words):
    with pytest.raises(rc.InputError, match=words):
        rc.fit_fleet(SMALL, f"part,same_as,failure_cost\n{rows}\n")


def test_a_part_with_no_fit_stops_no_other():
    log = synthetic_log([Part("good", 3, 1000), Part("never", 3, 1e9, changed_at=900)], 3, 9000)
    regular = pd.DataFrame(
        {"unit": log["unit"].unique().repeat(8), "part": "=1+1", "meter (h)": np.tile(np.arange(1, 9) * 1100, 3)}
    )
    plan = rc.plan_fleet(pd.concat([log.drop(columns="date"), regular.assign(event="failure")]))
    assert plan.table["verdict"].to_dict() == {
        "good": "replace on a schedule",
        "never": "too few data",
        "=1+1": "no fit",
    }
    assert "same age" in plan.table.at["=1+1", "reason"]
    book = CalamineWorkbook.from_filelike(io.BytesIO(rc.plan_workbook(rc.forecast_plan(plan))))
    rows = book.get_sheet_by_name("Plan").to_python()
    assert [row[0] for row in rows] == ["Part", "good", "never", "=1+1"]
    assert rows[1][2] == pytest.approx(plan.table.at["good", "interval"])


def test_a_retired_unit_and_a_missing_part_do_not_lengthen_lives():
    log = synthetic_log([Part("seal", 3, 500), Part("belt", 3, 500)], 4, 20_000).query("event != 'end'")
    dated = log[(log["unit"] != "Truck 01") | (log["meter (h)"] < 10_000)].drop(columns="meter (h)")
    fleet = rc.fit_fleet(dated)
    assert '"Truck 01" stop long before' in fleet.warnings[-1]
    assert list(rc.plan_fleet(fleet).table["in_service"]) == [3, 3]
    assert fleet.lives("seal").time.max() < 1200 / 400 * 30.44
    assert 'no job on "belt"' in rc.fit_fleet(log.query("unit != 'Truck 01' or part != 'belt'")).warnings[-1]


def test_only_replacements_end_a_life_once_their_column_is_chosen():
    log = pd.DataFrame(
        {"unit": "A", "meter": np.arange(1, 21) * 100, "event": "failure", "done": ["Repair", "Replaced"] * 10}
    )
    assert any("repair and do not replace" in text for text in rc.read_event_log(log).account.warnings)
    lives = rc.read_event_log(log, columns={"replaced": "done"}).lives()
    assert list(lives.time[lives.failed]) == [200] * 10


def test_the_command(tmp_path):
    result = CliRunner().invoke(
        app, ["plan", str(EXAMPLE), "--cost-ratio", "5", "--json", "-o", str(tmp_path / "p.xlsx")]
    )
    rows = {row["part"]: row for row in json.loads(result.stdout)}
    assert (len(rows), rows["Headlamp"]["interval"], rows["Headlamp"]["verdict"]) == (16, None, "run to failure")
    belt = rows["Fan belt"]
    assert belt["interval"] == pytest.approx(
        rc.AgeReplacement(rc.Weibull(belt["beta"], belt["eta"]), 1, 5).optimum().interval
    )
    assert (tmp_path / "p.xlsx").read_bytes().startswith(b"PK")
    assert "Replace at 1,500 h" in CliRunner().invoke(app, ["plan", str(EXAMPLE), "--slot", "500"]).stdout
    refused = CliRunner().invoke(app, ["plan", str(DATA / "bus_belt_events.csv")])
    assert (refused.exit_code, "--cost-ratio" in refused.stderr) == (2, True)


def test_the_excavators_get_no_schedule_and_the_reasons_why():
    columns = {"part": "FuncLocation", "event": "SuspSugg", "meter": None}
    choices = {"columns": columns, "codes": {"0": "failure", "1": "preventive"}, "drop_bad_rows": True}
    plan = rc.plan_fleet(rc.read_event_log(public("logs/excavator_work_orders_cleaned.csv"), **choices))
    warnings = " ".join(rc.advise_plan(plan).warnings)
    assert plan.scheduled.empty
    assert all(words in warnings for words in ('"Action" shows', "out of service", "spellings", "many components"))


def test_a_slot_never_does_worse_than_today():
    plan = rc.plan_fleet(synthetic_log([Part("pump", 3, 1000, changed_at=600)], 20, 20_000), slots=[1200])
    assert plan.table.at["pump", "interval"] == 600


def test_a_stray_last_date_is_named():
    log = synthetic_log([Part("seal", 3, 500)], 6, 20_000).query("event != 'end'").drop(columns="meter (h)")
    assert not any("stray" in text for text in rc.fit_fleet(log).warnings)
    late = pd.concat([log, log[-1:].assign(date=pd.Timestamp("2024-06-01"))])
    for warnings in rc.fit_fleet(late).warnings, rc.read_life_data(late).account.warnings:
        assert sum("stray job as late as 2024-06-01" in text for text in warnings) == 1
