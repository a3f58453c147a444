"""Draws training windows for the beat network: any lead, gain, speed, noise and mishap."""

import numpy as np
import torch
from numpy.typing import NDArray
from scipy import ndimage
from torch import Tensor

from . import beat_labels, noise
from .beat_labels import FIBRILLATION, FIBRILLATION_CODES, NOISY, STEP_HZ, UNKNOWN, UNREADABLE
from .corpus import Corpus
from .network import FRAME
from .noise import log_uniform
from .records import Record
from .tap import RATE_HZ, Floats

WINDOW_S = 16
SAMPLES = WINDOW_S * RATE_HZ
FRAMES = SAMPLES // FRAME
BATCH = 16
SHARES = {
    "mitdb": 0.22,
    "svdb": 0.21,
    "qtdb": 0.06,
    "ludb": 0.04,
    "vfdb": 0.08,
    "cudb": 0.07,
    "cinc2015": 0.08,
    "cinc2017": 0.12,
    "composed": 0.12,
}
FRAME_S = (np.arange(FRAMES) * FRAME + (FRAME - 1) / 2) / RATE_HZ
# The columns of a target: is there a beat, how far off, its class and shape, then the states.
BEAT, OFFSET, CLASS, SHAPE, FIRST_STATE = range(5)
BEAT_REACH_S, BEAT_BLUR_S = 0.047, 0.08


def any_lead(rng: np.random.Generator, leads: Floats) -> Floats:
    """One of the leads or, as if from electrodes placed between them, a mix of two."""
    first, second = rng.integers(len(leads), size=2)
    if len(leads) == 2 and rng.random() < 0.4:
        first = 0  # The better lead in most databases, and the one that was annotated.
    weight = rng.uniform(-1, 1) if first != second and rng.random() < 0.6 else 0
    mixed = leads[first] + np.float32(weight) * leads[second]
    return np.asarray(mixed if np.ptp(mixed) > 0.6 * np.ptp(leads[first]) else leads[first])


def amplitude(values: Floats) -> float:
    """The usual peak-to-peak size, passing over stretches with no beats."""
    sizes = np.sort(np.ptp(values.reshape(-1, 2 * RATE_HZ), axis=1))
    sizes = sizes[sizes > 0.15 * sizes[-2]]
    return max(float(sizes[len(sizes) // 2]), 0.05) if len(sizes) else 0.5


class Windows:
    def __init__(self, corpus: Corpus, held_out: int | None, seed: int, delay: int) -> None:
        self.rng = np.random.default_rng(seed)
        self.delay = delay
        self.pools = []
        for database in SHARES:
            kept = [record for record in corpus[database] if record.fold != held_out]
            pool = [(record, beat_labels.label(record)) for record in kept]
            self.pools.append(
                [(record, labels) for record, labels in pool if (labels.states >= 0).any()]
            )
        self.fibrillations = [
            (record, start_s, end_s)
            for record in corpus["cudb"] + corpus["vfdb"] + corpus["mitdb"]
            for start_s, end_s, code in record.rhythms
            if record.fold != held_out and code in FIBRILLATION_CODES and end_s - start_s > 20
        ]

    def batch(self) -> list[Tensor]:
        signals, targets = zip(*(self._window() for _ in range(BATCH)), strict=True)
        late = np.full((BATCH, FRAMES, targets[0].shape[1]), UNKNOWN, np.float32)
        late[:, self.delay :] = np.stack(targets)[:, : -self.delay]
        return [torch.from_numpy(np.stack(signals)), torch.from_numpy(late)]

    def _window(self) -> tuple[Floats, Floats]:
        rng = self.rng
        pool = self.pools[rng.choice(len(SHARES), p=list(SHARES.values()))]
        record, labels = pool[rng.integers(len(pool))]
        for _ in range(2):
            if record.database == "cinc2017" and record.label != "A" and rng.random() < 0.7:
                record, labels = pool[rng.integers(len(pool))]
        speed = log_uniform(rng, 0.85, 1.18)
        latest_s = max(0, record.duration_s - speed * WINDOW_S)
        start_s = rng.uniform(0, latest_s)
        if len(labels.events_s) > 3 and rng.random() < 0.55:
            start_s = np.clip(rng.choice(labels.events_s) - rng.uniform(4, 13), 0, latest_s)
        elif record.database == "cinc2015" and rng.random() < 0.7:
            start_s = latest_s + 1
        first = int(start_s * RATE_HZ)
        lead = any_lead(rng, record.leads[:, first : first + int(SAMPLES * speed) + 4])
        values = noise.stretch(lead, start_s * RATE_HZ - first, speed, SAMPLES)
        target = _target(record, labels, start_s, speed)

        if rng.random() < 0.35:
            values = noise.high_pass(values, rng.uniform(0.4, 1))
        size = amplitude(values)
        # Half keep about their own size; the rest cover all that a sensor may give.
        wanted = (
            size * log_uniform(rng, 0.6, 1.6) if rng.random() < 0.5 else log_uniform(rng, 0.2, 5)
        )
        wanted = max(wanted, 0.15)
        values *= np.float32(rng.choice([-1, 1]) * wanted / size)
        if record.database in ("mitdb", "svdb", "qtdb", "cinc2017") and rng.random() < 0.06:
            self._fibrillate(values, target, wanted)
        if rng.random() < 0.08:
            values = np.clip(values, -wanted * rng.uniform(0.3, 1), wanted * rng.uniform(0.3, 1))
        if rng.random() < 0.07:
            values = _interrupt(rng, values, target, wanted)
        elif rng.random() < (0.2 if record.database.startswith("cinc") else 0.5):
            values = _disturb(rng, values, target, wanted)
        if rng.random() < 0.04:
            onset = rng.integers(SAMPLES) * rng.integers(2)
            step = rng.uniform(-12, 12) * np.exp(
                -np.arange(SAMPLES - onset) / RATE_HZ / rng.uniform(0.2, 1)
            )
            values[onset:] += step.astype(np.float32)
        return values.astype(np.float32), target

    def _fibrillate(self, values: Floats, target: Floats, size: float) -> None:
        """Lets another patient's fibrillation begin: the databases hold only a few dozen onsets."""
        rng = self.rng
        record, start_s, end_s = self.fibrillations[rng.integers(len(self.fibrillations))]
        first = int(
            rng.uniform(start_s, min(end_s - 17, start_s + log_uniform(rng, 3, 400))) * RATE_HZ
        )
        waves = noise.stretch(
            any_lead(rng, record.leads[:, first : first + 2 * SAMPLES]),
            1,
            log_uniform(rng, 0.85, 1.15),
            SAMPLES,
        )
        if amplitude(waves) < 0.15:
            return
        waves *= np.float32(
            rng.choice([-1, 1]) * max(0.2, size * log_uniform(rng, 0.25, 2)) / amplitude(waves)
        )
        frame = rng.integers(FRAMES // 5, FRAMES - 96)
        share = np.clip((np.arange(SAMPLES) - frame * FRAME) / 16, 0, 1).astype(np.float32)
        values += share * (waves - values)
        target[frame - 2 :] = UNKNOWN
        target[frame + 8 :, FIRST_STATE:] = 1, UNKNOWN, 0, 0, UNKNOWN, 0


def _target(record: Record, labels: beat_labels.Labels, start_s: float, speed: float) -> Floats:
    time_s = start_s + speed * FRAME_S
    step = np.minimum((time_s * STEP_HZ).astype(int), len(labels.states) - 1)
    target = np.full((FRAMES, FIRST_STATE + beat_labels.STATES), UNKNOWN, np.float32)
    target[:, FIRST_STATE:] = labels.states[step]
    target[:, CLASS] = np.where(labels.beats_known[step], UNKNOWN, labels.implied_classes[step])
    if len(record.beats_s):
        after = np.searchsorted(record.beats_s, time_s).clip(1, len(record.beats_s) - 1)
        nearest = after - (time_s - record.beats_s[after - 1] < record.beats_s[after] - time_s)
        offset_s = (record.beats_s[nearest] - time_s) / speed
        on = (np.abs(offset_s) < BEAT_REACH_S) & labels.beats_known[step]
        target[(np.abs(offset_s) > BEAT_BLUR_S) & labels.beats_known[step], BEAT] = 0
        target[on, BEAT] = 1
        target[on, OFFSET] = offset_s[on] * RATE_HZ / FRAME
        target[on, CLASS], target[on, SHAPE] = (
            labels.classes[nearest[on]],
            labels.shapes[nearest[on]],
        )
    target[time_s > record.duration_s] = UNKNOWN
    return target


def _local_rms(values: Floats) -> NDArray[np.float32]:
    power = (values**2).reshape(-1, FRAME).mean(1)
    return np.asarray(np.sqrt(np.abs(ndimage.uniform_filter1d(power, 48))), np.float32)


def _disturb(rng: np.random.Generator, values: Floats, target: Floats, size: float) -> Floats:
    """Adds noise, from hardly any to enough to drown the beats, and labels it."""
    states = target[:, FIRST_STATE:]
    added, rhythmic = noise.draw(rng, SAMPLES)
    # As WFDB's nst counts it, 6 dB is an RMS of 0.18 of the QRS complex.
    level = log_uniform(rng, 0.03, 0.4) if rng.random() < 0.88 else log_uniform(rng, 0.4, 3)
    if (states[:, FIBRILLATION] == 1).any():
        level = min(level, 0.25)
    added = added * np.float32(size * (min(level, 0.35) if rhythmic else level))
    if rng.random() < 0.4:
        added *= noise.burst(rng, SAMPLES)
    ratio = _local_rms(added) / size
    states[ratio > 0.05, NOISY] = UNKNOWN
    states[ratio > 0.12, NOISY] = 1
    states[ratio > 0.4, UNREADABLE] = UNKNOWN
    drowned = ratio > 0.8
    states[drowned, UNREADABLE] = 1
    states[drowned, :NOISY] = np.minimum(states[drowned, :NOISY], 0)
    target[drowned, :FIRST_STATE] = UNKNOWN
    return values + added


def _interrupt(rng: np.random.Generator, values: Floats, target: Floats, size: float) -> Floats:
    """Takes the heart away for a while: it stops, or the strap comes off."""
    between_beats = np.flatnonzero(ndimage.minimum_filter1d(target[:, BEAT] == 0, 9))
    if len(between_beats) == 0:
        return values
    start = rng.choice(between_beats) if rng.random() < 0.85 else 0
    later = between_beats[between_beats > start + 64]
    end = rng.choice(later) if len(later) and rng.random() < 0.5 else FRAMES
    gone = np.zeros(SAMPLES, np.float32)
    gone[start * FRAME : end * FRAME] = 1
    gone = ndimage.uniform_filter1d(gone, 9)
    added, rhythmic = noise.draw(rng, SAMPLES)
    stops = rng.random() < 0.4
    level = (
        log_uniform(rng, 0.0005, 0.06) * size
        if stops
        else log_uniform(rng, 0.2, 4) * max(size, 0.7)
    )
    target[start:end, :FIRST_STATE] = UNKNOWN
    target[start:end, BEAT] = 0
    states = target[start:end, FIRST_STATE:]
    states[:] = 0
    states[:, NOISY] = UNKNOWN if stops else 1
    states[:, UNREADABLE] = not stops
    if rhythmic:
        added = noise.coloured(rng, SAMPLES)
    if not stops and rng.random() < 0.3:
        added = noise.high_pass(np.clip(added * rng.uniform(1, 8), -1.2, 1.2))  # From rail to rail.
    # Noise that belongs to the patient was there before the heart stopped.
    everywhere = stops and rng.random() < 0.7
    return np.asarray(values * (1 - gone) + added * level * (1 if everywhere else gone), np.float32)
