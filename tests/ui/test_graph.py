import threading

import pytest

from relcore.ui.graph import Graph
from relcore.ui.job import Cancelled


@pytest.fixture
def graph():
    woken = threading.Event()
    graph = Graph(wake=woken.set)
    graph.woken = woken
    return graph


def test_only_what_depends_on_a_change_is_recomputed(graph):
    calls = []
    graph.define("a", lambda: 1)
    graph.define("b", lambda: 2)
    graph.define("sign", lambda a: calls.append("sign") or a > 0)
    graph.define("double", lambda b: calls.append("double") or 2 * b)
    graph.define("both", lambda sign, double: calls.append("both") or (sign, double))
    assert graph.pull("both").value == (True, 4)
    calls.clear()
    graph.define("a", lambda: 5)
    graph.pull("both")
    assert calls == ["sign"]


def test_a_failure_keeps_the_last_good_value_and_blocks_what_follows(graph):
    graph.define("a", lambda: 2)
    graph.define("inverse", lambda a: 1 / a)
    graph.define("shown", lambda inverse: inverse)
    graph.pull("shown")
    graph.define("a", lambda: 0)
    assert (graph.pull("shown").state, graph.pull("shown").value) == ("blocked", 0.5)
    assert isinstance(graph.pull("inverse").error, ZeroDivisionError)
    graph.define("a", lambda: 2)
    assert graph.pull("shown").state == "ready"


def test_unknown_names_and_loops_are_errors(graph):
    graph.define("a", lambda typo: 1)
    assert "typo" in str(graph.pull("a").error)
    graph.define("typo", lambda a: 1)
    assert graph.pull("a").state == "blocked"
    assert "a -> typo -> a" in str(graph.nodes["typo"].error)


def test_the_result_of_superseded_work_is_never_used(graph):
    gates = {1: threading.Event(), 2: threading.Event()}
    graph.patience = 0
    graph.define("a", lambda: 1)
    graph.define("slow", lambda a: gates[a].wait(30) and a, background=True)
    assert graph.pull("slow").state == "running"
    graph.define("a", lambda: 2)
    graph.pull("slow")
    gates[1].set()
    assert graph.pull("slow").state == "running"
    gates[2].set()
    assert graph.woken.wait(30)
    assert graph.pull("slow").value == 2


def test_cancelled_work_stops_at_its_next_report(graph):
    stopped, go = threading.Event(), threading.Event()

    def slow(progress):
        go.wait(30)
        with pytest.raises(Cancelled):
            progress(0.5)
        stopped.set()

    graph.patience = 0
    graph.define("slow", slow, background=True)
    graph.pull("slow")
    graph.cancel()
    assert isinstance(graph.pull("slow").error, Cancelled)
    go.set()
    assert stopped.wait(30)
