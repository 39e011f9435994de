"""The benchmarks behind docs/trace.md."""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import testbeds
from command import PROGRAM, Table, run

TESTBEDS = 150


def real_recordings(folder: Path) -> list[tuple[str, Path, str, list[int]]]:
    """Each recording, its sent bits, its flags, and its pilots."""
    acetone = [
        (
            f"acetone/slot-{slot}s.xlsx",
            folder / "acetone/sent.txt",
            f"--slot {slot} --slots 200",
            [66, 32],
        )
        for slot in (10, 20, 30)
    ]
    salt = [
        (
            f"salt/run-{number}.txt",
            folder / f"salt/sent-{number}.txt",
            "--slot 0.125 --slots 1624",
            [690, 260],
        )
        for number in ("00", "01")
    ]
    return acetone + salt


def recordings(folder: Path) -> Table:
    """Errors of `mcvd trace` on real recordings"""
    yield "recording", "pilot", "errors", "of", "true slot (s)", "CPU seconds"
    for name, sent, flags, pilots in real_recordings(folder):
        for length in pilots:
            pilot = sent.read_text()[:length]
            found = run(f"trace {folder / name} {flags} --pilot {pilot} --truth {sent} --summary")
            counts = (
                str(found.row[field]) for field in ("pilot_bits", "bit_errors", "bits_compared")
            )
            yield name, *counts, f"{found.row['true_slot']:.4g}", f"{found.cpu_seconds:.2f}"


def arguments(recording: testbeds.Recording, folder: str, pilot: testbeds.Bits) -> str:
    path = Path(folder) / "recording.npy"
    np.save(path, np.column_stack([recording.times, recording.values]))
    bits = "".join(map(str, pilot))
    return f"trace {path} --slot 1 --time-unit s --slots {len(recording.bits)} --pilot {bits}"


def errors(recording: testbeds.Recording, folder: str, pilot: testbeds.Bits) -> int | None:
    """Outside gaps. None if the pilot is refused."""
    command = [PROGRAM, *arguments(recording, folder, pilot).split(), "--format", "json"]
    done = subprocess.run(command, capture_output=True, check=False)
    if done.returncode == 2:
        return None
    done.check_returncode()
    bits = np.array([row["bit"] for row in json.loads(done.stdout)])
    return int(np.sum((bits != recording.bits) & ~recording.unseen))


def made_up() -> Table:
    """`mcvd trace` on random testbeds of 300 slots, with the right pilot and with random bits"""
    yield "pilot", "testbeds", "no error", "1 to 5", "more", "refused", "wrong pilot refused"
    outcomes: dict[int, list[tuple[int | None, int | None]]] = {}
    with tempfile.TemporaryDirectory() as folder:
        # Lower seeds served to choose the defaults.
        for seed in range(1000, 1000 + TESTBEDS):
            recording = testbeds.record(seed)
            wrong = np.random.default_rng([seed, 1]).integers(0, 2, recording.pilot)
            pilots = recording.bits[: recording.pilot], wrong
            right, other = (errors(recording, folder, pilot) for pilot in pilots)
            outcomes.setdefault(recording.pilot, []).append((right, other))
    for pilot, pairs in sorted(outcomes.items()):
        found = [right for right, _ in pairs if right is not None]
        few = sum(0 < count <= 5 for count in found)
        counts = [found.count(0), few, sum(count > 5 for count in found), len(pairs) - len(found)]
        refused = sum(other is None for _, other in pairs)
        yield str(pilot), str(len(pairs)), *map(str, counts), str(refused)


def trace_length() -> Table:
    """CPU time of `mcvd trace` against the length of a recording"""
    yield "slots", "samples", "errors", "CPU seconds", "µs a slot"
    with tempfile.TemporaryDirectory() as folder:
        for slots in (500, 2_000, 8_000, 32_000, 128_000):
            recording = testbeds.steady(slots)
            truth = Path(folder) / "sent.txt"
            truth.write_text("".join(map(str, recording.bits)))
            command = arguments(recording, folder, recording.bits[: recording.pilot])
            found = run(f"{command} --truth {truth} --summary")
            sizes = f"{slots:,}", f"{len(recording.times):,}", str(found.row["bit_errors"])
            yield *sizes, f"{found.cpu_seconds:.2f}", f"{1e6 * found.cpu_seconds / slots:.0f}"
