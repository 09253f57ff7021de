"""Savings in the time that Voilà takes to load a page."""

import re
from pathlib import Path
from typing import ClassVar

import jinja2
from jinja2.bccache import Bucket
from jinja2.ext import Extension
from voila.paths import collect_static_paths

from relcore.bundled import plotly_script


class CompiledOnce(Extension, jinja2.BytecodeCache):
    """Voilà makes a new Jinja environment for each page, which takes 0.2 s to compile the same templates again."""

    _compiled: ClassVar[dict[str, bytes]] = {}

    def __init__(self, environment: jinja2.Environment) -> None:
        super().__init__(environment)
        environment.bytecode_cache = self

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.bytecode_from_string(self._compiled.get(bucket.key, b""))

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._compiled[bucket.key] = bucket.bytecode_to_string()


def voila_chunks() -> bytes:
    """Voilà's script fetches some eighty chunks once the notebook has run, unless it finds them already there."""
    folders = map(Path, collect_static_paths(["voila", "nbconvert"], "relcore"))
    return b"\n;".join(path.read_bytes() for folder in folders for path in sorted(folder.glob("*.voila.js")))


def lazy_plotly() -> bytes:
    """plotly.js sets up its maps and 3-D charts as it loads, which takes longer than all the rest.

    Where its list of chart types has the known form, they are left in ``Plotly.unregistered`` until a chart needs one.
    """
    script = plotly_script()
    found = re.search(rb"([\w$]+)\.register\(\[((?:[\w$]+\(\),){30,}[\w$]+\(\))\]\)", script[-100_000:])
    if found is None:
        return script
    return script.replace(found[0], b"%s.unregistered=[%s]" % (found[1], found[2].replace(b"()", b"")))
