"""A user's receiver, as the compiled sampler calls it."""

import functools
import inspect
import numbers
import operator
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._code import Code
from ._link import Link

# From counts, one word a row, to message bits, one message a row.
OwnReceiver: TypeAlias = Callable[..., ArrayLike]
Ask: TypeAlias = Callable[[Callable[[], bytes]], bytes]


def adapted(
    receiver: OwnReceiver, context: int, codes: list[Code], ask: Ask
) -> tuple[str, Callable[[_native.Link, bytearray], bytes], int]:
    """Its name in rows, the function for the sampler's threads, and its context."""
    if not 0 <= operator.index(context) < 2**31:
        raise ValueError(f"context is {context}; it must be a number of words, 0 or more")
    by_name = {code.name: code for code in codes}
    takes_link = _takes_link(receiver)

    def decide(link: _native.Link, data: bytearray) -> bytes:
        code = by_name[link.code().name()]
        counts = np.frombuffer(data, np.float64).reshape(-1, code.length)
        shape = (len(counts), code.message_bits)
        decided = receiver(counts, link=Link._of(link, code)) if takes_link else receiver(counts)
        messages = _arrays.bits(decided, "what the receiver returns")
        if messages.shape not in (shape, (shape[0] * shape[1],)):
            raise ValueError(
                f"the receiver returned shape {messages.shape} for {shape[0]} words of "
                f"{code.name}; return one message a row, {shape}"
            )
        return messages.tobytes()

    return f"python:{_name(receiver)}", lambda link, data: ask(lambda: decide(link, data)), context


def _name(receiver: OwnReceiver) -> str:
    """A partial shows its numbers, so that a figure keeps its variants apart."""
    if not isinstance(receiver, functools.partial):
        return getattr(receiver, "__name__", type(receiver).__name__)
    given = [("", each) for each in receiver.args]
    given += [(f"{name}=", each) for name, each in receiver.keywords.items()]
    shown = [f"{name}{each}" for name, each in given if isinstance(each, numbers.Real | str)]
    return _name(receiver.func) + (f"({', '.join(shown)})" if shown else "")


def _takes_link(receiver: OwnReceiver) -> bool:
    try:
        return "link" in inspect.signature(receiver).parameters
    except (TypeError, ValueError):
        return False
