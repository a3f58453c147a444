"""What the trainer leaves for others to check: expected outputs, and figures for the docs."""

import struct
from pathlib import Path

import lightgbm
import numpy as np
import torch

from . import beat_network, forests, tap, wave_network
from .candidates import Rows
from .compose import compose
from .network import Network
from .tap import RATE_HZ


def write_expected(models: Path, path: Path) -> None:
    """Each model's input and output on a drawn record, for `src/model/tests.rs`."""
    record = compose(np.random.default_rng(1), None, 0, 60)
    assert record is not None
    signal = tap.condition(record.leads[0], RATE_HZ)[None, : 12 * RATE_HZ]
    matrices = []
    for name, design in (("beats", beat_network.DESIGN), ("waves", wave_network.DESIGN)):
        network = Network(design)
        network.load_state_dict(torch.load(models / f"{name}.pt"))
        matrices += [signal, network(torch.from_numpy(signal))[0, design.delay :].detach().numpy()]
    for name, table in zip(
        ("classes", "atrial"), tap.features(record.leads[0], RATE_HZ, models), strict=True
    ):
        scores = lightgbm.Booster(model_file=models / f"{name}.txt").predict(
            table.rows, raw_score=True
        )
        matrices += [table.rows, np.reshape(scores, (len(table.rows), -1))]
    path.write_bytes(
        b"".join(struct.pack("<II", *m.shape) + m.astype("<f4").tobytes() for m in matrices)
    )


def print_importance(models: Path, rows: Rows) -> None:
    """The features that lowered each forest's loss the most."""
    for name, table in (("classes", rows.classes), ("atrial", rows.atrial)):
        gains = lightgbm.Booster(model_file=models / f"{name}.txt").feature_importance("gain")
        ranked = sorted(zip(100 * gains / gains.sum(), table.names, strict=True), reverse=True)
        print(f"{name}:", "; ".join(f"{feature} {share:.1f} %" for share, feature in ranked[:12]))


def print_paper_protocol(all_rows: list[Rows]) -> None:
    """Beat types as Rodríguez, Goñi and Illarramendi (2005) tested them, on a random third.

    The same patients are on both sides, so the figure flatters, and this forest is thrown away.
    """
    kept = [rows for rows in all_rows if rows.database == "mitdb" and rows.variant == "first"]
    features = np.concatenate([rows.classes.rows[rows.symbols != ""] for rows in kept])
    symbols = np.concatenate([rows.symbols[rows.symbols != ""] for rows in kept])
    types, truth = np.unique(symbols, return_inverse=True)
    seen = np.random.default_rng(0).random(len(truth)) < 2 / 3
    settings = {
        "objective": "multiclass",
        "num_class": len(types),
        "lambda_l2": 1,
        "extra_trees": False,
    }
    forest = lightgbm.train(
        forests.COMMON | settings, lightgbm.Dataset(features[seen], truth[seen]), 100
    )
    right = np.argmax(forest.predict(features[~seen]), axis=1) == truth[~seen]
    print(f"beat protocol: {100 * right.mean():.2f} % of {len(right)} beats, {len(types)} types")
