import re

import pytest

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
