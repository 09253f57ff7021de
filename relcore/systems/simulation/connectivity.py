"""Who is served after a part goes down or comes back, compiled. It needs no decision diagram.

In a graph each served vertex keeps the arc that serves it. A loss orphans only the vertices beyond that arc, and
service then spreads to them again from their served neighbours. Gates keep a count of their true inputs.
"""

from typing import Any

from relcore.systems.simulation.compiling import kernel
from relcore.systems.simulation.layout import State, Wiring


@kernel
def _usable(arcs: Any, down: Any, layer: int, level: int, arc: int) -> bool:
    return arcs[arc, 3] <= level and (arcs[arc, 2] < 0 or not down[layer, arcs[arc, 2]])


@kernel
def spread(wiring: Wiring, state: State, layer: int, waiting: int, count: int) -> int:
    """Serve all that can be reached from the first ``waiting`` vertices of the queue's second half.

    The outputs that are reached join the first ``count`` of ``state.changed``, and the new count is returned.
    """
    arcs, link, queue, level, half = wiring.arcs, state.link, state.queue, wiring.levels[layer], len(wiring.output)
    done = 0
    while done < waiting:
        vertex = queue[half + done]
        done += 1
        if wiring.output[vertex] >= 0:
            state.cut[layer, wiring.output[vertex]] = 0
            state.changed[count] = wiring.output[vertex]
            count += 1
        for place in range(wiring.outgoing_starts[vertex], wiring.outgoing_starts[vertex + 1]):
            arc = wiring.outgoing[place]
            if link[layer, arcs[arc, 1]] < 0 and _usable(arcs, state.down, layer, level, arc):
                link[layer, arcs[arc, 1]] = arc
                queue[half + waiting] = arcs[arc, 1]
                waiting += 1
    return count


@kernel
def _in_graph(wiring: Wiring, state: State, layer: int, part: int, down: bool) -> int:
    arcs, link, queue, level, half = wiring.arcs, state.link, state.queue, wiring.levels[layer], len(wiring.output)
    orphans = done = count = waiting = 0
    for place in range(wiring.part_starts[part], wiring.part_starts[part + 1]):
        arc = wiring.of_part[place]
        head = arcs[arc, 1]
        if down and link[layer, head] == arc:
            link[layer, head], queue[orphans] = -1, head
            orphans += 1
        elif not down and link[layer, head] < 0 <= link[layer, arcs[arc, 0]] and arcs[arc, 3] <= level:
            link[layer, head], queue[half + waiting] = arc, head
            waiting += 1
    while done < orphans:
        vertex = queue[done]
        done += 1
        for place in range(wiring.outgoing_starts[vertex], wiring.outgoing_starts[vertex + 1]):
            head = arcs[wiring.outgoing[place], 1]
            if link[layer, head] == wiring.outgoing[place]:
                link[layer, head], queue[orphans] = -1, head
                orphans += 1
    for turn in range(orphans):
        vertex = queue[turn]
        if wiring.output[vertex] >= 0:
            state.cut[layer, wiring.output[vertex]] = 1
            state.changed[count] = wiring.output[vertex]
            count += 1
        for place in range(wiring.incoming_starts[vertex], wiring.incoming_starts[vertex + 1]):
            arc = wiring.incoming[place]
            if link[layer, arcs[arc, 0]] >= 0 and _usable(arcs, state.down, layer, level, arc):
                link[layer, vertex], queue[half + waiting] = arc, vertex
                waiting += 1
                break
    return spread(wiring, state, layer, waiting, count) if waiting else count


@kernel
def _in_gates(wiring: Wiring, state: State, layer: int, part: int, down: bool) -> int:
    """Gates are numbered after their inputs, so one sweep upwards settles each once. A mark is its old value plus 1."""
    arcs, link, marks, least = wiring.arcs, state.link, state.marks, wiring.least
    link[layer, part], marks[part] = down, 2 - down
    node, open_marks, count = part, 1, 0
    while open_marks:
        if marks[node]:
            true = link[layer, node] >= least[node] if least[node] >= 0 else link[layer, node] & 1 == 1
            flipped = true != (marks[node] == 2)
            marks[node] = 0
            open_marks -= 1
            if flipped and wiring.output[node] >= 0:
                state.cut[layer, wiring.output[node]] = true
                state.changed[count] = wiring.output[node]
                count += 1
            for place in range(wiring.outgoing_starts[node], wiring.outgoing_starts[node + 1] if flipped else 0):
                gate, negated = arcs[wiring.outgoing[place], 1], arcs[wiring.outgoing[place], 2] == 1
                if not marks[gate]:
                    marks[gate] = 1 + (
                        link[layer, gate] >= least[gate] if least[gate] >= 0 else link[layer, gate] & 1 == 1
                    )
                    open_marks += 1
                link[layer, gate] += 1 if true != negated else -1
        node += 1
    return count


@kernel
def toggle(wiring: Wiring, state: State, layer: int, part: int, down: bool) -> int:
    """Take a part down or bring it back. It returns how many of ``state.changed`` may have changed."""
    if state.down[layer, part] == down:
        return 0
    state.down[layer, part] = down
    return (
        _in_graph(wiring, state, layer, part, down) if wiring.is_graph else _in_gates(wiring, state, layer, part, down)
    )


@kernel
def tabulate(wiring: Wiring, state: State, table: Any) -> None:
    """Fill a table of the outputs for every set of parts down, changing one part at a time."""
    for layer in range(len(table)):
        for turn in range(table.shape[1] + 1):
            bits = (turn ^ turn >> 1) % table.shape[1] if turn < table.shape[1] else 0
            for part in range(state.down.shape[1]):
                toggle(wiring, state, layer, part, bits >> part & 1 == 1)
            table[layer, bits] = 0
            for output in range(state.cut.shape[1]):
                table[layer, bits] |= state.cut[layer, output] << output
