"""The replacement age with the least expected cost, over all the distributions that the data allow."""

import math
from typing import NamedTuple

import numpy as np

from relcore.arrays import Floats
from relcore.life.cutoff import CutOff
from relcore.life.fits.resampling import Resamples
from relcore.life.posterior import Posterior
from relcore.policies.base import Cycle, Policy
from relcore.policies.outcome import NEAR
from relcore.policies.uncertainty import bottoms, cycles_of

WORTHWHILE = 0.02  # A schedule must be expected to save this share of the cost of running to failure.
FITTED, POSTERIOR, STEP, WAIT = "fit", "posterior", "step", "no failures"  # What sets the interval.
_FAILURES_TO_WATCH, _LIVES_TO_WATCH = 3, (5, 30)


class ExpectedCosts(NamedTuple):
    """By age, with running to failure last. ``losses`` are what the policy minimises: its costs, or its downtime."""

    ages: Floats
    costs: Floats
    losses: Floats
    running_cost: float
    longest: float  # The longest age that a floor on the reliability allows.

    def cost_at(self, age: float) -> float:
        return _at(self.ages, self.costs, age)

    def loss_at(self, age: float) -> float:
        return _at(self.ages, self.losses, age)


class Choice(NamedTuple):
    interval: float
    basis: str


def _at(ages: Floats, rates: Floats, age: float) -> float:
    if age < ages[0]:  # Nothing fails so early, and the rate is that of the replacements alone.
        return float(rates[0] * ages[0] / age)
    return float(np.exp(np.interp(math.log(age), np.log(ages), np.log(np.maximum(rates, 1e-300)))))


def expected_costs(source: Posterior | Resamples, policy: Policy, running_cost: float = 0.0) -> ExpectedCosts:
    """``policy`` gives the costs and the options. ``running_cost`` is the cost rate of keeping any schedule."""
    if isinstance(source, Resamples) or policy.preventive_time or policy.failure_time or policy.discount_rate:
        cycles = cycles_of(policy, source.curves)
        costs, losses = policy._cost(cycles).mean(axis=0), policy._loss(cycles).mean(axis=0)
    else:
        planned, failures = source.expected_rates
        costs = losses = policy._cost(Cycle(failures, planned, np.ones(1)))
    costs = np.append(costs[:-1] + running_cost, costs[-1])
    longest = math.inf
    if policy.min_reliability:
        curves = source.curves
        longest = float(np.interp(-policy.min_reliability, -curves.survival.mean(axis=0), curves.ages))
    ages = source.ages[1:] if isinstance(source, Resamples) else source.ages
    return ExpectedCosts(ages, costs, costs if policy.objective == "cost" else losses, running_cost, longest)


def limit_of(cutoff: CutOff | None, policy: Policy) -> float:
    """The longest interval that may be advised. If a replacement is as bad as a failure, no life makes it pay."""
    if policy.objective == "cost":
        can_pay = policy.preventive_cost < policy.failure_cost
    else:
        can_pay = policy.preventive_time < policy.failure_time
    return cutoff.limit if cutoff and can_pay else math.inf


def lives_to_watch(posterior: Posterior, cutoff: CutOff) -> int:
    """Enough lives for about three of them to fail at the ages that a step opens up."""
    before, after = (posterior.at(max(age, 1e-9 * cutoff.limit))[0].mean() for age in (cutoff.reach, cutoff.limit))
    return 5 * round(float(np.clip(_FAILURES_TO_WATCH / max(before - after, 1e-9), *_LIVES_TO_WATCH)) / 5)


def choose_age(
    expected: ExpectedCosts, fitted_age: float | None, limit: float = math.inf, near: float = NEAR
) -> Choice:
    """The fitted distribution's best age if it costs within 2 % of the least, and otherwise the age that costs least.

    No age beyond ``limit`` is chosen, and with a limit the part never runs to failure.
    """
    longest = min(limit, expected.longest)
    allowed = np.where(expected.ages <= longest, expected.losses, np.inf)
    cheapest = min(float(bottoms(expected.ages, allowed[None], None)[0]), longest)
    best = min(cheapest, longest, key=expected.loss_at)
    least = expected.loss_at(best)
    if math.isinf(longest) and least > (1 - WORTHWHILE) * expected.losses[-1]:
        best = math.inf
    if fitted_age is not None and min(fitted_age, limit) <= expected.longest:
        age = min(fitted_age, limit)
        if expected.loss_at(age) <= (1 + near) * least:
            return Choice(age, FITTED if age == fitted_age else STEP)
    return Choice(best, STEP if math.isfinite(best) and best == limit else POSTERIOR)


def rates_at(posterior: Posterior, policy: Policy, age: float) -> Floats:
    """The cost rate of replacing at an age under each distribution, for a policy with no discounting."""
    survival, served = posterior.at(age)
    return policy._cost(Cycle(1 - survival, survival, served))
