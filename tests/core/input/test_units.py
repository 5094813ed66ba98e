"""Times and rates are converted from the units in which they are written."""

import pytest

from netsim.core.input import units


@pytest.mark.parametrize(
    ("written", "hours"),
    [
        (3, 3),
        ("90 min", 1.5),
        ("6 months", 4380),
        ("2y", 17_520),
        ("1 Week", 168),
        ("0.1 d", 2.4),
        ("7200 seconds", 2),
        ("3.6e9 µs", 1),
        ("3.6e12 ns", 1),
        ("3.6e6 ms", 1),
    ],
)
def test_times(written, hours):
    assert units.time(written, "h") == hours


@pytest.mark.parametrize(
    ("written", "per_hour"), [("1e-5", 1e-5), ("3/y", 3 / 8760), ("2e-6 per hour", 2e-6), ("500 FIT", 5e-7)]
)
def test_rates(written, per_hour):
    assert units.rate(written, "h") == per_hour


@pytest.mark.parametrize(
    ("written", "per_hour"),
    [
        *((each, 0.02 / 8760) for each in ("2%/y", "2 % per year", "2 percent per annum")),
        *((each, 3.5e-6) for each in ("3.5 per million hours", "3.5 failures/10^6 h", "3.5 FPMH", "3.5x10^-6 1/h")),
        *((each, 1 / 40_000) for each in ("1/40000", "1/40000 h", "1/(40000 h)", "1 / 4e4 per hour", "1 per 40k h")),
        ("3.5\xa0per\xa0million\xa0hours", 3.5e-6),
        ("0.5%/1000 h", 5e-6),
        ("1/5 y", 1 / 43_800),
        ("1/5/y", 1 / 43_800),
    ],
)
def test_rates_as_data_sheets_give_them(written, per_hour):
    assert units.rate(written, "h") == pytest.approx(per_hour, rel=1e-15)
