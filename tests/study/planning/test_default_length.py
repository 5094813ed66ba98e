"""A run that says nothing of its length ends in a useful time, and says what precision it reached."""

import json
from pathlib import Path

import pytest
from loss_scenarios import OMEGA, by_cycles
from support import read, row

from netsim.core import limits
from netsim.study.execution.checkpoint import Checkpoint
from netsim.study.simulate import run

SAMPLED = by_cycles(OMEGA)


@pytest.fixture(autouse=True)
def short_minute(monkeypatch):
    monkeypatch.setattr(limits, "SECONDS_OF_A_DEFAULT_RUN", 0.2)


def test_cheap_cases_keep_their_replications_and_the_others_share_the_rest():
    compare = {
        "formula": {"times": [4]},
        "cycles": {"workload": SAMPLED["workload"]},
        "fixed": {"run": {"replications": 11}},
    }
    results = run(read(OMEGA | {"compare": compare}), "compiled", 1)
    counts = [case["replications"] for case in results.document["cases"]]
    assert (counts[0], counts[2]) == (10_000, 11)
    assert 0.1 < results.plans[1].seconds < 0.3
    loss = row(results, "work_loss", case="cycles")
    half_width = (loss.high - loss.low) / 2 / loss.value
    assert [case["precision"] for case in results.document["cases"]] == [None, pytest.approx(half_width), None]
    assert f"in cycles: work_loss at 400 h is within {100 * half_width:.2g}%" in results.precision_notice


@pytest.mark.parametrize("output_format", ["table", "json"])
def test_the_command_says_the_precision(netsim, output_format):
    Path("study.yaml").write_text(json.dumps(SAMPLED))
    done = netsim("run", "study.yaml", f"--format={output_format}")
    assert (done.stdout + done.stderr).count("The run was kept short. Its least precise result: work_loss at") == 1
    assert "This may take" not in done.stderr
    if output_format == "table":
        assert "Where work_loss at t = 400 h comes from" in done.stdout
        assert "precision reached" in Path("reports/study/report.html").read_text("utf-8")


def test_progress_shows_the_precision_so_far():
    notes = []
    run(read(SAMPLED), "compiled", 1, progress=lambda fraction, note: notes.append(note()))
    assert notes[-1].startswith("work_loss at 400 h is within ")


def test_a_checkpoint_of_a_longer_run_is_kept_whole(tmp_path):
    longer, default = read(SAMPLED, "run.replications=400"), read(SAMPLED)
    first = run(longer, "compiled", 1, checkpoint=Checkpoint(tmp_path, longer, False, print))
    assert run(default, "compiled", 1, checkpoint=Checkpoint(tmp_path, default, True, print)).rows == first.rows
