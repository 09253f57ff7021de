"""Text files: which mark separates the cells, and the rows that it gives."""

import contextlib
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from relcore.errors import InputError
from relcore.io.tables.choices import DELIMITERS, Choices
from relcore.io.tables.decoding import LEGACY_PAGES, decode
from relcore.io.tables.layout import Header, Record, build_table, filled, find_header, is_value, no_rows
from relcore.io.tables.limits import MOST_ROWS, check_shape
from relcore.io.tables.numerals import shape_of
from relcore.io.tables.questions import Ambiguous
from relcore.io.tables.regular import regular_table
from relcore.io.tables.roles import Role, roles_named
from relcore.io.tables.source import Source
from relcore.io.tables.table import SAMPLE_ROWS, Table, text_of
from relcore.io.tables.words import GUESSED_ENCODING

_SEP_LINE = re.compile(rb'\s*"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
_FENCE = re.compile(rb"(?m)^```\w*[ \t]*$")
_RULER = re.compile(rb"(?m)^[|+ :]*[-=]{3}[-=|+ :]*$")
# A run without spaces, a quoted text, or a word with its unit in brackets.
_SPACED = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^)\]]*[)\]])?)')
_ORDER = ["tab", "semicolon", "pipe", "comma", "spaces"]


def read_delimited(source: Source, roles: Sequence[Role], choices: Choices) -> Table:
    content, guessed = decode(source.content, choices.encoding)
    delimiter = choices.delimiter
    if told := _SEP_LINE.match(content):
        delimiter = delimiter or next((n for n, mark in DELIMITERS.items() if mark.encode() == told[1]), None)
        content = b"\n" * told[0].count(b"\n") + content[told.end() :]
    if b"```" in content[:1000]:
        content = _FENCE.sub(b"", content)
    if _RULER.search(content[:1000]):
        content = _RULER.sub(b"", content)
    if not content.lstrip(b' \t\n,;|"'):
        raise no_rows(Header([], 0))
    content = content.rstrip(b"\n") + b"\n"
    if content.count(b"\n") > MOST_ROWS + SAMPLE_ROWS:
        check_shape(MOST_ROWS + 1, 1)
    start = content[: content.find(b"\n", 100_000) + 1 or None][:1_000_000].decode(errors="ignore")
    first_lines = start.splitlines(keepends=True)[:SAMPLE_ROWS] if not delimiter else []
    delimiter = delimiter or _detect(first_lines, roles, choices.header_line)

    def records() -> Iterator[Record]:
        return _records(io.TextIOWrapper(io.BytesIO(content), "utf-8", newline="\n"), delimiter)

    head = list(islice(records(), SAMPLE_ROWS))
    header = find_header(head, roles, choices.header_line)
    table = regular_table(source.name, content, DELIMITERS[delimiter], head, header)
    if table is None:
        table = build_table(source.name, records(), roles, choices.header_line)
    table.delimiter, table.guessed_encoding = delimiter, guessed
    if guessed:
        table.notes.append(
            f"{GUESSED_ENCODING} {LEGACY_PAGES.get(guessed, guessed)}. If accents look wrong, choose another encoding."
        )
    return table


def _records(lines: Iterable[str], delimiter: str) -> Iterator[Record]:
    if delimiter == "none":
        for number, line in enumerate(lines, start=1):
            yield number, [line.strip().strip('"')]
    elif delimiter == "spaces":
        for number, line in enumerate(lines, start=1):
            yield number, [quoted or bare for quoted, bare in _SPACED.findall(line)]
    else:
        yield from _quoted_records(lines, DELIMITERS[delimiter])


def _quoted_records(lines: Iterable[str], mark: str) -> Iterator[Record]:
    reader = csv.reader(lines, delimiter=mark, skipinitialspace=True)
    start, width = 1, 0
    try:
        for row in reader:
            if reader.line_num > start or (row and row[-1].endswith("\n")):
                _check_quotes(row, start, mark, width, reader.line_num == start)
            else:
                width = len(row) or width
            yield start, row
            start = reader.line_num + 1
    except csv.Error:
        raise _open_quote(start) from None


def _check_quotes(row: list[str], line: int, mark: str, width: int, at_end: bool) -> None:
    """A remark may run over several lines. A stray quote, which swallows whole rows, must not pass as one."""
    inner = (text for cell in row for text in cell.split("\n")[1:])
    cells = (text.split(mark) for text in inner)
    if at_end or any(len(c) >= max(width, 2) and any(map(is_value, c)) for c in cells):
        raise _open_quote(line)


def _open_quote(line: int) -> InputError:
    return InputError(
        f'Line {line} opens a quotation mark (") that is not closed in its row, so the rows after it cannot '
        "be told apart. Remove the mark, or export the file again if it was cut off."
    )


@dataclass(frozen=True)
class _Split:
    """How a table looks when cut at one delimiter."""

    delimiter: str
    header: Header
    width: int
    evenness: float

    @property
    def fits_header(self) -> bool:
        return len(self.header.cells) > 1 or not self.header.cells


def _split(lines: list[str], delimiter: str, roles: Sequence[Role], line: int | None) -> _Split:
    head: list[Record] = []
    # The sample may end inside a quoted cell. A real fault is reported by the read itself.
    with contextlib.suppress(InputError):
        head.extend(_records(lines, delimiter))
    header = find_header(head, roles, line) if head else Header([], 0)
    rows = [row for _, row in head[header.skip :] if filled(row)] or [header.cells]
    width, count = Counter(map(len, rows)).most_common(1)[0]
    if len(header.cells) > 1 and delimiter != "spaces":
        width, count = len(header.cells), sum(len(row) > 1 for row in rows)
    return _Split(delimiter, header, width, count / len(rows))


def _detect(lines: list[str], roles: Sequence[Role], line: int | None) -> str:
    """The delimiter that gives the best header and the most even rows."""
    text = "".join(lines)
    splits = [_split(lines, name, roles, line) for name in _ORDER if DELIMITERS[name] in text]
    splits = [s for s in splits if s.width > 1 and s.fits_header and (s.evenness > 0.5 or s.header.score > 2)]
    marked = [s for s in splits if s.delimiter != "spaces" and s.header.cells]
    if not splits:
        return "none"
    best = max(marked or splits, key=lambda s: (s.header.score, s.evenness))
    whole = list(_records(lines, "none"))
    header = find_header(whole, roles, line)
    rows = [text_of(row[0]) for _, row in whole[header.skip :] if filled(row)]
    all_named = all(roles_named([cell], roles) and len(cell) > 2 for cell in best.header.cells or [""])
    if not rows or not all(map(shape_of, rows)) or all_named or best.header.score > max(header.score, 2):
        return best.delimiter
    # Every line is also one number, such as 12,5 or 1 200.
    if best.evenness < 1 or (best.delimiter == "spaces" and re.search(r"[^\d\s]", rows[0])):
        return "none"
    raise Ambiguous(
        f'A line such as "{rows[0]}" can be one number or two cells. Choose the delimiter.',
        "delimiter",
        {"none": "One number a line", best.delimiter: f"Cells separated by {best.delimiter}"},
    )
