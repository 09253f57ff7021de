"""The drawing of a block diagram."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from relcore.plots.drawing import LINE, Drawing, group, heat, moved, path, rectangle, text, unfolded, wrapped
from relcore.plots.style import BLUE, GREY
from relcore.systems.blocks.block import PARALLEL, SERIES, STANDBY, Block
from relcore.systems.blocks.causes import by_level
from relcore.systems.blocks.system import System
from relcore.systems.compiled import times
from relcore.systems.components import life_chances
from relcore.units import fine_percent

_WIDTH, _HEIGHT, _GAP, _PAD, _TITLE = 104, 62, 12, 9, 21
_ROW, _ROOM, _MOST_MEMBERS = 1040, 70, 120


class _Shape(NamedTuple):
    """The wire enters on the left at ``enter``, and leaves on the right at ``leave``."""

    width: float
    height: float
    enter: float
    leave: float
    svg: str


def block_diagram(system: System, t: float, chosen: str | None = None, folds: Collection[str] = ()) -> Drawing:
    """Each part shows the reliability of one copy at time t, and is shaded by its share of the failures by then.

    A large machine starts folded. Each assembly in ``folds`` is the other way round.

    Parameters
    ----------
    system : System
        A block diagram, from `read_system` or from `series` and the like.
    t : float
        The time or times, in the unit of the lives.
    chosen : str, optional
        The name of the item to highlight.
    folds : Collection[str], optional
        The names of the assemblies or gates that the user has folded or unfolded.

    Returns
    -------
    Drawing
    """
    named, shares = system.compiled.named, by_level(system.compiled, t)
    opened = unfolded(system.name, lambda name: named[name].children[:_MOST_MEMBERS], folds, _ROOM, 8)
    uses = Counter(child for block in system.compiled.blocks for child in block.children)

    def draw(name: str, parent: str | None, room: float, standby: float | None = None) -> _Shape:
        """A standby group fails as one, so each part in it has the group's share."""
        block, share = named[name], shares[name] if standby is None else standby
        if name in opened and opened[name] == parent:
            standby = share if block.logic == STANDBY else standby
            members = [draw(child, name, room - 2 * _PAD - 24, standby) for child in block.children[:_MOST_MEMBERS]]
            if more := len(block.children) - len(members):
                members.append(_box(f"and {more:,} more", [], "white", "", "", ""))
            inner = _in_series(members, room - 2 * _PAD) if block.logic == SERIES else _side_by_side(members, block)
            return _framed(block, inner)
        remarks = [", ".join(filter(None, [_copies(block), ("shared" if uses[name] > 1 else "")]))]
        if block.component:
            remarks.append(f"R {fine_percent(life_chances(block.component.life, times([t]))[1, 0])}")
        else:
            remarks.append(f"▸ {len(block.children):,} inside")
        hint = f"{name}\n{block.component or 'Click to unfold'}"
        action = "pick" if block.component else ("fold" if name not in opened else "")
        return _box(name, remarks, heat(share), hint, action, name, name == chosen)

    whole = draw(system.name, None, _ROW)
    ends = path(f"M2 {whole.enter + 4}h12M{whole.width + 14} {whole.leave + 4}h12")
    return Drawing.of(whole.width + 28, whole.height + 8, [ends, moved(14, 4, whole.svg)])


def _copies(block: Block) -> str:
    if block.quantity == 1:
        return ""
    if block.copies == 1:
        return f"1 + {block.quantity - 1} standby"
    return f"all of {block.quantity:,}" if block.needed == block.quantity else f"{block.needed:,} of {block.quantity:,}"


def _box(
    title: str, remarks: Sequence[str], fill: str, hint: str, action: str, name: str, chosen: bool = False
) -> _Shape:
    lines, remarks = wrapped(title, 14, 2), [remark for remark in remarks if remark]
    top = (_HEIGHT - (LINE - 1) * (len(lines) + len(remarks))) / 2 + 10
    shapes = [rectangle(0, 0, _WIDTH, _HEIGHT, fill, BLUE if chosen else GREY, 2.5 if chosen else 1)]
    for place, words in enumerate([*lines, *remarks]):
        shapes.append(text(_WIDTH / 2, top + (LINE - 1) * place, words, bold=place < len(lines)))
    return _Shape(_WIDTH, _HEIGHT, _HEIGHT / 2, _HEIGHT / 2, group(shapes, hint, action, name))


def _row(members: Sequence[_Shape]) -> _Shape:
    x, level, places = 0.0, 0.0, []
    for member in members:
        places.append((x, level - member.enter))
        x, level = x + member.width + _GAP, level - member.enter + member.leave
    top = min(y for _, y in places)
    shapes = [moved(x, y - top, member.svg) for (x, y), member in zip(places, members, strict=True)]
    shapes += [path(f"M{x} {y - top + m.enter}h-{_GAP}") for (x, y), m in zip(places[1:], members[1:], strict=True)]
    height = max(y - top + member.height for (_, y), member in zip(places, members, strict=True))
    return _Shape(x - _GAP, height, -top, level - top, "".join(shapes))


def _in_series(members: Sequence[_Shape], room: float) -> _Shape:
    """A long series goes on in the next line, as text does."""
    lines: list[list[_Shape]] = [[]]
    for member in members:
        if lines[-1] and sum(each.width + _GAP for each in lines[-1]) + member.width > room - 2 * _GAP:
            lines.append([])
        lines[-1].append(member)
    rows = [_row(line) for line in lines]
    if len(rows) == 1:
        return rows[0]
    width, y = max(row.width for row in rows) + 2 * _GAP, 0.0
    shapes = [path(f"M0 {rows[0].enter}h{_GAP}")]
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        below = y + row.height + 2 * _PAD
        onward = f"h{_GAP / 2}V{below - _PAD}H{_GAP / 2}V{below + following.enter}H{_GAP}" if following else f"H{width}"
        shapes += [moved(_GAP, y, row.svg), path(f"M{_GAP + row.width} {y + row.leave}{onward}")]
        y = below if following else y
    return _Shape(width, y + rows[-1].height, rows[0].enter, y + rows[-1].leave, "".join(shapes))


def _side_by_side(members: Sequence[_Shape], block: Block) -> _Shape:
    width, y = max(member.width for member in members) + 3 * _GAP, 0.0
    middle = (sum(member.height + _PAD for member in members) - _PAD) / 2
    shapes = []
    for place, member in enumerate(members):
        x = (width - member.width) / 2
        wires = f"M0 {middle}h{_GAP / 2}V{y + member.enter}H{x}"
        wires += f"M{x + member.width} {y + member.leave}H{width - _GAP / 2}V{middle}H{width}"
        shapes += [path(wires, dashed=block.logic == STANDBY and place > 0), moved(x, y, member.svg)]
        y += member.height + _PAD
    return _Shape(width, y - _PAD, middle, middle, "".join(shapes))


def _framed(block: Block, inner: _Shape) -> _Shape:
    logic = {SERIES: "", PARALLEL: "any one", STANDBY: "standby"}.get(
        str(block.logic), f"{block.logic} of these {len(block.children)}"
    )
    remark = ", ".join(filter(None, [logic, _copies(block) and f"{_copies(block)} copies"]))
    title = f"▾ {wrapped(block.name, 40, 1)[0]}" + (f" ({remark})" if remark else "")
    width, height = max(inner.width + 2 * _PAD, 6.8 * len(title) + 2 * _PAD), inner.height + _TITLE + _PAD
    x = (width - inner.width) / 2
    enter, leave = inner.enter + _TITLE, inner.leave + _TITLE
    label = [rectangle(1, 1, width - 2, _TITLE - 3, "#ffffff00", "none"), text(_PAD, 15, title, "start", bold=True)]
    shapes = [
        rectangle(0, 0, width, height, "#0067a109", "#c5ccd6"),
        group(label, f"{block.name}\nClick to fold", "fold", block.name),
        path(f"M0 {enter}H{x}M{x + inner.width} {leave}H{width}"),
        moved(x, _TITLE, inner.svg),
    ]
    return _Shape(width, height, enter, leave, "".join(shapes))
