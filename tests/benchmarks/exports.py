"""Raw exports: how soon they reach a plan, and how good that plan is."""

import itertools
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import relcore as rc
from tests.benchmarks.pages import REFILL_SECONDS
from tests.benchmarks.timing import Row, peak_megabytes, side_by_side
from tests.browser.harness import Tab, chromium, running
from tests.plan.exports import cost_against_clean_lives, flawed_log, names_follow_ups
from tests.records.maintie import scores
from tests.support import PUBLIC

SAP, MAINTIE = PUBLIC / "logs" / "sap_iw39_mining_fleet.xlsx", PUBLIC / "text" / "maintie.csv"
WHOLE = "import relcore as rc; rc.plan_fleet(rc.read_event_log(%r, accept=True))"
FORMS = (
    "replace {}, C/OUT {}, {} leaking, {} u/s, repair {}, inspect {}, {} cracked, {} noisy, change out {}, {} failed, "
    "check and adjust {}, {} worn, renew {} after inspection, {} not working, clean {}"
)
SIDES = "L/H, R/H, front, rear, upper, lower, no. 1, no. 2, "
PLACES = (
    "boom, bucket, swing, engine, steering, brake, fuel, water, hoist, cab, track, fan, transmission, pilot, grease, "
    "air, coolant, exhaust, suspension, drive, feed, mast, winch, blade, ripper, tray, axle, tank, chute, conveyor"
)
THINGS = (
    "pump, motor, valve, cylinder, hose, bearing, seal, belt, filter, sensor, switch, pin, bush, cooler, gearbox, "
    "shaft, coupling, solenoid, harness, bracket, guard, pipe, spring, roller, gauge, relay, lamp, mount, cable, gasket"
)


def large_export(orders, texts, seed=0):
    """A hundred orders a unit, in five classes. The texts differ in their words, and not only in a number."""
    random = np.random.default_rng(seed)
    pieces = list(itertools.product(*(each.split(", ") for each in (PLACES, THINGS, SIDES, FORMS))))
    pieces = pieces[: int(1.2 * texts)]
    chosen = (pieces[place] for place in random.permutation(len(pieces))[:texts])
    different = np.array([form.format(f"{side} {place} {thing}".strip()) for place, thing, side, form in chosen])
    units = random.integers(0, orders // 100, orders)
    days = pd.Timestamp("2018-01-01") + pd.to_timedelta(np.sort(random.integers(0, 2190, orders)), unit="D")
    return pd.DataFrame(
        {
            "Order": 4_000_001 + np.arange(orders),
            "Order Type": random.choice(["CM", "PM"], orders, p=[0.7, 0.3]),
            "Equipment": [f"T{unit % 5}X-{1000 + unit}" for unit in units],
            "Description": different[random.permutation(orders) % texts],
            "Created On": (days - pd.to_timedelta(random.integers(0, 15, orders), unit="D")).strftime("%d.%m.%Y"),
            "Actual finish date": days.strftime("%d.%m.%Y"),
            "System status": random.choice(["TECO CNF PRC", "CLSD NCMP", "REL PRC"], orders, p=[0.94, 0.04, 0.02]),
            "Total actual costs": random.lognormal(6, 1, orders).round(2),
        }
    )


def longest_silence(file):
    """The longest time between two reports of progress, which is how long a Cancel can wait."""
    moments = [time.perf_counter()]

    def progress(share):
        moments.append(time.perf_counter())

    fleet = rc.fit_fleet(rc.read_event_log(file, accept=True, progress=progress), progress=progress)
    rc.plan_fleet(fleet, progress=progress)
    return np.diff(moments).max()


def at_scale(folder):
    files = [folder / "small.csv", folder / "large.csv"]
    for file, orders in zip(files, (50_000, 500_000), strict=True):
        large_export(orders, orders // 5).to_csv(file, index=False)
    small, large = side_by_side(*(lambda file=file: longest_silence(file) for file in files), rounds=1)
    yield Row("500,000 raw orders with 100,000 different texts, to a plan", f"{large:.0f} s", "60 s", large <= 60)
    ratio = large / small
    yield Row("The same against a tenth of the orders and texts", f"{ratio:.1f} times as long", "about 10", ratio < 13)
    peak = peak_megabytes(WHOLE % str(files[1]))
    yield Row("The same: peak memory", f"{peak:.0f} MB", "1.5 GB", peak <= 1500)


def on_the_page(large_file):
    with running("serve") as server, chromium() as browser:
        tab = Tab(browser).open(server.page("plan"))
        time.sleep(REFILL_SECONDS)
        if SAP.exists():
            yield from sap_file(tab)
        tab.upload("large.csv", large_file.read_bytes())
        cancel = tab.page.get_by_role("button", name="Cancel").first
        expect(cancel).to_be_visible()
        time.sleep(8)
        start = time.perf_counter()
        cancel.click()
        expect(cancel).to_be_hidden()
        yield Row("The 500,000 orders on the page: Cancel", f"{time.perf_counter() - start:.1f} s")


def sap_file(tab):
    fresh = tab.page.locator(".rc-tables-area .rc-table:not(.rc-stale)").first
    start = time.perf_counter()
    tab.upload(SAP.name, SAP.read_bytes())
    tab.page.get_by_role("button", name="Accept the proposals").click(timeout=60_000)
    expect(fresh).to_contain_text("tyre")
    seconds = time.perf_counter() - start
    yield Row("A real SAP export: upload, Accept and plan, in the browser", f"{seconds:.1f} s", "10 s", seconds <= 10)
    tab.page.get_by_role("button", name="Review the parts").click()
    times, names = [], ["tyre", "wheel tyre", "road tyre", "truck tyre"]
    for old, new in itertools.pairwise(names):
        tab.field(f"Name of {old}").fill(new)
        start = time.perf_counter()
        tab.field(f"Name of {old}").press("Enter")
        expect(fresh).to_contain_text(new)
        times.append(time.perf_counter() - start)
    seconds = np.median(times)
    yield Row("The same: a changed rule to the new plan", f"{seconds:.1f} s", "2 s", seconds <= 2)


def quality():
    if MAINTIE.exists():
        parts, precision, recall = scores(MAINTIE)
        measured = f"parts {parts:.1%}; replacements with precision {precision:.1%} and recall {recall:.1%}"
        met = parts >= 0.85 and precision >= 0.97 and recall >= 0.95
        yield Row("538 MaintIE descriptions", measured, "85 %, 97 %, 95 %", met)
    costs = np.array([cost_against_clean_lives(seed) for seed in range(50)]) - 1
    measured = f"cost {costs.mean():+.1%}, at worst {costs.max():+.1%}"
    yield Row("50 invented raw exports, against their clean lives", measured, "5 %", costs.max() <= 0.05)
    for units in 10, 40:
        named, false = (
            np.mean([names_follow_ups(flawed_log(seed, units, share)) for seed in range(200)]) for share in (0.25, 0)
        )
        measured, met = f"named in {named:.1%}; in {false:.1%} of clean logs", named >= 0.95 and false <= 0.02
        yield Row(f"200 logs of {units} units with 25 % follow-up orders", measured, "95 %, 2 %", met)


def run():
    with tempfile.TemporaryDirectory() as folder:
        yield from at_scale(Path(folder))
        yield from on_the_page(Path(folder) / "large.csv")
    yield from quality()
