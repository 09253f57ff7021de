"""A log, part by part: the lives, the jobs and the evidence. None of it depends on the costs."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from relcore.display import Displayed
from relcore.errors import InputError, listed, quoted
from relcore.fleet import service
from relcore.fleet.costs import Logged, logged_costs
from relcore.fleet.evidence import Evidence, Lives, weigh
from relcore.fleet.indicators import indicators
from relcore.fleet.part_list import PartList, lookalikes, read_part_list
from relcore.io.life.choices import pick_part
from relcore.io.logs.log import EventLog, need_lives
from relcore.io.reading import read_event_log
from relcore.io.tables.money import one_currency
from relcore.io.tables.spellings import same_name
from relcore.life.data import LifeData
from relcore.progress import Progress
from relcore.units import Units, counted

ONLY_PART, NO_PART = "The part", "(no one part)"


@dataclass(frozen=True, eq=False, repr=False)
class Fleet(Displayed):
    """``usage`` is the operating time in a month, and ``today`` the end of the log, where it shows them.

    Parts that are pooled count as one, under the name of their type.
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
    _indicators: dict[str, pd.DataFrame] = field(default_factory=dict, init=False, repr=False)

    def __repr__(self) -> str:
        return f"{counted(len(self.parts), 'part')} on {counted(self._lives['unit'].nunique(), 'unit')}"

    def _facts(self) -> list[tuple[str, str]]:
        return [("Fleet", repr(self)), *(("Warning", text) for text in self.warnings)]

    @property
    def parts(self) -> list[str]:
        return list(self._evidence)

    @property
    def time_unit(self) -> str:
        return self.log.account.time_unit or "time units"

    @cached_property
    def typical_life(self) -> float:
        return float(self._lives["time"][self._lives["time"] > 0].median())

    def usual_period(self, units: Units) -> float:
        """A month or, with no calendar, a tenth of the period that a plan's amounts are for."""
        return units.short_period(self.typical_life)

    def lives(self, part: str) -> LifeData:
        own = self._lives[self._lives["part"] == pick_part(self.parts, part)]
        return LifeData(own["time"], own["status"], own["count"], own["entry"])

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
        return counts.reindex(self.parts, fill_value=0).assign(
            planned_age=lives["time"][planned].groupby(lives["part"]).median()
        )


def fit_fleet(log: Any, parts: Any = None, *, progress: Progress | None = None) -> Fleet:
    """Fit and test every part of an event log, or of a file that ``read_event_log`` takes as it is.

    ``parts`` is a table with the column ``part``, and any of ``same_as``, ``type``, ``preventive_cost`` and
    ``failure_cost``.
    """
    log, known = log if isinstance(log, EventLog) else read_event_log(log), read_part_list(parts)
    logged = {same_name(name) for name in log.parts}
    log = log._merged(known.same_as) if known.same_as else log
    need_lives(log.history[log.history["time"] > 0])
    pools = {name: known.types.get(same_name(name), name) for name in log.parts} or {"": ONLY_PART}
    lives, notes = service.lives_of(log)
    lives, jobs = (
        each.assign(item=each["part"], part=each["part"].map(pools).fillna(NO_PART))
        for each in (lives, service.jobs_of(log))
    )
    names, seen = list(dict.fromkeys(pools.values())), lives[lives["time"] > lives["entry"]]
    columns = [
        seen[name].to_numpy(bool if name == "status" else float) for name in ("time", "status", "count", "entry")
    ]
    rows = seen.groupby("part").indices
    evidence = weigh([Lives(*(column[rows.get(name, [])] for column in columns)) for name in names], progress)
    warnings = (*log.account.warnings, *notes, *known.warnings, *_about_names(log, known, logged, pools))
    found = dict(zip(names, evidence, strict=True))
    usage, today = service.usage_of(log), service.today_of(log)
    currency = one_currency([*log.account.currencies, known.currency])
    return Fleet(log, usage, today, currency, warnings, lives, jobs, found, _costs(known, pools))


def _costs(known: PartList, pools: dict[str, str]) -> pd.DataFrame:
    """A type's own row, or else the mean of its parts' rows."""

    def rows(names: list[str]) -> pd.DataFrame:
        costs = [known.costs.get(same_name(name), (np.nan, np.nan)) for name in names]
        return pd.DataFrame(costs, list(pools.values()), ["preventive", "failure"]).groupby(level=0, sort=False).mean()

    return rows(list(pools.values())).fillna(rows(list(pools)))


def _about_names(log: EventLog, known: PartList, logged: set[str], pools: dict[str, str]) -> list[str]:
    notes = ["The log names no parts, so all its jobs are taken as on one. Choose the column that names them."] * (
        not log.parts
    )
    used = logged | {same_name(name) for name in (*pools, *pools.values())}
    if strangers := [name for key, name in known.names.items() if key not in used]:
        notes.append(f"The table of parts names {listed(strangers, 5)}, which the log lacks.")
    if pairs := [pair for pair in lookalikes(log.parts) if pools[pair[0]] != pools[pair[1]]]:
        some = "; ".join(" and ".join(map(quoted, pair)) for pair in pairs[:3])
        more = f", and {counted(len(pairs) - 3, 'more pair')}" * (len(pairs) > 3)
        notes.append(f"These may be spellings of one part: {some}{more}. If so, merge them in the table of parts.")
    return notes
