"""The shape that every policy has, and the cost rate and optimum that follow from it."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relcore.arrays import Floats, floats
from relcore.errors import InputError, positive
from relcore.laws.base import Law
from relcore.policies import search
from relcore.policies.outcome import Optimum, Outcome
from relcore.policies.renewal import finite_mean

_LEAST_SAVING = 1e-7  # A smaller share of the cost cannot be told from the error of the renewal function.
_WIDEST_RATIO = 1e12


class Cycle(NamedTuple):
    """What is expected between one fresh start and the next."""

    failures: Floats
    planned: Floats
    length: Floats


@dataclass(frozen=True)
class Policy(ABC):
    """A rule for replacing a part, with one interval to choose.

    ``preventive_cost`` is the cost of a planned replacement, and ``failure_cost`` the whole cost of one after
    a failure. By the renewal-reward theorem the long-run cost rate is the expected cost of a cycle over its
    expected length. It is per item and per unit of the law's time. An infinite interval is running to
    failure.
    """

    law: Law
    preventive_cost: float
    failure_cost: float

    name: ClassVar[str]

    def __post_init__(self) -> None:
        for field, what in ("preventive_cost", "The preventive cost"), ("failure_cost", "The failure cost"):
            object.__setattr__(self, field, positive(getattr(self, field), what, field))
        if not 1 / _WIDEST_RATIO <= self.failure_cost / self.preventive_cost <= _WIDEST_RATIO:
            raise InputError("One cost is over 10¹² times the other. Check both.", "failure_cost")
        if not 0 < self.run_to_failure_rate < 1e200:
            raise InputError("The costs are too large or too small to compute with.", "failure_cost")

    @abstractmethod
    def cycle(self, t: Floats) -> Cycle:
        """The cycle at finite intervals t."""

    @abstractmethod
    def candidates(self, shortest: float) -> Floats:
        """Rising intervals from ``shortest`` on, close enough to see every dip of the cost rate."""

    @cached_property
    def _mean_life(self) -> float:
        return finite_mean(self.law)

    @property
    def run_to_failure_rate(self) -> float:
        """The cost rate with no planned work."""
        return self.failure_cost / self._mean_life

    def _rate(self, t: Floats) -> Floats:
        failures, planned, length = self.cycle(t)
        return (self.preventive_cost * planned + self.failure_cost * failures) / length

    def cost_rate(self, t: ArrayLike) -> Floats:
        """The long-run cost per unit of time at each interval in t."""
        intervals = floats(t)
        if np.any(intervals < 0):
            raise InputError("An interval cannot be negative.", "t")
        never = np.isposinf(intervals)
        with np.errstate(divide="ignore", over="ignore"):
            rates = self._rate(np.where(never, self._mean_life, intervals))
        return np.where(never, self.run_to_failure_rate, rates)[()]

    def at(self, interval: float) -> Outcome:
        """What the policy gives at one interval."""
        if interval == math.inf:
            failures, planned, length = 1.0, 0.0, self._mean_life
        else:
            interval = positive(interval, "The interval", "interval")
            failures, planned, length = map(float, self.cycle(floats(interval)))
        cost = self.preventive_cost * planned + self.failure_cost * failures
        return Outcome(self, interval, cost / length, failures / length, planned / length)

    def optimum(self) -> Optimum:
        """The cheapest interval of all. It is infinite where none beats running to failure."""
        # Every cycle costs at least the preventive cost, so a shorter interval is dearer than no policy.
        shortest = 0.9 * self._mean_life * min(self.preventive_cost / self.failure_cost, 1.0)
        grid = self.candidates(shortest)
        curve = search.Curve(self._rate, grid, self._rate(grid), self.run_to_failure_rate)
        interval, rate = curve.minimum()
        if rate < self.run_to_failure_rate * (1 - _LEAST_SAVING):
            return Optimum(**vars(self.at(interval)), reason="", _curve=curve)
        return Optimum(**vars(self.at(math.inf)), reason=self._why_not(grid), _curve=curve)

    def _why_not(self, grid: Floats) -> str:
        if self.preventive_cost >= self.failure_cost:
            return "A planned replacement costs at least as much as a failure."
        hazard = self.law.hazard(grid[grid > self.law.failure_free])
        if np.all(hazard[1:] <= hazard[:-1]):
            if self.law.failure_free:
                return "γ is too short to repay planned work, and the failure rate does not rise after it."
            return "The failure rate does not rise with age, so a new part is no safer than a used one."
        return "The failure rate rises too little with age to repay planned work at these costs."

    def _best_intervals(self, ratios: ArrayLike) -> Floats:
        """The cheapest interval at each cost ratio (failure over preventive), to about 1 %: for charts."""
        ratio = floats(ratios, "ratios")[:, None]
        coarse = self.candidates(0.9 * self._mean_life / max(ratio.max(), 1.0))
        grid = np.interp(np.arange(8 * len(coarse) - 7) / 8, np.arange(len(coarse)), coarse)
        failures, planned, length = self.cycle(grid)
        rates = (planned / ratio + failures) * (self._mean_life / length)
        return np.where(rates.min(axis=1) < 1 - _LEAST_SAVING, grid[rates.argmin(axis=1)], np.inf)
