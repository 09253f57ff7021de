"""A plan within a budget for its planned work."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from relcore.errors import InputError, listed, positive
from relcore.fleet.plan import Plan
from relcore.fleet.verdicts import OVER_BUDGET, SCHEDULE
from relcore.policies.knapsack import best_within, gain_by_budget
from relcore.units import number


@dataclass(frozen=True, eq=False)
class Budget:
    """Amounts are over the plan's period, in money or ``in_hours``.

    ``needs`` are what each row's planned work takes with no limit, and ``committed`` the part that no budget cuts.
    ``curve`` is the total cost, by the budget from which it holds.
    """

    limit: float | None
    in_hours: bool
    committed: float
    needs: pd.Series = field(repr=False)
    dropped: pd.Series = field(repr=False)  # What each of those schedules would have saved.
    curve: pd.Series = field(repr=False)

    @property
    def spent(self) -> float:
        return float(self.needs.drop(self.dropped.index).sum())


def within_budget(plan: Plan, budget: float | None = None, *, in_hours: bool = False) -> Plan:
    """Keep the schedules that together save most within a budget for planned work. The other parts run to failure.

    Fixed intervals, first steps and planned work that is kept as it is today are always paid for.

    Parameters
    ----------
    plan : Plan
        The result of `plan_fleet`.
    budget : float, optional
        The most to spend on planned work over the plan's ``period``, which is a year where that is known.
    in_hours : bool, default False
        Whether the budget is in hours of planned work. They are from the table of parts, or else the hours down.

    Returns
    -------
    Plan
        A dropped schedule has the verdict ``over the budget``. The plan's ``budget`` has the ``curve`` of the total
        cost.

    Notes
    -----
    The budget keeps or drops whole schedules. The choice is exact for up to about 60, and within a hair of the best
    for more. It does not cover the cost of stops.
    """
    if plan.budget and len(plan.budget.dropped):
        raise InputError("This plan is within a budget already. Start from the plan without one.", "plan")
    table = plan.table
    needs = (table["plan_planned"] * table["planned_hours" if in_hours else "preventive_cost"]).fillna(0.0)
    is_optional = ((table["verdict"] == SCHEDULE) & ~table["is_step"] & ~table["is_fixed"]).to_numpy()
    if in_hours and len(unknown := table.index[(table["verdict"] == SCHEDULE) & table["planned_hours"].isna()]):
        raise InputError(
            f"The hours of a planned job are not known for {listed(unknown, 4)}. Give them as labour_hours in the "
            "table of parts.",
            "budget_hours",
        )
    costs, gains = needs.to_numpy()[is_optional], table["saving"].to_numpy()[is_optional]
    committed, is_dropped = float(needs[~is_optional].sum()), np.zeros(len(table), bool)
    if budget is not None:
        field_name = "budget_hours" if in_hours else "budget"
        if positive(budget, "The budget", field_name, or_zero=True) < committed * (1 - 1e-9):
            raise InputError(_too_small(plan, needs[~is_optional], in_hours), field_name)
        is_dropped[is_optional] = ~best_within(costs, gains, max(budget - committed, 0.0)) & (gains > 0)
    steps, gained = gain_by_budget(costs, gains)
    curve = pd.Series(table["cost"].sum() + gains.sum() - gained, committed + steps)
    found = Budget(budget, in_hours, committed, needs, table["saving"][is_dropped], curve)
    return replace(plan, table=_without(plan, is_dropped) if is_dropped.any() else table, budget=found)


def _too_small(plan: Plan, needs: pd.Series, in_hours: bool) -> str:
    amount = f"{number(needs.sum(), 4)} h" if in_hours else plan.units.money(needs.sum())
    return (
        f"The budget is below the {amount} {plan.per} that the fixed tasks take. "
        "Those are fixed intervals, first steps "
        f"and planned work that is kept as it is: {listed(needs[needs > 0].nlargest(len(needs)).index, 4)}."
    )


def _without(plan: Plan, is_dropped: np.ndarray) -> pd.DataFrame:
    table, units = plan.table, plan.units
    own = table[is_dropped]
    cost = own["cost"] + own["saving"]
    reasons = [
        f"Replacing it at {units.duration(age)} would save {units.money(saving)} {plan.per}."
        for age, saving in zip(own["interval"], own["saving"], strict=True)
    ]
    values = {
        "verdict": OVER_BUDGET,
        "policy": "run_to_failure",
        "reason": reasons,
        "cost": cost,
        "plan_planned": 0.0,
        "plan_failures": cost / own["failure_cost"],
        **dict.fromkeys(["interval", "saving", "saving_low", "saving_high", "rounding_cost"], math.nan),
        "next_step": "Run it to failure for now, and ask for the budget that its schedule needs.",
    }
    columns = {}
    for name, value in values.items():
        columns[name] = table[name].to_numpy(copy=True)
        columns[name][is_dropped] = value
    return table.assign(**columns)
