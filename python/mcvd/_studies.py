"""Error rates: `ber`, `run` and `paper`."""

import operator
import pathlib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Unpack

from . import _native
from ._call import Call
from ._cluster import exchange_with
from ._code import CodeLike, codes_of
from ._keywords import BerKeywords, PaperKeywords, RunKeywords
from ._receiver import OwnReceiver, adapted
from ._result import Result
from ._settings import (
    Format,
    Numbers,
    Path,
    keywords,
    labels_of,
    optional_text,
    path,
    settings_of,
    switch,
)

if TYPE_CHECKING:
    from distributed import Client


@keywords
def ber(
    *codes: CodeLike | Sequence[CodeLike],
    target_ber: Numbers = None,
    solve: str | None = None,
    receiver: str | OwnReceiver | None = None,
    context: int = 0,
    executor: "Client | None" = None,
    plot: Path | None = None,
    x: str | None = None,
    label: str | Sequence[str] | None = None,
    y_range: Numbers = None,
    format: Format = "table",
    quiet: bool = False,
    **settings: Unpack[BerKeywords],
) -> Result:
    """Bit and word error rates, one row for each code and each value of the sweeps.

    Every number of the channel, the link and the receiver takes several values, but `drift` is one
    vector. `x` names the field that runs along the figure's x axis.

    `solve` ("molecules", "slot" or "distance") finds the value that just reaches `target_ber`.
    `label` names each code, and `y_range` is the figure's (low, high). `limit=True` finds and
    draws each code's limit: the fewest molecules that carry its rate.

    `receiver` may be a function of your own. It gets the counts of a batch of consecutive words,
    one a row, and returns their message bits, one message a row. If it has a parameter `link`, it
    gets a `Link` too. Its decisions on the `context` words at each end are not counted.

    `executor` takes a Dask client, whose workers then do the work and give the same counts.
    """
    call = Call(format, quiet, plot)
    made = codes_of(codes)
    natives = [code._compiled for code in made]
    request = {
        "labels": labels_of(label),
        "solve": optional_text(solve, "solve"),
        "target_ber": optional_text(target_ber, "target_ber"),
        "x": optional_text(x, "x"),
        "y_range": optional_text(y_range, "y_range"),
        "needs_figure": plot is not None,
    }
    if callable(receiver):
        if executor is not None:
            raise ValueError("a receiver of your own runs on this machine; leave out executor")
        own, given = adapted(receiver, context, made, call.job.ask), settings_of(settings)
        return call.run(lambda watch: _native.ber_with(own, natives, given, request, watch))
    if operator.index(context) != 0:
        raise ValueError("context is for a receiver of your own; leave it out")
    given = settings_of({**settings, "receiver": receiver})
    exchange = exchange_with(executor, call)
    return call.run(lambda watch: _native.ber(natives, given, request, exchange, watch))


@keywords
def run(
    study: Path,
    *,
    out: Path | None = None,
    dry_run: bool = False,
    target_ber: Numbers = None,
    x: str | None = None,
    y_range: Numbers = None,
    executor: "Client | None" = None,
    format: Format = "table",
    quiet: bool = False,
    **settings: Unpack[RunKeywords],
) -> Result:
    """Runs a study file, writes its report to the folder `out`, and gives every row.

    Results are saved as they come, so the same call goes on after an interruption, with or
    without `executor`: a Dask client, whose workers then do the work.
    """
    call = Call(format, quiet)
    file, given = path(study, "study"), settings_of(settings)
    folder = f"{pathlib.Path(file).stem}-report" if out is None else path(out, "out")
    targets, lists = optional_text(target_ber, "target_ber"), switch(dry_run, "dry_run")
    exchange = exchange_with(None if lists else executor, call)
    axes = optional_text(x, "x"), optional_text(y_range, "y_range")
    return call.run(
        lambda watch: _native.run(file, given, targets, *axes, folder, lists, exchange, watch)
    )


@keywords
def paper(
    *,
    out: Path = "mcvd-paper",
    dry_run: bool = False,
    format: Format = "table",
    quiet: bool = False,
    **settings: Unpack[PaperKeywords],
) -> Result:
    """Writes the paper's figures and report to the folder `out`, and gives the claims' verdicts."""
    call, given = Call(format, quiet), settings_of(settings)
    folder, lists = path(out, "out"), switch(dry_run, "dry_run")
    return call.run(lambda watch: _native.paper(given, folder, lists, watch))
