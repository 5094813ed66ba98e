"""A sensitivity that cannot be computed is refused."""

import pytest
from support import errors, exponential, fixed, memories


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"sensitivity": "mtff"}, "did you mean 'mttf'"),
        ({"sensitivity": "bandwidth"}, "must also be among the `measures`"),
        ({"components": {"memory": {"lifetime": fixed(1)}}}, "fixed or listed"),
    ],
)
def test_bad_sensitivities(more, cause):
    (problem,) = errors(memories(2, 1, exponential(1), measures="mttf", sensitivity="mttf") | more)
    assert cause in problem.cause
