"""One user's decision diagram by the frontier method, compiled.

A state says all that the rest of the network needs to know of the part already taken. For each node of the frontier it
has the set of those that it leads to; then the nodes that are supplied, those that lead to the user, and the failed.
A node in one of the first two sets needs nothing else, and is struck from the rest, so that equal states look equal.
"""

from typing import Any

import numpy as np
from numba import njit

from relcore.systems.networks.sweep import BOTH, EVENT, HEAD, MORE_SOURCES, NO_IN, NO_OUT, SOURCE, TAIL, VERTEX

SERVED, CUT_OFF, OPEN = 0, 1, 2
_ODD = np.uint64(0x9E3779B97F4A7C15)


@njit(inline="always")
def _arc(states: Any, at: int, width: int, tail: int, head: int) -> bool:
    """Add a working arc to the state that starts at ``at``. It returns whether the user is then served."""
    supplied, leading = np.int64(states[at + width]), np.int64(states[at + width + 1])
    if (leading >> tail | supplied >> head) & 1:
        return False
    onward = np.int64(states[at + head]) | 1 << head
    if supplied >> tail & 1:
        if leading >> head & 1:
            return True
        states[at + width] = supplied | onward
        settled = onward
    elif leading >> head & 1:
        settled = np.int64(1) << tail
        for node in range(width):
            settled |= (np.int64(states[at + node]) >> tail & 1) << node
        states[at + width + 1] = leading | settled
    else:
        for node in range(width):
            row = np.int64(states[at + node])
            states[at + node] = row | onward & ~(1 << node) & -((row | 1 << node) >> tail & 1)
        return False
    for node in range(width):
        states[at + node] &= ~settled & ((settled >> node & 1) - 1)
    return False


@njit(inline="always")
def _advance(states: Any, at: int, width: int, steps: Any, step: int, works: bool, user: int, met: bool) -> int:
    tail, head, dead = steps[step, TAIL], steps[step, HEAD], np.int64(states[at + width + 2])
    if head < 0:
        if not works:
            states[at + width + 2] = dead | 1 << tail
        elif steps[step, SOURCE]:
            states[at + width] |= 1 << tail
        elif steps[step, VERTEX] == user:
            states[at + width + 1] |= 1 << tail
    elif works and not (dead >> tail | dead >> head) & 1:
        for _ in range(1 + steps[step, BOTH]):
            if _arc(states, at, width, tail, head):
                return SERVED
            tail, head = head, tail
    no_in, no_out = steps[step, NO_IN], steps[step, NO_OUT]
    if no_in | no_out:
        for node in range(width):
            states[at + node] &= ~no_out & ((no_in >> node & 1) - 1)
        states[at + width] &= ~no_out
        states[at + width + 1] &= ~no_in
        states[at + width + 2] &= ~(no_in & no_out)
    lost = (not states[at + width] and not steps[step, MORE_SOURCES]) or (met and not states[at + width + 1])
    return CUT_OFF if lost else OPEN


@njit(cache=True, nogil=True)
def expand(steps: Any, width: int, user: int, most: int, stop: Any) -> tuple[Any, Any]:
    """Each state's two successors, failed then working, and where each step's states start. Both are empty if it stops.

    A successor is a leaf, or 2 plus its place in the next step.
    """
    size, count, total, met = width + 3, 1, 0, False
    states, successors = np.zeros(size, np.uint32), np.empty(1024, np.int32)
    starts = np.zeros(len(steps) + 1, np.int64)
    for step in range(len(steps)):
        if stop[0] or total + count > most or count * size > 4 * most:
            return successors[:0], starts[:0]
        if 2 * (total + count) > len(successors):
            grown = np.empty(4 * (total + count), np.int32)
            for place in range(2 * total):
                grown[place] = successors[place]
            successors = grown
        met = met or steps[step, VERTEX] == user
        bits = 2
        while 1 << bits < 4 * count:
            bits += 1
        table, following, made = np.zeros(1 << bits, np.int32), np.empty((2 * count + 1) * size, np.uint32), 0
        for state in range(count):
            for works in range(1, -1, -1):
                if not works and steps[step, EVENT] < 0:
                    successors[2 * (total + state)] = successors[2 * (total + state) + 1]
                    break
                at = made * size
                for place in range(size):
                    following[at + place] = states[state * size + place]
                outcome = _advance(following, at, width, steps, step, works == 1, user, met)
                if outcome == OPEN:
                    key = np.uint64(0)
                    for place in range(size):
                        key = (key + np.uint64(following[at + place])) * _ODD
                    slot = np.int64((key ^ key >> np.uint64(29)) * _ODD >> np.uint64(64 - bits))
                    while table[slot]:
                        other, differs = (table[slot] - 1) * size, 0
                        for place in range(size):
                            differs |= following[other + place] ^ following[at + place]
                        if not differs:
                            break
                        slot = (slot + 1) & ((1 << bits) - 1)
                    if not table[slot]:
                        made += 1
                        table[slot] = made
                    outcome = table[slot] + 1
                successors[2 * (total + state) + works] = outcome
        total += count
        starts[step + 1] = total
        states, count = following, made
    return successors[: 2 * total], starts


@njit(cache=True, nogil=True)
def reduce(successors: Any, starts: Any) -> tuple[Any, int]:
    """The rows (step, high, low) of the reduced diagram, from the bottom up and numbered from 2, and its root."""
    rows, made = np.empty((starts[-1], 3), np.int32), 0
    below = np.zeros(0, np.int32)
    for step in range(len(starts) - 2, -1, -1):
        count, bits = starts[step + 1] - starts[step], 1
        while 1 << bits < 2 * count:
            bits += 1
        table, here = np.zeros(1 << bits, np.int32), np.empty(count, np.int32)
        for state in range(count):
            high, low = successors[2 * (starts[step] + state)], successors[2 * (starts[step] + state) + 1]
            high, low = high if high < 2 else below[high - 2], low if low < 2 else below[low - 2]
            if high == low:
                here[state] = low
                continue
            slot = np.int64((np.uint64(high) * _ODD + np.uint64(low)) * _ODD >> np.uint64(64 - bits))
            while table[slot] and (rows[table[slot] - 2, 1] != high or rows[table[slot] - 2, 2] != low):
                slot = (slot + 1) & ((1 << bits) - 1)
            if not table[slot]:
                rows[made, 0], rows[made, 1], rows[made, 2] = step, high, low
                table[slot] = made + 2
                made += 1
            here[state] = table[slot]
        below = here
    return rows[:made], below[0]
