from playwright.sync_api import expect


def test_a_simulation_is_run_another_cancelled_and_the_link_reopened(server, new_tab):
    tab = new_tab().open(server.page("network"))
    expect(tab.headline).to_contain_text("the worst off of 95")
    tab.choose("links", "Example: Five nodes")
    expect(tab.headline).to_contain_text("the worst off of 4")
    basis = tab.page.locator(".rc-answer:not(.rc-stale) .rc-basis")
    expect(basis).to_contain_text("Exact")
    tab.page.locator(".rc-drawing [data-pick='2→4']").dispatch_event("click")
    expect(tab.box("failure_rate")).to_have_value("0.0005")
    tab.choose("method", "Direct simulation")
    expect(basis).to_contain_text("50,000 Monte Carlo runs", timeout=90_000)
    expect(tab.page.locator(".rc-plot").first.locator(".js-fill").first).to_be_attached()

    tab.type("histories", "900000000")
    expect(tab.status).to_contain_text("Working")
    tab.page.get_by_role("button", name="Cancel").click()
    expect(tab.status).to_contain_text("Cancelled")
    expect(tab.page.locator(".rc-answer.rc-stale")).to_be_visible()
    tab.type("histories", "3000")
    expect(basis).to_contain_text("3,000 Monte Carlo runs")

    other = new_tab().open(tab.copy_link())
    expect(other.headline).to_have_text(tab.headline.inner_text())
    assert tab.outside_requests(server) == []
    assert tab.errors == other.errors == []
