"""A fleet's plan, spending and future as tables of text."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from relcore.fleet.by_cost import OWN
from relcore.fleet.evidence import FEWEST
from relcore.fleet.fleet import Fleet
from relcore.fleet.outlook import Outlook
from relcore.fleet.plan import Plan
from relcore.fleet.verdicts import FEW, MANY, ONLY_REPAIRED, PARTLY, REPAIRED, RUN
from relcore.io.logs.classes import with_class
from relcore.plots.tables import PageLink, PageLinks, in_words
from relcore.units import Units, counted, fine_percent, number, percent

_LINKS = {"life_data": "Fit", "replacement": "Costs", "repairable": "Trend", "inspection": "Inspect"}


def texts(values: Iterable[float], how: Callable[[float], str] = number) -> list[str]:
    return ["–" if math.isnan(value) else how(value) for value in values]


def part_names(table: pd.DataFrame) -> list[str]:
    """Each with its class."""
    return [
        name if not unit_class or name.endswith(f" ({unit_class})") else with_class(name, unit_class)
        for name, unit_class in table["class"].items()
    ]


def _bounded(table: pd.DataFrame, name: str, how: Callable[[float], str], fewest: int = FEWEST) -> list[str]:
    """A fit of fewer failures is more misleading than none."""
    rows = table[[name, f"{name}_low", f"{name}_high", "failures"]].to_numpy()
    return [
        "–" if math.isnan(mid) or failures < fewest else f"{how(mid)}\n{how(low)} to {how(high)}"
        for mid, low, high, failures in rows
    ]


def _verdict(row: Any, units: Units) -> str:
    if row.policy == "age":
        return f"Replace at {units.interval(row.interval)}."
    if row.policy == "as_today" and row.verdict == RUN:
        return "No new schedule."
    return f"{row.verdict.capitalize()}."


def _costs(row: Any, plan: Plan) -> str:
    """Where a raw export gives a row no lives to judge, its few replacements decide nothing, and may be misread."""
    is_unused = plan.fleet.from_text and row.verdict in (FEW, MANY) and "table" not in row.cost_basis
    if is_unused or not row.cost_basis:
        return "–"
    money, basis = plan.units.money, row.cost_basis.replace("log", "orders")
    return f"{money(row.failure_cost)}\nPM: {money(row.preventive_cost)}\n{basis}"


def plan_table(plan: Plan, links: bool = True, rows: Iterable[str] | None = None) -> pd.DataFrame:
    """The plan in words, with a row for each part.

    Parameters
    ----------
    plan : Plan
        The result of `plan_fleet`.
    links : bool, default True
        Whether each row gets links to the other pages.
    rows : iterable of str, optional
        The parts to show, as ``plan.find`` gives them.

    Returns
    -------
    DataFrame
    """
    table, units = plan.table if rows is None else plan.table.loc[list(rows)], plan.units
    verdicts = [_verdict(row, units) for row in table.itertuples()]
    noticeable = table["rounding_cost"].where(table["rounding_cost"] > table["saving"] / 1000)
    rounding = texts(noticeable, lambda cost: f"Rounding costs {units.money(cost)} {plan.per}.")
    wasted = [(f"It wastes {units.money(cost)} {plan.per}." if cost > 0 else "") for cost in table["wasted"]]
    # A row that rests on the fleet says so in its reason.
    grounds = ["This rests on its own lives." if basis == OWN else "" for basis in table["rests_on"]]
    columns: dict[str, Any] = {
        "Part": part_names(table),
        "Verdict": [
            " ".join(filter(None, words)).removesuffix(" –")
            for words in zip(verdicts, table["reason"], grounds, wasted, rounding, strict=True)
        ],
        f"Saving {plan.per}": _bounded(table, "saving", units.money, 0),
        "Lives": [
            "–"
            if row.verdict in (MANY, REPAIRED, ONLY_REPAIRED)
            else f"{counted(row.failures, 'failure')}\n{counted(row.suspensions, 'suspension')}"
            for row in table.itertuples()
        ],
        "β": _bounded(table, "beta", lambda beta: number(beta, 2)),
        f"η ({units.time})": _bounded(table, "eta", number),
        "Failure cost": [_costs(row, plan) for row in table.itertuples()],
    }
    if plan.fleet.from_text:
        columns["On record"] = [
            counted(row.jobs, "job") + (f"\n{units.money(row.logged_cost)}" if row.logged_cost > 0 else "")
            for row in table.itertuples()
        ]
        if plan.scheduled.empty:
            del columns[f"Saving {plan.per}"]
    if not links:
        columns["Next step"] = list(table["next_step"])
        return (
            pd.DataFrame(columns)
            .replace("\n(.*)", " (\\1)", regex=True)
            .replace("\\) \\((?=table|orders|ratio)", ", from ", regex=True)
        )
    columns["Next step"] = [PageLinks(row.next_step, _links(row)) for row in table.itertuples()]
    shown = pd.DataFrame(columns)
    shown.attrs["prose"] = "Part", "Verdict", "Next step"
    shown.attrs["stacked"] = True  # A cell has its bounds on a second line.
    return shown


def _links(row: Any) -> list[PageLink]:
    """The page of the next step comes first."""
    has_lives = row.verdict not in (MANY, ONLY_REPAIRED, PARTLY) and (row.failures > 1 or row.rests_on)
    pages = [row.next_page] if row.next_page else []
    pages += ["life_data"] if has_lives and row.failures > 1 and not row.renewal_share < 1 else []
    pages += ["replacement"] if has_lives else []
    return [PageLink(_LINKS[page], page, row.Index) for page in dict.fromkeys(pages)]


def indicator_table(fleet: Fleet, by: str, units: Units, output: float | None = None) -> pd.DataFrame:
    """The costs, the downtime, the MTBF and the other indicators of each part or unit.

    Parameters
    ----------
    fleet : Fleet
        The result of `fit_fleet`.
    by : str
        ``"part"`` or ``"unit"``.
    units : Units
        The unit of time, the currency and the use in a month, for the labels.
    output : float, optional
        What the whole fleet produced over the time that the log covers.

    Returns
    -------
    DataFrame
    """
    table = fleet.indicators(by, output)
    columns = {
        "Failures": ("failures", "{:,.0f}".format),
        "Planned": ("planned_share", percent),
        "Cost": ("cost", units.money),
        f"Cost {units.each}": ("cost_rate", units.money),
        f"MTBF ({units.time})": ("mtbf", number),
        "MTTR (h)": ("mttr", number),
        "Hours down": ("downtime", number),
        "Availability": ("availability", fine_percent),
    }
    if output:
        columns["Cost per unit produced"] = "cost_per_output", units.money
    shown = {header: texts(table[key], how) for header, (key, how) in columns.items() if table[key].notna().any()}
    return pd.DataFrame({by.capitalize(): list(table.index), **shown})


def due_table(outlook: Outlook) -> pd.DataFrame:
    """Each item in service, with its age, its chance of failing and when it is due.

    Parameters
    ----------
    outlook : Outlook
        The result of `forecast_plan`.

    Returns
    -------
    DataFrame
    """
    due, units = outlook.due, outlook.plan.units
    columns = {name.capitalize(): due[name] for name in ("unit", "part", "position") if (due[name] != "").any()}
    columns |= {"Items": due["count"]} if (due["count"] > 1).any() else {}
    columns |= {f"Age ({units.time})": texts(due["age"])}
    columns |= {f"Fails within {units.duration(outlook.horizon)}": texts(due["chance"], percent)}
    columns |= {
        "Due": texts(
            due["due_in"],
            lambda left: f"in {units.duration(left)}" if left > 0 else f"overdue by {units.duration(-left, 2)}",
        )
    }
    columns |= {"Date": due["due_date"].dt.strftime("%Y-%m-%d").fillna("–")} if due["due_date"].notna().any() else {}
    return in_words(pd.DataFrame(columns), "Part")


def spares_table(outlook: Outlook) -> pd.DataFrame:
    """The demand for each part within the lead time, and the stock that covers it.

    Parameters
    ----------
    outlook : Outlook
        The result of `forecast_plan`.

    Returns
    -------
    DataFrame
    """
    table, units = outlook.spares, outlook.plan.units
    span = units.duration(outlook.period * len(outlook.periods))
    return pd.DataFrame(
        {
            "Part": list(table.index),
            "In service": texts(table["in_service"], "{:,.0f}".format),
            f"Failures in {span}": texts(table["failures"].astype(float).round(2)),
            f"Planned in {span}": texts(table["planned"].astype(float).round(2)),
            f"Demand in {units.duration(outlook.lead_time)}": texts(table["demand"].astype(float).round(2)),
            f"Stock for {percent(outlook.service_level)}": texts(table["stock"], "{:,.0f}".format),
        }
    )
