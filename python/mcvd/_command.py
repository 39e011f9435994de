"""The `mcvd` command that the package installs."""

import os
import signal
import sys

from . import _native


def main() -> int:
    # The command sets its own handler. Until then, Ctrl-C must not print a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    _fill_closed_streams()
    return _native.command(["mcvd", *sys.argv[1:]])


def _fill_closed_streams() -> None:
    """Or the first file that is opened would take a stream's number, and get its output."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)
