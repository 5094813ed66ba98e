"""A workload that does not fit its network or its method is refused."""

import pytest
from support import errors
from traffic_scenarios import traffic_scenario


@pytest.mark.parametrize(
    ("settings", "key", "cause"),
    [
        (["workload.pattern=bit_reversal"], "pattern.type", "a power of 2, not 3"),
        (["workload.pattern=transpose"], "pattern.type", "a square, not 3"),
        (["workload.pattern={type: hot_spot, fraction: 0.1, target: 3}"], "pattern.target", "memory/3"),
        (["workload.pattern={type: permutation, targets: [0, 1]}"], "pattern.targets", "2 targets for 3"),
        (["workload.pattern={type: permutation, targets: [0, 1, 1]}"], "pattern.targets", "twice"),
        (["workload.bandwidth=formula", "workload.buffers=1", "measures=bandwidth"], "bandwidth", "with buffers"),
        (["workload={bandwidth: formula, blocked: retry}", "measures=bandwidth"], "bandwidth", "retry"),
        (["workload={bandwidth: formula, pattern: permutation}", "measures=bandwidth"], "bandwidth", "pattern"),
        (["workload.bandwidth=formula", "measures=latency"], "measures", "needs request cycles"),
    ],
)
def test_a_workload_that_does_not_fit_is_refused_with_its_key(settings, key, cause):
    (error,) = map(str, errors(traffic_scenario("uniform"), *settings))
    assert cause in error
    assert key.removesuffix(".type") in error
