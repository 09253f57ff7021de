"""The nodes and links of a network."""

from dataclasses import dataclass

from relcore.systems.components import Component

SOURCE, STANDBY, USER = "source", "standby", "user"


@dataclass(frozen=True)
class Link:
    """With a ``switching_time`` it is normally open. With no ``component`` it never fails."""

    name: str
    tail: str
    head: str
    one_way: bool = False
    component: Component | None = None
    switching_time: float = 0.0

    @property
    def label(self) -> str:
        return self.name


@dataclass(frozen=True)
class Node:
    """A standby source has a ``switching_time``, and a user with a battery an ``autonomy``."""

    name: str
    role: str = ""
    weight: float = 1.0
    component: Component | None = None
    switching_time: float = 0.0
    autonomy: float = 0.0
    outage_cost: float = 0.0
    position: tuple[float, float] | None = None

    @property
    def label(self) -> str:
        """Its name as a component."""
        return f"node {self.name}"

    @property
    def supplies(self) -> bool:
        return self.role in (SOURCE, STANDBY)
