"""Charts and tables of results. Each function returns a Plotly figure or a DataFrame, and knows no widgets."""

from relcore.plots.availability import (
    component_table,
    cost_table,
    dim_by_component,
    dim_by_parameter,
    downtime,
    network_cut_sets,
    outage_causes,
    period_table,
    simulated_unavailability,
    simulation_table,
    unavailability,
    user_table,
)
from relcore.plots.blocks import block_diagram
from relcore.plots.importance import criticalities, cut_set_table, importance_table, order_table, top_probability
from relcore.plots.life import cumulative_failures, density, families, group_reliabilities, hazard, reliability
from relcore.plots.networks import network_drawing
from relcore.plots.overhauls import cycle_hazard, overhaul_costs, overhaul_table
from relcore.plots.paper import likelihood_contours, probability_plot
from relcore.plots.replacement import cost_rates, cost_shares, optimum_sensitivity
from relcore.plots.risk import criticality_table, maintenance_table, mode_table, risk_matrix, rpn_pareto
from relcore.plots.style import curve
from relcore.plots.systems import (
    failure_causes,
    improvement_table,
    level_table,
    next_failure_table,
    outline,
    reliability_from_now,
    system_hazard,
    system_reliability,
)
from relcore.plots.tables import (
    b_life_table,
    class_table,
    group_table,
    parameter_table,
    ranking_table,
    reliability_table,
    survivor_table,
)
from relcore.plots.trees import fault_tree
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
    "block_diagram",
    "class_table",
    "component_table",
    "cost_map",
    "cost_rates",
    "cost_shares",
    "cost_table",
    "criticalities",
    "criticality_table",
    "cumulative_failures",
    "curve",
    "cut_set_table",
    "cycle_hazard",
    "deferred_table",
    "density",
    "dim_by_component",
    "dim_by_parameter",
    "downtime",
    "failure_causes",
    "families",
    "fault_tree",
    "fleet_ages",
    "group_reliabilities",
    "group_table",
    "hazard",
    "importance_table",
    "improvement_table",
    "jobs_by_period",
    "level_table",
    "likelihood_contours",
    "maintenance_table",
    "mode_table",
    "network_cut_sets",
    "network_drawing",
    "next_failure_table",
    "optimum_sensitivity",
    "order_table",
    "outage_causes",
    "outline",
    "overhaul_costs",
    "overhaul_table",
    "parameter_table",
    "period_table",
    "probability_plot",
    "ranking_table",
    "reliability",
    "reliability_from_now",
    "reliability_table",
    "risk_matrix",
    "rpn_pareto",
    "simulated_unavailability",
    "simulation_table",
    "survivor_table",
    "system_hazard",
    "system_reliability",
    "top_probability",
    "transition_table",
    "unavailability",
    "user_table",
    "visit_costs",
    "visit_table",
]
