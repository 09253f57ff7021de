"""Synthetic readings with known laws, and the errors on real data that docs/predictive.md reports."""

import numpy as np
import pandas as pd

import relcore as rc
from tests.support import public

SCENARIOS = (20, 13), (10, 9), (10, 9.5), (7, 10), (15, 14.5), (8, 9.5), (8, 12), (6, 10.5)


def tools(seed, noise=0.02, count=90, scenarios=SCENARIOS):
    """Wear grows exponentially from about 0.1 mm, and reaches 0.6 mm at a Weibull life."""
    random, parts = np.random.default_rng(seed), []
    for scenario, (eta, beta) in enumerate(scenarios, 1):
        for unit in range(1, count + 1):
            life, start = eta * random.weibull(beta), random.normal(0.1, 0.01)
            runs = np.arange(1, np.ceil(life) + 1)
            parts.append(
                np.column_stack([0 * runs + scenario, 0 * runs + unit, runs, start * (0.6 / start) ** (runs / life)])
            )
    frame = pd.DataFrame(np.vstack(parts), columns=["scenario", "unit", "time", "value"]).astype(
        {"scenario": int, "unit": int}
    )
    return frame.assign(estimate=frame["value"] + random.normal(0, noise, len(frame)))


def lines(rates, times=None, threshold=1.0):
    """Straight from zero, each until it reaches the threshold."""
    rows = []
    for unit, rate in enumerate(rates):
        for time in times or range(1, 1000):
            rows.append((f"u{unit}", time, rate * time))
            if rate * time >= threshold:
                break
    return pd.DataFrame(rows, columns=["unit", "time", "value"])


def engines(name):
    frame = pd.read_csv(public(f"degradation/cmapss/{name}_FD001.txt"), sep=r"\s+", header=None)
    frame.columns = ["unit", "cycle", *(f"setting {n}" for n in (1, 2, 3)), *(f"s{n}" for n in range(1, 22))]
    return rc.read_degradation(frame)


def engine_errors(models):
    """On the test engines of C-MAPSS FD001: the errors, capped at 125 cycles, and the coverage, which is not."""
    sensors = rc.fit_sensors(engines("train"))
    test, truth = sensors.apply(engines("test")), np.loadtxt(public("degradation/cmapss/RUL_FD001.txt"))
    for name in models:
        model = rc.fit_degradation(sensors.paths, 1.0, name)
        forecasts = [model.forecast(test.select(unit)) for unit in test.units]
        median, low, high = np.array([(each.median, *each.interval()) for each in forecasts]).T
        yield np.minimum(median, 125) - np.minimum(truth, 125), np.mean((low <= truth) & (truth <= high))


def nested_coverage(paths, threshold, model, folds=20):
    """How often the 90 % intervals hold, for units that were used for neither fitting, choosing nor calibration."""
    lives, held = paths.lives(threshold), []
    failed = lives[lives["failed"]]
    for fold in range(min(folds, len(failed))):
        units = failed.index[fold::folds]
        fitted = rc.fit_degradation(paths.without(list(units)), threshold, model)
        for unit in units:
            life = failed.at[unit, "time"]
            for now in life * np.arange(1, 9) / 9:
                low, high = fitted.forecast(paths.select(unit), now).interval()
                held.append(low <= life - now <= high)
    return np.mean(held)
