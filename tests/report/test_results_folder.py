"""No signal, closed stream, rerun, time limit or damaged cache costs a run its results."""

import errno
import json
import math
import os
import pty
import random
import resource
import shutil
import signal
import threading
import time
from pathlib import Path

import pytest
from oracles import Chain
from support import (
    EAGER,
    ROOT,
    assert_near,
    checkpointed,
    exponential,
    memories,
    read,
    row,
    solved,
    stored,
    wait_for,
)

import netsim as api
from netsim.core.jit import compiled
from netsim.core.jit.cancellation import cancellation_flag, cancelled_when
from netsim.report import folder
from netsim.report.folder import ResultsFolder
from netsim.scenario.case import case_model
from netsim.scenario.load import load
from netsim.study.execution import batch, workers
from netsim.study.execution.checkpoint import Checkpoint
from netsim.study.simulate import run

STUDY = memories(3, 2, exponential(0.1), exponential(1), measures="mttf", run={"replications": 100})
RUN = "run", "study.yaml", "--out=out"
ENDLESS = "--replications=10000000000"


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("study.yaml").write_text(json.dumps(STUDY))


@pytest.mark.parametrize(
    ("number", "engine"), [(signal.SIGTERM, "compiled"), (signal.SIGTERM, "simpy"), (signal.SIGHUP, "simpy")]
)
def test_a_queues_signal_leaves_partial_results(launch, number, engine):
    process = launch(*EAGER, *RUN, "--replications=100000000", f"--engine={engine}", "--workers=2")
    wait_for(checkpointed, process)
    for _ in range(2):
        os.killpg(process.pid, number)
        time.sleep(0.02)
    said = process.communicate()[1]
    assert (process.returncode, "results are partial" in said, "Traceback" in said) == (128 + number, True, False), said
    assert stored("results.partial")["results"][0]["replications"] == checkpointed()


def test_a_terminal_that_closes_leaves_partial_results(launch):
    screen, terminal = pty.openpty()
    process = launch(*EAGER, *RUN, ENDLESS, stdout=terminal, stderr=terminal, env=os.environ | {"TERM": "xterm"})
    os.close(terminal)
    while not checkpointed():
        os.read(screen, 1000)
    os.close(screen)
    process.send_signal(signal.SIGHUP)
    assert process.wait() == 128 + signal.SIGHUP
    assert stored("results.partial")["results"][0]["replications"] == checkpointed()
    assert Path("out/report.partial.html").exists()


def test_under_nohup_a_run_goes_on(launch):
    process = launch("-c", f"import signal; signal.signal(signal.SIGHUP, signal.SIG_IGN); {EAGER[1]}", *RUN, ENDLESS)
    wait_for(checkpointed, process)
    process.send_signal(signal.SIGHUP)
    for _ in range(5):
        before = checkpointed()
        wait_for(lambda before=before: checkpointed() > before, process)
    assert not Path("out/results.partial.json").exists()


def test_a_signal_waits_until_the_results_are_written(netsim, monkeypatch):
    write = folder.write_together
    monkeypatch.setattr(folder, "write_together", lambda files: (os.kill(os.getpid(), signal.SIGTERM), write(files)))
    netsim(*RUN, status=128 + signal.SIGTERM)
    assert stored()["complete"]


@pytest.mark.parametrize(("verb", "how"), [("run", "pipe"), ("solve", "pipe"), ("run", "closed"), ("run", "full")])
def test_files_are_written_whatever_becomes_of_the_streams(launch, verb, how):
    reader, writer = os.pipe()
    os.close(reader)
    start = "import os, sys; os.close(1); os.close(2); os.execv(sys.executable, [sys.executable, *sys.argv[1:]])"
    command = *(("-c", start) if how == "closed" else ()), "-m", "netsim", verb, *RUN[1:]
    with Path("/dev/full").open("w") as full:
        warned = "--set=maintenance.priority=memory"  # which has no effect
        process = launch(*command, warned, stdout=full if how == "full" else writer, stderr=writer)
    os.close(writer)
    assert process.wait() == (2 if how == "full" else 0)
    assert "has no effect" in stored()["warnings"][0]
    assert Path("out/report.html").exists()


def test_a_file_system_with_no_locks_takes_results(netsim, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSYS, "as Lustre may")

    monkeypatch.setattr("fcntl.flock", refuse)
    for _ in range(2):
        netsim(*RUN)
    assert stored()["complete"]


def kept():
    return [json.loads(path.read_text())["seed"] for path in sorted(Path("out/earlier").glob("*/results.json"))]


def test_the_results_of_a_long_run_outlast_quick_reruns(netsim):
    netsim(*RUN, ENDLESS, "--set=run.max_time=2.1 s", "--seed=7")
    before = {name: Path("out", name).read_bytes() for name in ("results.json", "report.html", "checkpoint.json")}
    said = netsim(*RUN).stderr
    (place,) = Path("out/earlier").iterdir()
    assert f"kept in {place}" in said
    netsim("solve", *RUN[1:])
    assert {name: (place / name).read_bytes() for name in before} == before
    assert netsim("report", place).returncode == 0


def write(seed, seconds, stem="results"):
    document = {"seed": seed, "results": []}
    ResultsFolder(Path("out"), print).write(document, stem, seconds)


def test_the_latest_and_the_longest_are_kept_and_no_quick_or_repeated_ones():
    for seed, seconds in enumerate([900, 3, 3, 800, 700, 600, 500, 400, 0.1, 3, 4, 3, 3, 3, 3]):
        write(seed, seconds)
        write(seed, seconds)
    assert kept() == [0, 3, 4, 5, 6, 9, 10, 11, 12, 13]


def test_what_the_user_put_among_the_kept_results_stays():
    for seed in range(3):
        write(seed, 3)
    first, second = sorted(Path("out/earlier").iterdir())
    (first / "notes.txt").write_text("mine")
    second.rename("out/earlier/for the paper")
    for seed in range(3, 20):
        write(seed, 10)
    assert [path.name for path in first.iterdir()] == ["notes.txt"]
    assert kept() == [14, 15, 16, 17, 18, 1]


def test_results_of_unknown_cost_are_kept():
    write(1, 0.1)
    shutil.copy(ROOT / "tests/stored/released.results-1.json", "out/results.json")
    with pytest.warns(UserWarning, match="earlier results are kept in"):
        api.run(STUDY).save("out")
    (path,) = Path("out/earlier").glob("*/results.json")
    assert path.read_bytes() == (ROOT / "tests/stored/released.results-1.json").read_bytes()


def test_the_partial_results_and_the_checkpoint_of_a_long_run_are_kept(netsim):
    write(5, None, "results.partial")
    Path("out/checkpoint.json").write_text(text := json.dumps({"cases": [{"seconds": 3_600}]}))
    netsim(*RUN)
    (place,) = Path("out/earlier").iterdir()
    assert (place / "checkpoint.json").read_text() == text
    assert json.loads((place / "results.partial.json").read_text())["seed"] == 5


def test_results_that_cannot_be_kept_are_not_replaced(netsim):
    write(5, 3_600)
    Path("out/earlier").write_text("in the way")
    done = netsim(*RUN, status=2)
    assert ("earlier: cannot be written" in done.stderr, "mttf" in done.stdout, stored()["seed"]) == (True, True, 5)


LONG_REPLICATIONS = {
    "every cycle": {
        "workload": {"bandwidth": "every_cycle", "cycle_time": "1 ms"},
        "measures": ["requests_served"],
        "times": [100],
    },
    "one sample": {"workload": {"bandwidth": "sampled", "cycles": 10**8}, "measures": ["bandwidth"], "times": [1]},
    "no outage": {
        "criterion": "any_access",
        "topology": {"memories": 30},
        "measures": ["availability"],
        "times": [1e9],
    },
}


@pytest.mark.parametrize("how", LONG_REPLICATIONS)
def test_max_time_ends_a_replication_and_frees_its_worker(engine, how, monkeypatch):
    """The next case has only that worker, and would wait for hours."""
    monkeypatch.setattr(workers, "_LEAST_SECONDS", 0.2)
    monkeypatch.setattr("netsim.study.planning.plan._check_cost", lambda *_: None)
    long = LONG_REPLICATIONS[how]
    scenario = STUDY | {"compare": {"long": long | {"run": {"max_time": "0.1 s"}}, "short": {}}}
    results = run(read(scenario), engine, 1)
    assert [(each.value, each.replications) for each in results.rows if each.case == "long"] == [(None, 0)]
    assert [each["stopped_by"] for each in results.document["cases"]] == ["max_time", "replications"]
    assert not results.is_complete
    assert "run.max_time: ended the run inside its first replication" in results.warnings[0]
    assert_near(row(results, "mttf"), 25)


def test_max_time_ends_a_rare_event_and_leaves_no_thread_behind(monkeypatch):
    monkeypatch.setattr(workers, "_LEAST_SECONDS", 0.2)
    threads, rules = set(threading.enumerate()), {"rare_event": True, "max_time": "0.1 s", "replications": 9}
    scenario = memories(12, 1, exponential(0.01), exponential(1), measures="unreliability", times=1e10, run=rules)
    assert run(read(scenario), "compiled", 2).rows[0].value is None
    wait_for(lambda: set(threading.enumerate()) <= threads)


def test_a_verdict_that_was_cut_short_is_not_remembered():
    """Two of three memories give two thirds of the bandwidth."""
    floor = {"criterion": {"type": "min_bandwidth", "fraction": 0.5}, "workload": {"bandwidth": "sampled"}}
    (case,) = read(STUDY | floor | {"failed": "memory/0", "measures": "reliability", "times": 1}).cases
    model = case_model(case)
    assert model.structure_function()
    with cancelled_when(lambda: True, math.inf):
        wait_for(lambda: cancellation_flag().words[0])
        compiled(model.system().is_up)()
    assert not model.structure_function().verdicts.words.any()
    assert compiled(model.system().is_up)()
    assert model.structure_function().verdicts.words.any()


def test_the_command_says_what_it_has_at_max_time(netsim):
    """Its worker processes are all inside replications of many hours."""
    long = {"workload": {"bandwidth": "every_cycle", "cycle_time": "1 ms"}, "measures": "requests_served", "times": 9}
    Path("study.yaml").write_text(json.dumps(STUDY | long | {"run": {"max_time": "0.1 s"}}))
    done = netsim(*RUN, "--engine=simpy", "--workers=2", env=os.environ)
    assert "there are 0 replications, and no values" in done.stderr
    assert "PARTIAL RESULTS" in done.stdout
    assert (stored()["complete"], stored()["results"][0]["value"]) == (False, None)
    assert "(max_time)" in Path("out/report.html").read_text("utf-8")


def test_max_time_holds_for_a_users_slow_code_and_gives_what_it_has():
    def is_up(state):
        time.sleep(0.002)
        return not state.failed

    with pytest.warns(UserWarning, match="Raise run.max_time|raise run.max_time"):
        results = api.run(STUDY | {"criterion": is_up, "run": {"max_time": "0.1 s", "precision": 0.001}})
    assert results.frame["replications"][0] >= 16


KERNEL = """
from netsim.core.jit import compiled
from netsim.core.jit.compiler import on_first_compile
from netsim.core.rng import child

with on_first_compile(lambda: print("compiling")):
    print(hex(compiled(child)(0, 0) % 2**64))
"""


def test_a_damaged_cache_is_compiled_again(launch, tmp_path):
    """The number is the first of SplitMix64 with the seed 0."""

    def output():
        out, errors = launch("-c", KERNEL, env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}).communicate()
        return out.split() or errors

    def scrambled(content):
        middle = len(content) // 8
        return content[:middle] + random.Random(1).randbytes(64) + content[middle + 64 :]

    assert output() == ["compiling", "0xe220a8397b1dcdaf"]
    for pattern, damage in ("*.nb?", lambda content: b""), ("*.nbc", scrambled):
        for path in tmp_path.rglob(pattern):
            path.write_bytes(damage(path.read_bytes()))
        assert output() == ["compiling", "0xe220a8397b1dcdaf"]
    assert output() == ["0xe220a8397b1dcdaf"]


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


def test_a_diagram_grows_until_memory_cannot_be_had(monkeypatch):
    monkeypatch.setattr("netsim.exact.combinatorial.bdd_builder._FIRST_CACHE", 16)
    (found,) = solved(SEN_PLUS).rows
    assert (found.value, found.formula) == (pytest.approx(RELIABILITY), "decision diagram")
    monkeypatch.setattr("netsim.exact.combinatorial.bdd_manager._BYTES_PER_NODE", 2**50)
    with pytest.raises(api.Refusal, match="MB more memory than can be had"):
        api.reliability_polynomial(SEN_PLUS)


def test_a_case_that_was_corrected_since_its_checkpoint_starts_afresh(monkeypatch):
    def moves(queue):
        return [
            (0.01, (*queue, *(part for part in (0, 1) if part not in queue))),
            ([1, 0.01][queue[0]] if queue else 0, queue[1:]),
        ]

    shutil.copytree(ROOT / "tests/stored/corrected", "out")
    scenario, told, started, collect = load(Path("out/study.yaml")), [], set(), batch._samples
    monkeypatch.setattr(batch, "_samples", lambda plan, *more: started.add(plan.case.name) or collect(plan, *more))
    results = run(scenario, "compiled", 1, checkpoint=Checkpoint(Path("out"), scenario, True, told.append))
    assert started == {"shock", "periods"}
    assert [each.split(" starts afresh")[0] for each in told] == ["Case shock", "Case periods"]
    down = 1 + 2 * math.expm1(-0.5)
    truths = Chain((), moves).steady(lambda queue: len(queue) < 2), 1 - down**2, 0.99
    for estimate, truth in zip(results.rows, truths, strict=True):
        assert_near(estimate, truth)

    started.clear()
    assert run(scenario, "compiled", 1, checkpoint=Checkpoint(Path("out"), scenario, True, print)).rows == results.rows
    assert not started


def test_a_case_whose_file_is_read_otherwise_since_its_checkpoint_starts_afresh():
    shutil.copytree(ROOT / "tests/stored/reread", "out")
    scenario, told = load(Path("out/study.yaml")), []
    results = run(scenario, "compiled", 1, checkpoint=Checkpoint(Path("out"), scenario, True, told.append))
    assert [each.split(" starts afresh")[0] for each in told] == ["Case matrix", "Case cable", "Case permutation"]
    for case, truth in {"matrix": 0.8**3 + 3 * 0.8**2 * 0.2, "cable": 0.8, "sound": 0.8**3}.items():
        assert_near(row(results, "reliability", case=case), truth)
    assert row(results, "latency").value == 1  # 0 and 3 are neighbours, and so are 1 and 2
