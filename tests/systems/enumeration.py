"""Every answer about a structure by listing all its states: the second method for the engine's tests."""

import itertools

import numpy as np
import pytest


class Listed:
    def __init__(self, fails, probabilities):
        """``fails`` says whether a set of failed events fails the whole."""
        self.names, self.q = list(probabilities), np.array(list(probabilities.values()))
        self.states = np.array(list(itertools.product([False, True], repeat=len(self.names))))
        self.sets = [frozenset(itertools.compress(self.names, state)) for state in self.states]
        self.down = np.array([bool(fails(failed)) for failed in self.sets])
        self.cuts = []
        for failed in sorted(itertools.compress(self.sets, self.down), key=len):
            if not any(cut <= failed for cut in self.cuts):
                self.cuts.append(failed)

    def chance(self, holds, place=None, value=None):
        q = self.q.copy()
        if place is not None:
            q[place] = value
        return np.where(self.states, q, 1 - q).prod(axis=1) @ holds

    def check(self, model, top, t=None):
        whole = self.chance(self.down)
        assert top == pytest.approx(whole, rel=1e-12, abs=0)
        assert model.cut_set_count() == len(self.cuts)
        sizes = [len(cut) for cut in self.cuts]
        assert model.cut_set_orders() == {size: sizes.count(size) for size in set(sizes)}
        found = model.cut_sets(t, most=10**6)
        assert sorted(map(sorted, found["events"])) == sorted(map(sorted, self.cuts))
        chances = [np.prod([self.q[self.names.index(name)] for name in cut]) for cut in self.cuts]
        assert found["probability"].tolist() == pytest.approx(sorted(chances, reverse=True), rel=1e-9, abs=0)
        measures = model.importance(t)
        for name, row in measures.iterrows() if whole else ():
            place = self.names.index(name)
            failed, perfect = (self.chance(self.down, place, value) for value in (1, 0))
            own = [cut for cut in self.cuts if name in cut]
            union = self.chance(np.array([any(cut <= state for cut in own) for state in self.sets]))
            assert row.probability == pytest.approx(self.q[place], rel=1e-12)
            assert row.birnbaum == pytest.approx(failed - perfect, abs=1e-13)
            assert row.criticality == pytest.approx((failed - perfect) * self.q[place] / whole, rel=1e-9, abs=1e-11)
            assert row.raw == pytest.approx(failed / whole, rel=1e-10, abs=0)
            assert row.rrw == pytest.approx(whole / perfect if perfect else np.inf, rel=1e-10)
            assert row.fussell_vesely == pytest.approx(union / whole, rel=1e-10, abs=0)
