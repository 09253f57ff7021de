"""A life table, read into lives: one row for each life, or for each group of equal lives."""

from functools import partial

import numpy as np

from relcore.arrays import Bools, Floats
from relcore.errors import InputError, quoted
from relcore.life import vocabulary as words
from relcore.life.data import MOST_COUNT
from relcore.tables.assignment import ask_column, candidates, chosen_columns, holds_numbers
from relcore.tables.codes import code_key, read_codes
from relcore.tables.reading import Reading
from relcore.tables.table import Table
from relcore.units import counted, number


def assign_columns(reading: Reading) -> None:
    """Fill ``reading.columns``, or ask. A status or a count that is overlooked would give a wrong fit."""
    table = reading.table
    chosen = chosen_columns(table, words.LIFE_ROLES, reading.choices.columns)
    claims = candidates(table, words.LIFE_ROLES, chosen)
    free = [name for name in table.names if not any(name in names for names in claims.values())]
    if "status" not in chosen:
        statuses = [name for name in claims.get("status", []) if _looks_like_status(table, name)]
        statuses = statuses or [name for name in free if _looks_like_status(table, name)]
        if len(claims.get("status", [])) != 1 or not _is_coded(table, claims["status"][0]):
            claims["status"] = statuses or claims.get("status", [])
    free = [name for name in free if name not in claims.get("status", [])]
    if "time" not in claims and len(free) == 1 and holds_numbers(table, free[0]):
        claims["time"] = [free.pop()]
    reading.columns = {role: names[0] for role, names in claims.items() if len(names) == 1}
    for role, names in claims.items():
        if len(names) > 1:
            raise ask_column(table, role, f"Several columns could hold the {role}.", names)
    if "time" not in reading.columns:
        raise ask_column(table, "time", "No column is headed as an age, such as time, hours or cycles.")
    if "count" not in claims and "count" not in chosen:
        for name in free:
            if _may_be_count(table, name):
                cause = f"The column {quoted(name)} may count the lives in each row. If it does not, choose none."
                raise ask_column(table, "count", cause, [name])


def _keys(table: Table, name: str) -> set[str]:
    cells = table.sampled(name)
    keys = {code_key(cell) for cell in set(cells)}
    if len(keys) == 1 and len(table) > len(table.sample):  # A file sorted by status shows one code at first.
        different = table.column(name).different
        return {code_key(cell) for cell in different[:50]}
    return keys | ({""} if len(cells) < len(table.sample) else set())


def _looks_like_status(table: Table, name: str) -> bool:
    return words.looks_like_status(_keys(table, name))


def _is_coded(table: Table, name: str) -> bool:
    keys = _keys(table, name)
    return bool(keys & set(words.status_meanings(name, keys)))


def _may_be_count(table: Table, name: str) -> bool:
    keys = [code_key(cell) for cell in table.sampled(name)]
    if not keys or not all(key.isdigit() for key in keys) or set(keys) == {"1"}:
        return False
    numbering = len(keys) > 2 and [int(key) - int(keys[0]) for key in keys] == list(range(len(keys)))
    mostly_one = len(keys) > 4 and 2 * keys.count("1") > len(keys) and "0" not in keys
    named = words.MAYBE_COUNT.score(name) or not table.has_header
    return bool(named and not numbering) or (mostly_one and len(set(keys)) > 2)


def read_lives(reading: Reading) -> dict[str, np.ndarray]:
    """The arguments of ``LifeData``, for the rows that are still in."""
    assign_columns(reading)
    columns, rows = reading.columns, len(reading.table)
    reading.table.prepare(
        numbers=[name for role, name in columns.items() if role != "status"],
        texts=[name for role, name in columns.items() if role == "status"],
    )
    reading.check_rows()
    time = reading.numbers(columns["time"])
    _check_for_total(reading, columns["time"], time)
    failed = _failed(reading)
    count = _count(reading) if "count" in columns else np.ones(rows)
    entry = reading.numbers(columns["entry"], blank=0.0) if "entry" in columns else np.zeros(rows)
    if "entry" in columns:
        reading.refuse(entry > time, columns["entry"], "is later than the time of its row")
        reading.refuse(failed & (time == entry) & (time > 0), columns["time"], "is a failure at the entry age")
    reading.refuse(failed & (time == 0), columns["time"], "is a failure at age zero, which no life law allows")
    if unseen := int(count[reading.good & (time == entry)].sum()):
        reading.notes.append(f"{counted(unseen, 'suspension')} with no time observed: only counted.")
    if not reading.good.any():
        raise InputError(f"No row is left to use. The last reason: {reading.omissions[-1]}.")
    arrays = {"time": time, "failed": failed, "count": count, "entry": entry}
    return arrays if reading.good.all() else {name: array[reading.good] for name, array in arrays.items()}


def _failed(reading: Reading) -> Bools:
    name = reading.columns.get("status")
    if name is None:
        reading.warnings.append(
            "There is no status column, so every life counts as a failure. If some parts are still running "
            "or were removed unfailed, add them as suspensions: without them the part looks worse than it is."
        )
        return np.ones(len(reading.table), bool)
    meanings = (words.FAILURE, words.SUSPENSION)
    return read_codes(reading, name, meanings, partial(words.status_meanings, name)) == 0


def _count(reading: Reading) -> Floats:
    name = reading.columns["count"]
    count = reading.numbers(name)
    reading.refuse((count != np.rint(count)) | (count > MOST_COUNT), name, "is not a whole number of lives")
    reading.leave_out(count == 0, "a count of zero")
    return count


def _check_for_total(reading: Reading, name: str, time: Floats) -> None:
    """A sum under a column, with no label, would pass for one very long life."""
    above = time[:-1][reading.good[:-1]]
    if len(above) < 3 or not reading.good[-1] or not np.isclose(above.sum(), time[-1], rtol=1e-6, atol=0):
        return
    status = reading.columns.get("status")
    if status and len(above) < 8 and reading.table.column(status).texts(slice(-1, None)) != [""]:
        return  # Among a few round numbers, this happens by chance.
    message = (
        f"The last {quoted(name)}, {number(time[-1], 8)} on line {reading.table.lines[-1]}, is the sum of "
        "those above it. Choose whether that row is a total."
    )
    if reading.ask("totals_row", message, {True: "The last row is a total", False: "The last row is a life"}):
        reading.leave_out(np.arange(len(time)) == len(time) - 1, "a totals row")
