"""The order in which the frontier method takes a network's nodes and links. The narrower the frontier, the sooner."""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relcore.arrays import Ints

WIDEST = 31
# The columns of a step. A node's own step has HEAD = -1.
EVENT, TAIL, HEAD, BOTH, VERTEX, NO_IN, NO_OUT, SOURCE, MORE_SOURCES = range(9)


class Edge(NamedTuple):
    tail: int
    head: int
    both: bool
    event: int  # -1 if it never fails.


class Graph(NamedTuple):
    node_events: Sequence[int]
    edges: Sequence[Edge]
    sources: Sequence[int]
    users: Sequence[int]


def steps(graph: Graph) -> tuple[Ints, int] | None:
    """The steps, and how many nodes the frontier must hold. None if that is too many."""
    near: list[set[int]] = [set() for _ in graph.node_events]
    for edge in graph.edges:
        near[edge.tail].add(edge.head)
        near[edge.head].add(edge.tail)
    far = _spread(near, graph.sources[0])[-1]
    starts = dict.fromkeys([*graph.sources[:3], far, _spread(near, far)[-1]])
    best: tuple[float, list[int]] = np.inf, []
    for start in [*starts, *range(0, len(near), 1 + len(near) // 12)]:
        if start not in starts and best[0] < 1e7 * 4 and len(graph.users) == 1:
            break  # A further search would take longer than it could save.
        best = min(best, _greedy(near, start, set(graph.users), best[0]))
    return _laid_out(graph, best[1]) if best[1] else None


def _spread(near: list[set[int]], start: int) -> list[int]:
    order, seen = [start], {start}
    for vertex in order:
        order += sorted(near[vertex] - seen)
        seen |= near[vertex]
    return order


def _greedy(near: list[set[int]], start: int, users: set[int], beat: float) -> tuple[float, list[int]]:
    """Always take the node that widens the frontier least, and of those the one that has waited longest."""
    left = [len(each) for each in near]
    taken: dict[int, None] = {}
    found, rest = {start: 0}, iter(range(len(near)))
    width, cost, weight = 0, 0.0, 1
    while len(taken) < len(near):
        if not found:
            found[next(vertex for vertex in rest if vertex not in taken)] = 0
        gains = {v: (left[v] > 0) - sum(left[u] == 1 for u in near[v] if u in taken) for v in list(found)[:80]}
        vertex = min(gains, key=gains.__getitem__)
        cost += weight * 4.0 ** (width + 1)
        if width + 1 > WIDEST or cost >= beat:
            return np.inf, []
        width += gains[vertex]
        weight = 3 if vertex in users else weight  # From here on, a state also says who reaches the user.
        taken[vertex] = None
        del found[vertex]
        for other in sorted(near[vertex]):
            left[other] -= 1
            if other not in taken:
                found.setdefault(other, 0)
    return cost, list(taken)


def _laid_out(graph: Graph, order: list[int]) -> tuple[Ints, int]:
    place = {vertex: turn for turn, vertex in enumerate(order)}
    due: list[list[Edge]] = [[] for _ in order]
    ins, outs = [0] * len(order), [0] * len(order)
    for edge in graph.edges:
        due[max(place[edge.tail], place[edge.head])].append(edge)
        for tail, head in _arcs(edge):
            outs[tail] += 1
            ins[head] += 1
    free, slots, rows = list(range(WIDEST + 1)), dict[int, int](), []
    sources, width = set(graph.sources), 0

    def step(event: int, tail: int, head: int, both: bool, vertex: int) -> None:
        ends = {tail} if head < 0 else {tail, head}
        no_in, no_out = (sum(1 << slots[end] for end in ends if not counts[end]) for counts in (ins, outs))
        supplies = vertex in sources
        sources.discard(vertex)
        rows.append((event, slots[tail], slots.get(head, -1), both, vertex, no_in, no_out, supplies, bool(sources)))
        for end in ends:
            if not ins[end] and not outs[end]:
                heapq.heappush(free, slots[end])

    for turn, vertex in enumerate(order):
        slots[vertex] = heapq.heappop(free)
        width = max(width, slots[vertex] + 1)
        step(graph.node_events[vertex], vertex, -1, False, vertex)
        for edge in sorted(due[turn], key=lambda e: ins[e.tail] + outs[e.tail] + ins[e.head] + outs[e.head]):
            for tail, head in _arcs(edge):
                outs[tail] -= 1
                ins[head] -= 1
            step(edge.event, edge.tail, edge.head, edge.both, -1)
    return np.array(rows, np.int64), width


def _arcs(edge: Edge) -> list[tuple[int, int]]:
    return [(edge.tail, edge.head), *([(edge.head, edge.tail)] if edge.both else [])]
