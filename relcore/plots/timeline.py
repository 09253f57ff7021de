"""The lives that were derived from an event log, laid out along each unit's clock."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from relcore.plots import style

MOST_LIVES = 4000
_ENDINGS = {
    "failure": ("Failure", style.FAILURE, "x"),
    "preventive": ("Preventive replacement", style.PLANNED, "circle"),
    "install": ("New part installed", style.PLANNED, "square"),
    "end": ("Still running", style.GREY, "triangle-right"),
}


def track_names(history: pd.DataFrame) -> pd.Series:
    """The name of the row that each life is drawn on: its unit and position."""
    names = history["unit"].astype(str) if "unit" in history else pd.Series("", history.index)
    if "position" in history:
        names = names + " " + history["position"].astype(str)
    return names.str.strip() + np.where(history["count"] > 1, " × " + history["count"].astype(str), "")


def timeline(history: pd.DataFrame, time_unit: str) -> go.Figure:
    """A row for each position of each unit, with a mark where each life ended."""
    lives = history.head(MOST_LIVES)
    rows, names = pd.factorize(track_names(lives))
    dated = lives["start"].dtype.kind == "M"
    start, stop = (lives[end].astype(str if dated else float).to_numpy(object) for end in ("start", "stop"))
    gaps = np.full(len(lives), None)
    traces: list[style.Spec] = [
        {
            "type": "scatter",
            "mode": "lines",
            "showlegend": False,
            "hoverinfo": "skip",
            "x": np.column_stack([start, stop, gaps]).ravel().tolist(),
            "y": np.column_stack([rows, rows, gaps]).ravel().tolist(),
            "line": {"color": "#b4bdc8", "width": 2},
        }
    ]
    life = f"Life: %{{customdata:,.5~r}} {style.safe(time_unit)}"
    for ending, (name, colour, symbol) in _ENDINGS.items():
        if (here := (lives["ended"] == ending).to_numpy()).any():
            traces.append(
                {
                    "type": "scatter",
                    "mode": "markers",
                    "name": name,
                    "cliponaxis": False,
                    "showlegend": True,
                    "x": stop[here].tolist(),
                    "y": rows[here],
                    "customdata": lives["time"].to_numpy()[here],
                    "marker": {"color": colour, "symbol": symbol, "size": 8},
                    "hovertemplate": f"{name} at %{{x}}<br>{life}<extra></extra>",
                }
            )
    ticks = {"tickvals": list(range(len(names))), "ticktext": [style.safe(name[:30]) for name in names]}
    return style.figure(
        traces,
        style.axis("Date", type="date", hoverformat="%Y-%m-%d %H:%M") if dated else style.axis(f"Meter ({time_unit})"),
        {**ticks, "range": [len(names) - 0.4, -0.6], "showgrid": False, "showline": False, "ticklabelstandoff": 6},
        hovermode="closest",
        height=110 + 22 * len(names),
    )
