"""The server's own short pages: the login, and the reasons for a refusal."""

from typing import Any

import jinja2
from tornado.web import RequestHandler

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
