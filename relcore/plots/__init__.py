"""Charts and tables of results. Each function returns a Plotly figure or a DataFrame, and knows no widgets."""

from relcore.plots.life import cumulative_failures, density, families, group_reliabilities, hazard, reliability
from relcore.plots.overhauls import cycle_hazard, overhaul_costs, overhaul_table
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
from relcore.plots.visits import (
    cost_map,
    deferred_table,
    fleet_ages,
    jobs_by_period,
    transition_table,
    visit_costs,
    visit_table,
)

__all__ = [
    "b_life_table",
    "class_table",
    "cost_map",
    "cost_rates",
    "cost_shares",
    "cumulative_failures",
    "curve",
    "cycle_hazard",
    "deferred_table",
    "density",
    "families",
    "fleet_ages",
    "group_reliabilities",
    "group_table",
    "hazard",
    "jobs_by_period",
    "likelihood_contours",
    "optimum_sensitivity",
    "overhaul_costs",
    "overhaul_table",
    "parameter_table",
    "probability_plot",
    "ranking_table",
    "reliability",
    "reliability_table",
    "survivor_table",
    "transition_table",
    "visit_costs",
    "visit_table",
]
