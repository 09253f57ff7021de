"""Work in another thread, with progress and a way to cancel it."""

import threading
import time
from collections.abc import Callable
from typing import Any

_REPORT_EVERY = 0.1  # seconds


class Cancelled(Exception):
    """The user stopped the work, or newer input made it pointless."""


class Job:
    """Runs ``work(progress)``. A cancelled job stops at its next call of ``progress``, and its result is void."""

    def __init__(self, work: Callable[[Callable[..., None]], Any], wake: Callable[[], None]) -> None:
        self.share: float | None = None
        self._wake = wake
        self._reported = time.monotonic()
        self._done, self._cancelled = threading.Event(), threading.Event()
        self._watched = False
        self._value: Any = None
        self._error: Exception | None = None
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def _run(self, work: Callable[[Callable[..., None]], Any]) -> None:
        try:
            self._value = work(self._progress)
        except Exception as error:
            self._error = error
        self._done.set()
        self._tell()

    def _progress(self, share: float) -> None:
        if self._cancelled.is_set():
            raise Cancelled
        self.share = min(max(share, 0.0), 1.0)
        if time.monotonic() - self._reported > _REPORT_EVERY:
            self._reported = time.monotonic()
            self._tell()

    def _tell(self) -> None:
        if self._watched and not self._cancelled.is_set():
            self._wake()

    def wait(self, seconds: float | None) -> None:
        """Wait a while. Only work that outlasts the wait reports back by itself."""
        self._watched = not self._done.wait(seconds)

    def cancel(self) -> None:
        self._cancelled.set()

    @property
    def ended(self) -> bool:
        return self._done.is_set() or self._cancelled.is_set()

    def result(self) -> Any:
        if self._cancelled.is_set():
            raise Cancelled
        if self._error:
            raise self._error
        return self._value
