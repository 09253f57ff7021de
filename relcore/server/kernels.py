"""Which Python the pages run in, where a kernel comes from, and when an abandoned kernel ends."""

import contextlib
import math
import time
from datetime import UTC, datetime
from queue import Empty
from typing import Any

import zmq
from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager, ServerKernelManager
from traitlets import Callable, default

from relcore.server.provisioner import WarmProvisioner

# Between the server and its kernels, where other users of the computer could listen.
ENCRYPTION = "auto" if zmq.has("curve") else "disabled"


class OwnPython(KernelSpecManager):
    """Knows no installed kernel, so that a stray ``python3`` cannot replace the one that has relcore."""

    @default("kernel_dirs")
    def _no_kernel_dirs(self) -> list[str]:
        return []


class PromptClient(AsyncKernelClient):
    """Jupyter's client waits for 0.2 s of silence before it calls a kernel ready. A page's cells do not need that."""

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        deadline = time.monotonic() + (timeout or math.inf)
        while time.monotonic() < deadline and await self.is_alive():
            self.kernel_info()
            with contextlib.suppress(Empty):
                reply = await self.shell_channel.get_msg(timeout=1)
                await self.iopub_channel.get_msg(timeout=0.1)  # Output is lost until this channel is connected too.
                return self._handle_kernel_info_reply(reply)
        raise RuntimeError("The kernel did not start.")


class WarmKernelManager(ServerKernelManager):
    """Starts its kernel with relcore's provisioner."""

    source = Callable(config=True, help="Gives the server's one WarmSource.")

    @default("client_factory")
    def _prompt_client(self) -> type:
        return PromptClient

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        self.provisioner = WarmProvisioner(
            self.source(), kernel_id=options.get("kernel_id"), kernel_spec=self.kernel_spec, parent=self
        )
        await super().start_kernel(**options)


class FairCuller(AsyncMappingKernelManager):
    """Counts a kernel's idle time from when a visitor got it.

    A preheated kernel has been idle since it was made, and could be ended before its visitor connects. Voilà
    hides it from the culler while it is in the pool, so the culler's first sight of it starts the clock.
    """

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        if (kernel := self._kernels.get(kernel_id)) is None:  # Its tab closed while others were being culled.
            return
        if not getattr(kernel, "handed_over", False):
            kernel.handed_over, kernel.last_activity = True, datetime.now(UTC)
        await super().cull_kernel_if_idle(kernel_id)
