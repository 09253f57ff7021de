import math
import random
import signal
import sys
import time

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import relcore as rc
from relcore.systems.engine import process
from tests.support import DATA, digits, public
from tests.systems.enumeration import Listed

GATES = {
    "and": all,
    "or": any,
    "at least 2": lambda values: sum(values) >= 2,
    "at least 3": lambda values: sum(values) >= 3,
    "not": lambda values: not values[0],
    "xor": lambda values: sum(values) % 2,
    "nand": lambda values: not all(values),
    "nor": lambda values: not any(values),
}


def tree_of(gates, probabilities, **options):
    rows = [(name, kind, "; ".join(inputs), None) for name, (kind, inputs) in gates.items()]
    rows += [(name, "house" if name.startswith("house") else "", "", q) for name, q in probabilities.items()]
    table = pd.DataFrame(rows, columns=["name", "gate", "inputs", "probability"])
    return rc.read_fault_tree(table, top=list(gates)[-1], **options)


def random_tree(seed, negation):
    """Odd seeds share events freely. Even ones take each input once where they can, which makes modules."""
    draw = random.Random(seed)
    chances = {f"e{n}": draw.choice([draw.random(), 10 ** draw.uniform(-6, -1)]) for n in range(draw.randint(3, 12))}
    houses = {"house": draw.choice([0, 1])} if seed % 5 == 0 else {}
    gates, unused = {}, [*chances, *houses]
    while len(unused) > 1 or not gates:
        kind = draw.choice(list(GATES) if negation else ["and", "or", "and", "or", "at least 2", "at least 3"])
        size = {"not": 1, "at least 3": 4}.get(kind, draw.randint(2, 3))
        inputs = {
            unused.pop(draw.randrange(len(unused)))
            for _ in range(min(len(unused), size - seed % 2 * draw.randint(0, 1)))
        }
        inputs |= {draw.choice([*chances, *gates]) for _ in range(size - len(inputs))}
        if len(inputs) < size:
            kind = "or"
        unused.append(f"g{len(gates)}")
        gates[unused[-1]] = kind, sorted(inputs)

    def fails(failed):
        values = {name: name in failed for name in chances} | houses
        for name, (kind, inputs) in gates.items():
            values[name] = GATES[kind]([values[each] for each in inputs])
        return values[name]

    return tree_of(gates, chances | houses), Listed(fails, chances)


@pytest.mark.parametrize("negation", [False, True])
@pytest.mark.parametrize("seed", range(60))
def test_random_trees_against_enumeration(seed, negation):
    tree, listed = random_tree(seed, negation)
    listed.check(tree, tree.probability())
    assert negation or tree.coherent
    assert rc.read_fault_tree(tree.to_xml()) == tree == rc.read_fault_tree(tree.to_frame(), top=tree.top)


def test_the_cut_sets_of_the_textbook_tree():
    gates = {"AB": ("and", "AB"), "DB": ("and", "DB"), "CD": ("and", ["C", "D", "DB"]), "T": ("or", ["AB", "A", "CD"])}
    tree = tree_of(gates, {"A": 0.1, "B": 0.2, "C": 0.3, "D": 0.4})
    assert [set(events) for events in tree.cut_sets()["events"]] == [{"A"}, {"B", "C", "D"}]
    assert tree.probability() == pytest.approx(0.1 + 0.9 * 0.024)


def test_tiny_probabilities_keep_their_digits():
    gates = {"pair": ("and", "ab"), "top": ("or", ["pair", "c"])}
    tree = tree_of(gates, {"a": 1e-40, "b": 1e-50, "c": 1e-120})
    assert tree.probability() == pytest.approx(1e-90, rel=1e-14, abs=0)
    assert tree.importance().loc["a", "rrw"] == pytest.approx(1e30, rel=1e-12)


@pytest.mark.parametrize("shared", [False, True])
def test_a_chain_of_5000_nested_gates(shared):
    chances, gates = {"g0": 0.3, "s": 0.25}, {}
    given = np.array([0.3, 0.3])  # With s working, and failed.
    for n in range(1, 5001):
        chances[f"e{n}"] = q = 0.001 if n % 2 else 0.999
        joins = shared and n % 500 == 2
        gates[f"g{n}"] = "or" if n % 2 else "and", [f"g{n - 1}", f"e{n}", *["s"] * joins]
        given = given + (1 - given) * q if n % 2 else given * q * np.array([not joins, 1])
    tree = tree_of(gates, chances)
    assert tree.probability() == pytest.approx(given @ [0.75, 0.25], rel=1e-11)
    assert tree.cut_set_count() == 2501
    assert len(tree.importance(fussell_vesely=not shared)) == 5001 + shared
    assert rc.read_fault_tree(tree.to_xml()) == tree


def test_a_vote_among_a_thousand():
    events = {f"e{n}": 0.02 for n in range(1000)}
    tree = tree_of({"top": ("at least 30", list(events))}, events)
    assert tree.probability() == pytest.approx(stats.binom.sf(29, 1000, 0.02), rel=1e-11)
    assert tree.cut_set_orders() == {30: math.comb(1000, 30)}


def tangle(**budget):
    """Random triples of 120 events: no order of them gives a small diagram."""
    draw, events = random.Random(1), {f"e{n}": 0.1 for n in range(120)}
    gates = {f"g{n}": ("and", draw.sample(list(events), 3)) for n in range(400)}
    return tree_of(gates | {"top": ("or", list(gates))}, events, budget=rc.Budget(**budget))


@pytest.mark.parametrize(("budget", "words"), [({"nodes": 5000}, "5,000 nodes"), ({"seconds": 0.3}, "0.3 s")])
def test_a_budget_stops_the_work_and_offers_simulation(budget, words):
    with pytest.raises(rc.TooLarge, match=f"budget of {words}.*simulate"):
        tangle(**budget).probability()
    assert tree_of({"top": ("and", "ab")}, {"a": 0.5, "b": 0.5}).probability() == 0.25


def test_progress_can_cancel():
    start = time.monotonic()

    def progress(share):
        assert 0 <= share <= 1
        if time.monotonic() > start + 0.2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        tangle().solve(progress)


ARALIA = "baobab1 baobab2 cea9601 chinese das9201 das9202 das9204 das9205 das9206 das9208 das9209 das9601 edf9201"
ARALIA += " edf9202 edf9204 edf9206 edfpa14b edfpa14o edfpa14q edfpa14r edfpa15b edfpa15p edfpa15q edfpa15r ftr10"
ARALIA += " isp9601 isp9602 isp9604 isp9605 isp9606"
SMALL = "two_train theatre ne574 lift three_motor small_tree bscu hipps chinese_p02"


@pytest.mark.parametrize("name", [*SMALL.split(), *ARALIA.split()])
def test_public_trees(name):
    row = pd.read_csv(public("fault_trees/expected.csv"), dtype=str, index_col="name").fillna("").loc[name]
    tree = rc.read_fault_tree([public(f"fault_trees/{file}") for file in row.files.split()])
    assert tree.probability(8760) == tree.probability() == digits(row.expected_probability)
    if row.scram_mcs_by_order:
        assert tree.cut_set_count() == int(row.expected_mcs)
        counts = enumerate(map(int, row.scram_mcs_by_order.split()), start=1)
        assert tree.cut_set_orders() == {order: count for order, count in counts if count}
    again = rc.read_fault_tree(tree.to_xml())
    assert again == tree == rc.read_fault_tree(tree.to_frame().to_csv(index=False), decimal="point")
    assert again.to_xml() == tree.to_xml()


def test_the_hardest_public_tree_stops_cleanly_at_a_small_budget():
    tree = rc.read_fault_tree(public("fault_trees/aralia/das9701.xml"), budget=rc.Budget(seconds=1))
    with pytest.raises(rc.TooLarge, match="outgrew the budget of 1 s"):
        tree.probability()


if sys.platform == "win32":  # Its only way to end another process cannot be told from a crash.
    ENDINGS = [(signal.SIGTERM, RuntimeError, "lack of memory")]
else:
    ENDINGS = [(sign, rc.InputError, "interrupted") for sign in (signal.SIGINT, signal.SIGTERM)]
    ENDINGS.append((signal.SIGKILL, RuntimeError, "lack of memory"))


@pytest.mark.parametrize(("sign", "error", "words"), ENDINGS)
def test_a_worker_that_is_stopped_is_not_said_to_lack_memory(sign, error, words, monkeypatch):
    def tree():
        return rc.read_fault_tree(DATA / "water_supply_tree.csv")

    tree().solve()
    worker = process._take()
    worker.process.send_signal(sign)
    monkeypatch.setattr(process, "_take", lambda: worker)
    with pytest.raises(error, match=words):
        tree().solve()
