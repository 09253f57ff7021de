"""What every request passes before any route sees it: the check of its host name, and the login."""

import hmac
from collections.abc import Callable
from typing import Any

import jinja2
from tornado.httputil import HTTPServerRequest
from tornado.web import Application, RequestHandler

from relcore.server.settings import Settings

# The login is shown at the address that was asked for, and reloads it. So a link keeps its state, and never the token.
_NOTICE = jinja2.Environment(autoescape=True).from_string("""<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{{ title }} · relcore</title><link rel="icon" href="data:,">
<body style="margin: 20vh auto; padding: 0 1em; max-width: 32em; color: #1b2733; font: 16px/1.5 system-ui, sans-serif">
<h1>{{ title }}</h1><p role="status">{{ text }}</p>
{% if login %}<form method="post" action="{{ login }}">
<input name="token" type="password" aria-label="Token" autofocus required style="font: inherit">
<button style="font: inherit">Log in</button></form>
<script>document.forms[0].onsubmit = async (event) => {
  event.preventDefault();
  const reply = await fetch(event.target.action, { method: "POST", body: new FormData(event.target) });
  if (reply.ok) location.reload();
  else document.querySelector("p").textContent = "That is not the token.";
};</script>{% endif %}
{% if retry %}<script>setTimeout(() => location.reload(), {{ retry }} * 1000);</script>{% endif %}
</body></html>""")


def notice(handler: RequestHandler, status: int, **words: Any) -> None:
    handler.set_status(status)
    handler.set_header("Cache-Control", "no-store")
    handler.finish(_NOTICE.render(**words))


class _Refusal(RequestHandler):
    def initialize(self, words: dict[str, str]) -> None:
        self._words = words

    def prepare(self) -> None:
        notice(self, 403, **self._words)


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

    def __init__(self, app: Application, settings: Settings) -> None:
        self.settings = settings
        self.cookie = f"relcore-{settings.port}", hmac.new(settings.token.encode(), b"login", "sha256").hexdigest()
        self._app = app
        self._route: Callable[..., Any] = app.find_handler

    def __call__(self, request: HTTPServerRequest, **options: Any) -> Any:
        login = f"{self.settings.base_url}relcore/login"
        if not self.settings.accepts(request.host_name):
            words = {
                "title": "Unknown host name",
                "text": "Whoever runs relcore can allow this name, with --allow-host.",
            }
        elif not self.settings.token:
            return self._route(request, **options)
        elif request.path == login:
            return self._app.get_handler_delegate(request, _Login, {"gate": self})
        elif (held := request.cookies.get(self.cookie[0])) and hmac.compare_digest(
            held.value.encode(), self.cookie[1].encode()
        ):
            return self._route(request, **options)
        else:
            words = {"title": "Log in", "text": "Enter the token. Whoever runs this server has it.", "login": login}
        return self._app.get_handler_delegate(request, _Refusal, {"words": words})
