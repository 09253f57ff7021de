"""What the user did last must win, however late the kernel answers."""

from contextlib import contextmanager

from playwright.sync_api import expect


@contextmanager
def stalled(server, tab):
    kernel = server.kernel(tab.kernel_id)
    kernel.suspend()
    try:
        yield
    finally:
        kernel.resume()


@contextmanager
def stalled_after_a_drag(server, tab):
    with stalled(server, tab):
        x, y = tab.grab("failure_cost")
        tab.page.mouse.move(x + 60, y, steps=5)
        tab.page.mouse.up()
        yield


def test_a_late_drag_undoes_nothing_that_followed_it(server, replacement, new_tab):
    tab, box = replacement, replacement.box("failure_cost")
    with stalled_after_a_drag(server, tab):
        tab.type("failure_cost", "123456")
    tab.copy_link()  # Answered after all that was sent before it.
    tab.copy_link()
    expect(box).to_have_value("123,456")

    with stalled_after_a_drag(server, tab):
        tab.page.get_by_role("button", name="Copy link").click()
    link = tab.page.locator(".rc-copied input").input_value()
    tab.copy_link()
    expect(new_tab().open(link).box("failure_cost")).to_have_value(box.input_value())

    headline = tab.headline.inner_text()
    with stalled_after_a_drag(server, tab):
        box.fill("98")
    expect(tab.headline).not_to_have_text(headline)
    box.press_sequentially("765")
    box.press("Enter")
    expect(box).to_have_value("98,765")
    assert tab.errors == []


def test_a_value_typed_again_after_a_reset_counts_and_escape_takes_typing_back(server, replacement):
    tab, box, fitted = replacement, replacement.box("beta"), replacement.headline.inner_text()
    tab.type("beta", "5")
    expect(tab.headline).not_to_have_text(fitted)
    typed = tab.headline.inner_text()
    with stalled(server, tab):
        tab.page.get_by_role("button", name="Back to the fit").click()
        tab.type("beta", "5")
    tab.copy_link()
    expect(tab.headline).to_have_text(typed)
    expect(box).to_have_value("5")
    box.fill("7")
    box.press("Escape")
    box.press("Tab")
    tab.copy_link()
    expect(box).to_have_value("5")
    assert tab.errors == []
