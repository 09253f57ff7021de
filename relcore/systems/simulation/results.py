"""What a simulation found, each figure with its standard error."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from relcore.arrays import Floats
from relcore.display import Displayed
from relcore.errors import listed
from relcore.systems.simulation import layout as at
from relcore.units import chance

_FEW, _UNSEEN = 100, 1.5  # With no case in n, two standard errors of 1.5/n give the usual 95 % bound of 3/n.


@dataclass(frozen=True, eq=False)
class Simulation(Displayed):
    """Each table has the columns ``estimate`` and ``standard_error``, and most have a row for each user.

    Where no outage was drawn the estimate is 0, and its error is never 0: it is that of a bound, or NaN after biasing.
    """

    method: str
    histories: int
    mission_time: float
    _users: Sequence[str] = field(repr=False)
    _parts: Sequence[str] = field(repr=False)
    _sums: at.Sums = field(repr=False)
    _changed: Sequence[str] = field(default=(), repr=False)
    _notes: Sequence[str] = field(default=(), repr=False)

    def _pairs(self, sums: Floats, unseen: float = 0.0, certain: bool = False) -> tuple[Floats, Floats]:
        n = self.histories
        mean = sums[..., 0] / n
        error = np.sqrt(np.maximum(sums[..., 1] / n - mean**2, 0.0) / max(n - 1, 1))
        blind = (mean == 0) | ((mean == 1) & certain & (self.method == "direct"))
        return mean, np.where(blind & bool(unseen), unseen * _UNSEEN / n if self.method == "direct" else np.nan, error)

    def _frame(
        self, sums: Floats, names: Sequence[str], index: str, unseen: float = 0.0, certain: bool = False
    ) -> pd.DataFrame:
        mean, error = self._pairs(sums, unseen, certain)
        return pd.DataFrame({"estimate": mean, "standard_error": error}, pd.Index(list(names), name=index))

    def _of_users(self, measure: int, certain: bool = False) -> pd.DataFrame:
        return self._frame(self._sums.users[:-1, measure], self._users, "user", 1.0, certain)

    @property
    def final_unavailability(self) -> pd.DataFrame:
        """The chance of being cut off at the end of the mission."""
        return self._of_users(at.FINAL, certain=True)

    @property
    def mean_unavailability(self) -> pd.DataFrame:
        """The share of the mission spent cut off."""
        return self._of_users(at.MEAN)

    @property
    def unreliability(self) -> pd.DataFrame:
        """The chance of at least one outage."""
        return self._of_users(at.UNRELIABLE, certain=True)

    @property
    def reliability(self) -> pd.DataFrame:
        return self.unreliability.assign(estimate=lambda table: 1 - table["estimate"])

    @property
    def outages(self) -> pd.DataFrame:
        return self._of_users(at.OUTAGES)

    @property
    def corrective_downtime(self) -> pd.DataFrame:
        """The time cut off for which failures alone are enough."""
        return self._of_users(at.CORRECTIVE) * self.mission_time

    @property
    def preventive_downtime(self) -> pd.DataFrame:
        """The rest, which needs a part to be stopped for planned work."""
        return self._frame(self._sums.users[:-1, at.PREVENTIVE], self._users, "user") * self.mission_time

    @property
    def risk(self) -> pd.DataFrame:
        """The weighted sum over the users, as a ``mean`` and ``final``."""
        return self._frame(self._sums.users[-1, [at.MEAN, at.FINAL]], ["mean", "final"], "risk", 1.0)

    @property
    def unavailability(self) -> pd.DataFrame:
        """Over time: a row for each time, and both columns for each user."""
        pairs = self._pairs(self._sums.curve[:, : at.POINTS + 1], 1.0, certain=True)
        columns = pd.MultiIndex.from_product([self._users, ["estimate", "standard_error"]], names=["user", None])
        times = pd.Index(np.linspace(0, self.mission_time, at.POINTS + 1), name="time")
        return pd.DataFrame(np.stack(pairs, axis=1).reshape(-1, len(times)).T, times, columns)

    @property
    def cost(self) -> pd.DataFrame:
        """Over the mission, by kind."""
        return self._frame(self._sums.costs, at.COST_KINDS, "kind")

    @property
    def failures(self) -> pd.DataFrame:
        """Of each component."""
        return self._frame(self._sums.parts[:, at.FAILURES], self._parts, "name")

    @property
    def causes(self) -> pd.DataFrame:
        """Each component's part of the mean risk: the outages that began when it went down."""
        return self._frame(self._sums.parts[:, at.CAUSED], self._parts, "name")

    @property
    def effective_sample_size(self) -> pd.DataFrame:
        """How many equal histories would tell as much of each user's ``mean`` and ``final`` unavailability."""
        sums = self._sums.users[:-1, [at.MEAN, at.FINAL]]
        sizes = sums[..., 0] ** 2 / np.maximum(sums[..., 1], 1e-320)
        return pd.DataFrame(sizes, pd.Index(list(self._users), name="user"), ["mean", "final"])

    @property
    def total_order_importance(self) -> pd.DataFrame | None:
        """Of each component for the final risk, if the run was given a ``changed`` model."""
        if not self._changed:
            return None
        (whole, squares, _), own = self._sums.sets[0], self._sums.sets[2:]
        share = own[:, 0] / (whole or np.nan)
        spread = np.maximum(own[:, 1] - 2 * share * own[:, 2] + share**2 * squares, 0.0)
        errors = np.where(own[:, 1] > 0, np.sqrt(spread) / abs(whole or np.nan), np.nan)
        return pd.DataFrame(
            {"estimate": share + 0.0, "standard_error": errors}, pd.Index(list(self._changed), name="name")
        )

    @property
    def events(self) -> int:
        return int(self._sums.checks[0, 0])

    @property
    def warnings_on_means(self) -> tuple[str, ...]:
        sizes = self.effective_sample_size
        remedy = "Make more Monte Carlo runs" + (
            ", or bias them if the rates are constant." if self.method == "direct" else "."
        )
        unseen, enough = sizes.index[sizes["mean"] == 0], min(_FEW, self.histories / 2)
        few = sizes.index[(sizes["mean"] > 0) & (sizes["mean"] < enough)]
        texts = [
            *([f"No outage was drawn for {listed(unseen, 4)}. That is not a zero. {remedy}"] if len(unseen) else []),
            *(
                [f"Few runs carry the result for {listed(few, 4)}, so its error is uncertain too. {remedy}"]
                if len(few)
                else []
            ),
        ]
        if self.method != "direct":
            totals = self._sums.checks[1 : 3 if self._changed else 2]
            masses = totals[:, 0] / self.histories
            if (abs(masses - 1) > 0.1).any() or (totals[:, 0] ** 2 < enough * totals[:, 1]).any():
                way = "Shorten the mission" + (", or use the method biased" if self.method != "biased" else "")
                texts.append(
                    f"The weights have degenerated, and the results may be far off. {way}, or simulate directly."
                )
        return (*texts, *self._notes)

    @property
    def warnings(self) -> tuple[str, ...]:
        sizes = self.effective_sample_size
        late = sizes.index[(sizes["mean"] > 0) & (sizes["final"] < min(_FEW, self.histories / 2) / 3)]
        text = f"Few runs carry the figure at the end of the mission for {listed(late, 4)}."
        return (*self.warnings_on_means, *([text] if len(late) else []))

    def _facts(self) -> list[tuple[str, str]]:
        rows = self.mean_unavailability.head(12).itertuples()
        means = [
            (f"Mean unavailability of {user}", f"{chance(mean)} ± {chance(error, 2)}") for user, mean, error in rows
        ]
        return [
            ("Monte Carlo runs", f"{self.histories:,}, {self.method}"),
            *means,
            *(("Warning", w) for w in self.warnings),
        ]
