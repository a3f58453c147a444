"""Everything that the models are trained on, read once and kept in the work folder."""

import dataclasses
import functools
import os
import pickle
from pathlib import Path

import numpy as np

from . import compose, records, tap
from .records import FOLDS, Record
from .tap import RATE_HZ, REPOSITORY

WORK = Path(os.environ.get("SINODE_TRAINING_WORK", REPOSITORY / "target/training"))
DATABASES = ("mitdb", "svdb", "qtdb", "ludb", "vfdb", "cudb", "cinc2015", "cinc2017")
Corpus = dict[str, list[Record]]


@functools.cache
def raw() -> Corpus:
    """The records as published, and those composed from them."""
    path = WORK / "raw.pickle"
    if not path.exists():
        corpus = {database: list(records.read(database)) for database in DATABASES}
        rng = np.random.default_rng(0)
        sources = [record for database in ("mitdb", "svdb", "qtdb") for record in corpus[database]]
        composed = [compose.compose(rng, record, record.fold) for record in sources * 3]
        composed += [compose.compose(rng, None, index % FOLDS) for index in range(90)]
        corpus["composed"] = [record for record in composed if record]
        _save(path, corpus)
    return _load(path)


def conditioned() -> Corpus:
    """The same records as the networks see them."""
    path = WORK / "conditioned.pickle"
    if not path.exists():
        _save(path, {name: [_condition(record) for record in part] for name, part in raw().items()})
    return _load(path)


def _condition(record: Record) -> Record:
    leads = np.stack([tap.condition(lead, record.rate_hz) for lead in record.leads])
    return dataclasses.replace(record, rate_hz=RATE_HZ, leads=leads)


def _save(path: Path, corpus: Corpus) -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(".partial")
    partial.write_bytes(pickle.dumps(corpus))
    partial.replace(path)


def _load(path: Path) -> Corpus:
    corpus: Corpus = pickle.loads(path.read_bytes())
    return corpus
