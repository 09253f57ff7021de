"""A form whose fields come and go with the file. Widgets are reused, so that the keyboard keeps its place."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import ipywidgets as widgets

from relcore.ui import parts
from relcore.ui.control import Control

Key = tuple[Any, ...]
UNANSWERED = "Choose…"


@dataclass(frozen=True)
class Field:
    """A dropdown of ``options`` or, with none, a box for text. ``asked`` marks one that the read waits for."""

    group: str
    key: Key
    label: str
    value: Any
    options: Mapping[Any, str] | None = None
    asked: bool = False
    placeholder: str = ""
    note: str = ""


class _Row:
    def __init__(self, field: Field) -> None:
        self.label = parts.html("rc-label")
        self.input = (
            parts.plain(widgets.Text, continuous_update=False)
            if field.options is None
            else parts.plain(widgets.Dropdown)
        )
        self.widget = parts.box("rc-control", [self.label, self.input])
        self.note = parts.html("rc-about") if field.note else None
        if self.note:
            self.widget.children += (self.note,)
        self.keys: list[Any] = []

    def show(self, field: Field) -> None:
        self.label.value = parts.tag("span", field.label)
        if self.note:
            self.note.value = parts.tag("p", field.note)
        parts.flag(self.widget, "rc-asked", field.asked)
        if field.options is None:
            self.input.value = "" if field.value is None else str(field.value)
            self.input.placeholder = field.placeholder
            return
        options = dict(field.options) if field.value in field.options else {None: UNANSWERED, **field.options}
        self.keys = list(options)
        self.input.options = [(text, place) for place, text in enumerate(options.values())]
        self.input.value = self.keys.index(field.value if field.value in options else None)

    def answer(self, raw: Any) -> Any:
        return (raw.strip() or None) if isinstance(raw, str) else self.keys[raw]


class Form:
    def __init__(self, owner: Control, answered: Callable[[Key, Any], None]) -> None:
        self.widget = parts.box("rc-form")
        self._owner, self._answered = owner, answered
        self._rows: dict[tuple[Key, bool, bool], _Row] = {}
        self._groups: dict[str, widgets.Box] = {}

    def show(self, fields: Sequence[Field]) -> None:
        groups: dict[str, list[widgets.Widget]] = {}
        with self._owner.quietly():
            for field in fields:
                row = self._row(field)
                row.show(field)
                groups.setdefault(field.group, []).append(row.widget)
        for title, rows in groups.items():
            if title not in self._groups:
                self._groups[title] = parts.box(
                    "rc-fields", [parts.html("rc-heading", parts.tag("h4", title) if title else "")]
                )
            self._groups[title].children = (self._groups[title].children[0], *rows)
        self.widget.children = tuple(self._groups[title] for title in groups)

    def _row(self, field: Field) -> _Row:
        identity = field.key, field.options is None, bool(field.note)
        if identity not in self._rows:
            row = self._rows[identity] = _Row(field)
            self._owner.watch(row.input, partial(self._changed, field.key, row))
        return self._rows[identity]

    def _changed(self, key: Key, row: _Row, raw: Any) -> None:
        self._answered(key, row.answer(raw))
