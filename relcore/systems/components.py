"""How one component fails and is repaired, and its chance of being down at a time."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relcore.arrays import Floats
from relcore.errors import InputError, positive
from relcore.laws.base import Law
from relcore.laws.chance import Chance
from relcore.laws.exponential import Exponential
from relcore.laws.stretched import as_weibull
from relcore.systems import repairs
from relcore.units import number


class Behaviour(ABC):
    """What an event of a structure needs."""

    @abstractmethod
    def chances(self, t: Floats) -> Floats:
        """The chances of being failed and of working, at each time from 0 on. An infinite time is the long run."""

    @property
    def varies(self) -> bool:
        """Whether the chances depend on time."""
        return True

    def jumps(self, end: float, most: int) -> Floats:
        """The first times up to ``end`` after which the chances jump."""
        return np.zeros(0)


def constant_rate(law: Law | None) -> float | None:
    """The rate of a law that has no memory."""
    if isinstance(law, Exponential):
        return law.rate
    weibull = as_weibull(law)
    return 1 / weibull.eta if weibull and weibull.beta == 1 and not weibull.gamma else None


@dataclass(frozen=True)
class Component(Behaviour):
    """A ``life``, and the law of the time that a ``repair`` takes, after which it is as good as new.

    With an ``inspection_period``, a failure is hidden until the next inspection, and with no repair law it is then
    mended at once.
    """

    life: Law
    repair: Law | None = None
    inspection_period: float | None = None
    first_inspection: float | None = None

    def __post_init__(self) -> None:
        if self.inspection_period is not None:
            period = positive(self.inspection_period, "The inspection period", "inspection_period")
            first = period if self.first_inspection is None else self.first_inspection
            first = positive(first, "The time of the first inspection", "first_inspection", or_zero=True)
            object.__setattr__(self, "first_inspection", first)
        elif self.first_inspection is not None:
            raise InputError("A first inspection needs an inspection period.", "first_inspection")

    def __str__(self) -> str:
        repair = f"; repair {number(self.repair.mean())}" if self.repair and self.varies else ""
        return f"{self.life}{repair}" + (f"; tested every {number(p, 4)}" if (p := self.inspection_period) else "")

    @property
    def varies(self) -> bool:
        return not isinstance(self.life, Chance)

    @property
    def restored(self) -> bool:
        """Whether it comes back after a failure."""
        return self.varies and bool(self.repair or self.inspection_period)

    def chances(self, t: Floats) -> Floats:
        if not self.restored:
            return life_chances(self.life, t)
        rate, repair_rate = constant_rate(self.life), constant_rate(self.repair) if self.repair else math.inf
        if self.inspection_period:
            if rate is None or repair_rate is None:
                message = "With inspections, the exact method needs constant rates of failure and repair."
                raise InputError(f"{message} Simulate instead.", "inspection_period")
            return repairs.inspected(rate, repair_rate, self.inspection_period, self.first_inspection or 0.0, t)
        assert self.repair
        if rate is None or repair_rate is None:
            return repairs.alternating(self.life, self.repair, t)
        return repairs.constant_rates(rate, repair_rate, t)

    def jumps(self, end: float, most: int) -> Floats:
        if not self.inspection_period or not self.varies:
            return np.zeros(0)
        times = (self.first_inspection or 0.0) + self.inspection_period * np.arange(most)
        return times[times < end]


def life_chances(law: Law, t: Floats) -> Floats:
    if isinstance(law, Chance):
        return np.array([[law.probability], [1 - law.probability]]).repeat(len(t), axis=1)
    hazard = -law.cumulative_hazard(t)
    return np.array([-np.expm1(hazard), np.exp(hazard)])


@dataclass(frozen=True)
class Scaled(Behaviour):
    """Another behaviour's chance of being failed, times a factor, and at most 1."""

    whole: Behaviour
    factor: float

    def __str__(self) -> str:
        return f"{number(self.factor)} × ({self.whole})"

    @property
    def varies(self) -> bool:
        return self.whole.varies

    def chances(self, t: Floats) -> Floats:
        failed, working = self.whole.chances(t)
        return np.array([self.factor * failed, working + (1 - self.factor) * failed]).clip(0.0, 1.0)

    def jumps(self, end: float, most: int) -> Floats:
        return self.whole.jumps(end, most)


def chances_of(behaviours: Sequence[Behaviour], t: Floats) -> Floats:
    """The shape is (2, behaviours, times). Copies of one behaviour are computed once."""
    different: dict[Behaviour, int] = {}
    places = [different.setdefault(each, len(different)) for each in behaviours]
    return np.stack([each.chances(t) for each in different], axis=1)[:, places] if places else np.zeros((2, 0, len(t)))
