"""Which part's failure is the one that stops the machine: the importance of Barlow and Proschan."""

from collections import Counter
from functools import lru_cache

import numpy as np
import pandas as pd

from relcore.arrays import Floats
from relcore.laws.numerics import gauss_legendre
from relcore.laws.sequences import masses, points
from relcore.systems.blocks.compiled import CompiledSystem

_NODES, _WEIGHTS = gauss_legendre(48)


def barlow_proschan(system: CompiledSystem, end: float) -> Floats:
    """For each event, ∫ B dF up to ``end``, with B its Birnbaum importance. They add up to the machine's F."""
    diagram, (laws, places) = system.structure().diagram, system.laws
    ages = system.ladder
    last = min(end, ages[-1] if len(ages) else 0.0)
    near = (last - system.failure_free) * 0.5 ** np.arange(1, 12) + system.failure_free if len(ages) else []
    knots = np.unique(np.concatenate([[0.0, last], ages[::2], system.kinks[:200], near]).clip(0, last))
    result = np.zeros(len(places))
    for start in range(0, len(knots) - 1, step := max(1, 500_000 // diagram.slots)):
        some = knots[start : start + step + 1]
        weights = np.array([masses(law, some).ravel() for law in laws])[places]
        result += (diagram.birnbaum(system.chances(points(some).ravel())) * weights).sum(1)
    if (at_once := system.chances(np.zeros(1))[0]).any():  # These are taken to fail in a random order.
        result += diagram.birnbaum(np.array([at_once * _NODES, 1 - at_once * _NODES])) @ _WEIGHTS * at_once[:, 0]
    return result


@lru_cache(maxsize=16)
def shares(system: CompiledSystem, end: float) -> pd.Series:
    names = pd.Index([copy.name for copy in system.shape.events], name="name")
    totals = pd.Series(barlow_proschan(system, end), names, name="share").groupby(level=0, sort=False).sum()
    return (totals / (totals.sum() or np.nan)).sort_values(ascending=False, kind="stable")


def by_level(system: CompiledSystem, t: float) -> dict[str, float]:
    """The same shares, with an assembly's the sum of its members'. A shared one is split between its parents."""
    result = shares(system, float(t)).fillna(0.0).to_dict()
    uses = Counter(child for block in system.blocks for child in block.children)
    for block in reversed(system.blocks):
        result.setdefault(block.name, sum(result[child] / uses[child] for child in block.children))
    return dict(result)
