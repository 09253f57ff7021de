import re

import pytest

import relcore as rc
from relcore import plots, ui
from tests.support import ROOT

PAGES = [
    path for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))) if "```python" in path.read_text("utf-8")
]


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_the_code_in_the_docs_prints_what_its_comments_say(path, capsys, monkeypatch):
    code = "\n".join(re.findall(r"```python\n(.*?)```", path.read_text("utf-8"), re.S))
    monkeypatch.chdir(ROOT)
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"(?m)^print\(.*\)  # (.*)$", code)


@pytest.mark.parametrize("module", [rc, plots, ui], ids=lambda module: module.__name__)
def test_every_exported_name_is_in_the_manual(module):
    prose = " ".join(path.read_text("utf-8") for path in ROOT.glob("docs/*.md"))
    code = " ".join(re.findall(r"```.*?```|`[^`]+`", prose, re.S))
    assert sorted(set(module.__all__) - set(re.findall(r"\w+", code))) == []
