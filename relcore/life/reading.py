"""From a file to life data."""

from dataclasses import replace
from typing import Any

from relcore.life.data import LifeData
from relcore.life.life_table import read_lives
from relcore.life.vocabulary import LIFE_ROLES
from relcore.tables.choices import Choices
from relcore.tables.opening import open_table
from relcore.tables.reading import Reading, account_of
from relcore.tables.source import Readable


def read_life_data(source: Readable, **choices: Any) -> LifeData:
    """Read lives from a CSV file or a workbook, from pasted cells or from a DataFrame.

    The table has a ``time`` column, and optionally ``status``, ``count`` and ``entry``. ``data.account`` says
    how it was read. Where a file can be read in two ways, ``InputError.field`` names the choice that settles
    it, such as ``decimal="comma"`` or ``columns={"time": "km"}``. docs/input.md lists them all.
    """
    return LifeReader(source, choices).read()


class LifeReader:
    """One attempt to read lives. ``reading`` shows how far it came, even if it failed."""

    def __init__(self, source: Readable, choices: dict[str, Any]) -> None:
        self._source = source
        self._choices = choices
        self.reading: Reading | None = None

    def read(self) -> LifeData:
        choices = Choices.of(self._choices)
        self.reading = reading = Reading(open_table(self._source, LIFE_ROLES, choices), choices)
        data = LifeData(**read_lives(reading))
        unit = reading.units[reading.columns["time"]]
        return data._accounted(replace(account_of([reading]), time_unit=unit, result=str(data)))
