"""The top bar, and the page's tie to the browser: its address, "Copy link" and the lost-kernel banner."""

import anywidget
import traitlets

from relcore.ui.parts import static


class Shell(anywidget.AnyWidget):
    """The browser asks for links and files, and sends its own. ``Sharing`` replies to each.

    With ``sight`` it says which views are scrolled away.
    """

    _esm = static("sending.js", "saving.js", "keeping.js", "order.js", "shell.js")
    _css = static("frame.css", "controls.css", "results.css", "models.css")

    name = traitlets.Unicode().tag(sync=True)
    pages: traitlets.List[list[str]] = traitlets.List().tag(sync=True)
    shareable = traitlets.Bool(True).tag(sync=True)
    # The fragment, in its two parts. Empty until there is something to keep.
    head = traitlets.Unicode().tag(sync=True)
    files = traitlets.Unicode().tag(sync=True)
