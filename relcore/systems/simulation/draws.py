"""Random numbers and lives, compiled. Each history has a stream of its own, so none depends on who runs it."""

import math
from typing import Any

import numpy as np

from relcore.systems.simulation.compiling import inlined, kernel
from relcore.systems.simulation.layout import EXPONENTIAL, FIRST, FIXED, KIND, LAST, TABLE, WEIBULL, A, B, C

_GOLDEN, _FIRST, _SECOND = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


@kernel
def _mixed(z: Any) -> Any:
    z = (z ^ z >> np.uint64(30)) * _FIRST
    z = (z ^ z >> np.uint64(27)) * _SECOND
    return z ^ z >> np.uint64(31)


@kernel
def start_stream(stream: Any, seed: Any, history: int) -> None:
    """SplitMix64, with a state and an odd increment from the seed and the history's number."""
    stream[0] = _mixed(seed + np.uint64(2 * history) * _GOLDEN)
    step = _mixed(seed + np.uint64(2 * history + 1) * _GOLDEN) | np.uint64(1)
    # An increment with long runs of equal bits mixes poorly. Half of its bits are fixed at those of a good one.
    stream[1] = step & np.uint64(0x0F0F0F0F0F0F0F0F) | _GOLDEN & np.uint64(0xF0F0F0F0F0F0F0F0)


@kernel
def uniform(stream: Any) -> float:
    """Above 0 and under 1."""
    stream[0] += stream[1]
    return (np.int64(_mixed(stream[0]) >> np.uint64(12)) + 0.5) * 2.0**-52


@kernel
def _between(points: Any, first: int, last: int, given: int, value: float) -> float:
    """The other column of a table, by a straight line between the two rows around a value."""
    low, high = first, last - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if points[middle, given] < value:
            low = middle
        else:
            high = middle
    share = (value - points[low, given]) / max(points[high, given] - points[low, given], 1e-300)
    return points[low, 1 - given] + min(max(share, 0.0), 1.0) * (points[high, 1 - given] - points[low, 1 - given])


@inlined
def age_at(laws: Any, points: Any, part: int, which: int, hazard: float) -> float:
    """The age at which a part's life (0) or repair (1) reaches a cumulative hazard."""
    kind, a = laws[part, which, KIND], laws[part, which, A]
    if kind == EXPONENTIAL:
        return a * hazard
    if kind == WEIBULL:
        return laws[part, which, C] + a * math.exp(math.log(hazard) * laws[part, which, B])
    if kind == FIXED:
        return a
    if hazard <= a or hazard > laws[part, which, B]:
        return laws[part, which, C] if hazard <= a else math.inf
    ends = np.int64(laws[part, which, FIRST]), np.int64(laws[part, which, LAST])
    return laws[part, which, C] + math.exp(_between(points, ends[0], ends[1], 0, math.log(hazard - a)))


@kernel
def hazard_at(laws: Any, points: Any, part: int, age: float) -> float:
    """The cumulative hazard of a part's life."""
    kind, a, since = laws[part, 0, KIND], laws[part, 0, A], age - laws[part, 0, C]
    if age <= 0 or since < 0 or kind == FIXED:
        return 0.0
    if kind != TABLE:
        return (since / a) ** (1 / laws[part, 0, B] if kind == WEIBULL else 1.0)
    first, last = np.int64(laws[part, 0, FIRST]), np.int64(laws[part, 0, LAST])
    return a + math.exp(_between(points, first, last, 1, math.log(since))) if last > first and since > 0 else a


@kernel
def restored(laws: Any, points: Any, stream: Any, part: int, age: float, factor: float, by_probability: bool) -> Any:
    """The age after work with a restoration factor, and a new age at which the part will fail."""
    if factor >= 1:
        age = 0.0
    elif by_probability and factor > 0:
        failed = -(1 - factor) * math.expm1(-hazard_at(laws, points, part, age))
        age = min(age, age_at(laws, points, part, 0, -math.log1p(-failed))) if failed > 0 else age * (1 - factor)
    else:
        age *= 1 - factor
    hazard = hazard_at(laws, points, part, age) - math.log(uniform(stream))
    return age, max(age, age_at(laws, points, part, 0, hazard))
