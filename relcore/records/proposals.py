"""The column that relcore proposes for a role, where the headers do not settle it."""

from collections.abc import Collection, Sequence

import numpy as np

from relcore.errors import listed, quoted
from relcore.io.tables.assignment import holds_numbers
from relcore.io.tables.codes import code_key
from relcore.io.tables.questions import Question
from relcore.io.tables.reading import Reading
from relcore.io.tables.table import Table, text_of
from relcore.io.tables.words import header_words, time_unit
from relcore.io.vocabulary import logs as words
from relcore.io.vocabulary.common import METER_WORDS
from relcore.records.life_tables.layouts import date_columns
from relcore.units import counted, percent

NO_COLUMN = ""
_WHAT = {
    "unit": "names the unit or machine",
    "event": "says what kind of job an order is",
    "state": "holds the status of each order",
    "part": "names the part",
    "meter": "holds the meter reading",
}
_ORDER_TYPE = {"order", "work", "worktype", "wo", "job", "ordine", "orden", "ordem", "ordre", "auftragsart"}
_IDENTIFIERS = {"id", "no", "nr", "number", "num", "code", "assetnum", "tag"}
_TOTALS, _ESTIMATES = {"total", "actual", "acttotalcost"}, {"planned", "plan", "estimated", "est", "budget"}


def has_word(header: str, known: str | Collection[str]) -> bool:
    return not set(header_words(header)[0]).isdisjoint(known.split() if isinstance(known, str) else known)


def _values(table: Table, name: str) -> tuple[list[str], float]:
    """The different values of a column, the commonest first, and the share of rows that have one."""
    column = table.column(name)
    counts = np.bincount(column.codes, minlength=len(column.different))
    blank = column.different == ""
    order = [place for place in np.argsort(-counts, kind="stable") if not blank[place]]
    return [text_of(cell) for cell in column.different[order]], float(counts[~blank].sum() / len(table))


def about_column(table: Table, name: str) -> str:
    values, filled = _values(table, name)
    return (
        f"{quoted(name)} is filled in {percent(filled)} of the rows, with {counted(len(values), 'different value')} "
        f"such as {listed(values[:3])}."
    )


def column_question(reading: Reading, role: str, names: Sequence[str]) -> Question:
    """For a role that several headers claim."""
    table = reading.table
    table.prepare(texts=names)

    def merit(name: str) -> tuple[float, ...]:
        values, filled = _values(table, name)
        if role == "event":
            keys = [code_key(cell) for cell in table.sampled(name)]
            meanings = words.event_meanings(name, set(keys))
            is_known = 2 * sum(key in meanings for key in keys) > len(keys)
            return filled > 0.5 and len(values) > 1, is_known, has_word(name, _ORDER_TYPE), -len(values)
        if role in ("cost", "downtime"):
            return not has_word(name, _ESTIMATES), has_word(name, _TOTALS), filled, len(values)
        if role == "meter":
            return has_word(name, METER_WORDS), filled, len(values)
        repeats = len(values) < filled * len(table)
        if role == "part":  # A name is easier to read than a number.
            return repeats, round(filled, 1), not holds_numbers(table, name), len(values)
        return repeats, round(filled, 1), len(values), has_word(name, _IDENTIFIERS)

    options = {name: name for name in names} | {NO_COLUMN: "None of them"}
    text = f"Which column {_WHAT.get(role, f'holds the {role}')}?"
    evidence = " ".join(about_column(table, name) for name in names[:6])
    return Question(("columns", role), text, options, max(names, key=merit), evidence)


def cost_piece_questions(reading: Reading, chosen: Collection[str]) -> dict[str, Question]:
    """Where labour and materials have a column each and nothing gives their total, the costs are to be added."""
    table = reading.table
    costs = [
        name
        for name in table.names
        if (words.COST.score(name) or name.casefold().endswith(("cost", "kosten")))
        and not has_word(name, _ESTIMATES)
        and not name.casefold().startswith("est")
        and holds_numbers(table, name)
    ]
    pieces = {role: [name for name in costs if has_word(name, known)] for role, known in words.COST_PIECES.items()}
    found = {role: names[0] for role, names in pieces.items() if len(names) == 1}
    if not found.keys() >= {"cost", "material_cost"} or sorted(found.values()) != sorted(costs):
        return {}
    evidence = f"No column holds the total cost, so it is the sum of {listed(found.values())}."
    return {
        role: Question(
            ("columns", role),
            f"Is {quoted(name)} a part of each job's cost?",
            {name: "Yes", NO_COLUMN: "No"},
            name,
            evidence,
        )
        for role, name in found.items()
        if role not in chosen
    }


def unit_question(reading: Reading, claimed: Collection[str]) -> dict[str, Question]:
    """With no header for the unit, the question is asked only if some column could name units."""
    table, dates = reading.table, date_columns(reading.table)
    merits = {}
    for name in table.names:
        cells = [text_of(cell) for cell in table.sampled(name)]
        is_measure = holds_numbers(table, name) and (time_unit(name) or not all(map(str.isdecimal, cells)))
        if name in claimed or name in dates or is_measure or len(set(cells)) < 2:
            continue
        values, filled = _values(table, name)
        is_short = np.median([len(cell.split()) for cell in cells]) <= 3 and not has_word(name, words.DESCRIPTION_WORDS)
        is_likely = is_short and filled > 0.9 and 2 * len(values) <= len(table)
        has_numbers = any(character.isdigit() for character in values[0]) and not holds_numbers(table, name)
        merits[name] = is_likely, has_word(name, words.UNIT_STAND_INS), has_numbers, len(values)
    if not merits:
        reading.notes.append("No column names a unit, so all the jobs are taken as on one.")
        return {}
    best = max(merits, key=merits.__getitem__)
    proposal, evidence = best, about_column(table, best)
    if not merits[best][0]:
        proposal, evidence = NO_COLUMN, "No column repeats a modest number of short names."
    options = {name: name for name in table.names} | {NO_COLUMN: "None: all jobs are on one unit"}
    return {"unit": Question(("columns", "unit"), f"Which column {_WHAT['unit']}?", options, proposal, evidence)}
