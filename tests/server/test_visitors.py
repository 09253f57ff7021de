import http.client
import re
import sys

import nbformat
import pytest

from relcore.server.network import addresses
from tests.browser.harness import running, wait_until

CELL = """import builtins, os, random, numpy, beside
seen = getattr(builtins, "left_behind", "nothing")
builtins.left_behind = "something"
print(f"<<{seen} {beside.WORD} {random.random()} {numpy.random.random()}>>")"""


@pytest.fixture(scope="module", params=["--fork", "--no-fork"] if sys.platform == "linux" else ["--no-fork"])
def server(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("mine")
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CELL)]), folder / "own.ipynb")
    (folder / "beside.py").write_text("WORD = 'local'")
    with running("serve", folder, request.param) as server:
        yield server


def get(server, path, cookie="", **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=90)
    connection.request("GET", path, headers={"Cookie": cookie, **headers})
    return connection.getresponse()


def visit(server):
    """The visitor's cookie, their kernel, and what the notebook printed."""
    response = get(server, "/voila/render/own.ipynb")
    page = response.read().decode()
    cookie = re.search(r"relcore-visitor-[^;]*", response.getheader("Set-Cookie"))[0]
    return (
        cookie,
        re.search(r'"kernelId": "(.+?)"', page)[1],
        re.search(r"(nothing|something) local [\d.e -]+", page)[0],
    )


def test_visitors_share_neither_values_nor_random_numbers(server):
    first, second = (visit(server)[2].split() for _ in range(2))
    assert first[0] == second[0] == "nothing"
    assert len({*first[2:], *second[2:]}) == 4


def test_a_kernel_answers_only_its_own_visitor(server):
    (own, kernel, _), (other, _, _) = visit(server), visit(server)
    assert [get(server, f"/api/kernels/{kernel}", cookie).status for cookie in (own, other, "")] == [200, 404, 404]
    socket = {"Upgrade": "websocket", "Connection": "Upgrade", "Sec-WebSocket-Version": "13"}
    socket["Sec-WebSocket-Key"] = "YSBrZXkgZm9yIGEgdGVzdA=="
    statuses = [get(server, f"/api/kernels/{kernel}/channels", cookie, **socket).status for cookie in (own, other)]
    assert statuses == [101, 404]


def test_nothing_outlives_a_server_that_is_killed(server):
    visit(server)
    server.process.kill()
    server.process.wait()
    wait_until(lambda: not server.processes(), 30)
    assert server.processes() == []


def test_the_printed_address_can_be_opened():
    here = [addresses(host, 80, "/a/")[0] for host in ("0.0.0.0", "::", "::1", "lab")]
    assert here == ["http://127.0.0.1:80/a/", "http://[::1]:80/a/", "http://[::1]:80/a/", "http://lab:80/a/"]
