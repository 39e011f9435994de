"""The public names."""

from ._code import Code, decode, encode
from ._describe import channel, code, isi
from ._figure import Figure
from ._link import Link, taps, transmit
from ._plot import plot
from ._result import Result
from ._studies import ber, paper, run

__all__ = [
    "Code",
    "Figure",
    "Link",
    "Result",
    "ber",
    "channel",
    "code",
    "decode",
    "encode",
    "isi",
    "paper",
    "plot",
    "run",
    "taps",
    "transmit",
]
