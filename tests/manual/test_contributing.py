"""The four extensions of CONTRIBUTING.md work as they are written."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest
from scipy import integrate, stats
from support import ROOT

BLOCKS = re.findall(r'```(\w+) title="(.*?)"\n(.*?)```', (ROOT / "CONTRIBUTING.md").read_text("utf-8"), re.S)


def with_entry(table, diff):
    added, (removed,) = (re.findall(f"(?m)^[{sign}](.*\n)", diff) for sign in "+-")
    assert table.count(removed) == 1
    return added[0] + table.replace(removed, "".join(added[1:]))


def test_each_extension_is_one_new_file_and_one_table_entry():
    assert [language for language, _, _ in BLOCKS] == ["python", "diff"] * 4 + ["yaml"]
    for language, path, text in BLOCKS:
        if language == "diff":
            compile(with_entry((ROOT / path).read_text("utf-8"), text), path, "exec")
        else:
            assert not (ROOT / path).exists()


@pytest.mark.long  # a changed package compiles its kernels anew
def test_the_extensions_agree_with_theory_on_both_engines_and_in_the_solver(netsim):
    shutil.copytree(ROOT / "netsim", "netsim")
    for language, path, text in BLOCKS:
        Path(path).write_text(with_entry(Path(path).read_text("utf-8"), text) if language == "diff" else text, "utf-8")
    env = os.environ | {"PYTHONPATH": str(Path.cwd()), "NUMBA_CACHE_DIR": str(Path("cache").resolve())}

    def result(*command):
        return json.loads(netsim(*command, "wheel.yaml", "--format=json", "--out=out", env=env).stdout)["results"][0]

    truth = integrate.quad(lambda time: stats.binom.sf(5, 8, 1 / (1 + (time / 1000) ** 3)), 0, 1000)[0]
    assert result("solve")["value"] == pytest.approx(truth, rel=1e-8)
    simpy, compiled = (result("run", f"--engine={engine}", "--replications=4000") for engine in ("simpy", "compiled"))
    assert simpy["value"] == pytest.approx(compiled["value"], rel=1e-12)
    assert abs(compiled["value"] - truth) < 4.5 * compiled["stderr"] < 0.02 * truth
    assert "higher is better" in Path("out/report.html").read_text("utf-8")

    said = netsim("check", "wheel.yaml", env=env).stdout
    assert "a wheel of 4 spokes" in said
    assert "at least 6 links work" in said

    # Two of the four links of a 2×2 Omega network suffice, and the vertices of a switch that sticks lie between them.
    Path("wheel.yaml").write_text(
        "topology: {type: omega, size: 2}\n"
        "components: {link: {up_probability: 0.7}, switch: {up_probability: 0.5, failure_mode: stuck_straight}}\n"
        "criterion: {type: working_links, count: 2}\n"
        "measures: [reliability]\n"
    )
    assert result("solve")["value"] == pytest.approx(stats.binom.sf(1, 4, 0.7))
