"""Which part each reading is of, where a sheet names the place and its parts come and go."""

import numpy as np
import pandas as pd

from relcore.arrays import Floats
from relcore.errors import listed, quoted
from relcore.tables.dates import Dates, is_written_date
from relcore.tables.records import Records

KEYS = ["scenario", "unit"]
_ORDERED = 0.9  # The least share of steps in order, in a table whose order means something.


def dates_of(records: Records) -> Floats | None:
    """Of the columns that have a date with one reading in every row, the one with the most different dates."""
    found = []
    for place in records.unused:
        cells = [cell.strip() for cell in records.unused_cells(place)]
        if is_written_date(cells[0]):
            readings = [days for days in map(Dates(cells).values, (True, False)) if np.isfinite(days).all()]
            found += readings[:1] if readings and np.array_equal(readings[0], readings[-1]) else []
    return max(found, key=lambda days: len(np.unique(days)), default=None)


def split_lives(frame: pd.DataFrame, dates: Floats | None) -> tuple[pd.Series, list[str]]:
    """A name for each row, and warnings. Where a unit's age starts again, its earlier lives get names of their own.

    That takes dates, or a table in order of time, the oldest or the newest first.
    """
    every = _in_order(frame) if dates is None else _by_date(frame.assign(_day=dates))
    rows = every[~(_repeats(every) if dates is None else every.duplicated())]
    own = rows.groupby(KEYS, sort=False)
    steps, unit = own["time"].diff(), own.ngroup()
    restarts = _restarts(rows, dated=dates is not None)
    unexplained = (steps < 0) & ~restarts
    if dates is None:
        if unexplained.sum() > max(1, (1 - _ORDERED) * steps.count()):
            return frame["unit"], []
        restarts &= ~unexplained.groupby(unit).transform("any")  # Times that were sorted as text, say.
    life = restarts.groupby(unit).cumsum()
    earlier = life < life.groupby(unit).transform("max")
    names = rows["unit"].mask(earlier, rows["unit"] + " (life " + (life + 1).astype(str) + ")")
    warnings = []
    if restarts.any():
        warnings.append(
            f"The age of {listed(rows['unit'][restarts].unique(), 4)} starts again. Each start is taken as a new part, "
            f"and the one before, such as {quoted(names[earlier].iloc[0])}, as removed. If it is one part, put its "
            "rows in order. If both are in service, give each a name."
        )
    if unexplained.any():
        warnings.append(
            f"The age of {listed(rows['unit'][unexplained].unique(), 4)} goes back from one "
            f"{'row' if dates is None else 'date'} to the next, and that is not taken as a new part. If it is one, "
            "give it a name of its own: its forecast is otherwise wrong."
        )
    with_repeats = names.reindex(every.index).groupby([every[name] for name in (*KEYS, "time")]).ffill()
    return with_repeats.reindex(frame.index), warnings


def _in_order(frame: pd.DataFrame) -> pd.DataFrame:
    steps = frame.groupby(KEYS, sort=False)["time"].diff()
    return frame[::-1] if (steps < 0).sum() > (steps > 0).sum() else frame


def _by_date(frame: pd.DataFrame) -> pd.DataFrame:
    """Within a date, the readings that go on from the date before come first: those of a new part follow."""
    oldest = frame.groupby([*KEYS, "_day"])["time"].max()
    before = frame.join(oldest.groupby(KEYS).shift().rename("_before"), on=[*KEYS, "_day"])["_before"]
    return frame.iloc[np.lexsort([frame["time"], frame["time"] < before, frame["_day"]])]


def _restarts(rows: pd.DataFrame, dated: bool) -> pd.Series:
    """The first rows of new parts. A late entry or a mistyped age also goes back, but the next row is in line again."""
    own = rows.groupby(KEYS, sort=False)
    time, before, after, value = rows["time"], own["time"].shift(), own["time"].shift(-1), rows["value"]
    worn = (value - own["value"].transform("first")).abs() > (value - own["value"].shift()).abs()
    goes_on = (time <= before / 2) & (after < before)
    if dated:
        return goes_on | ((time < before) & ~worn & ~(after > before) & value.notna())
    steps = own["time"].diff()
    half_run = steps[steps > 0].median() / 2
    young = (time <= own["time"].transform("first").median() + half_run) & (time <= before / 2) & ~worn
    overlaps = own["time"].cummin().groupby(own.ngroup()).shift() <= after.where(goes_on, time) + half_run
    return overlaps & (young | goes_on)


def _repeats(rows: pd.DataFrame) -> pd.Series:
    """Copies of an earlier row, but for a lone one that begins a life: two new parts may well measure the same."""
    copies, own = rows.duplicated(), rows.groupby(KEYS, sort=False)
    beside = copies.groupby(own.ngroup())
    lone = ~beside.shift(fill_value=False) & ~beside.shift(-1, fill_value=False)
    return copies & ~(lone & (own["time"].shift(-1) <= own["time"].shift()))
