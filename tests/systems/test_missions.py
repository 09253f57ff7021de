import math

import numpy as np
import pandas as pd
import pytest

import relcore as rc
from tests.ui.notebooks import run, status, view

LIFT, DRIVE = rc.Weibull(3, 800), rc.Weibull(2, 2000)
MACHINE = rc.series(rc.part("lift", LIFT), rc.parallel(rc.part("left", DRIVE), rc.part("right", DRIVE), name="drives"))


def test_a_mix_of_missions_against_machines_that_take_them_in_turn():
    mix = rc.mix_missions(
        MACHINE, pd.DataFrame({"mission": ["carry", "travel"], "share": ["30 %", "70 %"], "off": ["", "lift"]})
    )
    random, count = np.random.default_rng(0), 100_000
    lifting = random.binomial(1500, 0.3, count)  # Of 1,500 missions of one unit of time each.
    works = (800 * random.weibull(3, count) > lifting) & (2000 * random.weibull(2, (2, count)).max(axis=0) > 1500)
    assert mix.system.sf(1500) == pytest.approx(works.mean(), abs=4 * math.sqrt(0.25 / count))
    assert mix.table(1500).at["travel", "reliability"] == pytest.approx(1 - DRIVE.cdf(1500) ** 2)


@pytest.mark.parametrize(
    ("off", "share", "message"), [("left", 1, "redundant"), ("lfit", 1, "lfit"), ("", -1, "share")]
)
def test_a_mix_that_cannot_be_used(off, share, message):
    with pytest.raises(rc.InputError, match=message):
        rc.mix_missions(MACHINE, pd.DataFrame({"mission": ["a", "b"], "share": [1, share], "off": ["", off]}))


def test_the_system_page_shows_what_python_gives():
    page = run("system")
    page.update(each_part=True, show_cuts=True, show_importance=True, show_periods=True)
    assert status(page).strip() == ""
    assert "Rope" in view(page, "Minimal cut sets")
    assert "The mix" in view(page, "The mix of missions")
    assert "maintenance_period" in view(page, "The best maintenance periods")
    # In series, a Weibull part's share is in proportion to β times its cumulative hazard.
    system = page["system"]
    effects = {
        name: system.weibull_of(name).beta * system.law_of(name).cumulative_hazard(50_000)
        for name in ("Rope", ("Travel belt"))
    }
    copies = [system.compiled.copies(name) for name in effects]
    shares = page["dim"].by_component
    assert shares["Rope"] / shares[("Travel belt")] == pytest.approx(
        effects["Rope"] * copies[0] / effects["Travel belt"] / copies[1], rel=1e-3
    )


def test_the_network_pages_importance_of_a_large_change_against_the_exact_one():
    page = run("network")
    page.engine.controls["links"]._menu.value = "five_node"
    page.update(large=True, factor=0.2, mission_time=250)
    found, exact = (
        page["changed"].total_order_importance,
        page["network"].total_order_importance(page["network"].with_rates(0.2), 250),
    )
    assert (abs(found["estimate"] - exact) <= 4 * found["standard_error"].fillna(1e-4)).all()
