"""The rows of a plan: one for each part in each class of unit, or for each type that parts are pooled in."""

import pandas as pd

from relcore.io.logs.classes import with_class
from relcore.io.logs.items import Items
from relcore.io.logs.log import EventLog
from relcore.io.models.part_list import PartList
from relcore.io.tables.spellings import same_name
from relcore.io.vocabulary.parts import Size

ONLY_PART, NO_PART = "The part", "(no one part)"


def list_parts(log: EventLog, jobs: pd.DataFrame, known: PartList) -> pd.DataFrame:
    """For each of the log's labels: its ``part`` and ``class``, its ``row`` of the plan and that row's plain ``name``.

    ``many``, ``wear_p_value`` and ``is_consumable`` are those of its ``Items``. Descriptions also name parts that are
    repaired and never ``renewed``, and those have a row too.
    """
    labels = log.detail.jobs.labels
    ranks = {name: rank for rank, name in enumerate(log.parts)}
    parts = labels[labels["part"].isin(ranks)].sort_values("part", key=lambda names: names.map(ranks), kind="stable")
    if log.detail.jobs.parts_from_text:
        parts = parts[parts.index.isin(jobs.loc[jobs["event"] != "other", "part"])].assign(renewed=True)
        repaired = labels[labels.index.isin(_repaired(log)) & ~labels.index.isin(parts.index)]
        parts = pd.concat([parts, repaired.assign(renewed=False)])
    elif parts.empty:
        parts = pd.DataFrame({"part": ONLY_PART, "class": "", "renewed": True}, [""])
    else:
        parts = parts.assign(renewed=True)
    names = list(parts["part"])
    if types := known.types:
        names = [types.get(same_name(label), types.get(same_name(part), part)) for label, part in parts["part"].items()]
    parts = parts.assign(name=names)
    is_shared = parts.groupby("name")["class"].transform("nunique") > 1
    is_shared |= (parts["name"] == parts["part"]) & (parts.index != parts["part"]) & (parts.index != "")
    rows = [
        with_class(name, unit_class) if shared else name
        for name, unit_class, shared in zip(names, parts["class"], is_shared, strict=True)
    ]
    items = [log.detail.jobs.items.get(label, Items()) for label in parts.index]
    return parts.assign(
        row=rows,
        many=[each.many for each in items],
        wear_p_value=[each.wear_p_value for each in items],
        is_consumable=[each.is_consumable for each in items],
    )


def _repaired(log: EventLog) -> pd.Series:
    """The labels of the parts with a corrective order. Fluids are no parts, and an unlisted word may be none."""
    frame = log.detail.jobs.frame
    is_repair = frame["corrective"] & ~frame["aside"] & (frame["name"] != "") & ~log.detail.jobs.described("fluid")
    is_repair &= log.detail.jobs.described("size") > Size.QUALIFIER
    return frame.loc[is_repair, "part"].astype(object)


def plan_rows(parts: pd.DataFrame, jobs: pd.DataFrame, units: pd.DataFrame) -> pd.DataFrame:
    """For each row: what ``list_parts`` says of it, its jobs and their cost, and the units that have it.

    ``unit_time`` is the time for which the log covers those units, and ``units`` counts the ones in service. A count
    in the log, times ``coverage``, is the rate to expect of those units.
    """
    firsts = dict.fromkeys(["name", "class", "many"], "first")
    rows = parts.assign(many=parts["many"].where(parts["many"] != "").astype(object)).groupby("row", sort=False)
    rows = rows.agg(firsts | {"renewed": "any", "wear_p_value": "max", "is_consumable": "any"})
    rows["many"] = [reason or "" for reason in rows["many"]]
    counted = jobs.assign(failures=jobs["event"] == "failure", planned=jobs["event"] == "preventive").groupby("part")
    rows["jobs"] = counted.size().reindex(rows.index, fill_value=0)
    rows["logged_cost"] = counted["cost"].sum(min_count=1)
    rows["dearest_job"] = counted["cost"].max()
    for name in "failures", "planned":
        rows[f"{name}_jobs"] = counted[name].sum().reindex(rows.index, fill_value=0)
    if (rows["class"] == "").all():
        units = units.assign(**{"class": ""})
    by_class = units.groupby("class")[["time", "running"]].sum()
    time, running = (rows["class"].map(by_class[name]) for name in ("time", "running"))
    return rows.assign(unit_time=time, units=running, coverage=(running / time).where(time > 0, 0.0))
