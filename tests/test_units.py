import pytest

import relcore as rc
from relcore.units import number, percent


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (14395.5, "14,400"),
        (854.86, "855"),
        (0.5, "0.5"),
        (0.00346204, "0.00346"),
        (999.7, "1,000"),
        (0, "0"),
        (1e7, "10,000,000"),
        (2.5e-9, "2.5e-09"),
        (-12.34, "-12.3"),
    ],
)
def test_three_significant_digits(value, text):
    assert number(value) == text


@pytest.mark.parametrize(
    ("share", "text"),
    [
        (0.38016, "38 %"),
        (0.0872, "8.7 %"),
        (0.998, "over 99 %"),
        (1e-6, "under 0.01 %"),
        (-1e-16, "0 %"),
        (1, "100 %"),
    ],
)
def test_percentages(share, text):
    assert percent(share) == text


@pytest.mark.parametrize(("unit", "usage"), [("h", 4000), ("years", 400), ("days", 32)])
def test_a_month_is_only_so_long(unit, usage):
    with pytest.raises(rc.InputError, match="A month has no more than"):
        rc.Units(unit, usage=usage)


def test_money_and_time():
    assert rc.Units("cycles", "$").cost_rate(2.5) == "$2.50 per cycle"
    assert rc.Units("km", "CHF", 5000).cost_rate(0.01632) == "81.60 CHF a month"
    assert rc.Units("h", "", 400).interval(48_000) == "48,000 h (10 years)"
    assert rc.Units("h", "", 400).interval(200) == "200 h (15 days)"
