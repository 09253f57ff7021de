"""A network, and its exact analysis."""

import itertools
import math
import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.display import Displayed
from relcore.errors import positive, whole
from relcore.progress import Progress
from relcore.systems.compiled import times
from relcore.systems.components import chances_of
from relcore.systems.engine.budget import TooLarge
from relcore.systems.engine.structure import importance
from relcore.systems.long_run import long_run, mission_mean
from relcore.systems.maintained import Maintained
from relcore.systems.model import ranked_measures
from relcore.systems.networks.compiled import CompiledNetwork
from relcore.systems.networks.elements import Node
from relcore.units import counted


@dataclass(frozen=True, repr=False)
class Network(Maintained, Displayed):
    """It comes from ``read_network``. A user is served while working links and nodes lead to it from any source.

    Components fail and are repaired independently. ``t=None`` is the long run, and all are new at time 0.
    """

    compiled: CompiledNetwork
    warnings: tuple[str, ...] = field(default=(), compare=False)
    time_unit: str | None = field(default=None, compare=False)
    currency: str | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        counts = (
            counted(len(self.compiled.nodes), "node"),
            counted(len(self.compiled.links), "link"),
            counted(len(self.users), "user"),
        )
        return "A network of {}, {} and {}".format(*counts)

    def _facts(self) -> list[tuple[str, str]]:
        return [("Network", repr(self)), *(("Warning", text) for text in self.warnings)]

    # Its elements

    @property
    def sources(self) -> list[str]:
        return self.compiled.sources

    @property
    def users(self) -> list[str]:
        return self.compiled.users

    @property
    def weights(self) -> pd.Series:
        return self._by_user([node.weight for node in self.compiled.consumers], "weight")

    def _by_user(self, values: Any, name: str) -> pd.Series:
        return pd.Series(values, pd.Index(self.users, name="user"), name=name)

    # The exact method

    def solve(self, progress: Progress | None = None) -> None:
        """Build the decision diagrams now. Any exact method does so when it first needs them."""
        self.compiled.solution(progress)

    def unavailability(self, t: ArrayLike | None = None) -> pd.Series | pd.DataFrame:
        """The chance that each user is cut off. For several times it is a DataFrame, with a row for each."""
        self.compiled.check_exact()
        moments = times(math.inf if t is None else t)
        flat, endless = moments.ravel(), np.isinf(moments.ravel())
        values = np.empty((len(self.compiled.consumers), len(flat)))
        if not endless.all():
            values[:, ~endless] = self.compiled.of_users(chances_of(self.compiled.event_behaviours(), flat[~endless]))
        if endless.any():
            cases, weights = long_run(self.compiled.event_behaviours())
            values[:, endless] = (self.compiled.of_users(cases) @ weights)[:, None]
        if moments.ndim:
            return pd.DataFrame(values.T, pd.Index(flat, name="time"), pd.Index(self.users, name="user"))
        return self._by_user(values[:, 0], "unavailability")

    def mean_unavailability(self, t: float) -> pd.Series:
        """The share of the time from 0 to t for which each user is cut off."""
        nodes, weights = mission_mean(self.compiled.event_behaviours(), positive(t, "The time", "t"))
        return self._by_user(
            self.compiled.of_users(self.compiled.exact_chances(nodes)) @ weights, "mean_unavailability"
        )

    def risk(self, t: float | None = None) -> float:
        """The sum of the users' unavailabilities, each times its weight."""
        return float(self.unavailability(t) @ self.weights)

    def outages(self, t: float) -> pd.Series:
        """How many outages each user can expect from 0 to t."""
        nodes, weights = mission_mean(self.compiled.event_behaviours(), positive(t, "The time", "t"))
        return self._by_user(
            t * (self.compiled.frequencies(nodes) @ weights) + self.unavailability(0).to_numpy(), "outages"
        )

    def summary(self, t: float | None = None) -> pd.DataFrame:
        """For each user: ``unavailability``, ``frequency`` of outages, ``mean_outage``, ``weight`` and ``risk``."""
        time = self.compiled.moment(t)
        down, frequency = (
            self.compiled.of_users(self.compiled.exact_chances(time))[:, 0],
            self.compiled.frequencies(time)[:, 0],
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            columns = {"unavailability": down, "frequency": frequency, "mean_outage": down / frequency}
        frame = pd.DataFrame(columns, self.weights.index)
        return frame.assign(weight=self.weights, risk=self.weights * down)

    def importance(
        self,
        t: float | None = None,
        user: str | None = None,
        *,
        fussell_vesely: bool = True,
        progress: Progress | None = None,
    ) -> pd.DataFrame:
        """The measures of a fault tree, for one user or for the risk."""
        pair = self.compiled.exact_chances(self.compiled.moment(t))[..., 0]
        top, measures = importance(self.compiled.objective(user), pair)
        if fussell_vesely:
            weights = {self.compiled.place(user): 1.0} if user is not None else dict(enumerate(self.weights))
            try:
                parts = [
                    w * self.compiled.solution().structure(u).in_failed_cut_set(pair, progress)
                    for u, w in weights.items()
                    if w
                ]
                measures["fussell_vesely"] = np.sum(parts, axis=0) / (top or np.nan)
            except TooLarge as error:
                warnings.warn(str(error), stacklevel=2)
                measures["fussell_vesely"] = np.full(pair.shape[1], np.nan)
        return ranked_measures(list(self.compiled.events), pair, measures)

    def cut_set_orders(self, user: str, *, progress: Progress | None = None) -> dict[int, int]:
        """How many of a user's minimal cut sets have each number of components."""
        return dict(self.compiled.solution(progress).structure(self.compiled.place(user)).cut_sets(progress).by_order)

    def cut_set_count(self, user: str, *, progress: Progress | None = None) -> int:
        return sum(self.cut_set_orders(user, progress=progress).values())

    def cut_sets(
        self, t: float | None = None, user: str | None = None, most: int = 100, *, progress: Progress | None = None
    ) -> pd.DataFrame:
        """The minimal cut sets of one user, or of all, the greatest ``risk`` first.

        A set has its ``events``, ``order`` and ``probability``, and the ``users`` for which it is minimal.
        """
        failed, names = self.compiled.exact_chances(self.compiled.moment(t))[0, :, 0], list(self.compiled.events)
        most, found = whole(most, "The number of cut sets", "most", least=1), dict[tuple[int, ...], list[Node]]()
        for place in range(len(self.compiled.consumers)) if user is None else [self.compiled.place(user)]:
            ranked = self.compiled.solution(progress).structure(place).cut_sets(progress).most_probable(failed)
            for events in itertools.islice(ranked, most):
                found.setdefault(tuple(events), []).append(self.compiled.consumers[place])
        rows = [
            (
                tuple(names[i] for i in events),
                len(events),
                p := failed[list(events)].prod(),
                tuple(u.name for u in users),
                p * sum(u.weight for u in users),
            )
            for events, users in found.items()
        ]
        frame = pd.DataFrame(rows, columns=["events", "order", "probability", "users", "risk"])
        return frame.sort_values(["risk", "probability"], ascending=False, kind="stable", ignore_index=True).head(most)
