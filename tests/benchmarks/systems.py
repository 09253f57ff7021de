"""The exact engine against SCRAM on the Aralia trees, and the shuttle's sliders."""

import shutil
import subprocess
import sys
import time

import psutil

from tests.benchmarks.pages import REFILL_SECONDS, slider_delays, slider_row
from tests.benchmarks.timing import Row, side_by_side
from tests.browser.harness import Tab, chromium, running
from tests.support import PUBLIC

ARALIA = PUBLIC / "fault_trees" / "aralia"
OURS = "import sys, relcore as rc\nfor file in sys.argv[1:]: print(rc.read_fault_tree(file).probability())"


def watched(command):
    """The seconds that a command takes, and the most megabytes that it and its children hold together."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
        except psutil.Error:
            continue
        time.sleep(0.02)
    assert process.returncode == 0
    return time.perf_counter() - start, peak / 2**20


def quietly(*command):
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)


def trees():
    files = sorted(file for file in ARALIA.glob("*.xml") if file.stem != "das9701")
    if len(files) != 30 or not shutil.which("scram"):
        yield Row("30 Aralia trees", "not run: it needs those files beside the checkout, and SCRAM", "no slower", False)
        return
    ours, theirs = side_by_side(
        lambda: quietly(sys.executable, "-c", OURS, *files),
        lambda: [quietly("scram", "--bdd", "--probability", "true", "-l", "1", file) for file in files],
        rounds=5,
    )
    memory = watched([sys.executable, "-c", OURS, *files])[1]
    what = "30 Aralia trees: start, read and solve"
    yield Row(what, f"{ours:.1f} s; SCRAM {theirs:.1f} s", "no slower", ours <= theirs)
    yield Row("The same: peak memory", f"{memory:.0f} MB", "2 GB", memory < 2000)
    seconds, memory = watched([sys.executable, "-c", OURS, ARALIA / "das9701.xml"])
    yield Row("The 31st, das9701", f"{seconds:.0f} s, {memory:,.0f} MB")


def sliders():
    with running("serve") as server, chromium() as browser:
        tab = Tab(browser).open(server.page("system"))
        time.sleep(REFILL_SECONDS)
        for name, what in {
            "eta": "η",
            "beta": "β",
            "gamma": "γ",
            "mission_time": "mission",
            "target": "target",
        }.items():
            yield slider_row(f"System: {what} slider to redrawn frame", slider_delays(tab, name, 60))
        tab.open(server.page("fault_tree"))
        time.sleep(REFILL_SECONDS / 2)
        yield slider_row("Fault tree: event slider to redrawn frame", slider_delays(tab, "factor", 60))


def run():
    yield from trees()
    yield from sliders()
