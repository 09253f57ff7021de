"""A plan's schedules, moved to stops that the parts of a unit share."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from relcore.display import Displayed
from relcore.errors import InputError, positive
from relcore.fleet.outlook import dates_of
from relcore.fleet.plan import Plan
from relcore.fleet.verdicts import RUN
from relcore.laws.exponential import Exponential
from relcore.life.posterior import Posterior
from relcore.policies.grouping import Grouping, Member, grouped
from relcore.policies.replacement import AgeReplacement
from relcore.progress import Progress
from relcore.units import Units, counted, rounded

_MOST_STOPS = 60  # For each unit, in the calendar.


@dataclass(frozen=True, eq=False, repr=False)
class Stops(Displayed):
    """Amounts are over the plan's period, for the scheduled parts of the units in service, with their stops.

    ``classes`` has each class's ``units``, ``interval``, ``cost``, ``separate_cost`` and ``saving``. Its interval is
    infinite where shared stops do not pay. ``parts`` has each part's ``class``, ``stop_interval``, ``threshold`` and
    ``has_own_stop``. A part with its own stop is replaced at the threshold itself, and at an infinite one never.
    """

    plan: Plan
    stop_cost: float
    is_fixed: bool
    classes: pd.DataFrame
    parts: pd.DataFrame
    groupings: dict[str, Grouping]
    first_stop: float | None = None

    @cached_property
    def applied(self) -> Plan:
        """The plan with each scheduled part's jobs and cost under the stops, whose own cost the parts share by jobs.

        A part's ``interval`` is then the age at which one that was fitted at a stop is changed.
        """
        table, parts, units = self.plan.table.copy(), self.parts, self.plan.units
        own, is_never = table.loc[parts.index], np.isinf(parts["threshold"])
        work = parts["cost"] - parts["planned"] * (own["preventive_cost"] + self.stop_cost * parts["has_own_stop"])
        shared = parts["planned"].where(~parts["has_own_stop"], 0.0)
        stopping = parts["class"].map(self.classes["cost"] - parts["cost"].groupby(parts["class"]).sum()).astype(float)
        cost = parts["cost"] + (stopping * shared / shared.groupby(parts["class"]).transform("sum")).fillna(0.0)
        apart = np.ceil(parts["threshold"] / parts["stop_interval"] - 1e-9).clip(1) * parts["stop_interval"]
        interval = apart.mask(parts["has_own_stop"], parts["threshold"]).mask(is_never)
        values = {"cost": cost, "plan_planned": parts["planned"], "interval": interval}
        values |= {"plan_failures": (work / own["failure_cost"]).clip(0).fillna(own["plan_failures"])}
        values |= {
            name: (own[name] + own["cost"] - cost).mask(is_never) for name in ("saving", "saving_low", "saving_high")
        }
        values |= {
            "policy": own["policy"].mask(is_never, "run_to_failure"),
            "verdict": own["verdict"].mask(is_never, RUN),
        }
        values["next_step"] = [rule_at_stops(row, units) for row in parts.itertuples()]
        for name, column in values.items():
            table.loc[parts.index, name] = column
        return replace(self.plan, table=table, stops=self)

    def first_due(self, items: pd.DataFrame) -> pd.Series:
        """For lives in service, the time to the stop that takes each. It is NaN for a part that shares no stop."""
        shared = self.parts[~self.parts["has_own_stop"] & np.isfinite(self.parts["threshold"])]
        every, threshold = (items["part"].map(shared[name]).astype(float) for name in ("stop_interval", "threshold"))
        next_stop = -items["until"] % every if "meter" in self.plan.fleet.log.events else 0 * every
        if self.first_stop is not None:
            next_stop = self.first_stop + 0 * every
        return next_stop + np.ceil((threshold - items["time"] - next_stop) / every - 1e-9).clip(0) * every

    @cached_property
    def work(self) -> pd.DataFrame:
        """A row for each item that is changed at a stop of the coming period, if none fails before."""
        records, shared = self.plan.fleet.records, self.parts[~self.parts["has_own_stop"]]
        items = records.lives[records.lives["running"] & ~records.lives["many"]]
        items = items.join(
            shared.loc[np.isfinite(shared["threshold"]), ["stop_interval", "threshold"]], "part", "inner"
        )
        first = self.first_due(items)
        apart = np.ceil(items["threshold"] / items["stop_interval"] - 1e-9).clip(1) * items["stop_interval"]
        counts = ((self.plan.period - first) // apart + 1).clip(0, _MOST_STOPS).to_numpy(int)
        rows = np.repeat(np.arange(len(items)), counts)
        times = np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)
        due_in = first.to_numpy()[rows] + times * apart.to_numpy()[rows]
        work = items.iloc[rows].assign(due_in=due_in.round(6), is_first=times == 0).reset_index(drop=True)
        work["reading"] = work["until"] + work["due_in"] if "meter" in self.plan.fleet.log.events else np.nan
        work["date"] = dates_of(self.plan, work["due_in"], work["unit"])
        work["cost"] = work["count"] * work["part"].map(self.plan.table["preventive_cost"])
        return work[
            ["unit", "part", "item", "position", "count", "time", "due_in", "reading", "date", "cost", "is_first"]
        ]

    @cached_property
    def calendar(self) -> pd.DataFrame:
        """A row for each coming stop with work: ``unit``, ``due_in``, ``reading``, ``date``, ``work`` and ``cost``."""
        work = self.work.assign(work=(self.work["item"] + " " + self.work["position"]).str.strip())
        how = {"reading": "first", "date": "first", "work": ", ".join, "cost": "sum"}
        stops = work.groupby(["unit", "due_in"]).agg(how).reset_index()
        return stops.assign(cost=stops["cost"] + self.stop_cost).sort_values(["date", "due_in"], ignore_index=True)

    def _facts(self) -> list[tuple[str, str]]:
        units = self.plan.units
        return [
            (str(name) or counted(int(row["units"]), "unit"), f"stop every {units.duration(row['interval'])}")
            for name, row in self.classes.iterrows()
        ]


def plan_stops(
    plan: Plan,
    stop_cost: float | None = None,
    interval: float | None = None,
    *,
    first_stop: float | None = None,
    progress: Progress | None = None,
) -> Stops:
    """Give each class of unit its best interval between stops, and each scheduled part its age threshold.

    A part with a fixed interval or a first step is changed at the last stop before that age, or gets a stop of its own.

    Parameters
    ----------
    plan : Plan
        The result of `plan_fleet` or of `within_budget`.
    stop_cost : float, optional
        The cost of stopping one unit, whatever is changed. It comes on top of the parts' preventive costs.
    interval : float, optional
        The time between shutdowns, if it is fixed.
    first_stop : float, optional
        The time from now to the next stop. By default stops fall on a meter's round readings, or else begin today.
    progress : callable, optional
        Called with the share that is done. It may raise an exception to stop the work.

    Returns
    -------
    Stops
        With ``classes``, ``parts``, ``calendar``, and the plan as it is with the stops ``applied``.

    Notes
    -----
    A unit stops every T, and each part is changed there from its own threshold on. The cost rate is the stop's cost
    over T, plus each part's least cost under the model of visits. It is compared with a stop for each part, at the
    ages that are then best. A fixed interval or a first step is never passed: the part goes at the stop before, or
    gets its own. On a meter, stops fall on multiples of T, unless you give the next (``--first-stop``). The calendar
    assumes that nothing fails before. The changes, the forecast, the spares and the downloads then all follow the
    stops.
    """
    if stop_cost is None and interval is None:
        raise InputError("Give the cost of a stop, or the time between shutdowns.", "stop_cost")
    setup = positive(stop_cost or 0.0, "The cost of a stop", "stop_cost", or_zero=True)
    interval = None if interval is None else positive(interval, "The time between shutdowns", "stop_interval")
    scheduled = plan.scheduled[plan.scheduled["in_service"] > 0]
    groupings, classes, parts = dict[str, Grouping](), {}, dict[str, tuple[Any, ...]]()
    for name, own in scheduled.groupby("class"):
        units = max(int(plan.fleet.records.rows.loc[own.index, "units"].max()), 1)
        members = {row.Index: _member(plan, row, units) for row in own.itertuples()}

        def advance(share: float) -> None:
            if progress:
                progress((len(groupings) + share) / scheduled["class"].nunique())

        groupings[name] = found = grouped(members, setup, None, interval, advance)
        is_shared = interval is not None or found.cost_rate < found.separate_cost_rate * (1 - 1e-6)
        shares = found.shares if is_shared else {part: member.alone(setup) for part, member in members.items()}
        every, scale = found.interval if is_shared else math.inf, units * plan.period
        # The plan's own costs allow for the uncertainty in another way, so only the changes to them are taken.
        ideal = {part: float(each.policy.cost_rate(own.at[part, "interval"])) for part, each in members.items()}
        rates = np.array([found.cost_rate if is_shared else found.separate_cost_rate, found.separate_cost_rate])
        unchanged = sum(ideal[part] * each.count for part, each in members.items())
        cost, separate = own["cost"].sum() + (rates - unchanged) * scale
        classes[name] = units, every, cost, separate, separate - cost
        for part, share in shares.items():
            items = members[part].count * scale
            figures = own.at[part, "cost"] + (share.cost_rate - ideal[part]) * items, share.planned_rate * items
            parts[part] = name, every, _rounded(share.threshold), share.has_own_stop, *figures
    by_class = pd.DataFrame(classes.values(), list(classes), ["units", "interval", "cost", "separate_cost", "saving"])
    kinds = {
        "class": object,
        "stop_interval": float,
        "threshold": float,
        "has_own_stop": bool,
        "cost": float,
        "planned": float,
    }
    by_part = pd.DataFrame(parts.values(), pd.Index(list(parts), name="part"), list(kinds)).astype(kinds)
    first = (
        None if first_stop is None else positive(first_stop, ("The time to the next stop"), "first_stop", or_zero=True)
    )
    return Stops(plan, setup, interval is not None, by_class.rename_axis("class"), by_part, groupings, first)


def rule_at_stops(row: Any, units: Units) -> str:
    if math.isinf(row.threshold):
        return "Run it to failure, as it does not repay its share of a stop."
    if row.has_own_stop:
        return f"Give it a stop of its own at {units.duration(row.threshold)}."
    every = f"the stops every {units.duration(row.stop_interval)}"
    return (
        (f"Change it at {every}, from an age of {units.duration(row.threshold)}.")
        if row.threshold
        else f"Change it at each of {every}."
    )


def _rounded(age: float) -> float:
    return rounded(age, 3, math.floor) if 0 < age < math.inf else age


def _member(plan: Plan, row: Any, units: int) -> Member:
    limit = row.interval if row.is_fixed or row.is_step else math.inf
    if model := plan.models.get(row.Index):
        law = model.source.in_service(row.interval) if isinstance(model.source, Posterior) else model.law
        policy = AgeReplacement(law, row.preventive_cost, row.failure_cost / model.share)
    else:  # A fixed task that is not known to prevent any failure.
        policy = AgeReplacement(Exponential(1e-9 / row.interval), row.preventive_cost, row.preventive_cost)
    never = None if math.isfinite(limit) else (row.cost + row.saving) / row.in_service / plan.period
    return Member(policy, row.in_service / units, limit, row.interval, never)
