"""Runs the release build, and measures it."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

TARGET = Path(os.environ.get("CARGO_TARGET_DIR", Path(__file__).parent.parent / "target"))
PROGRAM = str(TARGET / "release" / "mcvd")
SAMPLING_SECONDS = 0.5
# The fastest of a few runs is the one that other work on the machine disturbed least.
REPEATS = 3

Table = Iterator[tuple[str, ...]]


@dataclass
class Run:
    rows: list[dict[str, Any]]
    cpu_seconds: float

    @property
    def row(self) -> dict[str, Any]:
        return self.rows[0]


def timed(command: list[str], environment: dict[str, str] | None = None) -> tuple[str, float]:
    """A program's output, and its CPU seconds. A failure ends the benchmark."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{' '.join(command)} failed")
    return output.decode(), usage.ru_utime + usage.ru_stime


def run(arguments: str, simd: str = "") -> Run:
    """One command that gives rows."""
    command = [PROGRAM, *arguments.split(), "--format", "json", "--quiet"]
    output, cpu_seconds = timed(command, os.environ | {"MCVD_SIMD": simd})
    return Run(json.loads(output), cpu_seconds)


def peak_megabytes(arguments: str) -> float:
    """A child's peak starts at its parent's size, so a small parent runs the command."""
    parent = (
        "import os, sys; child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ);"
        "print(os.wait4(child, 0)[2].ru_maxrss)"
    )
    output = subprocess.check_output([sys.executable, "-Sc", parent, PROGRAM, *arguments.split()])
    return int(output.split()[-1]) / (1e6 if sys.platform == "darwin" else 1e3)


@cache
def with_threshold(link: str) -> str:
    """The link with its best threshold spelled out, so that no search is timed."""
    if "--threshold" in link:
        return link
    threshold = run(f"ber {link} --words 1 --max-seconds 5").row["threshold"]
    levels = ",".join(map(str, threshold)) if isinstance(threshold, list) else threshold
    return link if threshold is None else f"{link} --threshold {levels}"


def slots_per_second(link: str, threads: int = 1, simd: str = "") -> float:
    """The sampler's speed, the building of its tables included."""
    length = run(f"code {link.split()[0]}").row["length"]
    limits = f"--words 1e14 --max-seconds {SAMPLING_SECONDS} --threads {threads}"
    row = run(f"ber {with_threshold(link)} {limits}", simd).row
    return float(row["words"] * length / row["seconds"])
