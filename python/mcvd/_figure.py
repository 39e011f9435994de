"""A drawn figure."""

from dataclasses import dataclass, field

from . import _native
from ._settings import Path, path


@dataclass(frozen=True)
class Figure:
    """A figure one journal column wide. A notebook shows it."""

    svg: str = field(repr=False)

    def save(self, file: Path) -> None:
        """Writes it as .svg, .pdf or .png, whole or not at all."""
        _native.save_figure(self.svg, path(file, "file"))

    def _repr_svg_(self) -> str:
        return self.svg
