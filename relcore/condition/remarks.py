"""The remarks by which an inspection sheet takes a unit out of service."""

import re
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from relcore.condition.renewals import KEYS
from relcore.errors import listed, quoted
from relcore.tables.grid import Grid
from relcore.tables.records import YES_OR_NO, Records
from relcore.tables.words import plain
from relcore.units import counted

REMOVED = "removed", "replaced", "changed", "renewed", "scrapped", "retired", "out of service"
_FAILED = "failed", "failure", "broken"
_EITHER = "|".join(REMOVED + _FAILED)
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)"
# "Replaced 12/03" is plain. "Oil changed" and "not replaced" are not about the unit's end.
_PLAINLY = re.compile(rf"(?:{_EITHER})(?: (?:\d+|{_MONTH}|on|at|with|by|a|new|one))*")
_PERHAPS = re.compile(rf"\b(?:{_EITHER}|swapped|exchanged|repl|fitted)\b")


def says_removed(cell: str) -> bool:
    return "?" not in cell and bool(_PLAINLY.fullmatch(plain(cell)))


def with_remarks_apart(grid: Grid, place: int) -> Grid:
    """Where "replaced" stands in place of a measurement, it moves to a column of its own."""
    moved = {cell for cell in {row[place] for row in grid.rows} if cell[:1].isalpha() and says_removed(cell)}
    if not moved:
        return grid
    rows = [
        (*row[:place], "", *row[place + 1 :], row[place]) if row[place] in moved else (*row, "") for row in grid.rows
    ]
    return replace(grid, columns=(*grid.columns, "remarks"), rows=tuple(rows))


def marked_removed(frame: pd.DataFrame, records: Records) -> tuple[pd.Series, list[str]]:
    """The rows at which a column such as "status" takes a unit out of service. Then any warnings on that.

    Only a unit's last reading counts: on an earlier one, or on its only one, "replaced" may mean that it was put in.
    """
    last = frame.index[frame["time"] == frame.groupby(KEYS)["time"].transform("max")]
    several = frame.duplicated(KEYS, keep=False)[last]
    gone, said, unclear, notes = pd.Series(False, last), pd.Series(False, last), dict[int, str](), []
    for place in records.unused:
        header = records.shown.columns[place]
        column = pd.Series(records.unused_cells(place))
        every = column.map(lru_cache(None)(plain))
        cells, words = column[last], every[last]
        said |= cells.map(lru_cache(None)(says_removed))
        gone |= (said & several) | (plain(header) in REMOVED and words.map(YES_OR_NO).eq(True))
        unclear |= cells[words.str.contains(_PERHAPS)].to_dict()
        if every.isin(_FAILED).any() and "failed" not in frame:
            notes.append(
                f"The threshold decides when a unit fails, and {quoted(header)} only that it is out of service. "
                'To go by your own records, mark the reading of each failure in a column "failed".'
            )
    if rows := [row for row in unclear if several[row] and not gone[row] and not frame.at[row, "superseded"]]:
        others = f", with {counted(len(rows) - 1, 'more such remark')}" * (len(rows) > 1)
        notes.append(
            f"The last reading of {quoted(frame.at[rows[0], 'unit'])} says {quoted(unclear[rows[0]])}{others}. "
            'That is not taken to mean that the unit is out of service. If it is, write just "replaced".'
        )
    if rows := [row for row in unclear if not several[row] and not gone[row] and not frame.at[row, "superseded"]]:
        notes.append(
            f"The only reading of {listed(frame.loc[rows, 'unit'], 4)} says {quoted(unclear[rows[0]])}. That is taken "
            'to mean that the unit was put in. If it was taken out, write yes in a column "removed".'
        )
    return gone.reindex(frame.index, fill_value=np.False_), notes
