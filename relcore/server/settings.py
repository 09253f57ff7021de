"""How a server is to be run, and whether it needs a login."""

import os
import re
import secrets
import sys
from dataclasses import dataclass, field
from pathlib import Path

from relcore.errors import InputError, quoted
from relcore.server.network import LOOPBACK, is_loopback

TOKEN, _SHORTEST = "RELCORE_TOKEN", 16


@dataclass(frozen=True)
class Settings:
    """``names`` are host names besides the loopback's, as a proxy passes on. ``quota`` is in bytes."""

    folder: Path | None = None
    port: int = 8866
    browser: bool = False
    host: str = LOOPBACK
    base_url: str = "/"
    names: tuple[str, ...] = ()
    max_visitors: int | None = None
    store: Path | None = None
    quota: int = 10**9
    token: str = field(default="", repr=False)
    fork: bool = sys.platform == "linux"

    def __post_init__(self) -> None:
        if not re.fullmatch(r"/?([\w~-][\w.~-]*(/|$))*", self.base_url, re.ASCII):
            raise InputError(f"The base is a path such as /relcore/, not {quoted(self.base_url)}.", "base_url")
        object.__setattr__(self, "base_url", f"/{self.base_url.strip('/')}/".replace("//", "/"))
        object.__setattr__(self, "host", self.host.strip("[]"))
        if self.fork and sys.platform != "linux":
            raise InputError("Kernels can be forked only on Linux.", "fork")
        if self.is_shared and not self.token:
            object.__setattr__(self, "token", secrets.token_urlsafe(24))
        if self.token and len(self.token) < _SHORTEST:
            raise InputError(f"{TOKEN} needs at least {_SHORTEST} characters. Unset it to have one generated.")

    @property
    def is_shared(self) -> bool:
        """A base path or a host name means that a proxy lets others in."""
        return not is_loopback(self.host) or bool(self.names) or self.base_url != "/"

    def accepts(self, name: str) -> bool:
        """A foreign name on loopback is another site's page, which has pointed its name at this computer."""
        return is_loopback(name) or name in map(str.lower, self.names) or not (self.names or is_loopback(self.host))


def given_token() -> str:
    """It is taken out of the environment, which the kernels inherit."""
    return os.environ.pop(TOKEN, "").strip()
