"""What block diagrams and fault trees both answer from their structure: importance and cut sets."""

import itertools
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from difflib import get_close_matches

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.arrays import Floats, floats
from relcore.errors import InputError, listed, quoted, whole
from relcore.systems.engine.budget import Progress, TooLarge
from relcore.systems.engine.structure import Structure, importance


class Loop(InputError):
    def __init__(self, names: Sequence[str] = ()) -> None:
        ring = [*names, *names[:1]]
        shown = [*map(quoted, ring)] if len(ring) < 9 else [*map(quoted, ring[:4]), "…", *map(quoted, ring[-2:])]
        super().__init__(f"There is a loop: {' holds '.join(shown)}. Break it.")
        self.names = names


def top_down(roots: Iterable[str], below: Callable[[str], Iterable[str]]) -> list[str]:
    """The names under the roots, each before all that it holds, and otherwise in their own order."""
    done: dict[str, None] = {}
    for root in reversed(list(roots)):
        path = {} if root in done else {root: reversed(list(below(root)))}
        while path:
            for name in path[next(reversed(path))]:
                if name in path:
                    raise Loop(list(path)[list(path).index(name) :])
                if name not in done:
                    path[name] = reversed(list(below(name)))
                    break
            else:
                done[path.popitem()[0]] = None
    return list(reversed(done))


def unknown(
    name: object, known: Mapping[str, object] | Sequence[str], what: str, field: str | None = None
) -> InputError:
    """Names the nearest spelling, since most unknown names are slips."""
    folded = {each.casefold(): each for each in known}
    near = get_close_matches(str(name).casefold(), folded, 1, 0.7)
    hint = f"Did you mean {quoted(folded[near[0]])}?" if near else f"There are {listed(known, 8)}." if known else ""
    return InputError(f"There is no {what} {quoted(name)}. {hint}".strip(), field)


def times(t: ArrayLike) -> Floats:
    values = floats(t)
    if not (values >= 0).all():
        raise InputError("A time must be zero or more.", "t")
    return values


class Model(ABC):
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
        frame = pd.DataFrame({"probability": pair[0], **measures}, index=pd.Index(self._event_names(), name="name"))
        return frame.sort_values(["criticality", "birnbaum"], ascending=False, key=np.abs, kind="stable")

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
