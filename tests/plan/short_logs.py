"""Logs of three years, on fleets whose parts live for about as long."""

import math

import numpy as np
import pandas as pd

import relcore as rc

DAYS = 1096
PARTS = [(beta, spans * DAYS) for beta in (1.0, 2.0, 3.5) for spans in (0.7, 1.5, 3.0)]
UNIT_AGES = {"old": (10, 20), "mixed": (0, 5), "young": (0, 1.5), "new": (0, 0)}  # At the start, in lengths of the log.


def short_log(random, parts, unit_ages, units=40, pm=math.inf):
    """Quarterly inspections show that each unit was in service."""
    rows = [(unit, day, "", "other") for unit in range(units) for day in np.linspace(0, DAYS, 13)]
    for number, (beta, eta) in enumerate(parts):
        for unit in range(units):
            lives = eta * random.weibull(beta, 150)
            days = np.minimum(lives, pm).cumsum() - random.uniform(*unit_ages) * DAYS
            for job in np.flatnonzero((days > 0) & (days < DAYS)):
                rows.append((unit, days[job], f"part {number}", "failure" if lives[job] < pm else "preventive"))
    log = pd.DataFrame(rows, columns=["unit", "date", "part", "event"])
    return log.assign(date=pd.Timestamp("2021-01-01") + pd.to_timedelta(log["date"].round(), "D"))


def regret(random, unit_ages, logs):
    """The true cost of the advice over the least, less one, as a mean over the parts. The cost ratio is 5."""
    policies, excess = [rc.AgeReplacement(rc.Weibull(*part), 1, 5) for part in PARTS], []
    for _ in range(logs):
        intervals = rc.plan_fleet(short_log(random, PARTS, unit_ages), 5).table["interval"].fillna(math.inf)
        for number, policy in enumerate(policies):
            excess.append(policy.cost_rate(intervals.get(f"part {number}", math.inf)) / policy.optimum().cost_rate - 1)
    return float(np.mean(excess))
