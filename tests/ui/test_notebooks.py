"""What holds for all the notebooks."""

import json

import pytest

from relcore.bundled import DASHBOARDS
from relcore.server.lab import copy_notebooks
from relcore.ui.headless import run_notebook


@pytest.mark.parametrize(
    "notebook", sorted(set(DASHBOARDS.glob("*.ipynb")) - {DASHBOARDS / "index.ipynb"}), ids=lambda path: path.stem
)
def test_every_control_has_a_tooltip(notebook):
    controls = run_notebook(notebook).engine.controls
    assert [name for name, control in controls.items() if not control.tooltip] == []


def test_the_starter_notebook_is_copied_and_its_slider_moves_the_best_age(tmp_path):
    copy_notebooks(tmp_path)
    names = {}
    for cell in json.loads((tmp_path / "start_here.ipynb").read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    before = names["figure"].layout.title.text
    names["slider"].value = 8000
    assert names["figure"].layout.title.text < before
