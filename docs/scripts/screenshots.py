"""``make screenshots`` takes the manual's pictures again, each on its page's worked example."""

from playwright.sync_api import expect

from relcore.bundled import DASHBOARDS, DATA, DOCS
from relcore.ui.catalogue import dashboards
from tests.browser.harness import Tab, chromium, running


def save(tab: Tab, name: str) -> None:
    expect(tab.status).to_be_hidden(timeout=120_000)
    tab.page.wait_for_timeout(1500)  # For the charts, which are drawn one a frame.
    tab.page.screenshot(path=DOCS / "images" / f"{name}.png")


with running("serve") as server, chromium() as browser:
    for entry in dashboards(DASHBOARDS):
        tab = Tab(browser, 1280, 760)
        save(tab.open(server.page(entry.name)), entry.name)
        tab.close()
    tab = Tab(browser, 1280, 760)
    save(tab.open(server.url, ready=".rc-drop button"), "home")
    tab.page.locator(".rc-drop input").set_input_files(DATA / "invented_export.csv")
    tab.page.get_by_role("button", name="Accept the proposals").click(timeout=90_000)
    tab.page.locator(".rc-answer:not(.rc-stale) .rc-headline").wait_for(timeout=90_000)
    tab.type("breakdown_cost", "5000")
    expect(tab.page.locator(".rc-headline")).to_contain_text("on a schedule", timeout=90_000)
    tab.page.evaluate("scrollTo(0, 0)")
    save(tab, "plan")
