"""The failures to come on the items of one part, played out under the planned work that its log shows."""

import numpy as np
import pandas as pd

from relcore.arrays import Floats, Ints
from relcore.laws.base import Law
from relcore.life import shapes
from relcore.life.posterior import Posterior

_RUNS, _MOST_DRAWS, _MOST_LIVES = 400, 40_000, 2000


class _Lives:
    """Each run has its own distribution from the posterior, or all have the one that is given."""

    def __init__(self, source: Posterior | Law, runs: int, random: np.random.Generator) -> None:
        self._source = source
        if isinstance(source, Posterior):
            chosen = random.permutation(len(source.rows))[:runs]
            self._scales, self._table = source.scales[chosen], shapes.library().cumulative_hazard[source.rows[chosen]]
            # With its run's number added, each hazard is in order with those of all the other runs.
            self._logs = np.log(self._table.clip(1e-30, 1e6)) + 100 * np.arange(runs)[:, None]

    def ends(self, runs: Ints, ages: Floats, further_hazard: Floats) -> Floats:
        """The ages at which items of these ages fail."""
        if not isinstance(self._source, Posterior):
            return self._source.inverse_cumulative_hazard(self._source.cumulative_hazard(ages) + further_hazard)
        scales, logs, width = self._scales[runs], self._logs.ravel(), len(shapes.LOG_AGES)
        steps = np.log(np.maximum(ages / scales, 1e-30)) / shapes.STEP
        so_far = self._table[runs, shapes.columns(np.rint(steps).astype(int))] * (ages > 0)
        wanted = np.log(so_far + further_hazard).clip(-69, 13) + 100 * runs
        above = logs.searchsorted(wanted).clip(runs * width + 1, (runs + 1) * width - 1)
        share = ((wanted - logs[above - 1]) / np.maximum(logs[above] - logs[above - 1], 1e-12)).clip(0, 1)
        return np.maximum(scales * np.exp(shapes.LOG_AGES[above - 1 - runs * width] + shapes.STEP * share), ages)


def _practice(lives: pd.DataFrame) -> tuple[Floats, Floats]:
    """The ages at planned replacements, and their cumulative hazard by Kaplan and Meier."""
    time, entry = (np.repeat(lives[name].to_numpy(float), lives["count"]) for name in ("time", "entry"))
    ages, counts = np.unique(
        time[np.repeat((lives["ended"] == "preventive").to_numpy(), lives["count"])], return_counts=True
    )
    at_risk = np.sort(entry).searchsorted(ages) - np.sort(time).searchsorted(ages)
    return ages, np.cumsum(-np.log1p(-np.minimum(counts / np.maximum(at_risk, 1), 1 - 1e-9)))


def played_failures(
    source: Posterior | Law, lives: pd.DataFrame, items: pd.DataFrame, horizons: pd.Series, random: np.random.Generator
) -> Floats:
    """The failures in each of some runs. ``items`` are those in service, and ``horizons`` how long each runs on."""
    ages, left = (np.repeat(each.to_numpy(float), items["count"]) for each in (items["time"], horizons))
    count = int(np.clip(_MOST_DRAWS / len(ages), 100, _RUNS))
    model, (planned_ages, hazards) = _Lives(source, count, random), _practice(lives)
    runs, ages, left = np.repeat(np.arange(count), len(ages)), np.tile(ages, count), np.tile(left, count)
    failures = np.zeros(count)
    for _ in range(_MOST_LIVES):
        failure_at = model.ends(runs, ages, random.exponential(size=len(runs)))
        so_far = np.append(0.0, hazards)[planned_ages.searchsorted(ages, "right")]
        planned_at = np.append(planned_ages, np.inf)[hazards.searchsorted(so_far + random.exponential(size=len(runs)))]
        left = left - (np.minimum(failure_at, planned_at) - ages)
        failures += np.bincount(runs[(left >= 0) & (failure_at <= planned_at)], minlength=count)
        runs, left = runs[left > 0], left[left > 0]
        ages = np.zeros(len(runs))
        if not len(runs):
            break
    return failures
