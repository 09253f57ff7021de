"""What block diagrams, fault trees and networks share: components that can be changed, and where a change counts."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from relcore.arrays import Floats
from relcore.errors import InputError, positive, quoted
from relcore.systems import parameters, periods, sensitivity
from relcore.systems.components import Behaviour, Component, NeedsSimulation, chances_of
from relcore.systems.engine.diagram import Diagram
from relcore.systems.long_run import tested
from relcore.systems.names import unknown

if TYPE_CHECKING:
    from relcore.systems.periods import Periods
    from relcore.systems.sensitivity import Differential


class Maintained(ABC):
    """The quantity in question is the chance of being down: a network's risk, or one ``user``'s unavailability."""

    @property
    @abstractmethod
    def _components(self) -> Mapping[str, Component]: ...

    @abstractmethod
    def _with_components(self, components: Mapping[str, Component]) -> Self: ...

    @abstractmethod
    def _event_behaviours(self) -> list[Behaviour]:
        """Of each event of the structure, with its repairs."""

    @abstractmethod
    def _affected(self, name: str, component: Component) -> dict[int, Behaviour]:
        """The events that a component is part of, as they would be if it were this one."""

    @abstractmethod
    def _objective(self, user: str | None) -> Diagram: ...

    @abstractmethod
    def _outline(self) -> object:
        """What is equal in two models that differ in their components alone."""

    def _copies(self, name: str) -> int:
        return 1

    def _moment(self, t: float | None) -> Floats:
        """One time, at which the events are independent. None is the long run."""
        if t is None and len(tested(self._event_behaviours())) > 1:
            raise InputError("Several components are tested, and rise and fall together. Give a time, as t.", "t")
        return np.array([math.inf if t is None else positive(t, "The time", "t", or_zero=True)])

    def _exact_chances(self, t: Floats) -> Floats:
        self._check_exact()
        return chances_of(self._event_behaviours(), t)

    def _check_exact(self) -> None:
        for name, component in self._components.items():
            if component.obstacle:
                raise NeedsSimulation(f"{quoted(name)} {component.obstacle}")

    def _named_component(self, name: str) -> Component:
        if name not in self._components:
            raise unknown(name, self._components, "component", "component")
        return self._components[name]

    @property
    def components(self) -> list[str]:
        return list(self._components)

    def parameters(self, component: str) -> dict[str, float]:
        """A component's parameters, with its ``eta``, ``mttf``, ``mttr``, maintenance period and restorations."""
        found = self._named_component(component)
        values = {
            "mttf": found.life.mean(),
            "mttr": found.repair.mean() if found.repair else None,
            "maintenance_period": found.period,
        }
        values |= {
            "eta": getattr(found.life, "eta", None),
            "restoration": found.restoration,
            "maintenance_restoration": found.maintenance_restoration,
        }
        return parameters.parameters(found) | {name: v for name, v in values.items() if v is not None and v < math.inf}

    def with_component(self, component: str, **values: Any) -> Self:
        """The same model with some of one component's ``parameters``, or of its columns of work and costs, changed."""
        old = self._named_component(component)
        return self if (new := parameters.changed(old, **values)) == old else self._with_components({component: new})

    def with_rates(self, factor: float, components: Iterable[str] | None = None) -> Self:
        """The same model with these components, by default all, failing ``factor`` times as often."""
        factor = positive(factor, "The factor", "factor")
        names = self.components if components is None else [components] if isinstance(components, str) else components
        return self._with_components({name: parameters.failing(self._named_component(name), factor) for name in names})

    def differential_importance(
        self,
        t: float | None = None,
        change: str = "percentage",
        vary: Iterable[str] | None = None,
        user: str | None = None,
    ) -> "Differential":
        """Each parameter's share in the effect of a small change of all: by an equal ``percentage``, or ``uniform``.

        ``vary`` are the kinds of parameter that change, by default those of the laws of failure and repair.
        """
        return sensitivity.differential(self, t, change, vary, user)

    def total_order_importance(self, changed: Self, t: float | None = None, user: str | None = None) -> pd.Series:
        """For a finite change to the model ``changed``: the share of its effect that is lost without each component."""
        return sensitivity.total_order(self, changed, t, user)

    def best_periods(self, jobs: float | None = None, t: float | None = None, user: str | None = None) -> "Periods":
        """The maintenance periods with the least risk, for ``jobs`` per unit of time: by default as many as now."""
        return periods.best(self, jobs, t, user)
