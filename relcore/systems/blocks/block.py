"""The rows of a block diagram, their checks, and their expansion into copies and Boolean logic."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from relcore.errors import InputError, quoted
from relcore.systems.components import Component
from relcore.systems.engine.logic import Logic
from relcore.systems.names import top_down

SERIES, PARALLEL, STANDBY = "series", "parallel", "standby"
MOST_COPIES, _MOST_SPARES = 100_000, 20


class BlockError(InputError):
    def __init__(self, message: str, field: str | None = None, name: str = "") -> None:
        super().__init__(message, field)
        self.name = name


@dataclass(frozen=True)
class Block:
    """A part, which has a ``component``, or an assembly, which has ``children``.

    ``logic`` may be the number of children that must work. ``shared_by`` names the assemblies above it whose copies
    all have this one block, since it is also used outside them. A block that is not ``named`` is never shared.
    """

    name: str
    children: tuple[str, ...] = ()
    logic: str | int = SERIES
    quantity: int = 1
    needed: int = 1
    component: Component | None = None
    switch: float = 1.0
    shared_by: frozenset[str] = frozenset()
    named: bool = True

    @property
    def is_event(self) -> bool:
        """Standby is not Boolean, so such a block is solved apart and stands as one event."""
        return not self.children or self.logic == STANDBY

    @property
    def copies(self) -> int:
        """The copies that run side by side. A part's own spares in standby are one event."""
        return 1 if self.logic == STANDBY and not self.children else self.quantity

    @property
    def must_work(self) -> int:
        """Of its children."""
        return self.logic if isinstance(self.logic, int) else len(self.children) if self.logic == SERIES else 1


def arranged(root: str, blocks: Mapping[str, Block]) -> tuple[Block, ...]:
    """The blocks under a root, checked, from the top down."""
    order = top_down([root], lambda name: blocks[name].children)
    above: dict[str, frozenset[str]] = defaultdict(frozenset)  # Assemblies with copies on some path to a block,
    always = {root: frozenset[str]()}  # and those on every path.
    for name in order:
        block = blocks[name]
        own = {name} if block.quantity > 1 else set()
        for child in block.children:
            above[child] |= above[name] | own
            always[child] = always.get(child, always[name] | own) & (always[name] | own)
        _check(block, blocks)
    result = {
        name: replace(blocks[name], shared_by=blocks[name].shared_by | above[name] - always[name]) for name in order
    }
    _check_standby(result)
    return tuple(result.values())


def _check(block: Block, blocks: Mapping[str, Block]) -> None:
    def fault(message: str, field: str) -> BlockError:
        return BlockError(f"{quoted(block.name)} {message}", field, block.name)

    if block.needed > block.quantity:
        raise fault(f"needs {block.needed} copies, and has only {block.quantity}.", "needed")
    if block.children and block.must_work > len(block.children):
        hint = " For k of several copies, give them as the quantity of one row, and k as needed."
        raise fault(f"needs {block.must_work} of its children, and has only {len(block.children)}.{hint}", "logic")
    if twice := [name for name, count in Counter(block.children).items() if count > 1]:
        raise fault(f"holds {quoted(twice[0])} twice. For two independent copies, use a quantity of 2.", "parent")
    if block.logic == STANDBY:
        if max(len(block.children), block.quantity) > _MOST_SPARES:
            raise fault(f"has more than {_MOST_SPARES} units in standby, which is the limit.", "logic")
        if len(block.children) == 1 and blocks[block.children[0]].quantity > 1:
            hint = "Give each unit a row, or write standby as the logic of the part's own row."
            raise fault(f"has one row in standby, so it has no spare. {hint}", "logic")


def _check_standby(blocks: Mapping[str, Block]) -> None:
    uses = Counter(child for block in blocks.values() for child in block.children)
    for group in blocks.values():
        for child in group.children if group.logic == STANDBY else ():
            inside = top_down([child], lambda name: blocks[name].children)
            own = Counter([child, *(each for name in inside for each in blocks[name].children)])
            if shared := [name for name in inside if own[name] < uses[name]]:
                raise BlockError(
                    f"{quoted(shared[0])} is in the standby group {quoted(group.name)}, and is used elsewhere too. "
                    "Standby can be solved only for units that share nothing. Move it out of the group.",
                    "parent",
                    shared[0],
                )


class Copy(NamedTuple):
    """One copy of a block. ``place`` counts from 0 over the whole machine."""

    name: str
    place: int


@dataclass(frozen=True)
class Shape:
    """A diagram without its distributions, so that changing a distribution does not compile it again."""

    blocks: tuple[Block, ...]

    @classmethod
    def of(cls, blocks: tuple[Block, ...]) -> "Shape":
        return cls(tuple(replace(block, component=None, switch=1.0) for block in blocks))

    @cached_property
    def owners(self) -> dict[str, tuple[Block, ...]]:
        """For each block, the assemblies of which each copy has one of its own."""
        above: dict[str, dict[str, Block]] = defaultdict(dict)
        for block in self.blocks:
            for child in block.children:
                above[child] |= above[block.name] | ({block.name: block} if block.quantity > 1 else {})
        return {b.name: tuple(a for a in above[b.name].values() if a.name not in b.shared_by) for b in self.blocks}

    @cached_property
    def counts(self) -> dict[str, int]:
        """The copies of each block in the whole machine."""
        counts = {b.name: b.copies * math.prod(a.quantity for a in self.owners[b.name]) for b in self.blocks}
        if sum(counts.values()) > MOST_COPIES:
            most = max(counts, key=counts.__getitem__)
            message = (
                f"With {counts[most]:,} copies of {quoted(most)}, the machine passes the limit of {MOST_COPIES:,}."
            )
            raise BlockError(message, "quantity", most)
        return counts

    @cached_property
    def running(self) -> list[Block]:
        """The blocks that are not inside a standby group."""
        outside = {self.blocks[0].name}
        for block in self.blocks:
            if block.name in outside and not block.is_event:
                outside.update(block.children)
        return [block for block in self.blocks if block.name in outside]

    @cached_property
    def events(self) -> list[Copy]:
        return [Copy(b.name, place) for b in self.running if b.is_event for place in range(self.counts[b.name])]

    @cached_property
    def rows(self) -> dict[str, list[int]]:
        """The events of each part or standby group."""
        rows = defaultdict(list)
        for row, copy in enumerate(self.events):
            rows[copy.name].append(row)
        return dict(rows)

    @cached_property
    def event_of(self) -> dict[str, str]:
        """For each block, itself or the standby group that it is in."""
        events = {name: name for name in self.rows}
        for block in self.blocks:
            if block.name in events:
                events |= dict.fromkeys(block.children, events[block.name])
        return events

    def logic(self) -> tuple[Logic, int]:
        """The formula, and its literal for the machine's failure."""
        logic, event = Logic(len(self.events)), {copy: place for place, copy in enumerate(self.events)}
        failed: dict[tuple[str, tuple[int, ...]], int] = {}
        for block in reversed(self.running):
            owners, turn = self.owners[block.name], itertools.count()
            for places in itertools.product(*(range(owner.quantity) for owner in owners)):
                where, copies = {owner.name: place for owner, place in zip(owners, places, strict=True)}, []
                for copy in range(block.copies):
                    where[block.name] = copy
                    if block.is_event:
                        copies.append(logic.event(event[Copy(block.name, next(turn))]))
                    else:
                        inputs = [failed[c, tuple(where[a.name] for a in self.owners[c])] for c in block.children]
                        copies.append(logic.at_least(len(inputs) - block.must_work + 1, inputs))
                failed[block.name, places] = logic.at_least(max(1, len(copies) - block.needed + 1), copies)
        return logic, failed[self.blocks[0].name, ()]
