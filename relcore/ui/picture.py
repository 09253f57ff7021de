"""A drawing on a page."""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from relcore.plots.drawing import Drawing
from relcore.ui import parts
from relcore.ui.views import Section, View, heading


class _Picture(anywidget.AnyWidget):
    _esm = parts.static("sending.js", "saving.js", "drawing.js")

    svg = traitlets.Unicode().tag(sync=True)
    title = traitlets.Unicode().tag(sync=True)


class DrawingView(View):
    """``clicked`` gets the action of a shape, ``fold`` or ``pick``, and its name."""

    area = "charts"

    def __init__(self, title: str, caption: str, clicked: Callable[[str, str], None]) -> None:
        self._picture = _Picture(title=title)
        self._picture.on_msg(lambda _, message, __: clicked(str(message.get("action")), str(message.get("name"))))
        self._heading = heading(title, caption.partition("Click ")[0])  # For paper.
        self.widget = parts.box(
            "rc-card rc-chart rc-wide", [parts.html("rc-heading", heading(title, caption)), self._picture]
        )

    def section(self) -> Section:
        return Section(f'{self._heading}<div class="rc-drawing">{self._picture.svg}</div>', height=1)

    def show(self, result: Any) -> None:
        if not isinstance(result, Drawing):
            raise TypeError(f"A drawing's function must return one of relcore's drawings, not {type(result).__name__}.")
        self._picture.svg = result.svg
