"""A results folder keeps the earlier results that took long to get."""

import errno
import json
import shutil
from pathlib import Path

import pytest
from example_scenarios import MTTF_STUDY
from support import ENDLESS, ROOT, RUN, stored, study_fixture

import netsim as api
from netsim.report.folder import ResultsFolder

study = study_fixture(MTTF_STUDY)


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
    (archive,) = Path("out/earlier").iterdir()
    assert f"kept in {archive}" in said
    netsim("solve", *RUN[1:])
    assert {name: (archive / name).read_bytes() for name in before} == before
    assert netsim("report", archive).returncode == 0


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
        api.run(MTTF_STUDY).save("out")
    (path,) = Path("out/earlier").glob("*/results.json")
    assert path.read_bytes() == (ROOT / "tests/stored/released.results-1.json").read_bytes()


def test_the_partial_results_and_the_checkpoint_of_a_long_run_are_kept(netsim):
    write(5, None, "results.partial")
    Path("out/checkpoint.json").write_text(text := json.dumps({"cases": [{"seconds": 3_600}]}))
    netsim(*RUN)
    (archive,) = Path("out/earlier").iterdir()
    assert (archive / "checkpoint.json").read_text() == text
    assert json.loads((archive / "results.partial.json").read_text())["seed"] == 5


def test_results_that_cannot_be_kept_are_not_replaced(netsim):
    write(5, 3_600)
    Path("out/earlier").write_text("in the way")
    done = netsim(*RUN, status=2)
    assert ("earlier: cannot be written" in done.stderr, "mttf" in done.stdout, stored()["seed"]) == (True, True, 5)
