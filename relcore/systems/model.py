"""What block diagrams and fault trees both answer from their structure: importance and cut sets."""

import itertools
import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from relcore.arrays import Floats
from relcore.errors import whole
from relcore.progress import Progress
from relcore.systems.compiled import CompiledLogic
from relcore.systems.components import NoProbability
from relcore.systems.engine.budget import TooLarge
from relcore.systems.engine.structure import importance
from relcore.systems.maintained import Maintained


def ranked_measures(names: Sequence[str], pair: Floats, measures: dict[str, Floats]) -> pd.DataFrame:
    frame = pd.DataFrame({"probability": pair[0], **measures}, index=pd.Index(names, name="name"))
    return frame.sort_values(["criticality", "birnbaum"], ascending=False, key=np.abs, kind="stable")


class Model(Maintained):
    """A structure, with a name and a behaviour for each of its events."""

    compiled: CompiledLogic

    @property
    def has_probabilities(self) -> bool:
        """Whether every event has a probability or a distribution. Otherwise there are only cut sets."""
        return not any(isinstance(each, NoProbability) for each in self.compiled.event_behaviours())

    def solve(self, progress: Progress | None = None) -> None:
        """Build the decision diagram now. Any other method does so when it first needs it."""
        self.compiled.structure(progress)

    def solve_fussell_vesely(self, progress: Progress | None = None) -> bool:
        """The same for what that measure needs. It returns whether that fits the budget."""
        try:
            self.compiled.structure(progress).unions(progress)
        except TooLarge:
            return False
        return True

    def importance(
        self, t: float | None = None, *, fussell_vesely: bool = True, progress: Progress | None = None
    ) -> pd.DataFrame:
        """Each event's ``probability``, ``birnbaum``, ``criticality``, ``raw``, ``rrw`` and ``fussell_vesely``.

        The last needs the cut sets. Where it outgrows the budget it is NaN, with a warning.

        Notes
        -----
        With Q the top probability, and Q₁ and Q₀ the same when the event is certain and impossible:

        - ``birnbaum``: Q₁ − Q₀.
        - ``criticality``: ``birnbaum`` × q / Q.
        - ``raw``, ``rrw``: Q₁ / Q, and Q / Q₀, which is infinite where Q₀ = 0.
        - ``fussell_vesely``: The exact chance that a minimal cut set with the event has failed, over Q.
        """
        structure, pair = self.compiled.structure(progress), self.compiled.pair(t)
        top, measures = importance(structure.diagram, pair)
        if fussell_vesely:
            try:
                with np.errstate(invalid="ignore", divide="ignore"):
                    measures["fussell_vesely"] = structure.in_failed_cut_set(pair, progress) / np.float64(top)
            except TooLarge as error:
                warnings.warn(str(error), stacklevel=2)
                measures["fussell_vesely"] = np.full(pair.shape[1], np.nan)
        return ranked_measures(self.compiled.event_names(), pair, measures)

    def cut_set_count(self, *, progress: Progress | None = None) -> int:
        """How many minimal cut sets there are. None is listed to count them."""
        return self.compiled.structure(progress).cut_sets(progress).count

    def cut_set_orders(self, *, progress: Progress | None = None) -> dict[int, int]:
        """How many minimal cut sets have each number of events."""
        return dict(self.compiled.structure(progress).cut_sets(progress).by_order)

    def cut_sets(self, t: float | None = None, most: int = 100, *, progress: Progress | None = None) -> pd.DataFrame:
        """The most probable minimal cut sets: their ``events``, ``order`` and ``probability``."""
        names, is_known = self.compiled.event_names(), self.has_probabilities
        failed = self.compiled.pair(t)[0] if is_known else np.full(len(names), 0.1)  # The smallest then come first.
        ranked = self.compiled.structure(progress).cut_sets(progress).most_probable(failed)
        sets = itertools.islice(ranked, whole(most, "The number of cut sets", "most", least=1))
        rows = [(tuple(names[i] for i in events), len(events), float(failed[events].prod())) for events in sets]
        table = pd.DataFrame(rows, columns=["events", "order", "probability"])
        return table if is_known else table.assign(probability=np.nan)
