"""The cap on open pages, each of which holds a kernel."""

import asyncio
import re
import secrets
import time
from typing import Any

from tornado.web import authenticated
from voila.tornado.handler import TornadoVoilaHandler

from relcore.server.gate import notice

_KERNEL = re.compile(r'"kernelId": "([0-9a-f-]+)"')
_COOKIE = "relcore-visitor"
_RETRY_SECONDS, _LEAVING_SECONDS = 10, 8


class LimitedPage(TornadoVoilaHandler):
    """A place is held by a request until its page names its kernel, and from then on by that kernel.

    ``places`` says whose each is, by a cookie, so that a visitor who reloads or turns to another page keeps theirs.
    """

    def initialize(self, places: dict[Any, str], most: int, **options: Any) -> None:
        super().initialize(**options)
        self._places, self._most = places, most

    @authenticated
    async def get(self, path: str | None = None) -> None:
        visitor = self.get_cookie(_COOKIE) or self._new_visitor()
        try:
            if not await self._admitted(visitor):
                self.set_header("Retry-After", _RETRY_SECONDS)
                text = "This server is busy with other visitors. Your page will open here as soon as one leaves."
                return notice(self, 503, title="All places are taken", text=text, retry=_RETRY_SECONDS)
            async for html in self.get_generator(path=path):
                if self in self._places and (kernel := _KERNEL.search(html)):
                    self._places[kernel[1]] = self._places.pop(self)
                self.write(html)
                self.flush()
        finally:
            self._places.pop(self, None)

    def _new_visitor(self) -> str:
        visitor = secrets.token_urlsafe(12)
        self.set_cookie(_COOKIE, visitor, path=self.base_url, httponly=True, samesite="Lax")
        return visitor

    async def _admitted(self, visitor: str) -> bool:
        """The page that a visitor has just left takes a moment to end. Meanwhile nobody else can have its place."""
        held = [place for place, owner in self._places.items() if owner == visitor]
        self._places[self], until = visitor, time.monotonic() + _LEAVING_SECONDS * bool(held)
        while True:
            for place in [
                place for place in self._places if isinstance(place, str) and place not in self.kernel_manager
            ]:
                del self._places[place]
            if len(self._places) <= self._most:
                return True
            if time.monotonic() >= until:
                return False
            await asyncio.sleep(0.1)
