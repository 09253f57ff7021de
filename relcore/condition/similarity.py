"""The similarity model: a unit will last as long as the past ones that it most resembles."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from relcore.arrays import Floats
from relcore.condition.forecast import FEWEST, LifeModel
from relcore.condition.paths import Paths
from relcore.errors import InputError, whole
from relcore.units import counted

_DEGREE, _MOST_LEVELS = 4, 2_000_000
_SHIFTS = np.array(sorted(np.linspace(-0.3, 0.3, 21), key=abs))  # In typical lives.


class SimilarityModel(LifeModel):
    """Each past unit that failed has a polynomial.

    The ``neighbours`` nearest, among those that lived this long, count. If ``shifted``, each curve first slides
    along the time to where it fits best, for units that start out more or less worn.
    """

    def __init__(self, past: Paths, threshold: float, neighbours: int | None = None, shifted: bool = False) -> None:
        super().__init__(past, threshold)
        self.name = "shifted" if shifted else "similarity"
        self._asked_neighbours = neighbours
        self._shifts = _SHIFTS * self.typical_life if shifted else np.zeros(1)
        usable = np.isfinite(self._lives) & (self._lives > 0) & (np.isfinite(self.values).sum(1) >= 2)
        if (count := int(usable.sum())) < FEWEST:
            message = f"Too few past units ran to failure for the similarity model: {count}, and it takes {FEWEST}."
            raise InputError(f"{message} Check the threshold, or use a degradation model.", "threshold")
        default = max(FEWEST, round(count**0.5))
        self.neighbours = min(
            count, default if neighbours is None else whole(neighbours, "The neighbours", "neighbours", least=1)
        )
        self._ends, self._powers = self._lives[usable], np.zeros((_DEGREE + 1, count))
        for place, (times, values) in enumerate(zip(past.arrays.time[usable], self.values[usable], strict=True)):
            seen = np.isfinite(values)
            degree = int(np.clip(seen.sum() // 2, 1, _DEGREE))
            basis = np.vander(times[seen] / self._ends[place], degree + 1, increasing=True)
            self._powers[: degree + 1, place] = np.linalg.lstsq(basis, values[seen])[0]
        if (running := len(usable) - count) > count / 4:
            self._notes.append(
                f"The similarity model leaves out {counted(running, 'past unit')} "
                "with no failure, so it may be too cautious."
            )

    def _refitted(self, past: Paths) -> LifeModel:
        return SimilarityModel(past, self.threshold, self._asked_neighbours, self.name == "shifted")

    def _levels(self, times: Floats) -> Floats:
        """With two last axes, for the shifts and the past units."""
        shares = (times[..., None, None] + self._shifts[:, None]) / self._ends
        return np.polynomial.polynomial.polyval(shares.clip(0.0, 1.0), self._powers, tensor=False)

    def _distances(self, times: Floats, readings: Floats) -> Floats:
        """The squared residuals from each curve, less a constant of the row. Rows share the curves' values."""
        rows, columns = np.isfinite(readings).nonzero()
        moments, places = np.unique(times[rows, columns], return_inverse=True)
        levels = (self._levels(moments) - self.start).reshape(len(moments), len(self._shifts) * len(self._ends))
        seen, values = (
            sparse.csr_array((each, (rows, places)), (len(times), len(moments)))
            for each in (np.ones(len(rows)), readings[rows, columns] - self.start)
        )
        return (seen @ levels**2 - 2 * (values @ levels)).reshape(len(times), len(self._shifts), -1)

    def _nearest(self, times: Floats, readings: Floats, now: Floats) -> tuple[Floats, np.ndarray, np.ndarray]:
        """The lives left, nearest first, the past units that they come from, and each unit's best shift."""
        size = len(np.unique(times)) * len(self._shifts) * len(self._ends)
        parts = np.array_split(np.arange(len(now)), min(len(now), 1 + size // _MOST_LEVELS))
        distances = np.concatenate([self._distances(times[rows], readings[rows]) for rows in parts])
        distances[self._ends <= (now[:, None] + self._shifts)[..., None]] = np.inf
        shifts, order = distances.argmin(1), np.argsort(distances.min(1), axis=1, kind="stable")
        left = np.take_along_axis(self._ends - now[:, None] - self._shifts[shifts], order, 1)
        left[left <= 0] = np.nan
        left[np.isfinite(readings).any(1), self.neighbours :] = np.nan  # With no reading, all are equally near.
        return left, order, shifts

    def _remaining(self, times: Floats, readings: Floats, now: Floats) -> Floats:
        return self._nearest(times, readings, now)[0]

    def _forecast(
        self, times: Floats, readings: Floats, now: float
    ) -> tuple[Floats, Callable[[Floats], Floats], list[str]]:
        left, order, shifts = (each[0] for each in self._nearest(times[None], readings[None], np.array([now])))
        found = ~np.isnan(left)
        near = order[found] if found.any() else np.argsort(self._ends)[-1:]
        cautions = [f"It rests on the lives of {counted(int(found.sum()), 'similar unit')}."]
        if not found.any():
            cautions = ["It has outlived every past unit, so none is like it. No life is taken to be left."]
        return (
            (left[found] if found.any() else np.zeros(1)),
            lambda t: self._levels(t)[:, shifts[near], near].T,
            cautions,
        )
