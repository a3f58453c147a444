"""Runs stages of the Rust analyser, so that training sees what runs live."""

import functools
import io
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

CRATE = Path(__file__).resolve().parents[2]
REPOSITORY = CRATE.parents[1]
RATE_HZ = 128


@functools.cache
def program() -> Path:
    """The analyser's `tap` example, built on first use."""
    build = "cargo build --quiet --release -p sinode-analysis --features training --example tap"
    subprocess.run(build.split(), cwd=REPOSITORY, check=True)
    return Path(os.environ.get("CARGO_TARGET_DIR", REPOSITORY / "target")) / "release/examples/tap"


def run(stage: str, millivolts: Floats, rate_hz: float, *arguments: str) -> bytes:
    """What a stage prints for one lead."""
    microvolts = (millivolts * 1000).astype("<f4").tobytes()
    command = [str(program()), stage, str(rate_hz), *arguments]
    return subprocess.run(command, input=microvolts, stdout=subprocess.PIPE, check=True).stdout


def condition(millivolts: Floats, rate_hz: float) -> Floats:
    """One lead as the networks see it: 128 Hz, 0.7 to 40 Hz, zero where missing."""
    return np.nan_to_num(np.frombuffer(run("condition", millivolts, rate_hz), "<f4"))


@dataclass
class Table:
    """What a forest is asked about each candidate beat."""

    names: list[str]
    times_s: Floats
    rows: Floats


def features(millivolts: Floats, rate_hz: float, models: Path) -> tuple[Table, Table]:
    """The features for the class and atrial forests, from the networks in a folder."""
    output = io.BytesIO(run("features", millivolts, rate_hz, str(models)))

    def table() -> Table:
        names = output.readline().decode().strip().split("\t")
        values = np.frombuffer(output.read(4 * int(output.readline())), "<f4").reshape(
            -1, len(names)
        )
        return Table(names[1:], values[:, 0], values[:, 1:])

    return table(), table()
