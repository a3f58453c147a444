"""What the beat network should say of a record. `src/model/outputs.rs` reads the same layout."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .records import UNTYPED, Record

CLASSES = {"NLRBej": 0, "AaJSn": 1, "VrE": 2, "F": 3, "/": 4}
"""Normal, supraventricular, ventricular, fusion and paced."""
SHAPES = {"N": 0, "L": 1, "R": 2}
PRE_EXCITED, NOT_PRE_EXCITED = 3, 4
FIBRILLATION, TACHYCARDIA, ATRIAL_FIBRILLATION, FLUTTER, NOISY, UNREADABLE = range(6)
STATES = 6
UNKNOWN = -1
SOMEWHERE = 2
"""A state that holds at some moment of the stretch so marked."""
NOT_SUPRAVENTRICULAR = 5
STEP_HZ = 8
FIBRILLATION_CODES = ("VF", "VFL")
SURE = (
    "N",
    "NSR",
    "B",
    "T",
    "P",
    "SBR",
    "BI",
    "NOD",
    "PREX",
    "AFIB",
    "AFL",
    "ASYS",
    "IVR",
    "VT",
    "AB",
)


@dataclass
class Labels:
    classes: NDArray[np.int64]
    shapes: NDArray[np.int64]
    """One for each beat."""
    states: NDArray[np.int8]
    """Zero, one or unknown for each state, eight times a second."""
    beats_known: NDArray[np.bool_]
    implied_classes: NDArray[np.int8]
    """Eight times a second: are beats marked, and what class does the rhythm imply?"""
    events_s: NDArray[np.float64]
    """The moments worth seeing more often than their share."""


def beat_classes(record: Record) -> NDArray[np.int64]:
    classes = np.full(len(record.symbols), UNKNOWN)
    for symbols, index in CLASSES.items():
        classes[np.isin(record.symbols, list(symbols))] = index
    return classes


def ventricular_runs(record: Record) -> list[tuple[int, int]]:
    """The first beat of each run of three or more, and the beat after it."""
    edges = np.flatnonzero(np.diff(beat_classes(record) == 2, prepend=False, append=False))
    return [(first, after) for first, after in edges.reshape(-1, 2) if after - first >= 3]


def label(record: Record) -> Labels:
    time_s = (np.arange(int(record.duration_s * STEP_HZ) + 1) + 0.5) / STEP_HZ

    def between(start_s: float, end_s: float) -> slice:
        return slice(*np.searchsorted(time_s, [start_s, end_s]))

    states = np.full((len(time_s), STATES), UNKNOWN, np.int8)
    known = np.zeros(len(time_s), bool)
    known[between(*record.beats_known)] = True
    classes = beat_classes(record)
    shapes = np.full(len(classes), UNKNOWN)
    if record.database in ("mitdb", "ludb"):
        for symbol, index in SHAPES.items():
            shapes[record.symbols == symbol] = index
    elif record.database == "composed":
        shapes[classes == 0] = 0 if record.name == "drawn" else NOT_PRE_EXCITED
    elif record.database in ("svdb", "qtdb"):
        shapes[classes == 0] = NOT_PRE_EXCITED
    events_s = list(record.beats_s[(classes >= 1) & (classes <= 3)][:: max(1, len(classes) // 300)])

    _label_whole(record, states)
    for start_s, end_s, code in record.rhythms:
        span = between(start_s, end_s)
        if code in FIBRILLATION_CODES:
            states[span, :4] = 1, UNKNOWN, 0, 0
            states[span, NOISY], known[span] = UNKNOWN, False
            states[span, UNREADABLE] = 0
            events_s += [start_s] * 20 + list(np.arange(start_s, end_s, 4))
        elif code in SURE:
            states[span, :4] = 0, code == "VT", code == "AFIB", code == "AFL"
            states[span, UNREADABLE] = 0
        elif code != UNTYPED:
            states[span, FIBRILLATION] = 0
            if code == "SVTA":
                states[span, TACHYCARDIA] = 0
        if code in ("AFL", "PREX", "P", "IVR"):
            events_s += list(np.linspace(start_s, end_s, 40))
        if code == "PREX":
            shapes[(record.beats_s > start_s) & (record.beats_s < end_s) & (classes == 0)] = (
                PRE_EXCITED
            )
        if record.database == "vfdb":
            # Its annotators marked neither short runs nor the atrial rhythm under every label,
            # and much of its VT is fast enough to be called flutter.
            states[span, 2:4] = UNKNOWN if code != "AFIB" else (1, 0)
            states[span, TACHYCARDIA] = 1 if code == "VT" else UNKNOWN
            if code in ("VT", "ASYS"):
                states[span, FIBRILLATION] = UNKNOWN
                events_s += [start_s] * 3
    if record.database in ("mitdb", "svdb", "qtdb"):
        states[:, TACHYCARDIA][states[:, FIBRILLATION] == 0] = 0
        for first, after in ventricular_runs(record):
            run_s = record.beats_s[first:after]
            if np.diff(run_s).mean() < 0.6:
                states[between(run_s[0] - 0.15, run_s[-1] + 0.25), TACHYCARDIA] = 1
            events_s += [run_s[0]] * 5
    if record.database == "cudb":
        # The run-up to fibrillation is often flutter already, and beats after a shock go unmarked.
        for start_s, end_s, code in record.rhythms:
            if code == "VF":
                before = states[between(start_s - 4, start_s), FIBRILLATION]
                before[before == 0] = UNKNOWN
                known[between(start_s - 4, end_s + 30)] = False
    implied = np.full(len(time_s), UNKNOWN, np.int8)
    if record.database == "cinc2017" and record.label in "NA":
        implied[5 * STEP_HZ :] = 0 if record.label == "N" else NOT_SUPRAVENTRICULAR
    implied[(states[:, FIBRILLATION] == 1) | (states[:, TACHYCARDIA] == 1)] = 2
    return Labels(classes, shapes, states, known, implied, np.array(events_s))


def _label_whole(record: Record, states: NDArray[np.int8]) -> None:
    """What follows from the database and from the label of the record as a whole."""
    if record.database == "cinc2017":
        states[:, FIBRILLATION] = 0
        if record.label != "~":
            states[:, TACHYCARDIA] = UNKNOWN if record.label == "O" else 0
            # The first seconds, while the fingers settle, are often unreadable whatever the label.
            states[5 * STEP_HZ :, UNREADABLE] = 0
            states[:, ATRIAL_FIBRILLATION] = record.label == "A"
            states[:, FLUTTER] = 0 if record.label == "N" else UNKNOWN
        else:
            states[:, NOISY] = 1
        if record.label == "N":
            states[5 * STEP_HZ :, NOISY] = 0
    elif record.database == "cinc2015":
        alarm, true = record.label.split(",")
        if true == "0" or alarm in ("Bradycardia", "Tachycardia"):
            states[:, FIBRILLATION] = 0
        if record.label == "Ventricular_Tachycardia,1":
            states[-12 * STEP_HZ :, TACHYCARDIA] = SOMEWHERE
        if true == "0" and alarm.startswith("Ventricular"):
            states[-20 * STEP_HZ :, TACHYCARDIA] = 0
    elif record.database != "vfdb":
        states[:, FIBRILLATION] = 0
        if record.database != "cudb":
            states[:, NOISY:] = 0
        if record.database == "qtdb" and len(record.beats_s):
            states[:, 2:4] = 0
        if record.database == "svdb" and np.mean(beat_classes(record) == 0) > 0.9:
            regular = np.median(np.abs(np.diff(record.beats_s, 2))) < 0.04
            states[:, 2:4] = 0 if regular else UNKNOWN
