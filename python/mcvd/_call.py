"""The steps that commands share: output flags checked first, the work, then warnings and a plot."""

import inspect
import sys
import warnings
from collections.abc import Callable
from typing import get_args

from . import _native
from ._result import Result
from ._settings import Format, Path, path, switch
from ._watch import Job


class Call:
    def __init__(self, format: Format, quiet: bool, plot: Path | None = None) -> None:
        if not isinstance(format, str) or format not in get_args(Format):
            raise ValueError(f"{format!r} is no format; use table, csv or json")
        self._format = format
        self._quiet = switch(quiet, "quiet")
        self._plot = None if plot is None else path(plot, "plot")
        if self._plot is not None:
            _native.check_figure_file(self._plot)
        self.job = Job[_native.Output](self._quiet)

    def run(self, work: Callable[[_native.Watch], _native.Output]) -> Result:
        """A Ctrl-C, or a figure that cannot be saved, takes the rows along as its `result`."""
        try:
            output = self.job.run(work)
            result = Result(output, self._format)
            if self._plot is not None:
                result.figure().save(self._plot)
        except (KeyboardInterrupt, OSError) as error:
            outcome = self.job.outcome
            has_output = outcome.done() and outcome.exception() is None
            error.__dict__["result"] = (
                Result(outcome.result(), self._format) if has_output else None
            )
            raise
        for warning in output.warnings:
            _warn(warning)
        for note in output.notes:
            self.note(note)
        return result

    def note(self, note: str) -> None:
        if not self._quiet and sys.stderr is not None:
            print(note, file=sys.stderr)


def _warn(message: str) -> None:
    """Names the user's line, however deep in the package this is."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
