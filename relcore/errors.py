"""The error that bad input raises, and the checks on single numbers."""

import math
from collections.abc import Iterable
from typing import Any


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy.

    ``field`` is the argument that would settle the matter, where there is one. A page shows the message
    beside the control of that name, and the command line names the flag.

    Parameters
    ----------
    message : str
        The cause and the remedy, in whole sentences.
    field : str, optional
        The name of the argument that would settle the matter.
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


def finite(value: Any, what: str, field: str) -> float:
    """Return ``value`` as a float, if it is a finite number."""
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be a number, not {quoted(value)}.", field) from None
    if not math.isfinite(number):
        raise InputError(f"{what} must be a finite number, not {number}.", field)
    return number


def positive(value: Any, what: str, field: str, *, or_zero: bool = False) -> float:
    """Return ``value`` as a float, if it is a finite number above zero."""
    number = finite(value, what, field)
    if number < 0 or (number == 0 and not or_zero):
        limit = "zero or more" if or_zero else "greater than zero"
        raise InputError(f"{what} must be {limit}, not {number:g}.", field)
    return number


def whole(value: Any, what: str, field: str, *, least: int) -> int:
    """Return ``value`` as an int, if it is a whole number from ``least`` on."""
    number = finite(value, what, field)
    if number != int(number) or number < least:
        raise InputError(f"{what} must be a whole number of {least} or more, not {number:g}.", field)
    return int(number)


def probability(value: Any, what: str, field: str) -> float:
    """Return ``value`` as a float, if it lies strictly between 0 and 1."""
    number = positive(value, what, field)
    if number >= 1:
        raise InputError(f"{what} must lie between 0 and 1, such as 0.9 for 90 %, not {number:g}.", field)
    return number


def quoted(value: object) -> str:
    """A user's text for a message: in quotes, short, on one line and free of control characters."""
    text = str(value)
    text = text if len(text) <= 60 else text[:57] + "…"
    return '"' + "".join(c if c.isprintable() else " " for c in text) + '"'


def listed(values: Iterable[object], most: int = 12) -> str:
    """Several of a user's texts for a message."""
    items = list(values)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(quoted(item) for item in items[:most]) + more
