import os

import pytest

from tests.browser.harness import CHROMIUM, Tab, chromium, running


@pytest.fixture(scope="package")
def browser():
    if not CHROMIUM:
        reason = "no Chromium is on the path: install it, or name one in RELCORE_CHROMIUM"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def server(browser):
    with running("serve") as server:
        yield server
        assert "Unexpected error" not in server.log, server.log


@pytest.fixture
def new_tab(browser):
    tabs = []

    def new_tab(**size):
        tabs.append(Tab(browser, **size))
        return tabs[-1]

    yield new_tab
    for tab in tabs:
        if not tab.page.is_closed():
            tab.page.goto("about:blank")
        tab.close()


@pytest.fixture
def replacement(server, new_tab):
    return new_tab().open(server.page("replacement"))
