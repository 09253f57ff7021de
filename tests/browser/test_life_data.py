from playwright.sync_api import expect

from tests.browser.harness import wait_until


def test_from_the_probability_plot_to_the_replacement_page(server, new_tab):
    tab = new_tab().open(server.page("life_data"))
    expect(tab.headline).to_contain_text("The part wears out")
    plot, basis = tab.page.locator(".rc-plot:visible").first, tab.page.locator(".rc-basis")
    expect(plot.locator(".xtitle")).to_have_text("t: age (h)")

    first_point = plot.locator(".point").first
    place = first_point.get_attribute("transform")
    x, y = tab.grab("fixed_gamma")
    tab.page.mouse.move(x + 150, y, steps=5)
    expect(plot.locator(".xtitle")).to_contain_text("t − γ")  # The mouse is still down.
    wait_until(lambda: first_point.get_attribute("transform") != place)
    tab.page.mouse.up()

    tab.choose("method", "Rank regression, y on x")
    expect(basis).to_contain_text("by rank regression")
    tab.type("fixed_gamma", "2699")
    expect(basis).to_contain_text("β = 2.18, η = 25,880, γ = 2,699")
    tab.type("fixed_gamma", "")
    tab.choose("method", "Maximum likelihood")
    tab.choose("family", "Weibull, three parameters")
    expect(basis).to_contain_text("γ = 3,745")

    tab.choose("family", "Lognormal")
    expect(tab.control("fixed_gamma")).to_be_hidden()
    tab.choose("data", "Example: Power transformers")
    expect(basis).to_contain_text("Lognormal, μ = 4.37, σ = 0.555")
    expect(new_tab().open(tab.copy_link()).page.locator(".rc-basis")).to_have_text(basis.inner_text())

    with tab.context.expect_page() as opened:
        tab.page.get_by_text("When to replace it").click()
    expect(opened.value.locator(".rc-basis")).to_contain_text("Lognormal, μ = 4.37, σ = 0.555", timeout=90_000)
    expect(opened.value.locator(".rc-headline")).to_contain_text("years")
    expect(opened.value.locator(".rc-for-beta")).to_be_hidden()
    opened.value.locator(".rc-bar summary", has_text="Replace a part").click()
    opened.value.get_by_role("link", name="Life data").click()
    expect(opened.value.locator(".rc-headline")).to_have_text(tab.headline.inner_text(), timeout=90_000)
    expect(opened.value.locator(".rc-basis")).to_have_text(basis.inner_text())
    assert tab.outside_requests(server) == []
    assert tab.errors == []
