import json
import math

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given
from hypothesis import strategies as st

import relcore as rc
from relcore import plots
from tests.support import digits

HOSTILE = '<a href="x">%{y}$x$</a>'


def every_figure(law, ratio, estimate=None, units=None, today=None):
    comparison = rc.compare_policies(law, 1, ratio, current_interval=today)
    return [
        plots.cost_rates(comparison, units),
        plots.cost_shares(comparison, units),
        plots.optimum_sensitivity(comparison, units),
        plots.reliability(law, estimate, units),
        plots.hazard(law, units),
    ]


@pytest.mark.parametrize("law", [rc.Weibull(3, 26_000), rc.Weibull(0.5, 2), rc.Weibull(0.7, 1e7, 1e7)])
def test_figures_pass_the_validation_that_they_are_built_without(law, liners):
    for figure in every_figure(law, 4, rc.kaplan_meier(liners), today=law.eta):
        assert len(go.Figure(figure.to_dict()).data) == len(figure.data) > 0


@given(
    beta=st.floats(0.1, 200),
    power=st.floats(-4, 9),
    gamma=st.just(0) | st.floats(0, 50),
    ratio=st.floats(-1, 6),
    today=st.floats(-4, 4),
)
def test_any_law_that_can_be_typed_gives_finite_axes(beta, power, gamma, ratio, today):
    law = rc.Weibull(beta, 10**power, gamma * 10**power)
    for figure in every_figure(law, 10**ratio, today=law.mean() * 10**today):
        for axis in figure.layout.xaxis, figure.layout.yaxis:
            assert axis.range is None or axis.range[0] < axis.range[1] < math.inf


def test_the_cost_chart_marks_the_optimum_its_range_and_today(liner_fit):
    comparison = rc.compare_policies(liner_fit.law, 20_000, 80_000, current_interval=20_000)
    figure = plots.cost_rates(comparison, rc.Units("h", "€", 400))
    age, block, never, marks = figure.data
    assert (min(age.y), min(block.y), never.y[0]) == (digits("854.86"), digits("909.2"), digits("1379.2"))
    assert list(marks.x) == [digits("13,732"), digits("14,395.5"), 20_000]
    assert (figure.layout.shapes[0].x0, figure.layout.shapes[0].x1) == (digits("12,352"), digits("16,739"))
    assert figure.layout.yaxis.title.text == "Cost a month (€)"


def test_the_sensitivity_curve_passes_through_the_optima():
    law = rc.Weibull(2.5, 1000)
    middle = plots.optimum_sensitivity(rc.compare_policies(law, 1, 5)).data[1]
    assert np.interp(5, middle.x, middle.y) == pytest.approx(493.047, rel=0.015)


def test_with_late_entry_the_law_is_conditioned_like_the_estimate():
    estimate = rc.kaplan_meier(rc.LifeData([12, 15, 20], entry=10))
    line = plots.reliability(rc.Weibull(1, 10), estimate).data[-1]
    np.testing.assert_allclose(line.y, np.exp(-(np.array(line.x) - 10) / 10))


def test_a_large_estimate_is_thinned():
    estimate = rc.kaplan_meier(rc.LifeData(np.arange(1, 20_001)))
    assert max(len(trace.x) for trace in plots.reliability(rc.Weibull(2, 1e4), estimate).data) <= 600


def test_labels_stay_text():
    for figure in every_figure(rc.Weibull(3, 10), 4, units=rc.Units(HOSTILE, HOSTILE), today=5):
        text = json.dumps(figure.to_dict(), default=str)
        assert "&lt;a href" in text
        assert not any(markup in text for markup in ("<a ", "%{y}", "$x$"))
