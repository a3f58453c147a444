"""Prints, for each MIT-BIH record named, its reference annotations and their Holter figures.

The figures are worked out on whole arrays of sample numbers, sharing nothing with the Rust.
"""

import json
import re
import sys

import numpy as np
import wfdb

CLASSES = {"N": "NLRej", "S": "AaJS", "V": "VE", "F": "F", "Q": "/fQ", "!": "!"}
CLASS_OF = {symbol: name for name, symbols in CLASSES.items() for symbol in symbols}
RHYTHMS = ("AFIB", "AFL", "SVTA", "NOD", "P", "VFL")


def describe(path: str) -> dict[str, object]:
    header, notes = wfdb.rdheader(path), wfdb.rdann(path, "atr")
    hz, length = header.fs, header.sig_len
    marks = list(zip(notes.sample.tolist(), notes.symbol, notes.aux_note, strict=True))
    changes = [(at, text.strip("(\0")) for at, symbol, text in marks if symbol == "+"]
    ends = [at for at, _ in changes[1:]] + [length]
    episodes = [
        (code, at, end) for (at, code), end in zip(changes, ends, strict=True) if code in RHYTHMS
    ]
    at = np.array([at for at, symbol, _ in marks if symbol in CLASS_OF])
    symbols = np.array([symbol for _, symbol, _ in marks if symbol in CLASS_OF])

    def within(*codes: str) -> np.ndarray:
        """For each sample, whether it is in one of these rhythms."""
        mask = np.zeros(length, dtype=bool)
        for code, start, end in episodes:
            mask[start:end] |= code in codes
        return mask

    def touching(*codes: str) -> np.ndarray:
        """For each interval, whether any of it is in one of these rhythms."""
        return np.diff(np.concatenate([[0], np.cumsum(within(*codes))])[at]) > 0

    classes = np.array([CLASS_OF[symbol] for symbol in symbols])
    classes[(classes == "S") & within("AFIB")[at]] = "N"
    classes[within("VFL")[at]] = "!"
    is_beat, rr = classes != "!", np.diff(at)
    measured = is_beat[1:] & is_beat[:-1] & ~touching("VFL")
    is_sinus = np.isin(symbols, list("NLR"))
    is_nn = measured & is_sinus[1:] & is_sinus[:-1] & (rr < 2 * hz) & ~touching(*RHYTHMS)
    steps = np.diff(rr)[is_nn[1:] & is_nn[:-1]]
    pauses = rr[measured & (rr >= 2 * hz)]
    figures = {
        "/whole/beats": is_beat.sum(),
        "/whole/mean_bpm": 60 * hz / rr[measured].mean(),
        "/whole/pauses": len(pauses),
        "/fibrillation/burden_percent": 100 * within("AFIB").mean(),
    }
    if len(steps) >= 30:
        figures |= {
            "/variability/intervals": is_nn.sum(),
            "/variability/sdnn_ms": 1000 * rr[is_nn].std(ddof=1) / hz,
            "/variability/rmssd_ms": 1000 * np.sqrt(np.mean(steps**2)) / hz,
            "/variability/pnn50_percent": 100 * np.mean(20 * np.abs(steps) > hz),
        }
    if len(pauses):
        figures["/longest_pause/end_s"] = at[1:][np.argmax(rr * measured)] / hz
    text = classes[0] + "".join(np.char.add(np.where(measured, "", " "), classes[1:]))
    for letter, name in ("v", "ventricular"), ("s", "supraventricular"):
        groups = np.array([len(group) for group in re.findall(f"{letter.upper()}+", text)])
        figures[f"/whole/{letter}_beats"] = groups.sum()
        figures[f"/{name}/singles"] = (groups == 1).sum()
        figures[f"/whole/{letter}_couplets"] = (groups == 2).sum()
        figures[f"/whole/{letter}_runs"] = (groups >= 3).sum()
        if (groups >= 3).any():
            figures[f"/{name}/longest_run/beats"] = groups.max()
    return {
        "duration_s": length / hz,
        "beats": [(at / hz, symbol) for at, symbol, _ in marks if symbol in [*CLASS_OF, "|"]],
        "episodes": [(code, start / hz, end / hz) for code, start, end in episodes],
        "figures": {pointer: float(value) for pointer, value in figures.items()},
    }


print(json.dumps([describe(path) for path in sys.argv[1:]]))
