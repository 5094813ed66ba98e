"""The command works from a built wheel, outside the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from support import ROOT


@pytest.mark.long  # it compiles with an empty cache
def test_the_wheel_works_outside_the_checkout_and_compiles_once(netsim, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target=wheel", f"--directory={tmp_path}"]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall("site")
    Path("site/netsim/bundled/scenarios/proof.yaml").write_text("name: Only in this installation")
    installed = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    assert "Only in this installation" in netsim("examples", env=installed).stdout
    netsim("examples", "copies", env=installed)
    assert Path("copies/topologies/README.md").exists()
    assert Path("copies/scenarios/papers").is_dir()
    study = "run", "copies/scenarios/cmmp.yaml", "--replications=100", "--set=measures=[mttf]"
    assert netsim(*study, env=installed).stderr.count("Compiling") == 1
    assert "Compiling" not in netsim(*study, "--format=csv", env=installed).stderr
    assert list(tmp_path.rglob("_replicate-*.nbc")), "runs that compile at once could pick the same file name"
    assert "omega" in Path("reports/cmmp/report.html").read_text("utf-8")
