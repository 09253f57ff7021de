"""A comparison of policies, put into words."""

import math
from collections.abc import Iterator

from relcore.display import Answer, KeyFigure
from relcore.life.fits.results import Fit
from relcore.policies.comparison import Comparison
from relcore.policies.outcome import NEAR
from relcore.units import Units, counted, number, percent

_SAME_COST = 5e-4


def advise(comparison: Comparison, units: Units | None = None, fit: Fit | None = None) -> Answer:
    """The recommendation as sentences and key figures. With the ``fit``, it says how far the data bear it."""
    units = units or Units()
    best = comparison.best
    cost = units.cost_rate(best.cost_rate)
    if best.near_optimal is None:
        headline, detail = f"Run to failure. That costs {cost}.", [best.reason]
    else:
        headline = (
            f"Replace at {units.interval(best.rounded)}. That costs {cost}, "
            f"{percent(best.saving)} less than running to failure."
        )
        detail = [f"Replacing at {units.stretch(*best.near_optimal)} costs at most 2 % more."]
    if comparison.current:
        today, extra = units.duration(comparison.current.interval, 4), _saving_on_today(comparison)
        detail.append(
            f"Today's interval of {today} is as good."
            if extra < _SAME_COST
            else f"Against today's interval of {today}, the saving is {percent(extra)}."
        )
    warnings, notes = tuple(_warnings(comparison, units, fit)), tuple(_notes(comparison, units, fit))
    return Answer(headline, " ".join(detail), tuple(_figures(comparison, units)), warnings, notes)


def _saving_on_today(comparison: Comparison) -> float:
    assert comparison.current
    return max(0.0, 1 - comparison.best.cost_rate / comparison.current.cost_rate)


def _figures(comparison: Comparison, units: Units) -> Iterator[KeyFigure]:
    best, baseline = comparison.best, comparison.run_to_failure

    def gain(dearer: float) -> str:
        return units.cost_rate(max(0.0, dearer - best.cost_rate))

    if math.isfinite(best.interval):
        yield KeyFigure("Replace at", units.duration(best.rounded), units.calendar(best.interval))
    else:
        mean = comparison.law.mean()
        yield KeyFigure("Mean life", units.duration(mean), units.calendar(mean))
    yield KeyFigure(f"Cost {units.per}", units.money(best.cost_rate * units.period), "for one part")
    if math.isfinite(best.interval):
        yield KeyFigure("Saved vs run to failure", percent(best.saving), gain(baseline.cost_rate))
    if comparison.current:
        saving = _saving_on_today(comparison)
        yield KeyFigure("Saved vs today", percent(saving), gain(comparison.current.cost_rate))
    if math.isfinite(best.interval):
        failing = percent(float(comparison.law.cdf(best.interval)))
        yield KeyFigure("Parts that still fail", failing, "before the change")


def _warnings(comparison: Comparison, units: Units, fit: Fit | None) -> Iterator[str]:
    best = comparison.best
    if fit:
        yield from fit.data.account.warnings if fit.data.account else ()
        if fit.law != comparison.law:
            yield f"The law is set by hand, and is not the fit to the data ({fit.law})."
        yield from fit.warnings
        if fit.data.oldest < best.interval < math.inf:
            yield (
                f"No part in the data is older than {units.duration(fit.data.oldest)}, so this interval rests "
                "on extrapolation. Lengthen the interval in steps, and fit again as parts get older."
            )
    if math.isfinite(best.interval) and best.saving < NEAR:
        yield "The saving is under 2 %, which is less than the law and the costs are likely to be known to."


def _notes(comparison: Comparison, units: Units, fit: Fit | None) -> Iterator[str]:
    if fit is None or fit.law != comparison.law:
        yield f"Law set by hand: {comparison.law}."
        return
    data = fit.data
    yield f"{fit.law}, fitted to {counted(data.n, 'life', 'lives')} with {counted(data.failures, 'failure')}."
    if (outliving := float(fit.law.sf(data.oldest))) > 0.5:
        yield (
            f"By this law {percent(outliving)} of parts outlive the oldest in the data ({number(data.oldest)} "
            f"{units.time}), so the cost of running to failure is an extrapolation."
        )
