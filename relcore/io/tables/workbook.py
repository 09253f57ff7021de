"""XLSX, XLS and ODS workbooks, read by calamine."""

import io
import json
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from relcore.errors import InputError, listed, quoted
from relcore.io.tables.choices import Choices
from relcore.io.tables.layout import build_table, filled, find_header, is_value
from relcore.io.tables.limits import MOST_BYTES, MOST_CELLS, check_bytes
from relcore.io.tables.questions import Ambiguous, Question, asking
from relcore.io.tables.roles import Role, lists_things
from relcore.io.tables.source import Source
from relcore.io.tables.table import SAMPLE_ROWS, Row, Table
from relcore.units import counted

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_MEMORY = 2 * 2**30
_MOST_SECONDS = 120
_FAULTS = {
    "damaged": "This file is not a whole workbook. It is damaged, cut off or of another kind: open it in a "
    "spreadsheet and save it again as XLSX or CSV.",
    "password": "The workbook is protected by a password. Save a copy without one.",
    "size": f"The workbook's cells spread past the limit of {MOST_BYTES // 10**6} MB or {MOST_CELLS:,} cells "
    "once unpacked. Copy the table alone into a new workbook.",
}


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def read_workbook(source: Source, roles: Sequence[Role], choices: Choices) -> Table:
    book = _unpack(source.content, choices.sheet)
    names, sheets = tuple(book["names"]), book["rows"]
    if choices.sheet is not None and choices.sheet not in sheets:
        message = f"The workbook has no sheet {quoted(choices.sheet)} with data. Choose among {listed(names)}."
        raise Ambiguous(message, "sheet", {name: name for name in names})
    if not sheets:
        raise InputError("The workbook is empty. Check that it was saved.")
    likely = [name for name, rows in sheets.items() if _holds_records(rows, roles)] or list(sheets)
    if len(likely) > 1:
        message = f"Several sheets could hold the data: {listed(likely)}. Choose the sheet."
        longest = max(likely, key=lambda name: len(sheets[name]))
        stands_out = all(len(sheets[longest]) > 3 * len(sheets[name]) for name in likely if name != longest)
        evidence = ", ".join(f"{quoted(name)} has {counted(len(sheets[name]), 'row')}" for name in likely[:8]) + "."
        options, proposal = {name: name for name in names}, longest if stands_out else None
        raise asking(message, [Question(("sheet",), "Which sheet holds the data?", options, proposal, evidence)])
    table = build_table(source.name, enumerate(sheets[likely[0]], start=1), roles, choices.header_line)
    table.sheet, table.sheets = likely[0], names
    if len(names) > 1:
        table.notes.append(f"The sheet {quoted(likely[0])} was read, of {listed(names)}.")
    return table


def _holds_records(rows: list[Row], roles: Sequence[Role]) -> bool:
    """Whether a sheet is more than a cover or notes."""
    header = find_header(list(enumerate(rows[:SAMPLE_ROWS], start=1)), roles, None)
    if lists_things(roles):
        return header.score > 2 and any(map(roles[0].score, header.cells))
    valued = sum(any(map(is_value, filled(row))) for row in rows[header.skip : SAMPLE_ROWS])
    return valued >= (1 if header.score > 1 else 5)


@lru_cache(maxsize=2)
def _unpack(content: bytes, sheet: str | None) -> dict[str, Any]:
    if content.startswith(_ZIP):
        _check_archive(content)
    worker = Path(__file__).with_name("workbook_worker.py")
    command = [sys.executable, "-P", str(worker), json.dumps([sheet, MOST_CELLS, _MOST_MEMORY])]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=_MOST_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise InputError(_FAULTS["size"]) from None
    if done.returncode:
        too_large = any(sign in done.stderr for sign in (b"memory allocation", b"MemoryError", b"limit exceeded"))
        raise InputError(_FAULTS["size" if too_large else "damaged"])
    book: dict[str, Any] = json.loads(done.stdout, parse_int=float, parse_constant=str)
    if "fault" in book:
        raise InputError(_FAULTS[book["fault"]])
    return book


def _check_archive(content: bytes) -> None:
    """Refuse an archive that says it unpacks past the limit, and one whose stated sizes are false."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            whole = size > MOST_BYTES or archive.testzip() is None
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        size, whole = 0, False
    check_bytes(size, "Unpacked, the workbook")
    if not whole:
        raise InputError(_FAULTS["damaged"])
