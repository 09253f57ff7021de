"""The date of a job, where an export has several dates, or one date in three columns."""

from collections.abc import Collection, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from relcore.errors import quoted
from relcore.io.tables.date_column import likely_dates
from relcore.io.tables.dates import date_text
from relcore.io.tables.questions import Question
from relcore.io.tables.reading import Reading
from relcore.io.tables.table import Column, Table, text_of
from relcore.io.tables.words import header_words
from relcore.io.vocabulary.logs import DATE_PIECES, DATE_RANKS
from relcore.units import percent

WORK_DONE, CREATED, DUE = (0, 1), 4, 5
_FULL = 0.9


def date_rank(header: str) -> float:
    """The place in ``DATE_RANKS``, where the best date comes first. A header that says no more is in the middle."""
    words = set(header_words(header)[0])
    ranks = [rank for rank, known in enumerate(DATE_RANKS) if words & set(known.split())]
    if DUE in ranks:
        return DUE
    if "actual" in words and 3 in ranks:  # The actual finish.
        return 0
    return min(ranks, default=1.5)


def least_filled(reading: Reading, name: str) -> float:
    """The share of rows that have this date, in the common kind of job that has it least often."""
    filled = np.isfinite(likely_dates(reading.table, name, reading.choices.day_first))[reading.good]
    kinds = reading.kinds.codes[reading.good] if reading.kinds else np.zeros(len(filled), int)
    totals = np.bincount(kinds)
    common = totals >= max(1, 0.02 * len(kinds))
    return float((np.bincount(kinds, filled)[common] / totals[common]).min(initial=1.0))


def date_question(reading: Reading, names: Sequence[str]) -> Question:
    """The proposal is the date nearest to the work itself, among those that every kind of job has."""
    reading.table.prepare(texts=names)
    fills = {name: least_filled(reading, name) for name in names}
    enough = _FULL * max(fills.values())
    best = min(names, key=lambda name: (fills[name] < enough, date_rank(name), -fills[name]))
    facts = []
    for name in names[:8]:
        days = np.floor(likely_dates(reading.table, name, reading.choices.day_first)[reading.good])
        known = days[np.isfinite(days)]
        span = f", from {date_text(known.min())} to {date_text(known.max())}" if len(known) else ""
        facts.append(f"{quoted(name)} is filled in {percent(len(known) / max(len(days), 1))} of the rows{span}.")
    options = {name: name for name in names}
    return Question(("columns", "date"), "Which column holds the date of each job?", options, best, " ".join(facts))


def date_pieces(table: Table, taken: Collection[object]) -> list[str]:
    """The columns of the year, the month and the day, if the table has all three and none is ``taken``."""
    headers = {" ".join(header_words(name)[0]): name for name in table.names if name not in taken}
    pieces = [next((headers[word] for word in words.split() if word in headers), "") for words in DATE_PIECES]
    if not all(pieces):
        return []
    years = [text_of(cell) for cell in table.sampled(pieces[0])]
    is_year = [year.isdecimal() and len(year) == 4 and year[:2] in ("19", "20") for year in years]
    return pieces if 2 * sum(is_year) > len(years) else []


def with_joined_date(table: Table, pieces: Sequence[str]) -> Table:
    """The table with one column of dates in place of the year, the month and the day."""
    table.prepare(texts=table.names)
    name = f"Date ({', '.join(pieces)})"
    texts = [
        "-".join(date) if any(date) else "" for date in zip(*(table.column(p).texts() for p in pieces), strict=True)
    ]
    cells = {name: Column.of(texts)} | {other: table.column(other) for other in table.names if other not in pieces}
    rows = range(len(table.sample))
    sample = [[column.different[column.codes[row]] for column in cells.values()] for row in rows]
    kept: dict[str, Any] = {each.name: getattr(table, each.name) for each in fields(Table)}
    kept.update(names=list(cells), sample=sample, cells=cells, plain_numbers={}, derived={})
    return Table(**kept)
