"""What every request passes before any route sees it: the checks of its host name, its login and its kernel."""

import hmac
import re
from collections.abc import Callable
from typing import Any
from urllib.parse import unquote

from tornado.httputil import HTTPServerRequest
from tornado.web import Application, RedirectHandler, RequestHandler

from relcore.server.notices import notice
from relcore.server.settings import Settings
from relcore.server.visitors import Visitors

_OF_A_KERNEL = re.compile(r"(?:api/kernels|voila/api/shutdown)/([^/]*)")


class _Refusal(RequestHandler):
    def initialize(self, status: int, words: dict[str, str]) -> None:
        self._status, self._words = status, words

    def prepare(self) -> None:
        notice(self, self._status, **self._words)


class _Login(RequestHandler):
    def initialize(self, gate: "Gate") -> None:
        self._gate = gate

    def post(self) -> None:
        settings = self._gate.settings
        if not hmac.compare_digest(self.get_body_argument("token", "").encode(), settings.token.encode()):
            return notice(self, 403, title="Log in", text="That is not the token.")
        secure = self.request.headers.get("X-Forwarded-Proto") == "https"
        self.set_cookie(
            *self._gate.cookie, path=settings.base_url, expires_days=30, httponly=True, samesite="Lax", secure=secure
        )
        self.set_status(204)


class Gate:
    """Stands in for the application's ``find_handler``. A new token ends every login."""

    def __init__(self, app: Application, settings: Settings, visitors: Visitors) -> None:
        self.settings, self._visitors = settings, visitors
        self.cookie = f"relcore-{settings.port}", hmac.new(settings.token.encode(), b"login", "sha256").hexdigest()
        self._app = app
        self._route: Callable[..., Any] = app.find_handler

    def __call__(self, request: HTTPServerRequest, **options: Any) -> Any:
        base = self.settings.base_url
        login = f"{base}relcore/login"
        if not self.settings.accepts(request.host_name):
            text = "Whoever runs relcore can allow this name, with --allow-host."
            return self._refuse(request, 403, title="Unknown host name", text=text)
        if f"{request.path}/" == base:  # A browser sends the login's cookie only to the path with the slash.
            return self._app.get_handler_delegate(request, RedirectHandler, {"url": base, "permanent": False})
        if self.settings.token and request.path == login:
            return self._app.get_handler_delegate(request, _Login, {"gate": self})
        if self.settings.token and not self._is_logged_in(request):
            text = "Enter the token. Whoever runs this server has it."
            return self._refuse(request, 403, title="Log in", text=text, login=login)
        kernel = _OF_A_KERNEL.match(unquote(request.path), len(base))
        if kernel and not self._visitors.owns(request, kernel[1]):
            return self._refuse(request, 404, title="No such kernel", text="It has ended, or is another visitor's.")
        return self._route(request, **options)

    def _is_logged_in(self, request: HTTPServerRequest) -> bool:
        name, expected = self.cookie
        return name in request.cookies and hmac.compare_digest(request.cookies[name].value.encode(), expected.encode())

    def _refuse(self, request: HTTPServerRequest, status: int, **words: str) -> Any:
        return self._app.get_handler_delegate(request, _Refusal, {"status": status, "words": words})
