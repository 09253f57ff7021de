"""What a policy gives at an interval."""

import math
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from relcore.display import Displayed
from relcore.policies.search import Curve
from relcore.units import number, percent, rounded

if TYPE_CHECKING:
    from relcore.policies.base import Policy

NEAR = 0.02


def share_saved(cost: float, baseline: float) -> float:
    """Running to failure costs nothing in the long run if some parts never fail."""
    if not baseline:
        return -math.inf if cost else 0.0
    return 1 - cost / baseline


@dataclass(frozen=True, repr=False)
class Outcome(Displayed):
    """Long-run figures for one item, per unit of the distribution's time. An infinite interval is no planned work."""

    policy: "Policy" = field(repr=False)
    interval: float
    preventive_cost_rate: float
    failure_cost_rate: float
    failure_rate: float
    planned_rate: float
    _: KW_ONLY
    availability: float = 1.0
    min_age: float | None = None  # At visits: the age from which a part is replaced.

    @property
    def cost_rate(self) -> float:
        return self.preventive_cost_rate + self.failure_cost_rate

    @property
    def saving(self) -> float:
        """The share of the cost of running to failure that is saved."""
        return share_saved(self.cost_rate, self.policy.run_to_failure_rate)

    @property
    def rounded(self) -> float:
        """The interval as it is advised, to three digits."""
        return float(f"{self.interval:.3g}")

    def __repr__(self) -> str:
        return f"{type(self).__name__}(interval={self.interval:.6g}, cost_rate={self.cost_rate:.6g})"

    def _facts(self) -> list[tuple[str, str]]:
        return [
            ("Interval", number(self.interval, 4) if math.isfinite(self.interval) else "run to failure"),
            ("Cost per unit of time", number(self.cost_rate, 4)),
            ("Saving against running to failure", percent(self.saving)),
            ("Failures per unit of time", number(self.failure_rate, 4)),
            ("Planned jobs per unit of time", number(self.planned_rate, 4)),
        ]


@dataclass(frozen=True, repr=False)
class Optimum(Outcome):
    """The best outcome of a policy. Where that is running to failure, or is set by a floor, ``reason`` says so."""

    reason: str
    _curve: Curve = field(repr=False, compare=False)

    @cached_property
    def near_optimal(self) -> tuple[float, float] | None:
        """The shortest and longest interval within 2 % of the best cost. None for running to failure."""
        if math.isinf(self.interval):
            return None
        return self._curve.stretch(self.interval, self._curve.at(self.interval) * (1 + NEAR))

    @property
    def rounded(self) -> float:
        """To the nearest, unless that passes the floor, or the cost climbs steeply there as it does past γ."""
        nearest, curve = super().rounded, self._curve
        if math.isinf(nearest) or curve.stepped:
            return self.interval
        if curve.at(nearest) <= curve.at(self.interval) * 1.001 and not (curve.bounded and nearest > curve.grid[-1]):
            return nearest
        return rounded(self.interval, 3, math.floor)

    def _facts(self) -> list[tuple[str, str]]:
        if self.near_optimal is None:
            return [*super()._facts(), ("Why", self.reason)]
        low, high = self.near_optimal
        return [*super()._facts(), ("Within 2 % of the best cost", f"{number(low, 4)} to {number(high, 4)}")]
