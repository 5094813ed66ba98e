"""Maintenance that is wrong is refused, and maintenance that has no effect gets a warning."""

import pytest
from support import errors, exponential, memories, read


@pytest.mark.parametrize(
    ("more", "key", "cause"),
    [
        ({"maintenance": {"crews": 0}}, "maintenance.crews", "at least 1"),
        ({"maintenance": {"delay": "soon"}}, "maintenance.delay", "must be a time"),
        ({"maintenance": {"priority": ["memroy"]}}, "maintenance.priority.0", "did you mean 'memory'"),
        ({"maintenance": {"groups": "loops"}}, "maintenance.groups", "only an asen"),
        ({"maintenance": {"groups": ["memory", "memory/1"]}}, "maintenance.groups", "memory/1 is in more than one"),
        ({"maintenance": {"spares": [{"components": "memory"}]}}, "maintenance.spares.0", "needs `stock`"),
        ({"shocks": [{"rate": 1, "components": ["memory/7"]}]}, "shocks.0.components.0", "matches no part"),
        ({"measures": "crew_utilisation"}, "measures", "needs a number of crews"),
        ({"components": {"memory": {"up_probability": 0.9}}, "maintenance": {"crews": 1}}, "maintenance", "snapshot"),
    ],
)
def test_bad_maintenance(more, key, cause):
    (problem,) = errors(memories(3, 2, exponential(1), exponential(1), measures="reliability") | more)
    assert problem.origin.key == key
    assert cause in problem.cause


def test_maintenance_that_does_nothing_gets_a_warning():
    scenario = memories(3, 2, exponential(1), measures="mttf", maintenance={"crews": 1})
    assert "maintenance.crews: has no effect" in read(scenario).warnings[0]
