"""From files to life data."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from relcore.errors import InputError
from relcore.io.life import layouts
from relcore.io.life.choices import LOG_RULES, LifeChoices
from relcore.io.life.table_reading import read_life_table
from relcore.io.logs.log import EventLog, read_log
from relcore.io.tables.opening import open_table
from relcore.io.tables.reading import Reading, account_of
from relcore.io.tables.source import Readable
from relcore.life.data import LifeData

File = tuple[Readable, Mapping[str, Any]]
Sources: TypeAlias = Readable | Sequence[Readable | File]


def read_life_data(source: Sources, **choices: Any) -> LifeData:
    """Read lives from a CSV file or a workbook, from pasted cells or from a DataFrame.

    The table is a life table (``time``, and optionally ``status``, ``count`` and ``entry``), a table of intervals
    (``lower``, ``upper``, ``count``) or an event log, and is known by its columns. ``data.account`` says how it was
    read. Where a file can be read in two ways, ``InputError.field`` names the choice that settles it, such as
    ``decimal="comma"`` or ``columns={"time": "km"}``. docs/input.md lists them all.
    """
    return LifeReader(_files(source, choices)).read()


def read_event_log(source: Sources, **choices: Any) -> EventLog:
    """Read a log with one row a job. ``positions=16`` says how many of the part a unit has.

    A log in several files is a list. An item may be a pair of a file and its own choices, such as
    ``("failures.csv", {"kind": "failure"})``.
    """
    return LifeReader(_files(source, {"layout": "log", **choices})).read_log()


def _files(source: Any, choices: Mapping[str, Any]) -> list[File]:
    items = source if isinstance(source, list | tuple) else [source]
    if not items:
        raise InputError("No file was given.")
    paired: list[Any] = [item if isinstance(item, tuple) and len(item) == 2 else (item, {}) for item in items]
    return [(file, {**choices, **own}) for file, own in paired]


class LifeReader:
    """One attempt to read lives. ``readings`` and ``layout`` show how far it came, even if it failed."""

    def __init__(self, files: Sequence[File]) -> None:
        self._files = files
        self._choices: list[LifeChoices] = []
        self.readings: list[Reading] = []
        self.layout: str | None = None
        self.whole_log = False

    def _open(self) -> None:
        for source, given in self._files:
            self._choices.append(LifeChoices.of(given))
            self.readings.append(Reading(open_table(source, layouts.EVERY_ROLE, self._choices[-1]), self._choices[-1]))

    def read(self) -> LifeData:
        self._open()
        reading, choices = self.readings[0], self._choices[0]
        self.layout = choices.layout or "log" if len(self.readings) > 1 else layouts.detect(reading, choices)
        if self.layout == "log":
            return read_log(self.readings, self._choices, one_part=True).lives()
        if len(self.readings) > 1:
            raise InputError("Only an event log can come in several files. Put the lives into one table.", "layout")
        if unused := [name for name in LOG_RULES if getattr(choices, name) is not None]:
            raise InputError(f"{unused[0]} is for an event log, and this table holds lives.", unused[0])
        data, unit = read_life_table(reading, choices, self.layout == "intervals")
        return data._with(account=replace(account_of([reading]), time_unit=unit, result=str(data)))

    def read_log(self) -> EventLog:
        self.layout, self.whole_log = "log", True
        self._open()
        files, before = self._files, self._choices[0].same_parts or {}

        def again(same_parts: Mapping[str, str]) -> EventLog:
            return LifeReader(
                [(file, {**own, "same_parts": {**before, **same_parts}}) for file, own in files]
            ).read_log()

        return replace(read_log(self.readings, self._choices, one_part=False), _read_again=again)
