"""The cost sliders that ``pages`` leaves out: the rest of the overhaul page's, and those in folded groups."""

import time

import numpy as np

from tests.benchmarks.pages import REFILL_SECONDS, slider_delays
from tests.benchmarks.timing import Row
from tests.browser.harness import Tab, chromium, running

MOVES = 60
OVERHAULS = {
    "Failures get minimal repairs": ["patched_whole"],
    "A failure brings the job forward": [
        "ended_partial",
        "ended_whole",
        "ended_partial_failure",
        "ended_whole_failure",
    ],
    "An overhaul takes off some age": ["aged_partial", "aged_whole", "aged_repair"],
}
YEARLY = dict.fromkeys(["yearly_age", "yearly_block", "yearly_visits", "yearly_minimal_repair"], "20000")
# These change a table and no chart, so the table stands in for the chart that ``slider_delays`` waits for.
AS_CHART = """(table) => {
  table.scrollIntoView({ block: "center" });
  const drawn = () => document.querySelector(".rc-plot").dispatchEvent(new CustomEvent("relcore:drawn"));
  new MutationObserver(drawn).observe(table, { childList: true, subtree: true });
}"""


def slowest(what, tab_delays):
    slow = max(np.percentile(delays, 95) for delays in tab_delays)
    return Row(what, f"95th percentile {slow:.0f} ms for the slowest of {len(tab_delays)}", "100 ms", slow <= 100)


def folded(tab, groups, settings, table):
    for group in groups:
        tab.page.get_by_role("button", name=group).click()
    for name, text in settings.items():
        tab.type(name, text)
    tab.page.locator(".rc-table").filter(has_text=table).last.evaluate(AS_CHART)
    time.sleep(2)
    delays = [slider_delays(tab, name, MOVES) for name in settings if name != "visit_interval"]
    tab.close()
    return delays


def run():
    with running("serve") as server, chromium() as browser:
        tab, delays = Tab(browser).open(server.page("overhaul")), []
        time.sleep(REFILL_SECONDS)
        for model, names in OVERHAULS.items():
            tab.choose("kind", model)
            time.sleep(1)
            delays += [slider_delays(tab, name, MOVES) for name in names]
        tab.close()
        yield slowest("Overhaul: the other cost sliders", delays)

        tab = Tab(browser).open(server.page("visits"))
        delays = folded(tab, ["Deferred maintenance"], {"overhaul_cost": "20000"}, "Deferred maintenance")
        yield slowest("Visits: deferred overhaul's cost to redrawn table", delays)

        tab = Tab(browser).open(server.page("replacement"))
        time.sleep(REFILL_SECONDS)
        settings = {"visit_interval": "4800", "repair_cost": "30000", **YEARLY}
        delays = folded(tab, ["More policies", "Fleet and yearly costs"], settings, "The policies ranked")
        yield slowest("Replacement, every policy on: patch and yearly costs to redrawn table", delays)
