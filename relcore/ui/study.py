"""A page's state and data as one JSON file. It holds just what a link does: docs/links.md gives both forms."""

import json
from collections.abc import Mapping
from typing import Any

import relcore
from relcore.errors import InputError
from relcore.ui import link

_DAMAGED = "This file is no relcore study, or it is damaged. Ask for it again."


def to_study(page: str, state: Mapping[str, Any]) -> bytes:
    content, files, _ = link.flatten(page, state)
    study = {"format": link.FORMAT, "relcore": relcore.__version__, **content, "files": files}
    return json.dumps(study, indent=1).encode()


def from_study(content: bytes) -> tuple[str, dict[str, Any]]:
    """The page's name and its state."""
    try:
        study = json.loads(content)
        newer = study["format"] > link.FORMAT
        if not newer and study["format"] in link.FORMATS:
            return link.restore(
                json.dumps({key: study[key] for key in ("page", "state")}), study["files"], study["format"]
            )
    except InputError as error:
        if str(error) != link.DAMAGED:
            raise
        newer = False
    except (KeyError, TypeError, ValueError, RecursionError):
        newer = False
    raise InputError(
        "This study was saved by a newer version of relcore. Update relcore to open it." if newer else _DAMAGED
    )
