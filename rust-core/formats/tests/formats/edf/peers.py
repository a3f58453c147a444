"""Prints what edfio and pyEDFlib read, as a line of JSON for each READER=FILE argument."""

import json
import sys
import warnings

import edfio
import pyedflib


def with_edfio(path):
    edf = edfio.read_bdf(path) if path.endswith(".bdf") else edfio.read_edf(path)
    signals = [(s.label, s.sampling_frequency, s.data) for s in edf.signals]
    return signals, [(a.onset, a.text) for a in edf.annotations]


def with_pyedflib(path):
    with pyedflib.EdfReader(path) as edf:
        signals = [
            (edf.getLabel(i), edf.getSampleFrequency(i), edf.readSignal(i))
            for i in range(edf.signals_in_file)
        ]
        onsets, _, texts = edf.readAnnotations()
        return signals, list(zip(onsets.tolist(), texts.tolist(), strict=True))


warnings.simplefilter("ignore")
for argument in sys.argv[1:]:
    reader, path = argument.split("=", 1)
    signals, annotations = {"edfio": with_edfio, "pyedflib": with_pyedflib}[reader](path)
    leads = [(label, rate, len(data), data[::37].tolist()) for label, rate, data in signals]
    print(json.dumps({"leads": leads, "annotations": annotations}))
