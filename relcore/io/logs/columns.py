"""Which column of a log plays which role."""

from relcore.io.life.choices import LifeChoices
from relcore.io.life.layouts import date_columns
from relcore.io.tables.assignment import ask_column, candidates, chosen_columns, holds_numbers, settle
from relcore.io.tables.codes import code_key
from relcore.io.tables.reading import Reading
from relcore.io.tables.words import header_words
from relcore.io.vocabulary import life
from relcore.io.vocabulary import logs as words

AMOUNTS = ("cost", "downtime")


def assign_columns(reading: Reading, choices: LifeChoices, among_others: bool) -> None:
    table = reading.table
    chosen = chosen_columns(table, words.LOG_ROLES, reading.choices.columns)
    claims = candidates(table, words.LOG_ROLES, chosen)
    headed_as_dates = claims.get("date", [])
    dates = [name for name in date_columns(table) if name not in chosen.values()]
    for role in claims.keys() - chosen.keys():
        numeric = role in ("meter", *AMOUNTS)
        claims[role] = [
            n for n in claims[role] if (n in dates) == (role == "date") and (not numeric or holds_numbers(table, n))
        ]
    if "date" not in chosen:  # With no clock at all, a column headed as a date gets to say what is wrong with it.
        claims["date"] = claims.get("date") or dates or ([] if claims.get("meter") else headed_as_dates)
    states = [name for name in table.names if name not in chosen.values() and _is_order_state(reading, name)]
    for role in claims.keys() - chosen.keys():
        claims[role] = [name for name in claims[role] if name not in states]
    if "state" not in chosen:
        claims["state"] = states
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
    settle(reading, {role: names for role, names in claims.items() if len(names) < 2 or role not in AMOUNTS})
    if not reading.columns.keys() & {"date", "meter"}:
        raise ask_column(table, "meter", "A log needs a date or a meter reading for each job, and none was found.")
    if "unit" not in reading.columns and "unit" not in chosen and set(table.names) - set(reading.columns.values()):
        raise ask_column(table, "unit", "No column is headed as a unit. If all jobs are on one unit, choose none.")


def _is_order_state(reading: Reading, name: str) -> bool:
    keys = [code_key(cell) for cell in reading.table.sampled(name)]
    return 2 * sum(key in words.DONE or key in words.CANCELLED or key in words.NOT_DONE for key in keys) > len(keys)


def _names_what_failed(reading: Reading, name: str) -> bool:
    keys = {code_key(cell) for cell in reading.table.sampled(name)}
    coded = keys & set(words.event_meanings(name, keys)) or holds_numbers(reading.table, name)
    return set(header_words(name)[0]) <= set(life.FAILED_WORDS.split()) and not coded


def _has_event_words(reading: Reading, name: str) -> bool:
    keys = [code_key(cell) for cell in reading.table.sampled(name)]
    return 2 * sum(key in words.EVENT_WORDS and len(key) > 1 for key in keys) > len(keys)
