"""Prints, as JSON, the microvolts of each lead in the rhythm series of the aECG files given."""

import json
import sys
from xml.etree import ElementTree

MICROVOLTS = {"uV": 1, "mV": 1000}


def decode(path: str) -> dict[str, list[float]]:
    leads = {}
    for sequence in ElementTree.parse(path).iterfind("{*}component/{*}series/{*}component/*/*/*"):
        digits = sequence.find("{*}value/{*}digits")
        if digits is None:
            continue
        origin, scale = (
            float(part.get("value")) * MICROVOLTS[part.get("unit")]
            for part in (sequence.find("*/{*}origin"), sequence.find("*/{*}scale"))
        )
        name = sequence.find("{*}code").get("code").removeprefix("MDC_ECG_LEAD_").upper()
        leads[name] = [origin + scale * int(digit) for digit in digits.text.split()]
    return leads


print(json.dumps([decode(path) for path in sys.argv[1:]]))
