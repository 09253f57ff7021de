import numpy as np
import pandas as pd
import pytest

import relcore as rc
from tests.condition.made import lines, tools
from tests.support import DATA


@pytest.fixture
def pads():
    """From 20 mm down to 5. The last pad is in service, at 12.5 mm."""
    frame = pd.concat([lines(np.linspace(0.05, 0.1, 8)), lines([0.05], range(1, 11)).assign(unit="last")])
    return frame.assign(time=200 * frame["time"], value=(20 - 15 * frame["value"]).round(2)).reset_index(drop=True)


def in_service(frame):
    return list(rc.units_in_service(frame, 5, 100, 1000)["unit"])


@pytest.mark.parametrize("unit", ["Pad", "Pad ID"])
@pytest.mark.parametrize("time", ["Hours run (h)", "Operating hours"])
def test_an_inspection_sheet_with_a_title_and_headers_of_its_own(pads, unit, time):
    sheet = pads.set_axis([unit, time, "Thickness (mm)"], axis=1).assign(Shift="day")
    paths = rc.read_degradation("Brake pads\n\n" + sheet.to_csv(index=False, sep=";", decimal=","))
    assert paths.frame[["unit", "time", "value"]].to_numpy().tolist() == pads.to_numpy().tolist()
    assert (paths.time_unit, paths.warnings) == ("h", (f'"{unit}" is taken to name the units.',))


def test_spellings_of_a_name_are_one_unit(pads):
    pads.loc[pads.index[-2:], "unit"] = "LAST "
    assert in_service(pads) == ["last"]
    assert 'as "LAST" and "last" do, are one name' in rc.read_degradation(pads).warnings[0]


def test_a_zero_for_no_measurement_is_pointed_out(pads):
    pads.loc[pads.index[-1], "value"] = 0
    (warning,) = rc.read_degradation(pads).warnings
    assert warning.startswith('Unit "last" leaps to 0 at 2,000.')


def test_a_new_part_under_the_old_name_is_pointed_out(pads):
    again = pads.query("unit == 'last'").assign(unit="u7").eval("time = time + 2000")
    (warning,) = rc.read_degradation(pd.concat([pads, again])).warnings
    assert warning.startswith('Unit "u7" goes back to 19.2 at 2,200, as if renewed.')


def test_noise_and_wear_that_speeds_up_are_no_slips():
    assert rc.read_degradation(tools(0, noise=0.15).drop(columns="value")).warnings == ()
    assert rc.read_degradation(DATA / "tool_wear.csv").warnings == ()


@pytest.mark.parametrize(("header", "mark", "other"), [("Status", "Replaced", "in service"), ("Removed", "1", "0")])
def test_a_removed_unit_is_not_in_service(pads, header, mark, other):
    assert in_service(pads.assign(**{header: np.where(pads["time"] == 200, mark, other)})) == ["last"]
    paths = rc.read_degradation(pads.assign(**{header: [other] * (len(pads) - 1) + [mark]}))
    assert (in_service(paths), paths.lives(5).loc["last"].tolist()) == ([], [2000, False, False])
    decision = rc.decide(rc.fit_degradation(paths, 5), paths.select("last"), 100, 1000)
    assert rc.advise_unit(decision, rc.Units("h")).headline == 'Unit "last" was removed after its reading at 2,000 h.'


def test_two_measures_are_not_taken_for_sensors(pads):
    both = pads.rename(columns={"value": "Inner"}).eval("Outer = Inner + 0.1")
    with pytest.raises(rc.InputError, match="Choose one"):
        rc.read_degradation(both)
    assert in_service(rc.read_degradation(both, columns={"value": "Inner"})) == ["last"]


def test_a_run_is_as_long_whichever_units_are_chosen(pads):
    paths = rc.read_degradation(pads.assign(time=pads["time"] * pads["unit"].map({"u0": 1.5}).fillna(1)))
    assert [each.step for each in (paths.select("u0"), paths.without("u0"), *paths.split(1))] == [200] * 4
