"""Warnings and notes. Compiled code may make one at any depth, so every public call listens."""

import functools
import inspect
import sys
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from typing import ParamSpec, TypeVar

from . import _native

Parameters = ParamSpec("Parameters")
Returned = TypeVar("Returned")


class Listener:
    """Gathers the remarks of one call from all its threads, and shows each once."""

    def __init__(self, quiet: bool) -> None:
        self.remarks = _native.Remarks()
        # Left out of each text: the folders of passing files, whose names are the arguments'.
        self.hidden: list[str] = []
        self._quiet = quiet
        self._shown: set[str] = set()

    def show(self) -> None:
        """For the caller's thread, where its filters apply and a warning can name its line."""
        for is_warning, text in self.remarks.take():
            for hidden in self.hidden:
                text = text.replace(hidden, "")
            if text not in self._shown:
                self._shown.add(text)
                if is_warning:
                    warn(text)
                elif not self._quiet:
                    note(f"note: {text}")


LISTENER: ContextVar[Listener] = ContextVar("listener")


def listening(function: Callable[Parameters, Returned]) -> Callable[Parameters, Returned]:
    """Gives `function` a listener, unless it is called by one that has its own."""

    @functools.wraps(function)
    def heard(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Returned:
        if LISTENER.get(None) is not None:
            return function(*args, **kwargs)
        quiet = kwargs.get("quiet")
        listener = Listener(not hasattr(quiet, "__len__") and bool(quiet))
        token = LISTENER.set(listener)
        try:
            return listener.remarks.listen(lambda: function(*args, **kwargs))
        finally:
            LISTENER.reset(token)
            listener.show()

    return heard


def listen_to_methods(kind: type) -> None:
    for name, member in list(vars(kind).items()):
        if inspect.isfunction(member) and (name == "__init__" or not name.startswith("_")):
            setattr(kind, name, listening(member))


def note(text: str) -> None:
    if sys.stderr is not None:
        print(text, file=sys.stderr)


def warn(message: str) -> None:
    """Names the user's line, however deep in the package this is."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
