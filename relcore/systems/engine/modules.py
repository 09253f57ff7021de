"""Splitting a formula into modules: parts that share no event with the rest, and can be solved apart."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from relcore.systems.engine.logic import ODD, Gate, Gates, bottom_up, inputs_in

_WIDEST = 2  # Independent inputs are joined as a balanced tree, which is evaluated in few steps.


class Module(NamedTuple):
    """``gates`` stand bottom up, with ``root`` last. Any other node that they name is an event or a module."""

    root: int
    gates: Gates


def split(given: Gates, root: int) -> list[Module]:
    """The modules under a gate, each after those that it uses."""
    fresh = itertools.count(max(given) + 1)
    gates = _factored(_coalesced(given, root), root, fresh)
    gates = _coalesced(gates, root)
    gates = _grouped(gates, root, fresh)
    roots = _module_roots(gates, root)
    below = inputs_in(gates)

    def own(top: int) -> Gates:
        inner = bottom_up(top, lambda node: [n for n in below(node) if n in gates and n not in roots])
        return {node: gates[node] for node in inner}

    return [Module(node, own(node)) for node in bottom_up(root, below) if node in roots]


def resting_values(modules: list[Module]) -> dict[int, int]:
    """The value of each gate while no event has occurred."""
    values: dict[int, int] = {}
    for module in modules:
        for node, gate in module.gates.items():
            true = sum(values.get(literal >> 1, 0) ^ (literal & 1) for literal in gate.inputs)
            values[node] = true % 2 if gate.least == ODD else int(true >= gate.least)
    return values


def _reached(gates: Gates, root: int) -> Gates:
    return {node: gates[node] for node in bottom_up(root, inputs_in(gates)) if node in gates}


def _uses(gates: Gates) -> Counter[int]:
    return Counter(literal >> 1 for gate in gates.values() for literal in gate.inputs)


def _coalesced(given: Gates, root: int) -> Gates:
    """An OR takes in the ORs that it alone uses."""
    gates = _reached(given, root)
    uses, absorbed = _uses(gates), set()
    for node in reversed(gates):
        if gates[node].least == 1 and node not in absorbed:
            inputs, waiting = [], list(reversed(gates[node].inputs))
            while waiting:
                literal = waiting.pop()
                inner = gates.get(literal >> 1)
                if (
                    inner
                    and inner.least == 1
                    and uses[literal >> 1] == 1
                    and (not literal & 1 or len(inner.inputs) == 1)
                ):
                    absorbed.add(literal >> 1)
                    waiting += [each ^ (literal & 1) for each in reversed(inner.inputs)]
                else:
                    inputs.append(literal)
            gates[node] = Gate(1, tuple(dict.fromkeys(inputs)))
    return {node: gate for node, gate in gates.items() if node not in absorbed}


def _factored(gates: Gates, root: int, fresh: Iterator[int]) -> Gates:
    """a·b + a·c becomes a·(b + c), where the products have no other use."""
    uses, waiting = _uses(gates), list(gates)
    while waiting:
        node = waiting.pop()
        if gates[node].least != 1:
            continue
        holders = defaultdict(list)
        for literal in gates[node].inputs:
            inner = gates.get(literal >> 1)
            if literal & 1 and inner and inner.least == 1 and uses[literal >> 1] == 1:
                for each in inner.inputs:
                    holders[each].append(literal)
        replaced: dict[int, int] = {}
        for common, products in sorted(holders.items(), key=lambda item: -len(item[1])):
            products = [each for each in products if each not in replaced and len(gates[each >> 1].inputs) > 1]
            if len(products) > 1:
                rest, whole = next(fresh), next(fresh)
                for each in products:
                    gates[each >> 1] = Gate(1, tuple(one for one in gates[each >> 1].inputs if one != common))
                    replaced[each] = 2 * whole + 1
                gates[rest], gates[whole] = Gate(1, tuple(products)), Gate(1, (common, 2 * rest + 1))
                uses[rest] = uses[whole] = 1
                waiting.append(rest)
        gates[node] = Gate(1, tuple(dict.fromkeys(replaced.get(each, each) for each in gates[node].inputs)))
    return _reached(gates, root)


def _grouped(gates: Gates, root: int, fresh: Iterator[int]) -> Gates:
    """Independent inputs that always stand together, in the same ORs, become one module."""
    roots = _module_roots(gates, root)
    users = defaultdict(list)
    for node, gate in gates.items():
        for literal in gate.inputs:
            users[literal].append(node)
    together = defaultdict(list)
    for literal, nodes in users.items():
        alone = literal >> 1 not in gates or literal >> 1 in roots
        if alone and literal ^ 1 not in users and all(gates[node].least == 1 for node in nodes):
            together[tuple(nodes)].append(literal)
    replaced: dict[int, int] = {}
    made: Gates = {}
    for group, literals in together.items():
        width = _WIDEST if len(group) == 1 and len(literals) == len(gates[group[0]].inputs) else 1
        stands_for = {literal: [literal] for literal in literals}
        while len(stands_for) > width:
            items, stands_for = list(stands_for.items()), {}
            for start in range(0, len(items), _WIDEST):
                chunk = dict(items[start : start + _WIDEST])
                if len(chunk) > 1:
                    made[node := next(fresh)] = Gate(1, tuple(chunk))
                    chunk = {2 * node: [each for members in chunk.values() for each in members]}
                stands_for |= chunk
        replaced |= {member: literal for literal, members in stands_for.items() for member in members}
    for node, gate in gates.items():
        if gate.least == 1:
            gates[node] = Gate(1, tuple(dict.fromkeys(replaced.get(each, each) for each in gate.inputs)))
    return gates | made


def _module_roots(gates: Gates, root: int) -> set[int]:
    """Dutuit and Rauzy's test: a depth-first walk meets a module's nodes only while it is inside that module."""
    below, clock = inputs_in(gates), itertools.count(1)
    first, last, left = {root: 0}, {root: 0}, {}
    path = [(root, iter(below(root)))]
    while path:
        for node in path[-1][1]:
            last[node] = next(clock)
            if node not in first:
                first[node] = last[node]
                if node in gates:
                    path.append((node, iter(below(node))))
                    break
        else:
            left[path.pop()[0]] = next(clock)
    earliest, latest, roots = dict(first), dict(last), set()
    for node, time in left.items():
        inputs = below(node)
        low, high = min(earliest[each] for each in inputs), max(latest[each] for each in inputs)
        if first[node] < low and high < time:
            roots.add(node)
        earliest[node], latest[node] = min(low, first[node]), max(high, last[node])
    return roots
