"""Carries tasks to a Dask cluster, and their replies back.

Whatever waits for the network runs on the client's event loop, so Ctrl-C never has to.
"""

import asyncio
import concurrent.futures
import queue
import time
import uuid
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Any, TypeAlias

import distributed

from ._cluster_worker import errand
from ._native import VERSION

# Tasks or replies, each with the number of its task.
Parcels: TypeAlias = list[tuple[int, bytes]]

POLL_SECONDS = 0.05
SECONDS_BETWEEN_ROLL_CALLS = 0.5
# A worker that is too busy to answer in this time is still checked by each task that it gets.
GREETING_SECONDS = 5


class Courier:
    """It raises `OSError` once the cluster fails, or has a worker that must be refused."""

    def __init__(self, client: Any, note: Callable[[str], None]) -> None:
        self._client, self._note = client, note
        self._lost = f"lost the scheduler at {client.scheduler.address}"
        self._errand = errand()
        self._prefix = f"mcvd-{uuid.uuid4().hex}"
        self._futures: dict[int, Any] = {}
        self._arrivals: queue.SimpleQueue[tuple[int, bytes]] = queue.SimpleQueue()
        # The threads of each worker, by its address.
        self._workers: dict[str, int] = {}
        self._failure: OSError | None = None
        self._is_waiting = False
        self._next_roll_call = 0.0
        self._roll_call = self._start(self._call_roll())

    def check_workers(self) -> None:
        """Waits until the workers that are there now have told their versions."""
        while not concurrent.futures.wait([self._roll_call], POLL_SECONDS).done:
            self._check()
        self._check()

    def exchange(self, tasks: Parcels, unwanted: list[int]) -> tuple[int, Parcels]:
        """Starts and drops tasks. Gives the cluster's threads, and the replies that come soon."""
        for number in unwanted:
            if future := self._futures.pop(number, None):
                self._client.loop.add_callback(_drop, future)
        self._check()
        for number, task in tasks:
            self._submit(number, task)
        if not self._futures:
            return 0, []
        if self._roll_call.done() and time.monotonic() > self._next_roll_call:
            self._roll_call = self._start(self._call_roll())
        threads = sum(self._workers.values())
        self._tell_of_waiting(threads)
        return threads, self._replies()

    def _submit(self, number: int, task: bytes) -> None:
        try:
            # Replies are added up in order, so the oldest task should run first.
            future = self._client.submit(
                self._errand, VERSION, task, key=f"{self._prefix}-{number}", fifo_timeout="0ms"
            )
        except Exception:
            self._check()
            raise
        self._futures[number] = future
        self._start(self._fetch(number, future))

    def _replies(self) -> Parcels:
        replies = []
        with suppress(queue.Empty):
            replies.append(self._arrivals.get(timeout=POLL_SECONDS))
            while True:
                replies.append(self._arrivals.get_nowait())
        for number, _ in replies:
            self._futures.pop(number, None)
        return replies

    def _check(self) -> None:
        if self._client.status != "running":
            raise ConnectionError(self._lost)
        if self._failure is not None:
            raise self._failure

    def _fail(self, message: str) -> None:
        self._failure = self._failure or OSError(message)

    def _tell_of_waiting(self, threads: int) -> None:
        if self._is_waiting != (threads == 0):
            self._is_waiting = threads == 0
            waiting = "the cluster has no workers; waiting for one (Ctrl-C stops)"
            self._note(waiting if self._is_waiting else "a worker has joined")

    def _start(self, work: Coroutine[Any, Any, None]) -> concurrent.futures.Future[None]:
        return asyncio.run_coroutine_threadsafe(work, self._client.loop.asyncio_loop)

    async def _fetch(self, number: int, future: Any) -> None:
        """Dask runs a task again if its worker dies, so this ends with one reply or a failure."""
        try:
            reply = await future
        except distributed.KilledWorker as error:
            self._fail(
                f"{error.allowed_failures + 1} workers died with the same task, the last of them "
                f"{error.last_worker.address}; see their logs, and their limits of memory and time"
            )
        # A task's own exception may be of any class, and must not reach the event loop.
        except BaseException as error:
            if number in self._futures:
                self._fail(f"a task ended on the cluster with {error!r}")
        else:
            if isinstance(reply, str):
                self._fail(reply)
            else:
                self._arrivals.put((number, reply))
        finally:
            future.release()

    async def _call_roll(self) -> None:
        try:
            workers = await self._client.nthreads()
        except Exception:
            self._failure = self._failure or ConnectionError(self._lost)
            return
        newcomers, self._workers = list(workers.keys() - self._workers.keys()), workers
        if newcomers:
            greeting = self._client.run(self._errand, VERSION, workers=newcomers, on_error="ignore")
            with suppress(OSError):
                answers = await asyncio.wait_for(greeting, GREETING_SECONDS)
                if refusals := sorted(each for each in answers.values() if each):
                    others = f" ({len(refusals)} workers are refused in all)"
                    self._fail(refusals[0] + others * (len(refusals) > 1))
        self._next_roll_call = time.monotonic() + SECONDS_BETWEEN_ROLL_CALLS


def _drop(future: Any) -> None:
    # A finished one is being fetched, and Dask would log its loss as an error.
    if not future.done():
        future.release()
