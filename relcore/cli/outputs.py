"""The files that a command writes, and its standard output."""

import errno
import functools
import os
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import typer

from relcore.errors import InputError
from relcore.files import write_whole

PLAN_ENDINGS = {"output": (".xlsx",), "tasks": (".csv", ".txt"), "due": (".csv", ".txt"), "save_profile": (".json",)}
_INPUTS = "file", "failures", "register", "parts", "profile", "since", "study", "notebook"


def check_outputs(given: Mapping[str, Any], endings: Mapping[str, tuple[str, ...]]) -> None:
    """Before any work, refuse a name that would destroy another file. ``given`` has the command's parameters."""
    taken: set[Path] = set()
    for field, allowed in endings.items():
        if not given.get(field):
            continue
        path = Path(given[field])
        # A profile may replace the one that was read, whose answers it holds.
        inputs = [given.get(name) for name in _INPUTS if (field, name) != ("save_profile", "profile")]
        if path.exists() and any(each and Path(each).exists() and path.samefile(each) for each in inputs):
            raise InputError(f"{path} is one of the inputs. Choose another name.", field)
        if path.resolve() in taken:
            raise InputError(f"{path} is named for two outputs. Give each its own name.", field)
        if path.suffix and path.suffix.lower() not in allowed:
            raise InputError(f"{path} has the wrong ending for this output. End its name with {allowed[0]}.", field)
        taken.add(path.resolve())


def write(path: Path, content: bytes, field: str) -> None:
    try:
        write_whole(path, content)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.", field) from None


def reporting_a_full_disk(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        try:
            command(**arguments)
            sys.stdout.flush()
        except OSError as error:
            if error.errno not in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
                raise
            print(f"Error: The result cannot be written: {error.strerror}.", file=sys.stderr)
            # Or Python would try to write the rest again as it ends.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise typer.Exit(1) from None

    return run
