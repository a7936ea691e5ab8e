"""Rows of numbers as the text that "%.12g" gives, several times faster.

orjson prints the shortest digits that identify a float. For a float already rounded to 12 digits,
those are the same. The few numbers for which this is not certain are left to "%.12g".
"""

import numpy as np
import orjson

from pfdroop.arrays import Floats

_DIGITS = 12
_WITHOUT_EXPONENT = 1e-4, 1e11
_POWERS_OF_TEN = np.array([float(10**exponent) for exponent in range(_DIGITS + 5)])
_NEARLY_HALF = 0.499  # scaling errs by 1e-4 of the last digit, so it may tip a closer tie


def csv_lines(rows: Floats) -> bytes:
    """At least one row, each ended by a line feed."""
    values = np.ascontiguousarray(rows, dtype=float)
    size = np.abs(values)
    ordinary = (size >= _WITHOUT_EXPONENT[0]) & (size < _WITHOUT_EXPONENT[1])
    exponent = np.floor(np.log10(np.where(ordinary, size, 1))).astype(np.intp)
    scale = _POWERS_OF_TEN[_DIGITS - 1 - exponent]
    ordinary |= size == 0
    scaled = np.where(ordinary, values, np.nan) * scale
    whole = np.rint(scaled)
    certain = np.abs(scaled - whole) < _NEARLY_HALF
    rounded = np.where(certain, whole / scale, np.nan)
    lines = [orjson.dumps(row, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1] for row in rounded]
    text = (b"\n".join(lines) + b"\n").replace(b".0,", b",").replace(b".0\n", b"\n")
    return text.replace(b"null", b"%.12g") % tuple(values[~certain].tolist())
