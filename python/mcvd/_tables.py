"""Arrays and rows as passing files, for the commands that read tables."""

import csv
import os
import pathlib
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np

from . import _arrays
from ._remarks import LISTENER

Rows: TypeAlias = Sequence[Mapping[str, Any]]


def has_headings(table: object) -> bool:
    """Whether it is a list of rows, or a data frame whose columns have names."""
    if hasattr(table, "columns"):
        return all(isinstance(each, str) for each in table.columns)
    return isinstance(table, Sequence) and bool(table) and isinstance(table[0], Mapping)


class Tables:
    """A path is passed on as it is. Anything else then meets the same rules as a file."""

    def __init__(self, folder: str) -> None:
        self._folder = pathlib.Path(folder)

    def of_numbers(self, values: Any, name: str) -> str:
        if isinstance(values, str | os.PathLike):
            return os.fsdecode(values)
        if has_headings(values):
            return self.of_rows(values, name)
        with (self._folder / name).open("wb") as file:
            np.save(file, _arrays.floats(values, name, _arrays.MOST_VALUES // 8))
        return file.name

    def of_rows(self, rows: Any, name: str) -> str:
        if isinstance(rows, str | os.PathLike):
            return os.fsdecode(rows)
        if hasattr(rows, "columns"):
            rows = rows.to_dict("records")
        rows = list(rows) if isinstance(rows, Iterable) else [rows]
        if not all(isinstance(row, Mapping) for row in rows):
            raise TypeError(f"{name} takes a path, rows or a data frame; join results with +")
        with (self._folder / name).open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list({field: None for row in rows for field in row}))
            writer.writeheader()
            writer.writerows({field: _cell(value) for field, value in row.items()} for row in rows)
        return file.name


def _cell(value: object) -> object:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, float) and (value != value or value.is_integer()):
        return int(value) if value == value else None
    return value


@contextmanager
def tables() -> Iterator[Tables]:
    with tempfile.TemporaryDirectory(prefix="mcvd-", ignore_cleanup_errors=True) as folder:
        if listener := LISTENER.get(None):
            listener.hidden.append(folder + os.sep)
        try:
            yield Tables(folder)
        except ValueError as error:
            # The message then names the argument.
            error.args = (str(error).replace(folder + os.sep, ""),)
            raise
