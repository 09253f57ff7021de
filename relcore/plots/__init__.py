"""Charts and tables of results. Each function returns a Plotly figure or a DataFrame, and knows no widgets."""

from relcore.plots.life import cumulative_failures, density, families, group_reliabilities, hazard, reliability
from relcore.plots.paper import likelihood_contours, probability_plot
from relcore.plots.replacement import cost_rates, cost_shares, optimum_sensitivity
from relcore.plots.style import curve
from relcore.plots.tables import (
    b_life_table,
    class_table,
    group_table,
    parameter_table,
    ranking_table,
    reliability_table,
    survivor_table,
)

__all__ = [
    "b_life_table",
    "class_table",
    "cost_rates",
    "cost_shares",
    "cumulative_failures",
    "curve",
    "density",
    "families",
    "group_reliabilities",
    "group_table",
    "hazard",
    "likelihood_contours",
    "optimum_sensitivity",
    "parameter_table",
    "probability_plot",
    "ranking_table",
    "reliability",
    "reliability_table",
    "survivor_table",
]
