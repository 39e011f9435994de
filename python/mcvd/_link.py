"""The channel on NumPy arrays: its taps, and what a receiver may know of it."""

from dataclasses import dataclass, field
from typing import Self, Unpack

import numpy as np

from . import _native
from ._arrays import Floats
from ._code import Code
from ._describe import channel
from ._keywords import ChannelKeywords
from ._settings import keywords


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
