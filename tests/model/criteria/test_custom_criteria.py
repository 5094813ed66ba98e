"""A user's function serves as the criterion under every method."""

import pytest
from example_scenarios import three_of_four
from support import assert_near, frame_row

import netsim


def test_a_custom_criterion_on_every_method():
    def first_and_another(state):  # which no symmetry of the network may lump
        return "memory/0" not in state.failed and state.working("memory") >= 2

    truth = 3 / 2 - 3 / 3 + 1 / 4  # the integral of p (1 - (1 - p)^3), with p = exp(-t)
    scenario = netsim.load(three_of_four(criterion=first_and_another))
    assert frame_row(netsim.solve(scenario)).value == pytest.approx(truth)
    simpy, compiled = (
        frame_row(netsim.run(scenario, replications=2_000, engine=each)) for each in ("simpy", "compiled")
    )
    assert_near(compiled, truth)
    assert simpy.value == pytest.approx(compiled.value)
    rare = three_of_four(criterion=first_and_another, measures="unreliability", times=1e-9, run={"rare_event": True})
    assert_near(frame_row(netsim.run(rare)), 1e-9)


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_ctrl_c_between_a_kernel_and_a_criterion_ends_the_solution(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    scenario = netsim.load(three_of_four(criterion=lambda state: state.working("memory") >= 2))
    monkeypatch.setattr("ctypes.string_at", interrupt)
    with pytest.raises(KeyboardInterrupt):
        netsim.solve(scenario)
