import sys

import nbformat
import pytest
from playwright.sync_api import expect

from relcore.server.lab import copy_notebooks
from tests.browser.harness import running, wait_until

# As on a Windows computer whose registry has been changed by another program.
WITH_WRONG_TYPES = """import mimetypes
mimetypes.init()
for ending in ".js", ".css":
    mimetypes.add_type("text/plain", ending)
from relcore.cli import app
app()"""


def test_pages_load_where_the_system_takes_scripts_for_text_and_cannot_fork(new_tab):
    with running("serve", "--no-fork", command=[sys.executable, "-P", "-c", WITH_WRONG_TYPES]) as server:
        tab = new_tab().open(server.page("fmeca"))
        expect(tab.headline).to_be_visible()
        assert tab.errors == []


@pytest.mark.parametrize("way", ["--fork", "--no-fork"] if sys.platform == "linux" else ["--no-fork"])
def test_no_state_is_lost_when_the_warm_process_or_a_kernel_is_killed(new_tab, tmp_path, way):
    copy_notebooks(tmp_path)
    with running("serve", tmp_path, way) as server:
        tab = new_tab().open(server.page("replacement"))
        wait_until(server.warm_process)
        server.warm_process().kill()
        tab.type("failure_cost", "20000")
        expect(tab.headline).to_contain_text("Run to failure")
        tab.page.wait_for_url("**#v=*")

        notebook = nbformat.read(tmp_path / "replacement.ipynb", 4)
        notebook.cells.append(nbformat.v4.new_code_cell("print('Edited ' + 'since')"))
        nbformat.write(notebook, tmp_path / "replacement.ipynb")
        server.kernel(tab.kernel_id).kill()
        tab.page.get_by_role("button", name="Reload").click()
        expect(tab.page.get_by_text("Edited since")).to_be_visible(timeout=90_000)
        expect(tab.headline).to_contain_text("Run to failure")
        expect(tab.box("failure_cost")).to_have_value("20,000")


def test_a_preheated_kernel_that_was_killed_is_not_handed_to_a_visitor(new_tab):
    with running("serve") as server:
        tab = new_tab().open(server.page("fmeca"))  # By then the preheated pages have run too.
        tab.page.wait_for_timeout(3000)
        for process in server.processes():
            if process.pid != server.process.pid:
                process.kill()
        expect(tab.open(server.page("replacement")).headline).to_contain_text("Replace at")
