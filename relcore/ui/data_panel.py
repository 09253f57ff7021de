"""The wide part of the data step: the account of the read, its choices and a preview of the file."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from relcore.tables.account import Account
from relcore.tables.reading import Reading
from relcore.tables.table import text_of
from relcore.ui import parts, views
from relcore.ui.controls import Control
from relcore.ui.form import Field, Form, Key
from relcore.ui.parts import tag

_PREVIEW_ROWS = 6
_PREVIEW_COLUMNS = 40


class DataPanel:
    def __init__(self, owner: Control, answered: Callable[[Key, Any], None]) -> None:
        self._summary = parts.html("rc-summary")
        self._toggle = parts.button("")
        self._toggle.on_click(lambda _: self.unfold(not self._unfolded))
        self._form = Form(owner, answered)
        self._account, self._preview = parts.html("rc-account"), parts.html("rc-table rc-preview")
        self._body = parts.box("rc-panel-body")
        self.widget = parts.box("rc-card rc-data", [self._summary, self._toggle, self._body])
        self.unfold(False)

    def unfold(self, unfolded: bool) -> None:
        self._unfolded = unfolded
        self._toggle.description = "Hide" if unfolded else "How it was read"
        self._body.children = (self._preview, self._form.widget, self._account) if unfolded else ()
        parts.show(self._body, unfolded)

    def show(self, title: str, readings: Sequence[Reading], fields: Sequence[Field], account: Account | None) -> None:
        outcome = account.result if account else "not read yet"
        left_out = sum(len(omission.lines) for omission in account.omissions) if account else 0
        outcome += f". Rows left out: {left_out:,}" if left_out else ""
        self._summary.value = f"{tag('strong', title)} {tag('span', outcome)}"
        self._preview.value = "".join(_preview(reading) for reading in readings)
        self._form.show(fields)
        facts = account._facts() if account else []
        self._account.value = "<dl>" + "".join(tag("dt", name) + tag("dd", text) for name, text in facts) + "</dl>"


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
