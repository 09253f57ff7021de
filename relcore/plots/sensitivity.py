"""Where an improvement counts in a network: differential importance, and the best maintenance periods."""

import math

import pandas as pd
import plotly.graph_objects as go

from relcore.errors import InputError
from relcore.plots.style import bars, shortened
from relcore.systems.networks.assessment import Assessment
from relcore.systems.sensitivity import Differential
from relcore.time_units import HOURS, TIME_UNITS
from relcore.units import Units, chance, number, percent

_MOST_BARS = 10
_NAMES = {
    "kappa": "κ = 1/η",
    "beta": "shape β",
    "gamma": "failure-free γ",
    "maintenance_factor": "maintenance factor α",
}

_WAYS = {"lower": ": lower it", "higher": ": raise it", "neither": ""}


def _parameter(name: str) -> str:
    return _NAMES.get(name, name.replace("_", " "))


def dim_by_component(dim: Differential) -> tuple[go.Figure, str] | None:
    """The differential importance of each component, with a caption. It is None where that is undefined.

    Parameters
    ----------
    dim : Differential
        The result of the model's ``differential_importance``.

    Returns
    -------
    tuple[Figure, str] or None
    """
    if not dim.defined:
        return None
    shares = dim.by_component.head(_MOST_BARS)
    kinds = ", ".join(f"{_parameter(kind)} {percent(share)}" for kind, share in dim.by_kind.items())
    chart = bars(shares.index, shares.to_numpy(), list(map(percent, shares)), "Differential importance", ".0%")
    return chart, f"Differential importance (DIM): its share of the effect of changing all. By kind: {kinds}."


def dim_by_parameter(dim: Differential) -> tuple[go.Figure, str]:
    """The differential importance of each parameter.

    With a caption. Where the measure is undefined, it shows the elasticities and says why.

    Parameters
    ----------
    dim : Differential
        The result of the model's ``differential_importance``.

    Returns
    -------
    tuple[Figure, str]
    """
    rows = dim.table.head(_MOST_BARS)
    names = [f"{shortened(row.component, 16)}: {_parameter(row.parameter)}" for row in rows.itertuples()]
    values = rows["dim" if dim.defined else "elasticity"].fillna(0.0)
    labels = [
        f"{percent(value) if dim.defined else number(value)}{_WAYS[way]}"
        for value, way in zip(values, rows["better"], strict=True)
    ]
    title, ticks = ("Differential importance", ".0%") if dim.defined else ("Elasticity", "")
    chart = bars(names, values.to_numpy(), labels, title, ticks, room=1.7, longest=34)
    return chart, " ".join(["Each says which way the parameter should move.", *dim.warnings])


def period_table(
    assessment: Assessment, jobs_a_year: float | None, units: Units, user: str | None = None
) -> tuple[pd.DataFrame, str] | None:
    """The best maintenance periods and a caption, or None where there are none to choose.

    Parameters
    ----------
    assessment : Assessment
        The result of `assess`.
    jobs_a_year : float
        The budget of preventive jobs in a year.
    units : Units
        The unit of time, the currency and the use in a month, for the labels.
    user : str, optional
        The name of one consumer. By default all count.

    Returns
    -------
    tuple[DataFrame, str] or None
    """
    network = assessment.network
    if not assessment.method.analytic or not any(each.approximate for each in network.compiled.components.values()):
        return None
    year = 8760 / HOURS.get(TIME_UNITS.get(units.time.lower(), ""), math.nan)
    if jobs_a_year and math.isnan(year):
        raise InputError("Jobs a year need a time unit from minutes to years.", "jobs")
    found = network.best_periods(jobs_a_year and jobs_a_year / year, assessment.moment, user)
    rows = [
        (name, number(now), number(best) if best < math.inf else "never")
        for name, now, best in found.table.itertuples()
    ]
    jobs = "as many jobs as now" if math.isnan(year) else f"{number(found.jobs * year)} jobs a year"
    if jobs_a_year:
        jobs += f", against {number(found.present_jobs * year)} now"
    change = found.risk / found.present_risk - 1
    what, way = "risk" if user is None else "unavailability", "more" if change > 0 else "less"
    effect = f"from {chance(found.present_risk)} to {chance(found.risk)}: {percent(abs(change))} {way}"
    caption = f"With {jobs}, the {what} goes {effect}. That is by effective rates, so check it by simulation."
    return pd.DataFrame(
        rows, columns=["Component", f"Period now ({units.time})", f"Best period ({units.time})"]
    ), caption
