"""The benchmark behind docs/python.md. It uses the installed package."""

import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import mcvd
from command import Table, run

ROUNDS = 5
JOBS: list[tuple[str, list[str], dict[str, Any]]] = [
    ("ber", ["ckm:4,5"], {"words": 50_000_000, "threads": 1}),
    ("ber", ["ckm:4,5"], {"words": 100_000_000}),
    ("ber", ["ckm:4,5"], {"molecules": "100:300:25", "counts": "gaussian"}),
    ("ber", ["uncoded"], {"molecules": "100:399:1", "threshold": 40, "words": 100_000}),
    ("particles", [], {"molecules": 5_000_000}),
]


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    given = work()
    return time.perf_counter() - start, given


def without_seconds(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [row | {"seconds": None} for row in rows]


def python_call() -> Table:
    """Wall time until the rows are in hand, in milliseconds"""
    yield "job", "command", "call", "call over command"
    for name, codes, settings in JOBS:
        line = " ".join([name, *codes, *(f"--{flag} {value}" for flag, value in settings.items())])
        call = partial(getattr(mcvd, name), *codes, quiet=True, **settings)
        theirs, ours = [], []
        # They take turns, so that a slow spell of the machine meets both.
        for _ in range(ROUNDS):
            seconds, printed = timed(partial(run, line))
            theirs.append(seconds)
            seconds, returned = timed(call)
            ours.append(seconds)
            if without_seconds(returned) != without_seconds(printed.rows):
                sys.exit(f"the call and mcvd {line} gave different rows")
        times = (f"{1e3 * min(seconds):.0f}" for seconds in [theirs, ours])
        yield f"`{line}`", *times, f"{min(ours) / min(theirs):.2f}"
