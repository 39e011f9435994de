"""Recordings that are in memory."""

import os
from typing import Any

import numpy as np

from . import _arrays
from ._tables import Tables, has_headings

NAME = "recording"


def recording_of(recording: Any, has_interval: bool, table: Tables) -> str | bytes:
    """A file for the reader of tables, or the bytes of evenly spaced samples."""
    if isinstance(recording, str | os.PathLike):
        return os.fsdecode(recording)
    if hasattr(recording, "iloc"):
        recording = _from_pandas(recording, has_interval)
    if has_headings(recording):
        return table.of_rows(recording, NAME)
    if isinstance(recording, np.ma.MaskedArray):
        recording = np.ma.filled(recording.astype(np.float64), np.nan)
    samples = _arrays.floats(recording, NAME)
    return samples.tobytes() if samples.ndim == 1 else table.of_numbers(samples, NAME)


def _from_pandas(given: Any, has_interval: bool) -> Any:
    """An index that does more than number the rows holds the times, or shows the gaps."""
    frame = given.to_frame() if given.ndim == 1 else given
    index = frame.index
    is_plain = index.dtype.kind not in "iufmM" or index.equals(frame.reset_index(drop=True).index)
    if is_plain and not has_headings(frame) and all(it.kind in "biuf" for it in frame.dtypes):
        return given.to_numpy(np.float64, na_value=np.nan)
    columns = [_column(name, values, f"column_{name}") for name, values in frame.items()]
    if not is_plain:
        unnamed = "index" if has_interval and index.dtype.kind in "iu" else "time"
        columns.append(_column(index.name, index.to_series(), unnamed))
    names = [name for name, _ in columns]
    if len(set(names)) < len(names):
        raise ValueError(f"{NAME}: its columns and index are {', '.join(names)}; name each once")
    rows = zip(*(values for _, values in columns), strict=True)
    return [dict(zip(names, row, strict=True)) for row in rows]


def _column(name: object, values: Any, unnamed: str) -> tuple[str, Any]:
    if values.dtype.kind == "M":
        values = values - values.min()
    if values.dtype.kind == "m":
        # The reader finds a heading by what comes before its brackets.
        heading = f"{name} (time, s)" if isinstance(name, str) else "time_s"
        return heading, values.dt.total_seconds().to_numpy()
    cells = values.to_numpy(object, na_value=None)
    return name if isinstance(name, str) else unnamed, cells
