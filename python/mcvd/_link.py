"""The channel on NumPy arrays: its taps, and the counts that bits give."""

from dataclasses import dataclass, field
from typing import Self, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import Floats
from ._code import Code, CodeLike
from ._describe import channel
from ._keywords import ChannelKeywords, TransmitKeywords
from ._settings import keywords, settings_of, switch
from ._watch import Job, waited_for


@dataclass(frozen=True, eq=False, kw_only=True)
class Link:
    """What a receiver of your own may know of the point that it is run at, after the budget."""

    code: Code
    taps: Floats
    molecules_sent: int
    noise_variance: float
    refresh: bool
    # Taps 0, -1, ..., which a delay brings.
    precursors: Floats = field(default_factory=lambda: np.zeros(0))
    # The mean stray molecules in a slot, with any steady tail.
    background: float = 0.0

    @classmethod
    def _of(cls, link: _native.Link, code: Code) -> Self:
        taps, precursors = np.array(link.taps()), np.array(link.precursors())
        taps.flags.writeable = precursors.flags.writeable = False
        return cls(
            code=code,
            taps=taps,
            molecules_sent=link.molecules_sent(),
            noise_variance=link.noise_variance(),
            refresh=link.refresh(),
            precursors=precursors,
            background=link.stray_molecules(),
        )


@keywords
def taps(*, quiet: bool = False, **settings: Unpack[ChannelKeywords]) -> Floats:
    """Taps 1, 2, ... of one channel. `channel` also lists the earlier ones that a delay brings."""
    rows = channel(quiet=quiet, **settings)
    if (channels := sum(row["index"] == 1 for row in rows)) > 1:
        raise ValueError(
            f"these settings sweep {channels} channels, and this takes one; "
            "give each a single value, or use mcvd.channel"
        )
    return np.asarray(rows["tap"], np.float64)[np.asarray(rows["index"]) >= 1]


@keywords
def transmit(
    bits: ArrayLike,
    *,
    code: CodeLike | None = None,
    quiet: bool = False,
    **settings: Unpack[TransmitKeywords],
) -> Floats:
    """Sends bits into an empty channel, row after row, and gives each slot's count in their shape.

    The bits are sent as they are. `code` only tells `budget` and `refresh` what a word is.
    The same bits and seed give the same counts; other bits or another seed, independent ones.
    """
    made, given = Code("uncoded" if code is None else code), settings_of(settings)
    link, seed = waited_for(lambda: _native.Link.single(made._compiled, given))
    sent = _arrays.bits(bits, "bits")
    if code is not None:
        _arrays.check_rows(sent, "bits", made.length, f"a word of {made.name}")
    elif link.refresh() or settings.get("budget") not in (None, "peak"):
        raise ValueError("refresh and budget depend on the code; name it with code=")
    job = Job[bytearray](switch(quiet, "quiet"))
    counts = job.run(lambda watch: link.transmit(sent.tobytes(), seed, watch))
    return np.frombuffer(counts, np.float64).reshape(sent.shape)
