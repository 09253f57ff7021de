"""A machine: a block diagram that is itself a life law."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.arrays import Floats, floats
from relcore.display import Displayed
from relcore.errors import InputError, positive, quoted
from relcore.laws.base import Law
from relcore.laws.chance import Chance
from relcore.laws.composite import Composite
from relcore.laws.sequences import cold_standby, hazard_of
from relcore.laws.stretched import as_weibull, stretched
from relcore.laws.weibull import Weibull
from relcore.progress import Progress
from relcore.systems.blocks import causes, outlook, targets
from relcore.systems.blocks.block import STANDBY, Block, Shape, arranged
from relcore.systems.components import Behaviour, Component, NeedsSimulation
from relcore.systems.engine.budget import Budget
from relcore.systems.engine.structure import Structure
from relcore.systems.model import Model, times
from relcore.systems.names import top_down, unknown
from relcore.units import counted, number

if TYPE_CHECKING:
    from relcore.io.tables.source import Readable
    from relcore.systems.blocks.outlook import Outlook
    from relcore.systems.blocks.targets import Target

Ages = tuple[tuple[str, tuple[float, ...]], ...]


@dataclass
class _Compiled:
    shape: Shape
    structure: Structure | None = None


@lru_cache(maxsize=512)
def _compiled(shape: Shape, budget: Budget) -> _Compiled:
    return _Compiled(shape)


@dataclass(frozen=True, repr=False)
class System(Composite, Model, Displayed):
    """Parts fail independently, and none is repaired or replaced before the machine stops, except in ``availability``.

    It comes from ``read_system``, or from ``series``, ``parallel``, ``k_of_n`` and ``standby``. ``system[name]`` is one
    of its assemblies or parts, with all its copies.
    """

    _blocks: tuple[Block, ...]
    _budget: Budget = field(default_factory=Budget)
    _ages: Ages | None = None  # Of each copy, if its life counts from a time at which all were known to work.
    warnings: tuple[str, ...] = field(default=(), compare=False)
    time_unit: str | None = field(default=None, compare=False)
    currency: str | None = field(default=None, compare=False)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self._blocks, self._ages))

    def __repr__(self) -> str:
        return f"{self.name}, a system of {counted(len(self.parts), 'kind')} of part"

    def _facts(self) -> list[tuple[str, str]]:
        return [("System", repr(self)), ("Mean life", number(self.mean(), 4)), *(("Warning", w) for w in self.warnings)]

    # Its blocks

    @property
    def name(self) -> str:
        return self._blocks[0].name

    @property
    def parts(self) -> list[str]:
        return [block.name for block in self._blocks if not block.children]

    @property
    def assemblies(self) -> list[str]:
        return [block.name for block in self._blocks if block.children]

    @cached_property
    def _named(self) -> dict[str, Block]:
        return {block.name: block for block in self._blocks}

    def _block(self, name: str) -> Block:
        if not isinstance(name, str) or name not in self._named:
            raise unknown(name, self._named, "part or assembly")
        return self._named[name]

    def _component(self, part: str) -> Component:
        if (component := self._block(part).component) is None:
            raise InputError(f"{quoted(part)} is an assembly. Name one of its parts.", "part")
        return component

    def law_of(self, part: str) -> Law:
        """The law of one copy of a part."""
        return self._component(part).life

    def weibull_of(self, part: str) -> Weibull | None:
        """The same as a Weibull law, which a constant rate is too. None for any other."""
        return as_weibull(self.law_of(part))

    def __getitem__(self, name: str) -> "System":
        if self._block(name) is self._blocks[0]:
            return self
        names = top_down([name], lambda each: self._named[each].children)
        return _interned(System(tuple(self._named[each] for each in names), self._budget))

    __iter__ = None

    @property
    def one(self) -> "System":
        """A single copy of the top block."""
        return _interned(System((replace(self._blocks[0], quantity=1, needed=1), *self._blocks[1:]), self._budget))

    def with_part(self, part: str, law: Law) -> "System":
        """The same machine with another law for every copy of a part."""
        return self._with({part: checked_law(law)})

    def improved(self, parts: str | Iterable[str], factor: float) -> "System":
        """The same machine with these parts lasting ``factor`` times as long, as ``target`` means it."""
        factor = positive(factor, "The factor", "factor")
        return self._with(
            {p: stretched(self.law_of(p), factor) for p in ([parts] if isinstance(parts, str) else parts)}
        )

    def _with(self, laws: Mapping[str, Law]) -> "System":
        return self._with_components({name: replace(self._component(name), life=law) for name, law in laws.items()})

    def _with_components(self, changed: Mapping[str, Component]) -> "System":
        result = replace(
            self, _blocks=tuple(replace(b, component=changed[b.name]) if b.name in changed else b for b in self._blocks)
        )
        result.__dict__["_compiled"] = self._compiled
        return result

    def without(self, *names: str) -> "System":
        """The machine on a mission that leaves these assemblies or parts switched off: they neither fail nor help."""
        off = {self._block(name).name for name in names}
        if not off:
            return self
        blocks = {}
        for block in reversed(self._blocks):
            blocks[block.name] = kept = replace(block, children=tuple(c for c in block.children if c not in off))
            if block.children and not kept.children:
                off.add(block.name)
            elif block.name not in off and isinstance(block.logic, int) and block.logic > len(kept.children):
                message = f"{quoted(block.name)} needs {block.logic} of its children, and fewer are switched on."
                raise InputError(message, "mission")
        if self.name in off:
            raise InputError("Everything is switched off. Switch on what the mission needs.", "mission")
        return replace(self, _blocks=arranged(self.name, blocks))

    # Its structure

    @cached_property
    def _compiled(self) -> _Compiled:
        return _compiled(Shape.of(self._blocks), self._budget)

    @property
    def _shape(self) -> Shape:
        return self._compiled.shape

    def _structure(self, progress: Progress | None = None) -> Structure:
        if self._compiled.structure is None:
            self._compiled.structure = Structure.of(*self._shape.logic(), self._budget, progress)
        return self._compiled.structure

    def _event_names(self) -> list[str]:
        counts = self._shape.counts
        return [f"{name} #{place + 1}" if counts[name] > 1 else name for name, place in self._shape.events]

    def _time(self, t: float | None) -> float:
        if t is None and not all(isinstance(self.law_of(part), Chance) for part in self.parts):
            raise InputError("The parts' chances depend on time. Give the time, as t.", "t")
        return t or 0.0

    @cached_property
    def _laws(self) -> tuple[list[Law], list[int]]:
        """The different laws of the events, and which of them each event has."""
        ages = dict(self._ages or ())
        different: dict[Law, int] = {}
        places: dict[Any, int] = {}
        keys = [copy if self._ages is not None else copy.name for copy in self._shape.events]
        for key, (name, place) in zip(keys, self._shape.events, strict=True):
            if key not in places:
                law = self._law(name) if self._ages is None else self._law_left(name, place, ages)
                places[key] = different.setdefault(law, len(different))
        return list(different), [places[key] for key in keys]

    def _law(self, name: str, first: Law | None = None) -> Law:
        """Of an event. ``first`` stands for the unit that is running."""
        block = self._named[name]
        if block.logic != STANDBY:
            return first or self.law_of(name)
        units = [self[child]._simplest for child in block.children] or [self.law_of(name)] * block.quantity
        return cold_standby([first or units[0], *units[1:]], block.switch)

    def _law_left(self, name: str, place: int, ages: Mapping[str, Sequence[float]]) -> Law:
        if not self._named[name].children:
            return self._law(name, outlook.life_left(name, self.law_of(name), ages[name][place]))
        unit = self[self._named[name].children[0]]
        counts = unit._shape.counts
        own = tuple((p, tuple(ages[p][place * counts[p] : (place + 1) * counts[p]])) for p in unit.parts)
        return self._law(name, replace(unit, _ages=own))

    @property
    def _simplest(self) -> Law:
        return self._laws[0][0] if len(self._shape.events) == 1 else self

    def _each(self, method: str, t: Floats) -> Floats:
        laws, places = self._laws
        return np.array([getattr(law, method)(t) for law in laws])[places]

    def _chances(self, t: Floats) -> Floats:
        laws, places = self._laws
        hazards = -np.array([law.cumulative_hazard(t) for law in laws])
        return np.array([-np.expm1(hazards), np.exp(hazards)])[:, places]

    # With repairs

    @cached_property
    def _components(self) -> dict[str, Component]:
        return {block.name: block.component for block in self._blocks if block.component}

    def _is_served(self, name: str) -> bool:
        """Whether any work is done on a block's parts."""
        return any(each.restored or each.period for each in self[name]._components.values())

    def _behaviour(self, name: str) -> Behaviour:
        block = self._named[name]
        if self._ages is not None:
            raise InputError("The life that is left to a machine counts no repairs. Use the machine itself.")
        if block.logic == STANDBY and self._is_served(name):
            raise NeedsSimulation(f"the standby group {quoted(name)} is repaired or maintained")
        return block.component if block.logic != STANDBY and block.component else Component(self._law(name))

    def _event_behaviours(self) -> list[Behaviour]:
        own = {name: self._behaviour(name) for name in self._shape.rows}
        return [own[copy.name] for copy in self._shape.events]

    def _affected(self, name: str, component: Component) -> dict[int, Behaviour]:
        event = self._shape.event_of[name]
        plain = self._named[event].logic != STANDBY
        new = component if plain else self._with_components({name: component})._behaviour(event)
        return dict.fromkeys(self._shape.rows[event], new)

    def _copies(self, name: str) -> int:
        return self._shape.counts[name]

    def _outline(self) -> object:
        return self._shape

    # As a law

    def sf(self, t: ArrayLike) -> Floats:
        return self._top(floats(t), self._chances)[1][()]

    def cdf(self, t: ArrayLike) -> Floats:
        return self._top(floats(t), self._chances)[0][()]

    def _near_hazard(self, t: ArrayLike) -> Floats:
        return hazard_of(self._top(floats(t), self._chances))

    def cumulative_hazard(self, t: ArrayLike) -> Floats:
        ages, result = floats(t), self._near_hazard(t)
        if (far := result > 700).any():
            result[far] = self._far(ages[far])[0]
        return result[()] + 0.0

    def hazard(self, t: ArrayLike) -> Floats:
        ages, diagram = floats(t), self._structure().diagram
        flat, results = ages.ravel(), []
        for batch in np.array_split(flat, 1 + len(flat) * diagram.slots // 4_000_000):
            chances = self._chances(batch)
            with np.errstate(all="ignore"):
                birnbaum, working = diagram.birnbaum(chances), diagram.chances(chances)[1]
                terms = np.where(birnbaum * chances[1] == 0, 0.0, birnbaum * chances[1] * self._each("hazard", batch))
                rates = terms.sum(0) / working
            if (far := working < 1e-280).any():
                rates[far] = self._far(batch[far])[1]
            results.append(rates)
        return np.concatenate(results).reshape(ages.shape)[()]

    def _far(self, t: Floats) -> Floats:
        diagram = self._structure().diagram
        batches = np.array_split(t, 1 + len(t) * diagram.slots // 4_000_000)
        return np.hstack(
            [diagram.far_tail(self._each("cumulative_hazard", b), self._each("hazard", b)) for b in batches]
        )

    @cached_property
    def failure_free(self) -> float:
        """When the parts that may have failed are first enough to stop it."""
        laws, places = self._laws
        starts = np.array([law.failure_free for law in laws])[places]
        candidates = np.unique(starts)
        failed = starts[:, None] <= candidates
        return float(candidates[np.argmax(self._structure().diagram.chances(np.array([failed, ~failed], float))[0])])

    @cached_property
    def _kinks(self) -> Floats:
        kinks = np.unique(np.concatenate([[0.0], *(law._kinks for law in self._laws[0])]))
        return kinks[np.isfinite(kinks)]

    @property
    def _has_steps(self) -> bool:
        return any(law._has_steps for law in self._laws[0])

    # Questions

    def availability(self, t: ArrayLike | None = None) -> Floats:
        """The chance that it works at time t, or in the long run, when each part is repaired on its own.

        A part without repair data stays failed.
        """
        self._check_exact()
        return self._down(times(math.inf if t is None else t), self._event_behaviours())[1][()]

    def causes(self, t: float | None = None) -> pd.Series:
        """Of the machine's failures by time t, or of all, the share in which each part is the last straw."""
        return causes.shares(self, math.inf if t is None else positive(t, "The time", "t")).copy()

    def summary(self, t: float, names: Iterable[str] | None = None) -> pd.DataFrame:
        """For each level: ``reliability`` and ``hazard`` at t, ``mean_life``, ``b10`` and ``b50``."""
        time, levels = positive(t, "The time", "t", or_zero=True), list(self._named if names is None else names)
        columns = ["reliability", "hazard", "mean_life", "b10", "b50"]
        rows = [_figures(self[name]._simplest, time) for name in levels]
        return pd.DataFrame(rows, pd.Index(levels, name="name"), columns)

    def target(self, t: float, reliability: float, parts: str | Iterable[str]) -> "Target":
        """What it takes of one part, or of several by a common factor, to have that reliability at time t."""
        return targets.solve(self, t, reliability, [parts] if isinstance(parts, str) else list(parts))

    def improvements(self, t: float, reliability: float) -> pd.DataFrame:
        """The same for each part on its own, with the spare copies that would do instead. The least change is first."""
        return targets.ranked(self, t, reliability)

    def after(
        self, now: float, replacements: "Readable | None" = None, *, ignore: Collection[str] = (), **choices: Any
    ) -> "Outlook":
        """The machine from ``now`` on, given that every part works.

        ``replacements`` is a table of ``name``, ``copy`` and ``time``. It may name parts in ``ignore`` to no effect.
        """
        return outlook.after(self, now, replacements, ignore, choices)


@lru_cache(maxsize=512)
def _interned(system: System) -> System:
    """An assembly that a change has not touched keeps what it has computed."""
    return system


@lru_cache(maxsize=512)
def _figures(law: Law, t: float) -> tuple[float, ...]:
    return float(law.sf(t)), float(law.hazard(t)), *lives(law)


@lru_cache(maxsize=512)
def lives(law: Law) -> tuple[float, ...]:
    """The mean life, B10 and B50."""
    return law.mean(), *law.b_life([10, 50]).tolist()


def checked_law(law: Any) -> Law:
    if not isinstance(law, Law):
        raise InputError(
            f"Expected a distribution, such as rc.Weibull(2, 1000) or fit.law, not {type(law).__name__}.", "law"
        )
    return law
