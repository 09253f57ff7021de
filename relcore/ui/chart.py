"""A light Plotly widget.

Plotly's own sends 5 MB of script with each figure. Here a browser tab gets plotly.js once: from relcore's
server or, in JupyterLab, through the widget channel.
"""

import anywidget
import plotly.graph_objects as go
import plotly.io
import traitlets

from relcore.bundled import plotly_script
from relcore.plots.style import TEMPLATE
from relcore.ui.parts import static


class Chart(anywidget.AnyWidget):
    _esm = static("sending.js", "saving.js", "chart.js")

    spec = traitlets.Unicode("").tag(sync=True)
    title = traitlets.Unicode("").tag(sync=True)
    height = traitlets.Int(300).tag(sync=True)

    def __init__(self, title: str, height: int) -> None:
        super().__init__(title=title, height=height)
        self.on_msg(lambda *_: self.send({"type": "library"}, [plotly_script()]))

    def show(self, figure: go.Figure) -> None:
        self.spec = spec_of(figure)


def spec_of(figure: go.Figure) -> str:
    if not isinstance(figure, go.Figure):
        raise TypeError(f"A chart's function must return a Plotly figure, not {type(figure).__name__}.")
    spec = figure.to_dict()
    spec["layout"]["template"] = TEMPLATE
    return str(plotly.io.json.to_json_plotly(spec))
