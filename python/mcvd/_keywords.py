"""The settings that each function takes, with their types.

Written from the table of settings by `MCVD_GENERATE=1 cargo test --test cli generated`.
"""

from typing import TypedDict

from numpy.typing import ArrayLike

from ._settings import Number, Numbers, Path
from ._tables import Rows


class BerKeywords(TypedDict, total=False):
    molecules: Numbers
    noise_variance: Numbers
    background: Numbers
    tail: str | None
    counts: str | None
    refresh: bool | None
    budget: str | None
    threshold: Numbers
    decoder: str | None
    iterations: Numbers
    assume_distance: Numbers
    channel: str | None
    slot: Numbers
    memory: Numbers
    delay: Numbers
    diffusion: Numbers
    radius: Numbers
    distance: Numbers
    drift: Numbers
    drift_x: Numbers
    drift_y: Numbers
    drift_z: Numbers
    half_life: Numbers
    transmitter_radius: Numbers
    reaction_rate: Numbers
    receiver_length: Numbers
    particles: Numbers
    taps: Path | ArrayLike | Rows | None
    method: str | None
    precision: Number
    words: Number
    max_seconds: Number
    seed: Number
    threads: Number
    limit: bool | None


class ChannelKeywords(TypedDict, total=False):
    channel: str | None
    slot: Numbers
    memory: Numbers
    delay: Numbers
    diffusion: Numbers
    radius: Numbers
    distance: Numbers
    drift: Numbers
    drift_x: Numbers
    drift_y: Numbers
    drift_z: Numbers
    half_life: Numbers
    transmitter_radius: Numbers
    reaction_rate: Numbers
    receiver_length: Numbers
    particles: Numbers
    taps: Path | ArrayLike | Rows | None


class ParticlesKeywords(TypedDict, total=False):
    molecules: Number
    channel: str | None
    slot: Numbers
    memory: Numbers
    delay: Numbers
    diffusion: Numbers
    radius: Numbers
    distance: Numbers
    drift: Numbers
    drift_x: Numbers
    drift_y: Numbers
    drift_z: Numbers
    half_life: Numbers
    transmitter_radius: Numbers
    reaction_rate: Numbers
    receiver_length: Numbers
    seed: Number
    threads: Number


class DesignKeywords(TypedDict, total=False):
    molecules: Numbers
    noise_variance: Numbers
    background: Numbers
    tail: str | None
    counts: str | None
    refresh: bool | None
    budget: str | None
    receiver: str | None
    threshold: Numbers
    decoder: str | None
    channel: str | None
    slot: Numbers
    memory: Numbers
    delay: Numbers
    diffusion: Numbers
    radius: Numbers
    distance: Numbers
    drift: Numbers
    drift_x: Numbers
    drift_y: Numbers
    drift_z: Numbers
    half_life: Numbers
    transmitter_radius: Numbers
    reaction_rate: Numbers
    receiver_length: Numbers
    particles: Numbers
    taps: Path | ArrayLike | Rows | None
    precision: Number
    max_seconds: Number
    seed: Number
    threads: Number


class PaperKeywords(TypedDict, total=False):
    molecules: Numbers
    noise_variance: Numbers
    background: Number
    tail: str | None
    counts: str | None
    refresh: bool | None
    budget: str | None
    receiver: str | None
    threshold: Numbers
    decoder: str | None
    assume_distance: Number
    memory: Number
    diffusion: Number
    radius: Number
    distance: Number
    method: str | None
    precision: Number
    words: Number
    max_seconds: Number
    seed: Number
    threads: Number


class RunKeywords(TypedDict, total=False):
    method: str | None
    precision: Number
    words: Number
    max_seconds: Number
    seed: Number
    threads: Number
    limit: bool | None


class TransmitKeywords(TypedDict, total=False):
    molecules: Number
    noise_variance: Number
    background: Number
    tail: str | None
    counts: str | None
    refresh: bool | None
    budget: str | None
    receiver: str | None
    threshold: Numbers
    decoder: str | None
    iterations: Number
    assume_distance: Number
    channel: str | None
    slot: Number
    memory: Number
    delay: Number
    diffusion: Number
    radius: Number
    distance: Number
    drift: Numbers
    drift_x: Number
    drift_y: Number
    drift_z: Number
    half_life: Number
    transmitter_radius: Number
    reaction_rate: Number
    receiver_length: Number
    particles: Number
    taps: Path | ArrayLike | Rows | None
    seed: Number


class InformationKeywords(TypedDict, total=False):
    density: Numbers
    molecules: Numbers
    noise_variance: Numbers
    background: Numbers
    tail: str | None
    counts: str | None
    refresh: bool | None
    budget: str | None
    channel: str | None
    slot: Numbers
    memory: Numbers
    delay: Numbers
    diffusion: Numbers
    radius: Numbers
    distance: Numbers
    drift: Numbers
    drift_x: Numbers
    drift_y: Numbers
    drift_z: Numbers
    half_life: Numbers
    transmitter_radius: Numbers
    reaction_rate: Numbers
    receiver_length: Numbers
    particles: Numbers
    taps: Path | ArrayLike | Rows | None
    precision: Number
    max_seconds: Number
    seed: Number
    threads: Number
