"""What runs on a Dask worker."""

from collections.abc import Callable
from typing import Any


def errand() -> Callable[..., bytes | str]:
    """A function that gives the reply to a task, or else text that says why the worker cannot.

    Without a task it only checks the worker. As an inner function it travels whole, so the
    scheduler needs no mcvd, and a worker that lacks it can say so. It may use no outer name.
    """

    def perform(version: str, task: bytes | None = None, dask_worker: Any = None) -> bytes | str:
        from distributed import get_worker

        worker = dask_worker or get_worker()
        alias = "" if worker.name == worker.address else f"{worker.name} at "
        refused = f"worker {alias}{worker.address} is refused"
        try:
            import mcvd

            found = mcvd.__version__
        except Exception as error:
            return f"{refused}: it cannot import mcvd ({error}); install mcvd {version} there"
        if found != version:
            return (
                f"{refused}: it has mcvd {found}, and the client has {version}; "
                "install the same on both"
            )
        if task is None:
            return b""
        key = worker.get_current_task()

        def is_unwanted() -> bool:
            # Dask cannot stop a thread, and only marks its task.
            state = getattr(worker.state.tasks.get(key), "state", None)
            return state == "cancelled" or worker.status.name in ("closing", "closed")

        try:
            return mcvd._native.perform(task, is_unwanted)
        except ValueError as error:
            return f"{refused}: {error}"

    return perform
