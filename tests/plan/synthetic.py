"""Synthetic logs with known distributions. ``python -m tests.plan.synthetic`` writes the examples in data/."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from tests.support import DATA

START = pd.Timestamp("2019-01-07")


class Part(NamedTuple):
    """``changed_at`` is the age of its planned change, and ``hours`` the mean time down for a failure."""

    name: str
    beta: float
    eta: float
    preventive_cost: float = 100
    failure_cost: float = 500
    hours: float = 4
    changed_at: float = math.inf


EXAMPLE = (
    Part("Hydraulic pump", 3.0, 9000, 3800, 19_000, 22),
    Part("Turbocharger", 2.4, 11_000, 2900, 14_000, 16),
    Part("Fan belt", 3.5, 3000, 120, 1500, 4),
    Part("Water pump", 2.6, 7000, 600, 4200, 9, 7500),
    Part("Brake pads", 4.0, 2600, 450, 1900, 6, 2000),
    Part("Alternator", 2.0, 8000, 700, 2600, 5),
    Part("Starter motor", 1.35, 12_000, 650, 3400, 5),
    Part("Injector set", 1.5, 15_000, 1800, 9500, 12),
    Part("Seat", 3.0, 8000, 900, 950, 2),
    Part("Pressure sensor", 1.0, 4500, 380, 900, 3, 2000),
    Part("Control module", 1.0, 6000, 2400, 3900, 7, 4000),
    Part("Hydraulic hose", 1.0, 1500, 150, 800, 3),
    Part("Headlamp", 1.0, 2500, 40, 90, 1),
    Part("Cylinder seal", 0.6, 3000, 300, 1700, 8),
    Part("Wheel bearing", 0.7, 8000, 800, 4600, 14),
    Part("Final drive", 2.5, 45_000, 15_000, 60_000, 70),
)


def synthetic_log(parts: Sequence[Part], units: int, hours: float, seed: int = 0, usage: float = 400) -> pd.DataFrame:
    """Each unit starts new, and runs ``usage`` hours a month up to an end row at ``hours``."""
    random, names = np.random.default_rng(seed), np.array([f"Truck {n:02}" for n in range(1, units + 1)], object)
    frames = [pd.DataFrame({"unit": names, "part": "", "meter (h)": hours, "event": "end"})]
    for part in parts:
        count = 12 + int(4 * hours / min(part.eta, part.changed_at))
        lives = np.ceil(part.eta * random.weibull(part.beta, (units, count)))
        meters = np.minimum(lives, part.changed_at).cumsum(axis=1)
        seen = meters < hours
        failed = lives[seen] < part.changed_at
        scatter = np.exp(random.normal(0, [[0.25], [0.6]], (2, len(failed))) - [[0.25**2 / 2], [0.6**2 / 2]])
        jobs = {"unit": names[seen.nonzero()[0]], "part": part.name, "meter (h)": meters[seen]}
        jobs |= {"event": np.where(failed, "failure", "preventive")}
        jobs |= {"cost": (np.where(failed, part.failure_cost, part.preventive_cost) * scatter[0]).round()}
        frames.append(
            pd.DataFrame(jobs | {"downtime (h)": (np.where(failed, 1, 0.3) * part.hours * scatter[1]).round(1)})
        )
    log = pd.concat(frames).sort_values(["meter (h)", "unit"], kind="stable", ignore_index=True)
    log.insert(0, "date", (START + pd.to_timedelta(log["meter (h)"] / usage * 365.25 / 12, unit="D")).dt.normalize())
    return log


def synthetic_machines(seed: int = 0, beta: float = 2.2, eta: float = 2400, q: float = 0.25) -> pd.DataFrame:
    """Twelve loaders of different ages, each repaired as in Kijima's first model. One fails twice as often."""
    random, rows = np.random.default_rng(seed), []
    for unit, end in enumerate(np.linspace(30_000, 8_000, 12).round(-1), 1):
        age, multiplier = 0.0, 2.0 if unit == 7 else 1.0
        rows.append((f"Loader {unit:02}", end, 0, "install", math.nan))
        while True:
            virtual = q * age / eta
            age += eta * ((virtual**beta + random.exponential() / multiplier) ** (1 / beta) - virtual)
            if age >= end:
                break
            rows.append((f"Loader {unit:02}", end, math.ceil(age), "failure", round(random.lognormal(8.3, 0.6), -1)))
        rows.append((f"Loader {unit:02}", end, end, "end", math.nan))
    log = pd.DataFrame(rows, columns=["unit", "end", "meter (h)", "event", "cost"])
    days = pd.to_timedelta((log.pop("end") - log["meter (h)"]) / 300 * 365.25 / 12, unit="D")
    log.insert(0, "date", (pd.Timestamp("2024-12-31") - days).dt.normalize())
    return log.sort_values(["date", "unit"], kind="stable")


if __name__ == "__main__":
    synthetic_machines().to_csv(DATA / "synthetic_loaders.csv", index=False, float_format="%g", lineterminator="\n")
    example = synthetic_log(EXAMPLE, 14, 24_000, seed=1)
    example.to_csv(DATA / "synthetic_fleet.csv", index=False, float_format="%g", lineterminator="\n")
    quotes = [(part.name, "", "", part.preventive_cost, "") for part in EXAMPLE if math.isinf(part.changed_at)]
    table = pd.DataFrame(quotes, columns=["part", "same_as", "type", "preventive_cost", "failure_cost"])
    table.to_csv(DATA / "synthetic_parts.csv", index=False, lineterminator="\n")
