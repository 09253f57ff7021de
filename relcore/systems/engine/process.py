"""Calling OxiDD in a process of its own.

One operation on decision diagrams can run for hours and cannot be interrupted, so only ending its process keeps a
budget of time. The process is kept for a while, since starting it takes longer than most models do.
"""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from relcore.errors import InputError
from relcore.systems.engine.budget import Meter

_IDLE_SECONDS = 30
_INTERRUPTED = -signal.SIGINT, -signal.SIGTERM, 0xC000013A  # The last is the exit code of Ctrl+C on Windows.
_KEPT_UP_TO = 2**22  # Nodes. After more, the process is ended to free its memory.


class _Worker:
    def __init__(self) -> None:
        home = str(Path(__file__).resolve().parents[3])
        start = "import sys; sys.path.append(sys.argv[1]); from relcore.systems.engine.worker import serve; serve()"
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", start, home],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self.owner = os.getpid()
        self.timer: threading.Timer | None = None

    def ask(self, request: tuple[Any, ...], replies: list[Any]) -> None:
        assert self.process.stdin
        assert self.process.stdout
        try:
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()
            replies.append(pickle.load(self.process.stdout))
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(5)  # For the cause of its end.

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with suppress(OSError):
                pipe.close()


_idle: list[_Worker] = []
_lock = threading.Lock()


def _take() -> _Worker:
    with _lock:
        while _idle:
            worker = _idle.pop()
            if worker.owner == os.getpid() and worker.process.poll() is None:
                assert worker.timer
                worker.timer.cancel()
                return worker
    return _Worker()


def _keep(worker: _Worker) -> None:
    worker.timer = threading.Timer(_IDLE_SECONDS, end_idle, [worker])
    worker.timer.daemon = True
    with _lock:
        worker.timer.start()
        _idle.append(worker)


@atexit.register
def end_idle(only: _Worker | None = None) -> None:
    with _lock:
        for worker in [each for each in _idle if only in (None, each) and each.owner == os.getpid()]:
            _idle.remove(worker)
            assert worker.timer
            worker.timer.cancel()
            worker.end()


def call(meter: Meter, job: str, nodes: int, *arguments: Any, give_up: Callable[[], bool] = bool) -> bytes | float:
    """The diagram that a job of ``worker`` writes or, if it runs out of nodes or is given up, the share that it did."""
    worker, replies = _take(), list[Any]()
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "diagram"
        request = meter.budget.seconds + 10, job, str(file), nodes, arguments
        thread = threading.Thread(target=worker.ask, args=(request, replies), daemon=True)
        try:
            thread.start()
            while thread.is_alive():
                meter.check()
                if give_up():
                    return 0.0
                thread.join(0.05)
        finally:
            if replies and replies[0][1] <= _KEPT_UP_TO:
                _keep(worker)
            else:
                worker.end()
        if not replies and worker.process.returncode in _INTERRUPTED:
            raise InputError("The calculation was interrupted. Start it again.")  # As when a kernel is stopped.
        if not replies:
            raise RuntimeError("The process that builds decision diagrams ended, most likely for lack of memory.")
        if isinstance(share := replies[0][0], str):
            raise RuntimeError(share)
        return file.read_bytes() if share is None else float(share)
