"""Run as a program: import what the pages need, and then turn requests into kernels.

A request is one line of JSON on standard input. A spare process becomes the kernel itself. A forking one makes a copy
of itself for each request, and replies with the copy's process id. It never holds a visitor's data, and has no thread.
"""

import contextlib
import gc
import importlib
import json
import os
import pkgutil
import random
import select
import signal
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from ipykernel.kernelapp import IPKernelApp

import relcore
from relcore.bundled import DASHBOARDS
from relcore.server.processes import is_alive, release_memory

_LIBRARIES = ["anywidget", "ipykernel.debugger", "lifelines", "plotly.graph_objects", "relcore.ui.page"]
_QUIET_SECONDS = 4
_NO_PARENT = 1  # A kernel then watches no parent, and still prints no advice on how to connect to it.
_NOT_FOR_PAGES = ("relcore.__main__", "relcore.cli", "relcore.server")


def _import_libraries() -> None:
    os.environ["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"  # Or the debugger would print a remark in the server's log.
    for name in _LIBRARIES:
        importlib.import_module(name)


def _import_all_of_relcore() -> None:
    for module in pkgutil.walk_packages(relcore.__path__, "relcore."):
        if not module.name.startswith(_NOT_FOR_PAGES):
            importlib.import_module(module.name)


def _rehearse(notebook: Path) -> None:
    """Run a page on its example, so that what it loads and compiles on first use is there in every later kernel."""
    from relcore.systems.engine import process
    from relcore.ui import headless, parts

    with contextlib.suppress(Exception):  # The page's visitor will see the fault.
        headless.run_notebook(notebook)
    parts.close_all()
    process.end_idle()
    for thread in threading.enumerate():
        if thread is not threading.current_thread():
            thread.join()


def _run_kernel(request: dict[str, Any]) -> None:
    import ipywidgets

    os.environ.update(request["environment"])
    os.chdir(request["folder"])
    app = IPKernelApp.instance(parent_handle=int(os.environ.get("JPY_PARENT_PID", _NO_PARENT)))
    app.initialize(request["arguments"])
    sys.path.append("")  # It was started with -P. Like any kernel, it is to find the modules beside its notebook.
    ipywidgets.register_comm_target()  # It was imported before there was a kernel to register with.
    app.start()


def wait_as_spare() -> None:
    _import_libraries()
    if line := sys.stdin.buffer.readline():
        _run_kernel(json.loads(line))


if sys.platform != "win32":

    def _requests() -> Iterator[bytes]:
        """In the pauses between them, relcore's own notebooks are rehearsed one by one."""
        requests = os.fdopen(0, "rb", buffering=0, closefd=False)
        waiting, pause = [path for path in DASHBOARDS.glob("*.ipynb") if path.stem != "index"], _QUIET_SECONDS
        while True:
            if waiting and not select.select([requests], [], [], pause)[0]:
                _rehearse(waiting.pop())
                pause = 0
            elif line := requests.readline():
                pause = _QUIET_SECONDS
                yield line
            else:
                return

    def fork_on_request() -> None:
        server = psutil.Process(os.getppid())
        replies = os.fdopen(os.dup(1), "wb", buffering=0)
        os.dup2(2, 1)  # Nothing that a library prints may pass for a reply.
        _import_libraries()
        _import_all_of_relcore()
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # The system then clears away each kernel that ends.
        for line in _requests():
            gc.collect()
            release_memory()
            gc.freeze()  # Or a kernel's collector would write to every shared page of memory, and so copy it.
            if kernel := os.fork():
                replies.write(b"%d\n" % kernel)
                continue
            replies.close()
            _stand_alone(server)
            _run_kernel(json.loads(line))
            return

    def _stand_alone(server: psutil.Process) -> None:
        """Give a new copy its own signals, input and random numbers. It ends with the server, not with its parent."""
        os.setsid()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        random.seed()
        np.random.seed()
        threading.Thread(target=_end_with, args=(server,), daemon=True).start()


def _end_with(server: psutil.Process) -> None:
    while is_alive(server):
        time.sleep(2)
        release_memory()
    os._exit(1)
