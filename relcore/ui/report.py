"""A page as one HTML file that opens offline and prints on A4."""

import datetime
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets
import jinja2
import pandas as pd

import relcore
from relcore.bundled import plotly_script
from relcore.errors import InputError
from relcore.ui import parts, views
from relcore.ui.chart import spec_of
from relcore.ui.graph import needs_of

if TYPE_CHECKING:
    from relcore.ui.page import Page


def _shown(widget: widgets.Widget) -> bool:
    return "rc-hidden" not in widget._dom_classes


def _value(widget: Any) -> Iterator[str]:
    """What the user reads in a control."""
    if isinstance(widget, widgets.Dropdown):
        yield widget.label or ""
    elif isinstance(widget, widgets.Text):
        yield widget.value or ("" if widget.placeholder.startswith("such as") else widget.placeholder) or "none"
    elif isinstance(widget, widgets.Checkbox):
        yield "yes" if widget.value else "no"


def _inputs(page: "Page") -> Iterator[tuple[str, list[tuple[str, str]]]]:
    for title, group in page._groups.items():
        rows = []
        for control in group._controls if group._open else ():
            value = control.in_words() or ", ".join(
                text for each in getattr(control.widget, "children", ()) for text in _value(each)
            )
            if value and control.in_link and _shown(control.widget):
                rows.append((control.caption or control._name, value))
        if rows:
            yield title, rows


def _appendices(page: "Page") -> Iterator[views.Section]:
    for function in page._appendices.values():
        for title, item in function(**{name: page[name] for name in needs_of(function)}):
            if isinstance(item, pd.DataFrame):
                yield views.Section(views.heading(title) + views.table(item, views.MOST_REPORTED, links=False))
            else:
                yield views.Section(views.heading(title), spec_of(item), 260)


class StillWorking(InputError):
    """The browser asks again."""


def report(page: "Page") -> bytes:
    """A report must not show numbers that its inputs do not give.

    So an answer that is out of date gets none, and any other such result is left out and named.
    """
    nodes = page._graph.pull_all(list(page._graph.nodes))
    if any(node.job for node in nodes):
        raise StillWorking("The page is still working.")
    faults = list(
        dict.fromkeys(str(node.error) or "The work was cancelled." for node in nodes if node.state == "failed")
    )
    stale = [name for name in page._views if page._graph.nodes[name].state != "ready"]
    if any(page._views[name].area == "answer" for name in stale) or any(
        each._fault for each in page._controls.values()
    ):
        raise InputError(f"There is no report while a result is out of date. {' '.join(faults)}")
    shown = [view for name, view in page._views.items() if name not in stale and _shown(view.widget)]
    sections = [view.section() for area in ("charts", "tables") for view in shown if view.area == area]
    sections += _appendices(page)
    template = jinja2.Environment(autoescape=True).from_string(parts.static("report.html.j2"))
    script = plotly_script().decode().replace("</script", "<\\/script").replace("<!--", "\\x3C!--")
    return template.render(
        title=page._title,
        view=", ".join(control.in_words() for control in page._controls.values() if control.area == "tabs"),
        version=relcore.__version__,
        date=datetime.date.today().isoformat(),
        answers=[view.widget.value for view in shown if view.area == "answer"],
        omitted=stale and f"Left out: {', '.join(stale)}. {' '.join(faults)}",
        inputs=list(_inputs(page)),
        sections=sections,
        records=[text for control in page._controls.values() if _shown(control.widget) and (text := control.record())],
        notes=[note.value.replace("<details>", "<details open>") for note in page._layout._placed["notes"].values()],
        styles=parts.static("results.css") + parts.static("models.css") + parts.static("report.css"),
        plotly=script * any(section.chart for section in sections),
    ).encode(errors="replace")
