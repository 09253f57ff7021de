"""The plan: a verdict for every part, ranked."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from relcore.display import Displayed
from relcore.errors import InputError, positive, probability, quoted
from relcore.fleet.by_cost import judge_by_cost, judge_partly_renewed
from relcore.fleet.costs import has_costs, part_costs
from relcore.fleet.evidence import FEWEST, discoveries
from relcore.fleet.fleet import Fleet, fit_fleet
from relcore.fleet.grounds import rate_of_jobs, why_irregular, why_not_by_age, without_lives
from relcore.fleet.next_steps import inspections, with_next_steps
from relcore.fleet.posteriors import PartPosterior
from relcore.fleet.records import FEWEST_FROM_TEXT
from relcore.fleet.rows import (
    NO_TREND,
    RowModel,
    about_renewal,
    is_rated,
    row_of,
    trend_of,
    with_fixed_interval,
)
from relcore.fleet.verdicts import (
    EARLY,
    NO_FIT,
    PROMISING,
    SCHEDULE,
    VERDICTS,
    Case,
    Verdict,
    judge,
    too_few,
)
from relcore.io.logs.log import pick_part
from relcore.life.repairable.renewing import Renewing
from relcore.policies.expected import expected_costs
from relcore.policies.inspection import DelayTimeInspection
from relcore.policies.replacement import AgeReplacement
from relcore.progress import Progress
from relcore.units import Units, counted

if TYPE_CHECKING:
    from relcore.fleet.budget import Budget
    from relcore.fleet.stops import Stops

EVIDENCE, COST = "evidence", "cost"


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Displayed):
    """The plan for a fleet. ``table`` has a row for each part, and ``relcore plan --json`` prints those rows.

    Its amounts are for all the items in service over ``period``: a year, or a round time if the use in a month is not
    known. These are its columns:

    - ``class``, ``verdict``, ``reason``: In words. The index is the ``part``, with its class added where several
      classes have it.
    - ``jobs``, ``logged_cost``, ``job_rate``: All the part's jobs in the log, their cost, and the jobs to expect over
      ``period``.
    - ``policy``, ``interval``, ``best_interval``: ``age``, ``run_to_failure`` or ``as_today``; the interval, and the
      same before rounding to a slot.
    - ``failures``, ``suspensions``, ``planned``, ``in_service``: Counts.
    - ``beta``, ``eta``, ``saving``, each with ``_low`` and ``_high``: The saving is against running to failure.
    - ``chance_pays``, ``rests_on``, ``is_step``: By expected cost: the chance that the schedule beats running to
      failure; ``own data`` or ``fleet``; and whether the interval is a first step.
    - ``next_step``, ``next_page``: What to do next, and the page that works it out.
    - ``failure_rate``, ``trend``, ``forecast`` with ``_low`` and ``_high``: The failures over ``period`` at the log's
      rate, and by the repairable model.
    - ``renewal_share``, ``inspection_interval``, ``inspection_saving``: The p of a part that is repaired, and what
      inspections could bring. The plan's cost does not count them.
    - ``interval_today``, ``planned_rate``, ``plan_planned``, ``plan_failures``, ``planned_hours``: Today's interval and
      planned jobs, the jobs under the plan, and the hours of one.
    - ``is_fixed``, ``fixing_cost``: Whether you have fixed the interval, and what that costs.
    - ``p_wear``: The p-value, before the rule over all parts.
    - ``preventive_cost``, ``failure_cost``, ``cost_basis``: The costs used, and where they came from.
    - ``cost``, ``cost_today``, ``wasted``, ``rounding_cost``: Under the plan, at the log's own rates of jobs, on
      planned work that does not pay, and by rounding.
    """

    fleet: Fleet
    table: pd.DataFrame
    units: Units
    false_discovery_rate: float
    notes: tuple[str, ...]
    rule: str = EVIDENCE
    _by_cost: Callable[[Progress | None], "Plan"] | None = None
    _gains: list[float] = field(default_factory=list)
    inspections: Mapping[str, DelayTimeInspection] = field(default_factory=dict)
    models: Mapping[str, RowModel] = field(default_factory=dict)
    budget: "Budget | None" = None
    stops: "Stops | None" = None  # If the table follows shared stops.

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

    @property
    def growth(self) -> pd.Series:
        """For each row, the repairable model's forecast over the mean rate on record. It is 1 where there is none."""
        return (self.table["forecast"] / self.table["failure_rate"].where(self.table["failure_rate"] > 0)).fillna(1.0)

    def find(
        self, text: str = "", unit_class: str | None = None, verdict: str | None = None, order: str | None = None
    ) -> list[str]:
        """The names of some of the rows.

        Parameters
        ----------
        text : str, optional
            Words that must all be in a row's name, class, reason or next step.
        unit_class, verdict : str, optional
            The class and the verdict that a row must have.
        order : str, optional
            ``"part"`` for the order of the names, or a column of ``table`` for its largest value first.
        """
        table = self.table
        for word in text.casefold().split():
            words = table.index + " " + table["class"] + " " + table["reason"] + " " + table["next_step"]
            table = table[words.str.casefold().str.contains(word, regex=False)]
        for column, wanted in ("class", unit_class), ("verdict", verdict):
            table = table[table[column] == wanted] if wanted else table
        if order == "part":
            return sorted(table.index, key=str.casefold)
        if order and order not in table:
            raise InputError(f"The plan has no column {quoted(order)}.", "order")
        return list((table.sort_values(order, ascending=False, kind="stable") if order else table).index)

    def log_name(self, part: str) -> dict[str, str]:
        """The ``part`` and the ``unit_class`` of a row as the work orders have them, for `fit_repairable`.

        Parameters
        ----------
        part : str
            A row of the table. Of several parts that it pools, this gives the one with the most failures.
        """
        return {"part": self.fleet.records.repairs.part_of(part), "unit_class": self.table.at[part, "class"]}

    def renewal_of(self, part: str) -> Renewing | None:
        """The model of imperfect repair by which a row was judged, if it was.

        Parameters
        ----------
        part : str
            A row of the table.
        """
        return self.fleet.records.partly_renewed.get(part) if self.rule == COST else None

    def saving_by_cost_rule(self, progress: Progress | None = None) -> float:
        """How much less the plan with ``rule="cost"`` is expected to cost than this one, over ``period``.

        Parameters
        ----------
        progress : callable, optional
            Called with the share that is done. It may raise an exception to stop the work.
        """
        if not self._gains:
            self._gains.append(_gain(self, self._by_cost(progress)) if self._by_cost else 0.0)
        return self._gains[0]

    def __repr__(self) -> str:
        return f"A plan for {self.fleet!r}, with {counted(len(self.scheduled), 'schedule')}"

    def _facts(self) -> list[tuple[str, str]]:
        facts = [(str(name), counted(count, "part")) for name, count in self.table["verdict"].value_counts().items()]
        if self.rule == EVIDENCE:
            facts.append(('rule="cost" would save', f"{self.units.money(self.saving_by_cost_rule())} {self.per}"))
        return facts


def _gain(plan: Plan, other: Plan) -> float:
    """Both plans are priced over the same posteriors."""
    gain = 0.0
    for name, part in plan.fleet.records.weighed().items():
        rows = plan.table.loc[name], other.table.loc[name]
        today = plan.fleet.records.current_intervals.get(name, math.inf)
        ages = [{"age": row["interval"], "as_today": today}.get(row["policy"], math.inf) for row in rows]
        if renewing := plan.fleet.records.partly_renewed.get(name):
            rates = renewing.cost_rates(np.array(ages), rows[0]["preventive_cost"], rows[0]["failure_cost"])
            gain += 0.0 if renewing.is_only_repaired else -float(np.diff(rates).mean()) * rows[0]["in_service"]
        elif ages[0] != ages[1] and not part.is_too_tight and rows[1]["verdict"] != NO_FIT:
            policy = AgeReplacement(part.own.typical, rows[0]["preventive_cost"], rows[0]["failure_cost"])
            expected = expected_costs(part.pooled, policy)
            gain += (expected.cost_at(ages[0]) - expected.cost_at(ages[1])) * rows[0]["in_service"]
    return max(gain, 0.0) * plan.period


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
    rule: str = EVIDENCE,
    fixed: Mapping[str, float] | None = None,
) -> Plan:
    """Decide for each part whether to replace it on a schedule, and at what age.

    Parameters
    ----------
    fleet : Fleet, EventLog, path or DataFrame
        The result of `fit_fleet`, or what that takes.
    cost_ratio : float, optional
        A failure's cost over a preventive replacement's, for every part. Otherwise costs are from the table of parts,
        and then from the log.
    fallback_ratio : float, default 5
        The same, only for a cost that is not on record.
    preventive_cost : float, default 100
        For parts with no cost on record.
    downtime_cost : float, default 0
        The cost of an hour down.
    slots : iterable of float
        Intervals are rounded to these, or to multiples of the largest.
    false_discovery_rate : float, default 0.05
        For the tests of wear and of early failures.
    units : Units, optional
        By default they are those of the log.
    progress : callable, optional
        Called with the share that is done. It may raise an exception to stop the work.
    rule : {"evidence", "cost"}, default "evidence"
        ``"cost"`` chooses the least expected cost, as `recommend` does, and learns from the fleet's other parts. It
        gives the cheaper plan, so use it in new work. ``"evidence"`` schedules only parts with five failures that pass
        a test of wear.
    fixed : mapping, optional
        By part, an interval that a law or a warranty lays down. The table of parts can give it as ``fixed_interval``.

    Returns
    -------
    Plan
        Its ``table`` has a row for each part, with the ``verdict``, the ``interval`` and the ``reason``.

    Examples
    --------
    Work orders need a unit, a date or a meter reading, and the kind of job. A part and a cost are optional.

    >>> import relcore as rc
    >>> import pandas as pd
    >>> hours = [900, 1950, 2900, 4000, 4980, 6020, 6950, 8000]
    >>> orders = pd.DataFrame({"unit": "Pump 1", "part": "seal", "hours": hours, "event": "failure"})
    >>> plan = rc.plan_fleet(orders, cost_ratio=5, rule="cost")
    >>> bool(500 < plan.table.at["seal", "interval"] < 1000)
    True
    """
    if rule not in (EVIDENCE, COST):
        raise InputError(f'The rule must be "cost" or "evidence", not {quoted(rule)}.', "rule")
    fleet = fleet if isinstance(fleet, Fleet) else fit_fleet(fleet)
    units = units or Units(fleet.time_unit, fleet.currency or "", fleet.usage)
    if cost_ratio is None and fallback_ratio is None and not has_costs(fleet):
        raise InputError(
            "The CMMS export has no costs. Give the ratio of a failure's cost to a preventive replacement's.",
            "cost_ratio",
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
    p_values = np.array([(each.p_wear, each.p_early) for each in fleet.records.evidence.values()])
    findings = np.transpose([discoveries(each, rate) for each in p_values.T])
    period, per = units.long_period(fleet.typical_life)
    rows: list[dict[str, Any]] = []
    posteriors = fleet.records.weighed(progress) if rule == COST else {}
    fixed_intervals, row_models = _fixed(fleet, fixed or {}), dict[str, RowModel]()
    partly_renewed = fleet.records.partly_renewed if rule == COST else {}
    recorded = fleet.records.recorded_rates if rule == COST or fleet.from_text else {}
    facts = costs.join([fleet.records.counts, fleet.records.rows.rename(columns={"class": "unit_class"})])
    facts["task_cost"] = costs["preventive"].fillna(fleet.records.listed["preventive"]).fillna(preventive_cost)
    facts["planned_hours"] = fleet.records.listed["labour_hours"].fillna(fleet.records.logged.hours["preventive"])
    facts["orders"] = fleet.records.repairs.totals["orders"]
    facts["as_logged"] = ~facts["basis"].str.contains("table") & (cost_ratio is None) & (not downtime_cost)
    for known, (wears, early) in zip(facts.itertuples(), findings, strict=True):
        if progress:
            progress(len(rows) / len(costs))
        case = Case(
            fleet.records.evidence[known.Index],
            bool(wears),
            bool(early),
            known.preventive,
            known.failure,
            known.planned,
            known.planned_age,
            why_not_by_age(known) if fleet.from_text else "",
            recorded=recorded.get(known.Index),
        )
        if renewing := partly_renewed.get(known.Index):
            verdict = judge_partly_renewed(case, renewing, slots, units)
        elif part := posteriors.get(known.Index):
            case = replace(case, not_by_age=case.not_by_age or why_irregular(known), may_be_misread=known.by_rate)
            verdict = judge_by_cost(case, part, slots, units)
        elif rule == COST and fleet.from_text and case.evidence.failures < FEWEST_FROM_TEXT:
            verdict = without_lives(known) or too_few(case, FEWEST_FROM_TEXT)
        else:
            verdict = without_lives(known) or judge(case, slots, units)
        if known.by_rate and not (verdict.name == SCHEDULE and known.in_service):
            verdict.reasons += rate_of_jobs(known, period, per, units)
        if fleet.from_text and verdict.name == SCHEDULE and not known.in_service:
            reason = (
                "It wore out on units that have left service. The others have no replacement of it in the CMMS export."
            )
            verdict = Verdict(PROMISING, [reason], best_interval=verdict.best_interval)
        if known.by_rate and known.jobs > 2 and known.dearest_job > known.logged_cost / 2:
            verdict.reasons.append("One job makes over half of its cost. Check it.")
        elif known.skewed:
            verdict.reasons.append("One job makes over half of a mean cost. Check it.")
        trend = {}
        if is_rated(known, verdict) and rule == COST:
            trend = trend_of(known, verdict, fleet.records.repairs, units, period)
        if model := _model(known, case, renewing, posteriors.get(known.Index)):
            row_models[known.Index] = model
        row = row_of(known, case, verdict, model, period) | NO_TREND | trend | about_renewal(renewing)
        if interval := fixed_intervals.get(known.Index):
            row["preventive_cost"] = known.task_cost
            row = with_fixed_interval(row, interval, model, units, period, per)
        rows.append(row | {"planned_hours": known.planned_hours})
    table = _ranked(pd.DataFrame(rows), fleet.from_text).set_index("part")
    models = inspections(table, fleet.records, ratio, period)
    table = with_next_steps(table, fleet.records, models, units, period)

    def by_cost(progress: Progress | None) -> Plan:
        money: dict[str, Any] = {
            "fallback_ratio": fallback_ratio,
            "preventive_cost": preventive_cost,
            "downtime_cost": downtime_cost,
        }
        return plan_fleet(
            fleet, cost_ratio, **money, slots=slots, units=units, progress=progress, rule=COST, fixed=fixed
        )

    return Plan(
        fleet, table, units, rate, tuple(notes), rule, by_cost if rule == EVIDENCE else None, [], models, row_models
    )


def _fixed(fleet: Fleet, given: Mapping[str, float]) -> dict[str, float]:
    intervals = fleet.records.listed["fixed_interval"].dropna().to_dict()
    names = fleet.records.rows["name"]
    for name, age in given.items():
        rows = names.index[names.str.casefold() == name.casefold()]  # The plain name covers every class.
        try:
            intervals |= dict.fromkeys(
                list(rows) or [pick_part(fleet.parts, name)], positive(age, ("A fixed interval"), "fixed")
            )
        except InputError as error:
            raise InputError(str(error), "fixed") from None
    return dict(intervals)


def _model(known: Any, case: Case, renewing: Renewing | None, part: PartPosterior | None) -> RowModel | None:
    if renewing:
        return None if renewing.is_only_repaired else RowModel(renewing)
    if part and not part.is_too_tight:
        return RowModel(part.pooled)
    has_fit = case.evidence.failures >= FEWEST or part
    return RowModel(case.evidence.law) if case.evidence.law and has_fit and not known.many else None


def _ranked(table: pd.DataFrame, from_text: bool) -> pd.DataFrame:
    """Descriptions name hundreds of parts. After those with a schedule, the dearest come first."""
    ranks, sizes = table["verdict"].map(VERDICTS.index), ["cost_today", "failures"]
    if from_text:
        ranks, sizes = ranks.clip(upper=VERDICTS.index(EARLY)), ["logged_cost", "jobs"]
    order = table.assign(rank=ranks).sort_values(
        ["rank", "saving", "wasted", *sizes], ascending=[True, False, False, False, False]
    )
    return table.loc[order.index]
