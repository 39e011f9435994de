"""The benchmarks behind docs/cluster.md. They use the installed package."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import distributed
import mcvd
from command import REPEATS, Table

HOST = "127.0.0.1"
JOBS: dict[str, dict[str, Any]] = {
    "one point, 2e9 words": {"words": 2e9},
    "nine points, sampled to 0.4%": {
        "molecules": "100:180:10",
        "method": "sample",
        "precision": 0.004,
    },
    "nine points, rare, to 2.5%": {"molecules": "500:900:50", "method": "rare", "precision": 0.025},
    "one point, rare, to 1.5%": {"molecules": 600, "method": "rare", "precision": 0.015},
}
SHORT_POINTS = 1500
# As in crates/mcvd/src/estimate/cluster/spread.rs.
LONGEST_TASK_SECONDS = 2.0


@contextmanager
def two_workers() -> Iterator[Any]:
    """The scheduler has a process of its own, so that its time can be told from the client's."""
    dask: Any = distributed
    no_dashboard = {"dashboard": False, "dashboard_address": f"{HOST}:0"}
    with (
        dask.deploy.subprocess.SubprocessCluster(
            host=HOST,
            dashboard_address=None,
            worker_class="distributed.Worker",
            n_workers=2,
            threads_per_worker=1,
            silence_logs=logging.ERROR,
            scheduler_kwargs=no_dashboard,
            worker_kwargs=no_dashboard.copy(),
        ) as workers,
        dask.Client(workers) as client,
    ):
        client.wait_for_workers(2)
        mcvd.ber("uncoded", molecules=range(1, 9), words=1, executor=client)
        yield client


def timed(**where: Any) -> list[tuple[float, list[float]]]:
    """The seconds of each job, and its error rates."""
    found = []
    for job in JOBS.values():
        start = time.perf_counter()
        rows = mcvd.ber("ckm:4,5", **job, **where, max_seconds=600, quiet=True)
        found.append((time.perf_counter() - start, [row["ber"] for row in rows]))
    return found


def cluster() -> Table:
    """ckm:4,5 on two one-thread workers against two local threads, in seconds"""
    yield "job", "two threads", "two workers", "share of the local speed"
    here, there = [], []
    for _ in range(REPEATS):
        # Even an idle cluster takes some time from the cores, so none is up meanwhile.
        here.append(timed(threads=2))
        with two_workers() as client:
            there.append(timed(executor=client))
    for index, name in enumerate(JOBS):
        (local, rates), (remote, same) = (
            min(each[index] for each in rounds) for rounds in [here, there]
        )
        if same != rates:
            sys.exit(f"{name}: the cluster found {same}, and one machine {rates}")
        yield name, f"{local:.2f}", f"{remote:.2f}", f"{local / remote:.0%}"


def scheduler() -> Table:
    """The cost of carrying one task of chunks, from points of one word each"""
    yield "process", "CPU ms a task", "tasks a second", "worker threads that it could feed"
    with two_workers() as client:

        def clocks() -> list[float]:
            return [client.run_on_scheduler(time.process_time), time.process_time()]

        before, sweep = clocks(), range(1, SHORT_POINTS + 1)
        settings: dict[str, Any] = {"counts": "gaussian", "threshold": 30, "words": 1}
        mcvd.ber("uncoded", molecules=sweep, **settings, executor=client, quiet=True)
        for name, start, end in zip(["scheduler", "client"], before, clocks(), strict=True):
            seconds = (end - start) / SHORT_POINTS
            fed = LONGEST_TASK_SECONDS / seconds
            yield name, f"{1e3 * seconds:.2f}", f"{1 / seconds:.0f}", f"{round(fed, -1):.0f}"
