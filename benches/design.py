"""The benchmarks behind docs/design.md: what the search finds within its time."""

import tempfile
import time

from command import Table, run

SECONDS = 30
CONTEST = "--budget energy-time --memory 12s --tail steady"
SCORE = "--solve molecules --target-ber 1e-4 --molecules 130 --method sample --max-seconds 120"
SHORT_CODES = [
    (20, 10, "sequence", "isi-mtg:20,1024"),
    (20, 10, "feedback", "isi-mtg:20,1024"),
    (32, 12, "sequence", "isi-mtg:32,4096"),
    (10, 4, "sequence", "rlim:2,10,4"),
]


def designs(searches: list[str]) -> Table:
    yield "flags", "designed", "`ckm`, native", "`ckm`, best", "other rival, best", "seconds"
    for flags in searches:
        size = "" if "--length" in flags or "--permute" in flags else "--length 10 --message-bits 4"
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            link = f"{size} {flags} --memory 12s --tail steady"
            command = f"design {link} --max-seconds {SECONDS} --out {folder}/code.csv"
            own, *rivals = run(command).rows
            seconds = time.perf_counter() - start
        paper = [row for row in rivals[:2] if row["code"].startswith("ckm")]
        papers = [f"{row['ber']:.1e}" for row in paper] or ["", ""]
        other = f"{rivals[-1]['ber']:.1e} (`{rivals[-1]['code']}`)"
        shown = f"`{flags}`" if flags else "none"
        yield shown, f"{own['ber']:.1e}", *papers, other, f"{seconds:.0f}"


def short_codes() -> Table:
    """Each size where its best rival has a BER of 1e-4 in the contest. The target is a gain of 10
    at (20, 10)"""
    yield "size", "receiver", "rival", "molecules", "its BER", "designed", "gain", "seconds"
    for length, bits, receiver, rival in SHORT_CODES:
        link = f"{CONTEST} --receiver {receiver}"
        molecules = round(run(f"ber {rival} {link} {SCORE}").row["molecules"])
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            size = f"--length {length} --message-bits {bits} --out {folder}/code.csv"
            own, *rivals = run(f"design {size} {link} --molecules {molecules}").rows
            seconds = time.perf_counter() - start
        best = min(rivals, key=lambda row: row["ber"])
        yield (
            f"({length}, {bits})",
            f"`{receiver}`",
            f"`{best['code']}`",
            f"{molecules}",
            f"{best['ber']:.1e}",
            f"{own['ber']:.1e}",
            f"{best['ber'] / own['ber']:.0f}",
            f"{seconds:.0f}",
        )


def design() -> Table:
    """Codes of 10 slots and 4 message bits unless stated, on all cores"""
    return designs(
        [
            "",
            "--noise-variance 60",
            "--budget energy --molecules 584",
            "--min-distance 3 --systematic",
            "--noise-variance 0:30:10 --distance 9.5:10.5:0.5",
            "--permute ckm:4,5,plain",
            "--length 16 --message-bits 7",
        ]
    )
