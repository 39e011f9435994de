"""The benchmark behind docs/logic.md."""

import random
import re
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from command import PROGRAM, Table


def logic() -> Table:
    """The size of some circuits, and the seconds that they take"""
    yield "circuit", "inputs", "gates", "literals", "depth", "minimal", "seconds"
    with TemporaryDirectory() as folder:
        words = random.Random(1).sample(range(1 << 16), 256)
        Path(folder, "random.csv").write_text("".join(f"{word:016b}\n" for word in words))
        for arguments in [
            "ckm:3,4,plain",
            "ckm:3,4 --part decoder",
            "ckm:4,5",
            "ckm:4,5 --part decoder",
            "ckm:8,9",
            "ckm:7,8 --part decoder",
            "ckm:16,17",
            "file:random.csv --part decoder",
        ]:
            command = [PROGRAM, "logic", *arguments.split(), "--quiet", "--format", "pla"]
            start = time.perf_counter()
            text = subprocess.check_output(command, cwd=folder, text=True)
            seconds = time.perf_counter() - start
            sizes = re.findall(r"^(?:\.i|# gates:|# literals:|# depth:) (\d+)", text, re.MULTILINE)
            *counts, inputs = (f"{int(size):,}" for size in sizes)
            verdict = "proven" if "minimal: proven" in text else "not proven"
            yield f"`{arguments}`", inputs, *counts, verdict, f"{seconds:.1f}"
