"""When each unit was in service, which parts are in service today, and the jobs done on them."""

import numpy as np
import pandas as pd

from relcore.io.logs.log import EventLog
from relcore.io.logs.names import NAMES
from relcore.io.tables.dates import DAYS_A_MONTH

_HOURS = {"s": 1 / 3600, "min": 1 / 60, "h": 1.0, "days": 24.0, "weeks": 168.0}
_RECENT = pd.Timedelta(days=92)


def named(log: EventLog, frame: pd.DataFrame) -> pd.DataFrame:
    names = {name: frame[name].astype(object) if name in frame else "" for name in NAMES}
    return frame.assign(**names).assign(part=log.detail.labels(frame))


def jobs_of(log: EventLog) -> pd.DataFrame:
    """``NAMES``, ``moment`` on the log's clock, ``event``, ``cost``, ``downtime`` in hours, and the ``items`` renewed.

    Orders for one renewal are one job, with their sums.
    """
    orders = log.detail.jobs.frame[~log.detail.jobs.frame["aside"]].reset_index(drop=True)
    jobs = named(log, log.events).reindex(columns=[*NAMES, "event", "cost", "downtime"])
    jobs = jobs.assign(moment=log.detail.moments)
    jobs["items"] = orders["items"].fillna(1).where(orders["renewed_at"].isna(), 0)
    jobs["downtime"] = jobs["downtime"].where(jobs["downtime"] >= 0) * _HOURS.get(
        log.detail.downtime_unit or "h", np.nan
    )
    jobs = jobs[jobs["event"].isin(["failure", "preventive", "other"])]
    keys, renews = [*NAMES, "moment"], jobs["event"] != "other"
    split = renews & jobs.assign(renews=renews).duplicated([*keys, "renews"], keep=False)
    if split.any():
        groups = jobs[split].sort_values("event").groupby(keys)
        joined = groups[["cost", "downtime", "items"]].sum(min_count=1)
        joined = joined.assign(event=groups["event"].first())
        jobs = pd.concat([jobs[~split], joined.reset_index()], ignore_index=True)
    return jobs.assign(items=jobs["items"].clip(lower=1))


def units_of(log: EventLog) -> pd.DataFrame:
    """For each unit: its ``class``, the ``start`` and the ``time`` of its records, and whether it is ``running``."""
    window, events = log.detail.window, named(log, log.events).assign(moment=log.detail.moments)
    first = events.groupby("unit")["moment"].min().reindex(window.index)
    running = ~window["retired"].astype(bool)
    if "meter" not in events:
        days = log.account.usage / DAYS_A_MONTH if log.account.usage else 1.0
        running &= window["end"] >= window["end"].max() - _RECENT.days * days
    elif "date" in events:
        closed = events[(events["event"] == "end") & (events["part"] == "") & (events["position"] == "")]
        last = events.groupby("unit")["date"].max()
        gone = (closed.groupby("unit")["date"].max().reindex(last.index) >= last) & (last < last.max() - _RECENT)
        running &= ~gone.reindex(window.index, fill_value=False)
    classes = log.detail.jobs.classes.reindex(window.index).fillna("")
    start = window["origin"].fillna(first)
    time = (window["end"] - start).clip(lower=0)
    return pd.DataFrame({"class": classes, "start": start, "time": time, "running": running})


def lives_of(log: EventLog, units: pd.DataFrame) -> pd.DataFrame:
    """The history with ``seen`` and ``until`` on the log's clock, and ``running`` for the parts in service."""
    history = log.history
    lives = named(log, history).assign(
        seen=log.detail.starts + history["entry"], until=log.detail.starts + history["time"]
    )
    ends = lives.groupby("unit")["until"].transform("max")
    running = (lives["ended"] == "end") & np.isclose(lives["until"], ends, rtol=1e-9, atol=1e-6)
    if "meter" not in log.events:
        running &= lives["stop"] >= lives["stop"].max() - _RECENT
    return lives.assign(running=running & lives["unit"].isin(units.index[units["running"]]))


def absent_parts(lives: pd.DataFrame) -> list[str]:
    """Parts with many jobs on some units, and none on others that ran as long: those may not have the part."""
    own = lives.assign(jobs=lives["ended"].isin(["failure", "preventive"]), time=lives["time"] * lives["count"])
    own = own.groupby(["part", "unit"])[["jobs", "time"]].sum()
    busy, idle = (own[rows].groupby("part").mean() for rows in (own["jobs"] > 0, own["jobs"] == 0))
    expected = (busy["jobs"] - 1) / busy["time"] * idle["time"]
    return list(expected.index[expected > 5])


def today_of(log: EventLog) -> pd.Timestamp | None:
    if "date" not in log.events:
        return None
    by_lives = "meter" not in log.events and not log.history.empty
    return (log.history["stop"] if by_lives else log.events["date"]).max().normalize()


def usage_by_unit(log: EventLog) -> pd.Series:
    """Each unit's operating time in a month, by its own meter and dates if they span a month, or else the fleet's."""
    own = pd.Series(np.nan, log.detail.window.index)
    if "meter" in log.events and "date" in log.events:
        read = named(log, log.events).assign(moment=log.detail.moments).dropna(subset=["moment", "date"])
        ends = read.groupby("unit")[["moment", "date"]]
        spans = ends.max() - ends.min()
        months = spans["date"] / pd.Timedelta(days=DAYS_A_MONTH)
        own = own.fillna((spans["moment"] / months).where((months >= 1) & (spans["moment"] > 0)))
    return own.map(lambda usage: float(f"{usage:.3g}")).fillna(log.usage or np.nan)


def last_read(log: EventLog) -> pd.Series:
    """The day on which each unit had the ages that the log ends with."""
    days = pd.Series(today_of(log), log.detail.window.index, "datetime64[ns]")
    if "meter" not in log.events or "date" not in log.events:
        return days
    read = named(log, log.events).assign(moment=log.detail.moments)
    is_last = read["moment"] >= read["unit"].map(log.detail.window["end"]) - 1e-6  # A register may be later.
    return read[is_last].groupby("unit")["date"].max().dt.normalize().reindex(days.index).fillna(days)
