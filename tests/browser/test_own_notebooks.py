"""The notebooks as users edit them: in JupyterLab, and served from their own folder."""

import re
from contextlib import suppress

import nbformat
from playwright.sync_api import expect

from relcore.server.lab import copy_notebooks
from tests.browser.harness import running, wait_until
from tests.browser.test_sharing import bar, saved

TOKEN = "only-for-this-test"


def add_cell(path, source):
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(source))
    nbformat.write(notebook, path)


def run_all(tab, url):
    tab.open(url, ready=".jp-Notebook .jp-Cell")
    expect(tab.page.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]")).to_be_visible(timeout=90_000)

    def started():
        """JupyterLab drops the command if the notebook has not yet taken up its kernel."""
        tab.page.get_by_role("menuitem", name="Run", exact=True).click()
        tab.page.get_by_text("Run All Cells", exact=True).click()
        with suppress(AssertionError):
            expect(tab.page.get_by_text(re.compile(r"^\[[*\d]+\]:$")).first).to_be_attached(timeout=5000)
            return True

    wait_until(started)


def test_the_notebook_runs_in_jupyterlab(new_tab, tmp_path):
    copy_notebooks(tmp_path)
    path = tmp_path / "replacement.ipynb"
    recipe = re.search(r"```python\n(.*?)```", "".join(c.source for c in nbformat.read(path, 4).cells), re.S)[1]
    add_cell(path, recipe + '\nprint("failures:", page["data"].failures, "law:", page["law"])')
    with running("lab", tmp_path, env={"JUPYTER_TOKEN": TOKEN}) as lab:
        tab = new_tab(height=1400)
        run_all(tab, f"{lab.url}/lab/tree/replacement.ipynb?token={TOKEN}")
        expect(tab.headline).to_contain_text("Replace at 14,400 h (36 months)", timeout=90_000)
        expect(tab.page.locator(".rc-plot .plot-container")).to_have_count(6)
        expect(tab.page.get_by_text("failures: 24 law: Weibull, β = 2.98")).to_be_attached()

        tab.choose("data", "No data: set the distribution by hand")
        for name, words in ("beta", "2.5"), ("eta", "1000"), ("preventive_cost", "1"), ("failure_cost", "5"):
            tab.type(name, words)
        expect(tab.headline).to_contain_text("Replace at 493 h")
        link = tab.copy_link()
        study = saved(tab, bar(tab, "Save"), tmp_path)
        assert "Replace at 493\xa0h" in saved(tab, bar(tab, "Report"), tmp_path).read_text("utf-8")
        tab.type("eta", "2000")
        expect(tab.headline).to_contain_text("Replace at 986 h")
        tab.page.locator(".rc-bar input[type=file]").set_input_files(study)
        expect(tab.headline).to_contain_text("Replace at 493 h")
        assert TOKEN not in link
        assert tab.outside_requests(lab) == []
        tab.page.goto("about:blank")

        run_all(tab, link)
        expect(tab.headline).to_contain_text("Replace at 493 h", timeout=90_000)

        tab.open(f"{lab.url}/voila/render/system.ipynb")  # As the toolbar's preview button does.
        expect(tab.headline).to_contain_text("Shuttle lasts 50,000 cycles")
        expect(tab.page.get_by_text("Run all the cells")).to_have_count(0)
        assert tab.outside_requests(lab) == []


SLOW = """
import pathlib, time
page.controls("Slow", wait=ui.Text("Wait for"))

@page.background
def slow(wait, progress):
    while wait and not pathlib.Path(wait).exists():
        progress(0.4)
        time.sleep(0.05)
    return wait

@page.table("Waited")
def waited(slow):
    import pandas
    return pandas.DataFrame({"file": ["for " + slow]})

page.carry("Open the copy", "replacement", "failure_cost")
"""


def test_an_edited_notebook_is_served_with_progress_cancel_and_a_carried_link(new_tab, tmp_path):
    copy_notebooks(tmp_path)
    (tmp_path / "mine.ipynb").write_bytes((tmp_path / "replacement.ipynb").read_bytes())
    add_cell(tmp_path / "mine.ipynb", SLOW)
    with running("serve", tmp_path) as server:
        tab = new_tab().open(server.page("mine"))
        tab.page.locator(".rc-bar summary", has_text="Your pages").click()
        expect(tab.page.get_by_role("link", name="mine")).to_be_visible()
        tab.type("wait", "signal")
        expect(tab.status).to_contain_text("Working")
        expect(tab.status.locator(".progress-bar")).to_have_attribute("style", re.compile("width: 40%"))
        tab.type("failure_cost", "20000")
        expect(tab.headline).to_contain_text("Run to failure")  # The rest of the page still answers.
        tab.page.get_by_role("button", name="Cancel").click()
        expect(tab.status).to_contain_text("Cancelled")
        tab.page.get_by_role("button", name="Run again").click()
        expect(tab.status).to_contain_text("Working")
        (tmp_path / "signal").touch()
        expect(tab.page.get_by_text("for signal")).to_be_attached()
        expect(tab.status).to_be_hidden()

        with tab.context.expect_page() as opened:
            tab.page.get_by_text("Open the copy").click()
        expect(opened.value.locator(".rc-headline")).to_contain_text("Run to failure", timeout=90_000)
