"""The tables of a fleet that the plan, its costs and its forecast all work from."""

from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from relcore.arrays import Ints
from relcore.fleet.costs import Logged, logged_costs
from relcore.fleet.evidence import Evidence
from relcore.fleet.posteriors import PartPosterior, weigh_parts
from relcore.fleet.repairs import Repairs, partial_renewals
from relcore.io.logs.log import LogDetail
from relcore.io.models.part_list import PartList
from relcore.life.repairable.renewing import Renewing
from relcore.progress import Progress

_GUESSED_WEAR = 0.05
FEWEST_FROM_TEXT = 3  # One or two failures that were read from descriptions may well be misreadings.


@dataclass(frozen=True, eq=False, repr=False)
class FleetRecords:
    """``rows`` has one row for each line of the plan, and ``listed`` what the table of parts gives for it."""

    detail: LogDetail
    lives: pd.DataFrame
    jobs: pd.DataFrame
    evidence: dict[str, Evidence]
    listed: pd.DataFrame
    rows: pd.DataFrame
    units_in_service: int
    repairs: Repairs
    known: PartList
    watched_from: pd.Series
    _posteriors: list[dict[str, PartPosterior]] = field(default_factory=list, init=False)

    @cached_property
    def counts(self) -> pd.DataFrame:
        lives = self.lives
        planned = lives["ended"] == "preventive"
        kinds = {"suspensions": lives["status"] == 0, "planned": planned, "in_service": lives["running"]}
        counts = (
            pd.DataFrame({name: lives["count"] * rows for name, rows in kinds.items()}).groupby(lives["part"]).sum()
        )
        counts, rows = counts.reindex(list(self.evidence), fill_value=0).astype(int), self.rows
        counts = counts.assign(
            suspensions=counts["suspensions"].mask(rows["many"] != "", 0),
            planned=counts["planned"].mask(rows["by_rate"], rows["planned_jobs"]),
            in_service=counts["in_service"].mask(rows["by_rate"], rows["units"]),
        )
        ages = lives["time"][planned].groupby(lives["part"])
        spread = (ages.quantile(0.75) - ages.quantile(0.25)) / ages.median()
        return counts.assign(planned_age=ages.median(), planned_spread=spread, aged_plans=ages.size())

    @cached_property
    def recorded_rates(self) -> dict[str, tuple[float, float]]:
        """By row, one item's rates of preventive replacements and of failures, over all the time on record.

        A first life with no known start cannot be fitted, but the job that ends it is part of today's practice. Without
        those jobs, a part that wears out would seem to cost far less than it does.
        """
        if self.detail.window["origin"].notna().all() or self.detail.failures_from is not None:
            return {}
        rows, lives = self.rows[self.rows["many"] == ""], self.lives
        last = lives[lives["ended"] == "end"]
        on_a_unit = last.groupby(["part", "unit"])["count"].sum().groupby("part").max()
        # A row that goes by its rate counts units in service, and not items.
        time = (rows["unit_time"] * on_a_unit.reindex(rows.index).mask(rows["by_rate"], 1)).dropna()
        # A unit's first job only opens its time on record.
        jobs = self.jobs[self.jobs["moment"] > self.jobs["unit"].map(self.watched_from)]
        renewed = jobs.groupby(["event", "part"], observed=True)["items"].sum()
        counts = renewed.to_dict()
        return {
            name: (counts.get(("preventive", name), 0) / span, counts.get(("failure", name), 0) / span)
            for name, span in time[time > 0].items()
        }

    @cached_property
    def lives_by_part(self) -> dict[str, Ints]:
        """The places of each row's lives."""
        return dict(self.lives.groupby("part").indices)

    @cached_property
    def current_intervals(self) -> dict[str, float]:
        ages = self.counts["planned_age"]
        return dict(ages[(self.counts["aged_plans"] > 1) & (ages > 0)].astype(float))

    @cached_property
    def logged(self) -> Logged:
        return logged_costs(self.jobs, list(self.evidence))

    @cached_property
    def partly_renewed(self) -> dict[str, Renewing]:
        """The parts whose jobs are often or always mere repairs."""
        rows = self.rows
        usable = rows.index[rows["renewed"] & (rows["many"] == "") & (rows["wear_p_value"] == 0)]
        return partial_renewals(
            self.lives, self.jobs, {name: self.evidence[name] for name in usable}, "meter" in self.detail.jobs.roles
        )

    def weighed(self, progress: Progress | None = None) -> dict[str, PartPosterior]:
        """The posteriors of the parts that can be judged by expected cost. They are made when first needed."""
        if not self._posteriors:
            rows = self.rows
            # Where jobs were placed on positions by a guess, the guess itself can look like wear.
            usable = rows.index[rows["renewed"] & (rows["many"] == "") & ~(rows["wear_p_value"] > _GUESSED_WEAR)]
            fewest = FEWEST_FROM_TEXT if self.detail.jobs.parts_from_text else 0
            parts = {name: self.evidence[name] for name in usable if self.evidence[name].failures >= fewest}
            self._posteriors.append(weigh_parts(parts, self.current_intervals, self.detail.merged_within, progress))
        return self._posteriors[0]
