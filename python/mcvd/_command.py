"""The `mcvd` command that the package installs."""

import os
import signal
import sys
from contextlib import ExitStack
from functools import partial
from typing import TYPE_CHECKING

from . import _native

if TYPE_CHECKING:
    from ._cluster import Exchange


def main() -> int:
    # The command sets its own handler. Until then, Ctrl-C must not print a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    _fill_closed_streams()
    with ExitStack() as stack:
        return _native.command(["mcvd", *sys.argv[1:]], partial(_connect, stack))


def _connect(stack: ExitStack, address: str, quiet: bool) -> "Exchange":
    # Loaded on use, so that other commands start quickly.
    from ._cluster_command import connect

    return connect(stack, address, quiet)


def _fill_closed_streams() -> None:
    """Or the first file that is opened would take a stream's number, and get its output."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)
