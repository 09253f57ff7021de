"""The data step of every page: an example, an upload or pasted cells, and the choices for reading them."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets

from relcore.errors import InputError, listed, quoted
from relcore.io.reader import LifeReader
from relcore.io.tables.source import Source, load
from relcore.io.tables.writing import to_csv
from relcore.life.data import LifeData
from relcore.ui import data_fields, parts
from relcore.ui.control import Control
from relcore.ui.data_panel import DataPanel
from relcore.ui.examples import EXAMPLES, LOG_TEMPLATE, LOGS, TEMPLATE
from relcore.ui.files import Download, Upload
from relcore.ui.form import Key
from relcore.ui.link import Absent
from relcore.units import counted

if TYPE_CHECKING:
    from relcore.ui.page import Page

_OWN, _NONE = "own", "none"
_EVERY = EXAMPLES | LOGS


@dataclass(frozen=True, eq=False)
class _Attempt:
    reader: LifeReader | None = None
    data: LifeData | None = None
    error: InputError | None = None
    result: Any = None  # The control's value.


class LifeDataInput(Control):
    """Life data from an example, a file or pasted cells. Its value is a ``LifeData``.

    ``start`` is the key of the example to open on, or the path of a file, which ``choices`` say how to read.
    With ``without``, the text of that option, the user may choose no data, and the value is then None. With no
    ``start`` it opens so, as an aside of a page about something else: it has no examples, and takes no dropped file.
    """

    _all_examples, _template, _what = EXAMPLES, TEMPLATE, "Failure records"

    def __init__(
        self, start: str | os.PathLike[str] | None = "cylinder_liners", *, without: str | None = None, **choices: Any
    ) -> None:
        self._without = without or (None if start else "None")
        self._examples = self._all_examples if start else {}
        self._lent: dict[str, Any] = {}
        self._own_data: dict[str, Any] | None = None
        self._borrowed = self._examples[start].settings if isinstance(start, str) and start in self._examples else {}
        self._menu, self._about = parts.plain(widgets.Dropdown), parts.html("rc-about")
        self._cells = parts.plain(
            widgets.Textarea, placeholder="Copy the cells with their headers, and paste them here.", rows=5
        )
        paste, use = parts.button("Paste"), parts.button("Use these cells", "rc-primary")
        self._pasting = parts.box("rc-paste rc-hidden", [self._cells, use])
        upload = Upload("Upload", lambda files: self.page._act(lambda: self._upload(files)), whole_page=bool(start))
        buttons = parts.box("rc-buttons", [upload, paste, Download("Template", lambda: self._template)])
        super().__init__(self._what, [self._menu, self._about, buttons, self._pasting])
        add = Upload("Add another file of this log", lambda files: self.page._act(lambda: self._upload(files, True)))
        self._panel = DataPanel(self, self._answer, add)
        self._fresh = False
        self.panel = self._panel.widget
        if start is None:
            self._take(None)
        elif self._borrowed:
            self._take({"example": start})
        else:
            self._take({"files": [{"source": load(start), "choices": choices}]})
        self.watch(self._menu, self._pick)
        paste.on_click(lambda _: parts.show(self._pasting, "rc-hidden" in self._pasting._dom_classes))
        self.on_click(use, self._paste)

    def attach(self, page: "Page", name: str) -> None:
        super().attach(page, name)
        given, read = f"{name}.given", f"{name}.read"
        page._graph.define(given, self._resolve, ())
        page._graph.define(read, lambda **values: _read(values[given], self._read), [given], background=True)
        page._graph.define(name, lambda **values: self._report(values[read]), [read])

    def _read(self, reader: LifeReader) -> _Attempt:
        data = reader.read()
        return _Attempt(reader, data, result=data)

    def changed(self) -> None:
        self.page._graph.forget(f"{self._name}.given")

    # The value: None, {"example": key} with or without "choices", or {"files": [{"source": file, "choices": {…}}]}

    def checked(self, value: Any) -> dict[str, Any] | None:
        if value is None and self._without:
            return None
        if isinstance(value, dict) and isinstance(value.get("example"), str):
            if value["example"] not in self._examples:
                raise InputError(f"There is no example {quoted(value['example'])}. Try {listed(self._examples)}.")
            if isinstance(value.get("choices", {}), dict):
                return {key: value[key] for key in ("example", "choices") if key in value}
        files = value.get("files") if isinstance(value, dict) else None
        if not isinstance(files, list) or not 0 < len(files) <= 50 or not all(map(_is_file, files)):
            raise InputError("These are no data that this page can take. Upload a file, or pick an example.")
        return {"files": files}

    def display(self) -> None:
        value = self.value or {}
        self._own_data = value if "files" in value else self._own_data
        own = [(f"Yours: {_title(self._own_data)}", _OWN)] if self._own_data else []
        examples = [(f"Example: {example.title}", key) for key, example in self._examples.items()]
        self._menu.options = [*own, *examples, *([(self._without, _NONE)] if self._without else [])]
        self._menu.value = value.get("example", _OWN) if value else _NONE
        self._about.value = parts.tag("p", _EVERY[value["example"]].about) if "example" in value else ""
        parts.show(self._panel.widget, bool(value))

    def save(self) -> Any:
        """A colleague must see too which values are still the example's."""
        borrowed = {control._name: control.value for control in self._still_borrowed()}
        return {**self.value, "borrowed": borrowed} if borrowed else self.value

    def restore(self, saved: Any) -> None:
        if isinstance(saved, dict) and "borrowed" in saved:
            saved = dict(saved)
            borrowed = saved.pop("borrowed")
            self._lent = borrowed if isinstance(borrowed, dict) else {}
        if saved != self.value or self._fault:
            self.set(saved)

    def restored(self) -> None:
        for name in self._lent.keys() & self.page._controls.keys():
            if self.page._controls[name].value == self._lent[name]:
                self._borrowed = {**self._borrowed, name: self._lent[name]}
                self.page._controls[name].own = False
        self._lent = {}
        self._hand_over()

    # What the user does

    def _pick(self, key: str) -> None:
        self.set(None if key == _NONE else self._own_data if key == _OWN else {"example": key})
        if key in self._examples:
            self._panel.unfold(False)
            self._hand_over(everything=True)
        else:
            self._hand_over()

    def _upload(self, sources: Callable[[], Sequence[Source]], adding: bool = False) -> None:
        try:
            files = [{"source": source, "choices": {}} for source in sources()]
        except InputError as error:
            self._fault = error
            self.changed()
            return
        self._fresh = True
        self.set({"files": [*(_files(self.value) if adding and self.value else []), *files]})
        self._hand_over()

    def _paste(self) -> None:
        self._upload(lambda: [Source("pasted cells", self._cells.value.encode(errors="replace"))])

    def _answer(self, key: Key, answer: Any) -> None:
        files = data_fields.answered(_files(self.value), key, answer)
        example = (
            {"example": self.value["example"], "choices": files[0]["choices"]} if "example" in self.value else None
        )
        self.set(example or {"files": files})

    # An example's costs and units must not pass for the user's own

    def _hand_over(self, everything: bool = False) -> None:
        """Give the controls the example's settings or, on the user's data, clear those that can be blank."""
        if self.value and "example" in self.value:
            settings = _EVERY[self.value["example"]].settings
            for name, control in self.page._controls.items():
                if name not in settings:
                    continue
                if everything or (settings is not self._borrowed and not control.own):
                    control.set(settings[name])
                control.own = control.own and control.value != settings[name]
            self._borrowed = settings
        elif self.value:
            for control in self._as_in_example():
                if control.optional:
                    control.set(None)

    def _still_borrowed(self) -> list[Control]:
        return self._as_in_example() if "files" in (self.value or {}) else []

    def _as_in_example(self) -> list[Control]:
        return [
            control
            for name, control in self.page._controls.items()
            if self._borrowed.get(name) is not None
            and control.value == self._borrowed[name]
            and not (control.own or control.led or name == "currency")
        ]

    def cautions(self) -> list[str]:
        labels = [control.label for control in self._still_borrowed()]
        return [f"Still the example's values: {listed(labels)}. Enter your own."] if labels else []

    def record(self) -> str:
        about = self._about.value + self._panel._account.value
        return parts.tag("h3", f"{self.label}: how they were read") + about if self.value else ""

    def _report(self, attempt: _Attempt) -> Any:
        if self.value:
            reader = attempt.reader or LifeReader([])
            fields = list(data_fields.fields(reader, _files(self.value), attempt.error))
            self._panel.show(_title(self.value), reader.readings, fields, attempt.data)
            if (attempt.error and fields) or (self._fresh and reader.layout == "log"):
                self._panel.unfold(True)
        self._fresh = False
        if attempt.error:
            raise attempt.error
        if attempt.data:
            parts.show(self._pasting, False)
        return attempt.result


class LogInput(LifeDataInput):
    """The same for a whole log, with all its parts. Its value is an ``EventLog``."""

    _all_examples, _template, _what = LOGS, LOG_TEMPLATE, "Work orders"

    def __init__(self, start: str | os.PathLike[str] = "synthetic_fleet", **choices: Any) -> None:
        super().__init__(start, **choices)

    def _read(self, reader: LifeReader) -> _Attempt:
        log = reader.read_log()
        title = f"{counted(len(log.parts), 'part')}, " * bool(log.parts)
        return _Attempt(reader, log._lives(log.history, title, log.account.warnings), result=log)


def saved_lives(data: LifeData, name: str) -> dict[str, Any]:
    """As the control would save them, had they been uploaded."""
    return {"files": [{"source": Source(f"{name}.csv", to_csv(data.to_frame())), "choices": {"decimal": "point"}}]}


def _is_file(file: Any) -> bool:
    return (
        isinstance(file, dict)
        and isinstance(file.get("source"), Source | Absent)
        and isinstance(file.get("choices"), dict)
    )


def _files(value: dict[str, Any]) -> list[dict[str, Any]]:
    if "files" in value:
        return list(value["files"])
    example = _EVERY[value["example"]]
    return [{"source": example.source(), "choices": value.get("choices", example.choices)}]


def _title(value: dict[str, Any]) -> str:
    if "example" in value:
        return _EVERY[value["example"]].file
    return " + ".join(file["source"].name for file in value["files"])


def _read(value: dict[str, Any] | None, read: Callable[[LifeReader], _Attempt]) -> _Attempt:
    if value is None:
        return _Attempt()
    files = [(file["source"], file["choices"]) for file in _files(value)]
    if absent := [source.name for source, _ in files if isinstance(source, Absent)]:
        return _Attempt(error=InputError(f"{listed(absent)} was too large for the link. Upload it to see the answer."))
    reader = LifeReader(files)
    try:
        return read(reader)
    except InputError as error:
        return _Attempt(reader, error=error)
