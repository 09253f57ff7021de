"""From a formula to the diagrams of its modules, each in an order that suits it."""

from collections.abc import Mapping, Sequence

from relcore.systems.engine import orders
from relcore.systems.engine.budget import Meter
from relcore.systems.engine.forest import Forest
from relcore.systems.engine.logic import Gate, Gates
from relcore.systems.engine.modules import Module, resting_values, split
from relcore.systems.engine.process import call

TOP = -1  # The module that stands over all others, and gives the formula its sign.
_ANY_ORDER = 10  # With this many variables or fewer, the order does not matter.
_HEATS = (2**17, 2**19, 2**21)  # The nodes that each order is given in turn, before the last try.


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
    """Give each order a few nodes, then more to those that came furthest, until one of them finishes."""
    field = orders.candidates(module)
    for heat, nodes in enumerate([*(n for n in _HEATS if 2 * n < meter.budget.nodes), meter.budget.nodes]):
        shares: dict[tuple[int, ...], float] = {}
        for order in field:
            if tuple(order) not in shares:
                patience = 2 + nodes * 5e-6 if nodes < meter.budget.nodes else float("inf")
                result = _attempt([(module, order)], signs, meter, nodes, nodes // 4, patience)
                if isinstance(result, Forest):
                    return result
                shares[tuple(order)] = result
        field = map(list, sorted(shares, key=shares.__getitem__, reverse=True)[: 4 - heat])
    raise meter.out_of_nodes()


def _attempt(
    modules: Sequence[tuple[Module, list[int]]],
    signs: Mapping[int, int],
    meter: Meter,
    nodes: int,
    work: int,
    patience: float = float("inf"),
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
    result = call(meter, "formula", nodes, len(variables), gates, roots, work, patience=patience)
    return Forest.parsed({m.root: order for m, order in modules}, result) if isinstance(result, bytes) else result
