"""A sample of the configurations gives the means of all of them, with honest intervals and little work."""

import math
import pickle
from pathlib import Path

import pytest
from interval_coverage import assert_coverage
from loss_scenarios import BUFFERED, OMEGA, by_cycles, exact_values
from support import assert_near, fixed, numbers, read, row, simulate, strength

from netsim.core import limits
from netsim.core.errors import Refusal
from netsim.report.description import describe
from netsim.study.configurations.evaluation import Evaluator
from netsim.study.execution.batch import run_batch
from netsim.study.execution.checkpoint import Checkpoint
from netsim.study.execution.codec import encode
from netsim.study.simulate import run

AT_LEAST_5 = {"type": "at_least", "processors": 5}
MEASURES = ["work_loss", "accumulated_work", "bandwidth", "acceptance", "issued"]
STEADY = ["steady_work_loss", "steady_bandwidth"]
WORN = {"switch": {"lifetime": {"type": "weibull", "shape": 2, "mean": 900}}, "link": {"mttf": 3000}}
# Each has parts that are not exchangeable, or a system state that depends on which parts are down.
MODELS = {
    "repaired": {"measures": MEASURES + STEADY},
    "never repaired": {"components": WORN, "criterion": {"type": "at_least", "processors": 2}, "times": [0, 200, 600]},
    "uncovered": {"components": {"switch": {"mttf": 500, "mttr": 50, "coverage": 0.8}}, "criterion": AT_LEAST_5},
    "one crew": {"maintenance": {"crews": 1, "priority": ["switch/3/*"]}, "measures": MEASURES + STEADY},
    "a shock in order": {
        "maintenance": {"crews": 1},
        "shocks": {"rate": 0.005, "components": ["memory/0", "switch/2/*"]},
    },
    "a group": {"maintenance": {"groups": [["switch/1/*"]], "spares": {"components": "memory", "stock": 1}}},
    "a script": {"events": [{"time": 30, "fail": "switch/2/1"}], "failed": ["link/1/3"], "times": [20, 40, 400]},
    "in step": {
        "components": {"switch": {"lifetime": fixed(100), "mttr": 5}},
        "maintenance": {"crews": 1},
        "criterion": {"type": "terminals", "nodes": ["processor/0", "memory/0"]},
        "times": [150, 190],
    },
    "replaced": {
        "components": WORN,
        "maintenance": {"replacements": {"components": ["switch", "link"], "every": 300}},
        "measures": STEADY,
        "times": None,
    },
    "a snapshot": {"components": {"switch": {"up_probability": 0.95}}, "measures": MEASURES[2:], "times": None},
}
QUICK = "repaired", "never repaired", "a shock in order", "a script"


def assert_agree(results, reference):
    """Check two independent runs against each other, in all but the attribution, whose weights are their own."""
    for one, other in zip(results.rows, reference.rows, strict=True):
        if not one.measure.endswith("_by_part"):
            assert abs(one.value - other.value) <= 4.5 * math.hypot(one.stderr, other.stderr) + 1e-12, (one, other)


@pytest.fixture
def cycles(monkeypatch):
    """Count the cycles that are run apart from the histories, in a list of one number."""
    counted, run_cycles = [0], Evaluator.run

    def counting(self, warmup, blocks):
        counted[0] += warmup + sum(blocks)
        return run_cycles(self, warmup, blocks)

    monkeypatch.setattr(Evaluator, "run", counting)
    return counted


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.long] * (name not in QUICK)) for name in MODELS]
)
def test_a_sample_agrees_with_the_formula_in_every_configuration(name):
    scenario = OMEGA | {"measures": MEASURES, "times": [20, 400]} | MODELS[name]
    results = simulate(by_cycles(scenario, configurations="sampled"), "compiled", strength(40, 200))
    assert results.plans[0].sampling
    assert_agree(results, simulate(scenario, "compiled", 20_000, "run.seed=2"))
    assert [each for each in results.rows if 0.05 < each.value < 7 * each.stderr and not each.detail] == []


@pytest.mark.long
@pytest.mark.parametrize(
    ("more", "replications"),
    [
        ({"criterion": AT_LEAST_5}, 10),
        ({"components": {"switch": {"mttf": 1e7, "mttr": 40}}}, 10),  # most replications see no fault
        ({"components": WORN, "measures": ["work_loss", "bandwidth"]}, 10),
    ],
    ids=["outages", "rare faults", "wear"],
)
def test_the_intervals_cover(more, replications):
    scenario = OMEGA | {"measures": ["work_loss", "accumulated_work"]} | more
    truths = {measure: value for (measure, _, detail), value in exact_values(scenario).items() if not detail}
    assert_coverage(by_cycles(scenario), replications, truths)


@pytest.mark.long
@pytest.mark.parametrize(
    "more",
    [
        {},
        {
            "topology": {"type": "mesh", "shape": [4, 4]},
            "components": {"node": {"mttf": 2000, "mttr": 30}, "link": {"mttf": 500, "mttr": 20}},
            "workload": {"request_rate": 0.4, "buffers": 2, "blocked": "retry", "targets": "live"},
        },
        {
            "components": {"switch": {"mttf": 500, "mttr": 20, "failure_mode": {"dead": 0.4, "stuck_straight": 0.6}}},
            "workload": {"request_rate": 0.4, "buffers": 2, "pattern": {"type": "permutation"}},
        },
    ],
    ids=["sen+", "mesh", "stuck"],
)
def test_buffered_networks_agree_with_the_plain_method(more):
    measures = ["work_loss", "bandwidth", "latency", "losses", "in_flight", {"latency_quantile": [0.9]}]
    scenario = BUFFERED | {"measures": measures, "times": [60]} | more
    results = simulate(scenario, "compiled", strength(50, 300))
    reference = simulate(scenario, "compiled", strength(60, 400), "run.configurations=all", "run.seed=2")
    assert_agree(results, reference)
    assert not reference.plans[0].sampling
    assert not [each for each in results.warnings if "warmup" in each]


@pytest.mark.long
def test_a_buffered_network_agrees_with_every_cycle():
    """A fault lasts 2,000 cycles, so its transients are a small part of what it costs."""
    every_cycle = simulate(BUFFERED, "compiled", 40, "workload.bandwidth=every_cycle", "workload.cycle_time=0.01")
    assert_agree(results := simulate(BUFFERED, "compiled", 200, "run.seed=2"), every_cycle)
    assert_near(row(every_cycle, "work_loss"), row(results, "work_loss").value)


def test_each_history_meets_a_periodic_model_in_a_phase_of_its_own():
    components = {"switch": {"lifetime": fixed(100), "repair": fixed(30)}}
    more = {
        "components": components,
        "criterion": "full_access",
        "measures": ["steady_availability", "steady_bandwidth"],
    }
    results = simulate(by_cycles(OMEGA | more | {"times": None}, configurations="sampled"), "compiled", 20)
    assert results.plans[0].histories > 4
    assert_near(results.rows[0], 100 / 130)


@pytest.mark.parametrize(
    "dying",
    [
        {"components": {"processor": {"mttf": 100}, "switch": {"mttf": 300}}},
        {  # any one bus can be spared, so the pilot run expects little loss
            "topology": {"type": "multibus", "size": 64, "buses": 6},
            "components": {"bus": {"mttf": 100}, "memory": {"mttf": 30_000}},
            "workload": {"request_rate": 0.01, "buffers": 2},
        },
    ],
    ids=["processors", "buses"],
)
def test_a_dead_network_has_no_latency(dying):
    scenario = BUFFERED | {"measures": ["work_loss", "latency", "bandwidth"], "times": [3000]} | dying
    results = simulate(scenario, "compiled", 30)
    assert row(results, "latency").value is None
    assert row(results, "bandwidth").low == 0


def test_both_engines_sample_the_same():
    scenario = BUFFERED | {
        "topology": {"type": "sen+", "size": 4},
        "workload": {"request_rate": 0.6, "buffers": 2, "warmup": 6, "cycles": 9},
        "components": {"switch": {"mttf": 100, "mttr": 20}},
        "criterion": {"type": "at_least", "processors": 2},
        "failed": ["link/1/0"],
        "measures": ["work_loss", "steady_work_loss", "latency", "availability", "mttf"],
        "times": [0, 50, 200],
    }
    slow, fast = (simulate(scenario, engine, 6) for engine in ("simpy", "compiled"))
    assert slow.plans[0].batch < 6 <= fast.plans[0].batch
    assert numbers(slow) == pytest.approx(numbers(fast), 1e-9)


def test_results_depend_on_neither_the_workers_nor_the_other_cases_nor_a_break(tmp_path):
    scenario = by_cycles(OMEGA | {"sweep": {"components.switch.mttr": [20, 40]}})
    whole = simulate(scenario, "compiled", 300, workers=2)
    assert whole.plans[0].batch < 300
    for replications in 140, 300:
        valid = read(scenario, f"run.replications={replications}")
        resumed = run(valid, "compiled", 1, checkpoint=Checkpoint(tmp_path, valid, True, print))
    assert resumed.rows == whole.rows
    assert numbers(simulate(by_cycles(OMEGA), "compiled", 300)) == numbers(whole)[len(numbers(whole)) // 2 :]


def test_a_plan_travels_to_another_machine():
    (plan,) = simulate(BUFFERED | {"failed": ["link/1/0"]}, "compiled", 1).plans
    here, there = (encode(run_batch(each, range(3))) for each in (plan, pickle.loads(pickle.dumps(plan))))
    assert here == there


def test_times_and_cases_share_their_evaluations(cycles):
    def cost(seed, **more):
        before = cycles[0]
        simulate(
            by_cycles(OMEGA | {"components": {"switch": {"mttf": 1000, "mttr": 20}}} | more, seed=seed), "compiled", 40
        )
        return cycles[0] - before

    cost(100)  # the pilot run
    one = cost(101)
    assert one <= 40 * 2 * 100
    assert cost(102, sweep={"components.switch.mttr": list(range(5, 55, 5))}) < 2 * one
    assert cost(103, times={"stop": 1000}, measures=["work_loss", "bandwidth", "steady_work_loss"]) < 2 * one
    assert cost(104, times=[40_000]) < 1.1 * one


def test_other_traffic_shares_nothing():
    sweep = {"workload.request_rate": [0.3, 0.9], "workload.pattern": ["uniform", "bit_complement"]}
    results = simulate(
        by_cycles(OMEGA) | {"sweep": sweep, "measures": ["work_loss", "bandwidth"], "times": [0]}, "compiled", 20
    )
    rates = [each.value for each in results.rows if each.measure == "bandwidth"]
    exact = [
        exact_values(OMEGA | {"workload": {"request_rate": rate}, "measures": "bandwidth", "times": [0]})
        for rate in (0.3, 0.9)
    ]
    assert rates == pytest.approx([*exact[0].values(), 2.4, *exact[1].values(), 7.2], rel=0.04)


@pytest.mark.parametrize(
    ("more", "is_sampled"),
    [({"times": [400]}, False), ({"times": [4e6]}, True), ({"times": [4e6], "run": {"configurations": "all"}}, False)],
)
def test_configurations_are_sampled_where_that_pays(more, is_sampled):
    results = simulate(
        by_cycles(OMEGA | {"measures": "accumulated_work"})
        | more
        | {"workload": {"bandwidth": "sampled", "cycles": 1}},
        "compiled",
        1,
    )
    assert bool(results.document["cases"][0]["sampling"]) == is_sampled
    assert any("a sample of their configurations" in line for line in describe(results.scenario)) == is_sampled


def test_too_long_a_history_is_refused_at_once():
    with pytest.raises(Refusal, match=f"limit of {limits.LOGGED_CHANGES:,} failures and repairs"):
        simulate(by_cycles(OMEGA) | {"times": [1e12]}, "compiled", 2)


def test_a_trace_follows_every_configuration(netsim):
    Path("study.yaml").write_text(
        str(BUFFERED | {"topology": {"type": "omega", "size": 2}, "workload": {"buffers": 1, "cycles": 2}})
    )
    netsim("run", "study.yaml", "--replications=1", "--trace=trace.csv", "--format=json")
    assert ",accept," in Path("trace.csv").read_text()
    refused = netsim("run", "study.yaml", "--trace=trace.csv", "--set=run.configurations=sampled", status=2)
    assert "a trace follows every configuration" in refused.stderr
