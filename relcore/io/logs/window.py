"""When each unit was observed, on the log's clock: its meter, or else days since 1970."""

from typing import Any

import numpy as np
import pandas as pd

from relcore.errors import InputError, listed, positive
from relcore.io.life.choices import UNKNOWN, LifeChoices
from relcore.io.logs.jobs import Jobs
from relcore.io.logs.retirement import retired_units
from relcore.io.tables.dates import date_text, is_written_date, one_date
from relcore.io.tables.numerals import typed_number
from relcore.io.vocabulary.logs import END, METER_CHANGE
from relcore.units import counted, number

_MOST_MISSING_JOBS = 10  # A unit with no job, where this many would be expected, is not covered by the log.


def observation(jobs: Jobs, choices: LifeChoices) -> pd.DataFrame:
    """For each unit: the ``origin`` at which its parts were new, the ``end``, and whether it is ``retired``.

    The origin is NaN where it is not known. An install row goes before it.
    """
    origin = _origin(jobs, choices)
    ends, is_open = _ends(jobs, choices)
    window = pd.DataFrame({"origin": origin, "end": ends, "retired": False})
    register = jobs.register.reindex(window.index, columns=["unit", "commissioned", "retired", "meter"])
    if "meter" in jobs.roles:
        _add_readings(jobs, choices, window, register)
    else:
        _add_commissioning(jobs, choices, window, register["commissioned"].dropna())
        _add_retirements(jobs, window, register["retired"].dropna())
        is_vouched_for = register["unit"].notna() & ("retired" in jobs.register)
        silent = retired_units(jobs, choices, window.loc[is_open & ~is_vouched_for, "end"])
        window.loc[silent.index, "end"] = silent
        window.loc[silent.index, "retired"] = True
    idle = _units_without_jobs(jobs, window, origin)
    return pd.concat([window, idle]) if len(idle) else window


def moment(jobs: Jobs, value: Any, field: str, units: pd.Index) -> pd.Series:
    """A date or a reading that the user gives, on each unit's clock."""
    by_meter = "meter" in jobs.roles
    if by_meter and not hasattr(value, "isoformat") and not is_written_date(str(value)):
        reading = typed_number(value, field) if isinstance(value, str) else value
        return pd.Series(positive(reading, "The meter reading", field, or_zero=True), units)
    day = one_date(value, field)
    if not by_meter:
        return pd.Series(day, units)
    if "date" not in jobs.roles:
        raise InputError("This CMMS export has no dates, so give a meter reading.", field)
    jobs.note(f"Each meter's reading on {date_text(day)} is interpolated between its jobs, and not taken beyond them.")
    known = jobs.frame.dropna(subset="clock").sort_values(["date", "clock"]).groupby("unit", observed=True)
    return pd.Series({unit: np.interp(day, rows["date"], rows["clock"]) for unit, rows in known}).reindex(units)


def _origin(jobs: Jobs, choices: LifeChoices) -> float:
    if str(choices.commissioned).lower() == UNKNOWN:
        return np.nan
    if "meter" in jobs.roles:
        if choices.commissioned not in (None, 0, "0"):
            message = f'On a meter, parts are new at 0. Leave the commissioning out, or give it as "{UNKNOWN}".'
            raise InputError(message, "commissioned")
        jobs.note("Parts are taken as new at meter reading 0, unless an install row says otherwise.")
        return 0.0
    if choices.commissioned is None:
        return np.nan
    day = one_date(choices.commissioned, "commissioned")
    if (early := jobs.frame.index[jobs.frame["clock"] < day]).size:
        raise InputError(f"The job on {jobs.line(early[0])} is before the commissioning date.", "commissioned")
    return day


def _by_unit(rows: pd.DataFrame, how: str) -> pd.Series:
    """By plain names: pandas cannot align two categorical indexes of very different lengths."""
    found = rows.groupby("unit", observed=True)["clock"].agg(how).dropna()
    return found.set_axis(found.index.astype(object))


def _ends(jobs: Jobs, choices: LifeChoices) -> tuple[pd.Series, pd.Series]:
    """The end of each unit's observation, and whether it lacks an end row. Jobs after the end are left out."""
    frame = jobs.frame
    latest = _by_unit(frame, "max")
    closing = frame[(frame["kind"] == END) & (frame["part"] == "") & (frame["position"] == "")]
    closed = _by_unit(closing, "max").reindex(latest.index) >= latest
    end = choices.end
    if end is None and "meter" not in jobs.roles and not closed.all():
        end = _before_stray_jobs(jobs)
    if end is not None:
        given = moment(jobs, end, "end", latest.index)
        late = frame["clock"] > given.reindex(frame["unit"].astype(object)).to_numpy()
        if "date" in jobs.roles and (hasattr(end, "isoformat") or is_written_date(str(end))):
            late |= frame["date"] > one_date(end, "end")
        if late.all():
            raise InputError("Every job is after the end of observation. Check that end.", "end")
        jobs.set_aside(frame.index[late], "after the end of observation")
        return given.where(~closed, np.minimum(given, latest)), ~closed
    if "meter" in jobs.roles:
        has_reading = jobs.register.reindex(latest.index, columns=["meter"])["meter"].notna()
        if unread := int((~closed & ~has_reading).sum()):
            jobs.warn(
                f"No end row is given for {counted(unread, 'unit')}, so observation ends at each one's last reading in "
                "the CMMS export. If they have run on since, add today's readings as end rows: "
                "without them the part looks "
                "worse than it is."
            )
        return latest, ~closed
    if not closed.all():
        open_units = counted(int((~closed).sum()), "unit")
        last = date_text(latest.max())
        jobs.note(f"Observation ends on the last date in the CMMS export, {last}, for {open_units} with no end row.")
    return latest.where(closed, latest.max()), ~closed


def _before_stray_jobs(jobs: Jobs) -> str | None:
    """A mistyped date at the end would make every running life longer, and every other unit look retired."""
    clock = jobs.frame["clock"]
    days = np.unique(np.floor(clock))
    gaps = np.diff(days)
    if len(days) <= 20 or (jobs.frame["kind"][clock == clock.max()] == END).any():
        return None
    usual = 4 * gaps[len(gaps) // 2 : -3].max() if len(days) >= 50 else days[-4] - days[0]
    if gaps[-3:].max() < usual:
        return None
    last_day = days[len(days) - 4 + (gaps[-3:] >= usual).argmax()]
    end = date_text(clock[clock < last_day + 1].max())
    cost = jobs.frame["cost"][clock >= last_day + 1].sum()
    with_cost = f", with a cost of {number(cost)}" if cost > 0 else ""
    jobs.warn(
        f"The CMMS export all but stops on {date_text(last_day)}, with a stray job as late as "
        f"{date_text(days[-1])}. That is taken as a slip, and left out{with_cost}. If it is right, give its date as "
        "the end of observation."
    )
    return end


def _add_readings(jobs: Jobs, choices: LifeChoices, window: pd.DataFrame, register: pd.DataFrame) -> None:
    """The register's readings end the observation, unless the user has given an end."""
    window["retired"] = register["retired"].notna()
    changed = jobs.frame.loc[jobs.frame["kind"] == METER_CHANGE, "unit"]
    unusable = register["meter"].notna() & ((register["meter"] < window["end"]) | window.index.isin(changed))
    if choices.end is None:
        window["end"] = register["meter"].mask(unusable).fillna(window["end"])
        if unusable.any():
            jobs.warn(
                f"The register's meter reading is not used for {listed(window.index[unusable], 5)}. It is below the "
                "log's last reading, or the meter was changed."
            )


def _add_commissioning(jobs: Jobs, choices: LifeChoices, window: pd.DataFrame, dates: pd.Series) -> None:
    if dates.empty or str(choices.commissioned).lower() == UNKNOWN:
        return
    too_late = dates > _by_unit(jobs.frame, "min")[dates.index]
    if too_late.any():
        jobs.warn(
            f"The CMMS export has jobs on {listed(dates.index[too_late], 5)} before the register's "
            "commissioning date, so that "
            "date is not used."
        )
    too_early = dates < _earliest_covered(jobs)
    if too_early.any():
        jobs.note(
            f"Commissioned long before the CMMS export starts: {counted(int(too_early.sum()), 'unit')}. "
            "Their parts may have "
            "been replaced since, so their first lives have no known start."
        )
    usable = dates[~too_late & ~too_early]
    window.loc[usable.index, "origin"] = usable


def _earliest_covered(jobs: Jobs) -> float:
    """The log is taken to reach back before its first job by as long as a unit ever goes without one."""
    days = jobs.frame[["unit", "clock"]].drop_duplicates().sort_values("clock")
    gaps = days.groupby("unit", observed=True)["clock"].diff().dropna()
    return float(days["clock"].min() - 1.5 * gaps.max()) if len(gaps) >= 10 else -np.inf


def _add_retirements(jobs: Jobs, window: pd.DataFrame, dates: pd.Series) -> None:
    dates = dates[dates <= window["end"].max()]
    last = _by_unit(jobs.frame[~jobs.frame["aside"]], "max").reindex(dates.index)
    if (busy := last >= dates + 1).any():
        jobs.warn(
            f"The CMMS export has jobs on {listed(dates.index[busy], 5)} after the register's retirement "
            "date, so observation "
            "ends at the last of them."
        )
    window.loc[dates.index, "end"] = np.minimum(np.fmax(dates, last), window.loc[dates.index, "end"])
    window.loc[dates.index, "retired"] = True


def _units_without_jobs(jobs: Jobs, window: pd.DataFrame, origin: float) -> pd.DataFrame:
    """The register's other units have run without a failure, which is evidence too, if the log covers them."""
    others = jobs.register.drop(window.index, errors="ignore").reindex(columns=["commissioned", "retired", "meter"])
    if others.empty:
        return window[:0]
    if "meter" in jobs.roles:
        idle = pd.DataFrame({"origin": origin, "end": others["meter"], "retired": others["retired"].notna()})
    else:
        start = others["commissioned"].where(others["commissioned"] >= _earliest_covered(jobs)).fillna(origin)
        last = window["end"].max()
        idle = pd.DataFrame(
            {"origin": start, "end": np.fmin(others["retired"], last), "retired": others["retired"] <= last}
        )
    observed = window["end"] - window["origin"].fillna(_by_unit(jobs.frame, "min"))
    classes = jobs.classes.reindex(window.index.append(idle.index)).fillna("")
    totals = pd.DataFrame({"jobs": _by_unit(jobs.frame, "count"), "time": observed}).groupby(classes).sum()
    expected = classes[idle.index].map(totals["jobs"] / totals["time"]) * (idle["end"] - idle["origin"])
    covered = idle[(expected > 0) & (expected < _MOST_MISSING_JOBS)]
    jobs.note(
        f"The register has {counted(len(idle), 'unit')} with no job in the CMMS export. "
        f"Of those, {len(covered):,} count as "
        "running without a failure. The others have no known age, or are too quiet for the CMMS export to cover them."
    )
    return covered
