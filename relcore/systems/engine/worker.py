"""All that is done in OxiDD. It runs in the process that ``process`` starts, and imports little so as to start soon.

A diagram comes in as rows of (variable, high, low), each after its children. Rows 0 and 1 are the two leaves.
"""

import faulthandler
import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Sequence
from typing import Any

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from relcore.systems.engine.logic import ODD, Gate

Rows = Sequence[Sequence[int]]


class _Job:
    def __init__(self, nodes: int) -> None:
        self.nodes = nodes
        self.share = 0.0
        self.managers: list[Any] = []

    def _manager(self, kind: Any, variables: int, work: int) -> Any:
        """A cache that is too small makes the time explode, and a large one is slow to set up."""
        self.managers.append(kind(self.nodes + 2 * variables, max(2**12, min(work, self.nodes, 2**23)), 1))
        self.managers[-1].add_vars(variables)
        return self.managers[-1]

    def formula(self, variables: int, gates: Sequence[Gate], roots: Sequence[int], work: int) -> list[BDDFunction]:
        """Nodes are numbered: false, the variables in their order, then the gates."""
        manager = self._manager(BDDManager, variables, work)
        false, true = manager.false(), manager.true()
        made: list[Any] = [false, *map(manager.var, range(variables))]
        last_use = {literal >> 1: place for place, gate in enumerate(gates) for literal in gate.inputs}
        last_use |= {literal >> 1: len(gates) for literal in roots}
        for place, (least, inputs) in enumerate(gates):
            # Of two orders that stop at the same gate, the one that came there with fewer nodes is ahead.
            self.share = (place + 1 / (2 + manager.approx_num_inner_nodes() / self.nodes)) / len(gates)
            # From the bottom up, each step adds nodes on top and rebuilds none.
            ordered = sorted(inputs, key=lambda literal: -(made[literal >> 1].node_level() or 0))
            result = false
            if least == 1:
                for literal in ordered:
                    result = made[literal >> 1].imp(result) if literal & 1 else made[literal >> 1] | result
            elif least == ODD:
                for literal in ordered:
                    result = made[literal >> 1].equiv(result) if literal & 1 else made[literal >> 1] ^ result
            else:
                reached = [true] + [false] * least
                for done, literal in enumerate(ordered, start=1):
                    for count in range(min(least, done), max(0, least - len(inputs) + done - 1), -1):
                        branches = reached[count - 1], reached[count]
                        reached[count] = made[literal >> 1].ite(*(branches[::-1] if literal & 1 else branches))
                result = reached[least]
            made.append(result)
            for literal in inputs:
                if last_use[literal >> 1] == place:
                    made[literal >> 1] = None
        return [~made[literal >> 1] if literal & 1 else made[literal >> 1] for literal in roots]

    def _closures(self, variables: int, rows: Rows) -> list[BDDFunction]:
        """For each row, the function that is true wherever more has failed than on one of its paths to true."""
        manager = self._manager(BDDManager, variables, 64 * len(rows))
        tests = [manager.var(variable) for variable in range(variables)]
        closed = [manager.false(), manager.true()]
        for variable, high, low in rows:
            closed.append(tests[variable].ite(closed[high] | closed[low], closed[low]))
        return closed

    def cut_sets(self, variables: int, rows: Rows, roots: Sequence[int], coherent: bool) -> list[Any]:
        """Rauzy's decomposition: the minimal sets of x·f₁ + f₀ are those of f₀, and x with those that f₁ alone has."""
        if not coherent:
            closed = self._closures(variables, rows)
            rows, roots = _rows_of([closed[root] for root in roots])
        manager = self._manager(ZBDDManager, variables, 16 * len(rows))
        tests = [manager.singleton(variable) for variable in range(variables)]
        sets = [manager.empty(), manager.base()]
        for variable, high, low in rows:
            sets.append(tests[variable].make_node(sets[high] - sets[low], sets[low]))
        return [sets[root] for root in roots]

    def unions(self, variables: int, rows: Rows, roots: Sequence[int], ends: Sequence[int]) -> list[BDDFunction]:
        """From cut sets: that one of a module's has failed and, for each variable, that the rest of one with it has.

        The variables of a module stop before its entry in ``ends``.
        """
        closed = self._closures(variables, rows)
        false = closed[0]
        tests = [false.manager.var(variable) for variable in range(variables)]
        levels: list[list[tuple[int, int, int]]] = [[] for _ in range(variables)]
        for row, (variable, high, low) in enumerate(rows, start=2):
            levels[variable].append((row, high, low))
        rests = []
        for root, start, end in zip(roots, [0, *ends], ends, strict=False):
            for chosen in range(start, end):
                rest = {row: closed[high] for row, high, _ in levels[chosen]}
                for variable in range(chosen - 1, start - 1, -1):
                    for row, high, low in levels[variable]:
                        if high in rest:
                            without = rest.get(low, false)
                            rest[row] = tests[variable].ite(rest[high] | without, without)
                        elif low in rest:
                            rest[row] = rest[low]
                rests.append(rest.get(root, false))
        return [*(closed[root] for root in roots), *rests]


def _rows_of(functions: Sequence[BDDFunction]) -> tuple[Rows, list[int]]:
    manager = functions[0].manager
    places, rows = {manager.false(): 0, manager.true(): 1}, []

    def place(function: Any) -> int:
        if function not in places:
            rows.append((function.node_var(), *map(place, function.cofactors())))
            places[function] = len(rows) + 1
        return places[function]

    return rows, [place(function) for function in functions]


def _answer(name: str, file: str, nodes: int, arguments: tuple[Any, ...]) -> tuple[float | str | None, int]:
    job, outcome = _Job(nodes), None
    try:
        roots = getattr(job, name)(*arguments)
        roots[0].manager.export_dddmp(file, roots, ascii=True)
    except DDMemoryError:
        return job.share, nodes
    except Exception:
        outcome = traceback.format_exc()
    return outcome, sum(manager.approx_num_inner_nodes() for manager in job.managers)


def _loop() -> None:
    while True:
        try:
            seconds, *request = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        faulthandler.dump_traceback_later(min(seconds, 1e6), exit=True)  # In case the caller has been killed.
        reply = _answer(*request)
        faulthandler.cancel_dump_traceback_later()
        pickle.dump(reply, sys.stdout.buffer)
        sys.stdout.buffer.flush()


def serve() -> None:
    """OxiDD recurses once for each variable, so the work gets a thread with a large stack."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python would wait for OxiDD before it ended.
    sys.setrecursionlimit(10**6)
    threading.stack_size(200 * 2**20)
    thread = threading.Thread(target=_loop)
    thread.start()
    thread.join()
    os._exit(0)
