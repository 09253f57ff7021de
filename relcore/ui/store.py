"""Files too large for a link, kept on the server under names that cannot be guessed."""

import contextlib
import os
import re
import secrets
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from relcore.bundled import STORE_FOLDER, STORE_QUOTA
from relcore.errors import InputError

_NAME = re.compile(r"[0-9a-f]{32}")
_ABANDONED = 600  # Seconds. No write takes so long.


@dataclass(frozen=True)
class Store:
    """Nothing is ever deleted to make room, since a link that was sent must keep working."""

    folder: Path
    quota: int

    def put(self, content: bytes) -> str:
        """The file appears whole or not at all. It counts against the quota while it is written."""
        name = secrets.token_hex(16)
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._clear_drafts()
            with tempfile.TemporaryDirectory(dir=self.folder) as scratch:
                draft = Path(scratch) / name
                if fits := self._used() + len(content) <= self.quota:
                    with draft.open("wb") as file:
                        file.write(content)
                        file.flush()
                        os.fsync(file.fileno())
                if not fits or self._used() > self.quota:
                    raise InputError("The server's store of data is full. Tell whoever runs it.")
                draft.chmod(0o600)
                draft.replace(self.folder / name)
        except OSError as error:
            raise InputError(f"The server cannot store the data: {error.strerror}.") from None
        return name

    def _clear_drafts(self) -> None:
        """A process that was killed leaves its draft, which would count against the quota for good."""
        for draft in self.folder.glob("tmp*/*"):
            with contextlib.suppress(OSError):
                if _NAME.fullmatch(draft.name) and time.time() - draft.stat().st_mtime > _ABANDONED:
                    draft.unlink()
                    draft.parent.rmdir()

    def _used(self) -> int:
        total = 0
        for folder, _, names in os.walk(self.folder):
            for name in filter(_NAME.fullmatch, names):
                with contextlib.suppress(FileNotFoundError):
                    total += Path(folder, name).stat().st_size
        return total


def server_store() -> Store | None:
    return (
        Store(Path(os.environ[STORE_FOLDER]), int(os.environ[STORE_QUOTA]))
        if {STORE_FOLDER, STORE_QUOTA} <= os.environ.keys()
        else None
    )


def fetch(name: str) -> bytes:
    if (store := server_store()) and _NAME.fullmatch(name):
        with contextlib.suppress(OSError):
            return (store.folder / name).read_bytes()
    raise InputError("This link's data are stored on the server that made it, and not here. Ask for a saved study.")
