"""A log, part by part: the lives, the jobs and the evidence. None of it depends on the costs."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from relcore.display import Displayed
from relcore.errors import InputError, listed, positive, quoted
from relcore.fleet import service
from relcore.fleet.evidence import FEWEST, Evidence, weigh
from relcore.fleet.indicators import indicators
from relcore.fleet.listing import NO_PART, list_parts, plan_rows
from relcore.fleet.records import FleetRecords
from relcore.fleet.repairs import Repairs
from relcore.io.life.choices import pick_part
from relcore.io.logs.log import EventLog, need_lives
from relcore.io.models.part_list import PartList, lookalikes, read_part_list
from relcore.io.reading import read_event_log
from relcore.io.tables.money import one_currency
from relcore.io.tables.spellings import same_name
from relcore.io.vocabulary.models import PART_FIGURES
from relcore.life.data import LifeData
from relcore.life.fits.fitting import fit
from relcore.life.fits.results import Fit
from relcore.life.wear import Lives
from relcore.progress import Progress
from relcore.units import Units, counted

if TYPE_CHECKING:
    from relcore.fleet.backtest import Backtest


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
    records: FleetRecords
    checks: dict[tuple[float, float | None], "Backtest"] = field(default_factory=dict, init=False, repr=False)
    _indicators: dict[str, pd.DataFrame] = field(default_factory=dict, init=False, repr=False)

    def __repr__(self) -> str:
        return f"{counted(len(self.parts), 'part')} on {counted(len(self.log.detail.window), 'unit')}"

    def _facts(self) -> list[tuple[str, str]]:
        return [("Fleet", repr(self)), *(("Warning", text) for text in self.warnings)]

    @property
    def parts(self) -> list[str]:
        return list(self.records.evidence)

    @property
    def from_text(self) -> bool:
        """Whether the parts were found in the descriptions of the jobs."""
        return self.log.detail.jobs.parts_from_text

    @property
    def time_unit(self) -> str:
        return self.log.account.time_unit or "time units"

    @cached_property
    def typical_life(self) -> float:
        times = self.records.lives["time"][self.records.lives["time"] > 0]
        return float(times.median()) if len(times) else max(float(self.records.rows["unit_time"].median()), 1.0)

    @property
    def has_waiting_costs(self) -> bool:
        """Whether the table of parts gives any."""
        return bool(self.records.listed["waiting_cost"].notna().any())

    def usual_period(self, units: Units) -> float:
        """A month or, with no calendar, a tenth of the period that a plan's amounts are for."""
        return units.short_period(self.typical_life)

    def lives(self, part: str) -> LifeData:
        name = pick_part(self.parts, part)
        own = self.records.lives[self.records.lives["part"] == name]
        if reason := self.records.rows.at[name, "many"]:
            raise InputError(f"The name {quoted(name)} stands for many items, so it has no lives. {reason}", "part")
        return LifeData(own["time"], own["status"], own["count"], own["entry"])

    def current_interval(self, part: str) -> float:
        """The median age at a part's preventive replacements. It is infinite if the log has fewer than two."""
        return self.records.current_intervals.get(pick_part(self.parts, part), np.inf)

    def indicators(self, by: str = "part", output: float | None = None) -> pd.DataFrame:
        """For each ``part`` or ``unit``, the dearest first.

        ``output`` is what the whole fleet produced over the time that the log covers. It adds ``cost_per_output``.

        - ``cost``, ``downtime``, ``failures``, ``planned``, ``other``: Totals over all jobs, credits included.
          Downtime is in hours.
        - ``time``, ``mtbf``, ``cost_rate``: The time observed, that over the failures in it, and the cost in it over
          that time. For a part, of one item.
        - ``mttr``: The mean hours down of a failure.
        - ``availability``: Up / (up + down). It needs time in hours or calendar days.
        - ``planned_share``: Preventive replacements over those and failures.
        - ``cost_per_output``: The cost over the whole fleet's ``output`` in the time that the log covers, if you give
          that.
        """
        if by not in ("part", "unit"):
            raise InputError(f'The indicators are by "part" or "unit", not {quoted(by)}.', "by")
        if by not in self._indicators:
            calendar = "meter" not in self.log.events and self.time_unit == "days"
            hours = 24.0 if calendar else 1.0 if self.time_unit == "h" else np.nan
            self._indicators[by] = indicators(self.records.lives, self.records.jobs, by, hours, calendar)
        table = self._indicators[by].copy()
        if output is not None:
            table["cost_per_output"] = table["cost"] / positive(output, "The output", "output")
        return table

    @property
    def repair_times(self) -> pd.Series:
        """The hours down for each failure, by part."""
        return self.records.jobs[self.records.jobs["event"] == "failure"].set_index("part")["downtime"].dropna()

    def repair_fit(self, part: str | None = None) -> Fit:
        """The distribution of the hours down for a failure, of one part or of all. Its ``law.cdf`` is M(t).

        It is lognormal or Weibull, whichever fits better. A time of zero is taken as not recorded.
        """
        hours = self.repair_times
        if part is not None:
            hours = hours[hours.index == pick_part(self.parts, part)]
        hours = hours[hours > 0]
        if len(hours) < FEWEST or hours.nunique() < 3:
            raise InputError(f"A fit takes {FEWEST} repair times above zero, of which three differ.", "part")
        data = LifeData(hours.to_numpy(), np.ones(len(hours)))
        return min((fit(data, family) for family in ("lognormal", "weibull")), key=lambda each: each.aic)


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
    if known.same_as and log.detail.read_again:
        log = log.detail.read_again(known.same_as, None, None)
    return fleet_of(log, known, progress, logged)


def fleet_of(log: EventLog, known: PartList, progress: Progress | None, logged: set[str] | None = None) -> Fleet:
    """``logged`` are the names that the log had before the table's spellings were merged."""
    if not log.detail.jobs.parts_from_text:
        need_lives(log.history[log.history["time"] > 0])
    units, jobs = service.units_of(log), service.jobs_of(log)
    lives, listed_parts = service.lives_of(log, units), list_parts(log, jobs, known)
    if listed_parts.empty:
        raise InputError("No description names a part that was replaced or repaired, so there is nothing to plan.")
    warnings = (*log.account.warnings, *_about_units(log, lives, listed_parts), *known.warnings)
    warnings += tuple(_about_names(log, known, logged or set(), listed_parts))
    lives = lives.assign(item=lives["part"], part=lives["part"].map(listed_parts["row"]).fillna(NO_PART))
    unlisted = jobs["part"].where(jobs["part"] != "", NO_PART) if log.detail.jobs.parts_from_text else NO_PART
    jobs = jobs.assign(item=jobs["part"], part=jobs["part"].map(listed_parts["row"]).fillna(unlisted))
    rows = plan_rows(listed_parts, jobs, units)
    lives["many"] = lives["part"].isin(rows.index[rows["many"] != ""])
    evidence = _evidence(lives, rows, log.detail.merged_within, progress)
    # In a raw export most first lives have no known start. The few others would say little of a part's rate of jobs.
    is_few = np.array([each.failures < FEWEST for each in evidence.values()])
    rows["by_rate"] = (rows["many"] != "") | (is_few & log.detail.jobs.parts_from_text)
    figures, unused = _listed(known, listed_parts, log)
    repairs = Repairs(log, listed_parts["row"])
    return Fleet(
        log,
        log.usage,
        service.today_of(log),
        one_currency([*log.account.currencies, known.currency]),
        (*warnings, *unused),
        FleetRecords(
            log.detail,
            lives,
            jobs,
            evidence,
            figures,
            rows,
            int(units["running"].sum()),
            repairs,
            known,
            units["start"],
        ),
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


def _listed(known: PartList, parts: pd.DataFrame, log: EventLog) -> tuple[pd.DataFrame, list[str]]:
    """A type's own row, or else the mean of its parts' rows. A name with its class goes before the plain name."""
    given, warnings = pd.DataFrame(known.costs.values(), list(known.costs), ["preventive", "failure"], float), []
    for column in known.figures:
        if (values := column.converted(log.account.time_unit or "", log.usage)) is None:
            warnings.append(
                f"The column {quoted(column.header)} of the table of parts is not used, as it is in {column.time_unit} "
                "and the work orders are not. Give it in their unit of time."
            )
        given[column.role] = pd.Series(values, dtype=float)
    given = given.reindex(columns=["preventive", "failure", *(heading.name for heading in PART_FIGURES)])

    def rows(names: Iterable[str]) -> pd.DataFrame:
        keys = [same_name(name) if known.costs else name for name in names]
        return given.reindex(keys).groupby(parts["row"].to_numpy(), sort=False).mean()

    found = rows(parts["row"]).fillna(rows(parts["name"])).fillna(rows(parts.index)).fillna(rows(parts["part"]))
    return found, warnings


def _about_units(log: EventLog, lives: pd.DataFrame, parts: pd.DataFrame) -> list[str]:
    if (
        log.detail.jobs.parts_from_text
    ):  # Only a life from the commissioning shows that a unit never had a job on the part.
        commissioned = log.detail.window.index[log.detail.window["origin"].notna()]
        lives = lives[lives["unit"].isin(commissioned) & lives["part"].isin(parts.index[parts["many"] == ""])]
    if not (absent := service.absent_parts(lives)):
        return []
    return [
        f"Some units have no job on {listed(absent, 4)}, where others have many. Each unit is taken to have every "
        "part of its class. If the units differ, give each its class."
    ]


def _about_names(log: EventLog, known: PartList, logged: set[str], parts: pd.DataFrame) -> list[str]:
    notes = []
    if not log.parts and not log.detail.jobs.parts_from_text:
        notes.append(
            "The CMMS export names no parts, so all its jobs are taken as on one. Choose the column that names them."
        )
    names = {*parts.index, *parts["part"], *parts["name"], *parts["row"]} if known.names else set()
    used = logged | set(map(same_name, names))
    if strangers := [name for key, name in known.names.items() if key not in used]:
        notes.append(f"The table of parts names {listed(strangers, 5)}, which the CMMS export lacks.")
    if log.detail.jobs.parts_from_text:  # Its near spellings are merged already.
        return notes
    pools = dict(zip(parts["part"], parts["name"], strict=True))
    if pairs := [pair for pair in lookalikes(log.parts) if pools[pair[0]] != pools[pair[1]]]:
        some = "; ".join(" and ".join(map(quoted, pair)) for pair in pairs[:3])
        more = f", and {counted(len(pairs) - 3, 'more pair')}" if len(pairs) > 3 else ""
        notes.append(f"These may be spellings of one part: {some}{more}. If so, merge them in the table of parts.")
    return notes
