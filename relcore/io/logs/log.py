"""An event log, and the life data that it gives."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from relcore.arrays import Floats
from relcore.display import Displayed
from relcore.errors import InputError, listed, quoted
from relcore.io.life.choices import pick_part
from relcore.io.logs.cutting import Cut
from relcore.io.logs.jobs import Jobs
from relcore.io.logs.names import NAMES
from relcore.io.logs.review import review_table
from relcore.io.tables.account import Account
from relcore.io.tables.dates import DAYS_A_MONTH
from relcore.io.tables.money import one_currency
from relcore.io.tables.questions import Ambiguous
from relcore.life.data import LifeData
from relcore.progress import Progress


@dataclass(frozen=True, eq=False)
class LogDetail:
    """What the plan needs beyond the lives. ``moments`` and ``starts`` are on the log's clock, in its unit of time.

    ``read_again`` takes other spellings of parts. Their jobs end each other's lives, so all are derived anew.
    """

    jobs: Jobs
    moments: Floats
    starts: Floats
    window: pd.DataFrame
    downtime_unit: str | None = None
    merged_within: float = 0.0
    failures_from: pd.Series | None = None  # By unit, if failures were recorded only from some moment on.
    read_again: Callable[[Mapping[str, str], Cut | None, Progress | None], "EventLog"] | None = None

    def labels(self, frame: pd.DataFrame) -> pd.Series:
        """The part of each event or life, with its class where several classes have the part."""
        names = frame["part"].astype(object) if "part" in frame else pd.Series("", frame.index, object)
        if "class" not in frame:
            return names
        labels = self.jobs.labels.reset_index(names="label")
        pairs = pd.DataFrame({"part": names, "class": frame["class"].astype(object)})
        return pairs.merge(labels, how="left")["label"].set_axis(frame.index).fillna(names)


@dataclass(frozen=True, eq=False)
class EventLog(Displayed):
    """``events`` has a row for each job that was read, and ``history`` one for each life derived from them.

    Where the units fall into classes, both have the column ``class``.
    """

    events: pd.DataFrame = field(repr=False)
    history: pd.DataFrame = field(repr=False)
    parts: tuple[str, ...]
    account: Account
    detail: LogDetail = field(repr=False)

    @cached_property
    def usage(self) -> float | None:
        """The operating time in a month: as given, or the units' average by their meters and dates."""
        if self.account.usage or "date" not in self.events:
            return self.account.usage
        readings = self.events.reindex(columns=["unit", "date"]).assign(moment=self.detail.moments)
        own = readings.dropna(subset=["moment", "date"]).groupby("unit", observed=True, dropna=False)
        days = ((own["date"].max() - own["date"].min()) / pd.Timedelta(days=1)).sum()
        usage = float((own["moment"].max() - own["moment"].min()).sum() / days * DAYS_A_MONTH) if days else 0.0
        return float(f"{usage:.3g}") if 0 < usage < (744 if self.account.time_unit == "h" else math.inf) else None

    @property
    def currency(self) -> str | None:
        """The one that the costs name, if any."""
        return one_currency(self.account.currencies)

    @property
    def classes(self) -> list[str]:
        """The classes of unit, if the units have any."""
        return sorted(set(self.detail.jobs.classes.dropna()) - {""})

    @property
    def repaired_parts(self) -> list[str]:
        """The parts with a corrective order, the most often repaired first."""
        orders = self.detail.jobs.frame
        counts = orders.loc[orders["corrective"] & ~orders["aside"] & ~orders["excluded"], "part"].value_counts()
        counts = counts.groupby(self.detail.jobs.labels["part"].reindex(counts.index).to_numpy()).sum()
        return [name for name in counts[counts > 0].sort_values(ascending=False, kind="stable").index if name]

    @cached_property
    def review(self) -> pd.DataFrame:
        """A row for each part that a job names, the dearest first. Jobs that name none are under the empty name.

        The columns are ``jobs``, ``renewals``, ``cost``, the ``items`` that a unit is taken to have, the rule by which
        an order with no stated replacement ``renews`` the part, and ``samples`` of its descriptions.
        """
        return review_table(self.detail.jobs)

    def lives(self, part: str | None = None) -> LifeData:
        """The lives of one part.

        Parameters
        ----------
        part : str, optional
            Its name, which a log of several parts needs. If several classes of unit have the part, a name such as
            ``"tyre (DT030)"`` picks one class, and the plain name pools them.
        """
        if not self.parts and part is not None:
            raise InputError("The CMMS export has no part column. Choose one, or leave the part out.", "columns.part")
        labels, history = self.detail.jobs.labels, self.history
        name, own = (
            chosen_labels(labels[labels["part"].isin(self.parts)], self.parts, part) if self.parts else ("", [""])
        )
        for label in own:
            if (items := self.detail.jobs.items.get(label)) and items.many:
                what = f"The name {quoted(label)} seems" if label else "The jobs seem"
                raise Ambiguous(
                    f"{what} to stand for many items, so the times between the jobs are no lives. {items.many} Say how "
                    "many items a unit has, or record their positions.",
                    "positions",
                )
        if self.parts:
            history = history[history["part"] == labels.at[own[0], "part"]]
        if self.parts and "class" in history:
            history = history[history["class"].isin(labels.loc[own, "class"])]
        warnings = self.account.warnings
        if len(own) > 1 and history["class"].nunique() > 1:
            warnings += (f"These lives pool several classes of unit. For one of them, choose among {listed(own, 4)}.",)
        return life_data_of(history.reset_index(drop=True), self.account, f"{name}: " if name else "", warnings)

    def _facts(self) -> list[tuple[str, str]]:
        return self.account._facts()


def life_data_of(history: pd.DataFrame, account: Account, title: str, warnings: tuple[str, ...]) -> LifeData:
    need_lives(history)
    data = LifeData(history["time"], history["status"], history["count"], history["entry"])
    labels = {name: pd.Categorical(history[name]) for name in (*NAMES, "class") if name in history}
    account = replace(account, result=f"{title}{data}", warnings=warnings)
    return data._with(account=account, labels=labels, history=history)


def need_lives(history: pd.DataFrame) -> None:
    if history.empty:
        message = "No life has both a known start and an end. Add install rows, or give the commissioning date."
        raise InputError(message, "commissioned")


def chosen_labels(labels: pd.DataFrame, parts: Sequence[str], part: str | None) -> tuple[str, list[str]]:
    """The name that was meant, and the labels that it covers: one for each class that has the part."""
    by_class = [label for label in labels.index if part and label not in parts and label.casefold() == part.casefold()]
    if by_class:
        return by_class[0], by_class[:1]
    name = pick_part(parts, part)
    return name, list(labels.index[labels["part"] == name])
