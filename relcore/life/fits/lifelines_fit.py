"""The reported fit and its covariance, from lifelines.

lifelines gets each age on the standard scale of the maximum that has been found. There the answer is near its own
defaults whatever the unit or the shape, so it converges to all digits, and checks that maximum with its own gradient.
"""

import math
import warnings
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from relcore.arrays import Floats, Ints
from relcore.errors import InputError
from relcore.laws.base import Law
from relcore.laws.exponential import Exponential
from relcore.laws.loglogistic import LogLogistic
from relcore.laws.lognormal import Lognormal
from relcore.laws.weibull import Weibull
from relcore.life.data import LifeData
from relcore.life.fits.families import EXTREME, GAUSSIAN, LOGISTIC
from relcore.life.fits.likelihood import Likelihood


def lifelines_fit(likelihood: Likelihood) -> tuple[Floats, Floats]:
    """θ and its covariance. A kernel that lifelines lacks keeps the maximum that has been found."""
    if likelihood.family.kernel not in (EXTREME, LOGISTIC, GAUSSIAN):
        return likelihood.best, likelihood.covariance()
    from lifelines.exceptions import ConvergenceError

    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            fitter = _fitted(likelihood, quick=True)
        except ConvergenceError:
            fitter = _fitted(likelihood, quick=False)
    found, free = fitter._fitted_parameters_, len(fitter._fitted_parameters_)
    mu, log_sigma, gamma = likelihood.best
    sigma, family = math.exp(log_sigma), likelihood.family
    if family.kernel in (EXTREME, LOGISTIC):  # Its parameters are a scale and a shape.
        shift, stretch, slopes = math.log(found[0]), -math.log(found[-1]) * (free - 1), [1 / found[0], -1 / found[-1]]
    else:
        shift, stretch, slopes = found[0], math.log(found[1]), [1.0, 1 / found[1]]
    jacobian = np.array([sigma * slopes[0], slopes[1]])[:free]
    covariance = np.zeros((3, 3))
    covariance[:free, :free] = fitter.variance_matrix_.to_numpy() * np.outer(jacobian, jacobian)
    return np.array([mu * family.logarithmic + sigma * shift, log_sigma + stretch, gamma]), covariance


def _weighted(data: LifeData, rows: Ints) -> tuple[Ints, Floats]:
    """Some rows and their weights. lifelines cannot take a single row, so it gets that twice, at half the weight."""
    copies = 2 if len(rows) == 1 else 1
    rows = np.repeat(rows, copies)
    return rows, data.count[rows] / copies


def _fitted(likelihood: Likelihood, quick: bool) -> Any:
    import lifelines

    data, family, (mu, log_sigma, gamma) = likelihood.data, likelihood.family, likelihood.best
    sigma = math.exp(log_sigma)
    rows, weights = _weighted(data, np.flatnonzero(data.time > np.maximum(data.entry, gamma)))

    def scaled(ages: Floats) -> Floats:
        y = family.y(ages[rows], gamma)
        return np.exp(np.minimum((y - mu) / sigma, 600)) if family.logarithmic else y / sigma

    if likelihood.sigma is not None:
        fitter, start = lifelines.ExponentialFitter(), [1.0]
    elif family.kernel in (EXTREME, LOGISTIC):
        fitter, start = (
            (lifelines.WeibullFitter if family.kernel is EXTREME else lifelines.LogLogisticFitter)(),
            [1.0, 1.0],
        )
    else:
        fitter, start = (
            (lifelines.LogNormalFitter(), [0.0, 1.0]) if family.logarithmic else (_cut_normal()(), [mu / sigma, 1.0])
        )
    if quick:
        fitter._scipy_fit_callback = _SkipSimplex()
    time, failed = np.maximum(scaled(data.time), 1e-300), data.failed[rows]
    settings = {
        "entry": scaled(data.entry),
        "weights": weights,
        "timeline": [1.0],
        "initial_point": np.array(start),
        "fit_options": {"ftol": 1e-15, "gtol": 1e-9},
    }
    if data.has_intervals:
        lower = np.maximum(scaled(data.lower), 1e-300)
        return fitter.fit_interval_censoring(lower, np.where(failed, time, np.inf), **settings)
    return fitter.fit(time, failed, **settings)


def in_own_units(law: Law | None, parameters: Mapping[str, float], data: LifeData) -> Any:
    """lifelines' fitter for the family, started at the maximum and fitted to the lives as they are."""
    import lifelines

    if isinstance(law, Exponential) and data.failures:
        fitter, start = lifelines.ExponentialFitter(), [1 / law.rate]
    elif isinstance(law, Weibull) and set(parameters) == {"beta", "eta"}:
        fitter, start = lifelines.WeibullFitter(), [law.eta, law.beta]
    elif isinstance(law, Lognormal):
        fitter, start = lifelines.LogNormalFitter(), [law.mu, law.sigma]
    elif isinstance(law, LogLogistic):
        fitter, start = lifelines.LogLogisticFitter(), [law.median, law.shape]
    else:
        raise InputError(
            "lifelines has no such fit. It has the Weibull, lognormal, log-logistic and exponential distributions, by "
            "maximum likelihood, with no γ, nothing held and one failure mode.",
            "family",
        )
    fitter._scipy_fit_callback = _SkipSimplex()
    rows, weights = _weighted(data, np.arange(len(data.time)))
    time, failed = data.time[rows], data.failed[rows]
    settings = {"entry": data.entry[rows], "weights": weights, "initial_point": np.array(start)}
    if data.has_intervals:
        fitter.fit_interval_censoring(data.lower[rows], np.where(failed, time, np.inf), **settings)
    else:
        fitter.fit(time, failed, **settings)
    fitter._scipy_fit_callback = None
    return fitter


class _SkipSimplex:
    """lifelines runs Nelder-Mead before its gradient method. From the maximum that is most of the time, and no use."""

    def __init__(self) -> None:
        self._skipped = False

    def __call__(self, _: Floats) -> None:
        if not self._skipped:
            self._skipped = True
            raise StopIteration


@cache
def _cut_normal() -> type:
    from autograd.scipy.stats import norm
    from lifelines.fitters import KnownModelParametricUnivariateFitter

    class CutNormalFitter(KnownModelParametricUnivariateFitter):
        _fitted_parameter_names = ("mu_", "sigma_")
        _bounds = ((None, None), (0, None))

        def _cumulative_hazard(self, params: Any, times: Any) -> Any:
            mu, sigma = params
            return norm.logcdf(mu / sigma) - norm.logcdf((mu - np.minimum(times, 1e6)) / sigma)

    return CutNormalFitter
