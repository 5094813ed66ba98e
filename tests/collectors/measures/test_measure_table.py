"""The entries of the table of measures are consistent."""

from netsim.collectors.measures import MEASURES


def test_a_measure_that_has_bounds_says_which_side_is_better():
    assert all(measure.better and measure.exact for measure in MEASURES.values() if measure.has_bounds)
