"""This module loads scenarios from files and from Python data."""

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
from netsim.scenario.case import ValidScenario
from netsim.scenario.load import build_scenario
from netsim.scenario.load import load as load_file
from netsim.scenario.sweep import Setting


class Scenario:
    """A `Scenario` has been checked by `load`, and can be passed to `run` or `solve`.

    Printed, it says what would run, as `netsim check` does.
    """

    def __init__(self, loaded: ValidScenario, objects: Sequence[UserObject]) -> None:
        self._loaded, self._objects = loaded, objects

    def __repr__(self) -> str:
        return "\n".join(describe(self._loaded))


ScenarioSource = Scenario | Mapping[str, Any] | str | os.PathLike[str]


def load(source: ScenarioSource, settings: Mapping[str, Any] | None = None) -> Scenario:
    """Read and check a scenario, without running it.

    Anything that is valid but probably not intended, such as a key with no effect, gives a Python warning.

    Args:
        source: The path of a scenario file, a dict with the same keys, or a `Scenario`. Paths in a dict are relative
            to the working folder.
        settings: Values to change in every case, by dotted path, as `--set` does: `{"topology.size": 32}`. They must
            be plain data, so put any objects in the scenario's dict.

    Raises:
        Refusal: The scenario is not valid. The error lists every problem.
    """
    if isinstance(source, Scenario) and not settings:
        return source
    changes, importer = [_setting(*each) for each in (settings or {}).items()], Importer()
    if isinstance(source, Scenario):
        document, objects, warned = source._loaded.document, source._objects, source._loaded.warnings
    elif isinstance(source, Mapping):
        document, objects, warned = importer.node(source, Origin("scenario")), list(importer.objects.values()), []
    else:
        warn((loaded := load_file(Path(source), changes)).warnings)
        return Scenario(loaded, [])
    with raising_user_errors(objects):
        loaded = build_scenario(document, Path(document.origin.source), changes, [], [])
    warn(each for each in loaded.warnings if each not in warned)
    return Scenario(loaded, objects)


def _setting(path: str, value: object) -> Setting:
    importer, origin = Importer(), Origin("settings", key=path)
    text = json.dumps(importer.node(value, origin).plain())
    if importer.objects:
        raise refusal(origin, "must be plain data; put objects in the scenario's dict")
    return Setting(origin.source, path, text)


def warn(messages: Iterable[str]) -> None:
    """Issue each message as a Python warning, attributed to the caller of the function that calls this one."""
    for message in messages:
        warnings.warn(message, stacklevel=3)


@contextmanager
def raising_user_errors(objects: Sequence[UserObject]) -> Iterator[None]:
    """Raise the first error that a user object recorded within the block, as it is and in place of any result."""
    try:
        yield
    finally:
        errors = [each.error for each in objects if each.error]
        for each in objects:
            each.error = None
        if errors:
            raise errors[0] from errors[0].__cause__
