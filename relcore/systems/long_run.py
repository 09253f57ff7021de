"""The long run of components that are tested on a calendar.

Their chances rise and fall together, so the mean of the whole is not the whole of their means: two in parallel are down
(λτ)²/3 of the time, and not (λτ/2)². The whole is averaged over the cycle in which all the tests repeat.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from scipy import special

from relcore.arrays import Floats
from relcore.errors import InputError
from relcore.systems.components import Behaviour, chances_of

MOST_JUMPS = 2000
_NODES, _WEIGHTS = special.roots_sh_legendre(4)
_SETTLED = 1000  # Cycles.


def quadrature(jumps: Floats, start: float, end: float) -> tuple[Floats, Floats]:
    """Times, and weights that give a mean. Repairs make the chances settle soon after the start and after each jump."""
    starts = np.union1d([start], jumps)
    fine = 0.25 ** np.arange(1, 6 if len(starts) > 1 else 14)
    early = starts[:, None] + np.diff(starts, append=end)[:, None] * fine
    knots = np.unique(np.concatenate([starts, early.ravel(), np.linspace(start, end, 33)]))
    widths = np.diff(knots)[:, None]
    return (knots[:-1, None] + widths * _NODES).ravel(), (widths * _WEIGHTS).ravel() / (end - start)


def long_run(behaviours: Sequence[Behaviour]) -> tuple[Floats, Floats]:
    """Cases of the chances, with the shape (2, behaviours, cases), and the weight of each case."""
    firsts = {each: each.jumps(math.inf, 2) for each in set(behaviours)}
    tested = [place for place, each in enumerate(behaviours) if len(firsts[each])]
    if len(tested) < 2:
        return chances_of(behaviours, np.array([math.inf])), np.ones(1)
    calendars = {(first, second - first) for jumps in firsts.values() for first, second in jumps.reshape(-1, 2)}
    shortest = min(period for _, period in calendars)
    ratios = [Fraction(period / shortest).limit_denominator(10**6) for _, period in calendars]
    cycle = shortest * math.lcm(*(ratio.numerator for ratio in ratios))
    if sum(cycle / period for _, period in calendars) > MOST_JUMPS:
        raise InputError("The tests fall on no short common cycle, so the long run is not computed. Give a time.", "t")
    start = _SETTLED * cycle + max(first for first, _ in calendars)
    dates = [start + (first - start) % period + np.arange(0, cycle - period / 2, period) for first, period in calendars]
    times, weights = quadrature(np.concatenate(dates), start, start + cycle)
    steady = [each if not len(firsts[each]) else behaviours[tested[0]] for each in behaviours]
    chances = chances_of(steady, np.array([math.inf])).repeat(len(times), axis=-1)
    chances[:, tested] = chances_of([behaviours[place] for place in tested], times)
    return chances, weights
