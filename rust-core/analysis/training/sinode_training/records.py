"""Reads the public databases into one kind of record, and splits their patients into folds."""

import os
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import wfdb
from numpy.typing import NDArray

from .tap import REPOSITORY, Floats

DATA = Path(os.environ.get("SINODE_DATA", REPOSITORY.parent / "shared/data"))
FOLDS = 3

# De Chazal's DS1 and the four paced records. DS2 is for reporting, and is never opened here.
MITDB = (101, 106, 108, 109, 112, 114, 115, 116, 118, 119, 122, 124, 201, 203, 205, 207, 208)
MITDB_MORE = (209, 215, 220, 223, 230, 102, 104, 107, 217)
BEAT_SYMBOLS = "NLRBAaJSVrFejnE/fQ"
UNTYPED = "?"


@dataclass
class Record:
    """Some leads of one patient, with whatever their publishers labelled."""

    database: str
    name: str
    fold: int
    rate_hz: float
    leads: Floats
    """Millivolts, a row for each lead; NaN where missing."""
    beats_s: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0))
    symbols: NDArray[np.str_] = field(default_factory=lambda: np.zeros(0, "U1"))
    beats_known: tuple[float, float] = (0, 0)
    """The stretch in which every beat is marked."""
    rhythms: list[tuple[float, float, str]] = field(default_factory=list)
    """Start, end and code of each labelled rhythm."""
    label: str = ""
    """What is known of the record as a whole."""

    @property
    def duration_s(self) -> float:
        return float(self.leads.shape[1] / self.rate_hz)


def names(database: str) -> list[str]:
    """The records that may be trained on."""
    if database == "mitdb":
        return [str(number) for number in MITDB + MITDB_MORE]
    return sorted(Path(name).name for name in (DATA / database / "RECORDS").read_text().split())


def read(database: str) -> Iterator[Record]:
    """Every record of a database that may be trained on."""
    table = {"cinc2015": "ALARMS", "cinc2017": "REFERENCE.csv"}.get(database)
    lines = (DATA / database / table).read_text().split() if table else []
    labels = dict(line.split(",", 1) for line in lines)
    # Dealt out in a fixed shuffled order, so that the folds are of one size.
    shuffled = sorted(labels or names(database), key=lambda name: zlib.crc32(name.encode()))
    for index, name in enumerate(shuffled):
        path = DATA / database / name
        source = wfdb.rdrecord(str(path))
        leads = np.ascontiguousarray(source.p_signal.T, np.float32)
        record = Record(database, name, index % FOLDS, source.fs, leads)
        record.label = labels.get(name, " ".join(source.comments))
        if database == "ludb":
            _label_ludb(record, path)
        elif path.with_suffix(".atr").exists():
            _label(record, wfdb.rdann(str(path), "atr"))
        yield record


def _label(record: Record, annotations: wfdb.Annotation) -> None:
    times_s = annotations.sample / record.rate_hz
    symbols = np.array(annotations.symbol)
    is_beat = np.isin(symbols, list(BEAT_SYMBOLS))
    record.beats_s, record.symbols = times_s[is_beat], symbols[is_beat].astype("U1")
    if record.database != "vfdb":
        record.beats_known = (0, record.duration_s)
    if record.database == "cudb":
        record.symbols[:] = UNTYPED
    changes = []
    for time_s, symbol, text in zip(times_s, symbols, annotations.aux_note, strict=True):
        if record.database == "cudb" and symbol in "[]":
            changes.append((time_s, "VF" if symbol == "[" else UNTYPED))
        elif record.database != "cudb" and symbol == "+":
            changes.append((time_s, text.strip("(\0").replace("VFIB", "VF")))
    ends_s = [time_s for time_s, _ in changes[1:]] + [record.duration_s]
    record.rhythms = [
        (start, end, code) for (start, code), end in zip(changes, ends_s, strict=False)
    ]


def _label_ludb(record: Record, path: Path) -> None:
    annotations = wfdb.rdann(str(path), "ii")
    record.beats_s = annotations.sample[np.array(annotations.symbol) == "N"] / record.rate_hz
    record.beats_known = (record.beats_s[0] - 0.15, record.beats_s[-1] + 0.15)
    symbol = "N"
    for words, meaning in (
        ("Complete left bundle", "L"),
        ("Complete right bundle", "R"),
        ("ventricular pacing", "/"),
        ("extrasystole", UNTYPED),
        ("III degree", UNTYPED),
    ):
        if words in record.label:
            symbol = meaning
    record.symbols = np.full(len(record.beats_s), symbol)
    rhythm = "N"
    for words, code in (("Atrial fibrillation", "AFIB"), ("Atrial flutter", "AFL")):
        if words in record.label:
            rhythm = code
    record.rhythms = [(0, record.duration_s, rhythm)]
