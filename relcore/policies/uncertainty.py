"""How sure the best age is: the decision made again on each resample of the data."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import integrate

from relcore.arrays import Floats
from relcore.display import Displayed
from relcore.errors import InputError, probability
from relcore.life.fits.resampling import Curves, Resamples
from relcore.policies.base import Cycle, Policy
from relcore.policies.outcome import Optimum
from relcore.units import number, percent

_LEAST_SAVING = 1e-4  # The resamples' areas come from the trapezoid rule.


@dataclass(frozen=True, eq=False)
class Uncertainty(Displayed):
    """For age replacement. ``interval`` bounds the best age, and its upper end may be infinite.

    ``saving`` bounds the share of the cost of running to failure that the recommended age saves, and ``chance`` is how
    often that age beats running to failure. Where running to failure is recommended, they are for each resample's own
    best age. ``best_on_average`` is best over all the resamples together. ``band`` has ``low`` and ``high`` cost rates
    by age. Of the ``resamples``, ``unfitted`` had no fit and ``endless`` no finite optimum.
    """

    confidence: float
    interval: tuple[float, float]
    saving: tuple[float, float]
    chance: float
    best_on_average: float
    resamples: int
    unfitted: int
    endless: int
    band: pd.DataFrame = field(repr=False)

    def _facts(self) -> list[tuple[str, str]]:
        return [
            (f"Best age, {percent(self.confidence)}", " to ".join(map(number, self.interval))),
            (f"Saving, {percent(self.confidence)}", " to ".join(map(percent, self.saving))),
            ("Chance of beating running to failure", percent(self.chance)),
            ("Best on average", number(self.best_on_average)),
        ]


def decision_uncertainty(best: Optimum, resamples: Resamples, confidence: float = 0.9) -> Uncertainty:
    """Say how sure a fit's best replacement age is, from resamples of its lives. A change of costs is quick.

    Parameters
    ----------
    best : Optimum
        The result of an `AgeReplacement`'s ``optimum``.
    resamples : Resamples
        The result of `resample`.
    confidence : float, default 0.9
        The two-sided confidence level, such as 0.9.

    Returns
    -------
    Uncertainty
        With the confidence intervals on the best age (``interval``) and on the ``saving``, and the ``chance`` that it
        pays.

    Notes
    -----
    - Interval on the best age, and the band: The 5th and 95th percentiles. A sample in which no age pays counts as
      infinite.
    - Interval on the saving: The same, for the recommended age.
    - Chance that it pays: The share in which the recommended age beats running to failure.
    - Best on average: The age with the lowest mean cost.

    In 1,000 simulated sets of 25 failures at a cost ratio of 4, the 90 % interval holds the true optimum 88.5 % of the
    time at β 2.5, and 83.2 % at β 1.5. So where wear-out is weak, it is too narrow. With 25 random suspensions as
    well, the figures are 96.0 % and 87.0 %. Data with under five failures get no bounds, and under ten a warning. It
    does not allow for a wrong family, wrong costs, or lives of one machine that resemble each other.
    """
    policy, confidence = best.policy, probability(confidence, "The confidence", "confidence")
    if policy.name != "age" or policy.law != resamples.fit.law:
        raise InputError("The resamples are of another distribution, or the policy is not age replacement.", "best")
    return uncertainty_over(resamples.curves, policy, best.interval, confidence, resamples.unfitted)


def uncertainty_over(
    curves: Curves, policy: Policy, interval: float, confidence: float, unfitted: int = 0, running_cost: float = 0.0
) -> Uncertainty:
    """For replacement at ``interval``, with the policy's costs and options, under each of the distributions."""
    ages, cycles, tail = curves.ages[1:], cycles_of(policy, curves), (1 - confidence) / 2
    costs = policy._cost(cycles)
    if running_cost:
        costs[:, :-1] += running_cost
    losses = costs if policy.objective == "cost" else policy._loss(cycles)
    never = losses[:, -1].copy()
    allowed = losses
    if policy.min_reliability:
        allowed = np.where((curves.survival[:, 1:] >= policy.min_reliability) | (ages == ages[0]), losses, np.inf)
    optima = bottoms(ages, allowed, None if policy.min_reliability else never)

    if math.isfinite(interval):
        place = int(np.clip(ages.searchsorted(interval), 1, len(ages) - 1))
        share = (interval - ages[place - 1]) / (ages[place] - ages[place - 1])
        loss, cost = (rates[:, place - 1 : place + 1] @ [1 - share, share] for rates in (losses, costs))
        beats = loss < never
    else:
        beats = np.isfinite(optima)
        cost = np.where(beats, costs[np.arange(len(costs)), losses.argmin(axis=1)], costs[:, -1])

    def ends(values: Floats) -> tuple[float, float]:
        low, high = np.quantile(values, [tail, 1 - tail], method="closest_observation")
        return float(low), float(high)

    average = losses.mean(axis=0)
    if policy.min_reliability:
        average = np.where(curves.survival[:, 1:].mean(axis=0) >= policy.min_reliability, average, np.inf)
    shown = curves.plotted
    # Sorting is several times as quick here as NumPy's quantiles.
    low, high = np.sort(costs.T[shown])[:, [round(share * (len(costs) - 1)) for share in (tail, 1 - tail)]].T
    return Uncertainty(
        confidence,
        ends(optima),
        ends(1 - cost / costs[:, -1]),
        float(beats.mean()),
        float(bottoms(ages, average[None], None if policy.min_reliability else average[-1:])[0]),
        len(optima) + unfitted,
        unfitted,
        int(np.isinf(optima).sum()),
        pd.DataFrame({"low": low, "high": high}, pd.Index(ages[shown], name="interval")),
    )


def cycles_of(policy: Policy, curves: Curves) -> Cycle:
    """A row for each distribution. The last age is so great that its column is running to failure."""
    survival, served, failed = curves.survival[:, 1:], curves.served, curves.failed
    if policy.discount_rate:
        fading = curves.survival * np.exp(-policy.discount_rate * curves.ages)
        served = integrate.cumulative_trapezoid(fading, curves.ages)
        worth = np.exp(-policy.discount_rate * (curves.ages[1:] + curves.ages[:-1]) / 2)
        survival, failed = fading[:, 1:], np.cumsum(-np.diff(curves.survival) * worth, axis=1)
    return Cycle(failed, survival, served)


def bottoms(ages: Floats, losses: Floats, never: Floats | None) -> Floats:
    """Each row's best age, at the vertex of a parabola through its lowest point and the two beside it."""
    lowest, rows = losses.argmin(axis=1), np.arange(len(losses))
    middle = np.clip(lowest, 1, len(ages) - 2)
    (x0, x1, x2), (y0, y1, y2) = zip(*((ages[middle + i], losses[rows, middle + i]) for i in (-1, 0, 1)), strict=True)
    with np.errstate(all="ignore"):
        left, right = (y1 - y0) / (x1 - x0), (y2 - y1) / (x2 - x1)
        vertex = (x0 + x1) / 2 - left * (x2 - x0) / 2 / (right - left)
    found = np.where((lowest == middle) & np.isfinite(right) & (right > left), vertex, ages[lowest])
    return found if never is None else np.where(losses[rows, lowest] < never * (1 - _LEAST_SAVING), found, np.inf)
