"""Taps that come as an array or a table, and not as a file."""

import json

import numpy as np

from . import _arrays, _native
from ._arrays import Floats
from ._tables import has_headings, tables

MOST_TAPS = 100_000


def named_taps(values: object, slot: str | None) -> tuple[str, list[float]]:
    taps = _of_table(values, slot) if has_headings(values) else _of_array(values)
    return _arrays.name_for("taps", taps.tobytes()), [float(tap) for tap in taps]


def _of_table(rows: object, slot: str | None) -> Floats:
    """The reader of files finds the column, and checks the order of the rows and their slot."""
    with tables() as table:
        given = [("taps", table.of_rows(rows, "taps")), *([("slot", slot)] if slot else [])]
        output = _native.channel(_native.Settings(given, None), False, _native.Watch())
    return np.array([row["tap"] for row in json.loads(output.json)], np.float64)


def _of_array(values: object) -> Floats:
    taps = _arrays.vector(values, "taps", MOST_TAPS)
    dtype = np.asarray(values).dtype
    # Shares that sum to 1 can pass it by the rounding of a narrow type.
    if dtype.kind == "f" and dtype.itemsize < 8 and 1 < taps.sum() <= 1 + np.finfo(dtype).eps:
        taps /= taps.sum()
    return taps
