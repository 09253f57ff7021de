"""The plan, the spending and the outlook, in words."""

import math

from relcore.display import Answer, KeyFigure
from relcore.errors import listed, quoted
from relcore.fleet.costs import has_costs
from relcore.fleet.outlook import Outlook
from relcore.fleet.plan import COST, EVIDENCE, Plan
from relcore.fleet.verdicts import (
    EARLY,
    FEW,
    MANY,
    NO_FIT,
    ONLY_REPAIRED,
    OVER_BUDGET,
    PARTLY,
    POOR_FIT,
    PROMISING,
    REPAIRED,
    RUN,
)
from relcore.progress import Progress
from relcore.units import counted, number, percent


def advise_plan(plan: Plan, progress: Progress | None = None) -> Answer:
    """Put a plan into words. For the rule ``"evidence"`` it also says what the rule ``"cost"`` would save.

    Parameters
    ----------
    plan : Plan
        From `plan_fleet`.
    progress : callable, optional
        Called with the share that is done. It may raise an exception to stop the work.
    """
    table, own, money, per = plan.table, plan.scheduled, plan.units.money, plan.per
    verdicts, wasteful = table["verdict"].value_counts(), table[table["wasted"] > 0]
    saving, figures, details = own["saving"].sum(), [], []
    steps, saving_rows = own[own["is_step"]], own[~own["is_step"] & ~own["is_fixed"]]
    if verdicts.get(FEW, 0) + verdicts.get(REPAIRED, 0) == len(table):
        headline = "The CMMS export has too few failures to judge any part."
    elif own.empty and OVER_BUDGET in verdicts:
        headline = "The budget covers no replacement schedule."
    elif own.empty:
        headline = f"The CMMS export supports no replacement schedule, among {counted(len(table), 'part')}."
    else:
        headline = f"Replace {len(own):,} of {counted(len(table), 'part')} on a schedule."
    if len(saving_rows):
        low, high = (
            saving + way * math.hypot(*(saving_rows[end] - saving_rows["saving"]))
            for way, end in ((-1, "saving_low"), (1, "saving_high"))
        )
        if plan.rule == COST:
            which = f"{len(saving_rows):,} of those schedules are" if len(saving_rows) < len(own) else "That is"
            details.append(f"{which} expected to save {money(saving)} {per} against running to failure.")
        else:
            headline += f" That saves {money(saving)} {per} against running them to failure."
        figures.append(KeyFigure(f"Schedules save, {per}", money(saving), f"90 %: {money(low)} to {money(high)}"))
    if len(steps):
        details.append(
            f"Today's PM cuts off the lives of {listed(steps.index, 4)}, so the interval there is a first step."
        )
    if len(fixed := own["fixing_cost"].dropna()):
        details.append(f"The fixed intervals of {listed(fixed.index, 4)} cost {money(fixed.sum())} {per} extra.")
    if rounding := own["rounding_cost"].sum():
        details.append(f"Rounding to the slots costs {money(rounding)} {per}, which is counted.")
    if len(own) or len(wasteful):
        gain = table["cost_today"].sum() - table["cost"].sum()
        details.append(
            f"The whole plan costs {money(abs(gain))} {per} "
            f"{'less' if gain > 0 else 'more'} than today's practice, at its recorded rates of jobs."
        )
    if len(wasteful):
        details.append(f"Planned work does not pay on {listed(wasteful['wasted'].nlargest(len(wasteful)).index, 4)}.")
        figures.append(
            KeyFigure(
                f"Spent on needless PM, {per}", money(wasteful["wasted"].sum()), f"on {counted(len(wasteful), 'part')}"
            )
        )
    if len(inspected := table[table["inspection_saving"] > 0]):
        gain = inspected["inspection_saving"].sum()
        details.append(f"Inspections of {listed(inspected.index, 4)} could save a further {money(gain)} {per}.")
    today = f"today's practice: {money(table['cost_today'].sum())}"
    if not has_costs(plan.fleet):
        today += ", at assumed costs"
    figures.append(KeyFigure(f"The plan costs, {per}", money(table["cost"].sum()), today))
    words = {
        OVER_BUDGET: "over the budget",
        PROMISING: "promising",
        EARLY: "with early failures",
        PARTLY: "partly repaired",
        ONLY_REPAIRED: "repaired and not renewed",
        RUN: "to run to failure",
        MANY: "fitted in several places that the records do not tell apart",
        FEW: "with too few data",
        NO_FIT: "with no fit",
        REPAIRED: "with repairs and no replacement",
    }
    if rest := [f"{verdicts[name]:,} {text}" for name, text in words.items() if name in verdicts]:
        details.append(f"{'The others' if len(own) else 'The parts'}: {', '.join(rest)}.")
    in_service = counted(int(table["in_service"].sum()), "item")
    if plan.fleet.from_text:
        details.append(_largest(plan))
        in_service = counted(plan.fleet.records.units_in_service, "unit")
    warnings = [*plan.fleet.warnings, *_limits(plan)]
    if plan.rule == EVIDENCE and OVER_BUDGET not in verdicts:
        details.append(_about_the_cost_rule(plan, progress))
    warnings += _about_misfits(plan) + _about_repairs(plan) + _about_short_names(plan)
    if assumed := int(own["cost_basis"].str.contains("ratio").sum()):
        warnings.append(
            f"The cost ratio is your assumption, and not from records, for {counted(assumed, 'scheduled part')}."
        )
    if bare := int((own["cost_basis"] == "ratio").sum()):
        warnings.append(
            f"With no cost on record, the amounts are only as good as your guess for {counted(bare, 'scheduled part')}."
        )
    if verdicts.get(EARLY, 0) > max(2, table["p_wear"].count() / 5):
        warnings.append(
            "Many parts seem to fail early. So they do when a name covers many components, when jobs repair and do not "
            "replace, or when one fault has several orders. Rule those out before you blame installation."
        )
    rule = f"On average at most {percent(plan.false_discovery_rate)} of the schedules go to parts that do not wear."
    if plan.rule == COST:
        rule = "Each part gets its least expected cost, so a few schedules will go to parts that do not wear."
    notes = [*plan.notes, f"Amounts are for the {in_service} in service.", rule]
    if table["class"].nunique() > 1:
        notes.append("A part counts once for each class of unit that has it.")
    return Answer(headline, " ".join(details), tuple(figures), tuple(warnings), tuple(notes))


def _about_the_cost_rule(plan: Plan, progress: Progress | None) -> str:
    gain = plan.saving_by_cost_rule(progress)
    if gain <= 0.001 * plan.table["cost"].sum():
        return 'Planning by expected cost (the rule "cost") would save no more.'
    return (
        f'Planning by expected cost (the rule "cost") would save about {plan.units.money(gain)} {plan.per} more. It '
        "allows for the uncertainty of the fits, so it also expects less from this plan's schedules."
    )


def _about_misfits(plan: Plan) -> list[str]:
    parts = plan.fleet.records.weighed()
    misfits = [
        name
        for name, reason in plan.table["reason"].items()
        if POOR_FIT in reason or (name in parts and parts[name].cause_of_misfit)
        if name not in plan.fleet.records.partly_renewed
    ]
    if not misfits:
        return []
    if plan.rule == COST:
        return [f"{POOR_FIT} for {listed(misfits, 4)}. The plan allows for that, and each row names a likely cause."]
    return [f"{POOR_FIT} for {listed(misfits, 4)}, so the verdict may be far off. Plan by expected cost."]


def _about_repairs(plan: Plan) -> list[str]:
    if not (parts := plan.fleet.records.partly_renewed):
        return []
    finding = f"The jobs on {listed(parts, 4)} do not all make the part new: it is partly repaired."
    if plan.rule == COST:
        return [f"{finding} The plan allows for that. Check with the fitters that a planned job does renew it."]
    return [f"{finding} So the verdict may be far off. Plan by expected cost."]


def _about_short_names(plan: Plan) -> list[str]:
    """Fitters write "seal" for "mechanical seal" now and then. Each job that is missed makes two lives into one."""
    if not plan.fleet.from_text:
        return []
    rows = plan.fleet.records.rows
    renewed = set(rows.loc[rows["renewed"], ["name", "class"]].itertuples(index=False, name=None))
    pairs = [
        f"{quoted(name.split()[-1])} may be {quoted(name)}"
        for name, unit_class in rows.loc[plan.scheduled.index, ["name", "class"]].itertuples(index=False)
        if " " in name and (name.split()[-1], unit_class) in renewed
    ]
    if not pairs:
        return []
    named = "; ".join(list(dict.fromkeys(pairs))[:3])
    return [
        f'Some orders name a part only briefly: {named}. If so, merge them under "Review the parts", as the lives are '
        "otherwise too long."
    ]


def _largest(plan: Plan) -> str:
    costs, jobs = plan.table["logged_cost"], plan.table["jobs"]
    if costs.sum() > 0:
        return f"The costliest on record: {listed(costs.nlargest(3).index)}."
    return f"Those with the most jobs: {listed(jobs.nlargest(3).index)}."


def _limits(plan: Plan) -> list[str]:
    """What an export cannot show, in one paragraph."""
    limits = list(plan.fleet.log.account.limits)
    total = plan.fleet.records.jobs["cost"].sum()
    if plan.fleet.from_text and total > 0 and (share := plan.table["logged_cost"].sum() / total) < 0.95:
        limits.append(
            f"The plan's parts hold {percent(share)} of the cost on record, and its amounts leave out the rest: "
            "services, fluids and orders that name no part."
        )
    if limits and not has_costs(plan.fleet):
        limits.append("There are no costs, so every amount rests on your own figures.")
    elif limits and "downtime" not in plan.fleet.log.events:
        limits.append("There is no downtime, so the costs lack any lost output. Add that in the table of parts.")
    return [" ".join(["What these records cannot show:", *limits])] if limits else []


def advise_spending(plan: Plan, output: float | None = None) -> Answer:
    """Say which parts take the money in a log.

    Parameters
    ----------
    plan : Plan
        The result of `plan_fleet`.
    output : float, optional
        What the whole fleet produced over the time that the log covers, in tonnes, pieces or any other unit.

    Returns
    -------
    Answer
        With a ``headline``, a ``detail``, key ``figures``, ``warnings`` and ``notes``.
    """
    table, units = plan.fleet.indicators(output=output), plan.units
    priced = table["cost"].sum() > 0
    amounts = table["cost" if priced else "failures"].clip(lower=0).dropna().sort_values(ascending=False)
    if not amounts.sum():
        return Answer("The CMMS export has no costs and no failures.", warnings=plan.fleet.warnings)
    shares = amounts.cumsum() / amounts.sum()
    few, what = int((shares < 0.8).sum()) + 1, "cost" if priced else "failures"
    headline = (
        f"{few:,} of {counted(len(table), 'named part')} {'makes' if few == 1 else 'make'} "
        f"{percent(shares.iloc[few - 1])} of the {what}."
    )
    planned, failures = table["planned"].sum(), table["failures"].sum()
    figures = (
        [KeyFigure("Cost on record", units.money(table["cost"].sum()), "all jobs, less credits")] if priced else []
    )
    if priced and output:
        each = units.money(table["cost_per_output"].sum())
        figures.append(KeyFigure("Cost per unit produced", each, f"over an output of {number(output, 6)}"))
    if table["downtime"].count():
        figures.append(KeyFigure("Hours down", number(table["downtime"].sum()), "all jobs"))
    figures.append(
        KeyFigure(
            "Planned share",
            percent(planned / max(planned + failures, 1)),
            f"{planned:,} planned, {counted(failures, 'failure')}",
        )
    )
    detail = f"The first is {quoted(amounts.index[0])}, with {percent(shares.iloc[0])}."
    dropped = len(plan.fleet.log.account.left_out)
    notes = (
        (f"The totals lack the cost and hours of the {counted(dropped, 'row')} left out of the CMMS export.",)
        if dropped
        else ()
    )
    return Answer(headline, detail, tuple(figures), plan.fleet.warnings, notes)


def advise_outlook(outlook: Outlook) -> Answer:
    """Say what is due, and what jobs, cost and spares are to come.

    Parameters
    ----------
    outlook : Outlook
        The result of `forecast_plan`.

    Returns
    -------
    Answer
        With a ``headline``, a ``detail``, key ``figures``, ``warnings`` and ``notes``.
    """
    plan, due, total = outlook.plan, outlook.due, outlook.periods[["failures", "planned", "cost"]].sum()
    units, today = plan.units, plan.fleet.today
    late, soon = (int(due["count"][due["due_in"] <= limit].sum()) for limit in (0, outlook.horizon))
    headline = (
        f"{counted(late, 'item')} {'is' if late == 1 else 'are'} due now, "
        f"and {soon - late:,} more within {units.interval(outlook.horizon)}."
    )
    if plan.scheduled.empty:
        headline = "Nothing is due, as no part has a schedule."
    span = units.interval(outlook.period * len(outlook.periods))
    detail = (
        f"Over the next {span}, expect {number(total['failures'])} "
        f"failures and {number(total['planned'])} preventive replacements."
    )
    figures = (
        KeyFigure("In service", f"{due['count'].sum():,}", "items of known age"),
        KeyFigure("Cost to come", units.money(total["cost"]), f"in {span}"),
        KeyFigure(
            "Spares",
            f"{outlook.spares['stock'].sum():,.0f}",
            f"for {units.interval(outlook.lead_time)}, at {percent(outlook.service_level)} a part",
        ),
    )
    when = (
        f"Ages are as of {today:%Y-%m-%d}"
        if today is not None and "meter" not in plan.fleet.log.events
        else "Ages are as of each unit's last reading"
    )
    note = f"{when}. The forecast takes the fitted distributions as true, and leaves out items of unknown age."
    return Answer(headline, detail, figures, plan.fleet.warnings, (note, *plan.notes))
