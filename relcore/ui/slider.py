"""A slider with a box for the exact value, and a range that follows the data."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets

from relcore.errors import InputError, positive
from relcore.tables.numerals import typed_number
from relcore.ui import parts
from relcore.ui.controls import Control
from relcore.ui.graph import needs_of
from relcore.units import number

if TYPE_CHECKING:
    from relcore.ui.page import Page

Span = tuple[float, float]
_POSITIONS = 200
_REACH = 10.0


class Slider(Control):
    """A number above zero, or from zero on if ``span`` starts there.

    ``span`` is the range: a pair, or a function of other values that returns one. By default it is a tenth
    to ten times the value. It widens to take whatever is typed, and it is logarithmic unless it starts at
    zero. ``unit`` is a text, or a function of other values. With ``blank``, which is what the empty box says,
    the value may be None.
    """

    def __init__(
        self,
        label: str,
        value: float | None = None,
        *,
        span: Span | Callable[..., Span] | None = None,
        unit: str | Callable[..., str] = "",
        blank: str | None = None,
        follows: Callable[..., float | None] | None = None,
    ) -> None:
        self.optional = blank is not None
        self._unit, self._span_from = unit, span
        self._span: Span | None = None if callable(span) else span
        self._range: Span = (1.0, 100.0)
        self._box = parts.plain(widgets.Text, continuous_update=False, placeholder=blank or "")
        self._track = parts.plain(widgets.IntSlider, min=0, max=_POSITIONS, readout=False)
        super().__init__(label, [self._box, self._track], follows)
        parts.styled(self.widget, "rc-inline rc-slider")
        if value is None and not self.optional:
            raise TypeError(f"The slider {label!r} needs a value, or the text for a blank one.")
        self._take(value)
        self.watch(self._box, self._typed)
        self.watch(self._track, self._dragged)

    def attach(self, page: "Page", name: str) -> None:
        super().attach(page, name)
        for part, source, apply in (
            ("unit", self._unit, self._set_unit),
            ("span", self._span_from, self._set_span),
        ):
            if callable(source):
                page._graph.define(f"{name}.{part}", lambda *, _f=source, _g=apply, **v: _g(_f(**v)), needs_of(source))
        if isinstance(self._unit, str):
            self._set_unit(self._unit)

    def _set_unit(self, unit: str) -> None:
        self._caption.value = parts.tag("span", f"{self.label} ({unit})" if unit else self.label)

    def _set_span(self, span: Span) -> None:
        self._span = float(span[0]), float(span[1])
        with self.quietly():
            self._place()

    def checked(self, value: Any) -> float | None:
        if value is None and self.optional:
            return None
        if value is None or isinstance(value, bool | str):
            raise InputError(f"{self.label} needs a number.")
        from_zero = callable(self._span_from) if self._span is None else self._span[0] == 0
        return positive(value, self.label, self._name, or_zero=from_zero)

    def display(self) -> None:
        self._write()
        self._place()

    def _write(self) -> None:
        digits = 4 if self.value == self._followed else 12
        self._box.value = "" if self.value is None else number(self.value, digits)
        parts.flag(self.widget, "rc-blank", self.value is None)

    def _place(self) -> None:
        """Fit the range to the value, and put the handle on it."""
        value = self.value
        if self._span is not None:
            low, high = self._span
            self._range = (low, high) if not value else (min(low, value), max(high, value))
        elif value:
            self._range = value / _REACH, value * _REACH
        low, high = self._range
        if not value or not low < high < math.inf:
            share = 0.0
        else:
            share = math.log(value / low) / math.log(high / low) if low else value / high
        self._track.value = round(share * _POSITIONS)

    def _dragged(self, position: int) -> None:
        (low, high), share = self._range, position / _POSITIONS
        exact = low * (high / low) ** share if low else high * share
        self.value = None if self.optional and not position else float(f"{exact:.3g}")
        self._fault = None
        with self.quietly():
            self._write()
        self.changed()

    def _typed(self, text: str) -> None:
        try:
            self.set(typed_number(text) if text.strip() else None)
        except InputError as error:
            self._fault = InputError(str(error), self._name)
            self.changed()
