"""A binary decision diagram takes memory as it grows, and is refused when there is no more."""

import json
import resource
from pathlib import Path

import pytest
from support import solved

import netsim as api

SEN_PLUS = {
    "topology": {"type": "sen+", "size": 8},
    "components": {"switch": {"up_probability": 0.9}},
    "criterion": "full_access",
    "measures": "reliability",
}
RELIABILITY = 2 * 0.9**12 + 4 * 0.9**14 - 8 * 0.9**15 + 3 * 0.9**16  # Blake's (1987) polynomial


def test_a_high_effort_takes_only_the_memory_that_it_needs(netsim):
    Path("study.yaml").write_text(json.dumps(SEN_PLUS | {"sweep": {"run.seed": list(range(8))}}))
    capped = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)}
    rows = json.loads(netsim("solve", "study.yaml", "--effort=1000", "--format=json", **capped).stdout)["results"]
    assert [(each["value"], each["formula"]) for each in rows] == [(pytest.approx(RELIABILITY), "decision diagram")] * 8


def test_a_bdd_grows_until_memory_cannot_be_had(monkeypatch):
    monkeypatch.setattr("netsim.exact.combinatorial.bdd_builder._FIRST_CACHE", 16)
    (found,) = solved(SEN_PLUS).rows
    assert (found.value, found.formula) == (pytest.approx(RELIABILITY), "decision diagram")
    monkeypatch.setattr("netsim.exact.combinatorial.bdd_manager._BYTES_PER_NODE", 2**50)
    with pytest.raises(api.Refusal, match="MB more memory than can be had"):
        api.reliability_polynomial(SEN_PLUS)
