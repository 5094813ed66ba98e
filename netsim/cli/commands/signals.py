"""This module handles the signals that end a run: Ctrl-C, a batch queue's SIGTERM, and a terminal's SIGHUP."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

from netsim.study.execution.workers import ENDING_SIGNALS


class Signals:
    """This handler turns the first signal into a `KeyboardInterrupt`, unless the files are being written."""

    def __init__(self) -> None:
        self.received: int | None = None
        self.is_writing = False

    def handle(self, number: int, _: object) -> None:
        """Take a signal. Terminals and queues send theirs more than once, so only Ctrl-C acts a second time."""
        if self.received is None:
            self.received = number
            if not self.is_writing:
                raise KeyboardInterrupt
        elif number == signal.SIGINT:
            raise KeyboardInterrupt

    @contextmanager
    def deferred(self) -> Iterator[None]:
        """Let the work inside finish before a signal acts."""
        self.is_writing = True
        try:
            yield
        finally:
            self.is_writing = False
        if self.received:
            raise KeyboardInterrupt


@contextmanager
def handling_signals() -> Iterator[Signals]:
    """Handle the signals within a block, and exit with the status that a shell would report for one.

    A signal that is ignored, as SIGHUP is under nohup, stays so.
    """
    signals = Signals()
    handled = [number for number in ENDING_SIGNALS if signal.getsignal(number) != signal.SIG_IGN]
    before = {number: signal.signal(number, signals.handle) for number in handled}
    try:
        yield signals
    except KeyboardInterrupt:
        raise SystemExit(128 + (signals.received or signal.SIGINT)) from None
    finally:
        for number, handler in before.items() if signals.received is None else ():
            signal.signal(number, handler)
