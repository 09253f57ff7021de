"""The plan: a verdict for every part, ranked."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from relcore.display import Displayed
from relcore.errors import InputError, positive, probability
from relcore.fleet.costs import has_costs, part_costs
from relcore.fleet.evidence import discoveries
from relcore.fleet.fleet import Fleet, fit_fleet
from relcore.fleet.verdicts import EARLY, MANY, PROMISING, REPAIRED, SCHEDULE, VERDICTS, Case, Verdict, judge
from relcore.progress import Progress
from relcore.units import Units, counted, number

_IRREGULAR = 0.5  # The interquartile range of the ages at preventive replacement, over their median.


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Displayed):
    """``table`` has a row for each part, with the columns in docs/plan.md.

    Its amounts are for all the items in service over ``period``: a year, if the use in a month is known.
    """

    fleet: Fleet
    table: pd.DataFrame
    units: Units
    false_discovery_rate: float
    notes: tuple[str, ...]

    @property
    def period(self) -> float:
        return self.units.long_period(self.fleet.typical_life)[0]

    @property
    def per(self) -> str:
        """The words for ``period``."""
        return self.units.long_period(self.fleet.typical_life)[1]

    @property
    def scheduled(self) -> pd.DataFrame:
        return self.table[self.table["verdict"] == SCHEDULE]

    def __repr__(self) -> str:
        return f"A plan for {self.fleet!r}, with {counted(len(self.scheduled), 'schedule')}"

    def _facts(self) -> list[tuple[str, str]]:
        return [(str(name), counted(count, "part")) for name, count in self.table["verdict"].value_counts().items()]


def plan_fleet(
    fleet: Any,
    cost_ratio: float | None = None,
    *,
    fallback_ratio: float | None = None,
    preventive_cost: float = 100.0,
    downtime_cost: float = 0.0,
    slots: Iterable[float] = (),
    false_discovery_rate: float = 0.05,
    units: Units | None = None,
    progress: Progress | None = None,
) -> Plan:
    """Decide for each part of a ``Fleet``, or of what ``fit_fleet`` takes.

    Costs are from the table of parts, then from the log, and one that is lacking follows from ``fallback_ratio``, by
    default 5. With a ``cost_ratio``, every part has that ratio. ``preventive_cost`` is for parts with no cost on
    record, and ``downtime_cost`` for an hour down. Intervals are rounded to the ``slots``, or to multiples of the
    largest.
    """
    fleet = fleet if isinstance(fleet, Fleet) else fit_fleet(fleet)
    units = units or Units(fleet.time_unit, fleet.currency or "", fleet.usage)
    if cost_ratio is None and fallback_ratio is None and not has_costs(fleet):
        raise InputError(
            "The log has no costs. Give the ratio of a failure's cost to a planned change's.", "cost_ratio"
        )
    ratio = next(each for each in (cost_ratio, fallback_ratio, 5) if each is not None)
    costs, notes = part_costs(
        fleet,
        positive(ratio, "The cost ratio", "cost_ratio"),
        cost_ratio is not None,
        positive(preventive_cost, "The planned cost", "preventive_cost"),
        positive(downtime_cost, "The cost of an hour down", "downtime_cost", or_zero=True),
    )
    slots = [positive(slot, "A slot", "slots") for slot in slots]
    rate = probability(false_discovery_rate, "The false-discovery rate", "false_discovery_rate")
    p_values = np.array([(each.p_wear, each.p_early) for each in fleet._evidence.values()])
    findings = np.transpose([discoveries(each, rate) for each in p_values.T])
    period, per = units.long_period(fleet.typical_life)
    rows: list[dict[str, Any]] = []
    facts = costs.join([fleet._counts, fleet._rows.rename(columns={"class": "unit_class"})])
    facts["as_logged"] = ~facts["basis"].str.contains("table") & (cost_ratio is None) & (not downtime_cost)
    for known, (wears, early) in zip(facts.itertuples(), findings, strict=True):
        if progress:
            progress(len(rows) / len(costs))
        case = Case(
            fleet._evidence[known.Index],
            bool(wears),
            bool(early),
            known.preventive,
            known.failure,
            known.planned,
            known.planned_age,
            _not_by_age(known) if fleet.from_text else "",
        )
        verdict = _without_lives(known) or judge(case, slots, units)
        if known.by_rate:
            verdict.reasons[:0] = _rate_of_jobs(known, period, per, units)
        elif fleet.from_text and verdict.name == SCHEDULE and not known.in_service:
            reason = "It wore out on units that have left service. The others have no replacement of it in the log."
            verdict = Verdict(PROMISING, [reason], best_interval=verdict.best_interval)
        verdict.reasons += ["One job makes over half of a mean cost. Check it."] * bool(known.skewed)
        if known.by_rate and known.jobs > 2 and known.dearest_job > known.logged_cost / 2:
            verdict.reasons.append("One job makes over half of its cost.")
        rows.append(_row(known, case, verdict, period))
    table = pd.DataFrame(rows)
    return Plan(fleet, _ranked(table, fleet.from_text).set_index("part"), units, rate, tuple(notes))


def _ranked(table: pd.DataFrame, from_text: bool) -> pd.DataFrame:
    """Descriptions name hundreds of parts. After those with a schedule, the dearest come first."""
    ranks, sizes = table["verdict"].map(VERDICTS.index), ["cost_today", "failures"]
    if from_text:
        ranks, sizes = ranks.clip(upper=VERDICTS.index(EARLY)), ["logged_cost", "jobs"]
    order = table.assign(rank=ranks).sort_values(
        ["rank", "saving", "wasted", *sizes], ascending=[True, False, False, False, False]
    )
    return table.loc[order.index]


def _not_by_age(known: Any) -> str:
    """A site's preventive orders also hold its services, and the replacements that follow an inspection."""
    if known.is_consumable:
        return "Its preventive replacements are services, which protect other parts. Keep them."
    if known.planned_spread > _IRREGULAR:
        return "Its preventive replacements come at no set age, as they do after inspections. Keep them."
    if known.basis == "log" and known.failure < 2 * known.preventive:
        return "Its logged costs seem to hold no lost output, so they cannot show whether its planned work pays."
    return ""


def _without_lives(known: Any) -> Verdict | None:
    if not known.renewed:
        return Verdict(REPAIRED, ["No order states a replacement, so it has no lives."])
    if known.many:
        return Verdict(MANY, [known.many, "Lives need positions, or a count of the items on a unit."])
    return None


def _rate_of_jobs(known: Any, period: float, per: str, units: Units) -> list[str]:
    if not (share := period * known.coverage):
        return []
    cost = f", costing {units.money(known.logged_cost * share)}" if known.logged_cost > 0 else ""
    jobs = number(known.jobs * share, 2)
    return [
        f"At the log's rate, the units in service have {jobs} {'job' if jobs == '1' else 'jobs'} on it {per}{cost}."
    ]


def _spent(known: Any) -> float:
    """All that the log's jobs on a part cost: as logged, unless the user has given costs or the log has none."""
    if known.as_logged and known.logged_cost > 0:
        return float(known.logged_cost)
    return float(known.failures_jobs * known.failure + known.planned_jobs * known.preventive)


def _row(known: Any, case: Case, verdict: Verdict, period: float) -> dict[str, Any]:
    evidence, row = case.evidence, {"part": known.Index, "verdict": verdict.name, "interval": verdict.interval}
    row |= {"policy": "age" if verdict.name == SCHEDULE else "as_today" if _kept(case, verdict) else "run_to_failure"}
    row |= {
        "failures": evidence.failures,
        "suspensions": known.suspensions,
        "planned": case.planned,
        "in_service": known.in_service,
    }
    for name, edge in ("beta", evidence.betas), ("eta", evidence.etas):
        low, high = (math.nan, math.nan) if edge is None else (edge.min(), edge.max())
        row |= {name: getattr(evidence.law, name, math.nan), f"{name}_low": low, f"{name}_high": high}
    row |= {"p_wear": evidence.p_wear, "preventive_cost": case.preventive_cost, "failure_cost": case.failure_cost}
    row |= {"cost_basis": known.basis, "best_interval": verdict.best_interval}
    rates = dict(zip(("saving", "saving_low", "saving_high"), verdict.saving, strict=True))
    rates |= {"rounding_cost": verdict.rounding, "wasted": verdict.wasted, "cost_today": case.today}
    rates["cost"] = verdict.cost_rate if verdict.name == SCHEDULE else case.today - verdict.wasted
    row |= {name: rate * period * known.in_service for name, rate in rates.items()}
    if known.by_rate:
        row["cost"] = row["cost_today"] = _spent(known) * known.coverage * period
    row |= {"reason": " ".join(verdict.reasons), "class": known.unit_class, "jobs": known.jobs}
    return row | {"logged_cost": known.logged_cost, "job_rate": known.jobs * known.coverage * period}


def _kept(case: Case, verdict: Verdict) -> bool:
    return bool(case.planned) and not verdict.wasted
