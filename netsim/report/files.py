"""Writing files so that a reader finds the old one or the new one, and never a part."""

import os
import secrets
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TextIO

from netsim.errors import Origin, refusal


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise refusal(Origin(str(path)), f"cannot be written: {error.strerror}") from None


def check_writable(path: Path) -> None:
    """Before a run, so that none is wasted. Nothing is created yet."""
    with writing_to(path):
        if path.is_dir():
            raise refusal(Origin(str(path)), "cannot be written: it is a folder")
        folder = next(parent for parent in path.absolute().parents if parent.exists())
        tempfile.TemporaryFile(dir=folder).close()


@contextmanager
def replacing(path: Path, encoding: str = "utf-8") -> Iterator[TextIO]:
    with writing_to(path):
        if path.exists() and not path.is_file():  # a pipe or a device must stay what it is
            with path.open("w", encoding=encoding, newline="") as file:
                yield file
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".netsim-{secrets.token_hex(6)}.tmp")
        try:
            with draft.open("x", encoding=encoding, newline="") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def write_together(texts: Mapping[Path, str]) -> None:
    """No file is replaced until all are written."""
    with ExitStack() as stack:
        for path, text in texts.items():
            file = stack.enter_context(replacing(path, encoding_for(text)))
            file.write(text)
            file.flush()


def encoding_for(text: str) -> str:
    """Without a byte-order mark, a spreadsheet misreads what is not ASCII."""
    return "utf-8" if text.isascii() else "utf-8-sig"
