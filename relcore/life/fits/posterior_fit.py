"""A fit together with all the other distributions that the data allow. Nothing in it depends on the costs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from relcore.display import Displayed
from relcore.errors import InputError
from relcore.laws.base import Law
from relcore.life import shapes
from relcore.life.cutoff import CutOff, find_cutoff
from relcore.life.data import LifeData
from relcore.life.fits import checks, misfit
from relcore.life.fits.families import WEIBULL
from relcore.life.fits.fitting import fit as fit_distribution
from relcore.life.fits.likelihood import Likelihood, NoMaximum, check_for_maximum
from relcore.life.fits.resampling import LEAST_FAILURES, Curves, Resamples, resample
from relcore.life.fits.results import Fit
from relcore.life.fits.two_mode_fit import TwoModeFit
from relcore.life.posterior import Experience, Posterior, posterior_of
from relcore.life.shape_likelihood import ShapeLikelihood, kept_likelihood, likelihood_at_every_scale
from relcore.progress import Progress
from relcore.units import percent

_CLEAR_LEAD = 3.0  # In log-likelihood.
KINDS = {
    shapes.WEIBULL: "Weibull",
    shapes.LOGNORMAL: "Lognormal",
    shapes.EARLY: "Early defects with wear",
    shapes.CHANCE: "Chance failures with wear",
    shapes.TWO_POPULATIONS: "Two populations",
}


@dataclass(frozen=True, eq=False, repr=False)
class PosteriorFit(Displayed):
    """What `fit_posterior` gives, and `recommend` takes.

    Attributes
    ----------
    data : LifeData
        The lives.
    fit : Fit or None
        The fit of the chosen family. It is None if the failures are too few for one.
    law : Law
        The fitted distribution or, if there is none, a Weibull distribution from the middle of the posterior.
    warnings : tuple of str
        Reasons to doubt the data or the fit.
    """

    data: LifeData
    fit: Fit | None
    law: Law
    warnings: tuple[str, ...]
    is_fitted: bool
    cause_of_misfit: str
    experience: Experience
    posterior: Posterior
    without_experience: Posterior | None
    resamples: Resamples | None  # These stand in for the posterior where none of its shapes describes the lives.
    _cutoffs: dict[float | None, CutOff | None] = field(default_factory=dict)

    def cutoff(self, current_interval: float | None) -> CutOff | None:
        """How today's preventive replacement has cut off the lives, if it has.

        Parameters
        ----------
        current_interval : float
            The interval in use today, in the unit of the lives.

        Returns
        -------
        CutOff or None
        """
        if current_interval not in self._cutoffs:
            self._cutoffs[current_interval] = find_cutoff(self.data, current_interval)
        return self._cutoffs[current_interval]

    @property
    def curves(self) -> Curves:
        """The equally likely distributions that the intervals come from."""
        return (self.resamples or self.posterior).curves

    @property
    def from_experience(self) -> dict[str, float]:
        """For ``"beta"`` and ``"life"``, if a range was given: the share of its variance that the data have left."""
        given = {
            "beta": (self.experience.beta, self.posterior.betas),
            "life": (self.experience.life, self.posterior.medians),
        }
        return {
            name: min(float(np.log(values).var()) / shapes.centre_and_spread(ends)[1] ** 2, 1.0)
            for name, (ends, values) in given.items()
            if ends
        }

    def __repr__(self) -> str:
        return f"<PosteriorFit of {self.data}>"

    def _facts(self) -> list[tuple[str, str]]:
        kinds = [(KINDS[kind], percent(share)) for kind, share in self.posterior.kinds.items()]
        return [("Data", str(self.data)), *kinds, *(("Warning", text) for text in self.warnings)]


def fit_posterior(
    data: LifeData,
    family: str = "weibull",
    method: str = "mle",
    *,
    beta: float | None = None,
    gamma: float | None = None,
    modes: str | None = None,
    beta_range: Sequence[float] | None = None,
    life_range: Sequence[float] | None = None,
    progress: Progress | None = None,
    ranks: str = "benard",
) -> PosteriorFit:
    """Fit a family, and weigh the other distributions that the lives allow.

    Pass the result to `recommend`, to choose the family or to try many costs quickly. It needs no failure.

    Parameters
    ----------
    data : LifeData
        The lives.
    family
        As in `fit`.
    method
        As in `fit`.
    beta
        As in `fit`. A β that is held also counts as the ``beta_range``, unless you give one.
    gamma
        As in `fit`.
    modes
        As in `fit`.
    beta_range, life_range : pair of float, optional
        From experience: the ranges in which you are 90 % sure that β and the typical (median) life lie.
    progress : callable, optional
        Called with the share that is done. It may raise an exception to stop the work.
    ranks : str, default "benard"
        The plotting positions of a rank regression, as in `fit`.

    Returns
    -------
    PosteriorFit

    Examples
    --------
    >>> import relcore as rc
    >>> young = rc.LifeData([300, 450, 500], failed=[0, 0, 0])
    >>> rc.fit_posterior(young, beta_range=(2, 4), life_range=(800, 1500)).fit is None
    True
    """
    experience = Experience.of(beta_range, life_range)
    try:
        fit = fit_distribution(data, family, method, beta=beta, gamma=gamma, ranks=ranks, modes=modes)
    except NoMaximum as error:
        return _weighed(data, None, None, (f"There is no fit. {error}",) if data.failures > 1 else (), experience)
    if beta and not experience.beta:
        held = float(np.clip(beta, *shapes.BETAS))
        experience = Experience((held, held), experience.life)
    return _weighed(data, fit, fit.law, fit.warnings, experience, bool(gamma), progress)


def weibull_posterior(data: LifeData, experience: Experience) -> PosteriorFit:
    """The same for a plain Weibull fit. It is quicker, as the fit gets no confidence intervals of its own."""
    if not isinstance(data, LifeData):
        raise InputError("Expected LifeData. Make it with LifeData(time, failed) or read_life_data(file).", "data")
    try:
        check_for_maximum(data, fixed_shape=False)
        law = WEIBULL.law(Likelihood(data._pooled if data.has_intervals else data, WEIBULL).best)
    except NoMaximum:
        return _weighed(data, None, None, checks.about_data(data), experience)
    warnings = [misfit.sentence(cause, "weibull")] if (cause := misfit.misfit(law, data)) else []
    return _weighed(data, None, law, (*warnings, *checks.about_data(data)), experience)


def beats_every_shape(law: Law, parameters: int, likelihood: ShapeLikelihood) -> bool:
    """So it is with very tight lives, or a clear failure-free time. Each further parameter must earn its place."""
    failures = likelihood.lives.failures
    if failures < LEAST_FAILURES or law.failing is not law:
        return False
    needed = _CLEAR_LEAD + max(parameters - 2, 0) * math.log(failures * likelihood.power) / 2
    return bool(likelihood.lead_over(law).max() < -needed)


def _weighed(
    data: LifeData,
    fit: Fit | None,
    law: Law | None,
    warnings: tuple[str, ...],
    experience: Experience,
    holds_gamma: bool = False,
    progress: Progress | None = None,
) -> PosteriorFit:
    likelihood = kept_likelihood(data)
    posterior, alone, resamples = posterior_of(likelihood), None, None
    cause = checks.cause_of_misfit(fit) if fit else misfit.misfit(law, data) if law else ""
    # A two-mode fit that the data bear out says more than the library's few shapes near it.
    is_sharper = (
        isinstance(fit, TwoModeFit) and fit.law.failing is fit.law and not cause and likelihood.resolution < 0.5
    )
    if experience:
        posterior, alone = posterior_of(likelihood_at_every_scale(data, experience.reach), experience), posterior
    elif law and (
        (holds_gamma and data.failures >= LEAST_FAILURES)
        or is_sharper
        or beats_every_shape(law, len(fit.parameters) if fit else 2, likelihood)
    ):
        resamples = resample(fit or fit_distribution(data), progress=progress)
    warnings = (*(data.account.warnings if data.account else ()), *warnings)
    is_fitted = bool(law and data.failures)
    return PosteriorFit(
        data, fit, law or posterior.typical, warnings, is_fitted, cause, experience, posterior, alone, resamples
    )
