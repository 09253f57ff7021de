"""The choices that a read offers, as the fields of a form.

A field's key is the number of its file and then the path of the choice that it sets.
"""

from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from typing import Any

from relcore.errors import InputError
from relcore.io.life.choices import LAYOUTS, LOG_RULES
from relcore.io.life.layouts import ROLES
from relcore.io.reader import LifeReader
from relcore.io.tables.codes import SKIP
from relcore.io.tables.decoding import ENCODINGS
from relcore.io.tables.questions import Ambiguous
from relcore.io.tables.reading import Reading
from relcore.ui.form import Field, Key

File = Mapping[str, Any]  # Its "source" and its "choices".
Offers = dict[str, tuple[Any, Mapping[Any, str]]]  # For each choice, the guess and the options.

_NO_COLUMN = ""
_LABELS = {
    "sheet": "Sheet",
    "encoding": "Encoding",
    "delimiter": "Cells are separated by",
    "header_line": "Header",
    "layout": "The table has",
    "decimal": "Decimal mark",
    "day_first": "Order of dates",
    "totals_row": "Last row",
    "any_order": "The rows are",
    "fill_down": "A blank unit is",
    "kind": "Every row is",
    "part": "Part to analyse",
    "drop_bad_rows": "Rows that cannot be read",
}
_DELIMITERS = {name: name.capitalize() for name in ("comma", "semicolon", "tab", "pipe", "spaces")}
_HEADERS: dict[int | None, str] = {None: "Find it", 0: "There is none", **{n: f"Line {n}" for n in range(1, 61)}}
# What a choice makes meaningless when it changes.
_NEW_TABLE = ("columns", "codes", "part", "layout", *LOG_RULES)
_UNDOES: dict[Key, tuple[str, ...]] = {
    **dict.fromkeys([("sheet",), ("delimiter",), ("header_line",), ("encoding",), ("layout",)], _NEW_TABLE),
    **dict.fromkeys([("columns", "status"), ("columns", "event")], ("codes", "kind")),
    **dict.fromkeys([("columns", "meter"), ("columns", "date")], ("end", "failures_from", "commissioned")),
    ("columns", "part"): ("part",),
    ("part",): ("positions",),
}


def answered(files: Sequence[File], key: Key, answer: Any) -> list[File]:
    """The files, with one choice changed. None takes it back."""
    changed = [{**file, "choices": deepcopy(file["choices"])} for file in files]
    choices = changed[key[0]]["choices"]
    for name in () if key[1:] == ("part",) and "part" not in choices else _UNDOES.get(key[1:], ()):
        choices.pop(name, None)
    if len(key) == 3:
        choices[key[1]] = {
            name: value
            for name, value in (choices.get(key[1]) or {}).items()
            if key[1] != "columns" or not answer or value != answer  # A column has one role only.
        }
        choices = choices[key[1]]
    if answer is None:
        choices.pop(key[-1], None)
    else:
        choices[key[-1]] = answer
    return list(changed)


def fields(reader: LifeReader, files: Sequence[File], error: InputError | None) -> Iterator[Field]:
    readings = reader.readings
    unopened = len(readings) if len(readings) < len(files) else 0
    blamed = next((i for i, reading in enumerate(readings) if reading.at_fault), unopened)
    for i, file in enumerate(files[: len(readings) + 1]):
        reading, choices = readings[i] if i < len(readings) else None, file["choices"]
        fault = error if i == blamed else None
        asked = fault.field if fault else None
        of = f" of file {i + 1}, {file['source'].name}" if len(files) > 1 else ""
        offers = _offers(reading, choices, fault)
        if reading and len(files) == 1 and not reader.whole_log:
            offers["layout"] = reader.layout, LAYOUTS
        for name in (name for name in _LABELS if name in offers):
            guess, options = offers[name]
            value = choices.get(name, guess)
            value = value if isinstance(value, str | int) else None
            group = "Lives" if name == "part" else f"Form{of}"
            yield Field(group, (i, name), _LABELS[name], value, options, name == asked)
        if reading and reader.layout:
            yield from _columns(i, f"Columns{of}", reading, reader.layout, asked)
            yield from _codes(i, f"Codes{of}", reading)
    if readings and reader.layout == "log":
        yield from _log_rules(readings[0], files[0]["choices"], error.field if error else None)


def _offers(reading: Reading | None, choices: Mapping[str, Any], error: InputError | None) -> Offers:
    """A choice stays on offer once it has been made, so that it can be undone."""
    asked, table = error.field if error else None, reading.table if reading else None
    offers: Offers = {}
    if isinstance(choices.get("sheet"), str):
        offers["sheet"] = None, {None: "Choose again", choices["sheet"]: choices["sheet"]}
    if table is not None and len(table.sheets) > 1:
        offers["sheet"] = table.sheet, {name: name for name in table.sheets}
    delimiter, encoding = (None, None) if table is None else (table.delimiter, table.guessed_encoding)
    if delimiter or "delimiter" in choices:
        offers["delimiter"] = delimiter, {**_DELIMITERS, "none": "Nothing: one column"}
    if encoding or "encoding" in choices or asked == "encoding":
        offers["encoding"] = encoding, ENCODINGS
    if reading or "header_line" in choices:
        offers["header_line"] = None, _HEADERS
    if reading:
        offers["drop_bad_rows"] = False, {False: "Stop and tell me", True: "Drop them, and list them"}
        offers |= reading.offers
    if isinstance(error, Ambiguous) and asked in _LABELS:
        offers[asked] = None, error.options
    return offers


def _columns(file: int, group: str, reading: Reading, layout: str, asked: str | None) -> Iterator[Field]:
    options = {_NO_COLUMN: "(none)", **{name: name for name in reading.table.names}}
    for role in ROLES[layout]:
        wanted = asked == f"columns.{role.name}"
        value = None if wanted or role.name in reading.undecided else reading.columns.get(role.name, _NO_COLUMN)
        yield Field(group, (file, "columns", role.name), role.meaning, value, options, wanted)


def _codes(file: int, group: str, reading: Reading) -> Iterator[Field]:
    options = {meaning: meaning.replace("_", " ").capitalize() for meaning in reading.meanings}
    if "other" in options:
        options["other"] = "Other: renews nothing"
    for word, meaning in reading.codes.items():
        label = f'"{word}" means' if word else "An empty cell means"
        asked = not meaning and not reading.choices.drop_bad_rows
        yield Field(group, (file, "codes", word), label, meaning, {**options, SKIP: "Leave the row out"}, asked)


def _log_rules(reading: Reading, choices: Mapping[str, Any], asked: str | None) -> Iterator[Field]:
    by_meter, dated = "meter" in reading.columns, "date" in reading.columns
    when = "a reading" if by_meter and not dated else "2024-03-31"
    rules = [
        ("positions", "Positions on a unit", "a number, or: logged", "position" in reading.columns),
        ("end", "End of observation", f"from the log, or {when}", True),
        (
            "commissioned",
            "Commissioning" + " date" * (not by_meter),
            "at 0, or: unknown" if by_meter else "unknown",
            True,
        ),
        ("failures_from", "Failures recorded from", "the start", True),
        ("usage", "Operating hours a month", "count in days", not by_meter),
        ("merge_days", "Merge jobs within (days)", "0", dated),
    ]
    for name, label, placeholder, applies in rules:
        if applies or name in choices or name == asked:
            yield Field("Lives", (0, name), label, choices.get(name), None, name == asked, placeholder)
