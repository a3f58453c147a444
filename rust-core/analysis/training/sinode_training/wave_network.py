"""Trains the network that says of each sample whether it lies in a P wave, QRS complex or T wave.

A label is a set of allowed answers, one bit each, since the databases leave much unmarked.
"""

from dataclasses import dataclass

import numpy as np
import torch
import wfdb
from numpy.typing import NDArray
from torch import Tensor

from . import corpus, noise
from .beat_windows import amplitude, any_lead
from .network import FRAME, Batch, Design
from .noise import log_uniform
from .records import DATA, Record
from .tap import RATE_HZ, Floats

DESIGN = Design(
    width=24,
    slow_width=32,
    front=((1, 2), (1, 2), (2, 2)),
    slow=((1, 2), (2, 1), (4, 0)),
    back=((1, 1), (2, 1)),
    outputs=FRAME * 4,
)
BASELINE, P, QRS, T = 1, 2, 4, 8
ANY = 15
FINE_HZ = 512
"""Labels are kept finer than the signal, so that a change of speed does not blur them."""
SAMPLES = 8 * RATE_HZ
BATCH = 24
LUDB_LEADS = ("i", "ii", "iii", "avr", "avl", "avf", "v1", "v2", "v3", "v4", "v5", "v6")
Sets = NDArray[np.uint8]


@dataclass
class Example:
    leads: Floats
    allowed: Sets
    moments_s: NDArray[np.float64]
    """Where the labels are."""


def _fine(start_s: float, end_s: float) -> slice:
    return slice(max(0, round(start_s * FINE_HZ)), max(0, round(end_s * FINE_HZ)))


def _marked(record: Record, leads: Floats, extension: str, rate_hz: float) -> Example:
    """From a cardiologist's marks: `(`, a peak, `)`, where a T wave may have no onset."""
    marks = wfdb.rdann(str(DATA / record.database / record.name), extension)
    times_s, symbols = marks.sample / rate_hz, [*marks.symbol, ""]
    beats_s = np.array(
        [t for t, symbol in zip(times_s, symbols, strict=False) if symbol not in "()ptu"]
    )
    usual_s = np.median(np.diff(beats_s)) if len(beats_s) > 1 else 1
    allowed = np.full(int(record.duration_s * FINE_HZ) + 1, ANY, np.uint8)
    last_wave, last_end_s = 0, -9.0
    for index, symbol in enumerate(symbols[:-1]):
        if symbol in "()u" or symbols[index + 1] != ")":
            continue
        wave = {"p": P, "t": T}.get(symbol, QRS)
        has_onset = symbols[index - 1] == "("
        onset_s, end_s = times_s[index - has_onset], times_s[index + 1]
        if onset_s - last_end_s < 0.75 * usual_s:
            unmarked_t = last_wave == QRS and (wave != T or not has_onset)
            allowed[_fine(last_end_s, onset_s)] = BASELINE | (T if unmarked_t else 0)
        elif has_onset:
            allowed[_fine(onset_s - 0.04, onset_s)] = BASELINE
        allowed[_fine(onset_s, end_s)] = wave
        allowed[_fine(end_s, end_s + 0.04)] = BASELINE
        last_wave, last_end_s = wave, end_s
    return Example(leads, allowed, beats_s)


def _implied(record: Record) -> Example:
    """What beat and rhythm labels alone say of the waves."""
    allowed = np.full(int(record.duration_s * FINE_HZ) + 1, ANY - QRS, np.uint8)
    for start_s, end_s, code in record.rhythms:
        if code in ("AFIB", "VT", "NOD"):
            allowed[_fine(start_s, end_s)] = BASELINE | T
    for time_s, symbol in zip(record.beats_s, record.symbols, strict=True):
        wide = symbol in "V/LRE"
        allowed[_fine(time_s - 0.12, time_s + 0.18)] |= QRS
        allowed[_fine(time_s - (0.03 if wide else 0.008), time_s + (0.045 if wide else 0.008))] = (
            QRS
        )
    for start_s, end_s, code in record.rhythms:
        if code in ("VF", "VFL"):
            allowed[_fine(start_s, end_s)] = ANY - P
    unusual_s = record.beats_s[record.symbols != "N"]
    return Example(record.leads, allowed, np.concatenate([unusual_s, record.beats_s[::5]]))


class Windows:
    def __init__(self, held_out: int | None, seed: int) -> None:
        self.rng = np.random.default_rng(seed)
        kept = {
            name: [r for r in part if r.fold != held_out]
            for name, part in corpus.conditioned().items()
        }
        qtdb = [_marked(record, record.leads, "q1c", 250) for record in kept["qtdb"]]
        ludb = [
            _marked(record, record.leads[index][None], lead, 500)
            for record in kept["ludb"]
            for index, lead in enumerate(LUDB_LEADS)
        ]
        self.pools = [
            qtdb,
            ludb,
            [_implied(record) for record in kept["mitdb"] + kept["composed"][::8]],
        ]
        self.pools = [
            [example for example in pool if len(example.moments_s)] for pool in self.pools
        ]

    def batch(self) -> list[Tensor]:
        signals, labels = zip(*(self._window() for _ in range(BATCH)), strict=True)
        late = np.full((BATCH, SAMPLES), ANY, np.uint8)
        late[:, FRAME * DESIGN.delay :] = np.stack(labels)[:, : -FRAME * DESIGN.delay]
        allowed = (late[..., None] & np.array([BASELINE, P, QRS, T], np.uint8)) > 0
        return [torch.from_numpy(np.stack(signals)), torch.from_numpy(allowed)]

    def _window(self) -> tuple[Floats, Sets]:
        rng = self.rng
        pool = self.pools[rng.choice(3, p=[0.36, 0.46, 0.18])]
        example = pool[rng.integers(len(pool))]
        speed = log_uniform(rng, 0.82, 1.22)
        latest = max(0, example.leads.shape[1] - speed * SAMPLES * 0.9)
        start = np.clip(
            (rng.choice(example.moments_s) - rng.uniform(2, 6)) * RATE_HZ, rng.random(), latest + 1
        )
        lead = any_lead(rng, example.leads[:, int(start) : int(start + SAMPLES * speed) + 4])
        values = noise.stretch(lead, start % 1, speed, SAMPLES)
        fine = (start + speed * np.arange(SAMPLES)) * (FINE_HZ / RATE_HZ)
        allowed = example.allowed.take(fine.astype(int), mode="clip")
        size = amplitude(values)
        if pool is not self.pools[2] and rng.random() < 0.25:
            _alter(rng, values, allowed)
        if rng.random() < 0.3:
            values = noise.high_pass(values, rng.uniform(0.4, 1))
        if rng.random() < 0.6:
            values += noise.draw(rng, SAMPLES)[0] * np.float32(size * log_uniform(rng, 0.004, 0.1))
        return values * np.float32(rng.choice([-1, 1]) * log_uniform(rng, 0.3, 4) / size), allowed


def _alter(rng: np.random.Generator, values: Floats, allowed: Sets) -> None:
    """Makes what the marked records lack: beats with no P wave, blocked P waves, short PR times."""
    p_waves = np.flatnonzero(np.diff(allowed == P, prepend=False, append=False)).reshape(-1, 2)
    change, share = rng.choice(["nodal", "blocked", "short"]), rng.choice([0.35, 1])
    for onset, end in p_waves[rng.random(len(p_waves)) < share]:
        following = allowed[end : end + RATE_HZ * 3 // 4]
        if onset < 3 or not (following == T).any() or not (following[:25] == QRS).any():
            continue
        qrs_onset, t_end = (
            end + np.argmax(following == QRS),
            end + np.flatnonzero(following == T)[-1],
        )
        first, last = (
            (qrs_onset - 1, min(t_end + 4, SAMPLES - 1))
            if change == "blocked"
            else (onset - 2, qrs_onset - 1)
        )
        line = np.linspace(values[first], values[last], last - first)
        removed = values[first:last] - line
        values[first:last], allowed[first:last] = line, BASELINE
        if change == "short":
            shift = qrs_onset - end + rng.integers(-1, 3)
            values[first + shift : last + shift] += removed[
                : len(values[first + shift : last + shift])
            ]
            allowed[onset + shift : qrs_onset] = P


def loss(outputs: Tensor, allowed: Tensor) -> Tensor:
    probabilities = outputs.reshape(allowed.shape).softmax(-1)
    return -4 * ((probabilities * allowed).sum(-1) + 1e-4).log().mean()[None]


def batches(held_out: int | None, seed: int) -> Batch:
    """Batches from every fold but one, or from all."""
    return Windows(held_out, seed).batch
