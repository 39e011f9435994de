"""Runs compiled work on a thread of its own.

The caller's thread stays free to show progress and remarks, take Ctrl-C, and run a user's function.
"""

import queue
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import ExitStack
from typing import Generic, TypeVar

from . import _native
from ._remarks import LISTENER, listening

Returned = TypeVar("Returned")

POLL_SECONDS = 0.05
SECONDS_BEFORE_PROGRESS = 0.5


class Job(Generic[Returned]):
    def __init__(self, quiet: bool = True) -> None:
        self.watch = _native.Watch()
        # What the work gave, even if an exception cut it short.
        self.outcome: Future[Returned] = Future()
        self._shows_progress = not quiet and _is_seen()
        self._requests: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()

    @listening
    def run(self, work: Callable[[_native.Watch], Returned]) -> Returned:
        remarks = LISTENER.get().remarks

        def attempt() -> None:
            try:
                self.outcome.set_result(remarks.listen(lambda: work(self.watch)))
            except BaseException as error:
                self.outcome.set_exception(error)
            self._requests.put(lambda: None)

        try:
            threading.Thread(target=attempt, name="mcvd", daemon=True).start()
            self._serve()
        except BaseException:
            self.watch.interrupt()
            # Work that heeds the watch saves what it has. A second Ctrl-C stops this wait too.
            while self.watch.has_started() and not self.outcome.done():
                time.sleep(POLL_SECONDS / 10)
            raise
        return self.outcome.result()

    def ask(self, function: Callable[[], bytes]) -> bytes:
        """What `function` gives on the caller's thread, or nothing if the job ends first."""
        answer: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._requests.put(lambda: answer.put(function()))
        while not self.watch.is_interrupted():
            try:
                return answer.get(timeout=POLL_SECONDS)
            except queue.Empty:
                pass
        return b""

    def _serve(self) -> None:
        shown_from = time.monotonic() + SECONDS_BEFORE_PROGRESS
        with ExitStack() as stack:
            show = None
            while not self.outcome.done():
                self._next_request()()
                LISTENER.get().show()
                if show:
                    show()
                elif self._shows_progress and time.monotonic() > shown_from:
                    show = self._open_bar(stack)

    def _next_request(self) -> Callable[[], None]:
        try:
            return self._requests.get(timeout=POLL_SECONDS)
        except queue.Empty:
            return lambda: None

    def _open_bar(self, stack: ExitStack) -> Callable[[], None]:
        from tqdm import tqdm

        layout = "{percentage:3.0f}%|{bar}| {desc}{remaining} left"
        # Points differ widely in cost, so the mean pace is steadier than the recent one.
        bar = tqdm(total=1, bar_format=layout, leave=False, smoothing=0, miniters=0)
        stack.enter_context(bar)

        def show() -> None:
            share, finished, points = self.watch.done()
            bar.desc = f"{finished}/{points} points, " if points > 1 else ""
            bar.update(share - bar.n)

        return show


def _is_seen() -> bool:
    """Whether standard error is a terminal or a notebook, and not a log."""
    is_terminal = getattr(sys.stderr, "isatty", bool)()
    return is_terminal or type(sys.stderr).__module__.startswith("ipykernel")


def waited_for(work: Callable[[], Returned]) -> Returned:
    """For work that cannot be stopped: Ctrl-C returns at once, and leaves it to end unseen."""
    return Job[Returned]().run(lambda _: work())
