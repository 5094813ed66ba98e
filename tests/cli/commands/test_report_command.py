"""The commands write a report from stored or new results, and a failure to draw costs no results."""

import shutil
import subprocess
import sys

import pytest
from made_up_results import RELEASED

from netsim.cli.commands.report import rebuild
from netsim.cli.commands.solve import solve_scenario
from netsim.core.errors import Refusal
from netsim.report.reader import read
from netsim.scenario.load import load


def test_the_command_opens_released_results_without_numba(tmp_path):
    shutil.copy(RELEASED, tmp_path / "results.json")
    command = [sys.executable, "-X", "importtime", "-m", "netsim", "report", tmp_path, "--figures=pdf"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "numba" not in done.stderr
    assert "the results hold no diagram" in (tmp_path / "report.html").read_text("utf-8")
    assert {path.name: path.read_bytes()[:4] for path in tmp_path.glob("figures/*")} == {"mttf.pdf": b"%PDF"}
    with pytest.raises(Refusal, match="given twice"):
        rebuild([tmp_path, tmp_path / "results.json"], None, None)


def test_failing_to_draw_costs_no_results_and_leaves_no_earlier_report(tmp_path, monkeypatch, capfd):
    file, out = tmp_path / "study.yaml", tmp_path / "out"
    file.write_text("topology: {type: crossbar, size: 2}\nmeasures: nodes")

    def solve(form="table", folder=out, figures=None):
        solve_scenario(file, load(file), [], False, 1, form, folder, figures)

    solve(figures="png")
    assert (out / "figures/nodes.png").read_bytes().startswith(b"\x89PNG")
    monkeypatch.setattr("netsim.report.html.render.page", lambda runs: "")
    solve()
    assert "not from this run: network.png and nodes.png" in capfd.readouterr().err
    (out / "results.json").unlink()
    monkeypatch.setattr("netsim.report.html.render.page", lambda runs: 1 / 0)
    solve()
    assert "drawing them failed" in capfd.readouterr().err
    assert read(out).rows
    assert not (out / "report.html").exists()
    with pytest.raises(Refusal, match="drawing them failed"):
        solve(figures="svg")
    with pytest.raises(Refusal, match="needs --out"):
        solve("json", None, "svg")
