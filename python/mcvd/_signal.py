"""The signal on NumPy arrays: the counts that bits give, and the messages that counts give."""

import builtins
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import Bits, Floats
from ._code import Code, CodeLike
from ._keywords import TransmitKeywords
from ._settings import Format, Number, Path, keywords, path, settings_of, switch, text
from ._watch import Job, waited_for


@dataclass(frozen=True, eq=False, kw_only=True)
class Transmission:
    """Random words as they were sent, one a row: their messages, their bits and their counts."""

    messages: Bits
    bits: Bits
    counts: Floats


@overload
def transmit(
    bits: ArrayLike,
    *,
    code: CodeLike | None = ...,
    words: None = ...,
    out: Path | None = ...,
    plot: Path | None = ...,
    format: Format | None = ...,
    quiet: bool = ...,
    **settings: Unpack[TransmitKeywords],
) -> Floats: ...
@overload
def transmit(
    bits: None = ...,
    *,
    code: CodeLike | None = ...,
    words: Number,
    out: Path | None = ...,
    plot: Path | None = ...,
    format: Format | None = ...,
    quiet: bool = ...,
    **settings: Unpack[TransmitKeywords],
) -> Transmission: ...
@keywords
def transmit(
    bits: ArrayLike | None = None,
    *,
    code: CodeLike | None = None,
    words: Number = None,
    out: Path | None = None,
    plot: Path | None = None,
    format: Format | None = None,
    quiet: bool = False,
    **settings: Unpack[TransmitKeywords],
) -> Floats | Transmission:
    """Sends bits into an empty channel, row after row, and gives each slot's count in their shape.

    The bits are sent as they are. `code` only tells `budget`, `refresh` and `tail` what a word is.
    The same bits and seed give the same counts; other bits or another seed, independent ones.
    `words` sends that many random words instead, and gives a `Transmission`.
    `out` writes the command's rows, `plot` its figure, and `format` prints the rows.
    """
    if (bits is None) == (words is None):
        raise TypeError("transmit() takes either the bits to send, or a number of random words=")
    if format not in (None, "table", "csv", "json"):
        raise ValueError(f"{format!r} is no format; use table, csv or json")
    made, given = Code("uncoded" if code is None else code), settings_of(settings)
    try:
        signal = waited_for(lambda: _native.Signal(None if code is None else made._compiled, given))
    except ValueError as why:
        raise ValueError(str(why).replace("with --code", "with code=")) from None
    wanted = (_file(out, "out"), _file(plot, "plot"), format)
    is_quiet = switch(quiet, "quiet")
    if bits is None:
        number = text(words, "words")
        drawing = Job[tuple[bytearray, bytearray, bytearray, str]](is_quiet)
        messages, sent_bits, counts, rows = drawing.run(
            lambda watch: signal.transmit_random(number, wanted, watch)
        )
        print(rows, end="")
        return Transmission(
            messages=np.frombuffer(messages, np.uint8).reshape(-1, made.message_bits),
            bits=np.frombuffer(sent_bits, np.uint8).reshape(-1, made.length),
            counts=np.frombuffer(counts, np.float64).reshape(-1, made.length),
        )
    sent = _arrays.bits(bits, "bits")
    if code is not None:
        _arrays.check_rows(sent, "bits", made.length, f"a word of {made.name}")
    job = Job[tuple[bytearray, str]](is_quiet)
    counts, rows = job.run(lambda watch: signal.transmit(sent.tobytes(), wanted, watch))
    print(rows, end="")
    return np.frombuffer(counts, np.float64).reshape(sent.shape)


@overload
def receive(
    code: CodeLike,
    received: ArrayLike | Path,
    *,
    bytes: Literal[False] = ...,
    quiet: bool = ...,
    **settings: Unpack[TransmitKeywords],
) -> Bits: ...
@overload
def receive(
    code: CodeLike,
    received: ArrayLike | Path,
    *,
    bytes: Literal[True],
    quiet: bool = ...,
    **settings: Unpack[TransmitKeywords],
) -> builtins.bytes: ...
@keywords
def receive(
    code: CodeLike,
    received: ArrayLike | Path,
    *,
    bytes: bool = False,
    quiet: bool = False,
    **settings: Unpack[TransmitKeywords],
) -> Bits | builtins.bytes:
    """The messages that a receiver, tuned to the link, decides on. They come in the counts' form.

    `received` is one word a row, one flat stream, the rows that `transmit` writes, or a file.
    The settings describe the link that they came from.
    With `bytes`, it gives the file that was encoded.
    """
    made, given = Code(code), settings_of(settings)
    signal = waited_for(lambda: _native.Signal(made._compiled, given))
    job, unpacks = Job[builtins.bytes](switch(quiet, "quiet")), switch(bytes, "bytes")
    shape: tuple[int, ...] = (-1,)
    if isinstance(received, str | os.PathLike):
        file = path(received, "received")
        messages = job.run(lambda watch: signal.receive_file(file, watch))
    else:
        values = _counts(received, made)
        if values.ndim > 1:
            shape = (*values.shape[:-1], made.message_bits)
        messages = job.run(lambda watch: signal.receive(values.tobytes(), watch))
    return (
        made._compiled.unpack(messages) if unpacks else _arrays.bits_from(messages).reshape(shape)
    )


def _counts(received: Any, code: Code) -> Floats:
    """A matrix of another width is most likely transposed, so it is not read as a stream."""
    fields = getattr(getattr(received, "dtype", None), "names", None) or ()
    names = received if isinstance(received, Mapping) else getattr(received, "columns", fields)
    if "count" in names:
        received = received["count"]
    values = _arrays.floats(received, "received")
    if values.ndim > 1 and values.shape[-1] != code.length:
        if values.size != max(values.shape):
            raise ValueError(
                f"received has shape {values.shape}, and a word of {code.name} has "
                f"{code.length} slots; give one a row, or one flat stream"
            )
        return values.ravel()
    return values


def _file(file: Path | None, name: str) -> str | None:
    return None if file is None else path(file, name)
