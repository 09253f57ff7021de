import re

import pytest

import relcore as rc
from docs.scripts.reference import result_classes
from relcore.bundled import DASHBOARDS
from relcore.server.manual import anchor
from relcore.ui.catalogue import dashboards
from tests.support import ROOT

PAGES = {path: path.read_text("utf-8") for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")))}


def short(path):
    return path.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("path", [path for path, text in PAGES.items() if "```python" in text], ids=short)
def test_the_code_in_the_docs_prints_what_its_comments_say(path, capsys, monkeypatch):
    code = "\n".join(re.findall(r"```python\n(.*?)```", PAGES[path], re.S))
    monkeypatch.chdir(ROOT)
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"(?m)^print\(.*\)  # (.*)$", code)


def test_no_link_is_broken():
    broken = []
    for path, text in PAGES.items():
        for address, heading in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text):
            target = (path.parent / address).resolve() if address else path
            headings = map(anchor, re.findall(r"(?m)^#+ (.*)", PAGES.get(target, "")))
            if not target.exists() or (heading and heading not in headings):
                broken.append((short(path), address, heading))
    assert broken == []


def test_the_files_that_the_manual_and_the_docstrings_name_exist():
    texts = [*PAGES.values(), *(path.read_text("utf-8") for path in ROOT.glob("relcore/**/*.py"))]
    named = {name for text in texts for name in re.findall(r"\b(?:docs|data)/[\w/-]+\.(?:md|csv)", text)}
    assert [name for name in named if not (ROOT / name).exists()] == []


@pytest.mark.parametrize("name", [entry.name for entry in dashboards(DASHBOARDS)])
def test_each_dashboard_has_a_guide_with_its_picture(name):
    assert f"(../images/{name}.png)" in PAGES[ROOT / "docs" / "guides" / f"{name}.md"]


def test_the_reference_has_the_results_that_are_not_exported():
    fit = rc.fit(rc.LifeData([1, 2, 3]))
    optimum = rc.AgeReplacement(fit.law, 1, 5).optimum()
    assert {type(fit), type(optimum), type(rc.series(fit.law))} <= {
        *result_classes(),
        *(getattr(rc, n) for n in rc.__all__),
    }
