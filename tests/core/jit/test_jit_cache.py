"""The cache never gives stale or damaged code, and a run does without it if it must."""

import functools
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest
from jit_support import empty_cache  # noqa: F401

import netsim
from netsim.core.jit import cache, compiler, kernel

SOURCES = Path(netsim.__file__).parent


def cube(number):
    return number**3


def compiles():
    """Call `cube` as a new process would, and return whether it had to be compiled."""
    announced = []
    with compiler.on_first_compile(lambda: announced.append(True)):
        assert kernel(type(cube)(cube.__code__, globals()))(7) == 343
    assert len(announced) <= 1
    return bool(announced)


DAMAGE = {
    "emptied": lambda content: b"",
    "cut short": lambda content: content[:-1],
    "one bit flipped": lambda content: content[:200] + bytes([content[200] ^ 1]) + content[201:],
    "deleted": None,
}


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"], ids=["index", "code"])
def test_a_damaged_file_is_compiled_again_and_replaced(pattern, damage, tmp_path):
    assert compiles()
    (path,) = tmp_path.rglob(pattern)
    if damage:
        path.write_bytes(damage(path.read_bytes()))
    else:
        path.unlink()
    assert [compiles(), compiles()] == [True, False]


def test_a_full_disk_costs_only_the_cache(monkeypatch):
    def refuse(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(compiler.CheckedFiles, "_open_for_write", refuse)
    assert [compiles(), compiles()] == [True, True]


def test_kernels_run_without_a_cache_folder(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    with monkeypatch.context() as patch:  # Numba rereads its environment whenever it compiles
        patch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
        assert cache.cache_folder.__wrapped__() is None
    monkeypatch.setattr(compiler, "cache_folder", lambda: None)
    assert [compiles(), compiles()] == [True, True]


def test_the_cache_folder_of_other_numba_code_is_left_alone(tmp_path):
    compiles()
    assert not Path(numba.config.CACHE_DIR).is_relative_to(tmp_path)


def test_the_cache_folder_is_named_after_the_sources(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert cache.cache_folder.__wrapped__() == tmp_path / cache.source_digest()


@pytest.fixture
def package(tmp_path, monkeypatch):
    """Copy the package, and point `source_digest` at the copy."""
    assert cache.PACKAGE == SOURCES
    cache.source_digest()  # so that other tests remember the true one
    copy = shutil.copytree(SOURCES, tmp_path / "netsim", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(cache, "PACKAGE", copy)
    return copy


digest = cache.source_digest.__wrapped__


def test_the_digest_changes_with_any_source_file(monkeypatch):
    """The files are listed once and edited only in memory, which keeps hundreds of digests quick."""
    sources = [Path(folder, name) for folder, _, names in os.walk(SOURCES) for name in names if name.endswith(".py")]
    assert {SOURCES / "__init__.py", SOURCES / "compiled/engine.py"} < set(sources)
    digests, edited = set(), None
    monkeypatch.setattr(Path, "rglob", functools.cache(lambda *given, rglob=Path.rglob: list(rglob(*given))))
    monkeypatch.setattr(Path, "read_bytes", lambda path: b"x = 2" if path == edited else b"x = 1")
    for edited in None, *sources:  # noqa: B007
        digests.add(digest())
    assert len(digests) == len(sources) + 1


def test_the_digest_changes_when_a_file_is_added_edited_or_renamed(package):
    source, digests = package / "compiled/rare_event/zz_one.py", {digest()}
    for change in source.touch, lambda: source.write_text("x = 1"), lambda: source.rename(source.with_stem("zz_two")):
        change()
        digests.add(digest())
    assert len(digests) == 4


def test_the_digest_ignores_line_endings_and_where_the_package_lies(package):
    for source in package.rglob("*.py"):
        source.write_bytes(source.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    assert digest() == cache.source_digest()


MODULE = """
import math
import sys
from typing import NamedTuple

from netsim.core.jit import compilable, indirect, intrinsic, kernel

ndtri_exp = intrinsic("ndtri_exp")

@compilable
class Normal(NamedTuple):
    mean: float

    def quantile(self, probability: float) -> float:
        return self.mean + ndtri_exp(math.log(probability))

class Holder(NamedTuple):
    distribution: Normal

@kernel
def median(holder):
    return holder.distribution.quantile(0.5)

def main():
    assert "numba" not in sys.modules
    from netsim.core.jit.compiler import on_first_compile

    with on_first_compile(lambda: print("compiled")):
        print(round(median(Holder(indirect(Normal(4.0), Normal.quantile))), 9))
    if "numba.np.linalg" in sys.modules:
        print("imported")
"""


def test_a_new_process_runs_cached_code_without_importing_what_compiling_needs(tmp_path):
    """The addresses of SciPy's function and of the indirect method differ between the two processes."""
    (tmp_path / "quantiles.py").write_text(MODULE)
    command = [sys.executable, "-c", "import quantiles; quantiles.main()"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(SOURCES.parent)}
    for expected in ["compiled", "4.0", "imported"], ["4.0"]:
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.stdout.split() == expected, done.stderr
