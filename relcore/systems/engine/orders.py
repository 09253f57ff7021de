"""Orders of a module's variables. The size of its diagram depends on the order, and no one rule suits all models."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator

from relcore.systems.engine.logic import bottom_up, inputs_in
from relcore.systems.engine.modules import Module

_MOST_WEIGHINGS = 3_000_000


def walked(module: Module, key: Callable[[int], tuple[int, ...]] = lambda _: ()) -> list[int]:
    """The variables as a depth-first walk meets them, which takes each gate's inputs in the order of ``key``."""
    below = inputs_in(module.gates)
    return [n for n in bottom_up(module.root, lambda node: sorted(below(node), key=key)) if n not in module.gates]


def candidates(module: Module) -> Iterator[list[int]]:
    """Four orders, the most often best first."""
    below, variables = inputs_in(module.gates), walked(module)
    uses = Counter(each for node in module.gates for each in below(node))
    support = {node: 1 << place for place, node in enumerate(variables)}
    for node in module.gates:
        support[node] = 0
        for each in below(node):
            support[node] |= support[each]
    size = {node: bits.bit_count() for node, bits in support.items()}
    if len(variables) * uses.total() <= _MOST_WEIGHINGS:
        yield _weighed(module, support)
    yield walked(module, lambda node: (-uses[node], size[node]))
    yield walked(module, lambda node: (-size[node], -uses[node]))
    yield walked(module, lambda node: (size[node], -uses[node]))


def _weighed(module: Module, support: dict[int, int]) -> list[int]:
    """Minato's rule: share a weight out from the top, take the heaviest variable, and start again without it."""
    below = inputs_in(module.gates)
    inputs = {node: below(node) for node in reversed(module.gates)}
    order, left, taken = [], support[module.root], 0
    while left:
        weights = defaultdict(float, {module.root: 1.0})
        for node, each in inputs.items():
            if weight := weights.pop(node, 0.0):
                if support[node] & taken:
                    each[:] = [one for one in each if support[one] & left]
                share = max(weight / len(each), 1e-300)
                for one in each:
                    weights[one] += share
        order.append(max(weights, key=weights.__getitem__))
        left ^= (taken := support[order[-1]])
    return order
