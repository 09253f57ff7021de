"""What block diagrams and fault trees both answer from their structure: importance and cut sets."""

import itertools
import warnings
from abc import abstractmethod
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.arrays import Floats, floats
from relcore.errors import InputError, whole
from relcore.progress import Progress
from relcore.systems.components import Behaviour, chances_of
from relcore.systems.engine.budget import TooLarge
from relcore.systems.engine.diagram import Diagram
from relcore.systems.engine.structure import Structure, importance
from relcore.systems.long_run import long_run
from relcore.systems.maintained import Maintained


def times(t: ArrayLike) -> Floats:
    values = floats(t)
    if not (values >= 0).all():
        raise InputError("A time must be zero or more.", "t")
    return values


def ranked_measures(names: Sequence[str], pair: Floats, measures: dict[str, Floats]) -> pd.DataFrame:
    frame = pd.DataFrame({"probability": pair[0], **measures}, index=pd.Index(names, name="name"))
    return frame.sort_values(["criticality", "birnbaum"], ascending=False, key=np.abs, kind="stable")


class Model(Maintained):
    """A structure, with a name and a behaviour for each of its events."""

    @abstractmethod
    def _structure(self, progress: Progress | None = None) -> Structure: ...

    @abstractmethod
    def _event_names(self) -> Sequence[str]: ...

    @abstractmethod
    def _chances(self, t: Floats) -> Floats:
        """Failed and working, with the shape (2, events, times)."""

    @abstractmethod
    def _time(self, t: float | None) -> float:
        """The time that None stands for."""

    def _objective(self, user: str | None) -> Diagram:
        if user is not None:
            raise InputError("Only a network has consumers.", "user")
        return self._structure().diagram

    def _moment(self, t: float | None) -> Floats:
        settled = all(each.restored or not each.varies for each in self._components.values())
        return super()._moment(t if settled else self._time(t))

    def _pair(self, t: float | None) -> Floats:
        time = times(self._time(t))
        if time.ndim:
            raise InputError("Give one time here, not several.", "t")
        return self._chances(time[None])[..., 0]

    def _top(self, t: Floats, chances: Callable[[Floats], Floats]) -> Floats:
        """Both chances of the whole, at times of any shape. Many times go in batches, to bound the memory."""
        diagram, flat = self._structure().diagram, t.ravel()
        batches = np.array_split(flat, 1 + len(flat) * diagram.events // 4_000_000)
        return np.concatenate([diagram.chances(chances(batch)) for batch in batches], axis=-1).reshape(2, *t.shape)

    def _down(self, t: Floats, behaviours: Sequence[Behaviour]) -> Floats:
        """The same for components that may be repaired, where an infinite time is the long run."""
        endless = np.isinf(t)
        result = self._top(np.where(endless, 0.0, t), lambda each: chances_of(behaviours, each))
        if endless.any():
            cases, weights = long_run(behaviours)
            result[..., endless] = (self._structure().diagram.chances(cases) @ weights)[:, None]
        return result

    def solve(self, progress: Progress | None = None) -> None:
        """Build the decision diagram now. Any other method does so when it first needs it."""
        self._structure(progress)

    def solve_fussell_vesely(self, progress: Progress | None = None) -> bool:
        """The same for what that measure needs. It returns whether that fits the budget."""
        try:
            self._structure(progress).unions(progress)
        except TooLarge:
            return False
        return True

    def importance(
        self, t: float | None = None, *, fussell_vesely: bool = True, progress: Progress | None = None
    ) -> pd.DataFrame:
        """Each event's ``probability``, ``birnbaum``, ``criticality``, ``raw``, ``rrw`` and ``fussell_vesely``.

        The last needs the cut sets. Where it outgrows the budget it is NaN, with a warning.
        """
        structure, pair = self._structure(progress), self._pair(t)
        top, measures = importance(structure.diagram, pair)
        if fussell_vesely:
            try:
                with np.errstate(invalid="ignore", divide="ignore"):
                    measures["fussell_vesely"] = structure.in_failed_cut_set(pair, progress) / np.float64(top)
            except TooLarge as error:
                warnings.warn(str(error), stacklevel=2)
                measures["fussell_vesely"] = np.full(pair.shape[1], np.nan)
        return ranked_measures(self._event_names(), pair, measures)

    def cut_set_count(self, *, progress: Progress | None = None) -> int:
        """How many minimal cut sets there are. None is listed to count them."""
        return self._structure(progress).cut_sets(progress).count

    def cut_set_orders(self, *, progress: Progress | None = None) -> dict[int, int]:
        """How many minimal cut sets have each number of events."""
        return dict(self._structure(progress).cut_sets(progress).by_order)

    def cut_sets(self, t: float | None = None, most: int = 100, *, progress: Progress | None = None) -> pd.DataFrame:
        """The most probable minimal cut sets: their ``events``, ``order`` and ``probability``."""
        failed, names = self._pair(t)[0], self._event_names()
        ranked = self._structure(progress).cut_sets(progress).most_probable(failed)
        sets = itertools.islice(ranked, whole(most, "The number of cut sets", "most", least=1))
        rows = [(tuple(names[i] for i in events), len(events), float(failed[events].prod())) for events in sets]
        return pd.DataFrame(rows, columns=["events", "order", "probability"])
