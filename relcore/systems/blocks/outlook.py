"""A machine in service: its reliability from now on, given when each copy was last replaced."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import pandas as pd
from numpy.typing import ArrayLike

from relcore.arrays import Floats, floats
from relcore.display import Displayed
from relcore.errors import InputError, positive, quoted, whole
from relcore.io.tables.grid import Grid, read_grid
from relcore.io.tables.records import Record, Records
from relcore.io.tables.roles import Heading
from relcore.io.tables.source import Readable
from relcore.io.tables.words import TIME_UNITS
from relcore.laws.base import Law
from relcore.laws.chance import NEVER, Chance
from relcore.systems.blocks.block import STANDBY, Block
from relcore.systems.blocks.causes import last_straws
from relcore.systems.components import Component
from relcore.systems.names import Spellings, unknown
from relcore.units import counted, number

if TYPE_CHECKING:
    from relcore.systems.blocks.system import System

HEADINGS = (
    Heading("name", "the part", "part, part name, component, item"),
    Heading("copy", "the copy", "position, copy number, no, number"),
    Heading("time", "the time", ", ".join(["at, replaced at, replaced, meter, reading", *TIME_UNITS]), measure="time"),
)
_UNLIKELY = 1e-3


@dataclass(frozen=True)
class Outlook(Displayed):
    """``left`` is the law of the life that is left from ``now``."""

    now: float
    left: "System"
    warnings: tuple[str, ...] = ()

    def sf(self, t: ArrayLike) -> Floats:
        """The chance of working until t, on the machine's own clock."""
        return self.left.sf(floats(t) - self.now)

    def next_failures(self, t: float | None = None) -> pd.DataFrame:
        """For each running copy: its ``age``, its chance of being the ``first`` to fail, and of failing ``by`` t."""
        system, ages = self.left, dict(self.left._ages or ())
        idle = {p for b in system._blocks if b.logic == STANDBY for c in b.children[1:] for p in system[c].parts}
        copies = [(part, place, age) for part, own in ages.items() if part not in idle for place, age in enumerate(own)]
        names = [f"{part} #{place + 1}" if len(ages[part]) > 1 else part for part, place, _ in copies]
        laws = [life_left(part, system.law_of(part), age) for part, _, age in copies]
        each = [Block(f"{place}", component=Component(law)) for place, law in enumerate(laws)]
        chain = type(system)((Block("", tuple(block.name for block in each)), *each))
        frame = pd.DataFrame({"age": [age for *_, age in copies], "first": last_straws(chain, math.inf)}, names)
        if t is not None:
            frame["by"] = [float(law.cdf(positive(t, "The time", "t") - self.now)) for law in laws]
        return frame.rename_axis("name").sort_values("first", ascending=False, kind="stable")

    def _facts(self) -> list[tuple[str, str]]:
        left = [("Mean life left", number(self.left.mean(), 4)), ("Likeliest next", self.next_failures().index[0])]
        return [("Now", number(self.now, 6)), *left, *(("Warning", text) for text in self.warnings)]


def life_left(part: str, law: Law, age: float) -> Law:
    """Of a copy that is known to work."""
    try:
        return NEVER if isinstance(law, Chance) else law.given(age)
    except InputError:
        message = f"By its law, no {quoted(part)} reaches the age {number(age, 4)}. Is a replacement missing?"
        raise InputError(message, "now") from None


def after(
    system: "System", now: float, source: Readable | Grid | None, ignore: Collection[str], choices: Mapping[str, Any]
) -> Outlook:
    now = positive(now, "The time now", "now", or_zero=True)
    fitted = {part: [0.0] * system._shape.counts[part] for part in system.parts}
    grid = None if source is None else read_grid(source, HEADINGS, choices)
    warnings = []
    if grid and any(map(any, grid.rows)):
        records, later = Records(grid, HEADINGS, ["name", "time"]), 0
        if None is not records.time_unit != system.time_unit is not None:
            raise InputError(f"The replacements count in {records.time_unit}, and the parts in {system.time_unit}.")
        spelt = Spellings({*fitted, *ignore})
        for row in records:
            if (name := spelt(row.text("name"))) in ignore:
                continue
            places, time = _replacement(row, name, fitted)
            later += time > now
            for place in places if time <= now else ():
                fitted[name][place] = max(fitted[name][place], time)
        warnings += [f"Left out, as later than now: {counted(later, 'replacement')}."] * bool(later)
    ages = tuple((part, tuple(now - time for time in times)) for part, times in fitted.items())
    for part, own in ages:
        law = system.law_of(part)
        if not isinstance(law, Chance) and law.sf(max(own)) < _UNLIKELY:
            message = f"Under 1 in 1,000 of {quoted(part)} reach the age of {number(max(own), 4)} that one has now."
            warnings.append(f"{message} Is a replacement missing?")
    return Outlook(now, replace(system, _ages=ages), tuple(warnings[:4]))


def _replacement(row: Record, name: str, fitted: Mapping[str, list[float]]) -> tuple[range, float]:
    time = row.number("time")
    if name not in fitted:
        raise row.fault(str(unknown(name, fitted, "part")), "name")
    if time is None or time < 0:
        raise row.fault("It needs the machine's time at the replacement, from zero on.", "time")
    copies = len(fitted[name])
    if row.word("copy") == "all" or (copies == 1 and not row.text("copy")):
        return range(copies), time
    try:
        copy = whole(row.text("copy"), "The copy", "copy", least=1)
    except InputError:
        copy = 0
    if not 0 < copy <= copies:
        raise row.fault(f'Say which copy was replaced: a number from 1 to {copies}, or "all".', "copy")
    return range(copy - 1, copy), time
