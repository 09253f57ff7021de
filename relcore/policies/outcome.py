"""What a policy gives at an interval."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from relcore.display import Displayed
from relcore.policies.search import Curve
from relcore.units import number, percent, rounded

if TYPE_CHECKING:
    from relcore.policies.base import Policy

NEAR = 0.02


@dataclass(frozen=True)
class Outcome(Displayed):
    """Long-run figures for one item, per unit of the law's time. An infinite interval is no planned work."""

    policy: "Policy" = field(repr=False)
    interval: float
    cost_rate: float
    failure_rate: float
    planned_rate: float

    @property
    def saving(self) -> float:
        """The share of the cost of running to failure that is saved."""
        return 1 - self.cost_rate / self.policy.run_to_failure_rate

    @property
    def failure_cost_rate(self) -> float:
        """The part of the cost rate that failures cause."""
        return self.failure_rate * self.policy.failure_cost

    @property
    def preventive_cost_rate(self) -> float:
        """The part of the cost rate that planned work causes."""
        return self.planned_rate * self.policy.preventive_cost

    def _facts(self) -> list[tuple[str, str]]:
        return [
            ("Interval", number(self.interval, 4) if math.isfinite(self.interval) else "run to failure"),
            ("Cost per unit of time", number(self.cost_rate, 4)),
            ("Saving against running to failure", percent(self.saving)),
            ("Failures per unit of time", number(self.failure_rate, 4)),
            ("Planned jobs per unit of time", number(self.planned_rate, 4)),
        ]


@dataclass(frozen=True)
class Optimum(Outcome):
    """The cheapest outcome of a policy. Where that is running to failure, ``reason`` says why."""

    reason: str
    _curve: Curve = field(repr=False, compare=False)

    @cached_property
    def near_optimal(self) -> tuple[float, float] | None:
        """The shortest and longest interval within 2 % of the best cost. None for running to failure."""
        if math.isinf(self.interval):
            return None
        return self._curve.stretch(self.interval, self.cost_rate * (1 + NEAR))

    @cached_property
    def rounded(self) -> float:
        """The interval to three digits: to the nearest, unless the cost climbs steeply there, as it does past γ."""
        nearest = float(f"{self.interval:.3g}")
        if math.isinf(nearest) or self.policy.cost_rate(nearest) <= self.cost_rate * 1.001:
            return nearest
        return rounded(self.interval, 3, math.floor)

    def _facts(self) -> list[tuple[str, str]]:
        if self.near_optimal is None:
            return [*super()._facts(), ("Why", self.reason)]
        low, high = self.near_optimal
        return [*super()._facts(), ("Within 2 % of the best cost", f"{number(low, 4)} to {number(high, 4)}")]
