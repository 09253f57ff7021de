"""A decision diagram as flat arrays, and the probabilities on it.

Chances come in pairs, failed and working, and each is computed from sums of products alone. Neither is ever one minus
the other, so both keep their digits however small they are.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relcore.arrays import Floats, Ints

_MOST_VALUES = 4_000_000  # Slots times cases in one pass.


@dataclass(frozen=True, eq=False)
class Diagram:
    """Slot 0 is false and 1 is true; the events come next, and then the nodes.

    A node is its ``high`` slot if its ``test`` slot is true, and otherwise its ``low`` one. A test is an event or
    the root of a module. The nodes between two ``bounds`` need only earlier slots, and are computed together.

    ``chances`` always has the shape (2, events, cases): failed, then working.
    """

    events: int
    test: NDArray[np.int32]
    high: NDArray[np.int32]
    low: NDArray[np.int32]
    bounds: Ints
    root: int
    weights: tuple[tuple[int, float], ...] = ()  # If any, the result is the sum of these slots, so weighted.

    @property
    def slots(self) -> int:
        return self.events + 2 + len(self.test)

    def _layers(self) -> list[tuple[slice, Any, Any, Any]]:
        first = self.events + 2
        return [
            (slice(first + a, first + b), self.test[a:b], self.high[a:b], self.low[a:b])
            for a, b in pairwise(self.bounds.tolist())
        ]

    def _batches(self, chances: Floats) -> Iterator[Floats]:
        step = max(1, _MOST_VALUES // self.slots)
        return (chances[..., start : start + step] for start in range(0, max(1, chances.shape[-1]), step))

    def values(self, chances: Floats) -> Floats:
        """The pair of chances of every slot, with the shape (slots, 2, cases)."""
        values = np.empty((self.slots, 2, chances.shape[-1]))
        values[:2] = np.array([[0.0, 1.0], [1.0, 0.0]])[..., None]
        values[2 : 2 + self.events] = chances.swapaxes(0, 1)
        for own, test, high, low in self._layers():
            tested = values.take(test, 0)
            values[own] = tested[:, :1] * values.take(high, 0) + tested[:, 1:] * values.take(low, 0)
        return values

    def chances(self, chances: Floats) -> Floats:
        """The chances that the root is true and that it is false."""
        if not self.weights:
            return self.of_slots(chances, [self.root])[0]
        slots, weights = zip(*self.weights, strict=True)
        return np.tensordot(weights, self.of_slots(chances, list(slots)), 1)

    def of_slots(self, chances: Floats, slots: Sequence[int]) -> Floats:
        """The same for some slots, with the shape (slots, 2, cases)."""
        return np.minimum(np.concatenate([self.values(batch)[slots] for batch in self._batches(chances)], axis=-1), 1.0)

    def slopes(self, chances: Floats, slopes: Floats, slots: Sequence[int]) -> Floats:
        """How fast some slots' chances rise when the events' do at those ``slopes``, with the shape (slots, cases)."""
        results = []
        for batch, own_slopes in zip(self._batches(chances), self._batches(slopes), strict=True):
            values, rises = self.values(batch), np.zeros((self.slots, batch.shape[-1]))
            rises[2 : 2 + self.events] = own_slopes
            for own, test, high, low in self._layers():
                gain = _gain(values[high], values[low])
                rises[own] = rises[test] * gain + values[test, 0] * rises[high] + values[test, 1] * rises[low]
            results.append(rises[slots])
        return np.hstack(results)

    def birnbaum(self, chances: Floats) -> Floats:
        """How the root's chance changes with each event's, by one pass back. The shape is (events, cases)."""
        return np.concatenate([self._back(self.values(batch)) for batch in self._batches(chances)], axis=-1)

    def _back(self, values: Floats) -> Floats:
        cases = values.shape[-1]
        weights = np.zeros((self.slots, cases))
        for slot, seed in self.weights or [(self.root, 1.0)]:
            weights[slot] += seed
        flat, columns = weights.reshape(-1), np.arange(cases)
        for own, test, high, low in reversed(self._layers()):
            weight, tested, gain = weights[own].copy(), values[test], _gain(values[high], values[low])
            for slots, factor in (high, tested[:, 0]), (low, tested[:, 1]), (test, gain):
                np.add.at(flat, (slots[:, None] * np.int64(cases) + columns).ravel(), (weight * factor).ravel())
        return weights[2 : 2 + self.events].copy()

    def far_tail(self, cumulative_hazards: Floats, hazards: Floats) -> tuple[Floats, Floats]:
        """The root's cumulative hazard and hazard, in logarithms, for ages at which its survival underflows."""
        shape = self.slots, hazards.shape[-1]
        logs, rates = np.zeros(shape), np.zeros(shape)
        logs[1], logs[2 : 2 + self.events], rates[2 : 2 + self.events] = -np.inf, -cumulative_hazards, hazards
        with np.errstate(all="ignore"):
            for own, test, high, low in self._layers():
                spared, hit = logs[test] + logs[low], np.log(-np.expm1(logs[test])) + logs[high]
                logs[own] = whole = np.minimum(np.logaddexp(spared, hit), 0.0)
                if_spared = rates[low] - rates[test] * np.expm1(logs[high] - logs[low])
                terms = (np.exp(spared - whole), if_spared), (np.exp(hit - whole), rates[high])
                rates[own] = sum(np.where(share > 0, share * rate, 0.0) for share, rate in terms)
        return -logs[self.root], np.where(np.isinf(logs[self.root]), np.inf, rates[self.root])


def _gain(high: Floats, low: Floats) -> Floats:
    """The difference of two chances, from the side on which they are small."""
    return np.where(low[:, 0] < 0.5, high[:, 0] - low[:, 0], low[:, 1] - high[:, 1])
