"""A Dask cluster on the loopback interface, whose workers are processes in folders of their own."""

import os
import pathlib
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack

from distributed import Client, LocalCluster

HOST = "127.0.0.1"


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


class Cluster(ExitStack):
    def __init__(self):
        super().__init__()
        # Even without a dashboard, each server opens a port for its health pages.
        pages = {"dashboard_address": f"{HOST}:0"}
        self.scheduler = self.enter_context(
            LocalCluster(n_workers=0, host=HOST, dashboard_address=None, scheduler_kwargs=pages)
        )
        self.address = self.scheduler.scheduler_address
        self.client = self.enter_context(Client(self.address, set_as_default=False))

    def start_worker(self, name, mcvd=None):
        """`mcvd` is the source of a module that takes the package's place."""
        folder = pathlib.Path(self.enter_context(tempfile.TemporaryDirectory()))
        if mcvd is not None:
            (folder / "mcvd.py").write_text(mcvd)
        flags = f"--name {name} --nthreads 1 --no-nanny --local-directory . --host {HOST}"
        flags += f" --no-dashboard --dashboard-address {HOST}:0"
        line = [sys.executable, "-m", "distributed.cli.dask_worker", self.address, *flags.split()]
        environment = os.environ | {"PYTHONPATH": str(folder)}
        process = self.enter_context(subprocess.Popen(line, cwd=folder, env=environment))
        self.callback(process.kill)
        return process

    def address_of(self, name):
        """Waits until the worker has joined."""
        wait_until(lambda: name in self._addresses())
        return self._addresses()[name]

    def _addresses(self):
        return self.client.run_on_scheduler(lambda dask_scheduler: dict(dask_scheduler.aliases))

    def tasks_done(self):
        """By each worker."""
        return self.client.run(lambda dask_worker: dask_worker.state.executed_count)

    def tasks_known(self):
        return self.client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))

    def is_idle(self):
        busy = self.client.run(lambda dask_worker: len(dask_worker.active_threads))
        return self.tasks_known() == 0 and not any(busy.values())
