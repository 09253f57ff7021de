"""What the commands share: the flags for reading a file, and errors that name their flag."""

import dataclasses
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from relcore.errors import InputError, quoted

Usage = Annotated[float | None, Option(help="Operating time in a month. It turns a log's dates into that.")]
Currency = Annotated[str, Option(help="A label.")]
TimeUnit = Annotated[str | None, Option(help="A label. By default, the one in the header.")]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]
Positions = Annotated[str | None, Option(help='For a log: how many of the part a unit has, or "logged".')]
End = Annotated[str | None, Option(help="For a log: the date or reading at which observation ends.")]
Commissioned = Annotated[str | None, Option(help="For a log: the date on which all parts were new, or unknown.")]
FailuresFrom = Annotated[str | None, Option(help="For a log: when failures began to be recorded.")]
MergeDays = Annotated[float | None, Option(help="For a log: jobs this close are one.")]
Kind = Annotated[str | None, Option(help="For a log with no event column: failure or preventive.")]
Failures = Annotated[Path | None, Option(help="A second file of the log, which lists its failures.")]
AnyOrder = Annotated[bool | None, Option("--any-order", help="For a log: its rows are unsorted.")]
FillDown = Annotated[bool | None, Option("--fill-down", help="For a log: a blank unit is the one above.")]
DayFirst = Annotated[bool | None, Option("--day-first/--month-first", help="For dates such as 03/04/2024.")]
Column = Annotated[list[str] | None, Option(metavar="ROLE=HEADER", help="Give a column its role.")]
Code = Annotated[list[str] | None, Option(metavar="WORD=MEANING", help="Say what a code means.")]
Sheet = Annotated[str | None, Option(help="The sheet of a workbook.")]
Encoding = Annotated[str | None, Option(help="The encoding of a text file, such as cp1252.")]
Delimiter = Annotated[str | None, Option(help="comma, semicolon, tab, pipe, spaces or none.")]
HeaderLine = Annotated[int | None, Option(help="The line of the header, or 0 for none.")]
Decimal = Annotated[str | None, Option(help="point or comma, for a column such as 12.311.")]
TotalsRow = Annotated[bool | None, Option(help="Whether a last row that equals the sum is a total.")]
DropBadRows = Annotated[bool, Option("--drop-bad-rows", help="List unreadable rows, and go on.")]
_FLAGS = {
    "columns": "--column ROLE=HEADER",
    "codes": "--code WORD=MEANING",
    "drop_bad_rows": "--drop-bad-rows",
}
_FLAGS |= {"day_first": "--day-first or --month-first", "totals_row": "--totals-row or --no-totals-row"}
_FLAGS |= {"any_order": "--any-order", "fill_down": "--fill-down", "part": "--part NAME"}


@contextmanager
def refusing_bad_input() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        print(f"Error: {error}{_flag_for(error)}", file=sys.stderr)
        raise typer.Exit(2) from None


def _flag_for(error: InputError) -> str:
    if not error.field:
        return ""
    field, _, role = error.field.partition(".")
    if role:
        return f" (--column {role}=HEADER, or {role}= for none)"
    if field in _FLAGS:
        return f" ({_FLAGS[field]})"
    options = " or ".join(map(str, getattr(error, "options", ())))
    return f" (--{field.replace('_', '-')}{' ' + options if 0 < len(options) < 60 else ''})"


def number(text: str) -> float:
    """As a page's box reads it, so 20,000 is a number."""
    from relcore.io.tables.numerals import typed_number

    try:
        return typed_number(str(text))
    except InputError as error:
        raise typer.BadParameter(str(error)) from None


def pairs(items: list[str] | None, field: str) -> dict[str, str]:
    for item in items or ():
        if "=" not in item:
            raise InputError(f"{quoted(item)} lacks an equals sign.", field)
    # A role has no equals sign in it, and a meaning has none.
    return dict(item.split("=", 1) if field == "columns" else item.rsplit("=", 1) for item in items or ())


def choices(given: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a command's arguments that say how to read its file."""
    from relcore.io.life.choices import LifeChoices

    named = {each.name: given[each.name] for each in dataclasses.fields(LifeChoices) if each.name in given}
    return named | {"columns": pairs(given["column"], "columns"), "codes": pairs(given["code"], "codes")}


def files(file: Path, failures: Path | None) -> list[Any]:
    return [file, *([(failures, {"kind": "failure"})] if failures else [])]


def write_new(path: Path, content: bytes, inputs: list[Path | None]) -> None:
    """Never over a file that was read."""
    if path.exists() and any(each and path.samefile(each) for each in inputs):
        raise InputError(f"{path} is one of the inputs. Choose another name.", "output")
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.", "output") from None
