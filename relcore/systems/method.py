"""Which method suits a model, and why."""

from dataclasses import dataclass
from typing import Any

from relcore.display import Displayed
from relcore.errors import InputError, listed, positive, quoted
from relcore.progress import Progress
from relcore.systems.components import NeedsSimulation
from relcore.systems.engine.budget import TooLarge
from relcore.systems.simulation import planning
from relcore.systems.simulation.running import METHODS, prepared

EXACT = "exact"


@dataclass(frozen=True)
class Method(Displayed):
    """``name`` is ``exact`` or a method of ``simulate``, and ``simulation`` the one to use if it is simulated anyway.

    ``solved`` says that the components are independent and the decision diagram fits the budget, and ``analytic`` that
    formulas apply to all of them too.
    """

    name: str
    reason: str
    simulation: str
    solved: bool
    analytic: bool

    @property
    def exact(self) -> bool:
        return self.name == EXACT

    def _facts(self) -> list[tuple[str, str]]:
        return [("Method", self.name), ("Reason", self.reason)]


def simulation_for(model: Any, mission_time: float, crews: int | None = None) -> str:
    """Biased where it can be and where failures are rare, and otherwise direct.

    Parameters
    ----------
    model
        The model: a block diagram (RBD), a fault tree or a network.
    mission_time : float
        The length of the mission, in the model's unit of time.
    crews : int, optional
        How many repairs can run at once. By default there is no limit.

    Returns
    -------
    str
    """
    circuit, parts = prepared(model)
    return (
        "direct"
        if planning.why_not_biased(circuit, parts, crews) or not planning.rare(parts, mission_time)
        else "biased"
    )


def choose_method(
    model: Any,
    mission_time: float,
    wanted: str | None = None,
    crews: int | None = None,
    progress: Progress | None = None,
) -> Method:
    """Exact where that is possible, and otherwise a simulation. A ``wanted`` method that does not suit is refused.

    Parameters
    ----------
    model
        The model: a block diagram (RBD), a fault tree or a network.
    mission_time : float
        The length of the mission, in the model's unit of time.
    wanted : str, optional
        The method to use. By default the best one that suits the model is chosen.
    crews : int, optional
        How many repairs can run at once. By default there is no limit.
    progress : callable, optional
        Called with the share that is done. It may raise an exception to stop the work.

    Returns
    -------
    Method
    """
    mission = positive(mission_time, "The mission time", "mission_time")
    if wanted not in (None, EXACT, *METHODS):
        raise InputError(f"The method must be one of {listed([EXACT, *METHODS])}, not {quoted(wanted)}.", "method")
    obstacle, size = "the crews are limited, so repairs depend on each other" if crews else "", ""
    try:
        model.compiled.check_exact()
        model.compiled.event_behaviours()
    except NeedsSimulation as error:
        obstacle = obstacle or error.reason
    try:
        model.solve(progress)
    except TooLarge as error:
        if wanted == EXACT:
            raise
        size = str(error).partition(". ")[0]
    if obstacle and wanted == EXACT:
        raise NeedsSimulation(obstacle)
    ageing = [name for name, each in model.compiled.components.items() if each.approximate]
    simulation = wanted if wanted in METHODS else simulation_for(model, mission, crews)
    how = "Simulated" + (" with biasing, as outages are rare" if simulation == "biased" and not wanted else "")
    if wanted in METHODS:
        name, reason = simulation, f"Simulated by the method {quoted(wanted)}, as chosen."
    elif size or obstacle:
        name, reason = simulation, f"{how}. {size or 'There is no exact solution: ' + obstacle}."
    elif ageing and not wanted:
        name, reason = (
            simulation,
            f"{how}: {listed(ageing, 3)} wear between jobs, and the formula for that is approximate.",
        )
    elif ageing:
        name, reason = (
            EXACT,
            f"By formula, as chosen. For {listed(ageing, 3)} it uses an effective rate, which is approximate.",
        )
    else:
        name, reason = EXACT, "Exact, since the components fail and are repaired independently."
    return Method(name, reason, simulation, not size and not crews, not size and not obstacle)
