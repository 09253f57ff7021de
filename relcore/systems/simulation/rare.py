"""Histories under a changed measure, for constant rates, compiled.

The system's next transition is drawn, and then its component. Each history carries the likelihood ratio of every set of
rates. On entering a state it scores what that state is expected to add, so the end of the mission needs no draw.

Over a long mission a product of many ratios degenerates. With MIXED, a history therefore keeps to the true measure, and
at each departure from its first state sends out a biased excursion, which scores in its place and ends on its return.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from relcore.systems.simulation import layout as at
from relcore.systems.simulation import states
from relcore.systems.simulation.compiling import kernel
from relcore.systems.simulation.connectivity import toggle
from relcore.systems.simulation.direct import MOST_EVENTS, add_up
from relcore.systems.simulation.draws import start_stream, uniform
from relcore.systems.simulation.layout import Chain, State, Sums, Wiring

# The least chance of a further failure in an excursion: until its first repair, and after it.
_CLIMBING, _FALLING = 0.5, 0.2


class Work(NamedTuple):
    stream: Any
    start: Any  # Which parts were down at time 0.
    weights: Any  # Of the history and of its excursion, by set.
    totals: Any  # The rate of leaving the present state, by set.
    seen: Any  # Whether each user has had an outage, in the history and in its excursion.
    out: Any
    users: Any
    curve: Any
    parts: Any
    costs: Any
    risks: Any  # By set: the risk at the end, and the whole weight.
    columns: Any
    shares: Any

    @classmethod
    def of(cls, chain: Chain) -> "Work":
        (parts, _, sets), users = chain.rates.shape, len(chain.users)
        whole = [np.zeros(shape, np.int64) for shape in (parts, (2, users), (2, users))]
        shapes = (
            (2, sets),
            sets,
            (users + 1, 6),
            (users, at.POINTS + 2),
            (parts, 2),
            (6, 1),
            (sets, 2),
            chain.odds.shape[1],
            users,
        )
        floats = [np.zeros(shape) for shape in shapes]
        return cls(np.zeros(2, np.uint64), whole[0], *floats[:2], *whole[1:], *floats[2:])


@kernel
def _count_rates(chain: Chain, down: Any, totals: Any) -> None:
    for each in range(len(totals)):
        totals[each] = 0.0
    for part in range(len(chain.rates)):
        for each in range(len(totals)):
            totals[each] += chain.rates[part, down[0, part], each]


@kernel
def _note_outages(chain: Chain, work: Work, cut: Any, path: int, part: int, scoring: bool) -> None:
    for user in range(work.out.shape[1]):
        if cut[0, user] and not work.out[0, user]:
            work.users[user, at.OUTAGES] += (scoring and not (chain.by_states and chain.coherent)) * work.weights[
                path, 0
            ]
            work.users[user, at.UNRELIABLE] += scoring * work.weights[path, 0] * (not work.seen[path, user])
            work.seen[path, user], work.out[1, user] = 1, part
        work.out[0, user] = cut[0, user]


@kernel
def _score(chain: Chain, work: Work, down: Any, path: int, now: float) -> None:
    left, rate, weight, risk = chain.mission - now, work.totals[0], work.weights[path, 0], 0.0
    stay = weight * (-math.expm1(-rate * left) / rate if rate > 0 else left)
    for user in range(work.out.shape[1]):
        if work.out[0, user] and not chain.by_states:
            risk += chain.users[user, at.WEIGHT]
            work.users[user, at.MEAN] += stay / chain.mission
            work.users[user, at.FINAL] += weight * math.exp(-rate * left)
            work.costs[4, 0] += stay * chain.users[user, at.OUTAGE_COST]
            if work.out[1, user] >= 0:
                work.parts[work.out[1, user], at.CAUSED] += chain.users[user, at.WEIGHT] * stay / chain.mission
            first, step = np.int64(math.ceil(now / chain.mission * at.POINTS)), chain.mission / at.POINTS
            still, decay = weight * math.exp(-rate * (first * step - now)), math.exp(-rate * step)
            for point in range(first, at.POINTS + 1):
                work.curve[user, point] += still
                still *= decay
    for each in range(0 if chain.by_states else len(work.totals) if risk else min(len(work.totals), 2)):
        last = work.weights[path, each] * math.exp(-work.totals[each] * left)
        work.risks[each, 0] += last * risk
        work.risks[each, 1] += last
    for part in range(len(chain.parts)):
        failures = 0.0 if down[0, part] else stay * chain.rates[part, 0, 0]
        work.parts[part, at.FAILURES] += failures
        if chain.priced:
            work.costs[0, 0] += failures * chain.parts[part, at.FAILURE_COST] * chain.parts[part, at.MENDED]
            work.costs[3, 0] += down[0, part] * stay * chain.parts[part, at.DOWNTIME_COST]


@kernel
def _wait(chain: Chain, work: Work, down: Any, path: int, now: float, least: float) -> float:
    """The time of the next transition, or infinity. It comes before the end with a chance of ``least`` or more."""
    rate = 0.0
    for part in range(len(chain.rates)):
        rate += chain.drawn_rates[part, down[0, part]]
    within = -math.expm1(-rate * (chain.mission - now))
    chance = max(within, least)
    draw = uniform(work.stream) / chance
    if draw >= 1 or not within > 0:
        return math.inf
    wait = -math.log1p(-draw * within) / rate
    for each in range(len(work.totals)):
        work.weights[path, each] *= math.exp((rate - work.totals[each]) * wait) * within / (chance * rate)
    return min(now + wait, chain.mission)


@kernel
def _choose(chain: Chain, work: Work, down: Any, path: int, choice: int, least: float) -> int:
    """The part that changes. Under MIXED it is a failure with a chance of ``least`` or more."""
    failing = repairing = 0.0
    ups = downs = 0
    for part in range(len(chain.rates)):
        rate = chain.drawn_rates[part, down[0, part]]
        failing, repairing = failing + rate * (1 - down[0, part]), repairing + rate * down[0, part]
        ups, downs = ups + (rate > 0 and not down[0, part]), downs + (rate > 0 and down[0, part] == 1)
    share, even_up, even_down = failing / (failing + repairing), 0.0, 0.0
    if choice in (at.EQUAL, at.BALANCED):
        share, even_up, even_down = ups / (ups + downs) if choice == at.EQUAL or not ups * downs else 0.5, 1.0, 1.0
    elif choice == at.MIXED and ups and (share < least or not downs):
        share, even_up = max(share, least), 0.5
    draw, chosen, chance = uniform(work.stream), -1, 0.0
    for part in range(len(chain.rates)):
        rate = chain.drawn_rates[part, down[0, part]]
        if rate > 0:
            if down[0, part]:
                chance = (1 - share) * (even_down / downs + (1 - even_down) * rate / repairing)
            else:
                chance = share * (even_up / ups + (1 - even_up) * rate / failing)
            chosen = part
            draw -= chance
            if draw <= 0:
                break
    for each in range(len(work.totals)):
        work.weights[path, each] *= chain.rates[chosen, down[0, chosen], each] / chance
    return chosen


@kernel
def _finish(chain: Chain, work: Work, sums: Sums) -> None:
    risk = len(chain.users)
    for user in range(risk):
        work.users[user, at.CORRECTIVE] = work.users[user, at.MEAN]
        for point in range(at.POINTS + 1 if work.users[user, at.MEAN] else 0):
            value, work.curve[user, point] = work.curve[user, point], 0.0
            sums.curve[user, point, 0] += value
            sums.curve[user, point, 1] += value * value
        for measure in range(work.users.shape[1]):
            work.users[risk, measure] += chain.users[user, at.WEIGHT] * work.users[user, measure]
    add_up(work.users, sums.users)
    add_up(work.parts, sums.parts)
    work.costs[5, 0] = work.costs[0, 0] + work.costs[3, 0] + work.costs[4, 0]
    for kind in range(len(work.costs)):
        value, work.costs[kind, 0] = work.costs[kind, 0], 0.0
        sums.costs[kind, 0] += value
        sums.costs[kind, 1] += value * value
    for each in range(min(len(work.risks), 2)):
        sums.checks[1 + each, 0] += work.risks[each, 1]
        sums.checks[1 + each, 1] += work.risks[each, 1] ** 2
    if len(work.risks) > 1:
        whole = work.risks[0, 0] - work.risks[1, 0]
        for each in range(len(work.risks)):
            value = work.risks[each, 0] - work.risks[1, 0]
            sums.sets[each, 0] += value
            sums.sets[each, 1] += value * value
            sums.sets[each, 2] += value * whole
    for each in range(len(work.risks)):
        work.risks[each, 0] = work.risks[each, 1] = 0.0


@kernel
def run(chain: Chain, wiring: Wiring, state: State, work: Work, sums: Sums, seed: Any, first: int, last: int) -> bool:
    """Add the histories from ``first`` to before ``last``. It returns false if one has too many events."""
    down, weights, parts, sets, mixed = (
        state.down,
        work.weights,
        len(chain.rates),
        len(work.totals),
        chain.choice == at.MIXED,
    )
    for history in range(first, last):
        start_stream(work.stream, seed, history)
        for each in range(sets):
            weights[0, each] = 1.0
        for part in range(parts):
            drawn = chain.drawn_at_first[part]
            work.start[part] = failed = drawn > 0 and uniform(work.stream) < drawn
            toggle(wiring, state, 0, part, failed)
            for each in range(sets if drawn > 0 else 0):
                true = chain.at_first[part, each]
                weights[0, each] *= true / drawn if failed else (1 - true) / (1 - drawn)
        for user in range(len(chain.users)):
            work.seen[0, user] = work.out[0, user] = 0
        _note_outages(chain, work, state.cut, 0, -1, True)
        _count_rates(chain, down, work.totals)
        now, left_at, path, away, events, least = 0.0, 0.0, 0, 0, 0, _CLIMBING
        _score(chain, work, down, 0, now)
        while events <= MOST_EVENTS:
            scoring = not mixed or path == 1 or not away
            now = _wait(chain, work, down, path, now, 0.0 if not (chain.forced and scoring) else 0.5 if events else 1.0)
            if mixed and not away and now < math.inf:
                path, left_at, least = 1, now, _CLIMBING
                for each in range(sets):
                    weights[1, each] = weights[0, each]
                for user in range(len(chain.users)):
                    work.seen[1, user] = work.seen[0, user]
            if now == math.inf and path == 0:
                break
            for _ in range(2):  # An excursion that has ended hands back to the history, where that had left off.
                if now < math.inf:
                    scoring = not mixed or path == 1
                    part = _choose(chain, work, down, path, chain.choice if scoring else at.NATURAL, least)
                    least = _FALLING if down[0, part] else least
                    toggle(wiring, state, 0, part, not down[0, part])
                    away += 1 if down[0, part] != work.start[part] else -1
                    events += 1
                    _note_outages(chain, work, state.cut, path, part, scoring)
                    _count_rates(chain, down, work.totals)
                    if not mixed or (away > 0) == (path == 1):
                        _score(chain, work, down, path, now)
                    if away or path == 0:
                        break
                for part in range(parts if away else 0):
                    toggle(wiring, state, 0, part, work.start[part] == 1)
                now, path, away = left_at, 0, 0
                _note_outages(chain, work, state.cut, 1, -1, False)
                _count_rates(chain, down, work.totals)
        if events > MOST_EVENTS:
            return False
        sums.checks[0, 0] += events
        if chain.by_states:
            states.score(chain, wiring, state, work)
        _finish(chain, work, sums)
    return True
