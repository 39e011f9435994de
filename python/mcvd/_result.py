"""The rows that a command gives."""

import json
from collections.abc import Iterator, Sequence
from typing import Any, SupportsIndex, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from . import _display, _native
from ._figure import Figure
from ._settings import Format

Row: TypeAlias = dict[str, Any]


class Result(Sequence[Row]):
    """Rows with the fields of `--format json`, where an empty field is None.

    `result[0]["ber"]` is a field, and `result["ber"]` an array of it. `print` shows what the
    command prints. Results add up to a list of rows, which `mcvd.plot` draws.
    """

    def __init__(self, output: _native.Output, format: Format = "table") -> None:
        self._rows: list[Row] = json.loads(output.json or "[]")
        self._table, self._wide_table = output.table, output.wide_table
        self._text: str = getattr(output, format)
        self._no_figure = output.no_figure or "these rows have no figure"
        self.figures = {name: Figure(svg) for name, svg in output.figures}

    def figure(self, name: str | None = None) -> Figure:
        """The figure that `--plot` draws; for a report, the one of this name or else the first."""
        if not self.figures:
            raise ValueError(self._no_figure)
        if name is not None and name not in self.figures:
            raise ValueError(f"there is no figure {name!r}; choose from {', '.join(self.figures)}")
        return self.figures[name or next(iter(self.figures))]

    @overload
    def __getitem__(self, key: SupportsIndex) -> Row: ...
    @overload
    def __getitem__(self, key: slice) -> list[Row]: ...
    @overload
    def __getitem__(self, key: str) -> NDArray[Any]: ...
    def __getitem__(self, key: SupportsIndex | slice | str) -> Row | list[Row] | NDArray[Any]:
        if not isinstance(key, str):
            return self._rows[key]
        if self._rows and key not in self._rows[0]:
            raise KeyError(f"there is no field {key!r}; choose from {', '.join(self._rows[0])}")
        return _column([row[key] for row in self._rows])

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self._rows)

    def __eq__(self, other: object) -> bool:
        return self._rows == list(other) if isinstance(other, Result | list) else NotImplemented

    def __add__(self, other: Sequence[Row]) -> list[Row]:
        return [*self, *other]

    def __radd__(self, other: Sequence[Row]) -> list[Row]:
        return [*other, *self]

    def __str__(self) -> str:
        return self._text.removesuffix("\n")

    def __repr__(self) -> str:
        is_row_a_line = self._table.split("\n\n")[0].count("\n") <= len(self._rows) + 1
        return _display.shortened(self._table, "rows" if is_row_a_line else "lines") or "(no rows)"

    def _repr_html_(self) -> str:
        figures = "".join(figure.svg for figure in self.figures.values())
        return f"<div>{_display.html(self._wide_table)}{figures}</div>"


def _column(values: list[Any]) -> NDArray[Any]:
    """Numbers where it can be, with NaN for an empty field. Nothing is turned into text."""
    kinds = {type(value) for value in values}
    if type(None) in kinds and kinds <= {int, float, type(None)}:
        return np.array(values, dtype=float)
    if len(kinds) > 1 and kinds != {int, float}:
        return np.fromiter(values, object)
    return np.array(values)
