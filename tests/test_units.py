import pytest

import relcore as rc
from relcore.units import number, percent, with_error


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
    assert rc.Units("cycles", "$").cost_rate(2.5) == "$2.50 a cycle"
    assert rc.Units("km", "CHF", 5000).cost_rate(0.01632) == "81.60 CHF a month"
    assert rc.Units("h", "", 400).interval(48_000) == "48,000 h (10 years)"
    assert rc.Units("h", "", 400).interval(200) == "200 h (15 days)"


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.22913, 0.00104, "0.229 ± 0.002"),
        (4.891e-4, 2e-6, "(4.89 ± 0.04) × 10⁻⁴"),
        (17_512.3, 82.4, "17,512 ± 165"),
        (0.0, 1e-5, "none drawn"),
        (4.5867e-8, 0.0, "4.59 × 10⁻⁸"),
        (0.99996, 0.0, "0.99996"),
    ],
)
def test_an_estimate_with_its_error(value, error, text):
    assert with_error(value, error) == text


@pytest.mark.parametrize(
    ("unit", "rate", "period"),
    [
        ("months", "€2 a month", (12, "a year")),
        ("hours", "€2 an hour", (100, "per 100 hours")),
        ("h", "€2 per h", (100, "per 100 h")),
        ("cycles", "€2 a cycle", (100, "per 100 cycles")),
    ],
)
def test_a_rate_reads_alike_whether_the_month_is_the_unit_or_the_usage(unit, rate, period):
    units = rc.Units(unit, "€")
    assert (units.cost_rate(2), units.long_period(30)) == (rate, period)
