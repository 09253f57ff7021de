import http.client

import pytest

import relcore as rc
from relcore.server.lab import copy_notebooks
from relcore.server.settings import TOKEN, Settings
from tests.browser.harness import running

SECRET = "a token for the tests"
KERNEL = "/api/kernels/00000000-0000-0000-0000-000000000000"
ROUTES = (
    "/",
    "/voila/render/index.ipynb",
    "/voila/tree",
    "/voila/api/contents/",
    "/relcore/plotly.min.js",
    KERNEL,
    f"{KERNEL}/channels",
)


def test_whatever_lets_others_in_needs_a_token():
    assert [
        bool(Settings(host=host).token) for host in ("127.0.0.1", "localhost", "::1", "0.0.0.0", "::", "", "lab")
    ] == [False] * 3 + [True] * 4
    assert Settings(base_url="a/b").token != Settings(names=("a",)).token != ""
    assert Settings(base_url="a/b").base_url == "/a/b/"
    for bad in {"token": "short"}, {"base_url": "//elsewhere"}, {"base_url": "/a b/"}:
        with pytest.raises(rc.InputError):
            Settings(**bad)


def test_no_route_answers_without_the_token(tmp_path):
    copy_notebooks(tmp_path)
    with running(
        "serve", tmp_path, "--base-url", "/team/", "--allow-host", "relcore.test", env={TOKEN: SECRET}
    ) as server:

        def ask(path, body=None, **headers):
            connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
            form = {"Content-Type": "application/x-www-form-urlencoded"}
            connection.request("POST" if body else "GET", f"/team{path}", body, form | headers)
            return connection.getresponse()

        for headers in (
            {},
            {"Cookie": f"relcore-{server.port}=guess"},
            {"Upgrade": "websocket", "Connection": "Upgrade"},
        ):
            assert {ask(route, **headers).status for route in ROUTES} == {403}
        assert ask("/relcore/login", "token=wrong").status == 403
        cookie = ask("/relcore/login", "token=" + SECRET.replace(" ", "+")).getheader("Set-Cookie")
        assert ("HttpOnly" in cookie, SECRET in cookie + server.log) == (True, False)
        held = {"Cookie": cookie.partition(";")[0]}
        assert ask("/", **held).getheader("Location") == "/team/voila/render/index.ipynb"
        assert ask("").getheader("Location") == "/team/"
        assert [ask(ROUTES[4], Host=host, **held).status for host in ("relcore.test", "other.test")] == [200, 403]
        assert ask(ROUTES[-1], Upgrade="websocket", Connection="Upgrade", **held).status == 404
        assert "Traceback" not in server.log
