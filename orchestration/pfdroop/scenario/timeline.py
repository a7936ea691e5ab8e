"""Time in a scenario: load events, the levels between them, and the output rows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from pfdroop.arrays import Floats
from pfdroop.scenario.fields import Bus, BusLabel, Entry, NotNegative, Number
from pfdroop.scenario.network import Load

_LARGEST_EXACT_INTEGER = 2**53
_ROUNDING_IN_STEPS = 1e-6
_SAME_TIME = 1e-12  # of the time, or of 1 s; wider than what an FMU's solver takes as one instant


class Event(Entry):
    """A lasting step in the constant-power load at a bus."""

    at_s: NotNegative
    bus: BusLabel
    add_load_mw: Number


@dataclass(frozen=True)
class Level:
    """A span of constant load. `bus_load_mw` follows `Scenario.buses`; `load_mw` is its sum."""

    start_s: float
    end_s: float
    load_mw: float
    bus_load_mw: tuple[float, ...]


def load_levels(
    buses: Sequence[Bus], loads: Sequence[Load], events: Sequence[Event], stop_s: float
) -> tuple[Level, ...]:
    """The base load, then one level for each distinct time of the sorted `events`."""
    load_at = dict.fromkeys(buses, 0.0)
    for load in loads:
        load_at[load.bus] += load.p_mw

    def level(start_s: float, end_s: float) -> Level:
        bus_load_mw = tuple(load_at.values())
        return Level(start_s, end_s, math.fsum(bus_load_mw), bus_load_mw)

    levels: list[Level] = []
    start_s = 0.0
    for event in events:
        if not levels or event.at_s > start_s:
            levels.append(level(start_s, event.at_s))
            start_s = event.at_s
        load_at[event.bus] += event.add_load_mw
    return (*levels, level(start_s, stop_s))


def row_count(stop_s: float, step_s: float) -> int:
    """How many output rows a run has. A multiple within rounding of `stop_s` is the last row."""
    return max(math.ceil(stop_s / step_s - _ROUNDING_IN_STEPS), 1) + 1


def row_times(stop_s: float, step_s: float) -> Floats:
    """The multiples of `step_s` below `stop_s`, then `stop_s`.

    Each is the float of its decimal, so that a row meets an event written for the same time:
    3 * 0.1 is not 0.3, but 3 * 1 / 10 is.
    """
    rows = row_count(stop_s, step_s)
    times = _multiples(np.arange(rows, dtype=np.float64), rows, step_s)
    times[-1] = stop_s
    return times


def aligned(events: Sequence[Event], stop_s: float, step_s: float) -> tuple[Event, ...]:
    """The events, each moved onto the row or earlier event that it misses by rounding alone."""
    times = sorted({event.at_s for event in events})
    nearest = _multiples(np.rint(np.divide(times, step_s)), row_count(stop_s, step_s), step_s)
    moved, last = {}, 0.0
    for time, row in zip(times, nearest.tolist(), strict=True):
        near = (at for at in (stop_s, row, last) if abs(at - time) <= _SAME_TIME * max(time, 1))
        moved[time] = last = next(near, time)
    return tuple(
        event
        if (at_s := moved[event.at_s]) == event.at_s
        else event.model_copy(update={"at_s": at_s})
        for event in events
    )


def _multiples(times: Floats, rows: int, step_s: float) -> Floats:
    """Turn the numbers of rows into their times, in place."""
    step = Fraction(str(step_s))
    if max(rows * step.numerator, step.denominator) <= _LARGEST_EXACT_INTEGER:
        times *= step.numerator
        times /= step.denominator
    else:
        times *= step_s
    return times
