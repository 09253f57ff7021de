"""The wide part of the data step: a preview of the files, the choices, the account and the lives derived."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets
import pandas as pd

from relcore.io.tables.reading import Reading
from relcore.io.tables.source import Source
from relcore.io.tables.table import text_of
from relcore.io.tables.writing import to_csv, to_xlsx
from relcore.life.data import LifeData
from relcore.plots.timeline import MOST_LIVES, timeline, track_names
from relcore.ui import parts, views
from relcore.ui.chart import Chart
from relcore.ui.control import Control
from relcore.ui.examples import LOG_TEMPLATE
from relcore.ui.files import Download, Upload
from relcore.ui.form import Field, Form, Key
from relcore.ui.parts import tag

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 5, 40
_MOST_TRACKS, _MOST_UNITS = 24, 5000


class DataPanel:
    """Its widgets go to the browser only when it is unfolded, which keeps the page's start quick."""

    def __init__(self, owner: Control, answered: Callable[[Key, Any], None], add_file: Upload) -> None:
        self._owner = owner
        self._data: LifeData | None = None
        self._summary, self._toggle = parts.html("rc-summary"), parts.button("")
        self._toggle.on_click(lambda _: self.unfold(not self._unfolded))
        self._form = Form(owner, answered)
        self._account, self._preview = parts.html("rc-account"), parts.html("rc-table rc-preview")
        self._timeline = _Timeline(owner)
        downloads = [
            Download("Lives as XLSX", self._saving("lives.xlsx", lambda data: to_xlsx({"Lives": _lives(data)}))),
            Download("Lives as CSV", self._saving("lives.csv", lambda data: to_csv(_lives(data)))),
            Download("Rows left out", self._saving("left_out.csv", lambda data: to_csv(_left_out(data)))),
        ]
        # An anywidget does not follow a change of its classes, so each has a box that can be hidden.
        self._downloads = [parts.box("", [download]) for download in downloads]
        self._buttons = parts.box(
            "rc-actions", [*self._downloads, add_file, Download("Log template", lambda: LOG_TEMPLATE)]
        )
        self._body = parts.box("rc-panel-body")
        self.widget = parts.box("rc-card rc-data", [self._summary, self._toggle, self._body])
        self.unfold(False)

    def unfold(self, unfolded: bool) -> None:
        self._unfolded = unfolded
        self._toggle.description = "Hide" if unfolded else "How it was read"
        inside = self._preview, self._form.widget, self._account, self._timeline.widget, self._buttons
        self._body.children = inside if unfolded else ()
        parts.show(self._body, unfolded)

    def show(self, title: str, readings: Sequence[Reading], fields: Sequence[Field], data: LifeData | None) -> None:
        self._data = data
        account = data.account if data else None
        left_out = sum(len(omission.lines) for omission in account.omissions) if account else 0
        outcome = (account.result if account else "not read yet") + (f". Rows left out: {left_out:,}" * bool(left_out))
        self._summary.value = f"{tag('strong', title)} {tag('span', outcome)}"
        self._preview.value = "".join(_preview(reading) for reading in readings)
        self._form.show(fields)
        facts = "".join(tag("dt", name) + tag("dd", text) for name, text in account._facts()) if account else ""
        self._account.value = f"<dl>{facts}</dl>"
        self._timeline.show(data)
        for download, shown in zip(self._downloads, (data, data, left_out), strict=True):
            parts.show(download, bool(shown))

    def _saving(self, name: str, write: Callable[[LifeData], bytes]) -> Callable[[], Source | None]:
        def make() -> Source | None:
            made: list[Source] = []
            if data := self._data:
                self._owner.page._act_quietly(lambda: made.append(Source(name, write(data))))
            return made[0] if made else None

        return make


def _lives(data: LifeData) -> pd.DataFrame:
    """A life table that reads back as it is."""
    return data.to_frame() if data.history is None else data.history.rename(columns={"ended": "ended by"})


def _left_out(data: LifeData) -> pd.DataFrame:
    assert data.account
    return data.account.left_out


class _Timeline:
    """As many units as fit, from the one that the user picks."""

    def __init__(self, owner: Control) -> None:
        self._owner = owner
        self._data: LifeData | None = None
        self._units: list[str] = []
        self._chart, self._caption = Chart("Timeline of the lives", 200), parts.html("rc-heading")
        self._menu = parts.plain(widgets.Dropdown)
        self._picker = parts.box("rc-control", [parts.html("rc-label", tag("span", "Start at unit")), self._menu])
        self.widget = parts.box("rc-timeline", [self._caption, self._picker, self._chart])
        owner.watch(self._menu, self._draw)

    def show(self, data: LifeData | None) -> None:
        self._data = data
        history = data.history if data else None
        parts.show(self.widget, history is not None)
        if history is not None:
            self._units = history["unit"].unique().tolist() if "unit" in history else []
            with self._owner.quietly():
                self._menu.options = [(unit, place) for place, unit in enumerate(self._units[:_MOST_UNITS])]
                self._menu.value = 0 if self._units else None
            self._draw(0)

    def _draw(self, first: int) -> None:
        assert self._data
        history, account = self._data.history, self._data.account
        assert history is not None
        assert account
        shown = history
        if self._units:
            shown = history[history["unit"].isin(self._units[first : first + _MOST_TRACKS])].head(MOST_LIVES)
            tracks = track_names(shown).groupby(shown["unit"], sort=False).nunique().cumsum()
            shown = shown[shown["unit"].isin(tracks.index[: max(1, int((tracks <= _MOST_TRACKS).sum()))])]
        shown = shown.head(MOST_LIVES)
        if "part" in shown:
            shown = shown[shown["part"].isin(shown["part"].unique()[:_MOST_TRACKS])]
        part = f"{shown['count'].sum():,} of {history['count'].sum():,} lives." if len(shown) < len(history) else ""
        self._caption.value = views.heading("The lives derived from the log", part)
        parts.show(self._picker, len(shown) < len(history) and len(self._units) > 1)
        self._chart.show(timeline(shown, account.time_unit or "time units"))


def _preview(reading: Reading) -> str:
    table = reading.table
    roles = {name: role for role, name in reading.columns.items()}
    names = [f"{name} → {roles[name]}" if name in roles else name for name in table.names[:_PREVIEW_COLUMNS]]
    rows = [
        [str(line), *(text_of(cell)[:60] for cell in row[:_PREVIEW_COLUMNS])]
        for line, row in zip(table.lines, table.sample[:_PREVIEW_ROWS], strict=False)
    ]
    caption = tag("p", f"{table.source}: the first {len(rows)} of {len(table):,} rows", "rc-caption")
    return caption + views.table(pd.DataFrame(rows, columns=["Line", *names]))
