"""What is due under a plan, and the jobs, cost and spares to come."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from relcore.display import Displayed
from relcore.errors import InputError, positive, probability, whole
from relcore.fleet import service
from relcore.fleet.demand import Demand
from relcore.fleet.evidence import FEWEST
from relcore.fleet.plan import COST, Plan
from relcore.fleet.verdicts import SCHEDULE
from relcore.io.tables.dates import DAYS_A_MONTH
from relcore.laws.weibull import Weibull
from relcore.progress import Progress
from relcore.units import number

_NEVER = 1e12  # Times the exposure: the mean life of a part that has not failed.


@dataclass(frozen=True, eq=False, repr=False)
class Outlook(Displayed):
    """``due`` has a row for each item in service, ``periods`` for each coming period, and ``spares`` for each part."""

    plan: Plan
    horizon: float
    period: float
    lead_time: float
    service_level: float
    due: pd.DataFrame
    periods: pd.DataFrame
    spares: pd.DataFrame

    def _facts(self) -> list[tuple[str, str]]:
        return [(f"Expected {name}", number(self.periods[name].sum())) for name in ("failures", "planned", "cost")]


def forecast_plan(
    plan: Plan,
    horizon: float | None = None,
    *,
    period: float | None = None,
    periods: int = 12,
    lead_time: float | None = None,
    service_level: float = 0.95,
    progress: Progress | None = None,
) -> Outlook:
    """Forecast what is due under a plan, and the jobs, the cost and the spares to come.

    From the ages at the end of the log. Times are in the log's unit.

    By default a ``period`` and the ``lead_time`` are a month, and the ``horizon`` for each item's chance is three.

    Parameters
    ----------
    plan : Plan
        The result of `plan_fleet`.
    horizon : float, optional
        How far ahead each item's chance of failing is given, in the unit of the lives.
    period : float, optional
        The length of one period, in the unit of the lives.
    periods : int, default 12
        How many periods to forecast.
    lead_time : float, optional
        The lead time of spares, in the unit of the lives.
    service_level : float, default 0.95
        The probability with which the stock must cover the lead time.
    progress : callable, optional
        Called with the share that is done. It may raise an exception to stop the work.

    Returns
    -------
    Outlook
        With the tables ``due``, ``periods`` and ``spares``.

    Notes
    -----
    Each item in service has its age, its chance of failing within the horizon if left in, and its due date at its
    unit's own use. The forecast starts from those ages, and changes overdue items at once. Under a schedule, the time
    to the next failure has R*(t) = R(T)ⁿ R(t − nT), and the renewal equation with that distribution gives the jobs of
    each period. The stock is the quantile of the number of jobs within the coming lead time, by convolution over the
    items. Past 40 lives it is a Poisson quantile.

    - The forecast takes the fitted distributions as true. By expected cost, a scheduled part follows the mean of its
      posterior. Parts with no verdict, and those whose planned work is kept, go on at the log's own rates.
    - In a log of dates, a part with no job on a unit has no known age, and is left out. A commissioning date brings it
      in.
    - Retired units are left out. So is one whose end row is over three months before the log's end.
    """
    month = plan.fleet.usual_period(plan.units)
    level = probability(service_level, "The service level", "service_level")
    horizon = 3 * month if horizon is None else positive(horizon, "The horizon", "horizon")
    period = month if period is None else positive(period, "The period", "period")
    lead_time = month if lead_time is None else positive(lead_time, "The lead time", "lead_time")
    if (periods := whole(periods, "The number of periods", "periods", least=1)) > 240:
        raise InputError("Forecast at most 240 periods. Make each longer.", "periods")
    lives, rows = plan.fleet.records.lives, plan.fleet.records.rows
    verdicts = plan.table["verdict"].reindex(rows.index)
    has_model = (verdicts == SCHEDULE) & rows.index.isin(plan.models)
    is_only_repaired = (plan.table["renewal_share"].notna() & ~plan.table.index.isin(plan.models)).reindex(rows.index)
    rated = rows[(rows["by_rate"] & ~has_model) | is_only_repaired]
    items = lives[lives["running"] & ~lives["part"].isin(rated.index)]
    ages, counts, places = items["time"].to_numpy(float), items["count"].to_numpy(float), items.groupby("part").indices
    chances, totals, spares = np.full(len(items), np.nan), np.zeros((3, periods)), []
    for done, row in enumerate(plan.table.itertuples()):
        if progress:
            progress(done / len(plan.table))
        if (own := places.get(row.Index)) is None or not plan.fleet.records.evidence[row.Index].exposure:
            continue
        demand = _demand(plan, row, ages[own], counts[own])
        failures, planned = demand.jobs(period, periods)
        if row.renewal_share < 1:  # The demand is for new parts, and the other failures are repaired.
            failures = failures / row.renewal_share
        each_job = row.preventive_cost
        if plan.stops and row.policy == "age" and row.plan_planned:  # With its share of the stops.
            each_job = (row.cost - row.plan_failures * row.failure_cost) / row.plan_planned
        totals += failures, planned, failures * row.failure_cost + planned * each_job
        spares.append((row.Index, row.in_service, failures.sum(), planned.sum(), *demand.spares(lead_time, level)))
        if row.failures:
            hazards = np.diff(demand.law.cumulative_hazard([ages[own], ages[own] + horizon]), axis=0)[0]
            chances[own] = -np.expm1(-hazards / np.fmin(row.renewal_share, 1))
    # The other parts have jobs at random, at the log's own rates or by their trend.
    failing, renewing = (rated[jobs] * rated["coverage"] for jobs in ("failures_jobs", "planned_jobs"))
    renewing = renewing.mask(plan.table["is_fixed"], plan.table["plan_planned"] / plan.period)
    own = plan.table.loc[rated.index].join(plan.fleet.records.repairs.totals)
    growth = plan.growth[rated.index]
    each = own["failure_cost"].where(own["orders"] == rated["failures_jobs"], own["orders_cost"] / own["orders"])
    failing, spending = (
        failing * growth,
        (own["cost"].sum() + ((growth - 1) * own["failure_rate"] * each).sum()) / plan.period,
    )
    totals += period * np.array([[failing.sum()], [renewing.sum()], [spending]])
    spares += _steady_spares(rated["units"], failing, renewing, period * periods, lead_time, level)
    due = items[["unit", "item", "position", "count", "time"]].rename(columns={"item": "part", "time": "age"})
    due = due.assign(chance=chances, due_in=items["part"].map(plan.table["interval"]) - ages)
    if plan.stops:
        due["due_in"] = plan.stops.first_due(items).fillna(due["due_in"])
    coming = pd.DataFrame(
        {"start": period * np.arange(periods), "failures": totals[0], "planned": totals[1], "cost": totals[2]}
    )
    due["due_date"], coming["date"] = dates_of(plan, due["due_in"], due["unit"]), dates_of(plan, coming["start"])
    soon = due.assign(first=due["due_in"].where(due["due_in"] <= horizon)).sort_values(
        ["first", "chance"], ascending=[True, False]
    )
    stock = pd.DataFrame(spares, columns=["part", "in_service", "failures", "planned", "demand", "stock"]).set_index(
        "part"
    )
    stock = stock.sort_values("demand", ascending=False)
    return Outlook(
        plan, horizon, period, lead_time, level, soon.drop(columns="first").reset_index(drop=True), coming, stock
    )


def _steady_spares(
    units: pd.Series, failing: pd.Series, renewing: pd.Series, span: float, lead_time: float, level: float
) -> list[tuple[Any, ...]]:
    """Rows of the spares, from the rates of failures and of preventive replacements."""
    demand = (failing + renewing) * lead_time
    table = pd.concat([units, failing * span, renewing * span, demand], axis=1)[demand > 0]
    return list(table.assign(stock=stats.poisson.ppf(level, demand[demand > 0]).astype(int)).itertuples(name=None))


def _demand(plan: Plan, row: Any, ages: np.ndarray, counts: np.ndarray) -> Demand:
    """Where the lives fix no distribution, or today's planned work is kept, the jobs go on at the log's own rates."""
    evidence = plan.fleet.records.evidence[row.Index]
    if row.renewal_share < 1:
        law = plan.fleet.records.partly_renewed[row.Index].until_renewal
        return Demand(law, row.interval if row.policy == "age" else math.inf, ages, counts)
    part = plan.fleet.records.weighed().get(row.Index) if plan.rule == COST else None
    if part and not part.is_too_tight and (row.policy == "age" or (part.cause_of_misfit and row.policy != "as_today")):
        return Demand(part.pooled.predictive, row.interval if row.policy == "age" else math.inf, ages, counts)
    if evidence.law and evidence.failures >= FEWEST and row.policy != "as_today":
        return Demand(evidence.law, row.interval if row.policy == "age" else math.inf, ages, counts)
    law = Weibull(1.0, evidence.exposure / (evidence.failures or 1 / _NEVER))
    if row.is_fixed:
        return Demand(law, row.interval, ages, counts)
    return Demand(law, math.inf, ages, counts, row.planned / evidence.exposure)


def dates_of(plan: Plan, times: pd.Series, units: pd.Series | None = None) -> pd.Series:
    """The days by which the fleet, or each of these units at its own rate of use, has run so much longer.

    They are NaT with no calendar, or beyond a century.
    """
    fleet, usage, start = plan.fleet, plan.units.usage, plan.fleet.today
    if start is None or not usage:
        return pd.Series(pd.NaT, times.index, "datetime64[ns]")
    if units is not None:
        start = units.map(service.last_read(fleet.log)).astype("datetime64[ns]")
        if fleet.usage:  # A use that the user has changed moves all units alike.
            usage = units.map(service.usage_by_unit(fleet.log)).astype(float) * usage / fleet.usage
    days = np.floor(times / usage * DAYS_A_MONTH + 1e-9)
    known = days.abs() < 36_500
    return (start + pd.to_timedelta(days.where(known, 0), unit="D")).where(known)
