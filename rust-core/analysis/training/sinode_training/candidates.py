"""The forests' training rows: candidate beats, as the live analyser describes them.

Each record is read by networks that never saw its patient, so the forests learn how far to trust
the networks on a stranger.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from . import beat_labels, corpus, noise, tap
from .beat_labels import ATRIAL_FIBRILLATION, FIBRILLATION, STEP_HZ, TACHYCARDIA, UNKNOWN
from .noise import log_uniform
from .records import Record
from .tap import RATE_HZ, Floats, Table

NORMAL, SUPRAVENTRICULAR, VENTRICULAR, FUSION, PACED, PACED_FUSION, ARTEFACT = range(7)
MATCH_S = 0.15


@dataclass
class Rows:
    """The candidates of one reading of one record."""

    database: str
    name: str
    fold: int
    variant: str
    classes: Table
    atrial: Table
    symbols: NDArray[np.str_]
    """The reference beat that each matches, if any."""
    truth: NDArray[np.int64]
    fibrillating_atria: NDArray[np.int8]


def _variants(rng: np.random.Generator, record: Record) -> Iterator[tuple[str, Floats, float]]:
    """The first lead as it is and, where beats are typed, other leads and noise."""
    yield "first", record.leads[0], record.rate_hz
    if record.database not in ("mitdb", "svdb", "qtdb") or len(record.beats_s) == 0:
        return
    leads = np.stack(
        [
            signal.resample_poly(lead, RATE_HZ, int(record.rate_hz))
            for lead in np.nan_to_num(record.leads)
        ]
    )
    leads = np.stack([noise.high_pass(lead - lead[0]) for lead in leads])
    if record.database != "qtdb":
        yield "second", leads[1] + np.float32(rng.uniform(-0.5, 0.5)) * leads[0], RATE_HZ
    lead = leads[0].copy()
    seconds = lead[: len(lead) // RATE_HZ * RATE_HZ].reshape(-1, RATE_HZ)
    size = np.median(np.ptp(seconds, axis=1))
    for part in np.array_split(lead, len(seconds) // 90):
        part += noise.draw(rng, len(part))[0] * np.float32(size * log_uniform(rng, 0.06, 0.32))
    yield "noisy", lead, RATE_HZ


def _rows(record: Record, variant: str, classes: Table, atrial: Table) -> Rows:
    labels = beat_labels.label(record)
    times_s = classes.times_s
    step = np.minimum((times_s * STEP_HZ).astype(int), len(labels.states) - 1)
    states = labels.states[step]
    truth = np.where(labels.beats_known[step], ARTEFACT, UNKNOWN)
    symbols = np.full(len(times_s), "", "U1")
    if len(times_s) > 1 and len(record.beats_s):
        after = np.searchsorted(times_s, record.beats_s).clip(1, len(times_s) - 1)
        nearest = after - (record.beats_s - times_s[after - 1] < times_s[after] - record.beats_s)
        found = np.abs(times_s[nearest] - record.beats_s) < MATCH_S
        beat_classes = np.where(record.symbols == "f", PACED_FUSION, labels.classes)
        truth[nearest[found]], symbols[nearest[found]] = beat_classes[found], record.symbols[found]
    if record.database == "vfdb" and len(times_s):
        # Only its rhythms are labelled; a plain beat within VT is ventricular by definition.
        truth[(states[:, TACHYCARDIA] == 1) & (classes.rows[:, 0] > 0)] = VENTRICULAR
    truth[states[:, FIBRILLATION] == 1] = UNKNOWN
    return Rows(
        record.database,
        record.name,
        record.fold,
        variant,
        classes,
        atrial,
        symbols,
        truth,
        states[:, ATRIAL_FIBRILLATION],
    )


def collect(fold: int, models: Path) -> list[Rows]:
    """The rows of one fold's records, read by the networks in `models`."""
    rng = np.random.default_rng(fold)
    return [
        _rows(record, variant, *tap.features(lead, rate_hz, models))
        for database in ("mitdb", "svdb", "qtdb", "vfdb", "composed", "cinc2017")
        for record in corpus.raw()[database]
        if record.fold == fold
        for variant, lead, rate_hz in _variants(rng, record)
    ]
