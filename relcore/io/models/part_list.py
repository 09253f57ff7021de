"""What a planner knows of the parts beyond the log: other spellings, types and costs."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from relcore.errors import quoted
from relcore.io.tables.grid import Grid, read_grid
from relcore.io.tables.records import Records
from relcore.io.tables.source import Readable
from relcore.io.tables.spellings import same_name
from relcore.io.tables.words import plain
from relcore.io.vocabulary.models import PART_LIST

_COSTS = "preventive_cost", "failure_cost"
_FILLERS = {"and", "hand", "of", "the"}


@dataclass(frozen=True)
class PartList:
    """The keys are as ``same_name`` gives them. A cost that is not given is NaN."""

    names: dict[str, str] = field(default_factory=dict)
    same_as: dict[str, str] = field(default_factory=dict)
    types: dict[str, str] = field(default_factory=dict)
    costs: dict[str, tuple[float, float]] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    currency: str | None = None


def read_part_list(source: Readable | Grid | None) -> PartList:
    if source is None or not (grid := read_grid(source, PART_LIST, {})).rows:
        return PartList()
    records = Records(grid, PART_LIST, ["part"])
    found, types = PartList(warnings=tuple(records.warnings), currency=records.currency), dict[str, str]()
    for row in records:
        key = same_name(row.text("part"))
        if not key or key in found.names:
            raise row.fault("This part has another row. Keep one." if key else "It needs a part.", "part")
        found.names[key] = row.text("part")
        if same_name(row.text("same_as")) not in ("", key):
            found.same_as[key] = row.text("same_as")
        if kind := row.text("type"):
            found.types[key] = types.setdefault(same_name(kind), kind)
        planned, failure = costs = [math.nan if (cost := row.number(role)) is None else cost for role in _COSTS]
        for role, cost in zip(_COSTS, costs, strict=True):
            if cost <= 0:
                raise row.fault("A cost must be above zero. Leave it blank to take it from the CMMS export.", role)
        found.costs[key] = planned, failure
    for row in records:
        if same_name(target := found.same_as.get(key := same_name(row.text("part")), "")) in found.same_as:
            raise row.fault(f"{quoted(target)} is itself another spelling. Give the name that is kept.", "same_as")
        if target and (row.text("type") or any(map(row.text, _COSTS))):
            raise row.fault(
                f"Another spelling takes its type and costs from {quoted(target)}. Put them there.", "same_as"
            )
    return found


def lookalikes(names: Iterable[str]) -> list[tuple[str, str]]:
    """Pairs that differ only in the order of words, in marks or plurals, or in one letter of a long word."""
    groups, pairs = defaultdict[tuple[str, ...], list[str]](list), dict[tuple[str, str], None]()
    for name in names:
        words = [
            word.removesuffix("s") if len(word) > 3 else word for word in plain(name).split() if word not in _FILLERS
        ]
        numbers = " ".join(word for word in words if not word.isalpha())  # Their order tells parts apart.
        words, keys = [word for word in words if word.isalpha()], set()
        for place, word in enumerate(words):
            cuts = [word[:i] + word[i + 1 :] for i in range(len(word))] * (len(word) > 5)
            keys |= {(numbers, *sorted([*words[:place], each, *words[place + 1 :]])) for each in (word, *cuts)}
        for key in sorted(keys):
            pairs |= dict.fromkeys((other, name) for other in groups[key][:1])
            groups[key].append(name)
    return list(pairs)
