"""What each part's lives say: a Weibull fit with its likelihood region, and a test of wear-out."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special, stats

from relcore.arrays import Bools, Floats
from relcore.laws.weibull import Weibull
from relcore.life.fits.profile import LEAST_BETA, MOST_BETA, fit_weibulls
from relcore.life.wear import Lives, p_values
from relcore.progress import Progress

FEWEST = 5  # Failures, for a verdict.
_DROP = float(special.chdtri(1, 0.1)) / 2  # Of the log-likelihood, for 90 %.
_AROUND = (1 - np.cos(np.linspace(0, np.pi, 49))) / 2
_BATCH = 100_000
_NOTICEABLE = 0.02  # Of the mean time between failures.


@dataclass(frozen=True, eq=False)
class Evidence:
    """``betas`` and ``etas`` trace the edge of the likelihood region. Any quantity's 90 % bounds are its range there.

    With no ``law``, ``fault`` says why.
    """

    lives: Lives
    failures: int
    exposure: float
    oldest: float
    law: Weibull | None = None
    betas: Floats | None = None
    etas: Floats | None = None
    p_wear: float = math.nan
    p_early: float = math.nan
    fault: str = ""

    def failures_before(self, age: float) -> tuple[int, float]:
        """Those in the log, and those that the distribution expects of the same lives."""
        assert self.law
        time, failed, weight, entry = self.lives
        hazards = self.law.cumulative_hazard(np.minimum([time, entry], age))
        return int(weight @ (failed & (time <= age))), float(weight @ (hazards[0] - hazards[1]))


def discoveries(p: Floats, rate: float) -> Bools:
    """Benjamini and Hochberg's (1995) rule, over the values that are not NaN."""
    found, tested = np.zeros(len(p), bool), ~np.isnan(p)
    if tested.any():
        found[tested] = stats.false_discovery_control(p[tested].clip(0, 1)) <= rate
    return found


def _profile(lives: Lives) -> Callable[[float], tuple[float, float]]:
    """For a β: the best ln η, and the log-likelihood there less a constant."""
    oldest, late, failures = lives.time.max(), lives.entry > 0, lives.failures
    logs = np.log(np.append(lives.time, lives.entry[late]) / oldest)
    signs = np.append(lives.weight, -lives.weight[late])
    mean_log = float((lives.weight * lives.failed) @ logs[: len(late)]) / failures

    def at(beta: float) -> tuple[float, float]:
        log_ratio = math.log(max(float(signs @ np.exp(beta * logs)), 1e-300) / failures)
        return math.log(oldest) + log_ratio / beta, failures * (math.log(beta) - log_ratio + beta * mean_log)

    return at


def _region(lives: Lives, beta: float) -> tuple[Floats, Floats]:
    """At each β the likelihood falls by r (eᶻ − 1 − z), with z = β ln(best η / η), which Lambert's W inverts."""
    at = _profile(lives)
    floor = at(beta)[1] - _DROP
    low, high = (
        end
        if at(end)[1] >= floor
        else math.exp(optimize.brentq(lambda x: at(math.exp(x))[1] - floor, math.log(beta), math.log(end), xtol=1e-8))
        for end in (LEAST_BETA, MOST_BETA)
    )
    betas = low * (high / low) ** _AROUND
    log_etas, heights = np.transpose([at(each) for each in betas])
    room = 1 + np.maximum((heights - floor) / lives.failures, 1e-12)
    with np.errstate(over="ignore"):
        etas = [np.exp(log_etas - np.log(-special.lambertw(-np.exp(-room), branch).real) / betas) for branch in (0, -1)]
    return np.tile(betas, 2), np.concatenate(etas)


def after_merging(lives: Lives, merged_within: float) -> Lives:
    """Merging jobs leaves no failure in the first days of a life, which would pass for wear."""
    if merged_within * lives.failures > _NOTICEABLE * lives.exposure:
        return lives.from_age(merged_within)
    return lives


def _evidence(lives: Lives, beta: float, log_eta: float, merged_within: float) -> Evidence:
    counts = lives, lives.failures, lives.exposure, float(lives.time.max(initial=0.0))
    if lives.failures < 2:
        return Evidence(*counts)
    if not abs(log_eta) < 200:
        alike = lives.time[lives.failed].min() == counts[3]
        cause = "every failure is at the same age, and no life is longer" if alike else "the likelihood has no maximum"
        return Evidence(*counts, fault=f"No Weibull distribution fits: {cause}.")
    tested = after_merging(lives, merged_within)
    tests = p_values(tested) if lives.failures >= FEWEST and tested.failures > 1 else (math.nan, math.nan)
    return Evidence(*counts, Weibull(beta, math.exp(log_eta)), *_region(lives, beta), *tests)


def weigh(parts: Sequence[Lives], progress: Progress | None = None, merged_within: float = 0.0) -> list[Evidence]:
    """Parts of about the same size are fitted together. Every life must have some length."""
    sizes, found = np.array([len(lives.time) for lives in parts]), dict[int, Evidence]()
    widths = 2 ** np.ceil(np.log2(np.maximum(sizes, 1))).astype(int)
    for width in np.unique(widths):
        alike = np.flatnonzero(widths == width)
        for batch in np.array_split(alike, min(len(alike), 1 + len(alike) * width // _BATCH)):
            if progress:
                progress(len(found) / len(parts))
            padded = np.zeros((4, len(batch), width))
            for row, place in enumerate(batch):
                padded[:, row, : sizes[place]] = parts[place]
            fits = fit_weibulls(*padded)
            for place, beta, log_eta in zip(batch, fits.beta, fits.log_eta, strict=True):
                found[place] = _evidence(parts[place], beta, log_eta, merged_within)
    return [found[place] for place in range(len(parts))]
