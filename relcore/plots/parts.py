"""A small chart for each part of a machine, and its mix of missions."""

import math

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from relcore.plots import style
from relcore.plots.tables import in_words
from relcore.systems.blocks.missions import MissionMix
from relcore.systems.blocks.system import System
from relcore.units import Units, fine_percent, number, percent

_ACROSS, _MOST_PARTS, _ROW_HEIGHT = 4, 24, 125


def part_reliabilities(system: System, t: float, units: Units) -> tuple[go.Figure, str]:
    """The reliability of one copy of each part, in small charts on one scale, and a caption.

    Parameters
    ----------
    system : System
        The machine, or one of its assemblies.
    t : float
        The mission time, which each chart marks.
    units : Units
        The unit of time, for the labels.
    """
    parts = sorted(system.parts, key=lambda part: float(system.law_of(part).sf(t)))[:_MOST_PARTS]
    rows, ages = math.ceil(len(parts) / _ACROSS), np.linspace(0, 2 * t, 41)
    traces, titles, axes = [], [], {}
    for place, part in enumerate(parts):
        (row, column), own, law = divmod(place, _ACROSS), str(place + 1) if place else "", system.law_of(part)
        across, up = (
            [column / _ACROSS + 0.015, (column + 1) / _ACROSS - 0.015],
            [1 - (row + 1) / rows, 1 - (row + 0.27) / rows],
        )
        mark = style.marks([style.Mark(t, float(law.sf(t)), style.BLUE)])
        traces += [
            each | {"xaxis": f"x{own}", "yaxis": f"y{own}"}
            for each in (style.line(ages, law.sf(ages), part, style.BLUE), mark)
        ]
        is_lowest = place + _ACROSS >= len(parts)
        axes[f"xaxis{own}"] = {
            "domain": across,
            "anchor": f"y{own}",
            "range": [0, 2 * t],
            "tickvals": [0, t],
            "showticklabels": is_lowest,
        }
        axes[f"yaxis{own}"] = {
            "domain": up,
            "anchor": f"x{own}",
            "range": [0, 1.05],
            "tickvals": [0, 0.5, 1],
            "tickformat": ".0%",
            "showticklabels": not column,
        }
        title = style.remark(f"{style.shortened(part, 18)}: {fine_percent(float(law.sf(t)))}")
        titles.append(title | {"x": across[0], "y": up[1], "xanchor": "left", "yanchor": "bottom"})
    look = {
        "height": _ROW_HEIGHT * rows + 50,
        "margin": {"t": 8, "b": 36, "l": 48, "r": 8},
        "showlegend": False,
        "hovermode": "closest",
    }
    chart = style.figure(traces, axes.pop("xaxis"), axes.pop("yaxis"), **axes, annotations=titles, **look)
    some = f" These are the {_MOST_PARTS} weakest of {len(system.parts):,}." if len(system.parts) > _MOST_PARTS else ""
    return chart, f"The reliability of one copy against time. The dot is at {units.duration(t, 6)}.{some}"


def mission_table(mix: MissionMix, t: float, units: Units) -> tuple[pd.DataFrame, str]:
    """The machine under each mission alone and under their mix, and a caption.

    Parameters
    ----------
    mix : MissionMix
        The result of `mix_missions`.
    t : float
        The time in use.
    units : Units
        The unit of time, for the labels.
    """
    table = mix.table(t)
    rows = [*table.itertuples(), ("The mix", 1.0, float(mix.system.sf(t)), mix.system.mean())]
    texts = [(name, percent(share), fine_percent(chance), number(life)) for name, share, chance, life in rows]
    columns = ["Mission", "Share of the use", f"Reliability at {units.duration(t, 6)}", f"Mean life ({units.time})"]
    caption = (
        "In the mix, the missions take turns, and a part ages only while it is in use. If each machine kept to one "
        f"mission, in these shares, {fine_percent(table['share'] @ table['reliability'])} would last."
    )
    return in_words(pd.DataFrame(texts, columns=columns), "Mission"), caption
