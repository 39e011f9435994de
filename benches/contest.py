"""What each system of the contest costs, at its score."""

from pathlib import Path

from command import Table, run, with_threshold

RULES = "--budget energy-time --memory 12s --tail steady"
EXAMPLES = Path(__file__).parent.parent / "examples"
# The systems of examples/contest.toml, each with the molecules of its score.
SYSTEMS = [
    ("ckm:4,5 --receiver sequence", 646),
    ("uncoded --receiver sequence", 203),
    ("rlim:2,31,16", 279),
    ("rlim:1,16,10 --receiver sequence", 137),
    (f"file:{EXAMPLES / 'contest-32-12.csv'} --receiver sequence", 73),
    ("ldpc:8000,6000 --receiver iterative", 70),
    ("ldpc-ppm:7980,5200,32 --receiver iterative", 26),
]


def contest() -> Table:
    """CPU time to draw the counts of a message bit and to receive it, on one thread"""
    yield "system", "molecules", "ns a bit", "million slots a second"
    for system, molecules in SYSTEMS:
        link = with_threshold(f"{system} {RULES} --molecules {molecules}")
        found = run(f"ber {link} --words 1e14 --max-seconds 3 --threads 1")
        words, seconds = found.row["words"], found.cpu_seconds
        cost = 1e9 * seconds / (words * found.row["message_bits"])
        speed = words * found.row["length"] / seconds / 1e6
        yield (
            f"`{system.replace(f'{EXAMPLES}/', '')}`",
            str(molecules),
            f"{cost:.3g}",
            f"{speed:.3g}",
        )
