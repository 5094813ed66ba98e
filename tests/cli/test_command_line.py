"""The command works when it is run as a user runs it."""

import csv
import io
import json
import os
import pty
import signal
import subprocess
import sys
from collections import Counter
from pathlib import Path

import oracles
import pytest
from support import ROOT

from netsim.report.html.render import page
from netsim.report.reader import read

SCENARIO = """\
topology: {type: omega, size: 4}
components:
  switch: {lifetime: {type: exponential, rate: 0.1}, repair: {type: exponential, rate: 1}}
criterion: any_access
measures: [mttf, bandwidth]
times: [1, 5]
run: {replications: 200}
"""


@pytest.fixture
def study(tmp_path):
    path = tmp_path / "my étude.yaml"
    path.write_text(SCENARIO)
    return path


def records(path):
    return list(csv.DictReader(io.StringIO(Path(path).read_text("utf-8-sig"), newline="")))


def test_run_prints_a_table_and_writes_the_same_rows_twice(netsim, study):
    table = netsim("run", study, "--seed", 7, "--replications", "0.3k").stdout
    stored = json.loads(Path("reports/my étude/results.json").read_text())
    assert (stored["format"], stored["seed"]) == (1, 7)
    assert f"{stored['results'][2]['value']:.1f}"[:-1] in table.partition("bandwidth (requests/cycle)")[2]
    for line, row in zip(records("reports/my étude/results.csv"), stored["results"], strict=True):
        assert (row["method"], row["replications"]) == ("compiled", 300)
        assert line == {key: "" if value is None else str(value) for key, value in row.items()}
    report = Path("reports/my étude/report.html").read_text("utf-8")
    assert report == page([read(Path("reports/my étude"))])
    assert "<h1>my étude</h1>" in report
    assert 'id="figure-network"' in report


def test_the_stored_scenario_repeats_the_run(netsim, study):
    first = json.loads(netsim("run", study, "--format=json", "--seed=3", "--set", "topology.size=8").stdout)
    assert not Path("reports").exists()
    Path("again.json").write_text(json.dumps(first["scenario"]))
    printed = netsim("run", "again.json", "--format=csv", "--out=there").stdout
    assert json.loads(Path("there/results.json").read_text())["results"] == first["results"]
    assert printed == Path("there/results.csv").read_text()


def test_bad_input_exits_2_and_keeps_earlier_results(netsim, study):
    Path("out").mkdir()
    Path("out/results.json").write_text("earlier")
    done = netsim("run", study, "--out=out", "--set=topology.size=5", "--replications=0", status=2)
    assert done.stdout == ""
    assert [line.split(": ")[1:3] for line in done.stderr.splitlines()] == [
        ["--set", "topology.size"],
        ["--replications", "run.replications"],
    ]
    assert Path("out/results.json").read_text() == "earlier"


def test_paths_that_cannot_be_used(netsim, study):
    assert "No such file" in netsim("check", "missing.yaml", status=2).stderr
    assert "cannot be written" in netsim("run", study, "--out", study, status=2).stderr
    assert "would overwrite an input" in netsim("run", study, "--trace", study, status=2).stderr
    assert study.read_text() == SCENARIO


def test_users_text_stays_text(netsim, study):
    names = ["=1+1", "[red]x[/red]", 'a,"b"\n\x1b[2J', "网络"]
    study.write_text(SCENARIO + "compare: " + json.dumps({name: {} for name in names}))
    table = netsim("run", study, "--out=out", env=os.environ | {"PYTHONIOENCODING": "ascii"}).stdout
    assert "[red]x[/red]" in table
    assert "\x1b" not in table
    assert [case["case"] for case in json.loads(Path("out/results.json").read_text())["cases"]] == names
    assert list(dict.fromkeys(line["case"] for line in records("out/results.csv"))) == ["'=1+1", *names[1:]]


def test_check_says_what_would_run(netsim, study):
    listing_imports = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    done = netsim("check", study, "--set=components.switch.per_gate=true", env=listing_imports)
    said = done.stdout
    assert ("numpy" in done.stderr, "matplotlib" in done.stderr) == (True, False)
    assert "4x4 Omega network" in said
    assert "switch/1/0 and 3 like it: lifetime exponential, mean 10 h for each of 8 gates" in said
    assert "200 replications" in said


def test_a_trace_accounts_for_every_request_and_failure(netsim, study):
    traffic = ("--set=workload={bandwidth: every_cycle, cycle_time: 0.1}", "--set=measures=[mttf, requests_served]")
    assert "SimPy" in netsim("run", study, "--trace=t.csv", "--engine=compiled", status=2).stderr
    done = netsim("run", study, "--trace=t.csv", "--replications=20", "--format=json", *traffic)
    mttf = json.loads(done.stdout)["results"][0]
    assert mttf["method"] == "simpy"

    counts, first_failures, down = Counter(), {}, set()
    for event in records("t.csv"):
        kind, part = event["event"], (event["replication"], event["part"])
        counts[kind] += 1
        if kind in ("fail", "repair"):
            assert (part in down) == (kind == "repair")
            down ^= {part}
        elif kind == "system_down":
            first_failures.setdefault(event["replication"], float(event["time"]))
        elif kind != "system_up":
            route = oracles.route({"type": "omega", "size": 4}, int(event["processor"]), int(event["memory"]))
            assert event["part"] in route
            assert (part in down) == (kind == "lose")
    assert counts["issue"] == counts["accept"] + counts["block"] + counts["lose"]
    assert min(counts["accept"], counts["block"], counts["lose"]) > 0
    assert sum(first_failures.values()) / 20 == pytest.approx(mttf["value"])


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
def test_a_terminal_shows_progress_and_ctrl_c_exits_130(study, engine, tmp_path):
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "netsim", "run", study, "--replications=100000000", f"--engine={engine}"]
    options = {"cwd": tmp_path, "env": os.environ | {"TERM": "xterm"}, "start_new_session": True}
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background job ignores it
    with subprocess.Popen([*command, "--workers=2"], stderr=terminal, **options) as process:
        try:
            shown = b""
            while b"%" not in shown:
                shown += os.read(screen, 1000)
            os.killpg(process.pid, signal.SIGINT)
            while b"Interrupted" not in shown:
                shown += os.read(screen, 1000)
            assert process.wait(60) == 130
        finally:
            process.kill()
            os.close(screen)
            os.close(terminal)
    assert b"Traceback" not in shown
    assert not list(tmp_path.rglob("results.json"))


def test_examples_never_replace_a_users_changes(netsim):
    netsim("examples", "mine")
    netsim("examples", "mine")
    Path("mine/scenarios/cmmp.yaml").write_text("changed")
    assert "cmmp.yaml: exists and differs" in netsim("examples", "mine", status=2).stderr
    assert Path("mine/scenarios/cmmp.yaml").read_text() == "changed"


def test_a_scenario_is_checked_without_numba():
    command = [sys.executable, "-X", "importtime", "-m", "netsim", "check", ROOT / "scenarios/cmmp.yaml"]
    assert "numba" not in subprocess.run(command, capture_output=True, text=True, check=True).stderr


def test_odd_paths_and_names_on_an_ascii_console(netsim):
    folder = Path("Mes études (2)")
    folder.mkdir()
    (folder / "re\u0301seau 1.csv").write_text("from,to\nZürich,東京\n", "utf-16")
    names = json.dumps({"東京\x1b[2J": {}, "=1+1": {}})
    text = f"Topology: {{type: file, path: réseau 1.csv}}\nmeasures: links\ncompare: {names}"
    (folder / "à voir.yaml").write_text(text, "utf-8")
    printed = netsim("solve", folder / "à voir.yaml", env=os.environ | {"LC_ALL": "C", "PYTHONIOENCODING": "ascii"})
    assert r"\u6771\u4eac\x1b[2J" in printed.stdout
    heading, values = printed.stdout.splitlines()[-2:]
    assert heading.index("=1+1") == values.rindex("1")
    table = Path("reports/à voir/results.csv").read_text("utf-8")
    assert table.startswith("\ufeff")
    assert "\n'=1+1," in table
