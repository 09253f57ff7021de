"""Each part's posterior: from its own lives alone, and with what the fleet's other parts say about shapes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from relcore.fleet.evidence import Evidence, after_merging
from relcore.life import shapes
from relcore.life.cutoff import CutOff, find_cutoff
from relcore.life.data import LifeData
from relcore.life.fits.misfit import FEWEST_FAILURES, cause_of_misfit
from relcore.life.fits.posterior_fit import beats_every_shape
from relcore.life.posterior import Posterior, drawn_from, pooled_priors, relative_likelihood
from relcore.life.shape_likelihood import likelihood_of_shapes
from relcore.progress import Progress


@dataclass(frozen=True, eq=False)
class PartPosterior:
    """``is_too_tight`` says that the lives are more regular than any shape of the library allows."""

    own: Posterior
    pooled: Posterior
    cutoff: CutOff | None
    cause_of_misfit: str
    is_too_tight: bool


def weigh_parts(
    parts: Mapping[str, Evidence],
    current_intervals: Mapping[str, float],
    merged_within: float,
    progress: Progress | None,
) -> dict[str, PartPosterior]:
    """A part with no failure gets a posterior only if today's PM has cut off its lives."""
    tables, facts = {}, {}
    for done, (name, evidence) in enumerate(parts.items()):
        if progress:
            progress(0.7 * done / len(parts))
        lives = after_merging(evidence.lives, merged_within)
        if not len(lives.time):
            continue
        data = LifeData(*lives)
        cutoff = find_cutoff(data, current_intervals.get(name, math.inf))
        if not data.failures and not cutoff:
            continue
        likelihood = likelihood_of_shapes(data)
        weights = relative_likelihood(likelihood)
        law = evidence.law if data.failures >= FEWEST_FAILURES else None
        own = drawn_from(weights * shapes.library().prior[:, None], likelihood.shifts, data.oldest)
        cause, is_too_tight = (
            (cause_of_misfit(law, likelihood), beats_every_shape(law, 2, likelihood)) if law else ("", False)
        )
        tables[name], facts[name] = (weights.astype(np.float32), likelihood.shifts), (own, cutoff, cause, is_too_tight)
    failing = [name for name in tables if parts[name].failures]
    by_shape = np.reshape([tables[name][0].sum(axis=1) for name in failing], (-1, len(shapes.library().prior)))
    of_all, of_others = pooled_priors(by_shape)
    priors, found = dict(zip(failing, of_others, strict=True)), {}
    for done, (name, (own, cutoff, cause, is_too_tight)) in enumerate(facts.items()):
        if progress:
            progress(0.7 + 0.3 * done / len(facts))
        table, shifts = tables.pop(name)
        pooled = drawn_from(table * priors.get(name, of_all)[:, None], shifts, own.oldest)
        found[name] = PartPosterior(own, pooled, cutoff, cause, is_too_tight)
    return found
