"""The decision for one part. Rates are per item and per unit of time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from relcore.arrays import Floats
from relcore.errors import InputError
from relcore.fleet.evidence import FEWEST, Evidence
from relcore.policies.replacement import AgeReplacement
from relcore.units import Units, counted, number

SCHEDULE, PROMISING, EARLY = "replace on a schedule", "promising", "failures come early"
RUN, FEW, NO_FIT = "run to failure", "too few data", "no fit"
MANY, REPAIRED = "many items", "no replacement logged"
PARTLY, ONLY_REPAIRED = "partly repaired", "only repaired"
OVER_BUDGET = "over the budget"
VERDICTS = SCHEDULE, OVER_BUDGET, PROMISING, EARLY, PARTLY, ONLY_REPAIRED, RUN, MANY, FEW, NO_FIT, REPAIRED
POOR_FIT = "One Weibull distribution fits poorly"
_NEARLY, _WORTHWHILE = 0.1, 0.01  # The p-value of a promising part, and the least share that a schedule must save.


@dataclass(frozen=True)
class Case:
    """``wears`` and ``early`` are the findings over all the parts.

    ``planned`` counts the planned changes in the log. ``not_by_age`` says why those follow no schedule, if so.
    """

    evidence: Evidence
    wears: bool
    early: bool
    preventive_cost: float
    failure_cost: float
    planned: int
    planned_age: float
    not_by_age: str = ""
    may_be_misread: bool = False  # Its few failures were read from descriptions.
    recorded: tuple[float, float] | None = None  # The rates of planned jobs and failures, where the lives lack some.

    @property
    def planned_rate(self) -> float:
        if self.recorded:
            return self.recorded[0]
        return self.planned / self.evidence.exposure if self.evidence.exposure else math.nan

    @property
    def failure_rate(self) -> float:
        if self.recorded:
            return self.recorded[1]
        return self.evidence.failures / self.evidence.exposure if self.evidence.exposure else math.nan

    @property
    def today(self) -> float:
        """The cost rate of the log's own jobs."""
        return self.preventive_cost * self.planned_rate + self.failure_cost * self.failure_rate


@dataclass
class Verdict:
    """``saving`` and its bounds are against running to failure. ``wasted`` is on planned work that does not pay."""

    name: str
    reasons: list[str] = field(default_factory=list)
    interval: float = math.nan
    best_interval: float = math.nan
    cost_rate: float = math.nan
    saving: tuple[float, float, float] = (math.nan,) * 3
    rounding: float = math.nan
    wasted: float = 0.0
    chance: float = math.nan  # That the schedule costs less than running to failure.
    rests_on: str = ""
    is_step: bool = False


def _rates(case: Case, interval: float) -> Floats:
    """The cost rate of age replacement for each distribution on the edge of the likelihood region."""
    betas, etas = case.evidence.betas, case.evidence.etas
    assert betas is not None
    assert etas is not None
    with np.errstate(all="ignore"):
        hazard = (interval / etas) ** betas
        served = etas * special.gamma(1 + 1 / betas) * special.gammainc(1 / betas, hazard)
        return np.asarray((case.preventive_cost * np.exp(-hazard) - case.failure_cost * np.expm1(-hazard)) / served)


def in_slots(policy: AgeReplacement, best: float, slots: Sequence[float]) -> float:
    """The cheapest among the slots and the multiples of the largest."""
    times = max(1, math.floor(best / max(slots)))
    choices = np.array([*slots, times * max(slots), (times + 1) * max(slots)])
    return float(choices[np.argmin(policy.cost_rate(choices))])


def too_few(case: Case, fewest: int) -> Verdict:
    failures = case.evidence.failures
    known = {0: "No failure has", 1: "Only 1 failure has"}.get(failures, f"Only {failures} failures have")
    reasons = [f"{known} a known age. At least {fewest} are needed."]
    return Verdict(FEW, [*reasons, "Keep today's planned work."] if case.planned else reasons)


def judge(case: Case, slots: Sequence[float], units: Units) -> Verdict:
    evidence = case.evidence
    if evidence.failures < FEWEST:
        return too_few(case, FEWEST)
    if evidence.law is None:
        return Verdict(NO_FIT, [evidence.fault])
    try:
        found = _schedule(case, slots, units) if case.wears or evidence.p_wear <= _NEARLY else None
    except InputError as error:
        return Verdict(NO_FIT, [str(error)])
    if found is None and case.early:
        found = Verdict(EARLY, ["Look at installation, at the spares, and at repeat jobs for one fault."])
    elif found is None:
        assert evidence.betas is not None
        doubt = f", but β may be as high as {number(evidence.betas.max(), 2)}" if evidence.betas.max() > 1.5 else ""
        found = Verdict(RUN, [f"No clear sign of wear{doubt}."])
    if found.name in (RUN, EARLY) and case.planned:
        weigh_planned_work(case, found, units)
    return found


def _schedule(case: Case, slots: Sequence[float], units: Units) -> Verdict:
    evidence = case.evidence
    assert evidence.law
    policy = AgeReplacement(evidence.law, case.preventive_cost, case.failure_cost)
    best, never = policy.optimum(), policy.run_to_failure_rate
    wears = "It wears out" if case.wears else "It may wear out"
    if best.saving < _WORTHWHILE:
        if case.preventive_cost >= case.failure_cost:
            return Verdict(RUN, [f"{wears}, but a preventive replacement costs no less than a failure."])
        return Verdict(RUN, [f"{wears}, but a schedule would save under 1 %."])
    if not case.wears:
        reason = (
            "It may wear out, but among so many parts that could be chance. "
            f"If it does, {units.duration(best.interval)} is best."
        )
        return Verdict(PROMISING, [reason], best_interval=best.interval)
    interval = in_slots(policy, best.interval, slots) if slots else best.interval
    if (
        coarse := bool(slots)
        and case.planned >= FEWEST
        and policy.cost_rate(case.planned_age) < policy.cost_rate(interval)
    ):
        interval = case.planned_age
    rate = float(policy.cost_rate(interval))
    if rate > (1 - _WORTHWHILE) * never:
        return Verdict(
            RUN,
            [f"It wears out, but no slot is near enough to {units.duration(best.interval)}."],
            best_interval=best.interval,
        )
    savings = _rates(case, math.inf) - _rates(case, interval)
    reasons = (
        [f"Today's preventive replacements come at about {units.duration(case.planned_age)}."] if case.planned else []
    )
    if coarse:
        reasons.append("No slot does better than that.")
    if interval > evidence.oldest:
        reasons.append("No part has run this long, so work up to it in steps.")
    if evidence.law.beta > 12:
        reasons.append("Its failures are oddly regular. Check that they are no planned jobs.")
    if evidence.failures < 10:
        reasons.append(f"With {evidence.failures} failures, the saving is likely overstated.")
    for age in interval / 2, interval:
        seen, expected = evidence.failures_before(age)
        if abs(math.sqrt(seen) - math.sqrt(expected)) > 1.75:  # 3.5 standard errors of a count.
            reasons.append(
                f"{POOR_FIT}: it expects {number(expected, 2)} failures before {units.duration(age)}, "
                f"and the CMMS export has {seen:,}. Open the part, and try another family."
            )
            break
    saving = never - rate, float(np.nanmin(savings)), float(np.nanmax(savings))
    return Verdict(
        SCHEDULE, reasons, interval, best.interval, rate, saving, max(rate - best.cost_rate, 0.0) if slots else math.nan
    )


def weigh_planned_work(case: Case, found: Verdict, units: Units) -> None:
    """It is called wasted only if it would not pay even with the steepest distribution that the lives allow."""
    evidence = case.evidence
    assert evidence.law
    assert evidence.betas is not None
    steepest, spent = int(np.argmax(evidence.betas)), case.preventive_cost * case.planned_rate
    if case.not_by_age:
        found.reasons.append(case.not_by_age)
        return
    if case.preventive_cost > case.failure_cost:
        found.reasons.append("Its planned jobs cost more than its failures, so they may be another kind of work.")
        return
    never = _rates(case, math.inf)[steepest]
    if case.planned < FEWEST or (evidence.betas[steepest] > 1 and _rates(case, case.planned_age)[steepest] < never):
        found.reasons.append("The CMMS export does not show whether its planned work pays. Keep it for now.")
        return
    lost = case.today - case.failure_cost / evidence.law.mean()
    found.wasted = spent if evidence.law.beta <= 1 else min(max(lost, 0.0), spent)
    if found.wasted:
        found.reasons.append(f"Planned work does not pay: {counted(case.planned, 'such job')} in the CMMS export.")
    if found.wasted and evidence.law.sf(evidence.oldest) > 0.2:
        found.reasons.append(
            f"Wear could begin after {units.duration(evidence.oldest)}, the oldest age seen, so stretch it in steps."
        )
