"""The replacement policies side by side, and against what is done today."""

import math
from dataclasses import dataclass

import pandas as pd

from relcore.display import Displayed
from relcore.errors import InputError, positive, quoted
from relcore.laws.base import Law
from relcore.policies.outcome import Optimum, Outcome
from relcore.policies.replacement import AgeReplacement, BlockReplacement
from relcore.units import Units, number, percent

LABELS = {
    "age": "Replace at an age",
    "block": "Replace at fixed times",
    "run_to_failure": "Run to failure",
    "current": "Today's interval",
}


@dataclass(frozen=True)
class Comparison(Displayed):
    """The best of each policy for one law and one pair of costs. ``current`` is today's practice."""

    law: Law
    run_to_failure: Outcome
    age: Optimum
    block: Optimum
    current: Outcome | None

    @property
    def best(self) -> Optimum:
        """The cheapest policy. At equal costs a job, no block policy beats the best age."""
        return self.age

    @property
    def recommended(self) -> str:
        """The key of the cheapest policy in ``outcomes``."""
        return self.best.policy.name if math.isfinite(self.best.interval) else "run_to_failure"

    @property
    def outcomes(self) -> dict[str, Outcome]:
        """Every outcome by its key: ``age``, ``block``, ``run_to_failure`` and, if known, ``current``."""
        outcomes = {"age": self.age, "block": self.block, "run_to_failure": self.run_to_failure}
        return outcomes | ({"current": self.current} if self.current else {})

    def table(self, units: Units | None = None) -> pd.DataFrame:
        """The outcomes as text in the user's units, a row each."""
        units = units or Units()
        rows = [_row(key, outcome, units) for key, outcome in self.outcomes.items()]
        return pd.DataFrame(rows)

    def _facts(self) -> list[tuple[str, str]]:
        return [
            (LABELS[key], f"interval {number(o.interval, 4)}, cost rate {number(o.cost_rate, 4)}")
            for key, o in self.outcomes.items()
        ]


def _row(key: str, outcome: Outcome, units: Units) -> dict[str, str]:
    near = outcome.near_optimal if isinstance(outcome, Optimum) else None
    never = "never pays" if isinstance(outcome, Optimum) else "–"
    interval = units.duration(outcome.rounded) if isinstance(outcome, Optimum) else units.duration(outcome.interval, 4)
    span = 12 * units.usage if units.usage else max(1.0, 10.0 ** math.ceil(math.log10(outcome.policy.law.mean())))
    per = "a year" if units.usage else f"per {units.one if span == 1 else units.duration(span)}"
    return {
        "Policy": LABELS[key],
        "Interval": interval if math.isfinite(outcome.interval) else never,
        f"Cost {units.per}": units.money(outcome.cost_rate * units.period),
        "Saving": percent(outcome.saving) if math.isfinite(outcome.interval) else "–",
        "Within 2 % of its best": units.stretch(*near) if near else "–",
        f"Failures {per}": number(outcome.failure_rate * span),
        f"Planned jobs {per}": number(outcome.planned_rate * span),
    }


def compare_policies(
    law: Law,
    preventive_cost: float,
    failure_cost: float,
    *,
    current_interval: float | None = None,
    current_policy: str = "age",
) -> Comparison:
    """Optimise age and block replacement, and set them against running to failure.

    ``current_interval`` is the interval in use today, and ``current_policy`` says how it is counted: from
    each part's installation (``"age"``) or on a fixed schedule (``"block"``).
    """
    policies = {
        "age": AgeReplacement(law, preventive_cost, failure_cost),
        "block": BlockReplacement(law, preventive_cost, failure_cost),
    }
    if current_policy not in policies:
        message = f'Today\'s policy must be "age" or "block", not {quoted(current_policy)}.'
        raise InputError(message, "current_policy")
    current = None
    if current_interval is not None:
        interval = positive(current_interval, "Today's interval", "current_interval")
        if not 1e-12 < interval / law.mean() < 1e12:
            message = "Today's interval is out of all proportion to the part's life. Check its unit."
            raise InputError(message, "current_interval")
        current = policies[current_policy].at(interval)
    age, block = policies["age"], policies["block"]
    return Comparison(law, age.at(math.inf), age.optimum(), block.optimum(), current)
