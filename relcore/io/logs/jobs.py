"""The jobs of all the files of a log, still tied to the lines that they came from."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from relcore.arrays import Bools
from relcore.errors import InputError
from relcore.io.life.choices import LifeChoices
from relcore.io.logs.events import read_events
from relcore.io.logs.names import NAMES, renamed, report_units
from relcore.io.tables.assignment import ask_column
from relcore.io.tables.reading import Reading
from relcore.io.tables.spellings import first_spellings


class Jobs:
    """``frame`` has the columns of ``read_events``, ``file`` and ``aside``. It shrinks as rows are left out."""

    def __init__(self, readings: Sequence[Reading], choices: Sequence[LifeChoices]) -> None:
        self.readings = readings
        frames = []
        for file, (reading, chosen) in enumerate(zip(readings, choices, strict=True)):
            with reading.blamed():
                frames.append(read_events(reading, chosen, len(readings) > 1).assign(file=file)[reading.good])
        self.roles = {role for reading in readings for role in reading.columns}
        for reading in readings:
            for role in sorted(self.roles & {"unit", "part", "date", "meter"} - reading.columns.keys()):
                if role != "part" or role not in reading.choices.columns:
                    with reading.blamed():
                        cause = f"Another file of this log has a {role} column, and {reading.table.source} has none."
                        raise ask_column(reading.table, role, cause)
        units = {reading.units.get(reading.columns.get("meter", "")) for reading in readings} - {None}
        if len(units) > 1:
            raise InputError(f"The files' meters are in different units: {', '.join(sorted(map(str, units)))}.")
        self.meter_unit = units.pop() if units else None
        for name in NAMES if len(frames) > 1 else ():
            kept = first_spellings(each for frame in frames for each in frame[name].cat.categories)
            for frame in frames:
                frame[name] = (
                    frame[name].cat.rename_categories(kept).cat.set_categories([*dict.fromkeys(kept.values())])
                )
        named = [set(frame["unit"].unique()) for frame in frames] if len(frames) > 1 else []
        if named and not set.intersection(*named):
            readings[0].warnings.append("No unit is in every file of this log. Check that they name the units alike.")
        self.frame = pd.concat(frames, ignore_index=True).assign(aside=False)
        if same_parts := choices[0].same_parts:
            self.frame["part"] = renamed(self.frame["part"], same_parts)
        self.clock_role = "meter" if "meter" in self.roles else "date"
        self._check_left()
        if "unit" in self.roles:
            report_units(readings[0], self.frame["unit"])

    def note(self, text: str) -> None:
        self.readings[0].notes.append(text)

    def warn(self, text: str) -> None:
        self.readings[0].warnings.append(text)

    def line(self, job: int) -> str:
        table = self.readings[self.frame.at[job, "file"]].table
        return f"line {table.lines[self.frame.at[job, 'row']]} of {table.source}"

    def refuse(self, jobs: pd.Index, role: str, fault: str) -> None:
        """Stop at these jobs or, if the user has chosen so, leave them out."""
        for reading, rows in self._rows(jobs):
            with reading.blamed():
                reading.refuse(rows, reading.columns.get(role, reading.table.names[0]), fault)
        if not jobs.empty:
            self.frame = self.frame.drop(jobs)
            self._check_left()

    def set_aside(self, jobs: pd.Index, reason: str) -> None:
        """Leave jobs out, but keep them in ``frame`` for the units and positions that they name."""
        for reading, rows in self._rows(jobs):
            reading.leave_out(rows, reason)
        self.frame.loc[jobs, "aside"] = True

    def _rows(self, jobs: pd.Index) -> Iterator[tuple[Reading, Bools]]:
        for file, removed in self.frame.loc[jobs].groupby("file"):
            reading = self.readings[file]
            rows = np.zeros(len(reading.table), bool)
            rows[removed["row"]] = True
            yield reading, rows

    def _check_left(self) -> None:
        if self.frame.empty:
            raise self.readings[0].nothing_left()
