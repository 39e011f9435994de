"""`information`: what a link can carry."""

from collections.abc import Sequence
from typing import Unpack

from . import _native
from ._call import Call
from ._code import Code, CodeLike, sources_of
from ._keywords import InformationKeywords
from ._result import Result
from ._settings import Format, Path, keywords, labels_of, optional_text, settings_of


@keywords
def information(
    input: CodeLike | Sequence[CodeLike] | None = None,
    *,
    plot: Path | None = None,
    x: str | None = None,
    label: str | Sequence[str] | None = None,
    format: Format = "table",
    quiet: bool = False,
    **settings: Unpack[InformationKeywords],
) -> Result:
    """Information rates between two bounds, one row for each input and each value of the sweeps.

    An input is "independent" (the default), "markov:N" for the best chain of that order, or a code
    for its words. `density` is the share of 1s: a number, a sweep, or "auto" for the best.

    These are rates that can be achieved. They are not the capacity.
    """
    call = Call(format, quiet, plot)
    inputs = [_named(source) for source in sources_of([] if input is None else [input])]
    asked = inputs, settings_of(settings), labels_of(label), optional_text(x, "x"), plot is not None
    return call.run(lambda watch: _native.information(*asked, watch))


def _named(source: CodeLike) -> tuple[str, _native.Code | None]:
    if isinstance(source, str):
        return source, None
    code = Code(source)
    return code.name, code._compiled
