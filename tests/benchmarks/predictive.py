"""The replay's speed and the "now" slider."""

import time

import relcore as rc
from tests.benchmarks.pages import REFILL_SECONDS, slider_delays, slider_row
from tests.benchmarks.timing import Row, side_by_side
from tests.browser.harness import Tab, chromium, running
from tests.support import DATA


def comparison():
    past, units = rc.read_degradation(DATA / "tool_wear.csv").split(30)  # Read anew, so that nothing is cached.
    return [rc.compare_strategies(past, units, 0.6, 100, 100 * ratio) for ratio in (4, 2, 4 / 3)]


def run():
    (seconds,) = side_by_side(comparison, rounds=3)
    yield Row("8 scenarios, 3 cost ratios, 10 strategies", f"{seconds:.1f} s", "5 s", seconds <= 5)
    with running("serve") as server, chromium() as browser:
        tab = Tab(browser).open(server.page("predictive"))
        tab.choose("unit", "11")  # It has the longest record.
        time.sleep(REFILL_SECONDS)
        yield slider_row('Predictive: "now" slider to redrawn frame', slider_delays(tab, "now"))
