"""Prints, as JSON, what wfdb-python reads from a record and its `atr` annotations."""

import json
import math
import sys

import wfdb

record = wfdb.rdrecord(sys.argv[1], smooth_frames=False)
marks = wfdb.rdann(sys.argv[1], "atr")
signals = [
    [None if math.isnan(value) else round(value, 6) for value in signal.tolist()]
    for signal in record.e_p_signal
]
found = {
    "names": record.sig_name,
    "units": record.units,
    "rates": [float(record.fs * count) for count in record.samps_per_frame],
    "start": record.base_datetime.isoformat(),
    "comments": record.comments,
    "signals": signals,
    "times": (marks.sample / marks.fs).tolist(),
    "symbols": "".join(marks.symbol),
    "texts": marks.aux_note,
}
print(json.dumps(found))
