"""Every test file that defines kernels imports `empty_cache` from here.

netsim's cache is named after the package's sources alone, so it could hold stale code for a kernel of a test.
"""

import pytest

from netsim.core.jit import compiler


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    """Keep the code that a test compiles in a new folder."""
    monkeypatch.setattr(compiler, "cache_folder", lambda: tmp_path / "cache")
