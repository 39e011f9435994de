"""Taps that come as an array or a table, and not as a file."""

from typing import TypeAlias

import numpy as np

from . import _arrays, _native
from ._arrays import Floats
from ._tables import has_headings, tables

Defaults: TypeAlias = dict[str, float]

MOST_TAPS = 100_000


def given_taps(values: object, slot: str | None) -> tuple[tuple[str, list[float]], Defaults]:
    """Their name in rows and their values, and the settings that they bring as defaults."""
    taps, defaults = _of_table(values, slot) if has_headings(values) else (_of_array(values), {})
    return (_arrays.name_for("taps", taps.tobytes()), [float(tap) for tap in taps]), defaults


def _of_table(rows: object, slot: str | None) -> tuple[Floats, Defaults]:
    """The reader of files finds the column, checks the rows, and knows a trace's own columns."""
    with tables() as table:
        given = [("taps", table.of_rows(rows, "taps")), *([("slot", slot)] if slot else [])]
        link, _ = _native.Link.single(_native.Code("uncoded"), _native.Settings(given, None))
    defaults = {"molecules": link.molecules_sent(), "noise_variance": link.noise_variance()}
    return np.array(link.taps()), defaults


def _of_array(values: object) -> Floats:
    taps = _arrays.vector(values, "taps", MOST_TAPS)
    dtype = np.asarray(values).dtype
    # Shares that sum to 1 can pass it by the rounding of a narrow type.
    if dtype.kind == "f" and dtype.itemsize < 8 and 1 < taps.sum() <= 1 + np.finfo(dtype).eps:
        taps /= taps.sum()
    return taps
