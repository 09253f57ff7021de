"""A compiled structure function: probability, importance and cut sets, written once for every kind of model."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np

from relcore.arrays import Floats, Ints
from relcore.progress import Progress
from relcore.systems.engine.budget import Budget, Meter, TooLarge
from relcore.systems.engine.building import TOP, build
from relcore.systems.engine.cuts import CutSets
from relcore.systems.engine.diagram import Diagram
from relcore.systems.engine.forest import Forest, joined
from relcore.systems.engine.logic import Logic, is_coherent
from relcore.systems.engine.process import call

_CANCELLED = 1e-3  # A difference this much smaller than its terms has lost digits, and is computed directly.


class Structure:
    """``pair`` is always the events' chances at one time, with the shape (2, events)."""

    def __init__(
        self, events: int, forests: Sequence[Forest], modules: Sequence[int], coherent: bool, budget: Budget
    ) -> None:
        self._events, self.coherent = events, coherent
        self._forests, self._modules, self._budget = forests, modules, budget
        self._kept: dict[str, Any] = {}

    @cached_property
    def diagram(self) -> Diagram:
        return joined(self._events, self._forests, self._modules)[0]

    @classmethod
    def of(cls, logic: Logic, root: int, budget: Budget, progress: Progress | None = None) -> "Structure":
        forests, modules = build(logic.gates, root, Meter(budget, "The exact solution", progress))
        return cls(logic.events, forests, modules, is_coherent(logic.gates, root), budget)

    def _once(self, what: str, make: Callable[[Meter], Any], progress: Progress | None) -> Any:
        """Work that has outgrown the budget is not tried again either."""
        if what not in self._kept:
            try:
                self._kept[what] = make(Meter(self._budget, what, progress))
            except TooLarge as error:
                self._kept[what] = str(error).replace(", or simulate instead", "")
        if isinstance(self._kept[what], str):
            raise TooLarge(self._kept[what], "budget")
        return self._kept[what]

    def _derived(self, meter: Meter, job: str, forest: Forest, last: Any) -> Forest:
        arguments = len(forest.variables), forest.rows.tolist(), forest.roots.tolist(), last
        result = call(meter, job, meter.budget.nodes, *arguments)
        if not isinstance(result, bytes):
            raise meter.out_of_nodes()
        return Forest.parsed(forest.orders, result)

    def _families(self, progress: Progress | None) -> tuple[list[Forest], CutSets]:
        def make(meter: Meter) -> tuple[list[Forest], CutSets]:
            forests = [self._derived(meter, "cut_sets", forest, self.coherent) for forest in self._forests]
            return forests, CutSets(joined(self._events, forests, self._modules)[0])

        return self._once("The search for cut sets", make, progress)

    def cut_sets(self, progress: Progress | None = None) -> CutSets:
        """The least sets of failed events that fail the root while all others work."""
        return self._families(progress)[1]

    def unions(self, progress: Progress | None = None) -> tuple[Diagram, dict[int, int]]:
        """For each variable, the slot of: the rest of one of its module's cut sets that hold it has failed."""

        def make(meter: Meter) -> tuple[Diagram, dict[int, int]]:
            forests = [
                self._derived(meter, "unions", forest, list(accumulate(map(len, forest.orders.values()))))
                for forest in self._families(progress)[0]
            ]
            diagram, roots = joined(self._events, forests, self._modules)
            pairs = (zip(f.variables, own[len(f.orders) :], strict=True) for f, own in zip(forests, roots, strict=True))
            return diagram, {node: int(slot) for each in pairs for node, slot in each}

        return self._once("The Fussell-Vesely measure", make, progress)

    def in_failed_cut_set(self, pair: Floats, progress: Progress | None = None) -> Floats:
        """For each event, the chance that a minimal cut set that holds it has failed."""
        diagram, slots = self.unions(progress)
        values = diagram.values(pair[..., None])[:, 0, 0]
        orders = {module: order for forest in self._forests for module, order in forest.orders.items()}
        rest = {TOP: 1.0}
        for module in reversed(self._modules):
            rest |= {node: rest[module] * values[slots[node]] for node in orders[module]}
        return pair[0] * np.array([rest.get(node, 0.0) for node in range(1, diagram.events + 1)])


def importance(diagram: Diagram, pair: Floats) -> tuple[float, dict[str, Floats]]:
    """The root's chance, and the measures that need no cut sets."""
    chances = pair[..., None]
    top, birnbaum = diagram.chances(chances)[0, 0], diagram.birnbaum(chances)[:, 0]
    failed, perfect = top + pair[1] * birnbaum, top - pair[0] * birnbaum
    for values, state in (failed, (1.0, 0.0)), (perfect, (0.0, 1.0)):
        (doubtful,) = (values < _CANCELLED * top).nonzero()
        for events in np.array_split(doubtful, 1 + len(doubtful) // 256):
            values[events] = _given(diagram, pair, events, state)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        measures = {"criticality": birnbaum * pair[0] / top, "raw": failed / top, "rrw": top / perfect}
    return float(top), {"birnbaum": birnbaum, **measures}


def _given(diagram: Diagram, pair: Floats, events: Ints, state: tuple[float, float]) -> Floats:
    chances = np.repeat(pair[..., None], len(events), axis=-1)
    chances[:, events, np.arange(len(events))] = np.array(state)[:, None]
    return diagram.chances(chances)[0]
