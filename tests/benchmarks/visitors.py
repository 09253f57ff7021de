"""Twenty visitors at once, each with data of their own, and what they leave behind."""

import time

import psutil
from playwright.sync_api import expect

import relcore as rc
from relcore.io.tables.source import Source
from relcore.ui import link
from tests.benchmarks.timing import Row
from tests.browser.harness import Tab, chromium, running, wait_until

VISITORS, PREHEATED = 20, 3


def own(visitor):
    """A link, and the answer that it must give."""
    file = Source(
        f"visitor-{visitor}.csv",
        ("hours\n" + "\n".join(str((10 + visitor) * life) for life in (50, 70, 80, 100))).encode(),
    )
    state = {"data": {"files": [{"source": file, "choices": {}}]}, "preventive_cost": 1, "failure_cost": 5}
    best = rc.AgeReplacement(rc.fit(rc.read_life_data(file.content.decode())).law, 1, 5).optimum()
    return str(link.encode("replacement", state)), f"Replace at {rc.Units().duration(best.interval)}"


def run():
    with running("serve") as server, chromium() as browser:
        process = psutil.Process(server.process.pid)

        def megabytes():
            return sum(each.memory_info().rss for each in (process, *process.children(recursive=True))) / 1e6

        tabs, visits = [Tab(browser) for _ in range(VISITORS)], [own(visitor) for visitor in range(VISITORS)]
        start = time.perf_counter()
        for tab, (fragment, _) in zip(tabs, visits, strict=True):
            tab.page.evaluate(
                "url => { setTimeout(() => (location = url)) }", f"{server.page('replacement')}#{fragment}"
            )
        for visitor, (tab, (_, answer)) in enumerate(zip(tabs, visits, strict=True)):
            expect(tab.headline).to_contain_text(answer, timeout=240_000)
            content = tab.page.content()
            assert [other for other in range(VISITORS) if f"visitor-{other}.csv" in content] == [visitor]
            assert (
                link.decode(tab.page.url.partition("#")[2])[1]["data"]["files"][0]["source"].name
                == f"visitor-{visitor}.csv"
            )
        yield Row(
            "20 visitors at once, each on a link of their own",
            f"all right after {time.perf_counter() - start:.0f} s, {megabytes():,.0f} MB",
        )
        for tab in tabs:
            tab.page.goto("about:blank")
        wait_until(lambda: len(process.children()) == PREHEATED, 200)
        time.sleep(5)
        yield Row(
            "After they leave",
            f"{len(process.children())} kernels, {megabytes():.0f} MB in all",
            "1 GB",
            megabytes() < 1000,
        )
