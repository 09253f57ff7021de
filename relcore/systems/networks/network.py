"""A network, and its exact analysis."""

import itertools
import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.arrays import Floats
from relcore.display import Displayed
from relcore.errors import positive, quoted, whole
from relcore.laws.chance import NEVER
from relcore.progress import Progress
from relcore.systems.components import Behaviour, Component, NeedsSimulation, chances_of
from relcore.systems.engine.budget import Budget, Meter, TooLarge
from relcore.systems.engine.diagram import Diagram
from relcore.systems.engine.structure import importance
from relcore.systems.long_run import long_run, mission_mean
from relcore.systems.maintained import Maintained
from relcore.systems.model import ranked_measures, times
from relcore.systems.names import unknown
from relcore.systems.networks.elements import USER, Link, Node
from relcore.systems.networks.solution import Solution
from relcore.systems.networks.sweep import Edge, Graph
from relcore.units import counted

_PERFECT = Component(NEVER)


@dataclass(frozen=True, repr=False)
class Network(Maintained, Displayed):
    """It comes from ``read_network``. A user is served while working links and nodes lead to it from any source.

    Components fail and are repaired independently. ``t=None`` is the long run, and all are new at time 0.
    """

    _nodes: tuple[Node, ...]
    _links: tuple[Link, ...]
    _budget: Budget = field(default_factory=Budget)
    warnings: tuple[str, ...] = field(default=(), compare=False)
    time_unit: str | None = field(default=None, compare=False)
    currency: str | None = field(default=None, compare=False)
    _kept: dict[str, Any] = field(
        default_factory=dict, compare=False
    )  # What all networks of this shape have in common.

    def __repr__(self) -> str:
        counts = counted(len(self._nodes), "node"), counted(len(self._links), "link"), counted(len(self.users), "user")
        return "A network of {}, {} and {}".format(*counts)

    def _facts(self) -> list[tuple[str, str]]:
        return [("Network", repr(self)), *(("Warning", text) for text in self.warnings)]

    # Its elements

    @property
    def sources(self) -> list[str]:
        return [node.name for node in self._nodes if node.supplies]

    @cached_property
    def _users(self) -> list[Node]:
        return [node for node in self._nodes if node.role == USER]

    @property
    def users(self) -> list[str]:
        return [node.name for node in self._users]

    @property
    def weights(self) -> pd.Series:
        return self._by_user([node.weight for node in self._users], "weight")

    def _by_user(self, values: Any, name: str) -> pd.Series:
        return pd.Series(values, pd.Index(self.users, name="user"), name=name)

    def _place(self, user: str) -> int:
        if str(user) not in self.users:
            raise unknown(user, self.users, "user", "user")
        return self.users.index(str(user))

    @cached_property
    def _events(self) -> dict[str, Link | Node]:
        """The links, and then the nodes, that can fail or are switched."""
        elements: tuple[Link | Node, ...] = (*self._links, *self._nodes)
        return {each.label: each for each in elements if each.component or each.switching_time}

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self._events)}

    @cached_property
    def _components(self) -> dict[str, Component]:
        return {name: each.component or _PERFECT for name, each in self._events.items()}

    def _with_components(self, components: Mapping[str, Component]) -> "Network":
        def new(each: Any) -> Any:
            return replace(each, component=components[each.label]) if each.label in components else each

        return replace(self, _nodes=tuple(map(new, self._nodes)), _links=tuple(map(new, self._links)))

    def _event_behaviours(self) -> list[Behaviour]:
        return list(self._components.values())

    def _affected(self, name: str, component: Component) -> dict[int, Behaviour]:
        return {self._rows[name]: component}

    @cached_property
    def _graph(self) -> Graph:
        place = {node.name: number for number, node in enumerate(self._nodes)}
        edges = [Edge(place[k.tail], place[k.head], not k.one_way, self._rows.get(k.name, -1)) for k in self._links]
        events = [self._rows.get(node.label, -1) for node in self._nodes]
        return Graph(events, edges, [place[name] for name in self.sources], [place[name] for name in self.users])

    def _outline(self) -> object:
        return self._graph

    # The exact method

    def _solution(self, progress: Progress | None = None) -> Solution:
        """A network that has outgrown its budget is not tried again."""
        if "solution" not in self._kept:
            try:
                meter = Meter(self._budget, "The exact solution", progress)
                self._kept["solution"] = Solution(self._graph, len(self._events), meter)
            except TooLarge as error:
                self._kept["solution"] = str(error)
        if isinstance(self._kept["solution"], str):
            raise TooLarge(self._kept["solution"], "budget")
        return self._kept["solution"]

    def solve(self, progress: Progress | None = None) -> None:
        """Build the decision diagrams now. Any exact method does so when it first needs them."""
        self._solution(progress)

    def _check_exact(self) -> None:
        for name, each in self._events.items():
            if each.switching_time:
                raise NeedsSimulation(f"{quoted(name)} takes time to switch in")
        for node in self._users:
            if node.autonomy:
                raise NeedsSimulation(f"{quoted(node.name)} has a battery")
        super()._check_exact()

    def _objective(self, user: str | None) -> Diagram:
        if user is not None:
            return replace(self._solution().diagram, root=self._solution().roots[self._place(user)])
        return self._solution().weighted([node.weight for node in self._users])

    def _of_users(self, chances: Floats) -> Floats:
        return self._solution().diagram.of_slots(chances, self._solution().roots)[:, 0]

    def _where_exact(self, t: Floats) -> Floats:
        """The users' unavailabilities, with NaN for each that depends on what has no exact solution."""
        inexact = [
            bool(each.switching_time or c.obstacle or c.approximate)
            for each, c in zip(self._events.values(), self._components.values(), strict=True)
        ]
        chances = chances_of(
            [_PERFECT if flag else each for flag, each in zip(inexact, self._event_behaviours(), strict=True)], t
        )
        chances[:, inexact] = np.nan
        return np.where([[node.autonomy] for node in self._users], np.nan, self._of_users(chances))

    def unavailability(self, t: ArrayLike | None = None) -> pd.Series | pd.DataFrame:
        """The chance that each user is cut off. For several times it is a DataFrame, with a row for each."""
        self._check_exact()
        moments = times(math.inf if t is None else t)
        flat, endless = moments.ravel(), np.isinf(moments.ravel())
        values = np.empty((len(self._users), len(flat)))
        if not endless.all():
            values[:, ~endless] = self._of_users(chances_of(self._event_behaviours(), flat[~endless]))
        if endless.any():
            cases, weights = long_run(self._event_behaviours())
            values[:, endless] = (self._of_users(cases) @ weights)[:, None]
        if moments.ndim:
            return pd.DataFrame(values.T, pd.Index(flat, name="time"), pd.Index(self.users, name="user"))
        return self._by_user(values[:, 0], "unavailability")

    def mean_unavailability(self, t: float) -> pd.Series:
        """The share of the time from 0 to t for which each user is cut off."""
        nodes, weights = mission_mean(self._event_behaviours(), positive(t, "The time", "t"))
        return self._by_user(self._of_users(self._exact_chances(nodes)) @ weights, "mean_unavailability")

    def risk(self, t: float | None = None) -> float:
        """The sum of the users' unavailabilities, each times its weight."""
        return float(self.unavailability(t) @ self.weights)

    def _frequencies(self, t: Floats) -> Floats:
        """An outage begins when a component fails that is critical just then."""
        rates = {each: each.frequency(t) for each in set(self._components.values())}
        own, solution = np.array([rates[each] for each in self._components.values()]), self._solution()
        return solution.diagram.slopes(self._exact_chances(t), own, solution.roots)

    def outages(self, t: float) -> pd.Series:
        """How many outages each user can expect from 0 to t."""
        nodes, weights = mission_mean(self._event_behaviours(), positive(t, "The time", "t"))
        return self._by_user(t * (self._frequencies(nodes) @ weights) + self.unavailability(0).to_numpy(), "outages")

    def summary(self, t: float | None = None) -> pd.DataFrame:
        """For each user: ``unavailability``, ``frequency`` of outages, ``mean_outage``, ``weight`` and ``risk``."""
        time = self._moment(t)
        down, frequency = self._of_users(self._exact_chances(time))[:, 0], self._frequencies(time)[:, 0]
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
        pair = self._exact_chances(self._moment(t))[..., 0]
        top, measures = importance(self._objective(user), pair)
        if fussell_vesely:
            weights = {self._place(user): 1.0} if user is not None else dict(enumerate(self.weights))
            try:
                parts = [
                    w * self._solution().structure(u).in_failed_cut_set(pair, progress) for u, w in weights.items() if w
                ]
                measures["fussell_vesely"] = np.sum(parts, axis=0) / (top or np.nan)
            except TooLarge as error:
                warnings.warn(str(error), stacklevel=2)
                measures["fussell_vesely"] = np.full(pair.shape[1], np.nan)
        return ranked_measures(list(self._events), pair, measures)

    def cut_set_orders(self, user: str, *, progress: Progress | None = None) -> dict[int, int]:
        """How many of a user's minimal cut sets have each number of components."""
        return dict(self._solution(progress).structure(self._place(user)).cut_sets(progress).by_order)

    def cut_set_count(self, user: str, *, progress: Progress | None = None) -> int:
        return sum(self.cut_set_orders(user, progress=progress).values())

    def cut_sets(
        self, t: float | None = None, user: str | None = None, most: int = 100, *, progress: Progress | None = None
    ) -> pd.DataFrame:
        """The minimal cut sets of one user, or of all, the greatest ``risk`` first.

        A set has its ``events``, ``order`` and ``probability``, and the ``users`` for which it is minimal.
        """
        failed, names = self._exact_chances(self._moment(t))[0, :, 0], list(self._events)
        most, found = whole(most, "The number of cut sets", "most", least=1), dict[tuple[int, ...], list[Node]]()
        for place in range(len(self._users)) if user is None else [self._place(user)]:
            ranked = self._solution(progress).structure(place).cut_sets(progress).most_probable(failed)
            for events in itertools.islice(ranked, most):
                found.setdefault(tuple(events), []).append(self._users[place])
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
