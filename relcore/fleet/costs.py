"""The cost of a planned change and of a failure, for each part, and where each came from."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from relcore.io.vocabulary.logs import EVERY
from relcore.units import counted, number, percent

if TYPE_CHECKING:
    from relcore.fleet.fleet import Fleet

KINDS = ["preventive", "failure"]
_BASES = {
    "table": "from your table of parts",
    "log": "the means of their work orders",
    "ratio": "assumed, as none is on record",
    "table and log": "your parts table gives either the PM or the failure cost, and the work orders give the other",
    "table and ratio": "your parts table gives either the PM or the failure cost, and the cost ratio gives the other",
    "log and ratio": "the work orders give either the PM or the failure cost, and the cost ratio gives the other",
}


class Logged(NamedTuple):
    """By part and kind of job: mean costs and hours down. Then whether one job makes most of a mean, and a note."""

    costs: pd.DataFrame
    hours: pd.DataFrame
    skewed: pd.Series
    left_out: str


def logged_costs(jobs: pd.DataFrame, parts: list[str]) -> Logged:
    """The mean for an item, since a long-run cost is a sum. A job on all positions does not show the cost of one."""
    whole = [name for name in jobs["position"].unique() if name.casefold() in EVERY]
    jobs = jobs[jobs["event"].isin(KINDS) & ~jobs["position"].isin(whole)]
    keys, paid = [jobs["part"], jobs["event"].astype(object)], jobs["cost"].where(jobs["cost"] > 0)

    def by_part(values: pd.Series, how: str) -> pd.DataFrame:
        return values.groupby(keys).agg(how).unstack().reindex(index=parts, columns=KINDS).astype(float)

    skewed = ((by_part(paid, "max") > by_part(paid, "sum") / 2) & (by_part(paid, "size") >= 5)).any(axis=1)
    zero, negative = int((jobs["cost"] == 0).sum()), int((jobs["cost"] < 0).sum())
    left_out = (
        f"Left out of the CMMS export's means: {counted(zero, 'job')} with "
        f"a cost of zero, and {negative:,} with a negative one."
    )
    costs, hours = (
        by_part(amounts, "sum") / by_part(jobs["items"].where(amounts.notna()), "sum")
        for amounts in (paid, jobs["downtime"])
    )
    return Logged(costs, hours, skewed, left_out if zero or negative else "")


def has_costs(fleet: "Fleet") -> bool:
    return bool(fleet.records.listed[KINDS].fillna(fleet.records.logged.costs).notna().any(axis=None))


def part_costs(
    fleet: "Fleet", ratio: float, by_ratio: bool, usual: float, hourly: float
) -> tuple[pd.DataFrame, list[str]]:
    """``preventive``, ``failure``, their ``basis`` and whether it is ``skewed``, and notes on all of it.

    The table of parts goes before the log. The ``ratio`` gives a cost that is still lacking or, ``by_ratio``, every
    planned cost. A part with no cost at all takes the ``usual`` one for a planned change.
    """
    logged, hours, skewed, left_out = fleet.records.logged
    listed = fleet.records.listed[KINDS].reindex(fleet.parts)
    costs = listed.fillna(logged)
    if by_ratio:
        costs["preventive"] = costs["preventive"].where(costs["failure"].isna())
    sources = pd.DataFrame(np.select([costs.isna(), listed.notna()], ["ratio", "table"], "log"), costs.index, KINDS)
    basis = sources["failure"].where(
        sources["failure"] == sources["preventive"], sources["failure"] + " and " + sources["preventive"]
    )
    basis = basis.replace(
        {"ratio and log": "log and ratio", "ratio and table": "table and ratio", "log and table": "table and log"}
    )
    costs["preventive"] = costs["preventive"].fillna(costs["failure"] / ratio).fillna(usual)
    costs["failure"] = costs["failure"].fillna(costs["preventive"] * ratio)
    renewed = fleet.records.rows["renewed"]
    costs, basis = costs.where(renewed, axis=0), basis.where(renewed, "")
    counts = basis[renewed].value_counts()
    notes = [f"Costs of {counted(count, 'part')}: {_BASES[str(name)]}." for name, count in counts.items()]
    if basis.str.contains("ratio").any():
        notes.append(f"The cost ratio is {number(ratio)}: a failure costs that many preventive replacements.")
    if "ratio" in counts:
        notes.append(f"With no cost on record, a preventive replacement is taken to cost {number(usual)}.")
    if left_out:
        notes.append(left_out)
    if hourly and hours.notna().any(axis=None):
        both = hours.dropna().sum()
        share = both["preventive"] / both["failure"] if both.all() else 1 / ratio
        filled = pd.DataFrame({"preventive": hours["failure"] * share, "failure": hours["preventive"] / share})
        costs += hourly * hours.fillna(filled).fillna(0.0)
        notes.append(f"Each job's mean hours down are added, at {number(hourly)} an hour.")
        if lacking := int((hours.isna() & filled.notna()).any(axis=1).sum()):
            notes.append(
                f"For {counted(lacking, 'part')} with hours for one "
                "kind of job only, a preventive replacement is taken to last "
                f"{percent(share)} as long as a failure, "
                f"{'as on the other parts' if both.all() else 'by the cost ratio'}."
            )
    elif hourly:
        notes.append("The CMMS export has no hours down, so their cost has no effect.")
    return costs.assign(basis=basis, skewed=skewed & basis.str.contains("log")), notes
