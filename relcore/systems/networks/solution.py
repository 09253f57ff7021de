"""The decision diagrams of all the users of a network, as one."""

import os
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any

import numpy as np

from relcore.arrays import Ints
from relcore.systems.engine.budget import Meter
from relcore.systems.engine.building import TOP
from relcore.systems.engine.diagram import Diagram
from relcore.systems.engine.forest import Forest
from relcore.systems.engine.structure import Structure
from relcore.systems.networks import sweep


class Solution:
    """``roots`` has each user's slot in ``diagram``."""

    def __init__(self, graph: sweep.Graph, events: int, meter: Meter) -> None:
        laid_out = sweep.steps(graph)
        if laid_out is None:
            raise meter.out_of_nodes()
        self._steps, self._events, self._budget = laid_out[0], events, meter.budget
        self._parts = _built(*laid_out, graph.users, meter)
        self._structures: dict[int, Structure] = {}
        first = events + 2
        starts = first + np.cumsum([0, *(len(rows) for rows, _ in self._parts)])
        rows = np.concatenate([rows for rows, _ in self._parts])
        # Each user's rows are in order already. Those of all are merged step by step.
        order: Any = np.argsort(-rows[:, 0], kind="stable") if len(self._parts) > 1 else slice(None)
        moved = np.arange(starts[-1], dtype=np.int32)
        moved[first:][order] = moved[first:].copy()
        shift = np.repeat(starts[:-1] - 2, np.diff(starts)).astype(np.int32)
        high, low = (moved[rows[:, side] + shift * (rows[:, side] > 1)][order] for side in (1, 2))
        step = rows[:, 0][order]
        bounds = np.unique(np.concatenate([[0, len(rows)], np.flatnonzero(np.diff(step)) + 1]))
        test = (self._steps[:, sweep.EVENT] + 2).astype(np.int32)[step]
        self.roots = [
            int(moved[root + (start - 2) * (root > 1)]) for (_, root), start in zip(self._parts, starts, strict=False)
        ]
        self.diagram = Diagram(events, test, high, low, bounds, self.roots[0])

    def weighted(self, weights: list[float]) -> Diagram:
        return replace(self.diagram, weights=tuple((r, w) for r, w in zip(self.roots, weights, strict=True) if w))

    def structure(self, user: int) -> Structure:
        """One user's, for its cut sets."""
        if user not in self._structures:
            rows, root = self._parts[user]
            used = np.unique(rows[:, 0])
            table = np.column_stack([used.searchsorted(rows[:, 0]), rows[:, 1:]])
            forest = Forest({TOP: (self._steps[used, sweep.EVENT] + 1).tolist()}, table, np.array([root]))
            self._structures[user] = Structure(self._events, [forest], [TOP], True, self._budget)
        return self._structures[user]


def _built(steps: Ints, width: int, users: Any, meter: Meter) -> list[tuple[Any, int]]:
    from relcore.systems.networks import frontier  # It loads numba.

    stop, sizes = np.zeros(1, np.uint8), list[int]()

    def build(user: int) -> tuple[Any, int]:
        successors, starts = frontier.expand(steps, width, user, meter.budget.nodes, stop)
        if not len(starts) or sum(sizes) > meter.budget.nodes:
            stop[0] = 1
            return None, 0
        rows, root = frontier.reduce(successors, starts)
        sizes.append(len(rows))
        return rows.copy(), int(root)

    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        jobs = [pool.submit(build, user) for user in users]
        try:
            while wait(jobs, 0.05).not_done:
                meter.check()
        except BaseException:
            stop[0] = 1
            raise
    if stop[0]:
        raise meter.out_of_nodes()
    return [job.result() for job in jobs]
