"""This module gets rows from netsim's command line, and caches them on disk.

They are kept until the command, its scenario or netsim changes.
"""

import functools
import hashlib
import json
import shlex
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
CACHE = ROOT / "reports/validation"

Row = dict[str, Any]


@functools.cache
def rows_of(command: str) -> list[Row]:
    """Return the rows that a command gives. A row's swept parameters stand beside its other fields."""
    arguments = shlex.split(command)
    digest = hashlib.sha256(command.encode() + (ROOT / arguments[1]).read_bytes() + _source()).hexdigest()
    path = CACHE / f"{Path(arguments[1]).stem}-{digest[:16]}.json"
    if not path.exists():
        CACHE.mkdir(exist_ok=True)
        path.write_text(json.dumps(_netsim(arguments)), "utf-8")
    return [row | row["parameters"] for row in json.loads(path.read_text("utf-8"))]


@functools.cache
def _source() -> bytes:
    return b"".join(path.read_bytes() for path in sorted(ROOT.glob("netsim/**/*.py")))


def _netsim(arguments: list[str]) -> list[Row]:
    simulates, start = arguments[0] == "run", time.monotonic()
    command = [sys.executable, "-m", "netsim", *arguments, "--format=json", *["--workers=1"] * simulates]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=False)
    print(f"{time.monotonic() - start:5.1f} s  netsim {shlex.join(arguments)}", file=sys.stderr)
    # The solver exits with 2 if it leaves some measures to the simulation.
    if not done.stdout or done.returncode not in ((0,) if simulates else (0, 2)):
        raise SystemExit(done.stderr)
    rows: list[Row] = json.loads(done.stdout)["results"]
    return rows
