"""Run as a program: a workbook on standard input, its sheets as JSON on standard output.

A damaged workbook, or one with a cell in a far corner, can make the reader ask for more memory than exists,
which ends the process without an exception. So it has a process of its own.
"""

import contextlib
import datetime
import io
import json
import sys
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetVisibleEnum


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds() / 3600:.9f} h"
    return value


def _sheets(content: bytes, wanted: str | None, most_cells: int) -> dict[str, Any]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
    rows: dict[str, Any] = {}
    for name in names if wanted is None else [n for n in book.sheet_names if n == wanted]:
        sheet = book.get_sheet_by_name(name)
        if sheet.end is not None:
            most_cells -= (sheet.end[0] + 1) * (sheet.end[1] + 1)
            if most_cells < 0:
                return {"fault": "size"}
            rows[name] = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    return {"names": names, "rows": rows}


def main() -> None:
    wanted, most_cells, most_memory = json.loads(sys.argv[1])
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (most_memory, most_memory))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        result = _sheets(sys.stdin.buffer.read(), wanted, most_cells)
    except PasswordError:
        result = {"fault": "password"}
    except MemoryError:
        result = {"fault": "size"}
    sys.stdout.write(json.dumps(result))


if __name__ == "__main__":
    main()
