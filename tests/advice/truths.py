"""True distributions, their costs, and the records that a site would keep of them. None of it uses relcore."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import integrate, stats

AGES = np.append(0, np.geomspace(0.01, 1e5, 3000))


def weibull(beta, eta):
    return np.exp(-((AGES / eta) ** beta))


@dataclass(frozen=True, eq=False)
class Truth:
    """``survival`` is at ``AGES``. Each unit's lives are stretched by one of the ``duties``. A PM costs 1."""

    survival: np.ndarray
    duties: tuple = (1,)

    @cached_property
    def served(self):
        return integrate.cumulative_trapezoid(self.survival, AGES, initial=0)

    @property
    def today(self):
        """The interval of the site's PM, where it has one."""
        return 0.6 * self.served[-1]

    def cost(self, age, ratio):
        rates = []
        for duty in self.duties:
            survival, served = (np.interp(age / duty, AGES, each) for each in (self.survival, self.served))
            rates.append((survival + ratio * (1 - survival)) / (duty * served))
        return np.mean(rates, axis=0)

    def best_age(self, ratio):
        costs = self.cost(AGES[1:], ratio)
        return AGES[1 + costs.argmin()] if costs.min() < 0.9999 * costs[-1] else math.inf

    def regret(self, age, ratio):
        return self.cost(age, ratio) / self.cost(self.best_age(ratio), ratio) - 1

    def saving(self, age, ratio):
        return 1 - self.cost(age, ratio) / self.cost(math.inf, ratio)

    def draw(self, random, size):
        return np.maximum(np.interp(random.random(size), 1 - self.survival, AGES), 0.01)

    def records(self, random, failures, interval=math.inf):
        """The ages and the flags of failure, from positions of unequal use that are watched up to the last failure."""
        positions = max(3, failures // 2)
        lives = self.draw(random, (positions, 150)) * np.resize(self.duties, positions)[:, None]
        use, served = random.uniform(0.3, 1, (positions, 1)), np.minimum(lives, interval)
        ends = served.cumsum(axis=1)
        watched = np.sort((ends / use)[lives < interval])[failures - 1] * use + 1e-9
        ages = np.minimum(served, watched - (ends - served))
        return ages[ages > 1e-6], ((lives < interval) & (ends <= watched))[ages > 1e-6]


TRUTHS = {f"Weibull {beta:g}": Truth(weibull(beta, 1000)) for beta in (1, 1.5, 2.5, 4)} | {
    "bathtub": Truth(0.15 * weibull(0.8, 40) + 0.85 * weibull(3.5, 1000)),
    "two suppliers": Truth(0.5 * weibull(3.5, 500) + 0.5 * weibull(3.5, 1500)),
    "chance and wear": Truth(weibull(1, 2000) * weibull(5, 1000)),
    "lognormal": Truth(stats.lognorm.sf(AGES, 0.6, scale=1000)),
    "three duties": Truth(weibull(3, 1000), duties=(0.5, 1, 2)),
}
# No shape of the posterior is of these kinds.
OTHER_TRUTHS = {
    "gamma": Truth(stats.gamma.sf(AGES, 4, scale=250)),
    "failure-free time": Truth(stats.weibull_min.sf(AGES, 1.3, loc=400, scale=600)),
    "Gompertz": Truth(stats.gompertz.sf(np.minimum(AGES, 1e4), 0.05, scale=350)),
}
FLEET_BETAS = {
    "half wear": lambda random, part: random.uniform(2, 4) if part % 2 else 1,
    "spread": lambda random, part: random.lognormal(math.log(1.5), 0.45),
    "few wear": lambda random, part: random.uniform(0.7, 1.1) if part % 5 else random.uniform(2, 4),
}
MIXED = ["Weibull 1", "Weibull 1", *list(TRUTHS)[:8]]
FLEET_END = 20_000


def fleet_log(random, kind, failures, count=100):
    """A log, and each part's truth, scale and interval. In the kind "mixed", half of the parts are under a PM."""
    units, parts = max(2, failures // 2), {}
    rows = [(f"U{unit}", "", FLEET_END, "end") for unit in range(units)]
    for part in range(count):
        is_mixed = kind == "mixed"
        truth = TRUTHS[MIXED[part % 10]] if is_mixed else Truth(weibull(FLEET_BETAS[kind](random, part), 1000))
        interval = truth.today if is_mixed and part // 10 % 2 else math.inf
        lives = truth.draw(random, (units, 80))
        served, failed = np.minimum(lives, interval), lives < interval
        scale = FLEET_END * failed.mean() / served.mean() / (failures / units + 0.3) * random.lognormal(0, 0.2)
        ends = np.ceil(served * scale).cumsum(axis=1)
        for unit, job in np.argwhere(ends < FLEET_END):
            rows.append((f"U{unit}", f"P{part}", ends[unit, job], "failure" if failed[unit, job] else "preventive"))
        parts[f"P{part}"] = truth, scale, interval
    return pd.DataFrame(rows, columns=["unit", "part", "meter (h)", "event"]).sort_values(["unit", "meter (h)"]), parts


def fared(table, parts, ratio=5):
    """A plan's regret, and its schedules that cost over 2 % more than running to failure: new ones, and all."""
    cost = least = new_harmful = harmful = 0
    for name, (truth, scale, today) in parts.items():
        policy = table["policy"].get(name)
        age = table.at[name, "interval"] / scale if policy == "age" else today if policy == "as_today" else math.inf
        cost += truth.cost(age, ratio) / scale
        least += truth.cost(truth.best_age(ratio), ratio) / scale
        is_harmful = truth.saving(age, ratio) < -0.02
        harmful, new_harmful = harmful + is_harmful, new_harmful + (is_harmful and math.isinf(today))
    return cost / least - 1, new_harmful, harmful
