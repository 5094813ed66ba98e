"""The manual and the examples are true."""

import json
import re
import shlex
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from support import ROOT, simulate

from netsim.collectors.measures import MEASURES
from netsim.core import limits
from netsim.scenario.load import load
from netsim.scenario.sweep import Setting
from netsim.study.simulate import run

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", ROOT / "topologies/README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(language, *pages):
    return [block for page in pages for block in re.findall(f"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)]


@pytest.mark.parametrize("text", blocks("yaml", *PAGES), ids=lambda text: text[:30])
def test_scenarios_in_the_manual_run(text):
    results = simulate(text.replace("path: ", f"path: {ROOT}/topologies/"), "compiled", 20)
    assert results.rows
    assert results.scenario.warnings == []


@pytest.mark.parametrize("path", sorted(ROOT.glob("scenarios/*.yaml")), ids=lambda path: path.stem)
def test_bundled_scenarios_run(path):
    scenario = load(path, [Setting("--set", "run.replications", "2")])
    assert run(replace(scenario, cases=scenario.cases[:6]), "compiled", 1).rows
    assert scenario.warnings == []


def test_commands_in_the_manual_run(netsim):
    for folder in "scenarios", "topologies":
        shutil.copytree(ROOT / folder, folder)
    for line in "".join(blocks("sh", ROOT / "docs/reference/command-line.md")).splitlines():
        assert netsim(*shlex.split(line)[1:], *["--replications=3"] * line.startswith("netsim run")).stdout


def test_the_first_study_runs(netsim):
    page = ROOT / "docs/tutorials/first-study.md"
    Path("study.yaml").write_text(blocks("yaml", page)[0])
    for line in "".join(blocks("sh", page)).splitlines():
        netsim(*shlex.split(line)[1:])
    solved = json.loads(Path("reports/solved/results.json").read_text())["results"][0]
    assert solved["value"] == pytest.approx(20 / 32)
    assert list(Path("reports/both/figures").glob("*.pdf"))


@pytest.mark.parametrize("page", [page for page in PAGES if blocks("python", page)], ids=lambda page: page.stem)
def test_python_in_the_manual_runs_without_warnings(page, tmp_path, monkeypatch, recwarn):
    monkeypatch.chdir(tmp_path)
    Path("study.yaml").write_text(blocks("yaml", PAGES[0])[0])
    exec("\n".join(block for block in blocks("python", page) if ">>>" not in block), {})
    assert [str(each.message) for each in recwarn if each.category is UserWarning] == []


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page, target)


def test_every_limit_and_measure_is_stated():
    stated = (ROOT / "docs/reference/limits.md").read_text("utf-8")
    assert [name for name, value in vars(limits).items() if type(value) is int and f"{value:,}" not in stated] == []
    assert [
        name for name in MEASURES if f"`{name}" not in (ROOT / "docs/reference/measures.md").read_text("utf-8")
    ] == []
