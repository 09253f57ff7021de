"""Charts of results. Each function returns a Plotly figure, and knows nothing of widgets."""

from relcore.plots.life import hazard, reliability
from relcore.plots.replacement import cost_rates, cost_shares, optimum_sensitivity
from relcore.plots.style import curve

__all__ = ["cost_rates", "cost_shares", "curve", "hazard", "optimum_sensitivity", "reliability"]
