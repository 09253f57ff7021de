"""A fault tree, and its exact analysis."""

import os
import warnings
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore import adapters
from relcore.arrays import Floats
from relcore.display import Displayed
from relcore.errors import InputError, positive, quoted
from relcore.laws.base import Law
from relcore.laws.chance import Chance
from relcore.laws.sequences import in_order
from relcore.progress import Progress
from relcore.systems.blocks.block import Block, arranged
from relcore.systems.blocks.system import System, checked_law
from relcore.systems.components import Behaviour, Component, Scaled
from relcore.systems.engine.budget import Budget
from relcore.systems.engine.logic import FALSE, TRUE, Logic
from relcore.systems.engine.structure import Structure
from relcore.systems.long_run import mission_mean, tested
from relcore.systems.model import Model, times
from relcore.systems.names import top_down, unknown
from relcore.systems.trees.nodes import AT_LEAST, COMMON_CAUSE, HOUSE, PARAMETER, PRIORITY_AND, Node
from relcore.units import counted


@dataclass(frozen=True, repr=False, eq=False)
class FaultTree(Model, Displayed):
    """It comes from ``read_fault_tree``. Basic events are independent, apart from common-cause groups.

    A priority-and gate is solved apart, and counts as one event in cut sets and importance. So does the common failure
    of a group.
    """

    _nodes: tuple[Node, ...]
    top: str
    _given: tuple[tuple[str, Behaviour], ...]
    _budget: Budget
    mission_time: float | None = None
    warnings: tuple[str, ...] = field(default=(), compare=False)
    time_unit: str | None = None
    currency: str | None = None
    _kept: dict[str, Any] = field(default_factory=dict)  # What all trees of this shape have in common.
    _factors: tuple[tuple[str, float], ...] = ()

    def __eq__(self, other: object) -> bool:
        """The same rows with the same meaning, in any order."""
        return isinstance(other, FaultTree) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash((self.top, self._factors))

    @property
    def _identity(self) -> tuple[Any, ...]:
        rows = {node if node.kind == PARAMETER else replace(node, chance=None) for node in self._nodes}
        return self.top, self._factors, dict(self._given), rows

    def __repr__(self) -> str:
        return (
            f"{self.top}, a fault tree of {counted(len(self.gates), 'gate')} and {counted(len(self.events), 'event')}"
        )

    def _facts(self) -> list[tuple[str, str]]:
        return [("Fault tree", repr(self)), *(("Warning", text) for text in self.warnings)]

    # Its shape

    @cached_property
    def _named(self) -> dict[str, Node]:
        return {node.name: node for node in self._nodes if node.kind != PARAMETER}

    @cached_property
    def _groups(self) -> dict[str, str]:
        return {member: node.name for node in self._nodes if node.kind == COMMON_CAUSE for member in node.inputs}

    def _inputs(self, name: str) -> tuple[str, ...]:
        return self._named[name].inputs if self._named[name].is_gate else ()

    def _boolean_inputs(self, name: str) -> tuple[str, ...]:
        return () if self._named[name].kind == PRIORITY_AND else self._inputs(name)

    @property
    def _boolean(self) -> list[str]:
        """From the top down, without what stands under a priority-and."""
        if "order" not in self._kept:
            self._kept["order"] = top_down([self.top], self._boolean_inputs)
        return self._kept["order"]

    @property
    def gates(self) -> list[str]:
        return [name for name in top_down([self.top], self._inputs) if self._named[name].is_gate]

    @cached_property
    def events(self) -> list[str]:
        """All that can be in a cut set."""
        nodes = map(self._named.__getitem__, self._boolean)
        own = [node.name for node in nodes if node.kind == PRIORITY_AND or not (node.is_gate or node.kind == HOUSE)]
        return [*own, *dict.fromkeys(self._groups[name] for name in own if name in self._groups)]

    @property
    def coherent(self) -> bool:
        """Whether no event is negated."""
        return self._structure().coherent

    def _event_names(self) -> list[str]:
        return self.events

    def _logic(self) -> tuple[Logic, int]:
        logic, given = Logic(len(self.events)), dict(self._given)
        events = {name: logic.event(place) for place, name in enumerate(self.events)}
        literals: dict[str, int] = {}
        for name in reversed(self._boolean):
            node = self._named[name]
            if name in events:
                literals[name] = logic.at_least(1, [events[name], events.get(self._groups.get(name, ""), FALSE)])
            elif node.kind == HOUSE:
                literals[name] = TRUE if given[name] == Component(Chance(1)) else FALSE
            else:
                inputs = [literals[each] for each in node.inputs]
                gate = logic.odd(inputs) if node.kind == "xor" else logic.at_least(_least(node), inputs)
                literals[name] = gate ^ (node.kind in ("not", "nand", "nor"))
        return logic, literals[self.top]

    def _structure(self, progress: Progress | None = None) -> Structure:
        if "structure" not in self._kept:
            self._kept["structure"] = Structure.of(*self._logic(), self._budget, progress)
        return self._kept["structure"]

    # Its events

    @cached_property
    def _behaviours(self) -> list[Behaviour]:
        given, factors = dict(self._given), dict(self._factors)
        own = [given.get(name) or Component(self._time_to(name, given)) for name in self.events]
        return [Scaled(each, factors[n]) if n in factors else each for n, each in zip(self.events, own, strict=True)]

    def _time_to(self, name: str, given: dict[str, Any]) -> Law:
        """The law of the time at which an event or a gate occurs, where all under it stay failed."""
        node = self._named[name]
        if node.kind == PRIORITY_AND:
            return in_order([self._time_to(each, given) for each in node.inputs])
        if not node.is_gate:
            return given[name].life
        blocks = {}
        for each in top_down([name], self._boolean_inputs):
            inner = self._named[each]
            if inner.is_gate and inner.kind != PRIORITY_AND:
                blocks[each] = Block(each, inner.inputs, len(inner.inputs) - _least(inner) + 1)
            else:
                blocks[each] = Block(each, component=Component(self._time_to(each, given)))
        return System(arranged(name, blocks), self._budget)

    def _chances(self, t: Floats) -> Floats:
        if np.isinf(t).any() and len(tested(self._behaviours)) > 1:
            raise InputError("With several tested events, importance and cut sets need a finite time.", "t")
        return self._exact_chances(t)

    @property
    def varies(self) -> bool:
        """Whether any event depends on time."""
        return any(behaviour.varies for behaviour in self._behaviours)

    def _time(self, t: Any) -> Any:
        if t is None and self.mission_time is None and self.varies:
            raise InputError("The events of this tree depend on time. Give the time, as t.", "t")
        return (self.mission_time or 0.0) if t is None else t

    def _changed(self, **fields: Any) -> "FaultTree":
        result = replace(self, **fields)
        result.__dict__["events"] = self.events
        return result

    def scaled(self, event: str, factor: float) -> "FaultTree":
        """The same tree with one event ``factor`` times as likely at every time, and at most certain."""
        if event not in self.events:
            raise unknown(event, self.events, "event", "event")
        factors = dict(self._factors)
        factors[event] = factors.get(event, 1.0) * positive(factor, "The factor", "factor", or_zero=True)
        return self._changed(_factors=tuple((name, each) for name, each in factors.items() if each != 1))

    def with_event(self, event: str, law: Law | float) -> "FaultTree":
        """The same tree with another life law, or a fixed probability, for one event. Its repairs and tests stay."""
        given = dict(self._given)
        if event not in given or self._named[event].kind == HOUSE:
            raise unknown(event, [name for name in self.events if name in given], "basic event", "event")
        if event in self._groups:
            raise InputError(
                f"{quoted(event)} has a common cause. Change its group, {quoted(self._groups[event])}.", "event"
            )
        life, old = Chance(law) if isinstance(law, int | float) else checked_law(law), self._components.get(event)
        return self._with_components(
            {event: replace(old, life=life) if old and not isinstance(life, Chance) else Component(life)}
        )

    @cached_property
    def _components(self) -> dict[str, Component]:
        """A common-cause group is one component, with its members."""
        used = {*top_down([self.top], self._inputs), *self.events} - self._groups.keys()
        given = {name: each.whole if isinstance(each, Scaled) else each for name, each in self._given if name in used}
        return {n: each for n, each in given.items() if isinstance(each, Component) and self._named[n].kind != HOUSE}

    def _with_components(self, components: Mapping[str, Component]) -> "FaultTree":
        given = dict(self._given)
        for name, old in self._given:
            if new := components.get(self._groups.get(name, name)):
                given[name] = replace(old, whole=new) if isinstance(old, Scaled) else new
        laws = {**{member: None for member, group in self._groups.items() if group in components}, **components}
        nodes = (replace(n, chance=laws[n.name]) if n.name in laws and n.kind != PARAMETER else n for n in self._nodes)
        return self._changed(_nodes=tuple(nodes), _given=tuple(given.items()))

    def _event_behaviours(self) -> list[Behaviour]:
        return self._behaviours

    @cached_property
    def _rows(self) -> dict[str, list[int]]:
        """The events that each component is part of."""
        rows = defaultdict(list)
        for row, event in enumerate(self.events):
            for name in top_down([event], self._inputs):
                rows[self._groups.get(name, name)].append(row)
        return rows

    def _affected(self, name: str, component: Component) -> dict[int, Behaviour]:
        rows = self._rows[name]
        if self.events[rows[0]] == name and self._behaviours[rows[0]] is self._components[name]:
            return {rows[0]: component}
        behaviours = self._with_components({name: component})._behaviours
        return {row: behaviours[row] for row in rows}

    def _outline(self) -> object:
        return self.top, {(node.name, node.kind, node.inputs, node.least) for node in self._nodes}

    def _moment(self, t: float | None) -> Floats:
        return super()._moment(self.mission_time if t is None else t)

    # Questions

    def probability(self, t: ArrayLike | None = None) -> Floats:
        """The exact chance that the top event holds at time t. With repairs that is an unavailability."""
        self._check_exact()
        return self._down(times(self._time(t)), self._behaviours)[0][()]

    def mean_probability(self, t: float | None = None) -> float:
        """The mean of ``probability`` from 0 to t. For a safety function that is its PFDavg."""
        if not self.varies:
            return float(self.probability(0))
        nodes, weights = mission_mean(self._behaviours, positive(self._time(t), "The time", "t"))
        return float(self.probability(nodes) @ weights)

    # Writing

    def _check_unscaled(self) -> None:
        if self._factors:
            raise InputError("A tree with a scaled event cannot be written. Change the event with with_event.")

    def to_frame(self) -> pd.DataFrame:
        """The tree as a table, which ``read_fault_tree`` reads back."""
        self._check_unscaled()
        return adapters.tree_frame(self._nodes)

    def to_xml(self, path: str | os.PathLike[str] | None = None, *, warn: bool = True) -> str:
        """The tree in Open-PSA XML, which is also written to ``path`` if there is one.

        It warns where another program would read the file otherwise.
        """
        self._check_unscaled()
        text = adapters.tree_xml(self._nodes, self.top, self.time_unit)
        for caution in self.export_warnings if warn else ():
            warnings.warn(caution, stacklevel=2)
        if path is not None:
            Path(path).write_text(text, encoding="utf-8")
        return text

    @property
    def export_warnings(self) -> list[str]:
        """What other programs will read otherwise in the XML."""
        return adapters.tree_xml_warnings(self._nodes, self.time_unit)


def _least(gate: Node) -> int:
    """How many inputs must have occurred, before any negation."""
    return gate.least if gate.kind == AT_LEAST else 1 if gate.kind in ("or", "nor", "not") else len(gate.inputs)
