"""Which part each reading is of, where a sheet names the place and its parts come and go."""

import re
from functools import lru_cache

import numpy as np
import pandas as pd

from relcore.errors import listed, quoted
from relcore.tables.records import YES_OR_NO, Records
from relcore.tables.words import plain
from relcore.units import counted

KEYS = ["scenario", "unit"]
REMOVED = "removed", "replaced", "changed", "renewed", "scrapped", "retired", "out of service"
_FAILED = "failed", "failure", "broken"
_EITHER = "|".join(REMOVED + _FAILED)
# "Replaced 12/03" is plain. "Oil changed" and "not replaced" are not about the unit's end.
_PLAINLY = re.compile(rf"(?:{_EITHER})(?: (?:\d+|on|at|with|by|a|new|one))*")
_PERHAPS = re.compile(rf"\b(?:{_EITHER}|swapped|exchanged)\b")
_ORDERED = 0.9  # The least share of steps in order, in a table whose order means something.


def split_lives(frame: pd.DataFrame) -> tuple[pd.Series, list[str]]:
    """A name for each row, and any warning. Where a unit's age starts again, its earlier lives get names of their own.

    That takes a table in order of time, the oldest or the newest first.
    """
    steps = frame.groupby(KEYS, sort=False)["time"].diff()
    every = frame[::-1] if (steps < 0).sum() > (steps > 0).sum() else frame
    rows = every[~_repeats(every)]
    own = rows.groupby(KEYS, sort=False)
    time, before, steps, unit = rows["time"], own["time"].shift(), own["time"].diff(), own.ngroup()
    half_run, value = steps[steps > 0].median() / 2, rows["value"]
    young = time <= own["time"].transform("first").median() + half_run
    worn = (value - own["value"].transform("first")).abs() > (value - own["value"].shift()).abs()
    overlaps = own["time"].cummin().groupby(unit).shift() <= time + half_run
    restarts = overlaps & (time <= before / 2) & ((young & ~worn) | (own["time"].shift(-1) < before))
    restarts &= ~((steps < 0) & ~restarts).groupby(unit).transform("any")  # Times that were sorted as text, say.
    if not restarts.any() or (restarts | (steps >= 0)).sum() < _ORDERED * steps.count():
        return frame["unit"], []
    life = restarts.groupby(unit).cumsum()
    earlier = life < life.groupby(unit).transform("max")
    names = rows["unit"].mask(earlier, rows["unit"] + " (life " + (life + 1).astype(str) + ")")
    warning = (
        f"The age of {listed(rows['unit'][restarts].unique(), 4)} starts again. Each start is taken as a new part, "
        f"and the one before, such as {quoted(names[earlier].iloc[0])}, as removed. If it is one part, sort its rows "
        "by time. If both are in service, give each a name."
    )
    with_repeats = names.reindex(every.index).groupby([every[name] for name in (*KEYS, "time")]).ffill()
    return with_repeats.reindex(frame.index), [warning]


def _repeats(rows: pd.DataFrame) -> pd.Series:
    """Copies of an earlier row, but for a lone one that begins a life: two new parts may well measure the same."""
    copies, own = rows.duplicated(), rows.groupby(KEYS, sort=False)
    beside = copies.groupby(own.ngroup())
    lone = ~beside.shift(fill_value=False) & ~beside.shift(-1, fill_value=False)
    return copies & ~(lone & (own["time"].shift(-1) <= own["time"].shift()))


def marked_removed(frame: pd.DataFrame, records: Records) -> tuple[pd.Series, list[str]]:
    """The rows at which a column such as "status" takes a unit out of service. Then any warnings on that.

    Only a unit's last reading counts: on an earlier one, "replaced" may mean that it was put in.
    """
    last = frame.index[frame["time"] == frame.groupby(KEYS)["time"].transform("max")]
    gone, unclear, notes = pd.Series(False, last), dict[int, str](), []
    for place in records.unused:
        header = records.shown.columns[place]
        cells = pd.Series([records.grid.rows[records.rows[row].place][place] for row in last], last)
        words = cells.map(lru_cache(None)(plain))
        gone |= words.str.fullmatch(_PLAINLY) | (plain(header) in REMOVED and words.map(YES_OR_NO).eq(True))
        unclear |= cells[words.str.contains(_PERHAPS)].to_dict()
        if words.isin(_FAILED).any() and "failed" not in frame:
            notes.append(
                f"The threshold decides when a unit fails, and {quoted(header)} only that it is out of service. "
                'To go by your own records, mark the reading of each failure in a column "failed".'
            )
    if rows := [row for row in unclear if not gone[row] and not frame.at[row, "superseded"]]:
        others = f", with {counted(len(rows) - 1, 'more such remark')}" * (len(rows) > 1)
        notes.append(
            f"The last reading of {quoted(frame.at[rows[0], 'unit'])} says {quoted(unclear[rows[0]])}{others}. "
            'That is not taken to mean that the unit is out of service. If it is, write just "replaced".'
        )
    return gone.reindex(frame.index, fill_value=np.False_), notes
