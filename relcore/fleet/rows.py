"""One row of a plan: its figures under the verdict, beside those of today."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from relcore.fleet.evidence import FEWEST
from relcore.fleet.repairs import Repairs
from relcore.fleet.verdicts import ONLY_REPAIRED, SCHEDULE, Case, Verdict
from relcore.laws.base import Law
from relcore.life.posterior import Posterior
from relcore.life.repairable.renewing import Renewing
from relcore.units import Units, number

IRREGULAR = 0.5  # The interquartile range of the ages at preventive replacement, over their median.
NO_TREND = {"trend": "", "forecast": math.nan, "forecast_low": math.nan, "forecast_high": math.nan}


@dataclass(frozen=True, eq=False)
class RowModel:
    """What a row's ages are judged by: a posterior, a model of imperfect repair, or one distribution."""

    source: Posterior | Renewing | Law

    @property
    def law(self) -> Law:
        """Of the age at which a failure renews the part."""
        if isinstance(self.source, Posterior):
            return self.source.predictive
        return self.source.until_renewal if isinstance(self.source, Renewing) else self.source

    @property
    def share(self) -> float:
        """Of the failures that renew it."""
        return self.source.share if isinstance(self.source, Renewing) else 1.0

    def rates(self, age: float) -> tuple[float, float]:
        """The preventive replacements and the failures of one item per unit of time, if it is replaced at that age."""
        if isinstance(self.source, Renewing):
            planned, failures = (self.source.cost_rates(np.array([age]), *costs) for costs in ((1, 0), (0, 1)))
        elif isinstance(self.source, Posterior):
            survival, served = self.source.at(age)
            planned, failures = survival * math.isfinite(age) / served, (1 - survival) / served
        else:
            planned, failures = np.array([self.source.sf(age), self.source.cdf(age)]) / self.source.restricted_mean(age)
        return float(planned.mean()), float(failures.mean())


def _spent(known: Any) -> float:
    """All that the log's jobs on a part cost: as logged, unless the user has given costs or the log has none."""
    if known.as_logged and known.logged_cost > 0:
        return float(known.logged_cost)
    return float(known.failures_jobs * known.failure + known.planned_jobs * known.preventive)


def is_rated(known: Any, verdict: Verdict) -> bool:
    """Whether the row goes by the rate of its orders, and not by lives."""
    return bool(known.by_rate and verdict.name != SCHEDULE) or verdict.name == ONLY_REPAIRED


def row_of(known: Any, case: Case, verdict: Verdict, model: RowModel | None, period: float) -> dict[str, Any]:
    evidence, row = case.evidence, {"part": known.Index, "verdict": verdict.name, "interval": verdict.interval}
    is_kept = bool(case.planned) and not verdict.wasted
    row |= {"policy": "age" if verdict.name == SCHEDULE else "as_today" if is_kept else "run_to_failure"}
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
    if known.by_rate and verdict.name != SCHEDULE:
        row["cost"] = row["cost_today"] = _spent(known) * known.coverage * period
    row |= {"reason": " ".join(verdict.reasons), "class": known.unit_class, "jobs": known.jobs}
    row |= {"logged_cost": known.logged_cost, "job_rate": known.jobs * known.coverage * period}
    row |= {"chance_pays": verdict.chance, "rests_on": verdict.rests_on, "is_step": verdict.is_step}
    return row | _jobs(known, case, verdict, model, period) | {"is_fixed": False, "fixing_cost": math.nan}


def _jobs(known: Any, case: Case, verdict: Verdict, model: RowModel | None, period: float) -> dict[str, float]:
    """The failures and the preventive replacements over the period, today and under the plan."""
    scale = period * known.in_service
    planned, failures = case.planned_rate * scale, case.failure_rate * scale
    if is_rated(known, verdict):
        planned, failures = np.array([known.planned_jobs, known.orders]) * known.coverage * period
    proposed = planned, failures
    if verdict.name == SCHEDULE and model:
        proposed = tuple(scale * np.array(model.rates(verdict.interval)))
    elif verdict.wasted:
        proposed = 0.0, (case.today - verdict.wasted) / case.failure_cost * scale
    is_regular = known.aged_plans > 2 and known.planned_spread <= IRREGULAR and not known.many
    # A few jobs can share an age by chance. A true interval also explains how many jobs there are.
    is_regular = is_regular and (planned + failures) * known.planned_age > 0.6 * scale
    return {
        "interval_today": known.planned_age if is_regular else math.nan,
        "planned_rate": planned,
        "failure_rate": failures,
        "plan_planned": proposed[0],
        "plan_failures": proposed[1],
    }


def with_fixed_interval(
    row: dict[str, Any], interval: float, model: RowModel | None, units: Units, period: float, per: str
) -> dict[str, Any]:
    """Where the lives give no distribution, the task is taken to prevent no failure."""
    scale, costs = period * row["in_service"], np.array([row["preventive_cost"], row["failure_cost"]])
    if model:
        free = {"age": row["interval"], "as_today": row["interval_today"]}.get(row["policy"], math.inf)
        jobs, before = (
            scale * np.array(model.rates(age)) for age in (interval, math.inf if math.isnan(free) else free)
        )
        cost, extra = float(jobs @ costs), float((jobs - before) @ costs)
    else:
        jobs = np.array([scale / interval, row["plan_failures"]])
        extra = float(jobs[0] - np.nan_to_num(row["plan_planned"])) * costs[0]
        cost = float(np.nan_to_num(row["cost"])) + extra
    otherwise = (
        (f"replacing it at {units.duration(row['interval'])}") if row["policy"] == "age" else "having no such rule"
    )
    reason = (
        "You have fixed this interval. "
        f"It costs {units.money(abs(extra))} {per} {'more' if extra >= 0 else 'less'} than {otherwise}."
    )
    if not model:
        reason += " Its lives do not show what the task prevents, so it is taken to prevent nothing."
    unknown = dict.fromkeys(["saving", "saving_low", "saving_high", "rounding_cost", "chance_pays"], math.nan)
    decision = {"verdict": SCHEDULE, "policy": "age", "interval": interval, "reason": reason, "rests_on": ""}
    figures = {"wasted": 0.0, "cost": cost, "plan_planned": jobs[0], "plan_failures": jobs[1], "fixing_cost": extra}
    return row | unknown | decision | figures | {"is_step": False, "is_fixed": True}


def trend_of(known: Any, verdict: Verdict, repairs: Repairs, units: Units, period: float) -> dict[str, Any]:
    """The columns from the repairable model, for a row with no lives to judge. The verdict gets them in words."""
    if known.orders < FEWEST or not known.units or not (fit := repairs.fit(known.Index)):
        return {}
    coming = repairs.forecast(known.Index, period)
    assert coming
    low, high = coming.failures_bounds
    moves = "show no clear trend" if fit.trend == "steady" else f"are {fit.trend}"
    if coming.is_unreliable:
        verdict.reasons.append(f"Its failures {moves}, and its records are too short for a forecast.")
        return {"trend": fit.trend}
    span = "next year" if units.year else f"in the next {units.duration(period)}"
    cost = f", costing about {units.money(float(f'{coming.cost:.2g}'))}" if coming.cost else ""
    verdict.reasons.append(
        f"Its failures {moves}: expect {number(coming.failures, 2)} {span} ({low:,.0f} to {high:,.0f}){cost}."
    )
    return {"trend": fit.trend, "forecast": coming.failures, "forecast_low": low, "forecast_high": high}


def about_renewal(renewing: Renewing | None) -> dict[str, float]:
    """A partly repaired part has the β and η of a new one. One that is only repaired has no lives to show."""
    if renewing is None:
        return {"renewal_share": math.nan}
    columns = {"renewal_share": renewing.share}
    for name, value, draws in zip(
        ("beta", "eta"), (renewing.law.beta, renewing.law.eta), renewing.draws.T, strict=False
    ):
        values = [math.nan] * 3 if renewing.is_only_repaired else [value, *np.quantile(draws, [0.05, 0.95])]
        columns |= dict(zip((name, f"{name}_low", f"{name}_high"), values, strict=True))
    return columns
