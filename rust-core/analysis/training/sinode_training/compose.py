"""Builds records of rhythms that the databases hold too little of, out of single beats.

The beats are one patient's own, or sums of bell curves. The labels follow from the script, and
these records are only ever trained on.
"""

from collections.abc import Callable

import numpy as np

from . import noise
from .noise import log_uniform
from .records import Record
from .tap import RATE_HZ, Floats

BEFORE_S, AFTER_S = 0.3, 0.55
TIME_S = np.arange(-BEFORE_S, AFTER_S, 1 / 256)
Shape = Callable[[str], Floats]
"""Gives a beat of type N, V or j (no P wave), or a lone P wave, on `TIME_S`."""


def _bell(centre_s: float, width_s: float, millivolts: float) -> Floats:
    return np.asarray(millivolts * np.exp(-0.5 * ((TIME_S - centre_s) / width_s) ** 2), np.float32)


def _drawn_shapes(rng: np.random.Generator) -> Shape:
    u = rng.uniform
    p = _bell(-u(0.13, 0.22), u(0.016, 0.028), u(0.05, 0.2))
    qrs = _bell(-u(0.018, 0.035), u(0.006, 0.011), -u(0, 0.2)) + _bell(
        0, u(0.007, 0.014), u(0.6, 1.3)
    )
    qrs += _bell(u(0.018, 0.04), u(0.007, 0.014), -u(0, 0.7))
    t = _bell(u(0.22, 0.33), u(0.035, 0.07), u(-0.2, 0.5))
    wide = _bell(0, u(0.025, 0.045), 1) + _bell(u(0.05, 0.09), u(0.02, 0.04), u(-0.6, 0.2))
    wide += _bell(u(0.22, 0.32), u(0.05, 0.08), -u(0.2, 0.55))
    wide *= rng.choice([-1, 1]) * u(0.7, 2)
    return {"N": p + qrs + t, "j": qrs + t, "V": wide, "p": p}.__getitem__


def _own_shapes(rng: np.random.Generator, record: Record) -> Shape | None:
    lead = np.nan_to_num(record.leads[rng.integers(len(record.leads))])
    rr_s = np.diff(record.beats_s, prepend=0, append=0)
    alone = (rr_s[1:] > 0.65) & (rr_s[:-1] > 0.4)
    normal = record.beats_s[alone & np.isin(record.symbols, list("NLR")) & (rr_s[:-1] > 0.6)]
    ventricular = record.beats_s[alone & (record.symbols == "V")]
    if len(normal) < 50:
        return None

    def cut(time_s: float) -> Floats:
        beat = noise.stretch(
            lead, (time_s - BEFORE_S) * record.rate_hz, record.rate_hz / 256, len(TIME_S)
        )
        return np.asarray(
            beat - np.linspace(beat[:8].mean(), beat[-8:].mean(), len(beat)), np.float32
        )

    first = rng.integers(len(normal) - 30)
    normals = [cut(time_s) for time_s in normal[first : first + 30]]
    wides = [cut(time_s) for time_s in rng.permutation(ventricular)[:40]]
    # A run comes from one focus, so take the beats most like one of them.
    wides = sorted(wides, key=lambda beat: float(np.abs(beat - wides[0]).sum()))[
        : max(1, len(wides) // 5)
    ]
    wides = wides or [_drawn_shapes(rng)("V") * np.ptp(normals[0])]
    after_p = np.clip((TIME_S + 0.1) / 0.03, 0, 1).astype(np.float32)

    def shape(kind: str) -> Floats:
        pool = wides if kind == "V" else normals
        beat = pool[rng.integers(len(pool))]
        if kind == "N":
            return beat
        level = beat[np.abs(TIME_S + 0.085) < 0.015].mean() * np.clip(
            1 - np.abs(TIME_S) / AFTER_S, 0, 1
        )
        return np.asarray((beat - level) * (1 - after_p if kind == "p" else after_p), np.float32)

    return shape


def _script(
    rng: np.random.Generator, duration_s: float
) -> tuple[list[tuple[float, str]], list[tuple[float, float, str]]]:
    """The time and type of each beat, and the rhythms that they make."""
    beats: list[tuple[float, str]] = []
    rhythms = []
    now_s, usual_s = 0.5, 60 / rng.uniform(50, 105)
    choices = ["VT", "IVR", "B", "T", "V", "A", "SVTA", "NOD", "slow", "fast", "ASYS", "VF"]
    choices += ["AFIB", "AFL", "PREX", "P"]
    weights = np.array([6, 2, 1, 1, 3, 2, 1.5, 1, 1.5, 1.5, 2, 1.5, 0.8, 1.3, 1, 0.7])

    def add(kinds: str, intervals_s: list[float], jitter: float = 0.015) -> None:
        nonlocal now_s
        for kind, interval_s in zip(kinds, intervals_s, strict=True):
            now_s += interval_s * (1 + jitter * rng.standard_normal())
            beats.append((now_s, kind))

    while now_s < duration_s:
        count = int(rng.integers(6, 30))
        start_s = now_s
        add("N" * count, [usual_s] * count, rng.uniform(0.005, 0.04))
        rhythms.append((start_s, now_s + 0.25, "N"))
        start_s, code = now_s + 0.25, str(rng.choice(choices, p=weights / weights.sum()))
        count, early_s = int(log_uniform(rng, 3, 60)), usual_s * rng.uniform(0.55, 0.78)
        steady = {
            "VT": ("V", 105, 230),
            "IVR": ("V", 30, 100),
            "NOD": ("j", 38, 65),
            "SVTA": ("S", 140, 220),
        }
        if code in steady:
            kind, low, high = steady[code]
            count = min(count, 20) if high <= 100 else count
            add(
                kind * count,
                [60 / rng.uniform(low, high)] * count,
                log_uniform(rng, 0.004, 0.08 if code == "VT" else 0.03),
            )
        elif code in ("B", "T", "V", "A"):
            cycle = {"T": "VNN", "A": "AN"}.get(code, "VN")
            after_s = usual_s * 1.1 if code == "A" else 2 * usual_s - early_s
            repeats = 1 if code in "VA" else rng.integers(3, 10)
            add(cycle * repeats, [early_s, after_s, usual_s][: len(cycle)] * repeats)
        elif code == "AFIB":
            add("j" * 40, list(0.3 + rng.gamma(4, rng.uniform(0.04, 0.15), 40)))
        elif code == "AFL":
            ratios = rng.choice(rng.choice([2, 3, 4, 4], rng.integers(1, 3)), 36)
            add("j" * 36, list(ratios * 60 / rng.uniform(240, 330)), 0.003)
        elif code == "P":
            add("/" * 15, [60 / rng.uniform(58, 95)] * 15, 0.001)
        elif code == "PREX":
            add("w" * 15, [usual_s] * 15)
        elif code in ("slow", "fast"):
            target_s = 60 / (rng.uniform(18, 45) if code == "slow" else rng.uniform(130, 205))
            ramp = list(np.geomspace(usual_s, target_s, 3 if code == "slow" else 25))
            intervals_s = ramp + [target_s] * (6 if code == "slow" else 40) + ramp[::-1]
            add("N" * len(intervals_s), intervals_s)
        else:
            length_s = log_uniform(rng, 2.5, 20) if code == "ASYS" else rng.uniform(5, 25)
            if code == "ASYS" and rng.random() < 0.5:
                add("p" * int(length_s / usual_s), [usual_s] * int(length_s / usual_s))
            else:
                now_s += length_s
        rhythms.append(
            (start_s, now_s + 0.25, {"slow": "N", "fast": "N", "V": "N", "A": "N"}.get(code, code))
        )
        now_s += 0.25 * (code in ("VT", "SVTA"))
    return beats, rhythms


def _fibrillation(rng: np.random.Generator, length: int) -> Floats:
    disorder = rng.choice([0.1, 1, 1]) * rng.uniform(0.3, 1)
    hertz = rng.uniform(4, 7 if disorder > 0.2 else 5.5) * (
        1 + 0.2 * disorder * noise.wander(rng, length, 3)
    )
    phase = 2 * np.pi * np.cumsum(hertz) / RATE_HZ
    wave = np.sin(phase) + rng.uniform(0, 0.3) * np.sin(2 * phase + rng.uniform(0, 7))
    wave = wave * (1 + 0.4 * disorder * noise.wander(rng, length, 1.5))
    return np.asarray(wave + 0.3 * disorder * noise.wander(rng, length, 14), np.float32)


def _pre_excited(shape: Shape, delta_s: float, height: float) -> Floats:
    """A beat whose QRS complex starts with a slow delta wave, right where the P wave ends."""
    beat = shape("j")
    peak = beat[np.abs(TIME_S) < 0.04]
    delta = (
        np.interp(TIME_S, [-0.02 - delta_s, -0.015, 0.02], [0, height, 0])
        * peak[np.abs(peak).argmax()]
    )
    # The earlier the ventricles are reached, the more the T wave turns against the QRS complex.
    turned = beat * (1 - 4 * (height - 0.3) * np.clip((TIME_S - 0.08) / 0.08, 0, 1))
    return np.asarray(
        turned + delta + np.roll(shape("p"), 3 + int(256 * (0.075 - delta_s))), np.float32
    )


def _atrial_waves(rng: np.random.Generator, code: str, time_s: Floats, beats_s: Floats) -> Floats:
    """The f waves of fibrillation, or the saw teeth of flutter in step with the beats."""
    if code == "AFIB":
        phase = (
            np.cumsum(rng.uniform(5, 8) * (1 + 0.2 * noise.wander(rng, len(time_s), 4))) / RATE_HZ
        )
        return np.asarray(
            0.4 * np.sin(2 * np.pi * phase) * noise.wander(rng, len(time_s), 2), np.float32
        )
    intervals_s = np.diff(beats_s)
    period_s = min(
        np.arange(0.18, 0.252, 0.002), key=lambda p: np.abs(np.sin(np.pi * intervals_s / p)).sum()
    )
    phase = (
        np.interp(time_s, beats_s[1:], np.cumsum(np.round(intervals_s / period_s))) + rng.random()
    )
    teeth = np.sin(2 * np.pi * phase) + rng.uniform(-0.5, 0.5) * np.sin(4 * np.pi * phase)
    return np.asarray(teeth, np.float32)


def compose(
    rng: np.random.Generator, source: Record | None, fold: int, duration_s: float = 300
) -> Record | None:
    """A record from the beats of `source`, or from drawn ones; `None` if it has too few to use."""
    shape = _own_shapes(rng, source) if source else _drawn_shapes(rng)
    if shape is None:
        return None
    beats, rhythms = _script(rng, duration_s)
    length = int((rhythms[-1][1] + 1) * RATE_HZ)
    lead = np.zeros(length, np.float32)
    times_s = np.array([time_s for time_s, _ in beats])
    kinds = np.array([kind for _, kind in beats])
    spike = _bell(
        -rng.uniform(0.05, 0.095),
        rng.uniform(0.003, 0.006),
        rng.choice([-1, 1]) * log_uniform(rng, 0.25, 1.2),
    )
    delta = rng.uniform(0.04, 0.075), rng.uniform(0.25, 0.7)
    for time_s, kind, rr_s in zip(times_s, kinds, np.diff(times_s, prepend=-1), strict=True):
        beat = (
            _pre_excited(shape, *delta)
            if kind == "w"
            else shape({"A": "N", "S": "j", "/": "V"}.get(kind, kind))
        )
        if kind == "/":
            beat = beat + spike * np.ptp(beat)
        # PR and QT shorten as the rate rises; the QRS complex does not.
        outer_s = TIME_S - np.clip(TIME_S, -0.06, 0.08)
        warped_s = TIME_S + outer_s * (np.clip(np.sqrt(rr_s / 0.8), 0.5, 1.1) - 1)
        span = np.arange(
            max(0, int((time_s - 0.4) * RATE_HZ)), min(length, int((time_s + 0.7) * RATE_HZ))
        )
        lead[span] += np.interp(span / RATE_HZ - time_s, warped_s, beat, 0, 0) * rng.normal(1, 0.04)
    size_mv = np.ptp(shape("N"))
    for start_s, end_s, code in rhythms:
        span = np.arange(int(start_s * RATE_HZ), int(end_s * RATE_HZ))
        if code == "VF":
            lead[span] += _fibrillation(rng, len(span)) * size_mv * log_uniform(rng, 0.1, 0.8)
        elif code in ("AFIB", "AFL"):
            beats_s = times_s[(times_s > start_s) & (times_s < end_s)].astype(np.float32)
            waves = _atrial_waves(rng, code, (span / RATE_HZ).astype(np.float32), beats_s)
            lead[span] += waves * size_mv * log_uniform(rng, 0.035, 0.13)
    lead += size_mv * log_uniform(rng, 0.001, 0.015) * noise.coloured(rng, length)
    lead += size_mv * log_uniform(rng, 0.005, 0.1) * noise.wander(rng, length, 0.7)
    real = kinds != "p"
    kinds[kinds == "w"] = "N"
    name = f"from-{source.name}" if source else "drawn"
    known = (0, length / RATE_HZ)
    return Record(
        "composed", name, fold, RATE_HZ, lead[None], times_s[real], kinds[real], known, rhythms
    )
