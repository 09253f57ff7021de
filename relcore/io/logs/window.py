"""When each unit was observed, on the log's clock: its meter, or else days since 1970."""

from typing import Any

import numpy as np
import pandas as pd

from relcore.arrays import Floats
from relcore.errors import InputError, positive
from relcore.io.life.choices import UNKNOWN, LifeChoices
from relcore.io.logs.jobs import Jobs
from relcore.io.tables.dates import date_text, is_written_date, one_date, timestamps
from relcore.io.tables.numerals import typed_number
from relcore.io.vocabulary.logs import END, FAILURE, PREVENTIVE
from relcore.units import counted, number

_UNLIKELY = 1e-4


def moment(jobs: Jobs, value: Any, field: str) -> pd.Series:
    """A date or a reading that the user gives, on each unit's clock."""
    frame = jobs.frame
    units = frame["unit"].cat.categories
    by_meter = "meter" in jobs.roles
    if by_meter and not hasattr(value, "isoformat") and not is_written_date(str(value)):
        reading = typed_number(value, field) if isinstance(value, str) else value
        return pd.Series(positive(reading, "The meter reading", field, or_zero=True), units)
    day = one_date(value, field)
    if not by_meter:
        return pd.Series(day, units)
    if "date" not in jobs.roles:
        raise InputError("This log has no dates, so give a meter reading.", field)
    jobs.note(f"Each meter's reading on {date_text(day)} is interpolated between its jobs, and not taken beyond them.")
    known = frame.dropna(subset="clock").sort_values(["date", "clock"]).groupby("unit", observed=True)
    return pd.Series({unit: np.interp(day, rows["date"], rows["clock"]) for unit, rows in known}).reindex(units)


def origin(jobs: Jobs, choices: LifeChoices) -> float | None:
    """When parts were new, unless an install row says otherwise. None where that is not known."""
    if str(choices.commissioned).lower() == UNKNOWN:
        return None
    if "meter" in jobs.roles:
        if choices.commissioned is not None:
            message = f'On a meter, parts are new at 0. Leave the commissioning out, or give it as "{UNKNOWN}".'
            raise InputError(message, "commissioned")
        jobs.note("Parts are taken as new at meter reading 0, unless an install row says otherwise.")
        return 0.0
    if choices.commissioned is None:
        return None
    day = one_date(choices.commissioned, "commissioned")
    if (early := jobs.frame.index[jobs.frame["clock"] < day]).size:
        raise InputError(f"The job on {jobs.line(early[0])} is before the commissioning date.", "commissioned")
    return day


def _latest(rows: pd.DataFrame) -> pd.Series:
    """By plain names: pandas cannot align two categorical indexes of very different lengths."""
    latest = rows.groupby("unit", observed=True)["clock"].max().dropna()
    return latest.set_axis(latest.index.astype(object))


def ends(jobs: Jobs, choices: LifeChoices) -> pd.Series:
    """The end of each unit's observation. Jobs after an end that the user gives are left out."""
    frame = jobs.frame
    latest = _latest(frame)
    closing = frame[(frame["kind"] == END) & (frame["part"] == "") & (frame["position"] == "")]
    closed = _latest(closing).reindex(latest.index) >= latest
    if choices.end is not None:
        given = moment(jobs, choices.end, "end").reindex(latest.index)
        late = frame["clock"] > given.reindex(frame["unit"].astype(object)).to_numpy()
        if "date" in jobs.roles and (hasattr(choices.end, "isoformat") or is_written_date(str(choices.end))):
            late |= frame["date"] > one_date(choices.end, "end")
        if late.all():
            raise InputError("Every job is after the end of observation. Check that end.", "end")
        jobs.set_aside(frame.index[late], "after the end of observation")
        return given.where(~closed, np.minimum(given, latest))
    open_units = counted(int((~closed).sum()), "unit")
    if closed.all():
        return latest
    if "meter" in jobs.roles:
        jobs.warn(
            f"No end row is given for {open_units}, so observation ends at each one's last reading in the log. If "
            "they have run on since, add today's readings as end rows: without them the part looks worse than it is."
        )
        return latest
    last, days = float(latest.max()), np.unique(frame["clock"])
    jobs.note(f"Observation ends on the last date in the log, {date_text(last)}, for {open_units} with no end row.")
    _doubt_stray_end(jobs, days)
    return latest.where(closed, last)


def _doubt_stray_end(jobs: Jobs, moments: Floats) -> None:
    """A mistyped date at the end makes every running life longer, and every other unit look retired."""
    days = np.unique(np.floor(moments))
    gaps = np.diff(days)
    if len(days) <= 20 or (jobs.frame["kind"][jobs.frame["clock"] == moments[-1]] == END).any():
        return
    usual = 4 * gaps[len(gaps) // 2 : -3].max() if len(days) >= 50 else days[-4] - days[0]
    if gaps[-3:].max() >= usual:
        stop = date_text(days[len(days) - 4 + gaps[-3:].argmax()] + 1)
        jobs.warn(
            f"The log all but stops before {stop}, with a stray job as late as {date_text(days[-1])}. If that is a "
            f"slip, give {stop} as the end of observation: every running life is otherwise too long."
        )


def suggest_late_start(jobs: Jobs) -> None:
    """Warn where the log opens with more preventive jobs, and no failure, than chance explains."""
    key = "date" if "date" in jobs.roles else "clock"
    times, kinds = jobs.frame[key], jobs.frame["kind"]
    failures, planned = times[kinds == FAILURE], times[kinds == PREVENTIVE]
    first = failures.min()
    before = int((planned < first).sum())
    if not before or (1 - len(failures) / (len(failures) + len(planned))) ** before > _UNLIKELY:
        return
    start = number(first * 0.999, 3)
    if key == "date":
        day = timestamps(np.array([first - 1e-4]))[0]
        start = str((day.replace(day=1) if day.day <= 7 else day).date())
    jobs.warn(
        f"The log has {counted(before, 'preventive job')} before its first failure. If failures were recorded only "
        f"from {start}, say so: the part otherwise looks better than it is."
    )
    jobs.readings[0].suggestions["failures_from"] = start
