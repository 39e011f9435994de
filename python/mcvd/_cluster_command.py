"""`mcvd run --scheduler`."""

import asyncio
import logging
import sys
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._cluster import Exchange
    from ._cluster_courier import Parcels

CONNECT_SECONDS = 5
CLOSE_SECONDS = 2
TIMEOUT_SETTING = "distributed.comm.timeouts.connect"


def connect(stack: ExitStack, address: str, quiet: bool) -> "Exchange":
    """The command's line to a cluster, until `stack` closes. `ValueError` is for bad input."""
    try:
        from ._cluster_courier import Courier
    except ImportError as error:
        raise ValueError(f"--scheduler needs Dask ({error}); pip install 'mcvd[dask]'") from None
    # A client that loses its scheduler would bury the command's error in tracebacks.
    logging.disable()
    _check_address(address)
    client = _client(address)
    stack.callback(_close, client)
    courier = Courier(client, (lambda _: None) if quiet else _note)
    courier.check_workers()

    def exchange(tasks: "Parcels", unwanted: list[int]) -> tuple[int, "Parcels"]:
        try:
            return courier.exchange(tasks, unwanted)
        except OSError as error:
            raise OSError(f"{error}; the same command goes on from what is stored") from error

    return exchange


def _check_address(address: str) -> None:
    from distributed.comm.addressing import get_address_host_port

    with suppress(ValueError, NotImplementedError):
        host, port = get_address_host_port(address)
        if host and 0 < port < 2**16:
            return
    raise ValueError(f"{address!r} is no address of a scheduler; write it as tcp://HOST:PORT")


def _client(address: str) -> Any:
    import dask.config
    import dask.utils
    import distributed

    # Dask's own default is long enough to look like a hang, so only the user's setting counts.
    setting = dask.config.get(TIMEOUT_SETTING, CONNECT_SECONDS, config=dask.config.collect())
    seconds = dask.utils.parse_timedelta(setting)
    try:
        kind = asyncio.run(asyncio.wait_for(_kind_of_server(address, seconds), seconds + 1))
        if kind == "Scheduler":
            make: Any = distributed.Client
            return make(address, timeout=seconds, set_as_default=False)
        why = f"a Dask {kind} answers there"
    except TimeoutError:
        why = "what listens there does not answer as one"
    except Exception as error:
        why = _first_cause(error)
    raise ConnectionError(
        f"cannot reach a Dask scheduler at {address}: {why}; "
        "check that it runs, and give the address that it printed"
    )


async def _kind_of_server(address: str, seconds: float) -> str:
    """A client would wait for ever at a port that is open but silent, such as the dashboard's."""
    import distributed

    dask: Any = distributed
    security = dask.Security().get_connection_args("client")
    async with dask.rpc(address, timeout=seconds, connection_args=security) as server:
        return str((await server.identity())["type"])


def _first_cause(error: BaseException) -> str:
    while error.__cause__ is not None:
        error = error.__cause__
    # Dask tries until its time is up, so chance decides which of these comes last.
    if isinstance(error, ConnectionRefusedError | TimeoutError | asyncio.CancelledError):
        return "nothing answers there"
    return getattr(error, "strerror", None) or str(error) or type(error).__name__


def _note(text: str) -> None:
    if sys.stderr is not None:
        # On a terminal the progress bar holds the line.
        clear_line = "\r\x1b[K" * sys.stderr.isatty()
        with suppress(OSError):
            print(clear_line + text, file=sys.stderr, flush=True)


def _close(client: Any) -> None:
    with suppress(OSError):
        client.close(timeout=CLOSE_SECONDS)
