"""Many Weibull fits at once, by the one equation in β that is left when η is maximised out.

With r failures, and S(β) = Σ w (t^β − e^β) over all lives of weight w and entry age e, the best η has η^β = S/r. What
is left is r ln(rβ/S) + (β − 1) Σ w ln t − r, the sum over the failures. S/β is the integral of exp(βu) against the
number at risk at ln t = u. Its logarithm is convex, so the profile is concave: it has one maximum or none.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relcore.arrays import Floats, Ints
from relcore.laws.numerics import find_root

LEAST_BETA, MOST_BETA = 1e-2, 1e7


class WeibullFits(NamedTuple):
    """A value for each sample, which is NaN where the likelihood has no maximum."""

    beta: Floats
    log_eta: Floats
    log_likelihood: Floats


def fit_weibulls(
    time: ArrayLike, failed: ArrayLike, weight: ArrayLike = 1.0, entry: ArrayLike = 0.0, beta: float | None = None
) -> WeibullFits:
    """The arguments broadcast to a row for each sample. A life of no weight or no length counts for nothing."""
    times, failures, weights, entries = np.atleast_2d(*np.broadcast_arrays(time, failed, weight, entry))
    weights = np.where(times > np.maximum(entries, 0), weights, 0.0)
    with np.errstate(all="ignore"):
        # Relative to each sample's oldest life, no power overflows.
        oldest = np.where(weights > 0, times, 0.0).max(axis=1)
        logs = np.where(weights > 0, np.log(times / oldest[:, None]), 0.0)
        late = (entries > 0) & (weights > 0)
        watched = np.where(late, np.log(times / entries), 1e300) if late.any() else None
        r = (weights * failures).sum(axis=1)
        mean_log = (weights * failures * logs).sum(axis=1) / r

        def sums(b: Floats, rows: Ints) -> tuple[Floats, Floats]:
            """S and its derivative."""
            some = rows if len(rows) < len(r) else slice(None)
            terms = weights[some] * np.exp(b[:, None] * logs[some])
            slope = 0.0
            if watched is not None:
                slope = np.einsum("ij,ij->i", terms * np.exp(-b[:, None] * watched[some]), watched[some])
                terms *= -np.expm1(-b[:, None] * watched[some])
            return terms.sum(axis=1), np.einsum("ij,ij->i", terms, logs[some]) + slope

        def score(x: Floats, rows: Ints) -> Floats:
            """The profile's slope, in a form that is nearly straight in x = ln β."""
            total, slope = sums(np.exp(x), rows)
            return -np.arcsinh(np.exp(x) * (slope / total - mean_log[rows]) - 1)

        rows = np.arange(len(r))
        if beta is None:
            limits = math.log(LEAST_BETA), math.log(MOST_BETA)
            found = find_root(score, limits, args=(rows,), tolerances={"xatol": 1e-13, "fatol": 1e-14})
            betas = np.where(found.success, np.exp(found.x), np.nan)
        else:
            betas = np.where(r > 0, beta, np.nan)
        log_ratio = np.log(sums(betas, rows)[0] / r)
        log_likelihood = r * (np.log(betas / oldest) - log_ratio + (betas - 1) * mean_log - 1)
        return WeibullFits(betas, np.log(oldest) + log_ratio / betas, log_likelihood)
