import numpy as np
import pytest
from scipy import stats

import relcore as rc
from relcore.plan.demand import Demand
from tests.support import DATA


def simulated(law, interval, ages, end, runs, random):
    """Each job's run, time and whether it was a failure, by playing the items out."""
    run, age = np.arange(runs).repeat(len(ages)), np.tile(np.minimum(ages, interval), runs)
    clock, jobs = np.zeros(len(run)), []
    while len(run):
        life = law.eta * ((age / law.eta) ** law.beta + random.exponential(size=len(run))) ** (1 / law.beta)
        clock = clock + np.minimum(life, interval) - age
        within = clock <= end
        run, clock, age = run[within], clock[within], np.zeros(within.sum())
        jobs.append((run, clock, (life < interval)[within]))
    return [np.concatenate(each) for each in zip(*jobs, strict=True)]


@pytest.mark.parametrize(("beta", "interval"), [(3, 470), (2, 1330), (1.5, 95), (3, np.inf), (0.6, np.inf)])
def test_jobs_and_spares_agree_with_a_simulation(beta, interval):
    law, ages, runs = rc.Weibull(beta, 1000), np.array([0, 33, 33, 410, 777, 1900.0]), 20_000
    demand = Demand(law, interval, ages, np.ones(6))
    run, clock, failed = simulated(law, interval, ages, 12 * 251, runs, np.random.default_rng(1))
    for expected, kind in zip(demand.jobs(251, 12), (failed, ~failed), strict=True):
        counts = np.histogram2d(run[kind], clock[kind], [np.arange(runs + 1), np.arange(13) * 251])[0]
        assert np.all(abs(expected - counts.mean(0)) <= 4 * counts.std(0) / runs**0.5 + 0.003 * expected + 1e-4)
    for lead in 300, 2000:
        needed = np.bincount(run[clock <= lead], minlength=runs)
        mean, stock = demand.spares(lead, 0.95)
        assert mean == pytest.approx(needed.mean(), rel=0.02)
        assert np.mean(needed <= stock) >= 0.94
        assert np.mean(needed < stock) <= 0.96


def test_a_constant_hazard_gives_poisson_spares():
    demand = Demand(rc.Weibull(1, 100), np.inf, np.array([5.0, 80]), np.array([10.0, 30]), other_rate=0.002)
    assert demand.spares(25, 0.99) == (pytest.approx(12, rel=1e-3), stats.poisson.ppf(0.99, 12))
    assert np.array(demand.jobs(25, 3)) == pytest.approx(np.array([[10] * 3, [2] * 3]), rel=1e-3)


def test_the_fleets_forecast_agrees_with_a_simulation_of_it():
    plan = rc.plan_fleet(rc.fit_fleet(DATA / "synthetic_fleet.csv", DATA / "synthetic_parts.csv"))
    outlook, random, totals = rc.forecast_plan(plan), np.random.default_rng(0), np.zeros((3, 12))
    for name, row in plan.table.iterrows():
        law = rc.Weibull(row.beta, row.eta) if row.failures >= 5 else rc.Weibull(1, 14 * 24_000 / row.failures)
        due = outlook.due[outlook.due["part"] == name]
        _, clock, failed = simulated(law, np.nan_to_num(row.interval, nan=np.inf), due["age"], 4800, 4000, random)
        for place, weights in enumerate([failed, ~failed, np.where(failed, row.failure_cost, row.preventive_cost)]):
            totals[place] += np.histogram(clock, np.arange(13) * 400, weights=weights / 4000)[0]
        assert list(due["chance"]) == pytest.approx(1 - law.sf(due["age"] + 1200) / law.sf(due["age"]))
    assert pytest.approx(totals, rel=0.04) == outlook.periods[["failures", "planned", "cost"]].to_numpy().T
    first = outlook.due.iloc[0]
    assert (first["due_date"] - plan.fleet.today).days == np.floor(first["due_in"] / 400 * 365.25 / 12)
