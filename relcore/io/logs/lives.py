"""From jobs to lives.

A *place* is one position of one part on one unit. Its events are put in order, and each stretch from a renewal to
the next event is a life. The positions of a unit that no job names share one place, with a count.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from relcore.errors import InputError, quoted
from relcore.io.life.choices import LOGGED, LifeChoices
from relcore.io.logs import window
from relcore.io.logs.jobs import Jobs
from relcore.io.logs.names import NAMES
from relcore.io.tables.assignment import ask_column
from relcore.io.tables.limits import MOST_ROWS
from relcore.io.vocabulary.logs import END, EVENTS, EVERY, FAILURE, INSTALL, PREVENTIVE
from relcore.units import counted

OTHERS = "(others)"
_NO_JOB = -1
_RANK = np.array([0, 1, 3, 2])  # At one moment: a failure, a preventive job, an end, and then an installation.


def derive(jobs: Jobs, choices: LifeChoices) -> pd.DataFrame:
    """A row for each life: ``NAMES``, ``count``, ``start``, ``seen_from`` and ``stop`` on the clock, and ``ended``."""
    if choices.merge_days and "date" not in jobs.roles:
        raise InputError("Jobs can be merged by days only in a log with dates.", "merge_days")
    origin, ends = window.origin(jobs, choices), window.ends(jobs, choices)
    seen_from = None if choices.failures_from is None else window.moment(jobs, choices.failures_from, "failures_from")
    if seen_from is None:
        window.suggest_late_start(jobs)
    rows = _renewals_and_ends(jobs, choices)
    places = _places(jobs, rows, ends.index, choices, origin)
    events = _merged(jobs, _spread(rows[~rows["aside"]], places), choices)
    events = _bracketed(jobs, _before_ends(jobs, events), places, origin, ends)

    start, stop = events.iloc[:-1].reset_index(drop=True), events.iloc[1:].reset_index(drop=True)
    alive = (start["place"] == stop["place"]) & (start["kind"] != END)
    stillborn = alive & (stop["kind"] == FAILURE) & (stop["clock"] == start["clock"])
    jobs.refuse(pd.Index(stop.loc[stillborn, "job"].unique()), jobs.clock_role, "is a failure at age zero")
    start, stop = start[alive & ~stillborn], stop[alive & ~stillborn]
    lives = places.iloc[start["place"]].reset_index(drop=True)
    lives = lives.assign(start=start["clock"].to_numpy(), stop=stop["clock"].to_numpy())
    lives["ended"] = pd.Categorical.from_codes(stop["kind"], list(EVENTS))
    lives["seen_from"] = lives["start"]
    if seen_from is not None:
        since = seen_from.reindex(lives["unit"]).to_numpy()
        unseen = (lives["stop"] <= since) & (lives["start"] < since)
        lives["seen_from"] = np.maximum(lives["start"], since)
        late = counted(int(lives.loc[~unseen & (lives["start"] < since), "count"].sum()), "life", "lives")
        gone = counted(int(lives.loc[unseen, "count"].sum()), "life", "lives")
        jobs.note(
            f"Failures count from {choices.failures_from}: {late} entered late, and {gone} ended too early to use."
        )
        lives = lives[~unseen].reset_index(drop=True)
    return lives


def _renewals_and_ends(jobs: Jobs, choices: LifeChoices) -> pd.DataFrame:
    """Those jobs, with ``any_part`` and ``any_position`` for the rows that cover more than one place."""
    rows = jobs.frame[jobs.frame["kind"] <= END].copy()
    covers = rows["kind"] >= INSTALL
    every = {name: rows[name].isin([n for n in rows[name].cat.categories if n.casefold() in EVERY]) for name in NAMES}
    no_part = (rows["part"] == "") & ("part" in jobs.roles)
    rows["any_part"] = no_part | every["part"]
    placed = ((rows["position"] != "") & ~every["position"]).groupby(rows["part"], observed=True).transform("any")
    rows["any_position"] = (rows["position"] == "") | every["position"]
    if choices.part is not None:
        rows = rows[rows["any_part"] | (rows["part"] == choices.part)]
    unnamed = rows.index[(no_part & ~covers)[rows.index]]
    jobs.refuse(unnamed, "part", 'names no part (write "all" for a job that renews every one)')
    unplaced = rows.index[((rows["position"] == "") & placed & ~covers & ~rows["any_part"])[rows.index]]
    jobs.refuse(unplaced, "position", 'names no position (write "all" for a job that renews every one)')
    return rows.drop(unnamed.union(unplaced))


def _places(
    jobs: Jobs, rows: pd.DataFrame, units: pd.Index, choices: LifeChoices, origin: float | None
) -> pd.DataFrame:
    parts = rows.loc[~rows["any_part"], "part"].unique().tolist() or [choices.part or ""]
    if len(units) * len(parts) > 5 * MOST_ROWS:
        raise InputError(f"{len(units):,} units with {len(parts):,} parts each are too many. Choose one part.", "part")
    named = rows.loc[~rows["any_part"] & ~rows["any_position"], NAMES].drop_duplicates().astype(str)
    logged = named.groupby(["unit", "part"]).size()
    most = logged.groupby("part").max().reindex(parts, fill_value=0)
    # Where no life has a known start, a position that never appears adds nothing.
    needed = origin is not None or bool(((rows["kind"] == INSTALL) & rows["any_position"]).any())
    totals = {part: _positions(jobs, choices, part, int(most[part]), needed, rows) for part in parts}
    pairs = pd.MultiIndex.from_product([units.astype(str), parts], names=["unit", "part"])
    rest = pairs.to_frame(index=False)
    rest["position"] = np.where(rest["part"].map(lambda part: most[part] or totals[part] > 1), OTHERS, "")
    rest["count"] = rest["part"].map(totals) - logged.reindex(pairs, fill_value=0).to_numpy()
    if needed and "part" in jobs.roles:
        jobs.note("Every unit in the log is taken to have every part, whether or not a job names it.")
    return pd.concat([named.assign(count=1), rest[rest["count"] > 0]], ignore_index=True)


def _positions(jobs: Jobs, choices: LifeChoices, part: str, logged: int, needed: bool, rows: pd.DataFrame) -> int:
    """How many of a part each unit has. Zero says: just those that the log names."""
    given = choices.positions.get(part) if isinstance(choices.positions, Mapping) else choices.positions
    what = f"of {quoted(part)} " if part else ""
    if given is None and logged and needed:
        raise InputError(
            f"The log names up to {logged} positions {what}on a unit, but those that never had a job count too, as "
            f"suspensions. Say how many positions a unit has, or {quoted(LOGGED)} if the log names them all.",
            "positions",
        )
    if given is None or isinstance(given, str):
        return 0 if logged else 1
    if given < logged:
        raise InputError(f"A unit has {logged} positions {what}in the log, which is more than {given}.", "positions")
    if (
        given > 1
        and not logged
        and ((rows["part"] == part) & (rows["position"] == "") & (rows["kind"] < INSTALL)).any()
    ):
        if "position" in jobs.roles and not isinstance(choices.positions, Mapping):
            return 1  # The number is meant for the parts that have positions.
        cause = f"With {given} positions {what}on a unit, each job must say which one it renewed."
        raise ask_column(jobs.readings[0].table, "position", cause)
    return given


def _spread(rows: pd.DataFrame, places: pd.DataFrame) -> pd.DataFrame:
    """An event for each place that each job reaches, in order."""
    numbered = places[NAMES].assign(place=np.arange(len(places)))
    rows = rows.assign(job=rows.index).astype(dict.fromkeys(NAMES, object))
    columns = ["place", "job", "kind", "clock", "date", "any_position"]
    reached = [numbered.iloc[:0].merge(rows)[columns]]
    for (any_part, any_position), group in rows.groupby(["any_part", "any_position"]):
        keys = ["unit", *["part"] * (not any_part), *["position"] * (not any_position)]
        reached.append(group.merge(numbered[[*keys, "place"]], on=keys)[columns])
    return pd.concat(reached, ignore_index=True).sort_values(["place", "clock", "kind"], ignore_index=True)


def _merged(jobs: Jobs, events: pd.DataFrame, choices: LifeChoices) -> pd.DataFrame:
    """Renewals of one place at one moment, or within the chosen days of the first, become one."""
    renewals = events[events["kind"] != END]
    place, clock, date = (renewals[name].to_numpy() for name in ("place", "clock", "date"))
    same_place = np.diff(place, prepend=-1) == 0
    joins = same_place & (np.diff(clock, prepend=np.nan) == 0)
    if choices.merge_days:
        reach, first = choices.merge_days + 1e-9, np.arange(len(place))
        for i in np.flatnonzero(joins | (same_place & (np.diff(date, prepend=np.nan) <= reach))):
            joins[i] |= date[i] - date[first[i - 1]] <= reach
            first[i] = first[i - 1] if joins[i] else i
    if joins.any():
        when = f"within {choices.merge_days:g} days of" if choices.merge_days else "at the same moment as"
        jobs.note(f"Merged into one event: {counted(int(joins.sum()), 'job')} {when} another on the same position.")
        kinds = np.minimum.reduceat(renewals["kind"].to_numpy(), np.flatnonzero(~joins))
        events = pd.concat([renewals[~joins].assign(kind=kinds), events[events["kind"] == END]])
    return _in_order(events.assign(rank=_RANK[events["kind"].to_numpy(int)]))


def _in_order(events: pd.DataFrame) -> pd.DataFrame:
    return events.sort_values(["place", "clock", "rank"], ignore_index=True)


def _before_ends(jobs: Jobs, events: pd.DataFrame) -> pd.DataFrame:
    """After an end, only an installation can follow. A unit's end may still follow that of one position."""
    marks = events[["kind", "clock", "any_position"]].astype(float).where(events["kind"] >= INSTALL)
    last = marks.groupby(events["place"]).ffill().groupby(events["place"]).shift()
    again = (events["kind"] == END) & (events["clock"] > last["clock"]) & (last["any_position"] == 1)
    late = (last["kind"] == END) & ((events["kind"] <= PREVENTIVE) | (again & ("part" not in jobs.roles)))
    jobs.refuse(pd.Index(events.loc[late, "job"].unique()), jobs.clock_role, "is after an end row of its unit")
    return events[~late]


def _bracketed(
    jobs: Jobs, events: pd.DataFrame, places: pd.DataFrame, origin: float | None, ends: pd.Series
) -> pd.DataFrame:
    """The events, with each place's first installation and its end of observation."""
    every = pd.DataFrame({"place": np.arange(len(places)), "job": _NO_JOB})
    first = events.groupby("place")["kind"].first().reindex(every["place"]).to_numpy()
    closing = every.assign(kind=END, clock=ends.reindex(places["unit"]).to_numpy(), rank=4)
    if origin is not None:
        opening = every[first != INSTALL].assign(kind=INSTALL, clock=origin, rank=-1)
        return _in_order(pd.concat([opening, events, closing]))
    if unknown := int(places.loc[first <= PREVENTIVE, "count"].sum()):
        jobs.note(
            f"Left out, as their start is not known: {counted(unknown, 'first life', 'first lives')}. An install row "
            "or a commissioning date brings them in."
        )
    return _in_order(pd.concat([events, closing]))
