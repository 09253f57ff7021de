"""The parts of a plan as repairable items: their corrective orders, and whether their jobs renew them."""

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from relcore.errors import InputError
from relcore.fleet.evidence import FEWEST, Evidence
from relcore.fleet.machines import Machines
from relcore.io.logs.log import EventLog
from relcore.life.repairable.fit import Coming, RepairableFit, fit_histories
from relcore.life.repairable.renewing import FEWEST_FAILURES, Chains, Renewing

_PLACE = ["part", "unit", "item", "position"]


class Repairs:
    """``rows`` gives the row of the plan for each of the log's labels. Each fit is made when it is first needed."""

    def __init__(self, log: EventLog, rows: pd.Series) -> None:
        self._log, self.rows = log, rows
        self._fits: dict[str, RepairableFit | None] = {}
        self._forecasts: dict[tuple[str, float], Coming | None] = {}

    @cached_property
    def _machines(self) -> Machines:
        return Machines(self._log)

    @cached_property
    def _labels(self) -> Mapping[str, pd.Index]:
        return dict(self.rows.index.groupby(self.rows))

    @cached_property
    def totals(self) -> pd.DataFrame:
        """By row: the ``orders`` that are corrective, their ``orders_cost``, and the dearest one's cost and unit."""
        orders = self._machines.failures.sort_values("cost", ascending=False)
        groups = orders.groupby(orders["part"].map(self.rows))
        columns = {"orders": groups.size(), "orders_cost": groups["cost"].sum(min_count=1)}
        columns |= {"dearest_order": groups["cost"].max(), "dearest_unit": groups["unit"].first()}
        return pd.DataFrame(columns).reindex(self.rows.unique()).fillna({"orders": 0})

    @cached_property
    def usual_cost(self) -> float:
        """The median cost of the corrective orders that have one, or NaN."""
        costs = self._machines.failures["cost"]
        return float(costs[costs > 0].median())

    def part_of(self, row: str) -> str:
        """The name that the log has for a row. Of several that are pooled, it is the one with the most failures."""
        label = max(self._labels[row], key=lambda label: int((self._machines.failures["part"] == label).sum()))
        return str(self._log.detail.jobs.labels["part"].get(label, ""))

    def fit(self, row: str) -> RepairableFit | None:
        if row not in self._fits:
            try:
                histories = self._machines.histories(list(self._labels[row]))
                self._fits[row] = fit_histories(histories, "power_law") if len(histories.time) >= FEWEST else None
            except InputError:  # Such as failures that all came on the first day.
                self._fits[row] = None
        return self._fits[row]

    def forecast(self, row: str, horizon: float) -> Coming | None:
        if (row, horizon) not in self._forecasts:
            fit = self.fit(row)
            self._forecasts[row, horizon] = fit.forecast(horizon) if fit else None
        return self._forecasts[row, horizon]


def partial_renewals(
    lives: pd.DataFrame, jobs: pd.DataFrame, parts: Mapping[str, Evidence], by_meter: bool
) -> dict[str, Renewing]:
    """Those of these parts whose jobs do not all renew them. The lives at each position must follow one another."""
    laws = {name: each.law for name, each in parts.items() if each.law and each.failures >= FEWEST_FAILURES}
    lives = lives[lives["part"].isin(laws) & (lives["time"] > lives["entry"])].sort_values([*_PLACE, "seen"])
    start, failed = (lives["until"] - lives["time"]).to_numpy(), lives["status"].to_numpy(bool)
    is_same_place = lives.duplicated(_PLACE).to_numpy()
    gap = np.where(is_same_place, start - np.roll(lives["until"], 1), math.inf)
    follows = (np.abs(gap) < 1e-6) & np.roll(failed, 1)
    failures = jobs.loc[jobs["event"] == "failure", [*_PLACE, "moment"]].round({"moment": 4})
    starts = lives[_PLACE].assign(moment=start.round(4))
    is_new = ~pd.MultiIndex.from_frame(starts).isin(pd.MultiIndex.from_frame(failures))
    is_unclear = (gap < -1e-6) | (lives["count"] > 1).to_numpy()
    time, entry, found = lives["time"].to_numpy(float), lives["entry"].to_numpy(float), {}
    for name, own in lives.groupby("part").indices.items():
        if not is_unclear[own].any() and follows[own].any():
            chains = Chains(
                time[own], failed[own], entry[own], follows[own], is_new[own], start[own] if by_meter else 0.0
            )
            if renewing := chains.partial_renewal(laws[name], len(laws)):
                found[name] = renewing
    return found


def rarity_discount(orders: pd.Series, from_text: bool) -> float:
    """Descriptions keep naming new parts, and those seen once or twice recur less than their count suggests.

    This is what Good and Turing's estimate takes off each small count, and gives to the parts not yet seen.
    """
    once, twice = int((orders == 1).sum()), int((orders == 2).sum())
    return min(once / (once + 2 * twice), 0.9) if from_text and once >= 20 else 0.0
