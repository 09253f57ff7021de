"""When each unit was in service, which parts are in service today, and the jobs done on them."""

import numpy as np
import pandas as pd

from relcore.errors import listed
from relcore.io.logs.log import EventLog
from relcore.io.logs.names import NAMES
from relcore.io.tables.dates import DAYS_A_MONTH

_HOURS = {"s": 1 / 3600, "min": 1 / 60, "h": 1.0, "days": 24.0, "weeks": 168.0}
_UNLIKELY, _RECENT = 1e-6, pd.Timedelta(days=92)


def _named(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(**{name: frame[name].astype(object) if name in frame else "" for name in NAMES})


def jobs_of(log: EventLog) -> pd.DataFrame:
    """``NAMES``, ``moment`` on the log's clock, ``event``, ``cost`` and ``downtime`` in hours.

    Orders for one renewal are one job, with their sums.
    """
    jobs = (
        _named(log.events).assign(moment=log._moments).reindex(columns=[*NAMES, "moment", "event", "cost", "downtime"])
    )
    jobs["downtime"] = jobs["downtime"].where(jobs["downtime"] >= 0) * _HOURS.get(log._downtime_unit or "h", np.nan)
    jobs = jobs[jobs["event"].isin(["failure", "preventive", "other"])]
    keys, renews = [*NAMES, "moment"], jobs["event"] != "other"
    split = renews & jobs.assign(renews=renews).duplicated([*keys, "renews"], keep=False)
    groups = jobs[split].sort_values("event").groupby(keys)
    joined = groups[["cost", "downtime"]].sum(min_count=1).assign(event=groups["event"].first()).reset_index()
    return pd.concat([jobs[~split], joined], ignore_index=True) if split.any() else jobs


def lives_of(log: EventLog) -> tuple[pd.DataFrame, list[str]]:
    """The history with ``seen`` and ``until`` on the log's clock and ``running`` for the parts in service, and
    warnings.
    """
    lives, notes = (
        _named(log.history).assign(seen=log._starts + log.history["entry"], until=log._starts + log.history["time"]),
        [],
    )
    events = _named(log.events).assign(moment=log._moments)
    ends = lives.groupby("unit")["until"].transform("max")
    running = (lives["ended"] == "end") & np.isclose(lives["until"], ends, rtol=1e-9, atol=1e-6)
    if "meter" not in events:
        running &= lives["stop"] >= lives["stop"].max() - _RECENT
        if len(silent := _silent(events, ends.groupby(lives["unit"]).first())):
            cut = (lives["until"] - lives["unit"].map(silent)).clip(lower=0).fillna(0.0)
            lives = lives.assign(
                time=(lives["time"] - cut).round(6).clip(lower=lives["entry"]), until=lives["until"] - cut
            )
            running &= ~lives["unit"].isin(silent.index)
            notes.append(
                f"The jobs on {listed(silent.index, 6)} stop long before "
                "the log does, so each is taken as out of service "
                "since its last job. If it still runs, add an end row with today's date."
            )
    elif "date" in events:
        closed = events[(events["event"] == "end") & (events["part"] == "") & (events["position"] == "")]
        last = events.groupby("unit")["date"].max()
        gone = (closed.groupby("unit")["date"].max().reindex(last.index) >= last) & (last < last.max() - _RECENT)
        running &= ~lives["unit"].map(gone).astype(bool)
    if absent := absent_parts(lives):
        notes.append(
            f"Some units have no job on {listed(absent, 4)}, where others have many. Each unit is taken to have every "
            "part. If they differ, plan each kind of unit from a file of its own."
        )
    return lives.assign(running=running), notes


def _silent(events: pd.DataFrame, ends: pd.Series) -> pd.Series:
    """The last job of each unit whose silence since is far beyond chance, at its own pace of jobs."""
    moments = events[["unit", "moment"]].drop_duplicates().sort_values("moment")
    own = moments.assign(gap=moments.groupby("unit")["moment"].diff()).groupby("unit")
    first, last = own["moment"].min(), own["moment"].max()
    silence = ends.reindex(last.index) - last
    chance = ((last - first) / (last - first + silence)) ** (own.size() - 1)
    return last[(chance < _UNLIKELY) & (silence > 2 * own["gap"].max())]


def absent_parts(lives: pd.DataFrame) -> list[str]:
    """Parts with many jobs on some units, and none on others that ran as long: those may not have the part."""
    own = lives.assign(jobs=lives["ended"].isin(["failure", "preventive"]), time=lives["time"] * lives["count"])
    own = own.groupby(["part", "unit"])[["jobs", "time"]].sum()
    busy, idle = (own[rows].groupby("part").mean() for rows in (own["jobs"] > 0, own["jobs"] == 0))
    expected = (busy["jobs"] - 1) / busy["time"] * idle["time"]
    return list(expected.index[expected > 5])


def usage_of(log: EventLog) -> float | None:
    """The operating time in a month: as given, or the units' average by their meters and dates."""
    if log.account.usage or "date" not in log.events:
        return log.account.usage
    own = _named(log.events).assign(moment=log._moments).dropna(subset=["moment", "date"]).groupby("unit")
    days = ((own["date"].max() - own["date"].min()) / pd.Timedelta(days=1)).sum()
    usage = float((own["moment"].max() - own["moment"].min()).sum() / days * DAYS_A_MONTH) if days else 0.0
    return float(f"{usage:.3g}") if 0 < usage < (744 if log.account.time_unit == "h" else np.inf) else None


def today_of(log: EventLog) -> pd.Timestamp | None:
    if "date" not in log.events:
        return None
    return (log.events["date"] if "meter" in log.events else log.history["stop"]).max().normalize()
