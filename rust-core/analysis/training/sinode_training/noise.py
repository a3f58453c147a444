"""Noise to mix into training: recorded motion, muscle and wander, and made-up kinds beside them."""

import functools

import numpy as np
import wfdb
from scipy import signal

from . import tap
from .records import DATA
from .tap import RATE_HZ, Floats

TRAINING_SHARE = 0.6
"""Only the start of each noise record is trained on; the rest is kept for testing."""


@functools.cache
def _recorded(name: str) -> Floats:
    source = wfdb.rdrecord(str(DATA / "noise" / name))
    leads = source.p_signal[: int(TRAINING_SHARE * source.sig_len)].T
    return np.stack([tap.condition(lead, source.fs) for lead in leads])


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def stretch(leads: Floats, start: float, speed: float, length: int) -> Floats:
    """Samples from `start` on, `speed` apart, by cubic interpolation; zero outside the signal."""
    position = start + speed * np.arange(length)
    index = np.floor(position).astype(int)
    t = (position - index).astype(np.float32)
    a, b, c, d = (leads.take(index + shift, -1, mode="clip") for shift in (-1, 0, 1, 2))
    values = b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)))
    return np.asarray(values * ((index >= 0) & (index < leads.shape[-1])), np.float32)


def high_pass(values: Floats, corner_hz: float = 0.7) -> Floats:
    """The first-order filter of the analyser, and of a chest strap."""
    pole = np.exp(-2 * np.pi * corner_hz / RATE_HZ)
    return np.asarray(signal.lfilter([pole, -pole], [1, -pole], values), np.float32)


def wander(rng: np.random.Generator, length: int, rate_hz: float) -> Floats:
    """A smooth random curve of about unit size that turns `rate_hz` times a second."""
    knots = rng.standard_normal(int(length * rate_hz / RATE_HZ) + 4).astype(np.float32)
    return stretch(knots, 1 + rng.random(), rate_hz / RATE_HZ, length)


def _replayed(rng: np.random.Generator, name: str, length: int) -> Floats:
    leads = _recorded(name)
    speed = min(log_uniform(rng, 0.7, 1.5), (leads.shape[1] - 1) / length)
    both = stretch(leads, rng.uniform(0, leads.shape[1] - speed * length), speed, length)
    angle = rng.uniform(0, 2 * np.pi)
    mixed = np.cos(angle) * both[0] + np.sin(angle) * both[1]
    return np.asarray(mixed[::-1] if rng.random() < 0.3 else mixed, np.float32)


def coloured(rng: np.random.Generator, length: int) -> Floats:
    """Gaussian noise of unit size, from white to brown, within the analyser's band."""
    hertz = np.fft.rfftfreq(length, 1 / RATE_HZ)
    shape = (
        (hertz < 43) * hertz / (hertz + 0.7) / (1 + (hertz / log_uniform(rng, 1, 80)) ** 2) ** 0.5
    )
    values = np.fft.irfft(np.fft.rfft(rng.standard_normal(length)) * shape, length)
    return np.asarray(values / values.std(), np.float32)


def _pops(rng: np.random.Generator, length: int) -> Floats:
    """Steps and spikes, as from a poor contact."""
    count = 1 + rng.poisson(length / RATE_HZ * log_uniform(rng, 0.1, 3))
    impulses = np.zeros(length, np.float32)
    impulses[rng.integers(0, length, count)] = rng.standard_normal(count)
    decaying = signal.lfilter([1], [1, -np.exp(-1 / log_uniform(rng, 1, 100))], impulses)
    edge = np.hanning(rng.integers(4, 12))
    return high_pass(np.convolve(decaying, edge, "same").astype(np.float32))


def _rhythmic(rng: np.random.Generator, length: int) -> Floats:
    """Steps, tremor or tooth-brushing: the artefacts that pass for VT and flutter."""
    hertz = log_uniform(rng, 1.2, 7) * (1 + rng.uniform(0.02, 0.15) * wander(rng, length, 1))
    phase = 2 * np.pi * np.cumsum(hertz) / RATE_HZ
    harmonics = [rng.uniform(0, 0.7 / n) * np.sin(n * phase + rng.uniform(0, 7)) for n in (2, 3, 4)]
    wave = (np.sin(phase) + sum(harmonics)) * (1 + 0.3 * wander(rng, length, 1))
    return np.asarray(wave + rng.uniform(0.05, 0.4) * coloured(rng, length), np.float32)


def draw(rng: np.random.Generator, length: int) -> tuple[Floats, bool]:
    """Noise of unit RMS, and whether it is rhythmic: alone, that could as well be flutter."""
    kind = rng.choice(
        ["em", "ma", "bw", "coloured", "pops", "rhythmic"], p=[0.5, 0.14, 0.06, 0.12, 0.1, 0.08]
    )
    made_up = {"coloured": coloured, "pops": _pops, "rhythmic": _rhythmic}
    values = made_up[kind](rng, length) if kind in made_up else _replayed(rng, kind, length)
    size = max(values.std(), np.abs(values).max() / 12)
    return values / np.float32(size + 1e-9), kind == "rhythmic"


def burst(rng: np.random.Generator, length: int) -> Floats:
    """An envelope that is one for a while and zero elsewhere."""
    time_s = np.arange(length, dtype=np.float32) / RATE_HZ
    middle_s, half_s = rng.uniform(0, time_s[-1]), log_uniform(rng, 0.3, 8)
    return np.asarray(np.clip((half_s - np.abs(time_s - middle_s)) / 0.2, 0, 1), np.float32)
