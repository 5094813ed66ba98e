"""This module reads the bytes of a file that may be compressed, within a limit on their unpacked size."""

import importlib
import io
import re
from pathlib import Path

from netsim.core.errors import Origin, refusal

# Each module of the standard library unpacks what starts with its pattern. Some builds of Python lack one.
_MODULES = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9]1AY&SY", "lzma": rb"\xfd7zXZ\x00"}
_SUFFIXES = (".gz", ".bz2", ".xz")


def read_bytes(path: Path, limit: int) -> bytes:
    """Return the file's bytes, unpacked if gzip, bzip2 or xz compressed them."""
    origin = Origin(str(path))
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise refusal(origin, f"cannot be read: {error.strerror}") from None
    if len(data) > limit:
        raise refusal(origin, f"is larger than the limit of {limit:,} bytes")
    if module := next((name for name, start in _MODULES.items() if re.match(start, data)), None):
        try:
            with importlib.import_module(module).open(io.BytesIO(data)) as file:
                data = file.read(limit + 1)
        except Exception as error:  # each module has errors of its own, with no common base
            raise refusal(origin, f"is compressed, and cannot be unpacked: {error}") from None
        if len(data) > limit:
            raise refusal(origin, f"is larger than the limit of {limit:,} bytes when unpacked")
    return data


def uncompressed_suffix(path: Path) -> str:
    """Return the suffix in lower case, which is `.csv` for `links.CSV.gz`."""
    return (Path(path.stem) if path.suffix.lower() in _SUFFIXES else path).suffix.lower()
