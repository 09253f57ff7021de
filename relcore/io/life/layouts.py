"""Whether a table holds lives, intervals or jobs.

A log's meter readings, taken for lives, give a plausible and wrong fit. So where the columns allow both, and
the rows look as a log's would, the user is asked.
"""

from collections import defaultdict
from itertools import pairwise

from relcore.errors import InputError, quoted
from relcore.io.life.choices import LAYOUTS, LifeChoices
from relcore.io.tables.assignment import candidates, holds_numbers
from relcore.io.tables.codes import code_key
from relcore.io.tables.date_column import holds_dates
from relcore.io.tables.dates import is_written_date
from relcore.io.tables.numerals import Numerals
from relcore.io.tables.reading import Reading
from relcore.io.tables.table import Table, text_of
from relcore.io.tables.words import header_words
from relcore.io.vocabulary import life
from relcore.io.vocabulary import logs as log
from relcore.io.vocabulary.common import METER_WORDS

ROLES = {"lives": (*life.LIFE_ROLES, log.PART), "intervals": (*life.INTERVAL_ROLES, log.PART), "log": log.LOG_ROLES}
EVERY_ROLE = (*life.LIFE_ROLES, life.LOWER, life.UPPER, *log.LOG_ROLES)
_LOG_ONLY = {"unit", "date", "meter", "event", "position"}
_FITTED = {"install", "installed", "installation", "fitted", "installazione", "montaggio", "instalacion", "montaje"}


def date_columns(table: Table) -> list[str]:
    """The columns that hold dates. Bare numbers count only under a header that says so."""
    return [
        name
        for name in table.names
        if (log.DATE.score(name) or any(is_written_date(text_of(cell)) for cell in table.sampled(name)[:5]))
        and holds_dates(table, name)
    ]


def detect(reading: Reading, choices: LifeChoices) -> str:
    table, chosen = reading.table, {role for role, name in choices.columns.items() if name}
    if choices.layout:
        return choices.layout
    if choices.for_a_log or chosen & _LOG_ONLY:
        return "log"
    claims = candidates(table, EVERY_ROLE, {})
    if chosen & {"start", "failures", "suspensions"}:
        return "lives"
    ends = [name for role in ("lower", "upper") for name in claims.get(role, []) if "time" not in chosen]
    if chosen & {"lower", "upper"} or any(not life.LOOSE_ENDS & set(header_words(name)[0]) for name in ends):
        return "intervals"
    if len(ends) > 1 and all(holds_numbers(table, name) for name in ends):
        message = (
            f"{quoted(ends[0])} and {quoted(ends[1])} can be two ages between which parts failed (intervals), or the "
            "meter readings at the start and end of a life (lives). Choose what a row is."
        )
        return str(reading.ask("layout", message, {layout: LAYOUTS[layout] for layout in ("intervals", "lives")}))
    if claims.keys() >= {"time", "status", "count", "entry"}:  # As the lives derived from a log are saved.
        return "lives"
    codes = {name: _codes(table, name) for name in table.names if log.EVENT.score(name)}
    if any(log.EVENT_WORDS.get(key) in ("end", "install", "meter_change") for keys in codes.values() for key in keys):
        return "log"
    dates = date_columns(table)
    ages = [name for name in (*claims.get("time", []), *claims.get("meter", [])) if holds_numbers(table, name)]
    if "time" in chosen:
        ages = [name for name in table.names if name == choices.columns["time"]]
        if not ages:
            return "lives"
    if not ages:
        _refuse_pairs_of_dates(dates)
        return "log" if dates or any(not holds_numbers(table, name) for name in claims.get("date", [])) else "lives"
    if len(ages) > 1 and any(life.START_WORDS & set(header_words(name)[0]) for name in ages):
        return "lives"
    if set(header_words(ages[0])[0]) & set(METER_WORDS.split()) and (dates or "unit" in claims):
        return "log"
    if claims.keys() & {"count", "entry"} or not _may_be_log(table, claims, ages[0], codes, bool(dates)):
        return "lives"
    message = (
        f"A unit has several rows, so {quoted(ages[0])} can be the length of each life or the meter reading at each "
        "job. Choose what a row is."
        + (" If it is neither, as labour hours are, choose jobs and no meter." if dates else "")
    )
    options: dict[object, str] = {layout: LAYOUTS[layout] for layout in ("lives", "log")}
    if dates:
        return str(reading.ask("layout", message, options, "log", "The rows have dates, as work orders do."))
    return str(reading.ask("layout", message, options))


def _codes(table: Table, name: str) -> set[str]:
    return {code_key(cell) for cell in table.column(name).different[:200]}


def _refuse_pairs_of_dates(dates: list[str]) -> None:
    if len(dates) > 1 and (fitted := [name for name in dates if _FITTED & set(header_words(name)[0])]):
        raise InputError(
            f"With {quoted(fitted[0])} and another date, each row seems to be a whole life. Add a column with its "
            "length in days or hours. If each row is a job, choose that.",
            "layout",
        )


def _may_be_log(table: Table, claims: dict[str, list[str]], age: str, codes: dict[str, set[str]], dated: bool) -> bool:
    eventful = any("even" in name.lower() for name in codes)
    suspensions = {
        key
        for name, found in codes.items()
        for key, meaning in life.status_meanings(name, found).items()
        if key in found and meaning == life.SUSPENSION and key not in log.EVENT_WORDS
    }
    others = [name for name in table.names if name != age and name not in codes]
    unit = next(iter(claims.get("unit") or (others if eventful and not suspensions else [])), None)
    if unit is None:
        return False
    cells = [[text_of(row[table.names.index(name)]) for row in table.sample] for name in (unit, age, *codes)]
    numerals = Numerals(cells[1])
    readings = numerals.values("comma" if numerals.needing("comma") or numerals.grouped_by_points else "point")
    units: dict[str, list[tuple[float, bool]]] = defaultdict(list)
    for name, value, *row in zip(cells[0], readings, *cells[2:], strict=True):
        units[name].append((value, any(code_key(cell) in suspensions for cell in row)))
    repeated = [rows for rows in units.values() if len(rows) > 1]
    if not repeated or dated:
        return bool(repeated)
    if suspensions:  # As statisticians write a log: each unit's one suspension is its end of observation.
        whole = repeated[:-1] if len(table) > len(table.sample) and len(repeated) > 1 else repeated
        closed = sum(sum(end for _, end in rows) == 1 and max(rows)[1] for rows in whole)
        return closed > 0.9 * len(whole)
    steps = [b[0] - a[0] for rows in repeated for a, b in pairwise(rows)]
    one_way = max(sum(step >= 0 for step in steps), sum(step <= 0 for step in steps))
    return one_way > 0.8 * len(steps) or "position" in claims or eventful
