"""This module keeps the progress of all cases in one file, from which a run can go on.

docs/guides/big-runs.md describes it.
"""

import functools
import json
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from netsim.core.atomic_files import content_digest, replacing, writing_to
from netsim.core.errors import Origin, Refusal, refusal
from netsim.core.input.document import Node
from netsim.core.package import __version__
from netsim.scenario.case import Case, ValidScenario
from netsim.scenario.schema import SECTIONS
from netsim.study.execution.codec import decode, encode
from netsim.study.execution.migration import corrections
from netsim.study.execution.stopping import Progress
from netsim.study.planning.plan import Plan

FORMAT = 1
CHECKPOINT = "checkpoint.json"

_PREVIOUS = "checkpoint.previous.json"
_INTERVAL = 5  # seconds
_FREE = {"replications", "precision", "max_time", "confidence"}  # keys of `run` that change no replication
_AFRESH = "leave out --resume to start afresh"
_DAMAGED = f"is damaged, and is not used; {_AFRESH}"


def _text(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"))


def _key(name: str, parameters: dict[str, Any]) -> str:
    return _text([name, parameters])


class Checkpoint:
    """A checkpoint stores one run's progress. It calls `keep` before it replaces work that the run does not resume."""

    def __init__(
        self,
        folder: Path,
        scenario: ValidScenario,
        resume: bool,
        tell: Callable[[str], None],
        keep: Callable[[], None] = lambda: None,
    ) -> None:
        self.path, self.tell, self.keep = folder / CHECKPOINT, tell, keep
        files = {
            path: content_digest(path.read_bytes())
            for path in set().union(*(case.input_files for case in scenario.cases))
        }
        sections = functools.cache(_section)
        self.inputs = {_key(case.name, case.parameters): _inputs(case, files, sections) for case in scenario.cases}
        self.stored: dict[str, dict[str, Any]] = {}
        if resume and self.path.exists():
            self.stored = {_key(entry["case"], entry["parameters"]): entry for entry in self.read()["cases"]}
            self.check_inputs()
        elif resume:
            tell(f"There is no {self.path}, so the run starts afresh.")
        self.entries = {key: _text(entry) for key, entry in self.stored.items()}
        self.changed: dict[Plan, Progress] = {}
        self.written, self.is_first, self.has_warned = time.monotonic(), not self.stored, False

    def refusal(self, cause: str) -> Refusal:
        """Return a refusal that names the checkpoint's file."""
        return refusal(Origin(str(self.path)), cause)

    def read(self) -> dict[str, Any]:
        """Read the file, and refuse it if it is damaged or of a later format."""
        try:
            document: dict[str, Any] = json.loads(self.path.read_bytes())
            if document["format"] > FORMAT:
                raise self.refusal(f"format {document['format']} is later than format {FORMAT}; upgrade netsim")
            if document["sha256"] == content_digest(_text(document["cases"])):
                return document
        except (ValueError, TypeError, KeyError, RecursionError):
            pass
        raise self.refusal(_DAMAGED)

    def check_inputs(self) -> None:
        """Refuse the checkpoint if a stored case has left the scenario, or its inputs have changed."""
        for key, entry in self.stored.items():
            if key not in self.inputs:
                raise self.mismatch(entry, "is no longer in it")
            self.compare(entry, entry["inputs"], self.inputs[key])

    def compare(self, entry: dict[str, Any], before: dict[str, Any], now: dict[str, Any]) -> None:
        """Refuse the checkpoint if a case's stored settings differ from the present ones."""
        if changed := [name for name in before | now if before.get(name) != now.get(name)]:
            raise self.mismatch(entry, f"differs in {' and '.join(changed)}")

    def mismatch(self, entry: dict[str, Any], how: str) -> Refusal:
        """Return the refusal that says how a stored case differs from the scenario."""
        case = " ".join([entry["case"], *(f"{path}={value}" for path, value in entry["parameters"].items())])
        return self.refusal(f"is from a changed scenario, and is not used: case {case} {how}. Undo that, or {_AFRESH}")

    def evaluates_all(self, case: Case) -> bool:
        """Return whether the stored replications of a case evaluated all their configurations, as release 0.1.0 did."""
        entry = self.stored.get(_key(case.name, case.parameters))
        return bool(entry and "histories" not in entry["plan"])

    def progress_of(self, plan: Plan) -> Progress:
        """Return the stored progress from which a plan goes on, and refuse it if the plan does not fit it."""
        entry = self.stored.get(key := _key(plan.case.name, plan.case.parameters))
        if not entry:
            return Progress()
        if "version" not in entry and (correction := next(corrections(plan), None)):
            case = f"Case {plan.case.label}" if plan.case.label else "The run"
            self.tell(f"{case} starts afresh, as netsim has corrected {correction} since its checkpoint was written.")
            self.is_first = True
            del self.entries[key]
            return Progress()
        if (times := entry["plan"]["times"]) != plan.times.tolist():
            raise self.mismatch(entry, f"had automatic times up to {times[-1]:g}, which the other cases have moved")
        self.compare(entry, entry["plan"], _choices(plan))
        try:
            whole, rest = decode(entry["whole"]), decode(entry["latest"])
        except (ValueError, TypeError, KeyError):
            raise self.refusal(_DAMAGED) from None
        progress = Progress(rest or whole, whole, entry["seconds"])
        if progress.replications > plan.replications and "replications" in plan.case.run.model_fields_set:
            cause = f"holds {progress.replications:,} replications, more than the {plan.replications:,} asked for"
            raise self.refusal(f"{cause}; ask for as many, or {_AFRESH}")
        return progress if progress.replications >= plan.replications else progress._replace(latest=whole)

    def note(self, changes: Iterable[tuple[Plan, Progress]]) -> None:
        """Take in the progress of some cases, and write the file if it is time to."""
        self.changed.update(changes)
        if time.monotonic() >= self.written + _INTERVAL:
            self.write(is_finished=False)

    def write(self, is_finished: bool) -> None:
        """Replace the file atomically.

        A failure is only a warning: the run may yet end well, and the last checkpoint is whole.
        """
        for plan, progress in self.changed.items():
            key = _key(plan.case.name, plan.case.parameters)
            self.entries[key] = _text(_entry(plan, progress, self.inputs[key]))
        if not self.changed and not (self.entries and (is_finished or self.has_warned)):
            return
        self.changed, self.written, cases = {}, time.monotonic(), f"[{','.join(self.entries.values())}]"
        head = {"format": FORMAT, "version": __version__, "finished": is_finished, "sha256": content_digest(cases)}
        try:
            if self.is_first:
                self.keep()
                self.keep_previous()
            with replacing(self.path) as file:
                file.write(f'{_text(head)[:-1]},"cases":{cases}}}\n')
        except Refusal as error:
            if not self.has_warned:
                self.tell(f"warning: {error}; --resume would go on from an earlier point")
            self.has_warned = True

    def keep_previous(self) -> None:
        """Set aside the checkpoint of an unfinished run, so that a forgotten --resume does not lose its work."""
        self.is_first = False
        try:
            is_unfinished = not self.read()["finished"]
        except (Refusal, OSError, KeyError):
            is_unfinished = self.path.is_file()
        if is_unfinished:
            with writing_to(self.path):
                self.path.replace(self.path.with_name(_PREVIOUS))
            self.tell(f"The checkpoint of an unfinished run is kept as {self.path.with_name(_PREVIOUS)}.")


def _section(node: Node) -> str:
    return content_digest(_text(node.plain()))[:16]


def _inputs(case: Case, files: dict[Path, str], section: Callable[[Node], str]) -> dict[str, Any]:
    """Return all that a case's replications depend on, with digests for the sections and files."""
    given = {key: node for key, node in case.document.entries.items() if key in SECTIONS and node.value is not None}
    run = {f"run.{key}": value for key, value in case.run.model_dump(exclude=_FREE, exclude_defaults=True).items()}
    return (
        {key: section(node) for key, node in given.items() if key != "run"}
        | run
        | {"time_unit": case.time_unit, "baseline": case.baseline and case.baseline.name}
        | {f"the file {path.name}": files[path][:16] for path in case.input_files}
    )


def _choices(plan: Plan) -> dict[str, Any]:
    """Return the settings that the run chose for itself."""
    window = plan.window and [plan.window.warmup, plan.window.horizon, *plan.window.shifts]
    choices = {"engine": plan.engine, "times": plan.times.tolist(), "warmup": plan.warmup, "window": window}
    return choices | (plan.sampling._asdict() if plan.sampling else {})


def _entry(plan: Plan, progress: Progress, inputs: dict[str, Any]) -> dict[str, Any]:
    return {
        "case": plan.case.name,
        "parameters": plan.case.parameters,
        "version": __version__,
        "inputs": inputs,
        "plan": _choices(plan),
        "seconds": progress.seconds,
        "whole": encode(progress.whole),
        "latest": None if progress.latest is progress.whole else encode(progress.latest),
    }
