"""A model as the methods see it: events with behaviours, and the structure that joins them.

Each block diagram, fault tree and network holds one of these as ``compiled``. Simulation, sensitivity, advice and
charts all work through it, and the model itself keeps only what a user calls.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from relcore.arrays import Floats, floats
from relcore.errors import InputError, positive, quoted
from relcore.progress import Progress
from relcore.systems.components import Behaviour, Component, NeedsSimulation, chances_of
from relcore.systems.engine.diagram import Diagram
from relcore.systems.engine.structure import Structure
from relcore.systems.long_run import long_run, tested
from relcore.systems.names import unknown


def times(t: ArrayLike) -> Floats:
    values = floats(t)
    if not (values >= 0).all():
        raise InputError("A time must be zero or more.", "t")
    return values


class Compiled(ABC):
    """The quantity in question is the probability of being down: a network's risk, or one ``user``'s unavailability."""

    @property
    @abstractmethod
    def components(self) -> Mapping[str, Component]: ...

    @abstractmethod
    def with_components(self, components: Mapping[str, Component]) -> Self: ...

    @abstractmethod
    def event_behaviours(self) -> list[Behaviour]:
        """Of each event of the structure, with its repairs."""

    @abstractmethod
    def affected(self, name: str, component: Component) -> dict[int, Behaviour]:
        """The events that a component is part of, as they would be if it were this one."""

    @abstractmethod
    def objective(self, user: str | None) -> Diagram: ...

    @abstractmethod
    def outline(self) -> object:
        """What is equal in two models that differ in their components alone."""

    def copies(self, name: str) -> int:
        return 1

    def moment(self, t: float | None) -> Floats:
        """One time, at which the events are independent. None is the long run."""
        if t is None and len(tested(self.event_behaviours())) > 1:
            raise InputError("Several components are tested, and rise and fall together. Give a time, as t.", "t")
        return np.array([math.inf if t is None else positive(t, "The time", "t", or_zero=True)])

    def exact_chances(self, t: Floats) -> Floats:
        self.check_exact()
        return chances_of(self.event_behaviours(), t)

    def check_exact(self) -> None:
        for name, component in self.components.items():
            if component.obstacle:
                raise NeedsSimulation(f"{quoted(name)} {component.obstacle}")

    def named_component(self, name: str) -> Component:
        if name not in self.components:
            raise unknown(name, self.components, "component", "component")
        return self.components[name]


class CompiledLogic(Compiled):
    """A block diagram or a fault tree: one structure, with a name and a behaviour for each of its events."""

    @abstractmethod
    def structure(self, progress: Progress | None = None) -> Structure: ...

    @abstractmethod
    def event_names(self) -> Sequence[str]: ...

    @abstractmethod
    def chances(self, t: Floats) -> Floats:
        """Failed and working, with the shape (2, events, times)."""

    @abstractmethod
    def time(self, t: float | None) -> float:
        """The time that None stands for."""

    def objective(self, user: str | None) -> Diagram:
        if user is not None:
            raise InputError("Only a network has consumers.", "user")
        return self.structure().diagram

    def moment(self, t: float | None) -> Floats:
        settled = all(each.restored or not each.varies for each in self.components.values())
        return super().moment(t if settled else self.time(t))

    def pair(self, t: float | None) -> Floats:
        time = times(self.time(t))
        if time.ndim:
            raise InputError("Give one time here, not several.", "t")
        return self.chances(time[None])[..., 0]

    def whole(self, t: Floats, chances: Callable[[Floats], Floats]) -> Floats:
        """Both chances of the whole, at times of any shape. Many times go in batches, to bound the memory."""
        diagram, flat = self.structure().diagram, t.ravel()
        batches = np.array_split(flat, 1 + len(flat) * diagram.events // 4_000_000)
        return np.concatenate([diagram.chances(chances(batch)) for batch in batches], axis=-1).reshape(2, *t.shape)

    def down(self, t: Floats, behaviours: Sequence[Behaviour]) -> Floats:
        """The same for components that may be repaired, where an infinite time is the long run."""
        endless = np.isinf(t)
        result = self.whole(np.where(endless, 0.0, t), lambda each: chances_of(behaviours, each))
        if endless.any():
            cases, weights = long_run(behaviours)
            result[..., endless] = (self.structure().diagram.chances(cases) @ weights)[:, None]
        return result
