"""Watching a process that is not our own child."""

import psutil


def is_alive(process: psutil.Process) -> bool:
    """A process that has ended stays a zombie until its parent asks, which in a container may be never."""
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
