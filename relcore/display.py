"""Results as people read them: a notebook display, and an answer in words."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from html import escape
from typing import NamedTuple


class Displayed(ABC):
    """A result that shows in a notebook as a small table of facts."""

    @abstractmethod
    def _facts(self) -> list[tuple[str, str]]:
        """The rows of the table, as plain text."""

    def _repr_html_(self) -> str:
        cell = 'style="text-align:left"'
        rows = "".join(
            f"<tr><th {cell}>{escape(name)}</th><td {cell}>{escape(value)}</td></tr>" for name, value in self._facts()
        )
        return f"<table>{rows}</table>"


class KeyFigure(NamedTuple):
    label: str
    value: str
    remark: str = ""


@dataclass(frozen=True)
class Answer(Displayed):
    """An answer in plain text, the same on a page and on the command line.

    ``warnings`` are reasons not to act on it yet. ``notes`` say what it rests on.
    """

    headline: str
    detail: str = ""
    figures: tuple[KeyFigure, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def _facts(self) -> list[tuple[str, str]]:
        return [
            ("Answer", f"{self.headline} {self.detail}".strip()),
            *((figure.label, f"{figure.value} {figure.remark}".strip()) for figure in self.figures),
            *(("Warning", warning) for warning in self.warnings),
            *(("Note", note) for note in self.notes),
        ]
