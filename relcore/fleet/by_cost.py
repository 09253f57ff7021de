"""The decision for one part by its expected cost. Rates are per item and per unit of time."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from relcore.errors import InputError
from relcore.fleet.evidence import FEWEST
from relcore.fleet.posteriors import PartPosterior
from relcore.fleet.verdicts import (
    EARLY,
    FEW,
    NO_FIT,
    ONLY_REPAIRED,
    PARTLY,
    POOR_FIT,
    PROMISING,
    RUN,
    SCHEDULE,
    Case,
    Verdict,
    judge,
    weigh_planned_work,
)
from relcore.life.fits.misfit import CAUSES
from relcore.life.repairable.renewing import Renewing
from relcore.policies.expected import (
    STEP,
    WORTHWHILE,
    Choice,
    ExpectedCosts,
    choose_age,
    expected_costs,
    limit_of,
    lives_to_watch,
    rates_at,
)
from relcore.policies.outcome import NEAR
from relcore.policies.replacement import AgeReplacement
from relcore.units import Units, percent

OWN, FLEET = "own data", "fleet"
_FEW, _NEARER = 10, 0.005  # With few failures, a part's own advice gives way to the fleet's sooner.
_SMALL, _LIKELY = 0.05, 0.8  # A saving under this share needs this chance of paying.


def policy_of(case: Case, part: PartPosterior) -> AgeReplacement:
    return AgeReplacement(case.evidence.law or part.own.typical, case.preventive_cost, case.failure_cost)


def judge_by_cost(case: Case, part: PartPosterior, slots: Sequence[float], units: Units) -> Verdict:
    """The part's own advice stands if it costs little more than the least, given what the fleet shows."""
    if part.is_too_tight:
        found = judge(replace(case, wears=True), slots, units)
        return replace(found, rests_on=OWN, chance=0.999 if found.saving[1] > 0 else math.nan)
    try:
        policy = policy_of(case, part)
        fitted_age = policy.optimum().interval if case.evidence.law else None
    except InputError as error:
        return Verdict(NO_FIT, [str(error)])
    limit, expected = limit_of(part.cutoff, policy), expected_costs(part.pooled, policy)
    expected_alone = expected_costs(part.own, policy)
    own = choose_age(expected_alone, fitted_age, limit)
    choice = choose_age(expected, own.interval, limit, _NEARER if case.evidence.failures < _FEW else NEAR)
    is_own = choice.interval == own.interval
    choice = own if is_own else choice
    is_worthwhile = math.isfinite(limit) or _saves_enough(expected, choice.interval)
    if not is_worthwhile and _saves_enough(expected_alone, own.interval):
        is_own, choice = False, choice._replace(interval=math.inf)
    if choice.basis == STEP and case.not_by_age:
        found = Verdict(RUN, [case.not_by_age])
    elif choice.basis == STEP and case.planned < FEWEST:
        reason = "Its few preventive replacements show no set interval to step on from. Keep today's planned work."
        found = Verdict(RUN if case.evidence.failures >= FEWEST else FEW, [reason])
    elif math.isfinite(choice.interval) and is_worthwhile:
        found = _schedule(case, part, policy, expected, choice, slots, units)
    else:
        found = _no_schedule(case, choice, units)
    if not is_own:
        alone = f"replace it at {units.duration(own.interval)}" if math.isfinite(own.interval) else "run it to failure"
        found.reasons.append(f"Its own lives alone say to {alone}. The difference comes from the fleet's other parts.")
    if part.cause_of_misfit:
        found.reasons.append(f"{POOR_FIT}, which the advice allows for. {CAUSES[part.cause_of_misfit]}")
    return replace(found, rests_on=OWN if is_own else FLEET)


def judge_partly_renewed(case: Case, part: Renewing, slots: Sequence[float], units: Units) -> Verdict:
    """The times between its jobs are no lives, so it is judged by the model of imperfect repair."""
    if part.is_only_repaired:
        return Verdict(ONLY_REPAIRED, ["Its jobs leave it as worn as it was, so the times between them are no lives."])
    low, high = np.quantile(part.draws[:, 2], [0.05, 0.95])
    reasons = [
        f"It is partly repaired: only about {percent(part.share)} of the jobs after a failure make it new "
        f"({percent(low)} to {percent(high)})."
    ]
    ages = part.law.eta * np.geomspace(0.02, 4, 400)
    best = float(ages[part.cost_rates(ages, case.preventive_cost, case.failure_cost).mean(axis=0).argmin()])
    multiples = max(slots) * np.array([max(1, best // max(slots)), best // max(slots) + 1]) if slots else []
    ages = np.array([*([*slots, *multiples] if slots else [best]), best, math.inf])
    rates = part.cost_rates(ages, case.preventive_cost, case.failure_cost)
    means = rates.mean(axis=0)
    place = int(means[:-2].argmin())
    savings = rates[:, -1] - rates[:, place]
    chance, (low, high) = min(float(np.mean(savings > 0)), 0.999), np.quantile(savings, [0.05, 0.95])
    if savings.mean() < _SMALL * means[-1]:
        return Verdict(PARTLY, [*reasons, "No schedule is expected to pay."])
    rounding = float(means[place] - means[-2]) if slots else math.nan
    reasons.append(f"The chance that it pays is {percent(chance)}.")
    saving = float(savings.mean()), low, high
    return Verdict(SCHEDULE, reasons, float(ages[place]), best, means[place], saving, rounding, chance=chance)


def _saves_enough(expected: ExpectedCosts, age: float) -> bool:
    return bool(expected.cost_at(age) < (1 - WORTHWHILE) * expected.costs[-1])


def _no_schedule(case: Case, choice: Choice, units: Units) -> Verdict:
    found = Verdict(RUN, ["No schedule is expected to pay."])
    if case.preventive_cost >= case.failure_cost:
        found = Verdict(RUN, ["A preventive replacement costs no less than a failure."])
    elif math.isfinite(choice.interval):
        found = Verdict(RUN, [f"Replacing it at {units.duration(choice.interval)} would save under 2 %."])
    elif case.early:
        found = Verdict(EARLY, ["Look at installation, at the spares, and at repeat jobs for one fault."])
    if case.planned and case.evidence.law and case.evidence.failures >= FEWEST:
        weigh_planned_work(case, found, units)
    elif case.planned:
        found.reasons.append("Keep today's planned work for now.")
    return found


def _in_slots(case: Case, expected: ExpectedCosts, best: float, limit: float, slots: Sequence[float]) -> float:
    """The cheapest among the slots, the multiples of the largest, and today's interval."""
    times = max(1, math.floor(best / max(slots)))
    choices = [*slots, times * max(slots), (times + 1) * max(slots)]
    if case.planned >= FEWEST or math.isfinite(limit):
        choices.append(case.planned_age)
    return min((age for age in choices if 0 < age <= limit), key=expected.cost_at)


def _schedule(
    case: Case,
    part: PartPosterior,
    policy: AgeReplacement,
    expected: ExpectedCosts,
    choice: Choice,
    slots: Sequence[float],
    units: Units,
) -> Verdict:
    best, limit, evidence = choice.interval, limit_of(part.cutoff, policy), case.evidence
    interval = _in_slots(case, expected, best, limit, slots) if slots else best
    rate, never = expected.cost_at(interval), float(expected.costs[-1])
    if math.isinf(limit) and rate > (1 - WORTHWHILE / 2) * never:
        return Verdict(RUN, [f"No slot is near enough to {units.duration(best)}."], best_interval=best)
    savings = rates_at(part.pooled, policy, math.inf) - rates_at(part.pooled, policy, interval)
    chance, (low, high) = min(float(np.mean(savings > 0)), 0.999), np.quantile(savings, [0.05, 0.95])
    if math.isinf(limit) and chance < _LIKELY and (rate > (1 - _SMALL) * never or case.may_be_misread):
        reason = (
            f"Replacing it at {units.duration(best)} would pay with a chance of {percent(chance)}. In a fleet of many "
            "parts, that is too unsure for a schedule."
        )
        return Verdict(PROMISING, [reason], best_interval=best, chance=chance)
    rounding = max(rate - expected.cost_at(best), 0.0) if slots else math.nan
    found = Verdict(SCHEDULE, [], interval, best, rate, (never - rate, low, high), rounding, chance=chance)
    if part.cutoff and (choice.basis == STEP or rate >= never):
        # Nothing is known of running to failure, so there is no saving against it.
        found.saving, found.is_step = (math.nan,) * 3, True
        found.reasons.append(
            f"Today's PM at about {units.duration(part.cutoff.age)} cuts off the lives, so this is a first step. Look "
            f"again after {lives_to_watch(part.pooled, part.cutoff)} more lives."
        )
        if chance < 0.5:
            found.reasons.append("The lives show no wear so far, so the PM may prove needless.")
    else:
        found.reasons.append(f"The chance that it pays is {percent(chance)}.")
        if case.planned:
            found.reasons.append(f"Today's preventive replacements come at about {units.duration(case.planned_age)}.")
        if interval > evidence.oldest:
            found.reasons.append("No part has run this long, so look again as parts near that age.")
    if evidence.failures < FEWEST:
        found.reasons.append("With so few failures, it rests mostly on assumptions.")
    elif evidence.law and evidence.law.beta > 12:
        found.reasons.append("Its failures are oddly regular. Check that they are no planned jobs.")
    return found
