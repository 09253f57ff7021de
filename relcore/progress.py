"""How long work reports, and is cancelled."""

from collections.abc import Callable

Progress = Callable[[float], None]  # It hears the share that is done, and may raise to stop the work.
