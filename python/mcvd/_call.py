"""The steps that commands share: output flags checked first, the work, then warnings and a plot."""

from collections.abc import Callable
from typing import TypeAlias, TypeVar

from . import _native, _remarks
from ._result import Result
from ._settings import Format, Path, path, switch
from ._watch import Job

Kind = TypeVar("Kind", bound=Result)
Work: TypeAlias = Callable[[_native.Watch], _native.Output]


class Call:
    """`plot` is the path for the figure, and `file` that for the text which the work gives."""

    def __init__(
        self, format: Format, quiet: bool, plot: Path | None = None, file: str | None = None
    ) -> None:
        if not isinstance(format, str) or format not in ("table", "csv", "json"):
            raise ValueError(f"{format!r} is no format; use table, csv or json")
        self._format, self._file = format, file
        self._quiet = switch(quiet, "quiet")
        self._plot = None if plot is None else path(plot, "plot")
        if self._plot is not None:
            _native.check_figure_file(self._plot)
        self.job = Job[_native.Output](self._quiet)

    def run(self, work: Work) -> Result:
        return self.run_for(Result, work)

    def run_for(self, kind: type[Kind], work: Work) -> Kind:
        """A Ctrl-C, or a file that cannot be saved, takes the rows along as its `result`."""
        try:
            output = self.job.run(work)
        except (KeyboardInterrupt, OSError) as error:
            outcome, error.__dict__["result"] = self.job.outcome, None
            if outcome.done() and outcome.exception() is None and outcome.result().json:
                error.__dict__["result"] = self._finish(kind, outcome.result())
            raise
        result = self._finish(kind, output)
        if self._plot is not None and not result.figures:
            raise ValueError(output.no_figure)
        return result

    def _finish(self, kind: type[Kind], output: _native.Output) -> Kind:
        result = kind(output, self._format)
        try:
            if self._file is not None and output.file is not None:
                _native.save_text(output.file, self._file)
            if self._plot is not None and result.figures:
                result.figure().save(self._plot)
        except OSError as error:
            error.__dict__["result"] = result
            raise
        for warning in dict.fromkeys(output.warnings):
            _remarks.warn(warning)
        for note in output.notes:
            self.note(note)
        return result

    def note(self, note: str) -> None:
        if not self._quiet:
            _remarks.note(note)
