"""The benchmarks behind docs/particles.md: speed against the plain walk, and bias."""

import math
import sys

import numpy as np
from command import REPEATS, Table, run
from numpy.typing import NDArray

Floats = NDArray[np.float64]

STEP = 1e-4
MOLECULES = 10_000_000
DIFFUSION, RADIUS, SLOT, TAPS = 79.4, 5.0, 0.3, 40


def formula(distance: float, slot: float) -> list[float]:
    """The paper's taps, computed apart from the program."""
    spreads = (math.sqrt(4 * DIFFUSION * slot * index) for index in range(1, TAPS + 1))
    shares = [RADIUS / distance * math.erfc((distance - RADIUS) / spread) for spread in spreads]
    return [after - before for before, after in zip([0.0, *shares], shares, strict=False)]


def particles() -> Table:
    """CPU time for a molecule over the paper's 40 slots, on one thread"""
    yield "walk", "µs", "times less than the plain walk"
    walks = {
        "plain, `--step 0.1ms`": (f"--step {STEP}", 2_000),
        "default": ("", 5_000_000),
        "`--drift 10,5,0 --half-life 2`": ("--drift 10,5,0 --half-life 2", 5_000_000),
        "`--transmitter-radius 5`": ("--transmitter-radius 5", 300_000),
    }
    commands = [f"particles --threads 1 --molecules {n} {flags}" for flags, n in walks.values()]
    # The walks take turns, so that a slow spell of the machine meets them all.
    rounds = [[run(command) for command in commands] for _ in range(REPEATS)]
    costs = [
        min(found.cpu_seconds / found.row["molecules"] for found in runs)
        for runs in zip(*rounds, strict=True)
    ]
    absorbed = [(row["tap"], row["index"] - 0.5) for row in rounds[0][0].rows]
    steps = (TAPS - sum(tap * (TAPS - slots) for tap, slots in absorbed)) * SLOT / STEP
    plain, *others = walks
    pace = f"{steps / costs[0] / 1e6:.0f} million steps a second"
    yield f"{plain}, at {pace}", f"{1e6 * costs[0]:.0f}", ""
    for name, cost in zip(others, costs[1:], strict=True):
        yield name, f"{1e6 * cost:.3g}", f"{costs[0] / cost:,.0f}"


def bias() -> Table:
    """Ten million molecules against the formula; the last two columns in standard errors"""
    yield "distance, µm", "slot, s", "share absorbed", "farthest of 40 taps", "their sum"
    places = [(5.1, 1e-4), (5.1, 0.3), (10, 0.003), (10, 0.3), (10, 30), (50, 0.3), (50, 30)]
    for distance, slot in places:
        rows = run(f"particles --molecules {MOLECULES} --distance {distance} --slot {slot}").rows
        expected = formula(distance, slot)
        pairs = zip(rows, expected, strict=True)
        worst = max(abs(row["tap"] - tap) / row["standard_error"] for row, tap in pairs)
        found, share = sum(row["tap"] for row in rows), sum(expected)
        off = (found - share) / math.sqrt(share * (1 - share) / MOLECULES)
        yield f"{distance:g}", f"{slot:g}", f"{found:.4f}", f"{worst:.1f}", f"{off:+.1f}"
        if max(worst, abs(off)) > 4:
            sys.exit("the particles are more than 4 standard errors from the formula")


def spread_over_a_sphere(count: int) -> Floats:
    middles = np.arange(count) + 0.5
    height, turn = 1 - 2 * middles / count, middles * math.pi * (1 + math.sqrt(5))
    ring = np.sqrt(1 - height**2)
    return np.column_stack([ring * np.cos(turn), ring * np.sin(turn), height])


def ever_absorbed(distance: float, body: float, drift: Floats, half_life: float) -> float:
    """Solves D ∇²u + v · ∇u = λu, with u = 1 on the receiver and no flux through the transmitter.

    u is a sum of point sources inside both spheres, fitted to the surfaces by least squares.
    """
    tilt = drift / (2 * DIFFUSION)
    fading = math.sqrt(tilt @ tilt + math.log(2) / half_life / DIFFUSION)
    centre = np.array([-distance - body, 0, 0])
    inner, normals = 0.6 * spread_over_a_sphere(400), spread_over_a_sphere(600)
    sources = np.vstack([RADIUS * inner, centre + body * inner])
    places = np.vstack([RADIUS * normals, centre + body * normals, [[-distance, 0, 0]]])
    offsets = places[:, None] - sources
    lengths = np.linalg.norm(offsets, axis=2, keepdims=True)
    values = np.exp(-offsets @ tilt[:, None] - fading * lengths) / lengths
    slopes = -values * (tilt + (fading + 1 / lengths) * offsets / lengths)
    count = len(normals)
    fluxes = np.einsum("psx,px->ps", slopes[count:-1], normals)
    conditions = np.vstack([values[:count, :, 0], fluxes])
    strengths = np.linalg.lstsq(conditions, np.repeat([1.0, 0.0], count), rcond=1e-14)[0]
    return float(values[-1, :, 0] @ strengths)


def reflection() -> Table:
    """The share that is ever absorbed beside a reflecting transmitter, of five million molecules"""
    yield "channel", "steady solution", "particles", "standard errors apart"
    for distance, body, drift, half_life in [
        (10, 5, "0,0,0", 1),
        (10, 5, "-30,20,0", 1),
        (10, 5, "60,0,40", 0.1),
        (7, 3, "0,80,0", 0.5),
    ]:
        flags = f"--distance {distance} --transmitter-radius {body} --drift {drift}"
        flags += f" --half-life {half_life}"
        share = ever_absorbed(distance, body, np.array(drift.split(","), float), half_life)
        row = run(f"particles --molecules 5e6 --slot 1000 --memory 1 {flags}").row
        off = (row["tap"] - share) / row["standard_error"]
        yield f"`{flags}`", f"{share:.5f}", f"{row['tap']:.5f}", f"{off:+.1f}"
