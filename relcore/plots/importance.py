"""Charts and tables of a fault tree's probability, and of any structure's cut sets and importance."""

import pandas as pd
import plotly.graph_objects as go

from relcore.advice.fault_tree import count_text
from relcore.plots.style import BLUE, GREY, axis, bars, figure, line
from relcore.plots.tables import in_words
from relcore.systems.long_run import course
from relcore.systems.model import Model
from relcore.systems.trees.tree import FaultTree
from relcore.units import Units, chance, number, percent

_MEASURES = {"birnbaum": "Birnbaum", "criticality": "Criticality", "fussell_vesely": "Fussell-Vesely"}
_RATIOS = {"raw": "RAW", "rrw": "RRW"}


def top_probability(tree: FaultTree, t: float, units: Units, baseline: FaultTree | None = None) -> go.Figure | None:
    """The top probability from 0 to t, on both sides of each test. None if it does not depend on time.

    Parameters
    ----------
    tree : FaultTree
        The result of `read_fault_tree`.
    t : float
        The time or times, in the unit of the lives.
    units : Units
        The unit of time, the currency and the use in a month, for the labels.
    baseline : FaultTree, optional
        The same model before a change, to compare with.

    Returns
    -------
    Figure or None
        A Plotly figure.
    """
    if not tree.varies:
        return None
    times = course(tree.compiled.behaviours, t, tree.compiled.structure().diagram.slots)
    before = baseline is not None and baseline is not tree and baseline != tree
    traces = [line(times, baseline.probability(times), "By the table", GREY, width=1.5)] if before and baseline else []
    traces.append(line(times, tree.probability(times), "As changed" if before else "Top event", BLUE))
    y = axis("Probability", rangemode="tozero", minexponent=4, hoverformat=".3~g")
    return figure(traces, axis(f"Time ({units.time})", range=[0, t]), y)


def criticalities(model: Model, t: float | None = None) -> go.Figure:
    """The ten events whose removal would lower the probability most.

    Parameters
    ----------
    model : Model
        A block diagram (RBD) or a fault tree.
    t : float, optional
        The time or times, in the unit of the lives.

    Returns
    -------
    Figure
        A Plotly figure.
    """
    shares = model.importance(t, fussell_vesely=False)["criticality"].head(10).fillna(0.0)
    return bars(shares.index, shares.to_numpy(), list(map(percent, shares)), "Fall if it never occurred", ".0%")


def importance_table(measures: pd.DataFrame) -> pd.DataFrame:
    """Each component's importance measures.

    Parameters
    ----------
    measures : DataFrame
        The result of the model's ``importance``.

    Returns
    -------
    DataFrame
    """
    measures = measures.head(201)
    columns = {"Event": measures.index, "Probability": list(map(chance, measures["probability"]))}
    columns |= {label: list(map(chance, measures[key])) for key, label in _MEASURES.items() if key in measures}
    columns |= {label: [number(value, 4) for value in measures[key]] for key, label in _RATIOS.items()}
    return pd.DataFrame(columns)


def cut_set_table(model: Model, t: float | None = None, most: int = 15) -> pd.DataFrame:
    """The most likely minimal cut sets.

    Parameters
    ----------
    model : Model
        A block diagram (RBD) or a fault tree.
    t : float, optional
        The time or times, in the unit of the lives.
    most : int, default 15
        The most rows to show.

    Returns
    -------
    DataFrame
    """
    sets = model.cut_sets(t, most)
    events = [" & ".join(names) or "(nothing)" for names in sets["events"]]
    table = {"Events": events, "Order": sets["order"], "Probability": list(map(chance, sets["probability"]))}
    return in_words(pd.DataFrame(table), "Events")


def order_table(orders: dict[int, int]) -> pd.DataFrame:
    """The number of minimal cut sets of each order.

    Parameters
    ----------
    orders : dict[int, int]
        The result of the model's ``cut_set_orders``.

    Returns
    -------
    DataFrame
    """
    return pd.DataFrame({"Events in the set": list(orders), "Minimal cut sets": list(map(count_text, orders.values()))})
