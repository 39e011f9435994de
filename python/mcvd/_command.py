"""The `mcvd` command that the package installs."""

import os
import signal
import sys
from contextlib import ExitStack
from functools import partial

from . import _native
from ._cluster_command import connect


def main() -> int:
    # The command sets its own handler. Until then, Ctrl-C must not print a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    _fill_closed_streams()
    with ExitStack() as stack:
        return _native.command(["mcvd", *sys.argv[1:]], partial(connect, stack))


def _fill_closed_streams() -> None:
    """Or the first file that is opened would take a stream's number, and get its output."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)
