import numpy as np
import pandas as pd
import pytest

import relcore as rc
from relcore.condition import replay
from tests.condition.made import lines, tools
from tests.support import DATA

RATIOS = 4, 2, 4 / 3


def test_the_accounting_by_hand():
    """Past units fail in run 6, so every timed rule is 5 runs. The replayed ones fail in runs 8, 3, 6 and 5."""
    past, units = lines(1 / np.linspace(5.45, 5.55, 9)), lines(1 / np.array([7.5, 2.5, 5.5, 4.5]))
    table = rc.compare_strategies(past, units, 1, 100, 400)
    expected = {
        "run_to_failure": (4, 0, 7 + 2 + 5 + 4),
        "clairvoyant": (0, 4, 18),
        **dict.fromkeys(["age", "age_markov", "age_degradation"], (2, 2, 5 + 2 + 5 + 4)),
        # The calendar: changed at 5; failed at 8; changed at 10, after 2 runs; failed at 15.
        **dict.fromkeys(["block", "block_markov"], (2, 2, 5 + 2 + 2 + 4)),
    }
    for name, (failures, changes, work) in expected.items():
        rate = (400 * failures + 100 * changes) / work
        assert list(table.loc[name]) == pytest.approx([rate, 1 - rate / (1600 / 18), failures, changes, work]), name
    assert list(table.columns) == ["cost_rate", "saving", "failures", "preventive", "work"]
    assert len(table) == 10


def test_a_perfect_monitor_on_straight_lines_is_clairvoyant():
    table = rc.compare_strategies(lines(1 / np.arange(4.5, 15)), lines(1 / np.array([7.4, 5.6, 11.3])), 1, 100, 400)
    assert list(table.loc[["cost_aware", "degradation"], "saving"]) == pytest.approx([0.75, 0.75])


def decisions(past, frame):
    return rc.replay_strategies(past, frame, 0.6, 100, 400).decisions.drop(columns="clairvoyant")


@pytest.mark.parametrize("seed", range(3))
def test_no_strategy_sees_the_future(seed):
    past, units = rc.read_degradation(tools(seed, 0.05, 60, [(12, 5)])).split(30)
    frame, random = units.frame, np.random.default_rng(seed)
    before = decisions(past, frame)
    for cut in 5, 7, 9:
        wild = frame["estimate"].where(frame["time"] <= cut, random.uniform(0, 1.5, len(frame)))
        after = decisions(past, frame.assign(estimate=wild))
        pd.testing.assert_frame_equal(after.where(after <= cut), before.where(before <= cut))
        assert not after.equals(before)
    assert (before["cost_aware"] <= 9).any()
    values = frame["value"].where(frame["value"] >= 0.6, random.uniform(0, 0.599, len(frame)))
    pd.testing.assert_frame_equal(decisions(past, frame.assign(value=values)), before)


def rates(frame):
    past, units = rc.read_degradation(frame).split(30)
    return [rc.compare_strategies(past, units, 0.6, 100, 100 * ratio)["cost_rate"] for ratio in RATIOS]


@pytest.mark.parametrize("seed", [None, 1, 2])
def test_the_cost_aware_rule_closes_most_of_the_gap_and_bears_a_poor_monitor(seed):
    frame = tools(seed) if seed else pd.read_csv(DATA / "tool_wear.csv")
    for cost in rates(frame):
        assert cost["age"] - cost["cost_aware"] >= 0.65 * (cost["age"] - cost["clairvoyant"])
    noise = np.random.default_rng(100 + (seed or 0)).normal(0, 0.15, len(frame))
    for cost in rates(frame.assign(estimate=frame["value"] + noise)):
        assert cost["cost_aware"] <= 1.02 * cost["age"]


def test_the_error_of_a_saving_is_its_spread_over_sets_of_units():
    past, pool = rc.read_degradation(tools(5, count=1230, scenarios=[(8, 6)])).split(30)
    found = [
        rc.replay_strategies(past, pool.select(units), 0.6, 100, 400).saving("age")
        for units in np.array_split(pool.units, 30)
    ]
    savings, errors = np.transpose(found)
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(savings.std(ddof=1), rel=0.3)


def test_a_unit_whose_record_ends_costs_nothing():
    outcome = replay.ended(replay.Runs(np.array([np.inf, np.inf]), np.array([3.0, 9.0])), 5)
    assert [list(part) for part in outcome] == [[3, 5], [0, 0], [0, 1]]


def test_the_study_finds_that_noise_eats_the_saving():
    study = rc.study_monitoring(tools(3, count=40, scenarios=[(10, 5)]), 0.6, 100, 400)
    savings = study.by_noise["saving"]
    assert savings.iloc[0] > 0.2 > 0.05 > savings.iloc[-1]
    assert study.noise == pytest.approx(0.02, rel=0.15)
    assert study.worth == pytest.approx(study.saving * study.by_units["base"].iloc[-1])
    assert 0 == study.stops_paying(2 * study.worth) < study.stops_paying(study.worth / 2) < study.stops_paying()
    assert rc.advise_monitoring(study).headline.startswith("Monitoring pays")
    assert rc.advise_monitoring(study, 3 * study.worth).headline.startswith("Monitoring does not pay")


def test_records_that_end_early_do_not_inflate_the_saving():
    frame = tools(4, count=80, scenarios=[(10, 5)])
    past, units = rc.read_degradation(frame[(frame["value"] < 0.45) | (frame["unit"] % 5 == 0)]).split(40)
    found = rc.replay_strategies(past, units, 0.6, 100, 400)
    assert found.table.at["clairvoyant", "saving"] == pytest.approx(0.75)
    assert any("Not replayed" in text for text in found.warnings)


def test_the_intervals_are_in_the_tables_time_and_are_those_replayed():
    train, test = (lines(rates).eval("time = 50 * time") for rates in (np.linspace(0.06, 0.1, 9), [0.04, 0.045, 0.05]))
    found = rc.replay_strategies(train, test, 1.0, 100, 400, model="linear")
    every = found.intervals.iloc[0]
    assert every["age_degradation"] == 600  # The mean rate of 0.08 reaches 1 after 12.5 runs of 50.
    assert list(found.decisions["age"] * 50) == [every["age"]] * 3


def test_fixed_intervals_from_lives_of_two_populations_get_a_warning():
    random = np.random.default_rng(0)
    lives = np.concatenate([scale * random.weibull(8, 30) for scale in (12, 60)])
    paths = rc.read_degradation(lines(1 / lives))
    assert any(
        "does not fit the past lives" in text for text in replay.replay_strategies(paths, paths, 1, 100, 400).warnings
    )
