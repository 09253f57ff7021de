"""What a part's orders say about it, apart from its lives. ``known`` holds the facts of one row of the plan."""

from typing import Any

from relcore.fleet.rows import IRREGULAR
from relcore.fleet.verdicts import MANY, REPAIRED, Verdict
from relcore.units import Units, number


def why_not_by_age(known: Any) -> str:
    """A site's preventive orders also hold its services, and the replacements that follow an inspection."""
    if known.is_consumable:
        return "Its preventive replacements are services, which protect other parts. Keep them."
    if reason := why_irregular(known):
        return reason
    if known.basis == "log" and known.failure < 2 * known.preventive:
        return "Its logged costs seem to hold no lost output, so they cannot show whether its planned work pays."
    return ""


def why_irregular(known: Any) -> str:
    if known.planned_spread > IRREGULAR:
        return "Its preventive replacements come at no set age, as they do after inspections. Keep them."
    return ""


def without_lives(known: Any) -> Verdict | None:
    if not known.renewed:
        return Verdict(REPAIRED, ["No order states a replacement, so it has no lives."])
    if known.many:
        return Verdict(MANY, [known.many, "Lives need positions, or a count of the items on a unit."])
    return None


def rate_of_jobs(known: Any, period: float, per: str, units: Units) -> list[str]:
    if not (share := period * known.coverage):
        return []
    cost = f", costing {units.money(known.logged_cost * share)}" if known.logged_cost > 0 else ""
    jobs = number(known.jobs * share, 2)
    return [
        f"At the historical rate, the units in service have {jobs} {'job' if jobs == '1' else 'jobs'} "
        f"on it {per}{cost}."
    ]
