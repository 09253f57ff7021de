"""What is due under a plan, and the jobs, cost and spares to come."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from relcore.arrays import Floats
from relcore.display import Displayed
from relcore.errors import InputError, positive, probability, whole
from relcore.plan.calendar import dates_of, scheduled_items, work_ahead
from relcore.plan.demand import Demand
from relcore.plan.ledger import KEYS
from relcore.plan.plan import Plan
from relcore.plan.verdicts import BY_AGE
from relcore.progress import Progress
from relcore.records.part_lives import FEWEST_FROM_TEXT
from relcore.units import number

_MEASURES = ["jobs", "failures", "planned", "cost", "replaced", "renewed"]


@dataclass(frozen=True, eq=False, repr=False)
class Outlook(Displayed):
    """The forecast of all orders under a plan. Costs are those of the orders, with no breakdown cost.

    ``periods`` has a row for each coming period, and ``total`` the ``jobs``, ``failures`` and ``cost`` of all, each
    with its 90 % interval from ``_low`` to ``_high``. ``by_class`` and ``by_system`` have the same. ``due`` has a row
    for each item in service, and ``spares`` for each part.
    """

    plan: Plan
    horizon: float
    period: float
    lead_time: float
    service_level: float
    due: pd.DataFrame
    periods: pd.DataFrame
    spares: pd.DataFrame
    total: pd.Series
    by_class: pd.DataFrame
    by_system: pd.DataFrame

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
        With ``total``, and the tables ``periods``, ``by_class``, ``by_system``, ``due`` and ``spares``.

    Notes
    -----
    Every class, system and part goes on at its rate for each unit in service. A busy one leans on the last year, and a
    quiet one takes in up to five. The interval allows for chance, and for the drift that earlier years show.

    Where the plan changes a part's interval, its replacements follow from the ages of its items, and overdue ones are
    changed at once. The time to the next failure then has R*(t) = R(T)ⁿ R(t − nT), and the renewal equation gives the
    jobs of each period. An item that no job on record has renewed is taken to be as old as its unit's records.

    The stock is the quantile of the replacements within the coming lead time: by convolution over the items of such a
    part, and by Poisson's distribution for the others.
    """
    month = plan.fleet.usual_period(plan.units)
    level = probability(service_level, "The service level", "service_level")
    horizon = 3 * month if horizon is None else positive(horizon, "The horizon", "horizon")
    period = month if period is None else positive(period, "The period", "period")
    lead_time = month if lead_time is None else positive(lead_time, "The lead time", "lead_time")
    if (periods := whole(periods, "The number of periods", "periods", least=1)) > 240:
        raise InputError("Forecast at most 240 periods. Make each longer.", "periods")
    cells, by_period = coming_jobs(plan, period, periods, progress)
    coming = by_period[["failures", "planned", "jobs", "cost"]]
    coming.insert(0, "start", period * np.arange(periods))
    coming = coming.assign(date=dates_of(plan, coming["start"]))
    tables = [_with_bounds(plan, cells, by) for by in ([], ["class"], ["system"])]
    spares = _spares(plan, cells, period * periods, lead_time, level)
    due = _due(plan, horizon)
    return Outlook(plan, horizon, period, lead_time, level, due, coming, spares, tables[0].iloc[0], *tables[1:])


def _items_due(plan: Plan) -> pd.DataFrame:
    """All the items in service. Those with no schedule have no ``due_in``."""
    items, scheduled = plan.fleet.in_service, scheduled_items(plan)
    return pd.concat([scheduled, items[~items["label"].isin(scheduled["label"])].assign(every=np.nan, due_in=np.nan)])


def _demands(plan: Plan) -> dict[str, Demand]:
    """For the rows whose practice the plan changes."""
    rows, items = plan.rows, _items_due(plan)
    changed = rows[((rows["policy"] == BY_AGE) | rows["is_dropped"]) & rows["has_model"]]
    ages, counts, due_in = items[["age", "count", "due_in"]].fillna({"due_in": np.inf}).to_numpy(float).T
    places, demands = items.groupby("label").indices, {}
    for name, interval in changed["interval"].fillna(np.inf).items():
        if (own := places.get(name)) is not None:
            law = plan.fleet.models[name].belief.draws.predictive
            demands[name] = Demand(law, interval, ages[own], counts[own], due_in[own])
    return demands


def coming_jobs(
    plan: Plan, period: float, periods: int, progress: Progress | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The measures of the ledger under a plan: by cell over all the periods, and by period over all the cells."""
    cells = plan.fleet.forecast(plan.period, plan.units.year)[1].copy()
    cells.iloc[:, len(KEYS) :] *= period * periods / plan.period
    rows, demands = plan.rows, _demands(plan)
    as_today = cells.groupby("part")["replaced"].sum().reindex(rows.index, fill_value=0.0)
    systems = cells.sort_values("renewal_cost").groupby("part")["system"].last()
    work = work_ahead(plan).groupby("label")[["stop_share", "count"]].sum()
    stopping = work["stop_share"] / work["count"]
    added = {}
    for done, row in enumerate(rows[(rows["policy"] == BY_AGE) | rows["is_dropped"]].itertuples()):
        if progress:
            progress(done / len(rows))
        replaced = np.full(periods, as_today[row.Index] / periods)
        renewed = np.full(periods, row.plan_planned * period / plan.period)
        failures = replaced
        if demand := demands.get(row.Index):
            expected, renewed = demand.jobs(period, periods)
            if row.is_credible:
                replaced, failures = expected, expected / np.nan_to_num(row.renewal_share, nan=1.0)
        cost = np.nan_to_num(failures * row.failure_job + renewed * (row.planned_job + stopping.get(row.Index, 0.0)))
        key = row.Index, rows.at[row.Index, "class"], systems.get(row.Index, "other")
        added[key] = np.array([failures + renewed, failures, renewed, cost, replaced, renewed])

    # The replacements of those rows take the place of theirs on record. Their repairs go on.
    is_changed = cells["part"].isin([part for part, _, _ in added])
    changed = cells[is_changed]
    cells.loc[is_changed, "jobs"] -= changed["renewal_failures"] + changed["renewal_planned"]
    for name in "failures", "planned", "cost":
        cells.loc[is_changed, name] -= changed[f"renewal_{name}"]
    cells.loc[is_changed, ["replaced", "renewed"]] = 0.0
    timed: Floats = sum(added.values(), np.zeros((len(_MEASURES), periods)))
    by_period = pd.DataFrame(timed.T + cells[_MEASURES].sum().to_numpy() / periods, columns=_MEASURES)
    if added:
        new = pd.DataFrame([[*key, *table.sum(axis=1)] for key, table in added.items()], columns=KEYS + _MEASURES)
        cells = pd.concat([cells, new], ignore_index=True)
    if not plan.fleet.has_costs:
        cells["cost"] = by_period["cost"] = np.nan
    return cells[KEYS + _MEASURES], by_period


def _with_bounds(plan: Plan, cells: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    ledger = plan.fleet.forecast(plan.period, plan.units.year)[0]
    sums = cells[_MEASURES].groupby(cells[by[0]] if by else [""] * len(cells)).sum(min_count=1)
    columns: dict[str, pd.Series] = {}
    for name in "jobs", "failures", "cost":
        found = ledger.bounds(sums[name], name, by)
        columns |= {name: found["forecast"], f"{name}_low": found["low"], f"{name}_high": found["high"]}
    return pd.DataFrame(columns).sort_values(["cost", "jobs"], ascending=False)


def _spares(plan: Plan, cells: pd.DataFrame, span: float, lead_time: float, level: float) -> pd.DataFrame:
    jobs = stocked_demand(plan, cells)
    table = jobs.assign(demand=jobs.sum(axis=1) * lead_time / span)
    table["stock"] = stats.poisson.ppf(level, table["demand"]).astype(int)
    for name, demand in _demands(plan).items():
        if name in table.index and plan.rows.at[name, "is_credible"]:
            table.loc[name, ["demand", "stock"]] = demand.spares(lead_time, level)
    table.insert(0, "in_service", plan.rows["in_service"])
    return table.sort_values("demand", ascending=False)


def stocked_demand(plan: Plan, cells: pd.DataFrame) -> pd.DataFrame:
    """By row, the new parts that its ``failures`` and its ``planned`` replacements take."""
    demand = cells.groupby("part")[["replaced", "renewed"]].sum().reindex(plan.rows.index, fill_value=0.0)
    demand.columns = ["failures", "planned"]
    is_stocked = demand.sum(axis=1) > 0
    if plan.fleet.from_text:  # Descriptions name hundreds of parts once or twice, and some of those are misread.
        renewals = plan.rows[["failures", "first_failures", "planned", "first_planned"]].sum(axis=1)
        is_stocked &= (renewals >= FEWEST_FROM_TEXT) | plan.fleet.listed["price"].notna().reindex(demand.index)
    return demand[is_stocked]


def _due(plan: Plan, horizon: float) -> pd.DataFrame:
    """What is due within the horizon comes first, and then what is likeliest to fail."""
    due = _items_due(plan)
    due = due[due["age_known"] | due["due_in"].notna()].reset_index(drop=True)
    chances, ages = np.full(len(due), np.nan), due["age"].to_numpy(float)
    for name, own in due.groupby("label").indices.items():
        if model := plan.fleet.models.get(name):
            draws = model.belief.draws
            hazards = np.diff(draws.predictive.cumulative_hazard([ages[own], ages[own] + horizon]), axis=0)[0]
            chances[own] = -np.expm1(-hazards * np.mean(draws.failures_a_renewal))
    due = due.assign(chance=chances, due_date=dates_of(plan, due["due_in"], due["unit"]), part=due["label"])
    due = due.assign(first=due["due_in"].where(due["due_in"] <= horizon))
    due = due.sort_values(["first", "chance"], ascending=[True, False], ignore_index=True)
    return due[["unit", "part", "position", "count", "age", "age_known", "chance", "due_in", "due_date"]]
