import http.client

import nbformat
import psutil
import pytest

from relcore.server.lab import copy_notebooks
from tests.browser.harness import running


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mine")
    copy_notebooks(folder)
    (folder / "photo.png").write_bytes(b"private")
    (folder / "voila.py").write_text("open('was-run', 'w')")
    return folder


@pytest.fixture(scope="module")
def server(folder):
    with running("serve", folder, cwd=folder) as server:
        yield server


def get(server, path, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
    connection.request("GET", path, headers=headers)
    response = connection.getresponse()
    return response.status, response.getheader("Location"), response.read()


def test_it_listens_on_loopback_only(server):
    listening = [c.laddr.ip for c in psutil.Process(server.process.pid).net_connections() if c.status == "LISTEN"]
    assert listening == ["127.0.0.1"]


def test_the_root_leads_to_the_landing_page(server):
    assert get(server, "/")[:2] == (302, "/voila/render/index.ipynb")


def test_files_beside_the_notebooks_are_neither_served_nor_run(server, folder):
    assert get(server, "/voila/files/photo.png")[0] == 403
    assert not (folder / "was-run").exists()


def test_a_foreign_host_name_is_refused(server):
    assert get(server, "/voila/render/index.ipynb", Host="other.example")[0] == 403


def test_the_error_page_loads_nothing_from_elsewhere(server):
    code, _, body = get(server, "/voila/render/missing.ipynb")
    assert code == 404
    assert b"https://" not in body


LATE = """import sys, time
sys.stdout.flush = sys.stderr.flush = lambda: None
get_ipython().kernel.iopub_thread.schedule(lambda: time.sleep(5))
display("came " + "late")"""


def test_output_that_is_held_up_as_on_a_busy_server_still_reaches_the_page(server, folder):
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(LATE)]), folder / "late.ipynb")
    assert b"came late" in get(server, "/voila/render/late.ipynb")[2]
