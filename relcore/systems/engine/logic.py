"""A Boolean formula over numbered events, simplified as it is built.

A literal is twice a node's number, plus one if it is negated. Node 0 is false, and the events come next. An AND is kept
as a negated OR of negated inputs, so that every later step has one case less.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

FALSE, TRUE = 0, 1
ODD = -1  # In place of a count: the gate is an exclusive or.


class Gate(NamedTuple):
    """True if at least ``least`` of its inputs are."""

    least: int
    inputs: tuple[int, ...]


Gates = dict[int, Gate]


class Logic:
    def __init__(self, events: int) -> None:
        self.events = events
        self.gates: Gates = {}
        self._known: dict[Gate, int] = {}

    def event(self, place: int) -> int:
        return 2 * place + 2

    def at_least(self, least: int, inputs: Iterable[int]) -> int:
        given = list(inputs)
        least -= given.count(TRUE)
        rest = [literal for literal in given if literal > TRUE]
        if least <= 0 or least > len(rest):
            return TRUE if least <= 0 else FALSE
        if 2 * least > len(rest) + 1:
            return self.at_least(len(rest) - least + 1, (literal ^ 1 for literal in rest)) ^ 1
        if least == 1:
            rest = list(dict.fromkeys(rest))
        return rest[0] if len(rest) == 1 else self._gate(least, rest)

    def odd(self, inputs: Iterable[int]) -> int:
        given = list(inputs)
        rest = [literal for literal in given if literal > TRUE]
        return (self._gate(ODD, rest) if len(rest) > 1 else rest[0] if rest else FALSE) ^ given.count(TRUE) % 2

    def _gate(self, least: int, inputs: list[int]) -> int:
        node = self._known.setdefault(Gate(least, tuple(sorted(inputs))), self.events + 1 + len(self.gates))
        self.gates.setdefault(node, Gate(least, tuple(inputs)))
        return 2 * node


def bottom_up(root: int, below: Callable[[int], Iterable[int]]) -> list[int]:
    """The nodes under a root, each after those below it, as a depth-first walk leaves them."""
    order, seen, path = [], {root}, [(root, iter(below(root)))]
    while path:
        for node in path[-1][1]:
            if node not in seen:
                seen.add(node)
                path.append((node, iter(below(node))))
                break
        else:
            order.append(path.pop()[0])
    return order


def inputs_in(gates: Gates) -> Callable[[int], list[int]]:
    return lambda node: [literal >> 1 for literal in gates[node].inputs] if node in gates else []


def is_coherent(gates: Gates, root: int) -> bool:
    """Whether no event is negated, so that no failure can end a failure."""
    reached = bottom_up(root, lambda literal: [each ^ (literal & 1) for each in gates.get(literal >> 1, (0, ()))[1]])
    return all(
        gates[each >> 1].least != ODD if each >> 1 in gates else each <= TRUE or not each & 1 for each in reached
    )
