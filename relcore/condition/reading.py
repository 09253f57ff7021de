"""From a table of readings to paths."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from relcore.condition.columns import HEADINGS, holds_numbers, with_roles
from relcore.condition.doubts import about_readings
from relcore.condition.paths import ROLES, Paths
from relcore.errors import InputError, listed, quoted
from relcore.tables.grid import Grid, read_grid
from relcore.tables.records import YES_OR_NO, Records
from relcore.tables.roles import Heading, best_role
from relcore.tables.source import Readable
from relcore.tables.spellings import first_spellings, merging_notes
from relcore.tables.words import plain, time_unit
from relcore.units import counted

_TOTALS = "total", "totals", "grand total", "totale", "sum"
_REMOVED = {"removed", "replaced", "changed", "renewed", "scrapped", "retired", "out of service"}
_FAILED = {"failed", "failure", "broken"}
_FEWEST_SENSORS = 4  # With fewer, and no failure marked, one of them is more likely the condition.


def read_degradation(source: Readable | Grid | Paths, **choices: Any) -> Paths:
    """Read condition data with one row a reading: ``unit``, ``time`` and ``value``. docs/predictive.md has the rest.

    ``columns={"value": "crack (mm)"}`` names a column whose header does not say what it is.
    """
    if isinstance(source, Paths):
        return source
    chosen = {role: header for role, header in (choices.pop("columns", None) or {}).items() if header}
    grid = read_grid(source, HEADINGS, choices)
    named, label, notes = with_roles(grid, chosen)
    extra = [
        place
        for place, name in enumerate(named.columns)
        if not best_role(name, HEADINGS)[0] and plain(name) not in _REMOVED and holds_numbers(named, place)
    ]
    columns = tuple(f"sensor {place}" if place in extra else name for place, name in enumerate(named.columns))
    sensors = [Heading(f"sensor {place}", "a sensor", "", measure="reading") for place in extra]
    records = Records(replace(named, columns=columns), [*HEADINGS, *sensors], ["unit", "time"], shown=grid)
    fewest = 1 if "failed" in records.places else _FEWEST_SENSORS
    if not {"value", "estimate"} & records.places.keys() and len(extra) < fewest:
        message = 'No column is known to give the condition. Choose one, or call it "value": the table has'
        marks = ' If they are sensors, mark each failure in a column "failed".' * bool(extra)
        raise InputError(f"{message} {listed(grid.columns)}.{marks}", "columns")
    frame = pd.DataFrame()
    for role in "scenario", "unit":
        kept = first_spellings(names := [row.text(role) for row in records])
        frame[role] = [kept[name] for name in names]
        notes += merging_notes(kept, role)
    for role in "time", "value", "estimate":
        frame[role] = records.numbers(role)
    for row, time in zip(records, frame["time"], strict=True):
        if not row.text("unit") or not time >= 0 or ("scenario" in records.places and not row.text("scenario")):
            role = "unit" if not row.text("unit") else "time" if not time >= 0 else "scenario"
            raise row.fault(f"It needs a {role}" + ", from zero on." * (role == "time") + "." * (role != "time"), role)
    for role, other in ("estimate", "value"), ("value", "estimate"):
        frame[role] = frame[role] if frame[role].notna().any() else frame[other]
    if "failed" in records.places:
        frame["failed"] = [bool(row.flag("failed")) for row in records]
    for place in extra:
        name = grid.columns[place]
        frame[f"{name} " if name in ROLES else name] = records.numbers(f"sensor {place}", lenient=True)
    removed, by_status = _removed(frame, records)
    frame, repeats = _ordered(frame, records)
    unit = records.time_unit or time_unit(grid.columns[records.places["time"]])
    warnings = *notes, *by_status, *repeats, *about_readings(frame)
    return Paths(frame, unit, label, warnings, removed=removed, notes=_about_columns(records))


def column_names(source: Readable | Grid) -> list[str]:
    return list(read_grid(source, HEADINGS, {}).columns)


def _about_columns(records: Records) -> tuple[str, ...]:
    """Which column is what, where its header is not simply that."""
    headers = {role: records.shown.columns[place] for role, place in records.places.items()}
    taken = [
        f"{quoted(headers[each.name])} as {each.meaning}"
        for each in HEADINGS
        if plain(headers.get(each.name, each.name)) != each.name
    ]
    return (f"Read with {', '.join(taken)}.",) * bool(taken)


def _removed(frame: pd.DataFrame, records: Records) -> tuple[frozenset[tuple[str, str]], list[str]]:
    """The units that a column such as "status" says are out of service. Then any note on that.

    Only a unit's last reading counts: on an earlier one, "replaced" may mean that it was put in.
    """
    gone, notes = np.zeros(len(frame), bool), []
    for place in records.unused:
        header = records.shown.columns[place]
        words = pd.Series([records.grid.rows[row.place][place] for row in records]).map(lru_cache(None)(plain))
        gone |= words.isin(_REMOVED | _FAILED) | (plain(header) in _REMOVED and words.map(YES_OR_NO).eq(True))
        if words.isin(_FAILED).any() and "failed" not in frame:
            notes.append(
                f"The threshold decides when a unit fails, and {quoted(header)} only that it is out of service. "
                'To go by your own records, mark the reading of each failure in a column "failed".'
            )
    gone &= frame["time"] == frame.groupby(["scenario", "unit"])["time"].transform("max")
    return frozenset(frame.loc[gone, ["scenario", "unit"]].itertuples(index=False, name=None)), notes


def _ordered(frame: pd.DataFrame, records: Records) -> tuple[pd.DataFrame, list[str]]:
    """Each unit's readings together and in order of time, with the units as they first come."""
    copies = frame.duplicated()
    clashes = frame.duplicated(["scenario", "unit", "time"]) & ~copies
    if clashes.any():
        message = "This unit has another reading at the same time. Keep one, or tell the two apart by unit or scenario."
        raise records.rows[int(np.argmax(clashes))].fault(message, "time")
    totals = frame["unit"].map(plain).isin(_TOTALS) & ~frame.duplicated(["scenario", "unit"], keep=False)
    frame = frame[~copies & ~totals]
    order = np.lexsort([frame["time"], frame.groupby(["scenario", "unit"], sort=False).ngroup()])
    notes = [f"Left out as exact repeats: {counted(int(copies.sum()), 'row')}."] * bool(copies.any())
    notes += ["A row of totals was left out."] * bool(totals.any())
    return frame.iloc[order].reset_index(drop=True), notes
