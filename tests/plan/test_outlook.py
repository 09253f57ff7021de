import numpy as np
import pytest
from scipy import stats

import relcore as rc
from relcore.plan.demand import Demand
from tests.plan.synthetic import Part, synthetic_log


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
    demand = Demand(law, interval, ages, np.ones(6), interval - ages)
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
    demand = Demand(rc.Weibull(1, 100), np.inf, np.array([5.0, 80]), np.array([10.0, 30]), np.full(2, np.inf))
    assert demand.spares(25, 0.99) == (pytest.approx(10, rel=1e-3), stats.poisson.ppf(0.99, 10))
    assert np.array(demand.jobs(25, 3)) == pytest.approx(np.array([[10] * 3, [0] * 3]), rel=1e-3)


def test_the_forecast_of_scheduled_parts_agrees_with_a_simulation_of_their_true_distributions():
    parts = [Part("belt", 3.5, 3000, 120, 120), Part("pump", 3, 5000, 600, 600)]
    plan = rc.plan_fleet(synthetic_log(parts, 200, 24_000), breakdown_cost=3000)
    outlook, random, totals = rc.forecast_plan(plan, period=1200, periods=4), np.random.default_rng(0), np.zeros((2, 4))
    for part in parts:
        law, due = rc.Weibull(part.beta, part.eta), outlook.due[outlook.due["part"] == part.name]
        _, clock, failed = simulated(law, plan.table.at[part.name, "interval"], due["age"], 4800, 300, random)
        totals += [np.histogram(clock, np.arange(5) * 1200, weights=kind / 300)[0] for kind in (failed, ~failed)]
        assert due["chance"].mean() == pytest.approx(
            (1 - law.sf(due["age"] + 1200) / law.sf(due["age"])).mean(), rel=0.1
        )
    assert outlook.periods["planned"].tolist() == pytest.approx(totals[1], rel=0.04)
    assert outlook.periods["failures"].sum() == pytest.approx(totals[0].sum(), rel=0.25)
    first = outlook.due.iloc[0]
    assert (first["due_date"] - plan.fleet.today).days == np.floor(first["due_in"] / 400 * 365.25 / 12)
