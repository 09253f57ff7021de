import pandas as pd
import pytest

import relcore as rc
from relcore import plots


def pump(period):
    columns = ["name", "beta", "eta", "mttr", "maintenance_period"]
    return rc.read_system(
        pd.DataFrame([["Pump", 3, 1000, 10, period], ["Valve", 2, 50000, 10, period]], columns=columns)
    )


def test_no_availability_is_given_where_the_effective_rate_is_far_too_high():
    answer = rc.advise_system(pump(3000), 500)
    assert "Availability" not in [figure.label for figure in answer.figures]
    assert any("needs a simulation" in text for text in answer.warnings)
    assert "%" not in plots.best_period_table(pump(3000), None, None, rc.Units())[1]


def test_it_is_given_where_maintenance_comes_well_before_the_failures():
    (figure,) = [each for each in rc.advise_system(pump(400), 500).figures if each.label == "Availability"]
    assert float(figure.value.split()[0]) == pytest.approx(100 * (1 - 10 * 0.4**3 / 400), abs=0.01)
