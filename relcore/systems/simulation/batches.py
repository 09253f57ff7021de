"""Histories in batches, on any executor. Neither the batches nor their order depend on the workers."""

import os
from collections import deque
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from typing import NamedTuple

import numpy as np

from relcore.errors import InputError
from relcore.progress import Progress
from relcore.systems.simulation import layout as at

_WORK, _FEWEST_BATCHES, _MOST_BATCHES = (
    400_000,
    16,
    20_000,
)  # _WORK is in events, and takes some hundredths of a second.
_TABLED_PARTS, _TABLED_OUTPUTS, _MOST_BYTES_WAITING = 12, 62, 10**8


class Job(NamedTuple):
    model: at.Plant | at.Chain
    wiring: at.Wiring
    state: at.State
    seed: int


def with_table(wiring: at.Wiring, state: at.State) -> at.Wiring:
    """Few parts have few states, and looking one up is quicker than a search."""
    from relcore.systems.simulation.connectivity import tabulate

    layers, parts = state.down.shape
    if parts > _TABLED_PARTS or state.cut.shape[1] > _TABLED_OUTPUTS:
        return wiring
    table = np.zeros((layers, 2**parts), np.int64)
    tabulate(wiring, at.State(*(each.copy() for each in state)), table)
    return wiring._replace(table=table)


def _empty(job: Job) -> at.Sums:
    users, parts = len(job.model.users), len(job.model.parts)
    sets = job.model.rates.shape[-1] if isinstance(job.model, at.Chain) else 0
    shapes = (users + 1, 6, 2), (users, at.POINTS + 2, 2), (parts, 2, 2), (6, 2), (sets, 3), (3, 2)
    return at.Sums(*map(np.zeros, shapes))


def _own(arrays: tuple) -> tuple:
    """An array that has crossed a network is read-only, and would have the kernel compiled again."""
    return type(arrays)(
        *(np.require(each, requirements=["C", "W", "A"]) if isinstance(each, np.ndarray) else each for each in arrays)
    )


def batch(job: Job, first: int, last: int) -> at.Sums:
    from relcore.systems.simulation import direct

    model, wiring, fresh = map(_own, job[:3])
    sums, state, seed = _empty(job), at.State(*(each.copy() for each in fresh)), np.uint64(job.seed)
    if isinstance(model, at.Chain):
        from relcore.systems.simulation import rare

        done = rare.run(model, wiring, state, rare.Work.of(model), sums, seed, first, last)
    else:
        assert isinstance(model, at.Plant)
        done = direct.run(model, wiring, state, fresh, direct.Work.of(model, len(state.down)), sums, seed, first, last)
        sums.curve[:] = sums.curve[..., :1].cumsum(1)  # Each history adds 0 or 1, which is its own square.
    if not done:
        raise InputError(
            f"A Monte Carlo run has over {direct.MOST_EVENTS:,} events. Shorten the mission.", "mission_time"
        )
    return sums


def summed(job: Job, histories: int, work: float, executor: Executor | None, progress: Progress | None) -> at.Sums:
    """``work`` is about that of one history, in events."""
    size = max(1, min(int(_WORK / work), -(-histories // _FEWEST_BATCHES)), -(-histories // _MOST_BATCHES))
    total = _empty(job)
    ahead = int(np.clip(_MOST_BYTES_WAITING // sum(each.nbytes for each in total), 4, 256))
    starts, waiting, done = iter(range(0, histories, size)), deque[Future[at.Sums]](), 0
    with ExitStack() as stack:
        pool = executor or stack.enter_context(ThreadPoolExecutor(os.cpu_count()))
        stack.callback(lambda: [future.cancel() for future in waiting])
        while done < histories:
            while len(waiting) < ahead and (first := next(starts, None)) is not None:
                waiting.append(pool.submit(batch, job, first, min(first + size, histories)))
            for own, part in zip(total, waiting.popleft().result(), strict=True):
                own += part
            done = min(done + size, histories)
            if progress:
                progress(done / histories)
    return total
