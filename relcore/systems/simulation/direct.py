"""Plain histories, compiled: the next event of any part or user, one after another.

Each part and each user has one clock, and a tournament over the clocks gives the next. A part that only fails and
is repaired takes a short way through the main loop.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from relcore.systems.simulation import layout as at
from relcore.systems.simulation.compiling import inlined, kernel
from relcore.systems.simulation.connectivity import toggle
from relcore.systems.simulation.draws import age_at, restored, start_stream, uniform
from relcore.systems.simulation.layout import Plant, State, Sums, Wiring

MOST_EVENTS = 200_000_000  # In one history.
# What a part is doing. From HIDDEN on it has failed.
RUNNING, SERVICED, TESTED, HIDDEN, FOUND_IN_TEST, WAITING, REPAIRED, DEAD = range(8)
# A row of ``Work.clocks``. AGE is as of SINCE.
AGE, SINCE, FAILS_AT, JOB_ENDS, NEXT_SERVICE, NEXT_TEST, SERVICE_ENDS, DOWN_SINCE = range(8)
# A row of ``Work.supply``.
LOST, DARK, OUT_SINCE, OUT_KIND, BLAMED = range(5)


class Work(NamedTuple):
    stream: Any
    when: Any
    winner: Any
    doing: Any
    idle: Any  # Whether a part waits in standby.
    clocks: Any
    supply: Any
    bits: Any
    line: Any  # The parts that wait for a crew.
    active: Any  # Each standby group's running unit, or -1.
    users: Any  # This history's measures.
    parts: Any
    costs: Any

    @classmethod
    def of(cls, plant: Plant, layers: int) -> "Work":
        parts, users = len(plant.parts), len(plant.users)
        slots = max(2, 1 << (parts + users * plant.timed - 1).bit_length())
        whole = [np.zeros(size, np.int64) for size in (2 * slots, parts, parts, layers, parts + 1, len(plant.groups))]
        floats = [np.zeros(shape) for shape in (slots, (parts, 8), (users, 5), (users + 1, 6), (parts, 2), 6)]
        return cls(np.zeros(2, np.uint64), floats[0], *whole[:3], *floats[1:3], *whole[3:], *floats[3:])


@inlined
def _set_clock(when: Any, winner: Any, slot: int, time: float) -> None:
    when[slot] = time
    place, best = slot + len(when), slot
    while place > 1:
        rival = winner[place ^ 1]
        theirs = when[rival]
        ahead = (theirs < time) | ((theirs == time) & (rival < best))
        best, time = (rival if ahead else best), min(theirs, time)
        place >>= 1
        winner[place] = best


@kernel
def _next_of(clocks: Any, doing: Any, idle: Any, part: int) -> float:
    """The time of a part's next event."""
    runs = doing[part] == RUNNING and not idle[part]
    own = clocks[part, SINCE] + (clocks[part, FAILS_AT] - clocks[part, AGE]) if runs else clocks[part, JOB_ENDS]
    return min(own, clocks[part, NEXT_SERVICE], clocks[part, NEXT_TEST], clocks[part, SERVICE_ENDS])


@kernel
def _restore(plant: Plant, work: Work, part: int, column: int) -> None:
    age, factor, rule = work.clocks[part, AGE], plant.parts[part, column], plant.parts[part, at.BY_PROBABILITY] == 1
    work.clocks[part, AGE], work.clocks[part, FAILS_AT] = restored(
        plant.laws, plant.points, work.stream, part, age, factor, rule
    )


@kernel
def _repair(plant: Plant, work: Work, part: int, now: float) -> None:
    work.doing[part] = REPAIRED
    work.clocks[part, JOB_ENDS] = now + age_at(plant.laws, plant.points, part, 1, -math.log(uniform(work.stream)))


@kernel
def _step(plant: Plant, work: Work, part: int, now: float, crews: Any) -> Any:
    """One event of a part with planned work, an imperfect repair, a standby duty or a crew to wait for.

    ``crews`` is how many are free, and the start and end of the line. Their new state is returned.
    """
    clocks, facts, doing = work.clocks, plant.parts, work.doing[part]
    free, first, last = crews
    runs, found = doing == RUNNING and not work.idle[part], False
    fails = runs and clocks[part, SINCE] + (clocks[part, FAILS_AT] - clocks[part, AGE]) <= now
    clocks[part, AGE] = clocks[part, FAILS_AT] if fails else clocks[part, AGE] + runs * (now - clocks[part, SINCE])
    clocks[part, SINCE] = now
    if fails:
        work.parts[part, at.FAILURES] += 1
        clocks[part, SERVICE_ENDS] = math.inf
        work.doing[part] = HIDDEN if facts[part, at.MENDED] else DEAD
        found = facts[part, at.MENDED] == 1 and facts[part, at.TEST_PERIOD] == math.inf
    elif clocks[part, JOB_ENDS] <= now:
        clocks[part, JOB_ENDS], work.doing[part], found = math.inf, RUNNING, doing == FOUND_IN_TEST
        if doing in (REPAIRED, SERVICED):
            _restore(plant, work, part, at.REPAIR_RESTORES if doing == REPAIRED else at.SERVICE_RESTORES)
        if doing == REPAIRED and first < last:
            other = work.line[first % len(work.line)]
            first += 1
            _repair(plant, work, other, now)
            _set_clock(work.when, work.winner, other, _next_of(clocks, work.doing, work.idle, other))
        elif doing == REPAIRED:
            free += 1
    elif clocks[part, SERVICE_ENDS] <= now:
        clocks[part, SERVICE_ENDS] = math.inf
        _restore(plant, work, part, at.SERVICE_RESTORES)
    elif clocks[part, NEXT_SERVICE] <= now:
        start, period = facts[part, at.SERVICE_FIRST], facts[part, at.SERVICE_PERIOD]
        clocks[part, NEXT_SERVICE], found = start + (np.rint((now - start) / period) + 1) * period, doing == HIDDEN
        if doing == RUNNING:
            work.costs[1] += facts[part, at.SERVICE_COST]
            stops = facts[part, at.SERVICE_STOPS] == 1
            clocks[part, JOB_ENDS if stops else SERVICE_ENDS] = now + facts[part, at.SERVICE_TIME]
            work.doing[part] = SERVICED if stops else RUNNING
    else:
        start, period = facts[part, at.TEST_FIRST], facts[part, at.TEST_PERIOD]
        clocks[part, NEXT_TEST] = start + (np.rint((now - start) / period) + 1) * period
        if doing in (RUNNING, HIDDEN):
            work.costs[2] += facts[part, at.TEST_COST]
            found = doing == HIDDEN and not facts[part, at.TEST_TIME]
            if facts[part, at.TEST_TIME]:
                clocks[part, JOB_ENDS] = now + facts[part, at.TEST_TIME]
                work.doing[part] = TESTED if doing == RUNNING else FOUND_IN_TEST
    if found:
        work.costs[0] += facts[part, at.FAILURE_COST]
        if free:
            free -= 1
            _repair(plant, work, part, now)
        else:
            work.doing[part], work.line[last % len(work.line)] = WAITING, part
            last += 1
    _set_clock(work.when, work.winner, part, _next_of(clocks, work.doing, work.idle, part))
    return free, first, last


@kernel
def _change_over(plant: Plant, work: Work, cut: Any, group: int, part: int, now: float) -> bool:
    """Settle a standby group after one of its parts has changed, and return whether the group is down."""
    first, units = np.int64(plant.groups[group, 1]), np.int64(plant.groups[group, 2])
    old, new = work.active[group], np.int64(-1)
    if old >= 0 and not cut[0, old]:
        return False
    if old < 0:  # It is down until a unit comes back from its repair.
        back = work.doing[part] == RUNNING and not cut[0, plant.unit_of[part]]
        new = plant.unit_of[part] if back else np.int64(-1)
    elif uniform(work.stream) < plant.groups[group, 3]:
        for unit in range(first + units - 1, first - 1, -1):
            new = new if cut[0, unit] else np.int64(unit)
    work.active[group] = new
    for each in range(len(plant.unit_of) if new >= 0 else 0):
        if first <= plant.unit_of[each] < first + units and work.idle[each] == (plant.unit_of[each] == new):
            if work.doing[each] == RUNNING and not work.idle[each]:
                work.clocks[each, AGE] += now - work.clocks[each, SINCE]
            work.clocks[each, SINCE], work.idle[each] = now, plant.unit_of[each] != new
            _set_clock(work.when, work.winner, each, _next_of(work.clocks, work.doing, work.idle, each))
    return bool(new < 0)


@inlined
def _close(
    supply: Any, measures: Any, blamed: Any, curve: Any, user: int, weight: float, now: float, mission: float
) -> None:
    """Count a stretch of outage. A point of the curve has the state just before its time."""
    start, share = supply[user, OUT_SINCE], (min(now, mission) - supply[user, OUT_SINCE]) / mission
    measures[user, at.CORRECTIVE if supply[user, OUT_KIND] == 1 else at.PREVENTIVE] += share
    if supply[user, BLAMED] >= 0:
        blamed[np.int64(supply[user, BLAMED]), at.CAUSED] += weight * share
    if share > 0:
        curve[user, np.int64(start / mission * at.POINTS + 1e-9) + (start > 0), 0] += 1
        curve[user, np.int64(min(now, mission) / mission * at.POINTS + 1e-9) + 1, 0] -= 1


@kernel
def _reset(plant: Plant, state: State, fresh: State, work: Work) -> None:
    for layer in range(len(state.down)):
        work.bits[layer] = 0
        for part in range(state.down.shape[1]):
            state.down[layer, part] = 0
        for vertex in range(state.link.shape[1]):
            state.link[layer, vertex] = fresh.link[layer, vertex]
        for output in range(state.cut.shape[1]):
            state.cut[layer, output] = fresh.cut[layer, output]
    for group in range(len(plant.groups)):
        work.active[group] = plant.groups[group, 1]
    for user in range(len(work.supply)):
        work.supply[user, LOST] = work.supply[user, DARK] = math.inf
        work.supply[user, OUT_KIND] = 0
    clocks, slots = work.clocks, len(work.when)
    for slot in range(slots):
        work.when[slot], work.winner[slots + slot] = math.inf, slot
    for part in range(len(plant.parts)):
        own = np.int64(plant.parts[part, at.GROUP])
        work.doing[part], work.idle[part] = RUNNING, own >= 0 and plant.unit_of[part] != work.active[own]
        clocks[part, AGE] = clocks[part, SINCE] = 0.0
        clocks[part, FAILS_AT] = age_at(plant.laws, plant.points, part, 0, -math.log(uniform(work.stream)))
        clocks[part, JOB_ENDS] = clocks[part, SERVICE_ENDS] = clocks[part, DOWN_SINCE] = math.inf
        clocks[part, NEXT_SERVICE] = plant.parts[part, at.SERVICE_FIRST]
        clocks[part, NEXT_TEST] = plant.parts[part, at.TEST_FIRST]
        work.when[part] = _next_of(clocks, work.doing, work.idle, part)
    for place in range(slots - 1, 0, -1):
        left, right = work.winner[2 * place], work.winner[2 * place + 1]
        work.winner[place] = right if work.when[right] < work.when[left] else left


@kernel
def add_up(measures: Any, sums: Any) -> None:
    """Add one history's measures to the sums and the sums of squares, and clear them."""
    for row in range(len(measures)):
        for column in range(measures.shape[1]):
            value, measures[row, column] = measures[row, column], 0.0
            sums[row, column, 0] += value
            sums[row, column, 1] += value * value


@kernel
def _finish(plant: Plant, work: Work, sums: Sums) -> None:
    measures, costs, mission, risk = work.users, work.costs, plant.mission, len(plant.users)
    for user in range(risk):
        weight = plant.users[user, at.WEIGHT]
        if work.supply[user, OUT_KIND]:
            _close(work.supply, measures, work.parts, sums.curve, user, weight, mission, mission)
            measures[user, at.FINAL] = 1
        measures[user, at.MEAN] = measures[user, at.CORRECTIVE] + measures[user, at.PREVENTIVE]
        measures[user, at.UNRELIABLE] = measures[user, at.OUTAGES] > 0
        costs[4] += plant.users[user, at.OUTAGE_COST] * measures[user, at.MEAN] * mission
        for measure in range(measures.shape[1]):
            measures[risk, measure] += weight * measures[user, measure]
    for part in range(len(plant.parts)):
        costs[3] += plant.parts[part, at.DOWNTIME_COST] * max(mission - work.clocks[part, DOWN_SINCE], 0.0)
    costs[5] = costs[0] + costs[1] + costs[2] + costs[3] + costs[4]
    add_up(measures, sums.users)
    add_up(work.parts, sums.parts)
    for kind in range(len(costs)):
        sums.costs[kind, 0] += costs[kind]
        sums.costs[kind, 1] += costs[kind] ** 2
        costs[kind] = 0.0


@kernel
def run(
    plant: Plant, wiring: Wiring, state: State, fresh: State, work: Work, sums: Sums, seed: Any, first: int, last: int
) -> bool:
    """Add the histories from ``first`` to before ``last``. It returns false if one has too many events."""
    when, winner, doing, clocks, supply, measures = (
        work.when,
        work.winner,
        work.doing,
        work.clocks,
        work.supply,
        work.users,
    )
    facts, laws, points, table, cut, changed = (
        plant.parts,
        plant.laws,
        plant.points,
        wiring.table,
        state.cut,
        state.changed,
    )
    parts, users, layers, switched, mission = len(facts), len(plant.users), len(cut), len(plant.delays), plant.mission
    timed = plant.timed
    for history in range(first, last):
        start_stream(work.stream, seed, history)
        _reset(plant, state, fresh, work)
        crews, now, part, events, count = (plant.crews, 0, 0), 0.0, -1, 0, users
        for user in range(users):  # Some may be cut off from the start.
            changed[user] = user
        while True:
            for place in range(count):
                user = changed[place]
                if user >= users:
                    continue
                out = cut[0, user] == 1
                if timed:
                    supply[user, LOST], ready = min(supply[user, LOST], now) if out else math.inf, math.inf
                    for layer in range(switched - 1, 0, -1):
                        ready = ready if cut[layer, user] else supply[user, LOST] + plant.delays[layer]
                    dark = out and ready > now
                    if dark and supply[user, DARK] == math.inf:
                        supply[user, BLAMED] = part
                    supply[user, DARK] = min(supply[user, DARK], now) if dark else math.inf
                    empty = supply[user, DARK] + plant.users[user, at.AUTONOMY]
                    out = empty <= now
                    _set_clock(when, winner, parts + user, min(ready, math.inf if out else empty) if dark else math.inf)
                kind = 0 if not out else 1 if layers == switched or cut[layers - 1, user] else 2
                if kind != supply[user, OUT_KIND]:
                    if supply[user, OUT_KIND]:
                        _close(
                            supply, measures, work.parts, sums.curve, user, plant.users[user, at.WEIGHT], now, mission
                        )
                    else:
                        measures[user, at.OUTAGES] += 1
                        supply[user, BLAMED] = supply[user, BLAMED] if timed else part
                    supply[user, OUT_SINCE], supply[user, OUT_KIND] = now, kind

            part = winner[1]
            now = when[part]
            if now >= mission or events > MOST_EVENTS:
                break
            events += 1
            if part >= parts:
                changed[0], count, part = part - parts, 1, -1
                continue
            if facts[part, at.PLAIN]:
                failing = doing[part] == RUNNING
                doing[part] = REPAIRED if failing else RUNNING
                work.parts[part, at.FAILURES] += failing
                work.costs[0] += failing * facts[part, at.FAILURE_COST]
                lasts = age_at(laws, points, part, np.int64(failing), -math.log(uniform(work.stream)))
                _set_clock(when, winner, part, now + lasts)
            else:
                crews = _step(plant, work, part, now, crews)
            down, failed = doing[part] != RUNNING, doing[part] >= HIDDEN
            if facts[part, at.DOWNTIME_COST]:
                work.costs[3] += facts[part, at.DOWNTIME_COST] * max(now - clocks[part, DOWN_SINCE], 0.0)
                clocks[part, DOWN_SINCE] = now if down else math.inf

            moved, count = part, 0
            if facts[part, at.GROUP] >= 0:  # Only the group as a whole is wired to the users.
                group, was = np.int64(facts[part, at.GROUP]), state.down[0, part]
                toggle(wiring, state, 0, part, down)
                moved = np.int64(plant.groups[group, 0])
                down = failed = (
                    _change_over(plant, work, cut, group, part, now) if was != down else state.down[0, moved] == 1
                )
            if table.shape[1]:
                touched = 0
                for layer in range(layers):
                    old = work.bits[layer]
                    work.bits[layer] = new = (
                        old & ~(1 << moved) | np.int64(down if layer < switched else failed) << moved
                    )
                    flips = table[layer, old] ^ table[layer, new]
                    touched |= flips
                    for user in range(users if flips else 0):
                        cut[layer, user] = table[layer, new] >> user & 1
                for user in range(users if touched else 0):
                    changed[count] = user
                    count += touched >> user & 1
            else:
                # Each layer's list overwrites the last one's, so they are gathered behind.
                kept = len(changed) - 1
                for layer in range(layers):
                    for place in range(toggle(wiring, state, layer, moved, down if layer < switched else failed)):
                        changed[kept - count] = changed[place]
                        count += 1
                for place in range(count):
                    changed[place] = changed[kept - place]
        if events > MOST_EVENTS:
            return False
        sums.checks[0, 0] += events
        _finish(plant, work, sums)
    return True
