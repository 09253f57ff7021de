import math
import random
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, linalg, stats

import relcore as rc
from relcore.systems.simulation import batches
from tests.support import DATA
from tests.systems.test_engine import random_tree
from tests.systems.test_networks import five, random_network

W, E = rc.Weibull, rc.Exponential
METHODS = ["direct", "biased", "scaled", "forced", "equal", "balanced"]


def agrees(table, expected, error=0.0):
    """Within four standard errors, which must be small enough to tell something."""
    table = table.to_frame().T if isinstance(table, pd.Series) else table
    bound = 4 * np.hypot(table["standard_error"], error) + 1e-12
    assert (abs(table["estimate"] - expected) <= bound).all(), table.assign(expected=expected)
    assert (bound <= 0.5 * np.abs(expected) + 1e-3).all(), table


def long_run(model, end=1e6, histories=200, **options):
    return rc.simulate(model, end, histories, seed=1, **options)


def test_the_checks_of_one_component():
    agrees(long_run(rc.part("a", W(1.5, 1000), repair=100), 1e7, 50).mean_unavailability, 1 - 0.900274)
    agrees(long_run(rc.part("a", E(0.001), inspection_period=100)).mean_unavailability, 0.048374)
    patched = rc.simulate(rc.part("a", W(2.5, 1000), repair=0, restoration=0), 3000, 20_000)
    agrees(patched.outages, 3**2.5)
    agrees(patched.failures, 3**2.5)
    agrees(rc.simulate(W(2, 1000), 700, 20_000).reliability, math.exp(-0.49))


def test_a_backup_and_a_battery():
    link = "from,to,failure_rate,repair_rate,switching_time\ns,u,0.01,0.04,\n"
    tie = rc.read_network(link + "s,u,0,,10\n", sources="s")
    generator = rc.read_network(link + "g,u,0,,\n", "node,role,switching_time\ns,source,\ng,standby,10\nu,user,\n")
    for net in tie, generator:
        agrees(long_run(net).mean_unavailability, 0.2 * (1 - math.exp(-0.4)))
    battery = "node,role,autonomy\ns,source,\nu,user,10\n"
    result = long_run(rc.read_network(link, battery))
    agrees(result.mean_unavailability, 0.2 * math.exp(-0.4))
    agrees(result.outages, 8000 * math.exp(-0.4))
    both = rc.read_network(link + "s,u,0,,25\ns,u,0,,40\n", battery)
    agrees(long_run(both).mean_unavailability, 0.2 * (math.exp(-0.4) - math.exp(-1)))


def test_a_backup_that_can_fail():
    net = rc.read_network(
        "from,to,failure_rate,repair_rate,switching_time\ns,u,0.01,0.04,\ns,u,0.03,0.07,10\n", sources="s"
    )
    agrees(long_run(net).mean_unavailability, 0.2 * (1 - 0.7 * math.exp(-0.4)))


def by_hand(draw, period, takes=0.0, stops=True, repair=1.0, service=1.0, rule="age"):
    """One history of the worked example, written plainly: its failures, and its two downtimes."""

    def restore(age, factor):
        failed = (1 - factor) * -math.expm1(-((age / 1000) ** 1.5))
        age = (1 - factor) * age if rule == "age" else 1000 * (-math.log1p(-failed)) ** (1 / 1.5)
        return age, 1000 * ((age / 1000) ** 1.5 + draw.expovariate(1)) ** (1 / 1.5)

    now, (age, fails), totals = 0.0, restore(0, 1), np.zeros(3)
    while now < 2000:
        due = (now // period + 1) * period
        done = due + (0 if stops else takes)
        if now + fails - age < min(done, 2000):
            now += fails - age
            stop = draw.lognormvariate(5, 2)
            totals += 1, min(stop, 2000 - now), 0
            now, (age, fails) = now + stop, restore(fails, repair)
        else:
            totals[2] += stops * min(takes, max(2000 - due, 0))
            now, (age, fails) = due + takes, restore(age + done - now, service) if done < 1e9 else (0, 0)
    return totals


@pytest.mark.parametrize(
    ("work", "plain"),
    [
        ({}, {"period": 1e12}),
        ({"maintenance_period": 499}, {"period": 499}),
        ({"maintenance_period": 499, "maintenance_duration": 50}, {"period": 499, "takes": 50}),
        (
            {"maintenance_period": 499, "maintenance_duration": 200, "maintenance_stops": False},
            {"period": 499, "takes": 200, "stops": False},
        ),
        (
            {"maintenance_period": 499, "restoration": 0.3, "maintenance_restoration": 0.2},
            {"period": 499, "repair": 0.3, "service": 0.2},
        ),
        (
            {
                "maintenance_period": 499,
                "restoration": 0.3,
                "maintenance_restoration": 0.4,
                "restoration_rule": "probability",
            },
            {"period": 499, "repair": 0.3, "service": 0.4, "rule": "probability"},
        ),
    ],
)
def test_the_worked_example_against_a_plain_simulation(work, plain):
    draw = random.Random(1)
    totals = np.array([by_hand(draw, **plain) for _ in range(20_000)])
    result = rc.simulate(rc.part("a", W(1.5, 1000), repair=rc.Lognormal(5, 2), **work), 2000)
    for table, values in zip(
        [result.failures, result.corrective_downtime, result.preventive_downtime], totals.T, strict=True
    ):
        agrees(table, values.mean(), stats.sem(values))


@pytest.mark.parametrize(
    "life",
    [
        rc.Lognormal(6, 0.8),
        rc.ConstantPlusWeibull(0.001, 3, 900),
        W(0.7, 800, 100),
        rc.Normal(700, 300),
        rc.standby(E(0.004), E(0.002)),
    ],
    ids=lambda law: type(law).__name__,
)
def test_any_law_against_the_renewal_equations(life):
    part = rc.part("a", life, repair=rc.Lognormal(4.5, 1))
    curve = rc.simulate(part, 2500, 100_000).unavailability["a"].iloc[15::17]
    agrees(curve, 1 - part.availability(curve.index.to_numpy()))
    patched = rc.simulate(rc.part("a", life, repair=0, restoration=0), 1500, 50_000)
    agrees(patched.failures, life.cumulative_hazard(1500))


def test_laws_with_steps_and_fixed_chances():
    steps = rc.series(rc.part("a", rc.PeriodTable([0.2, 0, 0.3], 10)), rc.part("b", 0.1))
    curve = rc.simulate(steps, 45).unavailability[steps.name].iloc[[0, 20, 30, 60, 70]]
    agrees(curve, [0.1, 0.1, 0.28, 0.28, 0.55])


def test_tests_that_take_time_and_their_costs():
    costs = {"inspection_cost": 2, "failure_cost": 50, "downtime_cost": 3}
    part = rc.part("a", E(0.002), inspection_period=100, inspection_duration=10, **costs)
    result, failed = rc.simulate(part, 150, outage_cost=7), 1 - math.exp(-0.2)
    hidden = sum(span - (1 - math.exp(-0.002 * span)) / 0.002 for span in (100, 40)) + 10 * failed
    agrees(result.corrective_downtime, hidden)
    agrees(result.preventive_downtime, 10 * (1 - failed))
    down = hidden + 10 * (1 - failed)
    agrees(result.cost, [50 * failed, 0, 2, 3 * down, 7 * down, 50 * failed + 2 + 10 * down])


def test_planned_work_counts_only_where_failures_alone_would_not_cut():
    serviced = rc.part("a", E(1e-12), maintenance_period=100, maintenance_duration=20, maintenance_cost=5)
    other = rc.part("b", E(0.1), repair=2.5)
    in_series, side_by_side = (long_run(join(serviced, other), 1e5) for join in (rc.series, rc.parallel))
    agrees(in_series.corrective_downtime, 0.2e5)
    agrees(in_series.preventive_downtime, 0.8 * 999 * 20)
    agrees(side_by_side.preventive_downtime, 0.2 * 999 * 20)
    assert (side_by_side.corrective_downtime.iloc[0, 0], in_series.cost.loc["preventive", "estimate"]) == (0, 999 * 5)
    assert in_series.causes["estimate"].sum() == pytest.approx(in_series.risk.loc["mean", "estimate"])


@pytest.mark.parametrize("crews", [1, 2, 4])
def test_crews_against_a_birth_and_death_chain(crews):
    weights = np.cumprod([1, *((4 - n) * 0.02 / (min(n + 1, crews) * 0.05) for n in range(4))])
    pumps = rc.part("pump", E(0.02), quantity=4, needed=2, repair=20)
    agrees(long_run(pumps, crews=crews).mean_unavailability, weights[3:].sum() / weights.sum())


@pytest.mark.parametrize("switch", [1, 0.8])
def test_repaired_standby_against_its_chain(switch):
    """The states: both sound; one under repair; the switch has failed; both under repair."""
    rates = np.array([[0, 0.01 * switch, 0.01 * (1 - switch), 0], [0.04, 0, 0, 0.01], [0.04, 0, 0, 0], [0, 0.08, 0, 0]])
    down = linalg.expm((rates - np.diag(rates.sum(1))) * 300)[0, 2:].sum()
    pair = rc.standby(*(rc.part(name, E(0.01), repair=25) for name in "ab"), switch=switch)
    spares = rc.read_system(f"name,quantity,logic,switch,mttf,mttr\npump,2,standby,{switch:.2f},100,25\n")
    for system in pair, spares:
        agrees(rc.simulate(system, 300, 200_000).final_unavailability, down)
    agrees(
        rc.simulate(rc.series(pair, rc.part("c", 0.1), quantity=2, needed=1), 300).final_unavailability,
        (0.1 + 0.9 * down) ** 2,
    )


@pytest.mark.parametrize("seed", range(8))
def test_random_networks_against_the_exact_method(seed):
    net = random_network(seed, 10, 18, failure_rate=(0.002, 0.02), repair_rate=(0.01, 0.05))[0]
    result = rc.simulate(net, 300, 20_000, seed)
    agrees(result.final_unavailability, net.unavailability(300))
    agrees(result.mean_unavailability, net.mean_unavailability(300))
    agrees(result.outages, net.outages(300))
    agrees(result.risk.loc["final"], net.risk(300))


@pytest.mark.parametrize("seed", range(12))
def test_random_trees_with_negation_against_the_exact_method(seed):
    tree = random_tree(seed, negation=True)[0]
    for name in tree.components:
        tree = tree.with_component(name, failure_rate=0.01, mttr=70)
    agrees(rc.simulate(tree, 300, 20_000, seed).mean_unavailability, tree.mean_probability(300))


def test_the_table_of_states_and_the_search_give_the_same_histories(monkeypatch):
    net = rc.read_network(DATA / "power_supply_links.csv", DATA / "power_supply_nodes.csv").with_rates(50)
    searched = rc.simulate(net, 8760, 300)
    monkeypatch.setattr(batches, "_TABLED_PARTS", 15)
    tabled = rc.simulate(net, 8760, 300)
    for name in "mean_unavailability", "preventive_downtime", "outages", "cost", "causes", "unavailability":
        pd.testing.assert_frame_equal(getattr(searched, name), getattr(tabled, name))


@pytest.mark.parametrize(("method", "rate"), [("biased", 5e-4), *((name, 1e-3) for name in METHODS)])
def test_each_method_agrees_with_the_exact_values(method, rate):
    net = five(failure_rate=rate, repair_rate=0.04, failure_cost=10, downtime_cost=1)
    result = rc.simulate(net, 250, 200_000, 1, method)
    agrees(result.final_unavailability, net.unavailability(250))
    agrees(result.mean_unavailability, net.mean_unavailability(250))
    agrees(result.outages, net.outages(250))
    curve = result.unavailability["5"].iloc[10::30]
    agrees(curve, net.unavailability(curve.index)["5"])
    agrees(result.unreliability.loc["5"], 1 - math.exp(-500 * rate))
    down = net.mean_unavailability(250)["3"] * 250
    agrees(result.cost.loc["total"], 5 * (down + 10 * rate * (250 - down)))
    agrees(result.risk.loc["mean"], net.mean_unavailability(250).sum())


@pytest.mark.parametrize(
    ("method", "rate"), [("direct", 0.01), ("biased", 0.002), *((name, 1e-5) for name in METHODS[1:])]
)
def test_the_intervals_of_each_method_cover_the_truth(method, rate):
    net = five(failure_rate=rate, repair_rate=0.04)
    users = net.users if method in ("direct", "biased", "equal", "balanced") else ["3", "4", "5"]
    truth = pd.concat([net.unavailability(250)[users], net.mean_unavailability(250)[users]])
    covered = []
    with ThreadPoolExecutor(1) as pool:
        for seed in range(200):
            result = rc.simulate(
                net, 250, 8000 if method in ("scaled", "biased") else 4000, seed, method, executor=pool
            )
            found = pd.concat([result.final_unavailability.loc[users], result.mean_unavailability.loc[users]])
            covered.append(abs(found["estimate"] - truth) <= 1.96 * found["standard_error"])
    assert all(0.9 <= share <= 0.99 for share in np.mean(covered, axis=0)), np.mean(covered, axis=0)


def test_biasing_finds_the_rings_outages_on_short_and_long_missions():
    ring = rc.read_network(DATA / "control_ring_links.csv", DATA / "control_ring_nodes.csv")
    for mission, histories in (250, 100_000), (1e6, 1000):
        result = rc.simulate(ring, mission, histories, 1, "biased")
        exact = ring.mean_unavailability(mission)
        agrees(result.mean_unavailability.div(exact, axis=0), 1)
        assert not any("degenerated" in text for text in result.warnings)
    assert "degenerated" in " ".join(rc.simulate(ring, 1e6, 2000, 1, "scaled", scale=100).warnings)


@pytest.mark.parametrize(
    ("slow", "quick", "lines"),
    [("1.1e-8,4000", "4.6e-4,2", 3), ("1e-7,2000", "1e-3,2", 4), ("6e-7,1000", "4.6e-4,2", 2)],
)
def test_biasing_with_slow_repairs_beside_quick_ones(slow, quick, lines):
    net = rc.read_network(
        "from,to,failure_rate,mttr\n" + f"S,X,{slow}\n" * 2 + f"X,A,{quick}\n" * lines, sources="S", users="A"
    )
    exact = {"mean_unavailability": net.mean_unavailability(8760), "final_unavailability": net.unavailability(8760)}
    for seed in range(4):
        result = rc.simulate(net, 8760, 10_000, seed, "biased")
        for name, truth in (exact | {"outages": net.outages(8760)}).items():
            agrees(getattr(result, name) / truth["A"], 1)


def test_staggered_maintenance():
    def pump(name, **work):
        return rc.part(name, E(1e-12), maintenance_period=100, maintenance_duration=10, **work)

    together, apart = (rc.simulate(rc.parallel(pump("a"), pump("b", first_maintenance=t)), 350, 10) for t in (100, 5))
    assert [each.preventive_downtime.iloc[0, 0] for each in (together, apart)] == pytest.approx([30, 15])


def test_biasing_without_repairs_and_with_fixed_chances():
    system = rc.parallel(
        rc.part("a", E(1e-6), quantity=3, needed=2), rc.part("b", 1e-4), rc.part("c", E(1e-5), repair=30)
    )
    exact = 1 - system.without("a", "c").sf(1), system["a"].cdf(200), 1 - system["c"].availability(200)
    agrees(rc.simulate(system, 200, 300_000, 1, "biased").final_unavailability / math.prod(exact), 1)


def test_no_outage_is_never_zero_give_or_take_zero():
    net = five(failure_rate=1e-9, repair_rate=0.04)
    direct, forced = rc.simulate(net, 250, 1000), rc.simulate(net, 250, 1000, method="forced")
    for table in direct.final_unavailability, direct.mean_unavailability, direct.outages, direct.risk:
        assert ((table["estimate"] == 0) & (table["standard_error"] > 0)).all()
    assert math.isnan(forced.final_unavailability.loc["2", "standard_error"])
    assert all("No outage was drawn" in result.warnings[0] for result in (direct, forced))


@pytest.mark.parametrize("rate", [0.01, 1e-5])
def test_total_order_importance_from_one_run(rate):
    net = five(failure_rate=rate, repair_rate=0.04)
    result = rc.simulate(net, 250, 400_000, 1, "biased", changed=net.with_rates(0.1))
    exact = net.total_order_importance(net.with_rates(0.1), 250)
    found = result.total_order_importance
    assert (abs(found["estimate"] - exact) <= 4 * found["standard_error"]).all()
    assert (found["standard_error"] < 0.03).all()
    agrees(result.final_unavailability.iloc[1:], net.unavailability(250).iloc[1:])


def test_a_tree_with_tests_and_a_common_cause():
    tree = rc.read_fault_tree(DATA / "water_supply_tree.csv").with_rates(5)
    agrees(rc.simulate(tree, 8760, 30_000).mean_unavailability, tree.mean_probability(8760))
    table = "name,gate,inputs,beta,eta,beta_factor\nT,and,x;y,,,\nx,,,,,\ny,,,,,\nG,ccf,x;y,2,100,0.3\n"
    failed = 1 - math.exp(-0.64)
    agrees(
        rc.simulate(rc.read_fault_tree(table), 80).final_unavailability,
        1 - (1 - 0.3 * failed) * (1 - (0.7 * failed) ** 2),
    )


def same_numbers(executors):
    net = five()
    for method in "direct", "biased":
        first, *others = (rc.simulate(net, 250, 5001, 7, method, executor=each) for each in (None, *executors))
        for other in others:
            for name in "final_unavailability", "mean_unavailability", "unavailability":
                pd.testing.assert_frame_equal(getattr(first, name), getattr(other, name), check_exact=True)
        assert not first.mean_unavailability.equals(rc.simulate(net, 250, 5001, 8, method).mean_unavailability)


def test_one_seed_gives_the_same_numbers_on_any_workers():
    with (
        ThreadPoolExecutor(1) as one,
        ThreadPoolExecutor(5) as five_,
        ProcessPoolExecutor(2, get_context("spawn")) as two,
    ):
        same_numbers([one, five_, two])


def test_on_a_local_dask_cluster():
    from distributed import Client, LocalCluster

    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(**settings, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster,
        Client(cluster) as client,
    ):
        same_numbers([client.get_executor()])


def test_progress_and_cancelling():
    shares = []
    rc.simulate(five(), 250, 1000, progress=shares.append)
    assert (shares == sorted(shares), shares[-1]) == (True, 1)

    def cancel(share):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        rc.simulate(five(), 250, 10**9, progress=cancel)


@pytest.mark.parametrize(
    ("model", "options", "words"),
    [
        (
            rc.part("a", W(2, 9), repair=1),
            {"method": "biased"},
            '"a" has a rate that is not constant. Simulate directly',
        ),
        (rc.part("a", E(1), repair=1), {"method": "equal", "crews": 1}, "crews are limited"),
        (rc.part("a", E(1), repair=1), {"method": "quick"}, "must be one of"),
        (rc.part("a", E(1), repair=1), {"mission_time": 1e12}, "Shorten the mission"),
        (rc.part("a", E(1), repair=1), {"changed": rc.part("b", E(1))}, "same components"),
        ("pump.csv", {}, "Expected a network"),
    ],
)
def test_a_method_that_does_not_suit(model, options, words):
    with pytest.raises(rc.InputError, match=words):
        rc.simulate(model, **{"mission_time": 10} | options)


def test_the_mean_of_a_transient():
    mean = integrate.quad(lambda t: 0.2 * -math.expm1(-0.05 * t), 0, 30)[0] / 30
    agrees(rc.simulate(rc.part("a", E(0.01), repair=25), 30).mean_unavailability, mean)
