"""Tables of totals: the time in service and the number of failures, by unit or by model.

Taken for lives, they give a plausible and wrong replacement age.
"""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from relcore.errors import InputError, quoted
from relcore.io.life.choices import LAYOUTS
from relcore.io.tables.assignment import ask_column, candidates, chosen_columns, holds_numbers
from relcore.io.tables.codes import code_key
from relcore.io.tables.date_column import holds_dates
from relcore.io.tables.numerals import Numerals
from relcore.io.tables.questions import Question
from relcore.io.tables.reading import Reading, account_of
from relcore.io.tables.table import Table, text_of
from relcore.io.tables.words import header_words
from relcore.io.vocabulary import life, logs
from relcore.io.vocabulary import records as words
from relcore.io.vocabulary.common import PART, UNIT
from relcore.life.totals import Totals
from relcore.time_units import TIME_UNITS
from relcore.units import number

_PLURALS = {
    "failures",
    "faults",
    "breakdowns",
    "incidents",
    "breaks",
    "events",
    "stoppages",
    "trips",
    "number",
    "count",
}


class NotLives(InputError):
    """The table holds ``totals``. A page or a command shows what those give."""

    def __init__(self, totals: Totals) -> None:
        mtbf = f", an MTBF of {number(totals.mtbf, 4)}" if totals.failures else ""
        super().__init__(
            f"The table holds no lives. {totals}{mtbf}. read_totals gives the confidence intervals. A β or a "
            'replacement age needs the age at each failure. If each time is such an age, choose the layout "lives".',
            "layout",
        )
        self.totals = totals


def _is_summed(header: str) -> bool:
    """As "Total hours" and "Drive days" are."""
    named = set(header_words(header)[0])
    is_unit_time = named & {"drive", "unit", "device", "item", "component"} and named & TIME_UNITS.keys()
    return bool(named & set(words.SUMMED.split()) or is_unit_time)


def _tally(table: Table) -> tuple[str, str] | None:
    """The columns of a time and of a number of failures, if the table has both and says nothing of suspensions."""
    claims = candidates(table, (words.FAILURE_COUNT, words.EXPOSURE), {})
    times = [name for name in claims.get("exposure", []) if holds_numbers(table, name)]
    counts = [name for name in claims.get("failures", []) if holds_numbers(table, name)]
    if not times or len(counts) != 1:
        return None
    for name in table.names:
        is_status = life.STATUS.score(name) and life.looks_like_status(set(map(code_key, table.sampled(name))))
        if name != counts[0] and (is_status or life.what_is_tallied(name) == life.SUSPENSION):
            return None
    time, keys = max(times, key=_is_summed), set(map(code_key, table.column(counts[0]).different)) - {""}
    is_plural = bool(_PLURALS & set(header_words(counts[0])[0]))
    # Under "failed", 0, 1 and 2 are codes. Zeros alone, or a summed time, make counts of those under "failures".
    is_count = any(key.isdigit() and int(key) > 2 for key in keys) or (
        is_plural and ("2" in keys or keys == {"0"} or (_is_summed(time) and len(table) == 1))
    )
    return (time, counts[0]) if is_count else None


def holds_totals(reading: Reading) -> bool:
    """Whether the rows are surely totals. If they only may be, the read goes on with a warning and a question."""
    table = reading.table
    if not (tally := _tally(table)):
        return False
    time, failures = tally
    others = [name for name in table.names if name not in tally]
    if any(logs.DATE.score(name) and holds_dates(table, name) for name in others) and not _is_summed(time):
        return False
    numerals = Numerals(list(map(text_of, table.sampled(time))))
    times = numerals.values("comma" if numerals.needing("comma") or numerals.grouped_by_points else "point")
    are_rising = len(times) > 1 and bool((np.diff(times) > 0).all())  # As the ages of a life table are.
    naming = [name for name in others if len(table.column(name).different) == len(table)]
    is_named = any(words.GROUP.score(name) or not (are_rising or holds_numbers(table, name)) for name in naming)
    is_listed = any(UNIT.score(name) or PART.score(name) for name in naming)
    is_age = life.TIME.score(time) > 0
    if (
        not is_age
        or is_listed
        or ((is_named or _is_summed(time)) and not are_rising)
        or (is_named and _is_summed(time))
    ):
        return True
    text = f"{quoted(time)} is read as the age at which the {quoted(failures)} happened."
    options = {layout: LAYOUTS[layout] for layout in ("lives", "totals")}
    reading.advise(
        Question(("layout",), "Is each time an age at failure, or a total time in service?", options, None, text),
        f'{text} If it is a total time in service, this answer is wrong: choose the layout "totals".',
    )
    return False


def read_totals_table(reading: Reading) -> Totals:
    _assign(reading)
    table, columns = reading.table, reading.columns
    reading.check_rows()
    exposure, failures = reading.numbers(columns["exposure"]), reading.numbers(columns["failures"])
    reading.refuse(failures != np.rint(failures), columns["failures"], "is not a whole number of failures")
    if "items" in columns:
        exposure = exposure * reading.numbers(columns["items"])
        reading.notes.append(f"Each exposure is {quoted(columns['exposure'])} times {quoted(columns['items'])}.")
    reading.refuse((exposure == 0) & (failures > 0), columns["exposure"], "is zero beside a failure")
    reading.leave_out(exposure == 0, "no time in service")
    if not reading.good.any():
        raise reading.nothing_left()
    groups = table.column(columns["group"]).texts() if "group" in columns else [f"Line {n}" for n in table.lines]
    rows = pd.DataFrame({"group": groups, "exposure": exposure, "failures": failures})[reading.good]
    unit = reading.units[columns["exposure"]]
    if scale := re.search(r"(?i)\b(thousand|million)", " ".join(header_words(columns["exposure"])[0])):
        unit = f"{scale[1]} {unit or 'time units'}"
    totals = Totals(
        rows.astype({"failures": int}).reset_index(drop=True), replace(account_of([reading]), time_unit=unit)
    )
    return replace(totals, account=replace(totals.account, result=str(totals), layout="totals"))


def _assign(reading: Reading) -> None:
    table = reading.table
    chosen = chosen_columns(table, words.TOTALS_ROLES, reading.choices.columns)
    claims = candidates(table, (words.FAILURE_COUNT, words.EXPOSURE, words.ITEMS), chosen)
    reading.columns = {role: name for role, name in chosen.items() if name}
    for role in "exposure", "failures":
        names = [name for name in claims.get(role, []) if holds_numbers(table, name)]
        names = [name for name in names if _is_summed(name)] or names
        if len(names) != 1:
            raise ask_column(table, role, f"It is not clear which column has the {role}.", names)
        reading.columns[role] = names[0]
    items = [name for name in claims.get("items", []) if holds_numbers(table, name)]
    if items and "items" not in chosen and not _is_summed(reading.columns["exposure"]):
        time = quoted(reading.columns["exposure"])
        cause = f"If {time} is the time of each one of the {quoted(items[0])}, they multiply. If not, choose none."
        raise ask_column(table, "items", cause, items)
    free = [name for name in table.names if name not in reading.columns.values() and name not in items]
    named = [name for name in free if words.GROUP.score(name)]
    named.sort(
        key=lambda name: (not set(logs.CLASS_WORDS.split()) & set(header_words(name)[0]), holds_numbers(table, name))
    )
    named += [name for name in free if not holds_numbers(table, name)]
    if named and "group" not in chosen:
        reading.columns["group"] = named[0]
