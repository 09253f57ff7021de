"""The simulator and the frontier method, against RePyability."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import repyability
import surpyval

import relcore as rc
from tests.benchmarks.pages import REFILL_SECONDS, slider_delays, slider_row
from tests.benchmarks.timing import Row, peak_megabytes, side_by_side
from tests.browser.harness import Tab, chromium, running
from tests.support import DATA
from tests.systems.test_networks import grid

MISSION, HISTORIES = 20_000, 40_000
FIRST_RUN = """import time, relcore as rc
part, simulate = rc.part("a", rc.Exponential(0.01), repair=1), rc.simulate
start = time.perf_counter()
simulate(part, 10, 10, method=%r)
print(time.perf_counter() - start)"""
LARGE = """import relcore as rc
from tests.systems.test_networks import grid
net = rc.read_network(grid(72).assign(failure_rate=1e-4), sources="0.0")
assert rc.simulate(net, 8760, 500).risk.loc["mean", "estimate"] > 0"""


def bridge():
    links = pd.DataFrame({"from": list("ssaab"), "to": list("abbtt"), "beta": 1.5, "eta": 1000, "mttr": 100})
    ours = rc.read_network(links, sources="s", users="t")
    laws = {
        "reliability": surpyval.Weibull.from_params([1000, 1.5]),
        "repairability": surpyval.Exponential.from_params([0.01]),
    }
    edges = [tuple(pair) for pair in ["sA", "sB", "AD", "BE", "AC", "BC", "CD", "CE", "Dt", "Et"]]
    theirs = repyability.RepairableRBD(edges, dict.fromkeys("ABCDE", laws))

    def peer():
        options = {"engine": "numba", "n_jobs": 1, "curve_points": 101, "control_variate": False, "conditional": False}
        return theirs.availability(MISSION, mc_samples=HISTORIES, seed=1, **options)

    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(2) as two:
        found = rc.simulate(ours, MISSION, HISTORIES)
        mean, error = found.mean_unavailability.iloc[0]
        assert abs(1 - peer().system_uptime / (HISTORIES * MISSION) - mean) < 6 * error
        alone, other = side_by_side(lambda: rc.simulate(ours, MISSION, HISTORIES, executor=one), peer, rounds=5)
        single, double = side_by_side(
            *(lambda pool=pool: rc.simulate(ours, MISSION, 4 * HISTORIES, executor=pool) for pool in (one, two)),
            rounds=7,
        )
    measured = f"{HISTORIES / alone:,.0f} histories a second ({found.events / alone / 1e6:.0f} million events); "
    measured += f"RePyability {HISTORIES / other:,.0f}: {other / alone:.1f} times"
    yield Row("Weibull bridge, one core", measured, "1.5 times", other / alone >= 1.5)
    yield Row("The same on two cores", f"{single / double:.2f} times as fast", "1.7 times", single / double >= 1.7)


def compilation():
    for method in "direct", "biased":
        with tempfile.TemporaryDirectory() as cache:
            command, settings = [sys.executable, "-c", FIRST_RUN % method], os.environ | {"NUMBA_CACHE_DIR": cache}
            first, again = (float(subprocess.check_output(command, env=settings)) for _ in range(2))
        measured = f"{first:.1f} s; {again:.1f} s from the cache"
        yield Row(
            f"First {method} simulation, compiled", measured, "15 s, then cached", first <= 15 and again < first / 3
        )


def ring():
    net = rc.read_network(DATA / "control_ring_links.csv", DATA / "control_ring_nodes.csv")
    rc.simulate(net, 250, 10, method="biased")
    start = time.perf_counter()
    found = rc.simulate(net, 250, 500_000, 1, "biased").final_unavailability
    seconds, worst = time.perf_counter() - start, (found["standard_error"] / found["estimate"]).max()
    assert (abs(found["estimate"] - net.unavailability(250)) < 4 * found["standard_error"]).all()
    measured = f"{100 * worst:.1f} % for the worst consumer, in {seconds:.1f} s"
    yield Row("Control ring, 500,000 biased histories", measured, "2 % in 10 s", worst <= 0.02 and seconds <= 10)


def grids():
    def ours(side):
        links = grid(side)[["from", "to"]].assign(probability=0.1)
        return lambda: rc.read_network(links, sources="0.0", users=f"{side - 1}.{side - 1}").unavailability().iloc[0]

    link, table = surpyval.FixedEventProbability.from_params(0.1), grid(8)
    links = {f"e{n}": (a, b, link) for n, (a, b) in enumerate(zip(table["from"], table["to"], strict=True))}

    def theirs():
        return repyability.Network(links, source="0.0", target="7.7").ff()

    assert np.isclose(ours(8)(), theirs(), rtol=1e-9)
    mine, other = side_by_side(ours(8), theirs, rounds=7)
    yield Row("8 × 8 grid, read and solved", f"{mine:.3f} s; RePyability {other:.3f} s", "no slower", mine <= other)
    (seconds,) = side_by_side(ours(10), rounds=3)
    yield Row("10 × 10 grid", f"{seconds:.2f} s", "10 s", seconds <= 10)


def large():
    start = time.perf_counter()
    peak = peak_megabytes(LARGE)
    measured = f"{peak:.0f} MB, {time.perf_counter() - start:.0f} s"
    yield Row("10,224 links and 5,183 consumers, 500 histories of a year", measured, "1 GB", peak < 1000)


def sliders():
    with running("serve") as server, chromium() as browser:
        tab = Tab(browser).open(server.page("network"))
        time.sleep(REFILL_SECONDS)
        yield Row("Water network: failure rate slider", f"{np.median(slider_delays(tab, 'failure_rate', 20)):.0f} ms")
        tab.choose("links", "Example: Five nodes")
        time.sleep(REFILL_SECONDS)
        yield slider_row("Five nodes: failure rate slider to redrawn frame", slider_delays(tab, "failure_rate", 60))


def run():
    for part in bridge, compilation, ring, grids, large, sliders:
        yield from part()
