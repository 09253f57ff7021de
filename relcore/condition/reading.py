"""From a table of readings to paths."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from relcore.condition.doubts import about_readings
from relcore.condition.paths import ROLES, Paths
from relcore.errors import InputError, listed, quoted
from relcore.tables.grid import Grid, read_grid
from relcore.tables.numerals import shape_of
from relcore.tables.records import Records, is_blank
from relcore.tables.roles import Heading, best_role
from relcore.tables.source import Readable
from relcore.tables.words import TIME_UNITS, header_words, plain
from relcore.units import counted

_TIMES = ", ".join(["t, age, run, run no, runs, cut, cuts, operating time, running time, tempo", *TIME_UNITS])
_TOTALS = "total", "totals", "grand total", "totale", "sum"
HEADINGS = (
    Heading(
        "unit",
        "the unit",
        "unit id, unit no, id, case, tool, engine, serial, serial no, asset, machine, item, specimen",
    ),
    Heading("time", "the time", _TIMES, measure="time"),
    Heading(
        "value",
        "the condition",
        "condition, wear, flank wear, vb, measurement, measured, reading, degradation",
        measure="reading",
    ),
    Heading("estimate", "the monitor's estimate", "estimated, monitored, predicted, estimated wear", measure="reading"),
    Heading("scenario", "the scenario", "group, regime"),
    Heading("failed", "whether it failed at that reading", "failure"),
)


def read_degradation(source: Readable | Grid | Paths, **choices: Any) -> Paths:
    """Read condition data with one row a reading: ``unit``, ``time`` and ``value``. docs/predictive.md has the rest.

    ``columns={"value": "crack (mm)"}`` names a column whose header does not say what it is.
    """
    if isinstance(source, Paths):
        return source
    chosen = {role: header for role, header in (choices.pop("columns", None) or {}).items() if header}
    grid = read_grid(source, HEADINGS, choices)
    named, label, notes = _named(grid, chosen)
    extra = [
        place
        for place, name in enumerate(named.columns)
        if not best_role(name, HEADINGS)[0] and _holds_numbers(named, place)
    ]
    columns = tuple(f"sensor {place}" if place in extra else name for place, name in enumerate(named.columns))
    sensors = [Heading(f"sensor {place}", "a sensor", "", measure="reading") for place in extra]
    records = Records(replace(named, columns=columns), [*HEADINGS, *sensors], ["unit", "time"], shown=grid)
    if "value" not in records.places and "estimate" not in records.places and not extra:
        raise InputError(
            f'No column gives the condition. Call one "value": the table has {listed(grid.columns)}.', "columns"
        )
    frame = pd.DataFrame({role: [row.text(role) for row in records] for role in ("scenario", "unit")})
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
    frame, repeats = _ordered(frame, records)
    return Paths(frame, records.time_unit, label, (*notes, *repeats, *about_readings(frame)))


def column_names(source: Readable | Grid) -> list[str]:
    return list(read_grid(source, HEADINGS, {}).columns)


def _holds_numbers(grid: Grid, place: int) -> bool:
    cells = [row[place] for row in grid.rows[:300] if row[place] and not is_blank(row[place])]
    return 2 * sum(bool(shape_of(cell)) for cell in cells) > len(cells)


def _named(grid: Grid, chosen: dict[str, str]) -> tuple[Grid, str, list[str]]:
    """The grid with each role's column under a header that says so, the condition's own header, and any guess."""
    headers, notes = dict(enumerate(grid.columns)), []
    roles = {place: known.name for place, name in headers.items() if (known := best_role(name, HEADINGS)[0])}
    for role, header in chosen.items():
        if role not in ROLES or header not in grid.columns:
            raise InputError(f"There is no role {quoted(role)}, or no column {quoted(header)}.", "columns")
        roles = {place: each for place, each in roles.items() if each != role} | {grid.columns.index(header): role}
    free = [place for place in headers if place not in roles and _holds_numbers(grid, place)]
    if "time" not in roles.values():
        timed = [
            place
            for place in free
            if any(word.endswith(("cycles", "hours", "time")) for word in header_words(headers[place])[0])
        ]
        roles |= dict.fromkeys(timed * (len(timed) == 1), "time")
    if len(times := [place for place, role in roles.items() if role == "time"]) > 1:
        exact = [place for place in times if header_words(headers[place])[0] == ["time"]]
        if len(exact) != 1:
            raise InputError(
                f"The columns {listed(headers[place] for place in times)} could each give the time. Choose one.", "time"
            )
        notes.append(
            f"{quoted(headers[exact[0]])} is taken as the time, and not "
            f"{listed(headers[p] for p in times if p != exact[0])}."
        )
        roles = {place: role for place, role in roles.items() if role != "time" or place == exact[0]}
    if (
        not {"value", "estimate"} & set(roles.values())
        and len(free := [place for place in free if place not in roles]) == 1
    ):
        roles[free[0]] = "value"

    def renamed(place: int, name: str) -> str:
        found = best_role(name, HEADINGS)[0]
        if place not in roles:
            return f"unused {name}" if found else name
        return name if found and found.name == roles[place] else roles[place]

    label = next((headers[place] for role in ("value", "estimate") for place in roles if roles[place] == role), "value")
    return replace(grid, columns=tuple(map(renamed, headers, headers.values()))), label, notes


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
