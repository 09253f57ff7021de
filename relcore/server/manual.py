"""The manual behind each page's Help link, rendered from its Markdown, in relcore's server and in JupyterLab's."""

import re
from html import escape
from typing import Any

import mistune
from mistune.toc import add_toc_hook
from tornado.web import HTTPError, RequestHandler, StaticFileHandler

from relcore.bundled import DOCS

_STYLE = """
body { max-width: 52em; margin: 0 auto; padding: 1em 1em 4em; color: #1b2733; font: 16px/1.55 system-ui, sans-serif; }
a { color: #0067a1; } img { max-width: 100%; border: 1px solid #dde3ea; }
table { border-collapse: collapse; font-size: 14px; } pre { padding: 12px; overflow: auto; }
th, td { padding: 5px 10px; border-bottom: 1px solid #dde3ea; text-align: left; vertical-align: top; }
pre, code { background: #f3f5f8; font-size: 13px; }"""


def anchor(heading: str) -> str:
    """As MkDocs makes it."""
    return re.sub(r"[-\s]+", "-", re.sub(r"[^\w\s-]", "", heading, flags=re.ASCII).strip().lower())


class _Page(RequestHandler):
    def get(self, name: str) -> None:
        path = DOCS / name
        if not path.is_file():
            raise HTTPError(404)
        markdown = mistune.create_markdown(plugins=["table"])
        add_toc_hook(markdown, heading_id=lambda token, _: anchor(token["text"]))
        text = path.read_text(encoding="utf-8")
        self.write(
            '<!DOCTYPE html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
            f'<title>{escape(text.splitlines()[0].lstrip("# "))} · relcore</title><link rel="icon" href="data:,">'
            f'<style>{_STYLE}</style><a href="{"../" * name.count("/")}index.md">The relcore manual</a>{markdown(text)}'
        )


def routes(base_url: str) -> list[Any]:
    return [
        (rf"{base_url}relcore/help/((?:guides/|reference/)?[\w-]+\.md)", _Page),
        (rf"{base_url}relcore/help/images/(\w+\.png)", StaticFileHandler, {"path": str(DOCS / "images")}),
    ]


def _load_jupyter_server_extension(server: Any) -> None:
    server.web_app.add_handlers(".*$", routes(server.base_url))
