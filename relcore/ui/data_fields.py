"""The choices that a read offers, as the fields of a form. A key is the path of the choice that it sets."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from relcore.errors import InputError
from relcore.tables.choices import Ambiguous
from relcore.tables.codes import SKIP
from relcore.tables.decoding import LEGACY_PAGES
from relcore.tables.reading import Reading
from relcore.tables.roles import Role
from relcore.ui.form import Field

NO_COLUMN = ""
_LABELS = {
    "sheet": "Sheet",
    "encoding": "Encoding",
    "delimiter": "Cells are separated by",
    "decimal": "Decimal mark",
    "day_first": "Order of dates",
    "totals_row": "Last row",
}
_DELIMITERS = {name: name.capitalize() for name in ("comma", "semicolon", "tab", "pipe", "spaces")}
_BAD_ROWS = {False: "Stop and tell me", True: "Drop them, and list them"}


def file_fields(reading: Reading | None, choices: Mapping[str, Any], error: InputError | None) -> Iterator[Field]:
    """How the file is laid out. A choice stays on offer once it has been made, so that it can be undone."""
    asked = error.field if error else None
    offers: dict[str, tuple[Any, Mapping[Any, str]]] = {}
    table = reading.table if reading else None
    if table and len(table.sheets) > 1:
        offers["sheet"] = table.sheet, {name: name for name in table.sheets}
    if (table and table.delimiter) or "delimiter" in choices:
        offers["delimiter"] = table and table.delimiter, {**_DELIMITERS, "none": "Nothing: one column"}
    if (table and table.guessed_encoding) or "encoding" in choices or asked == "encoding":
        offers["encoding"] = table and table.guessed_encoding, {"utf-8": "UTF-8", **LEGACY_PAGES}
    for name, (guess, options) in reading.questions.items() if reading else ():
        offers[name] = guess, options
    if isinstance(error, Ambiguous) and asked in _LABELS:
        offers[asked] = None, error.options
    if "sheet" in choices and "sheet" not in offers:
        offers["sheet"] = None, {None: "Choose again", choices["sheet"]: choices["sheet"]}
    for name, (guess, options) in offers.items():
        yield Field("File", (name,), _LABELS[name], choices.get(name, guess), options, name == asked)
    if table or "header_line" in choices:
        line = choices.get("header_line")
        lines: dict[int | None, str] = {None: "Find it", 0: "There is none", **{n: f"Line {n}" for n in range(1, 31)}}
        yield Field("File", ("header_line",), "Header", line, lines, asked == "header_line")
    if table:
        drop = bool(choices.get("drop_bad_rows"))
        yield Field("File", ("drop_bad_rows",), "Rows that cannot be read", drop, _BAD_ROWS, asked == "drop_bad_rows")


def column_fields(reading: Reading, roles: Sequence[Role], error: InputError | None) -> Iterator[Field]:
    options = {NO_COLUMN: "(none)", **{name: name for name in reading.table.names}}
    for role in roles:
        asked = error is not None and error.field == f"columns.{role.name}"
        value = None if asked else reading.columns.get(role.name, NO_COLUMN)
        yield Field("Columns", ("columns", role.name), role.meaning, value, options, asked)


def code_fields(reading: Reading) -> Iterator[Field]:
    options = {meaning: meaning.replace("_", " ").capitalize() for meaning in reading.meanings}
    for word, meaning in reading.codes.items():
        label = f"“{word}” means" if word else "An empty cell means"
        yield Field("Codes", ("codes", word), label, meaning, {**options, SKIP: "Leave the row out"}, not meaning)
