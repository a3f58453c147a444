"""Trains the two forests with LightGBM, and writes them as `src/model/forest.rs` reads them."""

import struct
from pathlib import Path
from typing import Any

import lightgbm
import numpy as np

from .candidates import ARTEFACT, NORMAL, Rows

COMMON: dict[str, Any] = {
    "num_threads": 1,
    "deterministic": True,
    "force_row_wise": True,
    "seed": 0,
    "verbosity": -1,
    "use_missing": False,
    "max_bin": 63,
    # Beats of one patient are nearly copies, so they need more restraint than their count suggests.
    "extra_trees": True,
    "feature_fraction": 0.5,
    "lambda_l2": 20,
    "max_delta_step": 3,
}
CLASS_TREES, ATRIAL_TREES = 70, 120
DATABASE_WEIGHTS = {"composed": 0.4, "vfdb": 0.3}


def classes(all_rows: list[Rows]) -> lightgbm.Booster:
    rng = np.random.default_rng(0)
    features, truths, weights = [], [], []
    for rows in all_rows:
        if not (rows.truth >= 0).any():
            continue
        # Most beats are plainly normal; a tenth of those, each counting for ten, says as much.
        plain = (rows.truth == NORMAL) & (rows.classes.rows[:, :2] > 4).all(1)
        kept = (rows.truth >= 0) & (~plain | (rng.random(len(plain)) < 0.1))
        # No one patient's thousand ectopic beats should decide what they look like.
        counts = np.bincount(rows.truth[rows.truth >= 0], minlength=ARTEFACT + 1)
        restraint = np.minimum(1, np.sqrt(300 / np.maximum(counts, 1)))
        restraint[NORMAL] = 1
        features.append(rows.classes.rows[kept])
        truths.append(rows.truth[kept])
        weights.append(
            (np.where(plain, 10, 1) * restraint[rows.truth])[kept]
            * DATABASE_WEIGHTS.get(rows.database, 1)
        )
    data = lightgbm.Dataset(
        np.concatenate(features), np.concatenate(truths), weight=np.concatenate(weights)
    )
    settings = {
        "objective": "multiclass",
        "num_class": ARTEFACT + 1,
        "num_leaves": 24,
        "learning_rate": 0.13,
        "min_data_in_leaf": 100,
    }
    return lightgbm.train(COMMON | settings, data, CLASS_TREES)


def atrial(all_rows: list[Rows]) -> lightgbm.Booster:
    features, truths, weights = [], [], []
    for rows in all_rows:
        kept = np.flatnonzero(rows.fibrillating_atria >= 0)[::2]
        # A composed rhythm is over before the features have forgotten the one before it.
        if len(kept) and rows.database != "composed":
            features.append(rows.atrial.rows[kept])
            truths.append(rows.fibrillating_atria[kept])
            weights.append(np.full(len(kept), min(1, 150 / len(kept))))
    data = lightgbm.Dataset(
        np.concatenate(features), np.concatenate(truths), weight=np.concatenate(weights)
    )
    settings = {
        "objective": "binary",
        "num_leaves": 12,
        "learning_rate": 0.08,
        "min_data_in_leaf": 200,
    }
    return lightgbm.train(COMMON | settings, data, ATRIAL_TREES)


def export(forest: lightgbm.Booster, path: Path) -> None:
    """Each tree's nodes in pre-order: feature (u16), node for "above" (u16) and value (f32)."""

    def flatten(node: dict[str, Any], first: int) -> list[bytes]:
        if "leaf_value" in node:
            return [struct.pack("<HHf", 0, 0, node["leaf_value"])]
        below = flatten(node["left_child"], first + 1)
        above = first + 1 + len(below)
        threshold = np.float32(node["threshold"])
        if float(threshold) > node["threshold"]:
            threshold = np.nextafter(threshold, np.float32(-np.inf))
        return [
            struct.pack("<HHf", node["split_feature"], above, threshold),
            *below,
            *flatten(node["right_child"], above),
        ]

    model = forest.dump_model()
    parts = [struct.pack("<I", len(model["tree_info"]))]
    for index, tree in enumerate(model["tree_info"]):
        nodes = flatten(tree["tree_structure"], 0)
        parts += [struct.pack("<II", index % model["num_tree_per_iteration"], len(nodes)), *nodes]
    path.write_bytes(b"".join(parts))
