"""Run as a program: import what the pages need, and then turn requests into kernels.

A request is one line of JSON on standard input. A spare process becomes the kernel itself. A forking one makes a copy
of itself for each request, and replies with the copy's process id. It never holds a visitor's data, and has no thread.
"""

import gc
import importlib
import json
import os
import pkgutil
import random
import signal
import sys
import threading
import time
from typing import Any

import numpy as np
import psutil
from ipykernel.kernelapp import IPKernelApp

import relcore
from relcore.server.processes import is_alive

_LIBRARIES = ["anywidget", "ipykernel.debugger", "lifelines", "plotly.graph_objects", "relcore.ui.page"]
_NOT_FOR_PAGES = ("relcore.__main__", "relcore.cli", "relcore.server")


def _import_libraries() -> None:
    for name in _LIBRARIES:
        importlib.import_module(name)


def _import_all_of_relcore() -> None:
    for module in pkgutil.walk_packages(relcore.__path__, "relcore."):
        if not module.name.startswith(_NOT_FOR_PAGES):
            importlib.import_module(module.name)


def _run_kernel(request: dict[str, Any]) -> None:
    import ipywidgets

    os.environ.update(request["environment"])
    os.chdir(request["folder"])
    app = IPKernelApp.instance()
    app.initialize(request["arguments"])
    sys.path.append("")  # It was started with -P. Like any kernel, it is to find the modules beside its notebook.
    ipywidgets.register_comm_target()  # It was imported before there was a kernel to register with.
    app.start()


def wait_as_spare() -> None:
    _import_libraries()
    if line := sys.stdin.buffer.readline():
        _run_kernel(json.loads(line))


if sys.platform != "win32":

    def fork_on_request() -> None:
        server = psutil.Process(os.getppid())
        replies = os.fdopen(os.dup(1), "wb", buffering=0)
        os.dup2(2, 1)  # Nothing that a library prints may pass for a reply.
        _import_libraries()
        _import_all_of_relcore()
        gc.collect()
        gc.freeze()  # Or the collector would write to every shared page of memory, and so copy it.
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # The system then clears away each kernel that ends.
        for line in sys.stdin.buffer:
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
    os._exit(1)
