"""Cycles of m intervals of length T: m − 1 partial overhauls, and then a whole replacement."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from relcore.arrays import Floats, floats
from relcore.display import Displayed
from relcore.errors import InputError, positive, whole
from relcore.laws.base import Law
from relcore.policies import simulation
from relcore.policies.renewal import finite_mean
from relcore.policies.search import Curve
from relcore.policies.simulation import CYCLES, Cycles, Random, Simulated
from relcore.units import number

MOST_INTERVALS = 12
_HAZARDS = np.geomspace(1e-12, 1e8, 160)


@dataclass(frozen=True)
class OverhaulPlan(Displayed):
    """``m`` intervals to a cycle. An infinite ``interval`` says that no planned work pays."""

    m: int
    interval: float
    cost_rate: float
    failure_rate: float
    near_optimal: tuple[float, float] | None = None

    def _facts(self) -> list[tuple[str, str]]:
        return [
            ("Intervals to a cycle", str(self.m)),
            ("Interval", number(self.interval, 4)),
            ("Cost per unit of time", number(self.cost_rate, 4)),
        ]


@dataclass(frozen=True)
class Overhauls(ABC):
    """Interval j has the distribution ``laws[j − 1]``, so m is at most the number of distributions."""

    laws: Sequence[Law]
    partial_cost: float
    whole_cost: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "laws", tuple(self.laws) if isinstance(self.laws, Sequence) else (self.laws,))
        if not 1 <= len(self.laws) <= MOST_INTERVALS:
            raise InputError(f"Give a distribution for each interval, from 1 to {MOST_INTERVALS} of them.", "laws")
        for law in self.laws:
            finite_mean(law)
            if law.has_steps:
                raise InputError(
                    "Overhauls need continuous distributions, and a table of periods falls in steps.", "laws"
                )
        for name, value in vars(self).items():
            if name.endswith("_cost"):
                object.__setattr__(self, name, positive(value, f"The {name.replace('_', ' ')}", name))

    @abstractmethod
    def _cycle(self, m: int, t: Floats) -> tuple[Floats, Floats, Floats]:
        """The cost, the failures and the length that are expected."""

    @abstractmethod
    def _unplanned(self, m: int) -> tuple[float, float]:
        """The rates of cost and of failure as the interval grows without end."""

    @abstractmethod
    def _play(self, m: int, interval: float, count: int, random: Random) -> Cycles: ...

    def starting_ages(self, m: int, interval: float) -> Floats:
        """The age, on its own distribution, at which each interval starts.

        Parameters
        ----------
        m : int
            The number of intervals in a cycle, which has one partial overhaul fewer than that.
        interval : float
            The interval, in the unit of the lives.

        Returns
        -------
        ndarray
            A value for each one that was given, in the same shape.
        """
        return np.zeros(self._checked(m))

    def _checked(self, m: int) -> int:
        m = whole(m, "The number of intervals", "m", least=1)
        if m > len(self.laws):
            raise InputError(f"The model describes {len(self.laws)} intervals, so a cycle cannot have {m}.", "m")
        return m

    def _rate(self, m: int, t: Floats) -> Floats:
        with np.errstate(all="ignore"):
            cost, _, length = self._cycle(m, t)
            return np.asarray(cost / length)

    def cost_rate(self, m: int, t: ArrayLike) -> Floats:
        """The long-run cost per unit of time, with m intervals of each length in t.

        Parameters
        ----------
        m : int
            The number of intervals in a cycle, which has one partial overhaul fewer than that.
        t : array_like
            The length or lengths of each interval, in the unit of the lives.

        Returns
        -------
        ndarray
            A value for each one that was given, in the same shape.
        """
        m, intervals = self._checked(m), floats(t)
        if np.any(intervals < 0):
            raise InputError("An interval cannot be negative.", "t")
        return np.where(np.isposinf(intervals), self._unplanned(m)[0], self._rate(m, intervals))[()]

    def at(self, m: int, interval: float) -> OverhaulPlan:
        """The cost rate and the failure rate of one plan.

        Parameters
        ----------
        m : int
            The number of intervals in a cycle, which has one partial overhaul fewer than that.
        interval : float
            The interval, in the unit of the lives.

        Returns
        -------
        OverhaulPlan
            With ``m``, the ``interval`` and the ``cost_rate``.
        """
        m = self._checked(m)
        if interval == math.inf:
            return OverhaulPlan(m, interval, *self._unplanned(m))
        interval = positive(interval, "The interval", "interval")
        with np.errstate(all="ignore"):
            cost, failures, length = map(float, self._cycle(m, floats(interval)))
        if not math.isfinite(cost):
            raise InputError("The interval is out of all proportion to the lives. Check its unit.", "interval")
        return OverhaulPlan(m, interval, cost / length, failures / length)

    def optimum(self, m: int | None = None) -> OverhaulPlan:
        """The cheapest interval for that m or, with none given, the cheapest m and interval.

        Parameters
        ----------
        m : int, optional
            The number of intervals in a cycle, which has one partial overhaul fewer than that.

        Returns
        -------
        OverhaulPlan
            With ``m``, the ``interval`` and the ``cost_rate``.
        """
        if m is None:
            return min((self.optimum(m) for m in range(1, len(self.laws) + 1)), key=lambda plan: plan.cost_rate)
        m = self._checked(m)
        if m not in self._optima:
            self._optima[m] = self._search(m)
        return self._optima[m]

    @cached_property
    def _optima(self) -> dict[int, OverhaulPlan]:
        return {}

    def _search(self, m: int) -> OverhaulPlan:
        ages = np.concatenate([law.failing.inverse_cumulative_hazard(np.append(0, _HAZARDS)) for law in self.laws[:m]])
        means = [law.failing.mean() for law in self.laws[:m]]
        grid = np.unique(np.concatenate([ages, np.geomspace(1e-9 * min(means), 100 * max(means), 200)]))
        grid = grid[(grid > 0) & (grid < 1e100)]
        rates = self._rate(m, grid)
        grid, rates = grid[np.isfinite(rates)], rates[np.isfinite(rates)]
        curve = Curve(partial(self._rate, m), grid, rates, self._unplanned(m)[0])
        interval, rate = curve.minimum()
        if rate >= curve.limit * (1 - 1e-7) or interval == grid[-1]:
            return self.at(m, math.inf if math.isfinite(curve.limit) else interval)
        return OverhaulPlan(m, interval, rate, self.at(m, interval).failure_rate, curve.stretch(interval, 1.02 * rate))

    def simulate(self, m: int, interval: float, cycles: int = CYCLES, seed: int | None = None) -> Simulated:
        """The cost rate by playing the policy out, without its formula.

        Parameters
        ----------
        m : int
            The number of intervals in a cycle, which has one partial overhaul fewer than that.
        interval : float
            The interval, in the unit of the lives.
        cycles : int, default 20000
            How many cycles to simulate.
        seed : int, optional
            The seed of the random numbers. The same seed gives the same result, and None gives a new one each time.

        Returns
        -------
        Simulated
            With the ``cost_rate`` and its ``standard_error``.
        """
        interval = positive(interval, "The interval", "interval")
        return Simulated.of(self._play(self._checked(m), interval, *simulation.draws(cycles, seed)))

    def simulate_curves(self, seed: int | None = 0) -> dict[int, dict[float, Simulated]]:
        """For each m, a few intervals around the best of all.

        Parameters
        ----------
        seed : int, default 0
            The seed of the random numbers. The same seed gives the same result, and None gives a new one each time.

        Returns
        -------
        dict[int, dict[float, Simulated]]
        """
        best = self.optimum().interval
        centre = best if math.isfinite(best) else self.laws[0].failing.mean()
        return {
            m: {t: self.simulate(m, t, 4000, seed) for t in centre * np.array([0.6, 1, 1.6])}
            for m in range(1, len(self.laws) + 1)
        }

    def _job_costs(self, m: int) -> list[float]:
        return [self.partial_cost] * (m - 1) + [self.whole_cost]


@dataclass(frozen=True)
class MinimalRepairOverhauls(Overhauls):
    """Partial overhauls at fixed intervals, and then a replacement, with minimal repair in between.

    A failure is patched at ``repair_cost``, which leaves the hazard as it was.

    The cost rate is ((m − 1) c_partial + c_whole + c_repair Σ H_j(T)) / (mT). With one distribution it is the classic
    periodic replacement with minimal repair.

    Parameters
    ----------
    laws : Sequence[Law]
        The life distribution in each interval of a cycle, from new to the last before the replacement.
    partial_cost : float
        The cost of a planned partial overhaul.
    whole_cost : float
        The cost of the planned replacement that ends a cycle.
    repair_cost : float
        The cost of a minimal repair, which leaves the part as it was just before it failed.
    """

    repair_cost: float

    @property
    def _factors(self) -> Sequence[float]:
        return [0.0] * len(self.laws)

    def starting_ages(self, m: int, interval: float) -> Floats:
        ages = [0.0]
        for factor in self._factors[1 : self._checked(m)]:
            ages.append(factor * (ages[-1] + interval))
        return np.array(ages)

    def _cycle(self, m: int, t: Floats) -> tuple[Floats, Floats, Floats]:
        stages = zip(self.laws, self.starting_ages(m, 1.0), strict=False)
        failures = np.sum(
            [law.cumulative_hazard((k + 1) * t) - law.cumulative_hazard(k * t) for law, k in stages], axis=0
        )
        return sum(self._job_costs(m)) + self.repair_cost * failures, failures, m * t

    def _unplanned(self, m: int) -> tuple[float, float]:
        failures = float(np.mean([law.hazard(np.inf) for law in self.laws[:m]]))
        return self.repair_cost * failures, failures

    def _play(self, m: int, interval: float, count: int, random: Random) -> Cycles:
        stages = list(zip(self.laws, self._factors, self._job_costs(m), strict=False))
        return simulation.with_minimal_repair(stages, interval, self.repair_cost, count, random)


@dataclass(frozen=True, init=False)
class ImperfectOverhauls(MinimalRepairOverhauls):
    """Overhauls that take away only a part of the age.

    One distribution, with minimal repair. An overhaul takes the age back to a share of what it was.

    Interval j starts at age s_j = b_j (s_{j−1} + T). ``factors`` are the b_j, of which the first is 0.

    Parameters
    ----------
    law : Law
        The life distribution, such as ``Weibull(2.5, 1000)`` or ``fit.law``.
    factors : array_like
        For each interval, the share of the age so far that it starts with. The first is 0.
    partial_cost : float
        The cost of a planned partial overhaul.
    whole_cost : float
        The cost of the planned replacement that ends a cycle.
    repair_cost : float
        The cost of a minimal repair, which leaves the part as it was just before it failed.
    """

    factors: tuple[float, ...] = field(default=())

    def __init__(
        self, law: Law, factors: ArrayLike, partial_cost: float, whole_cost: float, repair_cost: float
    ) -> None:
        shares = np.atleast_1d(floats(factors, "factors"))
        if not 1 <= shares.size <= MOST_INTERVALS or shares.ndim > 1 or not np.all((shares >= 0) & (shares <= 1)):
            raise InputError(f"Give 1 to {MOST_INTERVALS} age factors, each from 0 to 1.", "factors")
        if shares[0]:
            raise InputError("The first interval starts new, so the first age factor must be 0.", "factors")
        object.__setattr__(self, "factors", tuple(shares.tolist()))
        super().__init__([law] * len(shares), partial_cost, whole_cost, repair_cost)

    @property
    def _factors(self) -> Sequence[float]:
        return self.factors


@dataclass(frozen=True)
class OverhaulsAtFailure(Overhauls):
    """Partial overhauls and then a replacement, each of which a failure brings forward.

    A failure ends its interval early, and the job that was due then costs more.

    The cost rate is Σ [c_j + (c'_j − c_j) F_j(T)] / Σ U_j(T), with c_j and c'_j the job's cost as planned and after a
    failure. With one distribution it is age replacement.

    Parameters
    ----------
    laws : Sequence[Law]
        The life distribution in each interval of a cycle, from new to the last before the replacement.
    partial_cost : float
        The cost of a planned partial overhaul.
    whole_cost : float
        The cost of the planned replacement that ends a cycle.
    partial_failure_cost : float
        The cost of a partial overhaul that a failure brings forward.
    whole_failure_cost : float
        The cost of a replacement that a failure brings forward.
    """

    partial_failure_cost: float
    whole_failure_cost: float

    def _stages(self, m: int) -> list[tuple[Law, float, float]]:
        after_failure = [self.partial_failure_cost] * (m - 1) + [self.whole_failure_cost]
        return list(zip(self.laws, self._job_costs(m), after_failure, strict=False))

    def _cycle(self, m: int, t: Floats) -> tuple[Floats, Floats, Floats]:
        stages = [
            (planned * law.sf(t) + failed * law.cdf(t), law.cdf(t), law.restricted_mean(t))
            for law, planned, failed in self._stages(m)
        ]
        cost, failures, length = np.sum(stages, axis=0)
        return cost, failures, length

    def _unplanned(self, m: int) -> tuple[float, float]:
        cost, failures, length = self._cycle(m, np.asarray(np.inf))
        return float(cost / length), float(failures / length)

    def _play(self, m: int, interval: float, count: int, random: Random) -> Cycles:
        return simulation.ended_by_failure(self._stages(m), interval, count, random)
