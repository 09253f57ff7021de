"""Which Python the pages run in, and when an abandoned kernel ends."""

from datetime import UTC, datetime

import zmq
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets import default

# Between the server and its kernels, where other users of the computer could listen.
ENCRYPTION = "auto" if zmq.has("curve") else "disabled"


class OwnPython(KernelSpecManager):
    """Knows no installed kernel, so that a stray ``python3`` cannot replace the one that has relcore."""

    @default("kernel_dirs")
    def _no_kernel_dirs(self) -> list[str]:
        return []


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
