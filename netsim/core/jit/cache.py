"""This module chooses the folder in which compiled code is kept."""

import functools
import hashlib
import os
import tempfile
from pathlib import Path

import platformdirs

from netsim.core.package import PACKAGE


@functools.cache
def source_digest() -> str:
    """Return a digest of the name and text of every source file of the package, whatever its line endings."""
    digest = hashlib.sha256()
    for source in sorted(PACKAGE.rglob("*.py"), key=lambda path: path.parts):
        name, text = source.relative_to(PACKAGE).as_posix(), source.read_bytes().replace(b"\r\n", b"\n")
        digest.update(os.fsencode(name) + b"\0" + text + b"\0")
    return digest.hexdigest()[:16]


@functools.cache
def cache_folder() -> Path | None:
    """Create and return the folder for compiled code, or return None if it cannot be written to.

    Numba misses a change to a callee in another file, so the folder is named after all the sources.
    """
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("netsim")
    folder = Path(root, source_digest())
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder
