"""Codes, on NumPy arrays."""

import builtins
import math
import os
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, Literal, Self, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import Bits, Floats
from ._result import Result
from ._settings import Path, path, switch, text
from ._watch import waited_for

LONGEST_NAME = 120
FILE_PREFIXES = ("file:", "linear:", "checks:")


class Code:
    """A code, from a spec such as "ckm:4,5", the path of a codebook, or a matrix of 0s and 1s.

    Row u of a matrix is the word of message u. `name` stands for the code in rows and figures.
    For the matrix of a linear code, see `from_generator` and `from_checks`.
    """

    _compiled: _native.Code
    # What makes the code again, unless it is a list of words or a matrix.
    _spec: str | None = None

    def __init__(self, source: "CodeLike", *, name: str | None = None) -> None:
        if isinstance(source, Result):
            raise TypeError("these are rows, not a code; a design holds its code as .code")
        if name is not None:
            _check_name(name)
        if isinstance(source, Code):
            self._compiled, self._spec = source._compiled, source._spec
        elif isinstance(source, str) and not source.strip().lower().startswith(FILE_PREFIXES):
            self._compiled, self._spec = _native.Code(source), source
        elif isinstance(source, str | os.PathLike):
            spec = source if isinstance(source, str) else f"file:{path(source, 'code')}"
            self._compiled = waited_for(lambda: _native.Code(spec))
        else:
            given = _matrix(source, "codebook", "word", name)
            self._compiled = _native.Code.from_words(*given, True)
        if name not in (None, self.name):
            if self._spec is not None:
                raise ValueError(f"{self.name} is built in, and keeps its name; leave out name")
            self.__setstate__(self.__getstate__() | {"name": name})

    @classmethod
    def from_generator(cls, matrix: Path | ArrayLike, *, name: str | None = None) -> Self:
        """The linear code that sends the message u as u·G, from G or the path of its file."""
        if isinstance(matrix, str | os.PathLike):
            return cls(f"linear:{path(matrix, 'matrix')}", name=name)
        given = _matrix(matrix, "generator", "message bit", name)
        return cls._of(waited_for(lambda: _native.Code.from_generator(*given)))

    @classmethod
    def from_checks(cls, matrix: Path | ArrayLike, *, name: str | None = None) -> Self:
        """The linear code with the parity-check matrix H, from H or the path of its file."""
        if isinstance(matrix, str | os.PathLike):
            return cls(f"checks:{path(matrix, 'matrix')}", name=name)
        if _is_large_and_sparse(matrix):
            listed = _sparse_checks(matrix, name)
            return cls._of(waited_for(lambda: _native.Code.from_sparse_checks(*listed)))
        given = _matrix(matrix, "checks", "check", name)
        return cls._of(waited_for(lambda: _native.Code.from_checks(*given)))

    @classmethod
    def _of(cls, native: _native.Code) -> Self:
        code = cls.__new__(cls)
        code._compiled = native
        return code

    @property
    def name(self) -> str:
        """What rows call it: its spec, if it has one."""
        return self._compiled.name()

    @property
    def length(self) -> int:
        """Slots in a word."""
        return self._compiled.length()

    @property
    def message_bits(self) -> int:
        """Bits in a message."""
        return self._compiled.message_bits()

    @property
    def rate(self) -> float:
        """Message bits for each slot."""
        return self.message_bits / self.length

    @property
    def distance(self) -> int:
        """The minimum Hamming distance; for a code with state, the free distance."""
        return waited_for(self._compiled.distance)

    @property
    def distance_is_lower_bound(self) -> bool:
        """Whether `distance` is only a bound, which the true distance may exceed."""
        return waited_for(self._compiled.distance_is_lower_bound)

    @property
    def has_state(self) -> bool:
        """Whether a word depends on earlier messages too."""
        return self._compiled.has_state()

    @property
    def densities(self) -> Floats:
        """The share of 1s at each position."""
        return np.array(self._compiled.densities())

    def words(self) -> Bits:
        """One word a row, in message order. A message's first bit is its highest."""
        if self.message_bits <= 20:
            _arrays.check_size(self.length << self.message_bits, f"the words of {self.name}")
        return _arrays.bits_from(self._compiled.words()).reshape(-1, self.length)

    def encode(self, messages: ArrayLike) -> Bits:
        """One message a row gives one word a row, and a flat stream a flat stream.

        For a code with state, the rows follow each other in one stream.
        """
        bits = _arrays.bits(messages, "messages")
        _arrays.check_rows(bits, "messages", self.message_bits, f"a message of {self.name}")
        _arrays.check_size(bits.size // self.message_bits * self.length, "the words")
        return _in_rows(self._compiled.encode(bits.tobytes()), bits, self.length)

    def decode(self, words: ArrayLike, *, decoder: str = "native") -> Bits:
        """The reverse of `encode`, for received bits. `decoder` is "native" or "nearest"."""
        bits = _arrays.bits(words, "words")
        _arrays.check_rows(bits, "words", self.length, f"a word of {self.name}")
        messages = self._compiled.decode(bits.tobytes(), text(decoder, "decoder"))
        return _in_rows(messages, bits, self.message_bits)

    def __eq__(self, other: object) -> bool:
        """Equal codes have one name, and the same words and decoder."""
        if not isinstance(other, Code):
            return NotImplemented
        return self.name == other.name and (
            self._compiled is other._compiled
            or bool(self._spec and other._spec)
            or self.__getstate__() == other.__getstate__()
        )

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return f"<Code {self.name}: {self.message_bits} bits in {self.length} slots>"

    def __getstate__(self) -> dict[str, Any]:
        if self._spec is not None:
            return {"spec": self._spec}
        if (checks := self._compiled.sparse_checks()) is not None:
            return {"name": self.name, "checks": checks, "length": self.length}
        if (generator := self._compiled.generator()) is not None:
            return {"name": self.name, "generator": generator, "length": self.length}
        words, table = self._compiled.words(), self._compiled.table()
        return {"name": self.name, "bits": words, "length": self.length, "table": table}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._spec = state.get("spec")
        if self._spec is not None:
            self._compiled = _native.Code(self._spec)
            return
        name, length = state["name"], state["length"]
        if "checks" in state:
            self._compiled = _native.Code.from_sparse_checks(name, state["checks"], length)
            return
        if "generator" in state:
            self._compiled = _native.Code.from_generator(name, state["generator"], length)
            return
        listed = _native.Code.from_words(name, state["bits"], length, False)
        self._compiled = listed if state["table"] is None else listed.with_table(state["table"])


CodeLike: TypeAlias = Code | Path | ArrayLike


def _check_name(name: object) -> None:
    if not isinstance(name, str):
        raise TypeError(f"name takes text, not {type(name).__name__}")
    if not (name.strip() and name.isprintable() and len(name) <= LONGEST_NAME):
        raise ValueError(f"the name {name!r} must be one line of 1 to {LONGEST_NAME} characters")


def _matrix(matrix: Any, kind: str, row: str, name: str | None) -> tuple[str, bytes, int]:
    """The name, the bits and the length of a matrix that has one `row` a row."""
    if hasattr(matrix, "toarray"):
        _arrays.check_size(math.prod(matrix.shape), f"the {kind}")
        matrix = matrix.toarray()
    rows = _arrays.bits(matrix, f"the {kind}")
    if rows.ndim != 2 or rows.size == 0:
        raise ValueError(f"the {kind} has shape {rows.shape}; give a matrix, one {row} a row")
    _arrays.check_size(len(rows), f"the {kind}'s rows", 2**20)
    bits, length = rows.tobytes(), rows.shape[1]
    if name is None:
        name = _arrays.name_for(kind, b"%d" % length + bits)
    _check_name(name)
    return name, bits, length


def _is_large_and_sparse(matrix: Any) -> bool:
    return hasattr(matrix, "tocsr") and matrix.ndim == 2 and math.prod(matrix.shape) > 2**20


def _sparse_checks(matrix: Any, name: str | None) -> tuple[str, list[list[int]], int]:
    """The name, the columns of each row's ones, and the length of a SciPy matrix."""
    _arrays.check_size(max(matrix.shape), "the checks' rows or columns", 2**20)
    checks = matrix.tocsr(copy=True)
    checks.sum_duplicates()
    checks.eliminate_zeros()
    _arrays.bits(checks.data, "the checks")
    rows = [row.tolist() for row in np.split(checks.indices, checks.indptr[1:-1])]
    if name is None:
        name = _arrays.name_for("checks", repr((checks.shape, rows)).encode())
    _check_name(name)
    return name, rows, checks.shape[1]


def _in_rows(data: bytes, given: Bits, width: int) -> Bits:
    bits = _arrays.bits_from(data)
    return bits.reshape(*given.shape[:-1], width) if given.ndim > 1 else bits


def sources_of(given: Sequence[object]) -> list[Any]:
    """Each argument is a code or a list of codes."""
    sources: list[Any] = []
    for each in map(_listed, given):
        sources.extend(each if isinstance(each, list | tuple) and _are_codes(each) else [each])
    return sources


def codes_of(given: Sequence[object]) -> list[Code]:
    sources = sources_of(given)
    if not sources:
        raise ValueError('no code was given; name one, such as "ckm:4,5"')
    codes = [Code(source) for source in sources]
    named: dict[str, Code] = {}
    for code in codes:
        if named.setdefault(code.name, code) != code:
            raise ValueError(
                f"two codes are named {code.name!r}; rename one with Code(code, name=...)"
            )
    return codes


def _listed(given: Any) -> Any:
    """Specs may also come from a generator, or as a column of a data frame."""
    if isinstance(given, Iterator):
        return list(islice(given, 2**20 + 1))
    return list(given) if getattr(given, "ndim", 0) == 1 and len(given) else given


def _are_codes(items: Sequence[Any]) -> bool:
    """As against the rows of one matrix."""
    if not items or isinstance(first := items[0], Code | os.PathLike):
        return True
    if isinstance(first, str):
        return bool(first.strip("01 "))
    if isinstance(first, list | tuple):
        return bool(first) and isinstance(first[0], list | tuple | np.ndarray)
    return bool(getattr(first, "ndim", 0) > 1)


def encode(code: CodeLike, bits: ArrayLike, *, bytes: bool = False) -> Bits:
    """Messages to codewords: see `Code.encode`. With `bytes`, `bits` is a file's contents."""
    made = Code(code)
    if switch(bytes, "bytes"):
        if not isinstance(bits, builtins.bytes | bytearray | memoryview):
            raise TypeError(f"bytes=True encodes a bytes object, not {type(bits).__name__}")
        _arrays.check_size(8 * len(bits), "the file's bits")
        bits = _arrays.bits_from(made._compiled.pack(builtins.bytes(bits)))
    return made.encode(bits)


@overload
def decode(
    code: CodeLike, bits: ArrayLike, *, decoder: str = ..., bytes: Literal[False] = ...
) -> Bits: ...
@overload
def decode(
    code: CodeLike, bits: ArrayLike, *, decoder: str = ..., bytes: Literal[True]
) -> builtins.bytes: ...
def decode(
    code: CodeLike, bits: ArrayLike, *, decoder: str = "native", bytes: bool = False
) -> Bits | builtins.bytes:
    """Received words to messages: see `Code.decode`. With `bytes`, the file that was encoded."""
    made = Code(code)
    messages = made.decode(bits, decoder=decoder)
    return made._compiled.unpack(messages.tobytes()) if switch(bytes, "bytes") else messages
