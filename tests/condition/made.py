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
    """On the test engines of C-MAPSS FD001, with truth and forecast capped at 125 cycles."""
    sensors = rc.fit_sensors(engines("train"))
    test, truth = sensors.apply(engines("test")), np.loadtxt(public("degradation/cmapss/RUL_FD001.txt"))
    for name in models:
        model = rc.fit_degradation(sensors.paths, 1.0, name)
        left = [model.forecast(test.select(unit)).median for unit in test.units]
        yield np.minimum(left, 125) - np.minimum(truth, 125)
