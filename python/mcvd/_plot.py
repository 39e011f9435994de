"""`plot`: rows drawn again, with other people's curves over them."""

import os
from collections.abc import Sequence

from numpy.typing import ArrayLike

from . import _native
from ._call import Call
from ._figure import Figure
from ._settings import Numbers, Path, labels_of, optional_text, switch
from ._tables import Rows, tables


def plot(
    results: Path | Rows | ArrayLike,
    *,
    out: Path | None = None,
    figure: str | None = None,
    x: str | None = None,
    overlay: Path | ArrayLike | Sequence[Path | ArrayLike] | None = None,
    label: str | Sequence[str] | None = None,
    y_range: Numbers = None,
    limit: bool = False,
    quiet: bool = False,
) -> Figure:
    """Draws rows of `ber` or `run`: a result, a sum of results, a data frame or a CSV file.

    `x` names the field that runs along the x axis, in place of the one that varies most.
    An overlay is a file or a matrix, with x in its first column and a BER in each further one.
    `limit` draws each code's limit, and computes one that the rows lack.
    The figure is written only if `out` is given.
    """
    call, name = Call("table", quiet, out), optional_text(figure, "figure")
    overlays, ends = _overlays(overlay), optional_text(y_range, "y_range")
    labels = labels_of(label)
    if spare := labels[len(overlays) :]:
        raise ValueError(f"label {spare[0]!r} has no overlay to name; give one for each overlay")
    padded = [*labels, *[None] * (len(overlays) - len(labels))]
    with tables() as table:
        rows = table.of_rows(results, "results")
        files = [table.of_numbers(each, f"overlay {at}") for at, each in enumerate(overlays, 1)]
        pairs = list(zip(files, padded, strict=True))
        asked = rows, name, optional_text(x, "x"), pairs, ends, switch(limit, "limit")
        return call.run(lambda watch: _native.plot(*asked, watch)).figure()


def _overlays(overlay: object) -> list[object]:
    if isinstance(overlay, list | tuple) and all(
        isinstance(each, str | os.PathLike) or getattr(each, "ndim", 0) > 1 for each in overlay
    ):
        return list(overlay)
    return [] if overlay is None else [overlay]
