"""Tables that need no estimator: `code`, `channel`, `particles` and `isi`."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Unpack

from . import _native
from ._call import Call
from ._code import Code, CodeLike, codes_of
from ._keywords import ChannelKeywords, ParticlesKeywords
from ._result import Result
from ._settings import Format, Number, Path, keywords, optional_text, settings_of, switch, text


@keywords
def code(
    code: CodeLike | None = None,
    *,
    words: bool = False,
    rate: Number = None,
    format: Format = "table",
    quiet: bool = False,
    **settings: Unpack[ChannelKeywords],
) -> Result:
    """One row of a code's parameters; with no code, the families; with `rate`, the ckm codes of it.

    To encode and decode, use `Code`.
    """
    call, lists_words = Call(format, quiet), switch(words, "words")
    if rate is not None:
        if code is not None or lists_words:
            raise ValueError("rate lists the ckm codes of a rate; leave out the code and words")
        fraction, given = _fraction(rate), settings_of(settings)
        return call.run(lambda watch: _native.codes_of_rate(fraction, given, watch))
    for name, value in settings.items():
        if value is not None:
            raise ValueError(f"{name} applies only with rate; for one code's ISI use mcvd.isi")
    if code is not None:
        made = Code(code)
        return call.run(lambda _: _native.code_sheet(made._compiled, lists_words))
    if lists_words:
        raise ValueError('words lists the words of a code; name one, such as "ckm:4,5"')
    return call.run(lambda _: _native.families())


def _fraction(rate: object) -> str:
    """The float 1/3 stands for the fraction."""
    if isinstance(rate, float | Fraction) and 0 < rate <= 1:
        near = Fraction(rate).limit_denominator(10_000)
        if float(near) == float(rate):
            return str(near)
    return text(rate, "rate")


@keywords
def channel(
    *,
    plot: Path | None = None,
    format: Format = "table",
    quiet: bool = False,
    **settings: Unpack[ChannelKeywords],
) -> Result:
    """The taps of each channel, one a row. `taps` gives those of one channel as an array."""
    given, draws = settings_of(settings), plot is not None
    return Call(format, quiet, plot).run(lambda watch: _native.channel(given, draws, watch))


@keywords
def particles(
    *,
    step: Number = None,
    plot: Path | None = None,
    format: Format = "table",
    quiet: bool = False,
    **settings: Unpack[ParticlesKeywords],
) -> Result:
    """Taps from a simulation of Brownian particles, with standard errors. `taps=` takes them.

    `step` asks for a plain walk with that fixed step, to see its bias.
    """
    call, given = Call(format, quiet, plot), settings_of(settings)
    fixed_step, draws = optional_text(step, "step"), plot is not None
    return call.run(lambda watch: _native.particles(given, fixed_step, draws, watch))


@keywords
def isi(
    *codes: CodeLike | Sequence[CodeLike],
    plot: Path | None = None,
    format: Format = "table",
    quiet: bool = False,
    **settings: Unpack[ChannelKeywords],
) -> Result:
    """The expected intersymbol interference at each position of a word, per molecule released."""
    natives, given = [code._compiled for code in codes_of(codes)], settings_of(settings)
    call, draws = Call(format, quiet, plot), plot is not None
    return call.run(lambda watch: _native.isi(natives, given, draws, watch))
