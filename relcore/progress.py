"""How long work reports, and is cancelled."""

from collections.abc import Callable

Progress = Callable[[float], None]  # It hears the share that is done, and may raise to stop the work.


def never_falling(progress: Progress | None) -> Progress:
    """For work that goes over its steps several times. It reports the greatest share so far."""
    greatest = 0.0

    def report(share: float) -> None:
        nonlocal greatest
        greatest = max(greatest, share)
        if progress:
            progress(greatest)

    return report
