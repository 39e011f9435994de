"""`executor=client`."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

from ._call import Call

if TYPE_CHECKING:
    from distributed import Client

    from ._cluster_courier import Parcels

Exchange: TypeAlias = Callable[["Parcels", list[int]], tuple[int, "Parcels"]]


def exchange_with(executor: "Client | None", call: Call) -> Exchange | None:
    """The compiled work's line to the cluster, once its workers have been checked."""
    if executor is None:
        return None
    _check_client(executor)
    from tqdm import tqdm

    from ._cluster_courier import Courier

    def note(text: str) -> None:
        with tqdm.external_write_mode(sys.stderr):
            call.note(text)

    courier = Courier(executor, note)
    courier.check_workers()

    def exchange(tasks: "Parcels", unwanted: list[int]) -> tuple[int, "Parcels"]:
        try:
            return courier.exchange(tasks, unwanted)
        except OSError as error:
            _raise_in_caller(error, call)
            return 0, []

    return exchange


def _check_client(executor: "Client") -> None:
    # Whoever has a client has imported Dask, so nobody else needs to have it.
    if not isinstance(executor, getattr(sys.modules.get("distributed"), "Client", ())):
        raise TypeError(
            f"executor takes a Dask client, not {type(executor).__name__}; "
            "make one with dask.distributed.Client(address_or_cluster)"
        )
    if executor.asynchronous:
        raise ValueError("executor is an asynchronous client; make it with asynchronous=False")
    if executor.status != "running":
        raise ConnectionError(f"the Dask client is {executor.status}; make a new one")


def _raise_in_caller(error: OSError, call: Call) -> None:
    """The work then ends as after Ctrl-C, and the exception carries the rows so far."""

    def fail() -> bytes:
        raise error

    call.job.ask(fail)
