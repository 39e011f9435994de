"""`logic`: minimised gates."""

from typing import Any, Literal

from . import _native
from ._code import Code, CodeLike
from ._settings import optional_text, switch, text
from ._watch import Job


class Logic(str):
    """The text that the command prints, with the circuit's size as attributes."""

    gates: int
    literals: int
    depth: int
    # Whether each output is proven to be a smallest sum of products.
    is_minimal: bool

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self)


def logic(
    code: CodeLike,
    *,
    part: Literal["encoder", "decoder"] = "encoder",
    decoder: str | None = None,
    format: Literal["text", "verilog", "pla", "c"] = "text",
    quiet: bool = False,
) -> Logic:
    """Minimised gates for a block code's encoder or decoder: equations, Verilog, a PLA or C."""
    made = Code(code)._compiled
    options = text(part, "part"), optional_text(decoder, "decoder"), text(format, "format")
    job = Job[tuple[str, int, int, int, bool]](switch(quiet, "quiet"))
    source, *size = job.run(lambda watch: _native.logic(made, *options, watch))
    found = Logic(source)
    vars(found).update(zip(["gates", "literals", "depth", "is_minimal"], size, strict=True))
    return found
