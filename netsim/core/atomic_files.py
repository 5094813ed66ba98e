"""This module writes files so that a reader finds the old file or the new one, and never half of one."""

import hashlib
import os
import secrets
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TextIO

import filelock

from netsim.core.errors import Origin, refusal

_TEMPORARY = ".netsim-{}.tmp"


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """Turn an `OSError` in the block into a `Refusal` that names the path."""
    try:
        yield
    except OSError as error:
        raise refusal(Origin(str(path)), f"cannot be written: {error.strerror}") from None


def check_outputs(inputs: Iterable[Path], outputs: Iterable[Path]) -> None:
    """Refuse outputs that cannot be written, or that would overwrite an input or each other.

    This comes before a run, so that none is wasted. Nothing is created yet.
    """
    taken = {path.resolve(): "an input" for path in inputs}
    for path in outputs:
        with writing_to(path):
            if path.resolve() in taken:
                raise refusal(Origin(str(path)), f"would overwrite {taken[path.resolve()]}; choose another path")
            taken[path.resolve()] = "another output"
            if path.is_dir():
                raise refusal(Origin(str(path)), "cannot be written: it is a folder")
            if path.is_file() or not path.exists():
                tempfile.TemporaryFile(dir=next(each for each in path.absolute().parents if each.exists())).close()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other runs out of a folder. The system frees the lock of a run that is killed."""
    made = [each for each in (folder, *folder.parents) if not each.exists()]
    lock = filelock.FileLock(folder / ".netsim.lock", blocking=False)
    with writing_to(folder):
        try:
            lock.acquire()
        except filelock.Timeout:
            raise refusal(
                Origin(str(folder)), "another run is writing here; wait for it, or choose another --out"
            ) from None
    try:
        for temporary in folder.glob(_TEMPORARY.format("*")):  # of a run that was killed
            with suppress(OSError):
                temporary.unlink()
        yield
    finally:
        with suppress(OSError):
            if made and len(list(folder.iterdir())) == 1:  # a run that wrote nothing leaves nothing
                Path(lock.lock_file).unlink()
                for each in made:
                    each.rmdir()
        lock.release()


@contextmanager
def replacing(path: Path, encoding: str = "utf-8") -> Iterator[TextIO]:
    """Yield a temporary file that replaces `path` if the block succeeds. A pipe or device is written directly."""
    with writing_to(path):
        if path.exists() and not path.is_file():  # a pipe or a device must stay what it is
            with path.open("w", encoding=encoding, newline="") as file:
                yield file
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary = target.with_name(_TEMPORARY.format(secrets.token_hex(6)))
        try:
            with temporary.open("x", encoding=encoding, newline="") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)


def write_together(contents: Mapping[Path, str | bytes]) -> None:
    """Write several files, and replace none until all are written."""
    with ExitStack() as stack:
        for path, content in contents.items():
            file = stack.enter_context(replacing(path))
            file.buffer.write(content.encode(output_encoding(content)) if isinstance(content, str) else content)
            file.flush()


def output_encoding(text: str) -> str:
    """Return UTF-8, with a byte-order mark if the text is not ASCII, as a spreadsheet would misread it without."""
    return "utf-8" if text.isascii() else "utf-8-sig"


def content_digest(content: str | bytes) -> str:
    """Return the SHA-256 digest of some content, by which a later reader tells that it is whole and unchanged."""
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()
