"""From a model to its parts, its users, and the arcs or gates that join them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from relcore.arrays import Ints
from relcore.errors import InputError, quoted
from relcore.systems.blocks.block import STANDBY
from relcore.systems.blocks.system import System
from relcore.systems.components import Behaviour, Component
from relcore.systems.engine.logic import ODD, Logic, bottom_up, inputs_in, is_coherent
from relcore.systems.networks.network import Network
from relcore.systems.simulation.layout import State, Wiring
from relcore.systems.trees.tree import FaultTree

_MOST_DELAYS = 32


@dataclass
class Circuit:
    """``behaviours`` has None for the part that stands for a whole standby group."""

    names: list[str]
    behaviours: list[Behaviour | None]
    users: list[str]
    facts: list[tuple[float, float, float]]  # Each user's weight, autonomy and outage cost.
    arcs: list[tuple[int, int, int, int]] = field(default_factory=list)
    outputs: list[int] = field(default_factory=list)
    least: list[int] = field(default_factory=list)  # Empty for a graph.
    vertices: int = 0
    coherent: bool = True
    delays: list[float] = field(default_factory=lambda: [0.0])
    groups: list[tuple[int, int, int, float]] = field(default_factory=list)
    unit_of: dict[int, tuple[int, int]] = field(default_factory=dict)  # A part's group, and its unit's output.


def circuit_of(model: Any) -> Circuit:
    if isinstance(model, Network):
        return _of_network(model)
    if isinstance(model, FaultTree):
        circuit = Circuit(list(model.events), list(model.compiled.behaviours), [model.top], [(1.0, 0.0, 0.0)])
        _add_gates(circuit, [(*model.compiled.logic(), 0)])
        return circuit
    if isinstance(model, System):
        return _of_system(model)
    raise InputError(
        f"Expected a network, a system, a fault tree or a distribution, not {type(model).__name__}.", "model"
    )


def _of_network(network: Network) -> Circuit:
    facts = [(user.weight, user.autonomy, user.outage_cost) for user in network.compiled.consumers]
    circuit = Circuit(network.components, list(network.compiled.event_behaviours()), network.users, facts, vertices=1)
    circuit.delays = sorted({0.0, *(each.switching_time for each in network.compiled.events.values())})
    if len(circuit.delays) > _MOST_DELAYS:
        raise InputError(f"The network has over {_MOST_DELAYS} different switching times. Round them to fewer.")
    enters, leaves = {}, {}
    for node in network.compiled.nodes:  # A node that can fail is an arc from its way in to its way out.
        enters[node.name] = circuit.vertices
        circuit.vertices += 2 if node.component else 1
        leaves[node.name] = circuit.vertices - 1
        if node.component:
            circuit.arcs.append((enters[node.name], leaves[node.name], network.compiled.rows[node.label], 0))
        if node.supplies:
            circuit.arcs.append((0, enters[node.name], -1, circuit.delays.index(node.switching_time)))
    for link in network.compiled.links:
        for tail, head in [(link.tail, link.head), *([(link.head, link.tail)] if not link.one_way else [])]:
            level = circuit.delays.index(link.switching_time)
            circuit.arcs.append((leaves[tail], enters[head], network.compiled.rows.get(link.name, -1), level))
    circuit.outputs = [leaves[user] for user in network.users]
    return circuit


def _of_system(system: System) -> Circuit:
    served = {
        name
        for name in system.compiled.shape.rows
        if system.compiled.named[name].logic == STANDBY and system.compiled.is_served(name)
    }
    own = {name: None if name in served else system.compiled.behaviour(name) for name in system.compiled.shape.rows}
    events = system.compiled.shape.events
    circuit = Circuit(
        system.compiled.event_names(), [own[copy.name] for copy in events], [system.name], [(1.0, 0.0, 0.0)]
    )
    formulas = [(*system.compiled.shape.logic(), 0)]
    for row, copy in enumerate(events):
        if copy.name in served:
            block, label = system.compiled.named[copy.name], circuit.names[row]
            circuit.groups.append((row, len(formulas), len(block.children) or block.quantity, block.switch))
            for turn, unit in enumerate([system[child] for child in block.children] or [None] * block.quantity):
                names, behaviours, logic = _unit(unit, block.component, label, turn)
                place = len(circuit.groups) - 1, len(formulas)
                circuit.unit_of |= dict.fromkeys(range(len(circuit.names), len(circuit.names) + len(names)), place)
                formulas.append((logic[0], logic[1], len(circuit.names)))
                circuit.names += [f"{name} of {label}" if unit and label != copy.name else name for name in names]
                circuit.behaviours += behaviours
    _add_gates(circuit, formulas)
    return circuit


def _unit(unit: System | None, spare: Component | None, group: str, turn: int) -> tuple[list[str], list[Any], Any]:
    if unit is None:
        return [f"{group}, unit {turn + 1}"], [spare], (Logic(1), 2)
    if any(
        unit.compiled.named[name].logic == STANDBY and unit.compiled.is_served(name)
        for name in unit.compiled.shape.rows
    ):
        raise InputError(f"{quoted(group)} has a repaired standby group inside it, which cannot be simulated.")
    return unit.compiled.event_names(), list(unit.compiled.event_behaviours()), unit.compiled.shape.logic()


def _add_gates(circuit: Circuit, formulas: Sequence[tuple[Logic, int, int]]) -> None:
    """Each formula comes with its root and the place of its first event, and becomes an output."""
    circuit.least = [1] * len(circuit.names)
    for logic, root, first in formulas:
        circuit.coherent &= is_coherent(logic.gates, root)
        node = {event: first + event - 1 for event in range(1, logic.events + 1)}
        gates = [n for n in bottom_up(root >> 1, inputs_in(logic.gates)) if n in logic.gates]
        for gate, (least, inputs) in [
            *((n, logic.gates[n]) for n in gates),
            (0, (1, (root,)) if root > 1 else (1 - root, ())),
        ]:
            node[gate] = len(circuit.least)
            circuit.least.append(least)
            circuit.arcs += [(node[literal >> 1], node[gate], literal & 1, 0) for literal in inputs]
        circuit.outputs.append(node[0])
    circuit.vertices = len(circuit.least)


def _lists(keys: Ints, count: int) -> tuple[Ints, Ints]:
    """The places that have each key, and where each key's start."""
    order = np.argsort(keys, kind="stable")
    return order, keys[order].searchsorted(np.arange(count + 1))


def wired(circuit: Circuit, with_failures_alone: bool) -> tuple[Wiring, State]:
    """The arrays, and their state with no part down."""
    from relcore.systems.simulation.connectivity import spread

    arcs, vertices, parts = np.array(circuit.arcs, np.int64).reshape(-1, 4), circuit.vertices, len(circuit.names)
    output = np.full(vertices, -1)
    output[circuit.outputs] = np.arange(len(circuit.outputs))
    levels = np.array([*range(len(circuit.delays)), *[0] * with_failures_alone])
    outgoing, incoming, of_part = _lists(arcs[:, 0], vertices), _lists(arcs[:, 1], vertices), _lists(arcs[:, 2], parts)
    least, layers = np.array(circuit.least, np.int64), len(levels)
    no_table = np.zeros((layers, 0), np.int64)
    wiring = Wiring(not circuit.least, arcs, *outgoing, *incoming, *of_part, least, output, levels, no_table)
    outputs = len(circuit.outputs)
    shapes = (layers, parts), (layers, vertices), (layers, outputs), vertices, 2 * vertices, 4 * (layers + 1) * outputs
    state = State(*(np.zeros(shape, np.int64) for shape in shapes))
    if wiring.is_graph:
        state.link[:, 1:], state.cut[:] = -1, 1
        state.link[:, 0] = len(arcs)
        for layer in range(layers):
            state.queue[vertices] = 0
            spread(wiring, state, layer, 1, 0)
        return wiring, state
    counts = [0] * vertices

    def value(node: int) -> bool:
        return counts[node] % 2 == 1 if circuit.least[node] == ODD else counts[node] >= circuit.least[node]

    for source, gate, negated, _ in circuit.arcs:
        counts[gate] += value(source) != negated
    state.link[:], state.cut[:] = counts, [value(node) for node in circuit.outputs]
    return wiring, state
