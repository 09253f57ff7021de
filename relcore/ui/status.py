"""What a page says about itself: work in progress, faults, and results that are out of date."""

import logging
import sys
from collections.abc import Callable, Sequence

import ipywidgets as widgets
from IPython.core.getipython import get_ipython

from relcore.ui import parts
from relcore.ui.job import Job

log = logging.getLogger("relcore")
# In a kernel, sys.stderr goes to the browser, where Voilà drops it. The real one reaches the terminal.
log.addHandler(logging.StreamHandler(sys.__stderr__))


def unexpected(error: BaseException, where: str) -> str:
    """Log an error that is not the input's fault, and return what to tell the user."""
    if not getattr(get_ipython(), "exit_now", False):  # An ending kernel breaks off the work of its threads.
        log.error("Unexpected error in %s", where, exc_info=error)
    return f"Unexpected error in {where}: {type(error).__name__}: {error}. The server's log has the details."


class Status:
    def __init__(self, cancel: Callable[[], None], resume: Callable[[], None], undo: Callable[[], None]) -> None:
        self._bar = parts.plain(widgets.FloatProgress, min=0, max=1)
        self._text = parts.html("rc-status-text")
        self._buttons = [parts.button(text) for text in ("Cancel", "Run again", "Back to the last good input")]
        for button, action in zip(self._buttons, (cancel, resume, undo), strict=True):
            button.on_click(lambda _, action=action: action())
        self.widget = parts.box("rc-status rc-hidden", [self._text, self._bar, *self._buttons])

    def update(self, faults: Sequence[str], jobs: Sequence[Job], cancelled: bool, can_undo: bool) -> None:
        state = ["Working…"] if jobs else ["Cancelled."] if cancelled else []
        self._text.value = "".join(parts.tag("p", text, role="alert") for text in (*faults, *state))
        shares = [job.share for job in jobs if job.share is not None]
        self._bar.value = min(shares, default=1.0)
        parts.flag(self._bar, "rc-unmeasured", not shares)
        shown = bool(jobs), bool(jobs), cancelled, can_undo and not jobs
        for widget, on in zip((self._bar, *self._buttons), shown, strict=True):
            parts.show(widget, on)
        parts.flag(self.widget, "rc-fault", bool(faults))
        parts.show(self.widget, bool(faults or state))
