"""The rows of a run against the reference: all of them, or a window after one event."""

import contextlib
from dataclasses import dataclass
from time import monotonic

import numpy as np
import pandas as pd

from pfdroop.analysis.equilibria import Reference, predictions, resting_state
from pfdroop.analysis.measures import last_probe
from pfdroop.analysis.stability import is_unstable
from pfdroop.arrays import Floats
from pfdroop.errors import SimulationError
from pfdroop.reference.integrate import Signals, hold, integrate
from pfdroop.report.summary import CheckItem
from pfdroop.scenario import Scenario
from pfdroop.simulation.levels import level_probes, quantity
from pfdroop.simulation.result import Result
from pfdroop.simulation.simulate import simulate
from pfdroop.studies.check.differences import QUANTITIES, in_tolerances, worst

BUDGET_S = 10.0
"""The whole run is checked if the reference is expected to need no longer than this."""

_COUPLING_MARGIN = 2  # a power may be off by its fastest change over so many steps
_WINDOW_S = 5.0
_WINDOW_SAMPLES = 1001


@dataclass(frozen=True)
class RowCheck:
    """`level_ends` are the reference's states, if it ran through all levels."""

    items: list[CheckItem]
    notes: list[str]
    level_ends: list[Floats] | None = None


def check_rows(result: Result, reference: Reference) -> RowCheck:
    """Time a window, and from that decide whether the whole run is affordable."""
    scenario, levels = result.scenario, result.scenario.levels
    index = _event_to_watch(result, reference)
    level, began = levels[index], monotonic()
    length = min(_WINDOW_S, 0.999 * (level.end_s - level.start_s))
    elapsed = np.linspace(0, length, _WINDOW_SAMPLES)
    before = resting_state(scenario, reference, max(index - 1, 0))
    states = hold(reference, before, level, elapsed, deadline=began + BUDGET_S)
    if len(states) == len(elapsed) and (monotonic() - began) * (len(levels) - 1) < BUDGET_S:
        times, start = result.table["time_s"].to_numpy(), resting_state(scenario, reference)
        marks = [last_probe(each, each is levels[-1]) for each in levels]
        with contextlib.suppress(TimeoutError):
            whole = integrate(
                reference, start, levels, times, deadline=monotonic() + 1.5 * BUDGET_S, marks=marks
            )
            return RowCheck(_items(result, result.table, whole.signals), [], whole.level_ends)
    if len(states) < 2:
        raise SimulationError(f"The numpy reference made no headway in {BUDGET_S:g} s.")
    times = level.start_s + elapsed[: len(states)]
    note = (
        f"The reference would take over {BUDGET_S:g} s for the whole run, so it was compared from "
        f"{times[0]:.6g} to {times[-1]:.4g} s only, besides the settled states."
    )
    return RowCheck(_items(result, result._sample(times), reference.signals(states, level)), [note])


def _event_to_watch(result: Result, reference: Reference) -> int:
    """The last level with the largest step, of those that the run enters from rest."""
    scenario, levels = result.scenario, result.scenario.levels
    steady = predictions(scenario)
    lasting = [
        i
        for i in range(1, len(levels))
        if steady[i - 1]
        and levels[i].end_s > levels[i].start_s
        and (i == 1 or not is_unstable(scenario, i - 1))
    ]
    lasting.sort(key=lambda i: round(abs(levels[i].load_mw - levels[i - 1].load_mw), 6))
    just_before = np.array([level.start_s * (1 - 1e-9) for level in levels])
    reached = result._sample(just_before[: max(lasting, default=0) + 1])
    for index in reversed(lasting):
        at_rest = reference.signals(
            resting_state(scenario, reference, index - 1), levels[index - 1]
        )
        found = _differences(result, reached.iloc[[index]], at_rest)
        if index == 1 or in_tolerances(scenario, found) < 0.05:
            return index
    return 0


def _differences(result: Result, table: pd.DataFrame, expected: Signals) -> Signals:
    known = (suffix for suffix in QUANTITIES if suffix in expected)
    return {q: quantity(result.scenario, table, q) - expected[q] for q in known}


def _items(result: Result, table: pd.DataFrame, expected: Signals) -> list[CheckItem]:
    times = table["time_s"].to_numpy()
    found = _differences(result, table, expected)
    if coupling := result.summary["cosimulation"]:
        extra = _coupling_allowance(result.scenario, times, coupling["step_s"])
        return [worst(result.scenario, "p_mw", "the reference", found["p_mw"], times, extra)]
    return [worst(result.scenario, q, "the reference", d, times) for q, d in found.items()]


def _coupling_allowance(scenario: Scenario, times: Floats, step_s: float) -> Floats:
    """For each time, the MW by which holding the signals over a step may put a power off.

    It follows the fastest change of any power so far, in a run as one model, and fades with the
    root of the time since that change's load step. That is slower than any stable mode's error
    fades, yet leaves no room for a coupling that keeps swinging.
    """
    probes = level_probes(scenario)
    power = quantity(scenario, simulate(scenario)._sample(np.concatenate(probes)), "p_mw")
    parts = np.split(power, np.cumsum([len(own) for own in probes[:-1]], dtype=int))
    speed = np.zeros_like(times)
    for part, own in zip(parts, probes, strict=True):
        if len(own) < 2:
            continue
        rates = abs(np.diff(part.T) / np.diff(own)).max(axis=0)
        reach = np.maximum.accumulate(rates * np.sqrt(own[1:] - own[0] + step_s))
        later = slice(int(np.searchsorted(times, own[0])), None)
        so_far = np.interp(times[later] + step_s, own[:-1], reach)
        speed[later] = np.maximum(speed[later], so_far / np.sqrt(times[later] - own[0] + step_s))
    return _COUPLING_MARGIN * step_s * speed
