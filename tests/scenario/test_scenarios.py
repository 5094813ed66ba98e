"""A valid scenario means what it says, with its patches, sweeps and settings."""

import codecs
import math

import pytest
from support import assert_near, exponential, read, row, simulate

from netsim.scenario.case import case_model

BASE = """\
name: Étude
topology: {type: crossbar, size: 4}
components:
  memory:
    lifetime: {type: exponential, rate: 1e-3}
    repair: {type: lognormal, mean: 4 h, sd: 2 h}
criterion: {type: at_least, processors: 3}
measures: [reliability]
times: [100]
"""


def test_time_unit_is_that_of_bare_numbers_and_of_results():
    memory = "components.memory={lifetime: {type: exponential, rate: 1/week}, repair: null}"
    results = simulate(BASE, "compiled", None, "time_unit=days", memory, "measures=[mttf, reliability]", "times=2")
    assert_near(row(results, "mttf"), 7 / 4 + 7 / 3)
    assert row(results, "mttf").unit == "d"
    works = math.exp(-2 / 7)
    assert_near(row(results, "reliability", time=2), works**4 + 4 * works**3 * (1 - works))


@pytest.mark.parametrize(
    ("written", "times"),
    [
        ("[1 d, 2, 2]", (2, 24)),
        ("{stop: 0.4, points: 5}", (0, 0.1, 0.2, 0.3, 0.4)),
        ("{start: 1, stop: 1000, points: 4, scale: log}", (1, 10, 100, 1000)),
    ],
)
def test_time_points(written, times):
    assert read(BASE, f"times={written}").cases[0].times == times


@pytest.mark.parametrize("rate", [1e-7, 1e-3, 30])
def test_a_grid_is_chosen_that_shows_the_life_of_all_compared_cases(rate):
    memory = f"components.memory={{lifetime: {{type: exponential, rate: {rate}}}, repair: null}}"
    cases = "compare={frail: {criterion: full_access}, sturdy: {}}"
    rows = simulate(BASE, "compiled", 2_000, memory, cases, "times=null").rows
    frail, sturdy = ([each for each in rows if each.case == case] for case in ("frail", "sturdy"))
    assert [each.time for each in frail] == [each.time for each in sturdy]
    assert sturdy[-1].value < 0.1 < sturdy[4].value


def mean_times(case):
    return {
        case_model(case).network.name(part): (population.lifetime.mean, population.repair.mean)
        for population in case_model(case).faults.populations
        for part in population.parts
    }


def test_later_components_override_field_by_field():
    later = "components={memory/?: {lifetime: {type: fixed, value: 7}}, memory/2: {repair: null}}"
    (case,) = read(BASE, later, "components.memory/3.lifetime=null").cases
    assert mean_times(case) == {"memory/0": (7, 4), "memory/1": (7, 4), "memory/2": (7, math.inf)}


def test_a_patch_merges_unless_it_has_a_type():
    patches = """compare:
      same:
      merged: {components: {memory: {repair: {mean: 9}}}}
      replaced: {components: {memory: {repair: {type: fixed, value: 1}}}, criterion: any_access}
    """
    cases = read(BASE + patches).cases
    assert [mean_times(case)["memory/0"] for case in cases] == [(1000, 4), (1000, 9), (1000, 1)]
    assert [case.criterion.type for case in cases] == ["at_least", "at_least", "any_access"]


VARIED = (
    BASE
    + """\
compare:
  crossbar: {}
  omega: {topology: {type: omega, size: 8}}
sweep:
  criterion.processors: [2, 3]
  components.memory.repair.mean: [1 d, 2]
"""
)


def test_every_case_runs_at_every_point_of_the_sweep():
    cases = read(VARIED).cases
    found = [(case.name, case.criterion.processors, case.components["memory"].repair.mean) for case in cases]
    assert found == [(name, k, mean) for k in (2, 3) for mean in (24, 2) for name in ("crossbar", "omega")]
    assert cases[0].parameters == {"criterion.processors": 2, "components.memory.repair.mean": "1 d"}


def test_a_setting_wins_over_patches_and_sweeps():
    scenario = read(VARIED, "topology.size=16", "criterion.processors=9", "components.memory.repair={mean: 5}")
    for cases in scenario.cases, read(scenario.document.plain()).cases:
        found = [(c.topology.size, c.criterion.processors, c.components["memory"].repair.mean) for c in cases]
        assert found == [(16, 9, 5)] * 2
        assert [case.topology.type for case in cases] == ["crossbar", "omega"]


def test_a_setting_can_change_one_case_or_the_sweep():
    cases = read(VARIED, "compare.omega.topology.size=32", "sweep.criterion.processors=[4]").cases
    assert {(case.topology.size, case.criterion.processors) for case in cases} == {(4, 4), (32, 4)}
    assert len(read(VARIED, "sweep=null").cases) == 2


def test_a_sweep_can_reach_into_a_list():
    cases = read(BASE + "events: [{time: 1, fail: memory/0}]\nsweep: {events.0.time: [5, 6]}").cases
    assert [case.events[0].time for case in cases] == [5, 6]


def test_yaml_keeps_text_as_text_and_numbers_as_numbers():
    scenario = read(BASE.replace("Étude", "1.10") + "compare: {no: , 2024-01-01: , 1:30: , 007: }")
    assert scenario.name == "1.10"
    assert [case.name for case in scenario.cases] == ["no", "2024-01-01", "1:30", "007"]
    assert scenario.cases[0].components["memory"].lifetime.rate == 0.001


def test_anchors_and_merge_keys():
    text = BASE.replace("  memory:\n", "  memory: &part\n")
    (case,) = read(text.replace("criterion", "  switch: {<<: *part, repair: null}\ncriterion")).cases
    assert mean_times(case)["switch/1/0"] == (1000, math.inf)


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + BASE.encode(),
        BASE.encode("utf-16"),
        BASE.encode("utf-16-be"),
        BASE.encode("utf-32"),
        BASE.encode("cp1252"),
        BASE.replace("\n", "  \r\n\r\n").encode(),
        BASE.replace("\n", "\r").encode(),
        BASE.replace(": ", ":\xa0").replace("  ", "\xa0\xa0").encode(),
        f"%YAML 1.1\n---\n{BASE}...\n".encode(),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(saved):
    assert read(saved).document.plain() == read(BASE).document.plain()


@pytest.mark.parametrize(
    ("setting", "key"),
    [
        ("components.switch.repair={type: fixed, value: 1}", "components.switch.repair"),
        ("components.memory/*.repair={type: fixed, value: 1}", "components.memory.repair"),
        ("workload.request_rate=0.5", "workload.request_rate"),
        ("measures=mttf", "times"),
        ("events=[{time: 1, repair: switch}]", "events.0"),
    ],
)
def test_a_key_with_no_effect_gets_a_warning(setting, key):
    assert read(BASE).warnings == []
    (warning,) = read(BASE, setting).warnings
    assert f"{key}: has no effect" in warning


def test_a_key_need_act_in_only_one_case():
    scenario = {
        "components": {"multiplexer": {"lifetime": exponential(1)}},
        "workload": {"cycles": 5},
        "compare": {
            "a": {"topology": {"type": "crossbar", "size": 2, "detail": "multiplexed"}},
            "b": {"topology": {"type": "omega", "size": 2}, "workload": {"bandwidth": "sampled"}},
        },
        "measures": "bandwidth",
    }
    assert read(scenario).warnings == []
