"""A call into the library: its failures as exceptions, its progress, and Ctrl-C."""

import contextlib
import ctypes
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from types import FrameType

from ._library import Message, Progress, library
from ._results import Result

Watcher = Callable[[str, float], object] | bool


class Error(Exception):
    """What the command would say. `result` has all so far, if the run had begun."""

    result: Result | None = None


class InputError(Error, ValueError):
    """The case, or something that it names, is wrong."""


class UnstableError(Error):
    """Values that were set by hand made the run blow up."""


class MachineError(Error):
    """Memory, a disk or a part of the installation is lacking."""


class CaseWarning(UserWarning):
    """The run goes on, but its answer may not be what was meant."""


def show(phase: str, share_done: float) -> None:
    print(f"\r{phase:24}{share_done:4.0%}", end="", file=sys.stderr, flush=True)


class Caller:
    """Exceptions cannot pass through C, so they wait here while the library stops."""

    def __init__(self, progress: Watcher, threads: int | None) -> None:
        if threads is not None and threads < 1:
            raise InputError("`threads` must be at least 1")
        self.threads = threads
        self.shows = progress is True
        self.waiting: list[BaseException] = []
        watcher, waiting = show if progress is True else progress, self.waiting

        def tell(_: object, phase: bytes, share_done: float) -> int:
            try:
                if callable(watcher) and not waiting:
                    watcher(phase.decode().lower(), share_done)
            except BaseException as exception:
                waiting.append(exception)
            return len(waiting)

        self.progress = Progress(tell)

    @contextlib.contextmanager
    def holding_signals(self) -> Iterator[None]:
        """Handlers run inside `tell`, perhaps before its `try`, where an exception is lost."""
        main = threading.current_thread() is threading.main_thread()
        handlers = {number: handler for number in signal.Signals
                    if main and callable(handler := signal.getsignal(number))}

        def hold(number: int, frame: FrameType | None) -> None:
            try:
                handlers[signal.Signals(number)](number, frame)
            except BaseException as exception:
                self.waiting.append(exception)

        try:
            for number in handlers:
                signal.signal(number, hold)
            yield
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)

    def attempt(self, function: Callable[..., int], *arguments: object) -> BaseException | None:
        """Calls a function whose last argument is its message, and returns what to raise."""
        message, usual = Message(), library.omp_get_max_threads()
        with self.holding_signals():
            library.omp_set_num_threads(self.threads or usual)
            status = function(*arguments, ctypes.byref(message))
            library.omp_set_num_threads(usual)
        if self.shows:
            print("\r" + 28 * " " + "\r", end="", file=sys.stderr, flush=True)
        kind = {2: InputError, 3: UnstableError}.get(status, MachineError)
        failure = (self.waiting[0] if self.waiting else
                   kind(message.text.decode(errors="replace")) if status else None)
        self.waiting.clear()
        return failure

    def call(self, function: Callable[..., int], *arguments: object) -> None:
        if (failure := self.attempt(function, *arguments)) is not None:
            raise failure
