"""The command `netsim solve` solves what it can, and says how to simulate the rest."""

import json
from pathlib import Path

from example_scenarios import LIFETIMES
from oracles import independent_measures
from support import exactly, fixed, memories


def test_the_command_solves_what_it_can_and_names_the_rest(netsim):
    scenario = memories(
        3, 2, LIFETIMES["wear-out"], fixed(2), measures=["steady_availability", "mttf", "latency"], times=[1]
    )
    Path("my study.yaml").write_text(json.dumps(scenario))
    done = netsim("solve", "my study.yaml", "--set", "topology.memories=4", status=2)
    assert "steady_availability, by product form" in done.stdout
    assert "mttf cannot be solved" in done.stderr
    assert "latency cannot be solved, as it needs request cycles" in done.stderr
    assert "netsim run 'my study.yaml' --set=topology.memories=4" in done.stderr
    stored = json.loads(Path("reports/my study/results.json").read_text())
    assert not stored["complete"]
    assert stored["results"][0]["value"] == exactly(independent_measures(4, 2, 10, 2)["steady_availability"])
