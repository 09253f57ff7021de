"""Charts of a law, and of the data beside it."""

import math

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from relcore.arrays import Floats
from relcore.laws.base import Law
from relcore.plots import style
from relcore.units import Units, number

_MOST_STEPS = 600


def ages(law: Law, longest: float) -> Floats:
    """Ages from zero, with more of them where the law is steep."""
    steep = law.ppf(np.linspace(0, 0.999, 60))
    just_before = law.failure_free * (1 - 1e-9)
    return np.unique(np.concatenate([np.linspace(0, longest, 120), steep[steep < longest], [just_before]]))


def thinned(estimate: pd.DataFrame) -> pd.DataFrame:
    """No more steps than a screen can show: evenly in order, and evenly in age."""
    if len(estimate) <= _MOST_STEPS:
        return estimate
    times = estimate.index.to_numpy()
    by_age = times.searchsorted(np.linspace(times[0], times[-1], _MOST_STEPS // 2), "right") - 1
    by_order = np.linspace(0, len(times) - 1, _MOST_STEPS // 2).astype(int)
    return estimate.iloc[np.unique(np.concatenate([by_age, by_order]))]


def reliability(law: Law, estimate: pd.DataFrame | None = None, units: Units | None = None) -> go.Figure:
    """The law's R(t), over the Kaplan-Meier ``estimate`` and its band."""
    units = units or Units()
    traces, start, longest, title = [], 0.0, float(law.ppf(0.99)), "Still working"
    if estimate is not None:
        steps = thinned(estimate)
        start, oldest = steps.index[0], steps.index[-1]
        longest = max(1.05 * oldest, min(longest, 1.25 * oldest))
        traces += style.band(steps.index, steps["low"], steps["high"], "Its band", style.INK, shape="hv")
        traces += [style.line(steps.index, steps["reliability"], "Kaplan-Meier", style.INK, shape="hv", width=1.5)]
    longest = style.rounded_up(longest)
    if start > 0:
        title += f", of those at {number(start)} {units.time}"
    t = ages(law, longest)
    t = np.append(start, t[t > start])
    with np.errstate(invalid="ignore"):
        survival = np.exp(law.cumulative_hazard(start) - law.cumulative_hazard(t))
    return style.figure(
        [*traces, style.line(t, survival, "Law", style.LAW)],
        style.axis(f"Age ({units.time})", range=[0, longest]),
        style.axis(title, range=[0, 1.02], tickformat=".0%", hoverformat=".1%"),
        legend={"traceorder": "reversed"},
    )


def hazard(law: Law, units: Units | None = None) -> go.Figure:
    """The failure rate against age."""
    units = units or Units()
    longest = style.rounded_up(law.ppf(0.95).item())
    t = ages(law, longest)
    span = 10.0 ** math.floor(math.log10(law.ppf(0.632)))
    rates = law.hazard(t) * span
    # An early-failure law starts at infinity, which must not flatten the rest of the curve.
    # Nor must a steep law's rate at ages that no part reaches.
    top = 1.05 * float(law.hazard(np.linspace(law.failure_free, law.ppf(0.995), 50)[1:]).max()) * span
    per = units.one if span == 1 else units.duration(span)
    return style.figure(
        [style.line(t, rates, "Failure rate", style.LAW)],
        style.axis(f"Age ({units.time})", range=[0, longest]),
        style.axis(f"Failures per {per}", range=[0, style.rounded_up(top)]),
    )
