"""Belief propagation on one tap, against the decoders of ldpc-toolbox."""

import subprocess
import tempfile
from pathlib import Path

from command import TARGET, Table, run, timed

PEER = TARGET / "peer" / "bin" / "ldpc-toolbox"
LENGTH, CHECKS, ITERATIONS, DECIBELS = 1008, 504, 50, 2.0
WORD_ERRORS = 50
# Every rule for the checks, in its quickest arithmetic, with flooding and with layers (HL).
DECODERS = [
    schedule + rule
    for schedule in ["", "HL"]
    for rule in ["Phif32", "Tanhf32", "Minstarapproxi8", "Aminstarf32", "Aminstari8"]
]


def peer(*arguments: object) -> tuple[str, float]:
    return timed([str(PEER), *map(str, arguments)])


def ldpc() -> Table:
    """A regular (3, 6) code of 1,008 bits at Eb/N0 = 2 dB, with 50 iterations on one thread"""
    install = ["cargo", "install", "--quiet", "ldpc-toolbox@0.12.0", "--root", str(PEER.parents[1])]
    subprocess.run(install, check=True)
    yield "decoder", "word error rate", "million slots a CPU second", "mcvd is faster by"
    with tempfile.TemporaryDirectory() as folder:
        code, taps, results = (
            Path(folder, name) for name in ["h.alist", "taps.txt", "results.txt"]
        )
        code.write_text(peer("peg", CHECKS, LENGTH, 3, 1)[0])
        # Its encoder needs the last columns to be independent.
        code.write_text(peer("systematic", code)[0])
        taps.write_text("1")
        noise = 250_000 / 10 ** (DECIBELS / 10)
        ours = run(
            f"ber checks:{code} --taps {taps} --counts gaussian --molecules 1000 --threads 1 "
            f"--noise-variance {noise} --receiver iterative --iterations {ITERATIONS} --words 30000"
        )
        speed = ours.row["words"] * LENGTH / ours.cpu_seconds
        yield "mcvd", f"{ours.row['wer']:.1e}", f"{speed / 1e6:.3g}", ""
        for decoder in DECODERS:
            flags = (
                f"--decoder {decoder} --min-ebn0 {DECIBELS} --max-ebn0 {DECIBELS} --step-ebn0 1 "
                f"--max-iter {ITERATIONS} --frame-errors {WORD_ERRORS} --num-threads 1"
            )
            _, seconds = peer("ber", code, "--output-file", results, *flags.split())
            cells = results.read_text().strip().splitlines()[-1].split("|")
            words, word_errors = int(cells[1]), int(cells[3])
            theirs = words * LENGTH / seconds
            yield (
                decoder,
                f"{word_errors / words:.1e}",
                f"{theirs / 1e6:.3g}",
                f"{speed / theirs:.1f}",
            )
