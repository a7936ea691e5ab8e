"""Choosing the rows of a long signal that a plot needs."""

import numpy as np

from pfdroop.arrays import Floats, Indices

POINTS_PER_FIGURE = 400_000
LEAST_POINTS_PER_CURVE = 1_000


def points_per_curve(curves: int) -> int:
    """Each curve's share of the points that a browser draws briskly."""
    return max(LEAST_POINTS_PER_CURVE, POINTS_PER_FIGURE // max(curves, 1))


def extreme_rows(values: Floats, points: int) -> Indices:
    """At most `points` rows, in order: both ends, and each bucket's lowest and highest value."""
    rows = len(values)
    if rows <= points:
        return np.arange(rows)
    size = -(-rows // (points // 2 - 1))
    whole = rows - rows % size
    buckets = values[:whole].reshape(-1, size)
    starts = np.arange(0, whole, size)
    ends = [0, rows - 1]
    if whole < rows:
        ends += [whole + int(values[whole:].argmin()), whole + int(values[whole:].argmax())]
    return np.unique(
        np.concatenate([starts + buckets.argmin(axis=1), starts + buckets.argmax(axis=1), ends])
    )
