"""This module writes a folder of results, and keeps earlier results that took long to compute.

docs/reference/results.md gives the rules.
"""

import json
import os
import re
import shutil
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from netsim.core.atomic_files import content_digest, write_together, writing_to
from netsim.core.errors import Refusal
from netsim.report.writers import PARTIAL, WHOLE, WRITERS, page_name, result_file_names
from netsim.study.execution.checkpoint import CHECKPOINT

_EARLIER = "earlier"
_WORTH_KEEPING = 2.0  # seconds
_LATEST = _LONGEST = 5  # runs that are kept
_COST = ".netsim-seconds.json"  # not in results.json, which is the same for the same seed
_KEPT = re.compile(r"([0-9]{3,})-[0-9]{4}(-[0-9]{2}){2}")
_NAMES = *result_file_names(WHOLE), *result_file_names(PARTIAL), CHECKPOINT
_UNREADABLE = OSError, ValueError, TypeError, KeyError, RecursionError


class ResultsFolder:
    """A results folder is locked by one run, and remembers which files were there before it."""

    def __init__(self, folder: Path, tell: Callable[[str], None]) -> None:
        self.path, self.tell = folder, tell
        self.files = {path: _identity(path) for name in _NAMES if (path := folder / name).is_file()}
        self.checkpointed = _checkpoint_seconds(folder / CHECKPOINT)
        self.digest, self.seconds = "", 0.0  # of results.json
        if (results := folder / f"{WHOLE}.json") in self.files:
            with writing_to(results):
                self.digest = content_digest(results.read_bytes())
            noted = _recorded_seconds(folder / _COST, self.digest)
            self.seconds = max(self.checkpointed or 0, _WORTH_KEEPING) if noted is None else noted
        self.is_kept = False

    def keep_checkpoint(self) -> None:
        """Keep the files before a run that does not go on from the checkpoint replaces it."""
        has_partial = self.path / f"{PARTIAL}.json" in self.files
        self._keep(_WORTH_KEEPING * has_partial if self.checkpointed is None else self.checkpointed)

    def write(self, document: dict[str, Any], stem: str, seconds: float | None) -> None:
        """Write the JSON and CSV files of some results, and record the seconds that they took if those are known."""
        texts = {self.path / f"{stem}.{suffix}": write(document) for suffix, write in WRITERS.items()}
        digest = content_digest(texts[self.path / f"{stem}.json"].encode())
        if stem == WHOLE and digest != self.digest:
            self._keep(self.seconds)
        write_together(texts)
        if (report := self.path / page_name(stem)).is_file():  # it must not pass for this run's
            report.unlink()
        if stem == WHOLE and seconds is not None:
            with suppress(Refusal):  # without the note they count as worth keeping
                write_together({self.path / _COST: json.dumps({"sha256": digest, "seconds": seconds})})

    def _keep(self, seconds: float) -> None:
        if self.is_kept or seconds < _WORTH_KEEPING:
            return
        files = [path for path, identity in self.files.items() if _identity(path) == identity]
        if not files:
            return
        root, day = self.path / _EARLIER, datetime.fromtimestamp(max(path.stat().st_mtime for path in files))
        with writing_to(root):
            kept = _kept_in(root)
            target = root / f"{max(kept, default=0) + 1:03}-{day:%Y-%m-%d}"
            target.mkdir(parents=True)
            for path in files:
                _link(path, target / path.name)
            self.is_kept = True
            self.tell(f"The earlier results are kept in {target}")
        with suppress(OSError):
            longest = max(self.seconds, self.checkpointed or 0)
            (target / _COST).write_text(json.dumps({"sha256": self.digest, "seconds": longest}))
            _prune(root, self.tell)


def _identity(path: Path) -> tuple[int, int] | None:
    """Return a value that changes when the file is replaced, or None if there is no file."""
    return (path.stat().st_ino, path.stat().st_mtime_ns) if path.exists() else None


def _checkpoint_seconds(path: Path) -> float | None:
    """Return the seconds of work in a checkpoint, or None if it cannot be read."""
    with suppress(*_UNREADABLE):
        return float(sum(case["seconds"] for case in json.loads(path.read_bytes())["cases"]))
    return None


def _recorded_seconds(path: Path, digest: str | None = None) -> float | None:
    """Return the seconds in a cost file, or None if it cannot be read or is for results with another digest."""
    with suppress(*_UNREADABLE):
        note = json.loads(path.read_bytes())
        if note["sha256"] == digest or digest is None:
            return float(note["seconds"])
    return None


def _link(path: Path, target: Path) -> None:
    """Hard-link a file, or else copy it.

    A link takes no room on a full disk, and is safe as netsim never writes into a file that exists.
    """
    try:
        os.link(path.resolve(), target)
    except OSError:
        shutil.copy2(path, target)


def _kept_in(root: Path) -> dict[int, Path]:
    return {int(name[1]): path for path in root.glob("*") if (name := _KEPT.fullmatch(path.name))}


def _prune(root: Path, tell: Callable[[str], None]) -> None:
    """Delete the kept results that are among neither the latest nor the longest.

    Only netsim's own files go. A folder that the user has renamed is not touched.
    """
    latest = [path for _, path in sorted(_kept_in(root).items(), reverse=True)]
    seconds = {path: noted for path in latest if (noted := _recorded_seconds(path / _COST)) is not None}
    staying = {*list(seconds)[:_LATEST], *sorted(seconds, key=seconds.__getitem__, reverse=True)[:_LONGEST]}
    for path in sorted(seconds.keys() - staying):
        for name in *_NAMES, _COST:
            (path / name).unlink(missing_ok=True)
        tell(f"The results in {path} are deleted, as they are among neither the {_LATEST} latest nor the longest.")
        with suppress(OSError):
            path.rmdir()
