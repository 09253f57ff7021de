"""The Weibull likelihood with η maximised out, which leaves one equation in β.

With r failures, and S(β) = Σ w (t^β − e^β) over all lives of weight w and entry age e, the best η has
η^β = S/r, and what is left is r ln(rβ/S) + (β − 1) Σ w ln t − r, the sum over the failures. S/β is the
integral of exp(βu) against the number at risk at ln t = u. Its logarithm is convex, so the profile is concave:
it has one maximum or none.
"""

import math

import numpy as np
from scipy import optimize, special

from relcore.errors import InputError
from relcore.life.data import LifeData

_LEAST_BETA, _MOST_BETA = 1e-2, 1e4
_REMEDY = " Add more records, or assume a fixed β from experience with such parts and set the law by hand."


class WeibullProfile:
    """The profile likelihood of a data set. Times are taken relative to the oldest, so nothing overflows."""

    def __init__(self, data: LifeData) -> None:
        if not data.failures:
            raise InputError("The data hold no failure, so the likelihood has no maximum." + _REMEDY)
        lives = data._pooled
        self._oldest = lives.oldest
        self._failures = lives.failures
        self._weight = lives.count.astype(float)
        self._log = np.log(lives.time) - math.log(self._oldest)
        (self._late,) = lives.entry.nonzero()
        self._watched = np.log(lives.time[self._late] / lives.entry[self._late])
        self._mean_log = float(self._weight[lives.failed] @ self._log[lives.failed]) / self._failures

    def _sums(self, beta: float) -> tuple[float, float]:
        """S and its derivative."""
        terms = self._weight * np.exp(beta * self._log)
        at_entry = terms[self._late] * np.exp(-beta * self._watched)
        terms[self._late] *= -np.expm1(-beta * self._watched)
        return float(terms.sum()), float(terms @ self._log + at_entry @ self._watched)

    def score(self, beta: float) -> float:
        """The slope of the profile, for each failure."""
        total, slope = self._sums(beta)
        return 1 / beta + self._mean_log - slope / total

    def eta(self, beta: float) -> float:
        """The best η for a given β."""
        with np.errstate(over="ignore"):
            return float(self._oldest * np.exp(math.log(self._sums(beta)[0] / self._failures) / beta))

    def log_likelihood(self, beta: float) -> float:
        r = self._failures
        return r * (math.log(r * beta / self._sums(beta)[0] / self._oldest) + (beta - 1) * self._mean_log - 1)

    def beta(self) -> float:
        """The β of the maximum."""
        if self.score(_MOST_BETA) >= 0:
            what = "The only failure is" if self._failures == 1 else "All the failures are"
            raise InputError(
                f"{what} at the greatest age in the data, so the likelihood has no maximum: it grows with β "
                "for ever." + _REMEDY
            )
        if self.score(_LEAST_BETA) <= 0:
            raise InputError(
                "The failures come so soon after observation begins that the likelihood has no maximum: it "
                "grows as β falls to zero. Check the entry ages." + _REMEDY
            )
        limits = math.log(_LEAST_BETA), math.log(_MOST_BETA)
        return math.exp(optimize.brentq(lambda x: self.score(math.exp(x)), *limits, xtol=1e-14))

    def beta_bounds(self, beta: float, confidence: float) -> tuple[float, float]:
        """Likelihood-ratio bounds on each side of the maximum at ``beta``."""
        floor = self.log_likelihood(beta) - special.chdtri(1, 1 - confidence) / 2

        def excess(x: float) -> float:
            return self.log_likelihood(math.exp(x)) - floor

        middle, low, high = math.log(beta), math.log(1e-8), math.log(1e8)
        return (
            math.exp(optimize.brentq(excess, low, middle)) if excess(low) < 0 else 0.0,
            math.exp(optimize.brentq(excess, middle, high)) if excess(high) < 0 else math.inf,
        )
