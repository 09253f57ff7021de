"""The bootstrap against ReLife, its coverage, and the visit surface against one dense solve for each plan."""

import numpy as np
from relife.lifetime_models import Weibull as ReLifeWeibull
from relife.policies import AgeReplacementPolicy

import relcore as rc
from relcore.policies.chain import chain_of
from tests.benchmarks.timing import Row, faster, side_by_side
from tests.support import LINERS


def bootstrap():
    data = rc.read_life_data(LINERS)
    fit, time, failed = rc.fit(data), np.repeat(data.time, data.count), np.repeat(data.failed, data.count)

    def ours():
        best = rc.AgeReplacement(fit.law, 20_000, 80_000).optimum()
        return rc.decision_uncertainty(best, rc.resample(fit, 1000)).interval

    def theirs():
        optima = []
        for rows in np.random.default_rng(0).integers(0, len(time), (1000, len(time))):
            law = ReLifeWeibull().fit(time[rows] / 1000, event=failed[rows])
            optima.append(1000 * float(np.squeeze(AgeReplacementPolicy(law).compute_optimal_ar(cf=80_000, cp=20_000))))
        return np.quantile(optima, [0.05, 0.95])

    found = []
    times = side_by_side(lambda: found.append(ours()), lambda: found.append(theirs()), rounds=1)
    np.testing.assert_allclose(found[0], found[1], rtol=0.05)
    return faster("1,000 resamples of the liners, fitted and optimised", *times, "ReLife", 50)


def complete(random, beta):
    return rc.LifeData(random.weibull(beta, 25))


def half_suspended(random, beta):
    """Holding the failures at exactly 25 makes these sets vary less than their resamples do."""
    while True:
        life, removal = random.weibull(beta, (2, 50))
        if (life < removal).sum() == 25:
            return rc.LifeData(np.minimum(life, removal), life < removal)


def coverage(draw, beta):
    """In per cent of 1,000 sets, at a cost ratio of 4."""
    random, covered = np.random.default_rng(25), 0
    truth = rc.AgeReplacement(rc.Weibull(beta, 1), 1, 4).optimum().interval
    for seed in range(1000):
        fit = rc.fit(draw(random, beta))
        best = rc.AgeReplacement(fit.law, 1, 4).optimum()
        low, high = rc.decision_uncertainty(best, rc.resample(fit, seed=seed)).interval
        covered += low <= truth <= high
    return covered / 10


def surface():
    law = rc.Weibull(2.976238, 25_992.29)

    def ours():
        chain_of.cache_clear()
        return rc.ScheduledVisits(law, 20_000, 80_000, period=400).surface().to_numpy()[1:]

    def theirs():
        step = rc.ScheduledVisits(law, 1, 1, period=400).transition_matrix().to_numpy()
        n = len(step)
        costs, power, failures = np.empty((n, n)), np.eye(n), np.zeros(n)
        for v in range(1, n + 1):
            power = power @ step
            failures = failures + power[:, 0]
            for a in range(1, n + 1):
                cycle = power[:a, :a].copy()
                replaced = 1 - cycle.sum(axis=1)
                cycle[:, 0] += replaced
                system = cycle.T - np.eye(a)
                system[0] = 1
                shares = np.linalg.solve(system, np.eye(1, a)[0])
                costs[a - 1, v - 1] = shares @ (80_000 * failures[:a] + 20_000 * replaced) / (400 * v)
        return costs

    np.testing.assert_allclose(ours(), theirs(), rtol=1e-7)
    times = side_by_side(ours, theirs, rounds=3)
    row = faster("The liners' visit surface at h = 400", *times, "one dense solve a pair", 20)
    return row._replace(target="1 s, and 20 times", met=row.met and times[0] <= 1)


def run():
    yield bootstrap()
    yield surface()
    share = coverage(complete, 2.5)
    what = "Coverage of the 90 % interval on the best age: 25 failures, β 2.5"
    yield Row(what, f"{share:.1f} %", "85 to 95 %", 85 <= share <= 95)
    yield Row("The same, β 1.5", f"{coverage(complete, 1.5):.1f} %")
    for beta in 2.5, 1.5:
        yield Row(f"The same with 25 suspensions too, β {beta}", f"{coverage(half_suspended, beta):.1f} %")
