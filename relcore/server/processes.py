"""Watching a process that is not our own child, and keeping our own small."""

import ctypes
import sys

import psutil


def is_alive(process: psutil.Process) -> bool:
    """A process that has ended stays a zombie until its parent asks, which in a container may be never."""
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def release_memory() -> None:
    """Linux's C library keeps what large arrays have freed, unless it is asked to give it back."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
