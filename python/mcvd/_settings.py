"""Keywords: their types, and their conversion to the text that the flags take."""

import difflib
import functools
import inspect
import numbers
import os
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any, Literal, ParamSpec, SupportsFloat, TypeAlias, TypeVar, get_args

import numpy as np

from . import _native
from ._taps import given_taps

Path: TypeAlias = str | os.PathLike[str]
# Text can carry a unit, such as "300ms". None is the default.
Number: TypeAlias = SupportsFloat | str | None
Numbers: TypeAlias = Number | Iterable[SupportsFloat | str]
# Spelled as a union, since stubtest takes an alias of one Literal for a function.
Format: TypeAlias = Literal["table"] | Literal["csv"] | Literal["json"]

# One more than a sweep, a list of thresholds or the taps may have: the library refuses that itself.
LONGEST_LIST = 100_001

Parameters = ParamSpec("Parameters")
Returned = TypeVar("Returned")


def keywords(function: Callable[Parameters, Returned]) -> Callable[Parameters, Returned]:
    """Spells out `**settings: Unpack[...]` for help and completion, and refuses other names."""
    signature = inspect.signature(function)
    *own, settings = signature.parameters.values()
    names = get_args(settings.annotation)[0].__annotations__
    own += [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in names]
    known = [each.name for each in own if each.kind != each.VAR_POSITIONAL]

    @functools.wraps(function)
    def checked(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Returned:
        for name in kwargs.keys() - known:
            near = difflib.get_close_matches(name, known, 1)
            way_out = f"did you mean {near[0]}?" if near else f"use one of {', '.join(known)}"
            if name in ("code", "codes") and "codes" in signature.parameters:
                way_out = "give the codes first, without a keyword"
            raise TypeError(f"{function.__name__}() has no keyword {name!r}; {way_out}")
        return function(*args, **kwargs)

    plain = [each.replace(annotation=each.empty) for each in own]
    checked.__dict__["__signature__"] = signature.replace(parameters=plain)
    return checked


def text(value: object, name: str) -> str:
    """As a flag would hold it. Several values make a list with commas."""
    # A data frame would iterate over its headings.
    if hasattr(value, "columns"):
        value = np.asarray(value)
    if isinstance(value, np.ndarray):
        if value.size and value.size != max(value.shape, default=1):
            raise ValueError(f"{name} has shape {value.shape}; give one row or one column")
        value = value.flat
    if isinstance(value, str | bytes | bytearray | Mapping) or not isinstance(value, Iterable):
        return _scalar(value, name)
    if items := [_scalar(item, name) for item in islice(value, LONGEST_LIST)]:
        return ",".join(items)
    raise ValueError(f"{name} is empty; give it a value, or leave it out")


def optional_text(value: object, name: str) -> str | None:
    return None if value is None else text(value, name)


def labels_of(label: object) -> list[str]:
    if isinstance(label, Iterable) and not isinstance(label, str):
        return [text(each, "label") for each in label]
    return [] if label is None else [text(label, "label")]


def _scalar(value: object, name: str) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, Fraction):
        return str(Decimal(value.numerator) / value.denominator)
    if isinstance(value, str | numbers.Real | Decimal):
        return str(value)
    raise TypeError(f"{name} takes numbers or text, not {type(value).__name__}")


def switch(value: object, name: str) -> bool:
    if isinstance(value, int | np.integer | np.bool_) and value in (0, 1):
        return bool(value)
    raise TypeError(f"{name} takes True or False, not {value!r}")


def path(value: object, name: str) -> str:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    raise TypeError(f"{name} takes a path, not {type(value).__name__}")


def settings_of(values: Mapping[str, Any]) -> _native.Settings:
    given = {name: value for name, value in values.items() if value is not None}
    taps = None
    if isinstance(given.get("taps"), os.PathLike | str):
        given["taps"] = path(given["taps"], "taps")
    elif "taps" in given:
        beside = [(name, text(given[name], name)) for name in ("slot", "channel") if name in given]
        taps, defaults = given_taps(given.pop("taps"), beside)
        given = defaults | given
    return _native.Settings([(name, text(value, name)) for name, value in given.items()], taps)
