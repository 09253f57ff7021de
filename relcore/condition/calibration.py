"""Forecasts of units that a model has not seen, and the widening that makes its intervals hold for them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from relcore.arrays import Bools, Floats, Ints
from relcore.condition.paths import Paths, units_at

SHARES = np.array([0.5, 0.05, 0.95])
FOLDS = 20
_MOMENTS = 8  # In each unit's life, at which a forecast is judged.
_CONFIDENCE = 0.9
_ENOUGH_TO_NARROW = 60  # Independent forecasts. Fewer can be easy to forecast by chance.

Forecaster = Callable[[Paths, Ints, Floats], Floats]


@dataclass(frozen=True, eq=False)
class LeftOut:
    """For each forecast of a unit that was left out: the ``unit``, the ``truth``, and the median and 90 % interval.

    Widths are measured in the logarithm of the remaining life plus one run, ``step``, so that zero has a logarithm.
    """

    unit: Ints
    truth: Floats
    median: Floats
    low: Floats
    high: Floats
    step: float

    @property
    def _misses(self) -> Floats:
        """How far the truth lies outside each interval. Inside, it is below zero."""
        low, truth, high = (np.log(each + self.step) for each in (self.low, self.truth, self.high))
        return np.maximum(low - truth, truth - high)

    @property
    def size(self) -> int:
        """The number of independent forecasts. Those of one unit err together, and count as two."""
        return 2 * len(np.unique(self.unit))

    def widening(self, used: Bools | None = None) -> float:
        """How far each end must move for nine in ten to hold, by conformal prediction (Romano et al., 2019)."""
        size = self.size if used is None else 2 * len(np.unique(self.unit[used]))
        misses = self._misses if used is None else self._misses[used]
        found = float(np.quantile(misses, min(1.0, _CONFIDENCE * (1 + 1 / size))))
        if size < _ENOUGH_TO_NARROW and np.mean(misses <= 0) >= _CONFIDENCE:
            return 0.0  # One odd unit among a dozen has widened the model's own interval already.
        return found

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean((self.median - self.truth) ** 2)))

    @property
    def bias(self) -> float:
        return float(np.mean(self.median - self.truth))

    def coverage(self, calibrated: bool) -> float:
        """If ``calibrated``, each unit's intervals are widened by what the other units ask for."""
        widths = np.zeros(len(self.unit))
        if calibrated:
            groups = np.unique(self.unit, return_inverse=True)[1] % FOLDS
            for group in np.unique(groups):
                widths[groups == group] = self.widening(groups != group)
        return float(np.mean(self._misses <= widths))


def leave_out(paths: Paths, lives: Floats, forecaster: Forecaster, folds: int) -> LeftOut:
    """Forecast each unit that failed at even moments of its life, from the units outside its fold.

    ``forecaster`` takes the past units, the rows to forecast and their ages, and gives the quantiles at `SHARES`.
    """
    failed = np.flatnonzero(np.isfinite(lives) & (lives > 0))
    folds = len(failed) if len(failed) < 6 else min(len(failed), folds)
    units, truths, found = [], [], []
    for fold in range(folds):
        held = failed[fold::folds]
        rows = held.repeat(_MOMENTS)
        now = lives[rows] * np.tile(np.arange(1, _MOMENTS + 1) / (_MOMENTS + 1), len(held))
        found.append(forecaster(units_at(paths, np.setdiff1d(np.arange(len(paths)), held)), rows, now))
        units.append(rows)
        truths.append(lives[rows] - now)
    median, low, high = np.minimum(np.hstack(found), 10 * lives[failed].max())
    return LeftOut(np.hstack(units), np.hstack(truths), median, low, high, paths.step)


def widened(lives: Floats, shares: Floats, median: float, widening: float, step: float) -> Floats:
    """Move the quantiles at those shares away from the median. Those at 5 and 95 % move by ``widening``."""
    factors = np.exp(widening * special.ndtri(shares) / special.ndtri(SHARES[-1]))
    moved = np.maximum((lives + step) * factors - step, 0.0)
    return np.where(shares < 0.5, np.minimum(moved, median), np.maximum(moved, median))
