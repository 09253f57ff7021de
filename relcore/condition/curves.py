"""Degradation curves, and Bayes' rule for their two coefficients, for many units at once.

A curve is a + bτ, or φ + exp(a + bτ), with τ the time in typical lives. The coefficients are a and ln b: wear does not
go backwards, and its rates differ by factors. Their posterior is taken as normal around its mode.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import special
from scipy.stats import qmc

from relcore.arrays import Floats

_LONGEST_STEP = 0.7


@dataclass(frozen=True, eq=False)
class Shape:
    """``floor`` is φ, or None for a line. A reading's variance is ``added`` + ``scaled`` × (curve − φ)²."""

    floor: Floats | float | None
    added: float
    scaled: float = 0.0

    def level(self, x: Floats) -> Floats:
        return x if self.floor is None else self.floor + np.exp(np.minimum(x, 50.0))

    def inverse(self, y: Floats) -> Floats:
        return y if self.floor is None else np.log(np.maximum(y - self.floor, 1e-12))

    def curve(self, coefficients: Floats, times: Floats) -> Floats:
        return self.level(coefficients[..., :1] + np.exp(coefficients[..., 1:]) * times)


@dataclass(frozen=True, eq=False)
class Normal:
    """The mean and the covariance, on the last one and two axes."""

    mean: Floats
    covariance: Floats


def posterior(
    shape: Shape, prior: Normal, times: Floats, values: Floats, start: Floats | None = None, rounds: int = 14
) -> Normal:
    """By Gauss and Newton. Each row is one unit's readings, with NaN for none, and depends on no other row."""
    seen = np.isfinite(values)
    t, y, precision = np.where(seen, times, 0.0), np.where(seen, values, 0.0), np.linalg.inv(prior.covariance)
    mode = np.broadcast_to(prior.mean if start is None else start, (len(t), 2)).copy()
    for _ in range(rounds):
        rise = np.exp(mode[:, 1:]) * t
        curve = shape.level(mode[:, :1] + rise)
        slope = np.ones_like(t) if shape.floor is None else curve - shape.floor
        weighted = seen * slope / (shape.added + shape.scaled * slope**2)
        information, pull = weighted * slope, weighted * (y - curve)
        aa, ac = information.sum(1) + precision[0, 0], (information * rise).sum(1) + precision[0, 1]
        cc = (information * rise**2).sum(1) + precision[1, 1]
        away = mode - prior.mean
        back = away[:, :1] * precision[0] + away[:, 1:] * precision[1]
        first, second = pull.sum(1) - back[:, 0], (pull * rise).sum(1) - back[:, 1]
        determinant = np.maximum(aa * cc - ac**2, 1e-14 * aa * cc)
        step = np.column_stack([cc * first - ac * second, aa * second - ac * first]) / determinant[:, None]
        mode += step / np.maximum(np.abs(step).max(1, keepdims=True) / _LONGEST_STEP, 1.0)
    return Normal(mode, np.stack([cc, -ac, -ac, aa], axis=-1).reshape(-1, 2, 2) / determinant[:, None, None])


@lru_cache(maxsize=4)
def normal_points(count: int) -> Floats:
    """Evenly spread, and always the same, so that a forecast does not jitter."""
    return special.ndtri(qmc.Sobol(3, scramble=False).random(count) + 0.5 / count).T


def draws(found: Normal, now: Floats, count: int) -> tuple[Floats, Floats]:
    """Values of a and of b, a row for each unit.

    The readings fix the level at some time within them, whatever the rate. So that level is drawn, and a follows from
    it.
    """
    z, (a, c) = normal_points(count), found.mean.T
    aa, ac, cc, rate = found.covariance[:, 0, 0], found.covariance[:, 0, 1], found.covariance[:, 1, 1], np.exp(c)
    pivot = np.clip(-ac / (cc * rate), 0.0, now)
    spread = np.sqrt(cc)[:, None] * z[0]
    rates = rate[:, None] * np.exp(spread)
    own = np.sqrt(np.maximum(aa - ac**2 / cc, 0.0))[:, None] * z[1]
    levels = (a + rate * pivot)[:, None] + (ac / cc + rate * pivot)[:, None] * spread + own
    return levels - rates * pivot[:, None], rates


def learn(exponential: bool, times: Floats, values: Floats) -> tuple[Shape, Normal, Normal, float]:
    """The noise, the prior, each unit's own coefficients, and the correlation of one residual with the next.

    The values run from about 0 to about 1. The prior and the noise come from expectation and maximisation.
    """
    shape = Shape(_best_floor(times, values) if exponential else None, 1e-3)
    prior, found = _vague(shape), None
    seen = np.isfinite(values)
    for turn in range(8):
        found = posterior(shape, prior, times, values, found.mean if found else None, 3 if turn else 14)
        curve = shape.curve(found.mean, np.nan_to_num(times))
        residuals, slope = values - curve, np.ones_like(curve) if shape.floor is None else curve - shape.floor
        basis = slope[..., None] * np.stack([np.ones_like(times), np.exp(found.mean[:, 1:]) * times], axis=-1)
        squares = (residuals**2 + np.einsum("uti,uij,utj->ut", basis, found.covariance, basis))[seen]
        shape = replace(shape, **_variances(squares, slope[seen] ** 2 * exponential))
        spread = np.cov(found.mean.T, ddof=0) + found.covariance.mean(0) + 1e-8 * np.eye(2)
        prior = Normal(found.mean.mean(0), spread)
    assert found
    return shape, prior, found, following(residuals)


def following(residuals: Floats) -> float:
    """The correlation of each residual with the next, if it is positive."""
    products = residuals[:, 1:] * residuals[:, :-1]
    if not np.isfinite(products).any():
        return 0.0
    return float(np.clip(np.nanmean(products) / max(float(np.nanmean(residuals**2)), 1e-300), 0.0, 0.95))


def _vague(shape: Shape) -> Normal:
    low, high = shape.inverse(np.array([0.0, 1.0]) + np.zeros_like(shape.floor or 0.0))
    return Normal(np.array([low, np.log(high - low)]), 9.0 * np.eye(2))


def _variances(squares: Floats, sizes: Floats) -> dict[str, float]:
    """The two parts of the variance, neither of them negative."""
    scaled = np.cov(squares, sizes)[0, 1] / sizes.var(ddof=1) if sizes.var() > 0 else 0.0
    scaled = float(np.clip(scaled, 0.0, 0.95 * squares.mean() / max(sizes.mean(), 1e-300)))
    return {"added": max(float(squares.mean() - scaled * sizes.mean()), 1e-8), "scaled": scaled}


def _best_floor(times: Floats, values: Floats) -> float:
    """The φ with the least squares, from near the start, which bends the curves most, to far below, which is a line."""
    step = max(1, times.shape[1] // 40)
    times, values, logs = times[:60, ::step], values[:60, ::step], np.linspace(-6, 2, 9)
    for width in 1.0, 0.25:
        floors = -np.exp(logs).repeat(len(times))[:, None]
        shape, (t, y) = Shape(floors, 1e-3), (np.tile(each, (len(logs), 1)) for each in (times, values))
        start = np.column_stack([np.log(-floors), np.log(np.log1p(-1 / floors))])
        found = posterior(shape, Normal(start, 9.0 * np.eye(2)), t, y, rounds=10)
        errors = np.nansum((y - shape.curve(found.mean, t)).reshape(len(logs), -1) ** 2, axis=1)
        best = logs[np.argmin(errors)]
        logs = best + width * np.linspace(-0.75, 0.75, 7)
    return -float(np.exp(best))
