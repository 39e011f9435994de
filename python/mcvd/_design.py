"""`design`: the search for a code."""

from typing import Unpack

from . import _native
from ._call import Call
from ._code import Code, CodeLike
from ._keywords import DesignKeywords
from ._result import Result
from ._settings import Format, Number, Path, keywords, optional_text, path, settings_of, switch


class Design(Result):
    """The row of a designed code, then those of its rivals.

    `code` is the code itself, with any designed decoder as its native one.
    """

    def __init__(self, output: _native.Output, format: Format = "table") -> None:
        super().__init__(output, format)
        assert output.code is not None and output.file is not None
        self.code = Code._of(output.code)
        self._file = output.file

    def save(self, file: Path) -> None:
        """Writes what `out` would have written, whole or not at all."""
        _native.save_text(self._file, path(file, "file"))


@keywords
def design(
    *,
    length: Number = None,
    message_bits: Number = None,
    out: Path | None = None,
    permute: CodeLike | None = None,
    min_distance: Number = None,
    systematic: bool = False,
    max_weight: Number = None,
    steps: Number = None,
    format: Format = "table",
    quiet: bool = False,
    **settings: Unpack[DesignKeywords],
) -> Design:
    """Searches for the code, threshold and decoder that suit a link.

    For the `feedback` and `sequence` receivers it searches the words and their messages alone.
    Several values of a setting mean the worst case over them. The file is written only if `out` is
    given, and then after Ctrl-C too.
    """
    file = None if out is None else path(out, "out")
    call, given = Call(format, quiet, file=file), settings_of(settings)
    counts = {
        "length": length,
        "message_bits": message_bits,
        "min_distance": min_distance,
        "max_weight": max_weight,
        "steps": steps,
    }
    request: dict[str, object] = {
        **{name: optional_text(count, name) for name, count in counts.items()},
        "systematic": switch(systematic, "systematic"),
        "permute": None if permute is None else Code(permute)._compiled,
        "out": file,
    }
    return call.run_for(Design, lambda watch: _native.design(request, given, watch))
