"""Timing, and the rows of the report."""

import statistics
import time
from typing import NamedTuple


class Row(NamedTuple):
    what: str
    measured: str
    target: str = ""
    met: bool = True


def side_by_side(*functions, rounds=15, calls=1):
    """The median seconds a call of each function. They take turns, so that a busy machine slows all alike."""
    times = [[] for _ in functions]
    for function in functions:
        function()
    for _ in range(rounds):
        for function, taken in zip(functions, times, strict=True):
            start = time.perf_counter()
            for _ in range(calls):
                function()
            taken.append((time.perf_counter() - start) / calls)
    return [statistics.median(taken) for taken in times]


def faster(what, ours, theirs, peer, times):
    measured = f"{ours * 1e3:.3g} ms; {peer} {theirs * 1e3:.3g} ms: {theirs / ours:.0f} times as fast"
    return Row(what, measured, f"{times} times", theirs / ours >= times)
