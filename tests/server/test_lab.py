from relcore.bundled import DASHBOARDS
from relcore.server.lab import copy_notebooks


def test_notebooks_are_copied_and_edits_are_kept(tmp_path):
    folder = tmp_path / "new" / "mine"
    names = sorted(["start_here.ipynb", *(path.name for path in DASHBOARDS.glob("*.ipynb"))])
    assert copy_notebooks(folder) == (names, [])
    (folder / "replacement.ipynb").write_text("my edit")
    (folder / "index.ipynb").unlink()
    assert copy_notebooks(folder) == (["index.ipynb"], ["replacement.ipynb"])
    assert (folder / "replacement.ipynb").read_text(encoding="utf-8") == "my edit"
