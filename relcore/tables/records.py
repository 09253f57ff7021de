"""The rows of a grid by what their columns mean: numbers in one unit, and errors that name their cell."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import pandas as pd

from relcore.errors import InputError, listed, quoted
from relcore.tables.grid import Grid
from relcore.tables.numerals import Shape, shape_of, value_of
from relcore.tables.roles import Heading, best_role
from relcore.tables.words import MISSING, TIME_UNITS, header_words, plain

_HOURS = {"min": 1 / 60, "h": 1.0, "days": 24.0, "weeks": 168.0, "months": 730.0, "years": 8760.0}
_RATE_SCALES = {"fit": 1e-9, "fits": 1e-9, "fpmh": 1e-6, "million": 1e-6}
_OTHER_SCALE = re.compile(r"\d\w*|x\d+|k|kh|mh|thousands?|millions?|billions?|ppm")


class CellError(InputError):
    """``row`` and ``column`` are places in ``grid``, from 0."""

    def __init__(self, message: str, grid: Grid | None = None, row: int = 0, column: int | None = None) -> None:
        super().__init__(message)
        self.grid, self.row, self.column = grid, row, column


@dataclass(frozen=True, eq=False)
class Record:
    """One row. ``cells`` are those that are filled, by role."""

    table: "Records"
    place: int
    cells: dict[str, str]

    def text(self, role: str) -> str:
        return self.cells.get(role, "")

    def word(self, role: str) -> str:
        return plain(self.text(role)) if role in self.cells else ""

    def number(self, role: str) -> float | None:
        """In the table's one unit of time. None for a blank."""
        if role not in self.cells:
            return None
        text = self.cells[role]
        shape = shape_of(text)
        if shape is None:
            raise self.fault(f"{quoted(text)} is not a number.", role)
        value = value_of(text, shape, self.table.mark(self, role, shape)) * self.table.scale(role, shape.unit)
        if not math.isfinite(value):
            raise self.fault(f"{quoted(text)} is too large.", role)
        return value

    @property
    def others(self) -> dict[str, str]:
        """The filled cells of the columns that have no role."""
        row, names = self.table.grid.rows[self.place], self.table.grid.columns
        return {names[place]: row[place] for place in self.table.unused if row[place]}

    @property
    def where(self) -> str:
        lines, name = self.table.grid.lines, self.text(self.table.named_by)
        if lines == ():
            return quoted(name)
        return f"Row {lines[self.place] if lines else self.place + 2}" + (f" ({quoted(name)})" if name else "")

    def fault(self, message: str, role: str | None = None) -> CellError:
        grid, column = self.table.grid, self.table.places.get(role or "")
        cell = f", column {quoted(grid.columns[column])}" if column is not None and grid.lines != () else ""
        return CellError(f"{self.where}{cell}: {message}", grid, self.place, column)

    @contextmanager
    def blamed(self, prefix: str = "") -> Iterator[None]:
        """Give an error this row's name, and the column that its field names."""
        try:
            yield
        except CellError:
            raise
        except InputError as error:
            raise self.fault(str(error), prefix + (error.field or "")) from None


class Records:
    """The rows that are not blank. The first heading names a row, and ``required`` ones must have a column."""

    def __init__(self, grid: Grid, headings: Sequence[Heading], required: Sequence[str] = ()) -> None:
        self.grid, self.named_by = grid, headings[0].name
        self._measures = {heading.name: heading.measure for heading in headings}
        self.places: dict[str, int] = {}
        self.unused: list[int] = []
        self._assign(headings, required)
        cells = ({role: row[place].strip() for role, place in self.places.items()} for row in grid.rows)
        self.rows = [
            Record(self, place, {role: cell for role, cell in row.items() if self._filled(role, cell)})
            for place, row in enumerate(cells)
            if any(row.values())
        ]
        if not self.rows:
            raise InputError("The table has no rows. Add some, or pick an example.")
        numbers = {(role, cell) for row in self.rows for role, cell in row.cells.items() if self._measures[role]}
        shapes = {(role, shape.marks, shape.unit) for role, cell in numbers if (shape := shape_of(cell))}
        self._proved = {next(iter(marks)) for _, marks, _ in shapes if len(marks) == 1}
        self._headers = {role: self._header(role) for role in sorted({role for role, _ in numbers})}
        timed = [(r, u) for r, _, u in shapes if self._measures[r] in ("time", "rate")]
        units = {unit if unit in TIME_UNITS.values() else self._headers[role][0] for role, unit in timed}
        self._units = sorted(unit for unit in units if unit)
        if len(self._units) > 1 and (None in units or not _HOURS.keys() >= units):
            lacking = ", and some columns name none" if None in units else ""
            raise InputError(
                f"The table mixes the units {listed(self._units)}{lacking}. Give all times and rates in one."
            )
        self.converted = len(self._units) > 1
        self.time_unit = "h" if self.converted else next(iter(self._units), None)
        self._assumed = sorted({role for role, unit in timed if not unit and not self._headers[role][0]})

    def __iter__(self) -> Iterator[Record]:
        return iter(self.rows)

    def _filled(self, role: str, cell: str) -> bool:
        return bool(cell) and not (self._measures[role] and cell[0] not in "0123456789#" and _is_blank(cell))

    def _assign(self, headings: Sequence[Heading], required: Sequence[str]) -> None:
        names = self.grid.columns
        for place, name in enumerate(names):
            role = best_role(name, headings)[0]
            if role is None:
                self.unused.append(place)
            elif role.name in self.places and isinstance(role, Heading) and role.second not in ("", *self.places):
                self.places[role.second] = place
            elif role.name not in self.places or not self._holds_any(self.places[role.name]):
                self.places[role.name] = place
            elif self._holds_any(place):
                both = f"{quoted(names[self.places[role.name]])} and {quoted(name)}"
                raise InputError(f"The columns {both} could both give {role.meaning}. Rename one of them.", "columns")
        for heading in headings:
            if heading.name in required and heading.name not in self.places:
                message = f"No column gives {heading.meaning}. Call one {quoted(heading.name)}: the table has"
                raise InputError(f"{message} {listed(names)}.", "columns")

    def _holds_any(self, place: int) -> bool:
        return any(row[place].strip() for row in self.grid.rows)

    def _header(self, role: str) -> tuple[str | None, float]:
        """The unit of time that a column's header names, and the scale of its numbers."""
        header, measure = self.grid.columns[self.places[role]], self._measures[role]
        outside, inside = header_words(header)
        words = [*inside, *outside]
        scale = 0.01 if "%" in header or "percent" in words else 1.0
        unit = next((TIME_UNITS[word] for word in words if word in TIME_UNITS), None)
        if measure == "rate":
            for word in _RATE_SCALES.keys() & words:
                scale, unit = _RATE_SCALES[word], unit or ("h" if word[0] == "f" else None)
            words = [word for word in words if word not in _RATE_SCALES and word != "1"]
        if (
            measure in ("time", "rate", "share")
            and any(map(_OTHER_SCALE.fullmatch, words))
            and "0 1" not in plain(header)
        ):
            message = (
                f"The header {quoted(header)} seems to scale its numbers. Write them in full, under a plain header."
            )
            raise InputError(message, "columns")
        return unit, scale

    def scale(self, role: str, own_unit: str = "") -> float:
        """What a cell's number is multiplied by, given its header and any unit in the cell itself."""
        unit, scale = self._headers.get(role) or self._header(role)
        unit = own_unit if own_unit in _HOURS else unit
        power = {"time": 1, "rate": -1}.get(self._measures[role], 0)
        hours = _HOURS[unit] ** power if unit in _HOURS and self.converted else 1.0
        return hours * (1.0 if own_unit == "%" else scale)

    def mark(self, row: Record, role: str, shape: Shape) -> str:
        """The decimal mark of a cell: its own, the user's choice, or the one that the table's other numbers prove."""
        if not shape.two_ways:
            return max(shape.marks)
        if self.grid.decimal or len(self._proved) == 1:
            return self.grid.decimal or next(iter(self._proved))
        if self.grid.comma_separated and "." in shape.body and not shape.body.endswith("0"):
            return "point"
        text = row.text(role)
        low, high = sorted(abs(value_of(text, shape, mark)) for mark in shape.marks)
        error = row.fault(
            f"{quoted(text)} can be read two ways. Write {high:.0f} or {low:.4f}, or choose the mark.", role
        )
        error.field = "decimal"
        raise error

    @property
    def warnings(self) -> list[str]:
        """A misspelt header must not pass unseen."""
        names, rows = self.grid.columns, self.grid.rows
        unused = [names[place] for place in self.unused if any(shape_of(row[place]) for row in rows)]
        text = f"The numbers under {listed(unused)} are not used. If they should be, rename the column."
        return [text] * bool(unused and self.grid.lines != ()) + self.unit_warnings

    @property
    def unit_warnings(self) -> list[str]:
        if self.converted:
            return [f"The units {listed(self._units)} were turned into hours, at 8,760 to a year."]
        assumed = [self.grid.columns[self.places[role]] for role in self._assumed] if self.time_unit else []
        return [f"No unit is named for {listed(assumed)}. It is taken to be {self.time_unit}."] * bool(assumed)

    def to_frame(self) -> pd.DataFrame:
        """The grid for export: each number as a number, in the unit of its header, and any other cell as it is."""
        frame = self.grid.to_frame()
        for row in self.rows:
            for role, cell in row.cells.items():
                shape = shape_of(cell) if self._measures[role] else None
                if shape and not shape.unit:
                    value = value_of(cell, shape, self.mark(row, role, shape))
                    frame.iat[row.place, self.places[role]] = (
                        int(value) if value.is_integer() and value < 1e15 else value
                    )
        return frame


def _is_blank(cell: str) -> bool:
    return plain(cell) in MISSING and "?" not in cell
