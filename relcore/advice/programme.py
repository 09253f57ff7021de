"""Carrying out a plan and defending it, in words: stops, the budget, spares, the check, and a summary."""

import math

import pandas as pd

from relcore.advice.plan import about_break_evens, about_today, advise_plan, figures_saved, figures_today
from relcore.display import Answer, KeyFigure
from relcore.errors import listed, quoted
from relcore.plan.budget import needs_of, within_budget
from relcore.plan.check import Backtest
from relcore.plan.ledger import NEW_PARTS
from relcore.plan.plan import Plan
from relcore.plan.spares import Spares
from relcore.plan.stops import NOT_WORTH_A_STOP, Stops
from relcore.records.part_lives import FEWEST_FROM_TEXT
from relcore.units import counted, number, percent

_NO_PROOF = "This tests the forecast under the maintenance that was in force. It does not prove any saving."


def advise_stops(stops: Stops) -> Answer:
    """Say how often to stop each class of unit, and what that saves against a stop for each part.

    Parameters
    ----------
    stops : Stops
        The result of `plan_stops`.
    """
    plan, classes = stops.plan, stops.classes
    units, shared = plan.units, classes[classes["interval"] < math.inf]
    rows = stops.applied.rows
    never = rows.index[rows["reason"] == NOT_WORTH_A_STOP]
    if len(never) and stops.applied.scheduled.empty:
        return Answer("At this cost, no stop pays: go on as today.")
    if classes.empty:
        return Answer("No part has a schedule, so there is nothing to share a stop.")
    if shared.empty:
        headline = "Shared stops do not pay: give each scheduled part its own stop."
    elif len(classes) == 1 or (stops.is_fixed and len(shared) == len(classes)):
        headline = f"Stop each unit every {units.interval(shared['interval'].iloc[0])}, and change what is old enough."
    else:
        dearest = shared.nlargest(3, "cost")["interval"]
        intervals = ", ".join(f"every {units.duration(every)} for {quoted(name)}" for name, every in dearest.items())
        headline = f"Share the stops in {len(shared):,} of {counted(len(classes), 'class', 'classes')}: {intervals}."
    cost, saving = classes["cost"].sum(), classes["saving"].sum()
    details = [f"The scheduled parts and their stops then cost {units.money(cost)} {plan.per}."]
    if len(shared):
        way = "less" if saving >= 0 else "more"
        details.append(f"That is {units.money(abs(saving))} {way} than with a stop for each part.")
    parts = stops.parts
    if len(never):
        details.append(f"With the cost of the stops, a new schedule no longer pays for {listed(never, 4)}.")
    if len(alone := parts.index[parts["has_own_stop"] & (parts["stop_interval"] < math.inf)]):
        details.append(f"To keep its interval, each of these gets stops of its own: {listed(alone, 4)}.")
    figures = (
        KeyFigure(f"Cost {plan.per}", units.money(cost), "scheduled parts, with their stops"),
        KeyFigure("With a stop for each part", units.money(classes["separate_cost"].sum())),
        KeyFigure("Stops with work", f"{len(stops.calendar):,}", "in the calendar below"),
    )
    warnings = []
    if not stops.stop_cost:
        warnings.append("No cost of a stop is given, so the fixed shutdowns can only look dearer than separate stops.")
    if plan.budget and len(plan.budget.dropped):
        details.append(f"The budget covers the stops too, and leaves out {listed(plan.budget.dropped.index, 4)}.")
    note = (
        "A stop's cost comes on top of each part's preventive cost, today's too. A failure's cost includes its stop. "
        "The comparison takes the distributions as known, so a difference of a few percent decides nothing."
    )
    return Answer(headline, " ".join(details), figures, (*warnings, *plan.fleet.warnings), (note,))


def advise_budget(plan: Plan) -> Answer:
    """Say which schedules a budget keeps, and what the limit and the fixed intervals cost.

    Parameters
    ----------
    plan : Plan
        The result of `within_budget`, or of `plan_fleet` for no limit.
    """
    budget, money, per = plan.budget or within_budget(plan).budget, plan.units.money, plan.per
    assert budget

    def amount(value: float) -> str:
        return f"{number(value)} h" if budget.in_hours else money(value)

    kept, needed = len(plan.scheduled), budget.needs.sum() if len(budget.dropped) else budget.spent
    if len(budget.dropped):
        headline = f"Within the budget, keep {kept:,} of {counted(kept + len(budget.dropped), 'schedule')}."
        details = [
            f"It leaves out {listed(budget.dropped.index, 4)}, which would save {money(budget.dropped.sum())} {per}."
        ]
        details += [] if plan.stops else [f"All the schedules need {amount(needed)}."]
    else:
        headline = f"The plan needs {amount(needed)} {per} for planned work."
        details = ["Set a budget to see what it keeps." if budget.limit is None else "The budget covers all of it."]
    figures = [
        KeyFigure(
            f"Planned work {per}",
            amount(budget.spent),
            "with the stops" if plan.stops else f"of which fixed: {amount(budget.committed)}",
        ),
        *figures_saved(plan),
    ]
    if len(fixed := plan.table["fixing_cost"].dropna()):
        figures.append(
            KeyFigure("Fixed intervals cost", money(fixed.sum()), (f"more {per}, on {counted(len(fixed), 'part')}"))
        )
    notes = (
        "A schedule needs the cost of its coming calendar with overdue items, or its long-run cost if that is more. "
        "Fixed intervals and today's planned replacements are always paid for. To fix a part's "
        "interval, give it a fixed_interval in the table of parts.",
    )
    return Answer(headline, " ".join(details), tuple(figures), (), notes)


def advise_spares(spares: Spares) -> Answer:
    """Say what stock to hold, what it is worth, and how long units will wait for parts.

    Parameters
    ----------
    spares : Spares
        The result of `plan_spares`.
    """
    table, money = spares.table, spares.plan.units.money
    if table.empty:
        return Answer("No part is replaced on the units in service, so there is nothing to stock.")
    held = table[table["stock"] > 0]
    headline = (
        f"Hold {counted(int(table['stock'].sum()), 'spare')} of {counted(len(held), 'part')}, worth "
        f"{money(table['value'].sum())}."
    )
    aim = "costs least in holding and waiting" if spares.has_waiting_costs else "gives the least waiting"
    details = [f"That {aim}." if spares.budget is None else f"Within the budget of {money(spares.budget)}, that {aim}."]
    if planned := table["planned"].sum():
        details.append(
            f"Order the parts for about {number(planned)} planned replacements a year ahead: they need no stock."
        )
    figures = [KeyFigure("Days of waiting a year", number(365.25 * table["backorders"].sum(), 2), "over all units")]
    if failures := table["failures"].sum():
        figures.insert(
            0, KeyFigure(("Failures met from stock"), percent(table["fill_rate"] @ table["failures"] / failures))
        )
    if spares.has_waiting_costs:
        holding, waiting = table["holding"].sum(), table["waiting"].sum()
        figures.append(KeyFigure("Cost a year", money(holding + waiting), f"{money(holding)} of it for holding"))
    warnings = []
    if guessed := int((~table["has_price"]).sum()):
        warnings.append(
            f"For {counted(guessed, 'part')} the price is taken to be the cost of its job, which may "
            "include labour. Give "
            "each its price and its lead_time in the table of parts."
        )
    if spares.unpriced:
        warnings.append(f"These have no price and no cost on record, and get no stock: {listed(spares.unpriced, 4)}.")
    notes = ["Each spare that is used is ordered again at once. The stocks allow for the uncertainty of the rates."]
    if spares.plan.fleet.from_text:
        notes.append(
            f"A part that was replaced fewer than {FEWEST_FROM_TEXT} times gets a stock only if the table of parts "
            "gives its price."
        )
    return Answer(headline, " ".join(details), tuple(figures), tuple(warnings), tuple(notes))


def advise_check(check: Backtest) -> Answer:
    """Say how the forecast of the held-back months fared, and where it did badly.

    Parameters
    ----------
    check : Backtest
        The result of `check_forecast`.
    """
    total, judged, errors = check.total, check.judged, check.errors
    span = "last year" if check.months == 12 else f"last {number(check.months)} months"
    where = "within" if total["holds"] else "above" if total["actual"] > total["high"] else "below"
    headline = (
        f"The {span} had {counted(int(total['actual']), 'failure')}, {where} the forecast of {total['low']:,.0f} to "
        f"{total['high']:,.0f}."
    )
    verdict = "nearer" if errors["forecast"] < errors["plain"] else "no nearer"
    details = [f'Part by part, the forecast was {verdict} than the plain one, "the same as the time before".']
    missed = check.table[~check.table["holds"]].drop(NEW_PARTS, errors="ignore")
    gaps = missed["actual"] - missed["forecast"]
    for way, own in ("more", gaps[gaps > 1].nlargest(len(gaps))), ("fewer", gaps[gaps < -1].nsmallest(len(gaps))):
        if len(own):
            details.append(f"It did badly on {listed(own.index, 3)}, with {way} failures than its interval allowed.")
    figures = [
        KeyFigure("Forecast", number(total["forecast"]), f"the plain forecast: {total['plain']:,.0f}"),
        KeyFigure(
            "Mean error for a part",
            number(errors["forecast"], 2),
            (f"the plain forecast's: {number(errors['plain'], 2)}"),
        ),
    ]
    warnings = []
    if len(judged):
        own = judged[["forecast", "plain"]].sub(judged["actual"], axis=0).abs().mean()
        held = f"{int(judged['holds'].sum()):,} of the {len(judged):,} busiest parts"
        figures.append(KeyFigure("90 % intervals that held", percent(judged["holds"].mean()), held))
        if own["forecast"] > own["plain"] and verdict == "nearer":
            details.append(f"On the {len(judged):,} busiest parts alone, the plain forecast was nearer.")
        if len(judged) >= 10 and judged["holds"].mean() < 0.75:
            warnings.append("The intervals held too seldom. Take the plan's own intervals as too narrow.")
    when = f" The records were cut on {check.cut:%Y-%m-%d}." if check.cut is not None else ""
    notes = [_NO_PROOF + when]
    if (cost := check.cost) is not None:
        interval = f"forecast: {number(cost['forecast'])}, from {number(cost['low'])} to {number(cost['high'])}"
        figures.append(KeyFigure("Cost of all orders", number(cost["actual"]), interval))
    return Answer(headline, " ".join(details), tuple(figures), tuple(warnings), tuple(notes))


def advise_changes(plan: Plan, changes: pd.DataFrame | None = None) -> Answer:
    """Say what the plan changes against today's practice, and what is new since an earlier plan.

    Parameters
    ----------
    plan : Plan
        The result of `plan_fleet` or of `within_budget`.
    changes : DataFrame, optional
        The result of `plan_changes`.
    """
    rows = plan.rows
    is_scheduled, has_interval = rows["policy"] == "age", rows["interval_today"].notna()
    counts = {"start": is_scheduled & ~has_interval, "move": is_scheduled & has_interval, "stop": rows["is_dropped"]}
    acts = [f"{verb} {counted(int(rows.sum()), 'PM')}" for verb, rows in counts.items() if rows.any()]
    headline = f"Against today: {', '.join(acts)}." if acts else "The plan changes no PM."
    detail = ""
    if changes is not None:
        kinds = ", ".join(f"{kind} ({count:,})" for kind, count in changes["change"].value_counts(sort=False).items())
        detail = (
            f"Since the earlier study: {kinds}."
            if kinds
            else ("No task or verdict has changed since the earlier study.")
        )
    note = "The saving and the failures avoided compare the plan with today's practice in one model, over the long run."
    figures = *figures_today(plan), *figures_saved(plan)
    return Answer(headline, detail, figures, plan.fleet.warnings, (about_today(plan), note))


def plan_summary(
    plan: Plan, stops: Stops | None = None, spares: Spares | None = None, check: Backtest | None = None
) -> Answer:
    """The plan for a manager: what changes, what it should save, what it needs, and how far to trust it.

    Parameters
    ----------
    plan : Plan
        The result of `plan_fleet` or of `within_budget`.
    stops, spares, check : optional
        The results of `plan_stops`, `plan_spares` and `check_forecast`.
    """
    stops = stops or plan.stops
    plan = stops.applied if stops else plan
    money, changes, savings = plan.units.money, advise_changes(plan), plan.table["saving"].dropna()
    if len(savings):
        way = "save" if savings.sum() >= 0 else "add"
        headline = f"The plan is expected to {way} {money(abs(savings.sum()))} {plan.per} against today's practice."
    else:
        headline = advise_plan(plan).headline
    details = [changes.headline, *about_break_evens(plan)]
    if len(plan.scheduled) and (needs := needs_of(plan, in_hours=False).sum()):
        details.append(
            f"All planned replacements take {money(needs)} {plan.per}{', with their stops' if stops else ''}."
        )
    details += [advise_stops(stops).headline] if stops else []
    details += [advise_spares(spares).headline] if spares else []
    notes = [
        about_today(plan),
        f"{advise_check(check).headline} {_NO_PROOF}"
        if check
        else ("The forecast has not been checked against the records."),
    ]
    warnings = []
    if doubts := len(plan.fleet.warnings):
        warnings.append(
            f"The records raised {counted(doubts, 'warning')}, which the plan lists. Read those before you spend."
        )
    return Answer(headline, " ".join(details), changes.figures, tuple(warnings), tuple(notes))
