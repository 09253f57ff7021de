"""The drawing of a fault tree, with the standard symbols. The events of one gate stand in a column under it."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection
from html import escape
from itertools import zip_longest
from typing import Any, NamedTuple

from relcore.plots.drawing import LINE, Drawing, group, heat, moved, path, rectangle, text, unfolded, wrapped
from relcore.plots.style import BLUE, GREY, INK
from relcore.systems.names import top_down
from relcore.systems.trees.nodes import AT_LEAST, HOUSE, INHIBIT, PRIORITY_AND, UNDEVELOPED, Node
from relcore.systems.trees.tree import FaultTree
from relcore.units import chance

_WIDTH, _GAP, _SYMBOL, _INDENT, _BAND = 124, 12, 30, 36, 12
_ROOMS, _WIDEST = (150, 100, 70, 50, 35, 25), 1500  # Inputs to draw at first: the most that fit this width.
_MOST_INPUTS, _TALLEST = 200, 12
# Each symbol hangs from the point (0, 0), and is 30 high.
_AND, _OR = "M-15 30V15a15 15 0 0 1 30 0V30z", "M-15 30Q-15 8 0 0Q15 8 15 30Q0 19-15 30z"
_BUBBLE = "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0"
_GATES = {
    "and": _AND,
    "or": _OR,
    "nand": _AND + _BUBBLE,
    "nor": _OR + _BUBBLE,
    AT_LEAST: _OR,
    "xor": _OR + "M-15 30L0 0L15 30",
    PRIORITY_AND: _AND + "M-15 25h30",
    "not": "M0 8L13 30h-26z" + "M0 0a4 4 0 1 0 .1 0",
    INHIBIT: "M0 0l13 7.5v15L0 30l-13-7.5v-15z",
}
# These stand to the left of an event's words, around (0, 0).
_EVENTS = {UNDEVELOPED: "M-11 0L0-10L11 0L0 10z", HOUSE: "M-9 9V-2L0-10L9-2V9z"}
_CIRCLE, _OVAL, _TRANSFER = (
    "M-9 0a9 9 0 1 0 18 0a9 9 0 1 0-18 0",
    "M-11 0a11 7 0 1 0 22 0a11 7 0 1 0-22 0",
    "M0-10L11 9h-22z",
)


class _Shape(NamedTuple):
    """The line from above arrives at (0, 0). ``edges`` has the left and right edge of each band of its height."""

    edges: list[tuple[float, float]]
    svg: str


def _block(left: float, right: float, height: float) -> list[tuple[float, float]]:
    return [(left, right)] * math.ceil(height / _BAND)


def _width(shape: _Shape) -> float:
    return max(right for _, right in shape.edges) - min(left for left, _ in shape.edges)


def _packed(members: list[_Shape]) -> tuple[list[float], list[tuple[float, float]]]:
    """Each member as far left as it fits, so that a short one tucks in beside a wide one. They are then centred."""
    places, edges = [], list[tuple[float, float]]()
    for member in members:
        x = max((right + _GAP - left for (_, right), (left, _) in zip(edges, member.edges, strict=False)), default=0.0)
        places.append(x)
        own = [(left + x, right + x) for left, right in member.edges]
        edges = [((old or new)[0], (new or old)[1]) for old, new in zip_longest(edges, own)]
    middle = places[-1] / 2
    return [x - middle for x in places], [(left - middle, right - middle) for left, right in edges]


def fault_tree(
    tree: FaultTree, t: float | None = None, chosen: str | None = None, folds: Collection[str] = ()
) -> Drawing:
    """Events show their probability at time t, and are shaded by their criticality.

    A triangle is a gate that is folded, or drawn elsewhere. A large tree starts folded, and each gate in ``folds`` is
    the other way round. The ``chosen`` event is outlined, and so is each folded gate that hides it.

    Parameters
    ----------
    tree : FaultTree
        The result of `read_fault_tree`.
    t : float, optional
        The time or times, in the unit of the lives.
    chosen : str, optional
        The name of the item to highlight.
    folds : Collection[str], optional
        The names of the assemblies or gates that the user has folded or unfolded.

    Returns
    -------
    Drawing
    """
    painter = _Painter(tree, t, chosen)
    room = next((room for room in _ROOMS if _width(painter.whole(room, ())) <= _WIDEST), _ROOMS[-1])
    whole = painter.whole(room, folds)
    left = min(left for left, _ in whole.edges)
    return Drawing.of(_width(whole) + 8, len(whole.edges) * _BAND + 8, [moved(4 - left, 4, whole.svg)])


def _gates_above(tree: FaultTree, event: str | None) -> set[str]:
    users = defaultdict[str | None, list[str]](list)
    for gate in tree.gates:
        for each in tree.compiled.inputs(gate):
            users[each].append(gate)
    return set(top_down(users[event], users.__getitem__))


class _Painter:
    def __init__(self, tree: FaultTree, t: float | None, chosen: str | None) -> None:
        self._tree, self._chosen = tree, chosen
        self._opened: dict[str, str | None] = {}
        self._uses = Counter(each for name in tree.gates for each in tree.compiled.inputs(name))
        measures = tree.importance(t, fussell_vesely=False)
        self._probability, self._share = measures["probability"].to_dict(), measures["criticality"].to_dict()
        self._given: dict[str, Any] = dict(tree.compiled.given)
        self._above = _gates_above(tree, chosen)

    def whole(self, room: int, folds: Collection[str]) -> _Shape:
        tree = self._tree
        self._opened = unfolded(tree.top, lambda name: tree.compiled.inputs(name)[:_MOST_INPUTS], folds, room, 12)
        return self.gate(tree.top, None)

    def _is_drawn(self, name: str, parent: str | None) -> bool:
        return name in self._opened and self._opened[name] == parent

    def gate(self, name: str, parent: str | None) -> _Shape:
        node = self._tree.compiled.named[name]
        if not self._is_drawn(name, parent):
            return self._column([name], None)
        inputs = node.inputs[:_MOST_INPUTS]
        members, leaves = [], [each for each in inputs if not self._is_drawn(each, name)]
        if node.kind in (PRIORITY_AND, INHIBIT) and len(leaves) < len(inputs):  # Their order matters.
            members = [self.gate(each, name) if each not in leaves else self._column([each], node) for each in inputs]
        else:
            columns = -(-len(leaves) // _TALLEST)
            members = [self._column(leaves[start::columns], node) for start in range(columns)]
            members += [self.gate(each, name) for each in inputs if self._is_drawn(each, name)]
        lines = wrapped(name, 17, 3) + (
            [f"{len(inputs)} of {len(node.inputs):,} shown"] if len(node.inputs) > len(inputs) else []
        )
        box = LINE * max(len(lines), 2) + 8
        below = _BAND * math.ceil((box + _SYMBOL + 20) / _BAND)
        places, edges = _packed(members)
        shapes = [moved(x, below, member.svg) for x, member in zip(places, members, strict=True)]
        wires = f"M0 {box}V{below - 8}M{places[0]} {below - 8}H{places[-1]}"
        wires += "".join(f"M{x} {below - 8}v8" for x in places)
        symbol = [path(_GATES[node.kind], "#eaf4fb", INK)]
        if node.kind == AT_LEAST:
            symbol.append(text(19, 22, f"≥ {node.least}", "start", bold=True))
        if node.kind == PRIORITY_AND:
            symbol.append(text(19, 22, "in order", "start", faint=True))
        head = [rectangle(-_WIDTH / 2, 0, _WIDTH, box, heat(self._share.get(name, 0.0)), INK)]
        head += [
            text(0, (box - LINE * len(lines)) / 2 + 11 + LINE * i, words, bold=True) for i, words in enumerate(lines)
        ]
        hint = "\n".join(filter(None, [f"{name} ({node.gate_name})", node.description, "Click to fold"]))
        shapes += [path(wires), group([*head, moved(0, box + 7, "".join(symbol))], hint, "fold", name)]
        if parent is None and name.isprintable():
            shapes.append(f'<path data-top="{escape(name)}" d="M0 0v1"/>')
        head_edges = _block(-_WIDTH / 2, _WIDTH / 2, below - _BAND)
        return _Shape([*head_edges, (places[0], places[-1]), *edges], "".join(shapes))

    def _column(self, names: list[str], gate: Node | None) -> _Shape:
        y, shapes = 0.0, []
        for name in names:
            height, svg = self._leaf(
                self._tree.compiled.named[name], bool(gate and gate.kind == INHIBIT and name == gate.inputs[1])
            )
            shapes += [path(f"M0 0V{y + height / 2}h9"), moved(-3, y, svg)]
            y += height + 4
        return _Shape(_block(0, _WIDTH + _INDENT - 15, y + 6), "".join(shapes))

    def _leaf(self, node: Node, condition: bool) -> tuple[float, str]:
        name = node.name
        if node.is_gate:
            symbol, remark = _TRANSFER, "drawn elsewhere" if name in self._opened else f"▸ {len(node.inputs):,} inputs"
        elif node.kind == HOUSE:
            symbol, remark = _EVENTS[HOUSE], "true" if self._given[name].life.cdf(0) else "false"
        else:
            symbol = _OVAL if condition else _EVENTS.get(node.kind, _CIRCLE)
            remark = chance(self._probability[name]) if name in self._probability else ""
            remark += (" + common" if name in self._tree.compiled.groups else "") + (
                " · repeated" if self._uses[name] > 1 else ""
            )
        lines = wrapped(name, 17, 3)
        height = max(LINE * (len(lines) + bool(remark)), 24) + 4
        chosen = name == self._chosen or (name in self._above and name not in self._opened)
        shapes = [
            rectangle(
                10, 0, _WIDTH + _INDENT - 22, height, heat(self._share.get(name, 0.0)), BLUE if chosen else "none", 2
            ),
            moved(22, height / 2, path(symbol, "white", INK if not node.is_gate else GREY)),
            *(text(_INDENT, 13 + LINE * place, words, "start") for place, words in enumerate(lines)),
            text(_INDENT, 12 + LINE * len(lines), remark, "start", faint=True),
        ]
        hint = "\n".join(filter(None, [name, node.description, str(self._given.get(name, ""))]))
        action = (
            ("fold" if name not in self._opened else "")
            if node.is_gate
            else ("pick" if name in self._probability else "")
        )
        return height, group(shapes, hint, action, name)
