"""The dashboards in a folder, as their own metadata describe them, and the landing page that lists them."""

import json
from html import escape
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import ipywidgets as widgets

from relcore.ui import parts
from relcore.ui.parts import tag
from relcore.ui.shell import Shell


class Entry(NamedTuple):
    order: float
    name: str
    label: str
    question: str
    summary: str


def dashboards(folder: Path) -> list[Entry]:
    """The notebooks whose metadata have a ``relcore`` entry. A user's copy is listed under its own name."""
    entries: list[Entry] = []
    for path in sorted(folder.glob("*.ipynb")):
        try:
            about = json.loads(path.read_bytes())["metadata"]["relcore"]
            label = str(about["label"]) if about.get("name") == path.stem else path.stem
            texts = str(about["question"]), str(about.get("summary", ""))
            entries.append(Entry(float(about.get("order", 100)), path.stem, label, *texts))
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            continue
    return sorted(entries)


def navigation(folder: Path) -> list[list[str]]:
    return [[entry.name, entry.label] for entry in dashboards(folder)]


def landing_page(title: str, introduction: str) -> widgets.Widget:
    """A card for each dashboard in the notebook's folder.

    Parameters
    ----------
    title : str
        The title.
    introduction : str
        A sentence under the title.

    Returns
    -------
    Widget
    """
    cards = "".join(
        f'<a class="rc-card" href="{escape(quote(entry.name))}.ipynb">'
        f"{tag('span', entry.label)}{tag('h2', entry.question)}{tag('p', entry.summary)}</a>"
        for entry in dashboards(Path.cwd())
    )
    markup = f'{tag("h1", title)}{tag("p", introduction, "rc-detail")}<div class="rc-cards">{cards}</div>'
    shell = Shell(name="index", pages=navigation(Path.cwd()), shareable=False)
    return parts.box("rc-page", [parts.styled(shell, "rc-shell"), parts.html("rc-landing", markup)])
