"""What a fit says about maintenance, in words."""

import math
from collections.abc import Iterator

from relcore.display import Answer, KeyFigure
from relcore.errors import InputError
from relcore.laws.weibull import Weibull
from relcore.life.fits.fitting import fit as fit_law
from relcore.life.fits.results import METHODS, Fit, ModeFit
from relcore.units import Units, counted, number


def describe(fit: Fit, units: Units | None = None, confidence: float = 0.9, method: str = "likelihood") -> Answer:
    """What β means for maintenance and how sure that is, with the key lives. ``method`` is that of the bounds."""
    units, data = units or Units(), fit.data
    if isinstance(fit, ModeFit):
        verdicts = {mode: _verdict(one, confidence, method) for mode, one in fit.modes.items()}
        headline = f"The part has {counted(len(verdicts), 'failure mode')}. " + " ".join(
            f"{mode}: {short}." for mode, (short, _) in verdicts.items()
        )
        detail = " ".join(f"{mode}: {sentence}" for mode, (_, sentence) in verdicts.items())
    else:
        headline, detail = _verdict(fit, confidence, method)[1], ""
        if fit.law.failure_free:
            detail = f"No part fails before γ = {units.duration(fit.law.failure_free)}, and β describes the time after."
    notes = [f"{fit.law}, by {METHODS[fit.method].lower()}, from {data}."]
    if fit.method != "mle":
        notes.append("The bounds come from the likelihood, so they lie around the maximum-likelihood fit at this γ.")
    if isinstance(fit, ModeFit):
        notes.append("Bounds on the combined law are Wald's.")
    warnings = (*(data.account.warnings if data.account else ()), *fit.warnings)
    return Answer(headline, detail, tuple(_figures(fit, units, confidence, method)), warnings, tuple(notes))


def _verdict(fit: Fit, confidence: float, method: str) -> tuple[str, str]:
    """A few words, and the sentence. For another family, β is that of a Weibull fit to the same data."""
    name = "β"
    if not isinstance(fit.law, Weibull):
        try:
            fit, name = fit_law(fit.data), "the Weibull β"
        except InputError:
            return "not known", "The data are too few to show whether the part wears out."
    assert isinstance(fit.law, Weibull)
    if "beta" not in fit.parameters:
        meaning = "wear-out" if fit.law.beta > 1 else "early failures" if fit.law.beta < 1 else "random failures"
        return f"{meaning} assumed", f"β is assumed to be {number(fit.law.beta)}, which means {meaning}."
    low, high = fit.bounds("beta", confidence, method)
    between = f"between {number(low)} and {number(high)} with {100 * confidence:g} % confidence"
    sure = f"{name} is {number(fit.law.beta)}, and {between}"
    if low > 1:
        return "wear-out", f"The part wears out, so planned replacement can pay: {sure}."
    if high < 1 and fit.law.gamma:
        return "early failures after γ", f"After γ the failure rate falls, so only a change before γ can pay: {sure}."
    if high < 1:
        return "early failures", f"Failures come early, so look at quality and fitting, not at a schedule: {sure}."
    return "no clear wear-out", f"The data do not show wear-out, so a schedule may not pay: {sure}."


def _figures(fit: Fit, units: Units, confidence: float, method: str) -> Iterator[KeyFigure]:
    for label, (life, low, high) in zip(
        ("B10 life", "Median life"), fit.b_life([10, 50], confidence, method).to_numpy(), strict=True
    ):
        yield KeyFigure(
            label, units.duration(life), bounds_text(low, high) + ", extrapolated" * bool(life > fit.data.oldest)
        )
    mean = fit.law.mean()
    beyond = "extrapolated" if mean > fit.data.oldest else ""
    yield KeyFigure("Mean life", units.duration(mean) if math.isfinite(mean) else "infinite", beyond)
    yield KeyFigure("Failures", f"{fit.data.failures:,}", f"of {counted(fit.data.n, 'life', 'lives')}")
    yield KeyFigure("Oldest life", units.duration(fit.data.oldest))


def bounds_text(low: float, high: float) -> str:
    if math.isnan(low) or math.isnan(high):
        return "–"
    return f"{number(low)} or more" if high > 1e100 else f"{number(low)} to {number(high)}"
