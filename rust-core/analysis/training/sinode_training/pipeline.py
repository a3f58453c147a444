"""Trains every model from the public databases and puts them where the analyser embeds them.

Each finished step is kept in the work folder, so a run that is stopped goes on where it was.
Delete the folder to start afresh.
"""

import json
import multiprocessing
import pickle
import shutil
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import torch

from . import beat_network, candidates, checks, corpus, forests, tap, wave_network
from .corpus import WORK
from .network import Network, fit
from .records import FOLDS

MODELS = tap.CRATE / "models"
# Steps with a fold left out, and further steps on everything from the first of those networks.
STEPS = {"beats": (12_000, 26_000), "waves": (5_000, 6_000)}


def folder(held_out: int | None) -> Path:
    """Where the models are that have seen every fold but one, or all."""
    path = WORK / ("all" if held_out is None else f"fold{held_out}")
    path.mkdir(parents=True, exist_ok=True)
    return path


def train_network(name: str, held_out: int | None) -> None:
    path = folder(held_out) / f"{name}.bin"
    if not path.exists():
        torch.set_num_threads(1)
        seed = 0 if held_out is None else 1 + held_out
        torch.manual_seed(seed)
        module = beat_network if name == "beats" else wave_network
        network = Network(module.DESIGN)
        if held_out is None:
            network.load_state_dict(torch.load(folder(0) / f"{name}.pt"))
        fit(network, module.batches(held_out, seed), module.loss, STEPS[name][held_out is None])
        torch.save(network.state_dict(), path.with_suffix(".pt"))
        network.export(path)


def rows(fold: int) -> list[candidates.Rows]:
    path = folder(fold) / "rows.pickle"
    if not path.exists():
        path.write_bytes(pickle.dumps(candidates.collect(fold, folder(fold))))
    found: list[candidates.Rows] = pickle.loads(path.read_bytes())
    return found


def train_forests(held_out: int | None) -> None:
    seen = [part for fold in range(FOLDS) if fold != held_out for part in rows(fold)]
    for name, trainer in (("classes", forests.classes), ("atrial", forests.atrial)):
        forest = trainer(seen)
        forest.save_model(folder(held_out) / f"{name}.txt")
        forests.export(forest, folder(held_out) / f"{name}.bin")


def publish() -> None:
    """Embeds the models, notes each record's fold for cross-validation, and prints figures."""
    for model in folder(None).glob("*.bin"):
        shutil.copy(model, MODELS)
    checks.write_expected(folder(None), MODELS / "expected.bin")
    folds = {f"{name}/{r.name}": r.fold for name in corpus.DATABASES for r in corpus.raw()[name]}
    (WORK / "folds.json").write_text(json.dumps(folds))
    all_rows = [part for fold in range(FOLDS) for part in rows(fold)]
    checks.print_importance(folder(None), all_rows[0])
    checks.print_paper_protocol(all_rows)


def main() -> None:
    corpus.conditioned()
    parts = [None, *range(FOLDS)]
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        for stage in (parts[1:], parts[:1]):
            for job in [pool.submit(train_network, name, part) for name in STEPS for part in stage]:
                job.result()
        list(pool.map(rows, range(FOLDS)))
        list(pool.map(train_forests, parts))
    publish()
