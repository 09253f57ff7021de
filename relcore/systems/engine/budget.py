"""How large and how slow an exact solution may become."""

import time
from dataclasses import dataclass

from relcore.errors import InputError, positive, whole
from relcore.progress import Progress
from relcore.units import number


class TooLarge(InputError):
    """A model that has outgrown its budget.

    Parameters
    ----------
    message : str
        The cause and the remedy, in whole sentences.
    field : str, optional
        The name of the argument that would settle the matter.
    """


@dataclass(frozen=True)
class Budget:
    """The most nodes that a decision diagram may have, and the most seconds that building one may take.

    Parameters
    ----------
    nodes : int, default 20000000
        The most nodes that a decision diagram may have.
    seconds : float, default 60.0
        The most seconds that building one may take.
    """

    nodes: int = 20_000_000
    seconds: float = 60.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "nodes", min(whole(self.nodes, "The budget of nodes", "nodes", least=100), 2**30))
        object.__setattr__(self, "seconds", positive(self.seconds, "The budget of seconds", "seconds"))


class Meter:
    """One piece of work under a budget. ``progress`` hears the share of the time spent, and may raise to cancel."""

    def __init__(self, budget: Budget, what: str, progress: Progress | None = None) -> None:
        self.budget, self._what, self._progress = budget, what, progress
        self._start = time.monotonic()

    def check(self) -> None:
        share = (time.monotonic() - self._start) / self.budget.seconds
        if share > 1:
            raise self._outgrown(f"{number(self.budget.seconds)} s")
        if self._progress:
            self._progress(share)

    def stop(self) -> None:
        """Make the next check fail, in any thread."""
        self._start = -float("inf")

    def out_of_nodes(self) -> TooLarge:
        return self._outgrown(f"{self.budget.nodes:,} nodes")

    def _outgrown(self, limit: str) -> TooLarge:
        return TooLarge(f"{self._what} outgrew the budget of {limit}. Raise the budget, or simulate instead.", "budget")
