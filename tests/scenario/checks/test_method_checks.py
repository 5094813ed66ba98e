"""A model is refused if it has no steady state to measure, or if rare-event simulation would be biased."""

import pytest
from support import errors, exponential, fixed, memories


@pytest.mark.parametrize(
    ("more", "reason"),
    [
        ({"components": {"memory": {"lifetime": fixed(9), "repair": fixed(1)}}}, "needs exponential lifetimes"),
        ({"components": {"memory": {"lifetime": exponential(1), "repair": fixed(1)}}}, "must often be whole"),
        ({"events": [{"time": 1, "fail": "memory/0"}]}, "`events`"),
        ({"maintenance": {"replacements": {"components": "memory", "every": 1}}}, "replacements"),
        ({"maintenance": {"spares": {"components": "memory", "stock": 1, "lead_time": 9}}}, "spares run out"),
        ({"maintenance": {"delay": {"type": "lognormal", "mean": 1, "sd": 2}}}, "rare long times of the delay"),
        ({"shocks": {"rate": 1e-9, "components": "switch"}, "measures": "mttf"}, "switch/1/0 is never repaired"),
        ({"components": {}, "random_faults": {"count": 1, "kinds": "memory"}}, "`random_faults`"),
        ({"criterion": {"type": "min_bandwidth", "fraction": 0.5}, "workload": {"buffers": 1}}, "sampled"),
    ],
)
def test_a_model_that_would_be_biased_is_refused(more, reason):
    scenario = memories(3, 1, exponential(1e-6), fixed(1), measures="unreliability", run={"rare_event": True}, times=1)
    (problem,) = errors(scenario | more)
    assert problem.origin.key == "run.rare_event"
    assert reason in problem.cause


@pytest.mark.parametrize(
    ("more", "reason"),
    [
        ({"components": {"memory": {"lifetime": exponential(1)}}}, "memory/0 fails and is never repaired"),
        ({"shocks": {"rate": 1, "components": "switch"}}, "switch/1/0 fails and is never repaired"),
        ({"maintenance": {"spares": {"components": "memory", "stock": 9}}}, "the spares run out"),
        ({"components": {"memory": {"up_probability": 0.5}}}, "a snapshot has no clock"),
    ],
)
def test_a_model_with_no_steady_state_is_refused(more, reason):
    (problem,) = errors(memories(2, 1, exponential(1), exponential(1), measures="steady_availability") | more)
    assert reason in problem.cause
