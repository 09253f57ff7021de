"""The cap on open pages, each of which holds a kernel."""

import re
from typing import Any

from tornado.web import authenticated
from voila.tornado.handler import TornadoVoilaHandler

from relcore.server.gate import notice

_KERNEL = re.compile(r'"kernelId": "([0-9a-f-]+)"')
_RETRY_SECONDS = 10


class SeatedPage(TornadoVoilaHandler):
    """A seat is held by a request until its page names its kernel, and from then on by that kernel."""

    def initialize(self, seats: set[Any], most: int, **options: Any) -> None:
        super().initialize(**options)
        self._seats, self._most = seats, most

    @authenticated
    async def get(self, path: str | None = None) -> None:
        self._seats -= {seat for seat in self._seats if isinstance(seat, str) and seat not in self.kernel_manager}
        if len(self._seats) >= self._most:
            self.set_header("Retry-After", _RETRY_SECONDS)
            text = "This server is busy with other visitors. Your page will open here as soon as one leaves."
            return notice(self, 503, title="All places are taken", text=text, retry=_RETRY_SECONDS)
        self._seats.add(self)
        try:
            async for html in self.get_generator(path=path):
                if self in self._seats and (kernel := _KERNEL.search(html)):
                    self._seats ^= {self, kernel[1]}
                self.write(html)
                self.flush()
        finally:
            self._seats.discard(self)
