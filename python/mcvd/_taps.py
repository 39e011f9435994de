"""Taps that come as an array or a table, and not as a file."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from . import _arrays, _native
from ._arrays import Floats
from ._tables import has_headings, tables

Defaults: TypeAlias = dict[str, float]
# With the seconds between them, if they are a response in steps.
Shares: TypeAlias = tuple[list[float], float | None]

MOST_TAPS = 100_000


def given_taps(
    values: object, beside: Sequence[tuple[str, str]]
) -> tuple[tuple[str, Shares], Defaults]:
    """Their name in rows and their values, and the settings that they bring as defaults.

    `beside` holds the settings that decide how a table is read.
    """
    shares: Shares
    if has_headings(values) or _has_times(values):
        shares, defaults = _of_table(values, beside)
    else:
        shares, defaults = ([float(tap) for tap in _of_array(values)], None), {}
    taps, step = shares
    contents = np.array(taps if step is None else [*taps, step]).tobytes()
    return (_arrays.name_for("taps", contents), shares), defaults


def _has_times(values: object) -> bool:
    """Whether it may be a column of times beside one of shares."""
    shape: tuple[int, ...] = getattr(values, "shape", ())
    return len(shape) == 2 and shape[0] > 2 and shape[1] == 2


def _of_table(rows: object, beside: Sequence[tuple[str, str]]) -> tuple[Shares, Defaults]:
    """The reader of files finds the columns, checks the rows, and knows a trace's own columns."""
    with tables() as table:
        given = [("taps", table.of_numbers(rows, "taps")), *beside]
        shares, molecules, noise_variance = _native.Settings(given, None).read_taps()
    return shares, {"molecules": molecules, "noise_variance": noise_variance}


def _of_array(values: object) -> Floats:
    taps = _arrays.vector(values, "taps", MOST_TAPS)
    dtype = np.asarray(values).dtype
    # Shares that sum to 1 can pass it by the rounding of a narrow type.
    if dtype.kind == "f" and dtype.itemsize < 8 and 1 < taps.sum() <= 1 + np.finfo(dtype).eps:
        taps /= taps.sum()
    return taps
