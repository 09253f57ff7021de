"""From a formula to the diagrams of its modules, each in an order that suits it."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat

from relcore.systems.engine import orders
from relcore.systems.engine.budget import Meter
from relcore.systems.engine.forest import Forest
from relcore.systems.engine.logic import Gate, Gates
from relcore.systems.engine.modules import Module, resting_values, split
from relcore.systems.engine.process import call

TOP = -1  # The module that stands over all others, and gives the formula its sign.
_ANY_ORDER = 10  # With this many variables or fewer, the order does not matter.
_HEATS = (2**17, 2**19, 2**22)  # The nodes that each order is given in turn, before the last try.


def build(gates: Gates, root: int, meter: Meter) -> tuple[list[Forest], list[int]]:
    """The forests, and their modules from the bottom up.

    Each module's diagram is false while no event has occurred, which lets cut sets be put together from theirs.
    """
    modules = split(gates, root >> 1) if root >> 1 in gates else []
    resting = resting_values(modules)
    signs = {module.root: resting[module.root] for module in modules} | {TOP: 0}
    top = Module(TOP, {TOP: Gate(1, (root,))})
    easy = [(top, [root >> 1] if root > 1 else [])]
    forests = []
    for module in modules:
        order = orders.walked(module)
        if len(module.gates) == 1 or len(order) <= _ANY_ORDER:
            easy.append((module, order))
        else:
            forests.append(_raced(module, signs, meter))
    work = sum(len(gate.inputs) * 8 for module, _ in easy for gate in module.gates.values())
    forest = _attempt(easy, signs, meter, meter.budget.nodes, work)
    if not isinstance(forest, Forest):
        raise meter.out_of_nodes()
    return [*forests, forest], [*(module.root for module in modules), TOP]


def _raced(module: Module, signs: Mapping[int, int], meter: Meter) -> Forest:
    """Give each order a few nodes, then more, those that came furthest first, until one of them finishes."""
    shares: dict[tuple[int, ...], float] = {}
    won: list[Forest] = []

    def run(order: list[int], nodes: int) -> None:
        # An order can also lose by one endless operation, with few nodes.
        deadline = time.monotonic() + (2 + nodes * 3e-6 if nodes < meter.budget.nodes else math.inf)
        if not won:
            result = _attempt(
                [(module, order)], signs, meter, nodes, nodes // 8, lambda: bool(won) or time.monotonic() > deadline
            )
            if isinstance(result, Forest):
                won.append(result)
            else:
                shares[tuple(order)] = result

    first, *later = [*(nodes for nodes in _HEATS if 2 * nodes < meter.budget.nodes), meter.budget.nodes]
    for order in orders.candidates(module):
        if tuple(order) not in shares:
            run(order, first)
        if won:
            return won[0]
    for nodes in later:
        field = [list(order) for order in sorted(shares, key=shares.__getitem__, reverse=True)]
        with ThreadPoolExecutor(2 if nodes == _HEATS[-1] else 1) as lanes:
            try:
                list(lanes.map(run, field[:2] if nodes == meter.budget.nodes else field, repeat(nodes)))
            except BaseException:
                meter.stop()
                raise
        if won:
            return won[0]
    raise meter.out_of_nodes()


def _attempt(
    modules: Sequence[tuple[Module, list[int]]],
    signs: Mapping[int, int],
    meter: Meter,
    nodes: int,
    work: int,
    give_up: Callable[[], bool] = bool,
) -> Forest | float:
    variables = [node for _, order in modules for node in order]
    given = {0: 0} | {node: 2 * place + signs.get(node, 0) for place, node in enumerate(variables, start=1)}
    gates: list[Gate] = []
    roots = []
    for module, _ in modules:
        made: dict[int, int] = {}
        for node, (least, inputs) in module.gates.items():
            gates.append(Gate(least, tuple((made.get(each >> 1) or given[each >> 1]) ^ (each & 1) for each in inputs)))
            made[node] = 2 * (len(variables) + len(gates))
        roots.append(made[module.root] ^ signs[module.root])
    result = call(meter, "formula", nodes, len(variables), gates, roots, work, give_up=give_up)
    return Forest.parsed({m.root: order for m, order in modules}, result) if isinstance(result, bytes) else result
