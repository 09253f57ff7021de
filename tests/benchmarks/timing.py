"""Timing, and the rows of the report."""

import statistics
import subprocess
import sys
import time
from typing import NamedTuple

from relcore.units import number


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
    measured = f"{number(ours * 1e3)} ms; {peer} {number(theirs * 1e3)} ms: {theirs / ours:.0f} times as fast"
    return Row(what, measured, f"{times} times", theirs / ours >= times)


def peak_megabytes(code):
    """The most memory that a fresh Python holds while it runs the code."""
    report = "; print([line.split()[1] for line in open('/proc/self/status') if 'VmHWM' in line][0])"
    return int(subprocess.check_output([sys.executable, "-c", code + report]).split()[-1]) / 1024
