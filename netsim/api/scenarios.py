"""Scenarios from files and from Python data."""

import json
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from netsim.core.errors import Origin, refusal
from netsim.core.input.user_objects import Importer, UserObject
from netsim.report.description import describe
from netsim.scenario import case
from netsim.scenario import load as loading
from netsim.scenario.sweep import Setting


class Scenario:
    """A valid scenario, from `netsim.load`. Printed, it says what would run."""

    def __init__(self, loaded: case.ValidScenario, objects: Sequence[UserObject]) -> None:
        self._loaded, self._objects = loaded, objects

    def __repr__(self) -> str:
        return "\n".join(describe(self._loaded))


ScenarioSource = Scenario | Mapping[str, Any] | str | os.PathLike[str]


def load(source: ScenarioSource, settings: Mapping[str, Any] | None = None) -> Scenario:
    """Read and check a scenario file, or a dict with the same keys. Bad input raises `Refusal`.

    `settings` change values in every case, as `--set` does: `{"topology.size": 32}`.
    """
    if isinstance(source, Scenario) and not settings:
        return source
    changes, importer = [_setting(*each) for each in (settings or {}).items()], Importer()
    if isinstance(source, Scenario):
        document, objects, told = source._loaded.document, source._objects, source._loaded.warnings
    elif isinstance(source, Mapping):
        document, objects, told = importer.node(source, Origin("scenario")), list(importer.objects.values()), []
    else:
        warn((loaded := loading.load(Path(source), changes)).warnings)
        return Scenario(loaded, [])
    with raising_user_errors(objects):
        loaded = loading.build_scenario(document, Path(document.origin.source), changes, [], [])
    warn(each for each in loaded.warnings if each not in told)
    return Scenario(loaded, objects)


def _setting(path: str, value: object) -> Setting:
    importer, origin = Importer(), Origin("settings", key=path)
    text = json.dumps(importer.node(value, origin).plain())
    if importer.objects:
        raise refusal(origin, "must be plain data; put objects in the scenario's dict")
    return Setting(origin.source, path, text)


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, stacklevel=3)


@contextmanager
def raising_user_errors(objects: Sequence[UserObject]) -> Iterator[None]:
    """What the user's code raised comes out as it is, in place of any result."""
    try:
        yield
    finally:
        errors = [each.error for each in objects if each.error]
        for each in objects:
            each.error = None
        if errors:
            raise errors[0] from errors[0].__cause__
