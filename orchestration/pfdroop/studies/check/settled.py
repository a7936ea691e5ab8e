"""The end of each level against its predicted steady state."""

import math
from time import monotonic

import numpy as np

from pfdroop.analysis.equilibria import Reference, predictions
from pfdroop.analysis.stability import is_unstable, level_modes
from pfdroop.analysis.steady_state import SteadyState
from pfdroop.arrays import Floats
from pfdroop.reference.integrate import hold
from pfdroop.report.summary import CheckItem
from pfdroop.scenario import Level, Scenario
from pfdroop.simulation.levels import predicted_frequency, quantity
from pfdroop.simulation.result import Result
from pfdroop.studies.check.differences import in_tolerances, worst

_HOLDS_S = np.geomspace(1, 1e8, 9)
_HOLD_BUDGET_S = 5.0  # for all levels
_NOISE = 1e-4  # of the tolerance

# A point is the converters' powers, and after them the system frequency.


def check_settled(
    result: Result, reference: Reference, level_ends: list[Floats] | None
) -> tuple[list[CheckItem], list[str]]:
    """The items and the notes. `level_ends` are the reference's states, where they are known.

    A level that ends away from its prediction is compared after adding the movement that the
    reference still makes. Without that, it is compared if it has stopped moving.
    """
    scenario, summaries, levels = result.scenario, result.summary["levels"], result.scenario.levels
    misses, ends, carried, skipped = [], [], 0, 0
    steady, deadline = predictions(scenario), monotonic() + _HOLD_BUDGET_S
    for index, summary in enumerate(summaries, start=len(levels) - len(summaries)):
        if (target := steady[index]) is None:
            continue
        point = np.array([*summary["p_mw"].values(), summary["f_hz"]])
        if in_tolerances(scenario, _miss(scenario, target, point)) > 1:
            left = None
            if level_ends and not is_unstable(scenario, index):
                left = _movement_left(
                    scenario, reference, levels[index], level_ends[index], target, deadline
                )
            if left is not None:
                point, carried = point + left, carried + 1
            elif not _has_stopped(result, index, point):
                skipped += 1
                continue
        misses.append(_miss(scenario, target, point))
        ends.append(levels[index].end_s)
    items = [
        worst(scenario, q, "the steady states", np.array([m[q] for m in misses]), np.array(ends))
        for q in (misses[0] if misses else ())
    ]
    notes = [
        f"{count} of {len(summaries)} levels ended away from the predicted steady state{what}"
        for count, what in (
            (
                carried,
                ". The movement that the reference still makes with the load held was added.",
            ),
            (skipped, " and still moving, so they were not compared with it."),
        )
        if count
    ]
    return items, notes


def _point(scenario: Scenario, power: Floats, frequency: Floats) -> Floats:
    rating = [unit.rating_mva for unit in scenario.converters]
    return np.append(power, np.average(frequency, weights=rating))


def _as_differences(change: Floats) -> dict[str, Floats]:
    return {"p_mw": change[:-1], "f_hz": change[-1:]}


def _miss(scenario: Scenario, target: SteadyState, point: Floats) -> dict[str, Floats]:
    return _as_differences(point - [*target.p_mw, predicted_frequency(scenario, target, point[-1])])


def _movement_left(
    scenario: Scenario,
    reference: Reference,
    level: Level,
    state: Floats,
    target: SteadyState,
    deadline: float,
) -> Floats | None:
    """How far the reference still moves from `state` with the load held; None if it never rests."""

    def observed(at: Floats) -> Floats:
        signals = reference.signals(at, level)
        return _point(scenario, signals["p_mw"], signals["f_hz"])

    first = before = point = observed(state)
    for duration in _HOLDS_S:
        if in_tolerances(scenario, _miss(scenario, target, point)) < 0.01:
            return point - first
        reached = hold(reference, state, level, np.array([duration]), deadline=deadline)
        if not len(reached):
            return None
        state = reached[-1]
        before, point = point, observed(state)
    return point - first if in_tolerances(scenario, _as_differences(point - before)) < 1 else None


def _has_stopped(result: Result, index: int, point: Floats) -> bool:
    """Whether even the slowest mode would leave little, given the level's last quarter."""
    scenario, level = result.scenario, result.scenario.levels[index]
    quarter, found = (level.end_s - level.start_s) / 4, level_modes(scenario)[index]
    if found is None or found.slowest_rate * quarter <= 0:
        return False
    earlier = result._sample(level.end_s - quarter * np.array([2, 1]))
    rows = zip(*(quantity(scenario, earlier, q) for q in ("p_mw", "f_hz")), strict=True)
    changes = np.diff([*(_point(scenario, *row) for row in rows), point], axis=0)
    before, last = (in_tolerances(scenario, _as_differences(change)) for change in changes)
    if last > max(0.99 * before, _NOISE):  # a steady drift, as of a wound-up limiter, is no mode
        return False
    left = changes[-1] / math.expm1(min(found.slowest_rate * quarter, 1))
    return in_tolerances(scenario, _as_differences(left)) < 0.5
