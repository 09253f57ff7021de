"""A log, part by part: the lives, the jobs and the evidence. None of it depends on the costs."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from relcore.display import Displayed
from relcore.errors import InputError, listed, quoted
from relcore.fleet import service
from relcore.fleet.costs import Logged, logged_costs
from relcore.fleet.evidence import FEWEST, Evidence, weigh
from relcore.fleet.indicators import indicators
from relcore.fleet.listing import NO_PART, list_parts, plan_rows
from relcore.fleet.posteriors import PartPosterior, weigh_parts
from relcore.io.life.choices import pick_part
from relcore.io.logs.log import EventLog, need_lives
from relcore.io.models.part_list import PartList, lookalikes, read_part_list
from relcore.io.reading import read_event_log
from relcore.io.tables.money import one_currency
from relcore.io.tables.spellings import same_name
from relcore.life.data import LifeData
from relcore.life.wear import Lives
from relcore.progress import Progress
from relcore.units import Units, counted

_GUESSED_WEAR = 0.05
_FEWEST_FROM_TEXT = 3  # One or two failures that were read from descriptions may well be misreadings.


@dataclass(frozen=True, eq=False, repr=False)
class Fleet(Displayed):
    """``usage`` is the operating time in a month, and ``today`` the end of the log, where it shows them.

    Parts that are pooled count as one, under the name of their type. A part that several classes of unit have counts
    once for each, under a name such as ``"tyre (DT030)"``.
    """

    log: EventLog
    usage: float | None
    today: pd.Timestamp | None
    currency: str | None  # If the log's costs name one, or the table of parts does.
    warnings: tuple[str, ...]
    _lives: pd.DataFrame
    _jobs: pd.DataFrame
    _evidence: dict[str, Evidence]
    _listed_costs: pd.DataFrame = field(repr=False)
    _rows: pd.DataFrame = field(repr=False)
    _units_in_service: int
    _indicators: dict[str, pd.DataFrame] = field(default_factory=dict, init=False, repr=False)
    _posteriors: list[dict[str, PartPosterior]] = field(default_factory=list, init=False, repr=False)

    def __repr__(self) -> str:
        return f"{counted(len(self.parts), 'part')} on {counted(len(self.log._window), 'unit')}"

    def _facts(self) -> list[tuple[str, str]]:
        return [("Fleet", repr(self)), *(("Warning", text) for text in self.warnings)]

    @property
    def parts(self) -> list[str]:
        return list(self._evidence)

    @property
    def from_text(self) -> bool:
        """Whether the parts were found in the descriptions of the jobs."""
        return self.log._jobs.parts_from_text

    @property
    def time_unit(self) -> str:
        return self.log.account.time_unit or "time units"

    @cached_property
    def typical_life(self) -> float:
        times = self._lives["time"][self._lives["time"] > 0]
        return float(times.median()) if len(times) else max(float(self._rows["unit_time"].median()), 1.0)

    def usual_period(self, units: Units) -> float:
        """A month or, with no calendar, a tenth of the period that a plan's amounts are for."""
        return units.short_period(self.typical_life)

    def lives(self, part: str) -> LifeData:
        name = pick_part(self.parts, part)
        own = self._lives[self._lives["part"] == name]
        if reason := self._rows.at[name, "many"]:
            raise InputError(f"The name {quoted(name)} stands for many items, so it has no lives. {reason}", "part")
        return LifeData(own["time"], own["status"], own["count"], own["entry"])

    def current_interval(self, part: str) -> float:
        """The median age at a part's preventive replacements. It is infinite if the log has fewer than two."""
        return self._current_intervals.get(pick_part(self.parts, part), np.inf)

    @cached_property
    def _current_intervals(self) -> dict[str, float]:
        ages = self._counts["planned_age"]
        return dict(ages[(self._counts["aged_plans"] > 1) & (ages > 0)].astype(float))

    def _weighed(self, progress: Progress | None = None) -> dict[str, PartPosterior]:
        """The posteriors of the parts that can be judged by expected cost. They are made when first needed."""
        if not self._posteriors:
            rows = self._rows
            # Where jobs were placed on positions by a guess, the guess itself can look like wear.
            usable = rows.index[rows["renewed"] & (rows["many"] == "") & ~(rows["wear_p_value"] > _GUESSED_WEAR)]
            fewest = _FEWEST_FROM_TEXT if self.from_text else 0
            parts = {name: self._evidence[name] for name in usable if self._evidence[name].failures >= fewest}
            self._posteriors.append(weigh_parts(parts, self._current_intervals, self.log._merged_within, progress))
        return self._posteriors[0]

    def indicators(self, by: str = "part") -> pd.DataFrame:
        """For each ``part`` or ``unit``, the dearest first. docs/plan.md defines the columns."""
        if by not in ("part", "unit"):
            raise InputError(f'The indicators are by "part" or "unit", not {quoted(by)}.', "by")
        if by not in self._indicators:
            calendar = "meter" not in self.log.events and self.time_unit == "days"
            hours = 24.0 if calendar else 1.0 if self.time_unit == "h" else np.nan
            self._indicators[by] = indicators(self._lives, self._jobs, by, hours, calendar)
        return self._indicators[by].copy()

    @cached_property
    def _logged(self) -> Logged:
        return logged_costs(self._jobs, self.parts)

    @property
    def repair_times(self) -> pd.Series:
        """The hours down for each failure, by part."""
        return self._jobs[self._jobs["event"] == "failure"].set_index("part")["downtime"].dropna()

    @cached_property
    def _counts(self) -> pd.DataFrame:
        lives = self._lives
        planned = lives["ended"] == "preventive"
        kinds = {"suspensions": lives["status"] == 0, "planned": planned, "in_service": lives["running"]}
        counts = (
            pd.DataFrame({name: lives["count"] * rows for name, rows in kinds.items()}).groupby(lives["part"]).sum()
        )
        counts, rows = counts.reindex(self.parts, fill_value=0).astype(int), self._rows
        counts = counts.assign(
            suspensions=counts["suspensions"].mask(rows["many"] != "", 0),
            planned=counts["planned"].mask(rows["by_rate"], rows["planned_jobs"]),
            in_service=counts["in_service"].mask(rows["by_rate"], rows["units"]),
        )
        ages = lives["time"][planned].groupby(lives["part"])
        spread = (ages.quantile(0.75) - ages.quantile(0.25)) / ages.median()
        return counts.assign(planned_age=ages.median(), planned_spread=spread, aged_plans=ages.size())


def fit_fleet(log: Any, parts: Any = None, *, progress: Progress | None = None) -> Fleet:
    """Fit and test every part of a log.

    Parameters
    ----------
    log : EventLog, path or DataFrame
        The work orders. A file is read as `read_event_log` reads it with no choices.
    parts : path or DataFrame, optional
        A table with the column ``part``, and any of ``same_as``, ``type``, ``preventive_cost`` and ``failure_cost``.
    progress : callable, optional
        Called with the share that is done. It may raise an exception to stop the work.

    Returns
    -------
    Fleet
        What `plan_fleet` takes. Nothing in it depends on the costs.
    """
    log, known = log if isinstance(log, EventLog) else read_event_log(log), read_part_list(parts)
    logged = {same_name(name) for name in log.parts}
    log = log._merged(known.same_as) if known.same_as else log
    if not log._jobs.parts_from_text:
        need_lives(log.history[log.history["time"] > 0])
    units, jobs = service.units_of(log), service.jobs_of(log)
    lives, listed_parts = service.lives_of(log, units), list_parts(log, jobs, known)
    if listed_parts.empty:
        raise InputError("No description names a part that was replaced or repaired, so there is nothing to plan.")
    warnings = (*log.account.warnings, *_about_units(log, lives, listed_parts), *known.warnings)
    warnings += tuple(_about_names(log, known, logged, listed_parts))
    lives = lives.assign(item=lives["part"], part=lives["part"].map(listed_parts["row"]).fillna(NO_PART))
    unlisted = jobs["part"].where(jobs["part"] != "", NO_PART) if log._jobs.parts_from_text else NO_PART
    jobs = jobs.assign(item=jobs["part"], part=jobs["part"].map(listed_parts["row"]).fillna(unlisted))
    rows = plan_rows(listed_parts, jobs, units)
    lives["many"] = lives["part"].isin(rows.index[rows["many"] != ""])
    evidence = _evidence(lives, rows, log._merged_within, progress)
    # In a raw export most first lives have no known start. The few others would say little of a part's rate of jobs.
    is_few = np.array([each.failures < FEWEST for each in evidence.values()])
    rows["by_rate"] = (rows["many"] != "") | (is_few & log._jobs.parts_from_text)
    return Fleet(
        log,
        service.usage_of(log),
        service.today_of(log),
        one_currency([*log.account.currencies, known.currency]),
        warnings,
        lives,
        jobs,
        evidence,
        _costs(known, listed_parts),
        rows,
        int(units["running"].sum()),
    )


def _evidence(
    lives: pd.DataFrame, rows: pd.DataFrame, merged_within: float, progress: Progress | None
) -> dict[str, Evidence]:
    seen = lives[(lives["time"] > lives["entry"]) & ~lives["many"]]
    numbers = {name: seen[name].to_numpy(float) for name in ("time", "count", "entry")}
    whole = Lives(numbers["time"], seen["status"].to_numpy(bool), numbers["count"], numbers["entry"])
    places, none = seen.groupby("part").indices, np.array([], int)
    weighed = weigh([whole.take(places.get(name, none)) for name in rows.index], progress, merged_within)
    found = {}
    for row, evidence in zip(rows.itertuples(), weighed, strict=True):
        if row.many:  # Its jobs give a rate for each unit, and no lives.
            evidence = replace(evidence, failures=row.failures_jobs, exposure=row.unit_time)
        elif row.wear_p_value > evidence.p_wear:
            evidence = replace(evidence, p_wear=row.wear_p_value)
        found[row.Index] = evidence
    return found


def _costs(known: PartList, parts: pd.DataFrame) -> pd.DataFrame:
    """A type's own row, or else the mean of its parts' rows. A name with its class goes before the plain name."""

    def rows(names: Iterable[str]) -> pd.DataFrame:
        unknown = np.nan, np.nan
        costs = [known.costs.get(same_name(name), unknown) if known.costs else unknown for name in names]
        return pd.DataFrame(costs, list(parts["row"]), ["preventive", "failure"]).groupby(level=0, sort=False).mean()

    return rows(parts["row"]).fillna(rows(parts["name"])).fillna(rows(parts.index)).fillna(rows(parts["part"]))


def _about_units(log: EventLog, lives: pd.DataFrame, parts: pd.DataFrame) -> list[str]:
    if log._jobs.parts_from_text:  # Only a life from the commissioning shows that a unit never had a job on the part.
        commissioned = log._window.index[log._window["origin"].notna()]
        lives = lives[lives["unit"].isin(commissioned) & lives["part"].isin(parts.index[parts["many"] == ""])]
    if not (absent := service.absent_parts(lives)):
        return []
    return [
        f"Some units have no job on {listed(absent, 4)}, where others have many. Each unit is taken to have every "
        "part of its class. If the units differ, give each its class."
    ]


def _about_names(log: EventLog, known: PartList, logged: set[str], parts: pd.DataFrame) -> list[str]:
    notes = []
    if not log.parts and not log._jobs.parts_from_text:
        notes.append("The log names no parts, so all its jobs are taken as on one. Choose the column that names them.")
    names = {*parts.index, *parts["part"], *parts["name"], *parts["row"]} if known.names else set()
    used = logged | set(map(same_name, names))
    if strangers := [name for key, name in known.names.items() if key not in used]:
        notes.append(f"The table of parts names {listed(strangers, 5)}, which the log lacks.")
    if log._jobs.parts_from_text:  # Its near spellings are merged already.
        return notes
    pools = dict(zip(parts["part"], parts["name"], strict=True))
    if pairs := [pair for pair in lookalikes(log.parts) if pools[pair[0]] != pools[pair[1]]]:
        some = "; ".join(" and ".join(map(quoted, pair)) for pair in pairs[:3])
        more = f", and {counted(len(pairs) - 3, 'more pair')}" if len(pairs) > 3 else ""
        notes.append(f"These may be spellings of one part: {some}{more}. If so, merge them in the table of parts.")
    return notes
