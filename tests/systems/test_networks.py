import math
import random

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, linalg, optimize

import relcore as rc
from tests.support import DATA, digits, public
from tests.systems.enumeration import Listed

FIVE = pd.read_csv(DATA / "five_node_links.csv")


def five(**columns):
    return rc.read_network(FIVE.assign(**columns), sources=["1"])


def all_digits(text):
    return [digits(value) for value in text.split()]


def test_five_nodes_in_the_long_run():
    net = five()
    assert net.users == ["2", "3", "4", "5"]
    assert net.unavailability().tolist() == all_digits("0.072000 0.200000 0.087213 0.213115")
    assert net.importance(user="4")["birnbaum"][net.components].tolist() == all_digits(
        "0.3541 0.1574 0.1574 0.9280 0.0000"
    )
    dim = net.differential_importance(change="uniform", user="4")
    assert dim.by_component[net.components].tolist() == all_digits("0.1869 0.0830 0.0830 0.6471 0.0000")
    assert dim.table.iloc[0][["component", "parameter", "better"]].tolist() == ["2→4", "failure_rate", "lower"]


@pytest.mark.parametrize(
    ("rate", "unavailabilities", "shares"),
    [
        (0.01, "0.0719995 0.199999 0.257599 0.359999", "0.0212 0.4494 0.0104 0.2219 0.2168"),
        (1e-5, "1.24911e-7 2.49926e-4 2.50051e-4 4.99790e-4", "0.0000 0.4999 0.0000 0.2499 0.2499"),
    ],
)
def test_five_nodes_at_250_hours(rate, unavailabilities, shares):
    net = five(failure_rate=rate, repair_rate=0.04)
    assert net.unavailability(250).tolist() == all_digits(unavailabilities)
    assert net.total_order_importance(net.with_rates(0.1), 250).tolist() == all_digits(shares)


def test_the_control_ring():
    ring = rc.read_network(DATA / "control_ring_links.csv", DATA / "control_ring_nodes.csv")
    expected = {"6": "4.58670e-8", "9": "7.22862e-8", "12": "7.22862e-8", "15": "4.58670e-8"}
    assert ring.unavailability(250).to_dict() == {user: digits(value) for user, value in expected.items()}
    assert ring.warnings == ()


def test_percentage_changes_of_both_rates_cancel():
    dim = five().differential_importance()
    assert (dim.defined, "undefined" in dim.warnings[0], dim.by_kind.isna().all()) == (False, True, True)
    assert five().differential_importance(vary="failure_rate").by_kind.to_dict() == {"failure_rate": pytest.approx(1)}


def three(kind, **columns):
    """Two in parallel, in series with a third, as each kind of model."""
    parts = pd.DataFrame(
        {"name": list("abc"), "failure_rate": [0.005, 0.005, 0.0005], "repair_rate": [0.02, 0.02, 0.03]}
    )
    parts = parts.assign(**columns)
    if kind == "network":
        return rc.read_network(parts.assign(**{"from": list("ssm"), "to": list("mmt")}), sources="s", users="t")
    if kind == "system":
        heads = pd.DataFrame({"name": ["all", "pair"], "parent": [None, "all"], "logic": [None, "parallel"]})
        return rc.read_system(pd.concat([heads, parts.assign(parent=["pair", "pair", "all"])]))
    heads = pd.DataFrame({"name": ["top", "pair"], "gate": ["or", "and"], "inputs": ["pair; c", "a; b"]})
    return rc.read_fault_tree(pd.concat([heads, parts]))


LINEAR = {"ageing": [1.3e-5, 1.3e-5, 8e-5]}
BY_AGEING = {"maintenance_factor": 1.75, "maintenance_rule": "ageing"}
LAWS = ["failure_rate", "ageing", "repair_rate"]


@pytest.mark.parametrize("kind", ["network", "system", "tree"])
@pytest.mark.parametrize(
    ("columns", "options", "risk", "shares"),
    [
        ({}, {"change": "uniform"}, "0.056", {"failure_rate": "0.158 0.776", "repair_rate": "-0.039 -0.013"}),
        (
            LINEAR | {"maintenance_factor": 1.3, "maintenance_rule": "total"},
            {},
            "0.205033",
            {"failure_rate": "-0.3539 -0.0829", "ageing": "-0.0605 -0.8791", "repair_rate": "0.4749 1.8410"},
        ),
        (
            LINEAR | BY_AGEING,
            {},
            "0.205957",
            {"failure_rate": "-0.4611 -0.1720", "ageing": "-0.0889 -0.8223", "repair_rate": "0.6388 1.8165"},
        ),
        (
            LINEAR | BY_AGEING,
            {"vary": [*LAWS, "maintenance_factor"]},
            "0.205957",
            {"failure_rate": "-0.2306 -0.0860", "ageing": "-0.0444 -0.4111", "repair_rate": "0.3194 0.9083"}
            | {"maintenance_factor": "0.0444 0.4111"},
        ),
        (
            BY_AGEING | {"beta": 2, "kappa": [0.00255, 0.00255, 0.00633]},
            {},
            "0.206054",
            {"failure_rate": "-0.8234 -0.3071", "kappa": "-0.3175 -2.9390", "beta": "0.0888 0.8223"}
            | {"repair_rate": "1.1409 3.2461"},
        ),
    ],
)
def test_differential_importance_with_ageing(kind, columns, options, risk, shares):
    dim = three(kind, **columns).differential_importance(**options)
    assert dim.risk == digits(risk)
    assert {name: dim.by_parameter.xs(name, level=1)[["a", "c"]].tolist() for name in dim.by_kind.index} == {
        name: all_digits(values) for name, values in shares.items()
    }
    assert dim.table.groupby("parameter")["better"].first()[["failure_rate", "repair_rate"]].tolist() == [
        "lower",
        "higher",
    ]


def test_importance_reaches_copies_groups_and_standby():
    def slope(model, name, value, top):
        return (
            top(model.with_component(name, failure_rate=value * 1.01))
            - top(model.with_component(name, failure_rate=value * 0.99))
        ) / (0.02 * value)

    spare = rc.standby(rc.part("a", rc.Exponential(0.002)), rc.part("b", rc.Exponential(0.001)))
    system = rc.series(spare, rc.part("c", rc.Exponential(0.003), quantity=3, needed=2))
    table = system.differential_importance(200).table.set_index("component")
    for name, row in table.iterrows():
        assert row.derivative == pytest.approx(slope(system, name, row.value, lambda each: each.cdf(200)), rel=1e-3)
    better = system.with_rates(0.5)
    lost = better.with_rates(2, "c").cdf(200) - better.cdf(200)
    assert system.total_order_importance(better, 200)["c"] == pytest.approx(lost / (system.cdf(200) - better.cdf(200)))
    tree = rc.read_fault_tree(DATA / "water_supply_tree.csv")
    found = tree.differential_importance(500).table.set_index(["component", "parameter"])["derivative"]
    expected = slope(tree, "Sand in all pumps", 8e-5, lambda each: each.probability(500))
    assert found["Sand in all pumps", "failure_rate"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("kind", ["network", "system", "tree"])
@pytest.mark.parametrize("jobs", [None, 0.05])
def test_the_best_periods_against_a_search(kind, jobs):
    found = three(kind, **LINEAR, maintenance_period=[300, 300, 120]).best_periods(jobs)
    budget = jobs or 2 / 300 + 1 / 120

    def risk(periods):
        rates = np.array([0.005, 0.005, 0.0005]) + np.array(LINEAR["ageing"]) * periods / 2
        a, b, c = rates / (rates + np.array([0.02, 0.02, 0.03]))
        return 1 - (1 - a * b) * (1 - c)

    def shared(x):
        return np.exp([*x, 0]).sum() / (budget * np.exp([*x, 0]))

    best = optimize.brute(lambda x: risk(shared(x)), [(-5, 3)] * 2, Ns=30)
    assert (found.risk, found.present_risk) == pytest.approx(
        (risk(shared(best)), risk(np.array([300, 300, 120]))), rel=1e-7
    )
    assert found.table["best"].tolist() == pytest.approx(shared(best), rel=2e-3)
    assert (1 / found.table["best"]).sum() == pytest.approx(budget)


def random_network(seed, nodes=6, links=9, **laws):
    """Directed, with parallel links, failing nodes, several sources and several users."""
    draw, names = random.Random(seed), [f"n{n}" for n in range(nodes)]
    pairs = [(draw.choice(names[:n]), names[n]) for n in range(1, nodes)]
    pairs += [tuple(draw.sample(names, 2)) for _ in range(links - len(pairs))]

    def law():
        return {name: draw.uniform(*span) for name, span in laws.items()} or {"probability": draw.uniform(0.01, 0.6)}

    rows = [
        {"name": f"e{n}", "from": a, "to": b, "direction": draw.choice(["both", "one-way"])}
        for n, (a, b) in enumerate(pairs)
    ]
    rows = [row | (law() if n != 2 else {}) for n, row in enumerate(rows)]
    roles = dict(zip(draw.sample(names[1:], 3), ["user", "user", draw.choice(["source", "user"])], strict=True))
    failing = draw.sample(names, 3)
    table = [
        {"node": name, "role": roles.get(name, "source" * (name == "n0")), "weight": draw.randint(1, 5)}
        | (law() if name in failing else {})
        for name in names
    ]

    def served(failed):
        up = {name for name in names if f"node {name}" not in failed}
        reached = {row["node"] for row in table if row["role"] == "source"} & up
        for _ in names:
            for row in (row for row in rows if row["name"] not in failed):
                reached |= {row["to"]} & up if row["from"] in reached else set()
                reached |= {row["from"]} & up if row["to"] in reached and row["direction"] == "both" else set()
        return reached

    chances = {row["name"]: row["probability"] for row in rows if "probability" in row}
    chances |= {f"node {row['node']}": row["probability"] for row in table if "probability" in row}
    return rc.read_network(pd.DataFrame(rows), pd.DataFrame(table)), served, chances


class OneUser:
    def __init__(self, net, user):
        self.cut_set_count = lambda: net.cut_set_count(user)
        self.cut_set_orders = lambda: net.cut_set_orders(user)
        self.cut_sets = lambda t, most: net.cut_sets(t, user, most)
        self.importance = lambda t: net.importance(t, user)


@pytest.mark.parametrize("seed", range(40))
def test_random_directed_networks_against_enumeration(seed):
    net, served, chances = random_network(seed)
    known = {}
    for user in net.users:
        listed = Listed(
            lambda failed, user=user: user not in known.setdefault(failed, known.get(failed) or served(failed)), chances
        )
        listed.check(OneUser(net, user), net.unavailability()[user])
    weighted = sum(net.importance(user=user)["birnbaum"] * weight for user, weight in net.weights.items())
    assert net.importance()["birnbaum"].to_dict() == pytest.approx(weighted.to_dict())
    assert net.risk() == pytest.approx(net.summary()["risk"].sum())


def test_frequency_and_outages_against_the_markov_chain():
    net = rc.read_network("from,to,failure_rate,repair_rate\ns,t,0.01,0.1\ns,t,0.01,0.1\n", sources="s")
    rates = np.array([[-0.02, 0.02, 0], [0.1, -0.11, 0.01], [0, 0.2, -0.2]])
    assert net.summary().loc["t", ["frequency", "mean_outage"]].tolist() == pytest.approx([0.2 / 121, 5])
    assert net.summary(7).loc["t", "frequency"] == pytest.approx(0.01 * linalg.expm(rates * 7)[0, 1])
    expected = [integrate.quad(lambda t, n=n: linalg.expm(rates * t)[0, n], 0, 400)[0] for n in (1, 2)]
    assert [net.outages(400)["t"], net.mean_unavailability(400)["t"]] == pytest.approx(
        [expected[0] / 100, expected[1] / 400]
    )
    assert net.unavailability([0, 7]).to_numpy().ravel() == pytest.approx([0, linalg.expm(rates * 7)[0, 2]])


def test_outages_of_a_wearing_link_are_its_renewal_function():
    net = rc.read_network("from,to,beta,eta,mttr\ns,t,2.5,1000,0\n", sources="s")
    assert net.outages(3000)["t"] == pytest.approx(rc.renewal_function(rc.Weibull(2.5, 1000), 3000), rel=1e-4)


@pytest.mark.parametrize("place", range(25))
def test_public_networks(place):
    row = pd.read_csv(public("networks/expected.csv"), dtype={"source": str, "target": str}).iloc[place]
    links = pd.read_csv(public(f"networks/{row.network}.csv"), dtype=str).assign(
        probability=round(1 - row.edge_reliability, 9)
    )
    found = rc.read_network(links, sources=[row.source], users=[row.target]).unavailability()
    assert found[row.target] == pytest.approx(row.unreliability, rel=1e-9, abs=0)


def grid(side):
    pairs = [
        (f"{x}.{y}", f"{x + dx}.{y + dy}")
        for x, y in np.ndindex(side, side)
        for dx, dy in ((0, 1), (1, 0))
        if max(x + dx, y + dy) < side
    ]
    return pd.DataFrame(pairs, columns=["from", "to"]).assign(failure_rate=1e-3, mttr=50)


@pytest.mark.parametrize(("side", "budget"), [(6, rc.Budget(nodes=1000)), (40, None), (14, rc.Budget(seconds=0.2))])
def test_a_network_that_is_too_large_falls_back_on_simulation(side, budget):
    net = rc.read_network(grid(side), sources="0.0", users=f"{side - 1}.{side - 1}", budget=budget)
    with pytest.raises(rc.TooLarge, match="simulate"):
        net.unavailability()
    method = rc.choose_method(net, 100)
    assert (method.name, "outgrew the budget" in method.reason) == ("direct", True)


LINKS = "from,to,direction,failure_rate,mttr\na,b,one-way,0.001,5\nb,c,,0.001,5\n"


@pytest.mark.parametrize(
    ("links", "nodes", "options", "words"),
    [
        (LINKS, None, {"sources": "b"}, 'No path leads from any source to "a"'),
        (LINKS, "node,role\nb,source\na,user\nc,\n", {}, 'Row 3 .*No path leads from any source to "a"'),
        (LINKS + "b,cc,,0.001,5\n", "node,role\na,source\nb,\nc,user\n", {}, 'Row 4.*no node "cc"'),
        (LINKS, "node,role\na,source\nd,user\n", {}, 'Row 3 \\("d"\\).*No link leads to it'),
        (LINKS.replace("b,c,,0.001", "b,c,,-0.001"), None, {"sources": "a"}, 'Row 3, column "failure_rate".*negative'),
        (LINKS.replace(",5\nb", ",-5\nb"), None, {"sources": "a"}, 'Row 2, column "mttr"'),
        (LINKS, None, {}, "no source"),
        (LINKS, None, {"sources": "z"}, 'no node "z"'),
        (LINKS, None, {"sources": "a", "users": "a"}, "cannot be a consumer too"),
        (LINKS + "c,c,,0.1,1\n", None, {"sources": "a"}, "two different nodes"),
        (LINKS.replace("one-way", "->"), None, {"sources": "a"}, "not a direction"),
        (LINKS, "node,role\na,source\nb,standby\n", {}, "needs a switching_time"),
        (LINKS, "node,role\na,origin\n", {}, "not a role"),
        ("from,to,λ (1/km/yr)\na,b,5\n", None, {"sources": "a"}, "needs a length"),
        ("from,to,mttf,Failure cost (k€)\na,b,5,2\n", None, {"sources": "a"}, "seems to scale"),
        ("from,to,mttf,status\na,b,5,open\n", None, {"sources": "a"}, "normally open if it has a switching_time"),
        ("from,to,mttf,switching_time\na,b,5,1\n", None, {"sources": "a"}, 'Only switching can supply "b"'),
        ("from,to,size\na,b,5\n", None, {"sources": "a"}, 'No link or node has a distribution.*"size"'),
        ("from,to,mttf,normally open\na,b,5,yes\n", None, {"sources": "a"}, "normally open if it has a switching_time"),
        ("from,to,mttf,maintenance_duration\na,b,5,1\n", None, {"sources": "a"}, "means nothing without a period"),
        ("from,to,mttf,restoration\na,b,5,2\n", None, {"sources": "a"}, 'column "restoration".*from 0 to 1'),
    ],
)
def test_a_fault_is_named(links, nodes, options, words):
    with pytest.raises(rc.InputError, match=words):
        rc.read_network(links, nodes, **options)


def test_node_numbers_with_a_decimal_point():
    assert rc.read_network("from,to,q\n1,2.0,0.1\n2,3.0,0.1\n", sources=1).unavailability()["3"] == pytest.approx(0.19)


def test_rates_for_each_kilometre():
    table = "From bus,To bus,Length (m),Failure rate (per km per year),MTTR (h),Status\nS,A,2500,0.2,8,closed\n"
    net = rc.read_network(table, sources="S")
    assert net.parameters("S–A")["failure_rate"] == pytest.approx(0.5 / 8760)
    assert rc.read_network("from,to,λ (1/a),MTTR (h)\nS,A,0.5,8\n", sources="S").risk() == pytest.approx(net.risk())


def test_two_tables_in_two_units():
    links, nodes = "from,to,mttf (years),mttr (years)\na,b,9,1\n", "node,role,mttf (h),mttr (h)\na,source,90,10\n"
    net = rc.read_network(links, nodes)
    assert (net.time_unit, net.parameters("a–b")["mttf"], net.unavailability()["b"]) == (
        "h",
        9 * 8760,
        pytest.approx(0.19),
    )


def test_what_has_no_exact_solution_says_why():
    net = rc.read_network(DATA / "power_supply_links.csv", DATA / "power_supply_nodes.csv")
    for question in (
        net.unavailability,
        net.importance,
        net.differential_importance,
        lambda: rc.choose_method(net, 9, "exact"),
    ):
        with pytest.raises(rc.InputError, match=r'"Bus tie" takes time to switch in. Simulate'):
            question()
    with pytest.raises(rc.InputError, match=r"needs constant rates.*calendar"):
        rc.simulate(net, 100, method="biased")
    assert [rc.choose_method(five(), 9, crews=crews).name for crews in (None, 1)] == ["exact", "direct"]
    never_mended = rc.part("a", rc.Weibull(2, 100), maintenance_period=30)
    assert never_mended.availability(70) == pytest.approx(math.exp(-0.19))


@pytest.mark.parametrize(
    ("header", "values", "reliability"),
    [
        ("MTBF (h)", [10_000, 5000, 3000, 20_000, 8000], "31.57 %"),
        ("Reliability", [0.9, 0.8, 0.7, 0.95, 0.85], "96.69 %"),
    ],
)
def test_a_bridge_with_no_repair_gets_its_reliability(header, values, reliability):
    rows = [f"{ends},{value}" for ends, value in zip(["A,B", "A,C", "B,C", "B,D", "C,D"], values, strict=True)]
    network = rc.read_network("\n".join([f"From,To,{header}", *rows]), sources=["A"], users=["D"])
    assessment = rc.assess(network, 8760, rc.choose_method(network, 8760))
    answer = rc.advise_network(assessment)
    assert reliability in answer.headline
    assert [figure.label for figure in answer.figures] == ['Reliability of "D"']
    assert assessment.users["outages"].isna().all() == (header == "Reliability")
