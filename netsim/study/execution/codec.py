"""This module turns summaries into JSON and back. Only the classes listed here are ever built from a file."""

import base64
import dataclasses
import functools
import math
import zlib
from typing import Any

import numpy as np

from netsim.collectors.drift import Drift
from netsim.collectors.saturation import Congestion, SaturationLoad
from netsim.collectors.stats.bounded_estimate import BoundedEstimate
from netsim.collectors.stats.estimate import Exact
from netsim.collectors.stats.importance_weights import ImportanceWeighted
from netsim.collectors.stats.latency_quantiles import LatencyQuantiles
from netsim.collectors.stats.means import Means, Moments, Range
from netsim.collectors.stats.paired_ratio import PairedRatio
from netsim.collectors.stats.proportions import Proportions
from netsim.collectors.stats.quantiles import MissionTimes
from netsim.collectors.stats.transforms import Complement, Inverse
from netsim.study.execution.batch import BatchResult
from netsim.study.execution.stopping import Accumulated

# Each tag, its class, and the key of each field in order. Tags and keys are the format of checkpoints, so a change to
# them needs a migration. The classes and their fields may be renamed freely.
_STORED: dict[str, tuple[Any, str]] = {
    "Bracket": (BoundedEstimate, "lenient strict"),
    "Complement": (Complement, "chance"),
    "Congestion": (Congestion, "refused settled aged"),
    "Drift": (Drift, "moments"),
    "Exact": (Exact, "value"),
    "Inverse": (Inverse, "frequency"),
    "LatencyQuantiles": (LatencyQuantiles, "levels tails"),
    "Means": (Means, "weight total moments range negatives"),
    "MissionTimes": (MissionTimes, "levels counts lowest highest is_random"),
    "Moments": (Moments, "weight mean squares cubes lowest highest"),
    "Outcome": (BatchResult, "summaries pairings congestion drift slopes growth"),
    "Pairing": (PairedRatio, "count means squares products lowest highest"),
    "Proportions": (Proportions, "count hits zones lumpy"),
    "Range": (Range, "ceiling jump is_gradual floor is_per_event"),
    "SaturationLoad": (SaturationLoad, "overall by_source"),
    "Tally": (Accumulated, "replications outcome"),
    "Weighted": (ImportanceWeighted, "means hidden"),
}
_TAGS = {kind: tag for tag, (kind, _) in _STORED.items()}
_NUMBERS = {"floats": "<f8", "integers": "<i8"}


@functools.cache
def _field_names(tag: str) -> dict[str, str]:
    """Return the name of the field that each stored key stands for."""
    kind, keys = _STORED[tag]
    fields = kind._fields if issubclass(kind, tuple) else [field.name for field in dataclasses.fields(kind)]
    return dict(zip(keys.split(), fields, strict=True))


def encode(value: Any) -> Any:
    """Turn a value into plain data for JSON, with a tag on each array, infinity and listed class."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, np.ndarray):
        kind = "floats" if value.dtype.kind == "f" else "integers"
        packed = zlib.compress(value.astype(_NUMBERS[kind]).tobytes(), level=1)
        return {"type": kind, "shape": value.shape, "bytes": base64.b64encode(packed).decode()}
    if tag := _TAGS.get(type(value)):
        return {"type": tag} | {key: encode(getattr(value, field)) for key, field in _field_names(tag).items()}
    if isinstance(value, list | tuple):
        return list(map(encode, value))
    return {"type": str(value)} if value in (math.inf, -math.inf) else value


def decode(value: Any) -> Any:
    """Rebuild a value from the output of `encode`. Plain tuples come back as lists."""
    if isinstance(value, list):
        return list(map(decode, value))
    if not isinstance(value, dict):
        return value
    if (kind := value["type"]) in _NUMBERS:
        return np.frombuffer(zlib.decompress(base64.b64decode(value["bytes"])), _NUMBERS[kind]).reshape(value["shape"])
    if kind in ("inf", "-inf"):
        return float(kind)
    fields = _field_names(kind)
    return _STORED[kind][0](**{fields[key]: decode(each) for key, each in value.items() if key != "type"})
