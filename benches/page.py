"""The page in Chromium, beside the command."""

import json
import subprocess
from pathlib import Path
from typing import Any

from command import REPEATS, Table, run, with_threshold

ROOT = Path(__file__).parent.parent
LINKS = [
    ("ckm:4,5 --counts binomial", 4e8),
    ("ckm:4,5 --counts gaussian", 4e8),
    ("ckm:4,5 --counts multinomial", 1e7),
    ("rlim:2,31,16 --molecules 100", 8e6),
    ("ckm:4,5 --receiver feedback --molecules 70", 1.5e7),
    ("ckm:4,5 --receiver sequence --molecules 70", 1e7),
    ("uncoded --receiver sequence --molecules 150 --counts gaussian", 3e7),
    ("ldpc:1008,504 --receiver iterative --molecules 30", 6e3),
]


def in_page(*link: str) -> dict[str, Any]:
    script = 'source web/tools.sh >&2 && node benches/page.mjs "$@"'
    found: dict[str, Any] = json.loads(
        subprocess.check_output(["bash", "-c", script, "page", *link], cwd=ROOT)
    )
    return found


def page() -> Table:
    """Million slots a CPU second on one thread; the page's time includes its three figures"""
    subprocess.run([ROOT / "web" / "build"], check=True)
    yield "link", "command", "page", "share"
    for link, words in LINKS:
        arguments = f"{with_threshold(link)} --words {words:.0f} --threads 1"
        native = min(
            (run(f"ber {arguments}") for _ in range(REPEATS)), key=lambda it: it.cpu_seconds
        )
        address = "codes=" + arguments.replace(" --", "&").replace(" ", "=")
        row = min((in_page(address) for _ in range(REPEATS)), key=lambda it: it["cpu_seconds"])
        assert int(row["bit_errors"]) == native.row["bit_errors"], link
        slots = native.row["words"] * native.row["length"] / 1e6
        speeds = slots / native.cpu_seconds, slots / row["cpu_seconds"]
        yield f"`{link}`", *(f"{speed:.4g}" for speed in speeds), f"{speeds[1] / speeds[0]:.2f}"
    opening = min((in_page() for _ in range(REPEATS)), key=lambda it: it["first_curve"])
    yield "seconds from opening to the first curve", "", f"{opening['first_curve']:.2f}", ""
    yield "CPU seconds of the tab until then", "", f"{opening['cpu_seconds']:.2f}", ""
    yield "seconds to all three", "", f"{opening['all_curves']:.2f}", ""
