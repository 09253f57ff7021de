"""The socket between a page and its kernel."""

from typing import Any

from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler


class PromptSocket(VoilaKernelWebsocketHandler):
    """Sends each message at once.

    A slider's move is answered by several small messages. By default TCP holds back the later ones until the browser
    acknowledges the first, which it may put off for 40 ms.
    """

    async def open(self, kernel_id: str) -> None:
        self.set_nodelay(True)
        await super().open(kernel_id)

    def write_error(self, status_code: int, **details: Any) -> None:
        """Jupyter's error page cannot be drawn under Voilà, and a socket's client would not show it."""
        self.finish()
