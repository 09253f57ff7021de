"""Fitting a law to life data by maximum likelihood."""

import math
import warnings
from dataclasses import dataclass, field

import numpy as np

from relcore.display import Displayed
from relcore.errors import InputError, probability, quoted
from relcore.laws.base import Law
from relcore.laws.weibull import Weibull
from relcore.life.data import LifeData
from relcore.life.profile import WeibullProfile
from relcore.units import counted, number

_FEW_FAILURES = 5


@dataclass(frozen=True, eq=False)
class Fit(Displayed):
    """A law fitted to data. ``standard_errors`` come from the observed information.

    ``warnings`` are reasons to doubt the fit, in words.
    """

    law: Weibull
    data: LifeData = field(repr=False)
    log_likelihood: float
    standard_errors: dict[str, float]
    warnings: tuple[str, ...]

    @property
    def aic(self) -> float:
        """Akaike's criterion: lower is better, and a difference under 2 decides nothing."""
        return 2 * len(self.standard_errors) - 2 * self.log_likelihood

    def bounds(self, parameter: str, confidence: float = 0.9) -> tuple[float, float]:
        """Two-sided likelihood-ratio bounds on ``"beta"``."""
        if parameter != "beta":
            raise InputError(f'Bounds are given for "beta", not for {quoted(parameter)}.', "parameter")
        confidence = probability(confidence, "The confidence", "confidence")
        return WeibullProfile(self.data).beta_bounds(self.law.beta, confidence)

    def _facts(self) -> list[tuple[str, str]]:
        return [
            ("Law", str(self.law)),
            ("Data", str(self.data)),
            ("Log-likelihood", f"{self.log_likelihood:,.3f}"),
            *(("Warning", warning) for warning in self.warnings),
        ]


def fit(data: LifeData, family: str = "weibull", method: str = "mle") -> Fit:
    """Fit a two-parameter Weibull law by maximum likelihood, with suspensions and late entry.

    Raises ``InputError`` where the likelihood has no maximum.
    """
    if not isinstance(data, LifeData):
        raise InputError("Expected LifeData. Make it with LifeData(time, failed) or read_life_data(file).")
    if family != "weibull":
        raise InputError(f'The family must be "weibull", not {quoted(family)}.', "family")
    if method != "mle":
        raise InputError(f'The method must be "mle", not {quoted(method)}.', "method")
    profile = WeibullProfile(data)
    beta = profile.beta()
    eta = profile.eta(beta)
    if not 1e-100 < eta < 1e100:
        raise InputError("The failures are too few and too early for a scale η to be computed from them.")
    law, errors = _by_lifelines(data._pooled, Weibull(beta, eta))
    doubts = _doubts(data, *profile.beta_bounds(beta, 0.9))
    return Fit(law, data, log_likelihood(law, data._pooled), errors, doubts)


def _doubts(data: LifeData, low: float, high: float) -> tuple[str, ...]:
    found = []
    if data.failures < _FEW_FAILURES:
        found.append(
            f"The fit rests on only {counted(data.failures, 'failure')}. With fewer than five, β and η are "
            "little more than a guess."
        )
    if low <= 1 <= high:
        found.append(
            f"The 90 % bounds on β, {number(low)} to {number(high)}, include 1: the data do not show whether "
            "the part wears out."
        )
    return tuple(found)


def log_likelihood(law: Law, data: LifeData) -> float:
    exposure = law.cumulative_hazard(data.time) - law.cumulative_hazard(data.entry)
    hazards = law.hazard(data.time[data.failed])
    return float(data.count[data.failed] @ np.log(hazards) - data.count @ exposure)


def _by_lifelines(data: LifeData, start: Weibull) -> tuple[Weibull, dict[str, float]]:
    """The fit and its standard errors.

    lifelines is given each age as its cumulative hazard under ``start``. On that scale the answer is near
    β = η = 1 whatever the unit or the shape, and its optimiser is at its best.
    """
    from lifelines import WeibullFitter

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fitter = WeibullFitter().fit(
            np.maximum(start.cumulative_hazard(data.time), 1e-300),
            data.failed,
            entry=start.cumulative_hazard(data.entry),
            weights=data.count.astype(float),
            timeline=[1.0],
            initial_point=np.ones(2),
            fit_options={"ftol": 1e-15, "gtol": 1e-10},
        )
    law = Weibull(start.beta * fitter.rho_, start.eta * fitter.lambda_ ** (1 / start.beta))
    variance = fitter.variance_matrix_
    return law, {
        "beta": start.beta * math.sqrt(variance.loc["rho_", "rho_"]),
        "eta": law.eta / (start.beta * fitter.lambda_) * math.sqrt(variance.loc["lambda_", "lambda_"]),
    }
