"""Figures as data sheets give them mean what they say, wherever they are written."""

import itertools
import math

import jsonschema
import pytest
from support import errors, mean_lifetimes, read, row, solved

import netsim
from netsim.core.errors import Origin
from netsim.core.input.yaml_reader import parse
from netsim.scenario.json_schema import json_schema

ONE = "topology: {type: crossbar, size: 1}\ncriterion: full_access\nmeasures: [reliability]\ntimes: [1]\n"


def memory(fields, more=""):
    return f"{ONE}components:\n  memory: {{{fields}}}\n{more}"


@pytest.mark.parametrize(
    ("fields", "days"),
    [
        *((f"{key}: 48 h", 2) for key in ("mttf", "MTBF")),
        *((f"{key}: 1/40", 40) for key in ("failure_rate", "lambda")),
        *((f"afr: {value}", 50 * 365) for value in ("2%", "0.02", "2%/y", "1/50")),
        *((f"mtbf: {value}", 50_000) for value in ("50k", "1.2 million hours", "1.2M h", "1/2e-5")),
        ("afr: 0", math.inf),
        ("lifetime: {type: exponential, lambda: 0.25}", 4),
        ("lifetime: {type: gamma, shape: 2, mttf: 7}", 7),
        ("lifetime: {type: Weibull, Beta: 0.5, eta: 1 week}", 14),
        ("mtbf: null, failure_rate: 0.5", 2),
        ("failure_rate: 0.5, lifetime: null", 2),
    ],
)
def test_lifetimes(fields, days):
    assert mean_lifetimes(memory(fields, "time_unit: d")) == [days]


@pytest.mark.parametrize("repair", ["mttr: 4h", "repair_rate: 6/d", "repair: {type: exponential, mttr: 4}"])
def test_a_data_sheet_gives_the_textbook_downtime(repair):
    results = solved(memory(f"mtbf: 50000 h, {repair}"), "measures=[MTTR, downtime_per_year]")
    assert row(results, "outage_length").value == pytest.approx(4)
    assert row(results, "downtime_per_year").value == pytest.approx(8760 * 4 / 50_004)


@pytest.mark.parametrize(
    ("fields", "key", "cause"),
    [
        ("mtbf: 1, mttf: 1", "mttf", "same quantity as `mtbf` on line 6"),
        ("afr: 1%, lifetime: {type: fixed, value: 1}", "lifetime", "same quantity as `afr`"),
        ("mttr: 1, repair_rate: 1", "repair_rate", "same quantity as `mttr`"),
        ("mtbf: 1, MTBF: null", "MTBF", "repeated key"),
        ("lifetime: {type: weibull, shape: 2, beta: 3, eta: 9}", "lifetime.beta", "same quantity as `shape`"),
        ("lifetime: {type: gamma, shape: 2, beta: 9}", "lifetime.beta", "books differ"),
        ("lifetime: {type: weibull, shape: 2, lambda: 9}", "lifetime.lambda", "books differ"),
        ("lifetime: {type: exponential, mttr: 4}", "lifetime.mttr", "for a `repair`"),
        ("lifetime: {type: exponential, afr: 1%, mean: 4}", "lifetime", "not both"),
        ("lifetime: 5 y", "lifetime", "`mttf: 5 y` if it is a mean, or `lifetime: {type: fixed, value: 5 y}`"),
        ("repair: 6", "repair", "`mttr: 6` if it is a mean, or `repair: {type: fixed, value: 6}`"),
        ("MTBF: -1", "MTBF", "must not be negative"),
        ("mtbf: ", "mtbf", "has no value"),
        *((f"mtbf: {value}", "mtbf", "is a rate") for value in ("1/5 y", "2%/y", "500 FIT")),
        ("mtbf: 5M", "mtbf", "ambiguous"),
        ("failure_rate: 2%", "failure_rate", "does not say in what time"),
        ("failure_rate: 3 per million", "failure_rate", "needs a period"),
        ("failure_rate: 1/0", "failure_rate", "cannot be divided"),
        ("failure_rate: 1/0 h", "failure_rate", "needs a period"),
        ("failure_rate: '1/40,000'", "failure_rate", "has a comma"),
        ("up_probability: 101%", "up_probability", "at most 1"),
        ("up_probability: 99.9", "up_probability", "write 99.9%"),
        ("mtbf: {column: x}", "mtbf", "not from a topology file"),
    ],
)
def test_an_error_names_what_was_written(fields, key, cause):
    (problem,) = errors(memory(fields))
    assert (problem.origin.line, problem.origin.key) == (6, f"components.memory.{key}")
    assert cause in problem.cause


def test_a_letter_is_checked_against_the_type_that_it_ends_up_in():
    gamma = memory("lifetime: {type: gamma, shape: 2, mean: 9}")
    for problems in (
        errors(gamma, "components.memory.lifetime.beta=3"),
        errors(gamma + "sweep: {components.memory.lifetime.beta: [3]}"),
        errors(gamma + "compare: {a: {components: {memory: {lifetime: {beta: 3}}}}}"),
    ):
        assert "`beta` is no parameter of the type 'gamma'" in problems[0].cause


def test_an_afr_that_may_have_lost_its_sign_gets_a_warning():
    assert "write 2% for a percentage" in read(memory("afr: 2")).warnings[0]
    assert "write 0.44% for a percentage" in read(memory("afr: 0.44")).warnings[0]
    assert read(memory("afr: 2/y")).warnings == read(memory("afr: 0.02")).warnings == []


def test_a_shorthand_that_replaces_another_distribution_gets_a_warning():
    weibull, sweep = "lifetime: {type: weibull, shape: 3, mtbf: 9}", "sweep: {components.memory.mtbf: [1, 2]}\n"
    compare = f"compare: {{a: {{}}, b: {{components: {{memory: {{{weibull}}}}}}}}}"
    for arguments in [memory(weibull, sweep)], [memory(weibull), "components.memory.mtbf=1"]:
        (warning,) = read(*arguments).warnings
        assert "`mtbf` puts an exponential in place of this weibull" in warning
    assert "(case b" in read(memory("mtbf: 9", sweep + compare)).warnings[0]
    assert read(memory(weibull, sweep.replace("mtbf", "lifetime.mean"))).warnings == []
    assert read(memory(weibull, "compare: {a: {}, b: {components: {memory: {mtbf: 9}}}}")).warnings == []


def test_a_setting_may_take_a_figure_away_before_another_gives_it():
    assert mean_lifetimes(memory("mtbf: 9"), "components.memory.mtbf=null", "components.memory.failure_rate=0.5") == [2]


def spellings(mean):
    fixed = f"{{type: fixed, value: {mean}}}"
    return [("mtbf", mean), ("mttf", mean), ("failure_rate", 1 / mean), ("afr", 8760 / mean), ("lifetime", fixed)]


@pytest.mark.parametrize(("old", "new"), list(itertools.product(spellings(100), [*spellings(8), ("mttf", "null")])))
def test_an_override_wins_however_either_is_spelt(old, new):
    (was, before), (key, value) = old, new
    base, path, mean = memory(f"{was}: {before}"), f"components.memory.{key}", [math.inf if value == "null" else 8]
    assert mean_lifetimes(base + f"  memory/0: {{{key}: {value}}}") == mean
    assert mean_lifetimes(base + f"compare: {{a: {{components: {{memory: {{{key}: {value}}}}}}}}}") == mean
    assert mean_lifetimes(base + f"sweep: {{{path}: [{value}]}}") == mean
    assert mean_lifetimes(base + f"sweep: {{components.memory: [{{{key}: {value}}}]}}") == mean
    for more in (
        "",
        f"compare: {{a: {{components: {{memory: {{{was}: {before}}}}}}}}}",
        f"sweep: {{components.memory.{was}: [{before}, null]}}",
        f"sweep: {{components.memory: [{{{was}: {before}}}]}}",
        "sweep: {components.memory.mtbf: {start: 1, stop: 3}}",
    ):
        assert mean_lifetimes(base + more, f"{path}={value}") == mean
        assert mean_lifetimes(base + more, f"components.memory={{{key}: {value}}}") == mean


def test_a_shorthand_can_be_reached_by_its_long_path():
    assert mean_lifetimes(memory("mtbf: 9", "sweep: {components.memory.lifetime.mean: [1, 2]}")) == [1, 2]
    assert "not both" in errors(memory("mtbf: 9"), "components.memory.lifetime.rate=1")[0].cause


@pytest.mark.parametrize("other", ["failure_rate", "mttf", "lifetime", "lifetime.mean", "lifetime.mtbf"])
def test_two_paths_to_one_quantity_are_refused(other):
    for first, second in itertools.permutations(["components.memory.mtbf", f"components.memory.{other}"]):
        swept = errors(memory("mtbf: 9", f"sweep: {{{first}: [1], {second}: [null]}}"))
        for problems in swept, errors(memory("mtbf: 9"), f"{first}=1", f"{second}=null"):
            assert sum("same quantity" in problem.cause for problem in problems) == 1


def test_results_name_a_parameter_as_it_was_written():
    sweep = "sweep: {components.memory.MTBF: [1 y, 2 y], workload.injection_rate: [50%], components.link: [{afr: 1%}]}"
    scenario = read(memory("failure_rate: 1", sweep), "components.memory.mtbf=3 y")
    assert [case.parameters for case in scenario.cases] == [
        {"components.memory.mtbf": "3 y", "workload.request_rate": "50%", "components.link": {"afr": "1%"}}
    ]
    assert scenario.document.plain()["components"] == {"memory": {"mtbf": "3 y"}}


@pytest.mark.parametrize(
    ("path", "bounds", "values"),
    [
        ("components.memory.mtbf", "start: 1 y, stop: 2 y, points: 3", ["1 y", "1.5 y", "2 y"]),
        ("components.memory.mtbf", "Start: 6, STOP: 1 d, points: 3, scale: Log", [6, 12, "1 d"]),
        ("components.memory.afr", "start: 1%, stop: 0.03/y, points: 3", ["1%", 0.02, "0.03/y"]),
        ("components.memory.lambda", "start: 1/10, stop: 7.2/d, points: 3", ["1/10", 0.2, "7.2/d"]),
        ("components.memory.coverage", "stop: 100%, points: 3", ["0%", "50%", "100%"]),
        ("workload.request_rate", "start: 0.1, stop: 0.4, points: 4", [0.1, 0.2, 0.3, 0.4]),
        ("topology.size", "start: 2, stop: 32, points: 5, scale: log", [2, 4, 8, 16, 32]),
        ("maintenance.crews", "start: 1, stop: 3", [1, 2, 3]),
        ("run.replications", "start: 1k, stop: 2k, points: 4", ["1k", 1333, 1667, "2k"]),
    ],
)
def test_a_range_of_values(path, bounds, values):
    cases = read(memory("mtbf: 9", f"sweep: {{{path}: {{{bounds}}}}}")).cases
    assert [case.parameters for case in cases] == [{path: value} for value in values]


@pytest.mark.parametrize(
    ("bounds", "cause"),
    [
        ("start: 1", "needs `stop`"),
        ("start: 1 y, stop: 2 d", "before `stop`"),
        ("stop: 9, scale: log", "above 0"),
        ("start: 1 h, stop: 2/h", "of one kind"),
        ("start: 1/d, stop: 2/h", "is a rate"),
        ("start: 1, stop: 1e999", "outside the limits"),
        ("start: a, stop: b", "must be a number"),
        ("start: 1, stop: 9, points: 1e6", "at most 10,000"),
    ],
)
def test_a_bad_range(bounds, cause):
    assert cause in errors(memory("mtbf: 9", f"sweep: {{components.memory.mtbf: {{{bounds}}}}}"))[0].cause


EVERYTHING = """\
topology: {type: omega, size: 4}
components:
  switch: {afr: 2%, mttr: 4 h, per_gate: yes, coverage: 99.9%, failure_mode: {dead: 75%, stuck_straight: 1/4}}
  link: {lifetime: {type: weibull, beta: 2, eta: 5 y}, repair: {type: exponential, lambda: 1}}
common_cause: [{rate: 1/10 y, components: switch}]
criterion: {type: min_bandwidth, fraction: 80%}
workload: {injection_rate: 30%, cycles: 2k}
measures: [throughput, mttr, utilization, {mission_time: [99%]}]
sweep: {components.switch.mttr: {start: 1 h, stop: 4 h, points: 2}}
run: {replications: 10k, confidence: 90%, precision: 1%, rare_event: no}
"""


def test_shares_counts_flags_and_other_names():
    case = read(EVERYTHING).cases[0]
    switch, run = case.components["switch"], case.run
    assert (switch.per_gate, switch.coverage, switch.failure_mode.shares) == (True, 0.999, (0.75, 0.25, 0))
    assert (run.replications, run.confidence, run.precision, run.rare_event) == (10_000, 0.9, 0.01, False)
    assert (case.workload.request_rate, case.workload.cycles, case.criterion.fraction) == (0.3, 2_000, 0.8)
    assert [asked.name for asked in case.measures] == ["bandwidth", "outage_length", "utilisation", "mission_time"]
    assert case.measures[-1].levels == (0.99,)
    assert read(EVERYTHING, "shocks.0.rate=1").cases[0].shocks[0].rate == 1
    assert read(memory("mtbf: 9"), "measures=THROUGHPUT", "sensitivity=Throughput").cases[0].sensitivity == [
        "bandwidth"
    ]


def test_an_editor_accepts_the_other_spellings():
    scenario = parse(EVERYTHING, Origin(""))[0].plain()
    scenario["components"] |= {"node": {"up_probability": {"column": "p", "default": "9%"}, "mtbf": {"column": "h"}}}
    jsonschema.validate(scenario, json_schema())


@pytest.mark.parametrize("setting", ["topology.size=1k", "topology.size=4/4", "measures=[{work_exceeds: 5%}]"])
def test_a_count_is_no_share_and_a_size_has_no_multiple(setting):
    assert "must be a plain number" in errors(memory("mtbf: 9"), setting)[0].cause


def test_names_stay_names(tmp_path):
    (tmp_path / "net.csv").write_text("from,to\nyes,10k\n")
    topology = f"topology={{type: file, path: {tmp_path / 'net.csv'}, root: yes}}"
    cases = read(ONE + "compare: {yes: , 10k: , mtbf: , lifetime: , common_cause: }\nbaseline: yes", topology).cases
    assert [case.name for case in cases] == ["yes", "10k", "mtbf", "lifetime", "common_cause"]
    assert cases[0].topology.root == "yes"


@pytest.mark.filterwarnings("ignore:.*long tail")
@pytest.mark.parametrize("name", ["throughput", "MTTR"])
def test_a_custom_measure_keeps_its_name(name):
    scenario = parse(memory("mtbf: 9"), Origin(""))[0].plain() | {"measures": [netsim.Reward(name, lambda state: 7)]}
    results = netsim.run(scenario, replications=3)
    assert set(results.frame.measure) == {name}
    assert results.plot(name)


def test_from_python():
    scenario = netsim.load(parse(memory("mtbf: 9"), Origin(""))[0].plain() | {"measures": "throughput"})
    results = netsim.solve(netsim.load(scenario, {"components.memory.failure_rate": "12/d"}))
    assert results.frame.value.tolist() == pytest.approx([math.exp(-0.5)])
    assert results.plot("Throughput")


def test_an_afr_is_no_rate_of_repair():
    assert "counts failures" in errors(memory("mtbf: 9, repair: {type: exponential, afr: 2%}"))[0].cause
