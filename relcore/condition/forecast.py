"""Remaining life as a distribution, and what every model of it has in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.arrays import Floats, Ints, floats
from relcore.condition.calibration import FOLDS, SHARES, LeftOut, leave_out, widened
from relcore.condition.paths import Paths, check_one_scenario
from relcore.display import Displayed
from relcore.errors import InputError, finite, positive, probability
from relcore.units import counted, number, percent

FEWEST, _FEW = 3, 8
_LEVELS = np.arange(1, 2000) / 2000
OFF_COURSE = "Its last readings lie far from any curve like the past units'. Do not rely on the forecast."


def quantiles(remaining: Floats, shares: ArrayLike) -> Floats:
    """Along the last axis, leaving out NaN. The shares come first in the result. With nothing left it is 0."""
    ordered, count = np.sort(np.minimum(remaining, 1e300), axis=-1), np.isfinite(np.minimum(remaining, 1e300)).sum(-1)
    places = (np.multiply.outer(shares, count + 1) - 1).clip(0, np.maximum(count - 1, 0))
    low, high = (
        np.take_along_axis(
            np.broadcast_to(ordered, (*places.shape, ordered.shape[-1])), index.astype(int)[..., None], -1
        )[..., 0]
        for index in (np.floor(places), np.ceil(places))
    )
    values = np.nan_to_num(low + (high - low) * (places % 1))
    return np.where(values > 1e200, np.inf, values)


def chance_within(remaining: Floats, time: float) -> Floats:
    count = (~np.isnan(remaining)).sum(-1)
    return np.where(count > 0, (remaining <= time).sum(-1) / np.maximum(count, 1), 1.0)


@dataclass(frozen=True, eq=False)
class Forecast(Displayed):
    """The life that is left at ``now``, given that the unit has not failed. ``remaining`` are equally likely values."""

    now: float
    readings: int
    remaining: Floats = field(repr=False)
    warnings: tuple[str, ...]
    _curves: Callable[[Floats], Floats] = field(repr=False)
    basis: int = field(default=len(_LEVELS), repr=False)  # How many independent cases the values rest on.

    @property
    def median(self) -> float:
        return float(quantiles(self.remaining, 0.5))

    def interval(self, confidence: float = 0.9) -> tuple[float, float]:
        tail = (1 - probability(confidence, "The confidence", "confidence")) / 2
        low, high = quantiles(self.remaining, [tail, 1 - tail])
        return float(low), float(high)

    def chance(self, within: float) -> float:
        """Of failing within that time from now."""
        return float(chance_within(self.remaining, positive(within, "The time", "within", or_zero=True)))

    def fan(self, times: ArrayLike, confidence: float = 0.9) -> pd.DataFrame:
        """The condition to expect: its ``median``, ``low`` and ``high``."""
        tail, moments = (1 - probability(confidence, "The confidence", "confidence")) / 2, np.atleast_1d(floats(times))
        bounds = np.quantile(self._curves(moments), [0.5, tail, 1 - tail], axis=0)
        return pd.DataFrame(bounds.T, pd.Index(moments, name="time"), ["median", "low", "high"])

    def _facts(self) -> list[tuple[str, str]]:
        low, high = self.interval()
        left = f"{number(self.median)}; with 90 % confidence {number(low)} to {number(high)}"
        return [(f"Left at {number(self.now, 6)}", left), *(("Warning", text) for text in self.warnings)]


class LifeModel(Displayed, ABC):
    """Learnt from the ``past`` units of one scenario."""

    name: str

    def __init__(self, past: Paths, threshold: float) -> None:
        check_one_scenario(past)
        self.past, self.threshold = past, finite(threshold, "The threshold", "threshold")
        table = past.arrays
        if (enough := int((np.isfinite(table.value).sum(1) >= 2).sum())) < FEWEST:
            message = f"Too few past units: {enough} with two values or more, and it takes {FEWEST}."
            raise InputError(f"{message} Add units, or learn from a larger share of them.", "learn")
        self.sign = past.arrays.sign(threshold)
        self._lives = past.arrays.lives(threshold, self.sign)
        self.values = np.where(np.roll(table.time, 1, axis=1) >= self._lives[:, None], np.nan, table.value)
        self.values[:, 0] = table.value[:, 0]  # Of what follows a failure, only the reading that shows it is used.
        self.start = float(pd.DataFrame(table.value).bfill(axis=1).iloc[:, 0].median())
        self._notes = (
            [f"With {counted(enough, 'past unit')}, the spread between units is poorly known."] if enough < _FEW else []
        )
        if np.isinf(self._lives).all():
            reached = float(np.nanmax((table.value - self.start) / (self.threshold - self.start)))
            message = (
                f"No past unit reaches the threshold {number(self.threshold)}: "
                f"the furthest came {percent(reached)} of the way."
            )
            if reached < 0.5:
                raise InputError(
                    f"{message} That is too far to extrapolate. Check the threshold and its unit.", "threshold"
                )
            self._notes.append(f"{message} The forecast takes the trend to go on as it began.")
        self._bias, self._gain, errors = _calibration(table.value, table.estimate)
        self._errors = errors
        self._left_out: dict[int, LeftOut | None] = {}

    @property
    def monitor_noise(self) -> float:
        """The standard deviation of the estimates around the values."""
        return float(np.sqrt(np.nanmean(self._errors**2))) if np.isfinite(self._errors).any() else 0.0

    @property
    def typical_life(self) -> float:
        return float(np.median(np.minimum(self._lives, self.past.arrays.last)))

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._notes)

    def _facts(self) -> list[tuple[str, str]]:
        return [("Model", f"{self.name}, from {self.past!r}"), *(("Warning", text) for text in self.warnings)]

    @abstractmethod
    def _refitted(self, past: Paths) -> "LifeModel":
        """The same kind of model, learnt from other units."""

    @abstractmethod
    def _remaining(self, times: Floats, readings: Floats, now: Floats) -> Floats:
        """Equally likely remaining lives, a row for each row of readings, with NaN for none."""

    @abstractmethod
    def _forecast(
        self, times: Floats, readings: Floats, now: float
    ) -> tuple[Floats, Callable[[Floats], Floats], list[str]]:
        """The same for one unit, with the curves that go with those lives, and any cautions."""

    def remaining(self, times: Floats, estimates: Floats, now: Floats) -> Floats:
        """For many units, each from its readings up to its own ``now``."""
        known = times <= now[:, None] * (1 + 1e-9)
        width = max(1, int(known.sum(1).max(initial=0)))
        readings = np.where(known, (estimates - self._bias) / self._gain, np.nan)
        return self._remaining(times[:, :width], readings[:, :width], now)

    def left_out(self, folds: int = FOLDS) -> LeftOut | None:
        """Its forecasts of the past units that failed, each learnt without that unit. None if there are too few."""
        table = self.past.arrays

        def forecaster(past: Paths, rows: Ints, now: Floats) -> Floats:
            return quantiles(self._refitted(past).remaining(table.time[rows], table.estimate[rows], now), SHARES)

        if folds not in self._left_out:
            has_failures = (np.isfinite(self._lives) & (self._lives > 0)).sum() >= 2
            try:
                self._left_out[folds] = leave_out(self.past, self._lives, forecaster, folds) if has_failures else None
            except InputError:
                self._left_out[folds] = None
        return self._left_out[folds]

    def forecast(self, unit: Paths, now: float | None = None) -> Forecast:
        """For one unit, from its estimates up to ``now``: by default, all of them.

        The spread is calibrated on the past units, so that 90 % intervals hold for units that were left out.
        """
        if len(unit) != 1:
            raise InputError(
                f"A forecast is for one unit, and these are {len(unit)}. Choose one, with select().", "unit"
            )
        times, estimates = unit.arrays.time[0], unit.arrays.estimate[0]
        now = float(times[-1]) if now is None else positive(now, "The time now", "now", or_zero=True)
        known = (times <= now * (1 + 1e-9)) & np.isfinite(estimates)
        remaining, curves, cautions = self._forecast(times[known], (estimates[known] - self._bias) / self._gain, now)
        if (count := int(known.sum())) < 2:
            cautions.insert(
                0,
                f"With {counted(count, 'reading')}, it has no trend of its own: "
                "the forecast is mostly that of the past units.",
            )
        basis, left_out = len(remaining), self.left_out()
        if left_out is None:
            cautions.append("Too few past units have failed to check its interval, which may be too narrow.")
        elif remaining.any() and (widening := left_out.widening()):
            median, basis = float(quantiles(remaining, 0.5)), basis + left_out.size
            remaining = widened(quantiles(remaining, _LEVELS), _LEVELS, median, widening, left_out.step)
        return Forecast(now, count, remaining, (*cautions, *self.warnings), curves, basis)


def _calibration(values: Floats, estimates: Floats) -> tuple[float, float, Floats]:
    """The monitor's offset and gain, each only if the past shows it beyond doubt, and its errors after them."""
    both = np.isfinite(values) & np.isfinite(estimates)
    x, y, bias, gain = values[both], estimates[both], 0.0, 1.0
    if len(x) >= 10 and x.var() > 0 and (x != y).any():
        slope = float(np.cov(x, y)[0, 1] / x.var(ddof=1))
        scatter = float(np.std(y - slope * x, ddof=2)) / np.sqrt(len(x))
        if slope * x.std() < 2 * scatter and abs(slope - 1) * x.std() > 3 * scatter:
            raise InputError(
                "The estimates do not follow the values. Check that both are of the same thing.", "estimate"
            )
        gain = slope if abs(slope - 1) * x.std() > 3 * scatter else 1.0
        offset = float(np.mean(y - gain * x))
        bias = offset if gain != 1 or abs(offset) > 3 * scatter else 0.0
    return bias, gain, (estimates - bias) / gain - values
