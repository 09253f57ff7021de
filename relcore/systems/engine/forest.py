"""The diagrams of several modules as they come from OxiDD, and their joining into one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relcore.arrays import Ints
from relcore.systems.engine.diagram import Diagram


@dataclass(frozen=True, eq=False)
class Forest:
    """``orders`` has the variables of each module, which are events or other modules, from the top down.

    ``rows`` are (variable, high, low), numbered from 2: 0 and 1 are the leaves. ``roots`` starts with the modules'.
    """

    orders: dict[int, list[int]]
    rows: Ints
    roots: Ints

    @property
    def variables(self) -> list[int]:
        return [node for order in self.orders.values() for node in order]

    @classmethod
    def parsed(cls, orders: dict[int, list[int]], text: bytes) -> "Forest":
        """From OxiDD's DDDMP text, in which the leaves come first and variables count within the support."""
        head, body = text.split(b".nodes\n")
        fields = {words[0]: words[1:] for words in map(bytes.split, head.splitlines()) if words}
        support = np.array(fields.get(b".ids", []), np.int64)
        leaves = re.findall(rb"(?m)^\d+ ([A-Za-z]+) 0 0$", body[:40])
        inner = body.split(b"\n", len(leaves))[-1].rpartition(b".end")[0]
        table = np.fromstring(inner, np.int64, sep=" ").reshape(-1, 4) if inner else np.zeros((0, 4), np.int64)
        row = np.concatenate([[0], [leaf[:1] in b"TB" for leaf in leaves], np.arange(len(table)) + 2]).astype(np.int64)
        rows = np.column_stack([support[table[:, 1]], row[table[:, 2]], row[table[:, 3]]])
        return cls(orders, rows, row[np.array(fields[b".rootids"], np.int64)])


def joined(events: int, forests: Sequence[Forest], modules: Sequence[int]) -> tuple[Diagram, list[Ints]]:
    """One diagram, and the slots of each forest's roots in it. ``modules`` stand bottom up, with the top last."""
    first = events + 2
    starts = first + np.cumsum([0, *(len(forest.rows) for forest in forests)])[:-1]

    def slots(rows: Ints, start: int) -> Ints:
        return np.where(rows < 2, rows, rows - 2 + start)

    roots = [slots(forest.roots, start) for forest, start in zip(forests, starts, strict=True)]
    slot = {node: node + 1 for node in range(1, events + 1)}
    orders: dict[int, list[int]] = {}
    for forest, own in zip(forests, roots, strict=True):
        slot |= dict(zip(forest.orders, own.tolist(), strict=False))
        orders |= forest.orders
    layer: dict[int, int] = {}  # Of the rows that test a variable.
    height: dict[int, int] = {}
    for module in modules:
        height[module] = 0
        for node in reversed(orders[module]):
            layer[node] = height[module] = max(height[module], height.get(node, 0)) + 1
    parts = []
    for forest, start in zip(forests, starts, strict=True):
        facts = np.array([(layer[node], slot[node]) for node in forest.variables], np.int64).reshape(-1, 2)
        parts.append(np.column_stack([facts[forest.rows[:, 0]], slots(forest.rows[:, 1:], start)]))
    table = np.concatenate(parts)
    order = np.argsort(table[:, 0], kind="stable")
    moved = np.arange(first + len(table))
    moved[first + order] = first + np.arange(len(table))
    bounds = np.unique(np.concatenate([[0], np.cumsum(np.bincount(table[:, 0]))]))
    test, high, low = (moved[table[order, column]].astype(np.int32) for column in (1, 2, 3))
    diagram = Diagram(events, test, high, low, bounds, int(moved[slot[modules[-1]]]))
    return diagram, [moved[own] for own in roots]
