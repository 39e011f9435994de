"""Recordings of made-up testbeds, drawn at random from a wide family."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Bits = NDArray[np.int64]

FINE = 40  # points a slot at which the signal is computed
MEMORY = 100  # slots that a release reaches
SHAPES = ("diffusion", "lag", "slow", "flow", "echo")
PILOTS = (16, 24, 32, 48, 64, 128)


@dataclass
class Recording:
    """Times are in nominal slots."""

    times: Floats
    values: Floats
    bits: Bits
    pilot: int
    unseen: NDArray[np.bool_]
    label: str


def pulse(shape: str, rng: np.random.Generator) -> Floats:
    age = (np.arange(MEMORY * FINE) + 0.5) / FINE
    if shape == "diffusion":
        peak = np.exp(rng.uniform(np.log(0.15), np.log(2)))
        impulse = age**-1.5 * np.exp(-1.5 * peak / age)
    elif shape == "lag":
        impulse = np.exp(-age / np.exp(rng.uniform(np.log(0.2), np.log(8))))
    elif shape == "slow":
        impulse = age ** rng.uniform(1, 3) * np.exp(-age / rng.uniform(0.4, 1.3))
    elif shape == "flow":
        delay, spread = rng.uniform(2, 8), rng.uniform(0.3, 1.0)
        impulse = age**-1.5 * np.exp(-((age - delay) ** 2) * delay / (2 * spread**2 * age))
    else:
        rise = age * np.exp(-age / rng.uniform(0.15, 0.5))
        impulse = rise + rng.uniform(0.3, 0.8) * np.roll(rise, int(rng.uniform(1, 4) * FINE))
    valve = np.ones(int(rng.choice([0.1, 0.5, 1.0]) * FINE))
    response = np.convolve(impulse, valve)[: len(age)]
    return np.asarray(response / response.max(), dtype=np.float64)


def least_distance(response: Floats) -> float:
    """Between the signals of two bit sequences, for one sample a slot."""
    patterns = ([1], [1, -1], [1, -1, 1], [1, -1, -1, 1], [1, -1, 1, -1], [1, -1, 1, -1, 1, -1])
    trains = (np.kron(pattern, np.eye(FINE)[0]) for pattern in patterns)
    return min(float(np.sqrt(np.sum(np.convolve(it, response) ** 2) / FINE)) for it in trains)


def wave(rng: np.random.Generator, slots: Floats) -> Floats:
    return np.sin(2 * np.pi * slots / rng.uniform(150, 600) + rng.uniform(0, 7))


def record(seed: int, slots: int = 300) -> Recording:
    """The noise leaves a receiver that knows the whole testbed all but free of errors."""
    rng = np.random.default_rng(seed)
    shape, pilot = SHAPES[seed % len(SHAPES)], int(rng.choice(PILOTS))
    response, bits = pulse(shape, rng), rng.integers(0, 2, slots)
    rate = float(rng.choice([1.5, 2.5, 4, 7, 10, 25, 60]))
    slot, lead, tail = rng.uniform(0.96, 1.04), *rng.choice([2, 10, 40, 400], 2)
    times = np.arange(int((lead + slots * slot + 12 + tail) * rate)) / rate
    times += rng.choice([0, 0.4]) * rng.uniform(-1, 1, len(times)) / rate
    place = (times - lead - rng.uniform()) / slot
    place += rng.choice([0, 0.3]) * wave(rng, place)

    fine = np.zeros((slots + MEMORY) * FINE)
    for one in np.flatnonzero(bits):
        fine[one * FINE :][: len(response)] += response
    signal = np.interp(place * FINE, np.arange(len(fine)), fine, left=0, right=0)
    swing = float(np.std(fine[: slots * FINE]))
    growth = float(np.log(rng.choice([0.4, 1, 2, 5])))
    gain = np.exp(growth * np.sin(np.clip(place, 0, slots) / 200) + 0.15 * wave(rng, place))
    baseline = rng.choice([0, 1, 3]) * swing * wave(rng, place)

    margin = float(rng.choice([5, 8, 20]))  # half the least distance, in deviations of the noise
    noise = rng.normal(size=len(times))
    if rng.uniform() < 0.3:
        kernel = 0.5 ** np.arange(12)
        noise = np.convolve(noise, kernel / kernel.sum(), "same")
    noise *= least_distance(response) * np.sqrt(rate) / (2 * margin)
    values = baseline + gain * (signal + noise)
    spikes = rng.uniform(size=len(times)) < rng.choice([0, 0, 0.005])
    values[spikes] += rng.choice([-1, 1], spikes.sum()) * rng.uniform(3, 30, spikes.sum()) * swing

    missing = rng.uniform(size=len(times)) < rng.choice([0, 0.02])
    unseen = np.zeros(slots, dtype=bool)
    if rng.uniform() < 0.3:
        first, length = int(rng.integers(pilot, slots - 20)), int(rng.integers(1, 10))
        missing |= (first <= place) & (place < first + length)
        hidden = first - int(np.argmax(response)) // FINE
        unseen[max(hidden - 3, 0) : max(hidden + length + 3, 0)] = True
    values = rng.choice([-1, 1]) * 10 ** rng.uniform(-9, 3) * (values + rng.uniform(-50, 50))
    label = f"{shape}, pilot {pilot}, {rate:g} samples a slot, margin {margin:g}, lead {lead}"
    label += f", tail {tail}, {spikes.sum()} spikes, {unseen.sum()} unseen"
    return Recording(times[~missing], values[~missing], bits, pilot, unseen, label)


def steady(slots: int) -> Recording:
    """One testbed at any length: diffusion, ten samples a slot, a wavering gain."""
    rng = np.random.default_rng(0)
    response, bits = pulse("diffusion", rng)[:: FINE // 10], rng.integers(0, 2, slots)
    signal = np.convolve(np.kron(np.r_[np.zeros(20), bits], np.eye(10)[0]), response)
    times: Floats = np.arange(len(signal), dtype=np.float64) * 0.102
    values = (1 + 0.3 * np.sin(times / 200)) * (signal + 0.1 * rng.normal(size=len(signal)))
    return Recording(times, values, bits, 64, np.zeros(slots, dtype=bool), "steady")
