"""Reasons to doubt a fit, in words."""

from collections.abc import Iterator
from functools import lru_cache

from relcore.errors import InputError
from relcore.life.data import LifeData
from relcore.life.fits.estimate import drop_at
from relcore.life.fits.families import WEIBULL
from relcore.life.fits.likelihood import Likelihood, check_for_maximum
from relcore.life.fits.results import SingleFit
from relcore.life.logrank import drift_in_lives
from relcore.units import counted, number, p_value_text

_FEW_FAILURES = 5
_DRIFT = 0.01


def about_fit(fit: SingleFit, beta: float | None) -> Iterator[str]:
    data = fit.data
    if not data.failures:
        yield (
            "There is no failure, so the data give only a lower bound on the life. The law shown is that bound at 63 % "
            "confidence: the part may be far better."
        )
    elif data.failures < _FEW_FAILURES:
        yield (
            f"The fit rests on only {counted(data.failures, 'failure')}. With fewer than five, its parameters are "
            "little more than a guess."
        )
    if beta:
        yield f"β = {number(beta)} is assumed, not fitted. The answer and its bounds are only as good as that value."
    elif data.failures and (constant := _may_be_constant(fit)) is not None:
        after = " after γ" if fit.law.failure_free else ""
        if constant and fit.family != "exponential":
            yield f"The 90 % bounds on the Weibull β include 1: the data do not show wear-out{after}."
        elif not constant and fit.family == "exponential":
            yield "The 90 % bounds on the Weibull β exclude 1, so the hazard is not constant, as this law assumes."
    if data.failures and fit.law.b_life(10) > 1.5 * data.oldest:
        yield (
            f"Even the B10 life is far beyond the oldest part in the data ({number(data.oldest)}), so every answer "
            "is an extrapolation."
        )


def _may_be_constant(fit: SingleFit) -> bool | None:
    """Whether β = 1 is within the likelihood-ratio bounds. None where there are none."""
    lives = fit.data._pooled
    try:
        if "gamma" in fit.parameters and fit.method == "mle":
            low, high = fit.bounds("beta")
            return low <= 1 <= high
        check_for_maximum(lives, fixed_shape=False)
        constant = Likelihood(lives, WEIBULL, fit.law.failure_free, sigma=1.0)
        if fit.family.startswith("weibull") and fit.method == "mle":
            return fit.log_likelihood - constant.at(constant.best) <= drop_at(0.9)
        free = Likelihood(lives, WEIBULL, fit.law.failure_free)
        return free.at(free.best) - constant.at(constant.best) <= drop_at(0.9)
    except InputError:
        return None


@lru_cache(maxsize=2)
def about_data(data: LifeData) -> tuple[str, ...]:
    score, p_value = drift_in_lives(data)
    if p_value >= _DRIFT:
        return ()
    return (
        f"Later lives on a position are {'shorter' if score > 0 else 'longer'} than earlier ones "
        f"({p_value_text(p_value)}). Either a replacement does not make the part as good as "
        "new, or the units differ. One law for all the lives, and any interval based on it, may mislead.",
    )
