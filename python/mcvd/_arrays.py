"""Users' arrays, of any dtype and memory order, checked and made plain."""

import hashlib
from numbers import Number
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native

Bits: TypeAlias = NDArray[np.uint8]
Floats: TypeAlias = NDArray[np.float64]

MOST_VALUES = 2**30


def check_size(size: int, name: str, most: int = MOST_VALUES) -> None:
    if size > most:
        raise ValueError(f"{name}: {size} values are past the limit of {most}; take fewer at once")


def _array(values: object, name: str, most: int) -> NDArray[Any]:
    """At least one dimension. Sizes come first, since a range or a view can be vast."""
    if isinstance(values, range):
        check_size(len(values[: 2**62]), name, most)
    if np.ma.is_masked(values):
        raise ValueError(f"{name}: some values are masked; fill them or leave them out")
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name}: the rows are ragged; give them all one length") from None
    if array.ndim == 0:
        raise TypeError(f"{name} must be a dense array or a list, not {type(values).__name__}")
    check_size(array.size, name, most)
    return array


def bits(values: object, name: str) -> Bits:
    """Zeros and ones in the shape given. Text is a stream, and a list of texts a matrix."""
    if isinstance(values, str):
        return bits_from(_native.read_bits(values))
    array = _array(values, name, MOST_VALUES)
    if array.size and array.dtype.kind in "OSTU" and isinstance(array.flat[0], str | bytes):
        return _bits_of_texts(array, name)
    if array.dtype.kind not in "biufcO":
        raise TypeError(f"{name} must hold 0s and 1s, not values of type {array.dtype}")
    ones = _equal(array, 1)
    if not (valid := ones | _equal(array, 0)).all():
        index = np.unravel_index(np.argmin(valid), array.shape)
        place = ", ".join(map(str, index))
        raise ValueError(
            f"{name}: the value {array[index]} at index [{place}] is no bit; bits are 0 and 1"
        )
    return np.asarray(ones, np.uint8)


def _equal(array: NDArray[Any], bit: int) -> NDArray[np.bool_]:
    if array.dtype.kind != "O":
        return np.asarray(array == bit)
    # Some objects, such as pandas' NA, are neither equal nor unequal to a number.
    equal = [isinstance(each, Number | np.bool_) and each == bit for each in array.flat]
    return np.array(equal, bool).reshape(array.shape)


def _bits_of_texts(texts: NDArray[Any], name: str) -> Bits:
    rows = [
        _native.read_bits(text.decode(errors="replace") if isinstance(text, bytes) else str(text))
        for text in texts.flat
    ]
    if len(lengths := {len(row) for row in rows}) > 1:
        raise ValueError(f"{name}: the rows are ragged; give them all one length")
    shape = texts.shape if lengths == {1} else (*texts.shape, *lengths)
    return bits_from(b"".join(rows)).reshape(shape)


def bits_from(data: bytes) -> Bits:
    return np.frombuffer(bytearray(data), np.uint8)


def name_for(kind: str, contents: bytes) -> str:
    """Curves are told apart by name, so each array gets its own."""
    return f"{kind}-{hashlib.blake2s(contents, digest_size=3).hexdigest()}"


def check_rows(array: Bits, name: str, width: int, row: str) -> None:
    """A matrix of another width is most likely transposed, so it is not read as a stream."""
    if array.ndim > 1 and array.shape[-1] != width:
        raise ValueError(
            f"{name} has shape {array.shape}, and {row} has {width} bits; "
            "give one a row, or one flat stream"
        )


def floats(values: object, name: str, most: int = MOST_VALUES) -> Floats:
    array = _array(values, name, most)
    if array.dtype.kind == "c" and not array.imag.any():
        array = array.real
    try:
        if array.dtype.kind in "biufO":
            return array.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as why:
        raise TypeError(f"{name} must hold real numbers: {why}") from None
    raise TypeError(f"{name} must hold real numbers, not values of type {array.dtype}")


def vector(values: object, name: str, most: int = MOST_VALUES) -> Floats:
    """A row or a column counts too."""
    array = floats(values, name, most)
    if array.size and array.size != max(array.shape):
        raise ValueError(f"{name} has shape {array.shape}; give one row or one column")
    return array.ravel()
