"""Bad input is refused with its location and its cause."""

import pytest
from example_scenarios import GOOD
from hypothesis import given, settings
from hypothesis import strategies as st
from support import errors, read

from netsim.core import limits
from netsim.core.errors import Refusal

RATE = "components.memory.lifetime.rate"


@pytest.mark.parametrize(
    ("old", "new", "line", "key", "cause"),
    [
        ("topology", "topolgy", 1, "topolgy", "did you mean 'topology'"),
        ("omega", "omgea", 1, "topology.type", "did you mean 'omega'"),
        ("type: omega", "tpye: omega", 1, "topology", "needs `type` in place of 'tpye'"),
        ("size", "sise", 1, "topology.sise", "did you mean 'size'"),
        ("size: 8", "size: 12", 1, "topology.size", "no power of the radix 2; use 8 or 16"),
        ("size: 8", "size: 8.5", 1, "topology.size", "whole number"),
        ("size: 8", "size: 1073741824", 1, "topology", "passes the limit of 25,000,000"),
        ("size: 8", "size: 8, size: 4", 1, "topology.size", "repeated key"),
        ("memory", "memroy", 3, "components.memroy", "did you mean 'memory'"),
        ("memory", "switch/4/*", 3, "components.switch/4/*", "switch/3/0 to switch/3/3"),
        ("lifetime", "lifetme", 4, "components.memory.lifetme", "did you mean 'lifetime'"),
        ("0.001", "-1", 4, RATE, "must not be negative"),
        ("0.001", "false", 4, RATE, "not false"),
        ("0.001", ".nan", 4, RATE, "must be a rate"),
        ("0.001", "1e999", 4, RATE, "outside the limits"),
        ("0.001", "3/yeer", 4, RATE, "did you mean 'year'"),
        ("0.001", "3 h", 4, RATE, "is a time"),
        ("0.001", "0,001", 4, "components.memory.lifetime.001", "decimal point"),
        ("0.001", "1, mean: 1", 4, "components.memory.lifetime", "not both"),
        ("0.001", "!!python/name:os.getcwd 1", 4, RATE, "YAML tag"),
        ("0.001}", "0.001}\n    coverage: 1.5", 5, "components.memory.coverage", "at most 1"),
        ("0.001}", "0.001}\n    per_gate: 1", 5, "components.memory.per_gate", "true or false"),
        ("0.001}", "0.001}\n    per_gate: true", 5, "components.memory.per_gate", "no gates"),
        ("0.001}", "0.001}\n    repair:", 5, "components.memory.repair", "has no value"),
        ("0.001", "0", 6, "measures.0", "nothing can fail"),
        ("memory", "memory/0", 6, "measures.0", "holds with every part down"),
        ("memory:", "memory/0:\n    coverage: 0.9", 7, "measures.0", "probability of 0.9"),
        ("processors: 6", "processors: 9", 5, "criterion.processors", "the network has 8"),
        ("processors: 6", "processors: 6, memories: 9", 5, "criterion.memories", "the network has 8"),
        ("criterion: {type: at_least, processors: 6}", "", 6, "measures.0", "full_access, any_access, at_least"),
        ("mttf", "mtff", 6, "measures.0", "did you mean 'mttf'"),
        ("mttf", "mission_time", 6, "measures.0", "needs levels"),
        ("mttf", "mission_time: [90]", 6, "measures.0", "below 1"),
        ("mttf", "mttf: [1]", 6, "measures.0", "takes no levels"),
        ("mttf", "reachable_nodes", 6, "measures.0", "such as a star"),
        ("mttf", "requests_served", 6, "measures.0", "cycle_time"),
        ("[100]", "[100, -1]", 7, "times.1", "must not be negative"),
        ("[100]", "[]", 7, "times", "must not be empty"),
        ("[100]", "{stop: 9, points: 1e9}", 7, "times.points", "at most 10,000"),
        ("[100]", "{stop: 9, scale: log}", 7, "times", "above 0"),
        ("[100]", "[100", 8, "", "not valid YAML"),
        ("  memory", "\tmemory", 3, "", "not tabs"),
    ],
)
def test_one_mistake_gives_one_message(old, new, line, key, cause):
    (problem,) = errors(GOOD.replace(old, new))
    assert (problem.origin.line, problem.origin.key) == (line, key)
    assert problem.origin.source.endswith("scenario.yaml")
    assert cause in problem.cause


@pytest.mark.parametrize(
    ("added", "cause"),
    [
        ("format: 2", "format 2 is later"),
        ("time_unit: fortnight", "unknown time unit"),
        ("times: [1]", "repeated key, first on line 7"),
        ("failed: [memory/8]", "memory/0 to memory/7"),
        ("events: [{time: 1, fail: swich/1/0}]", "did you mean 'switch/1/0'"),
        ("events: [{time: 1}]", "needs `fail` or `repair`"),
        ("events: [{time: 1, fail: memory, repair: memory/2}]", "memory/2 fails and is repaired at one time"),
        ("events: [{time: 1, repair: memory}]\nfailed: memory/1", "memory/1 is in `failed`"),
        ("workload: {bandwidth: bhandarkar}", "is for a crossbar"),
        ("workload: {bandwidth: formula, targets: live}", "no formula is exact"),
        ("workload: {bandwidth: every_cycle}", "needs `cycle_time`"),
        ("workload: {bandwidth: sample}", "did you mean 'sampled'"),
        ("run: {confidence: 95}", "at most 0.999999"),
        ("run: {replications: 0}", "at least 1"),
        ("compare: [a, b]", "must map names"),
        ("compare: {a: {time_unit: d}}", "cannot vary by case"),
        ("compare: {a: {}, b: {topology: {size: 4}}}", "the network has 4 (case b)"),
        ("sweep: {topology.size: 8}", "must be a list"),
        ("sweep: {topology.size: [8, 8]}", "repeats the value 8"),
        ("sweep: {topology.radx: [2]}", "did you mean 'radix'"),
        ("sweep: {times.3: [2]}", "no position in the list"),
        ("---\nname: more", "second document"),
        ("baseline: omega", "there is no `compare`"),
        ("compare: {a: {}, b: {run: {seed: 2}}}\nbaseline: a", "the same `run`"),
        ("random_faults: {count: 1, kinds: [switch]}", "a snapshot, which has no clock"),
    ],
)
def test_one_bad_section(added, cause):
    (problem,) = errors(GOOD + added)
    assert cause in problem.cause


@pytest.mark.parametrize("content", [b"", b"# nothing\n", b"[1, 2]", b"hello", b"\x89PNG\r\n\x1a\n\0\0", b"a: *b"])
def test_a_file_that_is_no_scenario(content):
    assert len(errors(content)) == 1


def test_all_errors_come_at_once_and_in_order():
    text = GOOD.replace("0.001", "-1").replace("processors: 6", "processors: 9").replace("[100]", "[3 parsecs]")
    problems = errors(
        text + "failed: [memory/9]\nrun: {seed: x, seed: 1}\ncolour: red\nsweep: {run.confidence: [.9, .8]}"
    )
    assert [problem.origin.line for problem in problems] == [4, 5, 7, 8, 9, 9, 10]


CUBE = "topology={type: hypercube, dimension: 3}"
PATH = "criterion={type: shortest_path, from: node/000, to: node/011}"
SNAPSHOT = {"topology": {"type": "sen+", "size": 4}, "criterion": "any_access", "measures": "reliability"}


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (["topology={type: asen, size: 2}"], "at least 4"),
        (["topology={type: benes, size: 6}"], "use 4 or 8"),
        (["topology={type: ring, nodes: 2}"], "at least 3"),
        (["topology={type: star_graph, n: 3, k: 4}"], "`k` must not be above `n`"),
        (["topology={type: star_graph, n: 35}"], "passes the limit"),
        (["topology={type: mesh, shape: 3x3}"], "must be a plain number"),
        (["topology={type: file, path: nowhere.gml}"], "there is no file"),
        (["measures=bandwidth", "workload.bandwidth=formula"], "no formula is exact with several paths"),
        (["criterion={type: connected_nodes, count: 1}"], "for a direct network"),
        (["criterion={type: terminals, nodes: [processor/0, processor/1]}"], "one processor and one memory"),
        (["criterion={type: broadcast, from: memory/0}"], "must name a processor"),
        (["criterion=subnetwork"], "star graph or a hypercube"),
        (["components.link.failure_mode=stuck_straight"], "only a 2x2 switch"),
        (
            ["topology={type: clos, n: 1, m: 5, r: 2}", "components.switch/1/0.failure_mode=stuck_straight"],
            "only a 2x2",
        ),
        (["components.switch.failure_mode={dead: 0.5}"], "add up to 1"),
        (["components.switch.failure_mode={dead: 0.5, stuck_straight: 0.5}", "failed=switch/1/0"], "several failure"),
        (["components.switch={up_probability: 0.5, lifetime: {type: fixed, value: 1}}"], "not both"),
        (["components.switch.up_probability=0.5", "measures=mttf"], "a snapshot has no clock"),
        (["components.link.lifetime={type: exponential, rate: {column: x}}"], "not from a topology file"),
        (["random_faults={count: 7, kinds: switch}"], "7 faults among 6 parts"),
        (["random_faults={count: 1, kinds: switch, within: paths}"], "needs a criterion with paths"),
        (["random_faults={count: 1, kinds: switch}", "components.switch/1/0.up_probability=0.5"], "not be exact"),
        ([CUBE, "measures=gates"], "with switches"),
        ([CUBE, PATH, "criterion.to=node/000"], "same node"),
        ([CUBE, PATH, "criterion.to='011'"], "did you mean 'node/011'"),
        ([CUBE, PATH, "criterion.to=node/0*"], "stands for 4 parts"),
        ([CUBE, PATH, "criterion.perfect_ends=true", "failed=node/011"], "has `perfect_ends`"),
        ([CUBE, "criterion={type: container, from: node/000, to: node/011, paths: 3}"], "the container has 2"),
        ([CUBE, "criterion={type: subnetwork, count: 7}"], "there are 6"),
        ([CUBE, "criterion={type: subnetwork, order: 4}"], "at most 3"),
        ([CUBE, "criterion={type: subnetwork, dimension: 4}"], "from 1 to 3"),
    ],
)
def test_what_does_not_fit_the_network(settings, cause):
    (problem,) = errors(SNAPSHOT, *settings)
    assert cause in problem.cause


def test_an_error_in_a_setting_names_the_option():
    (problem,) = errors(GOOD, "topology.size=7")
    assert str(problem).startswith("--set: topology.size: 7 is no power")


def bomb(line):
    return "a0: &a0 {x: 1}\n" + "".join(line.format(n, ", ".join([f"*a{n - 1}"] * 9)) for n in range(1, 30))


def sweep(*lengths):
    paths = "run.seed", "run.replications", "workload.warmup"
    return "sweep:\n" + "".join(f"  {path}: {list(range(1, n + 1))}\n" for path, n in zip(paths, lengths, strict=False))


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        (GOOD + "#" * limits.FILE_BYTES, limits.FILE_BYTES),
        (bomb("a{0}: &a{0} [{1}]\n"), limits.VALUES),
        (bomb("a{0}: &a{0} {{<<: [{1}]}}\n"), limits.VALUES),
        ("a: " + "[" * 5_000, limits.NESTING),
        (GOOD + sweep(1_000, 1_000, 1_000), limits.CASES),
        (GOOD.replace("size: 8", "size: 131072") + sweep(1_000), limits.PARTS_IN_ALL_CASES),
        (GOOD.replace("[100]", "{stop: 1, points: 10000}") + sweep(200), limits.ROWS),
        (GOOD.replace("[100]", str(list(range(10_001)))), limits.TIME_POINTS),
        (GOOD.replace("size: 8", "size: 65536") + "events: [{time: 1, fail: link}]", limits.SCRIPTED_EVENTS),
        (GOOD.replace("size: 8", "size: 65536").replace("memory", "switch"), limits.TABLE_BYTES // 10**6),
    ],
    ids=lambda value: value if isinstance(value, int) else "",
)
def test_limits(text, limit):
    (problem,) = errors(text)
    assert f"limit of {limit:,}" in problem.cause


SCRAPS = ["", "null", "true", "-1", "0", "1e400", "[]", "{}", "[[1]]", "{type: []}", "{a: b}", "'*'", "x.y", "é\\"]


@given(st.data())
@settings(max_examples=150)
def test_any_value_in_any_place_is_accepted_or_refused(data):
    node, path = (read(GOOD + "failed: [link/0/0]\nevents: [{time: 1, fail: [switch]}]\n" + sweep(1)).document, [])
    while (keys := list(node.entries) or list(range(len(node.items)))) and (not path or data.draw(st.integers(0, 3))):
        path.append(data.draw(st.sampled_from(keys)))
        node = node.child(path[-1])
    setting = f"{'.'.join(map(str, path))}={data.draw(st.sampled_from(SCRAPS))}"
    try:
        outcome = read(GOOD + "failed: [link/0/0]\nevents: [{time: 1, fail: [switch]}]\n" + sweep(1), setting).cases
    except Refusal as refusal:
        outcome = [problem.cause for problem in refusal.args]
    assert outcome
    assert all(outcome)
