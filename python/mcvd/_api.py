"""The public names."""

from ._code import Code, decode, encode
from ._describe import channel, code, isi, particles
from ._design import Design, design
from ._figure import Figure
from ._information import information
from ._link import Link, taps
from ._logic import Logic, logic
from ._plot import plot
from ._remarks import listen_to_methods, listening
from ._result import Result
from ._signal import Transmission, receive, transmit
from ._studies import ber, paper, run
from ._trace import Trace, trace

__all__ = [
    "Code",
    "Design",
    "Figure",
    "Link",
    "Logic",
    "Result",
    "Trace",
    "Transmission",
    "ber",
    "channel",
    "code",
    "decode",
    "design",
    "encode",
    "information",
    "isi",
    "logic",
    "paper",
    "particles",
    "plot",
    "receive",
    "run",
    "taps",
    "trace",
    "transmit",
]

for _name in __all__:
    if isinstance(globals()[_name], type):
        listen_to_methods(globals()[_name])
    else:
        globals()[_name] = listening(globals()[_name])
    # Pickles and help then name no private module.
    globals()[_name].__module__ = __package__
