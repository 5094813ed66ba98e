"""A typing slip gets the nearest word as a hint, and a word of another meaning gets none."""

import pytest

from netsim.core.errors import nearest


@pytest.mark.parametrize(
    ("word", "other"),
    [
        ("mttr", "mttf"),
        ("mtbf", "mttf"),
        ("failure_rate", "failure_mode"),
        ("failure_probability", "up_probability"),
        ("duration", "description"),
        ("fat_tree", "tree"),
        ("unavailability", "availability"),
        ("steady_unavailability", "steady_availability"),
        ("demultiplexer", "multiplexer"),
        ("max_bandwidth", "min_bandwidth"),
        ("normal", "lognormal"),
        ("step", "stop"),
        ("speed", "seed"),
        ("k", "n"),
    ],
)
def test_another_word_is_no_slip(word, other):
    assert nearest(word, [other]) is None


@pytest.mark.parametrize("slip", ["lifetme", "liftetime", "lifetiem", "lifetine", "Life-Time"])
def test_a_slip_of_the_fingers(slip):
    assert nearest(slip, ["lifetime", "time"]) == "lifetime"


def test_a_slip_for_either_of_two_words_gets_no_guess():
    assert nearest("sw3", ["sw13", "sw23"]) is nearest("sw3", ["sw23", "sw13"]) is None
