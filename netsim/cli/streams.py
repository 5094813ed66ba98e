"""This module keeps errors of standard output and error from stopping a command, so that its files are written."""

import errno
import io
import os
import sys
from typing import Any, TextIO

_GONE = errno.EPIPE, errno.EIO, errno.EBADF  # the reader has left, or the terminal has closed


class GuardedStream(io.RawIOBase):
    """A guarded stream passes bytes on until its first error, and drops them from then on."""

    def __init__(self, stream: io.TextIOWrapper) -> None:
        self.stream = stream
        self.raw: Any = getattr(stream.buffer, "raw", stream.buffer)
        self.error: OSError | None = None

    def write(self, data: Any) -> Any:
        """Pass some bytes on, and return how many are dealt with."""
        try:
            return len(data) if self.error else self.raw.write(data)
        except OSError as error:
            self.error = error
            return len(data)

    def writable(self) -> bool:
        """Return True, as the interface of raw streams asks."""
        return True

    def isatty(self) -> bool:
        """Return whether the stream is a terminal."""
        return self.stream.isatty()

    def fileno(self) -> int:
        """Return the stream's file descriptor."""
        return self.stream.fileno()


def guard_streams() -> None:
    """Put a `GuardedStream` under standard output and error."""
    sys.stdout, sys.stderr = _guarded(sys.stdout), _guarded(sys.stderr)


def lost_output() -> OSError | None:
    """Flush standard output, and return its error if it had one that is not the reader's own choice."""
    sys.stdout.flush()
    error = getattr(getattr(getattr(sys.stdout, "buffer", None), "raw", None), "error", None)
    return error if error and error.errno not in _GONE else None


def _guarded(stream: TextIO | None) -> TextIO:
    if stream is None:  # it was closed before Python started
        return open(os.devnull, "w", encoding="utf-8", errors="backslashreplace")  # noqa: PTH123
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    stream.flush()
    return io.TextIOWrapper(
        io.BufferedWriter(GuardedStream(stream)), stream.encoding, "backslashreplace", line_buffering=True
    )
