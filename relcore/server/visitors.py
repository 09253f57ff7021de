"""Whose each kernel is, and the cap on open pages."""

import asyncio
import re
import secrets
import time
from collections.abc import Container
from typing import Any

from tornado.httputil import HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.web import authenticated
from voila.tornado.handler import TornadoVoilaHandler

from relcore.server.notices import notice

_KERNEL = re.compile(r'"kernelId": "([0-9a-f-]+)"')
_COOKIE = "relcore-visitor-"
_RETRY_SECONDS, _LEAVING_SECONDS = 10, 8


def _secrets_of(request: HTTPServerRequest) -> list[str]:
    """Tabs that a new visitor opens at once each get a cookie. With one name, the last would displace the others."""
    return sorted(cookie.value for name, cookie in request.cookies.items() if name.startswith(_COOKIE) and cookie.value)


class Visitors:
    """A place is held by a request until its page names its kernel, and from then on by that kernel.

    ``owners`` has, for each place, the secret in its visitor's cookie. ``most`` is the number of places, if limited.
    """

    def __init__(self, kernels: Container[str], most: int | None) -> None:
        self.owners: dict[Any, str] = {}
        self._kernels, self._most = kernels, most

    def owns(self, request: HTTPServerRequest, kernel_id: str) -> bool:
        owner = self.owners.get(kernel_id, "").encode()
        return any(secrets.compare_digest(owner, held.encode()) for held in _secrets_of(request))

    async def admit(self, place: Any, visitor: str) -> bool:
        """The page that a visitor has just left takes a moment to end. Meanwhile nobody else can have its place."""
        until = time.monotonic() + (_LEAVING_SECONDS if visitor in self.owners.values() else 0)
        self.owners[place] = visitor
        while True:
            for ended in [each for each in self.owners if isinstance(each, str) and each not in self._kernels]:
                del self.owners[ended]
            if self._most is None or len(self.owners) <= self._most:
                return True
            if time.monotonic() >= until:
                return False
            await asyncio.sleep(0.1)


class VisitorsPage(TornadoVoilaHandler):
    """Voilà's page, with its kernel given to the visitor who asked."""

    def initialize(self, visitors: Visitors, **options: Any) -> None:
        super().initialize(**options)
        self._visitors = visitors

    @authenticated
    async def get(self, path: str | None = None) -> None:
        owners = self._visitors.owners
        try:
            if not await self._visitors.admit(self, self._visitor()):
                self.set_header("Retry-After", _RETRY_SECONDS)
                text = "This server is busy with other visitors. Your page will open here as soon as one leaves."
                return notice(self, 503, title="All places are taken", text=text, retry=_RETRY_SECONDS)
            async for html in self.get_generator(path=path):
                if self in owners and (kernel := _KERNEL.search(html)):
                    owners[kernel[1]] = owners.pop(self)
                self.write(html)
                self.flush()
        finally:
            owners.pop(self, None)

    def _visitor(self) -> str:
        if held := _secrets_of(self.request):
            return held[0]
        secret = secrets.token_urlsafe(24)
        secure = self.request.headers.get("X-Forwarded-Proto") == "https"
        name = _COOKIE + secrets.token_hex(4)
        self.set_cookie(name, secret, path=self.base_url, httponly=True, samesite="Lax", secure=secure)
        return secret

    def should_use_rendered_notebook(self, notebook_data: dict[str, Any], *others: Any) -> bool:
        """Voilà would have a visitor wait for the next preheated kernel, which takes longer than a new one."""
        if not super().should_use_rendered_notebook(notebook_data, *others):
            return False
        manager, name = self.kernel_manager, self.path_args[0]
        waiting = manager._pools[name][0]
        if not waiting.done():
            return False
        kernel_id = None if waiting.exception() else waiting.result()["kernel_id"]
        if kernel_id in manager._kernels and manager.get_kernel(kernel_id).provisioner.is_unharmed:
            return True
        # It was killed while it waited, and its page's widgets went with it.
        manager._pools[name].pop(0)
        manager.fill_if_needed(notebook_name=name)
        if kernel_id in manager._kernels:
            IOLoop.current().add_callback(manager.shutdown_kernel, kernel_id, now=True)
        return False
