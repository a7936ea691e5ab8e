"""The eight tests: what the bench does in each, and what must come of it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pfdroop.report.conformance import Criterion
from pfdroop.studies.conformance.bench import NEIGHBOUR_SIZE, Programme, Span, Stage
from pfdroop.studies.conformance.criteria import (
    ACCURACY,
    BAND,
    SETTLING_S,
    at_least,
    at_most,
    final_error,
    last_second,
    observed,
    rides_through,
    settles,
    settling_s,
    time_to_band,
)
from pfdroop.studies.conformance.subject import Nameplate

_LEAD_S = 1.0
_HOLD_S = 10.0
_LONG_S = 60.0
_OVERLOAD = 0.2
_RATIO = 5.0


@dataclass(frozen=True)
class Procedure:
    """A test. `judge` is given the spans of each programme, in their order."""

    key: str
    title: str
    method: str
    programmes: Mapping[str, Programme]
    judge: Callable[..., list[Criterion]]


def procedures(plate: Nameplate) -> list[Procedure]:
    """All tests for a unit with this nameplate."""
    tests = _slope, _limits, _windup, _sharing, _ramp, _phase_jumps, _strength, _islanding
    return [test(plate) for test in tests]


def _lead(plate: Nameplate, ratio: float) -> Stage:
    """At rest on a grid at nominal frequency."""
    return Stage(_LEAD_S, plate.clipped(plate.p_set), ratio=ratio)


def _asked(plate: Nameplate, demand: float, hold_s: float = _HOLD_S) -> Stage:
    """The grid moves to the frequency at which the droop line asks for `demand`."""
    return Stage(hold_s, plate.clipped(demand), plate.offset_hz(demand), _RATIO, ramp_s=0.25)


def _alone(plate: Nameplate, load: float, hold_s: float = _HOLD_S) -> Stage:
    return Stage(hold_s, load, plate.offset_hz(load), load=load)


def _slope(plate: Nameplate) -> Procedure:
    def judge(spans: Sequence[Span]) -> list[Criterion]:
        power = [last_second(span.power).mean() for span in spans[1:]]
        gain = np.polyfit([span.stage.offset_hz for span in spans[1:]], power, 1)[0]
        droop = -1 / (gain * plate.nominal_hz) if gain else math.inf
        return [
            observed("Measured droop", 100 * droop, "%", "From a line through the four points."),
            at_most(
                "Error of the slope",
                100 * abs(droop / plate.droop - 1),
                2,
                "%",
                "A unit's share of every imbalance is wrong by as much as its slope.",
            ),
            at_most(
                "Distance from the droop line",
                final_error(spans[1:]),
                ACCURACY,
                "pu",
                "A wrong set point or a dead band can leave the slope right, and the power wrong.",
            ),
        ]

    stages = [_asked(plate, plate.within(share)) for share in (0.2, 0.4, 0.6, 0.8)]
    method = (
        "The grid holds the four frequencies at which the droop line asks for 20, 40, 60 and 80% "
        f"of the range between the limits, for {_HOLD_S:g} s each."
    )
    return Procedure("slope", "Droop slope", method, {"": [_lead(plate, _RATIO), *stages]}, judge)


def _limits(plate: Nameplate) -> Procedure:
    def judge(spans: Sequence[Span]) -> list[Criterion]:
        reason = "Past its limit a unit overloads its source; short of it, it withholds reserve."
        upper, lower = spans[2], spans[4]
        return [
            at_most("Distance from the upper limit", final_error([upper]), ACCURACY, "pu", reason),
            at_most("Distance from the lower limit", final_error([lower]), ACCURACY, "pu", reason),
            settles("Time to settle on a limit", [upper, lower]),
        ]

    stages = [_lead(plate, _RATIO)]
    for demand in (plate.p_max + _OVERLOAD, plate.p_min - _OVERLOAD):
        stages += [_asked(plate, plate.within(0.5), 5), _asked(plate, demand, 2 * _HOLD_S)]
    method = (
        f"The grid's frequency asks for {_OVERLOAD:g} pu more than the upper limit, and later for "
        f"as much less than the lower one, for {2 * _HOLD_S:g} s each."
    )
    return Procedure("limits", "Power limits", method, {"": stages}, judge)


def _windup(plate: Nameplate) -> Procedure:
    def judge(spans: Sequence[Span], forced: Sequence[Span]) -> list[Criterion]:
        overloads, releases = spans[1::2], spans[2::2]
        short, long = (np.array([settling_s([s]) for s in releases[i : i + 2]]) for i in (0, 2))
        recovered = np.isfinite([short, long]).all()
        unjudged = (
            "No limiter can hold its limit here. An integrator then winds up and lowers the "
            "frequency without bound, which a design may rely on to have load shed."
        )
        return [
            settles(f"Recovery after {_LONG_S:g} s", releases[2:]),
            at_most(
                f"Its excess over that after {_HOLD_S:g} s",
                (long - short).max() if recovered else math.inf,
                0.5,
                "s",
                "A state that grows during an overload takes longer to unwind after a longer one.",
            ),
            at_most(
                "Time to settle on the other limit",
                settling_s(overloads[3:]),
                SETTLING_S,
                "s",
                "An idle limiter that winds up acts late, or never, when its turn comes.",
            ),
            observed(
                "Overloaded alone: lowest frequency",
                plate.nominal_hz + forced[1].offset_hz.min(),
                "Hz",
                unjudged,
            ),
            observed(
                "Overloaded alone: recovery",
                _frequency_settling_s(plate, forced[2]),
                "s",
                "Until the frequency is back on the droop line. It is not judged either.",
            ),
        ]

    above, below, middle = plate.p_max + _OVERLOAD, plate.p_min - _OVERLOAD, plate.within(0.5)
    stages = [_lead(plate, _RATIO)]
    for hold_s in (_HOLD_S, _LONG_S):
        for demand in (above, below):
            stages += [_asked(plate, demand, hold_s), _asked(plate, middle)]
    stages.append(_asked(plate, above))
    forced = [_alone(plate, middle, _LEAD_S), _alone(plate, plate.p_max + 0.05, 30)]
    forced.append(_alone(plate, middle, 20))
    method = (
        f"The grid's frequency asks for {_OVERLOAD:g} pu past each limit in turn, for "
        f"{_HOLD_S:g} s and then for {_LONG_S:g} s, and for the middle of the range in between. "
        "In a second run the unit alone carries 0.05 pu more than its upper limit for 30 s."
    )
    programmes = {"on a grid": stages, "overloaded alone": forced}
    return Procedure("windup", "Windup", method, programmes, judge)


def _sharing(plate: Nameplate) -> Procedure:
    def shared(demand: float, hold_s: float = _HOLD_S) -> Stage:
        power = plate.clipped(demand)
        load = power + NEIGHBOUR_SIZE * (demand - plate.within(0.5))
        return Stage(hold_s, power, plate.offset_hz(demand), neighbour=True, load=load)

    def judge(spans: Sequence[Span]) -> list[Criterion]:
        return [
            at_most(
                "Error of its share",
                final_error(spans[:3]),
                ACCURACY,
                "pu",
                "Units with the same droop must share a change of load by their ratings.",
            ),
            at_most(
                "Error of its share at the limit",
                final_error(spans[3:]),
                ACCURACY,
                "pu",
                "A unit on its limit must leave the rest of the load to its neighbour.",
            ),
            settles("Settling time", spans[1:]),
        ]

    stages = [shared(plate.within(0.5), _LEAD_S), shared(plate.within(0.25))]
    stages += [shared(plate.within(0.75)), shared(plate.p_max + _OVERLOAD, 2 * _HOLD_S)]
    method = (
        "The unit forms an island with a neighbour of twice its rating, the same droop and no "
        "limits. The load steps twice within the unit's range, and then past it."
    )
    return Procedure("sharing", "Load sharing", method, {"": stages}, judge)


def _ramp(plate: Nameplate) -> Procedure:
    stages = [
        Stage(_HOLD_S, plate.clipped(plate.demand(offset_hz)), offset_hz, 10, ramp_s=0.25)
        for offset_hz in (1, 0, -1, 0)
    ]
    method = "The grid ramps by +1 Hz, back, -1 Hz and back at 4 Hz/s; short-circuit ratio 10."
    programmes = {"": [_lead(plate, 10), *stages]}
    return Procedure("ramp", "Frequency ramp", method, programmes, rides_through)


def _phase_jumps(plate: Nameplate) -> Procedure:
    lead = _lead(plate, 3)

    def judge(spans: Sequence[Span]) -> list[Criterion]:
        kept = []
        for before, span in pairwise(spans):
            sign = math.copysign(1, before.stage.phase_deg - span.stage.phase_deg)
            swing = sign * (span.power[:2] - before.power[-1])
            room = plate.p_max - lead.power if sign > 0 else lead.power - plate.p_min
            if room > 0:  # towards a limit on which it rests, a unit owes nothing
                kept.append(swing[1] / min(swing[0], room) if swing[0] > 0 else 0)
        held = at_least(
            "Opposing power left after 10 ms",
            100 * min(kept),
            33,
            "%",
            "A grid-forming unit holds its angle for a moment, and so opposes the jump. One that "
            "follows the grid cancels the swing. It counts only up to the unit's limit.",
        )
        return [held, *rides_through(spans)]

    stages = [replace(lead, hold_s=_HOLD_S, phase_deg=angle) for angle in (10, 0, 25, 0)]
    method = "The grid's phase jumps by +10, -10, +25 and -25 degrees; short-circuit ratio 3."
    return Procedure("phase", "Phase jumps", method, {"": [lead, *stages]}, judge)


def _strength(plate: Nameplate) -> Procedure:
    stages = [replace(_lead(plate, ratio), hold_s=_HOLD_S) for ratio in (10, 3, 2, 1.5, 3)]
    method = "The short-circuit ratio steps from 20 to 10, 3, 2, 1.5 and back to 3."
    programmes = {"": [_lead(plate, 20), *stages]}
    return Procedure("strength", "Grid strength", method, programmes, rides_through)


def _islanding(plate: Nameplate) -> Procedure:
    def judge(*runs: Sequence[Span]) -> list[Criterion]:
        islands = [spans[1] for spans in runs]
        overshoot = max(
            max(
                span.offset_hz.max() - max(span.stage.offset_hz, 0),
                min(span.stage.offset_hz, 0) - span.offset_hz.min(),
                0,
            )
            for span in islands
        )
        return [
            at_most(
                "Settling time of the frequency",
                max(_frequency_settling_s(plate, span) for span in islands),
                SETTLING_S,
                "s",
                "With no grid to follow, the unit must set the frequency of its droop line, "
                f"within the worth of {BAND:g} pu.",
            ),
            at_most(
                "Overshoot of the frequency",
                overshoot,
                0.5,
                "Hz",
                "A swing well past the final frequency may trip loads that the island can carry.",
            ),
        ]

    programmes = {
        label: [replace(_lead(plate, 10), load=load), _alone(plate, load)]
        for label, load in (("high load", plate.within(0.8)), ("low load", plate.within(0.2)))
    }
    method = (
        "The grid opens and leaves the unit alone with a load at 80% of the range between its "
        "limits; in a second run, at 20%."
    )
    return Procedure("islanding", "Islanding", method, programmes, judge)


def _frequency_settling_s(plate: Nameplate, span: Span) -> float:
    band_hz = BAND * plate.droop * plate.nominal_hz
    return time_to_band(span.offset_hz - span.stage.offset_hz, band_hz)
