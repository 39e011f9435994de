"""A well-batched NumPy program for the benchmark's job: the BER of ckm:4,5 at a fixed threshold.

It is the yardstick for the sampler, and shares no code with it.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

MESSAGE_BITS, PARITY_BITS, LENGTH = 4, 5, 10
TAPS, MOLECULES = 40, 275
EARLIER_WORDS = TAPS // LENGTH
# Smaller batches pay for more calls, and larger ones fall out of the cache.
BATCH_WORDS = 8192

Bits = NDArray[np.float32]
Counts = NDArray[np.float32] | NDArray[np.int64]


def taps() -> NDArray[np.float64]:
    """The paper's channel at a slot of 0.3 s."""
    absorbed = [0.5 * math.erfc(5 / math.sqrt(4 * 79.4 * 0.3 * i)) for i in range(1, TAPS + 1)]
    return np.diff(absorbed, prepend=0.0)


def tables() -> tuple[Bits, NDArray[np.uint8]]:
    """The codebook, and the message that each received word decodes to."""
    parities = sorted(range(1 << PARITY_BITS), key=lambda p: (p.bit_count(), -p))[15::-1]

    def swapped(word: int) -> int:
        return word ^ 0b0010100000 * ((word >> 7 ^ word >> 5) & 1)

    def decoded(word: int) -> int:
        parity = word >> 1 & 31
        fits = word & 1 != parity.bit_count() % 2 and parity in parities
        return parities.index(parity) if fits else word >> 6

    words = [swapped(u << 6 | p << 1 | 1 - p.bit_count() % 2) for u, p in enumerate(parities)]
    codebook = np.array([[word >> (LENGTH - 1 - i) & 1 for i in range(LENGTH)] for word in words])
    decoder = [decoded(swapped(word)) for word in range(1 << LENGTH)]
    return codebook.astype(np.float32), np.array(decoder, dtype=np.uint8)


def count_drawer(model: str, rng: np.random.Generator) -> Callable[[Bits], Counts]:
    """From sent words to the counts of all but the first few, which fill the channel."""
    shares = taps()
    span = (EARLIER_WORDS + 1) * LENGTH
    lags = EARLIER_WORDS * LENGTH + np.arange(LENGTH) - np.arange(span)[:, None]
    reach = np.where((lags >= 0) & (lags < TAPS), shares[lags % TAPS], 0.0)
    moments = (MOLECULES * np.hstack([reach, reach * (1 - reach)])).astype(np.float32)
    first = EARLIER_WORDS * LENGTH

    def gaussian(sent: Bits) -> Counts:
        windows = np.lib.stride_tricks.sliding_window_view(sent.ravel(), span)[::LENGTH]
        both = np.ascontiguousarray(windows) @ moments
        noise = rng.standard_normal((len(both), LENGTH), dtype=np.float32)
        counts: Counts = both[:, :LENGTH] + np.sqrt(both[:, LENGTH:]) * noise
        return counts

    def binomial(sent: Bits) -> Counts:
        releases = np.flatnonzero(sent)
        counts = np.zeros(sent.size + TAPS, dtype=np.int64)
        for lag, share in enumerate(shares):
            counts[lag:][releases] += rng.binomial(MOLECULES, share, len(releases))
        return counts[first : sent.size].reshape(-1, LENGTH)

    def multinomial(sent: Bits) -> Counts:
        releases = np.flatnonzero(sent)
        split = rng.multinomial(MOLECULES, [*shares, 1 - shares.sum()], len(releases))
        slots = releases[:, None] + np.arange(TAPS)
        counts = np.bincount(slots.ravel(), split[:, :TAPS].ravel(), sent.size)
        return counts[first : sent.size].astype(np.float32).reshape(-1, LENGTH)

    return {"gaussian": gaussian, "binomial": binomial, "multinomial": multinomial}[model]


def bit_errors(model: str, threshold: float, batches: int, seed: int = 1) -> int:
    """The wrong bits in `batches` times BATCH_WORDS words."""
    rng = np.random.default_rng(seed)
    codebook, decoder = tables()
    draw = count_drawer(model, rng)
    places = (1 << np.arange(LENGTH)[::-1]).astype(np.float32)
    errors = 0
    for _ in range(batches):
        messages = rng.integers(16, size=EARLIER_WORDS + BATCH_WORDS, dtype=np.uint8)
        received = (draw(codebook.take(messages, axis=0)) >= threshold) @ places
        wrong = decoder.take(received.astype(np.intp)) ^ messages[EARLIER_WORDS:]
        errors += int(np.bitwise_count(wrong).sum())
    return errors
