"""A page's state as the fragment of its address. docs/links.md gives the format."""

import base64
import hashlib
import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from relcore.errors import InputError
from relcore.tables.limits import MOST_BYTES, check_bytes
from relcore.tables.source import Source

FORMAT = 1
MOST_CHARACTERS = 1_500_000  # Chromium drops an address over 2 MB.
_DAMAGED = "This link is damaged, most likely cut short on its way. Ask for it again, and copy all of it."


@dataclass(frozen=True)
class Absent:
    """A file that was too large for the link."""

    name: str


@dataclass(frozen=True)
class Link:
    """A fragment in two parts, so that moving a slider does not send the files again."""

    head: str
    files: str
    absent: tuple[str, ...]

    def __str__(self) -> str:
        return self.head + self.files


def _pack(content: bytes) -> str:
    return base64.urlsafe_b64encode(zlib.compress(content)).decode().rstrip("=")


@lru_cache(maxsize=8)
def _packed_file(content: bytes) -> tuple[str, str | None]:
    """A file's key and its packed form, or None if that is too long."""
    key = hashlib.sha256(content).hexdigest()[:10]
    packed = _pack(content) if len(content) < 10 * MOST_CHARACTERS else None
    return key, packed if packed and len(packed) <= MOST_CHARACTERS else None


def encode(page: str, state: Mapping[str, Any]) -> Link:
    """``state`` is JSON, with a ``Source`` wherever there is a file."""
    files: dict[str, str] = {}
    absent: list[str] = []

    def reference(source: Source | Absent) -> dict[str, Any]:
        key, packed = _packed_file(source.content) if isinstance(source, Source) else ("", None)
        if packed is None or (key not in files and sum(map(len, files.values())) + len(packed) > MOST_CHARACTERS):
            absent.append(source.name)
            return {"$file": None, "name": source.name}
        files[key] = packed
        return {"$file": key, "name": source.name}

    text = json.dumps({"page": page, "state": state}, default=reference, separators=(",", ":"))
    head = f"v={FORMAT}&s={_pack(text.encode())}"
    return Link(head, "".join(f"&f{key}={packed}" for key, packed in files.items()), tuple(absent))


def is_link(fragment: str) -> bool:
    """Whether a fragment is ours, and not the name of a heading."""
    return fragment.startswith(("v=", "v%3D"))


def decode(fragment: str) -> tuple[str, dict[str, Any]]:
    """The page's name and its state."""
    text = fragment.replace("%3D", "=").replace("%26", "&")
    parts = dict(part.partition("=")[::2] for part in text.split("&"))
    version = parts.get("v", "")
    if version.isdecimal() and len(version) < 6 and int(version) > FORMAT:
        raise InputError("This link was made by a newer version of relcore. Update relcore to open it.")
    room = MOST_BYTES

    def unpack(packed: str) -> bytes:
        nonlocal room
        stream = zlib.decompressobj()
        content = stream.decompress(base64.urlsafe_b64decode(packed + "=" * (-len(packed) % 4)), room + 1)
        room -= len(content)
        check_bytes(MOST_BYTES - room, "Unpacked, the link")
        if not stream.eof:
            raise InputError(_DAMAGED)
        return content

    def resolve(item: dict[str, Any]) -> Any:
        if item.keys() != {"$file", "name"}:
            return item
        name = str(item["name"])[:200]
        return Absent(name) if item["$file"] is None else Source(name, unpack(parts[f"f{item['$file']}"]))

    try:
        content = json.loads(unpack(parts["s"]), object_hook=resolve)
        page, state = content["page"], content["state"]
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, RecursionError, zlib.error):
        raise InputError(_DAMAGED) from None
    if version != str(FORMAT) or not isinstance(page, str) or not isinstance(state, dict):
        raise InputError(_DAMAGED)
    return page, state
