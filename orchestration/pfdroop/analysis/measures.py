"""Measures of one load level, from samples that do not depend on the output step."""

import math

import numpy as np

from pfdroop.arrays import Floats
from pfdroop.scenario import Level

SETTLING_BAND = 1e-3
"""Of each converter's rating."""

FREQUENCY_BAND_HZ = 1e-3

_WINDOW_S = 0.5
_FIRST_GAP_S = 1e-6
_GROWTH = 1.02


def last_probe(level: Level, is_last: bool) -> float:
    """The time that stands for a level's end: just before the next level's step."""
    time = level.end_s - (0 if is_last else 1e-9 * max(1, level.end_s))
    return time if time - level.start_s > _FIRST_GAP_S else level.start_s


def late_probes(level: Level) -> Floats:
    """The times that begin the last two quarters of a level."""
    return np.linspace(level.start_s, level.end_s, 5)[2:4]


def probe_times(level: Level, is_last: bool, most: int, corners: Floats) -> Floats:
    """Times within a level: close together after its step, and ever further apart.

    While something moves, they also lie evenly all through it, and on the timeline's `corners`.
    """
    last = last_probe(level, is_last)
    if not (duration := last - level.start_s):
        return np.array([level.start_s])
    count = min(most, 2 + int(math.log(duration / _FIRST_GAP_S, _GROWTH)))
    elapsed = _FIRST_GAP_S * (duration / _FIRST_GAP_S) ** (np.arange(count - 1) / (count - 1))
    times = [np.array([level.start_s, last]), level.start_s + elapsed, late_probes(level)]
    if level.moving:
        own = corners[slice(*np.searchsorted(corners, [level.start_s, last]))]
        evenly = np.linspace(level.start_s, last, min(most, count + 10 * len(own)))
        times += [evenly, own[:: 1 + len(own) // most]]
    return np.unique(np.minimum(np.concatenate(times), last))


def excess(power: Floats, lowest: Floats, highest: Floats) -> Floats:
    """How far each power lies past a limit, or else a negative distance to the nearer one."""
    return np.maximum(power - highest, lowest - power)


def positive_area(times: Floats, values: Floats) -> float:
    """The integral of the positive part of each column, summed. Samples are joined by lines."""
    before, after = values[:-1], values[1:]
    positive = np.maximum(before, 0) + np.maximum(after, 0)
    span = np.abs(before) + np.abs(after)
    share = np.divide(positive, span, out=np.zeros_like(span), where=span > 0)
    return float(np.diff(times) @ (positive * share / 2).sum(axis=1))


def settling_time(times: Floats, power: Floats, steady: Floats, rating: Floats) -> float | None:
    """How long until every power stays in its band; None if one is outside at the end."""
    distance = (np.abs(power - steady) / rating).max(axis=1)
    outside = np.flatnonzero(distance > SETTLING_BAND)
    if not outside.size:
        return 0.0
    last = outside[-1]
    if last == len(times) - 1:
        return None
    share = (distance[last] - SETTLING_BAND) / (distance[last] - distance[last + 1])
    return float(times[last] + share * (times[last + 1] - times[last]) - times[0])


def rate_of_change(times: Floats, f_hz: Floats) -> float:
    """The largest change over 500 ms, per second. The first value held before the first time."""
    ends = np.append(times, np.minimum(times + _WINDOW_S, times[-1]))
    change = np.interp(ends, times, f_hz) - np.interp(ends - _WINDOW_S, times, f_hz)
    return float(abs(change).max() / _WINDOW_S)
