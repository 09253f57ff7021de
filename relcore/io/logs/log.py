"""An event log, and the life data that it gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from relcore.arrays import Floats
from relcore.display import Displayed
from relcore.errors import InputError
from relcore.io.life.choices import LifeChoices, pick_part
from relcore.io.logs.doubts import check_lives
from relcore.io.logs.jobs import Jobs
from relcore.io.logs.lives import derive
from relcore.io.logs.meters import running_totals
from relcore.io.logs.names import NAMES
from relcore.io.tables.account import Account
from relcore.io.tables.dates import DAYS_A_MONTH, timestamps
from relcore.io.tables.reading import Reading, account_of
from relcore.io.vocabulary.logs import EVENTS, EVERY
from relcore.life.data import LifeData


@dataclass(frozen=True, eq=False)
class EventLog(Displayed):
    """``events`` has a row for each job that was read, and ``history`` one for each life derived from them."""

    events: pd.DataFrame = field(repr=False)
    history: pd.DataFrame = field(repr=False)
    parts: tuple[str, ...]
    account: Account
    # On the log's clock, in its unit of time: each event, and the start of each life.
    _moments: Floats | None = field(default=None, repr=False)
    _starts: Floats | None = field(default=None, repr=False)
    _downtime_unit: str | None = field(default=None, repr=False)
    _read_again: Callable[[Mapping[str, str]], "EventLog"] | None = field(default=None, repr=False)

    def _merged(self, same_parts: Mapping[str, str]) -> "EventLog":
        """Jobs under two spellings end each other's lives, so those are derived anew."""
        assert self._read_again
        return self._read_again(same_parts)

    def lives(self, part: str | None = None) -> LifeData:
        """The lives of one part. A log of several parts needs its name."""
        history = self.history
        if self.parts:
            history = history[history["part"] == pick_part(self.parts, part)].reset_index(drop=True)
        elif part is not None:
            raise InputError("The log has no part column. Choose one, or leave the part out.", "columns.part")
        return self._lives(history, f"{pick_part(self.parts, part)}: " if self.parts else "")

    def _lives(self, history: pd.DataFrame, title: str) -> LifeData:
        need_lives(history)
        data = LifeData(history["time"], history["status"], history["count"], history["entry"])
        labels = {name: pd.Categorical(history[name]) for name in NAMES if name in history}
        return data._with(account=replace(self.account, result=f"{title}{data}"), labels=labels, history=history)

    def _facts(self) -> list[tuple[str, str]]:
        return self.account._facts()


def need_lives(history: pd.DataFrame) -> None:
    if history.empty:
        message = "No life has both a known start and an end. Add install rows, or give the commissioning date."
        raise InputError(message, "commissioned")


def read_log(readings: Sequence[Reading], choices: Sequence[LifeChoices], one_part: bool) -> EventLog:
    """With ``one_part``, the part is settled first, so that no question about the others holds it up."""
    jobs, rules = Jobs(readings, choices), choices[0]
    named = jobs.frame.loc[jobs.frame["kind"] < EVENTS.index("end"), "part"].value_counts()
    named = named[[count > 0 and name != "" and name.casefold() not in EVERY for name, count in named.items()]]
    parts = tuple(sorted(named.index, key=lambda name: (-named[name], name)))
    if parts and one_part:
        readings[0].questions["part"] = parts[0] if len(parts) == 1 else None, {name: name for name in parts}
    if parts and (one_part or rules.part is not None):
        rules = replace(rules, part=pick_part(parts, rules.part))
        parts = (str(rules.part),)
    elif rules.part is not None:
        raise InputError("The log names no parts. Choose its part column, or leave the part out.", "columns.part")

    by_meter = "meter" in jobs.roles
    jobs.frame["clock"] = running_totals(jobs, rules) if by_meter else jobs.frame["date"]
    lives = derive(jobs, rules)
    check_lives(jobs, lives, rules)
    scale = 1.0 if by_meter or not rules.usage else rules.usage / DAYS_A_MONTH
    if scale != 1:
        jobs.note(f"Days were turned into operating time at {rules.usage:g} a month.")
    history = lives[[name for name in NAMES if name in jobs.roles]].assign(
        start=lives["start"] if by_meter else timestamps(lives["start"]),
        stop=lives["stop"] if by_meter else timestamps(lives["stop"]),
        ended=lives["ended"].astype(str),
        time=_lengths(lives["stop"] - lives["start"], by_meter) * scale,
        status=(lives["ended"] == "failure").astype(int),
        count=lives["count"].astype(int),
        entry=_lengths(lives["seen_from"] - lives["start"], by_meter) * scale,
        moment=lives["start"] * scale,
    )
    history = history.sort_values([name for name in NAMES if name in history] + ["start"], ignore_index=True)
    account = replace(
        account_of(readings),
        time_unit=jobs.meter_unit if by_meter else "h" if rules.usage else "days",
        usage=rules.usage if by_meter else rules.usage or DAYS_A_MONTH,
    )
    moments, starts = jobs.frame["clock"][~jobs.frame["aside"]].to_numpy() * scale, history.pop("moment").to_numpy()
    timed = [reading.units.get(reading.columns["downtime"]) for reading in readings if "downtime" in reading.columns]
    return EventLog(_events(jobs), history, parts, account, moments, starts, timed[0] if timed else None)


def _lengths(differences: pd.Series, by_meter: bool) -> pd.Series:
    """Without the rounding of the subtraction, so that equal lives stay ties."""
    return differences.round(9) if by_meter else (differences * 86_400_000).round() / 86_400_000


def _events(jobs: Jobs) -> pd.DataFrame:
    frame = jobs.frame[~jobs.frame["aside"]]
    events = frame.assign(date=timestamps(frame["date"]), event=pd.Categorical.from_codes(frame["kind"], list(EVENTS)))
    columns = [*NAMES, "date", "meter", "event", "cost", "downtime"]
    return events[[name for name in columns if name in jobs.roles or name == "event"]].reset_index(drop=True)
