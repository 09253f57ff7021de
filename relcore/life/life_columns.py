"""Which column of a life table plays which role."""

from relcore.errors import quoted
from relcore.life import vocabulary as words
from relcore.life.layouts import ROLES
from relcore.tables.assignment import ask_column, candidates, chosen_columns, holds_numbers, settle
from relcore.tables.codes import code_key
from relcore.tables.reading import Reading
from relcore.tables.table import Table


def assign_columns(reading: Reading, intervals: bool) -> None:
    """Fill ``reading.columns``, or ask. A status or a count that is overlooked would give a wrong fit."""
    table = reading.table
    roles = ROLES["intervals" if intervals else "lives"]
    chosen = chosen_columns(table, roles, reading.choices.columns)
    claims = candidates(table, roles, chosen)
    if len(claims.get("part", [])) > 1:
        del claims["part"]
    if intervals and not claims.keys() & {"count"} and "status" not in chosen and "count" not in chosen:
        # Over classes of ages, "failures" heads how many there were.
        counts = [name for name in claims.get("status", []) if _counts_failures(table, name)]
        claims |= {"count": counts, "status": []} if counts else {}
    free = [name for name in table.names if not any(name in names for names in claims.values())]
    if "status" not in chosen:
        statuses = [name for name in claims.get("status", []) if _looks_like_status(table, name)]
        statuses = statuses or [name for name in free if _looks_like_status(table, name)]
        if len(claims.get("status", [])) != 1 or not _is_coded(table, claims["status"][0]):
            claims["status"] = statuses or claims.get("status", [])
    free = [name for name in free if name not in claims.get("status", [])]
    if (
        not intervals
        and "time" not in claims
        and "time" not in chosen
        and len(free) == 1
        and holds_numbers(table, free[0])
    ):
        claims["time"] = [free.pop()]
    settle(reading, claims)
    for role in ("lower", "upper") if intervals else ():
        if role not in reading.columns:
            raise ask_column(table, role, f"No column is headed as the {role} end of the intervals.")
    if not intervals and "time" not in reading.columns:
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


def _counts_failures(table: Table, name: str) -> bool:
    keys = _keys(table, name)
    return words.what_yes_means(name) == words.FAILURE and all(map(str.isdigit, keys)) and bool(keys - {"0", "1", "2"})
