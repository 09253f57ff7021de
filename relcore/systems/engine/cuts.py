"""Counting and ranking minimal cut sets without listing them all.

They are held as a zero-suppressed diagram: a node has the sets of its ``low`` slot, and each set of its ``high`` slot
joined with each of its ``test`` slot.
"""

import heapq
import itertools
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from relcore.arrays import Floats
from relcore.systems.engine.diagram import Diagram


class CutSets:
    def __init__(self, family: Diagram) -> None:
        self._family = family

    def _total(self, weight: int) -> int:
        """The sum over the sets of ``weight`` to the power of their size, exactly."""
        family = self._family
        totals = np.empty(family.slots, object)
        totals[:2], totals[2 : 2 + family.events] = (0, 1), weight
        for own, test, high, low in family._layers():
            totals[own] = totals[test] * totals[high] + totals[low]
        return int(totals[family.root])

    @cached_property
    def count(self) -> int:
        return self._total(1)

    @cached_property
    def by_order(self) -> dict[int, int]:
        """With a weight above the count, the digits of the total are the counts of each size."""
        width = self.count.bit_length() // 8 + 1
        total = self._total(1 << 8 * width)
        digits = total.to_bytes(total.bit_length() // 8 + 1, "little")
        counts = (int.from_bytes(digits[at : at + width], "little") for at in range(0, len(digits), width))
        return {order: count for order, count in enumerate(counts) if count}

    def most_probable(self, probabilities: Floats) -> Iterator[list[int]]:
        """The sets of events, the most probable first."""
        family, first = self._family, self._family.events + 2
        best = np.empty(family.slots)
        with np.errstate(divide="ignore"):
            best[:2], best[2:first] = (-np.inf, 0.0), np.maximum(np.log(probabilities), -1e4) - 1e-12
        for own, test, high, low in family._layers():
            best[own] = np.maximum(best[test] + best[high], best[low])
        # A start is its loss against the best set, the slots still to choose from, and the events chosen.
        turn = itertools.count()
        starts: list[tuple[float, int, Any, Any]] = [(0.0, 0, (family.root, None), None)] if self.count else []
        while starts:
            loss, _, waiting, chosen = heapq.heappop(starts)
            while waiting:
                slot, waiting = waiting
                if slot >= first:
                    test, high, low = (int(column[slot - first]) for column in (family.test, family.high, family.low))
                    ways = [(best[test] + best[high], (test, (high, waiting))), (best[low], (low, waiting))]
                    (better, waiting), (worse, other) = ways if ways[0][0] >= ways[1][0] else ways[::-1]
                    if worse > -np.inf:
                        heapq.heappush(starts, (loss + better - worse, next(turn), other, chosen))
                elif slot > 1:
                    chosen = slot - 2, chosen
            events = []
            while chosen:
                event, chosen = chosen
                events.append(event)
            yield sorted(events)
