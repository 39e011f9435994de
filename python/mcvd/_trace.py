"""`trace`: the sent bits, from a testbed's recording."""

import os

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import Bits
from ._call import Call
from ._code import Code, CodeLike
from ._recording import recording_of
from ._result import Result, Row
from ._settings import Format, Number, Path, path, switch, text
from ._tables import tables


class Trace(Result):
    """One row a slot, or with `summary=True` one row of findings."""

    bits: Bits
    """The sent bits, pilot included."""
    messages: Bits | None
    """With a code, one message a row."""
    summary: Row
    """The findings, such as `true_slot` and, with a truth, `bit_errors`."""
    taps: Result
    """The response, molecules and noise that were learned. `taps=` takes them."""

    def __init__(self, output: _native.Output, format: Format = "table") -> None:
        super().__init__(output, format)
        slots, findings, self.taps = map(Result, output.parts)
        shown = slots if self == slots else findings
        self._table, self._wide_table = shown._table, shown._wide_table
        self.bits, self.summary = slots["bit"].astype(np.uint8), findings[0]
        by_word = {row["word"]: row["message"] for row in slots if row.get("message")}
        messages = [[int(bit) for bit in message] for message in by_word.values()]
        self.messages = np.array(messages, np.uint8) if messages else None


def trace(
    recording: Path | ArrayLike,
    *,
    slot: Number,
    pilot: Path | ArrayLike,
    slots: Number,
    code: CodeLike | None = None,
    preamble: Number = None,
    truth: Path | ArrayLike | None = None,
    time_unit: str | None = None,
    sample_interval: Number = None,
    sheet: str | None = None,
    column: str | int | None = None,
    time_column: str | int | None = None,
    summary: bool = False,
    save_taps: Path | None = None,
    plot: Path | None = None,
    format: Format = "table",
    quiet: bool = False,
) -> Trace:
    """Recovers the `slots` sent bits of a recording, given the nominal `slot` and the first bits.

    A recording is a file, an array of samples with NaN for a gap, a pair `(times, samples)`, a
    matrix, or a pandas series or data frame, whose index may hold the times.
    """
    file = None if save_taps is None else path(save_taps, "save_taps")
    call = Call(format, quiet, plot, file)
    settings = {
        "slot": slot,
        "slots": slots,
        "preamble": preamble,
        "time_unit": time_unit,
        "sample_interval": sample_interval,
        "sheet": sheet,
        "column": column,
        "time_column": time_column,
    }
    with tables() as table:
        request: dict[str, object] = {
            "recording": recording_of(recording, sample_interval is not None, table),
            "pilot": _sent(pilot, "pilot"),
            "truth": None if truth is None else _sent(truth, "truth"),
            "code": None if code is None else Code(code)._compiled,
            "settings": [(name, text(it, name)) for name, it in settings.items() if it is not None],
            "summary": switch(summary, "summary"),
            "save_taps": file,
        }
        return call.run_for(Trace, lambda watch: _native.trace(request, watch))


def _sent(bits: object, name: str) -> str | bytes:
    if isinstance(bits, str | os.PathLike):
        return path(bits, name)
    return _arrays.bits(bits, name).tobytes()
