"""Summaries as JSON. Only the classes listed here are ever built from a file.

Their tags and fields are part of the format of checkpoints: a change to them needs a migration.
"""

import base64
import dataclasses
import math
import zlib
from typing import Any

import numpy as np

from netsim.collectors.measures.steady_state import Drift
from netsim.collectors.saturation import Congestion, SaturationLoad
from netsim.collectors.stats.bounded_estimate import Bracket
from netsim.collectors.stats.estimate import Exact
from netsim.collectors.stats.importance_weights import Weighted
from netsim.collectors.stats.latency_quantiles import LatencyQuantiles
from netsim.collectors.stats.means import Means, Moments, Range
from netsim.collectors.stats.paired_ratio import Pairing
from netsim.collectors.stats.proportions import Proportions
from netsim.collectors.stats.quantiles import MissionTimes
from netsim.collectors.stats.transforms import Complement, Inverse
from netsim.study.execution.batch import Outcome
from netsim.study.execution.stopping import Tally

_CLASSES: dict[str, Any] = {
    "Bracket": Bracket,
    "Complement": Complement,
    "Congestion": Congestion,
    "Drift": Drift,
    "Exact": Exact,
    "Inverse": Inverse,
    "LatencyQuantiles": LatencyQuantiles,
    "Means": Means,
    "MissionTimes": MissionTimes,
    "Moments": Moments,
    "Outcome": Outcome,
    "Pairing": Pairing,
    "Proportions": Proportions,
    "Range": Range,
    "SaturationLoad": SaturationLoad,
    "Tally": Tally,
    "Weighted": Weighted,
}
_TAGS = {kind: tag for tag, kind in _CLASSES.items()}
_NUMBERS = {"floats": "<f8", "integers": "<i8"}


def encode(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, np.ndarray):
        kind = "floats" if value.dtype.kind == "f" else "integers"
        packed = zlib.compress(value.astype(_NUMBERS[kind]).tobytes(), level=1)
        return {"type": kind, "shape": value.shape, "bytes": base64.b64encode(packed).decode()}
    if tag := _TAGS.get(type(value)):
        fields = value._fields if isinstance(value, tuple) else [field.name for field in dataclasses.fields(value)]  # type: ignore[attr-defined]
        return {"type": tag} | {field: encode(getattr(value, field)) for field in fields}
    if isinstance(value, list | tuple):
        return list(map(encode, value))
    return {"type": str(value)} if value in (math.inf, -math.inf) else value


def decode(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(decode, value))
    if not isinstance(value, dict):
        return value
    if (kind := value["type"]) in _NUMBERS:
        return np.frombuffer(zlib.decompress(base64.b64decode(value["bytes"])), _NUMBERS[kind]).reshape(value["shape"])
    if kind in ("inf", "-inf"):
        return float(kind)
    return _CLASSES[kind](**{field: decode(each) for field, each in value.items() if field != "type"})
