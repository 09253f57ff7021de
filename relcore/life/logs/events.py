"""One file of a log, read into a row for each job."""

from functools import partial

import numpy as np
import pandas as pd

from relcore.arrays import Floats
from relcore.errors import quoted
from relcore.life import vocabulary as life
from relcore.life.choices import KINDS, LifeChoices
from relcore.life.layouts import date_columns
from relcore.life.logs import vocabulary as words
from relcore.life.logs.names import NAMES, read_names
from relcore.tables.assignment import ask_column, candidates, chosen_columns, holds_numbers, settle
from relcore.tables.codes import code_key, read_codes
from relcore.tables.date_column import read_dates
from relcore.tables.reading import Reading
from relcore.tables.words import header_words
from relcore.units import counted

_AMOUNTS = ("cost", "downtime")


def read_events(reading: Reading, choices: LifeChoices, among_others: bool) -> pd.DataFrame:
    """Columns ``row``, ``kind``, ``unit``, ``part``, ``position``, ``date``, ``meter``, ``cost`` and ``downtime``.

    A blank name is empty text, and a blank number is NaN. Rows that were left out are still there.
    """
    assign_columns(reading, choices, among_others)
    table, columns, rows = reading.table, reading.columns, len(reading.table)
    numeric = {"meter", *_AMOUNTS}
    table.prepare(
        numbers=[name for role, name in columns.items() if role in numeric],
        texts=[name for role, name in columns.items() if role not in numeric],
    )
    reading.check_rows()
    events = pd.DataFrame({"row": np.arange(rows)})
    for role in NAMES:
        events[role] = read_names(reading, role)
    events["date"] = read_dates(reading, columns["date"]) if "date" in columns else np.nan
    _check_meter(reading, events)
    events["kind"] = _kinds(reading, choices)
    if "unit" in columns:
        reading.refuse((events["unit"] == "").to_numpy(), columns["unit"], "names no unit")
    events["meter"] = np.nan
    if "meter" in columns:
        events["meter"] = reading.numbers(columns["meter"], blank=np.nan)
        reading.refuse(
            (events["meter"].isna() & (events["kind"] != words.OTHER)).to_numpy(), columns["meter"], "is missing"
        )
    for role in _AMOUNTS:
        events[role] = _amounts(reading, columns[role]) if role in columns else np.nan
    _drop_duplicates(reading, events)
    return events


def assign_columns(reading: Reading, choices: LifeChoices, among_others: bool) -> None:
    table = reading.table
    chosen = chosen_columns(table, words.LOG_ROLES, reading.choices.columns)
    claims = candidates(table, words.LOG_ROLES, chosen)
    dates = [name for name in date_columns(table) if name not in chosen.values()]
    for role in claims.keys() - chosen.keys():
        numeric = role in ("meter", *_AMOUNTS)
        claims[role] = [
            n for n in claims[role] if (n in dates) == (role == "date") and (not numeric or holds_numbers(table, n))
        ]
    if "date" not in chosen:
        claims["date"] = claims.get("date") or dates
    if (choices.kind or among_others) and not (claims.keys() | chosen.keys()) & {"part"} and "event" not in chosen:
        # A file of failures often heads the part that failed with just that word.
        claims["part"] = [name for name in claims.get("event", []) if _names_what_failed(reading, name)]
        claims["event"] = [name for name in claims.get("event", []) if name not in claims["part"]]
    if "event" not in chosen and choices.kind:
        claims.pop("event", None)
    elif "event" not in chosen:
        taken = {name for role, names in claims.items() if role != "event" for name in names} | set(chosen.values())
        worded = [name for name in table.names if name not in taken and _has_event_words(reading, name)]
        claims["event"] = (
            [name for name in claims.get("event", []) if name in worded] or worded or claims.get("event", [])
        )
    settle(reading, {role: names for role, names in claims.items() if len(names) < 2 or role not in _AMOUNTS})
    if not reading.columns.keys() & {"date", "meter"}:
        raise ask_column(table, "meter", "A log needs a date or a meter reading for each job, and none was found.")
    if "unit" not in reading.columns and "unit" not in chosen and set(table.names) - set(reading.columns.values()):
        raise ask_column(table, "unit", "No column is headed as a unit. If all jobs are on one unit, choose none.")


def _names_what_failed(reading: Reading, name: str) -> bool:
    keys = {code_key(cell) for cell in reading.table.sampled(name)}
    coded = keys & set(words.event_meanings(name, keys)) or holds_numbers(reading.table, name)
    return set(header_words(name)[0]) <= set(life.FAILED_WORDS.split()) and not coded


def _has_event_words(reading: Reading, name: str) -> bool:
    keys = [code_key(cell) for cell in reading.table.sampled(name)]
    return 2 * sum(key in words.EVENT_WORDS and len(key) > 1 for key in keys) > len(keys)


def _kinds(reading: Reading, choices: LifeChoices) -> np.ndarray:
    if name := reading.columns.get("event"):
        return read_codes(reading, name, words.EVENTS, partial(words.event_meanings, name))
    message = f"No column of {reading.table.source} says what kind of job a row is. Choose the column, or one kind."
    kind = str(reading.ask("kind", message, dict(KINDS.items())))
    reading.notes.append(f"Every row of {reading.table.source} is {KINDS[kind].lower()}.")
    return np.full(len(reading.table), words.EVENTS.index(kind))


def _check_meter(reading: Reading, events: pd.DataFrame) -> None:
    """Beside dates, a column of hours is as often the labour, or the time since the last job."""
    name = reading.columns.get("meter")
    if not name or "date" not in reading.columns or "meter" in reading.choices.columns:
        return
    jobs = events.assign(meter=reading.any_numbers(name)).dropna(subset=["date", "meter"])
    steps = jobs.sort_values(["date", "meter"]).groupby("unit", observed=True)["meter"].diff().dropna()
    named = set(header_words(name)[0]) & set(words.METER_WORDS.split())
    if not named and len(steps) and ((steps < 0).sum() > max(2, 0.1 * len(steps)) or not steps.any()):
        cause = f"{quoted(name)} does not rise with the date as a meter does. To go by the dates, choose none."
        raise ask_column(reading.table, "meter", cause, [name])


def _amounts(reading: Reading, name: str) -> Floats:
    """No life depends on a cost or a downtime, so a job stays in without one."""
    values = reading.any_numbers(name)
    if unknown := int((np.isnan(values) & reading.good).sum()):
        reading.notes.append(f"{quoted(name)} is blank or no number in {counted(unknown, 'row')}.")
    return values


def _drop_duplicates(reading: Reading, events: pd.DataFrame) -> None:
    alike = events.drop(columns="row")
    if alike.duplicated().any():
        others = [name for name in reading.table.names if name not in reading.columns.values()]
        texts = [*others, *(name for role, name in reading.columns.items() if role == "event")]
        reading.table.prepare(texts=texts)
        alike = alike.assign(**{f"other {i}": reading.table.column(name).codes for i, name in enumerate(texts)})
        reading.leave_out(alike.duplicated().to_numpy(), "an exact duplicate of an earlier row")
