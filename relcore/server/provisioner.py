"""Starting a kernel from a process that has its imports done: by forking it, or by using it up."""

import asyncio
import contextlib
import json
import os
import signal
import subprocess
import sys
import threading
import time
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.launcher import launch_kernel
from jupyter_client.provisioning import LocalProvisioner

from relcore.server.processes import is_alive

_REFILL_SECONDS = 3  # A new spare would take the processor from the page that is loading.


def _start(function: str, **options: Any) -> subprocess.Popen[bytes]:
    command = [sys.executable, "-P", "-c", f"from relcore.server import warm; warm.{function}()"]
    environment = {name: value for name, value in os.environ.items() if name != "JPY_PARENT_PID"}
    return launch_kernel(command, stdin=subprocess.PIPE, env=environment, **options)


class WarmSource(ABC):
    """Keeps one process of `relcore.server.warm` ready."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._wait_until = 0.0

    @abstractmethod
    def _new_process(self) -> subprocess.Popen[bytes]: ...

    @abstractmethod
    def _kernel_from(self, process: subprocess.Popen[bytes], request: bytes) -> Any: ...

    def _ready(self) -> subprocess.Popen[bytes]:
        if self._process is None or self._process.poll() is not None:
            self.close()
            self._process = self._new_process()
            self._wait_until = time.monotonic() + _REFILL_SECONDS  # One that cannot start is not tried without pause.
        return self._process

    def keep_warm(self) -> None:
        """Replace a process that has died or been used up. It never waits."""
        if time.monotonic() >= self._wait_until and self._lock.acquire(blocking=False):
            try:
                self._ready()
            finally:
                self._lock.release()

    def kernel(self, request: bytes) -> Any:
        """The process of a new kernel. A warm process that dies meanwhile is replaced once."""
        with self._lock:
            try:
                return self._kernel_from(self._ready(), request)
            except (OSError, ValueError):
                self.close()
                return self._kernel_from(self._ready(), request)

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            process.wait()
            for pipe in filter(None, [process.stdin, process.stdout]):
                with contextlib.suppress(OSError):
                    pipe.close()


class Spare(WarmSource):
    """For Windows, which cannot fork, and macOS, whose libraries do not survive it."""

    def _new_process(self) -> subprocess.Popen[bytes]:
        return _start("wait_as_spare")

    def _kernel_from(self, process: subprocess.Popen[bytes], request: bytes) -> subprocess.Popen[bytes]:
        assert process.stdin
        process.stdin.write(request)
        process.stdin.close()
        self._process, self._wait_until = None, time.monotonic() + _REFILL_SECONDS
        return process


class Forking(WarmSource):
    """The fork server of `multiprocessing` would not do: when it dies, it reports all its children as dead."""

    def _new_process(self) -> subprocess.Popen[bytes]:
        return _start("fork_on_request", stdout=subprocess.PIPE, independent=True)

    def _kernel_from(self, process: subprocess.Popen[bytes], request: bytes) -> "ForkedKernel":
        assert process.stdin
        assert process.stdout
        process.stdin.write(request)
        process.stdin.flush()
        return ForkedKernel(int(process.stdout.readline()))


class ForkedKernel:
    """What Jupyter needs of a `subprocess.Popen`, for a process that is not the server's child."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self.pid, self._process = pid, psutil.Process(pid)

    def poll(self) -> int | None:
        return None if is_alive(self._process) else 0

    def wait(self) -> int:
        """Jupyter calls it only once `poll` has shown the end."""
        return 0

    def send_signal(self, number: int) -> None:
        with contextlib.suppress(psutil.NoSuchProcess):
            self._process.send_signal(number)

    def terminate(self) -> None:
        self.send_signal(signal.SIGTERM)

    def kill(self) -> None:
        with contextlib.suppress(psutil.NoSuchProcess):
            self._process.kill()


class WarmProvisioner(LocalProvisioner):
    """Jupyter's provisioner of local kernels, with the process taken from ``source``."""

    def __init__(self, source: WarmSource, **options: Any) -> None:
        super().__init__(**options)
        self._source, self._launches = source, 0

    @property
    def is_unharmed(self) -> bool:
        """Whether the kernel runs, and has never been restarted."""
        return self._launches == 1 and self.process is not None and self.process.poll() is None

    async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
        folder = Path(options.get("cwd") or ".").resolve()
        # Some of Voilà's keys are members of an enumeration, which JSON writes as their values.
        environment = {name: value for name, value in (options.get("env") or {}).items() if name != "JPY_PARENT_PID"}
        request = {"arguments": cmd[cmd.index("-f") :], "environment": environment, "folder": str(folder)}
        self.process = await asyncio.to_thread(self._source.kernel, json.dumps(request).encode() + b"\n")
        self._launches += 1
        self.pid, self.cwd = self.process.pid, folder
        # Each kernel leads a group of its own. Asking the system could come before a forked one has left its parent's.
        self.pgid = self.pid if os.name == "posix" else None
        return self.connection_info
